"""The parameters that a search moves, laid out in a unit cube whose every point is a valid law."""

import dataclasses
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._models.springs import Parallel, Spring

# What the parameters of a second spring, side by side with the first, start with.
SECOND = "second_"

# Scaled numbers by name: floats, or arrays over a population.
type Values = dict[str, Any]
type Span = tuple[Any, Any] | Callable[[Values], tuple[Any, Any]]

_NO_LIMITS = (-np.inf, np.inf)


class Parameter(NamedTuple):
    """A number of a law. Its `span` and `limits` may depend on the parameters before it.

    The search covers the `span`, unless the user gives bounds. The law itself needs the `limits`.
    The parameters of a `feature` are left out together if the loop does not call for them.
    """

    name: str
    span: Span
    is_logarithmic: bool = False
    limits: Span = _NO_LIMITS
    feature: str = ""


class Family(NamedTuple):
    """A law with its `choices` made, such as its rule.

    `late` features join only once the rest is found, at the middle of their spans. `held` ones
    keep the law's defaults unless the user bounds them.
    """

    law: type[Spring]
    parameters: Sequence[Parameter]
    choices: Mapping[str, Any] = {}
    late: Collection[str] = ()
    held: Collection[str] = ()
    # From the parameters to the law's arguments, where they differ.
    arguments: Callable[[Values], Values] = dict
    second: type[Spring] | None = None
    # The parameters with wider spans, which take in shapes that seldom hold beyond the test.
    bolder: Sequence[Parameter] = ()

    def spring(self, values: Values) -> Spring:
        """The law with these parameters."""
        own = {name: x for name, x in values.items() if not name.startswith(SECOND)}
        first = self.law(**self.arguments({**self.choices, **own}))
        if self.second is None:
            return first
        others = {name.removeprefix(SECOND): values[name] for name in values.keys() - own.keys()}
        return Parallel([first, self.second(**others)])


@dataclasses.dataclass(frozen=True)
class Space:
    """The `parameters` in play, with the user's scaled `fixed` values and `bounds`."""

    parameters: Sequence[Parameter]
    fixed: Mapping[str, float]
    bounds: Mapping[str, tuple[float, float]]

    @property
    def free(self) -> list[str]:
        """The names of the cube's axes."""
        return [x.name for x in self.parameters if x.name not in self.fixed]

    def values(self, points: Array) -> tuple[Values, Any]:
        """The parameters at `points`, whose first axis is the cube's.

        Also how far the law's limits had to overrule the user, which is zero for a valid point.
        """
        values: Values = {}
        shares, overruled = iter(points), np.zeros(points.shape[1:])
        for parameter in self.parameters:
            low, high, moved = self._range(parameter, values)
            overruled = overruled + moved
            if parameter.name in self.fixed:
                values[parameter.name] = low
            elif self._is_logarithmic(parameter):
                values[parameter.name] = np.minimum(low * (high / low) ** next(shares), high)
            else:
                values[parameter.name] = np.minimum(low + (high - low) * next(shares), high)
        return values, overruled

    def point(self, given: Values) -> Array:
        """The point nearest to one set of parameters. Any that it lacks are at the middle."""
        values: Values = {}
        shares = []
        for parameter in self.parameters:
            low, high, _ = self._range(parameter, values)
            warp: Any = np.log if self._is_logarithmic(parameter) else np.positive
            middle = np.sqrt(low * high) if warp is np.log else (low + high) / 2
            values[parameter.name] = value = np.clip(given.get(parameter.name, middle), low, high)
            if parameter.name not in self.fixed:
                width = warp(high) - warp(low)
                shares.append((warp(value) - warp(low)) / width if width > 0 else 0.5)
        return np.array(shares, dtype=np.float64).clip(0, 1)

    def _is_logarithmic(self, parameter: Parameter) -> bool:
        return parameter.is_logarithmic and self.bounds.get(parameter.name, (1,))[0] != 0

    def _range(self, parameter: Parameter, before: Values) -> tuple[Any, Any, Any]:
        name = parameter.name
        least, most = _at(parameter.limits, before)
        if name in self.fixed:
            low = high = self.fixed[name]
        else:
            low, high = _at(parameter.span, before)
            if name in self.bounds:
                # An open end lies well past the span's, and a decade past the other end.
                under, over = self.bounds[name]
                high = high * (30 if parameter.is_logarithmic else 1)
                low = under if under > -np.inf else np.minimum(low, over / 10)
                high = over if over < np.inf else np.maximum(high, under * 10)
        moved = 0.0
        if name in self.fixed or name in self.bounds:
            moved = np.maximum(least - high, 0) + np.maximum(low - most, 0)
        if parameter.limits is _NO_LIMITS and name not in self.bounds:
            return low, high, moved
        low = np.minimum(np.maximum(low, least), most)
        return low, np.minimum(np.maximum(high, low), most), moved


def _at(span: Span, values: Values) -> tuple[Any, Any]:
    return span(values) if callable(span) else span
