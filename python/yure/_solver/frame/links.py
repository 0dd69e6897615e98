"""A frame's supports, braces and hinges as links."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from yure._base.checks import Checked, require
from yure._base.core_input import Terms
from yure._models.frame.hinges import column_hinge, web_share
from yure._models.frame.layout import Bar, Member, Support
from yure._models.springs import Bilinear, Buckling, Elastic, PerfectlyPlastic, Spring
from yure._models.springs.buckling import SLENDERNESS

from .members import HINGE_TRACE, Hinge, Unknowns


class Piece(NamedTuple):
    """The `springs` of all equal frames of a line, and the `story` that counts their energy."""

    story: int
    springs: Sequence[Spring]
    deformation: Terms
    preload: Checked = 0.0
    # The stiffness term of the damping covers braces alone.
    damped: bool = False
    # A column hinge whose moment follows the axial force from step to step.
    interacts: bool = False


class Pieces(NamedTuple):
    """`ordered` by story, and the link of each support, bar and hinge. Stories are links too."""

    ordered: list[Piece]
    supports: list[int]
    bars: list[int]
    hinges: list[int]
    # The hinges that interact, each with its link; and those whose laws can lose all stiffness.
    interacting: list[tuple[int, Hinge]]
    traced: list[Hinge]
    # The column hinges whose moment is reduced once, for the force under gravity.
    reduced_once: list[Hinge]


def pieces(unknowns: Unknowns, axial_interaction: bool) -> Pieces:
    """Everything that can yield, lift or slip."""
    layout = unknowns.layout
    groups = (
        [_support(unknowns, support) for support in layout.supports],
        [_bar(unknowns, bar) for bar in layout.bars],
        [_hinge(unknowns, hinge, axial_interaction) for hinge in unknowns.hinges],
    )
    ordered = sorted((piece for group in groups for piece in group), key=lambda p: p.story)
    link = {id(piece): index for index, piece in enumerate(ordered, len(layout.drift))}
    supports, bars, hinges = ([link[id(piece)] for piece in group] for group in groups)
    each = list(zip(groups[-1], unknowns.hinges, strict=True))
    interacting = [(link[id(piece)], hinge) for piece, hinge in each if piece.interacts]
    traced = [hinge for piece, hinge in each if not isinstance(piece.springs[0], Bilinear)]
    reduced_once = [
        x for piece, x in each if axial_interaction and x.member.is_column and not piece.interacts
    ]
    return Pieces(ordered, supports, bars, hinges, interacting, traced, reduced_once)


def _support(unknowns: Unknowns, support: Support) -> Piece:
    foot = unknowns.layout.feet[support.foot]
    preload = unknowns.under_gravity(support.deformation)
    stretch = np.maximum(preload, 0.0) if support.role == "bolt" else preload
    for spring in support.springs:
        if (strength := spring._linear_limit()) is not None:
            message = _yielded_by_gravity(f"the base of column {foot.column}", foot.line)
            require(np.abs(spring._rest_stiffness() * stretch) < strength, message)
    springs = [spring._times(support.frame_count) for spring in support.springs]
    return Piece(1, springs, unknowns.terms(support.deformation), preload)


def _bar(unknowns: Unknowns, bar: Bar) -> Piece:
    stress, k = bar.section.yield_stress, bar.frame_count * bar.stiffness
    area = bar.frame_count * bar.section.area
    place = unknowns.layout.locations[bar.location]
    spring: Spring
    if stress is None:
        spring = Elastic(k)
    elif bar.can_buckle:
        require(
            SLENDERNESS.holds(bar.slenderness()),
            f"the brace in line {place.line + 1}, story {place.brace.story}, bay {place.brace.bay} "
            f"has a slenderness sqrt(fy / Euler load) of {SLENDERNESS.high:g} or more; check the "
            "unit of its inertia",
        )
        spring = Buckling(k, stress * area, bar.slenderness())
    else:
        spring = PerfectlyPlastic(k, stress * area)
    elongation = unknowns.terms(bar.elongation)
    return Piece(place.brace.story, [spring], elongation, damped=True)


def _hinge(unknowns: Unknowns, hinge: Hinge, axial_interaction: bool) -> Piece:
    member, section = hinge.member, hinge.member.section
    assert section.inertia is not None
    assert section.plastic_modulus is not None
    assert section.yield_stress is not None
    moment = member.frame_count * section.plastic_modulus * section.yield_stress
    message = _yielded_by_gravity(_called(member), member.line)
    is_reduced = axial_interaction and member.is_column
    spring: Spring
    if is_reduced:
        web = web_share(section.area, section.inertia, section.plastic_modulus)
        under_gravity = unknowns.axial_ratio(member).start
        spring, moment = column_hinge(hinge.stiffness, moment, under_gravity, web)
        require(np.abs(under_gravity) < 1, message)
    else:
        spring = Bilinear(hinge.stiffness, moment, HINGE_TRACE)
    if section.hinge is not None:
        spring = section.hinge._spring(hinge.stiffness, moment)
    require(np.abs(hinge.stiffness * hinge.preload) < moment, message)
    interacts = is_reduced and section.hinge is None
    return Piece(max(member.level, 1), [spring], hinge.rotation, hinge.preload, interacts=interacts)


def _called(member: Member) -> str:
    if member.is_column:
        return f"column {member.position} of story {member.level}"
    return f"the beam of bay {member.position} at level {member.level}"


def _yielded_by_gravity(place: str, line: int) -> str:
    return f"gravity alone yields {place} in line {line + 1}; a run starts from an elastic frame"
