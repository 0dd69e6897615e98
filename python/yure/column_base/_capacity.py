"""The most that a frame's members can put on a column's foot, whatever the earthquake.

Forces are one frame's. Strengths may be arrays, and the results are their broadcast.
"""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import added_up
from yure._base.errors import InputError
from yure._models.frame.assembly import bending_stiffness
from yure._models.frame.layout import Bar, Foot, Joint, Layout, Member

# No frame stands once a beam's ends have turned this far (rad). It bounds a beam that cannot
# hinge, and the bound is of use where next to no inertia stands for pinned ends.
_COLLAPSE_ROTATION = 1.0


class Lifter(NamedTuple):
    """A brace or a beam, as the column beside it feels it.

    `force` (N) is its lift once a sway to the right has yielded it, which takes a drift of
    `yield_drift`. It is negative if that sway makes it hold the column down.
    """

    force: Any
    yield_drift: Any
    #: The share of its force that it keeps where it holds the column down by pushing.
    buckling_ratio: Any = 1.0
    #: Whether it has an inertia, and so can buckle and go slack.
    buckles: bool = False
    #: Whether its own law can take its strength away, so that it may hold nothing down.
    weakens: bool = False

    def buckled(self) -> Lifter:
        """With its buckling load for its strength."""
        ratio = self.buckling_ratio
        return self._replace(force=self.force * ratio, yield_drift=self.yield_drift * ratio)


class Lift(NamedTuple):
    """Upward forces (N) on a column, each summed over its height."""

    #: The paper's sum: every brace at yield. And the first story's part of it.
    yielded_braces: Any
    first_story: Any
    #: The most that the braces can give; and the most if those that can buckle hold nothing down.
    braces: Any
    slack_braces: Any
    #: The most that the beams can give: those that hinges bound, and the others.
    beams: Any
    elastic_beams: Any
    #: Whether the sums hold a member that weakens.
    weakens: bool


