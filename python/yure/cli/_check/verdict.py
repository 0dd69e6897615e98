"""Whether a job meets its limits, and what that leaves unchecked."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from yure._base.summary import counted
from yure._base.tables import cell
from yure._models.springs import MoatWall
from yure._models.springs.sliding import _SlidingBearing
from yure._results import FrameResult, Status
from yure._results.text import DAMPED_AT_ISOLATED_PERIOD
from yure._solver.doubts import IMBALANCE
from yure.motions._fit import _shaking_duration
from yure.motions._target import LEAST_DURATION
from yure.records._motion import horizontal
from yure.units import g

from . import japanese
from .job import Job
from .language import Language, Words
from .quantities import LIMITED

# The sliding bearings' loads may differ from the building's weight by this share of it.
_LOAD_ERROR = 0.1
# The default step may leave a peak this share too low.
_STEP_ERROR = 0.03


class Criterion(NamedTuple):
    """The limit `key` where it is nearest to being passed, or furthest past. Values are in SI.

    With no limit, it is the quantity's largest value, and `ok` is None.
    """

    key: str
    value: float
    limit: float | None
    bound: int
    motion: int
    level: int
    ok: bool | None


class Verdict(NamedTuple):
    """The `criteria`, the `faults` that bar a pass whatever those say, and what is `unchecked`."""

    criteria: list[Criterion]
    faults: list[Words]
    unchecked: list[Words]
    runs: int

    @property
    def ok(self) -> bool:
        """Whether there are limits, every run meets them, and nothing puts the runs in doubt."""
        judged = [x.ok for x in self.criteria if x.limit is not None]
        return bool(judged) and all(judged) and not self.faults

    def headline(self, say: Language) -> str:
        """The verdict in a sentence or two."""
        given = sum(x.limit is not None for x in self.criteria)
        if self.ok:
            return say(
                f"PASS: {counted(given, 'limit')} met in {counted(self.runs, 'run')}. This covers "
                "nothing that is listed as not checked.",
                f"適合：全{self.runs}ケースで、設定した{given}項目のクライテリアを満足する。"
                "「検討対象外の事項」は判定に含まない。",
            )
        if not given:
            return say(
                "NOT CHECKED: the file has no [limits], so nothing has passed.",
                "判定なし：クライテリア（[limits]）が設定されていないため、適合とは判定しない。",
            )
        text = say("FAIL:", "不適合：")
        if past := [say(*LIMITED[x.key].name) for x in self.criteria if x.ok is False]:
            text += say(
                f" past the limit: {', '.join(past)}.", f"{'、'.join(past)}が制限値を超える。"
            )
        if self.faults:
            text += say(
                " The findings listed bar a pass.", "「適合と判定できない事項」に該当がある。"
            )
        return text


def judge(job: Job) -> Verdict:
    """Hold every run against the limits."""
    criteria = list(_criteria(job))
    faults = [*_early_ends(job), *_past_the_model(job), *_misfits(job)]
    faults += [*_coarse_steps(job), *_slips_in_the_model(job)]
    return Verdict(criteria, faults, list(_unchecked(job, criteria)), job.analysis.statuses.size)


def _criteria(job: Job) -> Iterator[Criterion]:
    result = job.result
    # A run that ended early shows that a limit is passed, but never that it is met.
    complete = bool(np.all(result.status == Status.OK))
    for key, quantity in LIMITED.items():
        values, limit = quantity.values(result), job.limits.get(key)
        if np.isnan(values).all() and limit is None:
            continue
        limits = (
            np.r_[np.nan, limit]
            if isinstance(limit, np.ndarray)
            else np.full(values.shape[-1], limit or 1.0)
        )
        usage = np.nan_to_num(values / limits, nan=-1.0)
        bound, motion, level = map(int, np.unravel_index(usage.argmax(), usage.shape))
        value = float(values[bound, motion, level])
        if limit is None:
            yield Criterion(key, value, None, bound, motion, level, None)
        else:
            ok = bool(value <= limits[level]) and (complete or None)
            yield Criterion(key, value, float(limits[level]), bound, motion, level, ok)


def _runs(job: Job, which: object) -> Words:
    """The runs where `which` is true, by name."""
    bounds = job.analysis.bounds
    places = np.argwhere(np.asarray(which))
    names = [f"{bounds[b]} / {job.tags[m]}" if bounds else job.tags[m] for b, m in places]
    return Words(", ".join(names), "、".join(names))


def _early_ends(job: Job) -> Iterator[Words]:
    ends = {
        Status.COLLAPSED: Words("The building collapsed", "倒壊と判定された"),
        Status.NOT_CONVERGED: Words("The analysis did not converge", "解析が収束しなかった"),
    }
    for status, what in ends.items():
        if np.any(ended := job.result.status == status):
            runs = _runs(job, ended)
            yield Words(
                f"{what.en} in {runs.en}. The peaks of such a run understate its response.",
                f"{runs.ja} で{what.ja}。このケースの最大値は応答を過小に評価している。",
            )


def _past_the_model(job: Job) -> Iterator[Words]:
    result = job.result
    for doubt in result._doubts():
        if doubt not in result._layer_doubts():
            yield Words(doubt, f"部材の応答がモデルの適用範囲を超えた（{doubt}）")
    # Without P-delta nothing collapses, and a story that has failed meets any limit on force.
    fallen = (result.peak_drift_ratio.max(axis=-1) > 0.1) & (result.status == Status.OK)
    if fallen.any():
        runs = _runs(job, fallen)
        yield Words(
            f"A story's drift ratio passed 1/10, the most that a limit may be, in {runs.en}.",
            f"{runs.ja} で層間変形角が、制限値に設定できる上限の 1/10 を超えた。",
        )
    if (layer := result.isolation) is None:
        return
    if np.any(past := layer._strain_over_range(layer.peak_displacement) > 1):
        runs = _runs(job, past)
        yield Words(
            f"The rubber went past the strains that its law covers in {runs.en}. Real bearings "
            "stiffen there and then break, which is not modelled.",
            f"{runs.ja} で積層ゴムのせん断ひずみが復元力モデルの適用範囲を超えた。"
            "ハードニングと破断はモデル化していない。",
        )
    gaps = [float(x.clearance) for x in job.source.model._devices if isinstance(x, MoatWall)]
    if gaps and np.any(struck := layer.peak_displacement > min(gaps)):
        runs, gap = _runs(job, struck), cell(min(gaps) * 1e3)
        yield Words(
            f"The building struck the moat wall, {gap} mm away, in {runs.en}.",
            f"{runs.ja} で擁壁（クリアランス {gap} mm）に衝突した。",
        )


def _coarse_steps(job: Job) -> Iterator[Words]:
    result = job.result
    skips = result.dt > np.array([x.record.dt for x in job.motions]) * (1 + 1e-6)
    unbalanced = (abs(result.energy.imbalance) > IMBALANCE) & (result.status == Status.OK)
    if np.any(coarse := skips | unbalanced):
        runs = _runs(job, coarse)
        yield Words(
            f"The time step is too long in {runs.en}: it skips samples of the motion, or the "
            f"energy is out of balance by more than {IMBALANCE * 100:g} %. Give a shorter --dt.",
            f"{runs.ja} では積分時間刻みが粗い（地震動の時間刻みより長いか、エネルギー収支の誤差が "
            f"{IMBALANCE * 100:g} % を超える）。--dt を小さくすること。",
        )


def _slips_in_the_model(job: Job) -> Iterator[Words]:
    labels, devices = job.result._labels, job.source.model._devices
    if labels.damps_at_isolated_period:
        yield Words(DAMPED_AT_ISOLATED_PERIOD, japanese.NOTES[DAMPED_AT_ISOLATED_PERIOD])
    # Friction goes with the load, so a wrong load or count changes every response.
    load = sum(float(x.load) * x.count for x in devices if isinstance(x, _SlidingBearing))
    weight = float(np.max(labels.mass)) * g
    alone = all(isinstance(x, _SlidingBearing | MoatWall) or x._is_damper for x in devices)
    if load > (1 + _LOAD_ERROR) * weight or (alone and 0 < load < (1 - _LOAD_ERROR) * weight):
        carried, whole = f"{load / 1e3:.0f} kN", f"{weight / 1e3:.0f} kN"
        yield Words(
            f"The sliding bearings' loads add up to {carried}, but the building weighs {whole}. "
            "Check each one's load and count.",
            f"すべり支承の支持荷重の合計 {carried} が建物の総重量 {whole} と整合しない。"
            "支持荷重と基数を確認すること。",
        )


def _misfits(job: Job) -> Iterator[Words]:
    for index, match in job.matches.items():
        if match.ok:
            continue
        name, title = (job.names(Language(code))[index] for code in ("en", "ja"))
        if match.fit is None or np.isnan(match.own_ratio):
            yield Words(
                f"{name} could not be compared with its target at the building's period.",
                f"{title} は、建物の周期において目標スペクトルと比較できない。",
            )
            continue
        fit = match.fit
        least, mean, variation = (
            f"{x:.3f}" for x in (fit.min_ratio, fit.mean_ratio, fit.variation)
        )
        own, lasts = f"{match.own_ratio:.3f}", cell(_shaking_duration(fit.record))
        yield Words(
            f"{name} does not meet the conditions for a design motion. Its spectrum over the "
            f"target is {own} at the building's period, {least} at least and {mean} on average, "
            f"with a variation of {variation}, and it lasts {lasts} s.",
            f"{title} は設計用地震動の適合条件を満たさない。目標スペクトルに対する比は建物の周期で "
            f"{own}、最小 {least}、平均 {mean}、変動係数 {variation}、"
            f"継続時間は {lasts} 秒である。",
        )


def _unchecked(job: Job, criteria: list[Criterion]) -> Iterator[Words]:
    if free := [LIMITED[x.key].name for x in criteria if x.limit is None]:
        yield Words(
            f"No limit was given for: {', '.join(x.en for x in free)}.",
            f"{'、'.join(x.ja for x in free)}には制限値が設定されていない。",
        )
    yield Words(
        "Floor displacements, overturning moments, residual displacements, the members' strength "
        "and ductility, and the dampers' strokes and velocities are held to no limit.",
        "各階の変位、転倒モーメント、残留変位、部材の耐力と塑性率、ダンパーのストロークと速度は"
        "判定していない。",
    )
    if "criteria" in job.source.tables:
        yield Words(
            "The file's [criteria] are for `yure judge`, and were not applied.",
            "ファイルの [criteria] は yure judge 用の条件であり、この判定には用いていない。",
        )
    yield from _unchecked_motions(job)
    if job.analysis.vertical == "used":
        yield Words(
            "Vertical shaking acted only with those motions that have a vertical component, and "
            "the vertical response is held to no limit.",
            "上下動は上下成分をもつ地震動でのみ入力した。上下方向の応答は判定していない。",
        )
    else:
        yield Words("Vertical shaking was not analysed.", "上下動は考慮していない。")
    yield Words(
        "Torsion and shaking in two horizontal directions were not analysed.",
        "ねじれ応答と水平2方向入力は考慮していない。",
    )
    close = [x for x in criteria if x.ok and x.limit and x.value > (1 - _STEP_ERROR) * x.limit]
    if job.analysis.settings["dt"] is None and (names := [LIMITED[x.key].name for x in close]):
        yield Words(
            f"The margin is under {_STEP_ERROR * 100:g} %, which the default time step may be off "
            f"by, for: {', '.join(x.en for x in names)}. Check it with a shorter --dt.",
            f"{'、'.join(x.ja for x in names)}の余裕は {_STEP_ERROR * 100:g} % 未満で、自動設定の"
            "積分時間刻みによる誤差の範囲内である。--dt を小さくして確認すること。",
        )
    if job.analysis.settings["dt"] is not None:
        yield Words(
            "The time step was given with --dt, and its accuracy was not checked.",
            "積分時間刻みは --dt による指定値であり、その精度は確認していない。",
        )
    if not job.source.model.p_delta:
        yield Words("P-delta was not analysed.", "P-Δ効果は考慮していない。")
    if job.result.isolation is not None:
        yield from _unchecked_layer(job)


def _unchecked_motions(job: Job) -> Iterator[Words]:
    tagged = list(zip(job.tags, job.motions, strict=True))
    if free := ", ".join(tag for tag, x in tagged if x.target is None):
        yield Words(
            f"No target spectrum was given for {free}, so no fit was checked.",
            f"{free} には目標スペクトルの指定がなく、適合度は確認していない。",
        )
    spans: dict[tuple[str, str], list[str]] = {}
    for index, (fit, _) in job.matches.items():
        if fit is not None:
            span = f"{fit.periods[0]:.3g}", f"{fit.periods[-1]:.3g}"
            spans.setdefault(span, []).append(job.tags[index])
    for (first, last), tags in spans.items():
        yield Words(
            f"The fit of {', '.join(tags)} was checked only from {first} to {last} s, and at the "
            "building's period.",
            f"{', '.join(tags)} の適合度は、周期 {first}～{last} 秒と建物の周期でのみ確認した。",
        )
    # A record of 6,000 samples at 0.01 s counts as 60 s.
    lengths = [(tag, _shaking_duration(horizontal(x.record)) + x.record.dt) for tag, x in tagged]
    if short := ", ".join(tag for tag, length in lengths if length < LEAST_DURATION - 1e-9):
        yield Words(
            f"Under 60 s, and so too short to serve as a Notification wave: {short}.",
            f"{short} は継続時間が60秒未満であり、告示波としては使用できない。",
        )


def _missing_bounds(job: Job) -> Iterator[Words]:
    bounds = job.analysis.settings["bounds"].values()
    devices = (x for x in job.source.model._devices if not isinstance(x, MoatWall))
    kinds = dict.fromkeys(type(x).__name__ for x in devices)
    factors = {
        kind: [x for bound in bounds for x in bound.get(kind, {}).values()] for kind in kinds
    }
    for way, past in (Words("lowers", "下限"), np.less), (Words("raises", "上限"), np.greater):
        if left := [kind for kind in kinds if not past(factors[kind], 1).any()]:
            yield Words(
                f"No bound {way.en} the properties of: {', '.join(left)}.",
                f"{'、'.join(japanese.TERMS.get(x, x) for x in left)}の特性について、"
                f"{way.ja}側のばらつきは考慮していない。",
            )


def _unchecked_layer(job: Job) -> Iterator[Words]:
    if isinstance(job.result, FrameResult):
        yield Words(
            "The bearings' axial force, uplift and buckling are held to no limit; `yure judge` "
            "checks their tension.",
            "支承の軸力（面圧）、引抜き、座屈は判定していない。引張は yure judge で検討できる。",
        )
    else:
        yield Words(
            "The bearings' axial force, uplift and buckling, and the layer's P-delta, were not "
            "analysed.",
            "支承の軸力（面圧）、引抜き、座屈、および免震層のP-Δ効果は考慮していない。",
        )
    yield Words(
        "The devices' heating under repeated cycles is not modelled.",
        "繰返し変形に伴う免震部材の温度上昇と特性変化はモデル化していない。",
    )
    if len(job.analysis.bounds) < 2:
        yield Words(
            "The devices had one set of properties, so their variation was not covered.",
            "免震部材の特性は1通りのみで、ばらつきは考慮していない。",
        )
    else:
        yield from _missing_bounds(job)
    if np.isnan(job.result.isolation.peak_acceleration).all():
        yield Words(
            "The isolated floor has no mass in the model, so its acceleration was not checked.",
            "免震層直上の床に質量がないため、その加速度は判定していない。",
        )
    if not any(isinstance(x, MoatWall) for x in job.source.model._devices):
        yield Words(
            "The model has no moat wall, so the clearance was not checked.",
            "擁壁をモデル化していないため、クリアランスは確認していない。",
        )
