"""What one run for each sample can tell: chances, quantiles and sensitivities."""

from typing import Any

import numpy as np

from yure._base.checks import Array, Number, checked_array, refusal, require
from yure._base.errors import InputError, warn
from yure._results import Status

from .._statistics import estimates, sensitivity
from .._statistics.estimates import SHARE, Estimate, Flags, checked_confidence
from .._statistics.reused_records import Basis, ShareBounds
from .._statistics.sensitivity import Sensitivity
from .runs import StudyResult

# More runs than this would move an index by less than 0.005.
_ENOUGH_FOR_SENSITIVITY = 100_000
_LEAST_FOR_SENSITIVITY = 10


class MonteCarloResult(StudyResult):
    """One run for each sample, and the chances, quantiles and sensitivities that follow.

    A `quantity` is an array with a number for each run, or a name. A result's name stands for its
    magnitude: "residual_drift_1" for story 1, or with no story, as in "peak_drift_ratio", the
    largest of any. Only a frame's "bearings.max_stress" keeps its sign.

    A run that collapsed is past every limit, and ranks above all others. Of a run that did not
    converge nothing is known: a value rests on the other runs, and its interval covers whatever
    this one might have been.

    An interval holds the error of sampling, and nothing of the model's. It takes the records as a
    sample of the motions that could come, so more runs on the same records cannot narrow it past a
    point. With `fixed_records=True`, or with a single record, it holds for those records only.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> result = yure.studies.MonteCarlo(building, records).run()
        >>> print(f"{result.quantile('peak_drift', 0.5).value:.2f} m")
        0.04 m
        >>> chance = result.probability(yure.Status.COLLAPSED)
        >>> print(f"{chance.value:.2f}, but up to {chance.high:.2f}")
        0.00, but up to 0.31
    """

    __module__ = "yure.studies"

    def quantile(
        self,
        quantity: str | Number,
        q: Number,
        *,
        confidence: Number = 0.95,
        fixed_records: bool = False,
    ) -> Estimate:
        """The values that the given shares of the runs do not exceed.

        A quantile is one of the runs' values, and its interval lies between two others (Thompson).
        Where records are reused, the interval also inverts the bounds that `exceedance` uses.

        Args:
            quantity: A name, such as "peak_drift_ratio", or an array with a number for each run.
            q: A share above 0 and below 1, such as 0.5 for the median, or an array of them.
            confidence: The level of the interval, above 0 and below 1.
            fixed_records: Whether the interval holds for these records only. Otherwise it takes
                them as a sample of the motions that could come.

        Returns:
            An `Estimate` in the quantity's SI unit, with the shape of `q`. A quantile among the
            collapses is infinite, and so is an end that the sample is too small to fix.

        References:
            Thompson, W. R. (1936). On confidence ranges for the median and other expectation
            distributions for populations of unknown distribution form. Annals of Mathematical
            Statistics 7(3), 122-128.
        """
        shares, level = checked_array("q", q, "", SHARE), checked_confidence(confidence)
        basis = self._basis(fixed_records)
        ordered, unknown, reuse = self._ordered(quantity, level, basis)
        ends = estimates.quantile(ordered, unknown, shares, level, reuse)
        return self._estimate(ends, level, basis)

    def exceedance(
        self,
        quantity: str | Number,
        limit: Number,
        *,
        confidence: Number = 0.95,
        fixed_records: bool = False,
    ) -> Estimate:
        """The chance that a quantity is above a limit, or that the building collapses.

        The interval is Clopper and Pearson's, which is on the wide side for a Latin hypercube or
        Sobol's points. Where records are reused and are not fixed, it also covers Gaffke's bounds,
        in a beta approximation, on the mean of the records' own chances. Those allow that a record
        not yet seen always fails, so with 11 records no number of runs brings the upper end of a
        95 % interval below 28 %.

        Args:
            quantity: A name, such as "peak_drift_ratio", or an array with a number for each run.
            limit: A value in the quantity's SI unit, or an array of them.
            confidence: The level of the interval, above 0 and below 1.
            fixed_records: Whether the interval holds for these records only. Otherwise it takes
                them as a sample of the motions that could come.

        Returns:
            An `Estimate` from 0 to 1, with the shape of `limit`.

        References:
            Clopper, C. J. and Pearson, E. S. (1934). The use of confidence or fiducial limits
            illustrated in the case of the binomial. Biometrika 26(4), 404-413.

            Gaffke, N. (2005). Three test statistics for a nonparametric one-sided hypothesis on the
            mean of a nonnegative variable. Mathematical Methods of Statistics 14(4), 451-467.
        """
        limits = checked_array("limit", limit, self._unit(quantity))
        level, basis = checked_confidence(confidence), self._basis(fixed_records)
        ordered, unknown, reuse = self._ordered(quantity, level, basis)
        hits = len(ordered) - np.searchsorted(ordered, limits, side="right")
        ends = estimates.proportion(hits, len(ordered), unknown, level, reuse)
        return self._estimate(ends, level, basis)

    def probability(
        self, event: Status | Flags, *, confidence: Number = 0.95, fixed_records: bool = False
    ) -> Estimate:
        """The chance of collapse, or of a failure that you define. The interval is `exceedance`'s.

        Args:
            event: `Status.COLLAPSED`, or True or False for each run. A run that collapsed counts as
                True, whatever its entry.
            confidence: The level of the interval, above 0 and below 1.
            fixed_records: Whether the interval holds for these records only. Otherwise it takes
                them as a sample of the motions that could come.

        Returns:
            An `Estimate` from 0 to 1.
        """
        failed = np.asarray(self.status == event if event is Status.COLLAPSED else event)
        if failed.dtype != bool:
            raise refusal("event", " must be Status.COLLAPSED, or True or False for each run")
        return self.exceedance(failed, 0.5, confidence=confidence, fixed_records=fixed_records)

    def sensitivity(self, quantity: str | Number) -> dict[str, Sensitivity]:
        """How much each parameter, and the choice of record, matters to a quantity.

        The measures are of ranks, so collapses count too. They come from the first 100,000 runs, of
        which 10 must have converged. They describe these records, and have no interval. With
        correlated parameters, a share includes what a parameter explains through its partners.

        Args:
            quantity: A name, such as "peak_drift_ratio", or an array with a number for each run.

        Returns:
            By each parameter's name, the largest first: the `share` of the variance that it
            explains alone (a first-order Sobol index), and Spearman's `correlation`. There is an
            entry "record" too, if there are several records and twice as many runs.

        References:
            Saltelli, A. and Sobol', I. M. (1995). About the use of rank transformation in
            sensitivity analysis of model output. Reliability Engineering and System Safety 50(3),
            225-239.

            Spearman, C. (1904). The proof and measurement of association between two things.
            American Journal of Psychology 15(1), 72-101.
        """
        demands = self._demands(quantity)[:_ENOUGH_FOR_SENSITIVITY]
        known = ~np.isnan(demands)
        if np.count_nonzero(known) < _LEAST_FOR_SENSITIVITY:
            raise InputError(f"sensitivities need {_LEAST_FOR_SENSITIVITY} runs that converged")
        response = sensitivity.ranks(demands[known])
        require(bool(response.any()), "the quantity is the same in every run, so nothing matters")
        if not known.all():
            warn("the sensitivities leave out the runs that did not converge")

        def leading(column: str) -> Any:
            parts: list[Any] = []
            for table in self._tables([column]):
                parts.append(table[column].to_numpy())
                if sum(map(len, parts)) >= len(known):
                    break
            return np.concatenate(parts)[: len(known)][known]

        effects = {
            x["name"]: sensitivity.of_parameter(leading(x["column"]), response)
            for x in self._store.manifest["parameters"]
        }
        record = leading("record_index")
        if 1 < len(np.unique(record)) <= len(record) / 2:
            effects["record"] = sensitivity.of_record(record, response)
        return dict(sorted(effects.items(), key=lambda item: -item[1].share))

    def _ordered(
        self, quantity: str | Number, confidence: float, basis: Basis
    ) -> tuple[Array, int, ShareBounds | None]:
        """The known values, sorted; the number of the others; and bounds for reused records."""
        values = self._demands(quantity)
        known = int(np.count_nonzero(~np.isnan(values)))
        require(known > 0, "no run has converged, so nothing can be estimated")
        reuse = None
        if not basis.fixed and basis.records < len(values):
            reuse = ShareBounds(self._motions[np.argsort(values, kind="stable")], known, confidence)
        values.sort()
        return values[:known], len(values) - known, reuse

    def _estimate(self, ends: tuple[Any, Any, Any], confidence: float, basis: Basis) -> Estimate:
        collapsed, unknown = self.counts[Status.COLLAPSED], self.counts[Status.NOT_CONVERGED]
        return Estimate(*ends, confidence, collapsed, unknown, basis, self._left_out)
