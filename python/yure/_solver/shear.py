"""A shear building as a chain of masses and links."""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from yure import _core
from yure._base.checks import Checked, added_up, stacked, unstacked
from yure._base.core_input import Envelope, Link, Model
from yure._models.damping import Rayleigh
from yure._models.shear import ShearBuilding
from yure._models.springs import Spring
from yure._results import Labels

from . import damper_step, scheme, time_step
from .assembled import Assembled, collapse_limits, isolation_layer, stories_by_role
from .damping import Entries, Factors, factors, from_the_isolated_floor, modal_entries

# The layer's displacement (m) at collapse: it has no such limit.
_NO_LIMIT = 1e300


def assemble(building: ShearBuilding, collapse_drift_ratio: Checked | None) -> Assembled:
    """Lower `building` to the core's flat model."""
    if building.isolation is not None:
        return _isolated(building, collapse_drift_ratio)
    stories, masses = building.stories, building._floor_masses
    damping = factors(building.damping, building._frequency, len(stories))
    every = range(len(stories))
    links, matrix = _links(building, damping), _modal_entries(building, damping)
    collapse = collapse_limits(building, collapse_drift_ratio, building.p_delta)
    places = stories_by_role(enumerate([story.springs for story in stories], 1))
    heights = building._story_heights
    labels = Labels(heights, masses, added_up(masses), every, every, *places, damping.tangent)
    return Assembled(
        Model(masses, damping.on_mass, links, every, every, None, collapse, damping_matrix=matrix),
        lambda: _default_step(building, damping),
        labels._replace(has_jolts=_has_jolts(building)) if labels.damper_stories else labels,
        Envelope(heights),
        highest_frequency=lambda: _highest_frequency(building, scheme.CONTACT_MARGIN),
    )


def _isolated(building: ShearBuilding, collapse_drift_ratio: Checked | None) -> Assembled:
    """The layer is the chain's first link, and the damping that of the stories on a fixed base."""
    stories, devices, fixed = building.stories, building._devices, building._on_fixed_base
    masses, heights = building._chain[0], building._story_heights
    damping = factors(building.damping, fixed._frequency, len(stories))
    links = [Link([spring._law() for spring in devices]), *_links(building, damping)]
    entries = _modal_entries(fixed, damping)
    if isinstance(building.damping, Rayleigh):
        entries = [(i, i, damping.on_mass * story.mass) for i, story in enumerate(stories)]
        damping = damping._replace(on_mass=0.0)
    matrix = from_the_isolated_floor(entries) if entries else []
    collapse = collapse_limits(building, collapse_drift_ratio, building.p_delta)
    if collapse is not None:
        collapse = collapse._replace(drifts=[_NO_LIMIT, *collapse.drifts])
    every, above = range(len(masses)), range(1, len(masses))
    places = stories_by_role(enumerate([devices, *(story.springs for story in stories)]))
    layer = isolation_layer(devices, links=[0], dampers=range(places[1].count(0)), floor=0)
    labels = Labels(heights, masses[1:], added_up(masses), above, above, *places, damping.tangent)
    return Assembled(
        Model(masses, 0.0, links, every, every, None, collapse, damping_matrix=matrix),
        lambda: _default_step(building, damping),
        labels._replace(layer=layer, has_jolts=_has_jolts(building)),
        Envelope([0.0, *heights]),
        highest_frequency=lambda: _highest_frequency(building, scheme.CONTACT_MARGIN),
    )


def _has_jolts(building: ShearBuilding) -> bool:
    return any(map(damper_step.has_jolts, _groups(building)))


def _links(building: ShearBuilding, damping: Factors) -> list[Link]:
    links = []
    each = zip(
        building.stories, building._geometric_stiffness, building._rest_stiffness, strict=True
    )
    for story, geometric, stiffness in each:
        laws = [spring._law() for spring in story.springs]
        viscous = damping.on_link(stiffness) if story.stiffness_damping else (0.0, None)
        links.append(Link(laws, geometric, *viscous))
    return links


