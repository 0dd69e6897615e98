"""A study's runs as a table, read a few columns at a time."""

import copy
import functools
import reprlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import Array, Number, checked_flag
from yure._base.errors import InputError, warn
from yure._base.files.writing import PathLike
from yure._base.imports import needs
from yure._base.terminal import printable, visible
from yure._modelfile.spelling import suggestion
from yure._results import Status, pelicun
from yure._solver.doubts import IMBALANCE
from yure._solver.scheme import AVERAGE

from .._statistics.reused_records import Basis, motion_numbers
from .._storage.manifest import Manifest
from .._storage.store import Store
from . import mainshock, member_doubts

with needs("studies"):
    import pyarrow as pa
    import pyarrow.compute as pc

if TYPE_CHECKING:
    import pandas as pd

BETA = "beta"
_READABLE = {"ratio": ("%", 100.0), "m": ("mm", 1e3), "N": ("kN", 1e-3), "J": ("kJ", 1e-3)}
# Intensities within this ratio of each other are as good as one.
_ONE_LEVEL = 1.01
_USED_VERTICAL = (
    "The vertical shaking was used. Scales and intensities are those of the horizontal component, "
    "and the vertical has the same factor."
)


class StudyResult:
    """A study's runs as a table, in the order of their samples. Every kind of result is one.

    `result[name]` is an array in SI with one entry a run. The name is a parameter's, a column's,
    such as "peak_drift_ratio_1" for story 1, or a whole quantity's, such as "peak_drift_ratio",
    which adds the stories as a last axis. `len(result)` is the number of runs. From a folder, only
    the columns that are asked for are read.

    In a study with an intensity, the samples that a mainshock collapsed have no runs here, and
    `mainshock_collapses` counts them.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=1.6e7, fy=2e5, hardening=0.02)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])])
        >>> records = [yure.motions.synthetic(seed, duration=8) for seed in range(10)]
        >>> result = yure.studies.MonteCarlo(building, records).run()
        >>> result["peak_drift"].shape, result["peak_drift_1"].shape
        ((10, 1), (10,))
        >>> result.counts[yure.Status.OK]
        10
    """

    __module__ = "yure.studies"

    def __init__(self, store: Store, level: float | None = None) -> None:
        self._store, self._level = store, level

    @property
    def manifest(self) -> dict[str, Any]:
        """The model, the records' checksums, the seed, yure's version and so on, as plain data."""
        return copy.deepcopy(self._store.manifest)

    @property
    def folder(self) -> Path | None:
        """Where the runs are; None if they are in memory."""
        return self._store.folder

    @property
    def columns(self) -> list[str]:
        """The names of the table's columns.

        They are "sample" (from 0), "record", "record_index" (from 0), "scale",
        "intensity" where the study has one, the parameters, "status", and each run's totals.
        """
        return list(self._store.schema.names)

    @property
    def status(self) -> NDArray[np.int8]:
        """How each run ended, as integers that compare with `yure.Status`."""
        return np.concatenate([np.empty(0, np.int8), *map(_codes, self._tables(["status"]))])

    @property
    def counts(self) -> dict[Status, int]:
        """The number of runs that ended in each way."""
        return dict(zip(Status, self._tally[0].tolist(), strict=True))

    @property
    def mainshock_collapses(self) -> int:
        """The number of samples that the mainshock itself collapsed; 0 if there is none.

        A `MonteCarlo` counts them as `COLLAPSED`. The other studies leave them out, so that their
        answers are those of a building that the mainshock left standing.
        """
        return self._fallen

    def to_arrow(self, columns: Sequence[str] | None = None) -> "pa.Table":
        """The runs as an Arrow table.

        Args:
            columns: Names of columns, parameters or whole quantities. With None, every column.

        Returns:
            A `pyarrow.Table` with one row a run, in SI.
        """
        wanted = [columns] if isinstance(columns, str) else columns
        names = self.columns if wanted is None else [x for c in wanted for x in self._named(c)]
        return pa.concat_tables(
            [self._store.schema.empty_table().select(names), *self._tables(names)]
        )

    def to_pandas(self, columns: Sequence[str] | None = None) -> "pd.DataFrame":
        """The runs as a data frame, which needs the "tables" extra.

        Args:
            columns: Names of columns, parameters or whole quantities. With None, every column.

        Returns:
            A `pandas.DataFrame` with one row a run, in SI.
        """
        with needs("tables"):
            import pandas  # noqa: F401
        frame: pd.DataFrame = self.to_arrow(columns).to_pandas()
        return frame

    def to_pelicun(
        self,
        path: PathLike | None = None,
        *,
        direction: int = 1,
        standing_only: bool = False,
        overwrite: bool = False,
    ) -> "pd.DataFrame":
        """The demands from which pelicun finds losses, as `Result.to_pelicun` gives them.

        Floor velocities need a study with `envelopes=True`. pelicun assesses one intensity, so pick
        a stripe with `at`; an IDA is refused. It needs the "tables" extra.

        Args:
            path: A CSV file to write as well, whole or not at all; or None.
            direction: pelicun's number for the direction of these runs, 1 or 2.
            standing_only: Whether to leave out the runs that collapsed or did not converge, whose
                peaks stop early. Otherwise they are refused. The loss is then that of a building
                that stands, and the cost of collapse must be added to it.
            overwrite: Whether to replace a file that exists.

        Returns:
            A table whose `to_csv` pelicun loads. After the row "Units" comes a row a run, named by
            its sample. `attrs["counts"]` says how many runs ended in each way, with those left out
            and a mainshock's collapses.
        """
        manifest, quantities = self._store.manifest, self._store.manifest["quantities"]
        self._check_one_intensity()
        is_isolated = "isolation_peak_displacement" in quantities
        if not is_isolated and "peak_ground_acceleration" not in quantities:
            raise InputError(
                f"this study was begun by yure {manifest['yure']} without the ground's peak "
                "acceleration, which is pelicun's floor 0; run it again in a new folder, with "
                "envelopes=True for the floor velocities"
            )
        # Each sample may have its own heights, which these two columns give.
        drift, ratio = self["peak_drift"], self["peak_drift_ratio"]
        demands = pelicun.Demands(
            lambda name: self[name] if name in quantities else None,
            self.status,
            self["residual_drift"] * ratio / np.where(drift > 0, drift, 1.0),
            is_isolated=is_isolated,
            is_resumed="mainshock" in manifest,
            source="the study",
            numbers=self["sample"],
            fell_before=self._left_out,
        )
        return pelicun.to_pelicun(demands, path, direction, standing_only, overwrite)

    def __getitem__(self, name: str) -> Any:
        if name == "status":
            return self.status
        arrays = [column.to_numpy() for column in self.to_arrow([name]).columns]
        about = self._store.manifest["quantities"].get(name.replace(".", "_"), {})
        if not about.get("axis"):
            return arrays[0]
        if not arrays:
            return np.empty((len(self), 0))
        return np.stack(arrays, axis=-1).reshape(-1, *_last_axes(about))

    def __len__(self) -> int:
        return int(self._tally[0].sum())

    def __repr__(self) -> str:
        ends = ", ".join(f"{count} {status.name}" for status, count in self.counts.items() if count)
        place = f", in {visible(str(self.folder))}" if self.folder else ""
        if self._fallen:
            place = f", the mainshock collapsed {self._fallen} of {self._store.done} samples{place}"
        return printable(f"<{type(self).__name__}: {len(self)} runs ({ends}){place}>")

    def _check_one_intensity(self) -> None:
        manifest = self._store.manifest
        if manifest["kind"] == "ida":
            raise InputError(
                f"{pelicun.ONE_INTENSITY}, but an IDA runs each sample at intensities of its own; "
                "run Stripes, and export each with result.at(level).to_pelicun()"
            )
        if self._level is None and len(manifest.get("levels", ())) > 1:
            raise InputError(
                f"{pelicun.ONE_INTENSITY}, but this study has {len(manifest['levels'])} levels; "
                "export each with result.at(level).to_pelicun()"
            )
        if "intensity" not in manifest and "peak_ground_acceleration" in manifest["quantities"]:
            # The study's own scales are a sample, but scaled copies among its records need not be.
            scale = np.abs(self["scale"])
            peaks = self["peak_ground_acceleration"] / np.where(scale > 0, scale, np.nan)
            if pelicun.has_several_peaks(self["record"], peaks, self.status):
                warn(
                    f"the records hold one at several scales, but {pelicun.ONE_INTENSITY}; unless "
                    "the scales are a random sample, run Stripes"
                )
        if manifest["kind"] == "cloud" and len(self):
            low, high = self["intensity"].min(), self["intensity"].max()
            if high > low * _ONE_LEVEL:
                warn(
                    f"{pelicun.ONE_INTENSITY}, but this cloud's go from {low:.3g} to {high:.3g}; "
                    "unless they are a sample of one scenario, run Stripes"
                )

    def _named(self, name: str) -> list[str]:
        return named_columns(self._store.manifest, self.columns, name)

    def _tables(self, columns: Sequence[str]) -> Iterator[Any]:
        wanted: dict[str, Any] = {} if self._level is None else {"intensity": self._level}
        if mainshock.hides_collapses(self._store.manifest):
            wanted[mainshock.COLLAPSED] = False
        if not wanted:
            yield from self._store.tables(columns)
            return
        for table in self._store.tables(list(dict.fromkeys([*columns, *wanted]))):
            kept = (pc.equal(table[name], value) for name, value in wanted.items())
            yield table.filter(functools.reduce(pc.and_, kept)).select(columns)

    @functools.cached_property
    def _fallen(self) -> int:
        if "mainshock" not in self._store.manifest:
            return 0
        tables = self._store.tables(["sample", mainshock.COLLAPSED])
        return sum(len(x.filter(x[mainshock.COLLAPSED])["sample"].unique()) for x in tables)

    @property
    def _left_out(self) -> int:
        """The number of samples that the mainshock collapsed and that have no runs here."""
        return self._fallen if mainshock.hides_collapses(self._store.manifest) else 0

    def _mainshock_status(self) -> Any:
        """How each run's mainshock ended. A run took no step if that did not converge."""
        lost = (self.status == Status.NOT_CONVERGED) & (self["steps"] == 0)
        return np.select([self[mainshock.COLLAPSED], lost], [*Status][1:], Status.OK)

    def _demands(self, quantity: str | Number) -> Array:
        """One value a run: infinite where it collapsed, and NaN where it did not converge.

        A result's name gives its largest magnitude. What went into a run is known however it ended.
        """
        status = self.status
        if self._fallen and not len(status):
            raise InputError(
                "the mainshock collapsed every sample, so no damaged building is left to assess; "
                "use a weaker one"
            )
        if isinstance(quantity, str):
            names = self._named(quantity)
            if quantity in ("record", "status") or not names:
                raise InputError(f"{quantity!r} holds no numbers", path=("quantity",))
            if self.columns.index(names[0]) < self.columns.index("status"):
                return np.asarray(self[quantity], dtype=np.float64)
            if names[0].startswith((mainshock.COLLAPSED, mainshock.DRIFT)):
                status = self._mainshock_status()
            # A bearing's greatest stress is negative for as long as it stays in compression.
            size = np.positive if "_max_" in names[0] else np.abs
            values, start = np.full(len(status), -np.inf), 0
            for table in self._tables(names):
                part = values[start : start + len(table)]
                for column in table.columns:
                    np.maximum(part, size(column.to_numpy()), out=part)
                start += len(table)
        else:
            values = _value_a_run(quantity, len(status))
        if (lost := np.isnan(values) & (status == Status.OK)).any():
            raise InputError(
                f"the quantity is NaN in run {np.argmax(lost)}, which ended OK", path=("quantity",)
            )
        values[status == Status.COLLAPSED] = np.inf
        values[status == Status.NOT_CONVERGED] = np.nan
        return values

    @functools.cached_property
    def _motions(self) -> Any:
        """The number of each run's ground motion, which copies of one record share."""
        numbers = motion_numbers(self._store.manifest)
        parts = (numbers[x["record_index"].to_numpy()] for x in self._tables(["record_index"]))
        return np.concatenate([numbers[:0], *parts])

    def _basis(self, fixed_records: bool) -> Basis:
        """What the intervals speak of. One record is no sample, and is taken as fixed."""
        count = int(np.count_nonzero(np.bincount(self._motions)))
        return Basis(count, checked_flag("fixed_records", fixed_records) or count < 2)

    def _unit(self, quantity: str | Number) -> str:
        return unit_of(self._store.manifest, quantity) if isinstance(quantity, str) else ""

    def _shown(self, quantity: str | Number) -> tuple[str, float]:
        """A quantity's label with the unit that engineers read, and the factor to that from SI."""
        if not isinstance(quantity, str):
            return "quantity", 1.0
        if quantity == "intensity":
            measure = self._store.manifest["intensity"]
            name, unit, factor = measure["label"], measure["unit"], 1.0
        else:
            name = "V_E" if quantity == "v_e" else quantity.replace("_", " ").replace(".", " ")
            si = "ratio" if "drift_ratio" in quantity else self._unit(quantity)
            unit, factor = _READABLE.get(si, (si, 1.0))
        return f"{name} ({unit.replace('**2', '²')})" if unit else name, factor

    @functools.cached_property
    def _tally(self) -> tuple[Any, int, float]:
        """The runs by status; how many converged with an energy imbalance; and the largest one."""
        counts, unbalanced, worst = np.zeros(len(Status), dtype=np.int64), 0, 0.0
        for table in self._tables(["status", "energy_imbalance"]):
            codes = _codes(table)
            imbalance = abs(table["energy_imbalance"].to_numpy())[codes != Status.NOT_CONVERGED]
            counts += np.bincount(codes, minlength=len(Status))
            unbalanced += int(np.count_nonzero(imbalance > IMBALANCE))
            worst = max(worst, float(imbalance.max(initial=0)))
        return counts, unbalanced, worst

    @functools.cached_property
    def _betas(self) -> list[float] | None:
        """The βs that the runs took, rising; None if an older folder leaves that open."""
        manifest = self._store.manifest
        if manifest["dt"] is not None or "beta" in manifest:
            return [manifest.get("beta", AVERAGE)]
        column = beta_column(manifest["parameters"])
        if column not in manifest["quantities"]:
            return None
        tables = self._store.tables([column])
        return sorted({beta for x in tables for beta in x[column].unique().to_pylist()})

    def _model_notes(self) -> list[str]:
        """What the runs of this building do not cover, a sentence each."""
        manifest = self._store.manifest
        doubts = [f"{x[0].upper()}{x[1:].removesuffix('.')}." for x in manifest.get("doubts", ())]
        members = self._members
        notes = [*members.doubts, *doubts, *members.notes, *manifest.get("notes", ())]
        if "mainshock" in manifest:
            notes = [*self._mainshock_doubts(), mainshock.note(manifest), *notes]
        return [*notes, _USED_VERTICAL] if manifest.get("vertical") == "used" else notes

    def _mainshock_doubts(self) -> list[str]:
        store = self._store
        return [mainshock.doubt(store.manifest, self._fallen, store.done)] if self._fallen else []

    @functools.cached_property
    def _members(self) -> member_doubts.Remarks:
        return member_doubts.remarks(self._store.manifest, self._tables)

    def _warn_of_doubts(self) -> None:
        stored = self._store.manifest.get("doubts", ())
        for doubt in (*self._mainshock_doubts(), *stored, *self._members.doubts):
            warn(doubt)
        counts, unbalanced, worst = self._tally
        if failed := counts[Status.NOT_CONVERGED]:
            warn(
                f"{failed} of {len(self)} runs did not converge: they count neither as collapsed "
                "nor as standing, and widen the intervals; try a shorter dt"
            )
        if unbalanced:
            warn(
                f"{unbalanced} of {len(self)} runs had an energy imbalance of up to {worst:.1%} of "
                "the input: the step is too long for a contact; pass a shorter dt"
            )


