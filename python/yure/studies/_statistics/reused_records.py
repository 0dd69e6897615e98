"""Runs on one record are alike, so they tell less about other records than their number says."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._base.imports import needs

from .._storage.manifest import Manifest

with needs("studies"):
    from scipy import special


class Basis(NamedTuple):
    """What an interval speaks of: these `records` if they are `fixed`, or else all like them."""

    records: int
    fixed: bool

    def __str__(self) -> str:
        if self.records == 1:
            return "for this record only, since one is no sample"
        if self.fixed:
            return f"for these {self.records} records only"
        return f"with the {self.records} records as a sample"


def motion_numbers(manifest: Manifest) -> Any:
    """A number for each record, from 0, which copies of one motion share."""
    # A folder that does not list its motions still shows which records are identical.
    labels = manifest.get("motions") or [record["sha256"] for record in manifest["records"]]
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)


class ShareBounds:
    """Bounds on the share of all runs, under all like records, that stay at or below a rank.

    `motions` has each run's motion: `known` runs by rising value, then those of unknown value.

    Each record's own share lies between 0 and 1. Gaffke's bound on the mean of such numbers is a
    quantile of their mean under Dirichlet weights, with one more record that is as bad as any can
    be. A beta distribution of the same mean and variance stands for it here. With one run a record
    that is exact, and is Clopper and Pearson's bound.
    """

    def __init__(self, motions: Any, known: int, confidence: float) -> None:
        self._tail, self._known = (1 - confidence) / 2, known
        runs = np.bincount(motions).astype(np.float64)
        unknown = np.bincount(motions[known:], minlength=len(runs))
        self._runs, self._unknown = len(motions), len(motions) - known
        # A record weighs as its runs do, so unequal numbers of runs make fewer records.
        self._runs_a_record = float(runs @ runs) / len(motions)
        ranked = motions[:known]
        counts = np.bincount(ranked, minlength=len(runs))
        earlier = np.empty(known)
        earlier[np.argsort(ranked, kind="stable")] = np.arange(known)
        earlier -= (np.cumsum(counts) - counts)[ranked]

        def squares(start: Any) -> Array:
            """Σ count² / runs at each rank. A run takes its record's from k² to (k + 1)²."""
            rises = (2 * (earlier + start[ranked]) + 1) / runs[ranked]
            return np.cumsum(np.r_[start**2 @ (1 / np.maximum(runs, 1)), rises])

        self._low_squares = squares(np.zeros_like(unknown))
        self._high_squares = squares(unknown) if self._unknown else self._low_squares

    def low(self, rank: Any) -> Array:
        """The least share, with the unknown runs above the rank."""
        return self._bound(rank, self._low_squares[rank], extra=0.0)

    def high(self, rank: Any) -> Array:
        """The greatest share, with the unknown runs below the rank."""
        return self._bound(rank + self._unknown, self._high_squares[rank], extra=1.0)

    def ranks(self, shares: Array) -> tuple[Any, Any]:
        """The ranks, from 1, between which the quantiles at `shares` lie."""
        return self._first_rank(self.high, shares), self._first_rank(self.low, shares)

    def _bound(self, below: Any, squares: Array, extra: float) -> Array:
        records = self._runs / self._runs_a_record + 1
        mean = (below / self._runs_a_record + extra) / records
        variance = ((squares / self._runs_a_record + extra) / records - mean**2) / (records + 1)
        is_certain = below == extra * self._runs
        mean, variance = np.where(is_certain, 0.5, mean), np.where(is_certain, 0.1, variance)
        size = mean * (1 - mean) / variance - 1
        bound = special.betaincinv(mean * size, (1 - mean) * size, abs(extra - self._tail))
        share: Array = np.where(is_certain, extra, bound)
        return share

    def _first_rank(self, bound: Callable[[Any], Array], shares: Array) -> Any:
        """By bisection, where the bound reaches each share; past the last rank if it never does."""
        short, enough = np.full(shares.shape, -1), np.full(shares.shape, self._known + 1)
        while (is_open := enough - short > 1).any():
            middle = np.clip((short + enough) // 2, 0, self._known)
            reaches = bound(middle) >= shares
            short = np.where(is_open & ~reaches, middle, short)
            enough = np.where(is_open & reaches, middle, enough)
        return enough
