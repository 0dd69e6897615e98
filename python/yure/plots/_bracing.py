"""Plots of what `bracing.judge` returns."""

import reprlib
from typing import Any

import numpy as np

from yure._base.checks import Array, checked_integer
from yure._base.errors import InputError
from yure._base.imports import needs
from yure._base.summary import as_fraction
from yure.bracing import BearingLocation, BraceLocation, Verdict
from yure.bracing._judge.coverage import unjudged_bearings, unjudged_braces
from yure.bracing._types import Flags

from ._canvas import Axes, Figure, axes, figure

with needs("plot"):
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection
    from matplotlib.colors import BoundaryNorm, ListedColormap

# The margins (%) at which the colour changes; all below the first fail.
_MARGIN_STEPS = (0, 10, 20, 40, 60)
_FAILS, _EULER_ONLY, _UNJUDGED, _FRAME = "#d7191c", "#e66101", "0.65", "0.8"
_DASHED = (0, (1.5, 0.8))
_MOST_ELEVATIONS = 4


def alpha_window(verdict: Verdict, *, story: int | None = None, ax: Axes | None = None) -> Axes:
    """Draw the α_es that a story's braces may have at each drift ratio, and what they have.

    Yield and buckling bound α_es from above, and in the first story uplift bounds it from below.
    Each location has its own window, and the shade is darkest where all of them overlap. The marks
    stand at the criterion: red if the brace or a bearing beside it fails, and orange if the brace
    passes only by Euler's load.

    Args:
        verdict: What `bracing.judge` returns, or a design's `verdict`.
        story: A story with braces, numbered from 1. None takes that of the governing brace, or
            else the lowest that has braces.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> tube = yure.Section.box(0.3, thickness=0.008, yield_stress=295e6)
        >>> brace = yure.bracing.BraceLocation(
        ...     1, bay=1, pattern="chevron", section=tube, span=10.0, alpha_n=1.0, k_bs=1.5e9
        ... )
        >>> model = yure.bracing.SpringModel([7.0], k_fs=[6e8], locations=[brace])
        >>> ax = yure.plots.alpha_window(yure.bracing.judge(model))
        >>> ax.get_xlabel()
        'drift ratio of story 1 (10⁻³), criterion 1/400'
    """
    model = _checked(verdict).model
    if not model.locations:
        raise InputError("the building has no braces, so there is no α_es to draw")
    if story is None:
        part = verdict.governing.part if verdict.governing else None
        story = part.story if isinstance(part, BraceLocation) else int(model._story.min()) + 1
    story = checked_integer("story", story, high=len(model.heights))
    in_story = np.flatnonzero(model._story == story - 1)
    if not len(in_story):
        raise InputError(f"story {story} has no braces")
    criterion = verdict.drift_ratio[story - 1]
    # As multiples of the criterion.
    drift = np.geomspace(1e-3, 1.6, 400)
    beside = verdict._limits.partner == in_story[:, None]
    lower = np.where(beside, verdict.uplift_bound, -np.inf).max(axis=1, initial=-np.inf)
    upper = verdict.yield_bound, verdict.buckling_bound
    by_curve = verdict.buckling_bound * verdict._curve_share
    bounds = np.column_stack([*(x[in_story] for x in upper), lower, by_curve[in_story]])
    on_curve = verdict._on_the_curve[in_story]
    rule = "buckling load" if on_curve.any() else "Euler's load"
    styles = [
        ("yield", "0.45", "-"),
        ("column curve" if on_curve.all() else rule, "k", "--"),
        (f"uplift, Cv = {verdict.cv:g}", "C0", "-"),
    ]
    if (verdict._curve_share[in_story] < 1).any():
        styles.append(("column curve", _EULER_ONLY, ":"))
    windows = np.unique(bounds.round(6), axis=0)

    ax = axes(ax)
    answers = {"paper's estimate": verdict.estimate, "direct answer": verdict.direct}
    points = {name: abs(x.alpha_es[in_story]) for name, x in answers.items() if x is not None}
    shown = np.concatenate([*points.values(), [1.0]])
    near = np.concatenate([shown, bounds[(bounds > 0) & (bounds < 1)]])
    low, high = max(near.min() - 0.12, 0.0), min(shown.max(), 3.0) + 0.22
    x, lines = 1e3 * criterion * drift, {}
    for yields, buckles, lifts, curve_buckles in windows:
        curves = yields / drift, buckles / drift, 1 - (1 - lifts) / drift, curve_buckles / drift
        bottom, top = np.clip([curves[2], np.minimum(*curves[:2])], low - 1, high + 1)
        shade = 1 - 0.7 ** (1 / len(windows))
        ax.fill_between(x, np.minimum(bottom, top), top, color="C2", alpha=shade, linewidth=0)
        for curve, (name, colour, dashes) in zip(curves, styles, strict=False):
            if np.isfinite(curve).all():
                (lines[name],) = ax.plot(x, curve, dashes, color=colour, linewidth=1.1)
    fails = (
        verdict.yields[in_story] | verdict.buckles[in_story] | (beside & verdict.lifts).any(axis=1)
    )
    colours = np.select([fails, verdict.passes_only_by_euler[in_story]], [_FAILS, _EULER_ONLY], "k")
    at = np.full(len(in_story), 1e3 * criterion)
    for (name, ratios), marker in zip(points.items(), "o+", strict=False):
        style: Any = (
            {"facecolors": "none", "edgecolors": colours} if marker == "o" else {"c": colours}
        )
        ax.scatter(at, ratios, marker=marker, s=50, linewidths=1.1, zorder=3, **style)
        (lines[name],) = ax.plot([], [], marker, color="k", markerfacecolor="none")
    ax.axvline(1e3 * criterion, color="0.6", linewidth=0.8, linestyle=":")
    ax.set(xlim=(0, x[-1]), ylim=(low, high), ylabel=r"effective ratio $\alpha_{es}$")
    ax.set_xlabel(f"drift ratio of story {story} (10⁻³), criterion {as_fraction(criterion)}")
    ax.legend(
        lines.values(),
        lines,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=3,
        frameon=False,
        fontsize=9,
        columnspacing=1,
    )
    return ax


