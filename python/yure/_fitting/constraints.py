"""What the user asks of a fit: the laws, and parameters that are fixed or bounded."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from yure._base.checks import FINITE, NOT_NEGATIVE, POSITIVE, Range, checked_scalar
from yure._base.errors import InputError, at_path
from yure._modelfile.spelling import suggestion
from yure._models.springs import Parallel, Spring

from .families import LAWS, families, parameter_unit
from .loops import Specimen
from .multilinear import with_point_count
from .problem import Problem
from .unloading import MARGIN


def chosen_laws(law: Any) -> list[type[Spring]]:
    """The classes that `law` names. `Parallel` stands for the pairs."""
    known = {x.__name__: x for x in (*LAWS, Parallel)}
    if law is None:
        return list(known.values())
    by_lower_name = {name.lower(): x for name, x in known.items()}
    laws = []
    for each in law if isinstance(law, Iterable) and not isinstance(law, str) else [law]:
        name = each if isinstance(each, str) else getattr(each, "__name__", "")
        if name.lower() not in by_lower_name:
            shown = name + suggestion(name, known) if name else reprlib.repr(each)
            raise InputError(
                f"law must be one of the classes {', '.join(known)}, not {shown}. A loop has no "
                "times, so it cannot fit a damper, and a catalogue's device goes by its sizes",
                path=("law",),
            )
        laws.append(by_lower_name[name.lower()])
    if not laws:
        raise InputError("law is empty; pass None to try every law that suits", path=("law",))
    return list(dict.fromkeys(laws))


class Constraints(NamedTuple):
    """In the units of the measurement. A fixed value may also be a choice, or None."""

    fixed: dict[str, Any]
    bounds: Mapping[str, tuple[float, float]]

    @property
    def names(self) -> list[str]:
        """Those of every parameter that is fixed or bounded."""
        return [*self.fixed, *self.bounds]

    def lacking(self, law: type[Spring], specimen: Specimen) -> str:
        """Why the law does not suit them, if it does not."""
        for family in (every := families(law, specimen, self.fixed)):
            known = [*family.choices, *(x.name for x in family.parameters)]
            if all(name in known for name in self.names):
                return ""
        names = [x for one in every for x in (*one.choices, *(y.name for y in one.parameters))]
        unknown = next(
            (x for x in self.names if x not in names), " together with ".join(self.names)
        )
        return f"{law.__name__} has no {unknown}; it has {', '.join(dict.fromkeys(names))}"

    def problems(self, law: type[Spring], specimen: Specimen) -> list[Problem]:
        """One for each of the law's families that has every named parameter."""
        self._check_ranges(law)
        problems = []
        for family in families(law, specimen, self.fixed):
            numbers = {x.name for x in family.parameters}
            if numbers.union(family.choices).issuperset(self.names):
                size = {name: specimen.scale(parameter_unit(name) or "") for name in numbers}
                fixed = {k: x and x / size[k] for k, x in self.fixed.items() if k in numbers}
                bounds = {k: _scaled(x, size[k], law, k) for k, x in self.bounds.items()}
                problems.append(Problem(family, specimen, fixed, bounds))
        return problems

    def _check_ranges(self, law: type[Spring]) -> None:
        for name, value in self.fixed.items():
            if value is None and getattr(law, name, 0) is not None:
                message = f"{law.__name__}.{name} needs a number, so it cannot be fixed at None"
                raise InputError(message, path=("fixed", name))
            if isinstance(value, float):
                with at_path("fixed"):
                    checked_scalar(f"the fixed {name}", value, "", allowed_range(law, name))
        for name, (low, high) in self.bounds.items():
            allowed = allowed_range(law, name)
            if high <= allowed.low or low >= allowed.high:
                raise InputError(
                    f"the bounds of {name} are {low:g} to {high:g}, but it must be {allowed}",
                    path=("bounds", name),
                )


def _scaled(
    ends: tuple[float, float], size: float, law: type[Spring], name: str
) -> tuple[float, float]:
    """Bounds over the parameter's `size`, and inside what the law takes."""
    allowed, (low, high) = allowed_range(law, name), (end / size for end in ends)
    if low <= allowed.low:
        # The search's own span then gives a positive number its lower end.
        low = allowed.low if allowed.with_low else -math.inf
    if high >= allowed.high:
        high = allowed.high * (1.0 if allowed.with_high else MARGIN)
    return low, high


def allowed_range(law: type[Spring], name: str) -> Range:
    """The values that a law takes for a parameter. A point's numbers are magnitudes."""
    if spec := law._specs.get(name):
        return spec.allowed
    return NOT_NEGATIVE if name.removeprefix("negative_").startswith("f") else POSITIVE


def constraints(fixed: Any, bounds: Any) -> Constraints:
    """Check what was passed, as far as it does not depend on the law."""
    for name, given, example in ("fixed", fixed, "2e8"), ("bounds", bounds, "(1e8, 3e8)"):
        if given is not None and not (
            isinstance(given, Mapping) and all(isinstance(key, str) for key in given)
        ):
            raise InputError(
                f'{name} must be like {{"k": {example}}}, not {reprlib.repr(given)}', path=(name,)
            )
    values, ends = {}, {}
    for name, value in (fixed or {}).items():
        unit = parameter_unit(name)
        is_number = unit is not None and value is not None
        if name == "points" and isinstance(value, float | int) and value in range(100):
            value, is_number = int(value), False
        values[name] = (
            checked_scalar(f"the fixed {name}", value, unit or "") if is_number else value
        )
    for name, pair in (bounds or {}).items():
        if name in values:
            raise InputError(f"{name} is both fixed and bounded; keep one", path=("bounds", name))
        ends[name] = _ends(name, pair)
    return Constraints(with_point_count(values, [*values, *ends]), ends)


def _ends(name: str, pair: Any) -> tuple[float, float]:
    if (unit := parameter_unit(name)) is None or name == "points":
        raise InputError(f"{name} is a choice, so it can be fixed but not bounded")
    listed = list(pair) if isinstance(pair, Iterable) and getattr(pair, "ndim", 1) > 0 else []
    if len(listed) != 2:
        message = f"the bounds of {name} must be (low, high), not {reprlib.repr(pair)}"
        raise InputError(message, path=("bounds", name))
    low, high = (
        far
        if end is None or (isinstance(end, float) and end == far)
        else checked_scalar(f"a bound of {name}", end, unit, FINITE)
        for end, far in zip(listed, (-math.inf, math.inf), strict=True)
    )
    if low > high:
        message = f"the bounds of {name} must be (low, high), but {low:g} is above {high:g}"
        raise InputError(message, path=("bounds", name))
    return low, high
