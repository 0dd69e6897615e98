"""The report of `yure judge` and `yure design`."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from yure import plots
from yure._base.summary import Summary, as_fraction
from yure._modelfile import ModelFile
from yure._results import Result
from yure._results.text import betas
from yure.bracing import Design, HistoryCheck, Search, Verdict
from yure.bracing._judge.coverage import unjudged_bearings, unjudged_braces
from yure.bracing._judge.wording import buckling_rule

from .._run_tables import span
from .._vertical import FACT, IN_WORDS, Use
from .energy import energy_check
from .page import Page
from .run import scaling_text

_MOST_ELEVATIONS = 6
_TITLES = {
    "verdict": "Braces and bearings",
    "design": "Design",
    "search": "Search",
    "column_bases": "Column bases",
    "time_history": "Time history",
}


def judge_page(
    source: ModelFile,
    checks: Mapping[str, Any],
    summaries: Mapping[str, Summary],
    overall: Sequence[Summary],
    *,
    friction: float | None,
    scaling: Mapping[str, float],
    vertical: Use,
) -> Page:
    """Each check's verdict and what to change, then its plots and tables, then the inputs.

    The `checks` and their `summaries` are under their keys in the commands' JSON.
    """
    page = Page(source.name, f"Checked: {'; '.join(_TITLES[key] for key in checks).lower()}.")
    for summary in (*overall, *summaries.values()):
        page.verdict(summary.headline, ok=summary.ok)
    verdict = next((x for x in map(_verdict_of, checks.values()) if x is not None), None)
    history = checks.get("time_history")
    if verdict is not None:
        if history is not None:
            page.paragraph("These figures are the static judgement's.")
        page.headlines(_figures(verdict))
    for heading, texts in [
        ("What to change", [text for x in summaries.values() for text in x.advice]),
        ("Notes", [text for x in summaries.values() for text in x.notes]),
    ]:
        if texts:
            page.section(heading)
        for text in texts:
            page.paragraph(text)
    for key, summary in summaries.items():
        page.section(_TITLES[key])
        if (judged := _verdict_of(checks[key])) is not None:
            _plots(page, judged)
        page.tables(summary.tables)
    runs = {} if history is None else _runs(history)
    if runs:
        energy_check(page, [result.energy.imbalance for result in runs.values()])
    page.section("Inputs")
    facts = {"model file": source.node.source, **_criteria(verdict, vertical)}
    if "column_bases" in checks:
        facts["friction under the plate"] = "each base's own" if friction is None else friction
    if history is not None:
        facts["scaling"] = scaling_text(scaling)
        facts[FACT] = IN_WORDS[vertical]
    for name, result in runs.items():
        facts[f"time step of the {name} (s)"] = span(result.dt)
        facts[f"Newmark's β of the {name}"] = betas(result.beta)
    page.facts(facts)
    page.listing("The model file", source.node.text)
    return page


def _verdict_of(check: object) -> Verdict | None:
    if isinstance(check, Search):
        check = check.best
    if isinstance(check, Design):
        check = check.verdict
    return check if isinstance(check, Verdict) else None


def _runs(history: HistoryCheck) -> dict[str, Result]:
    models = {"spring model": history.result, "member model": history.member_result}
    return {name: result for name, result in models.items() if result is not None}


def _figures(verdict: Verdict) -> dict[str, str]:
    figures: dict[str, str] = {}
    for part, margins in [("brace", verdict.brace_margin), ("bearing", verdict.bearing_margin)]:
        if not np.isnan(margins).all():
            figures[f"least margin of a {part}"] = f"{np.nanmin(margins) * 100:.1f} %"
    braces = unjudged_braces(verdict)
    for label, flags, unjudged in [
        ("braces that yield", verdict.yields, braces["yield"]),
        ("braces that buckle", verdict.buckles, braces["buckling"]),
        ("bearings that lift", verdict.lifts, unjudged_bearings(verdict)),
    ]:
        if judged := np.count_nonzero(flags | ~unjudged):
            figures[label] = f"{flags.sum()} of {judged}"
            if judged < flags.size:
                figures[label] += " judged"
        elif flags.size:
            figures[label] = "not judged"
    for label, flags in [
        ("braces that pass only by Euler's load", verdict.passes_only_by_euler),
        ("bearings not judged", unjudged_bearings(verdict)),
    ]:
        if flags.any():
            figures[label] = f"{flags.sum()} of {flags.size}"
    return figures


def _plots(page: Page, check: Verdict) -> None:
    model = check.model
    if model.locations:
        page.plot(
            "The window of α_es at each drift ratio, in green, and where the braces are.",
            lambda ax: plots.alpha_window(check, ax=ax),
        )
    first = [check.governing.part.line] if check.governing else []
    others = [x.line for x in model.locations] + [x.line for x in model.bearings]
    lines = dict.fromkeys(first + others)
    for line in list(lines)[:_MOST_ELEVATIONS]:
        caption = f"The static margins of line {line}: red fails, and grey is not judged."
        page.plot(caption, functools.partial(_margins, check, line))


def _margins(verdict: Verdict, line: int, ax: Any) -> None:
    plots.margins(verdict, line=line, ax=ax)


def _criteria(verdict: Verdict | None, vertical: Use) -> dict[str, object]:
    if verdict is None:
        return {}
    static = ", in the static judgement only" if vertical == "used" else ""
    return {
        "drift ratio, bottom first": ", ".join(map(as_fraction, verdict.drift_ratio)),
        f"vertical coefficient Cv{static}": verdict.cv,
        "a brace buckles at": buckling_rule(verdict),
    }
