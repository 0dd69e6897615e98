"""A CSV file or a workbook's sheet as rows of text."""

import csv
import io
import itertools
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from yure._base.errors import InputError
from yure._base.files.decoding import decode
from yure._base.files.reading import read_limited
from yure._base.imports import needs
from yure._base.tables import cell

MAX_COLUMNS = 256
# Stands in a cell whose formula has no saved value. No text file can hold it.
UNCALCULATED = "\0"
_LONGEST_CELL = 200
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class Limits(NamedTuple):
    """The most that `what` may have: `rows`, and MiB as a file and as an unpacked workbook."""

    what: str
    rows: int
    mib: int
    unpacked_mib: int


_STORY_TABLE = Limits("a story table", rows=5000, mib=4, unpacked_mib=16)


class Row(NamedTuple):
    """A row that is not empty, with its `number` in the file, from 1.

    A merged cell's text is in its first cell. `merged` has it for the others, by their columns.
    """

    number: int
    cells: Sequence[str]
    merged: Mapping[int, str] = {}

    def at(self, column: int) -> str:
        """The text of a cell, which is empty past the row's end."""
        return self.cells[column] if column < len(self.cells) else ""

    def shown_at(self, column: int) -> str:
        """The text of a cell, or of the merged cell that covers it."""
        return self.at(column) or self.merged.get(column, "")


class Sheet(NamedTuple):
    """The `rows` of the table that messages call `name`. A workbook has no `delimiter`."""

    name: str
    rows: list[Row]
    delimiter: str = ""

    def error(self, row: Row, message: str) -> InputError:
        """An error that names the file and the row."""
        return InputError(f"{self.name}, row {row.number}: {message}")


def quoted(text: str) -> str:
    """A cell's text, for a message."""
    return f'"{cell(text[:60])}"'


