"""Each law's counterpart among OpenSees' uniaxial materials."""

from types import SimpleNamespace

import numpy as np
import openseespy.opensees as ops

from .analysis import new, node, start

FAR = 1e4
# Newton's method fails on the material Viscous, so a rigid brace is one of this many times c.
RIGID = 3e3
SIGNS = {"tension": 1, "compression": -1}


def _hysteretic(points, pinch_x, pinch_y, beta):
    skeleton = [number for point in points for number in point]
    return "Hysteretic", *skeleton, *(-x for x in skeleton), pinch_x, pinch_y, 0.0, 0.0, beta


def _three_points(s):
    """The other rules of a `Multilinear` that has three points on each side, the positive first."""
    skeleton = [number for at, force in s.points for number in (force, at)]
    if s.rule == "peak":
        return "Hysteretic", *skeleton, s.pinch_x, s.pinch_y, 0.0, 0.0, s.unloading
    if s.rule == "origin":
        return "OriginCentered", *skeleton[:6]
    deformations, forces = zip(*sorted([*s.points, [0.0, 0.0]]), strict=True)
    return "ElasticMultiLinear", 0.0, "-strain", *deformations, "-stress", *forces


def _hardened(spring, deformation):
    """A point far along the last slope."""
    return spring.fy + spring.hardening * spring.k * deformation * FAR, deformation * (1 + FAR)


def _imk(s):
    def side(prefix):
        names = "plastic_deformation post_cap_deformation ultimate_deformation fy cap_ratio"
        own = (
            (getattr(s, prefix + x, None), getattr(s, x))
            for x in [*names.split(), "residual_ratio"]
        )
        numbers = [shared if given is None else given for given, shared in own]
        return [FAR * s.plastic_deformation if x is None else x for x in numbers]

    pinching = [s.kappa_f, s.kappa_d] if getattr(s, "kappa_f", 1) < 1 else []
    if s.hysteresis == "bilinear":
        name, modes = "IMKBilin", [s.lambda_s, s.lambda_c, s.lambda_k]
    else:
        name = "IMKPinching" if pinching else "IMKPeakOriented"
        modes = [s.lambda_s, s.lambda_c, s.lambda_a, s.lambda_k]
    rates = [mode or 1e20 for mode in modes] + [s.exponent] * len(modes)
    return name, s.k, *side(""), *side("negative_"), *rates, 1.0, 1.0, *pinching


def counterpart(spring):
    """The name and arguments of the nearest uniaxial material."""
    s = SimpleNamespace(**spring)
    match s.type:
        case "Elastic":
            return "Elastic", s.k
        case "PerfectlyPlastic":
            return "ElasticPP", s.k, s.fy / s.k
        case "Bilinear":
            return "Steel01", s.fy, s.k, s.hardening
        case "Trilinear":
            first = s.onset * s.fy / s.k
            second = first + (1 - s.onset) * s.fy / (s.gamma1 * s.k)
            last = second * (1 + FAR), s.fy + s.gamma2 * s.k * second * FAR
            return "MultiLinear", first, s.onset * s.fy, second, s.fy, *last
        case "Multilinear" if s.rule == "kinematic":
            return "MultiLinear", *(number for point in s.points for number in point)
        case "Multilinear":
            return _three_points(s)
        case "MenegottoPinto":
            return "Steel02", s.fy, s.k, s.hardening, s.r0, s.cr1, s.cr2, s.a1, s.a2, s.a3, s.a4
        case "Gap" if s.side in SIGNS:
            return "ElasticPPGap", s.k, SIGNS[s.side] * 1e30, SIGNS[s.side] * s.gap
        case "Slip" if s.side == "tension":
            return "ElasticPPGap", s.k, s.fy, 0.0, 0.0, "damage"
        case "Dashpot":
            return "Elastic", 0.0, s.c
        case "PeakOriented":
            points = [(s.fy, s.fy / s.k), _hardened(s, s.fy / s.k)]
            return _hysteretic(points, s.pinch_x, s.pinch_y, s.unloading)
        case "Takeda":
            yielding = s.fy / (s.alpha_y * s.k)
            points = [(s.fy, yielding), _hardened(s, yielding)]
            if s.alpha_y < 1:
                points.insert(0, (s.onset * s.fy, s.onset * s.fy / s.k))
            return _hysteretic(points, 1.0, 1.0, s.unloading)
        case "Deteriorating":
            return _imk(s)
        case "FlagShaped":
            return "SelfCentering", s.k, s.hardening * s.k, s.fy, s.beta
        case "ViscousDamper":
            return "ViscousDamper", s.brace_stiffness or RIGID * s.c, s.c, s.alpha
        case "OilDamper":
            return "BilinearOilDamper", s.brace_stiffness, s.c, s.relief_force, s.post_relief
    raise ValueError(f"{spring} has no counterpart here")


def material(spring):
    """Define the counterpart. Returns its tag."""
    return new(ops.uniaxialMaterial, *counterpart(spring))


def drive(spring, path, dt=1.0):
    """The counterpart's force along a path."""
    start(1, 1)
    # A damper reads its step from the last analysis.
    ops.mass(node(0), 1.0)
    ops.analysis("Transient", "-noWarnings")
    ops.analyze(1, dt)
    ops.testUniaxialMaterial(material(spring))
    rates = np.gradient(np.append(0, path), dt, edge_order=2)[1:]
    force = []
    for deformation, rate in zip(path, rates, strict=True):
        ops.setStrain(float(deformation), float(rate))
        force.append(ops.getStress())
    return np.array(force)
