"""Property bounds: named factors on each kind of device in an isolation layer."""

import dataclasses
import reprlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from yure._base.checks import Array, Number, Range, checked_scalar
from yure._base.errors import InputError

from .building import Building
from .springs import Multilinear, Spring

# By the bound's name, the kind of device, and the property.
type Bounds = Mapping[str, Mapping[Any, Mapping[str, Number]]]

_FACTOR = Range(0, 10, hint="it is a factor, not a percentage: +15 % is 1.15")
_EXAMPLE = '{"nominal": {}, "upper": {"LeadRubber": {"stiffness": 1.15, "strength": 1.3}}}'


def bounded[B: Building](building: B, bounds: Bounds, axes: int) -> B:
    """The building with each bound on a new axis, which leads its own `axes`."""
    devices = {type(spring).__name__: spring for spring in building._devices}
    if not devices:
        raise InputError(
            "bounds act on an isolation layer, and this building has none", path=("bounds",)
        )
    if not isinstance(bounds, Mapping) or not bounds or not all(isinstance(x, str) for x in bounds):
        raise _malformed(bounds)
    factors: dict[str, dict[str, Array]] = {kind: {} for kind in devices}
    for index, (name, kinds) in enumerate(bounds.items()):
        if not isinstance(kinds, Mapping):
            raise _malformed(kinds, name)
        for key, properties in kinds.items():
            kind = getattr(key, "__name__", key)
            if kind not in devices:
                raise InputError(
                    f"bound {name!r} names {reprlib.repr(kind)}, but the isolation layer has only "
                    f"{', '.join(devices)}",
                    path=("bounds", name, str(kind)),
                )
            for what, factor in _checked(devices[kind], properties, name).items():
                column = factors[kind].setdefault(what, np.ones((len(bounds), *[1] * axes)))
                column[index] = factor
    try:
        return building._with_devices(lambda x: _scaled(x, factors[type(x).__name__]))
    except InputError as error:
        raise InputError(f"with the bounds' factors, {error}", path=("bounds",)) from None


def _checked(device: Spring, properties: object, bound: str) -> dict[str, float]:
    kind, allowed = type(device).__name__, _fields_by_property(device)
    if not isinstance(properties, Mapping):
        raise _malformed(properties, bound, kind)
    factors = {}
    for what, factor in properties.items():
        path = "bounds", bound, kind, str(what)
        if what not in allowed:
            raise InputError(
                f"bound {bound!r} gives {kind} a factor on {reprlib.repr(what)}, but it takes only "
                f"{' and '.join(allowed)}",
                path=path,
            )
        try:
            factors[what] = checked_scalar(f"bound {bound!r}: {kind}'s {what}", factor, "", _FACTOR)
        except InputError as error:
            raise InputError(str(error), path=path) from None
    return factors


def _fields_by_property(spring: Spring) -> Mapping[str, tuple[str, ...]]:
    """A catalogue's device says which they are. Any other law's go by their units."""
    if spring._bound_fields is not None:
        return spring._bound_fields
    by_unit = {"N/m": "stiffness", "N": "strength", "N*s/m": "damping", "N*(s/m)**alpha": "damping"}
    fields: dict[str, tuple[str, ...]] = {}
    for name, spec in spring._specs.items():
        if what := by_unit.get(spec.unit.partition("|")[0]):
            # A damper's force is to change alike before and after its valve opens.
            what = "damping" if spring._is_damper and what == "strength" else what
            fields[what] = (*fields.get(what, ()), name)
    return fields


def _scaled(spring: Spring, factors: Mapping[str, Array]) -> Spring:
    if isinstance(spring, Multilinear):
        strength = factors.get("strength", 1.0)
        return spring._stretched(strength / factors.get("stiffness", 1.0), strength)
    changes = {}
    for what, factor in factors.items():
        for name in _fields_by_property(spring)[what]:
            if (value := getattr(spring, name)) is not None:
                is_table = isinstance(value, tuple)
                changes[name] = [x * factor for x in value] if is_table else value * factor
    return dataclasses.replace(spring, **changes)


def _malformed(value: object, *path: str) -> InputError:
    return InputError(
        f"bounds must give each name its factors by kind of device, as in {_EXAMPLE}, not "
        f"{reprlib.repr(value)}",
        path=("bounds", *path),
    )
