"""Points in the unit cube. Point i depends on the seed and on i, never on how it is asked for."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yure._base.checks import Array
from yure._base.errors import InputError
from yure._base.imports import needs

with needs("studies"):
    from scipy import special
    from scipy.stats import qmc

type Indices = NDArray[np.int64]

METHODS = ("random", "lhs", "sobol")
# Sobol's sequence has 2**30 points.
MAX_SAMPLES = 10**9
EDGE = 2.0**-53
_ROUNDS = 6
# A parameter with less variance of its own than this is fixed by those before it.
_SINGULAR = 1e-12
# What each stream of random numbers is for.
_POINT, _STRATUM, _SOBOL, _DEAL, _DECK = range(5)


class Sampler:
    """`size` points by one of `METHODS`, correlated through the `mixing` of their normal scores."""

    def __init__(self, method: str, seed: int, size: int, mixing: Array) -> None:
        self._method, self._seed, self._size, self._mixing = method, seed, size, mixing
        axes = range(len(mixing))
        if method == "lhs":
            self._strata = [_Shuffle(size, seed, axis) for axis in axes]
        elif method == "sobol" and axes:
            self._sobol = qmc.Sobol(len(axes), rng=np.random.Generator(_stream(seed, _SOBOL)))

    def points(self, start: int, stop: int) -> Array:
        """The points from `start` to `stop`, as columns, strictly inside the cube."""
        cube = np.empty((len(self._mixing), stop - start))
        if self._method == "sobol" and len(cube):
            cube[:] = self._sobol_points(start, stop).T
        else:
            for axis, row in enumerate(cube):
                row[:] = _uniform(_stream(self._seed, _POINT, axis), start, stop)
                if self._method == "lhs":
                    row += self._strata[axis].of(np.arange(start, stop))
                    row /= self._size
        np.clip(cube, EDGE, 1 - EDGE, out=cube)
        return _correlated(cube, self._mixing)

    def _sobol_points(self, start: int, stop: int) -> Array:
        engine = self._sobol
        if engine.num_generated > start:
            engine.reset()
        if start > engine.num_generated:
            engine.fast_forward(start - engine.num_generated)
        # SciPy warns unless its first draw is a power of two.
        parts = [engine.random(1), engine.random(stop - start - 1)]
        # To the middle of each point's cell, so that none is 0.
        return np.asarray(np.concatenate(parts) + 2.0**-31)


def dealt(seed: int, records: int, start: int, stop: int) -> Indices:
    """Each sample's record. Every round of `records` samples uses each record once.

    Each round starts at a random card, or the records would fall in step with Sobol's digits.
    """
    rounds, seat = np.divmod(np.arange(start, stop), records)
    cuts = _uniform(_stream(seed, _DEAL), int(rounds[0]), int(rounds[-1]) + 1) * records
    deck = np.argsort(_stream(seed, _DECK).random_raw(records), kind="stable")
    return np.asarray(deck[(seat + cuts.astype(np.int64)[rounds - rounds[0]]) % records])


def mixing_of(correlation: Array) -> Array:
    """Cholesky's factor, of a matrix that may be singular, as when two parameters move as one."""
    factor = np.zeros_like(correlation)
    for j in range(len(factor)):
        rest = correlation[j:, j] - (factor[j:, :j] * factor[j, :j]).sum(axis=1)
        if rest[0] > _SINGULAR:
            factor[j:, j] = rest / math.sqrt(rest[0])
        elif abs(rest).max() > math.sqrt(_SINGULAR):
            raise InputError(
                "the correlations contradict each other (their matrix is not positive "
                "semidefinite); a pair that is left out counts as 0",
                path=("correlation",),
            )
    return factor


def _correlated(cube: Array, mixing: Array) -> Array:
    """A Gaussian copula. The sums are spelt out: a matrix product's bits depend on its size."""
    mixed = [axis for axis, row in enumerate(mixing) if row[:axis].any()]
    scores = {j: special.ndtri(cube[j]) for j in np.flatnonzero(mixing[mixed].any(axis=0))}
    for axis in mixed:
        total = sum(mixing[axis, j] * scores[j] for j in np.flatnonzero(mixing[axis]))
        cube[axis] = np.clip(special.ndtr(total), EDGE, 1 - EDGE)
    return cube


class _Shuffle:
    """A random permutation of `range(size)` that is never held in memory.

    It is a Feistel network on the cells of a nearly square grid. The few cells past `size` go
    through it again until they land inside.
    """

    def __init__(self, size: int, seed: int, axis: int) -> None:
        self._size, self._width = size, math.isqrt(size - 1) + 1
        self._height = -(-size // self._width)
        draws = _uniform(_stream(seed, _STRATUM, axis), 0, _ROUNDS * self._width + 1)
        self._turn = int(draws[0] * size)
        sides = np.array([[self._height], [self._width]] * (_ROUNDS // 2))
        self._moves = (draws[1:].reshape(_ROUNDS, -1) * sides).astype(np.uint32)

    def of(self, index: Any) -> Any:
        """Where each of `index` goes."""
        cells = self._mixed(index)
        while len(outside := np.flatnonzero(cells >= self._size)):
            cells[outside] = self._mixed(cells[outside])
        return _wrapped(cells + np.uint32(self._turn), self._size)

    def _mixed(self, index: Any) -> Any:
        cell = index.astype(np.uint32)
        row = cell // np.uint32(self._width)
        column = cell - row * np.uint32(self._width)
        for down, along in zip(self._moves[::2], self._moves[1::2], strict=True):
            row = _wrapped(row + down.take(column), self._height)
            column = _wrapped(column + along.take(row), self._width)
        return row * np.uint32(self._width) + column


def _wrapped(unsigned: Any, period: int) -> Any:
    """The remainder of numbers below twice the period, without a division."""
    return np.minimum(unsigned, unsigned - np.uint32(period))


def _stream(seed: int, *purpose: int) -> np.random.PCG64:
    return np.random.PCG64(np.random.SeedSequence(seed, spawn_key=purpose))


def _uniform(stream: np.random.PCG64, start: int, stop: int) -> Array:
    """From the raw bits, which NumPy keeps the same in every version."""
    raw = stream.advance(start).random_raw(stop - start)
    return np.asarray(((raw >> np.uint64(12)).astype(np.int64) + 0.5) * 2.0**-52)
