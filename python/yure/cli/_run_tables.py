"""Every building of a model under every record of a list, and the tables that sum it up."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._base.errors import warn
from yure._base.summary import Table, columns_table, counted
from yure._base.tables import cell
from yure._base.value import with_arrays
from yure._results import Result, Status
from yure._results.frame import FrameResult
from yure._results.story_quantities import STORY_QUANTITIES
from yure._solver import simulate
from yure.records import Motion, Record
from yure.records._motion import vertical

from ._check.language import Language
from ._check.quantities import LAYER
from ._vertical import Use, sentence


class Analysis(NamedTuple):
    """`model` under `records` times `scales`. The records are the last axis of `result`.

    Any property bounds are its first.
    """

    model: Any
    records: Sequence[Record | Motion]
    scales: Array
    # The further keyword arguments of `simulate` that affect the numbers.
    settings: Mapping[str, Any]
    result: Result
    # What each building met, and came to rest after, before each record.
    mainshock: Record | Motion | None = None

    @property
    def statuses(self) -> Any:
        """Each run's status, flat."""
        return np.ravel(self.result.status)

    @property
    def vertical(self) -> Use:
        """What became of the vertical shaking."""
        if not any(map(vertical, self.records)):
            return "none"
        return "ignored" if self.result._labels.ignores_vertical else "used"

    @property
    def bounds(self) -> list[str]:
        """The names of the property bounds; empty if there are none."""
        return list(self.settings.get("bounds", ()))

    def buildings(self) -> list[str]:
        """For each run, flat, its building's place in the model's lists, counted from 1."""
        places = [",".join(str(i + 1) for i in index) for index in np.ndindex(self.model.shape)]
        return [place for place in places for _ in self.records] * (len(self.bounds) or 1)

    def label(self, run: int) -> str:
        """The name of a run, by its flat index."""
        name = self.records[run % len(self.records)].name
        if self.bounds:
            name += f", bound {np.ravel(self.result.bound)[run]}"
        return f"{name}, building {self.buildings()[run]}" if self.model.shape else name

    def history(self, run: int) -> Result:
        """One run again, with every step kept."""
        *place, record = map(int, np.unravel_index(run, self.result.shape))
        settings = dict(self.settings)
        if self.bounds:
            name = self.bounds[place.pop(0)]
            settings["bounds"] = {name: settings["bounds"][name]}
        one = self.model._picked(tuple(place))
        settings |= _after(one, self.mainshock, settings)
        result = simulate(one, self.records[record], self.scales[record], history=True, **settings)
        return result[0] if self.bounds else result

    def outcome(self) -> str:
        """How the runs ended, in a sentence."""
        ends = {Status.OK: "ran to the end", Status.COLLAPSED: "collapsed"}
        ends[Status.NOT_CONVERGED] = "did not converge"
        counts = [(np.count_nonzero(self.statuses == end), text) for end, text in ends.items()]
        listed = ", ".join(f"{count} {text}" for count, text in counts if count)
        return f"{counted(self.statuses.size, 'run')}: {listed}."

    def legend(self) -> str:
        """What the tables' headings leave unsaid."""
        text = "η is η+ plus η- of the spring that yielded most."
        if isinstance(self.result, FrameResult):
            text += " Story 1's η and plastic energy include the bases or bearings."
        elif self.result.isolation is not None:
            text += (
                " η, the drifts and the plastic energy are the stories' alone. The isolation "
                "layer's shear and energy include its dampers'."
            )
        return text

    def notes(self) -> list[str]:
        """What the numbers do not cover. The result itself tells of a vertical that it ignored."""
        used = [sentence(self.vertical)] if self.vertical == "used" else []
        if self.mainshock is not None:
            used.append(
                f"Each run follows the mainshock {self.mainshock.name}, unscaled, and a rest."
            )
        return [*self.result.notes, *used]

    def run_table(self) -> Table:
        """A row for each run."""
        result, of = self.result, self._per_story
        ratio, energy = of("peak_drift_ratio"), result.energy
        peaks = np.abs(self.scales) * [record.pga for record in self.records]
        columns = self._run_names() | {
            "scale": self._per_run(self.scales.tolist()),
            "PGA (m/s²)": self._per_run(peaks.tolist()),
            "status": [Status(code).name for code in self.statuses],
            "drift ratio (%)": ratio.max(axis=-1),
            "story": ratio.argmax(axis=-1) + 1,
            "residual (mm)": of("residual_drift").max(axis=-1),
            "input (kJ)": energy.input / 1e3,
            "plastic (kJ)": of("plastic_energy").sum(axis=-1),
            "V_E (m/s)": result.v_e,
            "η": of("eta").max(axis=-1),
        }
        columns |= self.base_peaks()
        if np.all(self.scales == 1):
            del columns["scale"]
        if np.all(self.statuses == Status.OK):
            del columns["status"]
        return columns_table(
            "", {label: x if isinstance(x, list) else np.ravel(x) for label, x in columns.items()}
        )

    def layer_tables(self) -> list[Table]:
        """The isolation layer in each run, if there is one."""
        if (layer := self.result.isolation) is None:
            return []
        columns = self._run_names()
        for name, quantity in LAYER.items():
            if (values := getattr(layer, name)) is not None:
                columns[quantity.label(Language("en"))] = np.ravel(values) / quantity.size
        columns["energy (kJ)"] = np.ravel(layer.energy) / 1e3
        return [columns_table("The isolation layer", columns)]

    def base_peaks(self) -> dict[str, Array]:
        """By their labels: each run's worst values at a frame's feet."""
        result = self.result
        if not isinstance(result, FrameResult):
            return {}
        bearings = result.bearings
        if not bearings.max_stress.size:
            return {"uplift (mm)": result.peak_uplift.max(axis=-1) * 1e3}
        return {
            "isolation (mm)": bearings.peak_displacement.max(axis=-1) * 1e3,
            "bearing stress (MPa)": bearings.max_stress.max(axis=-1) / 1e6,
        }

    def story_tables(self) -> list[Table]:
        """Each story's median and largest values.

        A run that ended early has no peaks to compare, so it counts only if it is the only run.
        """
        included = (self.statuses == Status.OK) | (self.statuses.size == 1)
        if not included.any():
            return []
        runs = counted(int(included.sum()), "run")
        if not included.all():
            runs += " that ran to the end"
        statistics: dict[str, Callable[..., Any]] = {"Each story": np.max}
        if self.statuses.size > 1:
            statistics = {f"Median of {runs}": np.median, f"Largest of {runs}": np.max}
        values = {x.label: self._per_story(name)[included] for name, x in STORY_QUANTITIES.items()}
        stories = {"story": np.arange(self.result.peak_drift.shape[-1]) + 1}
        return [
            columns_table(title, stories | {label: over(x, axis=0) for label, x in values.items()})
            for title, over in statistics.items()
        ] + self._floor_spectra(included, statistics)

    def _floor_spectra(
        self, included: Any, statistics: Mapping[str, Callable[..., Any]]
    ) -> list[Table]:
        if (spectra := self.result.floor_spectra) is None:
            return []
        spectra = spectra.reshape(included.size, *spectra.shape[-2:])[included]
        tables = []
        for title, over in statistics.items():
            floors = {f"story {i}": x for i, x in enumerate(over(spectra, axis=0), 1)}
            title += f": Sa (m/s²) of the floor above, {self.settings['floor_damping']:.1%} damped"
            tables.append(columns_table(title, {"period (s)": self.result.floor_periods} | floors))
        return tables

    def member_tables(self) -> list[Table]:
        """The worst of a frame's members."""
        if not isinstance(self.result, FrameResult):
            return []
        header, rows = self.result._member_table(self.label)
        return [Table("The members at their worst", header, rows)] if rows else []

    def _run_names(self) -> dict[str, Any]:
        """The columns that say which run a row is."""
        columns = {"bound": np.ravel(self.result.bound).tolist()} if self.bounds else {}
        columns |= {"building": self.buildings()} if self.model.shape else {}
        return columns | {"record": self._per_run([record.name for record in self.records])}

    def _per_story(self, name: str) -> Array:
        return STORY_QUANTITIES[name].of(self.result).reshape(self.statuses.size, -1)

    def _per_run(self, per_record: list[Any]) -> list[Any]:
        return per_record * math.prod(self.result.shape[:-1])