def _modal_entries(building: ShearBuilding, damping: Factors) -> Entries:
    if damping.modal is None:
        return []
    masses = stacked(building._floor_masses)
    return modal_entries(damping.modal, masses, building.shape, building._flexibility)


def _step_for_devices(building: ShearBuilding, damping: Factors) -> Checked:
    """The longest step (s) for the jolts that the layer's devices give."""
    devices = building._devices
    viscosity = added_up(device._friction_viscosity() for device in devices)
    step = time_step.for_friction(viscosity, building._chain[0][0])
    locks = functools.reduce(np.logical_or, (x._locks() for x in devices))
    if np.any(locks := locks | (time_step.contact_stiffness(devices) > 0)):
        # While the layer is locked, or against a wall, the stories ring as on a fixed base.
        fixed = _default_step(building._on_fixed_base, damping).longest
        step = np.minimum(step, np.where(locks, fixed, np.inf))
    return step


def _groups(building: ShearBuilding) -> list[Sequence[Spring]]:
    """The springs of each link, from the ground up."""
    layer = [] if building.isolation is None else [building._devices]
    return [*layer, *(story.springs for story in building.stories)]


def _highest_frequency(building: ShearBuilding, contact_margin: float = 0.0) -> Checked:
    """With every spring at its steepest, and every damper locked against its brace."""
    stiffness = [
        added_up(x._locked_stiffness() for x in springs)
        + contact_margin * time_step.contact_stiffness(springs)
        for springs in _groups(building)
    ]
    return unstacked(_core.chain_frequencies(building._chain[0], stiffness, [len(stiffness)]))[0]


def _suits_fox_goodwin(building: ShearBuilding, damping: Factors) -> Any:
    """Whether the error is mostly that of the periods, which β = 1/12 all but removes."""
    springs = [spring for group in _groups(building) for spring in group]
    # P-delta magnifies the error at each corner. Tangent damping, and friction that follows the
    # speed, are then of first order.
    if building.p_delta or damping.tangent:
        return False
    if any(x._follows_rate() and not x._is_damper for x in springs):
        return False
    sharp = [x._locks() for x in springs if x._jolts()]
    # An isolation layer moves too slowly for its valves to matter.
    sharp += [x._relieves_sharply() for s in building.stories for x in s.springs if x._is_damper]
    return np.logical_not(functools.reduce(np.logical_or, sharp, False))


def _default_step(building: ShearBuilding, damping: Factors) -> time_step.DefaultStep:
    springs = _groups(building)
    covered = sum(story.stiffness_damping for story in building.stories) / len(springs)
    rule = time_step.for_modes(
        building._frequency, damping, len(springs), covered=covered, springs=springs
    )
    if np.any(suits := _suits_fox_goodwin(building, damping)):
        highest = _highest_frequency(building)
        # An isolation layer keeps the stories' own modes quiet.
        if building.isolation is None:
            most = time_step.PER_HIGHEST_MODE / highest
        else:
            most = scheme.safely_stable(scheme.FOX_GOODWIN, highest)
        rule = time_step.with_fox_goodwin(rule, building._frequency, springs, most * suits)
    if any(x._is_damper for story in building.stories for x in story.springs):
        rule = damper_step.for_dampers(rule, building._chain[0], springs, len(building.stories))
    if building.isolation is not None:
        rule = rule._replace(rattling=[story - 1 for story in rule.rattling])
        rule = rule.at_most(_step_for_devices(building, damping))
    if time_step.has_kink(springs) is False:
        return rule
    inverse_mass_below: Checked = 0.0
    for mass, together in zip(building._chain[0], springs, strict=True):
        contact = time_step.contact_stiffness(together)
        if not isinstance(contact, float) or contact > 0:
            rule = rule.at_most(time_step.for_contact(contact, 1 / (1 / mass + inverse_mass_below)))
        inverse_mass_below = 1 / mass
    return rule
