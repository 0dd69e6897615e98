"""What every kind of building can tell, and how the solver finds its equations."""

import math
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Self

import numpy as np

from yure import units
from yure._base.checks import Array, Checked, Shape, refusal, unstacked
from yure._base.errors import InputError
from yure._base.value import Value, with_arrays

from .modes import Modes, described_modes
from .springs import Spring

_MAX_SHAPE_ENTRIES = 100_000_000


class Building(Value):
    """The protocol of buildings. A kind of building fills in what raises `NotImplementedError`."""

    # The module whose `assemble(building, collapse_drift_ratio)` lowers this kind to the core's
    # flat model. It is named, not imported, so that a model loads no solver.
    _assembler: ClassVar[str]

    @property
    def shape(self) -> Shape:
        """The shape that the building's arrays broadcast to; `()` for one building."""
        shape: Shape = self.__dict__["_shape"]
        return shape

    def periods(self) -> Array:
        """The natural periods at rest under gravity, with P-delta if the building has it.

        There is one for each mass. So a shear building has one for each floor, and the shorter
        periods of a frame are those in which its joints bounce. Isolators count with their first
        slope.

        Returns:
            The periods (s), longest first, on the last axis after the building's `shape`.
        """
        return self._batched(2 * math.pi / self._frequencies(range(1, self._mode_count + 1)))

    def modes(self) -> Modes:
        """The natural modes that go with `periods`: their shapes and their effective masses.

        Returns:
            The `Modes`, with `periods`, `shapes`, `participation` and `effective_mass`.

        Examples:
            >>> import yure
            >>> story = yure.Story(mass=2e5, height=3.5, springs=[yure.Elastic(2e8)])
            >>> modes = yure.ShearBuilding([story] * 2).modes()
            >>> print(modes.shapes[0].round(3), modes.effective_mass.round(3))
            [0.618 1.   ] [0.947 0.053]
        """
        if (entries := math.prod(self.shape) * self._mode_count**2) > _MAX_SHAPE_ENTRIES:
            raise InputError(
                f"the modes of this batch have {entries:.2g} entries, past the limit of "
                f"{_MAX_SHAPE_ENTRIES:.0e}; split it, or ask for periods()"
            )
        return described_modes(self.periods(), *self._inertia_forces())

    def _inertia_forces(self) -> tuple[Array, Array, Sequence[int]]:
        """The masses, each mode's `M φ` in a column, and the floors among the masses."""
        raise NotImplementedError

    @property
    def _devices(self) -> Sequence[Spring]:
        """The springs and dampers of the isolation layer, each standing for all of its like."""
        raise NotImplementedError

    def _with_devices(self, change: Callable[[Spring], Spring]) -> Self:
        """With `change` applied to each spring of the isolation layer."""
        raise NotImplementedError

    @property
    def _outline(self) -> Any:
        """What is quick to find, and the same for buildings that can share a vector."""
        return type(self)

    @property
    def _story_heights(self) -> Sequence[Checked]:
        raise NotImplementedError

    @property
    def _floor_masses(self) -> Sequence[Checked]:
        """Of the floor above each story."""
        raise NotImplementedError

    @property
    def _mode_count(self) -> int:
        raise NotImplementedError

    def _frequencies(self, modes: Sequence[int]) -> Array:
        """The circular frequencies (rad/s) of `modes`, numbered from 1, on the last axis."""
        raise NotImplementedError

    def _elastic_drifts(self, forces: Array) -> Array:
        """Each story's drift (m) under a horizontal force (N) on each floor, at rest.

        The first story's may include an isolation layer's displacement.
        """
        raise NotImplementedError

    def _frequency(self, mode: int) -> Checked:
        """A mode's circular frequency (rad/s). Damping and the step both ask, so it is kept."""
        known: dict[int, Checked] = self.__dict__.setdefault("_known_frequencies", {})
        if mode not in known:
            modes = sorted({1, min(2, self._mode_count), mode})
            known.update(zip(modes, unstacked(self._frequencies(modes)), strict=True))
        return known[mode]

    def _picked(self, index: Any) -> Self:
        """The buildings at `index` of the batch."""
        if not self.shape:
            return self
        return with_arrays(self, lambda values: np.broadcast_to(values, self.shape)[index])

    def _batched(self, values: Array) -> Array:
        """`values`, which have their own last axis, for every building of the batch."""
        return np.broadcast_to(values, (*self.shape, values.shape[-1])).copy()


def checked_building(building: object) -> Building:
    """Return the argument `building`, or raise `InputError` if it is none."""
    if not isinstance(building, Building):
        kind = type(building).__name__
        raise refusal("building", f" must be a ShearBuilding or a FrameBuilding, not a {kind}")
    return building


def geometric_stiffness(masses: Sequence[Checked], heights: Sequence[Checked]) -> list[Checked]:
    """P-delta: each story's stiffness (N/m) from the weight above it, which is negative."""
    weight: Checked = 0.0
    from_the_top = []
    for mass, height in zip(reversed(masses), reversed(heights), strict=True):
        weight = weight + mass * units.g
        from_the_top.append(-weight / height)
    return from_the_top[::-1]
