"""Unlike buildings in one call. Those of one structure are stacked, and so share the lanes."""

import math
import reprlib
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Shape, broadcast_shape
from yure._base.errors import InputError, muffled, warn
from yure._models.bounds import bounded
from yure._models.building import Building, checked_building
from yure._models.stacking import stacks
from yure._results import Result
from yure._results.town import Part, TownResult

from .assembled import assemble
from .doubts import rattling_of, warn_of_doubts
from .job import Job, Loads, loads_of, prepared, run_jobs
from .request import Request
from .time_step import DefaultStep

MAX_BUILDINGS = 1_000_000
_MAX_AXES = 8


class Town(NamedTuple):
    """The `buildings` of a list of `shape`, in order, and the `stacks` that hold them."""

    buildings: Sequence[Building]
    shape: Shape
    stacks: list[tuple[list[int], Building]]

    def where(self, place: int) -> tuple[int, ...]:
        """Where a building is in the nested list."""
        return tuple(int(x) for x in np.unravel_index(place, self.shape))


def town_of(given: Any) -> Town:
    """Check a list of buildings, which may be nested."""
    if not _is_list(given):
        checked_building(given)
    level = [given]
    shape: list[int] = []
    while level and _is_list(level[0]) and len(shape) < _MAX_AXES:
        rows = [list(row) if _is_list(row) else None for row in level]
        if any(row is None or len(row) != len(rows[0] or ()) for row in rows):
            raise InputError("the lists inside building differ in length", path=("building",))
        shape.append(len(rows[0] or ()))
        level = [item for row in rows for item in row or ()]
    if not 0 < len(level) <= MAX_BUILDINGS:
        raise InputError(
            f"building is a list of {len(level):,}; it must have 1 to {MAX_BUILDINGS:,}",
            path=("building",),
        )
    town = Town(level, tuple(shape), [])
    for place, item in enumerate(level):
        if not isinstance(item, Building):
            fault = f"it must be a ShearBuilding or a FrameBuilding, not {reprlib.repr(item)}"
            raise _named(town, place, InputError(fault))
        if item.shape:
            fault = f"it is itself a batch of shape {item.shape}, but a list holds single buildings"
            raise _named(town, place, InputError(fault))
    return town._replace(stacks=list(stacks(level)))


def _is_list(given: Any) -> bool:
    if isinstance(given, np.ndarray):
        return given.ndim > 0
    # A set has no order for the results to follow.
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | dict | Set)


def _name(town: Town, place: int) -> str:
    return "building" + "".join(f"[{x}]" for x in town.where(place))


def _named(town: Town, place: int, error: InputError) -> InputError:
    return InputError(f"{_name(town, place)}: {error}", path=("building", *town.where(place)))


def run_town(town: Town, request: Request) -> Result:
    """Run every building, each with the bits that it has alone."""
    shapes = {"building": town.shape, **request.shapes(), "the record set": request.motions.shape}
    loads, shape = loads_of(request, broadcast_shape(shapes))
    every = _runs_by_building(shape, town.shape, request.bounds is not None)
    # Once, since a long list of names would be converted anew for each stack.
    loads = loads._replace(name=np.asarray(loads.name, dtype=object))
    jobs = [_job(town, *stack, request, loads, shape, every) for stack in town.stacks]
    results = run_jobs(jobs, request)
    parts = [
        Part(result, every[..., places], np.array(places))
        for result, (places, _) in zip(results, town.stacks, strict=True)
    ]
    whole = TownResult.joined(parts, shape, town.shape, (loads.name, loads.scale, loads.bound))
    needed = np.empty(math.prod(shape))
    for part, job in zip(parts, jobs, strict=True):
        needed[part.runs] = job.rule.needed
    warn_of_doubts(whole._runs, DefaultStep(np.inf, needed.reshape(shape)), None)
    if rattling := next(_rattling(town, parts, jobs, request), None):
        warn(rattling)
    return whole


def _runs_by_building(shape: Shape, town: Shape, has_bounds: bool) -> Any:
    """Every run's flat index: by any bound, by the rest of the batch, and last by building."""
    own = [len(shape) - len(town) + axis for axis, size in enumerate(town) if size > 1]
    runs = np.moveaxis(np.arange(math.prod(shape)).reshape(shape), own, range(-len(own), 0))
    return runs.reshape(*shape[:has_bounds], -1, math.prod(town))


def _job(
    town: Town,
    places: list[int],
    stack: Building,
    request: Request,
    loads: Loads,
    shape: Shape,
    every: Any,
) -> Job:
    runs = every[..., places]
    index = np.unravel_index(runs, shape)
    numbers: Sequence[Any] = loads
    own = Loads._make(np.broadcast_to(x, shape)[index] if np.ndim(x) else x for x in numbers)
    try:
        if request.bounds is not None:
            stack = bounded(stack, request.bounds, 2)
        return prepared(stack, request, own, runs.shape)
    except InputError as error:
        if len(places) == 1:
            raise _named(town, places[0], error) from None
        # Alone, the building at fault names itself.
        with muffled():
            for place in places:
                _job(town, [place], town.buildings[place], request, loads, shape, every)
        raise


def _rattling(
    town: Town, parts: Sequence[Part], jobs: Sequence[Job], request: Request
) -> Iterator[str]:
    """The warning of each building that rattles. A stack's rule holds for any of its members."""
    for part, job in zip(parts, jobs, strict=True):
        if rattling_of(part.result._runs, job.rule, job.labels):
            for column, place in enumerate(part.buildings.tolist()):
                rule = (
                    job.rule if request.bounds else assemble(town.buildings[place]).default_step()
                )
                if warning := rattling_of(part.result[..., column]._runs, rule, job.labels):
                    yield f"in {_name(town, place)}, and perhaps others: {warning}"
