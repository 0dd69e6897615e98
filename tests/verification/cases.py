"""The cases whose answers from OpenSeesPy are stored, and how near yure must come to each.

A tolerance is a share of the quantity's largest entry. It follows from how alike the two models
are, never from the difference that was seen. docs/reference/laws.md explains where laws differ.
"""

import dataclasses
import functools
from typing import NamedTuple

import numpy as np

import yure
from models.springs import buildings
from yure._base.errors import muffled

SAME_LAW = 1e-9
SAME_BUILDING = 1e-6
# The same model, which the two programs treat differently within a step.
STEP_ERROR = 1e-3
# Both programs stiffen a member for its hinges' flexibility: yure exactly, the peer by one factor.
HINGED, HINGED_PERIODS = 0.02, 0.005

RECORD_DT = 0.01


def motion():
    """Six seconds of five sines under an envelope (m/s²), which start from zero."""
    time = np.arange(601) * RECORD_DT
    # Frequency (Hz), amplitude (m/s²) and phase (rad).
    waves = [(0.45, 1.0, 0.3), (1.15, 1.8, 2.1), (2.3, 1.5, 4.4), (3.7, 1.2, 1.2), (7.9, 0.8, 5.5)]
    sines = sum(size * np.sin(2 * np.pi * hertz * time + phase) for hertz, size, phase in waves)
    return (time / 1.5 * np.exp(1 - time / 1.5) * sines).round(5)


class Path(NamedTuple):
    """A spring taken through `turns`, in `steps` a leg."""

    spring: yure.Spring
    turns: list[float]
    tolerance: float = SAME_LAW
    steps: int = 500


class Cycles(NamedTuple):
    """A damper on `growing_cycles`. The two programs integrate it differently within a step."""

    spring: yure.Spring
    tolerance: float = STEP_ERROR
    dt: float = 0.002


class Run(NamedTuple):
    """A building under `scale` times the motion. If `peaks_only`, only peak drifts are compared.

    With `vertical`, the ground also shakes upward by the same samples taken at twice the speed.
    """

    building: yure.ShearBuilding | yure.FrameBuilding
    tolerance: float
    dt: float = 0.005
    scale: float = 1.0
    peaks_only: bool = False
    vertical: bool = False


class Push(NamedTuple):
    """A roof taken through `turns`, in `steps` from rest to the farthest."""

    building: yure.ShearBuilding | yure.FrameBuilding
    tolerance: float
    forces: list[float]
    turns: list[float]
    steps: int = 25


def through(turns, steps):
    """The points of a path from zero."""
    legs = len(turns)
    return np.interp(np.arange(1, legs * steps + 1) / steps, range(legs + 1), [0, *turns])


def growing_cycles(dt):
    """Three cycles of one second."""
    time = np.arange(1, round(3 / dt) + 1) * dt
    return 2 * time * np.sin(2 * np.pi * time)


GROWING = [1.5, -1.5, 2.5, -2.5, 3.5, -3.5, 4.5, -4.5, 0]
IRREGULAR = [4, -3, 2, 1.7, 3, -1, 1.5, -0.5, 4.5, 2.5, 3.8, 2, 4.8, -4, 0]
PAST_THE_CAP = [3, -3, 7, -7, 3, -2, 9, -9, 0]
_imk = functools.partial(yure.Deteriorating, 1.0, 1.0, 1.2, 4, 10, residual_ratio=0.2)
_peak_imk = functools.partial(_imk, hysteresis="peak_oriented")
_PINCHED = yure.PeakOriented(1, 1, 0.05, 0.4, 0.6, 0.3)
_FALLING = [(1, 1), (2.5, 1.4), (12, 0.6)]
_UNLIKE = [*_FALLING, (-0.6, -0.6), (-3, -0.9), (-12, -1.1)]
_EIGHT = [(0.4, 0.5), (0.9, 0.8), (1.5, 1), (2, 1.02), (2.6, 1.2), (3.3, 1.3), (4, 1.33), (9, 1.4)]
_OTHER_SIDE = {
    "negative_fy": 0.7,
    "negative_cap_ratio": 1.4,
    "negative_plastic_deformation": 3,
    "negative_post_cap_deformation": 14,
    "negative_residual_ratio": 0.4,
}
with muffled():
    _SOFTENING_MASING = yure.Multilinear(_FALLING)

