"""Turn what users pass into checked SI numbers."""

import math
import operator
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, NewType, Protocol, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

type Array = NDArray[np.float64]
type Shape = tuple[int, ...]


class _Quantity(Protocol):
    def m_as(self, units: Any) -> Any: ...


class _ArrayLike(Protocol):
    def __array__(self) -> Any: ...


# What a caller may pass: a number, an array, a pint quantity, or lists of those. The lists' depth
# is spelled out, since a recursive alias would take in `str`, which is a sequence of itself.
if TYPE_CHECKING:
    type _One = SupportsFloat | _ArrayLike | _Quantity
    type Number = _One | Sequence[_One | Sequence[_One | Sequence[_One]]]
else:
    # So that `help()` prints the name, and not the union.
    Number = NewType("Number", object)
    Number.__module__ = "builtins"
# What it is once checked: a float, or a read-only array of at least one axis.
type Checked = float | Array


class Range(NamedTuple):
    """The finite values that a number may take. `hint` names the usual slip above `high`."""

    low: float = -math.inf
    high: float = math.inf
    with_low: bool = False
    with_high: bool = False
    hint: str = ""

    def holds(self, x: Any) -> Any:
        """Whether `x` is inside, elementwise. NaN never is."""
        above = x >= self.low if self.with_low else x > self.low
        return above & (x <= self.high if self.with_high else x < self.high)

    def __str__(self) -> str:
        parts = []
        if self.low > -math.inf:
            parts.append(f"{'at least' if self.with_low else 'above'} {self.low:g}")
        if self.high < math.inf:
            parts.append(f"{'at most' if self.with_high else 'below'} {self.high:g}")
        return " and ".join(parts if len(parts) == 2 else ["finite", *parts])


FINITE = Range()
POSITIVE = Range(0)
NOT_NEGATIVE = Range(0, with_low=True)
FRACTION = Range(0, 1, with_low=True, hint="it is a ratio, not a percentage: 2 % is 0.02")


def refusal(name: str, fault: str, *inner: str | int) -> InputError:
    """The error for the value `name`, whose message is the name and then `fault`.

    A name is an argument's, such as "dt", or a field's, such as "Story.mass", and gives the error
    its path. `inner` leads on from there. A name that is a phrase gives no path.
    """
    key = name.rpartition(".")[2]
    return InputError(name + fault, path=(key, *inner) if key.isidentifier() else ())


def checked(name: str, value: Number, unit: str = "", allowed: Range = FINITE) -> Checked:
    """Return `value` in `unit` as a float or a read-only copy, or raise `InputError`.

    `unit` is pint's spelling of the SI unit; "a|b" accepts either dimension.
    """
    if type(value) is float:
        number: Checked = value
    elif type(value) is np.float64 or (type(value) is int and abs(value) < 2**63):
        number = float(value)
    else:
        number = _floats(name, value, unit)
    if isinstance(number, float):
        if not allowed.holds(number):
            raise _outside(name, "", number, allowed)
        return number
    # NaN reaches both extremes, so two passes check everything without a temporary.
    low, high = float(np.minimum.reduce(number, None)), float(np.maximum.reduce(number, None))
    if not (allowed.holds(low) and allowed.holds(high)):
        index, label = first(~allowed.holds(number))
        raise _outside(name, label, float(number[index]), allowed)
    return number


def checked_scalar(name: str, value: Number, unit: str = "", allowed: Range = FINITE) -> float:
    """Like `checked`, for a number that may not be an array."""
    number = checked(name, value, unit, allowed)
    if not isinstance(number, float):
        raise refusal(name, f" must be one number, not an array of shape {number.shape}")
    return number


def checked_each(
    name: str, value: Number, unit: str = "", allowed: Range = FINITE
) -> tuple[Checked, ...]:
    """Like `checked`, for a list of numbers of which any may be an array."""
    if isinstance(value, list | tuple) and any(
        isinstance(x, list | tuple) or getattr(x, "ndim", 0) for x in value
    ):
        return tuple(checked(f"{name}[{i}]", x, unit, allowed) for i, x in enumerate(value))
    numbers = checked(name, value, unit, allowed)
    if isinstance(numbers, float):
        raise refusal(name, " must be a list, not one number")
    return tuple(numbers.tolist() if numbers.ndim == 1 else numbers)


def checked_rows(
    name: str, value: Any, columns: Sequence[tuple[str, str]]
) -> tuple[tuple[Checked, ...], ...]:
    """Like `checked`, for a list of rows with a number under each (name, unit) of `columns`."""

    def listed(items: Any) -> list[Any]:
        is_list = isinstance(items, Iterable) and not isinstance(items, str | Mapping)
        return list(items) if is_list and getattr(items, "ndim", 1) > 0 else []

    # Going through a pandas table would give its columns' names.
    rows = [listed(row) for row in listed(value.to_numpy() if hasattr(value, "columns") else value)]
    if not rows or any(len(row) != len(columns) for row in rows):
        form = ", ".join(column for column, _ in columns)
        raise refusal(name, f" must be a list of ({form}), not {reprlib.repr(value)}")
    return tuple(
        tuple(
            checked(f"{name}[{index}]'s {column}", x, unit)
            for x, (column, unit) in zip(row, columns, strict=True)
        )
        for index, row in enumerate(rows)
    )


def checked_array(name: str, value: Number, unit: str = "", allowed: Range = FINITE) -> Array:
    """Like `checked`, and always an array."""
    return np.asarray(checked(name, value, unit, allowed))


