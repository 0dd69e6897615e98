"""From a study file to a study, and to what is asked of it."""

from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import NOT_NEGATIVE, POSITIVE, Array, Range
from yure._base.errors import InputError
from yure._base.files.writing import PathLike
from yure._modelfile import Builder, ModelFile, Node, keys_of, model_file, open_document
from yure._modelfile.motions import amplitudes, positive
from yure._modelfile.quantities import written_unit
from yure._models.building import Building
from yure._solver.request import BETA

from .._inputs.parameters import CORRELATION, SCALE, Factor, checked_parameters, correlation_matrix
from .._inputs.places import select
from .._inputs.population import Population, one_building
from .._inputs.sampling import METHODS
from .._intensity import UNITS
from .._kinds import KINDS, MAX_LEVELS
from .._results.runs import columns_of, named_columns, unit_of
from .._statistics.estimates import SHARE
from .._statistics.hazard import hazard_curve
from .._study import Study
from .distributions import distribution
from .motions import mainshock_of, records_of

VERSION = 1
_FILE_KEYS = (
    "version",
    "kind",
    "name",
    "model",
    "correlations",
    "limits",
    "confidence",
    "fixed_records",
)
# The arguments of a study that go by another key in its file.
_KEY_OF = {"building": "model", "correlation": "correlations"}


class Limit(NamedTuple):
    """A limit state: the `quantity` is above `value`, in SI. With neither, it is collapse."""

    name: str
    quantity: str | None = None
    value: float | None = None


class StudyFile(NamedTuple):
    """A `study`, and what to report of it: its `limits`, and their rates under a `hazard` curve."""

    study: Study[Any]
    name: str
    limits: list[Limit]
    hazard: tuple[Array, Array] | None
    confidence: float
    fixed_records: bool
    node: Node
    model: ModelFile
    # The unit of the first level, in which intensities are reported; None for SI.
    unit: str | None = None
    s_mt: float | None = None


def read_study(path: PathLike) -> Any:
    """Read the study that a TOML study file describes, as `yure study` does.

    The file's limits and hazard curve are checked, but only the command reports on them.

    Args:
        path: The study file. The paths in it start from its folder.

    Returns:
        A `MonteCarlo`, `Cloud`, `Stripes` or `IDA`, which has not been run.

    Raises:
        InputError: If the file cannot be used. The message names the file, the line and the place.

    Examples:
        >>> import yure
        >>> from pathlib import Path
        >>> _ = Path("study.toml").write_text('''
        ... version = 1
        ... kind = "monte_carlo"
        ... records.synthetic = { count = 4, duration = "8 s" }
        ... [[model.stories]]
        ... mass = "100 t"
        ... height = "3.5 m"
        ... springs = [{ type = "Elastic", k = "16 kN/mm" }]
        ... ''')
        >>> yure.studies.read_study("study.toml")
        <MonteCarlo: 4 samples, 4 records, parameters [], seed 0>
    """
    return load(path).study


def load(path: PathLike) -> StudyFile:
    """Everything in a study file."""
    root = open_document(path, version=VERSION)
    if not root.get("model"):
        raise root.error('model is missing: a study file names its model, as in model = "a.toml"')
    if not root.get("kind"):
        raise root.error(f"kind is missing; choose from {', '.join(KINDS)}")
    kind = KINDS[root["kind"].choice(KINDS)]
    fields = [key for key in keys_of(kind) if key not in _KEY_OF]
    keys = [*_FILE_KEYS, *fields]
    if "intensity" in fields:
        keys.append("hazard")
    if "tolerance" in fields:
        keys.append("s_mt")
    entries = root.table(keys)
    model = _model(root["model"])
    options = _options(root, fields)
    parameters = _parameters(entries.get("parameters"), model.model)
    if "correlations" in entries:
        options["correlation"] = _correlations(entries["correlations"], list(parameters))
    unit = UNITS[options.get("intensity", "sa")]
    if "levels" in fields:
        options["levels"] = _levels(root["levels"], unit)
    records = records_of(root["records"], model.model)
    if "mainshock" in entries:
        options["mainshock"] = mainshock_of(entries["mainshock"], model.model)
    try:
        study = kind(model.model, records, parameters, **options)
    except InputError as error:
        argument = str(error.path[0]) if error.path else ""
        raise entries.get(_KEY_OF.get(argument, argument), root).error(str(error)) from None
    level = entries.get("confidence")
    return StudyFile(
        study,
        entries["name"].plain(str) if "name" in entries else root.source.stem,
        _limits(entries.get("limits"), study),
        _hazard(entries["hazard"], unit) if "hazard" in entries else None,
        float(Builder().number(level, "", SHARE, scalar=True)) if level else 0.95,
        "fixed_records" in entries and entries["fixed_records"].plain(bool),
        root,
        model,
        _level_unit(root["levels"]) if "levels" in fields and unit else None,
        float(amplitudes(entries["s_mt"], unit, scalar=True)) if "s_mt" in entries else None,
    )


def _model(node: Node) -> ModelFile:
    with node.blamed():
        if isinstance(node.value, dict):
            source = model_file(node)
        else:
            source = model_file(open_document(node.file()))
        one_building(source.model, "the model must be")
    return source


