"""The units in which a deformation or a force is measured."""

import math
import re
from typing import NamedTuple

from yure._base.errors import InputError
from yure._modelfile.quantities import quantity
from yure._storytable.headers import spelt

DEFORMATION, FORCE = "deformation", "force"
SIDES = {
    **dict.fromkeys(["length", "angle", "ratio"], DEFORMATION),
    **dict.fromkeys(["force", "moment", "stress"], FORCE),
}
# A ratio would pass as an angle, so it comes first.
_SI = {"length": "m", "force": "N", "moment": "N*m", "stress": "Pa", "ratio": "%", "angle": "rad"}
_SPELLINGS = {
    r"rads|radians?|ラジアン": "rad",
    r"degs|degrees?|度": "deg",
    r"inches": "in",
    r"millimet(?:er|re)s?": "mm",
    r"met(?:er|re)s?": "m",
    r"newtons?": "N",
    r"percent|pct": "%",
    # In a column of forces, a pound is no mass.
    r"lbs?": "lbf",
    r"knm": "kN*m",
    r"knmm": "kN*mm",
    r"nmm": "N*mm",
    r"mpa": "MPa",
    r"ksi": "ksi",
    r"mrad": "x10^-3 rad",
    r"[μu]m": "x10^-6 m",
    r"dan": "x10^1 N",
    r"[μu]ε|μ|microstrain": "x10^-6",
}
_LONGEST = 40


class Unit(NamedTuple):
    """A unit as it is `written`, its `kind` from `SIDES`, and its `size` in SI.

    One that is missing or not known has no kind.
    """

    written: str = ""
    kind: str = ""
    size: float = 1.0

    def equals(self, other: Unit) -> bool:
        """Whether they are one unit, however each is spelt."""
        return self.kind == other.kind and math.isclose(self.size, other.size)


def unit_of(written: str) -> Unit:
    """The unit that the text names, if it is one of a deformation or a force."""
    # Case is forgiven, except where it makes another unit or a symbol, as M is a moment.
    if len(written) > _LONGEST or re.search(r"^[MT]$|\bmN|^[\d.]+(?![\d^])", written):
        return Unit(written)
    text = re.sub(r"\b(?:k |kilo[ -]?)(?:newtons?|n)\b", "kN", written, flags=re.I)
    text = re.sub(r"[^\W\d_]+", lambda word: _spelling(word[0]), text.removesuffix("."))
    text = spelt(re.sub(r"(?<=[a-zA-Z]) ?[x×] (?=[a-zA-Z])", "*", text))
    for kind, si in _SI.items():
        try:
            size = quantity(f"1 {text}", si) if text else 0.0
        except InputError:
            continue
        if re.fullmatch(r"x10\^\S+", text):
            return Unit(written, "ratio", size)
        if 0 < size < math.inf:
            return Unit(written, kind, size / 100 if kind == "ratio" else size)
    return Unit(written)


def _spelling(word: str) -> str:
    return next((x for form, x in _SPELLINGS.items() if re.fullmatch(form, word, re.I)), word)
