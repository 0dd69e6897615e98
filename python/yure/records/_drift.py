"""The drift that an error in the baseline gives to an integrated velocity."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from yure._base.checks import Array, Checked
from yure._base.errors import warn
from yure._base.terminal import visible

from ._measures import integral, peak, plain

# Drift is what varies more slowly than this period (s), twice the longest of any building.
_DRIFT_PERIOD = 20.0
_HIGHEST_DEGREE = 40
# The most means of the velocity to which the drift is fitted.
_FITTED_POINTS = 2000
# Drift makes the displacement run away, to over this many times what is left without it. A real
# long-period pulse does not: FEMA P-695's far-field records reach 1.5.
_RUNAWAY = 3.0
# Ground that a pulse has moved for good then stays put: over this last share of the record, it
# moves by less than that share of its peak displacement.
_ENDING, _SETTLED = 0.25, 0.04
# A record that is a single pulse may end with it: its acceleration changes sign no more often than
# this, and its last velocity is below that share of its peak.
_PULSE_REVERSALS, _AT_REST = 4, 0.02
# The share of a peak velocity that matters.
_TOLERATED = 0.05
# What is left below this share of the peak is rounding error: the velocity was all drift.
_ROUNDING = 1e-9
_MOST_NAMED = 5


def corrected_pgv(acc: Array, dt: float) -> Checked:
    """The peak velocity (m/s) without its drift; where there is none, the plain peak."""
    corrected, drifts = _without_trend(acc, dt)
    plain_peak = peak(integral(acc, dt))
    left = np.where(drifts, peak(corrected), plain_peak)
    return plain(np.where(left > _ROUNDING * plain_peak, left, 0.0))


def has_drift(acc: Array, dt: float) -> bool:
    """Whether one record's displacement runs away."""
    return bool(_without_trend(acc, dt)[1])


def _without_trend(acc: Array, dt: float) -> tuple[Array, Any]:
    """The velocity less its slow part, and whether that part is drift."""
    velocity = integral(_without_padding(acc), dt)
    duration, plain_peak = (velocity.shape[-1] - 1) * dt, peak(integral(acc, dt))
    # A polynomial follows half a wave with each degree.
    degree = min(math.ceil(2 * duration / _DRIFT_PERIOD), _HIGHEST_DEGREE)
    corrected = velocity - _trend(velocity, degree)
    displacement = integral(velocity, dt)
    ending = displacement[..., -1 - math.ceil(_ENDING * duration / dt) :]
    drifts = np.ptp(ending, axis=-1) > _SETTLED * peak(displacement)
    drifts &= peak(displacement) > _RUNAWAY * peak(integral(corrected, dt))
    is_pulse = np.count_nonzero(np.diff(acc < 0), axis=-1) <= _PULSE_REVERSALS
    drifts &= ~is_pulse | (np.abs(velocity[..., -1]) > _AT_REST * plain_peak)
    return corrected, drifts


def warn_of_drift(records: Iterable[tuple[str, Array, float]], remedy: str) -> None:
    """One warning for the records, each a name, samples and a step, whose pgv drift moves."""
    drifting = []
    for name, acc, dt in records:
        pgvs, corrected_pgvs = np.ravel(peak(integral(acc, dt))), np.ravel(corrected_pgv(acc, dt))
        ratios = corrected_pgvs / pgvs
        for row in np.flatnonzero(np.maximum(ratios, 1) > (1 + _TOLERATED) * np.minimum(ratios, 1)):
            label = visible(name) + (f" (row {row})" if acc.ndim > 1 else "")
            drifting.append((ratios[row] - 1, label, pgvs[row], corrected_pgvs[row]))
    if not drifting:
        return
    (error, label, pgv, corrected), *others = sorted(drifting, key=lambda x: -abs(x[0]))
    names = ", ".join(other for _, other, _, _ in others[:_MOST_NAMED])
    if len(others) > _MOST_NAMED:
        names += ", ..."
    more = f"; drift moves the scale of {len(others)} more by over 5 % ({names})" if others else ""
    warn(
        f"{label} has a drifting baseline: its peak velocity is {pgv * 100:.3g} cm/s as it "
        f"integrates and {corrected * 100:.3g} cm/s without the drift, so at a given pgv the "
        f"motion is {abs(error) * 100:.0f} % too {'weak' if error < 0 else 'strong'}{more}; "
        f"{remedy}"
    )


def _without_padding(acc: Array) -> Array:
    """The samples with at most one of the zeros before and after the motion."""
    moves = np.ravel(acc.reshape(-1, acc.shape[-1]).any(axis=0))
    start, stop = int(np.argmax(moves)), len(moves) - int(np.argmax(moves[::-1]))
    return acc[..., max(start - 1, 0) : stop + 1]


def _trend(velocity: Array, degree: int) -> Array:
    """The least-squares polynomial through each row."""
    legendre, samples = np.polynomial.legendre, velocity.shape[-1]
    time = np.linspace(-1, 1, samples)
    starts = np.arange(0, samples, math.ceil(samples / _FITTED_POINTS))
    sizes = np.diff(starts, append=samples)
    at, means = (np.add.reduceat(x, starts, axis=-1) / sizes for x in (time, velocity))
    terms = means @ np.linalg.pinv(legendre.legvander(at, min(degree, len(at) - 1))).T
    return np.asarray(legendre.legval(time, np.moveaxis(terms, -1, 0)), dtype=np.float64)
