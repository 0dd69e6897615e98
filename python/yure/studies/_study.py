"""What all studies share: samples, each a building and a record, and the way to run them."""

import dataclasses
import functools
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, cast

import numpy as np

from yure._base.checks import (
    POSITIVE,
    Array,
    Number,
    checked_choice,
    checked_flag,
    checked_integer,
    refusal,
)
from yure._base.errors import InputError, muffled
from yure._base.files.writing import PathLike
from yure._base.terminal import printable
from yure._base.value import OptionalScalarField, Value, leaves, number
from yure._core import __version__
from yure._models.building import Building
from yure._results.export import SPECTRAL
from yure._results.text import IGNORED_VERTICAL
from yure._solver import job, request, scheme, simulate
from yure._solver.assembled import assemble
from yure._solver.doubts import doubts_before_running
from yure.records import Motion, Record
from yure.records._motion import vertical
from yure.records._set import record_set

from ._execution.executors import check_executor
from ._execution.mainshock import damaged
from ._execution.runner import Drawn, Plan, run
from ._execution.work import Job
from ._inputs.parameters import checked_parameters, correlation_matrix
from ._inputs.population import AnyBuilding, Population
from ._inputs.sampling import EDGE, MAX_SAMPLES, METHODS, Indices, Sampler, dealt, mixing_of
from ._results.member_doubts import fields_of
from ._results.runs import BETA, StudyResult, beta_column
from ._storage.manifest import (
    FORMAT,
    Manifest,
    added_since,
    described,
    described_records,
    motions_of,
    probe_of,
)
from ._storage.store import Span

if TYPE_CHECKING:
    from distributed import Client


_MAX_CHUNK = 2**20
# Steps times the model's numbers in a chunk of about a second.
_CHUNK_WORK = 2e9
# However small a model is, a step costs as much as this many numbers do.
_LEAST_NUMBERS = 25
# A study is split into this many chunks at least, unless they would then be under `_SMALL_CHUNK`.
_LEAST_CHUNKS = 32
_SMALL_CHUNK = 256
_MOST_RUNS_A_CHUNK = 2**13
_LANES = 16
# Four vectors of runs, below which a batch's set-up outweighs its work.
_LEAST_BATCH = 4 * _LANES
# The samples that are searched at a time for each parameter's extremes.
_SCAN = 2**14
# The first samples, which are always built before any run.
_PROBED = 32


class Ladder(NamedTuple):
    """The `levels` and `tolerance` of a `Job`."""

    levels: Array | None = None
    tolerance: float | None = None


