"""The result of unlike buildings: the results of each stack of like ones, read as one."""

import dataclasses
import functools
import itertools
import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Shape

from .export import Field
from .isolation import IsolationResponse
from .result import Result
from .runs import Labels, Runs, States

# What every kind of building has one of. The first link's residual tells of a failed search.
_TOTALS = (
    "Status",
    "FellAfterwards",
    "Dt",
    "Beta",
    "Steps",
    "Input",
    "Damping",
    "Imbalance",
    "Residual",
)
# Which part holds a run, where in that part, and which building it is of.
_PLACES = ("Part", "Place", "Building")
_FLAGS = ("tangent_damping", "ignores_vertical", "damps_at_isolated_period", "has_jolts")
_OF_FRAMES = ("bases", "bearings", "braces", "hinges", "peak_uplift")
_MOST_NAMED = 3


class Part(NamedTuple):
    """A stack's `result`, its `runs`' flat indices in the whole, and its `buildings`' places."""

    result: Result
    runs: Any
    buildings: Any


class TownResult(Result):
    """Each quantity is gathered from the parts when it is asked for, and padded with NaN."""

    _parts: Sequence[Result]
    _town: Shape

    @classmethod
    def joined(
        cls, parts: Sequence[Part], shape: Shape, town: Shape, labels: tuple[Any, Any, Any]
    ) -> TownResult:
        """For a batch of `shape` on a list of shape `town`, with its names, scale and bounds."""
        names = (*_TOTALS, *_PLACES)
        totals = np.empty((math.prod(shape), len(names)))
        for number, (result, runs, buildings) in enumerate(parts):
            values, slices = result._runs.totals
            totals[runs, : len(_TOTALS)] = values[..., [slices[name].start for name in _TOTALS]]
            totals[runs, -3], totals[runs, -1] = number, buildings
            totals[runs, -2] = np.arange(runs.size).reshape(runs.shape)
        columns = {name: slice(index, index + 1) for index, name in enumerate(names)}
        some = parts[0].result
        runs = Runs((totals.reshape(*shape, -1), columns), None, *labels, None, some.floor_periods)
        none = Labels((), (), 0.0, range(0), range(0), (), (), is_resumed=some._labels.is_resumed)
        whole = cls(runs, none)
        whole._parts, whole._town = [part.result for part in parts], town
        if (states := some._runs.states) is not None:
            marks = np.empty(len(totals), dtype=np.uint64)
            for part in parts:
                marks[part.runs] = part.result._runs.states.marks  # type: ignore[union-attr]
            rows, demands = (
                whole._gathered(operator.attrgetter(f"_runs.states.{x}"))
                for x in ("rows", "demands")
            )
            states = States(rows, marks.reshape(shape), demands, states.version)
            whole._runs = runs._replace(states=states)
        return whole

    def __getitem__(self, index: Any) -> Any:
        """Pick runs from the batch, as NumPy would. Those of one building give its own result."""
        picked = super().__getitem__(index)
        part, place, building = (picked._runs.total(name).astype(np.intp) for name in _PLACES)
        if building.size and building.min() == building.max():
            own = self._parts[part.flat[0]]
            return own[np.unravel_index(place, own.shape)]
        return picked

    def __getattr__(self, name: str) -> Any:
        hint = "; a frame's members are in its own result, as in result[0]" * (name in _OF_FRAMES)
        raise AttributeError(f"the result of a list of buildings has no {name!r}{hint}")

    @property
    def notes(self) -> tuple[str, ...]:
        """What these numbers do not cover, a sentence each. Printing the result shows them."""
        labels = [self._parts[number]._labels for number, _, _ in self._members()]
        flags: Any = {name: any(getattr(x, name) for x in labels) for name in _FLAGS}
        return self._notes(self._labels._replace(**flags))

    def _largest_move(self) -> Any:
        return self._gathered(Result._largest_move)

    def _members(self) -> Iterator[tuple[int, Any, Any]]:
        """For each part that has any of these runs: its number, their indices here and there."""
        part, place = (np.ravel(self._runs.total(x)).astype(np.intp) for x in _PLACES[:2])
        order = np.argsort(part, kind="stable")
        for runs in np.split(order, np.flatnonzero(np.diff(part[order])) + 1):
            if runs.size:
                yield part[runs[0]], runs, place[runs]

    def _gathered(self, get: Callable[[Result], Any]) -> Any:
        return self._joined([get(part) for part in self._parts])

    def _joined(self, each: Sequence[Any]) -> Any:
        """From each part's value, which is None where it has no such quantity."""
        some = next((x for x in each if x is not None), None)
        if some is None:
            return None
        if dataclasses.is_dataclass(some):
            # A frame's history has more than the others'.
            kind: Any = next(x for x in type(some).__mro__ if x.__module__.endswith(".parts"))
            names = (field.name for field in dataclasses.fields(kind))
            return kind(**{name: self._joined([getattr(x, name) for x in each]) for name in names})
        if isinstance(some, tuple):
            rows = [
                np.broadcast_to(np.array(x, dtype=np.float64), (*part.shape, len(x)))
                for x, part in zip(each, self._parts, strict=True)
            ]
            return np.nan_to_num(self._joined(rows), nan=-1).astype(np.int64)
        axes = len(self._parts[0].shape)
        widths = np.max([x.shape[axes:] for x in each if x is not None], axis=0).astype(int)
        is_whole = np.issubdtype(some.dtype, np.integer) and all(x is not None for x in each)
        whole = np.full((math.prod(self.shape), *widths), 0 if is_whole else np.nan)
        for number, runs, places in self._members():
            if (values := each[number]) is not None:
                own = values[np.unravel_index(places, values.shape[:axes])]
                whole[(runs, *map(slice, own.shape[1:]))] = own
        return whole.reshape((*self.shape, *widths))

    def _joined_fields(self, each: Sequence[Mapping[str, Field]]) -> dict[str, Field]:
        every = {name: field for fields in each for name, field in fields.items()}
        return {
            name: field._replace(
                values=self._joined([x[name].values if name in x else None for x in each])
            )
            for name, field in every.items()
        }

    def _fields(self) -> dict[str, Field]:
        return self._joined_fields([part._fields() for part in self._parts])

    def _layer_history(self) -> dict[str, Field]:
        return self._joined_fields([part._layer_history() for part in self._parts])

    @property
    def isolation(self) -> Any:
        """The response of the isolation layers, which is NaN for a building with none; or None."""
        is_isolated = any(self._parts[number]._labels.layer for number, _, _ in self._members())
        return _Layers(self) if is_isolated else None

    def _doubts(self) -> list[str]:
        doubts = list(itertools.islice(self._doubts_by_building(), _MOST_NAMED + 1))
        more = ["More buildings draw such doubts; each one's result has its own in notes."]
        return doubts[:_MOST_NAMED] + more[: len(doubts[_MOST_NAMED:])]

    def _doubts_by_building(self) -> Iterator[str]:
        buildings = np.ravel(self._runs.total("Building")).astype(np.intp)
        for number, runs, places in self._members():
            if (part := self._parts[number])._doubts():
                for building in np.unique(buildings[runs]):
                    own = part[np.unravel_index(places[buildings[runs] == building], part.shape)]
                    name = "".join(f"[{x}]" for x in np.unravel_index(building, self._town))
                    yield from (f"building{name}: {doubt}" for doubt in own._doubts())

    def _notes_on_members(self) -> list[str]:
        notes = []
        for number, _, places in self._members():
            if (part := self._parts[number])._notes_on_members():
                notes += part[np.unravel_index(places, part.shape)]._notes_on_members()
        return list(dict.fromkeys(notes))


