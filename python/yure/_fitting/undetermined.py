"""Which parameters the data leave open."""

import dataclasses
import functools
import itertools
import math
from typing import Any

import numpy as np

from yure._base.checks import Array

from .families import parameter_unit
from .multilinear import renumbered
from .optimisers import downhill
from .problem import Found, law_values
from .space import Space, Span, Values

# A parameter is open if it can be this many times larger or smaller while the others make up for
# it. A ratio must move by half of itself, within these shares of its span.
_TIMES, _OF_SPAN = 1.5, (0.03, 0.25)
# Making up for it means an error at most this share higher, or higher by this share of the peak.
_WORSE, _UNSEEN = 0.02, 0.001
# The others take so many steps. A trial goes on while its excess error falls by this share in one.
_STEPS, _PROGRESS = 12, 0.1


def undetermined(found: Found) -> tuple[str, ...]:
    """The parameters for which another value, far from the one found, was seen to fit as well."""
    problem = dataclasses.replace(
        found.problem, specimen=found.problem.specimen._replace(is_fine=False)
    )
    space = _widened(problem.space)
    trials = [
        (axis, moved)
        for axis, name in enumerate(space.free)
        if name in law_values(found.values)
        for moved in _moves(found, space, name)
    ]
    is_open = np.zeros(len(space.free), dtype=bool)
    if trials:
        axes, points = (np.array(column) for column in zip(*trials, strict=True))
        own = problem.found(space, space.point(found.values)).error
        allowed = math.hypot(own * (1 + _WORSE), _UNSEEN)
        excess = np.full(len(axes), np.inf)
        for _ in range(_STEPS):
            held = np.arange(len(is_open)) == axes[:, None]
            points, errors = downhill(problem, space, points, held)
            is_open[axes[(errors <= allowed) & _are_far(found, space, points, axes)]] = True
            goes_on = (
                ~is_open[axes] & (errors - allowed < excess * (1 - _PROGRESS)) & (errors > allowed)
            )
            axes, points, excess = axes[goes_on], points[goes_on], (errors - allowed)[goes_on]
            if not len(axes):
                break
    names = renumbered(itertools.compress(space.free, is_open), found.values)
    rules = [x for x in ("rule", "hysteresis") if x in problem.family.choices]
    return (*names, *([] if problem.specimen.unloads else rules))


def _widened(space: Space) -> Space:
    """With room past the ends of the search for every parameter that has a unit."""

    def wider(span: Span, values: Values) -> tuple[Any, Any]:
        low, high = span(values) if callable(span) else span
        room = np.where(high > low, _TIMES**4, 1.0)
        return low / room, high * room

    parameters = [
        x._replace(span=functools.partial(wider, x.span))
        if law_values({x.name: 0}) and parameter_unit(x.name)
        else x
        for x in space.parameters
    ]
    return dataclasses.replace(space, parameters=parameters)


def _distance(found: Found, name: str) -> tuple[float, float]:
    """How far down and up a parameter must move."""
    value = found.values[name]
    parameter = next(x for x in found.problem.space.parameters if x.name == name)
    span = parameter.span(found.values) if callable(parameter.span) else parameter.span
    if parameter.is_logarithmic or parameter_unit(name):
        return value * (1 - 1 / _TIMES), value * (_TIMES - 1)
    distance = float(np.clip(value / 2, *np.multiply(_OF_SPAN, span[1] - span[0])))
    return distance, distance


def _are_far(found: Found, space: Space, points: Array, axes: Array) -> Any:
    """An axis's span may depend on the others, which can carry its parameter back."""
    values, names = space.values(points.T)[0], [space.free[int(axis)] for axis in axes]
    return np.array(
        [
            abs(values[name][index] - found.values[name]) > 0.7 * min(_distance(found, name)) > 0
            for index, name in enumerate(names)
        ]
    )


def _moves(found: Found, space: Space, name: str) -> list[Array]:
    down, up = _distance(found, name)
    value = found.values[name]
    return [space.point(found.values | {name: x}) for x in (value - down, value + up)]
