"""The spring that loses strength."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import FRACTION, POSITIVE, Checked, Range, checked_choice, first, require
from yure._base.core_input import Law
from yure._base.errors import InputError, warn
from yure._base.value import NumberField, OptionalNumberField, number

from .base import DEFORMATION, FORCE, SHARE, STIFFNESS, ZERO_TO_ONE, Spring
from .degrading import steady_share

HYSTERESES = ("bilinear", "peak_oriented")
CAP_RATIO = Range(1, 10, with_low=True, hint="it is the cap force over fy")
EXPONENT = Range(0.5, 3, with_low=True, with_high=True)
# With no ultimate deformation, the core gets this many times the skeleton's length.
_NEVER = 1e9
_MODES = ("lambda_s", "lambda_c", "lambda_k", "lambda_a")
# The value with which each of these does nothing.
_PEAK_ORIENTED_ONLY = {"lambda_a": None, "alpha_y": 1, "onset": 1, "unloading": 0, "kappa_f": 1}
# Calibrated members have a Λ of some tens of times the deformation at the cap, and some hundreds
# of times that at yield. A dimensionless λ is above the last of these.
_USUAL_PER_CAP, _MOST_PER_CAP, _MOST_PER_YIELD, _LEAST_RATIO = 30, 150, 2000, 5


class Deteriorating(Spring):
    """The modified Ibarra-Medina-Krawinkler law, which loses strength, for collapse studies.

    The skeleton is elastic to `fy`, hardens to a cap, and falls to a residual force. Cycles wear
    it down in four modes. An excursion from one zero of force to the next that dissipates `E`, when
    it and all before have dissipated `ΣE`, costs each mode the share
    `β = (E / (lambda * fy - ΣE)) ** exponent`. The spring breaks for good once its skeleton reaches
    zero force or a β reaches 1.

    For concrete and timber, a peak-oriented spring may also crack before it yields, unload more
    softly the farther it has been, and pinch as OpenSees' IMKPinching does. Each number that
    starts with `negative_` gives the negative side a value of its own, as a magnitude; with None
    it has the positive side's. The energy capacities go by the positive `fy`.

    A run ends `COLLAPSED` only at a drift limit, so give the building `p_delta=True`, or pass
    `collapse_drift_ratio` to `simulate`.

    Args:
        k: The initial stiffness (N/m or N·m/rad), above 0.
        fy: The yield force (N or N·m), above 0.
        cap_ratio: The highest force over `fy`, at least 1 and below 10.
        plastic_deformation: From yield to the cap (m or rad), above `(cap_ratio - 1) * fy / k`.
        post_cap_deformation: From the cap to where the falling line would reach zero force (m or
            rad), above 0.
        residual_ratio: The force at which the fall ends, over the first `fy`; at least 0 and below
            1.
        ultimate_deformation: Past this (m or rad, above `fy / k`) the force drops to zero for good,
            within a tenth as much again. None sets no limit.
        lambda_s: The energy capacity over `fy` (m or rad, above 0) for the yield force and the
            hardening slope. None turns the mode off.
        lambda_c: The same for the post-cap strength.
        lambda_k: The same for the unloading stiffness.
        lambda_a: The same for the reloading stiffness; only if peak-oriented.
        exponent: The papers' c, one for all modes, from 0.5 to 3.
        hysteresis: "bilinear" (steel) or "peak_oriented" (concrete), which the next five are for.
        onset: The cracking force over `fy`, above 0. At 1 there is no cracking.
        alpha_y: The secant stiffness at yield over `k`, above 0, and below 1 if it cracks.
            Ductility and η then go by `fy / (alpha_y * k)`, as `Takeda`'s do.
        unloading: A side's unloading stiffness is multiplied by its farthest deformation, over that
            at which the slope `k` ends, to the power `-unloading`. From 0 to 1.
        kappa_f: The slope at which reloading starts, over that of the line to the peak; from 0 to
            1. At 1 there is no pinching.
        kappa_d: Pinching ends at `1 - kappa_d` of the deformation that unloading from the peak
            would leave; from 0 to 1.
        negative_fy: The negative side's `fy` (N or N·m).
        negative_cap_ratio: Its `cap_ratio`.
        negative_plastic_deformation: Its `plastic_deformation` (m or rad).
        negative_post_cap_deformation: Its `post_cap_deformation` (m or rad).
        negative_residual_ratio: Its `residual_ratio`.
        negative_ultimate_deformation: Its `ultimate_deformation` (m or rad).

    References:
        Ibarra, L. F., Medina, R. A. and Krawinkler, H. (2005). Hysteretic models that incorporate
        strength and stiffness deterioration. Earthquake Engineering and Structural Dynamics 34(12),
        1489-1511.

        Lignos, D. G. and Krawinkler, H. (2011). Deterioration modeling of steel components in
        support of collapse prediction of steel moment frames under earthquake loading. Journal of
        Structural Engineering 137(11), 1291-1302.

    Examples:
        >>> import yure
        >>> spring = yure.Deteriorating(
        ...     100.0, 100.0, cap_ratio=1.2, plastic_deformation=2.0, post_cap_deformation=8.0
        ... )
        >>> print(spring.drive([1, 3, 7]).round(1))  # yield, the cap, halfway down
        [100. 120.  60.]
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    cap_ratio: NumberField = number("", CAP_RATIO)
    plastic_deformation: NumberField = number(DEFORMATION, POSITIVE)
    post_cap_deformation: NumberField = number(DEFORMATION, POSITIVE)
    residual_ratio: NumberField = number("", FRACTION, default=0.0)
    ultimate_deformation: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    lambda_s: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    lambda_c: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    lambda_k: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    lambda_a: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    exponent: NumberField = number("", EXPONENT, default=1.0)
    hysteresis: str = "bilinear"
    _: KW_ONLY
    onset: NumberField = number("", SHARE, default=1.0)
    alpha_y: NumberField = number("", SHARE, default=1.0)
    unloading: NumberField = number("", ZERO_TO_ONE, default=0.0)
    kappa_f: NumberField = number("", ZERO_TO_ONE, default=1.0)
    kappa_d: NumberField = number("", ZERO_TO_ONE, default=0.5)
    negative_fy: OptionalNumberField = number(FORCE, POSITIVE, default=None)
    negative_cap_ratio: OptionalNumberField = number("", CAP_RATIO, default=None)
    negative_plastic_deformation: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    negative_post_cap_deformation: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)
    negative_residual_ratio: OptionalNumberField = number("", FRACTION, default=None)
    negative_ultimate_deformation: OptionalNumberField = number(DEFORMATION, POSITIVE, default=None)

    def _check(self) -> None:
        super()._check()
        checked_choice("Deteriorating.hysteresis", self.hysteresis, HYSTERESES)
        if self.hysteresis == "bilinear":
            for name, off in _PEAK_ORIENTED_ONLY.items():
                if (differs := getattr(self, name) != off) is not False and np.any(differs):
                    raise InputError(
                        f'Deteriorating.{name} acts only with hysteresis "peak_oriented": a '
                        "bilinear spring reloads as it unloads",
                        path=(name,),
                    )
        require(
            (self.alpha_y == 1) | (self.onset < 1),
            "Deteriorating.alpha_y below 1 needs an onset below 1, the cracking force over fy",
            "alpha_y",
        )
        require(
            (self.onset == 1) | (self.alpha_y < 1),
            "Deteriorating.onset below 1 needs an alpha_y below 1, the secant at yield over k",
            "onset",
        )
        self._check_side("")
        if any(getattr(self, f"negative_{name}") is not None for name in _Side._fields):
            self._check_side("negative_")
        lambdas = {name: getattr(self, name) for name in _MODES}
        at_yield = self.fy / (self.alpha_y * self.k)
        warn_if_dimensionless("Deteriorating", lambdas, at_yield, self.plastic_deformation)

    def _side(self, prefix: str) -> _Side:
        given = (getattr(self, prefix + name) for name in _Side._fields)
        pairs = zip(_Side._fields, given, strict=True)
        return _Side(*(getattr(self, name) if x is None else x for name, x in pairs))

    def _check_side(self, prefix: str) -> None:
        side, cracks = self._side(prefix), self.alpha_y < 1
        # The slope from cracking to yield, over k.
        before = (1 - self.onset * cracks) / (1 / self.alpha_y - self.onset * cracks)
        slope = "the slope before yield" if np.any(cracks) else "k"
        require(
            (side.cap_ratio - 1) * side.fy < before * self.k * side.plastic_deformation,
            f"Deteriorating.{prefix}plastic_deformation must exceed ({prefix}cap_ratio - 1) * "
            f"{prefix}fy / {slope}: the slope must fall at yield",
            f"{prefix}plastic_deformation",
        )
        if side.ultimate_deformation is not None:
            require(
                side.ultimate_deformation > side.fy / (self.alpha_y * self.k),
                f"Deteriorating.{prefix}ultimate_deformation must exceed the yield deformation, "
                f"{prefix}fy / {'(alpha_y * k)' if np.any(cracks) else 'k'}",
                f"{prefix}ultimate_deformation",
            )

    def _law(self) -> Law:
        sides: list[Checked] = []
        for side in self._side(""), self._side("negative_"):
            ultimate = side.ultimate_deformation
            if ultimate is None:
                lengths = side.plastic_deformation + side.post_cap_deformation
                ultimate = _NEVER * (side.fy / (self.alpha_y * self.k) + lengths)
            sides += [*side[:-1], ultimate]
        modes = (getattr(self, name) for name in _MODES)
        capacities = [math.inf if mode is None else mode for mode in modes]
        peak_oriented = float(self.hysteresis == "peak_oriented")
        rule = peak_oriented, self.onset, self.alpha_y, self.unloading, self.kappa_f, self.kappa_d
        return "Deteriorating", (self.k, *sides, *capacities, self.exponent, *rule)

    def _linear_limit(self) -> Checked:
        limit: Checked = self.onset * np.minimum(self.fy, self._side("negative_").fy)
        return limit

    def _has_kink(self) -> Any:
        return self.kappa_f < 1

    def _steady_stiffness(self) -> Checked:
        return self.k * steady_share(self.kappa_f)


class _Side(NamedTuple):
    fy: Checked
    cap_ratio: Checked
    plastic_deformation: Checked
    post_cap_deformation: Checked
    residual_ratio: Checked
    ultimate_deformation: Checked | None


def warn_if_dimensionless(
    law: str, lambdas: Mapping[str, Checked | None], at_yield: Checked, plastic: Checked
) -> None:
    """Warn of an energy capacity that is plainly the papers' λ or γ, not Λ (m or rad)."""
    for name, value in lambdas.items():
        if value is None:
            continue
        at_cap = at_yield + plastic
        past_yield = (value > _MOST_PER_YIELD * at_yield) & (value > _USUAL_PER_CAP * at_cap)
        large = (value > _LEAST_RATIO) & ((value > _MOST_PER_CAP * at_cap) | past_yield)
        if large is not False and np.any(large):
            given = np.broadcast_to(value, np.shape(large))[first(large)[0]]
            warn(
                f"{law}.{name} is {given:g}, so large that this mode hardly deteriorates. It is Λ, "
                "the energy capacity over the yield force, in m or rad. Multiply a dimensionless λ "
                "or γ by the deformation that its source scales it by, the yield or the plastic "
                "one. None turns a mode off"
            )
            return
