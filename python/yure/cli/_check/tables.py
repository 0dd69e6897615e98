"""The tables of a check's results, for the terminal, the report and the spreadsheet."""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from yure._base.checks import Array
from yure._base.errors import muffled
from yure._base.summary import Table
from yure._models.modes import Modes
from yure._models.shear import Isolation, ShearBuilding
from yure._models.springs import Elastic
from yure._results import Status
from yure.motions._fit import _shaking_duration

from . import japanese
from .cells import Alarm, exactly_one_over, rounded, rounded_up
from .job import Job
from .language import Language
from .quantities import DRIFT, ENVELOPES, LAYER, LIMITED, Quantity
from .verdict import Verdict

_MODES = 4
_MOTIONS_ACROSS = 8
# This stiffness (N/m) holds a frame's bearing still.
_HELD = 1e13


def level_name(level: int, say: Language) -> int | str:
    """A story's number, or the isolation layer."""
    return level or say("layer", "免震層")


def _mark(ok: bool | None, say: Language) -> str:
    if ok is None:
        return Alarm(say("unknown", "判定不能"))
    return say("pass", "OK") if ok else Alarm(say("FAIL", "NG"))


def criteria_table(job: Job, verdict: Verdict, say: Language) -> Table:
    """Each limit, with the run and the story that govern it."""
    rows = []
    for x in verdict.criteria:
        quantity = LIMITED[x.key]
        rows.append(
            [
                quantity.label(say),
                say("no limit", "判定なし") if x.limit is None else _mark(x.ok, say),
                quantity.shown(x.value),
                x.limit and (exactly_one_over if quantity is DRIFT else quantity.shown)(x.limit),
                x.limit and rounded_up(x.value / x.limit),
                job.bounds(say)[x.bound],
                job.tags[x.motion],
                quantity.place(x.level, say),
            ]
        )
    header = say(
        "quantity|verdict|response|limit|ratio|bound|motion|where",
        "項目|判定|応答値|制限値|検定比|特性|地震動|位置",
    )
    return Table(say("Criteria", "クライテリアと判定"), header.split("|"), rows)


def motions_table(job: Job, say: Language) -> Table:
    """The motions, as they were run."""
    header = say(
        "motion|name|duration (s)|step (s)|PGA (m/s²)|PGV (m/s)",
        "地震動|名称|継続時間 (s)|時間刻み (s)|最大加速度 (m/s²)|最大速度 (m/s)",
    )
    rows = [
        [tag, name, x.duration, x.dt, x.pga, x.pgv]
        for tag, name, x in zip(job.tags, job.titles(say), job.analysis.records, strict=True)
    ]
    return Table(say("Motions", "入力地震動"), header.split("|"), rows)


def fit_table(job: Job, say: Language) -> Table:
    """Each motion's spectrum over its target."""
    header = say(
        "motion|target|verdict|least|mean|variation|at the building's period|shaking (s)",
        "地震動|目標スペクトル|判定|最小比|平均比|変動係数|建物の周期での比|実継続時間 (s)",
    )
    rows = []
    for index, match in job.matches.items():
        fit, target = match.fit, job.motions[index].target
        assert target is not None
        ratios = [fit.min_ratio, fit.mean_ratio, fit.variation] if fit else [math.nan] * 3
        mark = _mark(match.ok, say)
        rows.append(
            [
                job.tags[index],
                say(target.name, japanese.target_name(job.motions[index])),
                mark,
                *(rounded(x, 3) for x in [*ratios, match.own_ratio]),
                fit and _shaking_duration(fit.record),
            ]
        )
    return Table(say("Fit to the target", "目標スペクトルへの適合度"), header.split("|"), rows)


def layer_table(job: Job, say: Language) -> Table:
    """The isolation layer in each run; no rows if there is none."""
    layer = job.result.isolation
    found = {x: getattr(layer, name, None) for name, x in LAYER.items()}
    columns = {x: values for x, values in found.items() if values is not None}
    rows = [
        [job.bounds(say)[b], job.tags[m], *(x.shown(v[b, m]) for x, v in columns.items())]
        for b, m in np.ndindex(job.result.shape)
        if columns
    ]
    header = [say("bound", "特性"), say("motion", "地震動"), *(x.label(say) for x in columns)]
    return Table(say("Isolation layer", "免震層の応答"), header, rows)


def envelope_table(job: Job, say: Language) -> Table:
    """Each story's largest values in any run."""
    peaks = [np.fmax.reduce(x.values(job.result), axis=(0, 1)) for x in ENVELOPES]
    rows = [
        [
            level_name(level, say),
            *(x.shown(v[level]) for x, v in zip(ENVELOPES, peaks, strict=True)),
        ]
        for level in job.levels
    ]
    header = [say("story", "層"), *(x.label(say) for x in ENVELOPES)]
    return Table(say("Envelope of all runs", "全ケースの包絡値"), header, rows)


