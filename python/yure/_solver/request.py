"""What a call of `simulate` asks for, checked."""

import reprlib
from collections.abc import Sized
from typing import NamedTuple

import numpy as np

from yure._base.checks import (
    FRACTION,
    POSITIVE,
    Array,
    Checked,
    Number,
    Range,
    Shape,
    checked,
    checked_array,
    checked_flag,
    checked_integer,
    checked_scalar,
    refusal,
)
from yure._base.errors import InputError, warn
from yure._models.bounds import Bounds
from yure._results import Result
from yure.records._oscillator import PERIOD
from yure.records._set import Records, RecordSet, record_set

MAX_THREADS = 4096
MAX_FLOOR_PERIODS = 10_000
COLLAPSE_DRIFT_RATIO = Range(
    0, 1, with_high=True, hint="it is a ratio, not a percentage: 10 % is 0.1"
)
BETA = Range(1 / 100, 1 / 4, with_low=True, with_high=True, hint="the usual ones are 1/4 and 1/6")
# A step this many times the record's would skip most of the record.
_COARSEST = 10
_ROUNDING = 1e-9


class Stage(NamedTuple):
    """Free vibration for so many first `periods`, with this much more `damping` in that mode."""

    # One number, or one for each state.
    periods: Checked
    damping: float


class Request(NamedTuple):
    """The arguments of `simulate` but for the building; or one `stage` of coming to rest."""

    motions: RecordSet
    scale: Checked = 1.0
    step: Checked | None = None
    limit: Checked | None = None
    threads: int | None = None
    history: bool = False
    progress: bool = False
    envelopes: bool = False
    bounds: Bounds | None = None
    floor_periods: Array | None = None
    floor_damping: float = 0.05
    keep_state: bool = False
    start: Result | None = None
    rests: bool = False
    stage: Stage | None = None
    beta: Checked | None = None

    def shapes(self) -> dict[str, Shape]:
        """Those of the arguments that are arrays, but for the records."""
        numbers = {"scale": self.scale, "dt": self.step, "collapse_drift_ratio": self.limit}
        numbers["beta"] = self.beta
        shapes = {name: x.shape for name, x in numbers.items() if isinstance(x, np.ndarray)}
        if self.start is not None and self.start.shape:
            shapes["start"] = self.start.shape[self.start_has_the_bounds :]
        return shapes

    @property
    def start_has_the_bounds(self) -> bool:
        """Whether the first axis of `start` is the one that `bounds` add."""
        if self.start is None or not isinstance(self.bounds, Sized):
            return False
        return self.start._runs.bounds is not None and self.start.shape[:1] == (len(self.bounds),)


def requested(
    records: Records,
    scale: Number = 1.0,
    *,
    dt: Number | None = None,
    threads: int | None = None,
    history: bool = False,
    collapse_drift_ratio: Number | None = None,
    progress: bool = False,
    envelopes: bool = False,
    bounds: Bounds | None = None,
    floor_periods: Number | None = None,
    floor_damping: Number = 0.05,
    keep_state: bool = False,
    start: Result | None = None,
    rest: bool = False,
    beta: Number | None = None,
) -> Request:
    """Check the arguments of `simulate`."""
    limit = collapse_drift_ratio
    return Request(
        record_set(records),
        checked("scale", scale),
        None if dt is None else checked("dt", dt, "s", POSITIVE),
        None if limit is None else checked("collapse_drift_ratio", limit, "", COLLAPSE_DRIFT_RATIO),
        None if threads is None else checked_integer("threads", threads, high=MAX_THREADS),
        checked_flag("history", history),
        checked_flag("progress", progress),
        checked_flag("envelopes", envelopes),
        bounds,
        None if floor_periods is None else _floor_periods(floor_periods),
        checked_scalar("floor_damping", floor_damping, "", FRACTION),
        checked_flag("keep_state", keep_state),
        None if start is None else _start(start),
        checked_flag("rest", rest),
        beta=None if beta is None else checked("beta", beta, "", BETA),
    )


def _floor_periods(given: Number) -> Array:
    periods = np.atleast_1d(checked_array("floor_periods", given, "s", PERIOD))
    if periods.ndim > 1 or periods.size > MAX_FLOOR_PERIODS:
        fault = f" must be a list of at most {MAX_FLOOR_PERIODS:,}, not of shape {periods.shape}"
        raise refusal("floor_periods", fault)
    return periods


def _start(start: object) -> Result:
    if not isinstance(start, Result):
        raise refusal("start", f" must be a result of simulate, not {reprlib.repr(start)}")
    if start._runs.states is None:
        raise refusal("start", " has no state to go on from; run it with keep_state=True")
    if not start._runs.states.rows.size:
        raise refusal("start", " holds no runs")
    return start


def check_step(dt: Checked, motions: RecordSet) -> None:
    """Warn of a `dt` that skips samples of a record, and refuse one that skips most of them."""
    if motions.verticals:
        pairs = zip(motions.records, motions.verticals, strict=True)
        finer = tuple(z if z is not None and z.dt < x.dt else x for x, z in pairs)
        motions = motions._replace(records=finer)
    record_steps = [record.dt for record in motions.records]
    if isinstance(dt, float) and dt <= min(record_steps):
        return
    ratio = np.asarray(dt / (np.array(record_steps) if motions.is_list else record_steps[0]))
    worst = float(ratio.max())
    if worst > 1 + _ROUNDING:
        where = np.unravel_index(ratio.argmax(), ratio.shape)
        record = motions.records[int(where[-1]) % len(record_steps) if motions.is_list else 0]
        cause = f"dt is {worst:.3g} times the {record.dt:g} s step of {record.name or 'the record'}"
        if worst > _COARSEST:
            raise InputError(
                f"{cause}, and may be at most {_COARSEST} times; dt is in seconds", path=("dt",)
            )
        warn(f"{cause}, so samples are skipped; pass a shorter dt, or None")
