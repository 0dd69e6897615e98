"""Find a loop's header, and pick its columns of deformation and force."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from yure._base.errors import InputError
from yure._storytable.cells import UNCALCULATED, Row, Sheet, quoted, tidied

from .titles import Title, is_unit, name_in, title_of
from .units import DEFORMATION, FORCE, unit_of

_ROWS_SEARCHED = 500
_HEADER_ROWS = 4
_MOST_LISTED = 12
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?(?:/[\d.]+)? ?(.*)")
_CURE = "name them with --columns DEFORMATION FORCE, by title or by number from 1"


class Table(NamedTuple):
    """The `titles` of the columns, the `rows` under the header, and the `caption` just above."""

    titles: list[Title]
    rows: list[Row]
    caption: str = ""


def is_number(text: str) -> bool:
    """Whether a cell holds a number, perhaps with a unit, or a formula for one."""
    if parts := _NUMBER.fullmatch(text):
        return not parts[1] or bool(unit_of(parts[1]).kind)
    return text == UNCALCULATED


def find_table(sheet: Sheet) -> Table:
    """The first table whose header names a deformation and a force, or else the first of all."""
    top = sheet.rows[:_ROWS_SEARCHED]
    has_number = [any(map(is_number, row.cells)) for row in top]
    tables: list[Table] = []
    for start, row in enumerate(top):
        if has_number[start] and (start == 0 or not has_number[start - 1] or not tables):
            above = itertools.takewhile(lambda i: not has_number[i], range(start - 1, -1, -1))
            table = _table(sheet, [top[i] for i in above][:_HEADER_ROWS], start)
            if {DEFORMATION, FORCE} <= {x.side for x in table.titles}:
                return table
            if _is_data(row):
                tables.append(table)
    if not tables:
        raise InputError(
            f"{sheet.name} has no two columns of numbers in its first {_ROWS_SEARCHED} rows; give "
            "it a row for each sample, under a header such as displacement (mm), force (kN)"
        )
    return tables[0]


def _is_data(row: Row) -> bool:
    """Unlike "Test 3 of 5", samples are mostly numbers, or follow a date or a time."""
    cells = [text for text in row.cells if text]
    count = sum(map(is_number, cells))
    return count >= 2 and (2 * count > len(cells) or cells[0][0].isdigit())


def _table(sheet: Sheet, above: list[Row], start: int) -> Table:
    """The table from the row at `start`. The rows of text `above` it come nearest first."""
    rows = sheet.rows[start:]
    width = max(i + 1 for i, text in enumerate(rows[0].cells) if text)
    caption = " ".join(above[0].cells) if above else ""
    above = [_uncommented(row) for row in above]
    if sheet.delimiter == " ":
        above = [_regrouped(row, width) for row in above]
    # A row with one cell is a caption, unless that is a unit.
    above = list(itertools.takewhile(lambda x: _is_units(x) or sum(map(bool, x.cells)) > 1, above))
    named = (i for i, row in enumerate(above) if any(title_of(0, [x]).name for x in row.cells))
    count = 1 + next(named, next((i for i, x in enumerate(above) if not _is_units(x)), 0))
    if count < len(above) and _is_units(above[count]):
        count += 1
    header = above[:count][::-1]
    titles = []
    for place in range(max([width, *(len(row.cells) for row in header)])):
        parts = dict.fromkeys(row.shown_at(place) for row in header)
        titles.append(title_of(place, [part for part in parts if part]))
    return Table(titles, rows, caption)


def _is_units(row: Row) -> bool:
    cells = [x for x in row.cells if x and not re.fullmatch("units?:?|単位", x, re.I)]
    return bool(cells) and all(map(is_unit, cells))


def _uncommented(row: Row) -> Row:
    return row._replace(cells=[re.sub(r"^[#%!] *(?=\S)", "", row.at(0)), *row.cells[1:]])


def _regrouped(row: Row, width: int) -> Row:
    """Titles that blanks have cut into words, joined again; one cell if they do not fit `width`."""
    words = re.findall(r"[(\[][^)\]]*[)\]]|[^ (\[]+", " ".join(row.cells).lstrip("# "))
    if len(row.cells) == width and row.at(0) != "#" and len(words) <= width:
        return row
    starts_title: list[Callable[[str, str], bool]] = [
        lambda _, word: not is_unit(word) or all(map(is_unit, words)),
        lambda last, word: not is_unit(word) and is_unit(last),
        lambda last, word: not is_unit(word) and bool(is_unit(last) or name_in(last)),
    ]
    for starts in starts_title:
        cells = words[:1]
        for last, word in itertools.pairwise(words):
            cells.append(word if starts(last, word) else f"{cells.pop()} {word}")
        if len(cells) == width:
            return row._replace(cells=cells)
    return row if len(row.cells) == width else row._replace(cells=[" ".join(words)])


def chosen_columns(sheet: Sheet, table: Table, asked: Sequence[str] | None) -> list[Title]:
    """The columns of deformation and of force: those `asked` for, or those that the header says."""
    first = table.rows[0]
    titles = [x for x in table.titles if x.text or first.at(x.place)]
    if asked is not None:
        chosen = [_asked_for(sheet, titles, tidied(text)) for text in asked]
        if chosen[0] is chosen[1]:
            raise InputError(f"--columns names column {chosen[0].place + 1} of {sheet.name} twice")
        return chosen
    if not any(x.text for x in titles):
        # Of "load-displacement curve", either may be first.
        if len(titles) == 2 and not name_in(table.caption):
            return titles
        raise InputError(
            f"{sheet.name} has no header to tell which of its {len(titles)} columns are the "
            f"deformation and the force; {_CURE}"
        )
    chosen = []
    for side in (DEFORMATION, FORCE):
        found = [x for x in titles if x.side == side]
        found = [x for x in found if x.name] or found
        if len(found) != 1:
            fault = f"several columns could be the {side}:"
            if not found:
                fault = f"no column is known to be the {side} among"
            raise InputError(f"{sheet.name}: {fault} {_listed(found or titles)}; {_CURE}")
        chosen += found
    return chosen


def _asked_for(sheet: Sheet, titles: Sequence[Title], text: str) -> Title:
    if re.fullmatch("[0-9]+", text):
        found = [x for x in titles if x.place + 1 == int(text)]
    else:
        start = re.compile(re.escape(text) + r"(?![^\W_])", re.I)
        found = [x for x in titles if x.text == text] or [x for x in titles if start.match(x.text)]
    if len(found) != 1:
        fault = "several columns" if found else "no column"
        raise InputError(
            f"{sheet.name} has {fault} {quoted(text)}; give --columns the title or the number of "
            f"one of {_listed(found or titles)}"
        )
    return found[0]


def _listed(titles: Sequence[Title]) -> str:
    each = (f"{x.place + 1} {quoted(x.text) if x.text else ''}".strip() for x in titles)
    more = ", ..." if len(titles) > _MOST_LISTED else ""
    return ", ".join(itertools.islice(each, _MOST_LISTED)) + more