def margins(verdict: Verdict, *, line: int | None = None, ax: Axes | None = None) -> Axes:
    """Draw a frame line's elevation, with its braces and bearings coloured by their margin (%).

    Red fails, and grey is not judged. A dashed brace passes only by Euler's load, and a hollow
    bearing only in the judged shape: higher modes could lift it.

    Args:
        verdict: What `bracing.judge` returns, or a design's `verdict`.
        line: The frame line, numbered from 1; the one with the least margin if None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> tube = yure.Section.box(0.3, thickness=0.008, yield_stress=295e6)
        >>> brace = yure.bracing.BraceLocation(
        ...     1, bay=1, pattern="chevron", section=tube, span=10.0, alpha_n=1.0, k_bs=1.5e9
        ... )
        >>> model = yure.bracing.SpringModel([7.0], k_fs=[6e8], locations=[brace])
        >>> ax = yure.plots.margins(yure.bracing.judge(model))
        >>> ax.get_xlabel()
        'column of line 1'
    """
    model = _checked(verdict).model
    if line is None:
        line = verdict.governing.part.line if verdict.governing else 1
    parts: list[BraceLocation | BearingLocation] = [*model.locations, *model.bearings]
    last = len(model.building.lines) if model.building else max([1, *(x.line for x in parts)])
    line = checked_integer("line", line, high=last)
    x, z = np.cumsum([0.0, *_spans(verdict, line)]), np.cumsum([0.0, *model.heights])
    unjudged = unjudged_braces(verdict)
    braces = _judged(verdict.brace_margin, unjudged["yield"] | unjudged["buckling"])
    bars, bar_margins = [], []
    dashes: Any = []
    by_euler = verdict.passes_only_by_euler
    for brace, margin, only_by_euler in zip(model.locations, braces, by_euler, strict=True):
        if brace.line == line:
            left, right = x[brace.bay - 1 : brace.bay + 1]
            low, high = z[brace.story - 1 : brace.story + 1]
            corners = {
                "chevron": [(left, low), ((left + right) / 2, high), (right, low)],
                "rising": [(left, low), (right, high)],
                "falling": [(left, high), (right, low)],
            }
            bars.append(corners[brace.pattern])
            bar_margins.append(margin)
            dashes.append(_DASHED if only_by_euler else "-")

    ax = axes(ax)
    ax.grid(False)
    ax.vlines(x, 0, z[-1], color=_FRAME, linewidth=1)
    ax.hlines(z, 0, x[-1], color=_FRAME, linewidth=1)
    passing = colormaps["viridis_r"](np.linspace(0.05, 0.8, len(_MARGIN_STEPS)))
    scale = ListedColormap([_FAILS, *map(tuple, passing)]).with_extremes(bad=_UNJUDGED)
    norm = BoundaryNorm(_MARGIN_STEPS, scale.N, extend="both")
    drawn = LineCollection(bars, cmap=scale, norm=norm, linewidths=2.4, zorder=2)
    drawn.set_array(np.array(bar_margins))
    drawn.set_linestyle(dashes or "-")
    ax.add_collection(drawn)
    in_line = [i for i, bearing in enumerate(model.bearings) if bearing.line == line]
    bearings = _judged(verdict.bearing_margin, unjudged_bearings(verdict))[in_line]
    colours = scale(norm(np.ma.masked_invalid(bearings)))
    hollow = ((verdict.bearing_margin_any_shape <= 0) & ~verdict.lifts)[in_line]
    ax.scatter(
        x[[model.bearings[i].column - 1 for i in in_line]],
        np.full(len(in_line), -0.06 * z[-1]),
        facecolors=np.where(hollow[:, None], 1.0, colours),
        edgecolors=colours,
        linewidths=1.6,
        marker="s",
        s=55,
        zorder=3,
    )
    # Beside a time history with a vertical, these margins still rest on Cv.
    title = f"static margin (%), Cv = {verdict.cv:g}" if in_line else "static margin (%)"
    ax.figure.colorbar(drawn, ax=ax, label=title, aspect=12, pad=0.02)
    ax.set_xticks(x, map(str, range(1, len(x) + 1)))
    ax.set_yticks((z[1:] + z[:-1]) / 2, map(str, range(1, len(z))))
    keys = {
        "dashed: passes only by Euler's load": _DASHED in dashes,
        "hollow: higher modes could lift it": hollow.any(),
    }
    label = "\n".join([f"column of line {line}", *(key for key, used in keys.items() if used)])
    ax.set(xlabel=label, ylabel="story", ylim=(-0.14 * z[-1], 1.04 * z[-1]))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax


