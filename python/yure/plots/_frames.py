"""Plots of a frame's shape, and of a pushover."""

import math
import reprlib
from typing import Any

import numpy as np

from yure._base.checks import POSITIVE, Array, Number, Range, checked_integer, checked_scalar
from yure._base.errors import InputError
from yure._models.frame.layout import RESTRAINED, Joint
from yure._results import FrameResult, Pushover
from yure._results.frame_parts import Places

from ._canvas import Axes, axes, finished
from ._runs import _history, _labelled

_MOST_CURVES = 200
# By default the joint that moves most is drawn this part of the frame's height from its place.
_DRAWN_DISPLACEMENT = 0.12
_ALONG = np.linspace(0, 1, 13)
# How far along its member a hinge is marked, so that those of one joint stay apart.
_INSET = 1


def pushover(pushed: Pushover, *, label: str | None = None, ax: Axes | None = None) -> Axes:
    """Draw base shear (kN) against roof displacement (mm), a curve for each building.

    Args:
        pushed: What `yure.pushover` returns. Of a large batch, at most 200 curves are drawn.
        label: A name in the legend for all the curves, which then share a colour; or None.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> spring = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
        >>> building = yure.ShearBuilding([yure.Story(1e5, height=3.5, springs=[spring])] * 2)
        >>> ax = yure.plots.pushover(yure.pushover(building, 0.05))
        >>> ax.get_xlabel()
        'roof displacement (mm)'
    """
    if not isinstance(pushed, Pushover):
        raise InputError(f"pushed must be what pushover returns, not {reprlib.repr(pushed)}")
    roof, shear = (
        x.reshape(-1, x.shape[-1]) for x in (pushed.roof_displacement, pushed.base_shear)
    )
    ax = axes(ax)
    style = _labelled(label)
    for row in range(0, len(roof), max(math.ceil(len(roof) / _MOST_CURVES), 1)):
        (line,) = ax.plot(roof[row] * 1e3, shear[row] / 1e3, linewidth=1.2, **style)
        style = {"color": line.get_color()} if label else {}
    ax.set_xlabel("roof displacement (mm)")
    ax.set_ylabel("base shear (kN)")
    return finished(ax)