PATHS = {
    "Elastic": Path(yure.Elastic(1.5), GROWING[:2]),
    "PerfectlyPlastic": Path(yure.PerfectlyPlastic(2, 1.3), IRREGULAR),
    "Bilinear": Path(yure.Bilinear(1, 1, 0.05), IRREGULAR),
    "Trilinear": Path(yure.Trilinear(1, 1), IRREGULAR),
    "Gap": Path(yure.Gap(1, 0.7), IRREGULAR),
    "Slip": Path(yure.Slip(1, 1), IRREGULAR),
    "PeakOriented": Path(yure.PeakOriented(1, 1, 0.05), IRREGULAR),
    "PeakOriented, soft unloading": Path(yure.PeakOriented(1, 1, 0.05, 0.4), IRREGULAR),
    "PeakOriented, pinched": Path(yure.PeakOriented(1, 1, 0.05, 0, 0.3, 0.6), IRREGULAR),
    "PeakOriented, both": Path(_PINCHED, IRREGULAR[:12]),
    # In a small loop, OpenSees changes its stiffness at the last point before zero force.
    "PeakOriented, both, small loops": Path(_PINCHED, IRREGULAR, STEP_ERROR),
    "Takeda, skeleton": Path(yure.Takeda(1, 1, 0.3, 0.3, 0.02), [9]),
    # With no cracking and no inner loops, Takeda's rule is Clough's.
    "Takeda, no cracking": Path(yure.Takeda(1, 1, 1e-10, 1, 0.05), GROWING),
    "Multilinear, eight points": Path(yure.Multilinear(_EIGHT), IRREGULAR),
    "Multilinear, falling": Path(_SOFTENING_MASING, IRREGULAR),
    "Multilinear, peak": Path(yure.Multilinear(_UNLIKE, "peak"), GROWING),
    "Multilinear, peak, pinched": Path(
        yure.Multilinear(_UNLIKE, "peak", unloading=0.3, pinch_x=0.6, pinch_y=0.3), GROWING
    ),
    "Multilinear, origin": Path(yure.Multilinear(_FALLING, "origin"), IRREGULAR),
    "Multilinear, elastic": Path(yure.Multilinear(_UNLIKE, "elastic"), IRREGULAR),
    "MenegottoPinto": Path(yure.MenegottoPinto(1, 1, 0.02), IRREGULAR),
    "MenegottoPinto, isotropic": Path(
        yure.MenegottoPinto(2, 1.3, 0.01, 15, 0.9, 0.2, 0.06, 1.5, 0.03, 0.8), [-0.2, *IRREGULAR]
    ),
    "Deteriorating, unlike sides": Path(_imk(**_OTHER_SIDE), GROWING),
    "Deteriorating, pinched, unlike sides": Path(
        _peak_imk(kappa_f=0.4, kappa_d=0.7, **_OTHER_SIDE), [-2, *IRREGULAR, *PAST_THE_CAP]
    ),
    "Deteriorating, pinched, all modes": Path(
        _peak_imk(lambda_s=90, lambda_c=90, lambda_k=120, lambda_a=90, kappa_f=0.3),
        PAST_THE_CAP,
        STEP_ERROR,
    ),
    "FlagShaped": Path(yure.FlagShaped(1, 1, 0.05, 0.6), [4, 3, 5, 1, 2, 0.1]),
    "Deteriorating": Path(_imk(), PAST_THE_CAP),
    "Deteriorating, peak-oriented": Path(_peak_imk(), [*IRREGULAR, *PAST_THE_CAP]),
    # OpenSees sums the energy step by step, and misses the corners.
    "Deteriorating, all modes": Path(
        _imk(lambda_s=100, lambda_c=100, lambda_k=200), GROWING[:6], STEP_ERROR
    ),
    "Deteriorating, post-cap mode": Path(_imk(lambda_c=50), PAST_THE_CAP[:4], STEP_ERROR),
    "Deteriorating, peak-oriented, exponent": Path(
        _peak_imk(lambda_s=50, exponent=2), PAST_THE_CAP, STEP_ERROR
    ),
    "Deteriorating, peak-oriented, all modes": Path(
        _peak_imk(lambda_s=90, lambda_c=90, lambda_k=120, lambda_a=90), PAST_THE_CAP, STEP_ERROR
    ),
}

