"""What a plastic hinge does beyond turning at its plastic moment."""

from dataclasses import KW_ONLY

import numpy as np

from yure._base.checks import FINITE, FRACTION, POSITIVE, Checked, checked_choice
from yure._base.core_input import Law
from yure._base.errors import InputError, muffled
from yure._base.value import NumberField, OptionalNumberField, Value, batch_shape, number

from ..springs import Deteriorating, Spring
from ..springs.base import FORCE, STIFFNESS
from ..springs.deteriorating import CAP_RATIO, EXPONENT, HYSTERESES, warn_if_dimensionless

_ROTATION = POSITIVE._replace(high=10.0, hint="rotations are in radians")


class DeterioratingHinge(Value):
    """A plastic hinge that hardens, and then loses strength: the `Deteriorating` law in rotation.

    Give it to a `Section` as `hinge`. The hinge yields at the section's plastic moment. It is all
    but rigid until then, so its rotations are plastic ones, and its unloading stiffness does not
    deteriorate.

    Args:
        cap_ratio: The highest moment over the plastic moment, at least 1 and below 10.
        plastic_rotation: θp, from yield to the cap (rad), above 0.
        post_cap_rotation: θpc, from the cap to where the falling line would reach zero (rad).
        residual_ratio: The moment at which the fall ends, over the plastic moment; at least 0 and
            below 1.
        ultimate_rotation: Past this (rad) the moment drops to zero for good. None sets no limit.
        lambda_s: Λ, the energy capacity over the plastic moment (rad), for the yield moment and the
            hardening slope. None turns the mode off.
        lambda_c: The same for the post-cap strength.
        lambda_a: The same for the reloading stiffness; only if peak-oriented.
        exponent: The papers' c, one for all modes, from 0.5 to 3.
        hysteresis: "bilinear" (steel) or "peak_oriented" (concrete).

    References:
        Lignos, D. G. and Krawinkler, H. (2011). Deterioration modeling of steel components in
        support of collapse prediction of steel moment frames under earthquake loading. Journal of
        Structural Engineering 137(11), 1291-1302.

    Examples:
        >>> import yure
        >>> hinge = yure.DeterioratingHinge(
        ...     1.1, plastic_rotation=0.025, post_cap_rotation=0.2, lambda_s=1.2, lambda_c=1.2
        ... )
        >>> beam = yure.Section.h(
        ...     0.6, width=0.25, web=0.012, flange=0.022, yield_stress=325e6, hinge=hinge
        ... )
    """

    cap_ratio: NumberField = number("", CAP_RATIO)
    _: KW_ONLY
    plastic_rotation: NumberField = number("rad", _ROTATION)
    post_cap_rotation: NumberField = number("rad", _ROTATION)
    residual_ratio: NumberField = number("", FRACTION, default=0.0)
    ultimate_rotation: OptionalNumberField = number("rad", _ROTATION, default=None)
    lambda_s: OptionalNumberField = number("rad", POSITIVE, default=None)
    lambda_c: OptionalNumberField = number("rad", POSITIVE, default=None)
    lambda_a: OptionalNumberField = number("rad", POSITIVE, default=None)
    exponent: NumberField = number("", EXPONENT, default=1.0)
    hysteresis: str = "bilinear"

    def _check(self) -> None:
        batch_shape(self)
        checked_choice("DeterioratingHinge.hysteresis", self.hysteresis, HYSTERESES)
        if self.lambda_a is not None and self.hysteresis == "bilinear":
            raise InputError(
                'DeterioratingHinge.lambda_a acts only with hysteresis "peak_oriented"',
                path=("lambda_a",),
            )
        lambdas = {name: getattr(self, name) for name in ("lambda_s", "lambda_c", "lambda_a")}
        warn_if_dimensionless("DeterioratingHinge", lambdas, 0.0, self.plastic_rotation)

    @muffled()
    def _spring(self, stiffness: Checked, moment: Checked) -> Deteriorating:
        # The law's deformations include the stiff spring's own elastic part.
        at_yield = moment / stiffness
        ultimate = self.ultimate_rotation
        return Deteriorating(
            stiffness,
            moment,
            self.cap_ratio,
            self.plastic_rotation + (self.cap_ratio - 1) * at_yield,
            self.post_cap_rotation,
            self.residual_ratio,
            None if ultimate is None else ultimate + at_yield,
            lambda_s=self.lambda_s,
            lambda_c=self.lambda_c,
            lambda_a=self.lambda_a,
            exponent=self.exponent,
            hysteresis=self.hysteresis,
        )


class _ColumnHinge(Spring):
    """A perfectly plastic hinge whose moment `fy` falls with its column's axial force.

    `axial_ratio` is that force over the yield force at the start; a run then hands it the rest.
    """

    k: NumberField = number(STIFFNESS, POSITIVE)
    fy: NumberField = number(FORCE, POSITIVE)
    axial_ratio: NumberField = number("", FINITE)
    web_share: NumberField = number("", POSITIVE)

    def _law(self) -> Law:
        return "ColumnHinge", (self.k, self.fy, self.axial_ratio, self.web_share)


def column_hinge(
    stiffness: Checked, moment: Checked, axial_ratio: Checked, web_share: Checked
) -> tuple[Spring, Checked]:
    """The spring, and the moment (N·m) that the starting axial force leaves it."""
    left = _ColumnHinge(1.0, 1.0, axial_ratio, web_share).drive([2.0])[..., 0]
    return _ColumnHinge(stiffness, moment, axial_ratio, web_share), moment * left[()]


def web_share(area: Checked, inertia: Checked, plastic_modulus: Checked) -> Checked:
    """The web's share of the area, in the section of thin flanges that has these properties.

    With the share w, `Z² / (A I) = 3 (2 - w)² / (4 (3 - 2 w))`. That is 1 for flanges alone, and
    3/4 for a solid rectangle. A square tube has w = 1/2.
    """
    ratio = np.clip(plastic_modulus**2 / (area * inertia), 0.75, 1 - 1e-9)
    half_sum = 2 - 4 * ratio / 3
    share: Checked = half_sum - np.sqrt(np.maximum(half_sum**2 - 4 * (1 - ratio), 0.0))
    return share
