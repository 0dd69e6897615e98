"""The default step of a chain whose stories' dampers leave it ringing on their braces."""

from collections.abc import Callable, Sequence

import numpy as np

from yure import _core
from yure._base.checks import Checked, added_up, unstacked
from yure._models.springs import Spring

from .time_step import PER_HIGHEST_MODE, DefaultStep

# Locked, the building has little damping. ω dt in its first mode may be this with average
# acceleration, and this with β = 1/12.
_PER_FIRST, _PER_FIRST_FOX_GOODWIN = 0.05, 0.1
# A brace over so many times as stiff as its story costs too much to follow, and a note says so.
_STIFFEST = 100.0
# With no brace, a damper that locks decides the drift of up to so many stories, and cuts the step.
_FEW, _OF_STEP_WITH_NO_BRACE = 2, 0.44


def for_dampers(
    rule: DefaultStep, masses: Sequence[Checked], links: Sequence[Sequence[Spring]], stories: int
) -> DefaultStep:
    """`rule` for a chain whose last `links` are its `stories`."""

    def frequencies(added: Callable[[Spring], Checked]) -> list[Checked]:
        stiffness = [_at_rest(springs) for springs in links]
        for index in range(-stories, 0):
            dampers = added_up(added(x) for x in links[index] if x._is_damper)
            stiffness[index] = stiffness[index] + np.minimum(dampers, _STIFFEST * stiffness[index])
        return unstacked(_core.chain_frequencies(masses, stiffness, [1, len(links)]))

    springs = [spring for story in links[-stories:] for spring in story]
    if stories <= _FEW:
        step = rule.longest * _OF_STEP_WITH_NO_BRACE
        for damper in filter(lambda x: x._jolts(), springs):
            rule = rule.at_most(np.where(damper._locks(), step, np.inf)[()])
    if all(getattr(spring, "brace_stiffness", None) is None for spring in springs):
        return rule
    _, locked = frequencies(lambda x: x._locked_stiffness())
    first, highest = frequencies(lambda x: x._storage_stiffness(locked))
    return rule._replace(
        longest=np.minimum(rule.longest, _PER_FIRST / first),
        fox_goodwin=np.minimum(rule.fox_goodwin, _PER_FIRST_FOX_GOODWIN / first),
    ).at_most(PER_HIGHEST_MODE / highest)


def has_jolts(springs: Sequence[Spring]) -> bool:
    """Whether a link has a damper that locks, with no brace or one too stiff to follow."""
    if not (dampers := [x for x in springs if x._is_damper]):
        return False
    braces = added_up(x._locked_stiffness() * x._locks() for x in dampers)
    return any(x._jolts() for x in dampers) or bool(np.any(braces > _STIFFEST * _at_rest(springs)))


def _at_rest(springs: Sequence[Spring]) -> Checked:
    return added_up(spring._rest_stiffness() for spring in springs)
