"""Results as other libraries' containers."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from yure._base.imports import needs

from .parts import History
from .runs import Runs, Status

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_STATUS_NAMES = np.array([status.name for status in Status], dtype=object)
# The last axis of a quantity that has the story before it.
SPECTRAL = "period"


class Field(NamedTuple):
    """A quantity's values, the name of its last axis if it has one, and its SI unit."""

    values: Any
    axis: str | None
    unit: str


def run_labels(runs: Runs) -> dict[str, Any]:
    """Each run's property bound if any, record, scale and status, in the batch's shape."""
    labels = {
        **({} if runs.bounds is None else {"bound": np.asarray(runs.bounds, dtype=object)}),
        "record": np.asarray(runs.names, dtype=object),
        "scale": runs.scale,
        "status": np.asarray(_STATUS_NAMES[runs.total("Status").astype(int)], dtype=object),
    }
    return {name: np.broadcast_to(values, runs.shape) for name, values in labels.items()}


def flat_columns(fields: Mapping[str, Field]) -> dict[str, Any]:
    """One entry a run, in C order, under names such as `energy_plastic_1`."""
    columns = {}
    for path, (values, axis, _) in fields.items():
        name = path.replace(".", "_")
        if axis is None:
            columns[name] = np.ravel(values)
        else:
            for index in np.ndindex(values.shape[-len(_own_axes(axis)) :]):
                numbers = "_".join(str(place + 1) for place in index)
                columns[f"{name}_{numbers}"] = np.ravel(values[(..., *index)])
    return columns


def to_pandas(runs: Runs, fields: Mapping[str, Field]) -> "pd.DataFrame":
    """One row a run; a batch of several axes has one level of the index for each."""
    with needs("tables"):
        import pandas as pd
    columns = {name: values.ravel() for name, values in run_labels(runs).items()}
    table = pd.DataFrame(columns | flat_columns(fields))
    if len(runs.shape) > 1:
        table.index = pd.MultiIndex.from_product(list(map(range, runs.shape)), names=_axes(runs))
    return table


def to_xarray(
    runs: Runs,
    fields: Mapping[str, Field],
    history: History | None,
    members: Mapping[str, Field] | None = None,
) -> "xr.Dataset":
    """The batch's axes are `run`, or `run_0`, `run_1` and so on. `members` join the history."""
    with needs("tables"):
        import xarray as xr
    batch = _axes(runs)
    labels = {
        name: (batch, values.astype(str) if values.dtype == object else values)
        for name, values in run_labels(runs).items()
    }

    def variables(of: Mapping[str, Field], leading: list[str]) -> dict[str, Any]:
        return {
            path.replace(".", "_"): ([*leading, *_own_axes(axis)], x, {"units": unit})
            for path, (x, axis, unit) in of.items()
        }

    data = {"status": labels.pop("status"), **variables(fields, batch)}
    if history is not None:
        data |= variables({**_history_fields(history), **(members or {})}, [*batch, "step"])
    numbers: dict[str, Any] = {
        axis: np.arange(1, x.shape[-1] + 1) for x, axis, _ in fields.values() if axis
    }
    if runs.floor_periods is not None:
        numbers[SPECTRAL] = runs.floor_periods
    return xr.Dataset(data, coords=labels | numbers)


def to_dict(runs: Runs, fields: Mapping[str, Field]) -> dict[str, Any]:
    """Nested as the attributes are. A number that overflowed becomes None."""
    tree: dict[str, Any] = {"shape": list(runs.shape)}
    tree |= {name: x.tolist() for name, x in run_labels(runs).items()}
    if runs.floor_periods is not None:
        tree["floor_periods"] = runs.floor_periods.tolist()
    for path, field in fields.items():
        group, _, name = path.rpartition(".")
        values = np.asarray(field.values)
        if not np.isfinite(values).all():
            values = np.where(np.isfinite(values), values, np.array(None))
        (tree.setdefault(group, {}) if group else tree)[name] = values.tolist()
    return tree


def _own_axes(axis: str | None) -> list[str]:
    return [] if axis is None else ["story", axis] if axis == SPECTRAL else [axis]


def _axes(runs: Runs) -> list[str]:
    return ["run"] if len(runs.shape) == 1 else [f"run_{i}" for i in range(len(runs.shape))]


def _history_fields(history: History) -> dict[str, Field]:
    energy, dampers = history.energy, Field(history.damper_force, "damper", "N")
    return {
        "history.time": Field(history.time, None, "s"),
        "history.ground_acceleration": Field(history.ground_acceleration, None, "m/s**2"),
        "history.drift": Field(history.drift, "story", "m"),
        "history.shear": Field(history.shear, "story", "N"),
        "history.acceleration": Field(history.acceleration, "story", "m/s**2"),
        "history.spring_force": Field(history.spring_force, "spring", "N"),
        **({"history.damper_force": dampers} if dampers.values.size else {}),
        "history.energy.input": Field(energy.input, None, "J"),
        "history.energy.kinetic": Field(energy.kinetic, None, "J"),
        "history.energy.damping": Field(energy.damping, None, "J"),
        "history.energy.strain": Field(energy.strain, None, "J"),
        "history.energy.plastic": Field(energy.plastic, "story", "J"),
    }
