"""The four kinds of study."""

import dataclasses
from typing import Any

import numpy as np

from yure._base.checks import POSITIVE, Array, Number, Range, checked_array, refusal, require
from yure._base.errors import InputError, warn
from yure._base.files.writing import PathLike
from yure._base.value import ArrayField, NumberField, ScalarField, number
from yure.records._accelerogram import AMPLITUDES

from ._inputs.parameters import SCALE
from ._intensity import ANY_UNIT, Intensity, measured
from ._results.by_intensity import CloudResult, IDAResult, StripesResult
from ._results.monte_carlo import MonteCarloResult
from ._results.runs import StudyResult
from ._storage.manifest import Manifest
from ._storage.store import Folder
from ._study import Ladder, Study

MAX_LEVELS = 1000
# A first level past this share of the strongest plausible motion suggests a slip of units.
_VERY_STRONG = 0.25
_TOLERANCE = Range(1e-6, 0.5, True, True, "it is a ratio, not a percentage: 2 % is 0.02")


class _Scaled[R: StudyResult](Study[R]):
    _: dataclasses.KW_ONLY
    scale: NumberField = number("", POSITIVE, default=1.0)

    def _check(self) -> None:
        super()._check()
        if np.shape(self.scale) not in ((), (len(self.records),)):
            raise refusal(
                "scale",
                f" must be one number, or one for each of the {len(self.records)} records, "
                f"not an array of shape {np.shape(self.scale)}; Stripes runs several levels",
            )
        drawn = [x for x in self._buildings.parameters if x.name == SCALE]
        if drawn and not drawn[0].is_factor and np.any(self.scale != 1):
            raise InputError(
                'the parameter "scale" would replace scale; make it a Factor', path=("scale",)
            )

    def _scales(self) -> Array:
        return np.broadcast_to(self.scale, len(self.records))

    def _particulars(self) -> Manifest:
        return super()._particulars() | {"scale": np.asarray(self.scale).tolist()}


class _Measured[R: StudyResult](Study[R]):
    _: dataclasses.KW_ONLY
    intensity: str | Number = "sa"
    period: Number | None = None

    def _check(self) -> None:
        super()._check()
        nominal = self._buildings.nominal
        self._set("_measured", measured(self.intensity, self.period, self.records, nominal))

    @property
    def _measure(self) -> Intensity:
        measure: Intensity = self.__dict__["_measured"]
        return measure

    def _particulars(self) -> Manifest:
        label, unit, values = self._measure
        measure = {"label": label, "unit": unit, "records": values.tolist()}
        return super()._particulars() | {"intensity": measure}


class _Stepped[R: StudyResult](_Measured[R]):
    _: dataclasses.KW_ONLY
    levels: ArrayField

    def _check(self) -> None:
        super()._check()
        name = self.intensity if isinstance(self.intensity, str) else ""
        unit = self._measure.unit if name else ANY_UNIT
        levels = np.atleast_1d(checked_array("levels", self.levels, unit, POSITIVE))
        if levels.ndim > 1 or len(levels) > MAX_LEVELS:
            raise refusal(
                "levels",
                f" must be a flat list of at most {MAX_LEVELS}, not of shape {levels.shape}",
            )
        require(
            np.diff(levels, prepend=0) > 0, "each of levels must be above the one before", "levels"
        )
        self._set("levels", levels)
        _, plausible, slip = AMPLITUDES.get(name, ("", np.inf, ""))
        if levels[0] > _VERY_STRONG * plausible:
            warn(
                f"the lowest level is {levels[0]:g} {unit}, already a very strong earthquake; if "
                f"the levels are in {slip}, multiply them by yure.units.{slip}"
            )
        if SCALE in (self.parameters or ()):
            raise InputError(
                'the levels set each record\'s scale, so "scale" cannot be a parameter',
                path=("levels",),
            )

    def _scales(self) -> Array:
        return 1 / self._measure.of_records

    def _ladder(self) -> Ladder:
        return Ladder(self.levels)

    def _particulars(self) -> Manifest:
        return super()._particulars() | {"levels": self.levels.tolist()}


