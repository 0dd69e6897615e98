"""The event that a chunk's buildings meet once, before any of their records."""

import functools
from typing import Any, NamedTuple

import numpy as np

from yure._results import Result, Status
from yure._results.export import Field
from yure._solver import simulate
from yure._solver.job import run_one
from yure._solver.request import requested
from yure._solver.rest import at_rest
from yure.records import Motion, Record

from .._results.mainshock import COLLAPSED, DRIFT
from .._results.member_doubts import fields_of


class Damaged(NamedTuple):
    """A batch of buildings: the `state` that they go on from, and what they `went_through`."""

    state: Result
    went_through: dict[str, Field]

    def picked(self, index: Any) -> Damaged:
        """Those at `index`. A building that is certain has one state, which serves every run."""
        if not self.state.shape:
            return self
        fields = {name: x._replace(values=x.values[index]) for name, x in self.went_through.items()}
        return Damaged(self.state[index], fields)

    def fields(self, later: Result) -> dict[str, Field]:
        """The quantities of runs that went on from here, with the mainshock's."""
        fields = fields_of(later)
        for name, field in self.went_through.items():
            values = np.broadcast_to(field.values, later.shape + _last_axis(field))
            fields[name] = field._replace(values=values)
        return fields


def damaged(building: Any, mainshock: Record | Motion, rest: bool, **options: Any) -> Damaged:
    """Shake `building`, and with `rest` bring it to a standstill, as `simulate` would each time."""
    state = event = simulate(building, mainshock, keep_state=True, **options)
    if rest:
        request = requested(mainshock, start=event, **options)
        state = at_rest(functools.partial(run_one, building), request)
    fields = {COLLAPSED: Field(np.asarray(state.status == Status.COLLAPSED), None, "")}
    fields[DRIFT] = Field(event.peak_drift_ratio, "story", "")
    return Damaged(state, fields)


def _last_axis(field: Field) -> tuple[int, ...]:
    return tuple(field.values.shape[-1:]) if field.axis else ()
