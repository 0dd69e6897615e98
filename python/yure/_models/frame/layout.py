"""A frame building as numbered degrees of freedom and the elements between them: plain data.

x runs to the right and z up, and rotations are anticlockwise. A rigid floor has one horizontal
degree of freedom; each joint on it has a vertical one and a rotation. They are numbered level by
level from the ground, and within a level joint by joint, line by line, with the floor's own last.
A line of `count` equal frames is laid out once: an element's stiffness and strength are one
frame's, to be multiplied by its `frame_count`, while `mass` and `gravity` are the whole building's.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from yure import units
from yure._base.checks import Array, Checked, stacked

from ..building import geometric_stiffness
from ..springs import Spring
from ..springs.buckling import column_curve, slenderness
from .bases import Base, Bearing, Role
from .lines import Brace, FrameLine, per_member
from .sections import Section

# In place of a degree of freedom that the ground holds.
RESTRAINED = -1
# A deformation as a sum of (degree of freedom, coefficient) terms, without restrained ones.
type Row = Sequence[tuple[int, float]]


class Joint(NamedTuple):
    """A point (m) of a line, and its degrees of freedom."""

    x: float
    z: float
    horizontal_dof: int
    vertical_dof: int
    rotation_dof: int


class Member(NamedTuple):
    """A column, a beam, or half of a beam that a chevron meets. Ends run up, or to the right.

    `level` is that of its upper end, and `position` its column's or bay's number from 1. `bending`
    has each end's rotation from the chord. `hinges` says which ends can yield: those of a section
    with a plastic modulus, and the middle of a beam if its chevron buckles. The left half holds
    that hinge.
    """

    line: int
    is_column: bool
    level: int
    position: int
    ends: tuple[Joint, Joint]
    length: float
    section: Section
    frame_count: int
    elongation: Row
    bending: tuple[Row, Row]
    hinges: tuple[bool, bool]
    half: Literal["left", "right"] | None

    def end_number(self, end: int) -> int:
        """What results call an end: 1 and 2 for the whole member's, and 3 for a beam's middle."""
        return 3 if (self.half, end) in (("left", 1), ("right", 0)) else end + 1


class Bar(NamedTuple):
    """One bar of the brace `locations[location]`, from its lower end to its upper one.

    `cosine` is positive if its top is to the right, so that a drift to the right stretches it.
    """

    location: int
    ends: tuple[Joint, Joint]
    length: float
    cosine: float
    section: Section
    stiffness: Checked
    frame_count: int
    elongation: Row
    buckling_length: Checked
    can_buckle: bool

    def slenderness(self) -> Checked:
        """λc. The section must have an inertia and a yield stress."""
        section = self.section
        ratio: Checked = slenderness(
            self.buckling_length, section.gyration_radius, section.yield_stress, section.modulus
        )
        return ratio

    def buckling_load(self) -> Checked:
        """By the column curve (N): Euler's without a yield stress, and none without an inertia."""
        section, radius = self.section, self.section.gyration_radius
        if radius is None:
            return math.inf
        if section.yield_stress is None:
            stress = section.modulus * (math.pi * radius / self.buckling_length) ** 2
        else:
            stress = section.yield_stress * column_curve(self.slenderness())
        load: Checked = stress * section.area
        return load


class Location(NamedTuple):
    """A brace, at `angle` (rad) to the horizontal, and its indices in `Layout.bars`.

    Its `horizontal_deformation` is the story's drift if no joint moves vertically.
    """

    line: int
    brace: Brace
    angle: float
    bars: tuple[int, ...]
    horizontal_deformation: Row


class Foot(NamedTuple):
    """The foot of a line's `column`, numbered from 1, under the member `members[member]`."""

    line: int
    column: int
    joint: Joint
    base: Base
    frame_count: int
    member: int


class Support(NamedTuple):
    """`springs` side by side between the ground and `feet[foot]`.

    An exposed base has a contact and then a bolt at its left edge, and the same at its right edge.
    """

    foot: int
    role: Role
    springs: Sequence[Spring]
    frame_count: int
    deformation: Row


class Layout(NamedTuple):
    """Everything that an analysis needs. Lines are indexed from 0, and lists run line by line.

    `horizontal_dofs` has one for each level from the ground, whose first is `RESTRAINED` unless
    the building is isolated; these are the ones that the ground's motion drives. `drift` and
    `geometric_stiffness` (P-delta's, N/m, negative or zero) have an entry for each story. `mass`
    (kg) and `gravity` (N, negative) have one for each degree of freedom, after the axes of any
    batch. `mass_dofs` are those that have a mass; rotations have none.
    """

    size: int
    horizontal_dofs: tuple[int, ...]
    drift: tuple[Row, ...]
    geometric_stiffness: tuple[Checked, ...]
    mass: Array
    mass_dofs: list[int]
    gravity: Array
    members: tuple[Member, ...]
    bars: tuple[Bar, ...]
    locations: tuple[Location, ...]
    feet: tuple[Foot, ...]
    supports: tuple[Support, ...]


