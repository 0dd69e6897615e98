"""A result as tables for the terminal."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from yure._base.checks import Array, Shape
from yure._base.tables import cell, table

from .export import Field, run_labels
from .runs import Runs, Status

_MOST_ROWS = 60
_ROWS_AT_EACH_END = 5
_MOST_NAMES = 3
_ROUNDING = 1e-10
IGNORED_VERTICAL = (
    "A shear building has no vertical degrees of freedom, so the vertical shaking was ignored; a "
    "FrameBuilding takes it."
)
DAMPED_AT_ISOLATED_PERIOD = (
    "This frame stands on bearings, and its damping is set by its periods on them or acts on its "
    "motion on them. That overdamps it: use StiffnessProportional with the fixed-base period."
)
JOLTS = (
    "A ViscousDamper with no brace_stiffness, or a very high one, locks at each reversal. The peak "
    "accelerations beside it then hold spikes that depend on the time step, by 10 % or more."
)
TANGENT_LAGS = (
    "With a β under 1/4, tangent damping lags a step behind the stiffness. Drifts can then be 4 % "
    "off at a step of 0.01 s, so halve dt until the answer stands."
)
TANGENT_ACCELERATIONS = (
    "With tangent damping, the damping force jumps whenever a spring changes branch. Peak "
    "accelerations then hold spikes that depend on the time step, by 10 % or more."
)


def fell_afterwards(count: int, shape: Shape) -> str:
    """The note on `count` runs, of a batch of `shape`, that collapsed after their records."""
    runs = f"In {count} of {math.prod(shape)} runs, the" if shape else "The"
    return (
        f"{runs} building collapsed after the record had ended. Its peaks and energies are those "
        "up to the record's end."
    )


def resumed(over: int, shape: Shape) -> str:
    """The note on runs that went on from a state, of which `over` had already ended."""
    note = (
        "This is a later event. Its peaks are its own, and drifts include what was left before. "
        "η, ductility, energies, V_E and any doubts about members take in the earlier events too."
    )
    runs = f" {over} of {math.prod(shape)} runs" if shape else " The run"
    return f"{note}{runs} had collapsed or failed before it, and took no step." if over else note


def betas(beta: Any) -> str:
    """The βs that runs took: 1/6 as that, and 0.1667 as it was typed."""
    return " and ".join(
        f"1/{round(1 / x)}" if math.isclose(1 / x, round(1 / x)) else f"{x:g}"
        for x in np.unique(beta)[::-1].tolist()
    )


def past_rubber_range(past: Any, strain: Any) -> str:
    """The doubt about the runs in which a bearing went `past` the strains that its law covers."""
    runs = f" in {np.count_nonzero(past)} of {np.size(past)} runs" if np.ndim(past) else ""
    return (
        f"The rubber's shear strain reached {np.nanmax(strain):.0%}{runs}, beyond the strains that "
        "its law covers. Real bearings stiffen there and then break, which is not modelled."
    )


def pairing(paired: Sequence[str], shape: Shape) -> list[str]:
    """What a printed batch says of the arrays that were paired with its records, if any."""
    if not paired:
        return []
    names = ", ".join(paired[:_MOST_NAMES]) + (" and others" if len(paired) > _MOST_NAMES else "")
    return [
        f"The {shape[-1]} records were paired one to one with the values of {names}. To run every "
        "value with every record, give the array a trailing axis, as in x[:, None]."
    ]


def worst_imbalance(imbalance: Any) -> str:
    """A bound on the energy imbalance that does not show rounding, which differs by machine."""
    worst = np.abs(imbalance).max(initial=0)
    return f"{_ROUNDING:.0e}" if worst <= _ROUNDING else f"{worst:.1e}"


def describe(runs: Runs, fields: Mapping[str, Field], spring_stories: Any) -> str:
    """One run story by story, or a batch run by run."""
    values = {name: field.values for name, field in fields.items()}
    if runs.shape:
        return _batch(runs, values, np.asarray(spring_stories))
    return _one_run(run_labels(runs), values, np.asarray(spring_stories))


def _one_run(labels: Mapping[str, Any], x: Mapping[str, Any], spring_stories: Any) -> str:
    stories = np.arange(1, len(x["peak_drift"]) + 1)
    eta = x["springs.eta_plus"] + x["springs.eta_minus"]
    columns = {
        "story": stories,
        "drift mm": x["peak_drift"] * 1e3,
        "drift ratio": x["peak_drift_ratio"],
        "residual mm": residual_mm(x["residual_drift"]),
        "shear kN": x["peak_shear"] / 1e3,
        "acc. m/s²": x["peak_acceleration"],
        "plastic kJ": x["energy.plastic"] / 1e3,
        "max η": np.where(spring_stories == stories[:, None], eta, 0).max(axis=1, initial=0),
    }
    if "shear_coefficient" in x:
        columns["disp. mm"] = x["peak_displacement"] * 1e3
        columns["C"] = x["shear_coefficient"]
        columns["overturning kN·m"] = x["peak_overturning"] / 1e3
    bound = f" ({cell(labels['bound'].item())})" if "bound" in labels else ""
    energies = ", ".join(
        f"{name} {cell(float(x[f'energy.{name}']) / 1e3)}"
        for name in ("input", "kinetic", "damping", "strain")
    )
    return "\n".join(
        [
            f"{cell(labels['record'].item() or 'record')} × {labels['scale']:g}{bound}: "
            f"{labels['status'].item()} after {x['steps']} steps of {x['dt']:.4g} s",
            table(list(columns), zip(*(c.tolist() for c in columns.values()), strict=True)),
            *_layer(x),
            f"energy, kJ: {energies}",
            f"V_E {x['v_e']:.4g} m/s, imbalance at most {worst_imbalance(x['energy.imbalance'])}",
        ]
    )


def _layer(x: Mapping[str, Any]) -> list[str]:
    if "isolation.peak_displacement" not in x:
        return []
    line = (
        f"isolation layer: {cell(float(x['isolation.peak_displacement']) * 1e3)} mm, shear "
        f"{cell(float(x['isolation.peak_shear']) / 1e3)} kN with its dampers, coefficient "
        f"{cell(float(x['isolation.shear_coefficient']))}"
    )
    strain = x.get("isolation.rubber_strain")
    return [line if strain is None else f"{line}, rubber strain {strain:.0%}"]


def _batch(runs: Runs, x: Mapping[str, Any], spring_stories: Any) -> str:
    size = math.prod(runs.shape)
    shown = np.arange(size)
    if size > _MOST_ROWS:
        shown = np.r_[shown[:_ROWS_AT_EACH_END], shown[-_ROWS_AT_EACH_END:]]
    at = np.unravel_index(shown, runs.shape)
    ratio = x["peak_drift_ratio"][at]
    eta = x["springs.eta_plus"][at] + x["springs.eta_minus"][at]
    in_stories = np.broadcast_to(spring_stories, x["springs.eta_plus"].shape)[at] > 0
    # The stories that a building of a list lacks are NaN.
    columns = {
        "run": np.array([",".join(map(str, index)) for index in zip(*at, strict=True)]),
        **{name: values[at] for name, values in run_labels(runs).items()},
        "drift ratio": np.fmax.reduce(ratio, axis=-1),
        "in story": np.nan_to_num(ratio, nan=-1.0).argmax(axis=-1) + 1,
        "residual mm": residual_mm(np.fmax.reduce(np.abs(x["residual_drift"][at]), axis=-1)),
        "V_E m/s": x["v_e"][at],
        "max η": eta.max(axis=-1, initial=0, where=in_stories),
    }
    if "isolation.peak_displacement" in x:
        columns["isolators mm"] = x["isolation.peak_displacement"][at] * 1e3
        columns["their C"] = x["isolation.shear_coefficient"][at]
    rows = zip(*(c.tolist() for c in columns.values()), strict=True)
    lines = table(list(columns), rows).splitlines()
    if size > _MOST_ROWS:
        lines.insert(-_ROWS_AT_EACH_END, "...")
    codes = runs.total("Status")
    counts = [(np.count_nonzero(codes == status), status.name) for status in Status]
    ends = ", ".join(f"{count} {name}" for count, name in counts if count)
    worst = worst_imbalance(x["energy.imbalance"])
    return "\n".join([*lines, f"{size} runs: {ends}; energy imbalance at most {worst}"])


def residual_mm(drift: Array) -> Array:
    """A residual drift in mm. An elastic story's is rounding, which would print as 1e-17."""
    return np.round(drift * 1e3, 9)
