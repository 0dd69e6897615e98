"""Going on from an earlier run: whose state it is, and what it hands on."""

import math
import zlib
from typing import Any

import numpy as np

from yure._base.checks import Array, Checked, Shape, first, refusal
from yure._base.core_input import Batch
from yure._base.value import Value
from yure._models.building import Building
from yure._results import Result

from .request import Stage

# Of what the core keeps of a run, and in which order. Raise it whenever that changes.
VERSION = 3
# Odd numbers with no pattern in their bits.
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64)


def marks_of(building: Building) -> Any:
    """A hash of each building of a batch, which is the same whether its numbers are in arrays."""
    numbers: list[Checked] = []
    marks = np.array([zlib.crc32(repr(_outline(building, numbers)).encode())], dtype=np.uint64)
    places = np.arange(1, len(numbers) + 1, dtype=np.uint64)
    is_one = np.array([isinstance(x, float) for x in numbers])
    ones = np.array([x for x in numbers if isinstance(x, float)])
    marks = marks + _mixed(ones, places[is_one]).sum(keepdims=True)
    for index in np.flatnonzero(~is_one):
        marks = marks + _mixed(numbers[index], places[index : index + 1])
    return marks.reshape(building.shape)


def _outline(value: Any, numbers: list[Checked]) -> Any:
    """A model without its numbers, which are added to `numbers`."""
    if isinstance(value, float | np.ndarray):
        numbers.append(value)
        return "number"
    if isinstance(value, Value):
        return type(value).__name__, _outline(tuple(value._items().values()), numbers)
    return [_outline(item, numbers) for item in value] if isinstance(value, tuple) else value


def _mixed(numbers: Any, places: Any) -> Any:
    bits = (numbers + 0.0).view(np.uint64) + places * _MIXERS[0]
    for mixer in _MIXERS[1:]:
        bits = (bits ^ (bits >> np.uint64(31))) * mixer
    return bits


def rows_to_start_from(start: Result, index: Checked, marks: Any) -> tuple[Array, Checked]:
    """The states as the core takes them, once each is seen to be of its run's building."""
    states = start._runs.states
    assert states is not None
    if states.version != VERSION:
        raise refusal("start", " was kept by another version of yure; run its records again")
    theirs = np.broadcast_to(states.marks, start.shape).ravel()[np.asarray(index, dtype=np.intp)]
    if np.any(differs := theirs != marks):
        place = f" (at index {label})" if (label := first(differs)[1]) else ""
        raise refusal(
            "start",
            f" is the state of another building{place}; go on with the one that was run, with "
            "every number, option and bound as it was",
        )
    return np.ascontiguousarray(states.rows.reshape(-1, states.rows.shape[-1])), index


def demands_before(start: Result, index: Checked, shape: Shape) -> Array:
    """What the members of each run in a batch of `shape` have been through."""
    assert start._runs.states is not None
    demands = start._runs.states.demands
    own = demands.reshape(-1, demands.shape[-1])[np.asarray(index, dtype=np.intp)]
    return np.broadcast_to(own, (*shape, own.shape[-1]))


def vibrating_freely(batch: Batch, stage: Stage, omega: Checked) -> Batch:
    """One stage of coming to rest, for a building whose first frequency is `omega` (rad/s)."""
    # The added damping's work counts as any other's, so the energy still balances.
    model = batch.model._replace(mass_damping=batch.model.mass_damping + 2 * stage.damping * omega)
    assert batch.start is not None
    periods = stage.periods
    if np.ndim(periods):
        periods = np.ravel(periods)[np.asarray(batch.start[1], dtype=np.intp)]
    return batch._replace(model=model, step_is_given=True, still=periods * 2 * math.pi / omega)
