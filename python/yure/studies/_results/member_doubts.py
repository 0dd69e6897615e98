"""What members and bearings went through that their model does not cover, over a whole study.

A run's warnings are lost with its worker, so each run stores the numbers that they are told from.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._results import FrameResult, Result, frame_text
from yure._results.export import Field

from .._storage.manifest import Manifest

BUCKLING, AXIAL = "peak_buckling_ratio", "peak_axial_ratio"
BENT, RUBBER = "buckled_by_law", "rubber_strain_over_range"
_DOUBTS = {
    BUCKLING: "A brace that cannot buckle passed its buckling load in {} of {} runs, and reached "
    '{:.3g} times it. So the model is stronger than the frame: give such braces law="buckling", or '
    "if they are restrained, a section with no inertia. The columns braces_buckled say which.",
    AXIAL: "A column passed its axial yield force in {} of {} runs, and reached {:.3g} times it. "
    "Columns do not yield axially in a run, so the model is stronger than the frame.",
    RUBBER: "The rubber's shear strain passed those that its law covers in {} of {} runs, and "
    "reached {:.3g} times the greatest. Real bearings stiffen there and then break, which is not "
    "modelled.",
}
_UNCHECKED = (
    "The version of yure that began this study did not check whether braces pass their buckling "
    "loads; run it in a new folder to find out."
)


class Remarks(NamedTuple):
    """The `doubts` draw warnings, and the `notes` only go with the findings."""

    doubts: list[str]
    notes: list[str]


def fields_of(result: Result) -> dict[str, Field]:
    """The result's quantities, and each run's worst ratio to the limits that it ignores."""
    fields = result._fields()
    if "isolation.rubber_strain" in fields:
        reach = result._worst_demands()[..., 0]
        fields[RUBBER] = Field(result.isolation._strain_over_range(reach), None, "")
    if isinstance(result, FrameResult):
        compression, axial_ratio = result._worst_forces()
        to_load = compression / result._places.buckling_loads
        ratios = {BUCKLING: np.where(result._can_buckle(), 0.0, to_load), AXIAL: axial_ratio}
        for name, ratio in ratios.items():
            if ratio.shape[-1]:
                fields[name] = Field(np.fmax.reduce(ratio, axis=-1, initial=0.0), None, "")
        if BUCKLING in fields:
            # A function may give each sample its own laws.
            fields[BENT] = Field((result._buckled_bars() & result._can_buckle()).any(-1), None, "")
    return fields


def remarks(manifest: Manifest, tables: Callable[[Sequence[str]], Iterator[Any]]) -> Remarks:
    """Each is said once, however the runs were split. `tables` gives columns chunk by chunk."""
    quantities, doubts, notes = manifest["quantities"], [], []
    for name in filter(quantities.__contains__, _DOUBTS):
        past, runs, worst = 0, 0, 0.0
        for table in tables([name]):
            ratio = table[name].to_numpy()
            past, runs = past + int(np.count_nonzero(ratio > 1)), runs + len(ratio)
            worst = max(worst, float(ratio.max(initial=0.0)))
        if past:
            doubts.append(_DOUBTS[name].format(past, runs, worst))
    if BENT in quantities and any(x[BENT].to_numpy().any() for x in tables([BENT])):
        notes.append(frame_text.NO_FRACTURE)
    if "braces_eta" in quantities and BUCKLING not in quantities:
        notes.append(_UNCHECKED)
    return Remarks(doubts, notes)