class MonteCarlo(_Scaled[MonteCarloResult]):
    """A Monte Carlo study: one run for each sample of an uncertain building.

    Use it for the chance of passing a limit, for quantiles of the response, and to find which
    inputs matter. `run` returns a `MonteCarloResult`. `Study` says more of places and of sampling,
    and gives the sources.

    Args:
        building: One building, or a function that takes the parameters by name and returns one.
        records: The ground motions. Each sample gets one, and all are used equally often. A
            `Motion` is measured by its horizontal component, and both are scaled alike.
        parameters: Names mapped to `scipy.stats` distributions, whose draws replace numbers (SI),
            or to `Factor`s, whose draws multiply them. A name is a place in the building, such as
            "story 1, fy", an argument of the function, or "scale", the factor on the record.
            With None the building is certain.
        samples: How many to draw, up to 10⁹. Without parameters, the default and the most is one
            for each record.
        seed: A whole number from 0 that fixes every draw.
        sampling: "lhs" (Latin hypercube), "sobol" (best with a power of 2) or "random".
        correlation: The correlations of the parameters' normal scores, as `{("k", "fy"): 0.6}` or
            as a matrix. With None the parameters are independent.
        dt: The time step (s). With None each run chooses its own, as in `simulate`.
        beta: Newmark's β, from 0.01 to 1/4, or None, as in `simulate`. A `dt` at which it is
            unstable in any sample is refused.
        collapse_drift_ratio: A run ends `COLLAPSED` once a story's drift over its height passes
            this. With None it is 1 under P-delta, and otherwise there is no limit.
        mainshock: A `Record` or `Motion` that each building meets once, unscaled, before its
            record; or None. Drifts then include its residual, and η and energies carry on from it.
        rest: Whether the building comes to rest after the mainshock, as in `simulate`.
        envelopes: Whether to keep also what `simulate` finds with it, such as floor velocities.
        floor_periods: The periods (s) at which to keep "floor_spectra" (5 % damping), or None.
        scale: A factor above 0 on the records, or one for each record.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> from scipy import stats
        >>> strength = {"story 1, fy": yure.studies.Factor(stats.lognorm(0.15))}
        >>> result = yure.studies.MonteCarlo(building, records, strength, samples=100).run()
        >>> chance = result.exceedance("peak_drift_ratio", 0.01)
        >>> print(f"{chance.value:.1f}, from {chance.low:.1f} to {chance.high:.1f}")
        0.7, from 0.4 to 0.9
    """

    __module__ = "yure.studies"
    _kind, _result = "monte_carlo", MonteCarloResult


class Cloud(_Scaled[CloudResult], _Measured[CloudResult]):
    """A cloud analysis: one run for each sample, set against the intensity of its record.

    It is the cheapest way to a fragility curve, and works with unscaled records. The curve rests on
    a power law for the demand, which fails near collapse, so keep the intensities near the limit's
    median. `run` returns a `CloudResult`.

    Args:
        building: One building, or a function that takes the parameters by name and returns one.
        records: The ground motions. Each sample gets one, and all are used equally often. A
            `Motion` is measured by its horizontal component, and both are scaled alike.
        parameters: Names mapped to `scipy.stats` distributions, whose draws replace numbers (SI),
            or to `Factor`s, whose draws multiply them. A name is a place in the building, such as
            "story 1, fy", an argument of the function, or "scale", the factor on the record.
            With None the building is certain.
        samples: How many to draw, up to 10⁹. Without parameters, the default and the most is one
            for each record.
        seed: A whole number from 0 that fixes every draw.
        sampling: "lhs" (Latin hypercube), "sobol" (best with a power of 2) or "random".
        correlation: The correlations of the parameters' normal scores, as `{("k", "fy"): 0.6}` or
            as a matrix. With None the parameters are independent.
        dt: The time step (s). With None each run chooses its own, as in `simulate`.
        beta: Newmark's β, from 0.01 to 1/4, or None, as in `simulate`. A `dt` at which it is
            unstable in any sample is refused.
        collapse_drift_ratio: A run ends `COLLAPSED` once a story's drift over its height passes
            this. With None it is 1 under P-delta, and otherwise there is no limit.
        mainshock: A `Record` or `Motion` that each building meets once, unscaled, before its
            record; or None. Drifts then include its residual, and η and energies carry on from it.
        rest: Whether the building comes to rest after the mainshock, as in `simulate`.
        envelopes: Whether to keep also what `simulate` finds with it, such as floor velocities.
        floor_periods: The periods (s) at which to keep "floor_spectra" (5 % damping), or None.
        intensity: The measure of shaking: "sa" (m/s², pseudo-spectral at 5 % damping),
            "average_sa" (m/s², its geometric mean over periods), "pga" (m/s²), "pgv" or
            "corrected_pgv" (m/s), or "scale". Or give each unscaled record's value of a measure of
            your own, which must grow in proportion to the scale. "median_sa" (m/s²) is the
            geometric mean of "sa" over the records, and scales them all by one factor.
        period: One period (s) for "sa" or "median_sa", or a list for "average_sa". With None it is
            the building's first period, or 15 periods from 0.2 to 3 times that.
        scale: A factor above 0 on the records, or one for each record.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> scales = [0.5 + 0.2 * i for i in range(10)]
        >>> result = yure.studies.Cloud(building, records, intensity="pga", scale=scales).run()
        >>> print(f"{result.fragility('peak_drift_ratio', 0.015).median:.0f} m/s2")
        4 m/s2

    References:
        Cornell, C. A., Jalayer, F., Hamburger, R. O. and Foutch, D. A. (2002). Probabilistic basis
        for 2000 SAC Federal Emergency Management Agency steel moment frame guidelines. Journal of
        Structural Engineering 128(4), 526-533.

        Eads, L., Miranda, E. and Lignos, D. G. (2015). Average spectral acceleration as an
        intensity measure for collapse risk assessment. Earthquake Engineering and Structural
        Dynamics 44(12), 2057-2073.
    """

    __module__ = "yure.studies"
    _kind, _result = "cloud", CloudResult


