"""What the studies with an intensity can tell: cloud, stripes and IDA."""

import copy
import dataclasses
from contextlib import suppress
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import POSITIVE, Array, Number, checked_scalar, require
from yure._base.errors import InputError, muffled, warn
from yure._results import Status

from .._intensity import ANY_UNIT, Unit, shown_unit
from .._statistics import fits
from .._statistics.estimates import checked_confidence
from .._statistics.fragility import Fragility
from .._statistics.ida_curves import rank
from .._statistics.reused_records import Basis
from . import mainshock
from .monte_carlo import MonteCarloResult
from .runs import StudyResult

# A level that is asked for may be this far, as a ratio, from the one that was run.
_SAME_LEVEL = 1e-6
# A larger margin is more often a demand in g, which makes it 9.8 times too large.
_LARGEST_MARGIN = 8


class _Runs(NamedTuple):
    """What a fit reads of each run. A demand is `inf` or `-inf` if only its side is known."""

    intensity: Array
    demand: Array
    sample: Any
    motion: Any

    def where(self, used: Any) -> _Runs:
        return _Runs(*(column[used] for column in self))


class _Levelled(StudyResult):
    """Runs that each have an intensity. Failure is collapse, or also a quantity above a limit."""

    # The unit of intensity in text and plots, if it is not SI.
    _printed_in: str | None = None

    def fragility(
        self,
        quantity: str | Number | None = None,
        limit: Number | None = None,
        *,
        confidence: Number = 0.95,
        fixed_records: bool = False,
    ) -> Fragility:
        """Fit a lognormal curve to the chance of collapse, or of passing a limit.

        The fit is by maximum likelihood: to an IDA's brackets, to the failures in each stripe, or
        to a cloud as in `fit_cloud`. The intervals are the profile likelihood's, widened by a
        jackknife that leaves out one record at a time. With `fixed_records` there is no jackknife,
        but for one over the samples of a stripes study, which recur at every level. The intervals
        cover the runs that did not converge all failing, and all standing.

        After a mainshock, a sample may be past a limit with no further shaking, which no lognormal
        curve can hold. A warning and the printed curve then say how many may be.

        Args:
            quantity: A name, such as "peak_drift_ratio", which stands for its largest magnitude in
                any story, or an array with a number for each run. With None, failure is collapse.
            limit: The value, in the quantity's SI unit, above which a run fails. A collapse passes
                every limit. It is None if `quantity` is.
            confidence: The level of the interval, above 0 and below 1.
            fixed_records: Whether the interval holds for these records only. Otherwise it takes
                them as a sample of the motions that could come.

        Returns:
            A `Fragility` in the study's intensity measure.

        Raises:
            InputError: If the runs fix no curve, as when none failed. The message says why.

        References:
            Baker, J. W. (2015). Efficient analytical fragility function fitting using dynamic
            structural analysis. Earthquake Spectra 31(1), 579-599.

            Lipsitz, S. R., Dear, K. B. G. and Zhao, L. (1994). Jackknife estimators of variance for
            parameter estimates from estimating equations with applications to clustered survival
            data. Biometrics 50(3), 842-846.
        """
        level, basis = checked_confidence(confidence), self._basis(fixed_records)
        try:
            curve = self._curve(quantity, limit, level, basis)
        except InputError as error:
            if step := vars(error).get("step"):
                raise fits.step_error(step[0], step[1], self._intensity_unit) from None
            raise
        if quantity is not None and (collapses := self.counts[Status.COLLAPSED]):
            # Collapses that are too few to fix a curve set no floor.
            with suppress(InputError):
                curve = curve._at_least(self._curve(None, None, level, basis), collapses)
        if doubt := self._mainshock_doubt(quantity, limit):
            warn(f"{doubt}; count the failures in Stripes, with one level near zero")
        return dataclasses.replace(
            curve,
            unit=self._si_unit,
            _printed_in=self._printed_in,
            _left_out=self._left_out,
            _doubt=doubt,
        )

    def _mainshock_doubt(self, quantity: str | Number | None, limit: Number | None) -> str:
        """What to say of the samples that may be past the limit at no intensity; "" if none."""
        manifest, most = self._store.manifest, self._limit(quantity, limit)
        if most is None or "mainshock" not in manifest or not mainshock.carries_on(quantity):
            return ""
        runs = self._runs(quantity)
        known = np.flatnonzero(~np.isnan(runs.demand))
        weakest = known[np.unique(runs.sample[known], return_index=True)[1]]
        suspect = runs.demand[weakest] > most
        name = quantity if isinstance(quantity, str) else ""
        # A certain building has one damaged state, and only a residual can fall back from it.
        if not manifest["parameters"] and "peak" in name and not suspect.all():
            return ""
        # A cloud has no weaker run of a sample, but the mainshock's own peak can clear it.
        if isinstance(self, CloudResult) and name.startswith("peak_drift_ratio"):
            peaks = np.reshape(self[f"mainshock_{name}"], (len(self), -1))
            suspect &= peaks.max(axis=1)[weakest] > most
        return mainshock.past_limit(int(suspect.sum()), len(suspect)) if suspect.any() else ""

    @property
    def _si_unit(self) -> str:
        return str(self._store.manifest["intensity"]["unit"])

    @property
    def _intensity_unit(self) -> Unit:
        return shown_unit(self._printed_in, self._si_unit)

    def _printed(self, unit: str | None) -> Self:
        """The same runs, whose intensities text and plots give in `unit`; with None, as before."""
        if unit is None:
            return self
        shown_unit(unit, self._si_unit)
        result = copy.copy(self)
        result._printed_in = unit
        return result

    def _shown(self, quantity: str | Number) -> tuple[str, float]:
        if not isinstance(quantity, str) or quantity != "intensity":
            return super()._shown(quantity)
        unit = self._intensity_unit
        return unit.label(self._store.manifest["intensity"]["label"]), 1 / unit.size

    def _fit(self, runs: _Runs, limit: float | None, confidence: float, basis: Basis) -> Fragility:
        """The curve of these runs for a limit, or with None for collapse."""
        raise NotImplementedError

    def _curve(
        self, quantity: str | Number | None, limit: Number | None, confidence: float, basis: Basis
    ) -> Fragility:
        most = self._limit(quantity, limit)
        runs = self._runs(quantity)
        unknown = np.isnan(runs.demand)
        require(not unknown.all(), "a fragility curve cannot be fitted: no run converged")
        known = runs.where(~unknown)
        if not basis.fixed:
            basis = Basis(len(np.unique(known.motion)), known.motion.min() == known.motion.max())
        curve = self._fit(known, most, confidence, basis)
        for outcome in (-np.inf, np.inf) if unknown.any() else ():
            supposed = runs._replace(demand=np.where(unknown, outcome, runs.demand))
            try:
                with muffled():
                    curve = curve._covering(self._fit(supposed, most, confidence, basis))
            except InputError:
                curve = curve._covering(None)
                warn("so many runs did not converge that they leave the intervals open")
        return dataclasses.replace(curve, not_converged=int(unknown.sum()), _basis=basis)

    def _runs(self, quantity: str | Number | None) -> _Runs:
        """With no quantity, a collapse is the only demand."""
        demand = self._demands(np.zeros(len(self)) if quantity is None else quantity)
        if isinstance(quantity, str):
            # A parameter is known however its run ended.
            demand = self._demands(demand)
        return _Runs(self["intensity"], demand, self["sample"], self._motions)

    def _limit(self, quantity: str | Number | None, limit: Number | None) -> float | None:
        if quantity is None and limit is None:
            return None
        if quantity is None or limit is None:
            raise InputError("quantity and limit go together: give both, or for collapse neither")
        return checked_scalar("limit", limit, self._unit(quantity))


