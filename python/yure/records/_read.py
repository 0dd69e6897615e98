"""Read record files."""

import collections
import dataclasses
import itertools
import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from yure._base.checks import Number
from yure._base.errors import InputError, warn
from yure._base.files.writing import PathLike
from yure._base.terminal import visible

from ._channel import AUTOMATIC, MAYBE_VERTICAL, UNCORRECTED, Layout
from ._record import Record
from ._sources import sources
from ._survey import Entry, Options, chosen, entries, listing

VERTICAL = "it is a vertical channel, which is read only when channel (--channel) asks for it"
NO_HORIZONTAL = "it is a vertical channel, and no horizontal one that was read goes with it"
_TWINS = {
    UNCORRECTED: "it is uncorrected, and there are corrected files beside it; name it alone to "
    "read it",
    AUTOMATIC: "it was corrected automatically, and there are files corrected by hand beside it; "
    "name it alone to read it",
}
# From the least finished form of a motion; any other remark is that of a finished one.
_STAGES = {UNCORRECTED: 0, AUTOMATIC: 1}
_MOST_LISTED = 100


def read_record(
    path: PathLike,
    units: str | Number | None = None,
    dt: Number | None = None,
    channel: str | int | None = None,
    *,
    skip_rows: int | None = None,
    layout: Layout | None = None,
) -> Record:
    r"""Read one channel of a record file, in m/s².

    The format is known by the content: PEER AT2, K-NET and KiK-net, JMA, ESM and ITACA, COSMOS,
    CSMIP, USGS SMC, GeoNet, CWB, CSMNC, ASA, AFAD, BHRC, BRI, RspMatch, or plain text and CSV.
    Neither the units nor the step is guessed. What the file states wins over `units` and `dt`,
    with a `YureWarning` if they differ.

    Args:
        path: The file. It may be compressed, or inside an archive, as in "set.zip/RSN6.AT2".
        units: For a file that states none: a name ("g", "gal", "m/s2", "mm/s2", "in/s2", ...), the
            unit's size in m/s², or a pint unit.
        dt: For a file that states none, the time step (s).
        channel: A name ("NS", "90", "Up") or a number from 1. It is needed if there are several.
        skip_rows: In plain text, the number of lines above the first sample; None to detect it.
        layout: In plain text, "rows" if one record runs along the rows, or "columns" if each
            column is a channel; None to detect it. An error asks for this or for `skip_rows`
            where the file can be read in two ways.

    Returns:
        The record, named after its file and, if there are several, its channel.

    Raises:
        InputError: The file is damaged or truncated, holds no acceleration, or omits units or a
            step that were not given. The message names the file and the cause.

    Examples:
        >>> import yure
        >>> from pathlib import Path
        >>> _ = Path("site.csv").write_text("time (s),acc (gal)\n0,0\n0.02,150\n0.04,-80\n")
        >>> record = yure.read_record("site.csv")
        >>> print(f"{record.name}: {record.dt:g} s, {record.pga:.2f} m/s²")
        site.csv: 0.02 s, 1.50 m/s²
    """
    options = Options(units, dt, channel, skip_rows, layout)
    files = list(itertools.islice(sources(path), 2))
    if len(files) != 1:
        amount = "several files" if files else "no files"
        raise InputError(f"{path} holds {amount}; name one, or use read_records")
    of_file = entries(files[0], options)
    place = visible(files[0].place)
    try:
        picked = _picked(of_file, options)
        if len(picked) > 1:
            raise InputError(
                f"it has {len(picked)} channels to choose from; pass channel (--channel), the "
                f"name or the number of one of {listing(picked)}"
            )
        place = picked[0].place
        record = picked[0].record(options)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    options.warn_if_overruled()
    return record


def read_records(
    folder_or_glob_or_file: PathLike | Iterable[PathLike],
    units: str | Number | None = None,
    dt: Number | None = None,
    *,
    channel: str | int | None = None,
    skip_rows: int | None = None,
    layout: Layout | None = None,
) -> list[Record]:
    """Read every horizontal channel in a folder, glob, archive or file, in m/s².

    The formats are those of `read_record`. Left out are vertical channels, uncorrected twins of
    corrected files, and files that cannot be read; one `YureWarning` lists them with the reasons.
    The command `yure records` shows the same for a folder, file by file. To read each record with
    its vertical, use `read_motions`.

    Args:
        folder_or_glob_or_file: A folder (with those inside it), a pattern such as "set/*.AT2", a
            zip, tar or gzip archive, a file, or a list of any of those.
        units: For a file that states none: a name ("g", "gal", "m/s2", "mm/s2", "in/s2", ...), the
            unit's size in m/s², or a pint unit.
        dt: For a file that states none, the time step (s).
        channel: A name ("NS", "90", "Up") or a number from 1, to read that channel of each file,
            vertical or not. None reads all the horizontal ones.
        skip_rows: In plain text, the number of lines above the first sample; None to detect it.
        layout: In plain text, "rows" if one record runs along the rows, or "columns" if each
            column is a channel; None to detect it. An error asks for this or for `skip_rows`
            where the file can be read in two ways.

    Returns:
        The records in order of name; for a list, path by path in its own order.

    Raises:
        InputError: No record is read, or a file that is named outright cannot be.

    Examples:
        >>> import yure
        >>> for seed in (1, 2):
        ...     yure.records.write_at2(yure.motions.synthetic(seed, duration=5), f"wave{seed}.AT2")
        >>> [record.name for record in yure.read_records("wave*.AT2")]
        ['wave1.AT2', 'wave2.AT2']
    """
    options = Options(units, dt, channel, skip_rows, layout)
    return kept(survey(folder_or_glob_or_file, options), folder_or_glob_or_file, options)


