"""The loops of one specimen in common units: SI, if the files say enough for a spring."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from yure._base.checks import Array
from yure._base.errors import InputError

from .read import Loop
from .titles import KINDS, Title
from .units import DEFORMATION, FORCE

# What a model's spring acts in, by the kinds of the loop's units.
_SI = {("length", "force"): ("m", "N"), ("angle", "moment"): ("rad", "N*m")}
_USUAL = {"angle": "rad", "ratio": "1", "moment": "kNm", "stress": "MPa"}


class Specimen(NamedTuple):
    """`loops`, to be fitted in the `si` units, or with None in the first file's own numbers."""

    loops: Sequence[Loop]
    si: tuple[str, str] | None

    @property
    def written(self) -> tuple[str, str]:
        """The first file's units of deformation and force; empty where it has none."""
        deformation, force = self.loops[0].columns
        return deformation.unit.written, force.unit.written

    @property
    def scale(self) -> tuple[float, float]:
        """What takes the fitted deformation and force to the `written` units."""
        deformation, force = self.loops[0].columns
        return (1 / deformation.unit.size, 1 / force.unit.size) if self.si else (1.0, 1.0)

    def samples(self) -> tuple[list[Array], list[Array]]:
        """Each loop's deformations, and each one's forces, in the units of the fit."""
        sizes = [1.0 if self.si else x.unit.size for x in self.loops[0].columns]
        return (
            [x.deformation * (x.columns[0].unit.size / sizes[0]) for x in self.loops],
            [x.force * (x.columns[1].unit.size / sizes[1]) for x in self.loops],
        )

    def units_note(self) -> str:
        """The units of the fitted spring, and how to get one for a model file if it is not."""
        if self.si:
            return f"All numbers are in SI: {', '.join(self.si)} and J."
        columns = self.loops[0].columns
        units = " and ".join(
            f"{x.name if x.name in KINDS else side} in {x.unit.written or 'no stated unit'}"
            for side, x in zip((DEFORMATION, FORCE), columns, strict=True)
        )
        return (
            f"This spring is NOT ready for a model file, which takes SI: its numbers are the "
            f"file's own, with {units}. {_cure(*columns)}"
        )


def specimen_of(loops: Sequence[Loop]) -> Specimen:
    """Loops that must agree in what they measure."""
    first = loops[0]
    for loop in loops[1:]:
        for ours, theirs in zip(first.columns, loop.columns, strict=True):
            if _measure(ours) != _measure(theirs):
                cure = "" if ours.unit.kind and theirs.unit.kind else "; state the units of each"
                raise InputError(
                    f"the files must hold the same quantities, but {first.name} has "
                    f"{_measure(ours)} where {loop.name} has {_measure(theirs)}{cure}"
                )
    return Specimen(loops, _SI.get((_kind(first.columns[0]), _kind(first.columns[1]))))


def _kind(title: Title) -> str:
    """A rotation in percent is an angle."""
    return "angle" if title.name == "rotation" and title.unit.kind else title.unit.kind


def _measure(title: Title) -> str:
    if kind := _kind(title):
        return f"{'an' if kind == 'angle' else 'a'} {kind}"
    is_special = title.name in KINDS and title.name not in (DEFORMATION, FORCE)
    return f"{f'a {title.name}' if is_special else 'numbers'} in {title.unit.written or 'no unit'}"


def _cure(deformation: Title, force: Title) -> str:
    kinds = [_kind(x) or KINDS.get(x.name, [""])[0] for x in (deformation, force)]
    if not force.unit.kind or not (deformation.unit.kind or deformation.name == "strain"):
        if kinds[1] == "moment" and not deformation.unit.kind:
            kinds[0] = "angle"
        usual = _USUAL.get(kinds[0], "mm"), _USUAL.get(kinds[1], "kN")
        pair = zip((deformation, force), usual, strict=True)
        example = shlex.join(x.unit.written if x.unit.kind else other for x, other in pair)
        return f"State the units with --units DEFORMATION FORCE, such as --units {example}."
    length = "" if kinds[0] == "length" else "the height or the gauge length (m)"
    area = "the area (m²)" if kinds[1] == "stress" else ""
    if kinds[1] == "moment":
        length = "1 over the lever arm (m)" if kinds[0] == "length" else ""
    return (
        f"To convert it, multiply its deformations by {_factor(deformation, length)}, its forces "
        f"by {_factor(force, area)}, and its stiffnesses by the second factor over the first."
    )


def _factor(title: Title, measure: str) -> str:
    size = f"{title.unit.size:g}"
    return f"{size} times {measure}".removeprefix("1 times ") if measure else size
