"""Puts a frame's parts together for the core."""

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from yure._base.checks import Array, Checked, added_up, unstacked
from yure._base.core_input import Envelope, Link, Mesh, Model
from yure._models.damping import Damping, StiffnessProportional
from yure._models.frame import FrameBuilding, statics
from yure._models.frame.assembly import axial_stiffness
from yure._models.modes import Eigenpairs
from yure._results import Labels
from yure._results.frame import FrameResult

from .. import time_step
from ..assembled import Assembled, collapse_limits, isolation_layer, stories_by_role
from ..damping import Factors, factors
from .damping import allowing_for_p_delta, modal_damping
from .links import Piece, pieces
from .members import Unknowns
from .probes import watch


def assemble(building: FrameBuilding, collapse_drift_ratio: Checked | None) -> Assembled:
    """Lower `building` to the core's flat model."""
    layout = building._layout
    unknowns = Unknowns(layout, building._rest.displacement)
    parts = pieces(unknowns, building.axial_interaction)
    probes, places = watch(unknowns, parts)
    damping = factors(building.damping, building._frequency, building._mode_count)
    damping, on_p_delta = allowing_for_p_delta(building, damping, hinged=bool(unknowns.hinges))
    links = [Link((), k, viscosity=on_p_delta * k) for k in layout.geometric_stiffness]
    story_links = range(len(links))
    for piece in parts.ordered:
        laws = [spring._law() for spring in piece.springs]
        covered = damping.on_link(piece.springs[0]._rest_stiffness()) if piece.damped else ()
        links.append(Link(laws, 0.0, *covered))
    axial_probes = itertools.count(places.probes["axial"].start)
    mesh = Mesh(
        unknowns=unknowns.size,
        directions=unknowns.directions,
        is_chain=False,
        incidence=[*map(unknowns.terms, layout.drift), *(p.deformation for p in parts.ordered)],
        preloads=[0.0] * len(layout.drift) + [piece.preload for piece in parts.ordered],
        stiffness=unknowns.stiffness(parts.traced),
        stiffness_damping=damping.on_stiffness,
        damping=modal_damping(building, unknowns, damping),
        probes=probes,
        interactions=[(link, next(axial_probes)) for link, _ in parts.interacting],
    )
    stories = stories_by_role((piece.story, piece.springs) for piece in parts.ordered)
    tangent = damping.tangent and bool(layout.bars)
    collapse = collapse_limits(building, collapse_drift_ratio, building.p_delta)
    shaken_mass = added_up(unstacked(layout.mass[..., unknowns.floor_dofs]))
    floors = unknowns.upper_floors
    labels = Labels(
        building.heights, building.masses, shaken_mass, story_links, floors, *stories, tangent
    )
    if building._isolated:
        floors = range(len(unknowns.floor_dofs))
        labels = labels._replace(
            layer=isolation_layer(
                building._devices,
                links=places.shear_links,
                dampers=_dampers_in(places.shear_links, parts.ordered, len(layout.drift)),
                floor=floors[-1] if np.any(building.base_mass) else None,
                shear_probe=places.probes["layer"].start,
            ),
            has_jolts=any(device._jolts() for device in building._devices),
            damps_at_isolated_period=_damps_at_isolated_period(building.damping),
        )
    masses = unstacked(layout.mass[..., unknowns.mass_dofs])
    return Assembled(
        Model(masses, damping.on_mass, links, story_links, floors, mesh, collapse),
        lambda: _default_step(building, damping),
        labels,
        Envelope(building.heights, places.probes["shear"].start),
        functools.partial(FrameResult, places=places),
        lambda: _vertical_step(building, damping),
    )


def _dampers_in(links: Sequence[int], ordered: Sequence[Piece], first_link: int) -> list[int]:
    """The places among all dampers of those that are in these links."""
    pieces = enumerate(ordered, first_link)
    owners = [link for link, piece in pieces for spring in piece.springs if spring._is_damper]
    return [index for index, link in enumerate(owners) if link in links]


def _damps_at_isolated_period(damping: Damping | None) -> bool:
    is_stated = isinstance(damping, StiffnessProportional) and damping.period is not None
    return damping is not None and not is_stated


def _default_step(building: FrameBuilding, damping: Factors) -> time_step.DefaultStep:
    layout, stories = building._layout, len(building.heights)
    # Bearings are outside the stiffness term, and an isolated building's first mode is theirs.
    covered = stories / (stories + building._isolated)
    rule = time_step.for_modes(building._frequency, damping, stories, covered=covered)
    on_bearings = building.base_mass if np.any(building.base_mass) else building.masses[0]
    if np.any(viscosity := added_up(x._friction_viscosity() for x in building._devices)):
        rule = rule.at_most(time_step.for_friction(viscosity, on_bearings))
    for support in layout.supports:
        foot = layout.feet[support.foot]
        column = layout.members[foot.member]
        contact = support.frame_count * time_step.contact_stiffness(support.springs)
        if not np.any(contact):
            continue
        if support.role == "shear":
            mass = on_bearings
        elif support.role == "rotation":
            mass = building.masses[0] * column.length**2
        elif not np.any(mass := layout.mass[..., foot.joint.vertical_dof][()]):
            # The foot has no mass, so the joint above lands on the column and the contact.
            mass = layout.mass[..., column.ends[1].vertical_dof][()]
            contact = 1 / (1 / contact + 1 / (column.frame_count * axial_stiffness(column)))
        if np.any(mass) and support.role in ("contact", "bearing"):
            rule = rule.at_most(time_step.for_contact(contact, mass, time_step.PER_FOOT_CONTACT))
        elif np.any(mass):
            rule = rule.at_most(time_step.for_contact(contact, mass))
    return rule


def _vertical_step(building: FrameBuilding, damping: Factors) -> Checked:
    layout = building._layout
    is_vertical = ~np.isin(layout.mass_dofs, layout.horizontal_dofs)
    if not is_vertical.any():
        return np.inf

    def highest_that_matters(modes: Eigenpairs) -> Array:
        effective = np.cumsum(modes.inertia_forces[:, is_vertical].sum(axis=1) ** 2, axis=-1)
        enough = effective >= time_step.VERTICAL_MASS_SHARE * effective[:, -1:]
        return np.take_along_axis(modes.frequencies, enough.argmax(axis=-1)[:, None], axis=-1)

    omega = statics.of_modes(layout, building._rest, highest_that_matters)[..., 0][()]
    # Bearings and bases are outside the stiffness term.
    covered = 1 - statics.share_in_supports(layout, building._rest)
    return time_step.for_vertical_mode(omega, damping.ratio_at(omega, covered=covered))