DAMPERS = {
    "ViscousDamper, alpha 0.3": Cycles(yure.ViscousDamper(0.4, 0.3, 1)),
    "ViscousDamper, alpha 1.5": Cycles(yure.ViscousDamper(0.1, 1.5, 1)),
    "OilDamper": Cycles(yure.OilDamper(0.1, 1, 0.05, 2)),
}


def _law_run(name):
    dt, tolerance = buildings.agreement(name)
    building = buildings.five_stories(buildings.STORIES[name])
    if tolerance <= SAME_BUILDING:
        return Run(building, SAME_BUILDING, dt)
    if name in ("FlagShaped", "Deteriorating, pinched, unlike sides"):
        return Run(building, tolerance, dt, peaks_only=True)
    return Run(building, STEP_ERROR, dt, peaks_only=True)


_STEEL = buildings.five_stories(buildings.STORIES["Bilinear"])
_steel = functools.partial(dataclasses.replace, _STEEL)
_ISOLATORS = yure.Story(
    3e5,
    height=1.0,
    springs=[yure.Bilinear(6e7, 5e5, 0.1), yure.Dashpot(3e5)],
    stiffness_damping=False,
)

# Hysteretic shares only Takeda's skeleton, and OpenSees' damper needs a brace.
_NO_COUNTERPART = ("Takeda", "ViscousDamper, no brace")

SHEAR_RUNS = {
    **{name: _law_run(name) for name in buildings.STORIES if name not in _NO_COUNTERPART},
    "PerfectlyPlastic": Run(buildings.five_stories(yure.PerfectlyPlastic), SAME_BUILDING),
    "no damping": Run(_steel(damping=None), SAME_BUILDING),
    "Rayleigh, modes 1 and 3": Run(_steel(damping=yure.Rayleigh(0.05, (1, 3))), SAME_BUILDING),
    "StiffnessProportional": Run(_steel(damping=yure.StiffnessProportional(0.02)), SAME_BUILDING),
    "Modal": Run(_steel(damping=yure.Modal(0.03)), SAME_BUILDING),
    "Modal, two modes": Run(_steel(damping=yure.Modal(0.03, 2)), SAME_BUILDING),
    # OpenSees damps on the tangent of the step before.
    "Rayleigh, tangent": Run(
        _steel(damping=yure.Rayleigh(0.05, tangent=True)), STEP_ERROR, 0.0005, peaks_only=True
    ),
    "StiffnessProportional, tangent": Run(
        _steel(damping=yure.StiffnessProportional(0.03, tangent=True)),
        STEP_ERROR,
        0.0005,
        peaks_only=True,
    ),
    "P-delta": Run(_steel(p_delta=True), SAME_BUILDING, scale=1.5),
    "isolated": Run(
        yure.ShearBuilding(
            [_ISOLATORS, *_STEEL.stories], damping=yure.StiffnessProportional(0.02, 0.8)
        ),
        SAME_BUILDING,
    ),
}

