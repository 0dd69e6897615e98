"""Inherent viscous damping: `C = a0 M + a1 K`, or a ratio for every mode."""

import math
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY

import numpy as np

from yure._base.checks import (
    FRACTION,
    POSITIVE,
    Array,
    Checked,
    checked_each,
    checked_flag,
    checked_integer,
    refusal,
    require,
    stacked,
)
from yure._base.errors import InputError
from yure._base.value import NumberField, OptionalEachField, OptionalNumberField, Value, number

# A mode's number, from 1, to its circular frequency (rad/s).
type Frequency = Callable[[int], Checked]
_ROUNDING = 1e-9


class Damping(Value):
    """The base of inherent damping. Use `Rayleigh`, `StiffnessProportional` or `Modal`.

    Added dampers are springs: see `Dashpot`, `ViscousDamper` and `OilDamper`.

    Args:
        ratio: The fraction of critical damping, at least 0 and below 1: 2 % is 0.02.
    """

    ratio: NumberField = number("", FRACTION)

    def _coefficients(self, frequency: Frequency, modes: int) -> tuple[Checked, Checked]:
        """The factors on mass (1/s) and on stiffness (s), for a building with `modes` modes."""
        raise InputError(
            f"{type(self).__name__} does not say how the damping is spread over the modes; use "
            "Rayleigh, StiffnessProportional or Modal"
        )

    def _check_modes(self, modes: int) -> None:
        """Raise `InputError` if this damping names a mode that the building lacks."""


class Rayleigh(Damping):
    """Damping `a0 M + a1 K` that has a stated ratio in two modes, or at two periods.

    Modes between the two get less, and those outside get more. `K` is the stiffness at rest,
    P-delta included. With an `Isolation`, the modes are those on a fixed base, and the mass term
    acts on the motion from the isolated floor. In a frame on bearings it damps the motion on them
    too, so give that `StiffnessProportional` instead.

    Args:
        ratio: The fraction of critical damping, at least 0 and below 1: 2 % is 0.02.
        modes: The two modes, numbered from 1. A one-story building has one mode, which with the
            default gets the ratio.
        tangent: Whether `K` is the tangent stiffness, never taken below zero. `a0` and `a1` stay as
            at rest. Use it where a story yields far or softens.
        periods: Two periods (s) to take in place of the modes', or None.
        second_ratio: The ratio at the second mode or period. With None it is `ratio` too.

    Examples:
        >>> import yure
        >>> story = yure.Story(2e5, height=3.5, springs=[yure.Elastic(2e8)])
        >>> damping = yure.Rayleigh([0.02, 0.05], modes=(1, 3))
        >>> yure.ShearBuilding([story] * 5, damping=damping).shape
        (2,)
    """

    ratio: NumberField = number("", FRACTION)
    modes: Sequence[int] = (1, 2)
    _: KW_ONLY
    tangent: bool = False
    periods: OptionalEachField = number("s", POSITIVE, default=None, each=True)
    second_ratio: OptionalNumberField = number("", FRACTION, default=None)

    def _check(self) -> None:
        self._set("tangent", checked_flag("Rayleigh.tangent", self.tangent))
        try:
            low, high = self.modes
        except TypeError, ValueError:
            fault = f" must be two mode numbers, not {reprlib.repr(self.modes)}"
            raise refusal("Rayleigh.modes", fault) from None
        self._set("modes", tuple(checked_integer("Rayleigh.modes", mode) for mode in (low, high)))
        if self.periods is not None and len(checked_each("Rayleigh.periods", self.periods)) != 2:
            raise refusal("Rayleigh.periods", f" must be two periods, not {len(self.periods)}")
        if self.periods is not None and self.modes != (1, 2):
            raise refusal("Rayleigh.periods", " take the place of modes: give only one of them")

    def _check_modes(self, modes: int) -> None:
        if max(self.modes) > modes and self.modes != (1, 2):
            raise InputError(
                f"Rayleigh.modes names mode {max(self.modes)}, but the building has only {modes}",
                path=("damping", "modes"),
            )

    def _coefficients(self, frequency: Frequency, modes: int) -> tuple[Checked, Checked]:
        if self.periods is None:
            low, high = (frequency(min(mode, modes)) for mode in self.modes)
        else:
            low, high = (2 * math.pi / period for period in self.periods)
        on_stiffness = 2 * self.ratio / (low + high)
        on_mass = on_stiffness * low * high
        if self.second_ratio is None:
            return on_mass, on_stiffness
        path = "damping", "second_ratio"
        require(low != high, "Rayleigh.second_ratio needs two different periods", *path)
        more = 2 * (self.second_ratio - self.ratio) * high / (high**2 - low**2)
        on_mass, on_stiffness = on_mass - more * low**2, on_stiffness + more
        # Ratios in proportion to the frequency, or to the period, leave one term at rounding.
        scale = _ROUNDING * (self.ratio + self.second_ratio)
        require(
            (on_mass >= -scale * low) & (on_stiffness >= -scale / low),
            "Rayleigh's two ratios differ by more than their periods do, which would give other "
            "modes negative damping; use Modal damping with a ratio for each mode",
            *path,
        )
        return np.maximum(on_mass, 0.0), np.maximum(on_stiffness, 0.0)


