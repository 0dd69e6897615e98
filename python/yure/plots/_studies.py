"""Plots of studies. A quantity is a result's name, or an array with a number for each run."""

import reprlib
from typing import Any

import numpy as np

from yure._base.checks import Array, Number
from yure._base.errors import InputError
from yure.studies._intensity import shown_unit
from yure.studies._results.by_intensity import CloudResult, IDAResult, StripesResult, failures
from yure.studies._results.monte_carlo import MonteCarloResult
from yure.studies._statistics.estimates import Estimate, left_out
from yure.studies._statistics.fragility import Fragility
from yure.studies._statistics.ida_curves import percentile_curves

from ._canvas import Axes, axes, finished, literal

_DRIFT = "peak_drift_ratio"
_MOST_POINTS = 2000
_MOST_CURVES = 200
# The shares of an IDA's percentile curves, and their lines.
_PERCENTILES = {0.16: "--", 0.5: "-", 0.84: "-."}
_MOST_BARS = 15
_LONGEST_NAME = 30
_CURVE_POINTS = 200
# A fragility curve is drawn to this many dispersions above its median, where it reaches 99 %. A
# wider dispersion than `_WIDEST_DISPERSION` would squeeze the rest of it against the axis.
_DRAWN_DISPERSIONS = 2.3
_WIDEST_DISPERSION = 0.7
# A cloud's observed shares are those of groups of neighbouring intensities.
_MOST_GROUPS = 12
_LEVELS_PER_GROUP = 8