class Study[R: StudyResult](Value):
    """The base of `MonteCarlo`, `Cloud`, `Stripes` and `IDA`. Make one of those, and call `run`.

    A study draws samples. Each is one building, with a value for every parameter, under one record.

    A place counts from 1, and what it leaves unsaid is open: "story 1, spring 2, fy" is one number,
    "story 1, fy" is that of each of the story's springs, and "fy" is every one in the building. One
    draw serves all the numbers at its place. Where one variable moves several unlike numbers, give
    a function as the building. It is called with arrays, one entry a sample, in this process.

    Correlated parameters keep their distributions, and are joined by a Gaussian copula (the Nataf
    model). For lognormal parameters, the correlation is that of their logarithms.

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

    References:
        McKay, M. D., Beckman, R. J. and Conover, W. J. (1979). A comparison of three methods for
        selecting values of input variables in the analysis of output from a computer code.
        Technometrics 21(2), 239-245.

        Sobol', I. M. (1967). On the distribution of points in a cube and the approximate evaluation
        of integrals. USSR Computational Mathematics and Mathematical Physics 7(4), 86-112.

        Liu, P.-L. and Der Kiureghian, A. (1986). Multivariate distribution models with prescribed
        marginals and covariances. Probabilistic Engineering Mechanics 1(2), 105-112.
    """

    __module__ = "yure.studies"
    _kind: ClassVar[str]
    _result: ClassVar[type[Any]]

    building: AnyBuilding | Callable[..., AnyBuilding]
    records: Sequence[Record | Motion]
    parameters: Mapping[str, Any] | None = None
    _: dataclasses.KW_ONLY
    samples: int | None = None
    seed: int = 0
    sampling: str = "lhs"
    correlation: Mapping[tuple[str, str], Number] | Number | None = None
    dt: OptionalScalarField = number("s", POSITIVE, default=None, scalar=True)
    beta: OptionalScalarField = number("", request.BETA, default=None, scalar=True)
    collapse_drift_ratio: OptionalScalarField = number(
        "", request.COLLAPSE_DRIFT_RATIO, default=None, scalar=True
    )
    mainshock: Record | Motion | None = None
    rest: bool = True
    envelopes: bool = False
    floor_periods: Number | None = None

    def run(
        self,
        out: PathLike | None = None,
        *,
        executor: "Executor | Client | None" = None,
        threads: int | None = None,
        chunk: int | None = None,
        progress: bool = False,
    ) -> R:
        """Run every sample. None of the arguments changes the answer, even in its last digit.

        Args:
            out: A folder for the runs, as Parquet files. If the same study stopped there, only what
                is missing is run; a folder that holds anything else is refused. With None the runs
                are kept in memory.
            executor: A `concurrent.futures.Executor` or a Dask client, whose workers need the same
                version of yure. With None the study runs in this process.
            threads: The most threads for a chunk. With None it is every core in this process, and
                one in an executor's worker.
            chunk: The number of samples in each task and file; with None, about a second's work.
            progress: Whether to show a bar with the time left.

        Returns:
            A `MonteCarloResult`, `CloudResult`, `StripesResult` or `IDAResult`, to suit the study.
        """
        check_executor(executor)
        if threads is not None:
            threads = checked_integer("threads", threads, high=request.MAX_THREADS)
        size = self._chunk() if chunk is None else checked_integer("chunk", chunk, high=_MAX_CHUNK)
        progress = checked_flag("progress", progress)
        manifest = self._manifest()
        plan = Plan(
            manifest, functools.partial(self._in_terms_of, manifest), self._shakings, self._draw
        )
        result: R = self._result(run(plan, out, executor, threads, size, progress))
        result._warn_of_doubts()
        return result

    def _check(self) -> None:
        if not hasattr(self, "_kind"):
            raise InputError("a Study is one of MonteCarlo, Cloud, Stripes and IDA; use those")
        self._set("records", record_set(self.records).singles())
        distributions = {} if self.parameters is None else self.parameters
        parameters = checked_parameters(distributions, are_places=not callable(self.building))
        self._set("parameters", dict(distributions))
        if self.samples is None and parameters:
            raise InputError(
                "a study with parameters needs samples, the number to draw", path=("samples",)
            )
        if self.samples is not None:
            self._set("samples", checked_integer("samples", self.samples, high=MAX_SAMPLES))
        if not parameters and self._size > len(self.records):
            raise InputError(
                f"with no parameters, {self._size} samples would only repeat the "
                f"{len(self.records)} records, and the intervals would be falsely narrow",
                path=("samples",),
            )
        self._set("seed", checked_integer("seed", self.seed, 0, 2**63 - 1))
        checked_choice("sampling", self.sampling, METHODS)
        self._set("_matrix", correlation_matrix(self.correlation, list(distributions)))
        self._set("_mixing", mixing_of(self.__dict__["_matrix"]))
        self._set("_population", Population(self.building, parameters))
        self._check_mainshock()
        asked = request.requested(
            self._shakings, envelopes=self.envelopes, floor_periods=self.floor_periods
        )
        self._set("envelopes", asked.envelopes)
        self._set("floor_periods", asked.floor_periods)
        if self.dt is not None:
            request.check_step(self.dt, asked.motions)
        self._check_beta()

    def _check_beta(self) -> None:
        """Refuse now what `simulate` would refuse in the middle of the study."""
        if self.beta is None or self.beta == scheme.AVERAGE:
            return
        building, where = cast(Building, self._buildings.nominal), ""
        if self.dt is not None and self.parameters and assemble(building).highest_frequency:
            sample, building = self._stiffest()
            where = f"in sample {sample}, the stiffest, "
        # A default step is cut until it is stable, as a step of 0 is.
        scheme.require_stable(building, self.beta, self.dt or 0.0, where)

    def _stiffest(self) -> tuple[int, Building]:
        """The sample with the highest frequency, whose stable step suits every other.

        All are tried, since no one parameter's extreme need be it.
        """
        sampler, population = self._sampler(), self._buildings
        most, stiffest = -np.inf, (0, cast(Building, population.nominal))
        for start in range(0, self._size, _SCAN):
            samples = np.arange(start, min(start + _SCAN, self._size))
            values = population.values(sampler.points(start, start + len(samples)))
            with muffled():
                buildings = population.buildings(values, samples)
            finders = (assemble(x).highest_frequency for x in buildings)
            highest = np.hstack([find() if find else np.inf for find in finders])
            if highest[at := int(highest.argmax())] > most:
                one = buildings[at] if len(buildings) > 1 else buildings[0]._picked(at)
                most, stiffest = highest[at], (start + at, one)
        return stiffest

    def _check_mainshock(self) -> None:
        self._set("rest", checked_flag("rest", self.rest))
        if self.mainshock is None:
            if not self.rest:
                raise refusal("rest", " says what follows a mainshock; give mainshock too")
        elif not isinstance(self.mainshock, Record | Motion):
            shown = reprlib.repr(self.mainshock)
            raise refusal("mainshock", f" must be one Record or Motion, not {shown}")
        elif shape := record_set(self.mainshock).shape:
            raise refusal("mainshock", f" must be one record, not a batch of shape {shape}")

    def __repr__(self) -> str:
        after = "" if self.mainshock is None else ", after a mainshock"
        return printable(
            f"<{type(self).__name__}: {self._size} samples, {len(self.records)} records, "
            f"parameters {list(self.parameters or ())}, seed {self.seed}{after}>"
        )

    @property
    def _size(self) -> int:
        return self.samples or len(self.records)

    @property
    def _shakings(self) -> Sequence[Record | Motion]:
        """The records, and after them any mainshock."""
        return self.records if self.mainshock is None else (*self.records, self.mainshock)

    @property
    def _periods(self) -> Array | None:
        periods: Array | None = self.__dict__["floor_periods"]
        return periods

    @property
    def _buildings(self) -> Population:
        population: Population = self.__dict__["_population"]
        return population

    @property
    def _can_collapse(self) -> bool:
        return self.collapse_drift_ratio is not None or self._buildings.nominal.p_delta

    def _scales(self) -> Array:
        """Each record's factor, as `Job.scale` has it."""
        raise NotImplementedError

    def _ladder(self) -> Ladder:
        return Ladder()

    def _particulars(self) -> Manifest:
        """The manifest's entries that only this kind has."""
        return {}

    def _sampler(self) -> Sampler:
        return Sampler(self.sampling, self.seed, self._size, self.__dict__["_mixing"])

    def _draw(self, spans: Iterable[Span]) -> Iterator[tuple[Drawn, Job]]:
        """The samples of each span, as they are asked for."""
        sampler, count = self._sampler(), len(self.records)
        in_order = not self.parameters and self._size == count
        for start, stop in spans:
            samples = np.arange(start, stop)
            record = samples if in_order else dealt(self.seed, count, start, stop)
            yield self._drawn(sampler.points(start, stop), samples, record)

    def _drawn(self, cube: Array, samples: Indices, record: Indices) -> tuple[Drawn, Job]:
        values = self._buildings.values(cube)
        job = Job(
            self._buildings.buildings(values, samples),
            record,
            self._buildings.scales(self._scales()[record], values, samples),
            self.dt,
            self.collapse_drift_ratio,
            *self._ladder(),
            envelopes=self.envelopes,
            floor_periods=self._periods,
            mainshock=None if self.mainshock is None else len(self.records),
            rest=self.rest,
            beta=self.beta,
        )
        return Drawn(samples, record, values), job

    def _suspects(self) -> tuple[Array, Indices]:
        """The first samples, and those where each parameter is least and greatest.

        If any sample is outside a parameter's range, one of these is.
        """
        sampler = self._sampler()
        samples = np.arange(min(self._size, _PROBED))
        cube = sampler.points(0, len(samples))
        # A function is always tried at the extremes, which also tells it from another.
        if not len(cube) or (not callable(self.building) and self._ends_are_in_range()):
            return cube, samples
        for start in range(len(samples), self._size, _SCAN):
            stop = min(start + _SCAN, self._size)
            cube = np.concatenate([cube, sampler.points(start, stop)], axis=1)
            kept = np.unique(np.r_[:_PROBED, cube.argmin(axis=1), cube.argmax(axis=1)])
            cube, samples = cube[:, kept], np.r_[samples, start:stop][kept]
        return cube, samples

    def _ends_are_in_range(self) -> bool:
        """Whether the least and the greatest values that could ever be drawn make buildings."""
        ends, both = np.tile([EDGE, 1 - EDGE], (len(self._buildings.parameters), 1)), np.arange(2)
        try:
            with muffled(), np.errstate(all="ignore"):
                self._drawn(ends, both, both * 0)
        except InputError:
            return False
        return True

    def _probe(self, stored_model: Any = None) -> list[float]:
        """It tries the likeliest samples to fail, before any work is done."""
        cube, samples = self._suspects()
        drawn, job = self._drawn(cube, samples, np.zeros_like(samples))
        return probe_of(drawn.values, job.buildings, stored_model)

    def _in_terms_of(self, manifest: Manifest, stored: Manifest) -> Manifest:
        """The study's `manifest` without the fields and results that a `stored` one predates."""
        known = {k: x for k, x in manifest["quantities"].items() if k in stored["quantities"]}
        earlier = manifest | {"quantities": known}
        nominal = self._buildings.nominal
        if added := set(added_since(stored["model"], nominal)):
            with muffled():
                earlier |= {
                    "model": described(nominal, added),
                    "probe": self._probe(stored["model"]),
                }
        return earlier

    def _manifest(self) -> Manifest:
        probe = self._probe()
        return {
            "format": FORMAT,
            "yure": __version__,
            "kind": self._kind,
            "model": described(self._buildings.nominal),
            "records": described_records(self.records),
            "motions": motions_of(self.records),
            "parameters": self._described_parameters(),
            "correlation": described(self.__dict__["_matrix"]) if self._is_correlated() else None,
            "samples": self._size,
            "seed": self.seed,
            "sampling": self.sampling,
            "dt": self.dt,
            "collapse_drift_ratio": self.collapse_drift_ratio,
            **self._options(),
            **self._particulars(),
            **self._about_runs(),
            # What tells two functions, or two distributions with one name, apart.
            "probe": probe,
        }

    def _described_parameters(self) -> list[Manifest]:
        return [
            {"name": x.name, "column": x.column, "distribution": x.label()}
            for x in self._buildings.parameters
        ]

    def _options(self) -> Manifest:
        """Only those that are used, so that a folder from before them still matches."""
        options: Manifest = {"envelopes": True} if self.envelopes else {}
        if self.beta is not None:
            options["beta"] = self.beta
        if self._periods is not None:
            options["floor_periods"] = self._periods.tolist()
        if self.mainshock is not None:
            (shock,) = described_records([self.mainshock])
            name = shock["name"] if self.mainshock.name else "unnamed"
            options |= {"mainshock": shock | {"name": name}, "rest": self.rest}
        return options

    def _is_correlated(self) -> bool:
        return bool(np.tril(self.__dict__["_matrix"], -1).any())

    def _about_runs(self) -> Manifest:
        """What a run of this building gives, each with its unit and last axis; and caveats."""
        building, still = self._buildings.nominal, Record(np.zeros(3), 1e-3)
        has_vertical = any(map(vertical, self._shakings))
        motion = Motion(still, still if has_vertical else None)
        # Only a default step is sure to be stable with a given β.
        stepping: dict[str, Any] = {"dt": 1e-3} if self.beta is None else {"beta": self.beta}
        with muffled():
            result = simulate(
                building, motion, envelopes=self.envelopes, floor_periods=self._periods, **stepping
            )
            if self.mainshock is None:
                fields = fields_of(result)
            else:
                fields = damaged(building, motion, rest=False, **stepping).fields(result)
        column = beta_column(self._described_parameters())
        fields = {column if path == BETA else path: x for path, x in fields.items()}
        quantities = {
            path.replace(".", "_"): {"unit": unit, "axis": axis, "size": axis and x.shape[-1]}
            | ({"flag": True} if np.asarray(x).dtype == bool else {})
            | ({"stories": x.shape[-2]} if axis == SPECTRAL else {})
            for path, (x, axis, unit) in fields.items()
        }
        doubts = []
        if self.dt is None:
            rule = job.default_step(assemble(building), record_set(self._shakings).vertical_steps())
            doubts = doubts_before_running(rule)
            if result._labels.tangent_damping and self.beta not in (None, scheme.AVERAGE):
                doubts.append(scheme.TANGENT_DOUBT)
        if result._labels.ignores_vertical:
            doubts.append(IGNORED_VERTICAL)
        # What members go through is told from the stored runs.
        notes = [x for x in result.notes if x not in (*doubts, *result._doubts())]
        about: Manifest = {"quantities": quantities, "notes": notes, "doubts": doubts}
        if has_vertical:
            about["vertical"] = "ignored" if result._labels.ignores_vertical else "used"
        return about

    def _chunk(self) -> int:
        """A size that keeps the lanes full, and splits even a small study over workers."""
        steps = np.mean([x.duration / (self.dt or x.dt) for x in self.records])
        levels = self._ladder().levels
        runs = 1 if levels is None else len(levels)
        numbers = max(_LEAST_NUMBERS, sum(1 for _ in leaves(self._buildings.nominal)))
        size = min(
            _CHUNK_WORK / (steps * numbers * runs),
            max(_SMALL_CHUNK, self._size / _LEAST_CHUNKS),
            _MOST_RUNS_A_CHUNK / runs,
        )
        if not self._buildings.takes_arrays:
            # One building at a time leaves all lanes but one idle.
            return int(np.clip(size / _LANES, 4, _LEAST_BATCH))
        # Whole rounds of the records run fastest, best of all one for each lane.
        size, count = max(size, _LEAST_BATCH), len(self.records)
        unit = next((x for x in (_LANES * count, count) if x <= 2 * size), _LANES)
        return unit * max(1, round(size / unit))
