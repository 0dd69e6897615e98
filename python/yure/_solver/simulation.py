"""The one entry to a run through time."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from yure._base.checks import Number
from yure._base.errors import warn
from yure._models.bounds import Bounds
from yure._models.building import Building
from yure._models.shear import ShearBuilding
from yure._results import Result
from yure.records._set import Records

from .job import run_one
from .request import requested
from .rest import at_rest

# Frames load when one is run, which spares the others a third of the import.
if TYPE_CHECKING:
    from yure._models.frame import FrameBuilding

    _Any = ShearBuilding | FrameBuilding


def simulate(
    building: ShearBuilding | FrameBuilding | Sequence[_Any] | Sequence[Sequence[_Any]],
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
) -> Result:
    """Run a building through ground motions: a nonlinear time-history analysis.

    The building's arrays, `scale`, `dt`, `collapse_drift_ratio` and the records (shape `(n,)` for a
    list) broadcast to a batch, as in NumPy. To run every scale with every record, give the scales a
    trailing axis. The scheme is Newmark's, and the record is interpolated linearly. Check the
    result's `status` before you use its numbers.

    Args:
        building: A `ShearBuilding` or a `FrameBuilding`; or a list of any mix of them, which hold
            no arrays. The list has the shape `(n,)`, and `[[a], [b]]` has a trailing axis.
        records: One `Record` of horizontal acceleration, one `Motion` that adds the vertical, or a
            list whose members may differ in length and step.
        scale: A factor on the ground acceleration, in both directions.
        dt: The time step (s). With None, each run divides its record's step to suit its own periods
            and damping. A step longer than the record's warns, and over ten times it is refused.
        threads: The most threads to use; every core if None. It does not change the numbers.
        history: Whether to keep every step in `result.history`.
        collapse_drift_ratio: A run ends `COLLAPSED` once a story's drift over its height passes
            this (above 0 and at most 1), in the record or as it vibrates freely afterwards. None is
            1 with P-delta, and otherwise no limit.
        progress: Whether to show a progress bar, which needs the "progress" extra.
        envelopes: Whether to find also each floor's peak displacement and velocity, and each
            story's total shear, shear coefficient and overturning moment.
        bounds: Property bounds of the isolation layer, or None. Each name maps kinds of device to
            factors on their "stiffness", "strength" or "damping", as in
            `{"nominal": {}, "upper": {"LeadRubber": {"stiffness": 1.15, "strength": 1.3}}}`. They
            add a first axis to the batch, so every bound meets every record.
        floor_periods: The periods (s) at which to find `result.floor_spectra`, or None. No history
            is kept for them.
        floor_damping: The damping ratio of those spectra.
        keep_state: Whether the result keeps the state at each record's end, to be a `start`.
        start: A result that kept its state, or runs picked from one; None starts from rest. It must
            be of this building, and its shape broadcasts. Peaks are then the new event's, while η,
            ductility and energies carry on. A run that had collapsed or failed stays so.
        rest: Whether the building comes to rest after `start`, before these records. It vibrates
            freely for 20 first periods, in which it may still yield or fall, and is then damped to
            a standstill. Without it, the records follow at once.
        beta: Newmark's β, from 0.01 to 1/4; 1/6 is linear acceleration. With None it is 1/4,
            average acceleration, but with no `dt` a run takes 1/12 if that is as accurate and
            faster. A frame needs 1/4. A `dt` at which the scheme is unstable is refused.

    Returns:
        A `Result`, or for a frame a `FrameResult`. Each quantity is in SI, and has the batch's
        shape and then its own last axis, such as the story.

    References:
        Newmark, N. M. (1959). A method of computation for structural dynamics. Journal of the
        Engineering Mechanics Division, ASCE, 85(3), 67-94.

    Examples:
        >>> import yure
        >>> story = yure.Story(2e5, height=3.5, springs=[yure.Bilinear(2e8, 2e6, 0.02)])
        >>> building = yure.ShearBuilding([story] * 3, damping=yure.Rayleigh(0.02))
        >>> records = [yure.motions.synthetic(seed, duration=10) for seed in range(4)]
        >>> result = yure.simulate(building, records, scale=[[1.0], [2.0]])
        >>> result.peak_drift.shape  # scale, record, story
        (2, 4, 3)
    """
    result = run_batch(
        building,
        records,
        scale,
        dt=dt,
        threads=threads,
        history=history,
        collapse_drift_ratio=collapse_drift_ratio,
        progress=progress,
        envelopes=envelopes,
        bounds=bounds,
        floor_periods=floor_periods,
        floor_damping=floor_damping,
        keep_state=keep_state,
        start=start,
        rest=rest,
        beta=beta,
    )
    for doubt in result._doubts():
        warn(doubt)
    return result


def run_batch(building: Any, records: Records, scale: Number = 1.0, **options: Any) -> Result:
    """`simulate`, for a caller that reports the doubts about members itself."""
    request = requested(records, scale, **options)
    if isinstance(building, Building):
        run, buildings = run_one, building
    else:
        from .town import run_town, town_of

        run, buildings = run_town, town_of(building)  # type: ignore[assignment]
    if request.rests:
        request = request._replace(start=at_rest(functools.partial(run, buildings), request))
    return run(buildings, request)