def _story_delimiter(lines: Sequence[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    # Commas may also be inside numbers, so another mark wins if it is on about as many lines.
    counts = {mark: sum(line.count(mark) >= 2 for line in bare) for mark in "\t;,"}
    return next(mark for mark, n in counts.items() if 2 * n >= max(counts.values()))


def read_sheet(
    path: Path,
    sheet: str | None,
    limits: Limits = _STORY_TABLE,
    delimiter_of: Callable[[Sequence[str]], str] = _story_delimiter,
) -> Sheet:
    """The rows of a text file, or of one sheet of a workbook.

    `delimiter_of` picks the mark between a text's columns from its lines. A space means any blanks.
    """
    data = read_limited(path, limits.mib * 2**20, limits.what)
    if data.startswith(_OLD_WORKBOOK):
        raise InputError(f"{path} is an .xls workbook or has a password; save it as plain .xlsx")
    if data.startswith(b"PK\3\4"):
        return _workbook_sheet(data, str(path), sheet, limits)
    if sheet is not None:
        raise InputError(f"{path} is a text file, which has no sheets; leave sheet out")
    return _text_sheet(decode(data, str(path)).text, str(path), limits.rows, delimiter_of)


def _text_sheet(
    text: str, name: str, most_rows: int, delimiter_of: Callable[[Sequence[str]], str]
) -> Sheet:
    used = text.rstrip("\n,;\t ").count("\n") + 1
    if used > most_rows:
        raise InputError(f"{name} is past the limit of {most_rows:,} rows")
    lines = text.split("\n", used)[:used]
    if (delimiter := delimiter_of(lines)) == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    try:
        return Sheet(name, _rows(reader, name, most_rows), delimiter)
    except csv.Error as error:
        raise InputError(f"{name}, row {reader.line_num}: not valid CSV: {error}") from None


def _rows(lines: Iterable[Sequence[str]], name: str, most_rows: int) -> list[Row]:
    rows = []
    for number, line in enumerate(lines, 1):
        if not any(line):
            continue
        if number > most_rows:
            raise InputError(f"{name} is past the limit of {most_rows:,} rows")
        if any(line[MAX_COLUMNS:]):
            raise InputError(f"{name}, row {number} is past the limit of {MAX_COLUMNS} columns")
        if any(cells := [text and tidied(text) for text in line[:MAX_COLUMNS]]):
            rows.append(Row(number, cells))
    return rows


def tidied(text: str) -> str:
    """Text as a cell holds it: in plain characters, with single spaces."""
    text = text[:_LONGEST_CELL]
    if not text.isascii():
        # NFKC alone would turn 10³ into 103.
        text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("\u200b", "")
    return " ".join(text.split())


def _workbook_sheet(data: bytes, name: str, sheet: str | None, limits: Limits) -> Sheet:
    with needs("excel"):
        import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.unpacked_mib * 2**20:
                raise InputError(
                    f"{name} unpacks past the limit of {limits.unpacked_mib} MiB; copy the "
                    "table into a workbook of its own"
                )
        with warnings.catch_warnings():
            # They are about styles and extensions, which hold no numbers.
            warnings.filterwarnings("ignore", module="openpyxl")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            title = _chosen_sheet(formulas, name, sheet)
            name = f"{name}, sheet {quoted(title)}"
            worksheet: Any = values[title]
            with worksheet._get_source() as source:
                xml = source.read()
            # Each pass over a long sheet is slow, so formulas and merges get one only if present.
            pairs: Iterable[Any] = ((line, line) for line in _lines(worksheet))
            if _may_hold(xml, b"f"):
                pairs = zip(_lines(worksheet), _lines(formulas[title]), strict=True)
            rows = _rows(
                (list(map(_shown, *pair, strict=False)) for pair in pairs), name, limits.rows
            )
            return Sheet(name, _with_merges(rows, xml) if _may_hold(xml, b"mergeCell") else rows)
    except InputError:
        raise
    # A damaged workbook fails in the zip, XML or cell readers, each with errors of its own.
    except Exception as error:
        raise InputError(f"{name} is damaged, or is not an .xlsx workbook: {error}") from None


def _may_hold(xml: bytes, tag: bytes) -> bool:
    # In UTF-16, which has zero bytes, the search would miss it.
    return b"\0" in xml or re.search(rb"[<:]%b[\s/>]" % tag, xml) is not None


def _with_merges(rows: list[Row], xml: bytes) -> list[Row]:
    from openpyxl.utils import range_boundaries

    numbered = {row.number: row for row in rows}
    merged: dict[int, dict[int, str]] = {number: {} for number in numbered}
    # A sheet that is only read does not list its merged cells.
    ranges = ElementTree.fromstring(xml).iterfind("{*}mergeCells/{*}mergeCell")
    last = max(numbered, default=0)
    room = last * MAX_COLUMNS
    for element in ranges:
        left, top, right, bottom = (x or 0 for x in range_boundaries(element.attrib["ref"]))
        if top in numbered and (text := numbered[top].at(left - 1)):
            places = range(left - 1, min(right, MAX_COLUMNS))
            numbers = range(top, min(bottom, last) + 1)
            if (room := room - len(places) * len(numbers)) < 0:
                raise ValueError("its merged cells overlap")
            for number in merged.keys() & numbers:
                merged[number] |= dict.fromkeys(places, text)
    return [row._replace(merged=merged[row.number]) for row in rows]


def _lines(worksheet: Any) -> Any:
    # Some programs state a sheet's size wrongly.
    worksheet.reset_dimensions()
    return worksheet.iter_rows()


def _chosen_sheet(book: Any, name: str, sheet: str | None) -> str:
    titles: list[str] = [x.title for x in book.worksheets]
    if sheet is not None:
        found = [x for x in titles if x == sheet] or [
            x for x in titles if tidied(x) == tidied(sheet)
        ]
        if len(found) != 1:
            listed = ", ".join(map(quoted, titles))
            raise InputError(f"{name} has no sheet {quoted(sheet)}; its sheets are {listed}")
        return found[0]
    used = [
        title
        for title in titles
        if book[title].sheet_state == "visible"
        and any(x.value is not None for x in itertools.chain.from_iterable(_lines(book[title])))
    ]
    if len(used) > 1:
        raise InputError(
            f"{name} has several sheets, {', '.join(map(quoted, used))}; name one with sheet "
            "(--sheet on the command line)"
        )
    return (used or titles)[0]


def _shown(saved: Any, formula: Any) -> str:
    """A cell's value in full, with the "%", "1/" or unit that its format shows."""
    if saved.value is None:
        # A formula that gives empty text is saved as text.
        return UNCALCULATED if formula.data_type == "f" and saved.data_type == "n" else ""
    if type(saved.value) in (int, float) and saved.number_format != "General":
        form = saved.number_format or ""
        codes = re.sub(r'"[^"]*"|\\.', "", form)
        if "%" in codes:
            return f"{saved.value * 100:.15g}%"
        if re.sub(r'["\\ ]', "", form).startswith("1/"):
            return f"1/{saved.value}"
        if re.search(r"[0#],+(?![,0#?])", codes):
            # The header's unit may be that of either number, so this is refused as no number.
            return f"{saved.value} shown /1000"
        if suffix := re.search(r'[0#l] ?((?:"[^"]*"|\\.)+)(?:_.)?$', form.split(";")[0]):
            return f"{saved.value} " + re.sub(r'["\\]', "", suffix[1])
    return str(saved.value)
