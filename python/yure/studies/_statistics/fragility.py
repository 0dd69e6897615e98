"""A lognormal fragility curve, and what follows from it."""

import dataclasses
import math
from typing import Any

import numpy as np

from yure._base.checks import NOT_NEGATIVE, POSITIVE, Array, Number, checked_array, refusal
from yure._base.errors import warn
from yure._base.imports import needs
from yure._base.tables import cell
from yure._base.terminal import printable, visible
from yure._base.value import ScalarField, Value, number
from yure.records._measures import plain

from .._intensity import ANY_UNIT, Unit, shown_unit, stated_unit
from .estimates import Estimate, left_out
from .hazard import Curves, hazard_curve, rates_of
from .reused_records import Basis

with needs("studies"):
    from scipy import special

# The share of an annual rate that may hang on what lies beyond the hazard curve's ends.
_BEYOND_THE_CURVE = 0.05
# Curves that cross further than this many dispersions from the median do so unnoticed.
_FAR_TAIL = 4.0
# Fewer collapses leave their curve so open that its intervals would swamp those of a limit.
_FEW_COLLAPSES = 10
_STEP_SLOPE = 1e9
# Never, always, and a step.
_ANY_CURVE = np.array([[-40.0, 0], [40.0, 0], [0, _STEP_SLOPE]])


