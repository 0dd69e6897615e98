"""From ground motions to a repair cost: yure finds the demands, and pelicun the damage and loss.

The building, its components, their fragilities and their costs are all made up, to show the way.
It needs `pip install pelicun`, and without it stops once the demands are written.
"""

import argparse
import importlib.util
import io
import tempfile
from pathlib import Path

import pandas as pd

import yure
from yure.units import g

BUILDING = yure.ShearBuilding(
    [
        yure.Story(3e5, height=3.5, springs=[yure.Bilinear(k, fy, 0.02)])
        for k, fy in [(1.8e8, 3.0e6), (1.5e8, 2.5e6), (1.0e8, 1.6e6)]
    ],
    damping=yure.Rayleigh(0.03),
    p_delta=True,
)
REPLACEMENT_COST = 3e6
# A component's location is its story. pelicun gives it the motion of the floor that it stands on,
# or with an offset of 1, as for a ceiling, that of the floor above.
COMPONENTS = """\
ID,Units,Location,Direction,Theta_0
partition,ea,1--3,1,20
ceiling,ea,1--3,1,10
shelf,ea,1--3,1,8
"""
FRAGILITIES = """\
ID,Demand-Type,Demand-Unit,Demand-Offset,Demand-Directional,\
LS1-Family,LS1-Theta_0,LS1-Theta_1,LS2-Family,LS2-Theta_0,LS2-Theta_1
partition,Peak Interstory Drift Ratio,rad,0,1,lognormal,0.005,0.4,lognormal,0.015,0.4
ceiling,Peak Floor Acceleration,g,1,1,lognormal,0.6,0.4,lognormal,1.2,0.4
shelf,Peak Floor Velocity,mps,0,1,lognormal,0.7,0.5,,,
"""
COSTS = """\
ID,Quantity-Unit,DV-Unit,DS1-Theta_0,DS2-Theta_0
partition-Cost,1 EA,USD_2011,1500,6000
ceiling-Cost,1 EA,USD_2011,2000,9000
shelf-Cost,1 EA,USD_2011,800,
"""


def table(text):
    return pd.read_csv(io.StringIO(text), index_col=0)


def repair_costs(demands, realizations):
    from pelicun.assessment import Assessment

    assessment = Assessment({"PrintLog": False, "Seed": 1})
    assessment.stories = len(BUILDING.stories)
    assessment.demand.load_sample(str(demands))
    assessment.demand.calibrate_model({"ALL": {"DistributionFamily": "lognormal"}})
    assessment.demand.generate_sample({"SampleSize": realizations})
    components = table(COMPONENTS).astype({"Direction": str})
    assessment.asset.load_cmp_model({"marginals": components})
    assessment.asset.generate_cmp_sample()
    assessment.damage.load_model_parameters([table(FRAGILITIES)], set(components.index))
    assessment.damage.calculate()
    assessment.loss.decision_variables = ("Cost",)
    assessment.loss.add_loss_map(loss_map_policy="fill")
    assessment.loss.load_model_parameters([table(COSTS)])
    assessment.loss.calculate()
    totals, _ = assessment.loss.aggregate_losses(future=True)
    return totals["repair_cost"].squeeze()


def assess(motions, folder, realizations):
    result = yure.simulate(BUILDING, motions, envelopes=True, collapse_drift_ratio=0.1)
    path = folder / "demands.csv"
    counts = result.to_pelicun(path, standing_only=True, overwrite=True).attrs["counts"]
    print(f"wrote {path}; the runs ended {counts}")
    if importlib.util.find_spec("pelicun") is None:
        print("for the loss, install pelicun: pip install pelicun")
        return
    costs = repair_costs(path, realizations)
    # pelicun saw only the runs that stood. Of those that did not converge nothing is known.
    collapse = counts["COLLAPSED"] / (counts["COLLAPSED"] + counts["OK"])
    mean = (1 - collapse) * costs.mean() + collapse * REPLACEMENT_COST
    print(
        f"repair cost if it stands: mean ${costs.mean():,.0f}, "
        f"90th percentile ${costs.quantile(0.9):,.0f}"
    )
    print(f"mean loss with a {collapse:.0%} chance of collapse: ${mean:,.0f} (made-up costs)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("records", nargs="*", help="files or folders (default: synthetic motions)")
    parser.add_argument("--units", help="the files' units, if they do not state them")
    parser.add_argument("--sa", type=float, default=0.8, help="Sa at the first period, in g")
    parser.add_argument("--out", type=Path, help="a folder for demands.csv, which is replaced")
    parser.add_argument("--quick", action="store_true", help="few motions and realizations")
    args = parser.parse_args()
    count, realizations = (20, 200) if args.quick else (40, 2000)
    try:
        if args.records:
            motions = yure.read_records(args.records, units=args.units)
        else:
            motions = [yure.motions.synthetic(seed) for seed in range(count)]
        period = BUILDING.periods()[0]
        motions = [motion.scaled(sa=args.sa * g, period=period) for motion in motions]
        print(f"{len(motions)} motions at Sa({period:.2f} s) = {args.sa:g} g")
        with tempfile.TemporaryDirectory() as scratch:
            folder = args.out or Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            assess(motions, folder, realizations)
    except yure.InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
