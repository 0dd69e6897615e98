"""Even out a record set by peak ground velocity, as FEMA P-695 does."""

import collections
import reprlib
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from yure._base.checks import refusal
from yure._base.errors import InputError

from ._drift import warn_of_drift
from ._motion import Motion
from ._record import Record
from ._set import record_set
from ._stems import Stem, are_serial_numbers, directions

_ADVICE = "put the two components of each station next to each other, or give stations"


def normalised[Shaking: Record | Motion](
    records: Iterable[Shaking], *, stations: Iterable[Hashable] | None = None
) -> list[Shaking]:
    """Scale each station's records to the set's median peak ground velocity, as FEMA P-695 does.

    A station's PGV is the geometric mean of those of its two horizontal components. Both get one
    factor, the median of the stations' PGVs over their own, so they keep their ratio. A `Motion`'s
    vertical gets that factor too.

    Args:
        records: The horizontal components, as a list of `Record` or of `Motion`.
        stations: A label for each record, which the components of one station in one earthquake
            share. A label that is used once is a station with one component. With None, the
            records come in pairs: the first with the second, and so on. Names that contradict
            that are refused.

    Returns:
        The scaled records, in the same order and with the same names.

    Examples:
        >>> import yure
        >>> pgvs = [0.1, 0.4, 0.4, 0.4, 0.8, 0.8]
        >>> records = [yure.motions.synthetic(n).scaled(pgv=x) for n, x in enumerate(pgvs)]
        >>> [round(x.pgv, 2) for x in yure.records.normalised(records)]
        [0.2, 0.8, 0.4, 0.4, 0.4, 0.4]

    References:
        FEMA (2009). Quantification of Building Seismic Performance Factors, FEMA P-695, appendix A.
    """
    given: list[Shaking] = list(record_set(records).singles())  # type: ignore[arg-type]
    names = [x.name or f"record {n}" for n, x in enumerate(given, 1)]
    station = _neighbours(names) if stations is None else _numbered(stations, len(given))
    pgv = np.array([x.pgv for x in given])
    if not pgv.all():
        index = int(np.argmin(pgv))
        raise refusal("records", f"[{index}], {names[index]!r}, has no velocity", index)
    tracks = ((name, x.acc, x.dt) for name, x in zip(names, given, strict=True))
    warn_of_drift(tracks, "correct its baseline before normalising")
    means = np.exp(np.bincount(station, np.log(pgv)) / np.bincount(station))
    factors = np.median(means) / means[station]
    return [x.scaled(factor) for x, factor in zip(given, factors, strict=True)]  # type: ignore[misc]


def _neighbours(names: Sequence[str]) -> list[int]:
    """Each record's station, if they come in pairs. A wrong pair would go unnoticed later."""
    if len(names) % 2:
        raise InputError(f"{len(names)} records do not make pairs; {_ADVICE}", path=("records",))
    found = [directions(name, vertical=False) for name in names]
    sharing: dict[Stem, list[int]] = collections.defaultdict(list)
    for index, stems in enumerate(found):
        for stem in stems:
            sharing[stem].append(index)
    pairs = {
        (both[0], both[1])
        for stem, both in sharing.items()
        if len(both) == 2 and not are_serial_numbers(found[i][stem] for i in both)
    }
    confirmed = {a // 2 for a, b in pairs if a // 2 == b // 2}
    for a, b in sorted(pairs):
        if not {a // 2, b // 2} <= confirmed:
            raise InputError(
                f"{names[a]!r} and {names[b]!r} are named as one station's, but are not a pair in "
                f"the list; {_ADVICE}",
                path=("records", b),
            )
    strangers = [a for a in range(0, len(names), 2) if found[a].keys().isdisjoint(found[a + 1])]
    # A pair from two sources may be named in two ways, but most pairs are not.
    if all(found) and len(strangers) > len(names) / 4:
        a = strangers[0]
        raise InputError(
            f"{names[a]!r} and {names[a + 1]!r} are not named as one station's; {_ADVICE}",
            path=("records", a),
        )
    return [index // 2 for index in range(len(names))]


def _numbered(stations: Iterable[Hashable], count: int) -> list[int]:
    is_list = isinstance(stations, Iterable) and not isinstance(stations, str)
    labels = list(stations) if is_list else []
    if len(labels) != count or not all(isinstance(x, Hashable) for x in labels):
        raise refusal(
            "stations",
            f" must hold a label for each of the {count} records, not {reprlib.repr(stations)}",
        )
    uses = collections.Counter(labels)
    ((label, most),) = uses.most_common(1)
    if most > 2:
        raise refusal(
            "stations",
            f" gives {most} records to {reprlib.repr(label)}, but a station has two horizontal "
            "components; give each earthquake there a label of its own",
        )
    numbers = {label: number for number, label in enumerate(uses)}
    return [numbers[label] for label in labels]
