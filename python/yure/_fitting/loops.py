"""Measured loops: checked, scaled to a peak of one, and thinned to the points that a fit needs."""

import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array, checked_array
from yure._base.errors import InputError
from yure._models.springs.base import DEFORMATION, FORCE

MAX_SAMPLES = 2_000_000
MAX_TESTS = 20
_LEAST_SAMPLES = 5
# The points of all tests together, apart from those that small cycles add: for the search, and
# for its last steps.
_POINTS = 400, 2500
_LEAST_PER_LEG, _MAX_LEGS = 3, 300
# A turn counts once the path has come back by this share of the peak, and by so many deviations
# of the noise.
_LEAST_TURN, _DEVIATIONS = 0.002, 8
# A noisy path is averaged over one more sample to each side for every so many that it has.
_SAMPLES_PER_SMOOTHED = 3000
# Scaled numbers are rounded to this, so that a change of units leaves the search's path as it is.
_GRID = 2.0**-20
# A fracture loses this share of the test's peak force in one push, keeps less than the next share
# of that push's force, and never again reaches the third.
_LOST, _KEPT, _REGAINED = 0.3, 0.3, 0.5
_NO_FORCE = 0.1
# In a test of one push, that loss must come within this share of the peak deformation.
_SUDDEN = 0.05
# What follows a fracture weighs so little that only a law which can follow it is drawn to it.
_AFTER_FRACTURE = 0.01


class Loop(NamedTuple):
    """One test as it was given, with each sample's share of the path travelled."""

    deformation: Array
    force: Array
    travel: Array
    # The last sample before a fracture.
    fracture: int | None
    # The deformation without its noise, and whether that ever turns.
    steady: Array
    turns: bool


class Thinned(NamedTuple):
    """One test's points, over the peaks of all tests. The weights of all tests sum to one."""

    path: Array
    force: Array
    weight: Array
    is_whole: Any


class Specimen(NamedTuple):
    """A specimen's `loops`, the same on `few` and on `many` points, and their peaks."""

    loops: list[Loop]
    few: list[Thinned]
    many: list[Thinned]
    peak_deformation: float
    peak_force: float
    is_fine: bool = False

    @property
    def thinned(self) -> list[Thinned]:
        """The points that are in use."""
        return self.many if self.is_fine else self.few

    @property
    def points(self) -> int:
        """How many points a law is driven through."""
        return sum(len(test.path) for test in self.thinned)

    @property
    def steepest(self) -> float:
        """A scaled slope that the loops seldom exceed."""
        runs = np.concatenate([abs(np.diff(x.path, prepend=0)) for x in self.many])
        rises = np.concatenate([abs(np.diff(x.force, prepend=0)) for x in self.many])
        return float(np.quantile(rises / np.maximum(runs, 1e-3), 0.995))

    @property
    def has_fracture(self) -> bool:
        """Whether any test ends in one."""
        return any(loop.fracture is not None for loop in self.loops)

    @property
    def unloads(self) -> bool:
        """Whether any test turns back."""
        return any(loop.turns for loop in self.loops)

    def scale(self, unit: str) -> float:
        """What a scaled number of this SI unit is multiplied by."""
        force, length = self.peak_force, self.peak_deformation
        return {"N": force, "m": length, "N/m": force / length, "": 1.0}[unit.partition("|")[0]]