class Capacity:
    """What the members of `layout` can deliver to its feet."""

    def __init__(self, layout: Layout, axial_interaction: bool) -> None:
        self._layout, self._axial_interaction = layout, axial_interaction
        self._buckling_chevrons = {
            (x.line, x.brace.story, x.brace.bay)
            for x in layout.locations
            if (x.brace.pattern, x.brace.law) == ("chevron", "buckling")
        }
        self._members_at: dict[tuple[int, Joint], list[Member]] = defaultdict(list)
        for member in layout.members:
            for joint in member.ends:
                self._members_at[member.line, joint].append(member)

    def tributary_weight(self, foot: Foot) -> Any:
        """The weight (N) on the column's own joints, which is all it has once its beams yield."""
        vertical_dofs = [joint.vertical_dof for joint in self._joints_above(foot)]
        return -self._layout.gravity[..., vertical_dofs].sum(axis=-1) / foot.frame_count

    def lift(self, foot: Foot) -> Lift:
        """Each story's braces and each floor's beams at their worst, since stories can sway in
        unlike directions."""
        stories = [self._braces(foot, story + 1) for story in range(len(self._layout.drift))]
        yielded = [added_up(x.force for x in story) for story in stories]
        right, left = (
            added_up(np.maximum(direction * x, 0.0) for x in yielded) for direction in (1, -1)
        )
        floors = [self._beams(foot, joint) for joint in self._joints_above(foot)]
        members = itertools.chain(*stories, *(beams for beams, _ in floors))
        return Lift(
            yielded_braces=np.maximum(right, left),
            first_story=np.abs(yielded[0]),
            braces=added_up(map(_lift_with_buckling, stories)),
            slack_braces=added_up(map(_lift_with_slack, stories)),
            beams=added_up(greatest_lift(beams) for beams, _ in floors),
            elastic_beams=added_up(elastic for _, elastic in floors),
            weakens=any(x.weakens for x in members),
        )

    def brace_shear(self, foot: Foot) -> Any:
        """The horizontal force (N) of the braces that end at the foot, at yield."""
        bars = [bar for bar in self._bars(foot, 1) if bar.ends[0] == foot.joint]
        return added_up(self._yield_force(bar) * abs(bar.cosine) for bar in bars)

    def foot_shear(self, foot: Foot) -> Any:
        """The most horizontal force (N) on the foot: its braces', and that of its column hinged
        at both ends. Infinite if the column cannot hinge."""
        column = self._layout.members[foot.member]
        moments = added_up(self._end_moment(column, joint) for joint in column.ends)
        return self.brace_shear(foot) + moments / column.length

    def _joints_above(self, foot: Foot) -> list[Joint]:
        columns = [x for x in self._layout.members if x.is_column and x.line == foot.line]
        return [foot.joint, *(x.ends[1] for x in columns if x.position == foot.column)]

    def _bars(self, foot: Foot, story: int) -> list[Bar]:
        """Those of a story that end on the foot's column."""
        return [
            bar
            for place in self._layout.locations
            if (place.line, place.brace.story) == (foot.line, story)
            for bar in (self._layout.bars[index] for index in place.bars)
            if foot.joint.x in (end.x for end in bar.ends)
        ]

    def _yield_force(self, bar: Bar) -> Any:
        if bar.section.yield_stress is None:
            place = self._layout.locations[bar.location]
            raise InputError(
                f"the brace in line {place.line + 1}, story {place.brace.story}, bay "
                f"{place.brace.bay} has no yield_stress, which its column base's check needs"
            )
        return bar.section.area * bar.section.yield_stress

    def _braces(self, foot: Foot, story: int) -> list[Lifter]:
        """A chevron counts as the bar that ends on the column, with the other bar's force equal.

        The beam hands the column half of any unbalanced force, so the true lift is the mean of the
        two bars': no more than at yield, and no less than at the buckling load. A bar with the
        buckling law holds nothing down: bent, it neither pushes nor, until it is straight, pulls.
        """
        lifters = []
        for bar in self._bars(foot, story):
            section, force = bar.section, self._yield_force(bar)
            is_lower_end = bar.ends[0].x == foot.joint.x
            ratio: Any = 1.0
            buckles = section.gyration_radius is not None and not bar.can_buckle
            # A bar holds its lower end down by pushing, and its upper end by pulling.
            if is_lower_end and buckles:
                ratio = bar.buckling_load() / force
            # In a sway to the right, the bars that lean to the right are the ones that pull.
            direction = np.sign(bar.cosine) * (1 if is_lower_end else -1)
            lift = direction * force * np.sin(self._layout.locations[bar.location].angle)
            drift = force / (bar.stiffness * abs(bar.cosine))
            lifters.append(Lifter(lift, drift, ratio, buckles, bar.can_buckle))
        return lifters

    def _beams(self, foot: Foot, joint: Joint) -> tuple[list[Lifter], Any]:
        """The beams at a joint that hinges bound, and the shear (N) of the others at collapse."""
        lifters = []
        elastic: Any = 0.0
        for near in self._members_at[foot.line, joint]:
            if near.is_column:
                continue
            far, far_joint = self._far_end(near, joint)
            span = far_joint.x - joint.x
            moments = self._end_moment(near, joint) + self._end_moment(far, far_joint)
            # The sum of both end moments when both ends turn alike, over the whole span.
            both_ends = 2 * added_up(bending_stiffness(near)[0]) / near.frame_count
            per_rotation = both_ends * near.length / abs(span)
            at_collapse, bounded = per_rotation * _COLLAPSE_ROTATION, np.isfinite(moments)
            moments = np.where(bounded, np.minimum(moments, at_collapse), 0.0)
            weakens = self._end_weakens(near, joint) or self._end_weakens(far, far_joint)
            lifters.append(Lifter(moments / span, moments / per_rotation, weakens=weakens))
            elastic = elastic + np.where(bounded, 0.0, at_collapse / abs(span))
        return lifters, elastic

    def _far_end(self, beam: Member, joint: Joint) -> tuple[Member, Joint]:
        """The member and the joint at a beam's other column, past the middle of a chevron's."""
        (far,) = (end for end in beam.ends if end != joint)
        members = self._members_at[beam.line, far]
        if any(member.is_column for member in members):
            return beam, far
        (half,) = (member for member in members if member is not beam)
        return self._far_end(half, far)

    def _end_moment(self, member: Member, joint: Joint) -> Any:
        """The most (N·m) at an end: its own hinge's, or what the joint's other members can hold."""
        if joint.z == 0:  # a base can hold what the members cannot
            return _plastic_moment(member)
        others = (x for x in self._members_at[member.line, joint] if x is not member)
        return np.minimum(_plastic_moment(member), added_up(map(_plastic_moment, others)))

    def _end_weakens(self, beam: Member, joint: Joint) -> bool:
        """Whether an end can lose moment: its own, or that of the columns, which hold its joint."""
        columns = (x for x in self._members_at[beam.line, joint] if x.is_column)
        return any(map(self._weakens, (beam, *columns)))

    def _weakens(self, member: Member) -> bool:
        """Whether a member can lose the moments with which it resists a sway."""
        # A buckled chevron pulls its beam down, which spends the beam's strength.
        place = member.line, member.level, member.position
        is_pulled_down = member.half is not None and place in self._buckling_chevrons
        interacts = self._axial_interaction and member.is_column and any(member.hinges)
        return member.section.hinge is not None or is_pulled_down or interacts