class _Grid(NamedTuple):
    """A line's joints by level and column, and its beams' middles by (level, bay from 1)."""

    joints: list[list[Joint]]
    middles: dict[tuple[int, int], Joint]


def lay_out(
    lines: Sequence[FrameLine],
    heights: Sequence[float],
    level_masses: Sequence[Checked],
    shares: Sequence[float],
    p_delta: bool,
) -> Layout:
    """Number a building. `level_masses` starts at the ground; `shares` are for one frame each."""
    size, horizontal_dofs, grids = _number(lines, heights)
    floors = stacked(level_masses)
    mass = np.zeros((*floors.shape[:-1], size + 1))  # RESTRAINED lands in the spare last entry
    members: list[Member] = []
    feet: list[Foot] = []
    bars: list[Bar] = []
    locations: list[Location] = []
    for index, (line, grid, share) in enumerate(zip(lines, grids, shares, strict=True)):
        tributary = np.convolve(line.spans, [0.5, 0.5]) / sum(line.spans)
        for level, joints in enumerate(grid.joints):
            carried = floors[..., [level]] * share * line.count * tributary
            mass[..., [joint.vertical_dof for joint in joints]] = carried
        for column, base in enumerate(per_member(line.base, len(tributary))):
            joint = grid.joints[0][column]
            feet.append(Foot(index, column + 1, joint, base, line.count, len(members) + column))
        members += [*_columns(index, line, grid), *_beams(index, line, grid)]
        for brace in line.braces:
            brace_bars = [
                _bar(len(locations), brace, ends, line.count) for ends in _bar_ends(brace, grid)
            ]
            terms = [
                (i, c / bar.cosine / len(brace_bars))
                for bar in brace_bars
                for i, c in bar.elongation
            ]
            indices = tuple(range(len(bars), len(bars) + len(brace_bars)))
            angle = math.acos(abs(brace_bars[0].cosine))
            locations.append(Location(index, brace, angle, indices, _row(terms)))
            bars += brace_bars
    gravity = -units.g * mass[..., :size]
    mass[..., list(horizontal_dofs)] = floors
    p_delta_stiffness = (
        geometric_stiffness(level_masses[1:], heights) if p_delta else [0.0] * len(heights)
    )
    return Layout(
        size=size,
        horizontal_dofs=horizontal_dofs,
        drift=tuple(
            _row([(low, -1.0), (high, 1.0)]) for low, high in itertools.pairwise(horizontal_dofs)
        ),
        geometric_stiffness=tuple(p_delta_stiffness),
        mass=mass[..., :size],
        mass_dofs=np.flatnonzero(mass.reshape(-1, size + 1)[0, :size]).tolist(),
        gravity=gravity,
        members=tuple(members),
        bars=tuple(bars),
        locations=tuple(locations),
        feet=tuple(feet),
        supports=tuple(_supports(feet)),
    )


def _number(
    lines: Sequence[FrameLine], heights: Sequence[float]
) -> tuple[int, tuple[int, ...], list[_Grid]]:
    dofs = itertools.count()
    grids = [_Grid([], {}) for _ in lines]
    chevrons = [{(b.story, b.bay) for b in x.braces if b.pattern == "chevron"} for x in lines]
    isolated = isinstance(per_member(lines[0].base, 1)[0], Bearing)
    horizontal_dofs = []
    for level, z in enumerate([0.0, *itertools.accumulate(heights)]):
        # (x, vertical, rotation) of each line's joints, and of its middles by bay.
        points: list[tuple[list[tuple[float, int, int]], dict[int, tuple[float, int, int]]]] = []
        for line, split in zip(lines, chevrons, strict=True):
            joints, middles = [], {}
            bases = per_member(line.base, len(line.spans) + 1)
            for column, x in enumerate([0.0, *itertools.accumulate(line.spans)]):
                if (level, column) in split:
                    middles[column] = (x - line.spans[column - 1] / 2, next(dofs), next(dofs))
                vertical = next(dofs) if level or bases[column]._moves_vertically else RESTRAINED
                rotation = next(dofs) if level or bases[column]._rotates else RESTRAINED
                joints.append((x, vertical, rotation))
            points.append((joints, middles))
        horizontal_dofs.append(next(dofs) if level or isolated else RESTRAINED)
        for grid, (joints, middles) in zip(grids, points, strict=True):
            grid.joints.append([Joint(x, z, horizontal_dofs[-1], *rest) for x, *rest in joints])
            for bay, (x, *rest) in middles.items():
                grid.middles[level, bay] = Joint(x, z, horizontal_dofs[-1], *rest)
    return next(dofs), tuple(horizontal_dofs), grids


