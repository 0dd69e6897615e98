"""Fits of the nine measured specimens: their errors, their times, and what they predict.

A prediction is a fit to the first two thirds of the path travelled before any fracture, driven
through the last third.
"""

import argparse
import sys
import time

import numpy as np

import yure
from shear_job import SHARED
from yure._base.tables import table
from yure._fitting.result import law_name

AIM, LAW_SECONDS, RANKING_SECONDS = 0.045, 3, 20
SPECIMENS = {
    "rc_column_soesianawati": "concrete column",
    "shear_wall_spc1": "shear wall",
    "steel_column_cheng_S-H1-0.2": "steel column",
    "steel_coupon_quofem": "steel coupon",
    "timber_rocking_wall_ganey_ts1": "timber rocking wall",
    "rcwall_daziowsh6": "concrete wall",
    "damper_chan_albermani": "steel damper",
    "brace_hss6x6_ncbf1": "tube brace",
    "brace_w8x28_tcbf3": "wide-flange brace",
}


def timed(*arguments, **options):
    start = time.perf_counter()
    return yure.fit_law(*arguments, **options), time.perf_counter() - start


def best_single(fit):
    return next(x for x in fit.ranking if not isinstance(x.spring, yure.Parallel))


def predicted(fit, path, force, start):
    """The force of a fit to the samples before `start`, and its error on the rest."""
    shift, lift = fit.tests[0].offset
    model, moves = fit.spring.drive(path - shift) + lift, abs(np.diff(path[start:]))
    squares = (model - force)[start:] ** 2
    return model, np.sqrt((squares[1:] + squares[:-1]) / 2 @ moves / moves.sum()) / abs(force).max()


def draw(panels, file):
    from matplotlib import pyplot

    figure, grid = pyplot.subplots(3, 6, figsize=(17, 8.5), layout="constrained")
    for panel, whole, ahead in zip(panels, grid.flat[::2], grid.flat[1::2], strict=True):
        name, fit, start, model, error = panel
        test, end = fit.tests[0], len(model)
        path, peak = test.deformation / abs(test.deformation).max(), abs(test.force).max()
        whole.plot(path, test.force / peak, color="0.6", linewidth=0.9)
        whole.plot(path[:end], test.fitted_force[:end] / peak, color="C0", linewidth=0.6)
        whole.set_title(f"{name}: fit, {fit.error_before_fracture:.1%}", fontsize="medium")
        ahead.plot(path[start:end], test.force[start:end] / peak, color="0.6", linewidth=0.9)
        ahead.plot(path[start:end], model[start:] / peak, color="C3", linewidth=0.6)
        ahead.set_title(f"its last third: predicted, {error:.1%}", fontsize="medium")
        ahead.set(xlim=whole.get_xlim())
    figure.supxlabel("deformation over its peak; the measurement is grey")
    figure.supylabel("force over its peak")
    figure.savefig(file, dpi=80)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", metavar="FILE", help="draw the fits and the predictions")
    args = parser.parse_args()
    yure.fit_law(np.arange(5), np.arange(5), "Elastic")  # loads SciPy
    rows, panels, met = [], [], True
    for file, name in SPECIMENS.items():
        path, force = np.loadtxt(
            SHARED / "measured/loops" / f"{file}.csv", delimiter=",", skiprows=1
        ).T
        fit, seconds = timed(path, force, seed=args.seed)
        slowest = max(timed(path, force, law)[1] for law in ("Deteriorating", "Multilinear"))
        fracture = fit.tests[0].fracture
        path, force = (x[: fracture and fracture + 1] for x in (path, force))
        gone = np.cumsum(abs(np.diff(path, prepend=path[0])))
        start = int(np.searchsorted(gone, gone[-1] * 2 / 3))
        early = yure.fit_law(path[: start + 1], force[: start + 1], seed=args.seed)
        model, error = predicted(early, path, force, start)
        panels.append((name, fit, start, model, error))
        single = best_single(fit)
        errors = [x.error_before_fracture for x in (single, fit)]
        errors += [fit.error, error, predicted(best_single(early), path, force, start)[1]]
        laws = law_name(single.spring), law_name(fit.spring)
        rows.append(
            [name, *laws, *(f"{100 * x:.1f}" for x in errors), f"{slowest:.1f}", f"{seconds:.1f}"]
        )
        met &= slowest <= LAW_SECONDS and seconds <= RANKING_SECONDS
        met &= fracture is not None or fit.error <= AIM
    errors = ["one law %", "best %", "whole path %", "predicted %", "by one law %"]
    print(table(["specimen", "one law", "best", *errors, "slowest law s", "ranking s"], rows))
    if args.plot:
        draw(panels, args.plot)
    return not met


if __name__ == "__main__":
    sys.exit(main())