def analyse(
    model: Any,
    records: Sequence[Record | Motion],
    scales: Array,
    settings: Mapping[str, Any],
    *,
    threads: int | None = None,
    progress: bool = False,
    mainshock: Record | Motion | None = None,
) -> Analysis:
    """Run each of the model's buildings under each record."""
    paired = with_arrays(model, lambda x: x[..., None])
    options = {**settings, "threads": threads}
    options |= _after(paired, mainshock, options)
    result = simulate(paired, records, scales, progress=progress, **options)
    fallen = (result.peak_drift_ratio.max(axis=-1) > 1) & (result.status == Status.OK)
    if fallen.any():
        warn(
            f"in {fallen.sum()} of {fallen.size} runs a story drifts further than its height; "
            "check the units and the scaling, or end such runs with --collapse-drift-ratio"
        )
    return Analysis(model, records, scales, settings, result, mainshock)


def _after(
    model: Any, mainshock: Record | Motion | None, settings: Mapping[str, Any]
) -> dict[str, Any]:
    """The arguments of `simulate` that go on from the mainshock, if there is one."""
    if mainshock is None:
        return {}
    return {"start": simulate(model, mainshock, keep_state=True, **settings), "rest": True}


def span(values: Array) -> str:
    """The least to the greatest of `values`, or one number if those print alike."""
    return " to ".join(dict.fromkeys(cell(float(x)) for x in (np.min(values), np.max(values))))