def exceedance(
    result: MonteCarloResult,
    quantity: str | Number = _DRIFT,
    *,
    confidence: Number = 0.95,
    fixed_records: bool = False,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the chance that a quantity passes each value, with its confidence interval.

    The chance is on a logarithmic axis. A run that collapsed passes every value.

    Args:
        result: The result of a `MonteCarlo` or a `Cloud` study.
        quantity: A result's name, such as "peak_drift_ratio", which stands for its largest
            magnitude in each run; or an array with a number for each run.
        confidence: The interval's confidence level, such as 0.95.
        fixed_records: Whether the interval holds for these records only. By default they count as a
            sample of the earthquakes that could come.
        label: The curve's name in the legend; no name if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> records = [yure.motions.synthetic(seed, duration=5.0) for seed in range(8)]
        >>> study = yure.studies.MonteCarlo(building, records)
        >>> ax = yure.plots.exceedance(study.run())
        >>> ax.get_ylabel()
        'chance of exceedance'
    """
    _check(result, MonteCarloResult)
    demands = result._demands(quantity)
    finite = demands[np.isfinite(demands)]
    limits = (
        np.linspace(finite.min(), finite.max(), _CURVE_POINTS) if len(finite) else np.arange(2.0)
    )
    estimate = result.exceedance(
        demands, limits, confidence=confidence, fixed_records=fixed_records
    )
    name, factor = result._shown(quantity)
    ax = axes(ax)
    # The last chance is zero unless runs collapsed, and a logarithmic axis has no zero.
    chance = np.where(estimate.value > 0, estimate.value, np.nan)
    _band(ax, limits * factor, chance, estimate, label)
    ax.set_yscale("log", nonpositive="clip")
    ax.set_ylim(min(ax.get_ylim()[0], 0.1), 1.2)
    ax.set_ylim(bottom=max(ax.get_ylim()[0], 0.3 / len(demands)))
    return _with_labels(ax, name, "chance of exceedance", result._left_out)


def sensitivity(
    result: MonteCarloResult, quantity: str | Number = _DRIFT, *, ax: Axes | None = None
) -> Axes:
    """Draw a bar for each input's share (%) of a quantity's variance, at most the 15 largest.

    A bar's colour tells whether the input raises the quantity or lowers it. Grey has no direction.

    Args:
        result: The result of a `MonteCarlo` or a `Cloud` study.
        quantity: A result's name, such as "peak_drift_ratio", which stands for its largest
            magnitude in each run; or an array with a number for each run.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.
    """
    _check(result, MonteCarloResult)
    effects = list(result.sensitivity(quantity).items())[:_MOST_BARS]
    signs = np.sign([x.correlation or 0 for _, x in effects])
    shares = np.array([x.share * 100 for _, x in effects])
    ax = axes(ax)
    for sign, colour, label in ((1, "C1", "raises it"), (-1, "C0", "lowers it"), (0, "0.6", "")):
        if len(rows := np.flatnonzero(signs == sign)):
            ax.barh(rows, shares[rows], height=0.7, color=colour, label=label)
    ax.set_yticks(range(len(effects)), [literal(name[:_LONGEST_NAME]) for name, _ in effects])
    ax.yaxis.set_inverted(True)
    return _with_labels(ax, "share of the variance (%)", "", result._left_out)


def cloud(
    result: CloudResult,
    quantity: str | Number = _DRIFT,
    *,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a quantity against intensity, a dot for each run, on logarithmic axes.

    Runs that collapsed or did not converge are marked along the top. At most 2000 dots are drawn.

    Args:
        result: The result of a `Cloud` study.
        quantity: A result's name, such as "peak_drift_ratio", which stands for its largest
            magnitude in each run; or an array with a number for each run.
        unit: The unit in which to draw the intensity, such as "g", "gal" or "cm/s"; SI if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> records = [yure.motions.synthetic(seed, duration=5.0) for seed in range(4)]
        >>> study = yure.studies.Cloud(building, records)
        >>> ax = yure.plots.cloud(study.run())
        >>> ax.get_xscale()
        'log'
    """
    _check(result, CloudResult)
    result = result._printed(unit)
    ax = _scatter(axes(ax), result, quantity)
    ax.loglog()
    for axis in (ax.xaxis, ax.yaxis):
        _plain_log_ticks(axis)
    return _with_labels(
        ax, result._shown("intensity")[0], result._shown(quantity)[0], result._left_out
    )


def stripes(
    result: StripesResult,
    quantity: str | Number = _DRIFT,
    *,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a quantity at each level of intensity, a dot for each run, and its median.

    Runs that collapsed or did not converge are marked along the top. The median counts a collapse
    as larger than any value, and leaves out runs that did not converge.
    At most 2000 dots are drawn.

    Args:
        result: The result of a `Stripes` study.
        quantity: A result's name, such as "peak_drift_ratio", which stands for its largest
            magnitude in each run; or an array with a number for each run.
        unit: The unit in which to draw the intensity, such as "g", "gal" or "cm/s"; SI if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> records = [yure.motions.synthetic(seed, duration=5.0) for seed in range(4)]
        >>> study = yure.studies.Stripes(building, records, levels=[2.0, 4.0])
        >>> ax = yure.plots.stripes(study.run())
        >>> ax.get_ylabel()
        'peak drift ratio (%)'
    """
    _check(result, StripesResult)
    result = result._printed(unit)
    ax = _scatter(axes(ax), result, quantity)
    demands, level = result._demands(quantity), result["intensity"]
    known = [demands[(level == x) & ~np.isnan(demands)] for x in result.levels]
    medians = [np.sort(x)[(len(x) - 1) // 2] if len(x) else np.nan for x in known]
    name, factor = result._shown(quantity)
    levels = result.levels / result._intensity_unit.size
    ax.plot(levels, np.multiply(medians, factor), color="black", label="median")
    return _with_labels(ax, result._shown("intensity")[0], name, result._left_out)


def ida(
    result: IDAResult,
    quantity: str | Number = _DRIFT,
    *,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the curves of an incremental dynamic analysis: intensity against a quantity.

    Each of the first 200 samples has a curve, which runs on to the right edge at the intensity of
    its collapse. A censored sample stood at the last level, and its curve ends there.

    The black curves are counted over all samples: at each intensity, 16, 50 and 84 % of them reach
    that value or more. A collapse passes every value, so a curve turns flat where its share has
    collapsed. A censored sample is left out above the last run in which it stood.

    After a mainshock the curves start at the first run, since the building is not at zero before
    it, and the legend counts the samples that the mainshock collapsed.

    Args:
        result: The result of an `IDA` study.
        quantity: A result's name, such as "peak_drift_ratio", which stands for its largest
            magnitude in each run; or an array with a number for each run.
        unit: The unit in which to draw the intensity, such as "g", "gal" or "cm/s"; SI if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> records = [yure.motions.synthetic(seed, duration=5.0) for seed in range(2)]
        >>> study = yure.studies.IDA(building, records, levels=[5, 20], collapse_drift_ratio=0.02)
        >>> ax = yure.plots.ida(study.run())
        >>> ax.get_xlabel()
        'peak drift ratio (%)'
    """
    _check(result, IDAResult)
    result = result._printed(unit)
    name, factor = result._shown(quantity)
    demands = result._demands(quantity) * factor
    size, brackets = result._intensity_unit.size, result.brackets()
    level, sample, failed = result["intensity"] / size, result["sample"], brackets.failed / size
    edge = 1.15 * demands[np.isfinite(demands)].max(initial=0) or 1.0
    from_zero = "mainshock" not in result._store.manifest
    origin = np.zeros(1 if from_zero else 0)
    ax = axes(ax)
    labels = {
        False: f"collapsed ({np.sum(~brackets.censored)})",
        True: f"censored ({brackets.censored.sum()})",
    }
    for index, number in enumerate(np.unique(sample)[:_MOST_CURVES]):
        stood = (sample == number) & np.isfinite(demands) & (level < failed[index])
        x, y = np.r_[origin, demands[stood]], np.r_[origin, level[stood]]
        if not (censored := bool(brackets.censored[index])):
            x, y = np.r_[x, edge], np.r_[y, failed[index]]
        style: dict[str, Any] = {"color": "C1" if censored else "C0", "lw": 0.8, "alpha": 0.5}
        ax.plot(x, y, label=labels.pop(censored, ""), **style)
    levels, curves = percentile_curves(
        sample, level, demands, failed, list(_PERCENTILES), from_zero=from_zero
    )
    for (share, line), curve in zip(_PERCENTILES.items(), curves, strict=True):
        # Up to the first infinite demand, which is drawn at the edge.
        end = int(np.argmax(np.r_[np.isposinf(curve), True])) + 1
        x, label = np.minimum(curve[:end], edge), f"{share * 100:g} % exceed"
        ax.plot(x, levels[:end], line, color="black", lw=1.6, label=label)
    if len(lost := level[np.isnan(demands)][:_MOST_POINTS]):
        ax.plot(
            np.full(len(lost), edge), lost, "x", color="0.4", label="not converged", clip_on=False
        )
    ax.set_xlim(0, edge)
    ax.set_ylim(bottom=0)
    return _with_labels(ax, name, result._shown("intensity")[0], result._left_out)


def fragility(
    curve_or_result: Fragility | CloudResult | StripesResult | IDAResult,
    quantity: str | Number | None = None,
    limit: Number | None = None,
    *,
    confidence: Number = 0.95,
    fixed_records: bool = False,
    label: str | None = None,
    unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a fragility curve, the chance of failure against intensity, with its interval.

    Of a study's result, the curve is fitted, and dots show the shares that were seen to fail.

    Args:
        curve_or_result: A `Fragility`, or the result of a `Cloud`, `Stripes` or `IDA` study.
        quantity: Of a result: the name of what fails past `limit`, such as "peak_drift_ratio", or
            an array with a number for each run. With None, failure is collapse.
        limit: The quantity's limit, in its SI unit. Give it with `quantity`, or give neither.
        confidence: Of a result: the interval's confidence level. A `Fragility` keeps its own.
        fixed_records: Of a result: whether the interval holds for these records only.
        label: The curve's name in the legend; no name if None.
        unit: The unit in which to draw the intensity, such as "g", "gal" or "cm/s"; SI if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> curve = yure.studies.fit_fragility([2.0, 4.0, 8.0], [1, 9, 18], [20, 20, 20])
        >>> ax = yure.plots.fragility(curve)
        >>> ax.get_ylabel()
        'chance of failure'
    """
    source = curve_or_result
    _check(source, Fragility, CloudResult, StripesResult, IDAResult)
    if isinstance(source, Fragility):
        if quantity is not None or limit is not None:
            raise InputError("a curve is already fitted: quantity and limit apply to a result")
        shown = source._shown if unit is None else shown_unit(unit, source.unit)
        curve, name, observed = source, shown.label("intensity"), (np.empty(0), np.empty(0))
    else:
        source = source._printed(unit)
        shown = source._intensity_unit
        curve = source.fragility(
            quantity, limit, confidence=confidence, fixed_records=fixed_records
        )
        name, observed = source._shown("intensity")[0], _observed(source, quantity, limit)
    top = curve.median * np.exp(_DRAWN_DISPERSIONS * min(curve.dispersion, _WIDEST_DISPERSION))
    levels = np.linspace(0, max(top, observed[0].max(initial=0)), _CURVE_POINTS)
    estimate = curve.probability(levels)
    ax = axes(ax)
    colour = _band(ax, levels / shown.size, estimate.value, estimate, label)
    ax.plot(observed[0] / shown.size, observed[1], "o", color=colour, markersize=3.5, clip_on=False)
    ax.set_ylim(0, 1)
    ax.set_xlim(left=0)
    if curve._doubt:
        ax.plot([], [], " ", label="some may be past the limit from the mainshock")
    return _with_labels(ax, name, "chance of failure", curve._left_out)


def _observed(
    result: CloudResult | StripesResult | IDAResult,
    quantity: str | Number | None,
    limit: Number | None,
) -> tuple[Array, Array]:
    """Intensities, and the share that had failed by each."""
    if isinstance(result, IDAResult):
        failed = np.sort(result.brackets(quantity, limit).failed)
        at = np.unique(failed[np.isfinite(failed)])
        at = at[:: 1 + len(at) // _MOST_CURVES]
        return at, np.searchsorted(failed, at, side="right") / len(failed)
    runs = result._runs(quantity)
    runs = runs.where(~np.isnan(runs.demand))
    levels, groups = np.unique(runs.intensity, return_inverse=True)
    if isinstance(result, CloudResult):
        groups = groups * min(_MOST_GROUPS, max(2, len(levels) // _LEVELS_PER_GROUP)) // len(levels)
    failed, sizes = failures(runs, result._limit(quantity, limit)), np.bincount(groups)
    return np.bincount(groups, runs.intensity) / sizes, np.bincount(groups, failed) / sizes


def _scatter(ax: Axes, result: CloudResult | StripesResult, quantity: str | Number) -> Axes:
    demands = result._demands(quantity) * result._shown(quantity)[1]
    level = result["intensity"] / result._intensity_unit.size
    stood = np.flatnonzero(np.isfinite(demands))[:_MOST_POINTS]
    ax.plot(level[stood], demands[stood], ".", markersize=4, alpha=0.5)
    ends = (("collapsed", np.isinf, "C3", "^", 0.98), ("not converged", np.isnan, "0.4", "x", 0.94))
    for name, is_so, colour, marker, height in ends:
        if len(at := level[is_so(demands)]):
            shown = np.unique(at[:_MOST_POINTS])
            style: dict[str, Any] = {
                "color": colour,
                "ms": 5,
                "transform": ax.get_xaxis_transform(),
            }
            ax.plot(
                shown, np.full(len(shown), height), marker, label=f"{name} ({len(at)})", **style
            )
    ax.margins(y=0.1)
    return ax


def _band(ax: Axes, x: Array, value: Array, interval: Estimate, label: str | None) -> Any:
    (line,) = ax.plot(x, value, label=literal(label or ""))
    meaning = f"{interval.confidence * 100:g} %, {interval._basis}"
    # Curves on one axes mostly share a meaning, which the legend then gives once.
    is_new = interval._basis and meaning not in ax.get_legend_handles_labels()[1]
    style: dict[str, Any] = {"color": line.get_color(), "alpha": 0.2, "linewidth": 0}
    ax.fill_between(x, interval.low, interval.high, label=meaning if is_new else "", **style)
    return line.get_color()


def _plain_log_ticks(axis: Any) -> None:
    from matplotlib import ticker

    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(ticker.NullFormatter())


def _check(argument: object, *kinds: type) -> None:
    if not isinstance(argument, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(
            f"the first argument must be of the class {names}, not {reprlib.repr(argument)}"
        )


def _with_labels(ax: Axes, x_label: str, y_label: str, fallen: int = 0) -> Axes:
    if fallen:
        ax.plot([], [], " ", label=left_out(fallen))
    ax.set_xlabel(literal(x_label))
    ax.set_ylabel(literal(y_label))
    return finished(ax)