_COLUMN, _BEAM = yure.Section(0.02, inertia=4e-4), yure.Section(0.01, inertia=5e-4)
_HINGED = {
    "columns": [dataclasses.replace(_COLUMN, plastic_modulus=2.2e-3, yield_stress=325e6)] * 3,
    "beams": [dataclasses.replace(_BEAM, plastic_modulus=1.6e-3, yield_stress=235e6)] * 3,
}
_BAR = yure.Section(2e-3, yield_stress=235e6)
_BRACES = [
    yure.Brace(1, bay=1, pattern="rising", section=_BAR),
    yure.Brace(1, bay=1, pattern="falling", section=_BAR, stiffness=4e7),
    yure.Brace(2, bay=1, pattern="chevron", section=_BAR),
    yure.Brace(3, bay=2, pattern="falling", section=_BAR),
]
_FIXED, _RAYLEIGH = yure.Fixed(), yure.Rayleigh(0.02)
_EXPOSED = yure.ExposedBase(2, bolt_area=6e-4, bolt_length=0.6, yield_stress=300e6, bolt_offset=0.3)
_BEARING = yure.Bearing(0.2, kv=1e9, shear=yure.Bilinear(6e6, 1e5, 0.15), kv_tension=1e8)


def _frame(base=_FIXED, *, p_delta=False, base_mass=0.0, damping=_RAYLEIGH, **members):
    """Three stories of two unequal bays."""
    members = {"columns": [_COLUMN] * 3, "beams": [_BEAM] * 3} | members
    return yure.FrameBuilding(
        [4.5, 4.0, 4.0],
        masses=[7e4, 6e4, 5e4],
        lines=[yure.FrameLine([4.0, 7.0], base=base, **members)],
        base_mass=base_mass,
        damping=damping,
        p_delta=p_delta,
    )


FRAME_RUNS = {
    "pinned, elastic": Run(_frame(yure.Pinned()), SAME_BUILDING),
    "spring bases": Run(_frame(yure.SpringBase(yure.Bilinear(6e7, 2e5, 0.05))), SAME_BUILDING),
    "braces": Run(_frame(braces=_BRACES), SAME_BUILDING, scale=2.0),
    "braces, P-delta": Run(_frame(braces=_BRACES, p_delta=True), SAME_BUILDING, scale=2.0),
    "hinges": Run(_frame(**_HINGED), HINGED, scale=2.0),
    "hinges, P-delta": Run(_frame(**_HINGED, p_delta=True), HINGED, scale=2.0),
    "exposed bases, braces": Run(_frame(_EXPOSED, braces=_BRACES), SAME_BUILDING, scale=2.0),
    "exposed bases, braces, hinges": Run(
        _frame(_EXPOSED, braces=_BRACES, **_HINGED), HINGED, scale=2.0
    ),
    "bearings, braces": Run(
        _frame(
            _BEARING,
            braces=_BRACES,
            base_beam=_BEAM,
            base_mass=6e4,
            damping=yure.StiffnessProportional(0.02, 0.4),
        ),
        SAME_BUILDING,
        scale=3.0,
    ),
}
FRAME_RUNS |= {
    f"{name}, vertical": FRAME_RUNS[name]._replace(vertical=True)
    for name in ("exposed bases, braces", "bearings, braces")
}


def _deteriorating(hysteresis):
    hinge = yure.DeterioratingHinge(
        1.1,
        plastic_rotation=0.004,
        post_cap_rotation=0.08,
        lambda_s=1.5,
        lambda_c=1.5,
        hysteresis=hysteresis,
    )
    members = {key: [dataclasses.replace(x[0], hinge=hinge)] * 3 for key, x in _HINGED.items()}
    return Run(_frame(**members, p_delta=True), HINGED, scale=2.0, peaks_only=True)


FRAME_RUNS |= {f"{x} hinges": _deteriorating(x) for x in ("bilinear", "peak_oriented")}

_CYCLES = [0.1, -0.1, 0.25, -0.25, 0.05]
PUSHES = {
    "shear building, P-delta": Push(_steel(p_delta=True), SAME_BUILDING, [1, 2, 3, 4, 5], _CYCLES),
    "frame, hinges, P-delta": Push(_frame(**_HINGED, p_delta=True), HINGED, [1, 2, 3], _CYCLES),
    "frame, exposed bases, braces": Push(
        _frame(_EXPOSED, braces=_BRACES), SAME_BUILDING, [1, 2, 3], _CYCLES
    ),
}
