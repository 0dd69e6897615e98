"""Fragility curves from counts, from an IDA's brackets and from a cloud of demands."""

import dataclasses
import math
from contextlib import suppress
from typing import Any

import numpy as np

from yure._base.checks import (
    NOT_NEGATIVE,
    POSITIVE,
    Array,
    Number,
    checked_array,
    checked_scalar,
    first,
    refusal,
    require,
)
from yure._base.errors import InputError, warn

from .._intensity import ANY_UNIT, Unit, stated_unit
from . import likelihood
from .estimates import Flags, checked_confidence
from .fragility import Fragility
from .likelihood import HAIR, Observations

_DEMAND = "|m|m/s|m/s**2|N|J"
# Two medians whose logarithms differ by less agree as well as a fragility needs.
_MISFIT = 0.1
# A curve whose median lies further from the data, in logarithms, is as good as flat.
_FARTHEST_MEDIAN = 200
_ALL_FAILED = "everything failed at every intensity; add lower levels"
_NO_RISE = "failures do not become more likely as the intensity rises"


def fit_fragility(
    intensities: Number,
    failures: Number,
    trials: Number,
    *,
    confidence: Number = 0.95,
    unit: str = "",
) -> Fragility:
    """Fit a lognormal curve to counts of failures, as from a multiple-stripe analysis.

    The fit is by maximum likelihood, and takes every trial as independent.

    Args:
        intensities: The levels, above 0, in any one unit. At least two must differ.
        failures: The number of trials that failed at each level; for single trials, True or False.
        trials: The number of trials at each level, or one number for all.
        confidence: The level of the intervals, above 0 and below 1.
        unit: The name of the intensities' unit, such as "g", for the curve to print.

    Returns:
        A `Fragility` in the unit of the intensities, with the intervals of the profile likelihood.

    Raises:
        InputError: If the numbers fix no curve, as when nothing failed. The message says why.

    Examples:
        >>> import yure
        >>> curve = yure.studies.fit_fragility([0.4, 0.6, 0.8, 1.0], [1, 5, 12, 17], 20)
        >>> print(f"median {curve.median:.2f}, dispersion {curve.dispersion:.2f}")
        median 0.73, dispersion 0.33
        >>> [round(end, 2) for end in curve.median_interval]
        [0.65, 0.82]

    References:
        Baker, J. W. (2015). Efficient analytical fragility function fitting using dynamic
        structural analysis. Earthquake Spectra 31(1), 579-599.

        Wilks, S. S. (1938). The large-sample distribution of the likelihood ratio for testing
        composite hypotheses. Annals of Mathematical Statistics 9(1), 60-62.
    """
    levels = _intensities("intensities", intensities)
    failed = _counts("failures", failures, len(levels))
    tried = _counts("trials", trials, len(levels), one_for_all=True)
    require(failed <= tried, "failures must not exceed trials", "failures")
    level = checked_confidence(confidence)
    survived = tried - failed
    _check_two_levels(levels[tried > 0])
    zeros, open_ends = np.zeros_like(levels), np.full_like(levels, np.inf)
    low, high, weight = np.r_[zeros, levels], np.r_[levels, open_ends], np.r_[failed, survived]
    curve = from_brackets(low[weight > 0], high[weight > 0], level, repeats=weight[weight > 0])
    return dataclasses.replace(curve, unit=stated_unit(intensities, unit))


