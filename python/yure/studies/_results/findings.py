"""What `yure study` finds, as values that the terminal, JSON and a report can all show."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from yure._base.errors import InputError, warn
from yure._base.summary import Summary, Table, columns_table, counted, jsonable
from yure._base.tables import cell
from yure._base.terminal import printable, visible
from yure._results import Status
from yure._results.text import betas

from .._file import Limit, StudyFile
from .._statistics.estimates import Estimate
from .._statistics.fragility import Fragility
from .by_intensity import IDAResult, StripesResult
from .mainshock import hides_collapses
from .monte_carlo import MonteCarloResult

DRIFT = "peak_drift_ratio"
_QUANTITIES = (DRIFT, "residual_drift", "peak_acceleration", "v_e")
_SHARES = (0.16, 0.5, 0.84, 0.95)
_LIFE_YEARS = 50
_MOST_BRACKETS = 200


class Findings:
    """`headlines` and `tables` are in engineers' units, and `data` holds the same in SI."""

    def __init__(self, source: StudyFile, result: Any) -> None:
        if source.unit is not None:
            result = result._printed(source.unit)
        self.source, self.result, self.manifest = source, result, result.manifest
        self.headlines: dict[str, str] = {}
        self.tables: list[Table] = []
        self.data: dict[str, Any] = {}
        self.curves: dict[str, Fragility] = {}
        # What the sensitivities and the plots are of.
        self.lead = next((x.quantity for x in source.limits if x.quantity), DRIFT)
        # The arguments of every interval.
        self.interval_options: dict[str, Any] = {
            "confidence": source.confidence,
            "fixed_records": source.fixed_records,
        }
        self._basis = result._basis(source.fixed_records)
        self.notes = [self._meaning(), *result._model_notes()]
        self._interval = f"{source.confidence * 100:g} % interval"
        self.has_answers = result.counts[Status.NOT_CONVERGED] < len(result)
        if fallen := result.mainshock_collapses:
            self.headlines["collapsed by the mainshock"] = (
                f"{fallen:,} of {self.manifest['samples']:,}"
            )
        if not self.has_answers:
            return
        if "intensity" in self.manifest:
            self._fragilities()
            self._rates()
        else:
            self._probabilities()
            self._quantiles()
        if isinstance(result, MonteCarloResult):
            self._sensitivities()
        elif isinstance(result, StripesResult):
            self._stripes()
        elif isinstance(result, IDAResult):
            self._margin()
            self._brackets()

    @property
    def outcome(self) -> str:
        """How the runs ended, in a sentence."""
        ends = ", ".join(f"{n:,} {status.name}" for status, n in self.result.counts.items())
        text = f"{len(self.result):,} runs on {counted(len(self.manifest['records']), 'record')}: "
        if "brackets" in self.data and (censored := self.data["brackets"]["censored"]).any():
            ends += (
                f". {censored.sum()} of {len(censored)} samples never collapsed, and are censored"
            )
            if in_doubt := self.data["brackets"]["may_have_collapsed"].sum():
                ends += f", but {in_doubt} of them may have, where their last runs did not converge"
        if fallen := self.result.mainshock_collapses:
            fate = "are left out" if hides_collapses(self.manifest) else "are among those"
            ends += (
                f". The mainshock collapsed {fallen:,} of {self.manifest['samples']:,} samples, "
                f"which {fate}"
            )
        return f"{text}{ends}."

    @property
    def beta(self) -> str:
        """Newmark's β in the runs, in words."""
        if (taken := self.result._betas) is None:
            return "not stored in this older folder"
        return betas(taken) + (", chosen for each run" if len(taken) > 1 else "")

    def to_dict(self) -> dict[str, Any]:
        """For JSON, which has no infinity: None stands for it."""
        counts = {status.name: count for status, count in self.result.counts.items()}
        limits = [limit._asdict() for limit in self.source.limits]
        intervals = self.interval_options | {"fixed_records": self._basis.fixed}
        about = {"counts": counts, "limits": limits, **intervals, "notes": self.notes}
        about["vertical"] = self.manifest.get("vertical", "none")
        about["beta"] = self.result._betas
        if "mainshock" in self.manifest:
            about["mainshock_collapses"] = self.result.mainshock_collapses
        return dict(jsonable(about | self.data))

    def __str__(self) -> str:
        summary = Summary(self.has_answers, self.outcome, self.tables, self.notes)
        return (
            printable(f"{visible(self.source.name)}\nNewmark's β: {self.beta}") + f"\n\n{summary}"
        )

    def _meaning(self) -> str:
        """What the intervals hold, and what they leave out."""
        start = f"Intervals are at {self.source.confidence * 100:g} %, {self._basis}"
        if self._basis.records == 1:
            scope = ". Add records to see how the answers vary between them."
        elif self._basis.fixed:
            scope = ". They leave out that other records would give other answers."
        else:
            scope = (
                " of the motions that could come, so more records narrow them where more runs "
                "cannot; --fixed-records gives intervals for these records only."
            )
        meaning = f"{start}{scope} They hold the error of sampling, and nothing of the model's."
        if self.result.counts[Status.NOT_CONVERGED]:
            meaning += (
                " Runs that did not converge count neither as collapsed nor as standing, and the "
                "intervals cover both."
            )
        return meaning

    def _probabilities(self) -> None:
        chances = {
            limit.name: self._probability(self.result, limit) for limit in self.source.limits
        }
        self.data["probabilities"] = {name: _ends(x) for name, x in chances.items()}
        rows = [(name, *_shown(x, 100)) for name, x in chances.items()]
        title = "The chance of passing each limit; a collapse passes them all"
        self.tables.append(Table(title, ["limit", "chance (%)", self._interval], rows))
        self.headlines |= {f"{name} ({span})": f"{x:g} %" for name, x, span in rows}

    def _probability(self, runs: MonteCarloResult, limit: Limit) -> Estimate:
        if limit.quantity is None or limit.value is None:
            return runs.probability(Status.COLLAPSED, **self.interval_options)
        return runs.exceedance(limit.quantity, limit.value, **self.interval_options)

    def _quantiles(self) -> None:
        rows, self.data["quantiles"] = [], {}
        for name in dict.fromkeys([*_QUANTITIES, self.lead]):
            quantiles = self.result.quantile(name, _SHARES, **self.interval_options)
            self.data["quantiles"][name] = {"q": _SHARES, **_ends(quantiles)}
            label, factor = self.result._shown(name)
            values = [_demand(x * factor) for x in quantiles.value.tolist()]
            span = _span([quantiles.low[1] * factor, quantiles.high[1] * factor])
            rows.append((label, *values, span))
        self.headlines[f"median {rows[0][0]}"] = cell(rows[0][2])
        header = ["quantity", *(f"{q * 100:g} %" for q in _SHARES), f"median's {self._interval}"]
        self.tables.append(Table("Quantiles, each run counting with its worst story", header, rows))

    def _sensitivities(self) -> None:
        # Too few runs, or a quantity that never varies, leave nothing to tell.
        with suppress(InputError):
            effects = self.result.sensitivity(self.lead)
            self.data["sensitivity"] = {name: x._asdict() for name, x in effects.items()}
            rows = [
                (name, round(x.share * 100, 1), x.correlation and round(x.correlation, 2))
                for name, x in effects.items()
            ]
            header = ["input", "share of the variance (%)", "rank correlation"]
            title = f"What matters most to {self.lead}, in these runs"
            self.tables.append(Table(title, header, rows))

    def _fragilities(self) -> None:
        self.data["fragility"] = {}
        rows: list[tuple[Any, ...]] = []
        unit = self.result._intensity_unit
        for name, quantity, value in self.source.limits:
            try:
                curve = self.curves[name] = self.result.fragility(
                    quantity, value, **self.interval_options
                )
            except InputError as error:
                warn(f"{name}: {error}")
                self.data["fragility"][name] = {"error": str(error)}
                rows.append((name, None, "cannot be fitted", None, ""))
                continue
            levels = self.result["intensity"]
            if not levels.min() <= curve.median <= levels.max():
                warn(f"{name}: the median lies outside the intensities that were run")
            keys = ("median", "median_interval", "dispersion", "dispersion_interval")
            fit = self.data["fragility"][name] = {key: getattr(curve, key) for key in keys}
            median = curve.median / unit.size, _span(np.divide(curve.median_interval, unit.size))
            rows.append((name, *median, curve.dispersion, _span(curve.dispersion_interval)))
            floor = curve._floor
            fit["at_least"] = floor and {"median": floor.median, "dispersion": floor.dispersion}
            for note in filter(None, (curve._floor_note(), curve._doubt)):
                self.notes.append(f"The curve of {visible(name)}: {note}.")
            self.headlines[f"{name}: median ({rows[-1][2]})"] = curve._text(curve.median)
        header = ["limit", "median", self._interval, "dispersion", self._interval]
        self.tables.append(
            Table(f"Fragility in {self.result._shown('intensity')[0]}", header, rows)
        )

    def _rates(self) -> None:
        if self.source.hazard is None:
            return
        levels, rates = self.source.hazard
        failure_rates = {
            name: x.annual_rate(levels, rates=rates) for name, x in self.curves.items()
        }
        self.data["annual_rate"] = {name: _ends(x) for name, x in failure_rates.items()}
        rows = [
            (name, *_shown(x), -100 * math.expm1(-_LIFE_YEARS * x.value))
            for name, x in failure_rates.items()
        ]
        header = ["limit", "rate (1/year)", self._interval, f"chance in {_LIFE_YEARS} years (%)"]
        self.tables.append(Table("Under the hazard curve", header, rows))
        self.headlines |= {f"{row[0]} in {_LIFE_YEARS} years": f"{row[3]:.3g} %" for row in rows}

    def _stripes(self) -> None:
        stripes = [self.result.at(level) for level in self.result.levels]
        counts = {status.name: [x.counts[status] for x in stripes] for status in Status}
        medians = [
            x.quantile(self.lead, 0.5).value
            if x.counts[Status.NOT_CONVERGED] < len(x)
            else math.nan
            for x in stripes
        ]
        self.data["stripes"] = {
            "level": self.result.levels,
            **counts,
            f"median_{self.lead}": medians,
        }
        label, factor = self.result._shown(self.lead)
        levels = self.result.levels / self.result._intensity_unit.size
        columns = {self.result._shown("intensity")[0]: levels, **counts}
        columns[f"median {label}"] = [_demand(x * factor) for x in medians]
        self.tables.append(columns_table("Each stripe", columns))

    def _margin(self) -> None:
        if (s_mt := self.source.s_mt) is None:
            return
        try:
            margin = self.result.collapse_margin(s_mt)
        except InputError as error:
            warn(str(error))
            self.data["collapse_margin"] = {"s_mt": s_mt, "error": str(error)}
            self.notes.append(f"There is no collapse margin ratio: {error}.")
            return
        self.data["collapse_margin"] = {"s_mt": s_mt, "s_ct": margin * s_mt, "ratio": margin}
        self.headlines["collapse margin ratio"] = f"{margin:.3g}"
        unit = self.result._intensity_unit
        header = [unit.label("half collapse at"), unit.label("S_MT"), "ratio"]
        rows = [(margin * s_mt / unit.size, s_mt / unit.size, margin)]
        self.tables.append(Table("Collapse margin, with no spectral shape factor", header, rows))

    def _brackets(self) -> None:
        brackets, size = self.result.brackets(), self.result._intensity_unit.size
        self.data["brackets"] = brackets._asdict()
        in_doubt = self.data["brackets"]["may_have_collapsed"] = self.result._ends_in_doubt()
        order = np.argsort(brackets.failed, kind="stable")[:_MOST_BRACKETS]
        remarks = np.select([in_doubt, brackets.censored], ["may have collapsed", "censored"], "")
        columns = {
            "record": brackets.record[order],
            "stood at": brackets.survived[order] / size,
            "collapsed at": np.where(brackets.censored, np.nan, brackets.failed)[order] / size,
            "NOT_CONVERGED": brackets.not_converged[order],
            "": remarks[order],
        }
        title = f"Collapse intensities in {self.result._shown('intensity')[0]}"
        if len(order) < len(brackets.failed):
            title += f", the lowest {len(order)}"
        self.tables.append(columns_table(title, columns))


def _ends(estimate: Estimate) -> dict[str, Any]:
    return {key: getattr(estimate, key) for key in ("value", "low", "high")}


def _span(ends: Any) -> str:
    return " to ".join(cell(_rounded(x)) for x in ends)


def _rounded(value: float) -> float:
    """Three digits, which is more than any sample fixes."""
    return float(f"{value:.3g}")


def _shown(estimate: Estimate, factor: float = 1.0) -> tuple[float, str]:
    return _rounded(estimate.value * factor), _span([estimate.low * factor, estimate.high * factor])


def _demand(value: float) -> float | str:
    return "collapsed" if math.isinf(value) else value