def quantity_tables(job: Job, quantity: Quantity, bound: int, say: Language) -> Iterator[Table]:
    """A bound's values by story and motion, in as many tables as fit across a page."""
    values = quantity.values(job.result)[bound]
    title = ": ".join([*job.analysis.bounds[bound : bound + 1], quantity.label(say)])
    levels = [x for x in job.levels if x or quantity.of_layer]
    for first in range(0, len(values), _MOTIONS_ACROSS):
        part = slice(first, first + _MOTIONS_ACROSS)
        rows = [[level_name(x, say), *map(quantity.shown, values[part, x])] for x in levels]
        yield Table(title, [say("story", "層"), *job.tags[part]], rows)


def runs_table(job: Job, say: Language) -> Table:
    """A row for each story of each run, as a spreadsheet's filters want it."""
    result = job.result
    values, statuses = [x.values(result) for x in ENVELOPES], result.status
    drifts, names = DRIFT.values(result), job.names(say)
    rows = [
        [
            job.bounds(say)[b],
            names[m],
            Status(statuses[b, m]).name,
            level_name(level, say),
            1 / float(drifts[b, m, level]) if drifts[b, m, level] > 0 else None,
            *(x.shown(v[b, m, level]) for x, v in zip(ENVELOPES, values, strict=True)),
        ]
        for b, m in np.ndindex(result.shape)
        for level in job.levels
    ]
    header = say(
        "bound|motion|status|story|n of the drift ratio 1/n",
        "特性|地震動|状態|層|層間変形角 1/n の n",
    ).split("|")
    header += [x.label(say) for x in ENVELOPES]
    return Table(say("Every run", "各ケースの最大応答"), header, rows)


class ModeSet(NamedTuple):
    """The `modes` of the building on the support that `title` names."""

    title: str
    modes: Modes

    @property
    def shown(self) -> list[int]:
        """The indices of the lowest modes that are mainly horizontal."""
        sways = np.abs(self.modes.shapes).max(axis=-1) > 0.5
        return [int(x) for x in np.flatnonzero(sways)[:_MODES]]

    def levels(self, job: Job) -> Array:
        """The story under each floor of the shapes; 0 is the isolation layer."""
        levels: Array = np.arange(-self.modes.shapes.shape[-1], 0.0) + job.levels[0] + 1
        return levels


def mode_sets(job: Job, say: Language) -> list[ModeSet]:
    """On a fixed base, and on the isolators at rest and at their largest displacement."""
    model, layer = job.source.model, job.result.isolation
    if layer is None:
        return [ModeSet(say("at rest", "初期剛性"), model.modes())]
    at_rest = ModeSet(say("isolated, first slope", "免震（初期剛性）"), model.modes())
    if not isinstance(model, ShearBuilding):
        held = model._with_devices(lambda _: Elastic(_HELD))
        return [ModeSet(say("bearings held", "免震層の水平変位を拘束"), held.modes()), at_rest]
    assert model.isolation is not None
    # Damping has no part in the modes, and may name more of them than a fixed base has.
    with muffled():
        bare = dataclasses.replace(model, damping=None)
    sets = [ModeSet(say("fixed base", "基礎固定"), bare._on_fixed_base.modes()), at_rest]
    run = 0, int(layer.peak_displacement[0].argmax())
    if np.isfinite(period := job.own_periods[run]):
        secant = Elastic(sum(model._chain[0]) * (2 * math.pi / period) ** 2)
        moved = dataclasses.replace(bare, isolation=Isolation(model.isolation.mass, [secant]))
        where = f"{layer.peak_displacement[run] * 1e3:.0f} mm, {job.bounds(say)[0]}"
        title = say(f"isolated, secant at {where}", f"免震（等価剛性：{where}）")
        sets.append(ModeSet(title, moved.modes()))
    return sets


def modes_table(sets: list[ModeSet], say: Language) -> Table:
    """Periods and effective masses."""
    header = say(
        "support|mode|period (s)|participation factor|effective mass (%)",
        "支持条件|次数|固有周期 (s)|刺激係数|有効質量比 (%)",
    )
    rows = [
        [
            x.title,
            i + 1,
            rounded(x.modes.periods[i], 3),
            rounded(x.modes.participation[i], 3),
            rounded(x.modes.effective_mass[i] * 100, 2),
        ]
        for x in sets
        for i in x.shown
    ]
    return Table(say("Modes", "固有値解析"), header.split("|"), rows)


def shapes_table(job: Job, sets: list[ModeSet], say: Language) -> Table:
    """Each mode's displacement at each floor."""
    header = say("support|mode|floor above story|shape", "支持条件|次数|層（上部の床）|モード形")
    rows = [
        [x.title, i + 1, level_name(int(level), say), float(value)]
        for x in sets
        for i in x.shown
        for level, value in zip(x.levels(job), x.modes.shapes[i], strict=True)
    ]
    return Table(say("Mode shapes", "固有モード"), header.split("|"), rows)
