"""What a frame's result adds: its bases, bearings, braces and hinges."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import Array
from yure._base.tables import table

from . import export, frame_text
from .export import Field
from .frame_parts import (
    Bases,
    Bearings,
    Braces,
    FrameHistory,
    Hinges,
    MemberStates,
    Places,
    state_fields,
)
from .parts import Springs
from .result import Result
from .runs import Labels, Runs

if TYPE_CHECKING:
    import xarray as xr

# The plastic rotation (rad) that rounding gives a hinge that has not yielded.
_NO_ROTATION = 1e-13


class FrameResult(Result):
    """The `Result` of a `FrameBuilding`, which adds its feet, bearings, braces and hinges.

    Members run line by line on the last axis, and each group's `places` names them. Their forces
    are those of one frame of a line, whatever its `count`. Story shears, energies, `dampers` and
    `history.spring_force` are those of all the frames. Displacements are measured from the state
    under gravity, and forces include it. The first story's drift leaves out the bearings.

    Examples:
        >>> import yure
        >>> pulse = yure.Record([0, 8, 0, -8, 0], dt=0.1)
        >>> result = yure.simulate(yure.rocking.building(brace_factor=1.5), pulse)
        >>> result.bases.places[result.peak_uplift.argmax()]
        FootPlace(line=1, column=2)
    """

    __module__ = "yure"

    def __init__(self, runs: Runs, labels: Labels, places: Places) -> None:
        super().__init__(runs, labels)
        self._places = places

    @property
    def peak_shear(self) -> Array:
        """Per story: the largest shear (N) in all columns and braces, without damping."""
        return self._peak("shear")

    @property
    def peak_uplift(self) -> Array:
        """Per column foot: its largest upward move (m) from where gravity left it."""
        return self._high("uplift")

    @property
    def bases(self) -> Bases:
        """Each column foot's rotation, bolts and restraint plate."""
        per_part, places = self._runs.per_part, self._places
        right, left = (np.maximum(self._high(f"plate_{way}"), 0.0) for way in ("right", "left"))
        return Bases(
            peak_rotation=self._peak("rotation"),
            peak_bolt_elongation=_reduced(np.maximum, per_part("High"), places.bolt_links),
            peak_plate_shear=np.maximum(right, left),
            peak_plate_shear_right=right,
            peak_plate_shear_left=left,
            plastic_energy=_reduced(np.add, per_part("Plastic"), places.foot_links),
            places=places.feet,
        )

    @property
    def bearings(self) -> Bearings:
        """Each bearing's stress and displacement; empty unless the building is isolated."""
        per_part, links = self._runs.per_part, self._places.shear_links
        feet = self._places.feet if links else ()
        return Bearings(
            max_stress=self._high("stress"),
            min_stress=self._low("stress"),
            peak_displacement=np.maximum(per_part("High"), np.abs(per_part("Low")))[..., links],
            residual_displacement=per_part("Residual")[..., links],
            peak_shear=per_part("PeakForce")[..., links] / self._frame_counts(feet),
            places=feet,
        )

    @property
    def braces(self) -> Braces:
        """Each brace's force, cumulative plastic deformation and measured α_es."""
        per_part, places = self._runs.per_part, self._places

        def of_bars(values: Array) -> Array:
            return _reduced(np.maximum, values, places.brace_bars)

        deformation = self._peak("brace_deformation")
        drift = self.peak_drift[..., [place.story - 1 for place in places.braces]]
        return Braces(
            peak_tension=of_bars(self._high("bar")),
            peak_compression=of_bars(np.abs(self._low("bar"))),
            eta=of_bars((per_part("EtaPlus") + per_part("EtaMinus"))[..., places.bar_springs]),
            alpha_es=np.divide(
                deformation, drift, out=np.zeros(deformation.shape), where=drift > 0
            ),
            places=places.braces,
            buckled=of_bars(self._buckled_bars().astype(np.float64)) > 0,
        )

    @property
    def hinges(self) -> Hinges:
        """The plastic rotation at each member end that can hinge."""
        per_part, places = self._runs.per_part, self._places
        turned = np.maximum(per_part("High"), -per_part("Low"))[..., places.hinge_links]
        springs = super().springs
        ductility = np.maximum(springs.ductility_plus, springs.ductility_minus)
        # The ductility takes in earlier events.
        farthest = (
            per_part("Farthest")[..., places.hinge_links] if self._labels.is_resumed else turned
        )
        at_yield = farthest / np.maximum(ductility[..., places.hinge_springs], 1.0)
        eta = springs.eta[..., places.hinge_springs]
        plastic = turned - at_yield
        if self._labels.is_resumed:
            # What an earlier event left stays, though the hinge may now be well short of yield.
            reached = per_part("PeakForce")[..., places.hinge_links] / places.hinge_stiffness
            plastic = np.clip(turned - reached, plastic, farthest - at_yield)
        return Hinges(
            peak_rotation=np.maximum(plastic, 0.0),
            cumulative_rotation=eta * at_yield,
            places=places.hinges,
        )

    @property
    def springs(self) -> Springs:
        """Story by story: its bases' springs, its braces' bars, and its hinges.

        A hinge is measured by its member's yield rotation, `Mp L / (6 E I)`.
        """
        springs = super().springs
        factor = np.ones(len(springs.story))
        factor[self._places.hinge_springs] = self._places.hinge_factor

        def ductility(of_spring: Array) -> Array:
            return np.where((of_spring > 1) & (factor > 1), 1 + (of_spring - 1) / factor, of_spring)

        return dataclasses.replace(
            springs,
            eta_plus=springs.eta_plus / factor,
            eta_minus=springs.eta_minus / factor,
            ductility_plus=ductility(springs.ductility_plus),
            ductility_minus=ductility(springs.ductility_minus),
        )

    @property
    def history(self) -> FrameHistory | Any:
        """Every step, if `simulate` was given `history=True`; otherwise None."""
        if (stories := super().history) is None:
            return None
        return FrameHistory(**vars(stories), **vars(self._member_states()))

    def _notes_on_members(self) -> list[str]:
        buckled = self._buckled_bars() & self._can_buckle()
        return [frame_text.NO_FRACTURE] if buckled.any() else []

    def __getitem__(self, index: Any) -> Self:
        """Pick runs from the batch, as NumPy would."""
        picked = super().__getitem__(index)
        runs = np.arange(math.prod(self.shape)).reshape(self.shape)[index]

        def of_runs(values: Array) -> Array:
            if values.ndim == 1:
                return values
            whole = np.broadcast_to(values, (*self.shape, values.shape[-1]))
            chosen: Array = whole.reshape(-1, values.shape[-1])[runs]
            return chosen

        picked._places = self._places._replace(
            hinge_stiffness=of_runs(self._places.hinge_stiffness),
            buckling_loads=of_runs(self._places.buckling_loads),
        )
        return picked

    def to_xarray(self) -> "xr.Dataset":
        """Export every quantity, the history included. It needs the "tables" extra.

        Returns:
            A dataset as a `Result`'s. Coordinates such as `brace_story` say where each member is.
        """
        history = self.history
        members = {} if history is None else state_fields(history, "history.")
        data = export.to_xarray(
            self._runs, self._fields(), history, members | self._layer_history()
        )
        return data.assign_coords(
            {
                f"{axis}_{name}": (axis, list(values))
                for axis, places in self._member_places().items()
                for name, values in zip(places[0]._fields, zip(*places, strict=True), strict=True)
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """Export every quantity but the history, for JSON.

        Returns:
            A tree as a `Result`'s, with the `places` of each group of members.
        """
        tree, places = super().to_dict(), self._member_places()
        for group, (axis, _) in _GROUPS.items():
            if group in tree:
                tree[group]["places"] = [place._asdict() for place in places[axis]]
        return tree

    def _can_buckle(self) -> NDArray[np.bool_]:
        return np.array([bar.can_buckle for bar in self._places.layout.bars], dtype=bool)

    def _buckled_bars(self) -> NDArray[np.bool_]:
        # A step can pass over the peak of a bar that buckles, but never over its shortening.
        shortened = self._runs.per_part("EtaMinus")[..., self._places.bar_springs] > 0
        overloaded = self._worst_forces()[0] > self._places.buckling_loads
        return np.where(self._can_buckle(), shortened, overloaded)

    def _demands(self) -> Array:
        return np.concatenate([super()._demands(), -self._low("bar"), self._peak("axial")], axis=-1)

    def _worst_forces(self) -> list[Array]:
        """In any event: each bar's compression (N), and each column hinge's axial ratio."""
        return np.split(self._worst_demands(), [1, 1 + len(self._places.layout.bars)], axis=-1)[1:]

    def _doubts(self) -> list[str]:
        compression, axial_ratio = self._worst_forces()
        members = self._brace_doubts(compression) + self._column_doubts(axial_ratio)
        return members + super()._doubts()

    def _brace_doubts(self, compression: Array) -> list[str]:
        """Given each bar's peak compression (N)."""
        places = self._places
        excess = np.where(self._can_buckle(), 0.0, compression / places.buckling_loads)
        if not np.any(excess > 1):
            return []
        worst = places.layout.bars[int(np.nanargmax(excess)) % excess.shape[-1]]
        return [frame_text.past_buckling(excess, places.braces[worst.location])]

    def _column_doubts(self, axial_ratio: Array) -> list[str]:
        """Given each reduced column hinge's peak axial force over its yield force."""
        return [frame_text.past_axial_yield(axial_ratio)] if np.any(axial_ratio > 1) else []

    def _tables(self) -> list[str]:
        header, rows = self._member_table()
        return super()._tables() + ([table(header, rows)] if rows else [])

    def _member_table(
        self, label: Callable[[int], str] | None = None
    ) -> tuple[list[str], list[list[object]]]:
        """`label` names a run by its flat index."""
        return frame_text.worst_members(self._fields(), self._member_places(), self.shape, label)

    def _member_places(self) -> dict[str, Sequence[Any]]:
        """By axis, for the members that the building has."""
        places = self._places
        by_axis = {"foot": places.feet, "brace": places.braces, "hinge": places.hinges}
        return {axis: x for axis, x in by_axis.items() if x}

    def _member_states(self) -> MemberStates:
        places, at = self._places, self._probed
        moved, force = self._instants("Deformation"), self._instants("Force")
        first_bars = [bars[0] for bars in places.brace_bars]
        moment, turned = force[..., places.hinge_links], moved[..., places.hinge_links]
        plastic = turned - moment / places.hinge_stiffness[..., None, :]
        return MemberStates(
            uplift=at("uplift"),
            base_rotation=at("rotation"),
            plate_shear=np.maximum(at("plate_right"), 0) - np.maximum(at("plate_left"), 0),
            bearing_stress=at("stress"),
            bearing_displacement=moved[..., places.shear_links],
            brace_force=at("bar")[..., first_bars],
            brace_elongation=moved[..., [places.bar_links[bar] for bar in first_bars]],
            hinge_moment=moment / self._frame_counts(places.hinges),
            hinge_rotation=np.where(np.abs(plastic) < _NO_ROTATION, 0.0, plastic),
        )

    def _frame_counts(self, places: Sequence[Any]) -> list[int]:
        """How many equal frames each place stands for."""
        counts = {foot.line + 1: foot.frame_count for foot in self._places.layout.feet}
        return [counts[place.line] for place in places]

    def _high(self, name: str) -> Array:
        return self._runs.per_part("ProbeHigh")[..., self._places.probes[name]]

    def _low(self, name: str) -> Array:
        return self._runs.per_part("ProbeLow")[..., self._places.probes[name]]

    def _peak(self, name: str) -> Array:
        return np.maximum(np.abs(self._high(name)), np.abs(self._low(name)))

    def _probed(self, name: str) -> Array:
        return self._instants("Probe")[..., self._places.probes[name]]

    def _shear_history(self) -> Array:
        return self._probed("shear")

    def _by_story(self, per_link: Array) -> Array:
        owner = np.array(self._places.link_stories)
        links = [np.flatnonzero(owner == story + 1) for story in range(len(self._labels.heights))]
        return _reduced(np.add, per_link, links)

    def _fields(self) -> dict[str, Field]:
        fields = super()._fields() | {"peak_uplift": Field(self.peak_uplift, "foot", "m")}
        for group, (axis, units) in _GROUPS.items():
            values = getattr(self, group)
            for name, unit in units.items():
                if getattr(values, name).shape[-1]:
                    fields[f"{group}.{name}"] = Field(getattr(values, name), axis, unit)
        return fields


_GROUPS: Mapping[str, tuple[str, Mapping[str, str]]] = {
    "bases": (
        "foot",
        {
            "peak_rotation": "rad",
            "peak_bolt_elongation": "m",
            "peak_plate_shear": "N",
            "peak_plate_shear_right": "N",
            "peak_plate_shear_left": "N",
            "plastic_energy": "J",
        },
    ),
    "bearings": (
        "foot",
        {
            "max_stress": "Pa",
            "min_stress": "Pa",
            "peak_displacement": "m",
            "residual_displacement": "m",
            "peak_shear": "N",
        },
    ),
    "braces": (
        "brace",
        {"peak_tension": "N", "peak_compression": "N", "eta": "", "alpha_es": "", "buckled": ""},
    ),
    "hinges": ("hinge", {"peak_rotation": "rad", "cumulative_rotation": "rad"}),
}


def _reduced(operation: np.ufunc, values: Array, groups: Sequence[Any]) -> Array:
    """`operation` over each group of indices, from zero. In order, so bits suit any batch."""
    totals = np.zeros((*values.shape[:-1], len(groups)))
    for index, group in enumerate(groups):
        for member in group:
            totals[..., index] = operation(totals[..., index], values[..., member])
    return totals
