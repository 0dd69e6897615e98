"""A multilinear skeleton as parameters: d1, f1, d2 and so on, and negative_d1 likewise."""

import functools
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from yure._base.checks import checked_integer
from yure._models.springs import Multilinear
from yure._models.springs.multilinear import MAX_POINTS, RULES

from .loops import Specimen
from .space import Family, Parameter, Values
from .unloading import MARGIN, PINCHING, SOFT_UNLOADING

_POINTS = 4
# A shorter last segment would follow the end of one stroke, and its slope would go on.
_FARTHEST_CORNER = 0.65
POINT = re.compile(r"(?:negative_)?[df]([1-8])")
_UNLIKE = "unlike sides"


def multilinear_families(k: Parameter, specimen: Specimen, fixed: Values) -> list[Family]:
    """One for each rule. `fixed` may give the number of `points` on a side."""
    count = checked_integer("points", fixed.get("points", _POINTS), 2, MAX_POINTS)

    def parameters(rule: str, farthest: float) -> list[Parameter]:
        points = [
            parameter._replace(feature="") if "points" in fixed and not prefix else parameter
            for prefix in ("", "negative_")
            for number in range(1, count + 1)
            for parameter in _point(prefix, number, count, rule, k, farthest)
        ]
        return points + ([SOFT_UNLOADING, *PINCHING] if rule == "peak" else [])

    # A push cannot tell the rules apart, and real members dissipate.
    rules = RULES if specimen.unloads or "rule" in fixed else ("kinematic", "peak")
    return [
        Family(
            Multilinear,
            parameters(rule, _FARTHEST_CORNER),
            {"rule": rule, "points": count},
            [_UNLIKE],
            arguments=_arguments,
            bolder=parameters(rule, 0.97),
        )
        for rule in rules
    ]


def with_point_count(fixed: Values, named: Iterable[str]) -> Values:
    """`fixed`, with the count of points if any is `named`, so that each keeps its number."""
    numbers = [int(point[1]) for name in named if (point := POINT.fullmatch(name))]
    return {"points": max(_POINTS, *numbers)} | fixed if numbers else fixed


def renumbered(names: Iterable[str], values: Values) -> Iterator[str]:
    """Parameters' names by the places of their points among those that were kept."""
    for name in names:
        if point := POINT.fullmatch(name):
            yield name[:-1] + str(len(_points(values, "", int(point[1]))))
        else:
            yield name


def _points(x: Values, prefix: str, last: int) -> list[tuple[Any, Any]]:
    """A side's points up to the number `last`, as magnitudes."""
    return [
        (x[f"{prefix}d{number}"], x[f"{prefix}f{number}"])
        for number in range(1, last + 1)
        if f"{prefix}f{number}" in x
    ]


def _arguments(x: Values) -> Values:
    negative = [(-at, -force) for at, force in _points(x, "negative_", x["points"])]
    rule = {name: x[name] for name in Multilinear._field_names if name in x}
    return rule | {"points": _points(x, "", x["points"]) + negative}


def _point(
    prefix: str, number: int, count: int, rule: str, k: Parameter, farthest: float
) -> list[Parameter]:
    d, f = f"{prefix}d{number}", f"{prefix}f{number}"
    before = functools.partial(_points, prefix=prefix, last=number - 1)

    def beyond(x: Values) -> tuple[Any, Any]:
        return (before(x)[-1][0] / MARGIN if before(x) else 1e-9), np.inf

    def reach(x: Values) -> tuple[Any, Any]:
        if number == count:
            # The last slope goes on, so the last point's place says nothing.
            return 1.0, 1.0
        return (before(x)[-1][0] if before(x) else 0.05 / k.span[1]), farthest  # type: ignore[index]

    def strength(x: Values) -> tuple[Any, Any]:
        if not (earlier := [(0.0, 0.0), *before(x)])[1:]:
            return 1e-9, np.inf
        if rule in ("peak", "elastic"):
            return 0.0, np.inf
        # Slopes that never rise make loops that dissipate.
        (start, lower), (end, upper) = earlier[-2:]
        straight = upper + (upper - lower) / (end - start) * (x[d] - end) * MARGIN
        if rule == "kinematic":
            return upper, straight
        return 0.0, upper * x[d] / end * MARGIN

    if prefix:
        own_d, own_f = d.removeprefix(prefix), f.removeprefix(prefix)

        def place(x: Values) -> tuple[Any, Any]:
            if number == count:
                return reach(x)
            return x[own_d] / 4, np.clip(farthest, x[own_d], x[own_d] * 4)

        return [
            Parameter(d, place, True, beyond, _UNLIKE),
            Parameter(f, lambda x: (0.0, x[own_f] * 2), False, strength, _UNLIKE),
        ]
    feature = f"point {number}" if number < count else ""
    return [
        Parameter(d, reach, True, beyond, feature),
        Parameter(f, (0.01, 1.4), False, strength, feature),
    ]
