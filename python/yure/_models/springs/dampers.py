"""Nonlinear dampers, each in series with a brace."""

from typing import Any, ClassVar

import numpy as np

from yure._base.checks import FRACTION, NOT_NEGATIVE, POSITIVE, Checked, Range, checked
from yure._base.core_input import Law
from yure._base.value import NumberField, OptionalNumberField, number

from .base import FORCE, STIFFNESS, VISCOSITY, Spring

_ALPHA = Range(0.05, 2, with_low=True, with_high=True)
# How fast (m/s) a story deforms in strong shaking.
_USUAL_RATE = 0.1
# The power law divides by its coefficient. This changes no other coefficient than zero.
_NEXT_TO_NONE = 1e-100


def _flexibility(brace_stiffness: Checked | None) -> Checked:
    return 0.0 if brace_stiffness is None else 1 / brace_stiffness


def _through_brace(loss: Checked, brace_stiffness: Checked | None) -> Checked:
    """The loss stiffness of Maxwell's model."""
    return loss / (1 + (loss * _flexibility(brace_stiffness)) ** 2)


def _ringing_on_brace(loss: Checked, brace_stiffness: Checked | None) -> Checked:
    """Maxwell's storage stiffness, times its share of the brace's: the rest is damped out."""
    if brace_stiffness is None:
        return 0.0
    ratio = loss / brace_stiffness
    share = ratio * ratio / (1 + ratio * ratio)
    return brace_stiffness * share * share


class ViscousDamper(Spring):
    """A fluid damper whose force is `c` times the rate to the power `alpha`, with the rate's sign.

    Below 1e-6 m/s the force is linear in the rate. A brace in series makes it a Maxwell model. Give
    it one: without, a damper of low `alpha` locks at every reversal, which slows a run and makes
    peak accelerations depend on the step. It adds nothing to the periods or to `peak_shear`, and
    its work counts as damping.

    All numbers are along the story's drift. For a damper at the angle θ, multiply `c` by
    `cos(θ) ** (1 + alpha)` and the brace's stiffness by `cos(θ) ** 2`.

    Args:
        c: The coefficient (N·(s/m)^alpha), at least 0.
        alpha: The exponent of the rate, from 0.05 to 2.
        brace_stiffness: The stiffness in series (N/m), above 0. None is rigid.

    Examples:
        >>> import yure
        >>> print(yure.ViscousDamper(c=100.0, alpha=0.5).drive([0.25, -0.75], dt=1.0).round(1))
        [  50. -100.]
    """

    c: NumberField = number("N*(s/m)**alpha", NOT_NEGATIVE)
    alpha: NumberField = number("", _ALPHA)
    brace_stiffness: OptionalNumberField = number(STIFFNESS, POSITIVE, default=None)
    _is_damper: ClassVar[bool] = True

    def __post_init__(self) -> None:
        # The unit of c hangs on alpha, so a pint quantity converts only if alpha is one number.
        alpha = checked("ViscousDamper.alpha", self.alpha, "", _ALPHA)
        unit = f"N*(s/m)**{alpha}|N*m*(s/rad)**{alpha}" if isinstance(alpha, float) else ""
        self._set("c", checked("ViscousDamper.c", self.c, unit, NOT_NEGATIVE))
        super().__post_init__()

    def _law(self) -> Law:
        return "ViscousDamper", (
            self.c + _NEXT_TO_NONE,
            self.alpha,
            _flexibility(self.brace_stiffness),
        )

    def _rest_stiffness(self) -> Checked:
        return 0.0

    def _locks(self) -> Any:
        return (self.alpha < 1) & (self.c > 0)

    def _jolts(self) -> bool:
        return self.brace_stiffness is None and bool(np.any(self._locks()))

    def _loss_stiffness(self, omega: Checked) -> Checked:
        return _through_brace(self._secant() * omega, self.brace_stiffness)

    def _ringing_stiffness(self, omega: Checked) -> Checked:
        return _ringing_on_brace(self._secant() * omega, self.brace_stiffness)

    def _secant(self) -> Checked:
        return self.c * _USUAL_RATE ** (self.alpha - 1)


class OilDamper(Spring):
    """An oil damper with a relief valve: its force is bilinear in the rate.

    The force is `c` times the rate up to `relief_force`, and grows at `post_relief * c` beyond. A
    brace in series makes it a Maxwell model. It adds nothing to the periods or to `peak_shear`, and
    its work counts as damping.

    All numbers are along the story's drift. For a damper at the angle θ, multiply the force by
    `cos(θ)`, and `c` and the brace's stiffness by `cos(θ) ** 2`.

    Args:
        c: The coefficient before relief (N·s/m), at least 0.
        relief_force: The force at which the valve opens (N), above 0.
        post_relief: The coefficient after relief over `c`, from 0 to 1.
        brace_stiffness: The stiffness in series (N/m), above 0. None is rigid.

    Examples:
        >>> import yure
        >>> damper = yure.OilDamper(c=100.0, relief_force=100.0, post_relief=0.1)
        >>> print(damper.drive([0.5, 3.5], dt=1.0).round(1))
        [ 50. 120.]
    """

    c: NumberField = number(VISCOSITY, NOT_NEGATIVE)
    relief_force: NumberField = number(FORCE, POSITIVE)
    post_relief: NumberField = number("", FRACTION._replace(with_high=True))
    brace_stiffness: OptionalNumberField = number(STIFFNESS, POSITIVE, default=None)
    _is_damper: ClassVar[bool] = True

    def _law(self) -> Law:
        valve = self.c, self.relief_force, self.post_relief
        return "OilDamper", (*valve, _flexibility(self.brace_stiffness))

    def _rest_stiffness(self) -> Checked:
        return 0.0

    def _ringing_stiffness(self, omega: Checked) -> Checked:
        return _ringing_on_brace(self.c * omega, self.brace_stiffness)

    def _relieves_sharply(self) -> Any:
        return (self.brace_stiffness is None) & (self.post_relief < 1) & (self.c > 0)

    def _loss_stiffness(self, omega: Checked) -> Checked:
        secant = np.minimum(self.c, self.relief_force / _USUAL_RATE + self.post_relief * self.c)
        return _through_brace(secant * omega, self.brace_stiffness)