def greatest_lift(lifters: Sequence[Lifter]) -> Any:
    """The most (N) that elastic-plastic members on one drift lift by, over all its histories.

    It is more than their sum at yield where one that lifts yields before one that holds down. Two
    members' elastic drifts never differ by more than their yield drifts do, and ever smaller
    reversals reach every such state. So each step from one yield drift to the next adds the net
    stiffness of the members that are still elastic, in whichever direction lifts.

    A member that weakens lifts by no more than one whose force stays between zero and its full
    lift. That is half its force for good, and a member of half its strength.
    """
    if not lifters:
        return 0.0
    numbers = np.broadcast_arrays(*(n for x in lifters for n in (*x[:2], x.weakens)))
    forces, drifts, weakens = (np.array(numbers[i::3]) for i in range(3))
    forces, drifts = (np.where(weakens, x / 2, x) for x in (forces, drifts))
    steady = np.sum(np.abs(forces) * weakens, axis=0)
    stiffness = np.divide(forces, drifts, out=np.zeros(forces.shape), where=drifts > 0)
    order = np.argsort(drifts, axis=0)
    stiffness, drifts = (np.take_along_axis(x, order, axis=0) for x in (stiffness, drifts))
    still_elastic = np.cumsum(stiffness[::-1], axis=0)[::-1]
    return steady + np.sum(np.abs(still_elastic) * np.diff(drifts, axis=0, prepend=0.0), axis=0)


def _lift_with_buckling(braces: Sequence[Lifter]) -> Any:
    """The worst of no brace buckling, and of those that push the column down in either sway."""
    worst = greatest_lift(braces)
    for direction in (1, -1):
        weakened = [x.buckled() if np.all(direction * x.force < 0) else x for x in braces]
        worst = np.maximum(worst, greatest_lift(weakened))
    return worst


def _lift_with_slack(braces: Sequence[Lifter]) -> Any:
    """The same, if braces that can buckle may also hold nothing down."""
    worst = _lift_with_buckling(braces)
    for direction in (1, -1):
        acting = [x for x in braces if not x.buckles or np.all(direction * x.force > 0)]
        worst = np.maximum(worst, greatest_lift(acting))
    return worst


def _plastic_moment(member: Member) -> Any:
    section = member.section
    if section.plastic_modulus is None or section.yield_stress is None:
        return np.inf
    hardening = 1.0 if section.hinge is None else section.hinge.cap_ratio
    return section.plastic_modulus * section.yield_stress * hardening