def fit_ida(
    capacities: Number, *, censored: bool | Flags = False, confidence: Number = 0.95, unit: str = ""
) -> Fragility:
    """Fit a lognormal curve to the intensity at which each record caused failure, as from an IDA.

    The fit is by maximum likelihood, so its dispersion divides by n and not by n - 1. It takes the
    records as independent.

    Args:
        capacities: An intensity above 0 for each record, in any one unit. For a censored record it
            is the highest that was run.
        censored: For each record, whether it never caused failure.
        confidence: The level of the intervals, above 0 and below 1.
        unit: The name of the intensities' unit, such as "g", for the curve to print.

    Returns:
        A `Fragility` in the unit of the capacities, with the intervals of the profile likelihood.

    Raises:
        InputError: If the numbers fix no curve, as when all are censored. The message says why.

    Examples:
        >>> import yure
        >>> censored = [False, False, False, True, True]
        >>> curve = yure.studies.fit_ida([1.1, 1.6, 0.9, 2.0, 2.0], censored=censored)
        >>> print(f"median {curve.median:.2f}, dispersion {curve.dispersion:.2f}")
        median 1.65, dispersion 0.50

    References:
        Baker, J. W. (2015). Efficient analytical fragility function fitting using dynamic
        structural analysis. Earthquake Spectra 31(1), 579-599.

        Wilks, S. S. (1938). The large-sample distribution of the likelihood ratio for testing
        composite hypotheses. Annals of Mathematical Statistics 9(1), 60-62.
    """
    levels = _intensities("capacities", capacities)
    stood = _flags("censored", censored, len(levels))
    curve = from_brackets(levels, np.where(stood, np.inf, levels), checked_confidence(confidence))
    return dataclasses.replace(curve, unit=stated_unit(capacities, unit))


def fit_cloud(
    intensities: Number,
    demands: Number,
    *,
    limit: Number,
    collapsed: bool | Flags = False,
    confidence: Number = 0.95,
    unit: str = "",
) -> Fragility:
    """Fit a lognormal curve to the chance that a demand passes a limit, from a cloud of runs.

    The demand is taken as lognormal about a power of the intensity, and the runs as independent. No
    power law holds up to collapse. So if any run collapsed, the curve is fitted to which runs
    passed the limit, as by `fit_fragility`, and is nowhere below the curve of collapse. If those
    runs fix no curve, the regression stands in, with a warning.

    Args:
        intensities: Each run's intensity, above 0, in any one unit.
        demands: Each run's response, such as its peak drift ratio, above 0. The entry of a run that
            collapsed is not read.
        limit: The demand above which a run fails, in the demands' unit.
        collapsed: For each run, whether it collapsed, and so passed the limit.
        confidence: The level of the intervals, above 0 and below 1.
        unit: The name of the intensities' unit, such as "g", for the curve to print.

    Returns:
        A `Fragility` in the unit of the intensities, with the intervals of the profile likelihood.

    Raises:
        InputError: If the numbers fix no curve, as when all collapsed. The message says why.

    Examples:
        >>> import yure
        >>> drift_ratios = [0.004, 0.009, 0.011, 0.031]
        >>> curve = yure.studies.fit_cloud([0.2, 0.3, 0.5, 0.9], drift_ratios, limit=0.02)
        >>> print(f"median {curve.median:.2f}, dispersion {curve.dispersion:.2f}")
        median 0.67, dispersion 0.13

    References:
        Cornell, C. A., Jalayer, F., Hamburger, R. O. and Foutch, D. A. (2002). Probabilistic basis
        for 2000 SAC Federal Emergency Management Agency steel moment frame guidelines. Journal of
        Structural Engineering 128(4), 526-533.

        Wilks, S. S. (1938). The large-sample distribution of the likelihood ratio for testing
        composite hypotheses. Annals of Mathematical Statistics 9(1), 60-62.
    """
    levels = _intensities("intensities", intensities)
    fell = _flags("collapsed", collapsed, len(levels))
    level = checked_confidence(confidence)
    # Those of collapsed runs may be NaN, so they are dropped before any check.
    unchecked: Any = demands
    if np.shape(unchecked) != levels.shape:
        raise refusal("demands", f" must be a list of {len(levels)}, one for each intensity")
    if fell.all():
        raise _unfit(_ALL_FAILED)
    standing = (unchecked if hasattr(unchecked, "m_as") else np.asarray(unchecked))[~fell]
    seen = np.full(len(levels), np.inf)
    seen[~fell] = checked_array("demands", standing, _DEMAND, NOT_NEGATIVE)
    most = checked_scalar("limit", limit, _DEMAND, POSITIVE)
    curve = from_cloud(levels, seen, most, level)
    # Collapses that are too few to fix a curve set no floor.
    with suppress(InputError):
        curve = curve._at_least(from_outcomes(levels, fell, level), int(fell.sum()))
    return dataclasses.replace(curve, unit=stated_unit(intensities, unit))


