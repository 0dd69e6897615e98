"""A frame's unknowns, and its elastic members between their hinges."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, cast

from yure._base.checks import Array, Checked, added_up
from yure._base.core_input import Direction, Probe, Terms, VariedTerms
from yure._models.frame import assembly
from yure._models.frame.layout import RESTRAINED, Layout, Member, Row

# A hinge is a spring this many times as stiff as its member's 6 E I / L. The member is stiffened
# by exactly the hinge's flexibility, so that an elastic frame is the same with hinges as without.
HINGE_FACTOR = 100.0
# A joint whose hinges all yield would turn freely. This part of a hinge's stiffness holds it, and
# adds a few millionths to its moment at a rotation of 0.05.
HINGE_TRACE = 1e-9


class Hinge(NamedTuple):
    """The joint's rotation less that of `member`'s `end`. `stiffness` (N·m) is all frames'."""

    member: Member
    end: int
    rotation: Terms
    stiffness: Checked
    preload: Checked


class Bent(NamedTuple):
    """A member's end rotations from its chord, and all equal frames' end moments (N·m)."""

    rotations: tuple[Terms, Terms]
    stiffness: assembly.Bending
    gravity_moments: tuple[Checked, Checked]

    def moment(self, end: int) -> VariedTerms:
        """What the unknowns add to one end's moment."""
        return combined(zip(self.stiffness[end], self.rotations, strict=True))


class Unknowns:
    """Numbers the unknowns as the core wants them: floors, other masses, joints, then hinges."""

    def __init__(self, layout: Layout, under_gravity: Array) -> None:
        self.layout, self._gravity_displacement = layout, under_gravity
        base, *upper = layout.horizontal_dofs
        self.floor_dofs = upper if base == RESTRAINED else [*upper, base]
        #: The unknowns of the floor above each story.
        self.upper_floors = range(len(upper))
        bouncing = [dof for dof in layout.mass_dofs if dof not in self.floor_dofs]
        #: The layout's degrees of freedom that have mass, as the first unknowns.
        self.mass_dofs = [*self.floor_dofs, *bouncing]
        self.directions: list[Direction] = [
            "horizontal" if dof in self.floor_dofs else "vertical" for dof in self.mass_dofs
        ]
        order = dict.fromkeys([*self.mass_dofs, *range(layout.size)])
        self.unknown = {dof: index for index, dof in enumerate(order)}
        self.hinges: list[Hinge] = []
        self.bent = [self._bend(member) for member in layout.members]
        self.size = layout.size + len(self.hinges)

    def terms(self, row: Row) -> Terms:
        """A row of the layout in the unknowns."""
        return [(self.unknown[dof], weight) for dof, weight in row if dof != RESTRAINED]

    def under_gravity(self, row: Row) -> Checked:
        """A row's value under gravity."""
        return added_up(weight * self._gravity_displacement[..., dof] for dof, weight in row)

    def axial_ratio(self, column: Member) -> Probe:
        """A column's axial force over its yield force, tension positive."""
        section = column.section
        assert section.yield_stress is not None
        gain = assembly.axial_stiffness(column) / (section.area * section.yield_stress)
        moves = combined([(gain, self.terms(column.elongation))])
        return Probe(moves, (), gain * self.under_gravity(column.elongation))

    def stiffness(self, traced: Iterable[Hinge]) -> list[tuple[int, int, Checked]]:
        """One triangle of the members' stiffness, with a trace beside the `traced` hinges.

        Entries that happen to cancel are kept, so that a frame is solved in the same order alone
        as in a batch.
        """
        terms: list[assembly.Term] = [
            (x.rotation, x.rotation, HINGE_TRACE * x.stiffness) for x in traced
        ]
        for member, bent in zip(self.layout.members, self.bent, strict=True):
            elongation = self.terms(member.elongation)
            terms += assembly.member_terms(member, elongation, bent.rotations, bent.stiffness)
        entries = assembly.entries(terms)
        return [(a, b, value) for (a, b), value in entries.items() if a <= b]

    def _bend(self, member: Member) -> Bent:
        flexural = member.frame_count * assembly.flexural_stiffness(member)
        plain = assembly.bending_stiffness(member)
        turned = [self.under_gravity(row) for row in member.bending]
        moments = [a * turned[0] + b * turned[1] for a, b in plain]
        # Half of a beam is twice as stiff as the beam.
        whole = flexural / 2 if member.half else flexural
        spring = HINGE_FACTOR * 6 * whole
        rotations = []
        for end, (joint, row) in enumerate(zip(member.ends, member.bending, strict=True)):
            terms = self.terms(row)
            if member.hinges[end]:
                inner = self.layout.size + len(self.hinges)
                slip = [*self.terms(((joint.rotation_dof, 1.0),)), (inner, -1.0)]
                self.hinges.append(Hinge(member, end, slip, spring, moments[end] / spring))
                terms = cast(Terms, combined([(1.0, terms), (-1.0, slip)]))
            rotations.append(terms)
        if any(member.hinges):
            # Its flexibility, in units of L / (6 E I), less that of the hinges.
            lost = (2 if member.half else 1) / HINGE_FACTOR
            near, far = (2 - lost * hinged for hinged in member.hinges)
            unit = 6 * flexural / (near * far - 1)
            plain = (far * unit, unit), (unit, near * unit)
        return Bent((rotations[0], rotations[1]), plain, (moments[0], moments[1]))


def combined(parts: Iterable[tuple[Checked, VariedTerms]]) -> VariedTerms:
    """The weighted sum of several sums."""
    total: dict[int, Checked] = defaultdict(float)
    for factor, terms in parts:
        for index, weight in terms:
            total[index] = total[index] + factor * weight
    return [(i, weight) for i, weight in total.items() if not isinstance(weight, float) or weight]
