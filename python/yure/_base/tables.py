"""Plain-text tables for the terminal."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

from .terminal import printable, visible


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Align columns: text to the left, numbers to the right. None and NaN print as "-"."""
    body = [list(row) for row in rows]
    is_text = [any(isinstance(row[i], str) for row in body) for i in range(len(header))]
    lines = [[printable(cell(item)) for item in row] for row in [header, *body]]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])

    def padded(text: str, width: int, left: bool) -> str:
        space = " " * (width - _width(text))
        return text + space if left else space + text

    return "\n".join(
        "  ".join(map(padded, line, widths, is_text, strict=False)).rstrip() for line in lines
    )


def cell(item: object) -> str:
    """A number to four significant digits, or text with its control characters made visible."""
    if item is None or (isinstance(item, float) and math.isnan(item)):
        return "-"
    if isinstance(item, float):
        return f"{item:.0f}" if 1e3 <= abs(item) < 1e7 else f"{item + 0.0:.4g}"
    return visible(str(item))


def _width(text: str) -> int:
    spacing = [c for c in text if not unicodedata.combining(c)]
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in spacing)
