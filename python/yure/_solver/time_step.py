"""The rule that picks a time step. `docs/reference/time-step.md` has its accuracy."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Checked, added_up
from yure._models.damping import Frequency
from yure._models.springs import Spring

from .damping import Factors

# The scheme lengthens a period by (ω dt)²/12. That shifts a resonant peak by about the ratio of
# this error to the damping, so ω dt may be this times the root of the damping ratio.
_PER_ROOT_DAMPING = 0.3
# Among several stories, higher modes decide which one yields. The second has about this many times
# the first's frequency, and a smaller part in the drift.
_SECOND_MODE = 3.0
_PER_ROOT_DAMPING_OF_SECOND = 0.36
# Without damping the error grows for as long as the shaking lasts (s).
_STRONG_SHAKING = 20.0
# Beyond this ratio, yielding and the record's own kinks bound the error instead.
_AMPLE_DAMPING = 0.03
# Each corner of a law sets the highest modes ringing, and in a tall building they decide where
# the drift gathers. For them, ω dt may be this times the root of their damping ratio.
_PER_ROOT_DAMPING_OF_HIGHEST = 1.2
_MOST_OF_HIGHEST = 0.3
# A law with a kink in the middle of every swing strikes those modes much harder than yielding.
_PER_ROOT_DAMPING_WITH_KINK = 0.65
_MOST_WITH_KINK = 0.2
# Tangent damping lets go on every soft branch, so it counts as this part of itself.
_OF_TANGENT = 0.6
# The most damping that a story's dampers are trusted to give the highest modes.
_FROM_DAMPERS = 0.02
# With less damping than this, following the highest modes costs too much, and a warning says so.
_LEAST_DAMPING = 0.005
# A second mode further above the first is that of a rigid part, which the shaking hardly stirs.
_FARTHEST_SECOND_MODE = 10.0
# From this many stories up the highest modes set the step. In an even stack they lie about this
# many times above the middle mode.
_TALL, _ABOVE_MIDDLE_MODE = 8, 1.5
# A story that keeps less than this part of its stiffness through a cycle's middle is slack: it
# strikes its stops in every swing. Then the limits of the first and the highest modes are divided.
_SLACK_SHARE, _SLACK_DIVISOR_OF_FIRST, _SLACK_DIVISOR_OF_HIGHEST = 0.45, 3.0, 2.0
# Tangent damping does nothing in a free play, so a slack story with one divides both again.
_FREE_PLAY_DIVISOR = 2.0
# With less than this it rattles, and no step holds its response. A lone story takes more.
_RATTLING_SHARE, _RATTLING_SHARE_ALONE = 0.25, 0.12
# A contact lasts half a period; ω dt for it.
_PER_CONTACT = 0.15
# The same under a frame's foot, whose landing holds little of the energy. A freely rocking tower
# passes an imbalance of 1 % at about 0.45.
PER_FOOT_CONTACT = 0.3
# The step over the time in which friction that rises with the speed would stop a floor.
_PER_STOP = 1.0
# Under vertical shaking, the step follows the modes that hold this share of the vertical mass.
VERTICAL_MASS_SHARE = 0.8
# They stay linear, so more of their damping counts.
_AMPLE_VERTICAL_DAMPING = 0.1

# With β = 1/12 the periods are all but exact, and the corners of the laws bound the step. It may
# then be this many times as long, in one story and in several.
_FOX_GOODWIN_ALONE, _FOX_GOODWIN = 3.5, 2.5
# Up to so many stories with no kinked law and no damper, what is left is that a floor's peak
# acceleration falls at a corner between two steps. Damping does not help there, so the first
# mode's ω dt has a limit too.
_LOW, _FOX_GOODWIN_LOW, _PER_FIRST_MODE_OF_LOW = 5, 3.0, 0.055
# The ground's own pace (s) bounds it too, since that sets when a stiff damper or a floor turns.
_LONGEST_FOX_GOODWIN = 0.01
# A light floor between stiff stories, or between dampers' braces, turns sharply at each corner.
# This is ω dt in the very highest mode.
PER_HIGHEST_MODE = 0.5


class DefaultStep(NamedTuple):
    """The `longest` step (s) that `dt=None` allows, and what it cannot hold to the stated accuracy.

    A step longer than `needed` (s) does not follow the highest modes. The `rattling` stories,
    numbered from 1, respond chaotically once they have yielded. With β = 1/12 the longest step is
    `fox_goodwin` (s), which is 0 where that scheme does not suit.
    """

    longest: Checked
    needed: Checked = np.inf
    rattling: Sequence[int] = ()
    fox_goodwin: Checked = 0.0

    def at_most(self, step: Checked) -> DefaultStep:
        """With a further limit (s)."""
        return self._replace(
            longest=np.minimum(self.longest, step), fox_goodwin=np.minimum(self.fox_goodwin, step)
        )


def for_modes(
    frequency: Frequency,
    damping: Factors,
    stories: int,
    *,
    covered: float,
    springs: Sequence[Sequence[Spring]] = (),
) -> DefaultStep:
    """The step that suits a building's modes.

    `covered` is the share of its stories and bearings that are in the damping's stiffness term.
    `springs` are each story's, where a story has its own.
    """
    first = frequency(1)
    longest = _for_first_modes(first, damping.ratio_at(first, covered=float(covered == 1)), stories)
    kinked = has_kink(springs)
    shares = [] if kinked is False else [_steady_share(story, first) for story in springs]
    if stories == 1:
        return DefaultStep(longest, rattling=_stories_below(shares, _RATTLING_SHARE_ALONE))
    highest = _highest_frequency(frequency, stories)
    ratio = _damping_of_highest(highest, damping, stories, covered, springs)
    per_root: Checked = _PER_ROOT_DAMPING_OF_HIGHEST
    most: Checked = _MOST_OF_HIGHEST
    if shares:
        is_slack = functools.reduce(np.minimum, shares) < _SLACK_SHARE
        again = np.where(_has_free_play(springs), _FREE_PLAY_DIVISOR, 1) if damping.tangent else 1
        longest = longest / np.where(is_slack, _SLACK_DIVISOR_OF_FIRST * again, 1.0)
        divisor = np.where(is_slack, _SLACK_DIVISOR_OF_HIGHEST * again, 1.0)
        per_root = np.where(kinked, _PER_ROOT_DAMPING_WITH_KINK, per_root) / divisor
        most = np.where(kinked, _MOST_WITH_KINK, most) / divisor
    needed, affordable = (per_root * np.sqrt(x) for x in (ratio, np.maximum(ratio, _LEAST_DAMPING)))
    rattling = _stories_below(shares, _RATTLING_SHARE)
    if shares and (damping.tangent or stories >= _TALL):
        falling = [any(x._falls_in_every_cycle for x in story) for story in springs]
        rattling = sorted({*rattling, *(n for n, falls in enumerate(falling, 1) if falls)})
    rule = DefaultStep(longest, needed / highest, rattling)
    return rule.at_most(np.minimum(affordable, most) / highest)


def with_fox_goodwin(
    rule: DefaultStep, frequency: Frequency, springs: Sequence[Sequence[Spring]], most: Checked
) -> DefaultStep:
    """`rule` with its step for β = 1/12, which the highest mode holds to at `most` (s)."""
    step = rule.longest * (_FOX_GOODWIN if len(springs) > 1 else _FOX_GOODWIN_ALONE)
    if 1 < len(springs) <= _LOW and not any(x._is_damper for story in springs for x in story):
        low = np.minimum(rule.longest * _FOX_GOODWIN_LOW, _PER_FIRST_MODE_OF_LOW / frequency(1))
        step = np.where(has_kink(springs), step, np.maximum(step, low))[()]
    step = np.minimum(np.minimum(step, most), _LONGEST_FOX_GOODWIN)
    # Modes that ring on undamped are past the rule already.
    return rule._replace(fox_goodwin=step * (rule.longest <= rule.needed))


def _damping_of_highest(
    highest: Checked,
    damping: Factors,
    stories: int,
    covered: float,
    springs: Sequence[Sequence[Spring]],
) -> Checked:
    """The damping ratio that the modes near the frequency `highest` (rad/s) can count on."""
    ratio = damping.ratio_at(highest, covered=covered * (_OF_TANGENT if damping.tangent else 1))
    if damping.modal is not None and (damping.modal.modes or stories) < stories:
        ratio = 0.0
    for story in springs:
        if any(spring._is_damper for spring in story):
            ratio = ratio + np.minimum(_loss_factor(story, highest) / 2, _FROM_DAMPERS) / stories
    return ratio + 1 / (highest * _STRONG_SHAKING)


def _highest_frequency(frequency: Frequency, stories: int) -> Checked:
    """The frequency (rad/s) below which the modes of an even stack crowd together."""
    highest: Checked = frequency(2) * (stories / 2)
    if stories >= _TALL:
        # The second mode may be that of a tuned mass or of a penthouse.
        highest = np.maximum(highest, frequency(stories // 2) * _ABOVE_MIDDLE_MODE)
    return np.minimum(highest, _FARTHEST_SECOND_MODE * frequency(1) * (stories / 2))


def _for_first_modes(
    omega: Checked, damping_ratio: Checked, stories: int, ample: float = _AMPLE_DAMPING
) -> Checked:
    """The longest step (s) for a building whose first mode has the frequency `omega` (rad/s)."""
    per_root = _PER_ROOT_DAMPING
    if stories > 1:
        omega, per_root = omega * _SECOND_MODE, _PER_ROOT_DAMPING_OF_SECOND
    damping = np.minimum(damping_ratio + 1 / (omega * _STRONG_SHAKING), ample)
    step: Checked = per_root * np.sqrt(damping) / omega
    return step


def for_vertical_mode(omega: Checked, damping_ratio: Checked) -> Checked:
    """The longest step (s) for a vertical mode of the frequency `omega` (rad/s)."""
    return _for_first_modes(omega, damping_ratio, 1, _AMPLE_VERTICAL_DAMPING)


def has_kink(stories: Sequence[Sequence[Spring]]) -> Any:
    """Whether any spring has a kink in mid-swing: a bool, or one for each building of a batch."""
    kinked = False
    for springs in stories:
        for spring in springs:
            kinked = kinked | spring._has_kink()
    return kinked if np.ndim(kinked) else bool(kinked)


def _has_free_play(stories: Sequence[Sequence[Spring]]) -> Any:
    """Whether any spring that is stiff at rest comes to swing against no force at all."""
    each = ((x._steady_stiffness() == 0) & (x._rest_stiffness() > 0) for s in stories for x in s)
    return functools.reduce(np.logical_or, each)


def _stories_below(shares: Sequence[Checked], least: float) -> list[int]:
    return [story for story, share in enumerate(shares, 1) if np.any(share < least)]


def _steady_share(springs: Sequence[Spring], omega: Checked) -> Checked:
    """The part of a story's stiffness that stays linear, or dissipates, in every cycle."""
    steady = added_up(spring._steady_stiffness() for spring in springs)
    return steady / added_up(x._rest_stiffness() for x in springs) + _loss_factor(springs, omega)


def _loss_factor(springs: Sequence[Spring], omega: Checked) -> Checked:
    """Twice the damping ratio that a story's dampers give it at `omega` (rad/s)."""
    loss = added_up(spring._loss_stiffness(omega) for spring in springs)
    return loss / added_up(spring._rest_stiffness() for spring in springs)


def contact_stiffness(springs: Sequence[Spring]) -> Checked:
    """How much stiffer than at rest the springs can become."""
    return added_up(spring._greatest_stiffness() - spring._rest_stiffness() for spring in springs)


def for_contact(stiffness: Checked, mass: Checked, radians: float = _PER_CONTACT) -> Checked:
    """The longest step (s) for `mass` (kg) striking a contact of `stiffness` (N/m)."""
    with np.errstate(divide="ignore"):
        step: Checked = radians * np.sqrt(np.divide(mass, stiffness))
    return step


def for_friction(viscosity: Checked, mass: Checked) -> Checked:
    """The longest step (s) for `mass` (kg) on friction that rises at `viscosity` (N·s/m)."""
    with np.errstate(divide="ignore"):
        step: Checked = _PER_STOP * np.divide(mass, viscosity)
    return step
