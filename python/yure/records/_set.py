"""One record or a list of them, as a batch."""

import itertools
import math
import reprlib
from collections.abc import Iterable
from os import PathLike
from typing import NamedTuple

import numpy as np

from yure._base.checks import Array, Checked, Shape, refusal
from yure._base.errors import InputError, muffled
from yure._base.value import members

from ._motion import Motion, horizontal, vertical
from ._record import Record

type Records = Record | Motion | Iterable[Record | Motion]


class RecordSet(NamedTuple):
    """The horizontal `records`, whose rows fill `shape`.

    `verticals` has an entry for each record, or is empty if none has a vertical.
    """

    records: tuple[Record, ...]
    shape: Shape
    is_list: bool
    verticals: tuple[Record | None, ...] = ()

    def tracks(self) -> list[tuple[Array, float]]:
        """Each record's samples and step, as the core borrows them."""
        return [(record.acc, record.dt) for record in self.records]

    def vertical_tracks(self) -> list[tuple[Array, float]]:
        """The same for the verticals. A record that has none gets a still one."""
        pairs = zip(self.records, self.verticals, strict=False)
        return [(np.zeros(2), x.dt) if z is None else (z.acc, z.dt) for x, z in pairs]

    def vertical_steps(self) -> Checked:
        """The step (s) of each record's vertical, or infinity where it has none."""
        steps = [math.inf if z is None else z.dt for z in self.verticals] or [math.inf]
        return np.array(steps) if self.is_list and self.verticals else steps[0]

    def singles(self) -> tuple[Record | Motion, ...]:
        """Each record with its vertical, if it has one. A batch is split into numbered rows."""
        pairs = list(itertools.zip_longest(self.records, self.verticals))
        if self.shape and not self.is_list:
            ((x, z),) = pairs
            pairs = list(itertools.zip_longest(_rows(x), () if z is None else _rows(z)))
        return tuple(x if z is None else Motion(x, z) for x, z in pairs)


def _rows(batch: Record) -> list[Record]:
    rows = batch.acc.reshape(-1, batch.acc.shape[-1])
    with muffled():
        return [
            Record(acc, batch.dt, f"{batch.name or 'record'} {n}") for n, acc in enumerate(rows, 1)
        ]


def record_set(records: Records) -> RecordSet:
    """Check `records`. One record keeps its own batch shape; a list has the shape `(n,)`."""
    if isinstance(records, Record):
        return RecordSet((records,), records.acc.shape[:-1], False)
    if isinstance(records, Motion):
        verticals = () if records.z is None else (records.z,)
        return RecordSet((records.x,), records.shape, False, verticals)
    if isinstance(records, str | PathLike):
        raise InputError(
            f"records must be a Record or a list of them, not the path {reprlib.repr(records)}; "
            "read it with yure.read_records"
        )
    if hasattr(records, "dtype") and records.dtype.kind != "O":
        raise InputError("records is a bare array with no step; pass yure.Record(acc, dt)")
    if not isinstance(records, Iterable):
        raise refusal("records", f" must be a list of Record, not {reprlib.repr(records)}")
    given = list(records)
    listed = members("records", list(map(horizontal, given)), Record)
    for index, record in enumerate(listed):
        if record.acc.ndim > 1:
            raise InputError(
                f"records[{index}] is itself a batch of shape {record.acc.shape[:-1]}; a list "
                "holds single records, and scale[:, None] runs each at several levels"
            )
    upward = tuple(map(vertical, given))
    return RecordSet(listed, (len(listed),), True, upward if any(upward) else ())
