"""The model and the method of a check, as tables."""

import datetime
from collections.abc import Iterator
from typing import Any

import numpy as np

from yure._base.summary import Table
from yure._base.value import Value, leaves
from yure._core import __version__
from yure._modelfile import ModelFile
from yure._modelfile.document import place
from yure._models.shear import ShearBuilding
from yure._results.text import betas, worst_imbalance
from yure.units import g

from .._run_tables import span
from . import japanese
from .job import Job
from .language import Language
from .tables import level_name

_PROPERTIES_ACROSS = 6
# For each SI unit, the one that is shown and its size.
_UNITS = {
    "N": ("kN", 1e3),
    "N/m": ("kN/mm", 1e6),
    "N*s/m": ("kN·s/m", 1e3),
    "m": ("mm", 1e-3),
    "Pa": ("N/mm²", 1e6),
}


def _term(name: str, say: Language) -> str:
    return say(name, japanese.TERMS.get(name, name))


def _shown_unit(unit: str) -> tuple[str, float]:
    si = unit.partition("|")[0]
    return _UNITS.get(si, (si, 1.0))


def _properties(part: Value, say: Language) -> Iterator[tuple[str, str, object]]:
    """Each field that is set: its name, its unit and its value. A list gives one for each entry."""
    for name, value in part._items().items():
        if value is None:
            continue
        spec = part._specs.get(name)
        if spec and spec.columns:
            for leaf in leaves(part):
                if leaf.path[0] == name:
                    unit, size = _shown_unit(leaf.spec.unit)
                    yield place(leaf.path), unit, leaf.value / size
            continue
        unit, size = _shown_unit(spec.unit if spec else "")
        for index, entry in enumerate(np.ravel(value).tolist(), 1):
            label = _term(name, say) + (f" {index}" if np.ndim(value) else "")
            if isinstance(entry, bool):
                yield label, unit, say("yes", "はい") if entry else say("no", "いいえ")
            else:
                yield label, unit, entry / size if spec else entry


def model_tables(source: ModelFile, say: Language) -> list[Table]:
    """The stories, their springs, the devices, the bounds and the damping of one building."""
    model = source.model
    header = say("kind|property|value|unit", "種類|項目|値|単位").split("|")

    def listed(title: str, parts: Any) -> Table:
        rows = [
            [_term(type(part).__name__, say) if not row else "", name, value, unit]
            for part in parts
            for row, (name, unit, value) in enumerate(_properties(part, say))
        ]
        return Table(title, header, rows)

    bounds: list[list[object]] = []
    for bound, kinds in source.tables.get("bounds", {}).items():
        bounds += [
            [bound, _term(kind, say), _term(what, say), factor]
            for kind, factors in kinds.items()
            for what, factor in factors.items()
        ] or [[bound, say("all", "全部材"), say("all", "全特性"), 1.0]]
    return [
        _stories(model, say),
        *_springs(model, say),
        listed(say("Isolation devices", "免震部材"), model._devices),
        Table(
            say("Property bounds", "免震部材のばらつき"),
            say("bound|kind|property|factor", "特性|種類|項目|倍率").split("|"),
            bounds,
        ),
        listed(say("Damping", "内部粘性減衰"), filter(None, [model.damping])),
    ]


def _stories(model: Any, say: Language) -> Table:
    floors = list(enumerate(zip(model._story_heights, model._floor_masses, strict=True), 1))
    if (layer := getattr(model, "isolation", None)) is not None:
        floors.insert(0, (0, (None, layer.mass)))
    elif model._devices and model.base_mass:
        floors.insert(0, (0, (None, model.base_mass)))
    header = say(
        "story|height (m)|mass of the floor above (t)|its weight (kN)",
        "層|階高 (m)|上部の床の質量 (t)|重量 (kN)",
    )
    rows = [[level_name(i, say), h, m / 1e3, m * g / 1e3] for i, (h, m) in reversed(floors)]
    return Table(say("Stories", "各層の諸元"), header.split("|"), rows)


def _springs(model: Any, say: Language) -> Iterator[Table]:
    """A table for each kind of spring in a shear building's stories."""
    if not isinstance(model, ShearBuilding):
        return
    kinds: dict[str, list[dict[str, object]]] = {}
    for level, story in reversed(list(enumerate(model.stories, 1))):
        for spring in story.springs:
            row: dict[str, object] = {say("story", "層"): level}
            row |= {f"{x} ({unit})" if unit else x: v for x, unit, v in _properties(spring, say)}
            kinds.setdefault(_term(type(spring).__name__, say), []).append(row)
    for kind, rows in kinds.items():
        number, *labels = dict.fromkeys(label for row in rows for label in row)
        title = say(f"Springs, {kind}", f"復元力特性（{kind}）")
        for first in range(0, len(labels), _PROPERTIES_ACROSS):
            header = [number, *labels[first : first + _PROPERTIES_ACROSS]]
            yield Table(title, header, [[row.get(x) for x in header] for row in rows])


def today() -> str:
    """The local date."""
    return datetime.datetime.now().astimezone().date().isoformat()


def integration(job: Job, say: Language) -> str:
    """The scheme, with the βs that the runs took."""
    taken = betas(job.result.beta)
    return say(
        f"Newmark's method (β = {taken}), iterated to equilibrium in each step",
        f"Newmark-β法（β = {taken.replace(' and ', ' および ')}）、各ステップで収束計算",
    )


def time_step(job: Job, say: Language) -> str:
    """The steps (s) that the runs took."""
    taken = span(job.result.dt).replace(" to ", say(" to ", "～"))
    if job.analysis.settings["dt"] is None:
        return taken + say(", chosen for each run", "（ケースごとに自動設定）")
    return taken


def method(job: Job, say: Language) -> dict[str, object]:
    """How and when the numbers were found."""
    model, result, settings = job.source.model, job.result, job.analysis.settings
    damping = say("as in the table of damping", "「内部粘性減衰」の表による")
    if model.damping is None:
        damping = say("none", "なし")
    elif getattr(model, "isolation", None) is not None:
        period = f"{model._on_fixed_base.periods()[0]:.3f}"
        damping += say(
            f"; that of the stories on a fixed base, whose first period is {period} s, with none "
            "in the isolation layer",
            f"。基礎固定時の上部構造（1次固有周期 {period} 秒）に対して定め、免震層には与えない",
        )
    is_stick = isinstance(model, ShearBuilding)
    collapse = settings["collapse_drift_ratio"] or (1.0 if model.p_delta else say("none", "なし"))
    return {
        say("model file", "モデルファイル"): str(job.source.node.source),
        say("model", "解析モデル"): (
            say("shear building", "等価せん断型多質点系")
            if is_stick
            else say("plane frames", "平面骨組")
        ),
        say("damping", "減衰"): damping,
        say("P-delta", "P-Δ効果"): say("yes", "考慮する")
        if model.p_delta
        else say("no", "考慮しない"),
        say("integration", "数値積分法"): integration(job, say),
        say("time step (s)", "積分時間刻み (s)"): time_step(job, say),
        say("collapse drift ratio", "倒壊とみなす層間変形角"): collapse,
        say("energy imbalance", "エネルギー収支の誤差"): worst_imbalance(result.energy.imbalance),
        say("program", "解析プログラム"): f"yure {__version__}",
        say("date", "解析日"): today(),
    }