def from_cloud(
    levels: Array, demands: Array, limit: float, confidence: float, groups: Any = None
) -> Fragility:
    """From demands, of which `inf` is known only to pass the limit, and `-inf` not to.

    Here and below, runs with the same entry in `groups` are not independent.
    """
    if not np.isposinf(demands).any():
        curve = _regression(levels, demands, limit, confidence, groups)
        # The runs need not reach the limit, and then there is nothing to compare with.
        with suppress(InputError):
            _warn_of_misfit(curve, from_outcomes(levels, demands > limit, confidence, groups))
        return curve
    with suppress(InputError):
        return from_outcomes(levels, demands > limit, confidence, groups)
    curve = _regression(levels, demands, limit, confidence, groups)
    warn(
        f"too few runs lie on either side of the limit {limit:g} to fix its curve, so it rests on "
        "a power law for the demands, which collapses distort; add runs near its median"
    )
    return curve


def from_outcomes(levels: Array, failed: Any, confidence: float, groups: Any = None) -> Fragility:
    """From whether each run failed at its intensity."""
    _check_two_levels(levels)
    low, high = np.where(failed, 0, levels), np.where(failed, levels, np.inf)
    return from_brackets(low, high, confidence, groups)


def from_brackets(
    survived: Array, failed: Array, confidence: float, groups: Any = None, *, repeats: Any = None
) -> Fragility:
    """From capacities that each lie between two intensities, which may be 0 and infinity."""
    # Complex numbers sort as pairs do, and far faster than rows.
    pairs = np.empty(len(survived), dtype=np.complex128)
    pairs.real, pairs.imag = survived, failed
    pairs, rows = np.unique(pairs, return_inverse=True)
    weight = np.bincount(rows, repeats).astype(np.float64)
    grouping = None if groups is None else (rows, groups)
    return _from_intervals(pairs.real, pairs.imag, weight, confidence, grouping)


def _warn_of_misfit(regression: Fragility, counted: Fragility) -> None:
    lows, highs = zip(regression.median_interval, counted.median_interval, strict=True)
    apart = abs(math.log(regression.median / counted.median))
    if max(lows) > min(highs) and apart > _MISFIT:
        warn(
            f"the cloud's power law gives the median {regression.median:.3g}, but the runs that "
            f"pass the limit give {counted.median:.3g}; run a narrower range of intensities round "
            "it, or pass which runs failed to fit_fragility"
        )


def _regression(
    levels: Array, demands: Array, limit: float, confidence: float, groups: Any
) -> Fragility:
    exact = np.isfinite(demands)
    if len(np.unique(levels[exact])) < 2 or np.count_nonzero(exact) < 3:
        raise _unfit("a cloud needs three runs that did not collapse, at two intensities or more")
    if limit <= 0 or (demands[exact] <= 0).any():
        raise _unfit(
            "a demand or a limit of 0 or less has no logarithm; count the failures for "
            "fit_fragility instead"
        )
    centre = float(np.log(levels).mean())
    x, y = np.log(levels) - centre, np.zeros_like(levels)
    y[exact] = np.log(demands[exact] / limit)
    rise, intercept = np.polyfit(x[exact], y[exact], 1)
    scatter = float(np.std(y[exact] - intercept - rise * x[exact]))
    if scatter < 10 * HAIR:
        raise _unfit("the demands lie on one line with no scatter, so the curve is a step")
    # The demand's normal score is h y - a - b x, so it passes the limit with the chance Φ(a + b x).
    lower, upper = (np.c_[-np.ones_like(x), -x, y + side] for side in (-HAIR, HAIR))
    no_bottom, no_top = (np.where(demands == end, end, 0) for end in (-np.inf, np.inf))
    data = Observations(lower, upper, no_bottom, no_top, np.ones_like(x))
    grouping = None if groups is None else (np.arange(len(x)), groups)
    return _fitted(data, np.array([intercept, rise, 1]) / scatter, centre, confidence, grouping)


