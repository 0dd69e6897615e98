"""The call that fits a law."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from yure._base.checks import Number, checked_flag, checked_integer
from yure._base.errors import InputError, muffled
from yure._models.springs import Deteriorating, FlagShaped, Multilinear, Parallel, Spring

from .constraints import Constraints, chosen_laws, constraints
from .families import SECONDS, families, paired
from .findings import findings
from .loops import Specimen, specimen
from .problem import Found, Problem
from .result import LawFit
from .search import best_of

# The laws that a second spring is put beside.
_FIRSTS = (Deteriorating, Multilinear, FlagShaped)
# A single law with a smaller error needs no help.
_GOOD_ENOUGH = 0.03


def fit_law(
    deformation: Number,
    force: Number,
    law: type[Spring] | str | Sequence[type[Spring] | str] | None = None,
    *,
    fixed: Mapping[str, Any] | None = None,
    bounds: Mapping[str, tuple[Number | None, Number | None]] | None = None,
    seed: int = 0,
    stop_at_fracture: bool = True,
) -> LawFit:
    """Find the spring that follows a measured loop, or rank the laws by how well they do.

    The error is weighed by the path travelled, so the spacing of the samples does not matter. A
    feature of a law, such as pinching, is kept only if it lowers the error. Any consistent units
    serve, and the spring comes back in them; pint quantities are taken to SI. It needs the "signal"
    extra.

    Args:
        deformation: The samples of the deformation (m or rad), in the order of the test; or a list
            of up to 20 tests, each of which starts from an undamaged specimen.
        force: The force (N or N·m) at each sample, positive where it resists a positive move.
        law: A class of spring or its name, or a list of them. None tries all that suit, and where
            no law comes within 3 %, also pairs of laws as a `Parallel`.
        fixed: Parameters to hold, by name, as in `{"k": 2e8, "hysteresis": "bilinear"}`. Those of
            a `Multilinear` are "d1", "f1", "d2" and so on, the magnitudes "negative_d1" and so on,
            and the count of its "points" on a side.
        bounds: The (low, high) of parameters, by name. None leaves an end open.
        seed: The seed of the search, which gives the same answer for the same seed.
        stop_at_fracture: Whether to look for a push in which the specimen loses its strength for
            good, and to give little weight to what follows.

    Returns:
        The best `LawFit`, whose `ranking` has the others.

    References:
        Storn, R. and Price, K. (1997). Differential evolution: a simple and efficient heuristic for
        global optimization over continuous spaces. Journal of Global Optimization 11, 341-359.

    Examples:
        >>> import numpy as np, yure
        >>> time = np.linspace(0, 6, 600)
        >>> path = 0.01 * time * np.sin(2 * np.pi * time)
        >>> force = yure.Bilinear(k=4e7, fy=3e5, hardening=0.05).drive(path)
        >>> fit = yure.fit_law(path, force, yure.Bilinear)
        >>> print(f"{fit.spring.k:.2g} {fit.spring.fy:.2g} {fit.error:.3f}")
        4e+07 3e+05 0.000
    """
    laws, asked = chosen_laws(law), constraints(fixed, bounds)
    seed = checked_integer("seed", seed, 0)
    tests = specimen(deformation, force, checked_flag("stop_at_fracture", stop_at_fracture))
    if law is None:
        laws = _suiting(laws, asked, tests)
    # A search passes through springs that would draw warnings.
    with muffled():
        singles = {x: _single(x, asked, tests, seed) for x in laws if x is not Parallel}
        found = list(singles.values())
        if Parallel in laws and (law is not None or _errors_remain(found)):
            found += _pairs(singles, asked, tests, seed)
        ranked = sorted((_ranked(x, asked) for x in found), key=lambda pair: pair[0])
    ranking = tuple(fit for _, fit in ranked)
    return dataclasses.replace(ranking[0], ranking=ranking)


def _ranked(found: Found, asked: Constraints) -> tuple[float, LawFit]:
    fit, raw = findings(found, asked)
    # Noise in the deformation is no fault of a law, but one that it upsets less wins a near tie.
    return found.score(0.85 * found.error_while_whole + 0.15 * raw), fit


def _suiting(laws: list[type[Spring]], asked: Constraints, tests: Specimen) -> list[type[Spring]]:
    """Those that have every parameter that is fixed or bounded."""
    if not asked.names:
        return laws
    suiting = [x for x in laws if x is not Parallel and not asked.lacking(x, tests)]
    if not suiting:
        raise InputError(f"no law has all of {', '.join(asked.names)} among what it fits")
    return suiting


def _errors_remain(found: Sequence[Found]) -> bool:
    return min(x.error_while_whole for x in found) > _GOOD_ENOUGH


def _single(law: type[Spring], asked: Constraints, tests: Specimen, seed: int) -> Found:
    if reason := asked.lacking(law, tests):
        raise InputError(reason)
    return best_of(asked.problems(law, tests), seed)


def _pairs(
    singles: Mapping[type[Spring], Found], asked: Constraints, tests: Specimen, seed: int
) -> list[Found]:
    if asked.names:
        raise InputError("the parameters of a Parallel cannot be fixed or bounded; name one law")
    firsts = [singles.get(law) or _single(law, asked, tests, seed) for law in _FIRSTS]
    starts = [(first.problem.family, first.values) for first in firsts]
    # Alone, a law may do best with a rule that suits it less well in a pair.
    for law, choice in (
        (Deteriorating, {"hysteresis": "peak_oriented"}),
        (Multilinear, {"rule": "peak"}),
    ):
        (family,) = families(law, tests, choice)
        if not any(x.choices == family.choices for x, _ in starts):
            starts.append((family, {}))
    pairs = []
    for second in SECONDS:
        others = [(family, values) for family, values in starts if family.law is not second]
        problems = [Problem(paired(family, second, tests), tests, {}, {}) for family, _ in others]
        pairs.append(best_of(problems, seed, [values for _, values in others]))
    return pairs