def failures(runs: _Runs, limit: float | None) -> Any:
    """Whether each run is known to have passed the limit, or with None to have collapsed."""
    return runs.demand > (limit or 0.0)


class CloudResult(MonteCarloResult, _Levelled):
    """The runs of a `Cloud`, one for each sample, with the column "intensity" (SI).

    It has every method of a `MonteCarloResult`, and `fragility`. `Cloud` has an example.
    """

    __module__ = "yure.studies"

    def _fit(self, runs: _Runs, limit: float | None, confidence: float, basis: Basis) -> Fragility:
        groups = None if basis.fixed else runs.motion
        if limit is None:
            return fits.from_outcomes(runs.intensity, failures(runs, None), confidence, groups)
        return fits.from_cloud(runs.intensity, runs.demand, limit, confidence, groups)


class StripesResult(_Levelled):
    """The runs of a `Stripes` study: one for each sample at each level.

    They are in the order of the samples, and then of the column "intensity" (SI). `at` picks one
    stripe, and `fragility` fits a curve to them all. `Stripes` has an example.
    """

    __module__ = "yure.studies"

    @property
    def levels(self) -> Array:
        """The intensity of each stripe, rising, in the measure's SI unit."""
        return np.array(self._store.manifest["levels"])

    def at(self, level: Number) -> MonteCarloResult:
        """The runs of one stripe, for their quantiles and probabilities.

        Args:
            level: One of the `levels`, in the measure's SI unit.

        Returns:
            A `MonteCarloResult` with one run for each sample.
        """
        wanted = checked_scalar("level", level, self._store.manifest["intensity"]["unit"])
        nearest = float(self.levels[np.argmin(abs(self.levels - wanted))])
        if abs(nearest - wanted) > _SAME_LEVEL * nearest:
            raise InputError(
                f"the study has no level {wanted:g}; the nearest is {nearest:.8g}", path=("level",)
            )
        return MonteCarloResult(self._store, nearest)

    def _fit(self, runs: _Runs, limit: float | None, confidence: float, basis: Basis) -> Fragility:
        # A sample that is severe at one level is severe at the next, even among fixed records.
        groups = runs.sample if basis.fixed else runs.motion
        if groups.min() == groups.max():
            groups = None
        return fits.from_outcomes(runs.intensity, failures(runs, limit), confidence, groups)


