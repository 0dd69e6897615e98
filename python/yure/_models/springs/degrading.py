"""Springs that lose stiffness, and reload towards their earlier peaks."""

from typing import Any

import numpy as np

from yure._base.checks import FRACTION, POSITIVE, Checked, require
from yure._base.core_input import Law
from yure._base.value import NumberField, number

from .base import FORCE, SHARE, STIFFNESS, ZERO_TO_ONE, Spring


def check_pinching(law: str, pinch_x: Checked, pinch_y: Checked) -> None:
    """Refuse a `pinch_x` that would do nothing."""
    message = f"{law}.pinch_x needs a pinch_y below 1, the force at which pinching ends"
    require((pinch_x == 1) | (pinch_y < 1), message, "pinch_x")


def steady_share(pinched_slope: Checked) -> Checked:
    """The part of a pinched spring's stiffness that is steady, by its slope over the unpinched."""
    # Even a fully pinched loop dissipates as it unloads, as if a third of it were steady.
    share: Checked = (1 + 2 * np.minimum(pinched_slope, 1.0)) / 3
    return share


class PeakOriented(Spring):
    """Clough's stiffness-degrading rule on a bilinear skeleton, for concrete and timber.

    Once the force passes zero, reloading aims at that side's farthest point, or at its yield point.
    After a partial unloading it climbs back along the unloading line. With pinching, reloading
    first aims at a lower force. Both sides are alike. Unloading is kept just stiff enough that no
    loop gives out energy. η counts the moves of the point of zero force.

    Args:
        k: The initial stiffness (N/m or N·m/rad), above 0.
        fy: The yield force (N or N·m), above 0.
        hardening: The slope past yield over `k`, at least 0 and below 1.
        unloading: A side unloads at `k` times its highest ductility to the power `-unloading`.
            From 0 to 1.
        pinch_x: Reloading reaches the pinching force after this share of the way to where unloading
            from the peak passes that force. Above 0 and at most 1. A value below 1 needs a
            `pinch_y` below 1.
        pinch_y: The pinching force over the peak's, from 0 to 1. At 1 there is no pinching.

    References:
        Clough, R. W. and Johnston, S. B. (1966). Effect of stiffness degradation on earthquake
        ductility requirements. Proceedings of the Japan Earthquake Engineering Symposium, 227-232.

    Examples:
        >>> import yure
        >>> print(yure.PeakOriented(k=100.0, fy=100.0, hardening=0.0).drive([3, 0, -1]).round(1))
        [ 100.   -66.7 -100. ]
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    hardening: NumberField = number("", FRACTION)
    unloading: NumberField = number("", ZERO_TO_ONE, default=0.0)
    pinch_x: NumberField = number("", SHARE, default=1.0)
    pinch_y: NumberField = number("", ZERO_TO_ONE, default=1.0)

    def _check(self) -> None:
        super()._check()
        check_pinching("PeakOriented", self.pinch_x, self.pinch_y)

    def _law(self) -> Law:
        return "PeakOriented", tuple(self._items().values())

    def _has_kink(self) -> Any:
        return self.pinch_y < self.pinch_x

    def _steady_stiffness(self) -> Checked:
        return self.k * steady_share(self.pinch_y / self.pinch_x)


class Takeda(Spring):
    """The trilinear degrading rule of Takeda, Sozen and Nielsen, for reinforced concrete.

    The skeleton cracks at `fc = onset * fy`, `δc = fc / k`, and yields at `fy`,
    `δy = fy / (alpha_y * k)`. Both sides are alike.

    - A cracked side unloads along the line to the other side's cracking point.
    - A yielded side unloads at `(fy + fc) / (δy + δc)` times its ductility to the power
      `-unloading`.
    - Reloading aims at the side's farthest point, or at its yield point if that is farther. On an
      uncracked side it first follows the unloading line to `fc`.
    - An inner loop goes by way of the last reversal, if that is steeper.

    Periods and damping use `k`; ductility and η use δy. Cracking is not yielding, so η is zero
    until δy is passed on either side. From then on it counts every move of the point of zero force,
    those of the earlier cracked loops too, so it jumps there. Cracked loops always count in
    `energy.plastic`. Programs differ in their inner loops. These rules are reconstructed from
    descriptions of the law, and are checked against no other program's.

    Args:
        k: The stiffness before cracking (N/m or N·m/rad), above 0.
        fy: The yield force (N or N·m), above 0.
        onset: The cracking force over `fy`, above 0 and below 1.
        alpha_y: The secant stiffness at yield over `k`, above 0 and at most 1.
        hardening: The slope past yield over `k`: at least 0, and below the slope from cracking to
            yield, `(1 - onset) / (1 / alpha_y - onset)`.
        unloading: The exponent of the unloading stiffness, from 0 to 1.

    References:
        Takeda, T., Sozen, M. A. and Nielsen, N. N. (1970). Reinforced concrete response to
        simulated earthquakes. Journal of the Structural Division, ASCE, 96(12), 2557-2573.

    Examples:
        >>> import yure
        >>> spring = yure.Takeda(k=400.0, fy=100.0, onset=0.4, alpha_y=0.25, hardening=0.01)
        >>> print(spring.drive([0.1, 1, 3]).round(1))  # cracking, yield, a ductility of 3
        [ 40. 100. 108.]
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    onset: NumberField = number("", FRACTION._replace(with_low=False))
    alpha_y: NumberField = number("", SHARE)
    hardening: NumberField = number("", FRACTION)
    unloading: NumberField = number("", ZERO_TO_ONE, default=0.4)

    def _check(self) -> None:
        super()._check()
        require(
            self.hardening * (1 / self.alpha_y - self.onset) < 1 - self.onset,
            "Takeda.hardening must be below the slope from cracking to yield, which is "
            "(1 - onset) / (1 / alpha_y - onset) of k",
            "hardening",
        )

    def _law(self) -> Law:
        return "Takeda", tuple(self._items().values())
