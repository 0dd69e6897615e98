"""What is left of a file's or a column's name without its direction.

"kobe_NS.txt" and "kobe_UD.txt" share the stem ("kobe", "txt"), so they are one instrument's.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterable

from ._channel import COMPASS, SEED, UNIT_IN_BRACKETS, VERTICAL

# What stands before the direction, and what stands after it.
type Stem = tuple[str, str]

# One digit numbers a station or an event more often than it gives an azimuth.
_AZIMUTH = r"(?:0|[0-3]?\d\d)(?: ?deg)?"
_NAMED = r"h[12]?|hor(?:izontal)?[-_ ]?[12]?|long(?:itudinal)?|tran(?:s|sverse)?|水平[12]?"
_HORIZONTAL = re.compile(rf"{_AZIMUTH}|{COMPASS}|{_NAMED}|[ltxy]|ln|tr|f[np]", re.I)
_VERTICAL = re.compile(rf"(?!{SEED}z)(?:{VERTICAL}|u|up[-_ ]?down)", re.I)
# Where one word ends and the next begins, though nothing may stand between them.
_EDGE = re.compile(
    r"(?<![A-Za-z0-9])|(?![A-Za-z0-9])|(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=\d)|(?<=\d)(?=[A-Za-z])"
)
# PEER and SEED run a direction into the station's code: "G03090", "PULDWN", "HNZ".
_RUN_IN = re.compile(
    rf"(?=\d{{3}}(?!\d)|(?:DWN|UP|UD|NS|EW)(?![A-Za-z]))|(?i:(?<={SEED})(?=[nez12](?![a-z0-9])))"
)
_SEED_NUMBER = re.compile(rf"{SEED}[12]", re.I)
# Words of a column's name that number it, or say what it holds.
_NO_PLACE = re.compile(r"\b(?:(?:ch|chan|channel|col|column)?\d*|acc\w*|comp\w*|deg\w*)\b")
_LONGEST_WORD, _LONGEST_NAME = 14, 255
# How far (degrees) from a right angle two stated azimuths may be.
_SKEW = 5


def stems(name: str, *, vertical: bool) -> frozenset[Stem]:
    """A stem for each word of the name that may be its direction."""
    return frozenset(directions(name, vertical=vertical))


def directions(name: str, *, vertical: bool) -> dict[Stem, str]:
    """Each word of the name that may be its direction, under the stem that it leaves."""
    name = unicodedata.normalize("NFKC", UNIT_IN_BRACKETS.sub("", name))[-_LONGEST_NAME:]
    edges = [edge.start() for edge in _EDGE.finditer(name)]
    starts = {*edges, *(edge.start() for edge in _RUN_IN.finditer(name))}
    direction = _VERTICAL if vertical else _HORIZONTAL
    return {
        (_words(name[:start]), _words(name[end:])): _words(name[start:end])
        for start in starts
        for end in edges
        if start < end <= start + _LONGEST_WORD
        and (
            direction.fullmatch(name[start:end])
            or (not vertical and end == start + 1 and _SEED_NUMBER.fullmatch(name, end - 3, end))
        )
    }


def are_serial_numbers(words: Iterable[str]) -> bool:
    """Whether the numbers among these directions cannot be one instrument's azimuths."""
    numbers = [int(word) for word in words if word.isdecimal()]
    return any(_SKEW < (x - numbers[0]) % 90 < 90 - _SKEW for x in numbers) or any(
        0 < abs(x - y) <= _SKEW for x, y in itertools.pairwise(sorted(numbers))
    )


def name_two_places(one: frozenset[Stem], other: frozenset[Stem]) -> bool:
    """Whether two columns' stems each hold a word that the other lacks, as "A" and "B" do."""
    first, second = (
        set(_NO_PLACE.sub("", " ".join(min(x, key=str, default=()))).split()) for x in (one, other)
    )
    return not one & other and bool(first - second) and bool(second - first)


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))
