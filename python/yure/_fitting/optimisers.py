"""Lower a problem's error. Every call drives a whole population, a member in each lane.

The work is counted and not timed, so that a seed always gives one answer.
"""

import functools
import math
from typing import Any

import numpy as np

from yure._base.checks import Array
from yure._base.imports import needs

from .problem import Found, Problem, law_values
from .space import Space, Values

# A deep round evolves for this many points driven for each parameter, and a wide one for a few
# generations. Each then takes so many of its best downhill.
_WORK, _FEW_GENERATIONS = 65_000, 2
_DESCENDING = {True: 6, False: 20}
_DESCENT_STEPS, _POLISHING_STEPS = 10, 25
# Those of Levenberg and Marquardt, over the sum of squares. Each step tries them all.
_DAMPINGS = np.array([0.03, 0.5, 8.0, 100.0])
_FIRST_STEP = 0.05


def evolved(problem: Problem, rng: np.random.Generator, near: Values, *, deep: bool) -> Found:
    """The best of a population, which starts `near` any values that are known."""
    with needs("signal"):
        from scipy.optimize import differential_evolution

    space = problem.space
    if not (axes := len(space.free)):
        return polished(problem, {})
    size = 16 * math.ceil(axes / 5 + 1)
    # Each member keeps some of what is known, and draws the rest anew.
    is_new = rng.random((size, axes)) < np.linspace(0, 0.6, size)[:, None]
    is_new |= np.array([name not in near for name in space.free])
    generations = _WORK * axes // (size * problem.specimen.points) if deep else 0
    population = np.where(is_new, rng.random((size, axes)), space.point(near))
    # SciPy would turn the law's refusal of what the user fixed into an error of its own.
    problem.family.spring(law_values(space.values(population.T)[0]))

    def errors(points: Any) -> Any:
        return np.linalg.norm(problem.residuals(space, points), axis=1)

    cube: Any = [(0.0, 1.0)] * axes
    evolution = differential_evolution(
        errors,
        cube,
        strategy="randtobest1bin",
        maxiter=max(generations, _FEW_GENERATIONS),
        init=population,
        tol=0.005,
        mutation=(0.3, 0.8),
        recombination=0.9,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=rng,
    )
    best = np.argsort(evolution.population_energies, kind="stable")[: _DESCENDING[deep]]
    return problem.found(space, _descended(problem, space, evolution.population[best]))


def _descended(problem: Problem, space: Space, points: Array) -> Array:
    """The best of `points` after some steps downhill."""
    for step in range(_DESCENT_STEPS):
        points, errors = downhill(problem, space, points)
        # Once each has had a start, the worst quarter drops out at every step.
        kept = max(len(points) * 3 // 4, 2) if step >= 2 else None
        points = points[np.argsort(errors, kind="stable")[:kept]]
    lowest: Array = points[0]
    return lowest


def downhill(
    problem: Problem, space: Space, points: Array, held: Any = False
) -> tuple[Array, Array]:
    """Each row of `points` after one step along the axes that are not `held`, and its error.

    SciPy's least squares would take the rows one at a time.
    """
    count, axes = points.shape
    residuals, slopes = problem.linearised(space, points)
    gradient, squares = (slopes @ residuals[..., None])[..., 0], (residuals**2).sum(axis=1)
    # An axis that presses on a face of the cube stays there.
    moves = ~(held | ((points <= 0) & (gradient > 0)) | ((points >= 1) & (gradient < 0)))
    slopes = slopes * moves[..., None]
    damping = (squares[:, None] * _DAMPINGS + 1e-10)[..., None, None] * np.eye(axes)
    normal = (slopes @ slopes.transpose(0, 2, 1))[:, None] + damping
    steps = np.linalg.solve(normal, (gradient * moves)[:, None, :, None])[..., 0]
    trials = (points[:, None] - steps).clip(0, 1)
    rows = problem.residuals(space, trials.reshape(-1, axes).T)
    reached = (rows**2).sum(axis=1).reshape(count, -1)
    best, least = trials[np.arange(count), reached.argmin(axis=1)], reached.min(axis=1)
    return np.where((least < squares)[:, None], best, points), np.sqrt(np.minimum(least, squares))


def polished(problem: Problem, start: Values, steps: int = _POLISHING_STEPS) -> Found:
    """The nearest least of the error."""
    with needs("signal"):
        from scipy.optimize import least_squares

    space = problem.space
    point = space.point(start)
    if not len(point):
        return problem.found(space, point)
    # The first trust region is as large as the point, so the cube is moved round it.
    origin = point.clip(1e-6, 1 - 1e-6) - _FIRST_STEP

    # The derivatives' lanes cost less than a second call.
    @functools.lru_cache(maxsize=1)
    def at(*moved: float) -> tuple[Array, Array]:
        residuals, slopes = problem.linearised(space, (origin + moved).clip(0, 1)[None])
        return residuals[0], slopes[0].T

    def part(index: int) -> Any:
        return lambda moved: at(*moved)[index]

    moved = least_squares(
        part(0),
        np.full(len(point), _FIRST_STEP),
        part(1),
        (-origin, 1 - origin),
        ftol=2e-4,
        xtol=1e-6,
        max_nfev=steps,
    ).x
    return problem.found(space, (origin + moved).clip(0, 1))
