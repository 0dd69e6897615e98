"""Each run's demands over the limits, in the spring model and in the member model."""

from typing import NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._results import Result, Status
from yure._results.frame import FrameResult

from .._equations import quotient
from .._types import Flags
from .findings import Findings

# A brace that yields holds its yield force, and a bearing that lifts freely no stress, to rounding.
_ROUNDING = 1e-9


class Demands(NamedTuple):
    """Arrays have the runs' shape, then their own last axis."""

    #: Per story, and per run (m).
    drift_ratio: Array
    isolator_displacement: Array
    #: Per location, then per bearing: the demand over the limit, so that 1 fails.
    yielding: Array
    buckling: Array
    uplift: Array
    #: Per run: whether it neither collapsed nor failed to converge.
    finished: Flags


def of_spring_model(verdict: Findings, runs: Result, cv: Array) -> Demands:
    """The judged shape, scaled by each story's peak drift, as in the paper's Table 3.

    `cv` is each run's own.
    """
    model = verdict.model
    # The drift that lifts a bearing goes with the compression that Cv leaves it.
    uplift_drift = verdict.uplift_drift_ratio * ((1 - cv[..., None]) / (1 - verdict.cv))
    drift = runs.peak_drift_ratio[..., -len(model.heights) :]
    isolator = runs.isolation.peak_displacement if model.bearings else np.zeros(runs.shape)[()]

    def ratio(demand: Array, limit: Array) -> Array:
        # Where the estimate is silent it finds no demand; `coverage` says so.
        used: Array = np.where(
            limit == 0, np.inf, quotient(demand, np.where(limit > 0, limit, np.inf))
        )
        return used

    return Demands(
        drift,
        isolator,
        ratio(drift[..., model._story], verdict.yield_drift_ratio),
        ratio(drift[..., model._story], verdict.buckling_drift_ratio),
        ratio(drift[..., :1], uplift_drift),
        np.asarray(runs.status == Status.OK),
    )


def of_member_model(verdict: Findings, runs: FrameResult, cv: Array) -> Demands:
    """Each brace's own force, and each bearing's own stress with the run's `cv` added."""
    model, parts, braces, bearings = verdict.model, verdict._parts, runs.braces, runs.bearings
    assert verdict._gravity_stress is not None
    # A bar's force for each unit of drift ratio at an α_es of 1, which is how `parts` has limits.
    force = model._axial_stiffness * model._height * np.cos(model.angle)
    either_way = np.maximum(braces.peak_tension, braces.peak_compression)
    buckling = braces.peak_compression / (force * parts.buckling_drift)
    # A bar that can buckle never passes its load, and a step can skip the peak altogether.
    has_buckled = braces.buckled & model._can_buckle
    relief = bearings.max_stress - verdict._gravity_stress
    return Demands(
        runs.peak_drift_ratio,
        bearings.peak_displacement.max(axis=-1, initial=0.0),
        either_way / (force * parts.yield_drift) + _ROUNDING,
        np.where(has_buckled, np.maximum(buckling, 1 + _ROUNDING), buckling),
        verdict._uplift_demand(relief, cv[..., None]) + _ROUNDING,
        np.asarray(runs.status == Status.OK),
    )


def worse_of(one: Demands, other: Demands) -> Demands:
    """The greater of each demand."""
    greater = map(np.maximum, one[:-1], other[:-1], strict=True)
    return Demands._make([*greater, one.finished & other.finished])


def reached(demand: Array) -> Flags:
    """Whether a demand is at its limit. One that is not a number does not pass."""
    return ~(demand < 1)
