"""Which parameters the data leave open."""

import dataclasses
import functools
import math
from typing import Any

import numpy as np

from yure._base.checks import Array

from .families import parameter_unit
from .problem import Found, law_values
from .space import Space, Span, Values

# A parameter is open if it can be this many times larger or smaller, or a ratio can move by this
# share of its span, while the others make up for it.
_TIMES, _OF_SPAN = 1.5, 0.25
# Making up for it means an error at most this share higher, or higher by this share of the peak.
_WORSE, _UNSEEN = 0.02, 0.0005
# Keeps the others from moving without end along a direction that changes nothing.
_RIDGE = 1e-8


def undetermined(found: Found) -> tuple[str, ...]:
    """The parameters for which another value, far from the one found, was seen to fit as well."""
    problem, space = found.problem, _widened(found.problem.space)
    point = space.point(found.values)
    trials = [
        (name, axis, moved)
        for axis, name in enumerate(space.free)
        if name in law_values(found.values)
        for moved in _moves(found, space, name)
    ]
    if not trials:
        return ()
    axes = np.array([axis for _, axis, _ in trials])
    points = np.column_stack([moved for *_, moved in trials])
    base, slopes = problem.linearised(space, point[None])
    # For each trial, the least squares of the other axes.
    is_other = np.arange(len(point)) != axes[:, None]
    masked = slopes.transpose(0, 2, 1) * is_other[:, None, :]
    normal = masked.transpose(0, 2, 1) @ masked + _RIDGE * np.eye(len(point))
    correct = np.linalg.solve(normal, masked.transpose(0, 2, 1))
    allowed = math.hypot(found.error * (1 + _WORSE), _UNSEEN)
    is_open = np.zeros(len(trials), dtype=bool)
    for _ in range(4):
        residuals = problem.residuals(space, points)
        values = space.values(points)[0]
        # An axis's span may depend on the others, which can carry the parameter back.
        is_far = [
            _is_far(found, name, np.broadcast_to(values[name], len(trials))[index])
            for index, (name, *_) in enumerate(trials)
        ]
        is_open |= (np.linalg.norm(residuals, axis=1) <= allowed) & is_far
        points = (points - (correct @ (residuals - base)[..., None])[..., 0].T).clip(0, 1)
    return tuple(dict.fromkeys(name for (name, *_), x in zip(trials, is_open, strict=True) if x))


def _widened(space: Space) -> Space:
    """With room past the ends of the search for every parameter that has a unit."""

    def wider(span: Span, values: Values) -> tuple[Any, Any]:
        low, high = span(values) if callable(span) else span
        room = np.where(high > low, _TIMES, 1.0)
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
    return (_OF_SPAN * (span[1] - span[0]),) * 2


def _is_far(found: Found, name: str, value: float) -> bool:
    down, up = _distance(found, name)
    return bool(abs(value - found.values[name]) > 0.5 * min(down, up) > 0)


def _moves(found: Found, space: Space, name: str) -> list[Array]:
    down, up = _distance(found, name)
    value = found.values[name]
    return [space.point(found.values | {name: x}) for x in (value - down, value + up)]
