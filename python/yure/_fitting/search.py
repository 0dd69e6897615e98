"""The order of a search: rounds among a law's families, then the features that can go."""

from collections.abc import Sequence

import numpy as np

from .problem import Found, Problem, Values

ROUNDS = [2, 1, 1]
E1 = E2 = 0.5


def best_of(problems: Sequence[Problem], seed: int, start: Values | None = None) -> Found:
    """The best of a law's families, with only the features that the loop calls for."""
    rng = np.random.default_rng(seed)
    tried = []
    for problem in problems:
        early = problem.with_features(set(problem.optional) - set(problem.family.late))
        tried += [
            early.evolved(rng, start if n else None, E1) for n in range(max(1, 4 // len(problems)))
        ]
    for kept in ROUNDS:
        tried = [_again(found, rng) for found in sorted(tried, key=Found.score)[:kept]]
    best = min(tried, key=Found.score)
    for feature in reversed(best.problem.optional):
        if feature in best.problem.features:
            simpler = best.problem.with_features(best.problem.features - {feature})
            best = min(simpler.polished(best.values, 10), best, key=Found.score)
    return min(best.problem.polished(best.values), best, key=Found.score)


def _again(found: Found, rng: np.random.Generator) -> Found:
    """A further round near an answer, with every feature."""
    whole = found.problem.with_features(found.problem.optional)
    widened = found if whole.features == found.problem.features else whole.polished(found.values)
    return min(found, widened, whole.evolved(rng, widened.values, E2), key=Found.score)
