"""The default step of a chain whose stories' dampers leave it ringing on their braces."""

from collections.abc import Sequence

import numpy as np

from yure import _core
from yure._base.checks import Checked, added_up, unstacked
from yure._models.springs import Spring

from .time_step import PER_HIGHEST_MODE, DefaultStep

# On its braces the building has little damping. This is ω dt in its first mode, with either scheme.
_PER_FIRST_MODE = 0.05
# A damper that locks on a brace over so many times as stiff as its story costs too much to follow,
# and a note says so.
_STIFFEST = 100.0
# With no brace, a damper that locks decides the drift of up to so many stories, and cuts the step.
_FEW, _OF_STEP_WITH_NO_BRACE = 2, 0.44


def for_dampers(
    rule: DefaultStep, masses: Sequence[Checked], links: Sequence[Sequence[Spring]], stories: int
) -> DefaultStep:
    """`rule` for a chain whose last `links` are its `stories`."""

    def frequency(mode: int, omega: Checked | None) -> Checked:
        stiffness = [_at_rest(springs) for springs in links]
        for index in range(-stories, 0):
            stiffness[index] = stiffness[index] + _braces(links[index], omega)
        return unstacked(_core.chain_frequencies(masses, stiffness, [mode]))[0]

    springs = [spring for story in links[-stories:] for spring in story]
    if stories <= _FEW:
        step = rule.longest * _OF_STEP_WITH_NO_BRACE
        for damper in filter(lambda x: x._jolts(), springs):
            rule = rule.at_most(np.where(damper._locks(), step, np.inf)[()])
    if all(getattr(spring, "brace_stiffness", None) is None for spring in springs):
        return rule
    for mode, radians in [(1, _PER_FIRST_MODE), (len(links), PER_HIGHEST_MODE)]:
        rule = rule.at_most(radians / frequency(mode, frequency(mode, None)))
    return rule


def _braces(springs: Sequence[Spring], omega: Checked | None) -> Checked:
    """What a story's dampers add to its stiffness at `omega` (rad/s), or at most."""
    leaning = added_up(
        np.where(
            x._locks(), 0.0, x._locked_stiffness() if omega is None else x._ringing_stiffness(omega)
        )[()]
        for x in springs
        if x._is_damper
    )
    added: Checked = leaning + np.minimum(_locked_braces(springs), _STIFFEST * _at_rest(springs))
    return added


def _locked_braces(springs: Sequence[Spring]) -> Checked:
    """The stiffness of those whose dampers weak shaking leaves locked."""
    return added_up(x._locked_stiffness() * x._locks() for x in springs if x._is_damper)


def has_jolts(springs: Sequence[Spring]) -> bool:
    """Whether a link has a damper that locks, with no brace or one too stiff to follow."""
    if not any(spring._is_damper for spring in springs):
        return False
    if any(spring._jolts() for spring in springs):
        return True
    return bool(np.any(_locked_braces(springs) > _STIFFEST * _at_rest(springs)))


def _at_rest(springs: Sequence[Spring]) -> Checked:
    return added_up(spring._rest_stiffness() for spring in springs)
