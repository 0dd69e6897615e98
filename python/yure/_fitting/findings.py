"""From a search's scaled answer to a spring, its errors on every sample, and its notes."""

import dataclasses
import math
from collections.abc import Iterator, Sequence

import numpy as np

from yure._base.checks import Array
from yure._base.errors import InputError
from yure._base.tables import cell
from yure._models.springs import Spring
from yure._results.hysteresis import loop_energy

from .constraints import Constraints
from .families import parameter_unit
from .loops import Specimen, sudden_drop
from .problem import Found, law_values, offset
from .result import FittedTest, LawFit
from .undetermined import undetermined

# Past these, the error and the misfit of the work are worth a note.
_POOR, _UNLIKE_WORK = 0.08, 0.15
# The error on the samples is put down to noise where it is this many times that without,
# and more by the next share of the peak.
_NOISY, _UNSEEN = 1.25, 0.005
# A side is untested if the path reaches less than this share of the other side.
_ONE_SIDED = 0.05


def findings(found: Found, asked: Constraints) -> tuple[LawFit, float]:
    """The fit in the units of the measurement, and its error on the samples as they are."""
    specimen, spring = found.problem.specimen, _spring(found, asked)
    tests = list(_driven(spring, found, [loop.deformation for loop in specimen.loops]))
    raw, noise = _error(specimen, tests, whole_path=False), []
    if raw > _NOISY * found.error_while_whole + _UNSEEN:
        steady = list(_driven(spring, found, [loop.steady for loop in specimen.loops]))
        if raw > _NOISY * _error(specimen, steady, whole_path=False) + _UNSEEN:
            tests = steady
            noise.append(
                "The deformation is noisy, so the law is driven along it without the noise. "
                f"Driven through every sample as it is, its error is {raw:.1%}."
            )
    fit = LawFit(
        spring,
        _error(specimen, tests, whole_path=True),
        _error(specimen, tests, whole_path=False),
        undetermined(found),
        *_works(tests, whole_path=True),
        tuple(tests),
        (),
    )
    return dataclasses.replace(fit, notes=(*noise, *_notes(fit, found, asked))), raw


def _driven(spring: Spring, found: Found, paths: Sequence[Array]) -> Iterator[FittedTest]:
    specimen = found.problem.specimen
    for index, (loop, path) in enumerate(zip(specimen.loops, paths, strict=True)):
        shift, lift = offset(found.values, index)
        shift, lift = shift * specimen.peak_deformation, lift * specimen.peak_force
        fitted = spring.drive(path - shift) + lift
        yield FittedTest(loop.deformation, loop.force, fitted, (shift, lift), loop.fracture)


def _spring(found: Found, asked: Constraints) -> Spring:
    problem, space = found.problem, found.problem.space
    if space.values(space.point(found.values))[1] > 0:
        raise InputError(
            f"no {problem.family.law.__name__} was found that has "
            f"{', '.join(asked.names)} as they are fixed or bounded: the law needs them otherwise"
        )
    values = {}
    for name, value in law_values(found.values).items():
        value *= problem.specimen.scale(parameter_unit(name) or "")
        # Scaling there and back must not move the user's numbers by rounding.
        low, high = asked.bounds.get(name, (-math.inf, math.inf))
        values[name] = asked.fixed.get(name, min(max(value, low), high))
    return problem.family.spring(values)


def _part(test: FittedTest, whole_path: bool) -> slice:
    return slice(None if whole_path or test.fracture is None else max(test.fracture + 1, 2))


def _works(tests: Sequence[FittedTest], *, whole_path: bool) -> tuple[float, float]:
    """On the specimen and on the law."""
    works = np.zeros(2)
    for test in tests:
        part, forces = _part(test, whole_path), np.array([test.force, test.fitted_force])
        works += loop_energy(test.deformation[part], forces[:, part] - test.offset[1])
    return float(works[0]), float(works[1])


def _error(specimen: Specimen, tests: Sequence[FittedTest], *, whole_path: bool) -> float:
    squares = travel = 0.0
    for loop, test in zip(specimen.loops, tests, strict=True):
        part = _part(test, whole_path)
        misfit = (test.fitted_force - test.force)[part] / specimen.peak_force
        squares, travel = (
            squares + float(misfit**2 @ loop.travel[part]),
            travel + loop.travel[part].sum(),
        )
    return math.sqrt(squares / travel)


def _notes(fit: LawFit, found: Found, asked: Constraints) -> Iterator[str]:
    if fit.error_before_fracture > _POOR:
        yield (
            f"The law follows this test poorly: its error is {fit.error_before_fracture:.1%} of "
            "the peak force. Look at the plot before you use it."
        )
    yield from _notes_on_tests(fit, found.problem.specimen)
    elastic = found.problem.specimen.peak_force * found.problem.specimen.peak_deformation
    measured, fitted = _works(fit.tests, whole_path=False)
    if abs(fitted - measured) > _UNLIKE_WORK * max(measured, elastic):
        more = "more" if fitted > measured else "less"
        yield f"The law dissipates clearly {more} energy than the specimen did."
    for name, ends in asked.bounds.items():
        value = found.values[name] * found.problem.specimen.scale(parameter_unit(name) or "")
        if ends[0] < ends[1] and any(math.isclose(value, end, rel_tol=1e-3) for end in ends):
            yield f"{name} is at its bound, so the data alone would take it further."
    yield _coverage(fit, found.problem.specimen)


def _follows_the_loss(fit: LawFit) -> bool:
    return fit.error < 1.1 * fit.error_before_fracture + _UNSEEN


def _notes_on_tests(fit: LawFit, specimen: Specimen) -> Iterator[str]:
    for number, (test, loop) in enumerate(zip(fit.tests, specimen.loops, strict=True), 1):
        name = f"Test {number}" if len(fit.tests) > 1 else "The test"
        if test.fracture is not None:
            ending = "The law misses it, so check the deformations of a run against it."
            if _follows_the_loss(fit):
                ending = (
                    "The law follows it closely all the same. If it is a gradual softening, fit it "
                    "in full with stop_at_fracture=False (--keep-fracture)."
                )
            yield (
                f"{name} loses its strength for good {_after(test, test.fracture)}. That is taken "
                f"for a fracture, and what follows has little weight. {ending}"
            )
        elif (drop := sudden_drop(loop)) is not None:
            yield (
                f"{name} loses much of its force at once {_after(test, drop)}. What follows is "
                "fitted too; if it is a fracture, cut the test there."
            )
        if any(test.offset):
            yield (
                f"{name} starts off zero. Its gauges are taken to read a deformation of "
                f"{cell(test.offset[0])} and a force of {cell(test.offset[1])} at rest, and the "
                "errors are those of the loop shifted by that."
            )


def _after(test: FittedTest, sample: int) -> str:
    return f"after sample {sample + 1}, at a deformation of {cell(float(test.deformation[sample]))}"


def _coverage(fit: LawFit, specimen: Specimen) -> str:
    paths = [x.deformation[_part(x, _follows_the_loss(fit))] - x.offset[0] for x in fit.tests]
    low, high = min(min(x.min(), 0.0) for x in paths), max(max(x.max(), 0.0) for x in paths)
    note = (
        f"The fit covers deformations from {cell(float(low))} to {cell(float(high))}, on this "
        "path and at the test's speed. It says nothing of larger ones, or of more cycles."
    )
    if not specimen.unloads:
        return note + " The path never turns, so every rule of unloading would fit as well."
    if min(-low, high) < _ONE_SIDED * max(-low, high):
        return note + " One side was not tested."
    return note
