"""Newmark's β: which schemes a building can take, and at what steps."""

import math

import numpy as np

from yure._base.checks import Checked, first, refusal
from yure._base.errors import InputError, warn
from yure._models.building import Building

from .assembled import Assembled, assemble

AVERAGE = 1 / 4
# Its period error is of fourth order.
FOX_GOODWIN = 1 / 12
# Near the limit of stability the highest mode is amplified, so a default step keeps to this part.
_OF_STABLE = 0.6
# Near that limit each closing of a contact adds energy, so its stiffness counts so many times more.
CONTACT_MARGIN = 2.0
TANGENT_DOUBT = (
    "with a beta under 1/4, tangent damping lags a step behind the stiffness, so the default step "
    "may not hold drifts to 1 %; pass a dt and halve it until the answer stands"
)


def stable(assembled: Assembled, beta: Checked, step: Checked, *, is_given: bool) -> Checked:
    """A `step` (s) that is stable with `beta`. A default one is cut, and a given one refused."""
    if np.all(beta == AVERAGE):
        return step
    if assembled.highest_frequency is None:
        raise refusal(
            "beta",
            " must be 1/4 for a frame, since its joints turn without mass and any other scheme is "
            "then unstable at every step",
        )
    highest = assembled.highest_frequency()
    if not is_given:
        if assembled.labels.tangent_damping:
            warn(TANGENT_DOUBT)
        shortened: Checked = np.minimum(step, safely_stable(beta, highest))
        return shortened
    limit = _limit(beta, highest)
    if np.any(unstable := step >= limit):
        # The run with the least limit, whose step suits all the others that were refused.
        where, label = first(unstable & (limit == np.min(np.where(unstable, limit, np.inf))))
        given, own, longest = (float(x[where]) for x in np.broadcast_arrays(step, beta, limit))
        place = f" (at index {label})" if label else ""
        raise refusal(
            "dt",
            f" is {given:g} s{place}, at which beta = {own:.4g} is unstable in the building's "
            f"highest mode; the longest stable step is {_rounded_down(longest):.3g} s. Pass a "
            "shorter dt or None, or beta=1/4",
        )
    return step


def require_stable(building: Building, beta: float, step: float, where: str) -> None:
    """Refuse a `step` (s) that is unstable in `building`, whose place among others is `where`."""
    try:
        stable(assemble(building), beta, step, is_given=True)
    except InputError as error:
        raise InputError(f"{where}{error}", path=error.path) from None


def safely_stable(beta: Checked, highest: Checked) -> Checked:
    """The longest default step (s) for a building whose `highest` frequency is this (rad/s)."""
    return _OF_STABLE * _limit(beta, highest)


def _limit(beta: Checked, highest: Checked) -> Checked:
    with np.errstate(divide="ignore"):
        step: Checked = 1 / (np.sqrt(AVERAGE - beta) * highest)
    return step


def _rounded_down(number: float) -> float:
    """To three digits, so that the step that is named is a stable one."""
    digit = 10.0 ** (math.floor(math.log10(number)) - 2)
    return (math.ceil(number / digit) - 1) * digit
