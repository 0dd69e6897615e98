"""The numbers in a table's cells, in SI."""

import math
import re
from collections.abc import Sequence

from yure import units
from yure._base.errors import InputError
from yure._modelfile.quantities import quantity

from .cells import UNCALCULATED, Row, Sheet, quoted
from .headers import Column, spelt

_BLANK = re.compile(r"[-‐–—―ー]*|n/?a", re.I)
_CELL = re.compile(
    r"([-+]?[\d.,](?:[\d.,]|[ '’](?=\d{3}))*)((?:[eE][-+]?\d+)?(?: ?/ ?[\d.]+)?)(.*)"
)
# A number whose decimal mark is the key. Any other mark stands between thousands.
_WITH_MARK = {
    ".": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[, '’]\d{3})+|\d*)(?:\.\d*)?"),
    ",": re.compile(r"[-+]?(?:[1-9]\d{0,2}(?:[. '’]\d{3})+|\d*)(?:,\d*)?"),
}
# By a role's first letter: its SI unit, and a unit to suggest. The rest are ratios.
_UNITS = {
    "w": ("N", "kN"),
    "m": ("kg", "t"),
    "h": ("m", "m"),
    "k": ("N/m", "kN/mm"),
    "q": ("N", "kN"),
    "d": ("m", "mm"),
}


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or holds a dash for nothing."""
    return _BLANK.fullmatch(text) is not None


def is_number(text: str) -> bool:
    """Whether a cell holds a number, perhaps with a unit, or a formula for one."""
    parts = _CELL.fullmatch(text)
    return text == UNCALCULATED or (parts is not None and len(parts[3]) <= len(" kN*s^2/cm"))


def decimal_mark(sheet: Sheet, rows: Sequence[Row], columns: Sequence[Column]) -> str:
    """The mark that the table's numbers show to be the decimal one."""
    # Where the decimal mark is a comma, a spreadsheet puts another mark between the columns.
    if sheet.delimiter == "":
        return "."
    shown: dict[str, tuple[Row, str]] = {}
    for row in rows:
        for column in columns:
            if (parts := _CELL.fullmatch(row.at(column.place))) and re.search("[.,]", parts[1]):
                marks = "".join(x for x, form in _WITH_MARK.items() if form.fullmatch(parts[1]))
                shown.setdefault(marks, (row, parts[1]))
    if "." in shown and "," in shown:
        (row, comma), (other, point) = shown[","], shown["."]
        raise sheet.error(
            row,
            f"{quoted(comma)} has a decimal comma, but {quoted(point)} in row {other.number} has a "
            "decimal point; write every decimal with a point",
        )
    if "," in shown:
        return ","
    is_japanese = sheet.delimiter != ";" and any(re.search("[一-鿿]", x.title) for x in columns)
    if ".," in shown and "." not in shown and sheet.delimiter != "," and not is_japanese:
        row, text = shown[".,"]
        raise sheet.error(
            row,
            f"the mark in {quoted(text)} could be decimal or stand between thousands; save the "
            "table as .xlsx, or with commas between the columns",
        )
    return "."


def row_numbers(sheet: Sheet, row: Row, columns: Sequence[Column], mark: str) -> dict[str, float]:
    """A row's numbers in SI by their roles, without the blank ones. Weights become masses."""
    numbers: dict[str, float] = {}
    # A drift angle needs the height.
    for column in sorted(columns, key=lambda column: column.role != "height"):
        if not is_blank(text := row.at(column.place)):
            try:
                numbers[column.role] = _number(text, column, mark, numbers.get("height", math.nan))
            except InputError as error:
                raise sheet.error(row, f"under {quoted(column.title)}, {error}") from None
    return numbers


def split_number(text: str, mark: str) -> tuple[str, str]:
    """A cell's number as `quantity` reads it, from one with this decimal `mark`, and the rest."""
    if text == UNCALCULATED:
        raise InputError(
            "the formula has no saved value; open the workbook in a spreadsheet and save it again"
        )
    parts = _CELL.fullmatch(text)
    if not parts or not _WITH_MARK[mark].fullmatch(parts[1]):
        raise InputError(f"{quoted(text)} is not a number")
    return re.sub(rf"[^-+\d{mark}]", "", parts[1]).replace(",", ".") + parts[2], parts[3].strip()


def _number(text: str, column: Column, mark: str, height: float) -> float:
    number, rest = split_number(text, mark)
    unit = spelt(rest) or column.unit
    if rest and column.unit and unit != column.unit:
        raise InputError(f"{quoted(text)} is not a number in {column.unit}, the column's unit")
    kind = column.role.removeprefix("total ")[0]
    si, example = _UNITS.get(kind, ("", ""))
    if kind == "d" and (column.is_angle or unit.endswith(("rad", "%"))):
        value = quantity(f"{number} {unit}", "")
        if value >= 1:
            raise InputError(f"{text} is too large for a drift angle; write 1/200 or 0.005")
        value *= height
    elif si and not unit:
        angle = ", or (rad) for a drift angle" if kind == "d" else ""
        raise InputError(f"{text} has no unit; add one to the header, such as ({example}){angle}")
    elif kind == "w":
        # A weight in tonnes or kilograms is that of so much mass.
        is_mass = re.search(r"(?:kg|t|tonnes?)$", unit)
        value = quantity(f"{number} {unit}", "kg" if is_mass else "N") / (1 if is_mass else units.g)
    elif kind == "m" and re.fullmatch("[kMG]?N|tf|kgf|tonf|kips?|lbf", unit):
        raise InputError(f"{unit} is a force, not a mass; if these are weights, name them weight")
    else:
        value = quantity(f"{number} {unit}", si)
    if math.isinf(value) or value < 0:
        raise InputError(f"{quoted(text)} must be finite and not negative")
    return value
