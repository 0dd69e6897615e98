"""What `yure check` prints, and the sheets that it saves."""

import json
from collections.abc import Sequence

from yure._base.summary import Table, bullets, jsonable, wrapped
from yure._base.tables import cell

from .._run_output import json_heading
from .._vertical import described
from . import japanese, tables
from .inputs import integration, method, model_tables, time_step
from .job import Job
from .language import Language
from .quantities import LAYER
from .verdict import Verdict

JSON_VERSION = 1


def faults(verdict: Verdict, say: Language) -> tuple[str, list[str]]:
    """A heading, and the findings that bar a pass."""
    title = say("Findings that bar a pass", "適合と判定できない事項")
    return title, [say(*x) for x in verdict.faults]


def caveats(job: Job, verdict: Verdict, say: Language) -> dict[str, list[str]]:
    """Under their headings: what was not checked, and the result's own notes."""
    findings = [*job.result._doubts(), *(x.en for x in verdict.faults)]
    notes = [x for x in job.result.notes if x not in findings]
    return {
        say("Not checked", "検討対象外の事項"): [say(*x) for x in verdict.unchecked],
        say("Notes", "注記"): [say(x, japanese.NOTES.get(x, x)) for x in notes],
    }


def as_text(job: Job, verdict: Verdict, say: Language) -> str:
    """The verdict and the criteria, the main tables, and then what they do not cover."""
    makers = tables.motions_table, tables.fit_table, tables.layer_table, tables.envelope_table
    parts = [
        f"{cell(job.source.name)}\n{wrapped(verdict.headline(say))}",
        str(tables.criteria_table(job, verdict, say)),
        bullets(*faults(verdict, say)),
        *(str(table) for make in makers if (table := make(job, say)).rows),
        say("Integration: ", "数値積分法：") + integration(job, say),
        say("Time step (s): ", "積分時間刻み (s)：") + time_step(job, say),
        *(bullets(*x) for x in caveats(job, verdict, say).items()),
    ]
    return "\n\n".join(filter(None, parts))


def as_json(job: Job, verdict: Verdict, warnings: Sequence[str]) -> str:
    """Everything in SI and in English. The result's axes are bound, motion and story."""
    say, bounds, layer = Language("en"), job.analysis.bounds, job.result.isolation
    criteria = [
        {
            "quantity": x.key,
            "ok": x.ok,
            "value": x.value,
            "limit": x.limit,
            "bound": bounds[x.bound] if bounds else None,
            "motion": job.motions[x.motion].record.name,
            "story": x.level,
        }
        for x in verdict.criteria
    ]
    motions = [
        described(x.record)
        | {"tag": job.tags[i], "description": x.description, "target": x.target and x.target.name}
        | {"fits": job.matches[i].ok if i in job.matches else None}
        for i, x in enumerate(job.motions)
    ]
    document = json_heading(JSON_VERSION, job.source) | {
        "ok": verdict.ok,
        "verdict": verdict.headline(say),
        "criteria": criteria,
        "findings": faults(verdict, say)[1],
        "not_checked": [x.en for x in verdict.unchecked],
        "options": job.analysis.settings,
        "motions": motions,
        "vertical": job.analysis.vertical,
        "isolation": layer and {name: getattr(layer, name) for name in LAYER},
        "result": job.result.to_dict(),
        "warnings": warnings,
    }
    return json.dumps(jsonable(document), allow_nan=False)


def sheets(job: Job, verdict: Verdict, say: Language, warnings: Sequence[str]) -> list[Table]:
    """Every table of the report, with the verdict and its caveats first."""
    remarks = dict([faults(verdict, say)]) | caveats(job, verdict, say)
    remarks[say("Warnings", "警告")] = list(warnings)
    summary = [
        (say("verdict", "判定"), verdict.headline(say)),
        *((title, item) for title, items in remarks.items() for item in items),
        *method(job, say).items(),
        *zip(job.tags, job.descriptions(say), strict=True),
    ]
    modes = tables.mode_sets(job, say)
    return [
        Table(say("Summary", "概要"), [say("building", "建物"), job.source.name], summary),
        tables.criteria_table(job, verdict, say),
        tables.envelope_table(job, say),
        tables.runs_table(job, say),
        tables.layer_table(job, say),
        tables.modes_table(modes, say),
        tables.shapes_table(job, modes, say),
        tables.motions_table(job, say),
        tables.fit_table(job, say),
        *model_tables(job.source, say),
    ]