class Stripes(_Stepped[StripesResult]):
    """A multiple-stripe analysis: every sample, with its record scaled to each of the `levels`.

    Use it for the distribution of the response at given intensities, and for a fragility curve
    fitted to the failures at each. `run` returns a `StripesResult`. For a different record set at
    each level, run a study for each and pass the counts to `fit_fragility`.

    Args:
        building: One building, or a function that takes the parameters by name and returns one.
        records: The ground motions. Each sample gets one, and all are used equally often. A
            `Motion` is measured by its horizontal component, and both are scaled alike.
        parameters: Names mapped to `scipy.stats` distributions, whose draws replace numbers (SI),
            or to `Factor`s, whose draws multiply them. A name is a place in the building, such as
            "story 1, fy", or an argument of the function. With None the building is certain.
        samples: How many to draw, up to 10⁹. Without parameters, the default and the most is one
            for each record.
        seed: A whole number from 0 that fixes every draw.
        sampling: "lhs" (Latin hypercube), "sobol" (best with a power of 2) or "random".
        correlation: The correlations of the parameters' normal scores, as `{("k", "fy"): 0.6}` or
            as a matrix. With None the parameters are independent.
        dt: The time step (s). With None each run chooses its own, as in `simulate`.
        beta: Newmark's β, from 0.01 to 1/4, or None, as in `simulate`. A `dt` at which it is
            unstable in any sample is refused.
        collapse_drift_ratio: A run ends `COLLAPSED` once a story's drift over its height passes
            this. With None it is 1 under P-delta, and otherwise there is no limit.
        mainshock: A `Record` or `Motion` that each building meets once, unscaled, before its
            record; or None. Drifts then include its residual, and η and energies carry on from it.
        rest: Whether the building comes to rest after the mainshock, as in `simulate`.
        envelopes: Whether to keep also what `simulate` finds with it, such as floor velocities.
        floor_periods: The periods (s) at which to keep "floor_spectra" (5 % damping), or None.
        intensity: The measure of shaking: "sa" (m/s², pseudo-spectral at 5 % damping),
            "average_sa" (m/s², its geometric mean over periods), "pga" (m/s²), "pgv" or
            "corrected_pgv" (m/s), or "scale". Or give each unscaled record's value of a measure of
            your own, which must grow in proportion to the scale. "median_sa" (m/s²) is the
            geometric mean of "sa" over the records, and scales them all by one factor.
        period: One period (s) for "sa" or "median_sa", or a list for "average_sa". With None it is
            the building's first period, or 15 periods from 0.2 to 3 times that.
        levels: Up to 1,000 rising intensities, in the SI unit of `intensity`.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> study = yure.studies.Stripes(building, records, intensity="pga", levels=[2, 4, 6])
        >>> result = study.run()
        >>> [float(result.at(x).exceedance("peak_drift_ratio", 0.015)) for x in result.levels]
        [0.0, 0.5, 1.0]

    References:
        Jalayer, F. and Cornell, C. A. (2009). Alternative non-linear demand estimation methods for
        probability-based seismic assessments. Earthquake Engineering and Structural Dynamics 38(8),
        951-972.
    """

    __module__ = "yure.studies"
    _kind, _result = "stripes", StripesResult


