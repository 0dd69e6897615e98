"""Static pushover, monotonic or cyclic."""

import dataclasses
import itertools
import math

import numpy as np

from yure import _core
from yure._base.checks import (
    Array,
    Number,
    added_up,
    checked_array,
    checked_integer,
    refusal,
    stacked,
)
from yure._base.core_input import Link, Mesh, Model, Push
from yure._base.errors import InputError, warn
from yure._models.building import Building, checked_building
from yure._models.frame import FrameBuilding
from yure._models.shear import ShearBuilding
from yure._models.shear_distribution import ai_forces, summed_from_above
from yure._models.springs import Elastic
from yure._results import Runs, Status
from yure._results.pushover import Pushover, read_pushover

from .assembled import assemble

MAX_POINTS = 1_000_000
# The jack that pushes is this many times as stiff as the building, so that it holds softening.
_JACK = 100.0
# A leg of a whole number of steps must not round up to one more.
_ROUNDING = 1e-9


def pushover(
    building: ShearBuilding | FrameBuilding,
    roof_displacement: Number,
    *,
    forces: Number | None = None,
    steps: int = 200,
) -> Pushover:
    """Push a building statically, after gravity, so that its roof follows a path.

    The forces keep one pattern. The push goes on through mechanisms, slack and softening. Damping
    and dampers play no part.

    Args:
        building: A `ShearBuilding` or a `FrameBuilding`; its arrays make a batch.
        roof_displacement: Where the roof goes (m, from the ground): one number, or the turning
            points of a cyclic path.
        forces: The pattern of the horizontal forces, one for the floor above each story, to any
            scale and none negative. An isolated floor takes none. None is the Ai distribution at
            0.03 s for each metre of height, for which the masses and heights may not be arrays.
        steps: The number of steps from rest to the farthest point; every leg has steps as fine.
            Where a shear building's roof snaps back, a leg's points are spread along its curve.

    Returns:
        A `Pushover`, in SI: the batch's axes, then the points of the path, then story or member.

    Examples:
        >>> import yure
        >>> story = yure.Story(2e5, height=3.5, springs=[yure.Bilinear(2e8, 2e6, 0.1)])
        >>> curve = yure.pushover(yure.ShearBuilding([story]), 0.04, steps=4)
        >>> print((curve.base_shear[1:] / 1e3).round())  # kN
        [2000. 2200. 2400. 2600.]
    """
    checked_building(building)
    path, turns = _path(roof_displacement, checked_integer("steps", steps, high=MAX_POINTS))
    if (reach := np.abs(path).max()) > (height := np.min(added_up(building._story_heights))):
        warn(
            f"the roof goes {reach:g} m, further than the building's height of {height:g} m: "
            "roof_displacement is in metres"
        )
    pattern = _pattern(building, forces)
    assembled = assemble(dataclasses.replace(building, damping=None))
    floors = assembled.model.reported_masses[
        assembled.labels.floors.start : assembled.labels.floors.stop
    ]
    model = _with_jack(assembled.model, building, pattern, floors)
    # An isolation layer below them carries the whole base shear.
    below = [1.0] * (len(model.story_links) - len(pattern))
    push = Push(
        jack_link=len(model.links) - 1,
        story_shears=below + summed_from_above(pattern).tolist(),
        roof=floors[-1],
        path=path,
        turns=turns,
    )
    points, base_shear, statuses = _core.pushover(model, push, building.shape)
    if stopped := np.count_nonzero(statuses != Status.OK):
        warn(
            f"the pushover of {stopped} of {statuses.size} buildings found no stable equilibrium "
            "before the path's end, as when P-delta takes all their strength while the roof snaps "
            "back; the points from there on are NaN"
        )
    runs = Runs((statuses[..., None], {"Status": slice(0, 1)}), points, "", 1.0)
    return read_pushover(assembled.result(runs, assembled.labels), base_shear, pattern, push)


def _path(roof_displacement: Number, steps: int) -> tuple[Array, list[int]]:
    """The roof's points, and the index of the one at which each leg ends."""
    turns = checked_array("roof_displacement", roof_displacement, "m")
    if turns.ndim > 1 or not turns.any():
        raise refusal("roof_displacement", " must be one number or a list of them, not all zero")
    corners = np.append(0.0, turns)
    counts = np.ceil(np.abs(np.diff(corners)) / np.abs(turns).max() * steps - _ROUNDING)
    if counts.sum() > MAX_POINTS:
        raise InputError(
            f"the path has {counts.sum():.0f} points, past the limit of {MAX_POINTS}; lower steps",
            path=("steps",),
        )
    legs = zip(itertools.pairwise(corners), counts.astype(int), strict=True)
    path = np.concatenate([[0.0], *(np.linspace(*ends, count + 1)[1:] for ends, count in legs)])
    return path, np.cumsum(counts[counts > 0]).astype(int).tolist()


def _pattern(building: Building, forces: Number | None) -> Array:
    """The share of the base shear that each floor takes."""
    floors = len(building._floor_masses)
    if forces is None:
        masses, height = stacked(building._floor_masses), added_up(building._story_heights)
        if masses.ndim > 1 or not isinstance(height, float):
            raise InputError(
                "the masses or heights are arrays, so the Ai distribution differs from run to "
                "run; pass one pattern as forces",
                path=("forces",),
            )
        forces = ai_forces(masses, height)
    pattern = checked_array("forces", forces, "N|")
    if pattern.shape != (floors,) or pattern.min() < 0 or not pattern.any():
        raise InputError(
            f"forces must hold one force for each of the {floors} floors, none negative and not "
            "all zero; a negative roof_displacement pushes the other way",
            path=("forces",),
        )
    shares: Array = pattern / math.fsum(pattern)
    return shares


def _with_jack(model: Model, building: Building, pattern: Array, floors: range) -> Model:
    """`model` with one more link: a stiff linear spring along the pattern of the forces."""
    flexibility = (building._elastic_drifts(pattern) * summed_from_above(pattern)).sum(axis=-1)
    jack = Link([Elastic(_JACK / flexibility)._law()])
    along_pattern = list(zip(floors, pattern.tolist(), strict=True))
    mesh = model.mesh or _chain_mesh(len(model.masses))
    return model._replace(
        links=[*model.links, jack],
        mesh=mesh._replace(
            incidence=[*mesh.incidence, along_pattern], preloads=[*mesh.preloads, 0.0]
        ),
    )


def _chain_mesh(stories: int) -> Mesh:
    """A chain written out as a mesh, which alone has statics."""
    drifts = [[(0, 1.0)], *([(i - 1, -1.0), (i, 1.0)] for i in range(1, stories))]
    return Mesh(
        stories, ["horizontal"] * stories, is_chain=True, incidence=drifts, preloads=[0.0] * stories
    )
