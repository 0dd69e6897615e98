"""One file's samples of deformation and force."""

import contextlib
import functools
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._base.errors import InputError, warn
from yure._modelfile.quantities import quantity
from yure._storytable.cells import Limits, Row, Sheet, quoted, read_sheet, tidied
from yure._storytable.headers import Column
from yure._storytable.numbers import decimal_mark, split_number

from .header import Table, chosen_columns, find_table, is_number
from .titles import KINDS, Title
from .units import DEFORMATION, FORCE, SIDES, Unit, unit_of

LIMITS = Limits("a measured loop", rows=1_000_000, mib=64, unpacked_mib=128)
_LINES_SAMPLED = 500
_LONGEST_SAMPLE = 500
_PLAIN = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_SUMMARY = re.compile(
    r"(?:total|sum|max(?:imum)?|min(?:imum)?|mean|average|avg|peak|合計|計|最大値?|最小値?|平均値?)\W*",
    re.I,
)
# In `--units`, for a strain or a drift ratio.
_NO_UNIT = ("1", "-")


class Loop(NamedTuple):
    """The samples of the file that messages call `name`, in the units of their `columns`."""

    name: str
    deformation: Array
    force: Array
    columns: tuple[Title, Title]

    def __str__(self) -> str:
        deformation, force = (
            _called(x) + (f" in {x.unit.written}" if x.unit.written not in x.text else "")
            for x in self.columns
        )
        return f"{self.name}: {self.force.size:,} samples of {force} against {deformation}"


def read_loop(
    path: str | Path,
    *,
    sheet: str | None = None,
    columns: Sequence[str] | None = None,
    units: Sequence[str] | None = None,
) -> Loop:
    """Read a loop. `columns` and `units` each name the deformation's, then the force's."""
    stated = (
        [Unit()] * 2
        if units is None
        else list(map(_stated, units, (DEFORMATION, FORCE), strict=False))
    )
    source = read_sheet(Path(path), sheet, LIMITS, _delimiter)
    table = find_table(source)
    chosen = chosen_columns(source, table, columns)
    rows = _without_notes(source, table.rows, chosen)
    if columns is None or source.delimiter == ",":
        _check_width(source, table, rows, is_chosen=columns is not None)
    cells = [[row.at(title.place) for row in rows] for title in chosen]
    mark = _mark(source, rows, chosen, cells)
    samples, titles = [], []
    for side, title, texts, unit in zip((DEFORMATION, FORCE), chosen, cells, stated, strict=True):
        values = _plain_numbers(texts, mark)
        if values is None:
            values, title = _spelled_numbers(source, rows, title, mark)
        samples.append(values)
        titles.append(_with_unit(source, title, side, unit))
    return Loop(source.name, samples[0], samples[1], (titles[0], titles[1]))


def _stated(text: str, side: str) -> Unit:
    unit = Unit(text, "ratio") if text in _NO_UNIT else unit_of(tidied(text))
    if SIDES.get(unit.kind) != side:
        raise InputError(
            f"--units: {quoted(text)} is not a unit of {side}; give the deformation's and then the "
            "force's, such as mm kN, in kip, or rad kNm"
        )
    return unit


