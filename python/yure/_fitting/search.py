"""The order of a search: rounds among a law's families, then the features that can go."""

import dataclasses
import math
from collections.abc import Sequence

import numpy as np

from .optimisers import evolved, polished
from .problem import Found, Problem
from .space import Values

# The first rounds, shared among the families, and how many answers go on to each later round.
_FIRST_ROUNDS, _KEPT = 6, (3, 2, 1, 1)
# No round can better an error that thinning alone leaves.
_EXACT, _SMALL = 0.001, 0.01
_STEPS_TO_COMPARE = 10
_PER_BOLDNESS = 0.12


def best_of(problems: Sequence[Problem], seed: int, starts: Sequence[Values] = ()) -> Found:
    """The best of a law's families, with only the features that the loop calls for.

    `starts` has, for each family, any values that it is known to do well with.
    """
    rng = np.random.default_rng(seed)
    tried = []
    for problem, start in zip(problems, starts or [{}] * len(problems), strict=True):
        early = set(problem.optional) - set(problem.family.late)
        for index in range(math.ceil(_FIRST_ROUNDS / len(problems))):
            # One round leaves the features out, since a plain law is the easier to find.
            features = () if index == 1 else early
            tried.append(evolved(problem.with_features(features), rng, start, deep=False))
    for index, kept in enumerate(_KEPT):
        tried = sorted(tried, key=Found.score)[:kept]
        if tried[0].error > _EXACT:
            tried = [_again(found, rng, deep=bool(index % 2)) for found in tried]
    best = _emboldened(min(tried, key=Found.score), rng)
    # So small an error may be that of the few points, which a feature would then be kept to follow.
    return _simplified(_finished(best)) if best.error < _SMALL else _finished(_simplified(best))


def _emboldened(best: Found, rng: np.random.Generator) -> Found:
    """With the family's wider spans, if they lower the error by enough."""
    family = best.problem.family
    if not family.bolder or best.error <= _EXACT:
        return best
    problem = dataclasses.replace(best.problem, family=family._replace(parameters=family.bolder))
    bold = best._replace(problem=problem)
    for deep in (False, True):
        bold = _again(bold, rng, deep=deep)
    return bold if bold.score() * (1 + _PER_BOLDNESS) < best.score() else best


def _again(found: Found, rng: np.random.Generator, *, deep: bool) -> Found:
    """A further round near an answer, with every feature."""
    whole = found.problem.with_features(found.problem.optional)
    widened = found if whole.features == found.problem.features else polished(whole, found.values)
    return min(found, widened, evolved(whole, rng, widened.values, deep=deep), key=Found.score)


def _simplified(best: Found) -> Found:
    for feature in reversed(best.problem.optional):
        if feature in best.problem.features:
            simpler = best.problem.with_features(best.problem.features - {feature})
            best = min(polished(simpler, best.values, _STEPS_TO_COMPARE), best, key=Found.score)
    return best


def _finished(best: Found) -> Found:
    """With last steps on finer points, whose means round no corner off."""
    finer = dataclasses.replace(best.problem, specimen=best.problem.specimen._replace(is_fine=True))
    return polished(finer, best.values)
