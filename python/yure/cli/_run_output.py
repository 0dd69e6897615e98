"""What `yure run` prints and saves."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from yure._base.files.writing import csv_text
from yure._base.summary import Table, wrapped
from yure._base.tables import cell, table
from yure._core import __version__
from yure._modelfile import ModelFile
from yure._results.export import flat_columns, run_labels
from yure._results.text import betas, worst_imbalance

from ._output_files import csv_table
from ._run_tables import Analysis, span
from ._vertical import described

JSON_VERSION = 1


def as_text(analysis: Analysis, source: ModelFile) -> str:
    """The tables for the terminal."""
    period = span(analysis.model.periods()[..., 0])
    heading = f"{cell(source.name)}: first period {period} s"
    if getattr(analysis.model, "isolation", None) is not None:
        fixed = span(analysis.model._on_fixed_base.periods()[..., 0])
        heading += f" on the isolators' first slope, and {fixed} s on a fixed base"
    tables = analysis.layer_tables() + analysis.story_tables() + analysis.member_tables()
    parts = [heading, _narrow(analysis.run_table()), *(f"{x.title}\n{_narrow(x)}" for x in tables)]
    imbalance = worst_imbalance(analysis.result.energy.imbalance)
    parts.append(
        f"{analysis.outcome()} The energy balances to {imbalance} of the input.\n"
        f"Newmark's β is {betas(analysis.result.beta)}, and the time step "
        f"{span(analysis.result.dt)} s.\n" + wrapped(analysis.legend())
    )
    if "limits" in source.tables:
        parts.append("The file's [limits] were not checked; `yure check` does that.")
    return "\n\n".join([*parts, *map(wrapped, analysis.notes())])


def _narrow(wide: Table) -> str:
    return table([label.replace("(", "").replace(")", "") for label in wide.header], wide.rows)


def json_heading(version: int, source: ModelFile) -> dict[str, Any]:
    """What a saved result starts with: its format's `version`, and the building."""
    model = {"name": source.name, "path": str(source.node.source), "kind": source.kind}
    periods = source.model.periods().tolist()
    return {"version": version, "yure": __version__, "model": model | {"periods": periods}}


def as_json(
    analysis: Analysis, source: ModelFile, scaling: Mapping[str, float], warnings: Sequence[str]
) -> str:
    """The inputs and every total, in SI."""
    document = json_heading(JSON_VERSION, source) | {
        "options": {**analysis.settings, "scaling": scaling},
        "records": list(map(described, analysis.records)),
        **({"mainshock": described(analysis.mainshock)} if analysis.mainshock else {}),
        "vertical": analysis.vertical,
        "result": analysis.result.to_dict(),
        "notes": analysis.notes(),
        "warnings": list(warnings),
    }
    return json.dumps(document, allow_nan=False) + "\n"


def as_csv(analysis: Analysis) -> str:
    """A row for each run, in SI, with the columns of `Result.to_pandas`."""
    result = analysis.result
    columns: dict[str, Any] = {"building": analysis.buildings()} if analysis.model.shape else {}
    columns |= {name: x.ravel().tolist() for name, x in run_labels(result._runs).items()}
    columns |= {name: x.tolist() for name, x in flat_columns(result._fields()).items()}
    for name in columns.keys() & {"record", "bound"}:
        columns[name] = list(map(csv_text, columns[name]))
    text = csv_table(columns, columns.values())
    # Without the mark, Excel reads Japanese names in the system's code page.
    return text if text.isascii() else "\ufeff" + text