def _options(root: Node, fields: list[str]) -> dict[str, Any]:
    number = Builder().number
    readers: dict[str, Any] = {
        "samples": _count,
        "seed": lambda node: node.plain(int),
        "sampling": lambda node: node.choice(METHODS),
        "intensity": lambda node: node.choice(UNITS),
        "dt": lambda node: positive(node, "s"),
        "beta": lambda node: number(node, "", BETA, scalar=True),
        "period": lambda node: number(node, "s", NOT_NEGATIVE),
        "floor_periods": lambda node: number(node, "s", NOT_NEGATIVE),
        "rest": lambda node: node.plain(bool),
        "envelopes": lambda node: node.plain(bool),
    } | dict.fromkeys(["collapse_drift_ratio", "scale", "tolerance"], number)
    entries = root.only([key for key in fields if key in readers]).table()
    return {key: readers[key](node) for key, node in entries.items()}


def _count(node: Node) -> int:
    """TOML reads 1e6 as a float."""
    is_whole = isinstance(node.value, float) and node.value.is_integer()
    return int(node.value) if is_whole else node.plain(int)


def _parameters(node: Node | None, building: Building) -> dict[str, Any]:
    parameters: dict[str, Any] = {}
    for item in node.items() if node else ():
        entries, name = item.table(["place", "factor", "value"]), item["place"].plain(str)
        if ("factor" in entries) == ("value" in entries):
            raise item.error("give either factor, which multiplies, or value, which replaces")
        if name in parameters:
            raise item["place"].error(f"{item['place'].shown} is given twice")
        with item["place"].blamed():
            targets = [] if name == SCALE else select(building, name)
        if "factor" in entries:
            parameters[name] = Factor(distribution(entries["factor"], Builder(), ""))
        else:
            units = {(leaf.spec.unit, "rotation" in leaf.path) for leaf in targets} or {("", False)}
            if len(units) > 1:
                raise item["place"].error("the numbers there differ in their units; be more exact")
            ((unit, turns),) = units
            parameters[name] = distribution(entries["value"], Builder(in_rotation=turns), unit)
        with item.blamed():
            Population(building, checked_parameters({name: parameters[name]}, are_places=True))
    return parameters


def _correlations(node: Node, names: list[str]) -> dict[Any, Any]:
    coefficients: dict[Any, Any] = {}
    for item in node.items():
        item.table(["between", "coefficient"])
        pair = tuple(name.plain(str) for name in item["between"].items())
        if pair in coefficients:
            raise item["between"].error("this pair is given twice")
        coefficients[pair] = Builder().number(item["coefficient"], "", CORRELATION, scalar=True)
        with item.blamed():
            correlation_matrix(coefficients, names)
    return coefficients


def _levels(node: Node, unit: str) -> Array:
    if not isinstance(node.value, dict):
        return amplitudes(node, unit)
    node.table(["from", "to", "step"])
    low, high, step = (amplitudes(node[key], unit, scalar=True) for key in ("from", "to", "step"))
    steps = (high - low) / step
    if not Range(0, MAX_LEVELS, with_low=True).holds(steps):
        raise node.error(f"from, to and step must rise, and make at most {MAX_LEVELS} levels")
    return np.asarray(low + step * np.arange(int(steps + 1e-9) + 1))


def _level_unit(node: Node) -> str | None:
    if isinstance(node.value, dict):
        node = node["from"]
    name = written_unit(str(node.value[0] if isinstance(node.value, list) else node.value))
    return name if name[:1].isalpha() else None


def _limits(node: Node | None, study: Study[Any]) -> list[Limit]:
    limits: dict[str, Limit] = {}
    results = {"quantities": study._about_runs()["quantities"], "parameters": []}
    columns = [x for quantity in results["quantities"] for x in columns_of(results, quantity)]
    for item in node.items() if node else ():
        entries = item.table(["name", "quantity", "value"])
        quantity = item["quantity"].plain(str)
        with item["quantity"].blamed():
            named_columns(results, columns, quantity)
        unit = unit_of(results, quantity)
        value = float(Builder().number(item["value"], unit, NOT_NEGATIVE, scalar=True))
        if "drift_ratio" in quantity and value >= 1:
            raise item["value"].error('a drift ratio must be below 1; write "2 %", "1/50" or 0.02')
        name = (
            entries["name"].plain(str)
            if "name" in entries
            else f"{quantity} > {item['value'].value}"
        )
        if name in limits or name == "collapse":
            raise item.error(f"the name {name!r} is taken; give each limit its own")
        limits[name] = Limit(name, quantity, value)
    if study._can_collapse:
        limits["collapse"] = Limit("collapse")
    return list(limits.values())


def _hazard(node: Node, unit: str) -> tuple[Array, Array]:
    entries = node.table(["intensities", "rates", "return_periods"])
    if ("rates" in entries) == ("return_periods" in entries):
        raise node.error("give either rates, a year, or return_periods, in years")
    if "rates" in entries:
        rates = Builder().number(entries["rates"], "", NOT_NEGATIVE)
    else:
        rates = 1 / Builder().number(entries["return_periods"], "", POSITIVE)
    with node.blamed():
        return hazard_curve(amplitudes(node["intensities"], unit), rates)
