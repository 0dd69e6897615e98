"""Count the design motions that meet the criteria, over many seeds and real records' phases."""

import argparse
import dataclasses
import itertools
import time

import numpy as np

import yure
from shear_job import SHARED
from yure import motions
from yure.motions._design import design_wave


def report(title, target, cases, make=motions.fit):
    """Print the worst of each figure; return whether every motion met the criteria."""
    start = time.process_time()
    fits = [make(target, **case) for case in cases]
    print(
        f"{title}: {sum(fit.ok for fit in fits)} of {len(fits)} meet the criteria; ratios from "
        f"{min(fit.min_ratio for fit in fits):.3f} to {max(fit.ratio.max() for fit in fits):.2f}, "
        f"variation up to {max(fit.variation for fit in fits):.3f}, "
        f"{(time.process_time() - start) / len(fits):.2f} s each"
    )
    return all(fit.ok for fit in fits)


def on_soil(_, phases, soil):
    """A wave of `yure waves`, checked also at an isolated building's periods."""
    return design_wave(motions.notification_1461(2, soil=soil), phases, also_at=range(3, 9))


def report_waves(title, phases):
    soils = itertools.cycle([None, 1, 2, 3])
    return report(title, None, [{"phases": x, "soil": next(soils)} for x in phases], on_soil)


def report_own_spectra(records):
    """A record that is matched to its own spectrum should stay as it is."""
    periods = np.geomspace(0.1, 5, 300)
    fits = [motions.fit(motions.Target(periods, x.sa(periods)), phase=x) for x in records]
    ratios = [fit.record.pgd / x.pgd for fit, x in zip(fits, records, strict=True)]
    print(f"own spectra: the peak displacement changes by {min(ratios):.3f} to {max(ratios):.3f}")
    return all(fit.ok for fit in fits)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two motions of each kind")
    count = 2 if parser.parse_args().quick else 100
    level_2, seeds = motions.notification_1461(2), [{"seed": seed} for seed in range(count)]
    met = report("level 2", level_2, seeds)
    met &= report_waves("yure waves, seeds", range(min(count, 40)))
    any_length = dataclasses.replace(level_2, least_duration=0)
    met &= report("level 2, 20 s", any_length, [s | {"duration": 20, "dt": 0.02} for s in seeds])
    if (folder := SHARED / "records" / "far-field").is_dir():
        phases = [{"phase": record} for record in yure.read_records(folder, units="g")[:count]]
        met &= report("real phases", motions.constant_psv(0.8), phases)
        met &= report_waves("yure waves, real phases", [case["phase"] for case in phases])
        met &= report_own_spectra([case["phase"] for case in phases])
    else:
        print(f"real phases: skipped, as there is no folder {folder}")
    raise SystemExit(0 if met else "some motions miss the criteria")


if __name__ == "__main__":
    main()
