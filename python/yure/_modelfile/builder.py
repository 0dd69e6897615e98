"""Build any `Value` from a table, knowing only the class's fields."""

import dataclasses
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from yure._base.checks import FINITE, Checked, Range, Shape, broadcast_shape, checked
from yure._base.errors import InputError, KeyPath
from yure._base.value import Value, leaves
from yure._models.building import Building

from .document import Node, place
from .quantities import quantity

type Reader = Callable[["Builder", Node], Any]


def keys_of(cls: Any) -> tuple[str, ...]:
    """The keys of a table that describes a `cls`."""
    return tuple(field.name for field in dataclasses.fields(cls) if field.init)


@dataclasses.dataclass(frozen=True)
class Builder:
    """Turns nodes into values.

    `readers` maps a class, or a pair (class, field name), to a function of the builder and the
    node, which then reads every such value. `in_rotation` picks the second of a field's two units,
    as in "N/m|N*m/rad". So a field of rotational springs is read by
    `{(SpringBase, "rotation"): lambda b, node: b.rotational().value(Sequence[Spring], node)}`.
    """

    readers: Mapping[Any, Reader] = dataclasses.field(default_factory=dict)
    in_rotation: bool = False

    def rotational(self) -> Builder:
        """This builder, for springs that act on an angle."""
        return dataclasses.replace(self, in_rotation=True)

    def build[V: Value](self, cls: type[V], node: Node, **ready: Any) -> V:
        """A `cls` from a table of its fields, but for those that are `ready`."""
        keys = [key for key in keys_of(cls) if key not in ready]
        entries = node.table(keys)
        hints = typing.get_type_hints(cls)
        fields = {field.name: field for field in dataclasses.fields(typing.cast(Any, cls))}
        required = [key for key in keys if _is_required(fields[key])]
        if missing := [key for key in required if key not in entries]:
            raise node.error(f"{missing[0]} is missing: {cls.__name__} needs {', '.join(required)}")
        for key, entry in entries.items():
            if reader := self.readers.get((cls, key)):
                ready[key] = reader(self, entry)
            elif (spec := fields[key].metadata.get("number")) and spec.each:
                ready[key] = tuple(self.number(x, spec.unit, spec.allowed) for x in entry.items())
            elif spec and spec.columns:
                ready[key] = tuple(self.row(x, spec.columns) for x in entry.items())
            elif spec:
                ready[key] = self.number(entry, spec.unit, spec.allowed, scalar=spec.scalar)
            else:
                ready[key] = self.value(hints[key], entry)
        if issubclass(cls, Building):
            _check_shapes(cls, node, ready)
        try:
            return cls(**ready)
        except InputError as error:
            path = error.path
            # A field's reader may make several items of one, so its indices are not the file's.
            if path and (cls, path[0]) in self.readers:
                path = path[:1]
            raise node.at(path).error(str(error)) from None

    def value(self, annotation: Any, node: Node) -> Any:
        """What a field with this type annotation holds."""
        is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
        options = typing.get_args(annotation) if is_union else (annotation,)
        options = tuple(option for option in options if option is not types.NoneType)
        lists = [x for x in options if typing.get_origin(x) in (Sequence, tuple, list)]
        single = [x for x in options if x not in lists]
        if lists and (isinstance(node.value, list) or not single):
            member = typing.get_args(lists[0])[0]
            items = [node] if isinstance(node.value, dict) else node.items()
            return tuple(self.value(member, item) for item in items)
        if reader := next((self.readers[x] for x in single if x in self.readers), None):
            return reader(self, node)
        if classes := [x for x in single if isinstance(x, type) and issubclass(x, Value)]:
            return self.typed(classes, node)
        return node.plain(single[0]) if single in ([str], [bool], [int]) else node.value

    def typed[V: Value](self, classes: Sequence[type[V]], node: Node) -> V:
        """The one of `classes`, or of their public subclasses, that the table's `type` names."""
        known = {x.__name__: x for cls in classes for x in _public_subclasses(cls) or [cls]}
        known = dict(sorted(known.items()))
        if stated := node.get("type"):
            chosen = known[stated.choice(known)]
        elif len(known) == 1:
            (chosen,) = known.values()
        else:
            node.table(dict.fromkeys(["type", *(k for x in known.values() for k in keys_of(x))]))
            raise node.error(f"type is missing; choose from {', '.join(known)}")
        return self.build(chosen, node.only([key for key in node.value if key != "type"]))

    def row(self, node: Node, columns: Sequence[tuple[str, str]]) -> tuple[Checked, ...]:
        """A list with a number for each (name, unit) of `columns`."""
        if not isinstance(node.value, list) or len(node.value) != len(columns):
            raise node.error(f"must be [{', '.join(x for x, _ in columns)}], not {node.shown}")
        pairs = zip(node.items(), columns, strict=True)
        return tuple(self.number(item, unit) for item, (_, unit) in pairs)

    def number(
        self, node: Node, unit: str = "", allowed: Range = FINITE, *, scalar: bool = False
    ) -> Checked:
        """A number in the SI `unit`, or, unless `scalar`, an array from nested lists."""
        unit = unit.split("|")[-1 if self.in_rotation else 0]

        def convert(item: Node) -> Any:
            if isinstance(item.value, list) and not scalar:
                return [convert(member) for member in item.items()]
            if type(item.value) not in (int, float, str):
                raise item.error(f"must be {'one' if scalar else 'a'} number, not {item.shown}")
            with item.blamed():
                if isinstance(item.value, str):
                    return checked(f"{item.shown} in SI", quantity(item.value, unit), "", allowed)
                return checked("the value", item.value, "", allowed)

        with node.blamed():
            return checked("the list", convert(node), unit, allowed)


def _is_required(field: dataclasses.Field[Any]) -> bool:
    return field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING


def _public_subclasses[V: Value](cls: type[V]) -> list[type[V]]:
    below = [x for child in cls.__subclasses__() for x in (child, *_public_subclasses(child))]
    return [x for x in below if not x.__name__.startswith("_")]


def _check_shapes(cls: type[Value], node: Node, fields: Mapping[str, Any]) -> None:
    """Refuse lists that do not broadcast. A building would too, but counts its parts from 0."""
    numbers: dict[KeyPath, Any] = {}
    for key, value in fields.items():
        numbers |= {leaf.path: leaf.value for leaf in leaves(value, (key,))}
        if (spec := cls._specs.get(key)) and spec.each:
            numbers |= {(key, index): x for index, x in enumerate(value)}
        elif key == "base_mass":
            numbers[key,] = value
    shapes: dict[str, Shape] = {}
    for path, value in numbers.items():
        if np.ndim(value):
            shapes[place(path)] = np.shape(value)
            # The line to name is that of the first list that does not fit those before it.
            with node.at(path).blamed():
                broadcast_shape(shapes)