class Brackets(NamedTuple):
    """Where the capacity of each sample of an IDA lies. Each field has one entry a sample.

    Attributes:
        record: The name of its record.
        survived: The highest intensity (SI) below `failed` at which it stood, or 0.
        failed: The lowest intensity (SI) at which it failed; infinite if it is censored.
        censored: Whether none of its runs is known to have failed.
        not_converged: The number of its runs that did not converge. They move neither end, and a
            censored sample that has any may have failed in them.
    """

    record: NDArray[np.object_]
    survived: Array
    failed: Array
    censored: NDArray[np.bool_]
    not_converged: NDArray[np.int64]


class IDAResult(_Levelled):
    """The runs of an `IDA`, in the order of the samples and then of the column "intensity" (SI).

    Samples differ in their number of runs, so group the rows by the column "sample". `brackets`
    gives each sample's capacity, and `fragility` fits a curve to them. `IDA` has an example.
    """

    __module__ = "yure.studies"

    def brackets(
        self, quantity: str | Number | None = None, limit: Number | None = None
    ) -> Brackets:
        """The intensities between which each sample collapses, or first passes a limit.

        Only collapse is bisected, so a limit's bracket may be as wide as the step between levels.

        Args:
            quantity: A name, such as "peak_drift_ratio", which stands for its largest magnitude in
                any story, or an array with a number for each run. With None, failure is collapse.
            limit: The value, in the quantity's SI unit, above which a run fails. A collapse passes
                every limit. It is None if `quantity` is.

        Returns:
            Arrays with one entry a sample: its `record`'s name; `failed`, the lowest intensity (SI)
            at which it failed, or infinity if it is `censored`; `survived`, the highest below that
            at which it stood, or 0; and the number of its runs that are `not_converged`.
        """
        most, runs = self._limit(quantity, limit), self._runs(quantity)
        starts, survived, failed = _bracketed(runs, most)
        lost = np.add.reduceat(np.isnan(runs.demand).astype(np.int64), starts)
        return Brackets(self["record"][starts], survived, failed, np.isinf(failed), lost)

    def collapse_margin(self, s_mt: Number) -> float:
        """The collapse margin ratio of FEMA P-695: the median collapse intensity over `s_mt`.

        The median is counted, not fitted: it is the intensity at which half of the samples have
        collapsed. Censored samples count as standing. Of its bracket the lower end is taken, so the
        ratio errs low, by up to the study's `tolerance`. For the method's own ratio, run
        `yure.records.normalised` records with `intensity="median_sa"`. The spectral shape factor is
        not applied. Samples that a mainshock collapsed are left out, with a warning.

        Args:
            s_mt: The intensity of the maximum considered earthquake, in the measure's SI unit
                and at the study's period. For an acceleration that is m/s², not g: write
                `1.5 * yure.units.g`. A bare 1.5 makes the ratio 9.8 times too large, and draws a
                warning only if the ratio then passes 8.

        Returns:
            The ratio. It has no interval; `fragility` gives one for the fitted median.

        Raises:
            InputError: If fewer than half collapsed. The message says what the ratio is at least.

        References:
            FEMA (2009). Quantification of Building Seismic Performance Factors, FEMA P-695.
        """
        demand = checked_scalar("s_mt", s_mt, self._si_unit or ANY_UNIT, POSITIVE)
        stood, fell = self._median_bracket()
        margin = stood / demand
        if np.isinf(fell):
            censored = self.brackets().censored
            raise InputError(
                f"only {np.sum(~censored)} of {len(censored)} samples collapsed, so the collapse "
                f"margin ratio is known only to be above {margin:.3g}; add higher levels"
            )
        if stood < fell * (1 - self._store.manifest["tolerance"]):
            warn(
                "runs that did not converge leave the collapse margin ratio between "
                f"{margin:.3g} and {fell / demand:.3g}, and the lower is given; try a shorter dt"
            )
        if self._left_out:
            warn(
                f"the collapse margin ratio leaves out the {self._left_out} of {self._store.done} "
                "samples that the mainshock collapsed, so it is that of a building left standing"
            )
        # Only a study file sets a unit to print in, and it states that of s_mt too.
        if margin > _LARGEST_MARGIN and self._si_unit == "m/s**2" and self._printed_in is None:
            warn(
                f"s_mt is {demand:g} m/s², which makes the collapse margin ratio {margin:.3g}; if "
                "it is in g, multiply it by yure.units.g"
            )
        return margin

    def _median_bracket(self) -> tuple[float, float]:
        """The intensities between which half of the samples have collapsed."""
        brackets = self.brackets()
        middle = rank(0.5, len(brackets.failed))
        return float(np.sort(brackets.survived)[middle]), float(np.sort(brackets.failed)[middle])

    def _fit(self, runs: _Runs, limit: float | None, confidence: float, basis: Basis) -> Fragility:
        starts, survived, failed = _bracketed(runs, limit)
        groups = None if basis.fixed else runs.motion[starts]
        return fits.from_brackets(survived, failed, confidence, groups)

    def _ends_in_doubt(self) -> Any:
        """Whether each sample is censored only because its highest run did not converge."""
        last = np.flatnonzero(np.diff(self["sample"], append=-1))
        return self.brackets().censored & (self.status[last] == Status.NOT_CONVERGED)


def _bracketed(runs: _Runs, limit: float | None) -> tuple[Any, Array, Array]:
    """Each sample's first run, and the intensities between which it first failed."""
    _, starts, which = np.unique(runs.sample, return_index=True, return_inverse=True)
    failed = np.minimum.reduceat(np.where(failures(runs, limit), runs.intensity, np.inf), starts)
    stood = ~np.isnan(runs.demand) & (runs.intensity < failed[which])
    return starts, np.maximum.reduceat(np.where(stood, runs.intensity, 0), starts), failed
