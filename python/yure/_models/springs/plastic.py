"""Yielding springs that keep their stiffness and strength."""

import numpy as np

from yure._base.checks import FRACTION, NOT_NEGATIVE, POSITIVE, Checked, Range, require
from yure._base.core_input import Law
from yure._base.errors import warn
from yure._base.value import NumberField, number

from .base import FORCE, SHARE, STIFFNESS, Spring

# With less, random paths from rest have given out energy.
LEAST_SHARPNESS = 0.7


class PerfectlyPlastic(Spring):
    """An elastic-perfectly plastic spring, for steel without hardening or for friction.

    The slope is `k` until the force reaches `fy` either way, and zero beyond. It unloads at `k`.

    Args:
        k: The elastic stiffness (N/m or N·m/rad), above 0.
        fy: The yield force (N or N·m), above 0.

    Examples:
        >>> import yure
        >>> print(yure.PerfectlyPlastic(k=100.0, fy=100.0).drive([0.5, 3, 2.5, 0]).round(1))
        [  50.  100.   50. -100.]
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)

    def _law(self) -> Law:
        return "Bilinear", (self.k, self.fy, 0.0)


class Bilinear(Spring):
    """A bilinear spring with kinematic hardening, for steel stories and lead-rubber bearings.

    The slope is `k` up to `fy`, and `hardening * k` beyond. It unloads at `k`, and yields the other
    way once the force has changed by `2 * fy`. It is OpenSees' Steel01 without isotropic hardening.

    Args:
        k: The elastic stiffness (N/m or N·m/rad), above 0.
        fy: The yield force (N or N·m), above 0.
        hardening: The slope past yield over `k`, at least 0 and below 1.

    Examples:
        >>> import yure
        >>> print(yure.Bilinear(k=100.0, fy=100.0, hardening=0.1).drive([1, 3, 1, 0]).round(1))
        [100. 120. -80. -90.]
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    hardening: NumberField = number("", FRACTION)

    def _law(self) -> Law:
        return "Bilinear", (self.k, self.fy, self.hardening)


