"""Letting shaken buildings come to a standstill before the next event."""

from collections.abc import Callable
from typing import Any

import numpy as np

from yure._base.errors import InputError, muffled, warn
from yure._results import Result, Status
from yure.records import Record
from yure.records._set import record_set

from .request import Request, Stage

# Yielding ends within these first periods, with no added damping.
_SWINGING = Stage(20.0, 0.0)
# Damping that suits the first period holds a slack or damaged building in mid-swing. So those that
# still move go on with the damping of a period this many times as long.
_LENGTHENINGS = (1, 4, 16)
_DAMPING, _DAMPED_PERIODS, _WATCHED_PERIODS = 0.25, 25.0, 5.0
# Moves (m or rad) of a story or member while it is watched: of one at rest, and worth a warning.
_STILL, _RESTLESS = 1e-6, 1e-4
# Of a stage, what a building at rest runs, since a run takes at least a step.
_SKIPPED = 1e-9


def at_rest(run: Callable[[Request], Result], request: Request) -> Result:
    """The `start` of `request` after a long pause, which is `run` once for each state."""
    if request.start is None:
        raise InputError(
            "rest is for a building that has been shaken; pass start too", path=("rest",)
        )
    pause = Request(
        record_set(Record([0.0, 0.0], dt=1.0)),
        step=request.step,
        limit=request.limit,
        threads=request.threads,
        bounds=request.bounds,
        keep_state=True,
    )

    def after(start: Result, stage: Stage) -> Result:
        with muffled():
            return run(pause._replace(start=start, stage=stage))

    state = after(request.start, _SWINGING)
    moved = np.full(state.shape, np.inf)
    for times in _LENGTHENINGS:
        if not (moving := moved > _STILL).any():
            break
        length, damping = np.where(moving, times, _SKIPPED), _DAMPING / times
        damped = after(state, Stage(_DAMPED_PERIODS * length, damping))
        watched = after(damped, Stage(_WATCHED_PERIODS * length, damping))
        moved = np.where(moving & (watched.status == Status.OK), watched._largest_move(), 0.0)
        state = _chosen(moving, watched, state)
    if restless := np.count_nonzero(moved > _RESTLESS):
        runs = f" in {restless} of {moved.size} states" if moved.ndim else ""
        warn(
            f"the building had not come to rest{runs}, and still crept by {moved.max():.2g} m; to "
            "wait longer, run a record of zeros between the events"
        )
    return state


def _chosen(moving: Any, later: Result, earlier: Result) -> Result:
    """The `later` states of those that were `moving`, so that no run depends on its batch."""
    new, old = later._runs.states, earlier._runs.states
    assert new is not None
    assert old is not None
    rows, demands = (
        np.where(moving[..., None], *pair)
        for pair in ((new.rows, old.rows), (new.demands, old.demands))
    )
    later._runs = later._runs._replace(states=new._replace(rows=rows, demands=demands))
    return later
