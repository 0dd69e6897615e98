"""Shear buildings: floor masses joined by story springs."""

import dataclasses
import functools
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY
from typing import Any, ClassVar, Self

import numpy as np

from yure import _core
from yure._base.checks import (
    POSITIVE,
    Array,
    Checked,
    added_up,
    checked_flag,
    first,
    refusal,
    require,
    stacked,
)
from yure._base.errors import InputError, warn
from yure._base.value import NumberField, Value, batch_shape, members, number

from .building import Building, geometric_stiffness
from .damping import Damping, Modal, check_damping
from .modes import natural_modes
from .shear_distribution import summed_from_above
from .springs import Spring
from .springs.parallel import each_spring

MAX_STORIES = 2000
_TALLEST_STORY = 200.0
_USE_ISOLATION = (
    "if it is an isolation layer, pass isolation=yure.Isolation(mass, springs) to the building "
    "instead. As a story it is numbered as one, bends the Ai pattern, has a shear without its "
    "dampers, and sets the damping's default period"
)


class Story(Value):
    """One story of a `ShearBuilding`, with the floor above it.

    Args:
        mass: The mass of the floor above (kg), above 0.
        height: The story's height (m), above 0. It sets only the P-delta, the drift ratio and the
            collapse limit.
        springs: Its springs and dampers. They work side by side on its drift, so their forces add
            up.
        stiffness_damping: Whether the stiffness term of the building's damping covers this story.

    Examples:
        >>> import yure
        >>> springs = [yure.Bilinear(k=2e8, fy=2e6, hardening=0.02), yure.Dashpot(c=1e6)]
        >>> len(yure.Story(mass=2e5, height=3.5, springs=springs).springs)
        2
    """

    mass: NumberField = number("kg", POSITIVE)
    _: KW_ONLY
    height: NumberField = number("m", POSITIVE)
    springs: Sequence[Spring]
    stiffness_damping: bool = True

    def _check(self) -> None:
        self._set("springs", each_spring("Story.springs", self.springs))
        if type(flag := self.stiffness_damping) is not bool:
            self._set("stiffness_damping", checked_flag("Story.stiffness_damping", flag))
        tallest = self.height if isinstance(self.height, float) else self.height.max()
        if tallest > _TALLEST_STORY:
            advice = "lengths are in metres" if flag else _USE_ISOLATION
            warn(f"Story.height is {tallest:g} m: {advice}")


class Isolation(Value):
    """The isolation layer of a `ShearBuilding`, with the isolated floor above it.

    The layer is not a story. It has no height, no P-delta and no inherent damping, and results
    give it apart from the stories, as `result.isolation`.

    Args:
        mass: The mass of the isolated floor (kg), above 0.
        springs: Its devices, such as `LeadRubber`, `Slider`, `OilDamper` and `MoatWall`, or any
            other springs. They work side by side on its displacement.

    Examples:
        >>> import yure
        >>> bearings = yure.LeadRubber(
        ...     0.8, rubber_thickness=0.16, plug_diameter=0.16, shear_modulus=0.39e6, count=12
        ... )
        >>> layer = yure.Isolation(1.2e6, springs=[bearings, yure.MoatWall(0.6, k=2e9)])
    """

    mass: NumberField = number("kg", POSITIVE)
    springs: Sequence[Spring]

    def _check(self) -> None:
        self._set("springs", each_spring("Isolation.springs", self.springs))
        batch_shape(self)
        require(
            self._rest_stiffness > 0,
            "the isolation layer has no stiffness at rest: stops and dampers add none, so it needs "
            "bearings too",
            "springs",
        )

    @functools.cached_property
    def _rest_stiffness(self) -> Checked:
        return added_up(spring._rest_stiffness() for spring in self.springs)


