"""Check a judgement by running its spring model and its member model through records."""

import itertools
from typing import Any, cast

import numpy as np

from yure import units
from yure._base.checks import Number, checked_scalar
from yure._base.summary import Summary, Table, as_fraction, columns_table, fixed, jsonable
from yure._models.frame import FrameBuilding
from yure._models.shear import ShearBuilding
from yure._results import Result
from yure._results.export import run_labels
from yure._solver import simulate
from yure.records import Motion, Record
from yure.records._set import Records, record_set

from .._inputs import DISPLACEMENT
from .._spring_model.model import SpringModel
from .._spring_model.states import moves_like_its_building
from .._types import Flags
from . import coverage, member_model
from . import history_wording as wording
from .runs import RunFindings
from .verdict import Verdict, judge
from .wording import failures

type ListedRecords = Record | Motion | list[Record | Motion]


class HistoryCheck(RunFindings):
    """What `time_history` returns: whether each run keeps within the criteria and the limits.

    A PASS (`ok`) says that under these records every run finished, the drifts and the isolators
    kept within their criteria, no brace yielded or buckled, and no bearing lifted. What it leaves
    open is in `not_checked`, and does not make it fail. Above all, a spring model that runs alone
    can fail its braces and bearings, but cannot pass them. With Euler's load, see also
    `passes_only_by_euler`. The static `verdict` is no part of `ok`.

    A PASS never covers other records, the beams, columns, connections and footings, or the bearings
    in compression. Cv stands for vertical shaking in each run that `uses_vertical` does not flag.

    Arrays have the runs' shape, then their own last axis, and hold the worse of the spring model's
    run and the member model's. `print(check)` shows the tables, and `bool(check)` is `ok`.

    Attributes:
        verdict: The static judgement at the criterion.
        result: The spring model's runs. With bearings, `result.isolation` is the isolation layer,
            which here is also listed as the first story.
        displacement_limit: The criterion on `isolator_displacement` (m), or None.
        member_result: The member model's runs; None for a spring model without one.
    """

    @property
    def notes(self) -> tuple[str, ...]:
        """What qualifies the runs."""
        return tuple(wording.notes(self))

    @property
    def advice(self) -> tuple[str, ...]:
        """What to change; empty if every run passes."""
        return tuple(wording.advice(self))

    @property
    def not_checked(self) -> tuple[str, ...]:
        """The limits of this model that `ok` does not cover."""
        return tuple(x.subject for x in wording.gaps(self))

    def summary(self) -> Summary:
        """What `print` shows, as values.

        Returns:
            A named tuple of `ok`, the `headline`, the `tables`, the `notes` and the `advice`. Each
            table has a `title`, a `header` that names the units, and `rows`.
        """
        headline = coverage.qualified(wording.headline(self), self.not_checked)
        tables = self._run_table(), self._story_table()
        return Summary(self.ok, headline, tables, self.notes, self.advice)

    def to_dict(self) -> dict[str, Any]:
        """The check as plain values that JSON can hold.

        Returns:
            Each run's record, scale, status and findings, in SI and under the attributes' names.
            `cv` is each run's own, and so 0 where it uses a vertical.
        """
        names = [
            *["ok", "passes", "drift_ratio", "isolator_displacement", "displacement_limit"],
            *["yields", "buckles", "lifts", "passes_only_by_euler", "uses_vertical"],
            *["not_checked", "notes", "advice"],
        ]
        tree = {name: getattr(self, name) for name in names} | {
            "buckling": self.verdict.buckling,
            "cv": self._cv,
            "members_judged": self.member_result is not None,
        }
        return dict(jsonable(self._labels() | tree))

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return str(self.summary())

    def _labels(self) -> dict[str, Any]:
        """Each run's record and scale, and the status of a model that did not finish."""
        labels = run_labels(self.result._runs)
        if self.member_result is not None:
            members = run_labels(self.member_result._runs)["status"]
            labels["status"] = np.where(members == "OK", labels["status"], members)
        return labels

    def _run_table(self) -> Table:
        labels = {name: x.ravel() for name, x in self._labels().items()}
        yields, buckles, lifts = map(self._rows, (self.yields, self.buckles, self.lifts))
        over_drift = self._rows(self._over_drift)
        over_displacement = self._over_displacement.ravel()
        faults = []
        for run, status in enumerate(labels["status"]):
            causes = {
                status: status != "OK",
                "drift": over_drift[run].any(),
                "isolator": over_displacement[run],
            }
            exceeded = [cause for cause, applies in causes.items() if applies]
            faults.append(exceeded + failures(yields[run], buckles[run], lifts[run]))
        passed = np.where(self._rows(self.passes_only_by_euler).any(axis=1), "Euler only", "ok")
        if self.member_result is None:
            passed = np.full(len(faults), "members not judged")
        elif any(x.any() for x in coverage.unjudged_braces(self.verdict).values()):
            passed = np.where(passed == "ok", "braces partly not judged", passed)
        sources = np.where(self.uses_vertical.ravel(), "motion", f"Cv = {self.verdict.cv:g}")
        return columns_table(
            "Runs: each story's peak drift ratio, and what went past its limit",
            {
                "record": labels["record"],
                "scale": labels["scale"],
                **({"vertical": sources} if np.any(self._has_vertical) else {}),
                "isolator cm": fixed(self.isolator_displacement.ravel() / units.cm, 1),
                **{
                    f"story {story}": map(as_fraction, peaks)
                    for story, peaks in enumerate(self._rows(self.drift_ratio).T, 1)
                },
                "result": [", ".join(x) or str(y) for x, y in zip(faults, passed, strict=True)],
            },
        )

    def _story_table(self) -> Table:
        verdict, stories = self.verdict, range(len(self.verdict.drift_ratio))
        unjudged = coverage.unjudged_braces(verdict)
        doubts = {
            "yields": unjudged["yield"],
            "buckles": unjudged["buckling"] | unjudged["wall"],
            "lifts": coverage.unjudged_bearings(verdict),
        }

        by_euler = verdict.passes_only_by_euler | self._only_by_euler

        def compared(name: str, among: Flags) -> str | None:
            if not among.any():
                return None
            in_runs = self._rows(getattr(self, name))[:, among].any(axis=1).sum()
            if getattr(verdict, name)[among].any():
                word = "FAIL"
            elif self.member_result is None or doubts[name][among].any():
                word = "not judged"
            elif name == "buckles" and by_euler[among].any():
                word = "Euler only"
            else:
                word = "static only" if in_runs else "ok"
            return f"{word} ({in_runs})"

        story_braces = [verdict.model._story == story for story in stories]
        story_bearings = [np.full(len(verdict.lifts), story == 0) for story in stories]
        return columns_table(
            f"Stories: the judgement, and in brackets how many of {self.passes.size} runs fail",
            {
                "story": [story + 1 for story in stories],
                "yield": [compared("yields", x) for x in story_braces],
                "buckling": [compared("buckles", x) for x in story_braces],
                "uplift": [compared("lifts", x) for x in story_bearings],
            },
        )