class StiffnessProportional(Damping):
    """Damping `a1 K`, whose ratio grows with the frequency, as is usual in Japanese practice.

    It damps the higher modes heavily. It never acts on an isolation layer or on bearings.

    Args:
        ratio: The fraction of critical damping at `period`, at least 0 and below 1: 2 % is 0.02.
        period: The period (s) that has this ratio, above 0. None is the first mode's, which
            with an `Isolation` is that on a fixed base. Give a frame on bearings its fixed-base
            period.
        tangent: Whether `K` is the tangent stiffness, never taken below zero, in place of that at
            rest. `a1` stays as at rest. Use it where a story yields far or softens.

    Examples:
        >>> import yure
        >>> yure.StiffnessProportional(0.03, tangent=True)
        StiffnessProportional(ratio=0.03, period=None, tangent=True)
    """

    ratio: NumberField = number("", FRACTION)
    period: OptionalNumberField = number("s", POSITIVE, default=None)
    _: KW_ONLY
    tangent: bool = False

    def _check(self) -> None:
        self._set("tangent", checked_flag("StiffnessProportional.tangent", self.tangent))

    def _coefficients(self, frequency: Frequency, modes: int) -> tuple[Checked, Checked]:
        omega = frequency(1) if self.period is None else 2 * math.pi / self.period
        return 0.0, 2 * self.ratio / omega


class Modal(Damping):
    """A damping ratio for each mode of the building at rest; with an `Isolation`, on a fixed base.

    It suits floor accelerations and tall buildings, since it does not overdamp the higher modes. It
    joins every mass to every other, so its cost grows with the square of their number, which may be
    at most 400.

    Args:
        ratio: The fraction of critical damping, at least 0 and below 1: 2 % is 0.02.
        modes: How many of the lowest modes are damped; the rest have no damping. None is all.
        lowest: The ratios of the lowest modes, from the first, in place of `ratio`; or None.

    Examples:
        >>> import yure
        >>> yure.Modal(0.05, lowest=[0.02, 0.03])  # 2 %, 3 %, and 5 % in the rest
        Modal(ratio=0.05, modes=None, lowest=(0.02, 0.03))
    """

    ratio: NumberField = number("", FRACTION)
    modes: int | None = None
    _: KW_ONLY
    lowest: OptionalEachField = number("", FRACTION, default=None, each=True)

    def _check(self) -> None:
        if self.lowest is not None:
            checked_each("Modal.lowest", self.lowest)
        if self.modes is not None:
            self._set("modes", checked_integer("Modal.modes", self.modes))
            self._check_modes(self.modes)

    def _check_modes(self, modes: int) -> None:
        if (self.modes or 0) > modes:
            raise InputError(
                f"Modal.modes is {self.modes}, but the building has only {modes}",
                path=("damping", "modes"),
            )
        if len(self.lowest or ()) > modes:
            raise InputError(
                f"Modal.lowest has {len(self.lowest or ())} ratios, but only {modes} modes are "
                "damped",
                path=("damping", "lowest"),
            )

    def _ratios(self, modes: int) -> Array:
        """Those of the first `modes`, on the last axis."""
        lowest = self.lowest or ()
        return stacked([*lowest, *[self.ratio] * (modes - len(lowest))])


def check_damping(name: str, damping: object, modes: int) -> None:
    """Raise `InputError` unless `damping` suits a building with `modes` modes."""
    if isinstance(damping, Damping):
        damping._check_modes(modes)
    elif damping is not None:
        raise refusal(
            name,
            f" must be a damping such as yure.Rayleigh(0.02), or None, not {reprlib.repr(damping)}",
        )
