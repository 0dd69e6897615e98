"""The report of `yure run`."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from yure import plots
from yure._base.errors import InputError, muffled
from yure._base.summary import counted
from yure._base.tables import cell
from yure._modelfile import ModelFile
from yure._results import Status
from yure._results.story_quantities import STORY_QUANTITIES
from yure._results.text import betas

from .._check.inputs import model_tables
from .._check.language import Language
from .._run_tables import Analysis, span
from .._vertical import FACT, IN_WORDS, vertical_columns
from .energy import energy_check
from .page import Page

_PROFILES = {
    "peak_drift_ratio": "Peak drift over the story's height.",
    "residual_drift": "Drift left once the story is unloaded.",
    "peak_acceleration": "Peak absolute acceleration of the floor above.",
    "plastic_share": "Each story's share of the plastic energy.",
    "eta": "η+ plus η- of the story's spring that yielded most.",
}
_SCALINGS = {
    "time_scale": "time × {:g}",
    "factor": "acceleration × {:g}",
    "pga": "to a PGA of {:g} m/s²",
    "pgv": "to a PGV of {:g} m/s",
    "corrected_pgv": "to a PGV, without its drift, of {:g} m/s",
    "sa": "to an Sa (5 %) of {:g} m/s²",
    "period": "at {:.4g} s",
}


def run_page(analysis: Analysis, source: ModelFile, scaling: Mapping[str, float]) -> Page:
    """The outcome, the stories, the worst run, every run, the energy check and the inputs."""
    result = analysis.result
    page = Page(
        source.name, f"Earthquake response under {counted(len(analysis.records), 'record')}."
    )
    ratios = result.peak_drift_ratio.reshape(analysis.statuses.size, -1)
    worst, story = map(int, np.unravel_index(ratios.argmax(), ratios.shape))
    ended = analysis.statuses == Status.OK
    page.verdict(
        f"{analysis.outcome()} The largest drift ratio is {cell(float(ratios.max()) * 100)} %, in "
        f"story {story + 1}, under {analysis.label(worst)}.",
        # With no criterion to meet, running to the end is not a pass.
        ok=None if ended.all() else False,
    )
    for note in analysis.notes():
        page.paragraph(note)
    page.tables(analysis.layer_tables())
    if ended.any() or ended.size == 1:
        _stories(page, analysis, ended | (ended.size == 1))
    if members := analysis.member_tables():
        page.section("Members")
        page.tables(members)
    _worst_run(page, analysis, worst, story + 1)
    page.section("Every run")
    page.tables([analysis.run_table()])
    energy_check(page, [result.energy.imbalance])
    _inputs(page, analysis, source, scaling)
    return page


def scaling_text(scaling: Mapping[str, float]) -> str:
    """The arguments of `Record.scaled`, in words."""
    steps = [text.format(scaling[name]) for name, text in _SCALINGS.items() if name in scaling]
    return ", ".join(steps) or "none"


def collapse_text(drift_ratio: float | None, *, p_delta: bool) -> str:
    """The drift ratio at which a run ends as collapsed, in words."""
    if drift_ratio is not None:
        return cell(drift_ratio)
    return "1, as with any P-delta" if p_delta else "none"


def _stories(page: Page, analysis: Analysis, included: Any) -> None:
    result = analysis.result
    peaks = {
        (x := STORY_QUANTITIES[name]).label: x.of(result).max(axis=-1)
        for name in ("peak_drift_ratio", "residual_drift", "peak_acceleration", "eta")
    } | {"V_E (m/s)": result.v_e}
    peaks |= analysis.base_peaks()
    prefix = "median " if included.size > 1 else ""
    page.headlines({prefix + k: float(np.median(np.ravel(x)[included])) for k, x in peaks.items()})
    early = "" if included.all() else " Runs that ended early are left out, so these understate."
    page.paragraph(f"Each run counts with its worst story.{early} {analysis.legend()}")
    page.section("Stories")
    for name, caption in _PROFILES.items():
        values = STORY_QUANTITIES[name].of(result)
        if values.shape[-1] > 1 and values.any():
            page.plot(caption, functools.partial(_profile, analysis, name))
    page.tables(analysis.story_tables())


def _profile(analysis: Analysis, name: str, ax: Any) -> None:
    plots.profile(analysis.result, name, ax=ax)


def _worst_run(page: Page, analysis: Analysis, worst: int, story: int) -> None:
    page.section("The largest drift")
    name = analysis.label(worst)
    if analysis.statuses.size > 1:
        page.plot("The runs that drift most.", lambda ax: plots.ranking(analysis.result, ax=ax))
    try:
        # The batch has already warned of this run.
        with muffled():
            one = analysis.history(worst)
    except InputError as error:
        page.paragraph(f"The history of {name} is not drawn: {error}.")
        return
    page.plot(f"Story {story} under {name}.", lambda ax: plots.loop(one, story=story, ax=ax))
    if one.isolation is not None:
        page.plot(f"The isolation layer under {name}.", functools.partial(_layer_loop, one))
    page.plot(f"Energy under {name}.", lambda ax: plots.energy(one, ax=ax))


def _layer_loop(one: Any, ax: Any) -> None:
    ax.plot(one.isolation.displacement * 1e3, one.isolation.shear / 1e3, linewidth=0.8)
    ax.set(xlabel="displacement (mm)", ylabel="shear, with dampers (kN)")


def _inputs(
    page: Page, analysis: Analysis, source: ModelFile, scaling: Mapping[str, float]
) -> None:
    periods = analysis.model.periods()
    periods = periods.reshape(-1, periods.shape[-1])[:, :3].T
    limit = analysis.settings["collapse_drift_ratio"]
    chosen = ", chosen for each run" if analysis.settings["dt"] is None else ""
    page.section("Inputs")
    page.facts(
        {
            "model file": source.node.source,
            "first periods (s)": ", ".join(map(span, periods)),
            "scaling": scaling_text(scaling),
            FACT: IN_WORDS[analysis.vertical],
            "time step (s)": span(analysis.result.dt) + chosen,
            "Newmark's β": betas(analysis.result.beta),
            "collapse drift ratio": collapse_text(limit, p_delta=analysis.model.p_delta),
        }
    )
    if not analysis.model.shape:
        page.tables(model_tables(source, Language("en")), side_by_side=True)
    page.listing("The model file", source.node.text)
    scales = analysis.scales.tolist()
    verticals = vertical_columns(analysis.records, scales)
    page.table(
        ["record", "step (s)", "duration (s)", "scale", "PGA (m/s²)", "PGV (m/s)", *verticals],
        (
            (x.name, x.dt, x.duration, scale, abs(scale) * x.pga, abs(scale) * x.pgv, *z)
            for x, scale, *z in zip(analysis.records, scales, *verticals.values(), strict=True)
        ),
        "The records, as scaled",
    )
