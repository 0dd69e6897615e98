"""A chunk of a study as a worker sees it: buildings and record numbers in, columns out.

Workers need NumPy alone. Nothing here is random, so a chunk gives the same bits wherever it runs.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array, require
from yure._base.errors import muffled
from yure._results import Result, Status
from yure._results.export import flat_columns
from yure._solver import simulate
from yure.records import Motion, Record

from .._results.mainshock import COLLAPSED
from .._results.member_doubts import fields_of
from .mainshock import Damaged, damaged

type Columns = dict[str, Any]
# Runs these cases of a chunk at these levels.
type Trial = Callable[[Any, Array], Columns]

UNLIKE = "every sample of a study must have the same number of stories, springs and members"
# Where in its bracket a record is tried: the middle, then others if runs do not converge.
_CUTS = np.array([1 / 2, 1 / 4, 3 / 4, 1 / 8, 7 / 8])
_MOST_CUTS = 60


class Job(NamedTuple):
    """Cases, each a building under the record `record` times `scale`, and how to run them."""

    # One building that may hold arrays, or one for each case.
    buildings: Sequence[Any]
    record: Any
    # With `levels`, the factor that gives the record an intensity of 1.
    scale: Array
    dt: float | None
    collapse_drift_ratio: float | None
    levels: Array | None = None
    # If given, the levels are climbed only as far as collapse, which is then bracketed.
    tolerance: float | None = None
    envelopes: bool = False
    floor_periods: Array | None = None
    # The mainshock's index among the records, with which it reaches each worker once.
    mainshock: int | None = None
    rest: bool = True
    beta: float | None = None

    def options(self, threads: int | None) -> dict[str, Any]:
        """The arguments of `simulate` that a mainshock shares with the records."""
        return {
            "dt": self.dt,
            "beta": self.beta,
            "collapse_drift_ratio": self.collapse_drift_ratio,
            "threads": threads,
        }


def work(job: Job, records: Sequence[Record | Motion], threads: int | None) -> Columns:
    """Each run's `case` in the job, `level`, `scale`, `status` and totals, by case and level."""
    starts: list[Damaged | None] = [None] * len(job.buildings)
    if job.mainshock is not None:
        shock, options = records[job.mainshock], job.options(threads)
        with muffled():
            starts = [damaged(x, shock, job.rest, **options) for x in job.buildings]

    def trial(cases: Any, levels: Array) -> Columns:
        scale = job.scale[cases] * levels
        with muffled():
            totals = _analyse(job, records, starts, cases, scale, threads)
        return {"case": cases, "level": levels, "scale": scale, **totals}

    every = np.arange(len(job.record))
    if job.levels is None:
        return trial(every, np.ones(len(every)))
    if job.tolerance is None:
        return trial(np.repeat(every, len(job.levels)), np.tile(job.levels, len(every)))
    columns = _joined(bracket(trial, len(every), job.levels, job.tolerance))
    order = np.lexsort((columns["level"], columns["case"]))
    return {name: values[order] for name, values in columns.items()}


def bracket(trial: Trial, cases: int, levels: Array, tolerance: float) -> list[Columns]:
    """Rounds of one run for each open case: up the `levels` to collapse, then by bisection.

    A run that does not converge moves neither end of its bracket. A case that a mainshock
    collapsed has none to narrow.
    """
    stood, fell = np.zeros(cases), np.full(cases, np.inf)
    cuts, misses = np.zeros(cases, dtype=int), np.zeros(cases, dtype=int)
    rounds: list[Columns] = []
    while True:
        climbing = np.isinf(fell) & (len(rounds) < len(levels))
        cutting = (stood < fell * (1 - tolerance)) & np.isfinite(fell)
        cutting &= (cuts < _MOST_CUTS) & (misses < len(_CUTS))
        active = np.flatnonzero(climbing | cutting)
        if not len(active):
            return rounds
        inside = stood[active] + _CUTS[misses[active]] * (fell - stood)[active]
        tried = np.where(cutting[active], inside, levels[min(len(rounds), len(levels) - 1)])
        rounds.append(trial(active, tried))
        status = rounds[-1]["status"]
        stood[active] = np.where(status == Status.OK, tried, stood[active])
        fell[active] = np.where(status == Status.COLLAPSED, tried, fell[active])
        missed = cutting[active] & (status == Status.NOT_CONVERGED)
        misses[active] = np.where(missed, misses[active] + 1, 0)
        cuts += cutting
        if COLLAPSED in rounds[-1]:
            cuts[active[rounds[-1][COLLAPSED]]] = _MOST_CUTS


def _analyse(
    job: Job,
    records: Sequence[Record | Motion],
    starts: Sequence[Damaged | None],
    cases: Any,
    scale: Array,
    threads: int | None,
) -> Columns:
    options = job.options(threads)
    options |= {"envelopes": job.envelopes, "floor_periods": job.floor_periods}

    def columns(building: Any, motions: Any, factors: Array, start: Damaged | None) -> Columns:
        result = simulate(building, motions, factors, start=start and start.state, **options)
        return _columns(result, start)

    if len(job.buildings) > 1:
        # `cases` is sorted, so each building's runs are together.
        distinct, firsts = np.unique(cases, return_index=True)
        return _joined(
            [
                columns(job.buildings[i], records[job.record[i]], part, starts[i])
                for i, part in zip(distinct, np.split(scale, firsts[1:]), strict=True)
            ]
        )
    # Lanes that share a record tend to yield at the same steps, which saves solves.
    record = job.record[cases]
    order = np.argsort(record, kind="stable")
    used, uses = np.unique(record, return_counts=True)
    if uses.min() == uses.max():
        # A column for each record spares a list as long as the runs.
        order = order.reshape(len(used), -1).T
    else:
        used = record[order]
    motions = np.array(records, dtype=object)[used]
    building = job.buildings[0]._picked(cases[order])
    totals = columns(building, motions, scale[order], starts[0] and starts[0].picked(cases[order]))
    back = np.argsort(order, axis=None)
    return {name: values.take(back) for name, values in totals.items()}


def _columns(result: Result, start: Damaged | None) -> Columns:
    fields = fields_of(result) if start is None else start.fields(result)
    return {"status": np.ravel(result.status), **flat_columns(fields)}


def _joined(parts: Sequence[Columns]) -> Columns:
    require(all(part.keys() == parts[0].keys() for part in parts), UNLIKE)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