def checked_integer(name: str, value: object, low: int = 1, high: int | None = None) -> int:
    """Return `value` as a whole number from `low` to `high`, or raise `InputError`."""
    if not isinstance(value, bool) and isinstance(value, int | np.integer):
        whole = operator.index(value)
        if whole >= low and (high is None or whole <= high):
            return whole
    span = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise refusal(name, f" must be a whole number {span}, not {reprlib.repr(value)}")


def checked_flag(name: str, value: object) -> bool:
    """Return `value` as a bool. Text such as "false" would count as true, so it is refused."""
    if type(value) is not bool and not isinstance(value, np.bool_):
        raise refusal(name, f" must be True or False, not {reprlib.repr(value)}")
    return bool(value)


def checked_choice(name: str, value: object, choices: Iterable[str]) -> str:
    """Return `value` if it is one of `choices`, or raise `InputError`."""
    if not isinstance(value, str) or value not in choices:
        allowed = ", ".join(map(repr, choices))
        raise refusal(name, f" must be one of {allowed}, not {reprlib.repr(value)}")
    return value


def first(mask: Any) -> tuple[Shape, str]:
    """The index of the first true entry, and its label, such as "[2, 0]" ("" for a scalar)."""
    index = tuple(int(i) for i in np.unravel_index(np.argmax(mask), np.shape(mask)))
    return index, str(list(index)) if index else ""


def require(holds: Any, message: str, *path: str | int) -> None:
    """Raise `InputError(message, path=path)`, with the first failing index, unless all `holds`."""
    if holds is not True and not np.all(holds):
        _, label = first(np.logical_not(holds))
        raise InputError(f"{message} (at index {label})" if label else message, path=path)


def broadcast_shape(shapes: Mapping[str, Shape]) -> Shape:
    """The broadcast of named shapes, or an `InputError` that names a pair that clashes."""
    # The first of each shape stands for the rest, since every pair is compared.
    named = {shape: name for name, shape in reversed(list(shapes.items()))}
    arrays = {name: shape for name, shape in shapes.items() if shape and named[shape] == name}
    if len(arrays) < 2:
        return next(iter(arrays.values()), ())
    for name, shape in arrays.items():
        for other, against in arrays.items():
            pairs = zip(reversed(shape), reversed(against), strict=False)
            if any(a != b and a != 1 and b != 1 for a, b in pairs):
                raise InputError(
                    f"{name} has shape {shape} and {other} has shape {against}, which do not "
                    "broadcast; to run every pair, give one a trailing axis, as in x[:, None] or "
                    "[[1], [2], [3]]"
                )
    axes = max(map(len, arrays.values()))
    padded = [(1,) * (axes - len(shape)) + shape for shape in arrays.values()]
    return tuple(map(max, zip(*padded, strict=True)))


def stacked(per_story: Iterable[Checked]) -> Array:
    """Broadcast together, with the stories on the last axis."""
    numbers = list(per_story)
    if all(isinstance(number, float) for number in numbers):
        return np.array(numbers, dtype=np.float64)
    return np.stack(np.broadcast_arrays(*numbers), axis=-1)


def unstacked(numbers: Array) -> list[Checked]:
    """The inverse of `stacked`."""
    return list(numbers.tolist() if numbers.ndim == 1 else np.moveaxis(numbers, -1, 0))


def added_up(numbers: Iterable[Checked]) -> Checked:
    """With the same bits alone as in a batch: `sum` rounds floats more finely than arrays."""
    total: Checked = 0.0
    for number in numbers:
        total = total + number
    return total


def _outside(name: str, index: str, value: float, allowed: Range) -> InputError:
    hint = f"; {allowed.hint}" if allowed.hint and allowed.high <= value < math.inf else ""
    return refusal(name, f"{index} is {value:g}, but must be {allowed}{hint}")


def _floats(name: str, value: Any, unit: str) -> Checked:
    if type(value) is not np.ndarray:
        value = _magnitude(name, value, unit)
        # By name first, since NumPy loads its masked arrays only when they are used.
        if type(value).__name__.startswith("Masked") and np.ma.is_masked(value):
            raise refusal(name, " has masked entries; fill or remove them")
    try:
        raw = np.asarray(value)
        if raw.dtype.kind == "O" and all(hasattr(x, "__float__") for x in raw.flat):
            raw = raw.astype(np.float64)
    except TypeError, ValueError, OverflowError:
        raw = np.asarray(None)
    if raw.dtype.kind not in "fiu":
        raise refusal(
            name, f" must be a real number or a regular array of them, not {reprlib.repr(value)}"
        )
    if raw.size == 0:
        raise refusal(name, " is empty")
    if raw.ndim == 0:
        return float(raw)
    copy = np.array(raw, dtype=np.float64, order="C")
    copy.flags.writeable = False
    return copy


def _magnitude(name: str, value: Any, unit: str) -> Any:
    """Convert pint quantities, also inside lists, without importing pint."""
    if isinstance(value, list | tuple):
        return [x if type(x) is float else _magnitude(name, x, unit) for x in value]
    if hasattr(value, "dims") and hasattr(getattr(value, "data", None), "m_as"):
        value = value.data  # xarray around pint
    if hasattr(value, "m_as"):
        for option in unit.split("|"):
            if value.is_compatible_with(option):
                return value.m_as(option)
        wanted = unit.replace("|", " or ") or "a plain ratio"
        raise refusal(name, f" is in {value.units}, which does not convert to {wanted}")
    if isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units")):
        raise refusal(name, " carries units that are not pint's; pass a pint quantity or SI")
    return value
