"""One five-story building in every law. The benchmark shares it."""

import yure

MASS, HEIGHT = 2e5, 3.5
# Each story's share of the first story's stiffness and strength. The period is 0.8 s.
SHARES = (1.0, 0.93, 0.8, 0.6, 0.36)
K, FY = 1.8e8, 2.5e6
YIELD = FY / K


def _imk(k, fy, **options):
    lengths = {"plastic_deformation": 6 * YIELD, "post_cap_deformation": 15 * YIELD}
    return yure.Deteriorating(k, fy, cap_ratio=1.15, residual_ratio=0.2, **lengths, **options)


def _beside(other):
    return lambda k, fy: [yure.Bilinear(k, fy, 0.05), other(k, fy)]


_WEAR = {"lambda_s": 150 * YIELD, "lambda_c": 150 * YIELD}
_ALL = {**_WEAR, "lambda_k": 300 * YIELD, "ultimate_deformation": 20 * YIELD}

# A story's springs from its stiffness and strength.
STORIES = {
    "Bilinear": lambda k, fy: yure.Bilinear(k, fy, 0.05),
    "Trilinear": yure.Trilinear,
    "Gap": _beside(lambda k, fy: yure.Gap(k, 2 * YIELD)),
    "Slip": _beside(lambda k, fy: yure.Slip(k / 4, fy / 4)),
    "Dashpot": _beside(lambda k, fy: yure.Dashpot(0.02 * k)),
    "PeakOriented": lambda k, fy: yure.PeakOriented(k, fy, 0.05),
    "PeakOriented, pinched": lambda k, fy: yure.PeakOriented(k, fy, 0.05, 0.3, 0.6, 0.3),
    "Takeda": lambda k, fy: yure.Takeda(k, fy, 1 / 3, 0.4, 0.02),
    "Deteriorating, bilinear": lambda k, fy: _imk(k, fy, **_WEAR),
    "Deteriorating, bilinear, all modes": lambda k, fy: _imk(k, fy, **_ALL),
    "Deteriorating, peak-oriented": lambda k, fy: _imk(k, fy, **_WEAR, hysteresis="peak_oriented"),
    "Deteriorating, peak-oriented, all modes": lambda k, fy: _imk(
        k, fy, **_ALL, lambda_a=300 * YIELD, hysteresis="peak_oriented"
    ),
    "Deteriorating, pinched, unlike sides": lambda k, fy: _imk(
        k, fy, **_WEAR, hysteresis="peak_oriented", kappa_f=0.4, negative_fy=0.8 * fy
    ),
    "Multilinear": lambda k, fy: yure.Multilinear(
        [(fy / k * d, fy * f) for d, f in [(0.5, 0.5), (1.2, 0.9), (3, 1.1), (8, 1.25), (1e3, 9)]]
    ),
    "MenegottoPinto": lambda k, fy: yure.MenegottoPinto(k, fy, 0.02, a1=0.03, a3=0.02),
    "FlagShaped": lambda k, fy: yure.FlagShaped(k, fy, 0.05, 0.6),
    "ViscousDamper": _beside(lambda k, fy: yure.ViscousDamper(0.5 * fy, 0.35, 2 * k)),
    "ViscousDamper, no brace": _beside(lambda k, fy: yure.ViscousDamper(0.5 * fy, 0.35)),
    "OilDamper": _beside(lambda k, fy: yure.OilDamper(0.04 * k, 0.2 * fy, 0.05, 2 * k)),
}
SOFTENING = [name for name in STORIES if name.startswith("Deteriorating")]


def five_stories(springs, p_delta=False):
    """The building whose stories hold `springs(k, fy)`."""
    stories = [yure.Story(MASS, height=HEIGHT, springs=springs(K * s, FY * s)) for s in SHARES]
    return yure.ShearBuilding(stories, damping=yure.Rayleigh(0.03), p_delta=p_delta)


def agreement(name):
    """The step, and how near OpenSees' peak drifts must then be: see docs/reference/laws.md."""
    same = ("Bilinear", "Trilinear", "Multilinear", "MenegottoPinto", "PeakOriented")
    if name in (*same, "Gap", "Slip", "Dashpot"):
        return 0.005, 1e-8
    return {
        # SelfCentering's own error falls only with the first power of the step.
        "FlagShaped": (0.0005, 0.02),
        # Past its pinching point IMKPinching may reload more steeply than k, and yure does not.
        "Deteriorating, pinched, unlike sides": (0.005, 0.05),
        # Hysteretic shares the skeleton alone.
        "Takeda": (0.005, 0.4),
        # OpenSees needs a brace.
        "ViscousDamper, no brace": (0.005, 0.05),
    }.get(name, (0.005, 0.01))
