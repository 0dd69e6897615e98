"""What a `Record` and a `Motion` both do: measure, scale and process themselves."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Self

import numpy as np

from yure._base.checks import (
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Array,
    Checked,
    Number,
    Shape,
    broadcast_shape,
    checked,
    checked_array,
    checked_scalar,
    require,
)
from yure._base.errors import InputError, warn

from . import _drift, _measures, _oscillator, _processing

# From a component's samples and step to its new ones.
type Change = Callable[[Array, float], tuple[Array, float]]

# The largest ever recorded, in the 2008 Iwate-Miyagi earthquake, is about 40 m/s².
PLAUSIBLE_PGA = 50.0

# What a record can be scaled to: the unit, the most that is plausible, and the usual slip.
AMPLITUDES = {
    "pga": ("m/s**2", PLAUSIBLE_PGA, "gal"),
    "pgv": ("m/s", 10.0, "kine"),
    "corrected_pgv": ("m/s", 10.0, "kine"),
    "sa": ("m/s**2", 200.0, "gal"),
    "average_sa": ("m/s**2", 200.0, "gal"),
    "arias_intensity": ("m/s", np.inf, ""),
}
_DRIFT_REMEDY = "scale to corrected_pgv in place of pgv (--corrected-pgv on the command line)"


class Accelerogram:
    """The measures are those of the horizontal `acc`, and a change acts on every component."""

    if TYPE_CHECKING:

        @property
        def acc(self) -> Array: ...
        @property
        def dt(self) -> float: ...
        @property
        def name(self) -> str: ...

    def _changed(self, change: Change) -> Self:
        raise NotImplementedError

    def _on_a_sample(self, name: str, time: Number) -> float:
        """The time (s) by which to move the start, so that all components move alike."""
        return checked_scalar(name, time, "s", NOT_NEGATIVE)

    def _lasting(self, time: float) -> Self:
        """With zeros added to any further component that ends by `time` (s)."""
        return self

    @property
    def shape(self) -> Shape:
        """The batch's shape: that of `acc` without its last axis."""
        return tuple(self.acc.shape[:-1])

    @property
    def duration(self) -> float:
        """The time (s) from the first sample to the last."""
        return float((self.acc.shape[-1] - 1) * self.dt)

    @property
    def time(self) -> Array:
        """The time (s) of each sample, from zero."""
        return np.arange(self.acc.shape[-1], dtype=np.float64) * self.dt

    @property
    def velocity(self) -> Array:
        """The ground's velocity (m/s) at each sample, integrated from rest."""
        return _measures.integral(self.acc, self.dt)

    @property
    def displacement(self) -> Array:
        """The ground's displacement (m) at each sample, integrated from rest."""
        return _measures.displacement(self.acc, self.dt)

    @property
    def pga(self) -> Checked:
        """Peak ground acceleration (m/s²)."""
        return _measures.peak(self.acc)

    @property
    def pgv(self) -> Checked:
        """Peak ground velocity (m/s), integrated from rest, so with any drift of the baseline."""
        return _measures.peak(self.velocity)

    @property
    def corrected_pgv(self) -> Checked:
        """Peak ground velocity (m/s) without the drift of a faulty baseline; with none, `pgv`.

        The drift is the least-squares polynomial through the velocity, which holds periods of
        about 20 s and longer. It is taken off only if the displacement runs away. A record that is
        cut during long-period motion can be taken for drifting, so scale first and trim afterwards.
        """
        return _drift.corrected_pgv(self.acc, self.dt)

    @property
    def pgd(self) -> Checked:
        """Peak ground displacement (m), integrated from rest."""
        return _measures.peak(self.displacement)

    @property
    def arias_intensity(self) -> Checked:
        """Arias intensity (m/s): π / 2g times the integral of the squared acceleration.

        References:
            Arias, A. (1970). A measure of earthquake intensity. In R. J. Hansen (ed.), Seismic
            Design for Nuclear Power Plants, MIT Press, 438-483.
        """
        return _measures.plain(_measures.arias_history(self.acc, self.dt)[..., -1].copy())

    def significant_duration(self, start: Number = 0.05, end: Number = 0.95) -> Checked:
        """The duration of strong shaking, in which the Arias intensity grows between two shares.

        Args:
            start: The share of the final Arias intensity at which it begins, from 0.
            end: The share at which it ends, above `start` and up to 1.

        Returns:
            The duration (s), in the batch's shape.

        References:
            Trifunac, M. D. and Brady, A. G. (1975). A study on the duration of strong earthquake
            ground motion. Bulletin of the Seismological Society of America, 65(3), 581-626.
        """
        low = checked_scalar("start", start, "", FRACTION)
        high = checked_scalar("end", end, "", FRACTION._replace(with_high=True))
        require(low < high, f"start ({low:g}) must be below end ({high:g})")
        return _measures.significant_duration(self.acc, self.dt, low, high)

    def sa(self, period: Number, *, damping: Number = 0.05) -> Checked:
        """The pseudo-spectral acceleration: ω² times a linear oscillator's peak displacement.

        It is the `psa` of `yure.spectra.response`, which also takes lists of records.

        Args:
            period: The oscillator's period (s), or an array of them. At 0 the answer is `pga`.
            damping: Its damping ratio, from 0 to below 1. It broadcasts with `period`.

        Returns:
            The pseudo-acceleration (m/s²), with the batch's axes and then the oscillators'.

        Examples:
            A sudden, lasting load moves an undamped oscillator twice as far as a slow one.

            >>> import yure
            >>> step = yure.Record([1.0] * 201, 0.01)
            >>> print(f"{step.sa(1.0, damping=0):.3f}")
            2.000
        """
        oscillators = _oscillator.oscillators(period, damping, "period")
        psa = np.abs(_oscillator.peaks([(self.acc, self.dt)], oscillators).signed_psa)
        return _measures.plain(psa.reshape(self.shape + oscillators.shape))

    def average_sa(self, periods: Number, *, damping: Number = 0.05) -> Checked:
        """The geometric mean of `sa` over several periods.

        As an intensity it suits a building whose higher modes matter, or whose period lengthens.

        Args:
            periods: A flat list of periods (s).
            damping: One damping ratio, from 0 to below 1.

        Returns:
            The mean (m/s²), in the batch's shape.
        """
        listed = np.atleast_1d(checked_array("periods", periods, "s", _oscillator.PERIOD))
        require(listed.ndim == 1, f"periods must be a flat list, not of shape {listed.shape}")
        psa = self.sa(listed, damping=checked_scalar("damping", damping, "", FRACTION))
        with np.errstate(divide="ignore"):
            return _measures.plain(np.exp(np.log(psa).mean(axis=-1)))

    def scaled(
        self,
        factor: Number | None = None,
        pga: Number | None = None,
        pgv: Number | None = None,
        time_scale: Number | None = None,
        *,
        sa: Number | None = None,
        period: Number | None = None,
        average_sa: Number | None = None,
        periods: Number | None = None,
        damping: Number | None = None,
        arias_intensity: Number | None = None,
        corrected_pgv: Number | None = None,
    ) -> Self:
        """Multiply the record by a factor, or scale it to an amplitude.

        Give at most one of `factor` and the amplitudes. An amplitude is above 0, and an
        acceleration or velocity beyond any recorded earthquake draws a `YureWarning`. Scaling
        copies the samples; for many levels, the `scale` of `yure.simulate` copies nothing.

        A `Motion` finds the factor from `x`. That factor and `time_scale` act on both components.

        Args:
            factor: What multiplies the samples. A negative one reverses the direction.
            pga: The peak ground acceleration (m/s²) to reach.
            pgv: The peak ground velocity (m/s) to reach. It draws a `YureWarning` where drift in
                the integration moves the scale by over 5 %.
            time_scale: One number above 0 that multiplies `dt`, as for a scale model. It acts
                first, so an amplitude is that of the stretched record.
            sa: The pseudo-spectral acceleration (m/s²) to reach at `period`.
            period: The one period (s) of `sa`.
            average_sa: The geometric mean of `sa` (m/s²) to reach over `periods`.
            periods: The periods (s) of `average_sa`.
            damping: The damping ratio of `sa` or `average_sa`; 0.05 if None.
            arias_intensity: The Arias intensity (m/s) to reach.
            corrected_pgv: The peak ground velocity (m/s) to reach, without the baseline's drift.

        Returns:
            A new record. An array of factors or amplitudes makes a batch, broadcast with `shape`.

        Examples:
            >>> import yure
            >>> record = yure.motions.synthetic(1, duration=10)
            >>> print(f"{record.scaled(pgv=50 * yure.units.kine).pgv:.2f} m/s")
            0.50 m/s
            >>> record.scaled(sa=[2.0, 4.0, 8.0], period=1.0).shape
            (3,)
        """
        values = (factor, pga, pgv, corrected_pgv, sa, average_sa, arias_intensity)
        named = zip(("factor", *AMPLITUDES), values, strict=True)
        targets = {name: value for name, value in named if value is not None}
        if len(targets) > 1:
            raise InputError(f"give only one of {' and '.join(targets)}")
        require((sa is None) == (period is None), "sa and period go together: give both")
        require(
            (average_sa is None) == (periods is None),
            "average_sa and periods go together: give both",
        )
        spectral = sa is not None or average_sa is not None
        require(spectral or damping is None, "damping applies only to sa and average_sa")

        record = self
        if time_scale is not None:
            stretch = checked_scalar("time_scale", time_scale, "", POSITIVE)
            record = self._changed(lambda acc, dt: (acc, dt * stretch))
        if not targets:
            return record
        if factor is None:
            ((name, wanted),) = targets.items()
            damping = checked_scalar("damping", 0.05 if damping is None else damping, "", FRACTION)
            if sa is not None and period is not None:
                at = checked_scalar("period", period, "s", _oscillator.PERIOD)
                present = record.sa(at, damping=damping)
            elif average_sa is not None and periods is not None:
                present = record.average_sa(periods, damping=damping)
            else:
                present = getattr(record, name)
            factor = _factor(name, wanted, present)
            if name == "pgv":
                track = (record.name or "the record", record.acc, record.dt)
                _drift.warn_of_drift([track], _DRIFT_REMEDY)
        times = checked_array("factor", factor)
        broadcast_shape({"factor": times.shape, "the record": record.shape})
        return record._changed(lambda acc, dt: (_processing.scaled(acc, times), dt))

    def trimmed(self, start: Number = 0.0, end: Number | None = None) -> Self:
        """Keep the samples between two times, both included.

        Args:
            start: The first time (s), from 0.
            end: The last time (s). None, or a time past the record's end, is its end.

        Returns:
            A new record, whose time restarts at 0.
        """
        since = self._on_a_sample("start", start)
        return self._lasting(since)._changed(
            lambda acc, dt: (_processing.trimmed(acc, dt, since, end), dt)
        )

    def padded(self, *, before: Number = 0.0, after: Number = 0.0) -> Self:
        """Add zeros at the ends, to follow the free vibration or to make room for a filter.

        Args:
            before: The time (s) to add before the first sample, rounded up to whole steps.
            after: The time (s) to add after the last sample, likewise.

        Returns:
            A new record.
        """
        lead = self._on_a_sample("before", before)
        return self._changed(lambda acc, dt: (_processing.padded(acc, dt, lead, after), dt))

    def resampled(self, dt: Number) -> Self:
        """Sample the band-limited motion at another step. It needs SciPy (the `signal` extra).

        What is too fast for a longer step is filtered out, so that it does not alias.

        Args:
            dt: The new step (s), above 0 and no longer than the record.

        Returns:
            A new record, which ends at the last new step within this one's duration.
        """
        step = checked_scalar("dt", dt, "s", POSITIVE)
        return self._changed(lambda acc, old: (_processing.resampled(acc, old, step), step))

    def baseline_corrected(self, order: int = 1) -> Self:
        """Subtract from the acceleration the polynomial that leaves the least squared velocity.

        Args:
            order: The polynomial's degree, from 0 to 10. 0 removes an offset, and 1 a ramp too.

        Returns:
            A new record.
        """
        return self._changed(lambda acc, dt: (_processing.baseline_corrected(acc, dt, order), dt))

    def filtered(
        self,
        *,
        highpass: Number | None = None,
        lowpass: Number | None = None,
        order: int = 4,
        zero_phase: bool = True,
    ) -> Self:
        """Pass the record through Butterworth filters. It needs SciPy (the `signal` extra).

        Give one corner or both, each below half the sampling rate. A filter spreads the motion in
        time and the record keeps its length, so pad it first where the displacement matters.

        Args:
            highpass: The corner (Hz) below which frequencies are removed; None for no such filter.
            lowpass: The corner (Hz) above which frequencies are removed; None for no such filter.
            order: The number of poles at each corner, from 1 to 16.
            zero_phase: If True the filter runs forward and back, which shifts nothing in time and
                gives a gain of 0.5 at a corner. If False it is causal, with a gain there of 0.707.

        Returns:
            A new record.

        Examples:
            >>> import yure
            >>> record = yure.motions.synthetic(1, duration=10)
            >>> clean = record.padded(before=20, after=20).filtered(highpass=0.1, lowpass=25)
            >>> print(f"{clean.duration:g} s")
            50 s
        """
        design = (highpass, lowpass, order, zero_phase)
        return self._changed(lambda acc, dt: (_processing.filtered(acc, dt, *design), dt))


def _factor(name: str, wanted: Number, present: Checked) -> Checked:
    """What multiplies a record whose amplitude `name` is `present`, to make it `wanted`."""
    unit, plausible, slip = AMPLITUDES[name]
    target = checked(name, wanted, unit, POSITIVE)
    if (most := np.max(target)) > plausible:
        warn(
            f"{name} is {most:g} {unit.replace('**2', '²')}, more than any earthquake on record; "
            f"if it is in {slip}, multiply it by yure.units.{slip}"
        )
    require(present > 0, f"a record whose {name} is zero cannot be scaled to one")
    broadcast_shape({name: np.shape(target), "the record": np.shape(present)})
    ratio = target / present
    return np.sqrt(ratio) if name == "arias_intensity" else ratio