class IDA(_Stepped[IDAResult]):
    """An incremental dynamic analysis: every sample climbs the `levels` until it collapses.

    Bisection then narrows the intensity at which it does. A sample that stands at the last level is
    censored: its capacity is known only to be higher. A collapse between two levels at which the
    sample stands goes unseen, so finer levels are safer. The study needs `collapse_drift_ratio` or
    a building with P-delta. `run` returns an `IDAResult`.

    Args:
        building: One building, or a function that takes the parameters by name and returns one.
        records: The ground motions. Each sample gets one, and all are used equally often. A
            `Motion` is measured by its horizontal component, and both are scaled alike.
        parameters: Names mapped to `scipy.stats` distributions, whose draws replace numbers (SI),
            or to `Factor`s, whose draws multiply them. A name is a place in the building, such as
            "story 1, fy", or an argument of the function. With None the building is certain.
        samples: How many to draw, up to 10⁹. Without parameters, the default and the most is one
            for each record.
        seed: A whole number from 0 that fixes every draw.
        sampling: "lhs" (Latin hypercube), "sobol" (best with a power of 2) or "random".
        correlation: The correlations of the parameters' normal scores, as `{("k", "fy"): 0.6}` or
            as a matrix. With None the parameters are independent.
        dt: The time step (s). With None each run chooses its own, as in `simulate`.
        beta: Newmark's β, from 0.01 to 1/4, or None, as in `simulate`. A `dt` at which it is
            unstable in any sample is refused.
        collapse_drift_ratio: A run ends `COLLAPSED` once a story's drift over its height passes
            this. With None it is 1 under P-delta, and otherwise there is no limit.
        mainshock: A `Record` or `Motion` that each building meets once, unscaled, before its
            record; or None. Drifts then include its residual, and η and energies carry on from it.
        rest: Whether the building comes to rest after the mainshock, as in `simulate`.
        envelopes: Whether to keep also what `simulate` finds with it, such as floor velocities.
        floor_periods: The periods (s) at which to keep "floor_spectra" (5 % damping), or None.
        intensity: The measure of shaking: "sa" (m/s², pseudo-spectral at 5 % damping),
            "average_sa" (m/s², its geometric mean over periods), "pga" (m/s²), "pgv" or
            "corrected_pgv" (m/s), or "scale". Or give each unscaled record's value of a measure of
            your own, which must grow in proportion to the scale. "median_sa" (m/s²) is the
            geometric mean of "sa" over the records, and scales them all by one factor.
        period: One period (s) for "sa" or "median_sa", or a list for "average_sa". With None it is
            the building's first period, or 15 periods from 0.2 to 3 times that.
        levels: Up to 1,000 rising intensities, in the SI unit of `intensity`.
        tolerance: The width, over its upper end, to which a collapse's bracket is narrowed; from
            1e-6 to 0.5.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> study = yure.studies.IDA(
        ...     building, records, levels=[10, 20, 40, 80], collapse_drift_ratio=0.02
        ... )
        >>> curve = study.run().fragility()
        >>> print(f"Sa = {curve.median / yure.units.g:.1f} g, dispersion {curve.dispersion:.1f}")
        Sa = 0.9 g, dispersion 0.2

    References:
        Vamvatsikos, D. and Cornell, C. A. (2002). Incremental dynamic analysis. Earthquake
        Engineering and Structural Dynamics 31(3), 491-514.
    """

    __module__ = "yure.studies"
    _kind, _result = "ida", IDAResult

    _: dataclasses.KW_ONLY
    tolerance: ScalarField = number("", _TOLERANCE, default=0.02, scalar=True)

    def _check(self) -> None:
        super()._check()
        if not self._can_collapse:
            raise InputError(
                "an IDA needs collapse_drift_ratio, such as 0.1: without it or P-delta, no run "
                "can end COLLAPSED",
                path=("collapse_drift_ratio",),
            )

    def _ladder(self) -> Ladder:
        return super()._ladder()._replace(tolerance=self.tolerance)

    def _particulars(self) -> Manifest:
        return super()._particulars() | {"tolerance": self.tolerance}


KINDS: dict[str, type[Study[Any]]] = {x._kind: x for x in (MonteCarlo, Cloud, Stripes, IDA)}


def load(folder: PathLike) -> Any:
    """Open the runs that a study left in a folder, also those of an older version of yure.

    Args:
        folder: The `out` of the study's `run`. A study that is unfinished draws a warning.

    Returns:
        A `MonteCarloResult`, `CloudResult`, `StripesResult` or `IDAResult`, to suit the study.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> _ = yure.studies.MonteCarlo(building, records).run("runs")
        >>> yure.studies.load("runs")["peak_drift"].shape
        (10, 1)
    """
    store = Folder(folder)
    if store.gaps():
        warn(
            f"the study in {folder} has {store.done} of its {store.manifest['samples']} samples; "
            "run it again to finish it"
        )
    result = KINDS[store.manifest["kind"]]._result(store)
    for doubt in result._mainshock_doubts():
        warn(doubt)
    return result
