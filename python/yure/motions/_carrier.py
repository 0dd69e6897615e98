"""Sinusoids of fixed phase under a window, which any set of amplitudes turns into a motion."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import (
    NOT_NEGATIVE,
    POSITIVE,
    Array,
    Number,
    checked_integer,
    checked_scalar,
    require,
)
from yure._base.errors import InputError
from yure.records import Record
from yure.records._drift import has_drift
from yure.records._measures import displacement
from yure.records._processing import brought_to_rest, polynomials

MIN_SAMPLES = 32
MAX_SAMPLES = 250_000
# The ground's wandering is fitted by polynomials up to this degree.
_MOST_DEGREES = 20
# The envelope decays to this share of its peak.
_DECAYED = 0.1
# The shares of a motion that are faded in at its start and out at its end.
_FADE_IN, _FADE_OUT = 0.02, 0.05
# A Fourier transform is at least this many times as long as the motion.
_PADDING = 1.25


class Carrier:
    """`phasors` holds a unit complex number for each of `frequencies` (Hz), from zero.

    `source` is the record whose phases they are, if any.
    """

    def __init__(
        self,
        phasors: NDArray[np.complex128],
        window: Array,
        dt: float,
        label: str,
        source: Record | None = None,
    ) -> None:
        self.source = source
        self.phasors, self.window, self.dt, self.label = phasors, window, dt, label
        self.duration = dt * (window.size - 1)
        self.length = 2 * (phasors.size - 1)  # of a Fourier transform
        self.frequencies = np.arange(phasors.size, dtype=np.float64) / (self.length * dt)

    def synthesiser(self, longest: float, kept: float = 0.0) -> Callable[[Array], Array]:
        """The function from amplitudes to an acceleration that leaves the ground at rest.

        The window makes the ground wander at periods beyond `longest` (s). That is taken out,
        and `kept` times the source's own slow displacement takes its place.
        """
        window, dt = self.window, self.dt
        degree = round(min(max(self.duration / longest + 2, 2), _MOST_DEGREES))
        wanders = brought_to_rest(polynomials(window.size, degree)[2:] * window, dt, window)
        explain = np.linalg.pinv(displacement(wanders, dt))
        course: Array | float = 0.0
        # A drifting baseline is an error of the instrument, and nothing to keep.
        if self.source is not None and not has_drift(self.source.acc, dt):
            # As recorded: bringing a trimmed record to rest would add a slow excursion to it.
            course = kept * displacement(self.source.acc, dt)

        def motion(amplitudes: Array) -> Array:
            waves = np.fft.irfft(amplitudes * self.phasors)[: window.size]
            acc = brought_to_rest(waves * window, dt, window)
            steady: Array = acc - (displacement(acc, dt) - course) @ explain @ wanders
            return steady

        return motion


def random_phase(
    seed: int, duration: Number, dt: Number, rise: Number | None, hold: Number | None
) -> Carrier:
    """Seeded phases, under an envelope that rises as t², holds at 1, and decays to 0.1."""
    seed = checked_integer("seed", seed, 0, 2**128)
    step = checked_scalar("dt", dt, "s", POSITIVE)
    end = checked_scalar("duration", duration, "s", POSITIVE)
    _check_samples(f"a duration of {end:g} s in steps of {step:g} s", end / step + 1)
    rise = end / 12 if rise is None else checked_scalar("rise", rise, "s", POSITIVE)
    hold = end / 3 if hold is None else checked_scalar("hold", hold, "s", NOT_NEGATIVE)
    require(
        rise + hold < end,
        f"rise ({rise:g} s) and hold ({hold:g} s) leave none of the {end:g} s to decay in",
    )
    time = np.arange(round(end / step) + 1) * step
    decay = _DECAYED ** (np.maximum(time - rise - hold, 0) / (end - rise - hold))
    window = np.minimum(time / rise, 1) ** 2 * decay * _fade(time.size, _FADE_OUT)[::-1]
    turns = np.random.default_rng(seed).random(_length(time.size) // 2 + 1)
    return Carrier(np.exp(2j * np.pi * turns), window, step, f"seed {seed}")


def recorded_phase(record: Record) -> Carrier:
    """A record's Fourier phases, under a window that only fades its two ends."""
    samples = record.acc.size
    _check_samples("the record given as phase", samples)
    require(record.pga > 0, "the record given as phase is all zeros, so it has no phase")
    phasors = np.exp(1j * np.angle(np.fft.rfft(record.acc, _length(samples))))
    window = _fade(samples, _FADE_IN) * _fade(samples, _FADE_OUT)[::-1]
    return Carrier(phasors, window, record.dt, f"phase of {record.name or 'a record'}", record)


def _length(samples: int) -> int:
    """Long enough that what spreads past one end does not come round to the other."""
    return 1 << math.ceil(math.log2(_PADDING * samples))


def _fade(samples: int, share: float) -> Array:
    """Rises smoothly from 0 to 1 over the first `share` of the samples."""
    faded: Array = np.sin(np.pi / 2 * np.minimum(np.linspace(0, 1 / share, samples), 1)) ** 2
    return faded


def _check_samples(what: str, samples: float) -> None:
    if not MIN_SAMPLES <= samples <= MAX_SAMPLES:
        raise InputError(
            f"{what} has {samples:.6g} samples, but an artificial motion needs from "
            f"{MIN_SAMPLES} to {MAX_SAMPLES:,}"
        )
