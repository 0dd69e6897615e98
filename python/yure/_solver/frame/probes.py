"""What a run of a frame watches, and where its results will lie."""

import itertools

from yure._base.checks import added_up, stacked
from yure._base.core_input import Probe
from yure._models.frame import Bearing, ExposedBase
from yure._results.frame_parts import BracePlace, FootPlace, HingePlace, Places

from .links import Pieces
from .members import HINGE_FACTOR, Unknowns, combined

_NOTHING = Probe(())


def watch(unknowns: Unknowns, pieces: Pieces) -> tuple[list[Probe], Places]:
    """The probes, and the places of all that a frame's result reads."""
    layout = unknowns.layout
    feet = range(len(layout.feet))
    joints = [foot.joint for foot in layout.feet]
    # Those that interact come first, because the core reads their probes in order.
    reduced = [*(hinge for _, hinge in pieces.interacting), *pieces.reduced_once]
    shear_links = [link for foot in feet for link in _links(unknowns, pieces, foot, "shear")]
    groups = {
        "shear": [_story_shear(unknowns, pieces, i + 1) for i in range(len(layout.drift))],
        "uplift": [Probe(unknowns.terms(((joint.vertical_dof, 1.0),))) for joint in joints],
        "rotation": [Probe(unknowns.terms(((joint.rotation_dof, 1.0),))) for joint in joints],
        "plate_right": [_plate_shear(unknowns, pieces, foot, 1.0) for foot in feet],
        "plate_left": [_plate_shear(unknowns, pieces, foot, -1.0) for foot in feet],
        "stress": _bearing_stresses(unknowns, pieces),
        "brace_deformation": [
            Probe(unknowns.terms(location.horizontal_deformation)) for location in layout.locations
        ],
        "bar": [
            Probe((), [(link, 1 / bar.frame_count)])
            for bar, link in zip(layout.bars, pieces.bars, strict=True)
        ],
        "axial": [unknowns.axial_ratio(hinge.member) for hinge in reduced],
        "layer": [Probe((), [(link, 1.0) for link in shear_links])] if shear_links else [],
    }
    ends = list(itertools.accumulate(map(len, groups.values()), initial=0))
    counts = [sum(not x._is_damper for x in piece.springs) for piece in pieces.ordered]
    first_spring = [0] * len(layout.drift) + list(itertools.accumulate(counts, initial=0))
    places = Places(
        probes={
            name: slice(*span) for name, span in zip(groups, itertools.pairwise(ends), strict=True)
        },
        link_stories=[*range(1, len(layout.drift) + 1), *(p.story for p in pieces.ordered)],
        feet=tuple(FootPlace(foot.line + 1, foot.column) for foot in layout.feet),
        foot_links=[_links(unknowns, pieces, foot) for foot in feet],
        bolt_links=[_links(unknowns, pieces, foot, "bolt") for foot in feet],
        shear_links=shear_links,
        braces=tuple(
            BracePlace(x.line + 1, x.brace.story, x.brace.bay, x.brace.pattern)
            for x in layout.locations
        ),
        brace_bars=[location.bars for location in layout.locations],
        bar_links=pieces.bars,
        bar_springs=[first_spring[link] for link in pieces.bars],
        hinges=tuple(
            HingePlace(
                m.line + 1,
                "column" if m.is_column else "beam",
                m.level,
                m.position,
                m.end_number(end),
            )
            for m, end, *_ in unknowns.hinges
        ),
        hinge_links=pieces.hinges,
        hinge_springs=[first_spring[link] for link in pieces.hinges],
        hinge_factor=HINGE_FACTOR,
        hinge_stiffness=stacked(hinge.stiffness for hinge in unknowns.hinges),
        buckling_loads=stacked(bar.buckling_load() for bar in layout.bars),
        layout=layout,
        unknowns=[unknowns.unknown[dof] for dof in range(layout.size)],
        bending=[bent.rotations for bent in unknowns.bent],
    )
    return [probe for group in groups.values() for probe in group], places


def _links(unknowns: Unknowns, pieces: Pieces, foot: int, role: str | None = None) -> list[int]:
    supports = zip(unknowns.layout.supports, pieces.supports, strict=True)
    return [link for x, link in supports if x.foot == foot and role in (None, x.role)]


def _column_shear(unknowns: Unknowns, index: int) -> Probe:
    """What the columns of all equal frames push their feet to the right with."""
    length, bent = unknowns.layout.members[index].length, unknowns.bent[index]
    moves = combined((1 / length, bent.moment(end)) for end in (0, 1))
    return Probe(moves, (), added_up(bent.gravity_moments) / length)


def _story_shear(unknowns: Unknowns, pieces: Pieces, story: int) -> Probe:
    layout = unknowns.layout
    columns = [i for i, x in enumerate(layout.members) if x.is_column and x.level == story]
    braces = [
        (link, bar.cosine)
        for bar, link in zip(layout.bars, pieces.bars, strict=True)
        if layout.locations[bar.location].brace.story == story
    ]
    return Probe(combined((1.0, _column_shear(unknowns, i).moves) for i in columns), braces)


def _plate_shear(unknowns: Unknowns, pieces: Pieces, index: int, direction: float) -> Probe:
    """The horizontal force on one frame's foot in `direction`, less what friction can hold."""
    layout = unknowns.layout
    foot = layout.feet[index]
    if not isinstance(foot.base, ExposedBase):
        return _NOTHING
    share = direction / foot.frame_count
    column = _column_shear(unknowns, foot.member)
    braces = [
        (link, share * bar.cosine)
        for bar, link in zip(layout.bars, pieces.bars, strict=True)
        if bar.ends[0] == foot.joint
    ]
    # Contact is in compression, which is negative.
    friction = foot.base.friction / foot.frame_count
    contacts = [(link, friction) for link in _links(unknowns, pieces, index, "contact")]
    return Probe(combined([(share, column.moves)]), braces + contacts, share * column.start)


def _bearing_stresses(unknowns: Unknowns, pieces: Pieces) -> list[Probe]:
    return [
        Probe((), [(link, 1 / (foot.frame_count * foot.base.area))])
        for index, foot in enumerate(unknowns.layout.feet)
        if isinstance(foot.base, Bearing)
        for link in _links(unknowns, pieces, index, "bearing")
    ]
