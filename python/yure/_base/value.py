"""The base of every model class, an immutable value whose fields may be arrays, and its walk."""

import dataclasses
import reprlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    NamedTuple,
    dataclass_transform,
)

import numpy as np

from .checks import (
    FINITE,
    Array,
    Checked,
    Number,
    Range,
    Shape,
    broadcast_shape,
    checked,
    checked_each,
    checked_rows,
    checked_scalar,
    refusal,
)
from .errors import KeyPath
from .terminal import printable

# A field takes any `Number`, and holds it checked. Type checkers read that from a descriptor.
if TYPE_CHECKING:

    class _Field[Given, T]:
        def __get__(self, instance: object, owner: type | None = None) -> T: ...
        def __set__(self, instance: object, value: Given) -> None: ...

    type NumberField = _Field[Number, Checked]
    type ScalarField = _Field[Number, float]
    type ArrayField = _Field[Number, Array]
    type ListField = _Field[Number, tuple[float, ...]]
    type EachField = _Field[Number, tuple[Checked, ...]]
    type RowsField = _Field[Number, tuple[tuple[Checked, ...], ...]]
    type OptionalNumberField = _Field[Number | None, Checked | None]
    type OptionalEachField = _Field[Number | None, tuple[Checked, ...] | None]
    type OptionalArrayField = _Field[Number | None, Array | None]
    type OptionalScalarField = _Field[Number | None, float | None]
else:
    NumberField = ScalarField = ArrayField = ListField = EachField = RowsField = Number
    OptionalNumberField = OptionalEachField = OptionalArrayField = OptionalScalarField = (
        Number | None
    )


class NumberSpec(NamedTuple):
    """What a numeric field holds. Model files and studies read it from the field's metadata."""

    unit: str
    allowed: Range
    scalar: bool
    # A list with a number for each floor or member, any of which may be an array.
    each: bool = False
    # A list of rows: the name and the unit of each number in a row. Any may be an array.
    columns: tuple[tuple[str, str], ...] = ()


def number(
    unit: str = "",
    allowed: Range = FINITE,
    *,
    default: Any = dataclasses.MISSING,
    scalar: bool = False,
    each: bool = False,
    columns: Mapping[str, str] | None = None,
    kw_only: Any = dataclasses.MISSING,
) -> Any:
    """Declare a numeric field in the SI `unit`. With `default=None` it is optional."""
    spec = NumberSpec(unit, allowed, scalar, each, tuple((columns or {}).items()))
    return dataclasses.field(default=default, kw_only=kw_only, metadata={"number": spec})


