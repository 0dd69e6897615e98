"""How far the default step is from one five times finer, in drift and in floor acceleration.

Buildings of 1 to 40 stories, designed for the Ai distribution, run the far-field records at a peak
velocity of 50 cm/s with each law and each damping. A record's error is the largest over the
stories, over the profile's largest entry. A case that draws a warning claims no accuracy.
"""

import argparse
import itertools
import sys
import warnings

import numpy as np

import yure
from shear_job import far_field
from yure._base.tables import table

FINER = 5
DRIFT, ACCELERATION = 0.01, 0.03
# Stories, and the first period (s).
SIZES = [(1, 0.3), (3, 0.4), (5, 0.7), (7, 0.6), (8, 1.0), (14, 1.4), (25, 2.8), (40, 4.4)]


def steel(k, fy):
    return yure.Bilinear(k, fy, 0.02)


LAWS = {
    "Elastic": lambda k, fy: yure.Elastic(k),
    "PerfectlyPlastic": yure.PerfectlyPlastic,
    "Bilinear": steel,
    "Trilinear": yure.Trilinear,
    "ModifiedTrilinear": yure.ModifiedTrilinear,
    "PeakOriented": lambda k, fy: yure.PeakOriented(k, fy, 0.05, 0.3, 0.6, 0.3),
    "Takeda": lambda k, fy: yure.Takeda(k, fy, 1 / 3, 0.3, 0.01),
    "Deteriorating": lambda k, fy: yure.Deteriorating(
        k, fy, 1.15, 8 * fy / k, 30 * fy / k, 0.3, lambda_s=300 * fy / k, lambda_c=300 * fy / k
    ),
    "FlagShaped": lambda k, fy: yure.FlagShaped(k, fy, 0.05, 0.6),
    "Buckling": lambda k, fy: [yure.Buckling(0.7 * k, 0.7 * fy, 1.0), steel(0.3 * k, 0.3 * fy)],
    "Slip": lambda k, fy: [yure.Slip(0.7 * k, 0.7 * fy, "both"), steel(0.3 * k, 0.3 * fy)],
    "Gap": lambda k, fy: [steel(k, fy), yure.Gap(k, 2 * fy / k, "both")],
    "ViscousDamper": lambda k, fy: [steel(k, fy), yure.ViscousDamper(0.3 * fy, 0.35, 2 * k)],
    "OilDamper": lambda k, fy: [steel(k, fy), yure.OilDamper(0.04 * k, 0.2 * fy, 0.05, 2 * k)],
}
DAMPINGS = {
    "Rayleigh": yure.Rayleigh(0.02),
    "Rayleigh, tangent": yure.Rayleigh(0.02, tangent=True),
    "stiffness": yure.StiffnessProportional(0.02),
    "stiffness, tangent": yure.StiffnessProportional(0.03, tangent=True),
    "modal": yure.Modal(0.02),
    "none": None,
}


def building(stories, period, law, damping):
    def stack(springs, damping=None):
        each = [yure.Story(1e6, height=4.0, springs=x) for x in springs]
        return yure.ShearBuilding(each, damping=damping)

    above = np.arange(stories, 0, -1) / stories
    ai = 1 + (above**-0.5 - above) * 2 * period / (1 + 3 * period)
    strength = min(0.3, 0.25 / period) * ai * above * stories * 1e6 * yure.units.g
    k = (strength / strength[0]) ** 0.8 * 1e9
    k *= (stack(map(yure.Elastic, k)).periods()[0] / period) ** 2
    return stack(map(law, k, strength, strict=True), damping)


def errors(model, records):
    """The default step's `differences` from a finer one. None after a warning."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        default = yure.simulate(model, records)
    if said:
        return None
    finer = yure.simulate(model, records, dt=default.dt / FINER, beta=default.beta)
    return differences(default, finer)


def errors_by_record(coarse, finer):
    """In drift and in acceleration."""
    pairs = [(getattr(coarse, x), getattr(finer, x)) for x in ("peak_drift", "peak_acceleration")]
    return [np.abs(a - b).max(axis=-1) / b.max(axis=-1) for a, b in pairs]


def differences(coarse, finer):
    """In drift and in acceleration: what 19 records in 20 stay within."""
    return [np.quantile(x, 0.95, method="inverted_cdf") for x in errors_by_record(coarse, finer)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two laws, up to 14 stories")
    parser.add_argument("--damping", choices=DAMPINGS, action="append", help="default: all")
    args = parser.parse_args()
    quick = args.quick
    laws, sizes = (["Bilinear", "FlagShaped"], SIZES[:6]) if quick else (list(LAWS), SIZES)
    records = [x.scaled(factor=0.5 / x.pgv) for x in far_field()]
    rows, missed = [], []
    for name in args.damping or DAMPINGS:
        damping = DAMPINGS[name]
        limits = DRIFT, np.inf if "tangent" in name else ACCELERATION
        cases = {
            (law, size[0]): errors(building(*size, LAWS[law], damping), records)
            for law, size in itertools.product(laws, sizes)
        }
        claimed = {case: x for case, x in cases.items() if x is not None}
        missed += [(name, *case, *x) for case, x in claimed.items() if np.greater(x, limits).any()]
        worst = np.max(list(claimed.values()), axis=0) * 100
        rows.append([name, len(cases), len(cases) - len(claimed), *worst.tolist()])
    print("The worst case's error that 19 records in 20 stay within.")
    print(table(["damping", "cases", "warned", "drift %", "acceleration %"], rows))
    if missed:
        print(table(["missed", "law", "stories", "drift", "acceleration"], missed))
    sys.exit(bool(missed))


if __name__ == "__main__":
    main()
