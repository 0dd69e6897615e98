"""The laws that can be fitted, and where each one's parameters are looked for.

Deformations and forces are over their measured peaks.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from yure._base.errors import InputError
from yure._modelfile.spelling import suggestion
from yure._models import springs
from yure._models.springs import Spring
from yure._models.springs.base import DEFORMATION, FORCE
from yure._models.springs.deteriorating import HYSTERESES
from yure._models.springs.plastic import LEAST_SHARPNESS

from .loops import Specimen
from .multilinear import POINT, multilinear_families
from .space import SECOND, Family, Parameter, Span, Values
from .unloading import MARGIN, PINCHING, SOFT_UNLOADING

_SIDES = ("both", "tension", "compression")
_FY = Parameter("fy", (0.03, 1.3), True)
_HARDENING = Parameter("hardening", (0.0, 0.7))


def _three_slopes(k: Parameter) -> list[Parameter]:
    return [
        k,
        _FY,
        Parameter("onset", (0.05, 1.0)),
        Parameter("gamma1", (0.01, 1.0), True),
        Parameter("gamma2", (0.0, 0.9), limits=lambda x: (0.0, x["gamma1"])),
    ]


def _cracked_slope(x: Values) -> Any:
    """The slope from cracking to yield over `k`, a little short of it."""
    if "onset" not in x or "alpha_y" not in x:
        return MARGIN
    return MARGIN * (1 - x["onset"]) / np.maximum(1 / x["alpha_y"] - x["onset"], 1e-9)


def _takeda(k: Parameter) -> list[Parameter]:
    return [
        k,
        _FY,
        Parameter("onset", (0.05, 0.95)),
        Parameter("alpha_y", (0.04, 1.0), True),
        Parameter("hardening", (0.0, 0.9), limits=lambda x: (0.0, _cracked_slope(x))),
        Parameter("unloading", (0.0, 1.0)),
    ]


def _loss_of_sharpness(r0: str) -> Span:
    return lambda x: (0.0, 1 - LEAST_SHARPNESS / MARGIN / x[r0])


def _menegotto_pinto(k: Parameter) -> Family:
    parameters = [
        k,
        _FY,
        _HARDENING,
        Parameter("r0", (1.0, 60.0), True),
        Parameter("cr1", (0.0, 0.98), limits=_loss_of_sharpness("r0")),
        Parameter("cr2", (0.05, 10.0), True, feature="cr2"),
        Parameter("a1", (0.0, 0.5), feature="isotropic hardening in compression"),
        Parameter("a3", (0.0, 0.5), feature="isotropic hardening in tension"),
        # Only a1 / a2**0.8 counts, so no loop tells the two apart.
        Parameter("a2", (0.1, 100.0), True, feature="a2"),
        Parameter("a4", (0.1, 100.0), True, feature="a4"),
    ]
    return Family(springs.MenegottoPinto, parameters, held=("a2", "a4"))


def _imk_side(prefix: str) -> list[Parameter]:
    def own(x: Values, name: str) -> Any:
        return x.get(prefix + name, x.get(name))

    def plastic(x: Values) -> tuple[Any, Any]:
        rise = (own(x, "cap_ratio") - 1) * own(x, "fy")
        return rise / (_cracked_slope(x) * x["k"]) + 1e-9, np.inf

    def ultimate(x: Values) -> tuple[Any, Any]:
        return own(x, "fy") / (x["k"] * x.get("alpha_y", 1.0) * MARGIN), np.inf

    fracture = Parameter(
        f"{prefix}ultimate_deformation", (0.05, 1.2), False, ultimate, f"{prefix}fracture"
    )
    if not prefix:
        return [
            Parameter("cap_ratio", (1.0, 4.0), True),
            Parameter("plastic_deformation", (0.005, 1.5), True, plastic),
            Parameter("post_cap_deformation", (0.05, 50.0), True),
            Parameter("residual_ratio", (0.0, 0.95), feature="residual strength"),
            fracture,
        ]

    def near(name: str, times: float, feature: str, limits: Any = (1e-9, np.inf)) -> Parameter:
        return Parameter(
            prefix + name, lambda x: (x[name] / times, x[name] * times), True, limits, feature
        )

    def strength(x: Values) -> tuple[Any, Any]:
        # The positive side's lengths must suit it too, in case the negative side shares them.
        hardening = np.maximum(x["cap_ratio"] - 1, 1e-9) / x["plastic_deformation"]
        longest = x.get("ultimate_deformation", np.inf) * x.get("alpha_y", 1.0) * MARGIN
        return 1e-9, x["k"] * np.minimum(_cracked_slope(x) / hardening, longest)

    return [
        near("fy", 4, "unlike strengths", strength),
        near("cap_ratio", 2, "unlike skeletons", (1.0, 9.9)),
        near("plastic_deformation", 30, "unlike skeletons", plastic),
        near("post_cap_deformation", 8, "unlike skeletons"),
        Parameter(f"{prefix}residual_ratio", (0.0, 0.95), feature="unlike residuals"),
        fracture,
    ]


def _deteriorating(k: Parameter, specimen: Specimen) -> list[Family]:
    held = ["exponent", "unlike residuals"]
    held += [] if specimen.has_fracture else ["fracture", "negative_fracture"]
    late = ("unlike strengths", "unlike skeletons", "negative_fracture")
    families = []
    for hysteresis in HYSTERESES:
        modes = "sck" if hysteresis == "bilinear" else "scka"
        concrete = [
            Parameter("onset", (0.05, 0.98), feature="cracking"),
            Parameter("alpha_y", (0.05, 0.98), True, feature="cracking"),
            SOFT_UNLOADING,
            Parameter("kappa_f", (0.0, 1.0), feature="pinching"),
            Parameter("kappa_d", (0.0, 1.0), feature="pinching"),
        ]
        parameters = [
            k,
            _FY,
            *([] if hysteresis == "bilinear" else concrete),
            *_imk_side(""),
            *(Parameter(f"lambda_{x}", (0.5, 500.0), True, feature=f"lambda_{x}") for x in modes),
            Parameter("exponent", (0.5, 3.0), feature="exponent"),
            *_imk_side("negative_"),
        ]
        choices = {"hysteresis": hysteresis}
        # A steep fall that only the end of one stroke supports would spoil every larger one.
        gentle = [
            x._replace(span=(0.7, 50.0)) if x.name == "post_cap_deformation" else x
            for x in parameters
        ]
        families.append(
            Family(springs.Deteriorating, gentle, choices, late, held, bolder=parameters)
        )
    return families


def _each_side(law: type[Spring], parameters: Sequence[Parameter]) -> list[Family]:
    return [Family(law, parameters, {"side": side}) for side in _SIDES]


def _one(law: type[Spring], parameters: Callable[[Parameter], list[Parameter]]) -> Any:
    return law, lambda k, *_: [Family(law, parameters(k))]


# For each law: its families, from the parameter `k`, the specimen and what the user fixed.
_LAWS: Mapping[type[Spring], Callable[[Parameter, Specimen, Values], list[Family]]] = dict(
    [
        _one(springs.Elastic, lambda k: [k._replace(span=(0.01, 3.0))]),
        _one(springs.PerfectlyPlastic, lambda k: [k, _FY]),
        _one(springs.Bilinear, lambda k: [k, _FY, _HARDENING]),
        _one(springs.Trilinear, _three_slopes),
        _one(springs.ModifiedTrilinear, _three_slopes),
        (springs.MenegottoPinto, lambda k, *_: [_menegotto_pinto(k)]),
        _one(springs.FlagShaped, lambda k: [k, _FY, _HARDENING, Parameter("beta", (0.0, 1.0))]),
        _one(springs.PeakOriented, lambda k: [k, _FY, _HARDENING, SOFT_UNLOADING, *PINCHING]),
        _one(springs.Takeda, _takeda),
        (springs.Deteriorating, lambda k, specimen, _: _deteriorating(k, specimen)),
        _one(
            springs.Buckling,
            lambda k: [k, _FY._replace(span=(0.3, 5.0)), Parameter("slenderness", (0.1, 6), True)],
        ),
        (springs.Slip, lambda k, *_: _each_side(springs.Slip, [k, _FY])),
        (springs.Gap, lambda k, *_: _each_side(springs.Gap, [k, Parameter("gap", (0.0, 1.0))])),
        (springs.Multilinear, multilinear_families),
    ]
)
LAWS = tuple(_LAWS)
# The springs that give a law what real members have and it lacks, with their own parameters. A
# smooth loop rounds its corners, and carries unloading on past zero force. A flag pulls it back to
# the origin, as an axial load does.
SECONDS: Mapping[type[Spring], Sequence[Parameter]] = {
    springs.MenegottoPinto: [
        Parameter("r0", (1.0, 20.0), True),
        Parameter("cr1", (0.0, 0.95), limits=_loss_of_sharpness(f"{SECOND}r0")),
    ],
    springs.FlagShaped: [Parameter("beta", (0.0, 1.0))],
}


def _stiffness(specimen: Specimen) -> Parameter:
    return Parameter("k", (0.5, max(3 * specimen.steepest, 10.0)), True)


def paired(first: Family, second: type[Spring], specimen: Specimen) -> Family:
    """A family beside one of the `SECONDS`."""
    shared = (
        _stiffness(specimen),
        _FY._replace(span=(0.02, 0.8)),
        _HARDENING._replace(span=(0, 0.2)),
    )
    added = [x._replace(name=SECOND + x.name) for x in (*shared, *SECONDS[second])]
    return first._replace(parameters=[*first.parameters, *added], second=second, bolder=())


def families(law: type[Spring], specimen: Specimen, fixed: Values) -> list[Family]:
    """The law with each set of its choices, of those that agree with the `fixed` ones."""
    every = _LAWS[law](_stiffness(specimen), specimen, fixed)
    for name in every[0].choices.keys() & fixed.keys():
        agreeing = [family for family in every if family.choices[name] == fixed[name]]
        if not agreeing:
            known = ", ".join(dict.fromkeys(repr(family.choices[name]) for family in every))
            raise InputError(
                f"{law.__name__}'s {name} must be one of {known}, not {fixed[name]!r}",
                path=("fixed", name),
            )
        every = agreeing
    return every


def parameter_unit(name: str) -> str | None:
    """A parameter's SI unit, which is "" for a ratio. None for a choice, such as a rule."""
    name = name.removeprefix(SECOND)
    if name == "points":
        return ""
    if POINT.fullmatch(name):
        return DEFORMATION if name[-2] == "d" else FORCE
    known = {x: law._specs.get(x) for law in LAWS for x in law._field_names}
    if name not in known:
        raise InputError(f"no law has a parameter {name!r}{suggestion(name, known)}")
    return spec.unit if (spec := known[name]) else None