def _delimiter(lines: Sequence[str]) -> str:
    """The mark that stands between numbers. Commas may also be inside them, so they come last."""
    counts = dict.fromkeys(";|\t ,", 0)
    for line in lines[:: 1 + len(lines) // _LINES_SAMPLED]:
        bare = re.sub(r'"[^"]*"', lambda x: re.sub(r"\D", "", x[0]), line[:_LONGEST_SAMPLE])
        # Blanks beside a comma only pad it.
        bare = re.sub(r"\s*,\s*", ",,", bare) if re.search(r",\s|\s,(?!\d)", bare) else bare
        for mark in ";|\t,":
            counts[mark] += sum(bool(re.search(r"\d", x)) for x in bare.split(mark)) >= 2
        others = [word for word in bare.split() if not _PLAIN.fullmatch(word)]
        counts[" "] += len(bare.split()) - len(others) >= 2 and "," not in "".join(others)
    return next(mark for mark, count in counts.items() if 2 * count >= max(counts.values()))


def _without_notes(sheet: Sheet, rows: list[Row], chosen: Sequence[Title]) -> list[Row]:
    """The rows up to the last sample."""
    end, halves = len(rows), []
    while end:
        row = rows[end - 1]
        count = sum(is_number(row.at(title.place)) for title in chosen)
        if not _SUMMARY.fullmatch(next(text for text in row.cells if text)):
            if count == len(chosen):
                break
            if count:
                halves.append(row)
        end -= 1
    if not end:
        # The first row then says what is wrong.
        return rows
    if halves:
        warn(
            f"{sheet.name}, row {halves[-1].number}: the deformation or the force is not a number, "
            f"so the loop ends at row {rows[end - 1].number}"
        )
    return rows[:end]


def _check_width(sheet: Sheet, table: Table, rows: Sequence[Row], *, is_chosen: bool) -> None:
    """Numbers just past the last title mean that the titles may not stand over their columns."""
    titled = [x.place + 1 for x in table.titles if x.text]
    width = max(titled or [x.place + 1 for x in table.titles])
    # A column that every row has may be asked for, whatever the header.
    if not sheet.delimiter or (is_chosen and all(row.at(width) for row in rows)):
        return
    for row in rows:
        if len(row.cells) > width and is_number(row.cells[width]):
            raise sheet.error(
                row,
                f"there are more numbers than the table's {width} columns; give each column a "
                "title, and write no comma inside a number if commas stand between the columns",
            )


def _mark(
    sheet: Sheet, rows: Sequence[Row], chosen: Sequence[Title], cells: Sequence[list[str]]
) -> str:
    """The decimal mark. One number such as 0.5 settles it, if none has the other mark."""
    text = "\n".join(map("\n".join, cells))
    for mark, other in (".,", ",."):
        if other not in text and re.search(rf"\b0[{mark}]|[{mark}](?!\d{{3}}\b)", text):
            return mark if sheet.delimiter else "."
    return decimal_mark(sheet, rows, [Column(x.place, x.text, "", "") for x in chosen])


def _plain_numbers(texts: list[str], mark: str) -> Array | None:
    """All at once, if every cell is a plain, finite number."""
    text = "\n".join(texts)
    if not re.search(rf"[^-+0-9eE\n{mark}]", text):
        with contextlib.suppress(ValueError):
            values = np.array(text.replace(mark, ".").split("\n"), dtype=float)
            return values if np.isfinite(values).all() else None
    return None


def _spelled_numbers(
    sheet: Sheet, rows: Sequence[Row], title: Title, mark: str
) -> tuple[Array, Title]:
    """Cell by cell, for "1,250.5", "1/200" and "2 %", or to find the row at fault."""
    values: list[float] = []
    units = functools.cache(unit_of)
    for row in rows:
        text = row.at(title.place)
        try:
            if not text:
                raise InputError("the number is missing; fill it in, or delete the row")
            number, rest = split_number(text, mark)
            if not re.search(r"\d", number) or (rest and not units(rest).kind):
                raise InputError(f"{quoted(text)} is not a number")
            if rest and not title.unit.written and not any(values):
                title = title._replace(unit=units(rest))
            if rest and not units(rest).equals(title.unit):
                raise InputError(f"{quoted(text)} is not in the unit of the rest of the column")
            values.append(quantity(number, ""))
            if not math.isfinite(values[-1]):
                raise InputError(f"{quoted(text)} is too large")
        except InputError as error:
            raise sheet.error(row, f"in {_called(title)}, {error}") from None
    return np.array(values), title


def _with_unit(sheet: Sheet, title: Title, side: str, stated: Unit) -> Title:
    """The title with the unit from `--units`, once all that is said of the column agrees."""
    place = f"{sheet.name}: {_called(title)}"
    if title.side not in ("", side):
        raise InputError(f"{place} holds a {title.side}; give --columns the deformation first")
    kinds = KINDS.get(title.name, KINDS[side])
    if title.unit.kind not in ("", *kinds):
        what = title.name if title.name in KINDS else side
        raise InputError(f"{place} is in {title.unit.written}, which is not a unit of {what}")
    if not stated.kind:
        return title
    if stated.kind not in kinds or (title.unit.kind and not title.unit.equals(stated)):
        held = f"is in {title.unit.written}" if title.unit.kind else f"holds a {title.name}"
        raise InputError(f"{place} {held}, but --units says {stated.written}")
    if title.unit.written and not title.unit.kind:
        warn(
            f"{place} says {quoted(title.unit.written)}, which is not a known unit, so it is read "
            f"in {stated.written} as --units says"
        )
    return title._replace(unit=stated)


def _called(title: Title) -> str:
    return f"column {quoted(title.text) if title.text else title.place + 1}"