def specimen(deformation: Any, force: Any, stop_at_fracture: bool) -> Specimen:
    """Check and thin one test, or a list of them."""
    paths, forces = _tests("deformation", deformation, DEFORMATION), _tests("force", force, FORCE)
    _check(paths, forces)
    reach, peak = (max(float(abs(x).max()) for x in each) for each in (paths, forces))
    loops, each = [], []
    for given in zip(paths, forces, strict=True):
        path, load = (
            np.round(x / (size * _GRID)) * _GRID
            for x, size in zip(given, (reach, peak), strict=True)
        )
        path, turns = _denoised(path)
        fracture = _fracture(path, load, turns) if stop_at_fracture else None
        steady = _steady(path, turns) * reach
        loops.append(Loop(*given, _travel(given[0]), fracture, steady, len(turns) > 2))
        each.append([_thinned(path, load, turns, fracture, x // len(paths)) for x in _POINTS])
    total = sum(test[0].weight.sum() for test in each)
    few, many = ([x[i]._replace(weight=x[i].weight / total) for x in each] for i in (0, 1))
    return Specimen(loops, few, many, reach, peak)


def _tests(name: str, samples: Any, unit: str) -> list[Array]:
    is_list = isinstance(samples, list | tuple) and len(samples) > 0 and np.ndim(samples[0]) > 0
    each = samples if is_list else [samples]
    if (
        sum(len(x) for x in each if hasattr(x, "__len__") and getattr(x, "ndim", 1) > 0)
        > MAX_SAMPLES
    ):
        raise InputError(f"{name} is past the limit of {MAX_SAMPLES:,} samples", path=(name,))
    labels = [f"{name}[{index}]" for index in range(len(each))] if is_list else [name]
    tests = [checked_array(label, x, unit) for label, x in zip(labels, each, strict=True)]
    if not is_list and tests[0].ndim == 2:
        tests = [tests[0][:, 0]] if tests[0].shape[1] == 1 else list(tests[0])
    if any(test.ndim != 1 for test in tests) or len(tests) > MAX_TESTS:
        raise InputError(
            f"{name} must be the samples of one test, or a list of at most {MAX_TESTS} tests",
            path=(name,),
        )
    return tests


def _check(paths: Sequence[Array], forces: Sequence[Array]) -> None:
    if len(paths) != len(forces):
        raise InputError(f"deformation has {len(paths)} tests, but force has {len(forces)}")
    for number, (path, force) in enumerate(zip(paths, forces, strict=True), 1):
        test = f" in test {number}" if len(paths) > 1 else ""
        if len(path) != len(force) or len(path) < _LEAST_SAMPLES:
            raise InputError(
                f"deformation and force need the same number of samples, at least "
                f"{_LEAST_SAMPLES}, but have {len(path)} and {len(force)}{test}"
            )
        for name, samples in ("deformation", path), ("force", force):
            if samples.min() == samples.max():
                raise InputError(f"the {name} never changes{test}", path=(name,))
        path, force = path / abs(path).max(), force / abs(force).max()
        run, rise = np.diff(path), np.diff(force)
        work = (force[1:] + force[:-1]) @ run / 2
        # A spring's force follows its deformation, and its loops run clockwise.
        opposed = (path - path[0]) @ ((force - force[0]) * _travel(path)) < 0
        if work < 0 and opposed and run @ rise < 0:
            raise InputError(
                f"the force has the opposite sign to the deformation{test}, as a reaction has; "
                "negate one of them"
            )
        if work < -0.02 * abs(run).sum():
            raise InputError(
                f"the loops run anticlockwise{test}, so they would give out energy: deformation "
                "and force are probably swapped, or the samples are in reverse order"
            )


def _travel(path: Array) -> Array:
    """Half of the moves to each sample and from it."""
    moves = np.pad(abs(np.diff(path)), 1)
    travel: Array = (moves[1:] + moves[:-1]) / 2
    return travel


def _extremes(path: Array) -> list[int]:
    moving = np.flatnonzero(np.diff(path))
    turning = moving[1:][np.diff(np.sign(np.diff(path)[moving])) != 0]
    return [0, *turning.tolist(), len(path) - 1]


def _denoised(path: Array) -> tuple[Array, list[int]]:
    """The path without its noise, and its first sample, its real turns and its last sample."""
    extremes, band = _extremes(path), _LEAST_TURN
    if len(extremes) > _MAX_LEGS / 3:
        # Independent noise has second differences with a median size of 1.65 deviations.
        noise = float(np.median(abs(np.diff(path, 2)))) / 1.65
        band = max(band, min(_DEVIATIONS * noise, 0.1))
        half = max(len(path) // _SAMPLES_PER_SMOOTHED, 1)
        sums = np.cumsum(np.pad(path, (half + 1, half), mode="reflect", reflect_type="odd"))
        mean = (sums[2 * half + 1 :] - sums[: len(path)]) / (2 * half + 1)
        # Where the samples are far apart, a mean would cut off real turns.
        path = mean.clip(path - 3 * noise, path + 3 * noise)
        extremes = _extremes(path)
    while len(turns := _past_band(extremes, path[extremes].tolist(), band)) > _MAX_LEGS:
        if band > 0.2:
            break
        band *= 2
    return path, turns


def _steady(path: Array, turns: Sequence[int]) -> Array:
    """The path with no way back between its turns."""
    steady = path.copy()
    for start, end in itertools.pairwise(turns):
        way = np.copysign(1.0, path[end] - path[start])
        steady[start : end + 1] = np.maximum.accumulate(path[start : end + 1] * way) * way
    return steady


def sudden_drop(loop: Loop) -> int | None:
    """The sample after which the force first falls steeply while the push goes on."""
    way = np.sign(np.diff(loop.steady))
    lost = -np.diff(loop.force) * way
    is_short = abs(np.diff(loop.steady)) < _SUDDEN * abs(loop.steady).max()
    drops = is_short & (loop.force[:-1] * way > 0) & (lost >= _LOST * abs(loop.force).max())
    return int(drops.argmax()) if drops.any() else None


def _past_band(indices: Sequence[int], values: Sequence[float], band: float) -> list[int]:
    turns, way, farthest = [0], 0.0, 0
    for place, value in enumerate(values):
        gone = value - values[farthest]
        if gone * way > 0:
            farthest = place
        elif abs(gone) > band:
            if way:
                turns.append(indices[farthest])
            way, farthest = np.sign(gone), place
    return [*turns, indices[-1]]


def _fracture(path: Array, force: Array, turns: list[int]) -> int | None:
    """The last sample before a push in which the specimen loses its strength for good."""
    turns = _past_band(turns, path[turns].tolist(), _SUDDEN)
    peak, at_turns = abs(force).max(), abs(force[turns])
    later = np.maximum.accumulate(abs(force)[::-1])[::-1]
    for leg, (start, end) in enumerate(itertools.pairwise(turns)):
        way = np.sign(path[end] - path[start])
        pushed, resisted = path[start : end + 1] * way, force[start : end + 1] * way
        highest, left = resisted.max(), resisted[-1]
        if highest - left < _LOST * peak or left > _KEPT * highest:
            continue
        if later[end] > _REGAINED * highest:
            continue
        pushed = np.maximum.accumulate(pushed)
        is_sudden = (resisted - np.interp(pushed + _SUDDEN, pushed, resisted)).max() >= _LOST * peak
        # A buckling brace ends every push in compression as weak as this.
        if is_sudden or (leg >= 2 and at_turns[leg - 1] > max(2 * left, _LOST * peak)):
            return int(start + np.flatnonzero(resisted >= 0.9 * highest)[-1])
    # It may also break while it is unloaded, and then go farther than before with no force.
    last = int(np.flatnonzero(later > _NO_FORCE * peak)[-1])
    before, after = path[: last + 1], path[last + 1 :]
    if last > 0 and len(after) and after.max() >= before.max() and after.min() <= before.min():
        return last
    return None


def _thinned(
    path: Array, force: Array, turns: Sequence[int], fracture: int | None, points: int
) -> Thinned:
    """The means over short stretches of the path. A turn is a stretch of its own."""
    travel, samples = _travel(path), np.arange(len(path))
    is_whole = samples <= (len(path) if fracture is None else fracture)
    weight = np.where(is_whole, travel, travel * _AFTER_FRACTURE)
    # How far the loop has gone, without its noise. The force counts, so that no knee is cut off.
    moves = np.zeros(len(path))
    for start, end in itertools.pairwise(turns):
        way = np.sign(path[end] - path[start])
        both = np.array([path[start : end + 1], force[start : end + 1] / 2]) * way
        moves[start + 1 : end + 1] = np.diff(np.maximum.accumulate(both, axis=1).sum(axis=0))
    gone = np.cumsum(moves)
    leg = np.searchsorted(turns, samples).clip(1) - 1
    lengths = np.diff(gone[turns])
    stretch = np.minimum(gone[-1] / points, lengths / _LEAST_PER_LEG).clip(_GRID)
    starts = np.diff((gone - gone[turns][leg]) // stretch[leg], prepend=-1) != 0
    for sample in (*turns, *([] if fracture is None else [fracture])):
        starts[sample : sample + 2] = True
    first = np.flatnonzero(starts)
    # A sample at a standstill has no travel, but its stretch still needs a mean.
    share = travel + _GRID**2
    mean_path, mean_force = (
        np.add.reduceat(x * share, first) / np.add.reduceat(share, first) for x in (path, force)
    )
    for index, (start, end) in enumerate(itertools.pairwise(turns)):
        way, mine = np.sign(path[end] - path[start]), leg[first] == index
        mean_path[mine] = np.maximum.accumulate(mean_path[mine] * way) * way if way else path[end]
    return Thinned(mean_path, mean_force, np.add.reduceat(weight, first), is_whole[first])