def _columns(index: int, line: FrameLine, grid: _Grid) -> Iterator[Member]:
    for level, sections in enumerate(line.columns, 1):
        for column, section in enumerate(per_member(sections, len(line.spans) + 1)):
            ends = grid.joints[level - 1][column], grid.joints[level][column]
            yield _member((index, True, level, column + 1), ends, section, line.count, (True, True))


def _beams(index: int, line: FrameLine, grid: _Grid) -> Iterator[Member]:
    pulled_down = {(x.story, x.bay) for x in line.braces if x.law == "buckling"}
    for level, sections in enumerate([line.base_beam, *line.beams]):
        if sections is None:
            continue
        for bay, section in enumerate(per_member(sections, len(line.spans))):
            place = index, False, level, bay + 1
            left, right = grid.joints[level][bay : bay + 2]
            if middle := grid.middles.get((level, bay + 1)):
                hinges = True, (level, bay + 1) in pulled_down
                yield _member(place, (left, middle), section, line.count, hinges, "left")
                yield _member(place, (middle, right), section, line.count, (False, True), "right")
            else:
                yield _member(place, (left, right), section, line.count, (True, True))


def _member(
    place: tuple[int, bool, int, int],
    ends: tuple[Joint, Joint],
    section: Section,
    frame_count: int,
    may_hinge: tuple[bool, bool],
    half: Literal["left", "right"] | None = None,
) -> Member:
    length, cosine, sine = _direction(ends)
    back = _relative(ends, sine / length, -cosine / length)
    bending = _row([(ends[0].rotation_dof, 1.0), *back]), _row([(ends[1].rotation_dof, 1.0), *back])
    yields = section.plastic_modulus is not None
    hinges = yields and may_hinge[0], yields and may_hinge[1]
    elongation = _relative(ends, cosine, sine)
    return Member(*place, ends, length, section, frame_count, elongation, bending, hinges, half)


def _bar_ends(brace: Brace, grid: _Grid) -> list[tuple[Joint, Joint]]:
    low, high = (grid.joints[brace.story + up][brace.bay - 1 : brace.bay + 1] for up in (-1, 0))
    if brace.pattern == "chevron":
        return [(foot, grid.middles[brace.story, brace.bay]) for foot in low]
    return [(low[0], high[1]) if brace.pattern == "rising" else (low[1], high[0])]


def _bar(location: int, brace: Brace, ends: tuple[Joint, Joint], frame_count: int) -> Bar:
    length, cosine, sine = _direction(ends)
    section = brace.section
    stiffness = (
        section.modulus * section.area / length if brace.stiffness is None else brace.stiffness
    )
    elongation = _relative(ends, cosine, sine)
    buckling = brace.length_factor * length, brace.law == "buckling"
    return Bar(
        location, ends, length, cosine, section, stiffness, frame_count, elongation, *buckling
    )


def _supports(feet: Sequence[Foot]) -> Iterator[Support]:
    for index, foot in enumerate(feet):
        for part in foot.base._parts():
            terms = zip(
                foot.joint[2:], (part.horizontal, part.vertical, part.rotation), strict=True
            )
            yield Support(index, part.role, tuple(part.springs), foot.frame_count, _row(terms))


def _direction(ends: tuple[Joint, Joint]) -> tuple[float, float, float]:
    """A member's length, and the cosine and sine of its slope."""
    along_x, along_z = ends[1].x - ends[0].x, ends[1].z - ends[0].z
    length = math.hypot(along_x, along_z)
    return length, along_x / length, along_z / length


def _relative(ends: tuple[Joint, Joint], along_x: float, along_z: float) -> Row:
    """How far the second end moves from the first, in a direction."""
    a, b = ends
    return _row(
        [
            (a.horizontal_dof, -along_x),
            (a.vertical_dof, -along_z),
            (b.horizontal_dof, along_x),
            (b.vertical_dof, along_z),
        ]
    )


def _row(terms: Iterable[tuple[int, float]]) -> Row:
    total: dict[int, float] = {}
    for dof, coefficient in terms:
        total[dof] = total.get(dof, 0.0) + coefficient
    return tuple(sorted((dof, c) for dof, c in total.items() if dof != RESTRAINED and c != 0))