def _from_intervals(
    low: Array, high: Array, weight: Array, confidence: float, grouping: Any = None
) -> Fragility:
    if np.isinf(high).all():
        raise _unfit("nothing failed at any intensity; add higher levels")
    if not low.any():
        raise _unfit(_ALL_FAILED)
    if low.max() <= high.min():
        raise step_error(float(high.min()), float(low.max()), Unit(""))
    has_low, has_high = low > 0, np.isfinite(high)
    bottom, top = np.log(np.where(has_low, low, 1)), np.log(np.where(has_high, high, 1))
    if not (has_low & has_high).any():
        means = [
            np.average(x, weights=weight * on) for x, on in ((bottom, has_low), (top, has_high))
        ]
        if means[1] <= means[0] + 1e-12:
            raise _unfit(_NO_RISE)
    ends = np.r_[bottom[has_low], top[has_high]]
    centre = float(ends.mean())
    hair = np.where(has_low & has_high & (top - bottom < HAIR), HAIR, 0.0)
    ones = np.ones_like(low)
    data = Observations(
        np.c_[ones, bottom - centre - hair],
        np.c_[ones, top - centre + hair],
        np.where(has_low, 0, -np.inf),
        np.where(has_high, 0, np.inf),
        weight,
    )
    return _fitted(data, np.array([0, 1 / ends.std()]), centre, confidence, grouping)


def _fitted(
    data: Observations, start: Array, centre: float, confidence: float, grouping: Any
) -> Fragility:
    """The best curve Φ(a + b (ln x - centre)). `grouping` is each run's row and group, or None."""
    best, ring = likelihood.fit(data, start, confidence)
    if best[1] <= 0 or abs(best[0]) > _FARTHEST_MEDIAN * best[1]:
        raise _unfit(_NO_RISE)
    if grouping is not None:
        rows, groups = grouping
        ring = np.r_[ring[:, :2], likelihood.grouped_ring(data, best, rows, groups, confidence)]
    shift = -best[0] / best[1]
    return Fragility(
        math.exp(centre + shift),
        dispersion=1 / best[1],
        confidence=confidence,
        _ring=np.c_[ring[:, 0] + ring[:, 1] * shift, ring[:, 1]],
    )


def _check_two_levels(levels: Array) -> None:
    if not len(levels) or levels.min() == levels.max():
        raise _unfit("one intensity level cannot fix both a median and a dispersion; add levels")


def step_error(failed: float, survived: float, unit: Unit) -> InputError:
    """The refusal of runs that a step fits. A study words it again from its `step`, in its unit."""
    lowest, highest = (unit.after(f"{x / unit.size:.4g}") for x in (failed, survived))
    error = _unfit(
        f"nothing failed below {lowest} and nothing survived above {highest}, so a step fits best "
        "and the dispersion is unknown; add levels near there, or records"
    )
    vars(error)["step"] = failed, survived
    return error


def _unfit(reason: str) -> InputError:
    return InputError(f"a fragility curve cannot be fitted: {reason}")


def _intensities(name: str, values: Number) -> Array:
    levels = np.atleast_1d(checked_array(name, values, ANY_UNIT, POSITIVE))
    require(levels.ndim == 1, f"{name} must be a flat list, not of shape {levels.shape}", name)
    return levels


def _counts(name: str, values: Number, size: int, *, one_for_all: bool = False) -> Array:
    # One trial each may be given as True or False; anything odd is left to the check.
    with suppress(TypeError, ValueError):
        if not hasattr(values, "m_as") and np.asarray(values).dtype == bool:
            values = np.asarray(values, dtype=np.float64)
    counts = checked_array(name, values, "", NOT_NEGATIVE)
    if np.atleast_1d(counts).shape != (size,) and not (one_for_all and counts.ndim == 0):
        raise refusal(
            name,
            f" must hold one count for each of the {size} intensities, not an array of "
            f"shape {counts.shape}",
        )
    if (broken := abs(counts - np.round(counts)) > 1e-9 * (1 + counts)).any():
        index, label = first(broken)
        raise refusal(name, f"{label} is {counts[index]:g}, but must be a count, not a share")
    return np.broadcast_to(np.round(counts), (size,))


def _flags(name: str, values: bool | Flags, size: int) -> Any:
    flags = np.asarray(values)
    if flags.dtype != bool or flags.shape not in ((), (size,)):
        raise refusal(name, f" must be True or False for each of the {size} entries")
    return np.broadcast_to(flags, (size,))
