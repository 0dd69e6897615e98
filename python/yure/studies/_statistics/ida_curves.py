"""The counted percentiles of an IDA's curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from yure._base.checks import Array

_EVEN_LEVELS = 200


def rank(share: float, count: int) -> int:
    """The index, among `count` in order, of the one that completes a `share` of them."""
    return max(int(np.ceil(round(share * count, 9))), 1) - 1


def percentile_curves(
    sample: Any,
    intensity: Array,
    demand: Array,
    failed: Array,
    shares: Sequence[float],
    *,
    from_zero: bool = True,
) -> tuple[Array, Array]:
    """Rising intensities, and a row for each share: the demand that so many samples reach there.

    The runs are in the order of their samples and intensities. A sample's demand is straight
    between the runs in which it stood, stays at the last of them, and is infinite from its entry in
    `failed` on. One that never failed is left out above its last run, and NaN says that all are.

    Without `from_zero`, as after a mainshock, the demand at no intensity is unknown. A curve is
    then NaN until every sample has been run, or until it turns flat if that is sooner.
    """
    _, firsts, which = np.unique(sample, return_index=True, return_inverse=True)
    stood = np.isfinite(demand) & (intensity < failed[which])
    last = np.zeros(len(failed))
    np.maximum.at(last, which[stood], intensity[stood])
    # With the samples end to end on one axis, each from rest, one interpolation serves them all.
    starts = np.arange(len(failed)) * 2 * intensity.max()
    keys = np.r_[starts, starts[which[stood]] + intensity[stood]]
    order = np.argsort(keys)
    origins, begin = np.zeros(len(failed)), 0.0
    if not from_zero:
        standing, lowest = np.unique(which[stood], return_index=True)
        origins[standing], begin = demand[stood][lowest], intensity[firsts].max()
    keys, values = keys[order], np.r_[origins, demand[stood]][order]
    flat = np.sort(failed)[[rank(share, len(failed)) for share in shares]]
    begins = np.minimum(begin, np.nextafter(flat, 0))
    flat = flat[np.isfinite(flat)]
    even = np.linspace(0, intensity.max(), _EVEN_LEVELS)
    levels = np.unique(np.r_[even, begin, flat, np.nextafter(flat, 0)])
    curves = np.full((len(shares), len(levels)), np.nan)
    for column, level in enumerate(levels):
        at = np.interp(starts + np.minimum(level, last), keys, values)
        known = np.where(level >= failed, np.inf, at)[np.isfinite(failed) | (level <= last)]
        if len(known):
            curves[:, column] = np.sort(known)[::-1][[rank(x, len(known)) for x in shares]]
    curves[levels < begins[:, None]] = np.nan
    return levels, curves
