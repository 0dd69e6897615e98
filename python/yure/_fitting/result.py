"""What a fit gives back."""

import dataclasses
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from yure._base.checks import Array
from yure._base.summary import bullets, wrapped
from yure._base.tables import cell, table
from yure._models.springs import Parallel, Spring
from yure._models.springs.parallel import each_spring


@dataclasses.dataclass(frozen=True, eq=False)
class FittedTest:
    """One test beside the fitted law, sample by sample.

    Args:
        deformation: The measured deformation (m or rad).
        force: The measured force (N or N·m).
        fitted_force: The law's force, `spring.drive(deformation - offset[0]) + offset[1]`. Where
            noise in the deformation would raise the error by a quarter, it is left out.
        offset: The deformation and the force that the gauges are taken to read at rest. Both are
            zero unless the test starts off zero, and a shift explains the loop clearly better.
        fracture: The index of the last sample before the specimen fractures, or None.
    """

    deformation: Array
    force: Array
    fitted_force: Array
    offset: tuple[float, float]
    fracture: int | None


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class LawFit:
    """A law fitted to measured loops. Print it for the ranking, the spring and what is not covered.

    Args:
        spring: The fitted `Spring`, in the units of the measurement.
        error: The root mean square of the misfit in force along the whole path travelled, over the
            peak force.
        error_before_fracture: The same up to a fracture, which is `error` where there is none.
        undetermined: The parameters that the data leave open: others far from them fit as well.
        measured_energy: The work (J) that the tests did on the specimen.
        fitted_energy: The work (J) that the same paths do on the spring.
        tests: A `FittedTest` for each test.
        notes: Sentences on what the fit assumed and what it does not cover.
        ranking: A `LawFit` for each law that was tried, best first. Of two that follow the loop
            about equally well before any fracture, the one with fewer parameters is ahead.
    """

    spring: Spring
    error: float
    error_before_fracture: float
    undetermined: tuple[str, ...]
    measured_energy: float
    fitted_energy: float
    tests: tuple[FittedTest, ...]
    notes: tuple[str, ...]
    ranking: tuple[LawFit, ...] = ()

    def to_python(self) -> str:
        """Write the spring as Python.

        Returns:
            An expression such as `yure.Elastic(k=2e8)`, with six digits of each number.
        """
        return _as_python(self.spring)

    def to_toml(self) -> str:
        """Write the spring for a story of a model file, whose plain numbers are in SI.

        Returns:
            The line `springs = [...]`, with six digits of each number.
        """
        return f"springs = [{', '.join(map(_as_toml, each_spring('spring', self.spring)))}]"

    def __repr__(self) -> str:
        return f"<LawFit of {law_name(self.spring)}, error {self.error:.1%}>"

    def __str__(self) -> str:
        energy = f"measured {cell(self.measured_energy)}, law {cell(self.fitted_energy)}"
        blocks = [
            _ranking_table(self.ranking or [self]),
            f"In Python\n  {self.to_python()}\n"
            f"In a model file, if these numbers are in SI\n  {self.to_toml()}",
            wrapped(f"Work along the path: {energy}. The error is the RMS over the peak force.")
            + "\n"
            + wrapped(f"Left undetermined by the data: {', '.join(self.undetermined) or 'none'}."),
            bullets("Notes", self.notes),
        ]
        return "\n\n".join(filter(None, blocks))


def law_name(spring: Spring) -> str:
    """Its class with its rule, or those of a pair."""
    if isinstance(spring, Parallel):
        return " + ".join(map(law_name, spring.springs))
    choices = (x for x in spring._items().values() if isinstance(x, str))
    return " ".join([type(spring).__name__, *(f"({choice})" for choice in choices)])


def _ranking_table(fits: Sequence[LawFit]) -> str:
    has_fracture = any(test.fracture is not None for test in fits[0].tests)
    header = ["law", "error %", *(["before fracture %"] if has_fracture else []), "work/measured"]
    rows = []
    for fit in fits:
        errors = [fit.error, fit.error_before_fracture] if has_fracture else [fit.error]
        work = f"{fit.fitted_energy / fit.measured_energy:.2f}" if fit.measured_energy else "-"
        rows.append([law_name(fit.spring), *(f"{100 * x:.2f}" for x in errors), work])
    return table(header, rows)


def _stated(spring: Any) -> dict[str, Any]:
    """The arguments that are not at their defaults, and every choice."""
    return {
        field.name: value
        for field in dataclasses.fields(spring)
        if (value := getattr(spring, field.name)) != field.default or isinstance(value, str)
    }


def _written(value: Any, row: str) -> str:
    if isinstance(value, str):
        return json.dumps(value)
    if np.ndim(value) == 0:
        digits = f"{value:.6g}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")
        return digits if set(digits) & set(".e") else f"{digits}.0"
    items = ", ".join(_written(x, row) for x in value)
    return f"[{items}]" if np.ndim(value) > 1 else row.format(items)


def _as_python(spring: Spring) -> str:
    if isinstance(spring, Parallel):
        return f"yure.Parallel([{', '.join(map(_as_python, spring.springs))}])"
    arguments = (f"{name}={_written(x, '({})')}" for name, x in _stated(spring).items())
    return f"yure.{type(spring).__name__}({', '.join(arguments)})"


def _as_toml(spring: Spring) -> str:
    entries = {"type": type(spring).__name__} | _stated(spring)
    return f"{{ {', '.join(f'{name} = ' + _written(x, '[{}]') for name, x in entries.items())} }}"
