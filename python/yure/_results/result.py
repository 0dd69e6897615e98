"""The result of a batch of runs."""

import copy
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from yure import units
from yure._base.checks import Array, Shape, stacked
from yure._base.errors import InputError
from yure._base.files.writing import PathLike
from yure._base.summary import wrapped
from yure._base.terminal import printable
from yure._models.shear_distribution import summed_from_above

from . import export, pelicun, text
from .export import SPECTRAL, Field
from .hysteresis import speed_of
from .isolation import IsolationResponse
from .parts import Dampers, Energy, EnergyHistory, History, Springs
from .runs import Labels, Runs, Status

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_ENVELOPES = {
    "peak_displacement": "m",
    "peak_velocity": "m/s",
    "peak_total_shear": "N",
    "shear_coefficient": "",
    "peak_overturning": "N*m",
}


class Result:
    """What `simulate` returns: the peaks, energies and damage of each run, in SI.

    Each quantity has the batch's `shape`, then its own last axis: story, spring or damper, bottom
    first. An isolation layer is no story, and has its own group, `isolation`. A run that ends early
    reports its state at that step, so check `status`. Printing a result shows a table and its
    `notes`.

    For a list of buildings, each last axis is as long as the largest building needs, and is padded
    with NaN. Picking the runs of one building, as in `result[3]`, gives its own result, with no
    padding and with a frame's members.

    Examples:
        >>> import yure
        >>> story = yure.Story(2e5, height=3.5, springs=[yure.Bilinear(2e8, 2e6, 0.02)])
        >>> building = yure.ShearBuilding([story] * 3, damping=yure.Rayleigh(0.02))
        >>> record = yure.motions.synthetic(seed=0, duration=10)
        >>> result = yure.simulate(building, record, scale=[0.5, 1.0, 2.0])
        >>> standing = result[result.status == yure.Status.OK]
        >>> print(standing.peak_drift_ratio.max(axis=-1).round(3))
        [0.003 0.006 0.019]
    """

    __module__ = "yure"

    def __init__(self, runs: Runs, labels: Labels) -> None:
        self._runs, self._labels = runs, labels
        for columns in (runs.totals, runs.instants):
            if columns:
                columns[0].flags.writeable = False

    @property
    def shape(self) -> Shape:
        """The batch's shape; `()` for one run."""
        return self._runs.shape

    @property
    def status(self) -> Any:
        """How each run ended: a `Status`, or for a batch an integer array of them."""
        codes = self._runs.total("Status")
        return codes.astype(np.int8) if self.shape else Status(int(codes))

    @property
    def dt(self) -> Any:
        """Each run's time step (s)."""
        return self._runs.total("Dt")

    @property
    def beta(self) -> Any:
        """Each run's Newmark β. With `dt`, it repeats the run exactly."""
        return self._runs.total("Beta")

    @property
    def steps(self) -> Any:
        """The number of steps that each run took."""
        return self._runs.total("Steps").astype(np.int64)

    @property
    def peak_drift(self) -> Array:
        """Per story: the largest magnitude of the drift (m)."""
        peak: Array = np.maximum(self._per_story("High"), np.abs(self._per_story("Low")))
        return peak

    @property
    def peak_drift_ratio(self) -> Array:
        """Per story: `peak_drift` over the height."""
        return self.peak_drift / stacked(self._labels.heights)

    @property
    def peak_shear(self) -> Array:
        """Per story: the largest magnitude of the shear (N), without dampers or P-delta."""
        return self._per_story("PeakForce")

    @property
    def peak_acceleration(self) -> Array:
        """Per story: the largest absolute acceleration (m/s²) of the floor above it."""
        return self._labels.of_floors(self._runs.per_part("PeakAcceleration"))

    @property
    def residual_drift(self) -> Array:
        """Per story: the drift (m), with its sign, once it is unloaded from its last state.

        A story that P-delta leaves nowhere to rest reports the drift that counts as collapse. If
        the search for a frame's place of rest fails, the run warns and these are NaN.
        """
        return self._per_story("Residual")

    # Here too, Any stands for None.
    @property
    def peak_displacement(self) -> Array | Any:
        """Per story: the floor above's largest displacement (m) from the ground.

        This and the next four are None unless `simulate` was given `envelopes=True`.
        """
        return self._envelope("PeakDisplacement", self._labels.of_floors)

    @property
    def peak_velocity(self) -> Array | Any:
        """Per story: the largest absolute velocity (m/s) of the floor above it."""
        return self._envelope("PeakVelocity", self._labels.of_floors)

    @property
    def peak_total_shear(self) -> Array | Any:
        """Per story: the peak shear (N) of springs and dampers, without damping or P-delta."""
        return self._envelope("PeakTotalShear", self._labels.of_stories)

    @property
    def shear_coefficient(self) -> Array | Any:
        """Per story: `peak_total_shear` over the weight above."""
        if (shear := self.peak_total_shear) is None:
            return None
        return shear / (summed_from_above(stacked(self._labels.floor_masses)) * units.g)

    @property
    def peak_overturning(self) -> Array | Any:
        """At each story's foot: the peak (N·m) of total shear times height, summed from it up."""
        return self._envelope("PeakOverturning", self._labels.of_stories)

    @property
    def peak_ground_acceleration(self) -> Any:
        """The ground's largest horizontal acceleration (m/s²), as scaled, until the run ended."""
        return self._runs.total("PeakGroundAcceleration")

    @property
    def peak_ground_velocity(self) -> Any:
        """The same of its velocity (m/s), by plain integration; None without `envelopes=True`."""
        peaks = self._runs.per_part("PeakGroundVelocity")
        return peaks[..., 0][()] if peaks.shape[-1] else None

    @property
    def floor_spectra(self) -> Array | Any:
        """Per story and period: the absolute spectral acceleration (m/s²) of the floor above.

        It is None unless `simulate` was given `floor_periods`.
        """
        spectra, floors = self._runs.floor_spectra(), self._labels.floors
        return None if spectra is None else spectra[..., floors.start : floors.stop, :]

    @property
    def floor_periods(self) -> Array | Any:
        """The periods (s) of `floor_spectra`, or None."""
        return self._runs.floor_periods

    @property
    def isolation(self) -> IsolationResponse | Any:
        """The response of the isolation layer, or of a frame's bearings together; else None."""
        layer = self._labels.layer
        return None if layer is None else IsolationResponse(self._runs, self._labels, layer)

    @property
    def bound(self) -> Any:
        """The name of each run's property bound, if `simulate` was given `bounds`; else None."""
        return None if self._runs.bounds is None else export.run_labels(self._runs)["bound"][()]

    @property
    def v_e(self) -> Any:
        """The input energy as a velocity (m/s): `sqrt(2 E / total mass)`."""
        # An undamped building that comes back to rest can end a rounding error below zero.
        return speed_of(np.maximum(self._runs.total("Input"), 0.0), self._labels.mass)

    @property
    def energy(self) -> Energy:
        """The energies (J) at the end."""
        total = self._runs.total
        return Energy(
            input=total("Input"),
            kinetic=total("Kinetic"),
            damping=total("Damping"),
            strain=total("Strain"),
            plastic=self._by_story(self._runs.per_part("Plastic")),
            imbalance=total("Imbalance"),
        )

    @property
    def springs(self) -> Springs:
        """Each spring's cumulative plastic deformation and ductility."""
        per_part = self._runs.per_part
        return Springs(
            eta_plus=per_part("EtaPlus"),
            eta_minus=per_part("EtaMinus"),
            ductility_plus=per_part("DuctilityPlus"),
            ductility_minus=per_part("DuctilityMinus"),
            story=tuple(self._labels.spring_stories),
        )

    @property
    def dampers(self) -> Dampers:
        """Each damper's peak force and energy."""
        per_part, stories = self._runs.per_part, tuple(self._labels.damper_stories)
        return Dampers(
            peak_force=per_part("DamperPeakForce"), energy=per_part("DamperWork"), story=stories
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """What these numbers do not cover, a sentence each. Printing the result shows them."""
        return self._notes(self._labels)

    # Any stands for None, so that a caller who asked for the history need not prove it.
    @property
    def history(self) -> History | Any:
        """Every step, if `simulate` was given `history=True`; otherwise None."""
        if self._runs.instants is None:
            return None
        at = self._instants
        return History(
            time=at("Time")[..., 0],
            ground_acceleration=at("Ground")[..., 0],
            drift=self._labels.of_stories(at("Deformation")),
            shear=self._shear_history(),
            acceleration=self._labels.of_floors(at("Acceleration")),
            spring_force=at("SpringForce"),
            damper_force=at("DamperForce"),
            energy=EnergyHistory(
                input=at("Input")[..., 0],
                kinetic=at("Kinetic")[..., 0],
                damping=at("Damping")[..., 0],
                strain=at("Strain")[..., 0],
                plastic=self._by_story(at("Plastic")),
            ),
        )

    def to_pandas(self) -> "pd.DataFrame":
        """Export the totals as a table. It needs the "tables" extra.

        Returns:
            One row a run, in SI. A quantity per story has the columns `peak_drift_1`, and so on.
            `floor_spectra_2_5` is that of the second floor at the fifth period.
        """
        return export.to_pandas(self._runs, self._fields())

    def to_xarray(self) -> "xr.Dataset":
        """Export every quantity, the history included. It needs the "tables" extra.

        Returns:
            A dataset with each unit in `attrs`. The batch's axes are `run`, or `run_0`, `run_1` and
            so on.
        """
        return export.to_xarray(self._runs, self._fields(), self.history, self._layer_history())

    def to_dict(self) -> dict[str, Any]:
        """Export every quantity but the history, for JSON.

        Returns:
            Plain lists and numbers in SI, nested as the attributes are. A number that is not finite
            is None.
        """
        return export.to_dict(self._runs, self._fields()) | {"notes": list(self.notes)}

    def to_pelicun(
        self,
        path: PathLike | None = None,
        *,
        direction: int = 1,
        standing_only: bool = False,
        overwrite: bool = False,
    ) -> "pd.DataFrame":
        """Export the demands from which pelicun finds losses. It needs the "tables" extra.

        They are each floor's peak acceleration (PFA, m/s²) and, with `envelopes=True`, velocity
        (PFV, m/s), and the magnitudes of each story's peak and residual drift ratio (PID and RID).
        Floor 0 is the ground, or in an isolated building the isolated floor. The runs must be of
        one building and one property bound, and should be of one intensity.

        Args:
            path: A CSV file to write as well, whole or not at all; or None.
            direction: pelicun's number for the direction of these runs, 1 or 2.
            standing_only: Whether to leave out the runs that collapsed or did not converge, whose
                peaks stop early. Otherwise they are refused. The loss is then that of a building
                that stands, and the cost of collapse must be added to it.
            overwrite: Whether to replace a file that exists.

        Returns:
            A table whose `to_csv` pelicun loads, with columns such as `1-PFA-0-1`. After the row
            "Units" comes a row a run, named by its flat index. `attrs["counts"]` says how many runs
            ended in each way, those left out included.
        """
        # From a list, this gives the one building's own result, if there is but one.
        own = self[...]
        if not own._labels.heights:
            raise InputError(
                "pelicun assesses one building, but these runs are of a list of them; pick the "
                "runs of one, as in result[0].to_pelicun()"
            )
        pelicun.check_one_case(own._runs)
        demands = pelicun.Demands(
            {path.replace(".", "_"): x.values for path, x in own._fields().items()}.get,
            own.status,
            own.residual_drift / stacked(own._labels.heights),
            is_isolated=own._labels.layer is not None,
            is_resumed=own._labels.is_resumed,
            source="simulate",
        )
        return pelicun.to_pelicun(demands, path, direction, standing_only, overwrite)

    def __getitem__(self, index: Any) -> Self:
        """Pick runs from the batch, as NumPy would."""
        index = index if isinstance(index, tuple) else (index,)
        picked = copy.copy(self)
        Result.__init__(picked, self._runs.picked(index), self._labels.picked(index, self.shape))
        return picked

    def __repr__(self) -> str:
        notes = [*self.notes, *text.pairing(self._labels.paired, self.shape)]
        return printable("\n\n".join([*self._tables(), *map(wrapped, notes)]))

    def _notes(self, labels: Labels) -> tuple[str, ...]:
        notes = self._doubts()
        if labels.ignores_vertical:
            notes.append(text.IGNORED_VERTICAL)
        if labels.damps_at_isolated_period:
            notes.append(text.DAMPED_AT_ISOLATED_PERIOD)
        if labels.has_jolts:
            notes.append(text.JOLTS)
        if labels.tangent_damping:
            notes.append(text.TANGENT_ACCELERATIONS)
            if np.any(self.beta < 1 / 4):
                notes.append(text.TANGENT_LAGS)
        if labels.is_resumed:
            notes.append(text.resumed(int(np.count_nonzero(self.steps == 0)), self.shape))
        if late := np.count_nonzero(self._runs.total("FellAfterwards")):
            notes.append(text.fell_afterwards(int(late), self.shape))
        return (*notes, *self._notes_on_members())

    def _doubts(self) -> list[str]:
        """Where the runs left what the model can represent. `simulate` warns of each."""
        return self._layer_doubts()

    def _notes_on_members(self) -> list[str]:
        return []

    def _layer_doubts(self) -> list[str]:
        layer = self.isolation
        return [] if layer is None else layer._rubber_doubts(self._worst_demands()[..., 0])

    def _demands(self) -> Array:
        """The peaks that doubts are told from. The first is any layer's displacement (m)."""
        layer = self.isolation
        return np.zeros((*self.shape, 1)) if layer is None else layer.peak_displacement[..., None]

    def _worst_demands(self) -> Array:
        """With the events before, since a model that was wrong in them is wrong afterwards."""
        own, earlier = self._demands(), self._runs.earlier
        return own if earlier is None else np.fmax(own, earlier[..., : own.shape[-1]])

    def _largest_move(self) -> Any:
        """The widest range of any link's deformation (m or rad)."""
        return (self._runs.per_part("High") - self._runs.per_part("Low")).max(axis=-1)

    def _layer_history(self) -> dict[str, Field]:
        return {} if (layer := self.isolation) is None else layer._history_fields()

    def _envelope(self, name: str, of_stories: Callable[[Array], Array]) -> Array | None:
        values = self._runs.per_part(name)
        return of_stories(values) if values.shape[-1] else None

    def _tables(self) -> list[str]:
        return [text.describe(self._runs, self._fields(), self.springs.story)]

    def _per_story(self, name: str) -> Array:
        return self._labels.of_stories(self._runs.per_part(name))

    def _by_story(self, per_link: Array) -> Array:
        return self._labels.of_stories(per_link)

    def _instants(self, name: str) -> Array:
        assert self._runs.instants is not None
        values, slices = self._runs.instants
        return values[..., slices[name]]

    def _shear_history(self) -> Array:
        return self._labels.of_stories(self._instants("Force"))

    def _fields(self) -> dict[str, Field]:
        """Every total under its attribute's path, with its last axis and its unit."""
        energy, springs, spectra = self.energy, self.springs, self.floor_spectra
        layer = {} if self._labels.layer is None else self.isolation._fields()
        ground = {"peak_ground_acceleration": Field(self.peak_ground_acceleration, None, "m/s**2")}
        if (velocity := self.peak_ground_velocity) is not None:
            ground["peak_ground_velocity"] = Field(velocity, None, "m/s")
        dampers = {
            "dampers.peak_force": Field(self.dampers.peak_force, "damper", "N"),
            "dampers.energy": Field(self.dampers.energy, "damper", "J"),
        }
        return {
            "dt": Field(self.dt, None, "s"),
            "beta": Field(self.beta, None, ""),
            "steps": Field(self.steps, None, ""),
            "peak_drift": Field(self.peak_drift, "story", "m"),
            "peak_drift_ratio": Field(self.peak_drift_ratio, "story", ""),
            "peak_shear": Field(self.peak_shear, "story", "N"),
            "peak_acceleration": Field(self.peak_acceleration, "story", "m/s**2"),
            "residual_drift": Field(self.residual_drift, "story", "m"),
            "v_e": Field(self.v_e, None, "m/s"),
            "energy.input": Field(energy.input, None, "J"),
            "energy.kinetic": Field(energy.kinetic, None, "J"),
            "energy.damping": Field(energy.damping, None, "J"),
            "energy.strain": Field(energy.strain, None, "J"),
            "energy.plastic": Field(energy.plastic, "story", "J"),
            "energy.imbalance": Field(energy.imbalance, None, ""),
            "springs.eta_plus": Field(springs.eta_plus, "spring", ""),
            "springs.eta_minus": Field(springs.eta_minus, "spring", ""),
            "springs.ductility_plus": Field(springs.ductility_plus, "spring", ""),
            "springs.ductility_minus": Field(springs.ductility_minus, "spring", ""),
            **(dampers if self._labels.damper_stories else {}),
            **{
                name: Field(values, "story", unit)
                for name, unit in _ENVELOPES.items()
                if (values := getattr(self, name)) is not None
            },
            **ground,
            **({} if spectra is None else {"floor_spectra": Field(spectra, SPECTRAL, "m/s**2")}),
            **{f"isolation.{name}": field for name, field in layer.items()},
        }
