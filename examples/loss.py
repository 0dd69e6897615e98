"""From ground motions to a repair cost: yure finds the demands, and pelicun the damage and loss.

The building, its components, their fragilities and their costs are all made up, to show the way.
pelicun needs Python 3.13 or older. `--pelicun` names a Python that has it, and without that the
example stops once the demands are written.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np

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


def repair_costs(python, demands, realizations):
    command = [python, Path(__file__).with_name("repair_cost.py"), demands, str(realizations)]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"pelicun did not run in {python}: {error}") from None
    return np.array(done.stdout.splitlines()[-1].split(), dtype=float)


def assess(motions, folder, realizations, python):
    result = yure.simulate(BUILDING, motions, envelopes=True, collapse_drift_ratio=0.1)
    path = folder / "demands.csv"
    counts = result.to_pelicun(path, standing_only=True, overwrite=True).attrs["counts"]
    print(f"wrote {path}; the runs ended {counts}")
    if python is None:
        print("for the loss, name a Python that has pelicun: --pelicun PYTHON")
        return
    costs = repair_costs(python, path, realizations)
    # pelicun saw only the runs that stood. Of those that did not converge nothing is known.
    collapse = counts["COLLAPSED"] / (counts["COLLAPSED"] + counts["OK"])
    mean = (1 - collapse) * costs.mean() + collapse * REPLACEMENT_COST
    print(
        f"repair cost if it stands: mean ${costs.mean():,.0f}, "
        f"90th percentile ${np.quantile(costs, 0.9):,.0f}"
    )
    print(f"mean loss with a {collapse:.0%} chance of collapse: ${mean:,.0f} (made-up costs)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("records", nargs="*", help="files or folders (default: synthetic motions)")
    parser.add_argument("--units", help="the files' units, if they do not state them")
    parser.add_argument("--sa", type=float, default=0.8, help="Sa at the first period, in g")
    parser.add_argument("--out", type=Path, help="a folder for demands.csv, which is replaced")
    parser.add_argument("--pelicun", metavar="PYTHON", help="a Python that has pelicun")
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
            assess(motions, folder, realizations, args.pelicun)
    except yure.InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