@dataclass_transform(frozen_default=True, field_specifiers=(number, dataclasses.field))
class Value:
    """Makes each subclass a frozen dataclass that checks its `number` fields.

    A subclass adds its own rules in `_check`, and stores normalised fields with `_set`.
    """

    _field_names: ClassVar[tuple[str, ...]]
    _specs: ClassVar[dict[str, NumberSpec]]
    _other_fields: ClassVar[tuple[str, ...]]
    _number_fields: ClassVar[tuple[tuple[str, str, NumberSpec, bool, float, float], ...]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        as_dataclass: Any = dataclasses.dataclass(frozen=True, eq=False, repr=False)(cls)
        fields = dataclasses.fields(as_dataclass)
        cls._field_names = tuple(field.name for field in fields)
        cls._specs = {x.name: x.metadata["number"] for x in fields if "number" in x.metadata}
        cls._other_fields = tuple(x.name for x in fields if "number" not in x.metadata)
        cls._number_fields = tuple(
            (
                x.name,
                f"{cls.__name__}.{x.name}",
                spec,
                x.default is None,
                spec.allowed.low,
                spec.allowed.high,
            )
            for x in fields
            if (spec := x.metadata.get("number"))
        )

    def __post_init__(self) -> None:
        state = self.__dict__
        for name, label, spec, optional, low, high in self._number_fields:
            value = state[name]
            # The usual case first: other tools build small models in tight loops.
            if spec.columns:
                state[name] = rows = checked_rows(label, value, spec.columns)
                if any(type(x) is not float for row in rows for x in row):
                    state["_given_arrays"] = True
            elif not (
                (type(value) is float and low < value < high) or (optional and value is None)
            ):
                convert = checked_scalar if spec.scalar else checked_each if spec.each else checked
                state[name] = convert(label, value, spec.unit, spec.allowed)
                if type(state[name]) is not float:
                    state["_given_arrays"] = True
        self._check()

    def _check(self) -> None:
        """Raise `InputError` unless the fields fit together."""

    def _set(self, name: str, value: object) -> None:
        self.__dict__[name] = value

    def _items(self) -> dict[str, Any]:
        return {name: self.__dict__[name] for name in self._field_names}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or type(other) is not type(self):
            return NotImplemented
        return same(tuple(self._items().values()), tuple(other._items().values()))

    def __hash__(self) -> int:
        return hash((type(self), *map(_hashable, self._items().values())))

    def __repr__(self) -> str:
        with np.printoptions(threshold=6, edgeitems=2, linewidth=10_000):
            fields = ", ".join(f"{name}={value!r}" for name, value in self._items().items())
        return printable(f"{type(self).__name__}({fields})")

    def __getstate__(self) -> dict[str, Any]:
        return self._items()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Through the constructor: arrays come back read-only, and newer fields get defaults.
        type(self).__init__(self, **state)


class Leaf(NamedTuple):
    """A number's `path` from the model, its `value` (None if left out) and its field's `spec`."""

    path: KeyPath
    value: Any
    spec: NumberSpec


def leaves(value: object, path: KeyPath = ()) -> Iterator[Leaf]:
    """Every number under a model, in the order of its fields."""
    if isinstance(value, tuple):
        for index, item in enumerate(value):
            yield from leaves(item, (*path, index))
    elif isinstance(value, Value):
        for name, item in value._items().items():
            spec = value._specs.get(name)
            if spec is None:
                yield from leaves(item, (*path, name))
            elif spec.columns:
                for index, row in enumerate(item):
                    for (column, unit), member in zip(spec.columns, row, strict=True):
                        each = spec._replace(unit=unit, columns=())
                        yield Leaf((*path, name, index, column), member, each)
            elif isinstance(item, tuple):
                # One number for each story or bay.
                for index, member in enumerate(item):
                    yield Leaf((*path, name, index), member, spec._replace(scalar=not spec.each))
            else:
                yield Leaf((*path, name), item, spec)


def replaced(value: Any, changes: Mapping[KeyPath, Any]) -> Any:
    """A model with other numbers at these paths, checked as any new model is."""
    if not changes or () in changes:
        return changes.get((), value)
    below: dict[Any, dict[KeyPath, Any]] = {}
    for path, new in changes.items():
        below.setdefault(path[0], {})[path[1:]] = new
    if isinstance(value, tuple):
        return tuple(replaced(item, below.get(index, {})) for index, item in enumerate(value))
    for name, spec in value._specs.items():
        if spec.columns and name in below:
            places = {column: index for index, (column, _) in enumerate(spec.columns)}
            below[name] = {(row, places[str(key)]): x for (row, key), x in below[name].items()}
    fields = {name: replaced(getattr(value, name), inner) for name, inner in below.items()}
    return dataclasses.replace(value, **fields)


def with_arrays[T](value: T, change: Callable[[Array], Any]) -> T:
    """A model with `change` applied to each of its batch arrays."""
    changed: T = replaced(value, {leaf.path: change(leaf.value) for leaf in _arrays(value)})
    return changed


def array_shapes(value: object, name: str = "") -> dict[str, Shape]:
    """The shape of every batch array under a model, by its place, such as "stories[0].mass"."""
    shapes = {}
    for leaf in _arrays(value):
        steps = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in leaf.path)
        shapes[(name + "".join(steps)).lstrip(".")] = leaf.value.shape
    return shapes


def _arrays(value: object) -> Iterator[Leaf]:
    return (leaf for leaf in leaves(value) if isinstance(leaf.value, np.ndarray))


def batch_shape(value: Value) -> Shape:
    """The broadcast of all the arrays under a value, or an `InputError` that names two."""
    if not _may_hold_arrays(value):
        return ()
    shapes = {leaf.value.shape for leaf in _arrays(value)}
    return shapes.pop() if len(shapes) == 1 else broadcast_shape(array_shapes(value))


def members[T](name: str, items: Any, kind: type[T], *, empty: bool = False) -> tuple[T, ...]:
    """One `kind`, or any iterable of them, as a tuple."""
    if isinstance(items, kind):
        return (items,)
    if type(items) is not list and (not isinstance(items, Iterable) or isinstance(items, str)):
        raise refusal(name, f" must be a list of {kind.__name__}, not {reprlib.repr(items)}")
    listed = tuple(items)
    for index, item in enumerate(listed):
        if not isinstance(item, kind):
            raise refusal(
                name, f"[{index}] must be a {kind.__name__}, not {reprlib.repr(item)}", index
            )
    if not listed and not empty:
        raise refusal(name, f" is empty; it needs at least one {kind.__name__}")
    return listed


def _may_hold_arrays(item: object) -> bool:
    """Far quicker than `leaves`, which names every place."""
    if isinstance(item, Value):
        state = item.__dict__
        if "_given_arrays" in state:
            return True
        item = tuple([state[name] for name in item._other_fields]) if item._other_fields else ()
    if type(item) is tuple:
        return bool(item) and any(map(_may_hold_arrays, item))
    return type(item) is np.ndarray


def same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        nan = np.asarray(a).dtype.kind == np.asarray(b).dtype.kind == "f"
        return np.array_equal(a, b, equal_nan=nan)
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(same, a, b, strict=True))
    return bool(a == b)


def _hashable(item: Any) -> Any:
    if isinstance(item, np.ndarray):
        return item.shape
    return tuple(map(_hashable, item)) if isinstance(item, tuple) else item
