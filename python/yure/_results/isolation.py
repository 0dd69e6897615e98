"""What a result says of an isolation layer."""

import functools
import math
from typing import Any

import numpy as np

from yure import _core, units
from yure._base.checks import Array

from .export import Field
from .runs import Labels, Layer, Runs
from .text import past_rubber_range

# A steady loop is drawn as the second of two sine cycles, each of this many points.
_POINTS = 200
# The period (s) at which a slider's friction is found, before the layer's own is known.
_FIRST_PERIOD = 4.0


class IsolationResponse:
    """The response of the isolation layer, in SI. Each quantity has the batch's shape.

    The layer's shear is that of all its springs and dampers together.

    Examples:
        >>> import yure
        >>> bearings = yure.LeadRubber(
        ...     0.6, rubber_thickness=0.16, plug_diameter=0.1, shear_modulus=0.39e6, count=4
        ... )
        >>> story = yure.Story(3e5, height=3.5, springs=[yure.Elastic(4e8)])
        >>> building = yure.ShearBuilding(
        ...     [story] * 2,
        ...     isolation=yure.Isolation(4e5, springs=[bearings]),
        ...     damping=yure.StiffnessProportional(0.02),
        ... )
        >>> layer = yure.simulate(building, yure.motions.synthetic(0, duration=10)).isolation
        >>> print(f"{layer.peak_displacement:.2f} m, {layer.equivalent_period:.1f} s")
        0.15 m, 2.9 s
    """

    def __init__(self, runs: Runs, labels: Labels, layer: Layer) -> None:
        self._runs, self._labels, self._layer = runs, labels, layer

    @property
    def peak_displacement(self) -> Any:
        """The largest magnitude of the isolated floor's displacement from the ground (m)."""
        return np.maximum(self._of_link("High"), np.abs(self._of_link("Low")))

    @property
    def residual_displacement(self) -> Any:
        """Where the layer rests (m), with its sign, once it is unloaded from its last state."""
        return self._of_link("Residual")

    @property
    def peak_shear(self) -> Any:
        """The largest magnitude of the shear (N), with the dampers' forces."""
        if (probe := self._layer.shear_probe) is None:
            return self._runs.total("FirstTotalForce")
        high, low = (self._runs.per_part(name)[..., probe] for name in ("ProbeHigh", "ProbeLow"))
        return np.maximum(np.abs(high), np.abs(low))[()]

    @property
    def shear_coefficient(self) -> Any:
        """`peak_shear` over the weight of the whole building, the isolated floor included."""
        return self.peak_shear / (self._labels.mass * units.g)

    @property
    def peak_acceleration(self) -> Any:
        """The isolated floor's largest absolute acceleration (m/s²); NaN if it has no mass."""
        if self._layer.floor is None:
            return np.full(self._runs.shape, np.nan)[()]
        return self._runs.per_part("PeakAcceleration")[..., self._layer.floor][()]

    @property
    def peak_velocity(self) -> Any:
        """The isolated floor's largest absolute velocity (m/s); None without `envelopes=True`."""
        peaks = self._runs.per_part("PeakVelocity")
        if not peaks.shape[-1] or self._layer.floor is None:
            return None
        return peaks[..., self._layer.floor][()]

    @property
    def floor_spectrum(self) -> Array | Any:
        """The isolated floor's `Result.floor_spectra` (m/s²); None without `floor_periods`."""
        spectra, floor = self._runs.floor_spectra(), self._layer.floor
        return None if spectra is None or floor is None else spectra[..., floor, :]

    @property
    def energy(self) -> Any:
        """What the layer's devices have dissipated (J): their plastic energy and dampers' work."""
        plastic = self._runs.per_part("Plastic")[..., self._layer.links].sum(axis=-1)
        return plastic + self._runs.per_part("DamperWork")[..., self._layer.dampers].sum(axis=-1)

    @property
    def rubber_strain(self) -> Any:
        """`peak_displacement` over the least total thickness of rubber; None without rubber."""
        return self._strain(self.peak_displacement) if self._layer.rubbers else None

    @property
    def equivalent_period(self) -> Any:
        """The period (s) of the building as a rigid body, on the secant at `peak_displacement`.

        The secant leaves dampers out. It is NaN for a layer that has not moved.
        """
        return self._steady_loop[0]

    @property
    def equivalent_damping(self) -> Any:
        """The damping ratio of a steady loop at `peak_displacement` and `equivalent_period`.

        It is the loop's area, with the dampers', over 2π times the secant and the peak squared.
        """
        return self._steady_loop[1]

    @property
    def displacement(self) -> Array | Any:
        """The displacement (m) at every step, on the last axis; None without `history=True`."""
        return self._in_time("Deformation", self._layer.links[0])

    @property
    def shear(self) -> Array | Any:
        """The shear (N) at every step, with the dampers' forces; None without `history=True`."""
        if (probe := self._layer.shear_probe) is not None or self._runs.instants is None:
            return self._in_time("Probe", probe)
        dampers = self._in_time("DamperForce", self._layer.dampers).sum(axis=-1)
        return self._in_time("Force", self._layer.links[0]) + dampers

    @property
    def acceleration(self) -> Array | Any:
        """The floor's absolute acceleration (m/s²) at every step; None without `history=True`."""
        floor = self._layer.floor
        return None if floor is None else self._in_time("Acceleration", floor)

    def __repr__(self) -> str:
        return f"<IsolationResponse of shape {self._runs.shape}: {', '.join(self._fields())}>"

    def _of_link(self, name: str) -> Any:
        return self._runs.per_part(name)[..., self._layer.links[0]][()]

    def _in_time(self, name: str, index: Any) -> Any:
        if self._runs.instants is None:
            return None
        values, slices = self._runs.instants
        return values[..., slices[name]][..., index]

    @functools.cached_property
    def _steady_loop(self) -> tuple[Any, Any]:
        peak = np.asarray(self.peak_displacement)
        if not peak.size:
            return peak, peak
        amplitude = np.where((peak > 0) & np.isfinite(peak), peak, np.nan)
        cycles = np.sin(np.arange(1, 2 * _POINTS + 1) * (2 * math.pi / _POINTS))
        path = np.ascontiguousarray(np.nan_to_num(amplitude)[..., None] * cycles)

        def force(laws: Any, period: Any) -> Any:
            step = np.asarray(np.nan_to_num(period, nan=1.0, posinf=1.0) / _POINTS)
            return sum(_core.drive(law, path, step)[..., _POINTS - 1 :] for law in laws)

        with np.errstate(divide="ignore"):
            secant = np.abs(force(self._layer.spring_laws, _FIRST_PERIOD)).max(axis=-1) / amplitude
            period = 2 * math.pi * np.sqrt(self._labels.mass / secant)
            whole = force([*self._layer.spring_laws, *self._layer.damper_laws], period)
            area = (np.diff(path[..., _POINTS - 1 :]) * (whole[..., 1:] + whole[..., :-1])).sum(
                axis=-1
            ) / 2
            damping = np.maximum(area, 0.0) / (2 * math.pi * secant * amplitude**2)
        return period[()], damping[()]

    def _rubber_doubts(self, displacement: Any) -> list[str]:
        """Given the furthest that the layer went (m)."""
        if not np.any(past := self._strain_over_range(displacement) > 1):
            return []
        return [past_rubber_range(past, self._strain(displacement))]

    def _strain(self, displacement: Any) -> Any:
        return displacement / functools.reduce(np.minimum, (x for x, _ in self._layer.rubbers))

    def _strain_over_range(self, displacement: Any) -> Any:
        """The greatest of each rubber's strain over the strain up to which its law holds."""
        each = (displacement / (x * limit) for x, limit in self._layer.rubbers)
        return functools.reduce(np.maximum, each, 0.0)

    def _history_fields(self) -> dict[str, Field]:
        quantities = {"displacement": "m", "shear": "N", "acceleration": "m/s**2"}
        return {
            f"isolation.{name}": Field(values, None, unit)
            for name, unit in quantities.items()
            if (values := getattr(self, name)) is not None
        }

    def _fields(self) -> dict[str, Field]:
        """What is tallied in the run, which costs nothing more to export."""
        quantities = {
            "peak_displacement": "m",
            "residual_displacement": "m",
            "peak_shear": "N",
            "shear_coefficient": "",
            "peak_acceleration": "m/s**2",
            "peak_velocity": "m/s",
            "energy": "J",
            "rubber_strain": "",
        }
        if self._layer.floor is None:
            del quantities["peak_acceleration"]
        return {
            name: Field(values, None, unit)
            for name, unit in quantities.items()
            if (values := getattr(self, name)) is not None
        }