class ShearBuilding(Building):
    """Floor masses joined by story springs, with one horizontal degree of freedom a floor.

    Any number in its stories, springs or damping may be an array. They broadcast to `shape`, a
    batch of buildings. Run it with `simulate` or `pushover`.

    Args:
        stories: The stories, bottom first; at most 2,000.
        damping: The inherent damping, such as `Rayleigh(0.02)`. None is undamped. With `isolation`
            it is that of the stories on a fixed base, and does not act on the layer's own motion.
        p_delta: Whether each story loses the stiffness of the weight above it over its height.
        isolation: The isolation layer under the first story, or None for a fixed base.

    Examples:
        >>> import yure
        >>> story = yure.Story(mass=2e5, height=3.5, springs=[yure.Bilinear(2e8, 2e6, 0.02)])
        >>> building = yure.ShearBuilding([story] * 3, damping=yure.Rayleigh(0.02))
        >>> print(building.periods().round(3))
        [0.446 0.159 0.11 ]
    """

    stories: Sequence[Story]
    _: KW_ONLY
    damping: Damping | None = None
    p_delta: bool = False
    isolation: Isolation | None = None
    _assembler: ClassVar[str] = "yure._solver.shear"

    def _check(self) -> None:
        self._set("stories", members("ShearBuilding.stories", self.stories, Story))
        if len(self.stories) > MAX_STORIES:
            raise InputError(
                f"{len(self.stories)} stories are past the limit of {MAX_STORIES}",
                path=("stories",),
            )
        self._set("p_delta", checked_flag("ShearBuilding.p_delta", self.p_delta))
        check_damping("ShearBuilding.damping", self.damping, len(self.stories))
        if isinstance(self.damping, Modal) and not all(x.stiffness_damping for x in self.stories):
            raise InputError(
                "Modal damping has no stiffness term that stiffness_damping=False could take a "
                "story out of; for an isolated building use isolation=yure.Isolation(...)",
                path=("damping",),
            )
        if self.isolation is not None and not isinstance(self.isolation, Isolation):
            fault = f" must be an Isolation or None, not {reprlib.repr(self.isolation)}"
            raise refusal("ShearBuilding.isolation", fault)
        self._set("_shape", batch_shape(self))
        _ = self._rest_stiffness  # refuses a story that cannot stand

    @property
    def _outline(self) -> Any:
        return tuple([type(spring) for story in self.stories for spring in story.springs])

    @property
    def _story_heights(self) -> list[Checked]:
        return [story.height for story in self.stories]

    @property
    def _floor_masses(self) -> list[Checked]:
        return [story.mass for story in self.stories]

    @property
    def _mode_count(self) -> int:
        return len(self.stories) + (self.isolation is not None)

    @property
    def _chain(self) -> tuple[list[Checked], list[Checked]]:
        """Every mass (kg) from the ground up, and the stiffness at rest (N/m) under it."""
        if (layer := self.isolation) is None:
            return self._floor_masses, self._rest_stiffness
        return [layer.mass, *self._floor_masses], [layer._rest_stiffness, *self._rest_stiffness]

    @functools.cached_property
    def _on_fixed_base(self) -> ShearBuilding:
        return dataclasses.replace(self, isolation=None)

    @property
    def _devices(self) -> Sequence[Spring]:
        return () if self.isolation is None else self.isolation.springs

    def _with_devices(self, change: Callable[[Spring], Spring]) -> Self:
        assert self.isolation is not None
        layer = Isolation(self.isolation.mass, list(map(change, self.isolation.springs)))
        return dataclasses.replace(self, isolation=layer)

    def _frequencies(self, modes: Sequence[int]) -> Array:
        # A chain needs no matrix, so a million buildings or a thousand stories cost little.
        return _core.chain_frequencies(*self._chain, list(modes))

    def _flexibility(self) -> Array:
        """Each mass's displacement (m) under a unit force on each."""
        below = np.cumsum(1 / stacked(self._chain[1]), axis=-1)
        floors = np.arange(below.shape[-1])
        return below[..., np.minimum.outer(floors, floors)]

    def _inertia_forces(self) -> tuple[Array, Array, Sequence[int]]:
        masses = stacked(self._chain[0])
        forces = natural_modes(masses, self._flexibility()).inertia_forces
        return masses, forces, range(self._mode_count)

    def _elastic_drifts(self, forces: Array) -> Array:
        stiffness = list(self._rest_stiffness)
        if self.isolation is not None:
            stiffness[0] = 1 / (1 / stiffness[0] + 1 / self.isolation._rest_stiffness)
        return summed_from_above(forces) / stacked(stiffness)

    @functools.cached_property
    def _geometric_stiffness(self) -> list[Checked]:
        """Each story's P-delta stiffness (N/m), which is negative or zero."""
        if not self.p_delta:
            return [0.0] * len(self.stories)
        return geometric_stiffness(self._floor_masses, self._story_heights)

    @functools.cached_property
    def _rest_stiffness(self) -> list[Checked]:
        """Each story's stiffness at rest (N/m), P-delta included."""
        stiffness = []
        for level, (story, geometric) in enumerate(
            zip(self.stories, self._geometric_stiffness, strict=True), 1
        ):
            springs: Checked = added_up(spring._rest_stiffness() for spring in story.springs)
            total = springs + geometric
            if not (total if isinstance(total, float) else total.min()) > 0:
                raise _unstable(level, springs, geometric)
            stiffness.append(total)
        return stiffness


def _unstable(level: int, springs: Checked, geometric: Checked) -> InputError:
    springs, geometric = np.broadcast_arrays(springs, geometric)
    index, label = first(springs + geometric <= 0)
    story = f"story {level}" + (f" (at index {label})" if label else "")
    if springs[index] == 0:
        return InputError(
            f"{story} has no stiffness at rest: gaps and dampers add none, so it needs "
            "another spring, such as Elastic",
            path=("stories", level - 1),
        )
    return InputError(
        f"P-delta makes {story} unstable at rest: the weight above over the height is "
        f"{-geometric[index]:.4g} N/m, but its springs give only {springs[index]:.4g} N/m",
        path=("stories", level - 1),
    )
