"""Probabilities and quantiles of a sample in which some runs collapsed or did not converge."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import Array, Number, Range, checked_scalar
from yure._base.imports import needs
from yure._base.tables import cell
from yure.records._measures import plain

from .reused_records import Basis, ShareBounds

with needs("studies"):
    from scipy import special
    from scipy.stats import binom

# True or False for each run.
type Flags = Sequence[bool] | NDArray[np.bool_]

SHARE = Range(0, 1, hint="it is a ratio, not a percentage: 95 % is 0.95")


@dataclass(frozen=True, eq=False)
class Estimate:
    """A chance, a quantile or a rate, with its confidence interval.

    `float(estimate)` is a single value. Printed, a study's estimate also says whether its interval
    takes the records as a sample, or holds for them only.

    Attributes:
        value: The estimate, in SI: a float, or an array with the shape of what was asked for.
        low: The interval's lower end, likewise.
        high: The interval's upper end, likewise.
        confidence: The interval's level, such as 0.95.
        collapsed: The number of runs that collapsed, which count as past every limit. An estimate
            from a `Fragility` leaves it at 0.
        not_converged: The number of runs of which nothing is known. The value rests on the others,
            and the interval covers whatever these might have been.
    """

    __module__ = "yure.studies"

    value: Any
    low: Any
    high: Any
    confidence: float
    collapsed: int = 0
    not_converged: int = 0
    _basis: Basis | None = field(default=None, repr=False)
    # The samples that a mainshock collapsed, of which the estimate says nothing.
    _left_out: int = field(default=0, repr=False)

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        counts = {"COLLAPSED": self.collapsed, "NOT_CONVERGED": self.not_converged}
        apart = "".join(f"; {count} {name}" for name, count in counts.items() if count)
        if self._left_out:
            apart += f"; {left_out(self._left_out)}"
        level = f"{self.confidence * 100:g} %" + (f", {self._basis}" if self._basis else "")
        rows = zip(*(np.ravel(x).tolist() for x in (self.value, self.low, self.high)), strict=True)
        return "\n".join(
            f"{cell(value)} ({cell(low)} to {cell(high)} at {level}{apart})"
            for value, low, high in rows
        )


def left_out(samples: int) -> str:
    """What an answer or a plot says of the samples that a mainshock collapsed."""
    return f"leaves out {samples} that the mainshock collapsed"


def checked_confidence(confidence: Number) -> float:
    """The level of an interval."""
    return checked_scalar("confidence", confidence, "", SHARE)


def proportion(
    hits: Any, known: Any, unknown: Any, confidence: float, reuse: ShareBounds | None = None
) -> tuple[Any, Any, Any]:
    """`hits` over `known`, with Clopper and Pearson's interval however the `unknown` ended.

    With `reuse`, the hits are the highest of its runs, and the interval also covers its bounds.
    """
    tail, runs, most = (1 - confidence) / 2, known + unknown, hits + unknown
    low = special.betaincinv(np.maximum(hits, 1), runs - hits + 1, tail)
    high = special.betaincinv(most + 1, np.maximum(runs - most, 1), 1 - tail)
    low, high = np.where(hits > 0, low, 0.0), np.where(most < runs, high, 1.0)
    if reuse is not None:
        low = np.minimum(low, 1 - reuse.high(known - hits))
        high = np.maximum(high, 1 - reuse.low(known - hits))
    return plain(hits / known), plain(low), plain(high)


def quantile(
    ordered: Array, unknown: int, shares: Array, confidence: float, reuse: ShareBounds | None = None
) -> tuple[Any, Any, Any]:
    """Quantiles of sorted values, with intervals between ranks, wherever the `unknown` fall.

    An end that the sample is too small to fix is infinite.
    """
    tail, known = (1 - confidence) / 2, len(ordered)

    def ranked(rank: Any) -> Any:
        inside = ordered[np.clip(rank, 1, known).astype(np.int64) - 1]
        return plain(np.where(rank < 1, -np.inf, np.where(rank > known, np.inf, inside)))

    # 0.07 * 100 is a rounding error above 7.
    middle = np.ceil(shares * known * (1 - 1e-14))
    lowest = binom.ppf(tail, known + unknown, shares) - unknown
    highest = binom.ppf(1 - tail, known + unknown, shares) + 1
    if reuse is not None:
        bottom, top = reuse.ranks(shares)
        lowest, highest = np.minimum(lowest, bottom), np.maximum(highest, top)
    return ranked(middle), ranked(np.minimum(lowest, middle)), ranked(np.maximum(highest, middle))
