"""A building and its loads as a batch for the core, and the core's answer as a result."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from yure import _core
from yure._base.checks import Checked, Shape, broadcast_shape
from yure._base.core_input import Batch
from yure._base.errors import InputError, warn
from yure._base.imports import needs
from yure._base.value import array_shapes
from yure._models.bounds import bounded
from yure._models.building import Building
from yure._results import Labels, Result, Runs
from yure._results.runs import States
from yure._results.text import IGNORED_VERTICAL

from . import scheme, state
from .assembled import Assembled, assemble
from .doubts import warn_of_doubts
from .request import Request, check_step
from .time_step import DefaultStep


class Loads(NamedTuple):
    """What may differ from run to run besides the building. Each is one value, or broadcasts."""

    # The run's index among the rows of the records, and its record's name.
    track: Checked
    name: Any
    # The step (s) of its vertical, or infinity.
    vertical_step: Checked
    scale: Checked
    step: Checked | None
    limit: Checked | None
    # Its index among the states to start from, and the name of its property bound.
    start: Checked | None
    bound: Any
    beta: Checked | None


class Job(NamedTuple):
    """A `batch`, and what it takes to read the answer to it."""

    batch: Batch
    assembled: Assembled
    labels: Labels
    rule: DefaultStep
    loads: Loads
    # What tells its states from another building's.
    marks: Any


def run_one(building: Building, request: Request) -> Result:
    """Run a building, whose numbers may be arrays."""
    shape = _batch_shape(building, request)
    paired = _paired(building, request)
    if request.bounds is not None:
        building = bounded(building, request.bounds, len(shape))
    loads, shape = loads_of(request, shape)
    job = prepared(building, request, loads, shape)
    if paired:
        job = job._replace(labels=job.labels._replace(paired=paired))
    (result,) = run_jobs([job], request)
    warn_of_doubts(result._runs, job.rule, job.labels)
    return result


def loads_of(request: Request, shape: Shape) -> tuple[Loads, Shape]:
    """Those of a batch of `shape`, and that shape with the axis that any bounds add."""
    motions, bounds, start = request.motions, request.bounds, request.start
    names = [record.name for record in motions.records]
    bound_names = start_index = None
    if start is not None:
        start_index = _numbered(start.shape)
        if request.start_has_the_bounds:
            between = [1] * (len(shape) + 1 - len(start.shape))
            start_index = np.reshape(start_index, (-1, *between, *start.shape[1:]))
    if bounds is not None:
        bound_names = np.array([*map(str, bounds)], dtype=object).reshape(-1, *[1] * len(shape))
        shape = (len(bounds), *shape)
    loads = Loads(
        _numbered(motions.shape),
        names if motions.is_list else names[0],
        motions.vertical_steps(),
        request.scale,
        request.step,
        request.limit,
        start_index,
        bound_names,
        request.beta,
    )
    return loads, shape


def _numbered(shape: Shape) -> Checked:
    return np.arange(math.prod(shape), dtype=np.float64).reshape(shape) if shape else 0.0


def prepared(building: Building, request: Request, loads: Loads, shape: Shape) -> Job:
    """The job of running `building` under `loads`."""
    assembled = assemble(building, loads.limit)
    model, labels = assembled.model, assembled.labels
    if request.envelopes:
        model = model._replace(envelope=assembled.envelope)
    if request.floor_periods is not None:
        oscillators = [(x, request.floor_damping) for x in request.floor_periods.tolist()]
        model = model._replace(floor_oscillators=oscillators)
    is_vertical = bool(request.motions.verticals)
    if is_vertical and assembled.vertical_step is None:
        is_vertical, labels = False, labels._replace(ignores_vertical=True)
    if loads.step is None:
        rule = default_step(assembled, loads.vertical_step)
    else:
        rule = DefaultStep(loads.step)
    marks = state.marks_of(building) if request.keep_state or request.start is not None else None
    batch = Batch(
        model,
        shape,
        loads.track,
        is_vertical,
        loads.scale,
        rule.longest,
        loads.step is not None,
        request.history,
        keep_state=request.keep_state,
    )
    if loads.beta is not None:
        step = scheme.stable(assembled, loads.beta, rule.longest, is_given=loads.step is not None)
        batch = batch._replace(step=step, beta=loads.beta)
    elif request.stage is None and np.any(rule.fox_goodwin):
        batch = batch._replace(rival=(scheme.FOX_GOODWIN, rule.fox_goodwin))
        rule = rule._replace(needed=np.maximum(rule.needed, rule.fox_goodwin))
    if request.start is not None and loads.start is not None:
        batch = batch._replace(start=state.rows_to_start_from(request.start, loads.start, marks))
        labels = labels._replace(is_resumed=True)
    if request.stage is not None:
        batch = state.vibrating_freely(batch, request.stage, building._frequency(1))
    return Job(batch, assembled, labels, rule, loads, marks)


def default_step(assembled: Assembled, own: Checked) -> DefaultStep:
    """A run whose vertical has the step `own` (s) follows the vertical modes, and every sample."""
    rule = assembled.default_step()
    if assembled.vertical_step is None or not np.any(np.isfinite(own)):
        return rule
    shaken = np.minimum(assembled.vertical_step(), own)
    return rule.at_most(np.where(np.isfinite(own), shaken, math.inf)[()])


def run_jobs(jobs: Sequence[Job], request: Request) -> list[Result]:
    """Run them all in one call of the core."""
    motions, batches = request.motions, [job.batch for job in jobs]
    if motions.verticals and any(job.labels.ignores_vertical for job in jobs):
        warn(IGNORED_VERTICAL)
        if not any(batch.shakes_vertically for batch in batches):
            motions = motions._replace(verticals=())
    if request.step is not None:
        check_step(request.step, motions)
    tracks = motions.tracks(), motions.vertical_tracks() if motions.verticals else ()
    if request.progress:
        with needs("progress"):
            from tqdm.auto import tqdm
        runs = sum(math.prod(batch.shape) for batch in batches)
        with tqdm(total=runs, unit="run") as bar:
            answers = _core.simulate(
                batches, *tracks, request.threads, lambda done: bar.update(done - bar.n)
            )
            bar.update(runs - bar.n)
    else:
        answers = _core.simulate(batches, *tracks, request.threads, None)
    results = []
    for job, (totals, instants, rows) in zip(jobs, answers, strict=True):
        loads, earlier = job.loads, None
        if request.start is not None and loads.start is not None:
            earlier = state.demands_before(request.start, loads.start, job.batch.shape)
        named = loads.name, loads.scale, loads.bound
        done = Runs(totals, instants, *named, None, request.floor_periods, earlier)
        result = job.assembled.result(done, job.labels)
        if rows is not None:
            states = States(rows, job.marks, result._worst_demands(), state.VERSION)
            result._runs = result._runs._replace(states=states)
        results.append(result)
    return results


def _paired(building: Building, request: Request) -> list[str]:
    """The arrays whose last axis runs along the records."""
    last = request.motions.shape[-1:]
    if last in ((), (1,)):
        return []
    shapes = {name: shape for name, shape in request.shapes().items() if name not in ("dt", "beta")}
    if building.shape[-1:] == last:
        shapes = array_shapes(building) | shapes
    return [name for name, shape in shapes.items() if shape[-1:] == last]


def _batch_shape(building: Building, request: Request) -> Shape:
    shapes = request.shapes()
    if not (shapes or building.shape):
        return request.motions.shape
    shapes["the record set"] = request.motions.shape
    try:
        return broadcast_shape({"building": building.shape, **shapes})
    except InputError:
        pass
    # Walking the building is slow, but names the array at fault.
    return broadcast_shape(array_shapes(building, "building") | shapes)