def kept(findings: Iterable[Finding], paths: object, options: Options) -> list[Record]:
    """The records that are not left out, each under a name of its own. It warns of the rest."""
    read: list[tuple[Entry, Record]] = []
    left_out: list[Finding] = []
    for finding in findings:
        entry, record, reason = finding
        if record is not None and not reason:
            # Without its samples, so that a large set is held only once.
            read.append((dataclasses.replace(entry, channel=None), record))
        elif finding.is_fatal:
            raise InputError(f"{entry.place}: {reason}")
        elif not (entry.source.named and entry.tag and reason == VERTICAL):
            left_out.append(finding)
    notes = listed_by_reason(left_out)
    if not read:
        raise InputError(f"found no horizontal records in {_shown(paths)}{notes}")
    if notes:
        warn(f"read {len(read)} and left out {len(left_out)}:{notes}")
    options.warn_if_overruled()
    uses = collections.Counter(record.name for _, record in read)
    return [
        record if uses[record.name] == 1 else dataclasses.replace(record, name=entry.place)
        for entry, record in read
    ]


class Finding(NamedTuple):
    """A channel or an unreadable file, its record if it has one, and why a set leaves it out."""

    entry: Entry
    record: Record | None
    reason: str

    @property
    def is_fatal(self) -> bool:
        """Whether it is a file that was named outright and cannot be read."""
        harmless = ("", VERTICAL, NO_HORIZONTAL, *_TWINS.values())
        return self.entry.source.named and self.reason not in harmless


def listed_by_reason(left_out: Iterable[Finding]) -> str:
    """An indented line for each reason, with its files."""
    places: dict[str, list[str]] = collections.defaultdict(list)
    for finding in left_out:
        places[finding.reason].append(finding.entry.place)
    return "".join(f"\n  {_some(files)}: {reason}" for reason, files in places.items())


def survey(paths: PathLike | Iterable[PathLike], options: Options) -> Iterator[Finding]:
    """What is behind `paths`, in the order of `read_records`."""
    many = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    findings: list[Finding] = []
    for path in paths if many else [paths]:  # type: ignore[union-attr]
        files = [list(findings_of(entries(source, options), options)) for source in sources(path)]
        files.sort(key=lambda of_file: of_file[0].entry.source.name)
        findings += itertools.chain.from_iterable(files)
    if not options.hints.picks_channel:
        _warn_of_unnamed_columns(findings)
    # Over all the paths at once, as a shell turns a glob into a list of files.
    return _without_twins(findings)


def _warn_of_unnamed_columns(findings: list[Finding]) -> None:
    doubted = [f.entry for f in findings if f.record and f.entry.remark == MAYBE_VERTICAL]
    if places := list(dict.fromkeys(visible(entry.source.place) for entry in doubted)):
        warn(
            f"{_some(places)}: no name says which of the columns is vertical, so each is read as "
            "a horizontal; name them in a header row (NS, EW, UD), or pass channel (--channel)"
        )


def _without_twins(findings: list[Finding]) -> Iterator[Finding]:
    """Agencies ship a motion twice, corrected and not, and a study must count it once."""
    latest: dict[str, dict[str, int]] = collections.defaultdict(dict)
    for entry, record, _ in findings:
        if record:
            stages, station = latest[entry.format], _station(entry)
            stages[station] = max(stages.get(station, 0), _stage(entry))
    of_any_station = {kind: max(stages.values()) for kind, stages in latest.items()}
    for finding in findings:
        entry = finding.entry
        # A file that names no station may be the twin of any other.
        stages, station = latest[entry.format], _station(entry)
        of_station = max(stages.get(station, 0), stages.get("", 0))
        is_twin = _stage(entry) < (of_station if station else of_any_station.get(entry.format, 0))
        yield finding._replace(reason=_TWINS[entry.remark]) if is_twin else finding


def _station(entry: Entry) -> str:
    """Its code, however the volumes spell it: "0123," is "123"."""
    code = entry.channel.station if entry.channel else ""
    return "".join(filter(str.isalnum, code)).lstrip("0").casefold()


def _stage(entry: Entry) -> int:
    return _STAGES.get(entry.remark, len(_STAGES))


def findings_of(of_file: list[Entry], options: Options) -> Iterator[Finding]:
    """What a set makes of one file's channels."""
    try:
        picked = _picked(of_file, options)
    except InputError as error:
        yield Finding(dataclasses.replace(of_file[0], tag="", channel=None), None, str(error))
        return
    for entry in picked:
        channel = entry.channel
        is_vertical = channel and channel.vertical and channel.quantity == "acceleration"
        reason = VERTICAL if is_vertical and options.channel is None else ""
        try:
            yield Finding(entry, entry.record(options), reason)
        except InputError as error:
            yield Finding(entry, None, reason or str(error))


def _picked(of_file: list[Entry], options: Options) -> list[Entry]:
    if options.channel is None or of_file[0].fault:
        return of_file
    if picked := chosen(of_file, options.channel):
        return picked
    raise InputError(f"it has no channel {options.channel!r}, only {listing(of_file)}")


def _some(places: list[str]) -> str:
    more = f" and {len(places) - _MOST_LISTED:,} more" if len(places) > _MOST_LISTED else ""
    return ", ".join(places[:_MOST_LISTED]) + more


def _shown(paths: object) -> str:
    return str(paths) if isinstance(paths, str | os.PathLike) else "the paths given"
