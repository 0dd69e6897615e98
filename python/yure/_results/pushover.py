"""The result of a static push."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from yure._base.checks import Array, Shape, stacked
from yure._base.core_input import Push
from yure._base.imports import needs
from yure._base.summary import columns_table, jsonable, wrapped
from yure._base.tables import table

from .export import Field, _axes, flat_columns, run_labels
from .frame import FrameResult
from .frame_parts import MEMBER_STATES, MemberStates, state_fields
from .result import Result

if TYPE_CHECKING:
    import pandas as pd

_ROWS = 11
_MOST_ROWS = 60
# A roof this part of the path's reach from its point is off the path.
_OFF_PATH = 1e-8
# Rounding leaves a plateau of base shear uneven by less than this share.
_PLATEAU = 1e-9
_SNAPS = (
    "The roof snaps: where a story softens, equilibrium takes it back or past a point of the path. "
    "The points lie on the curve of equilibrium, so read their places in roof_displacement."
)


@dataclass(frozen=True, eq=False, repr=False)
class Pushover(MemberStates):
    """What `pushover` returns: the building's state at each point of the path, in SI.

    The axes are the batch's, then the points from rest, then story, spring or member. The
    quantities of feet, bearings, braces and hinges are empty for a shear building; `places` names
    their entries. `pushover[i]` picks buildings as NumPy would.

    Attributes:
        roof_displacement: From the ground (m).
        base_shear: The sum of the horizontal forces (N).
        drift: Per story (m).
        shear: Per story: what its springs or members carry (N), which with P-delta exceeds the
            forces above.
        spring_force: Per spring (N or N·m), in the order of `Result.springs`.
        pattern: Each floor's share of the base shear; it has no other axis.
        status: Per building: `Status.OK`, or `NOT_CONVERGED` if the path was not followed to its
            end. NaN then fills the remaining points.
        uplift: Per foot: its upward move (m) from where gravity left it.
        base_rotation: Per foot: its anticlockwise rotation (rad) from where gravity left it.
        plate_shear: Per foot, after friction (N); positive where the foot is pushed to the right.
        bearing_stress: Per bearing (Pa), with gravity; tension is positive.
        bearing_displacement: Per bearing, horizontal (m). An `Isolation` has one entry.
        brace_force: Per brace, axial (N); tension is positive. A chevron's is its left bar's.
        brace_elongation: Per brace, of the same bar (m).
        hinge_moment: Per hinge: the joint's anticlockwise moment on the member (N·m).
        hinge_rotation: Per hinge: the plastic rotation that goes with that moment (rad).
    """

    __module__ = "yure"

    roof_displacement: Array
    base_shear: Array
    drift: Array
    shear: Array
    spring_force: Array
    pattern: Array
    status: Any
    # A result whose history is the path, and which has no totals.
    _result: Result
    # What was asked for.
    _push: Push

    @property
    def shape(self) -> Shape:
        """The batch's shape; `()` for one building."""
        return self._result.shape

    @property
    def drift_ratio(self) -> Array:
        """Per story: `drift` over the height."""
        heights = stacked(self._result._labels.heights)
        ratio: Array = self.drift / heights[..., None, :]
        return ratio

    @property
    def places(self) -> dict[str, Any]:
        """Where each "foot", "brace" and "hinge" is, for those that the building has."""
        return self._result._member_places() if isinstance(self._result, FrameResult) else {}

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the curve must know, a sentence each. Printing shows them."""
        path = self._push.path
        moved = np.abs(self.roof_displacement - path) > _OFF_PATH * np.abs(path).max()
        notes = [_SNAPS] if moved.any() else []
        if (layer := self._result.isolation) is not None:
            notes += layer._rubber_doubts(np.fmax.reduce(np.abs(layer.displacement), axis=-1))
        if isinstance(frame := self._result, FrameResult):
            notes += frame._brace_doubts(np.fmax.reduce(-frame._probed("bar"), axis=-2))
            notes += frame._column_doubts(np.fmax.reduce(np.abs(frame._probed("axial")), axis=-2))
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        """Export every quantity, for JSON.

        Returns:
            Plain lists and numbers in SI, under the attributes' names. NaN becomes None.
        """
        tree = {"shape": self.shape, "status": self._status_names(), "pattern": self.pattern}
        tree |= {name: field.values for name, field in self._fields().items()}
        tree["places"] = {
            axis: [x._asdict() for x in places] for axis, places in self.places.items()
        }
        return dict(jsonable(tree | {"notes": self.notes}))

    def to_pandas(self) -> "pd.DataFrame":
        """Export every quantity as a table, which needs the "tables" extra.

        Returns:
            A `pandas.DataFrame` in SI with a row for each point, and its building's "status". The
            index is "point", from 0 at rest; a batch puts "run", or "run_0", "run_1" and so on,
            before it. Columns number the stories, springs and members from 1, as in "drift_2" and
            "hinge_moment_5". Points that were not reached hold NaN.
            `attrs["notes"]` has the `notes`.
        """
        with needs("tables"):
            import pandas as pd
        shape = self.base_shear.shape
        status = np.broadcast_to(self._status_names()[..., None], shape).ravel()
        levels = [*_axes(self._result._runs), "point"]
        index = pd.MultiIndex.from_product(list(map(range, shape)), names=levels)
        points = pd.DataFrame(
            {"status": status} | flat_columns(self._fields()),
            index=index if self.shape else pd.RangeIndex(shape[0], name="point"),
        )
        points.attrs["notes"] = self.notes
        return points

    def __getitem__(self, index: Any) -> "Pushover":
        runs = index if isinstance(index, tuple) else (index,)
        base_shear = self.base_shear[(*runs, slice(None))]
        return read_pushover(self._result[index], base_shear, self.pattern, self._push)

    def __repr__(self) -> str:
        tables = self._buildings() if self.shape else self._points()
        return "\n\n".join([tables, *map(wrapped, self.notes)])

    def _fields(self) -> dict[str, Field]:
        """Every quantity that has a value at each point."""
        return {
            "roof_displacement": Field(self.roof_displacement, None, "m"),
            "base_shear": Field(self.base_shear, None, "N"),
            "drift": Field(self.drift, "story", "m"),
            "drift_ratio": Field(self.drift_ratio, "story", ""),
            "shear": Field(self.shear, "story", "N"),
            "spring_force": Field(self.spring_force, "spring", "N"),
            **state_fields(self),
        }

    def _status_names(self) -> Any:
        return run_labels(self._result._runs)["status"]

    def _points(self) -> str:
        """Evenly spaced points, those where the path turns, and the largest base shear."""
        count = self.base_shear.size
        roof = self.roof_displacement[np.isfinite(self.base_shear)]
        turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(roof))))[:_MOST_ROWS]
        even = np.linspace(0, roof.size - 1, _ROWS).round().astype(int)
        # The first point of a plateau.
        size = np.abs(self.base_shear[: roof.size])
        strongest = np.argmax(size >= size.max() * (1 - _PLATEAU))
        at = np.unique(np.r_[even, turns, strongest])
        ratio = self.drift_ratio[at]
        worst = np.abs(ratio).argmax(axis=-1)
        columns = {
            "point": at,
            "roof mm": roof[at] * 1e3,
            "base shear kN": self.base_shear[at] / 1e3,
            "drift ratio %": ratio[np.arange(at.size), worst] * 100,
            "in story": worst + 1,
        }
        if self.bearing_displacement.size:
            columns["bearings mm"] = self.bearing_displacement[at, 0] * 1e3
        if self.bearing_stress.size:
            columns["bearing stress MPa"] = self.bearing_stress[at].max(axis=-1) / 1e6
        elif self.uplift[at].any():
            columns["uplift mm"] = self.uplift[at].max(axis=-1) * 1e3
        if self.hinge_rotation.size:
            columns["hinges"] = np.count_nonzero(self.hinge_rotation[at], axis=-1)
            columns["rotation rad"] = np.abs(self.hinge_rotation[at]).max(axis=-1)
        ended = f"{self._status_names().item()} after {roof.size - 1} of {count - 1} steps"
        return str(columns_table(ended, {k: np.round(x, 7) for k, x in columns.items()}))

    def _buildings(self) -> str:
        """Each building's largest base shear, and its last point."""
        places, names = list(np.ndindex(self.shape)), self._status_names()
        rows = []
        for place in places[:_MOST_ROWS]:
            shear = self.base_shear[place]
            last = np.count_nonzero(np.isfinite(shear)) - 1
            ends = self.roof_displacement[place][last] * 1e3, shear[last] / 1e3
            strength = np.nanmax(np.abs(shear)) / 1e3
            rows.append([",".join(map(str, place)), names[place], strength, *np.round(ends, 7)])
        header = ["index", "status", "largest base shear kN", "last roof mm", "last base shear kN"]
        more = len(places) - len(rows)
        return table(header, rows) + (f"\n... and {more} more" if more else "")


def read_pushover(result: Result, base_shear: Array, pattern: Array, push: Push) -> Pushover:
    """From a result whose history is the path."""
    at = result._instants
    drift = result._labels.of_stories(at("Deformation"))
    members = dict.fromkeys(MEMBER_STATES, drift[..., :0])
    if isinstance(result, FrameResult):
        members = vars(result._member_states())
    elif result.isolation is not None:
        members["bearing_displacement"] = result.isolation.displacement[..., None]
    return Pushover(
        **members,
        roof_displacement=at("Displacement")[..., push.roof],
        base_shear=base_shear,
        drift=drift,
        shear=result._shear_history(),
        # The last spring is the jack.
        spring_force=at("SpringForce")[..., :-1],
        pattern=pattern,
        status=result.status,
        _result=result,
        _push=push,
    )
