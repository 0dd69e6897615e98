"""Design motions: the Fourier amplitudes that give a carrier the target's response spectrum."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import Array, Number, require
from yure._base.errors import InputError, warn
from yure.records import Motion, Record, _oscillator

from ._carrier import Carrier, random_phase, recorded_phase
from ._fit import (
    LEAST_RATIO,
    PERIODS_PER_DECADE,
    Fit,
    checked_range,
    compare,
    own_periods,
    single_record,
    spaced,
)
from ._target import Target

# Every period of the report is watched, and the worst of each few steers.
_NEIGHBOURS = 5
_PROPORTIONAL_STEPS = 8
_NEWTON_STEPS = 40
# Outside the range asked for, the spectrum only has to stay near the target.
_OUTER_WEIGHT = 0.3
# A deep notch fails the criteria alone, so past this shortfall it counts up to 3 times over.
_NOTCH, _MOST_URGENCY = 0.05, 3
# Stop well inside the criteria.
_CLOSE_SPREAD = 0.025
_CLOSE_RATIO = LEAST_RATIO + 0.05
# Damps Newton's steps: a peak moves to another time if it is pushed far.
_RESTRAINT = 0.05
# The most that one step changes the logarithm of an amplitude.
_LARGEST_STEP = 0.5
# An impulse response that has decayed by this exponent is nothing, and must not underflow.
_FORGOTTEN = 50
# A period needs this many steps, and the motion this many cycles of it, give or take rounding.
_STEPS_PER_PERIOD, _CYCLES, _ROUNDING = 3, 2, 0.001
# Periods this many times shorter and longer than the range asked for are fitted too, loosely.
_SHORTER, _LONGER = 5, 2
_OUTER_PER_DECADE = PERIODS_PER_DECADE // 4
# Past the fitted periods, the change to a record fades out within this ratio of periods.
_FADE = 1.5
# The most samples, over all periods, that are transformed at once.
_BLOCK = 1 << 18


def fit(
    target: Target,
    *,
    seed: int | None = None,
    phase: Record | Motion | None = None,
    duration: Number | None = None,
    dt: Number | None = None,
    rise: Number | None = None,
    hold: Number | None = None,
    period_range: Number = (0.1, 5.0),
    also_at: Number = (),
) -> Fit:
    """Make a design motion, whose response spectrum follows a target.

    Its Fourier phases are random, under the envelope of `synthetic`, or those of a record. Only
    the amplitudes are adjusted. A record starts from its own, and what it holds outside the fitted
    periods is kept, scaled with the record as a whole. The ground ends at rest where it started.
    If the criteria of `Fit.ok` are missed, the closest motion is returned with a `YureWarning`.

    Args:
        target: The spectrum to follow, such as `notification_1461(2)`.
        seed: A whole number from 0, which decides the random phases; 0 if None.
        phase: One record to match, which gives the phases, length and step; None for random
            phases. With it, `seed`, `duration`, `dt`, `rise` and `hold` must be None. Of a
            `Motion` only the horizontal `x` is used.
        duration: The length (s); 60 if None. It must be twice the longest period of
            `period_range`, and should be four times.
        dt: The time step (s), at most a third of the shortest period; 0.01 if None.
        rise: The time (s) in which the envelope grows; a twelfth of `duration` if None.
        hold: The time (s) for which it then stays; a third of `duration` if None.
        period_range: The shortest and the longest period (s) to fit, within the target's.
        also_at: The building's own periods (s). Each is checked alone, and `period_range` is
            extended up to the longest.

    Returns:
        The `Fit`, whose `record` is the motion.

    Examples:
        >>> import yure
        >>> target = yure.motions.notification_1461(2)
        >>> fit = yure.motions.fit(target, seed=1, dt=0.02, period_range=(0.2, 2))
        >>> print(fit.ok, fit.record.name)
        True artificial (Notification 1461 level 2, seed 1)
    """
    own = own_periods(also_at)
    shortest, longest = checked_range(period_range, target, own)
    if phase is None:
        duration = 60.0 if duration is None else duration
        dt = 0.01 if dt is None else dt
        carrier = random_phase(0 if seed is None else seed, duration, dt, rise, hold)
    else:
        record = single_record("phase", phase)
        random = {"seed": seed, "duration": duration, "dt": dt, "rise": rise, "hold": hold}
        if clashing := [name for name, value in random.items() if value is not None]:
            raise InputError(
                f"the record given as phase decides everything that is random or timed, so "
                f"{' and '.join(clashing)} cannot be given; trim, pad or resample the record "
                "instead"
            )
        carrier = recorded_phase(record)
    require(
        shortest >= (_STEPS_PER_PERIOD - _ROUNDING) * carrier.dt
        and longest <= carrier.duration / (_CYCLES - _ROUNDING),
        f"a motion of {carrier.duration:g} s in steps of {carrier.dt:g} s holds periods from "
        f"{_STEPS_PER_PERIOD * carrier.dt:g} to {carrier.duration / _CYCLES:g} s, but "
        f"period_range is from {shortest:g} to {longest:g} s; make it finer or longer, or narrow "
        "period_range",
    )
    acc = _Search(carrier, target, shortest, longest).best_motion()
    record = Record(acc, carrier.dt, f"artificial ({target.name}, {carrier.label})")
    comparison = compare(record, target, period_range=(shortest, longest), also_at=own)
    if not comparison.ok:
        warn(
            "the motion misses the criteria; a longer one, other phases or a smoother target "
            f"may meet them\n{comparison}"
        )
    return comparison


class _Trial(NamedTuple):
    amplitudes: Array
    acc: Array
    signed_psa: Array
    time: Array
    shortfall: Array  # the logarithm of the target over the spectrum


class _Search:
    """Proportional steps, then Newton's, on the logarithms of the carrier's amplitudes."""

    def __init__(self, carrier: Carrier, target: Target, shortest: float, longest: float) -> None:
        self.carrier = carrier
        self.damping = target.damping
        finest, slowest = _STEPS_PER_PERIOD * carrier.dt, carrier.duration / _CYCLES
        low = max(target.periods[0], min(shortest, max(shortest / _SHORTER, finest)))
        high = min(target.periods[-1], _LONGER * longest, max(longest, slowest))
        self.periods = np.concatenate(
            [
                spaced(low, shortest, _OUTER_PER_DECADE)[:-1],
                spaced(shortest, longest, PERIODS_PER_DECADE),
                spaced(longest, high, _OUTER_PER_DECADE)[1:],
            ]
        )
        self.inside = (self.periods >= shortest) & (self.periods <= longest)
        self.wanted = np.asarray(target.at(self.periods))
        self.bank = _oscillator.oscillators(self.periods, target.damping)
        # How far each amplitude may change, from 0 to 1.
        self.free: Array | float = 1.0
        if carrier.source is None:
            self.start, kept = self._first_guess(), 0.0
        else:
            self.free = self._nearness()
            self.start, kept = self._scaled_source(carrier.source)
        self.motion = carrier.synthesiser(high, kept)

    def best_motion(self) -> Array:
        """The acceleration that came closest."""
        trial = self._tried(self.start)
        for _ in range(_PROPORTIONAL_STEPS):
            step = self._by_frequency(trial.shortfall) * self.free
            trial = self._tried(trial.amplitudes * np.exp(step))
        best = trial
        for _ in range(_NEWTON_STEPS):
            if self._miss(best) <= 1:
                break
            trial = self._tried(trial.amplitudes * np.exp(self._newton_step(trial)))
            best = min(best, trial, key=self._miss)
        return best.acc / float(np.exp(-best.shortfall[self.inside]).mean())

    def _tried(self, amplitudes: Array) -> _Trial:
        acc = self.motion(amplitudes)
        peaks = _oscillator.peaks([(acc, self.carrier.dt)], self.bank, threads=1)
        signed = peaks.signed_psa[0]
        return _Trial(amplitudes, acc, signed, peaks.time[0], np.log(self.wanted / np.abs(signed)))

    def _miss(self, trial: _Trial) -> float:
        """How far a trial is from close enough, which is 1."""
        ratio = np.exp(-trial.shortfall[self.inside])
        ratio /= ratio.mean()
        return float(max(ratio.std() / _CLOSE_SPREAD, (1 - ratio.min()) / (1 - _CLOSE_RATIO)))

    def _by_frequency(self, values: Array) -> Array:
        """Values at the fitted periods, interpolated to the carrier's frequencies."""
        return np.interp(self.carrier.frequencies, 1 / self.periods[::-1], values[::-1])

    def _first_guess(self) -> Array:
        """Amplitudes as random vibration suggests, which fall away outside the fitted periods."""
        frequencies = self.carrier.frequencies
        slow = np.minimum(frequencies * self.periods[-1], 1) ** 3
        fast = np.maximum(frequencies * self.periods[0], 1) ** -2.0
        guess: Array = self._by_frequency(self.wanted * np.sqrt(self.periods)) * slow * fast
        return guess

    def _nearness(self) -> Array:
        """For each frequency: 1 among the fitted periods, falling to 0 outside them."""
        logs = np.log(np.maximum(self.carrier.frequencies, np.finfo(float).tiny))
        (fast, slow), fade = -np.log(self.periods[[0, -1]]), np.log(_FADE)
        return np.interp(logs, [slow - fade, slow, fast, fast + fade], [0, 1, 1, 0])

    def _scaled_source(self, record: Record) -> tuple[Array, float]:
        """A record's amplitudes, brought near the target; and the factor on its longest periods.

        Outside the fitted periods the factor is that of the record as a whole, but no more than at
        the nearest fitted period: what is too strong there must not come back from next door.
        """
        gain = np.log(self.wanted / record.sa(self.periods, damping=self.damping))
        fast, slow = np.minimum(gain[self.inside].mean(), gain[[0, -1]])
        outer = np.where(self.carrier.frequencies * self.periods[-1] < 1, slow, fast)
        gains = outer + self.free * (self._by_frequency(gain) - outer)
        own = np.abs(np.fft.rfft(record.acc, self.carrier.length))
        return own * np.exp(gains), float(np.exp(slow))

    def _newton_step(self, trial: _Trial) -> Array:
        """The least change in the amplitudes' logarithms that would close most of the shortfall."""
        error = np.pad(np.abs(trial.shortfall), (0, -self.periods.size % _NEIGHBOURS))
        worst = error.reshape(-1, _NEIGHBOURS).argmax(axis=1)
        worst += np.arange(worst.size) * _NEIGHBOURS
        urgency = np.clip(trial.shortfall[worst] / _NOTCH, 1, _MOST_URGENCY)
        weight = np.where(self.inside[worst], urgency, _OUTER_WEIGHT)
        slopes = self._slopes(trial, worst) * weight[:, None]
        # An oscillator feels a band in proportion to its frequency; this evens their say.
        freedom = np.arange(slopes.shape[1]) * self.free
        spread = slopes * freedom
        normal = spread @ slopes.T
        normal += np.eye(len(normal)) * (_RESTRAINT * np.median(normal.diagonal()))
        step: Array = np.linalg.solve(normal, trial.shortfall[worst] * weight) @ spread
        return np.clip(step, -_LARGEST_STEP, _LARGEST_STEP)

    def _slopes(self, trial: _Trial, which: NDArray[np.intp]) -> Array:
        """Each amplitude's share in each peak, if the peaks stay at their times.

        A peak is the motion weighted by the oscillator's impulse response, back from its time.
        """
        carrier = self.carrier
        time = np.arange(carrier.window.size) * carrier.dt
        waves = trial.amplitudes * carrier.phasors
        shares = np.empty((which.size, waves.size))
        rows = max(1, _BLOCK // carrier.length)
        for first in range(0, which.size, rows):
            block = slice(first, first + rows)
            lag = np.maximum(trial.time[which[block], None] - time, 0)
            angle = lag * (2 * np.pi / self.periods[which[block], None])
            decay = np.exp(-np.minimum(self.damping * angle, _FORGOTTEN))
            memory = decay * np.sin(np.sqrt(1 - self.damping**2) * angle) * carrier.window
            shares[block] = (np.fft.rfft(memory, carrier.length).conj() * waves).real
        slopes: Array = shares / shares.sum(axis=1, keepdims=True)
        return slopes