class _Layers(IsolationResponse):
    def __init__(self, town: TownResult) -> None:
        self._town = town

    def __repr__(self) -> str:
        return f"<IsolationResponse of shape {self._town.shape}>"


def _of_layer(name: str, part: Result) -> Any:
    return None if part.isolation is None else getattr(part.isolation, name)


def _delegate() -> None:
    """Give both classes each quantity of their bases, gathered."""

    def quantities(base: type) -> list[tuple[str, str | None]]:
        each = vars(base).items()
        return [(name, x.__doc__) for name, x in each if isinstance(x, property) and name[0] != "_"]

    def of_town(name: str, town: TownResult) -> Any:
        return town._gathered(operator.attrgetter(name))

    def of_layers(name: str, layers: _Layers) -> Any:
        return layers._town._gathered(functools.partial(_of_layer, name))

    shared = {
        "shape",
        "status",
        "dt",
        "beta",
        "steps",
        "bound",
        "floor_periods",
        *vars(TownResult),
    }
    for name, doc in quantities(Result):
        if name not in shared:
            setattr(TownResult, name, property(functools.partial(of_town, name), doc=doc))
    for name, doc in quantities(IsolationResponse):
        setattr(_Layers, name, property(functools.partial(of_layers, name), doc=doc))


_delegate()
