"""What a study is, as plain data: enough to read its runs, and to know it again."""

import dataclasses
import hashlib
import math
from collections.abc import Collection, Iterator, Sequence
from typing import Any, cast

import numpy as np

from yure._base.checks import Array
from yure._base.errors import KeyPath
from yure._base.value import Value, leaves, same
from yure.records import Motion, Record
from yure.records._motion import vertical

type Manifest = dict[str, Any]

FORMAT = 1
# Two marks of `motions_of` that are this near differ by rounding alone.
_SAME_MOTION = 1e-12
# Another processor may round a quantile or a period differently, and another version may find a
# frame's period by other arithmetic.
_OTHER_PROCESSOR, _OTHER_VERSION = 1e-12, 1e-8
# What a difference in each entry is called, in the order in which they are compared.
_PARTS = {
    "kind": "kind",
    "model": "model",
    "records": "records",
    "mainshock": "mainshock",
    "rest": "rest after the mainshock",
    "parameters": "parameters",
    "correlation": "correlation",
    "samples": "number of samples",
    "seed": "seed",
    "sampling": "sampling method",
    "dt": "dt",
    "beta": "beta",
    "collapse_drift_ratio": "collapse_drift_ratio",
    "scale": "scale",
    "intensity": "intensity measure",
    "levels": "levels",
    "tolerance": "tolerance",
    "envelopes": "envelopes",
    "floor_periods": "floor_periods",
    "quantities": "result columns",
    "probe": "sampled buildings",
}


def described(value: Any, without: Collection[KeyPath] = (), path: KeyPath = ()) -> Any:
    """A model as lists, numbers and dicts that name their `type`, `without` some fields."""
    if isinstance(value, Value):
        fields = {
            name: described(item, without, (*path, name))
            for name, item in value._items().items()
            if (*path, name) not in without
        }
        return {"type": type(value).__name__, **fields}
    if isinstance(value, tuple | list):
        return [described(item, without, (*path, i)) for i, item in enumerate(value)]
    return value.tolist() if isinstance(value, np.ndarray) else value


def added_since(stored: Any, value: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    """The fields that a `described` model lacks, and that `value` leaves at their defaults.

    A new field's default keeps the behaviour from before it, so these do not make another model.
    """
    if isinstance(value, Value) and isinstance(stored, dict):
        for field in dataclasses.fields(cast(Any, value)):
            item = getattr(value, field.name)
            if field.name in stored:
                yield from added_since(stored[field.name], item, (*path, field.name))
            elif same(item, field.default):
                yield (*path, field.name)
    elif isinstance(value, tuple) and isinstance(stored, list):
        for index, (old, new) in enumerate(zip(stored, value, strict=False)):
            yield from added_since(old, new, (*path, index))


def probe_of(values: Array, buildings: Sequence[Value], stored_model: Any = None) -> list[float]:
    """The mean size of each parameter and of each number, but for those `added_since`."""

    def numbers(building: Value) -> list[Any]:
        added = set(added_since(stored_model, building))
        return [
            leaf.value
            for leaf in leaves(building)
            if leaf.value is not None
            and added.isdisjoint(leaf.path[: n + 1] for n in range(len(leaf.path)))
        ]

    columns = [*values, *zip(*map(numbers, buildings), strict=False)]
    return [float(np.mean(np.abs(x))) for x in columns]


def described_records(records: Sequence[Record | Motion]) -> list[dict[str, Any]]:
    """Each record's name, step, length and the SHA-256 of its little-endian doubles in m/s².

    A motion has the same of its vertical under "vertical".
    """
    listed = []
    for number, record in enumerate(records, 1):
        listed.append(_fingerprint(record, f"record {number}"))
        if (z := vertical(record)) is not None:
            listed[-1]["vertical"] = _fingerprint(z, f"vertical {number}")
    return listed


def _fingerprint(record: Record | Motion, unnamed: str) -> dict[str, Any]:
    return {
        "name": record.name.encode(errors="backslashreplace").decode() or unnamed,
        "dt": record.dt,
        "samples": len(record.acc),
        "sha256": hashlib.sha256(np.ascontiguousarray(record.acc, "<f8").data).hexdigest(),
    }


def motions_of(records: Sequence[Record | Motion]) -> list[int]:
    """For each record, the index of the first that is the same motion but for its scale."""
    # The cosine with a fixed irregular wave is a mark that no scaling changes.
    wave = np.sin(np.arange(1.0, max(len(x.acc) for x in records) + 1) ** 2)
    marks = np.array(
        [abs(x.acc @ wave[: len(x.acc)]) / (np.linalg.norm(x.acc) or 1.0) for x in records]
    )
    order = np.argsort(marks)
    is_new = np.diff(marks[order], prepend=-1) > _SAME_MOTION
    motions = np.empty(len(records), dtype=np.int64)
    motions[order] = np.minimum.reduceat(order, np.flatnonzero(is_new))[np.cumsum(is_new) - 1]
    return [int(x) for x in motions]


def difference(stored: Manifest, wanted: Manifest) -> str:
    """What first sets two studies apart; "" if they are the same."""
    for key, label in _PARTS.items():
        old, new = stored.get(key), wanted.get(key)
        is_computed = key in ("intensity", "probe") and stored["yure"] != wanted["yure"]
        if not _same(old, new, _OTHER_VERSION if is_computed else _OTHER_PROCESSOR):
            is_brief = not any(isinstance(x, list | dict) for x in (old, new))
            if isinstance(old, bool) or isinstance(new, bool):
                old, new = bool(old), bool(new)
            return f"{label} ({old} there, {new} here)" if is_brief else label
    return ""


def _same(a: Any, b: Any, tolerance: float) -> bool:
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_same(a[key], b[key], tolerance) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(_same(x, y, tolerance) for x, y in zip(a, b, strict=True))
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=tolerance)
    return bool(a == b)