def time_history(
    building_or_model: FrameBuilding | SpringModel,
    records: Records,
    *,
    scale: Number = 1.0,
    drift_ratio: Number = 1 / 400,
    cv: Number = 0.3,
    isolator_displacement: Number | None = None,
    forces: Number | None = None,
    dt: Number | None = None,
    threads: int | None = None,
    buckling: str = "euler",
) -> HistoryCheck:
    """Run a braced frame through records, and hold each run against the criteria and limits.

    Use it after `judge`, which takes the drifts as given and sees one deflected shape. Two models
    run, and a run passes only if both do. The paper's spring model has elastic stories, whose peak
    drifts are held against the judgement's limits. The member model gives each brace's force and
    each bearing's stress. Only a brace with `law="buckling"` buckles in a run, and it fails if it
    does. A plastic one fails if its force reaches the buckling load.

    The member model takes a motion's vertical in place of `cv`, run by run. The spring model cannot
    take one, so in such a run it estimates uplift from the horizontal motion alone.

    Args:
        building_or_model: One `FrameBuilding`, or a `SpringModel` with masses. A spring model that
            no member model matches runs alone, and its braces and bearings are not judged. It
            keeps `cv`, and the verticals are listed as not checked.
        records: One `Record` or `Motion`, or a list that may hold both.
        scale: A factor on the ground acceleration, in both directions. It broadcasts against the
            records.
        drift_ratio: The limit on the peak drift ratio, between 0 and 1: one for all stories, or one
            for each.
        cv: The vertical seismic coefficient, at least 0 and below 1: the part of each bearing's
            compression under gravity that vertical shaking takes away. It serves the static
            verdict, and the runs that have no vertical.
        isolator_displacement: The limit on the isolation layer's displacement (m), between 0 and 5.
            With None it is not checked.
        forces: The floor forces (N) that give the spring model, as in `judge`.
        dt: The time step (s). With None, each run takes one that suits it.
        threads: The most threads to use; every core if None.
        buckling: "euler" for Euler's load, or "aij" for the column curve, as in `judge`.

    Returns:
        The `HistoryCheck`, whose arrays start with the shape of the runs.

    Examples:
        >>> import yure
        >>> tube = yure.Section.box(0.25, thickness=0.009, yield_stress=295e6)
        >>> line = yure.FrameLine(
        ...     [8.0, 8.0, 8.0],
        ...     columns=[yure.Section.box(0.5, thickness=0.022)],
        ...     beams=[yure.Section(0.02, inertia=2e-3)],
        ...     base=yure.Bearing(0.3, kv=2e9, shear=yure.Bilinear(k=8e6, fy=1e5, hardening=0.1)),
        ...     braces=[yure.Brace(1, bay=2, pattern="chevron", section=tube)],
        ... )
        >>> building = yure.FrameBuilding([5.0], masses=[8e5], base_mass=3e5, lines=[line])
        >>> record = yure.motions.synthetic(0, pga=2.0)
        >>> check = yure.bracing.time_history(
        ...     building, record, scale=[1, 5], isolator_displacement=0.2, buckling="aij"
        ... )
        >>> print(check.passes, check.ok)
        [ True False] False
    """
    limit = isolator_displacement
    if limit is not None:
        limit = checked_scalar("isolator_displacement", limit, "m", DISPLACEMENT)
    verdict = judge(building_or_model, drift_ratio, cv=cv, forces=forces, buckling=buckling)
    return run_through(verdict, listed_records(records), limit, scale=scale, dt=dt, threads=threads)


