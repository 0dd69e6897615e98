"""Plots of what `simulate` returns."""

import math
from typing import Any

import numpy as np

from yure._base.checks import checked_choice, checked_integer
from yure._base.errors import InputError
from yure._results import FrameResult, History, Result, Status
from yure._results.export import run_labels
from yure._results.story_quantities import STORY_QUANTITIES

from ._canvas import Axes, axes, finished, literal

_MOST_THIN_LINES = 200
_MOST_MARKED_STORIES = 30
_MOST_AREA_POINTS = 1500
_LONGEST_NAME = 24
_STATUS_COLOURS = {Status.OK: "C0", Status.COLLAPSED: "C3", Status.NOT_CONVERGED: "0.5"}


def loop(
    result: Result,
    *,
    story: int = 1,
    spring: int | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a story's hysteresis loop: its shear (kN) against its drift (mm).

    Args:
        result: One run of `simulate` with `history=True`. Of a batch, pick one: `result[i]`.
        story: The story, numbered from 1.
        spring: In a shear building, draw the force in this one of the story's springs instead. They
            count from 1, with dampers left out. None draws the story's shear.
        label: The curve's name in the legend; no name if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> result = yure.simulate(building, yure.motions.synthetic(0), history=True)
        >>> ax = yure.plots.loop(result, story=2)
        >>> ax.get_xlabel()
        'drift of story 2 (mm)'
    """
    history = _history(result)
    story = checked_integer("story", story, high=history.drift.shape[-1])
    force = history.shear[:, story - 1]
    if spring is not None:
        if isinstance(result, FrameResult):
            raise InputError(
                "spring is for a shear building: a frame's springs carry no story shear"
            )
        story_springs = history.spring_force[:, np.equal(result.springs.story, story)]
        force = story_springs[
            :, checked_integer("spring", spring, high=story_springs.shape[-1]) - 1
        ]
    ax = axes(ax)
    ax.plot(history.drift[:, story - 1] * 1e3, force / 1e3, linewidth=0.8, **_labelled(label))
    ax.set_xlabel(f"drift of story {story} (mm)")
    ax.set_ylabel("shear (kN)")
    return finished(ax)


def energy(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw where the input energy (kJ) has gone at each time (s).

    The plastic, damping, and kinetic and elastic energies are stacked under the line of the input.

    Args:
        result: One run of `simulate` with `history=True`. Of a batch, pick one: `result[i]`.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> result = yure.simulate(building, yure.motions.synthetic(0), history=True)
        >>> ax = yure.plots.energy(result)
        >>> ax.get_ylabel()
        'energy (kJ)'
    """
    history = _history(result)
    terms = history.energy
    reached = np.flatnonzero(np.isfinite(history.time))
    # A filled area is drawn with every point, where a line would be simplified.
    shown = np.unique(np.r_[reached[:: 1 + reached.size // _MOST_AREA_POINTS], reached[-1]])
    # Of every link, since an isolation layer is in no story.
    plastic = result[(0,) * len(result.shape)]._instants("Plastic").sum(axis=-1)
    parts = {
        "plastic": plastic,
        "damping": terms.damping,
        "kinetic and elastic": terms.kinetic + terms.strain - plastic,
    }
    time = history.time[shown]
    ax = axes(ax)
    stacked = [part[shown] / 1e3 for part in parts.values()]
    ax.stackplot(time, *stacked, labels=list(parts), colors=["C1", "C0", "0.8"], alpha=0.8)
    ax.plot(time, terms.input[shown] / 1e3, color="black", linewidth=0.8, label="input")
    ax.margins(x=0, y=0.25)  # room for the legend
    ax.set_xlabel("time (s)")
    ax.set_ylabel("energy (kJ)")
    ax.legend(loc="upper left", ncols=2, fontsize="small", columnspacing=1, frameon=False)
    return ax


def profile(
    result: Result,
    quantity: str = "peak_drift_ratio",
    *,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a quantity up the height: one run's, or a batch's median over a thin line for each run.

    Runs of a batch that ended early are left out, and at most 200 thin lines are drawn.

    Args:
        result: What `simulate` returns.
        quantity: "peak_drift_ratio" (%), "peak_drift" (mm), "residual_drift" (mm, as a magnitude),
            "peak_shear" (kN), "peak_acceleration" (m/s²), "plastic_energy" (kJ), "plastic_share"
            (%), or "eta": η+ plus η- of the story's spring that yielded most.
        label: The curve's name in the legend. With None, a median is named by its number of runs.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> result = yure.simulate(building, [yure.motions.synthetic(seed) for seed in range(3)])
        >>> ax = yure.plots.profile(result, "peak_shear")
        >>> ax.get_xlabel()
        'shear (kN)'
    """
    _check_result(result)
    story_quantity = STORY_QUANTITIES[checked_choice("quantity", quantity, STORY_QUANTITIES)]
    values = story_quantity.of(result)
    stories = np.arange(values.shape[-1]) + 1
    values = values.reshape(-1, stories.size)
    is_batch = len(values) > 1
    if is_batch:
        completed = np.ravel(result.status) == Status.OK
        if not completed.any():
            raise InputError("every run ended early, so there is no median; pick one: result[i]")
        values = values[completed]
        runs = f"{len(values)}" if completed.all() else f"the {len(values)} that ran to the end"
        label = label or f"median of {runs}"
    # In a list of buildings, each story's median is over those that have it.
    known = ~np.isnan(values).all(axis=0)
    median = np.full(stories.size, np.nan)
    median[known] = np.nanmedian(values[:, known], axis=0)
    ax = axes(ax)
    marker = "o" if stories.size <= _MOST_MARKED_STORIES else ""
    (line,) = ax.plot(median, stories, marker=marker, **_labelled(label))
    if is_batch:
        thin = values[:: math.ceil(len(values) / _MOST_THIN_LINES)].T
        style: dict[str, Any] = {"linewidth": 0.5, "alpha": 0.35, "zorder": 1.5}
        ax.plot(thin, stories, "-" if stories.size > 1 else "|", color=line.get_color(), **style)
    ax.update_datalim([(0, 1)])
    ax.yaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    has_spikes = quantity == "peak_acceleration" and result._labels.tangent_damping
    caveat = "\ntangent damping adds spikes that depend on the step" if has_spikes else ""
    ax.set_xlabel(story_quantity.label + caveat)
    ax.set_ylabel("story")
    return finished(ax)


def ranking(result: Result, *, count: int = 12, ax: Axes | None = None) -> Axes:
    """Draw a bar for each of the runs with the largest drift ratio (%), named by its record.

    Runs that collapsed are red, and those that did not converge are grey.

    Args:
        result: What `simulate` returns.
        count: The most bars to draw, at least 1.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> result = yure.simulate(building, [yure.motions.synthetic(seed) for seed in range(3)])
        >>> ax = yure.plots.ranking(result, count=2)
        >>> len(ax.patches)
        2
    """
    _check_result(result)
    drift_ratio = STORY_QUANTITIES["peak_drift_ratio"]
    peaks = np.ravel(drift_ratio.of(result).max(axis=-1))
    worst = np.argsort(-peaks, kind="stable")[: checked_integer("count", count)]
    names = run_labels(result._runs)["record"].ravel()[worst]
    ax = axes(ax)
    names = list(map(_shortened, names))
    if result.bound is not None:
        bounds = np.ravel(result.bound)[worst]
        names = [f"{_shortened(bound)}: {x}" for bound, x in zip(bounds, names, strict=True)]
    for status, colour in _STATUS_COLOURS.items():
        rows = np.flatnonzero(np.ravel(result.status)[worst] == status)
        if rows.size:
            label = None if status == Status.OK else status.name.lower().replace("_", " ")
            ax.barh(rows, peaks[worst[rows]], height=0.7, color=colour, **_labelled(label))
    ax.set_yticks(range(len(names)), list(map(literal, names)), fontsize="small")
    ax.yaxis.set_inverted(True)
    ax.set_xlabel(drift_ratio.label)
    return finished(ax)


def _check_result(result: object) -> None:
    if not isinstance(result, Result):
        raise InputError(f"result must be what simulate returns, not a {type(result).__name__}")


def _history(result: Result) -> History:
    _check_result(result)
    if np.size(result.status) != 1:
        raise InputError(
            f"this plot shows one run, but the result has shape {result.shape}; pick one: result[i]"
        )
    history = result[(0,) * len(result.shape)].history
    if history is None:
        raise InputError("this plot needs every step: pass history=True to simulate")
    return history


def _labelled(label: str | None) -> dict[str, Any]:
    return {"label": literal(label)} if label else {}


def _shortened(name: str) -> str:
    """Records differ at both ends of their names, so the middle goes."""
    half = _LONGEST_NAME // 2 if name.isascii() else _LONGEST_NAME // 3
    return name if len(name) <= 2 * half + 1 else f"{name[:half]}…{name[-half:]}"
