"""The core's arrays for a batch of runs, and what labels them."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import Array, Checked, Shape, added_up
from yure._base.core_input import Law

# An array whose last axis holds several quantities, and each one's slice of it.
type Columns = tuple[Array, dict[str, slice]]

# Over this height (m), the drift ratio of a layer that is listed as a story is its displacement.
LAYER_HEIGHT = 1.0


class Status(IntEnum):
    """How a run ended. A batch's statuses are an integer array that compares with these.

    Attributes:
        OK: The run reached its end. This does not say that the response is acceptable.
        COLLAPSED: A story passed the drift limit and the run stopped there, or the building fell
            after the record's end.
        NOT_CONVERGED: A step found no equilibrium, or the numbers cannot be right. This says
            nothing of collapse.
    """

    __module__ = "yure"

    OK = 0
    COLLAPSED = 1
    NOT_CONVERGED = 2


class Layer(NamedTuple):
    """Where an isolation layer's quantities lie, and the laws of its devices."""

    links: list[int]
    dampers: list[int]
    # The isolated floor among the reported masses; None if it has no mass.
    floor: int | None
    # The probe that sums the shear of several links.
    shear_probe: int | None
    spring_laws: Sequence[Law]
    damper_laws: Sequence[Law]
    # Each rubber bearing's thickness of rubber (m), and the strain up to which its law holds.
    rubbers: Sequence[tuple[Checked, float]]

    def picked(self, pick: Callable[[Checked], Checked]) -> Layer:
        """With `pick` applied to each number that may be an array."""

        def of_laws(laws: Sequence[Law]) -> list[Law]:
            return [(name, tuple(map(pick, numbers))) for name, numbers in laws]

        return self._replace(
            spring_laws=of_laws(self.spring_laws),
            damper_laws=of_laws(self.damper_laws),
            rubbers=[(pick(thickness), strain) for thickness, strain in self.rubbers],
        )


class Labels(NamedTuple):
    """What results need to know of the building."""

    heights: Sequence[Checked]
    # Of the floor above each story, and of all that horizontal shaking moves.
    floor_masses: Sequence[Checked]
    mass: Checked
    story_links: range
    # The floor above each story, among the reported masses.
    floors: range
    # The story of each spring and of each damper, numbered from 1; 0 is an `Isolation`.
    spring_stories: Sequence[int]
    damper_stories: Sequence[int]
    tangent_damping: bool = False
    ignores_vertical: bool = False
    layer: Layer | None = None
    # A frame on bearings whose damping is set by, or acts on, its motion on them.
    damps_at_isolated_period: bool = False
    # A damper that locks at each reversal, with no brace.
    has_jolts: bool = False
    # The arrays that share their last axis with the records.
    paired: Sequence[str] = ()
    # Whether the runs went on from an earlier event.
    is_resumed: bool = False

    def of_stories(self, per_link: Array) -> Array:
        """The stories' part of a quantity that has a value for each link."""
        return per_link[..., self.story_links.start : self.story_links.stop]

    def of_floors(self, per_mass: Array) -> Array:
        """The same of one that has a value for each reported mass."""
        return per_mass[..., self.floors.start : self.floors.stop]

    def with_layer_as_story(self) -> Labels:
        """For an `Isolation`'s runs, with the layer as the first entry of each story's quantity."""
        every = range(self.story_links.stop)
        return self._replace(
            heights=[LAYER_HEIGHT, *self.heights],
            floor_masses=[self.mass - added_up(self.floor_masses), *self.floor_masses],
            story_links=every,
            floors=every,
            spring_stories=[story + 1 for story in self.spring_stories],
            damper_stories=[story + 1 for story in self.damper_stories],
        )

    def picked(self, index: tuple[Any, ...], shape: Shape) -> Labels:
        """For the runs at `index` of a batch of `shape`."""

        def of_runs(values: Checked) -> Checked:
            chosen: Checked = values if isinstance(values, float) else pick(values, index, shape)
            return chosen

        return self._replace(
            heights=list(map(of_runs, self.heights)),
            floor_masses=list(map(of_runs, self.floor_masses)),
            mass=of_runs(self.mass),
            layer=self.layer and self.layer.picked(of_runs),
            paired=(),
        )


class States(NamedTuple):
    """Where runs left their buildings: a row of the core's numbers for each, and whose it is."""

    rows: Array
    marks: NDArray[np.uint64]
    # The worst that the members have been through, as in `Runs.earlier`.
    demands: Array
    # Of the rows' layout, which a pickle may outlive.
    version: int


class Runs(NamedTuple):
    """One row of totals for each run, and rows of instants if a history was kept."""

    totals: Columns
    instants: Columns | None
    # The records' names and the scales; both broadcast to the batch.
    names: Any
    scale: Checked
    # The names of the property bounds, which broadcast too; None without any.
    bounds: Any = None
    states: States | None = None
    floor_periods: Array | None = None
    # After a `start`, the greatest of each of `Result._demands` in the events before.
    earlier: Array | None = None

    @property
    def shape(self) -> Shape:
        """The batch's shape."""
        return tuple(self.totals[0].shape[:-1])

    def total(self, name: str) -> Any:
        """A quantity that has one value a run."""
        values, slices = self.totals
        return values[..., slices[name].start][()]

    def per_part(self, name: str) -> Array:
        """A quantity that has a value for each link, floor or spring."""
        values, slices = self.totals
        return values[..., slices[name]]

    def floor_spectra(self) -> Array | None:
        """For each reported mass, the ordinate at each period."""
        if self.floor_periods is None:
            return None
        ordinates, periods = self.per_part("FloorSpectra"), len(self.floor_periods)
        return ordinates.reshape(*self.shape, ordinates.shape[-1] // periods, periods)

    def picked(self, index: tuple[Any, ...]) -> Runs:
        """The runs at `index`."""
        shape = self.shape
        runs = np.arange(np.prod(shape, dtype=int)).reshape(shape)[index]

        def rows(values: Any) -> Any:
            return values.reshape(-1, *values.shape[len(shape) :])[runs]

        if (states := self.states) is not None:
            marks = pick(states.marks, index, shape)
            states = States(rows(states.rows), marks, rows(states.demands), states.version)
        return Runs(
            (rows(self.totals[0]), self.totals[1]),
            self.instants and (rows(self.instants[0]), self.instants[1]),
            pick(np.asarray(self.names, dtype=object), index, shape),
            pick(self.scale, index, shape),
            None if self.bounds is None else pick(self.bounds, index, shape),
            states,
            self.floor_periods,
            None if self.earlier is None else rows(self.earlier),
        )


def pick(values: Any, index: tuple[Any, ...], shape: Shape) -> Any:
    """The entries at `index` of `values` broadcast to `shape`."""
    return np.broadcast_to(values, shape)[index]
