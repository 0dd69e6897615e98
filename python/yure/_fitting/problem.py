"""One law on one specimen: the parameters in play, and the error that they leave."""

import dataclasses
import functools
import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._base.errors import InputError

from .loops import Specimen
from .multilinear import POINT
from .space import Family, Parameter, Space, Values

# The laws have corners, so a finite difference must be long enough to feel them.
_DIFFERENCE = 1e-3
# An error below this share of the peak force is as good as none.
_NEGLIGIBLE = 0.005
# A parameter must lower the error by this share. A shifted zero or a second spring needs more.
_PER_PARAMETER, _PER_ADDITION = 0.003, 0.06
# A first sample nearer to zero than this share of the peak is at zero.
_AT_ZERO = 0.003
_OFFSET = "offset"
# With one of these at 1, the rest of its feature does nothing.
_SWITCHES = ("onset", "alpha_y", "kappa_f", "pinch_y")


class Found(NamedTuple):
    """The best `values` of a `problem`, and their error with and without what follows fracture."""

    problem: Problem
    values: Values
    error: float
    error_while_whole: float

    def score(self, error: float | None = None) -> float:
        """The error, raised for each parameter, so that the simpler of two equal laws wins."""
        free = self.problem.space.free
        additions = any(x.startswith(_OFFSET) for x in free) + bool(self.problem.family.second)
        cost = (1 + _PER_PARAMETER) ** len(free) * (1 + _PER_ADDITION) ** additions
        return math.hypot(self.error if error is None else error, _NEGLIGIBLE) * cost


@dataclasses.dataclass(frozen=True)
class Problem:
    """A family on a specimen, with the `features` that are in play."""

    family: Family
    specimen: Specimen
    fixed: Mapping[str, float | None]
    bounds: Mapping[str, tuple[float, float]]
    features: frozenset[str] = frozenset()

    @property
    def optional(self) -> list[str]:
        """The features that the user has neither asked for nor turned off."""
        named = {x.feature for x in self._every if x.name in {*self.fixed, *self.bounds}}
        every = dict.fromkeys(x.feature for x in self._every)
        return [x for x in every if x and x not in named and x not in self.family.held]

    @property
    def _every(self) -> list[Parameter]:
        return [*self.family.parameters, *_offsets(self.specimen)]

    @functools.cached_property
    def space(self) -> Space:
        """The parameters in play."""
        fixed = {name: x for name, x in self.fixed.items() if x is not None}
        named = {*fixed, *self.bounds}
        asked = {x.feature for x in self._every if x.name in named}
        features = {"", *self.features, *asked} - self._switched_off(named)
        on: dict[str, Parameter] = {}
        for x in self._every:
            is_none = x.name in self.fixed and x.name not in fixed
            if x.feature in features and not is_none and not self._mirrors(x, named, on):
                on[x.name] = x
        return Space(list(on.values()), fixed, self.bounds)

    def _switched_off(self, named: Collection[str]) -> set[str]:
        switches = {
            x.feature: x.name
            for x in self._every
            if x.feature and x.name in _SWITCHES and self.fixed.get(x.name) == 1
        }
        for x in self._every:
            if x.feature in switches and x.name in named and self.fixed.get(x.name) != 1:
                raise InputError(f"{switches[x.feature]} is fixed at 1, so {x.name} does nothing")
        return set(switches)

    @staticmethod
    def _mirrors(parameter: Parameter, named: Collection[str], on: Collection[str]) -> bool:
        """Whether a number of the negative side is left to the positive side's."""
        positive = parameter.name.removeprefix("negative_")
        if positive == parameter.name or parameter.name in named:
            return False
        if not POINT.fullmatch(positive):
            return positive in named
        # The points of a side go together.
        sides = {x.startswith("negative_") for x in named if POINT.fullmatch(x)}
        return positive not in on or sides == {False}

    def with_features(self, features: Collection[str]) -> Problem:
        """The same with these optional features."""
        return dataclasses.replace(self, features=frozenset(features))

    def residuals(self, space: Space, points: Array) -> Array:
        """For each of the cube's `points`, a row whose root sum of squares is the error."""
        values, overruled = space.values(points)
        spring = self.family.spring(law_values(values))
        rows = []
        for index, test in enumerate(self.specimen.thinned):
            shift, lift = (np.asarray(x)[..., None] for x in offset(values, index))
            misfit = spring.drive(test.path - shift) - (test.force - lift)
            rows.append(
                np.broadcast_to(misfit * np.sqrt(test.weight), (len(overruled), len(test.path)))
            )
        barred = np.where(overruled > 0, 10 + overruled, 0.0)
        return np.concatenate([*rows, barred[:, None]], axis=1)

    def found(self, space: Space, point: Array) -> Found:
        """The result at one point."""
        squares = self.residuals(space, point[:, None])[0] ** 2
        weight = np.concatenate([x.weight * x.is_whole for x in self.specimen.thinned])
        while_whole = (squares[:-1][weight > 0].sum() + squares[-1]) / weight.sum()
        values = {name: float(x) for name, x in space.values(point)[0].items()}
        return Found(self, values, math.sqrt(squares.sum()), math.sqrt(while_whole))

    def linearised(self, space: Space, points: Array) -> tuple[Array, Array]:
        """For each row of `points`: the residuals, and a row of their derivatives for each axis."""
        count, axes = points.shape
        steps = np.where(points > 0.5, -_DIFFERENCE, _DIFFERENCE)[..., None]
        near = points[:, None] + np.concatenate(
            [np.zeros((count, 1, axes)), steps * np.eye(axes)], 1
        )
        rows = self.residuals(space, near.reshape(-1, axes).T).reshape(count, axes + 1, -1)
        return rows[:, 0], (rows[:, 1:] - rows[:, :1]) / steps


def _offsets(specimen: Specimen) -> list[Parameter]:
    """A test that starts off zero may have started unloaded, with its gauges not zeroed."""
    return [
        Parameter(f"{_OFFSET} {index} {name}", (min(far, 0.0), max(far, 0.0)), feature=_OFFSET)
        for index, test in enumerate(specimen.thinned)
        for name, far in (("path", 1.5 * test.path[0]), ("force", 1.5 * test.force[0]))
        if abs(far) > 1.5 * _AT_ZERO
    ]


def offset(values: Values, test: int) -> tuple[float, float]:
    """The scaled deformation and force that a test's gauges read at rest."""
    shift, lift = (values.get(f"{_OFFSET} {test} {name}", 0.0) for name in ("path", "force"))
    return shift, lift


def law_values(values: Values) -> Values:
    """Without the offsets."""
    return {name: x for name, x in values.items() if not name.startswith(_OFFSET)}