def overview(verdict: Verdict) -> Figure:
    """The windows of the lowest braced story and of the governing one, over the elevations."""
    model, first = verdict.model, verdict.governing
    lines = [*([first.part.line] if first else []), *(x.line for x in model.locations)]
    lines = list(dict.fromkeys(lines))[:_MOST_ELEVATIONS] or [1]
    heights = [2.8] * len(lines)
    if model.locations:
        heights.insert(0, 3.8)
    drawn = figure(9.5, sum(heights))
    rows = list(drawn.subfigures(len(heights), height_ratios=heights, squeeze=False).flat)
    if model.locations:
        lowest, weakest = model._story.argmin(), verdict.brace_margin.argmin()
        stories = np.unique(model._story[[lowest, weakest]] + 1)
        windows = rows.pop(0).subplots(1, len(stories), squeeze=False).flat
        for story, ax in zip(stories, windows, strict=True):
            alpha_window(verdict, story=int(story), ax=ax)
    for line, row in zip(lines, rows, strict=True):
        margins(verdict, line=line, ax=row.subplots())
    return drawn


def _checked(verdict: object) -> Verdict:
    if not isinstance(verdict, Verdict):
        raise InputError(
            f"verdict must be what bracing.judge returns, or a design's verdict, not a "
            f"{reprlib.repr(type(verdict).__name__)}"
        )
    return verdict


def _judged(margin: Array, unjudged: Flags) -> Array:
    """Margins in %, and NaN for those that neither fail nor are judged."""
    # A margin of minus infinity fails too; a colour map would call it missing.
    return np.where(unjudged & (margin > 0), np.nan, np.clip(100 * margin, -100.0, 100.0))


def _spans(verdict: Verdict, line: int) -> list[float]:
    """A line's spans. Without a member model, an unbraced bay is drawn as wide as the mean."""
    model = verdict.model
    known = {x.bay: x.span for x in model.locations if x.line == line}
    if model.building is not None and line <= len(model.building.lines):
        known = dict(enumerate(model.building.lines[line - 1].spans, 1)) | known
    bays = max([1, *known, *(x.column - 1 for x in model.bearings if x.line == line)])
    usual = float(np.mean(list(known.values()) or model.heights))
    return [known.get(bay, usual) for bay in range(1, bays + 1)]
