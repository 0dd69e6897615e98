"""Plots of a spring on its own, or over the tests that it was fitted to."""

import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from yure._base.checks import POSITIVE, Array, Number, checked_array, checked_scalar
from yure._base.errors import InputError
from yure._fitting import FittedTest, LawFit
from yure._fitting.result import law_name
from yure._models.springs import Spring
from yure._models.springs.base import DEFORMATION
from yure._results.hysteresis import loop_energy

from ._canvas import Axes, axes, finished, literal, use_fallback_fonts

_POINTS_PER_CYCLE = 400
_MAX_CYCLES = 1000


def law(
    spring: Spring, amplitudes: Number, *, period: Number = 1.0, ax: Axes | None = None
) -> Axes:
    """Draw a spring's or a damper's loops: force (N) against deformation (m), in sine cycles.

    Args:
        spring: Any `Spring`. One that holds arrays gives a curve for each entry.
        amplitudes: Each cycle's amplitude (m), above 0: one number, or a list of at most 1000. The
            cycles follow each other, from rest.
        period: How long a cycle lasts (s), above 0. Only a damper feels it.
        ax: The Matplotlib axes to draw on; those of a new pyplot figure if None.

    Returns:
        The axes.

    Examples:
        >>> import yure
        >>> ax = yure.plots.law(yure.Bilinear(k=4e7, fy=2e5, hardening=0.05), [0.01, 0.02])
        >>> ax.get_title()
        'Bilinear'
    """
    if not isinstance(spring, Spring):
        raise InputError(f"spring must be a Spring, such as Bilinear, not {reprlib.repr(spring)}")
    sizes = np.atleast_1d(checked_array("amplitudes", amplitudes, DEFORMATION, POSITIVE))
    if sizes.ndim > 1 or sizes.size > _MAX_CYCLES:
        raise InputError(
            f"amplitudes must be a list of at most {_MAX_CYCLES}, not of shape {sizes.shape}"
        )
    dt = checked_scalar("period", period, "s", POSITIVE) / _POINTS_PER_CYCLE
    cycle = np.sin(np.linspace(0, 2 * np.pi, _POINTS_PER_CYCLE + 1)[1:])
    path = np.append(0.0, np.outer(sizes, cycle))
    force = spring.drive(path, dt=dt).reshape(-1, path.size)
    ax = axes(ax)
    ax.plot(path, force.T, linewidth=0.9)
    ax.set(xlabel="deformation (m)", ylabel="force (N)", title=type(spring).__name__)
    return ax


def fit(
    fit: LawFit,
    *,
    units: Sequence[str] = ("", ""),
    scale: Number = (1.0, 1.0),
    names: Sequence[str] | None = None,
    ax: Sequence[Axes] | None = None,
) -> tuple[Axes, Axes]:
    """Draw a fitted law over its measurement, and beside it the energy that each dissipates.

    The energy is the work done so far, against the path travelled. A cross marks a fracture.

    Args:
        fit: What `fit_law` returns, or one entry of its `ranking`.
        units: The units of the deformation and of the force, for the labels, such as
            `("mm", "kN")`. A fit works in any units, so by default the labels have none.
        scale: The factors, above 0, that take the fit's deformation and force to those units:
            `(1e3, 1e-3)` from m and N to mm and kN.
        names: Each test's name in the legend; "test 1" and so on if None.
        ax: Two Matplotlib axes, for the loops and the energy; those of a new pyplot figure if None.

    Returns:
        The two axes.

    Examples:
        >>> import numpy as np
        >>> import yure
        >>> path = np.linspace(0, 0.03, 300) * np.sin(np.linspace(0, 6 * np.pi, 300))
        >>> force = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05).drive(path)
        >>> fit = yure.fit_law(path, force, yure.PerfectlyPlastic)
        >>> loops, energy = yure.plots.fit(fit, units=("mm", "kN"), scale=(1e3, 1e-3))
        >>> energy.get_ylabel()
        'dissipated energy (kN·mm)'
    """
    if not isinstance(fit, LawFit):
        raise InputError(f"fit must be what fit_law returns, not {reprlib.repr(fit)}")
    along, across = _several("units", units, 2, str, 'two names, such as ("mm", "kN")')
    factors = np.asarray(checked_array("scale", scale, "", POSITIVE))
    if factors.shape != (2,):
        raise InputError(
            f"scale must be two factors, such as (1e3, 1e-3), not {reprlib.repr(scale)}"
        )
    count = len(fit.tests)
    if names is None:
        names = [f"test {i + 1}" for i in range(count)] if count > 1 else [""]
    names = _several("names", names, count, str, f"a list with a name for each test, of {count}")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(1, 2, figsize=(10, 4.5), layout="constrained")[1]
    loops, energy = map(axes, _several("ax", ax, 2, Axes, "two axes, as subplots(1, 2) gives"))
    for index, (test, name) in enumerate(zip(fit.tests, names, strict=True)):
        _draw_test(test, factors, name, index if count > 1 else None, loops, energy)
    loops.set_title(law_name(fit.spring), fontsize="medium")
    error = f"RMS error {fit.error * 100:.1f} % of the peak force"
    if any(test.fracture is not None for test in fit.tests):
        error += f", {fit.error_before_fracture * 100:.1f} % before fracture"
    energy.set_title(error, fontsize="medium")
    loops.set(xlabel=_label("deformation", along), ylabel=_label("force", across))
    work = f"{across}·{along}" if along and across else ""
    energy.set(xlabel=_label("path travelled", along), ylabel=_label("dissipated energy", work))
    use_fallback_fonts(loops)
    # The loops fill their axes, while the energy leaves a corner for the legend.
    return loops, finished(energy)


def _draw_test(
    test: FittedTest, factors: Array, name: str, index: int | None, loops: Axes, energy: Axes
) -> None:
    """The measurement pale and wide under the law. One of several tests has a colour of its own."""
    path = test.deformation * factors[0]
    travelled = np.abs(np.diff(path, prepend=path[0])).cumsum()
    forces = np.stack([test.force, test.fitted_force]) * factors[1]
    works = np.asarray(loop_energy(path, forces, cumulative=True))
    pale, strong = ("0.2", "C3") if index is None else (f"C{index % 10}",) * 2
    measured, fitted, broken = (
        literal(f"{name}: {x}" if name else x) for x in ("measured", "fitted", "fracture")
    )
    for ax, x, (ours, laws) in ((loops, path, forces), (energy, travelled, works)):
        ax.plot(x, ours, color=pale, alpha=0.4, linewidth=1.8, label=measured)
        ax.plot(x, laws, color=strong, linewidth=0.8, label=fitted)
        if (at := test.fracture) is not None:
            color = "black" if index is None else strong
            ax.plot(x[at], ours[at], "X", color=color, markeredgecolor="white", ms=9, label=broken)


def _several[T](name: str, given: Any, count: int, kind: type[T], wanted: str) -> list[T]:
    items = list(given) if isinstance(given, list | tuple | np.ndarray) else []
    if len(items) != count or not all(isinstance(item, kind) for item in items):
        raise InputError(f"{name} must be {wanted}, not {reprlib.repr(given)}")
    return items


def _label(quantity: str, unit: str) -> str:
    return literal(f"{quantity} ({unit})" if unit else quantity)