def beta_column(parameters: Sequence[Manifest]) -> str:
    """The column of Newmark's β. A parameter, such as a `FlagShaped`'s, may have the short name."""
    is_taken = any(BETA in (x["name"], x["column"]) for x in parameters)
    return "newmark_beta" if is_taken else BETA


def columns_of(manifest: Manifest, quantity: str) -> list[str]:
    """The columns of one of the manifest's quantities."""
    places = np.ndindex(*_last_axes(manifest["quantities"][quantity]))
    return ["_".join([quantity, *(str(i + 1) for i in place)]) for place in places]


def _last_axes(about: Manifest) -> list[int]:
    """Floor spectra have the story before their own axis."""
    return [about[key] for key in ("stories", "size") if about.get(key) is not None]


def named_columns(manifest: Manifest, columns: Sequence[str], name: str) -> list[str]:
    """The columns that a column's, a quantity's or a parameter's name stands for."""
    if not isinstance(name, str):
        raise InputError(f"a study's runs are read by a column's name, not {reprlib.repr(name)}")
    flat = name.replace(".", "_")
    if flat in manifest["quantities"]:
        return columns_of(manifest, flat)
    if flat in columns:
        return [flat]
    parameters = {x["name"]: x["column"] for x in manifest["parameters"]}
    if name in parameters:
        return [parameters[name]]
    known = [*parameters, *manifest["quantities"]]
    raise InputError(
        f"the study has no {name!r}{suggestion(name, [*known, *columns])}; it has "
        f"{', '.join(map(repr, known))}, and one story's or spring's as in 'peak_drift_1'"
    )


def unit_of(manifest: Manifest, name: str) -> str:
    """The SI unit of a quantity or of one of its columns; "" for anything else."""
    flat, known = name.replace(".", "_"), manifest["quantities"]
    return str(known.get(flat, known.get(flat.rstrip("_0123456789"), {})).get("unit", ""))


def _codes(table: Any) -> Any:
    names = pa.array([status.name for status in Status])
    return pc.index_in(table["status"], names).to_numpy().astype(np.int8)


def _value_a_run(values: Any, runs: int) -> Array:
    array = np.asarray(None if hasattr(values, "m_as") else values)
    if array.dtype.kind not in "bfiu" or array.shape != (runs,):
        shown = f"an array of shape {array.shape}" if array.ndim else reprlib.repr(values)
        raise InputError(
            f"a quantity must be a name, or a plain number for each of the {runs} runs, "
            f"not {shown}",
            path=("quantity",),
        )
    return array.astype(np.float64)