class MenegottoPinto(Spring):
    """The smooth law of Menegotto and Pinto, for buckling-restrained braces and steel dampers.

    Each branch leaves its point of reversal at the slope `k`, and bends towards the yield line of
    `Bilinear`. The knee's sharpness is `R = r0 * (1 - cr1 * ξ / (cr2 + ξ))`, where ξ is the
    plastic range of the excursion in yield deformations, so it is rounder after yielding: the
    Bauschinger effect. It is OpenSees' Steel02, and shares its habit of overshooting the earlier
    curve after a small unloading. η counts the moves of `δ - f/k`.

    Args:
        k: The elastic stiffness (N/m or N·m/rad), above 0.
        fy: The yield force (N or N·m), above 0.
        hardening: The slope past yield over `k`, at least 0 and below 1.
        r0: The sharpness of the first knee, at least 1. It is usually 10 to 20.
        cr1: The share of that sharpness that yielding takes away, at least 0 and below 1. A
            sharpness that falls below 0.7 can give out energy, and draws a warning.
        cr2: The ξ at which half of that share is gone, above 0.
        a1: Isotropic hardening in compression, at least 0. From the first reversal on, the yield
            force grows by `a1 * (range / (2 * a2 * fy / k)) ** 0.8` of `fy`, where the range is
            that of the deformation so far, and takes in both yield points.
        a2: The ductility at which the growth is `a1`, above 0.
        a3: As `a1`, in tension.
        a4: As `a2`, in tension.

    References:
        Menegotto, M. and Pinto, P. E. (1973). Method of analysis for cyclically loaded R.C. plane
        frames including changes in geometry and non-elastic behaviour of elements under combined
        normal force and bending. IABSE Symposium, Lisbon, 15-22.

        Filippou, F. C., Popov, E. P. and Bertero, V. V. (1983). Effects of bond deterioration on
        hysteretic behavior of reinforced concrete joints. Report UCB/EERC-83/19.

    Examples:
        >>> import yure
        >>> brace = yure.MenegottoPinto(k=100.0, fy=100.0, hardening=0.02)
        >>> print(brace.drive([1, 4, 2, -4]).round(1))
        [  96.7  106.   -44.5 -103. ]
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    hardening: NumberField = number("", FRACTION)
    r0: NumberField = number("", Range(1, with_low=True), default=20.0)
    cr1: NumberField = number("", FRACTION, default=0.925)
    cr2: NumberField = number("", POSITIVE, default=0.15)
    a1: NumberField = number("", NOT_NEGATIVE, default=0.0)
    a2: NumberField = number("", POSITIVE, default=1.0)
    a3: NumberField = number("", NOT_NEGATIVE, default=0.0)
    a4: NumberField = number("", POSITIVE, default=1.0)

    def _check(self) -> None:
        super()._check()
        if np.any(self.r0 * (1 - self.cr1) < LEAST_SHARPNESS):
            warn(
                f"MenegottoPinto's sharpness falls to r0 * (1 - cr1), which is below "
                f"{LEAST_SHARPNESS}. So round a branch unloads so slowly that the spring can give "
                "out energy; raise r0, or lower cr1"
            )

    def _law(self) -> Law:
        return "MenegottoPinto", tuple(self._items().values())


class _ThreeSlopes(Spring):
    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    onset: NumberField = number("", SHARE, default=2 / 3)
    gamma1: NumberField = number("", SHARE, default=0.3)
    gamma2: NumberField = number("", FRACTION, default=0.02)

    def _check(self) -> None:
        super()._check()
        message = f"{type(self).__name__}.gamma2 must not exceed gamma1: the slopes must fall"
        require(self.gamma2 <= self.gamma1, message, "gamma2")

    def _parameters(self) -> tuple[Checked, ...]:
        return self.k, self.fy, self.onset, self.gamma1, self.gamma2


class Trilinear(_ThreeSlopes):
    """A trilinear spring that keeps its stiffness and strength, for steel stories.

    The slope is `k` up to `onset * fy`, `gamma1 * k` up to `fy`, and `gamma2 * k` beyond. Reversals
    follow Masing's rule: each branch is the skeleton at twice its size. The defaults are those of
    Yabe et al., whose figure of the rule is lost; this and `ModifiedTrilinear` are two readings of
    it.

    Args:
        k: The initial stiffness (N/m or N·m/rad), above 0.
        fy: The force at the second corner (N or N·m), above 0.
        onset: The force at the first corner over `fy`, above 0 and at most 1.
        gamma1: The second slope over `k`, above 0 and at most 1.
        gamma2: The third slope over `k`, from 0 to `gamma1`, and below 1.

    References:
        Yabe, Terada, Uno, Mase and Hirama. 第1層エネルギー集中型鉄骨多層骨組の弾塑性振動実験
        (Shaking-table tests of steel frames that concentrate energy in the first story; in
        Japanese).

    Examples:
        >>> import yure
        >>> print(yure.Trilinear(k=100.0, fy=150.0).drive([1, 2, 4, 2]).round(1))
        [100.  130.  152.7 -47.3]
    """

    def _law(self) -> Law:
        return "Trilinear", self._parameters()


class ModifiedTrilinear(_ThreeSlopes):
    """A bilinear skeleton with Bauschinger softening, for steel stories.

    On first loading the slope is `k` up to `fy`, and `gamma2 * k` beyond. Flow on one side lowers
    the other side's elastic limit to `onset * fy`. From that limit the slope is `gamma1 * k`, up to
    the highest force that side has carried (`fy` at first), and then `gamma2 * k`. The defaults are
    those of Yabe et al., whose figure of the rule is lost; this and `Trilinear` are two readings of
    it.

    Args:
        k: The elastic stiffness (N/m or N·m/rad), above 0.
        fy: The first yield force (N or N·m), above 0.
        onset: The lowered elastic limit over `fy`, above 0 and at most 1.
        gamma1: The softened slope over `k`, above 0 and at most 1.
        gamma2: The skeleton's slope past yield over `k`, from 0 to `gamma1`, and below 1.

    References:
        Yabe, Terada, Uno, Mase and Hirama. 第1層エネルギー集中型鉄骨多層骨組の弾塑性振動実験
        (Shaking-table tests of steel frames that concentrate energy in the first story; in
        Japanese).

    Examples:
        >>> import yure
        >>> print(yure.ModifiedTrilinear(k=1.0, fy=1.0).drive([3, 0, -3, 3]).round(3))
        [ 1.04  -1.004 -1.064  1.101]
    """

    def _has_kink(self) -> bool:
        return True

    def _law(self) -> Law:
        return "ModifiedTrilinear", self._parameters()
