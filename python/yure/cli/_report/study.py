"""The report of `yure study`."""

import functools
from typing import Any

from yure import plots
from yure._base.tables import cell
from yure._results import Status
from yure.studies._file import Limit
from yure.studies._results.findings import Findings

from .._vertical import FACT, IN_WORDS, vertical_columns
from .energy import energy_check
from .page import Page
from .run import collapse_text

_KINDS = {
    "monte_carlo": "A Monte Carlo study",
    "cloud": "A cloud analysis",
    "stripes": "A multiple-stripe analysis",
    "ida": "An incremental dynamic analysis",
}
_SAMPLING = {"lhs": "Latin hypercube", "sobol": "Sobol", "random": "random"}
# The plot of each kind's runs, and its caption.
_RUNS = {
    "monte_carlo": ("exceedance", "The chance of passing each value, with its interval."),
    "cloud": ("cloud", "Each run against its record's intensity."),
    "stripes": ("stripes", "Each run at its level, and the median."),
    "ida": (
        "ida",
        "Each sample's curve, which turns flat at collapse. The black curves are the values that "
        "16, 50 and 84 % of the samples exceed, and turn flat where that share has collapsed.",
    ),
}


def study_page(findings: Findings) -> Page:
    """The headline figures, the plots, the tables, the energy check and the inputs."""
    result, manifest = findings.result, findings.manifest
    about = f"{_KINDS[manifest['kind']]} of {findings.source.model.name}."
    page = Page(findings.source.name, about)
    page.headlines(findings.headlines)
    failed = result.counts[Status.NOT_CONVERGED]
    page.verdict(findings.outcome, ok=False if failed else None)
    for note in findings.notes:
        page.paragraph(note)
    if findings.has_answers:
        page.section("Results")
        _plots(page, findings)
    page.tables(findings.tables)
    energy_check(page, [result["energy_imbalance"]])
    _inputs(page, findings)
    return page


def _plots(page: Page, findings: Findings) -> None:
    result, intervals = findings.result, findings.interval_options
    name, caption = _RUNS[findings.manifest["kind"]]

    def runs(ax: Any) -> None:
        options = intervals if name == "exceedance" else {}
        getattr(plots, name)(result, findings.lead, ax=ax, **options)

    def curve(limit: Limit, ax: Any) -> None:
        plots.fragility(result, limit.quantity, limit.value, ax=ax, **intervals)

    page.plot(caption, runs)
    for limit in findings.source.limits:
        if limit.name in findings.curves:
            page.plot(f"Fragility: {limit.name}.", functools.partial(curve, limit))
    if findings.data.get("sensitivity"):
        page.plot(
            f"What each input explains alone of the variance of {findings.lead}, by rank.",
            lambda ax: plots.sensitivity(result, findings.lead, ax=ax),
        )


def _inputs(page: Page, findings: Findings) -> None:
    source, manifest = findings.source, findings.manifest
    study, building = source.study, source.model.model
    drawn = f"{_SAMPLING[study.sampling]}, seed {study.seed}"
    page.section("Inputs")
    page.facts(
        {
            "study file": source.node.source,
            "runs stored in": findings.result.folder,
            "first periods (s)": ", ".join(map(cell, building.periods()[:3].tolist())),
            "samples": f"{manifest['samples']:,}",
            "sampling": drawn if study.parameters else "none: the building is certain",
            "time step (s)": manifest["dt"] or "chosen for each run",
            "Newmark's β": findings.beta,
            "collapse drift ratio": collapse_text(
                study.collapse_drift_ratio, p_delta=building.p_delta
            ),
            FACT: IN_WORDS[manifest.get("vertical", "none")],
            "run by": f"yure {manifest['yure']}",
        }
    )
    if manifest["parameters"]:
        rows = ((x["name"], x["column"], x["distribution"]) for x in manifest["parameters"])
        page.table(["place", "column", "distribution in SciPy's terms, SI"], rows, "Parameters")
    page.listing("The study file", source.node.text)
    if source.model.node.source != source.node.source:
        page.listing("The model file", source.model.node.text)
    verticals = vertical_columns(study.records, [1.0] * len(study.records))
    page.table(
        ["record", "step (s)", "duration (s)", "PGA (m/s²)", "PGV (m/s)", "SHA-256", *verticals],
        (
            (about["name"], x.dt, x.duration, x.pga, x.pgv, about["sha256"][:12], *z)
            for x, about, *z in zip(
                study.records, manifest["records"], *verticals.values(), strict=True
            )
        ),
        "The records, before the study scales them",
    )