class Fragility(Value):
    """A lognormal fragility curve: at the intensity x, failure has the chance Φ(ln(x / θ) / β).

    A study's `fragility` and the `fit_` functions return one with confidence intervals. One that is
    made from its two numbers is taken as certain.

    A collapse passes every limit, but two lognormal curves cross. So for a limit, `probability` and
    `annual_rate` take the greater of its own curve and the collapse curve at each intensity.
    `median` and `dispersion` are then those of the curve with the lower median.

    Args:
        median: θ, the intensity at which half fail, in the measure's unit (m/s², m/s or none).
        dispersion: β, the standard deviation of the capacity's natural logarithm; above 0.
        confidence: The level of a fitted curve's intervals.
        not_converged: The number of runs whose outcome the fit could not use.
        unit: The name of the median's unit, such as "g", for printing and plots; it converts
            nothing. A study's curve has its measure's SI unit, and so has a pint quantity.

    Examples:
        >>> import yure
        >>> g = yure.units.g
        >>> curve = yure.studies.Fragility(1.5 * g, dispersion=0.4)
        >>> print(f"{curve.probability(1.0 * g).value:.3f}")
        0.155
        >>> rate = curve.annual_rate([0.1 * g, 1.5 * g, 6 * g], rates=[5e-2, 1e-4, 2e-7])
        >>> print(f"{rate.value:.1e} a year")
        1.4e-04 a year

    References:
        Baker, J. W. (2015). Efficient analytical fragility function fitting using dynamic
        structural analysis. Earthquake Spectra 31(1), 579-599.
    """

    __module__ = "yure.studies"

    median: ScalarField = number(ANY_UNIT, POSITIVE, scalar=True)
    _: dataclasses.KW_ONLY
    dispersion: ScalarField = number("", POSITIVE, scalar=True)
    confidence: float = 0.95
    not_converged: int = 0
    unit: str = ""
    # Rows (a, b) of the curves Φ(a + b ln(x / median)) that bound the intervals.
    _ring: Array | None = None
    # A curve of no lower median, which is taken wherever it is the higher.
    _floor: Fragility | None = None
    # Whether the intervals also cover the likeliest failures that the floor's intervals allow.
    _floor_widens: bool = True
    _basis: Basis | None = None
    # The unit to print in, if it is another.
    _printed_in: str | None = None
    # The samples that a mainshock collapsed, and the doubt about those it left past the limit.
    _left_out: int = 0
    _doubt: str = ""

    def __post_init__(self) -> None:
        self._set("unit", stated_unit(self.median, self.unit))
        super().__post_init__()

    @property
    def median_interval(self) -> tuple[float, float]:
        """The median's interval, in its unit. An end that the data do not fix is 0 or infinite."""
        offset, slope = self._curves()
        flat = offset[slope <= 0]
        with np.errstate(over="ignore"):
            medians = self.median * np.exp(-offset[slope > 0] / slope[slope > 0])
        low = 0.0 if (flat >= 0).any() else float(medians.min())
        high = math.inf if (flat <= 0).any() else float(medians.max())
        if self._floor:
            floor_low, floor_high = self._floor.median_interval
            high = min(high, floor_high)
            if self._floor_widens:
                low = min(low, floor_low)
        return low, high

    @property
    def dispersion_interval(self) -> tuple[float, float]:
        """The dispersion's interval, which has no top if the data allow a flat curve."""
        slope = self._curves().slope
        return (
            float(1 / slope.max()) if slope.max() < _STEP_SLOPE else 0.0,
            float(1 / slope.min()) if slope.min() > 0 else math.inf,
        )

    def probability(self, intensity: Number) -> Estimate:
        """The chance of failure at given intensities.

        Args:
            intensity: One intensity of at least 0, or an array of them, in the median's unit.

        Returns:
            An `Estimate` from 0 to 1, with the shape of `intensity`.
        """
        at = checked_array("intensity", intensity, ANY_UNIT, NOT_NEGATIVE)
        self._check_unit("intensity", intensity)
        logs = np.log(np.maximum(at / self.median, 1e-300))
        offset, slope = self._curves()
        chances = special.ndtr(offset + slope * logs[..., None])
        ends = [chances[..., 0], chances.min(axis=-1), chances.max(axis=-1)]
        if self._floor:
            floor = self._floor.probability(at)
            top = floor.high if self._floor_widens else floor.value
            ends = list(np.maximum(ends, [floor.value, floor.low, top]))
        return self._estimate(*ends)

    def annual_rate(self, intensities: Number, *, rates: Number) -> Estimate:
        """The mean annual rate of failure at a site, from the site's hazard curve.

        The hazard curve is straight between its points on logarithmic axes, and each piece is
        integrated in closed form, as Cornell et al. do for one power law. Motions beyond its last
        point count as being at that point, and those below its first are left out; a warning says
        when either could move the rate by 5 %.

        Args:
            intensities: Rising intensities above 0, in the median's unit.
            rates: The rate (1/year) at which each is exceeded: one over its return period.

        Returns:
            An `Estimate` (1/year). Its interval holds the fragility's uncertainty, not the
            hazard's. The chance of failure in 50 years is `1 - exp(-50 * value)`.

        References:
            Cornell, C. A., Jalayer, F., Hamburger, R. O. and Foutch, D. A. (2002). Probabilistic
            basis for 2000 SAC Federal Emergency Management Agency steel moment frame guidelines.
            Journal of Structural Engineering 128(4), 526-533.
        """
        levels, yearly = hazard_curve(intensities, rates)
        self._check_unit("intensities", intensities)
        alone = self._rates(levels, yearly)
        rate, low, high = alone[0], alone.min(), alone.max()
        if self._floor:
            logs = np.log(levels / self.median)
            curves, floor = self._curves(), self._floor._curves(self.median)
            floor_alone = self._floor._rates(levels, yearly)
            raised = rates_of(curves, logs, yearly, Curves(floor.offset[0], floor.slope[0]))
            floor_raised = rates_of(floor, logs, yearly, Curves(curves.offset[0], curves.slope[0]))
            # Where the two are one curve, rounding must not put the limit below collapse.
            rate = max(raised[0], rate, floor_alone[0])
            low = max(low, floor_alone.min())
            high = max(raised.max(), high, rate)
            if self._floor_widens:
                high = max(high, floor_raised.max(), floor_alone.max())
        first, last = self.probability(levels[[0, -1]]).value
        for side, doubtful in (("lower", first * yearly[0]), ("higher", (1 - last) * yearly[-1])):
            if doubtful > _BEYOND_THE_CURVE * rate:
                warn(
                    f"the hazard curve, from {self._text(levels[0], 4)} to "
                    f"{self._text(levels[-1], 4)}, stops short of a fragility with the median "
                    f"{self._text(self.median, 4)}, so the annual rate is too low; extend it to "
                    f"{side} intensities, and check that the units agree"
                )
        return self._estimate(rate, low, high)

    def __repr__(self) -> str:
        unit = f", unit={self.unit!r}" if self.unit else ""
        return printable(f"Fragility(median={self.median!r}, dispersion={self.dispersion!r}{unit})")

    def __str__(self) -> str:
        unit = self._shown
        median, *ends = (x / unit.size for x in (self.median, *self.median_interval))
        spans = [" to ".join(map(cell, x)) for x in (ends, self.dispersion_interval)]
        level = f"intervals at {self.confidence * 100:g} %"
        if self._basis:
            level += f", {self._basis}"
        parts = [
            f"median {unit.after(cell(median))} ({spans[0]}), dispersion {cell(self.dispersion)} "
            f"({spans[1]}), {level}",
            f"{self.not_converged} NOT_CONVERGED" if self.not_converged else "",
            left_out(self._left_out) if self._left_out else "",
            self._floor_note(),
            self._doubt,
        ]
        return printable(visible("; ".join(filter(None, parts))))

    @property
    def _shown(self) -> Unit:
        return shown_unit(self._printed_in, self.unit)

    def _text(self, intensity: float, digits: int = 3) -> str:
        return self._shown.after(f"{intensity / self._shown.size:.{digits}g}")

    def _check_unit(self, name: str, values: Number) -> None:
        """A pint quantity becomes SI, which a curve in another unit would misread."""
        if (
            self.unit
            and (si := stated_unit(values, ""))
            and shown_unit(None, si).name != (shown_unit(None, self.unit).name)
        ):
            raise refusal(name, f" converts to {si}, but the curve is in {self.unit}")

    def _floor_note(self) -> str:
        """Where the curve leaves its lognormal form; "" if only far in a tail."""
        floor = self._floor
        if floor is None or floor.dispersion == self.dispersion:
            return ""
        score = math.log(floor.median / self.median) / (self.dispersion - floor.dispersion)
        if abs(score) > _FAR_TAIL:
            return ""
        return (
            f"{'below' if floor.dispersion > self.dispersion else 'above'} "
            f"{self._text(self.median * math.exp(score * self.dispersion))} it follows the median "
            f"{self._text(floor.median)} and the dispersion {floor.dispersion:.3g}, since no limit "
            "is less likely than collapse"
        )

    def _curves(self, about: float | None = None) -> Curves:
        """This curve, then those that bound its intervals; `about` another median if given."""
        ring = np.empty((0, 2)) if self._ring is None else self._ring
        offset, slope = np.r_[0.0, ring[:, 0]], np.r_[1 / self.dispersion, ring[:, 1]]
        return Curves(offset + slope * math.log((about or self.median) / self.median), slope)

    def _rates(self, levels: Array, yearly: Array) -> Array:
        return rates_of(self._curves(), np.log(levels / self.median), yearly)

    def _covering(self, other: Fragility | None) -> Fragility:
        """This curve, with intervals that also cover those of `other`; with None, any curve."""
        more = _ANY_CURVE if other is None else np.column_stack(other._curves(self.median))
        return dataclasses.replace(self, _ring=np.r_[self._ring, more])

    def _at_least(self, other: Fragility, collapses: int) -> Fragility:
        """The greater, at each intensity, of this curve and the `other` of so many `collapses`."""
        if other.median < self.median:
            return dataclasses.replace(other, _floor=self)
        return dataclasses.replace(self, _floor=other, _floor_widens=collapses >= _FEW_COLLAPSES)

    def _estimate(self, *ends: Any) -> Estimate:
        value, low, high = map(plain, ends)
        return Estimate(
            value, low, high, self.confidence, 0, self.not_converged, self._basis, self._left_out
        )