def deformed(
    result: FrameResult | Pushover,
    *,
    time: Number | None = None,
    line: int = 1,
    magnify: Number | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one line of a frame, displaced from where gravity left it, over its shape at rest.

    Dots mark the hinges that have a plastic rotation.

    Args:
        result: For a `FrameBuilding`: one run of `simulate` with `history=True`, or one pushover,
            which is drawn at its last point.
        time: The time (s) to draw, within the run. None takes that of the largest drift ratio, and
            a pushover takes None only.
        line: The frame line, numbered from 1.
        magnify: The factor on the displacements, above 0. None picks one that makes them visible.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> pushed = yure.pushover(yure.rocking.building("fixed"), 0.1, steps=10)
        >>> ax = yure.plots.deformed(pushed, magnify=20)
        >>> ax.get_xlabel()
        'Position (m); roof at 100 mm, displacements × 20'
    """
    frame, step, when = _instant(result, time)
    places = frame._places
    line = checked_integer("line", line, high=places.feet[-1].line)
    displacements = frame._instants("Displacement")[step]
    members = [(i, x) for i, x in enumerate(places.layout.members) if x.line == line - 1]
    bars = [x for x in places.layout.bars if places.layout.locations[x.location].line == line - 1]
    joints = {end for _, member in members for end in member.ends}
    if magnify is None:
        largest = max(abs(_displacement(places, displacements, joint)) for joint in joints)
        room = _DRAWN_DISPLACEMENT * max(joint.z for joint in joints)
        magnify = float(f"{max(room / largest, 1.0):.1g}") if largest else 1.0
    magnify = checked_scalar("magnify", magnify, "", POSITIVE)

    def curve(
        ends: tuple[Joint, Joint], factor: float, rotations: tuple[float, ...] = (0, 0)
    ) -> Any:
        """Points x + i z along a member whose ends are turned from its chord."""
        a, b = (
            complex(end.x, end.z) + factor * _displacement(places, displacements, end)
            for end in ends
        )
        bow = _ALONG * (1 - _ALONG) * (rotations[0] * (1 - _ALONG) - rotations[1] * _ALONG)
        chord = complex(ends[1].x - ends[0].x, ends[1].z - ends[0].z)
        return a + (b - a) * _ALONG + 1j * chord * factor * bow

    bent = [
        curve(
            x.ends,
            magnify,
            tuple(sum(displacements[k] * w for k, w in t) for t in places.bending[i]),
        )
        for i, x in members
    ]
    hinge_rotations = frame._member_states().hinge_rotation[step]
    yielded: dict[Any, float] = dict(zip(places.hinges, hinge_rotations, strict=True))
    hinges = [
        points[(_INSET, -1 - _INSET)[end]]
        for (_, x), points in zip(members, bent, strict=True)
        for end in (0, 1)
        if x.hinges[end]
        and yielded[
            line, "column" if x.is_column else "beam", x.level, x.position, x.end_number(end)
        ]
    ]
    ax = axes(ax)
    _draw(ax, [curve(x.ends, 0.0) for _, x in members], color="0.8", linewidth=0.8)
    _draw(ax, [curve(bar.ends, magnify) for bar in bars], color="C1", linewidth=1.0)
    _draw(ax, bent, color="C0", linewidth=1.5)
    ax.plot(np.real(hinges), np.imag(hinges), "o", color="C3", markersize=3)
    ax.axhline(0, color="0.3", linewidth=0.8)
    ax.grid(False)
    ax.set_aspect("equal")
    ax.set_xlabel(f"Position (m); {when}, displacements × {magnify:g}")
    return ax


def _instant(result: FrameResult | Pushover, time: Number | None) -> tuple[FrameResult, int, str]:
    """The one frame, the index of the step to draw, and that step in words."""
    frame = result._result if isinstance(result, Pushover) else result
    if not isinstance(frame, FrameResult):
        kind = type(result).__name__
        if hasattr(result, "_town"):
            kind = "list of buildings; pick one frame's run, as in result[0]"
        elif hasattr(result, "status"):
            kind += " of a shear building"
        raise InputError(
            f"result must be what simulate or pushover returns for a FrameBuilding, not a {kind}"
        )
    only = (0,) * len(frame.shape)
    if isinstance(result, Pushover):
        if time is not None:
            raise InputError("a pushover has no time; end its path at the point to draw")
        if np.size(result.status) != 1:
            raise InputError(f"the pushover has shape {result.shape}; pick one: result[i]")
        roof = result.roof_displacement[only]
        step = int(np.count_nonzero(np.isfinite(roof))) - 1
        return frame[only], step, f"roof at {roof[step] * 1e3:.4g} mm"
    history, frame = _history(frame), frame[only]
    if time is None:
        ratios = np.abs(history.drift) / np.array(frame._labels.heights, dtype=np.float64)
        step = int(np.nanargmax(ratios.max(axis=-1)))
    else:
        duration = Range(0, np.nanmax(history.time) + frame.dt / 2, with_low=True, with_high=True)
        step = int(np.nanargmin(np.abs(history.time - checked_scalar("time", time, "s", duration))))
    return frame, step, f"at {history.time[step]:.2f} s"


def _displacement(places: Places, displacements: Array, joint: Joint) -> complex:
    x, z = (
        0.0 if i == RESTRAINED else displacements[places.unknowns[i]]
        for i in (joint.horizontal_dof, joint.vertical_dof)
    )
    return complex(x, z)


def _draw(ax: Axes, curves: list[Any], **style: Any) -> None:
    """As one line, with breaks."""
    points = np.array([point for curve in curves for point in (*curve, complex(np.nan, np.nan))])
    ax.plot(points.real, points.imag, **style)