def listed_records(records: Records) -> ListedRecords:
    """Checked records that can be run more than once, as an iterator cannot."""
    motions = record_set(records)
    pairs = itertools.zip_longest(motions.records, motions.verticals)
    listed = [x if z is None else Motion(x, z) for x, z in pairs]
    return listed if motions.is_list else listed[0]


def horizontal(records: ListedRecords) -> Record | list[Record]:
    """The components that a spring model can take."""
    motions = record_set(records)
    return list(motions.records) if motions.is_list else motions.records[0]


def _has_vertical(records: ListedRecords) -> Flags | bool:
    if isinstance(records, list):
        return np.array([_has_vertical(x) for x in records], dtype=np.bool_)
    return isinstance(records, Motion) and records.z is not None


def _has_still_vertical(records: ListedRecords) -> bool:
    if isinstance(records, list):
        return any(map(_has_still_vertical, records))
    if not isinstance(records, Motion) or records.z is None:
        return False
    peak_time = np.abs(records.acc).argmax(axis=-1, keepdims=True) * records.dt
    moves_later = (records.z.acc != 0) & (records.z.time >= peak_time)
    return not moves_later.any(axis=-1).all()


def _run_springs(
    building: ShearBuilding, records: ListedRecords, options: dict[str, Any]
) -> Result:
    runs = simulate(building, horizontal(records), **options)
    if building.isolation is None:
        return runs
    return Result(runs._runs, runs._labels.with_layer_as_story())


def run_through(
    verdict: Verdict, records: ListedRecords, limit: float | None, **options: Any
) -> HistoryCheck:
    """Run a judged model, with the `options` of `simulate`."""
    model, direct = verdict.model, verdict._direct_stiffness
    has_vertical = _has_vertical(records)
    if direct is None or not moves_like_its_building(model):
        springs = _run_springs(model.shear_building(isolation=True), records, options)
        return HistoryCheck(verdict, springs, limit, None, has_vertical)
    stories = model._with_stories(np.where(model._has_springs, model.k_fs + model.k_as, direct))
    springs = _run_springs(stories, records, options)
    members = member_model.run(cast(FrameBuilding, model.building), records, **options)
    return HistoryCheck(
        verdict, springs, limit, members, has_vertical, _has_still_vertical(records)
    )
