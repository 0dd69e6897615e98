"""What is uncertain: distributions, their correlations, and their columns in a study's table."""

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array, Range, checked_array, checked_scalar, refusal, require
from yure._base.errors import InputError
from yure._base.imports import needs
from yure._modelfile.spelling import suggestion

from .places import column_name

with needs("studies"):
    from scipy import stats

SCALE = "scale"
MAX_PARAMETERS = 1000
CORRELATION = Range(-1, 1, True, True)
# A matrix that was computed, as by `np.corrcoef`, is a rounding error off.
_COMPUTED_CORRELATION = Range(-1 - 1e-12, 1 + 1e-12)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Factor:
    """A parameter whose draw multiplies the numbers at its place, instead of replacing them.

    Factors may overlap, so those on "fy" and on "story 1, fy" give a part that all stories share
    and a part that is the first story's alone. An argument of a function cannot be a factor.

    Args:
        distribution: A `scipy.stats` distribution of a plain number, with its own numbers given.

    Examples:
        >>> import yure
        >>> from scipy import stats
        >>> parameters = {"fy": yure.studies.Factor(stats.lognorm(0.1))}
        >>> print(parameters["fy"].distribution.median())
        1.0
    """

    __module__ = "yure.studies"

    distribution: Any


class Parameter(NamedTuple):
    """One random variable. `name` is a place, `SCALE`, or an argument of the model's function."""

    name: str
    column: str
    distribution: Any
    is_factor: bool

    def at(self, shares: Array) -> Array:
        """The quantiles."""
        inverse = getattr(self.distribution, "icdf", None) or self.distribution.ppf
        return np.asarray(inverse(shares), dtype=np.float64)

    def label(self) -> str:
        """The distribution as SciPy would be asked for it."""
        frozen = self.distribution
        if not hasattr(frozen, "dist"):
            # A bare object's text holds its address, which differs from run to run.
            return type(frozen).__name__ if " at 0x" in str(frozen) else str(frozen)
        numbers = [f"{float(x):.6g}" for x in frozen.args]
        numbers += [f"{key}={float(x):.6g}" for key, x in frozen.kwds.items()]
        return f"{frozen.dist.name}({', '.join(numbers)})"


def checked_parameters(distributions: object, *, are_places: bool) -> list[Parameter]:
    """The parameters of a mapping from names to distributions or `Factor`s."""
    if not isinstance(distributions, Mapping) or not all(
        isinstance(name, str) for name in distributions
    ):
        raise refusal(
            "parameters",
            ' must map names to distributions, as in {"fy": Factor(lognorm(0.1))}, '
            f"not {reprlib.repr(distributions)}",
        )
    if len(distributions) > MAX_PARAMETERS:
        raise InputError(
            f"{len(distributions)} parameters are past the limit of {MAX_PARAMETERS}",
            path=("parameters",),
        )
    by_column: dict[str, Parameter] = {}
    for name, entry in distributions.items():
        is_factor = isinstance(entry, Factor)
        if is_factor and not are_places and name != SCALE:
            raise parameter_error(
                name,
                "is a Factor, but a function's argument has no value to "
                "multiply; give the distribution itself",
            )
        column = column_name(name) if are_places else name
        if is_factor:
            column += "_factor"
        if column in by_column:
            raise InputError(
                f"parameters {by_column[column].name!r} and {name!r} are the same place",
                path=("parameters", name),
            )
        by_column[column] = Parameter(
            name, column, entry.distribution if is_factor else entry, is_factor
        )
        _check_distribution(by_column[column])
    return list(by_column.values())


def parameter_error(name: str, fault: str) -> InputError:
    """The error for the parameter `name`, whose message names it and then gives the `fault`."""
    return InputError(f"parameter {name!r} {fault}", path=("parameters", name))


def correlation_matrix(correlation: Any, names: list[str]) -> Array:
    """From None, a mapping from pairs of names to coefficients, or the matrix itself."""
    matrix = np.eye(len(names))
    if isinstance(correlation, Mapping):
        stated: dict[frozenset[str], float] = {}
        for pair, value in correlation.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise refusal(
                    "correlation",
                    f"'s keys must be pairs of two parameters, not {reprlib.repr(pair)}",
                )
            i, j = (_position(name, names) for name in pair)
            rho = checked_scalar(f"the correlation of {pair}", value, "", CORRELATION)
            if stated.setdefault(frozenset(pair), rho) != rho:
                raise InputError(
                    f"the correlation of {pair} is given twice, with two values",
                    path=("correlation",),
                )
            matrix[i, j] = matrix[j, i] = rho
    elif correlation is not None:
        full = checked_array("correlation", correlation, "", _COMPUTED_CORRELATION)
        if full.shape != matrix.shape:
            raise refusal(
                "correlation",
                " must map pairs of parameters to coefficients, or be a matrix of "
                f"shape {matrix.shape}, not {full.shape}",
            )
        require(
            abs(full - full.T) < _ROUNDING,
            "the correlation matrix must be symmetric",
            "correlation",
        )
        require(
            abs(np.diag(full) - 1) < _ROUNDING,
            "the correlation matrix's diagonal must be 1",
            "correlation",
        )
        matrix += np.tril(full, -1) + np.tril(full, -1).T
    return matrix


def _position(name: Any, names: list[str]) -> int:
    if name not in names:
        raise refusal(
            "correlation",
            f" names {name!r}{suggestion(str(name), names)}, but the parameters are "
            f"{', '.join(map(repr, names)) or 'none'}",
        )
    return names.index(name)


def _check_distribution(parameter: Parameter) -> None:
    distribution = parameter.distribution
    numbers = [*getattr(distribution, "args", ()), *getattr(distribution, "kwds", {}).values()]
    if any(hasattr(x, "m_as") for x in numbers):
        raise parameter_error(
            parameter.name,
            "has numbers with units, which SciPy would strip; give them in SI, or use a Factor",
        )
    try:
        with np.errstate(all="ignore"):
            median = parameter.at(np.array(0.5))
    except AttributeError, TypeError, ValueError:
        median = None
    # `stats.norm` itself would answer as a standard normal. Those made from data are complete.
    is_family = isinstance(distribution, stats.rv_continuous) and not isinstance(
        distribution, stats.rv_histogram
    )
    if median is None or is_family:
        raise parameter_error(
            parameter.name,
            "must be a scipy.stats distribution with its numbers "
            f"given, such as lognorm(0.1, scale=2.0), not {reprlib.repr(distribution)}",
        )
    if median.ndim or not np.isfinite(median):
        raise parameter_error(
            parameter.name,
            f"has the median {median}; it must be one distribution, "
            "and its shape and scale must be valid (a scale of 0 is not)",
        )
