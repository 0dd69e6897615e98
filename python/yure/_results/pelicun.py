"""Runs as the table of demands from which pelicun finds damage and losses."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from yure._base.checks import Array, checked_flag, checked_integer, require
from yure._base.errors import InputError, warn
from yure._base.files.writing import PathLike, write_text
from yure._base.imports import needs

from .export import run_labels
from .runs import Runs, Status

if TYPE_CHECKING:
    import pandas as pd

# Each demand's unit and first place. pelicun passes a unit that it does not know unconverted.
_KINDS = {"PFA": ("mps2", 0), "PFV": ("mps", 0), "PID": ("rad", 1), "RID": ("rad", 1)}
ONE_INTENSITY = "pelicun takes its rows as equally likely outcomes of one intensity of shaking"
# Runs of one record in different steps may meet peaks that differ by this ratio.
_SAME_PEAK = 1.01
_LATER_EVENT = (
    "these are the demands of a later event: its drifts include what was left before, but pelicun "
    "starts from undamaged components, so the loss leaves out the earlier damage"
)


class Demands(NamedTuple):
    """The runs of one building. `read` gives a quantity by its column's name, or None."""

    read: Callable[[str], Any]
    status: Any
    residual_ratio: Array
    is_isolated: bool
    is_resumed: bool
    # What takes `envelopes=True`.
    source: str
    # What each row is called; with None, its place among the runs.
    numbers: Any = None
    # Collapses that have no row.
    fell_before: int = 0


def check_one_case(runs: Runs) -> None:
    """Refuse several property bounds, and warn of a record at several scales."""
    labels = run_labels(runs)
    if len(bounds := dict.fromkeys(np.ravel(labels.get("bound", ())))) > 1:
        raise InputError(
            f"the runs are of the property bounds {', '.join(bounds)}, which are cases to compare "
            "and not a sample; export each, as in result[0].to_pelicun()"
        )
    names, which = np.unique(labels["record"].ravel().astype(str), return_inverse=True)
    scale, some = np.abs(labels["scale"].ravel()), np.empty(len(names))
    some[which] = scale
    # Records without names cannot be told apart.
    if np.any((some[which] != scale) & (names != "")[which]) or has_several_peaks(
        labels["record"], runs.total("PeakGroundAcceleration"), runs.total("Status")
    ):
        warn(
            f"a record was run at several scales, but {ONE_INTENSITY}; unless the scales are a "
            "random sample, export each level, as in result[0].to_pelicun()"
        )


def has_several_peaks(records: Any, peaks: Any, status: Any) -> bool:
    """Whether runs under one record's name met different peak ground accelerations."""
    names, which = np.unique(np.ravel(records).astype(str), return_inverse=True)
    least, stood = np.full(len(names), np.inf), np.ravel(status) == Status.OK
    # A run that stopped early may not have met its record's peak.
    np.fmin.at(least, which[stood], np.ravel(peaks)[stood])
    return bool(np.any((np.ravel(peaks) > _SAME_PEAK * least[which]) & (names != "")[which]))


def to_pelicun(
    demands: Demands, path: PathLike | None, direction: int, standing_only: bool, overwrite: bool
) -> "pd.DataFrame":
    """A row of units and then a row a run, under names such as `1-PFA-0-1`."""
    with needs("tables"):
        import pandas as pd
    direction = checked_integer("direction", direction, high=2)
    overwrite = checked_flag("overwrite", overwrite)
    status = np.ravel(demands.status)
    counts = {x.name: int(np.count_nonzero(status == x)) for x in Status}
    counts[Status.COLLAPSED.name] += demands.fell_before
    _check_ends(counts, checked_flag("standing_only", standing_only))
    stood = status == Status.OK
    blocks = _blocks(demands, stood)
    if demands.is_resumed:
        warn(_LATER_EVENT)
    units = {
        f"1-{kind}-{_KINDS[kind][1] + place}-{direction}": _KINDS[kind][0]
        for kind, block in blocks.items()
        for place in range(block.shape[1])
    }
    numbers = np.flatnonzero(stood) if demands.numbers is None else demands.numbers[stood]
    rows = np.vstack([np.array([*units.values()], dtype=object), np.hstack([*blocks.values()])])
    table = pd.DataFrame(rows, index=["Units", *numbers.tolist()], columns=list(units))
    table.attrs["counts"] = counts
    if path is not None:
        write_text(path, table.to_csv(lineterminator="\n"), overwrite=overwrite)
    return table


def _check_ends(counts: dict[str, int], standing_only: bool) -> None:
    runs, stood = sum(counts.values()), counts[Status.OK.name]
    require(runs > 0, "there are no runs to export")
    ends = " and ".join(f"{n} ended {x}" for x, n in counts.items() if n and x != Status.OK.name)
    require(stood > 0, f"no run has demands to export: of {runs}, {ends}")
    if stood < runs and not standing_only:
        raise InputError(
            f"of {runs} runs, {ends}. Their peaks stop early, and pelicun would price them as "
            "repairs. Pass standing_only=True to leave them out, and add the cost of collapse to "
            "the loss yourself",
            path=("standing_only",),
        )


def _blocks(demands: Demands, stood: Any) -> dict[str, Array]:
    """Each kind of demand, with a row for each run that stood."""

    def rows(values: Any) -> Array:
        chosen: Array = np.reshape(values, (len(stood), -1))[stood]
        return chosen

    def floors(quantity: str) -> Array | None:
        # What stands on the lowest floor of an isolated building does not feel the ground.
        base = "isolation_peak" if demands.is_isolated else "peak_ground"
        parts = [demands.read(f"{x}_{quantity}") for x in (base, "peak")]
        return None if any(x is None for x in parts) else np.hstack(list(map(rows, parts)))

    if (accelerations := floors("acceleration")) is None:
        raise InputError(
            "the isolated floor is pelicun's floor 0, but it has no mass, and so no acceleration; "
            "give the frame a base_mass"
        )
    blocks = {"PFA": accelerations}
    if (velocities := floors("velocity")) is None:
        warn(
            "the floor velocities (PFV) are left out, so pelicun cannot assess components "
            f"that depend on them; to get them, give {demands.source} envelopes=True"
        )
    else:
        blocks["PFV"] = velocities
    blocks["PID"] = rows(demands.read("peak_drift_ratio"))
    residuals = np.abs(rows(demands.residual_ratio))
    # pelicun would take NaN for no damage.
    if unknown := np.count_nonzero(np.isnan(residuals).any(axis=1)):
        warn(
            f"the residual drifts (RID) are left out, since they are NaN in {unknown} of "
            f"{len(residuals)} runs; pelicun's estimate_RID finds them from the peak drifts"
        )
    else:
        blocks["RID"] = residuals
    return blocks
