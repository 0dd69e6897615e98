"""What another tool's calls cost: a town of unlike buildings, aftershocks and floor spectra."""

import argparse
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import yure
from shear_job import far_field
from yure._base.errors import muffled
from yure._base.tables import table

MOST = 1.5
LAWS = [
    lambda k, fy: yure.Bilinear(k, fy, 0.05),
    lambda k, fy: yure.PeakOriented(k, fy, 0.05, 0.3),
    lambda k, fy: yure.Takeda(k, fy, 0.35, 0.4, 0.02),
]
PERIODS = np.geomspace(0.05, 3, 30)


def building(law, stories, factor):
    """About 0.1 s for each story, and a base shear of a fifth of the weight, times `factor`."""
    k, fy = 3.2e8 * (1 + 0.5 / stories) ** 2 * factor, 4e5 * stories * factor
    shares = 1 - 0.6 * np.arange(stories) / stories
    each = [yure.Story(2e5, height=3.5, springs=LAWS[law](k * x, fy * x)) for x in shares.tolist()]
    return yure.ShearBuilding(each, damping=yure.Rayleigh(0.03))


def timed(work, rounds=3):
    best = np.inf
    for _ in range(rounds):
        start = time.perf_counter()
        answer = work()
        best = min(best, time.perf_counter() - start)
    return best, answer


def town_cost(count, records, rounds, **options):
    """The nanoseconds for each story and step: of the list, and of even batches of ten stories."""
    rng = np.random.default_rng(0)
    laws, stories = rng.integers(3, size=count), rng.integers(1, 21, count)
    factors = rng.uniform(0.8, 1.25, count)
    own = [records[index] for index in rng.integers(len(records), size=count)]
    town = list(map(building, laws.tolist(), stories.tolist(), factors.tolist(), strict=True))
    seconds, result = timed(lambda: yure.simulate(town, own, **options), rounds)
    even, work = 0.0, 0
    for law in range(len(LAWS)):
        chosen = np.flatnonzero(laws == law)
        batch, theirs = building(law, 10, factors[chosen]), [own[index] for index in chosen]
        took, done = timed(lambda b=batch, r=theirs: yure.simulate(b, r, **options), rounds)
        even, work = even + took, work + 10 * done.steps.sum()
    return seconds, 1e9 * seconds / (result.steps @ stories), 1e9 * even / work


def towns(records, largest):
    short = [yure.Record(x.acc[:2000], x.dt) for x in records]
    jobs = [
        ("5,000, whole records, default step", 5000, records, 2, {}),
        ("  on one thread", 5000, records, 1, {"threads": 1}),
        ("5,000, 2,000 samples at 0.005 s", 5000, short, 3, {"dt": 0.005}),
        ("  on one thread", 5000, short, 2, {"dt": 0.005, "threads": 1}),
        (f"{largest:,}, 2,000 samples at 0.005 s", largest, short, 1, {"dt": 0.005}),
    ]
    rows = []
    for name, count, chosen, rounds, options in jobs:
        with muffled():
            seconds, mixed, even = town_cost(count, chosen, rounds, **options)
        rows.append(
            [name, round(seconds, 2), round(mixed, 2), round(even, 2), round(mixed / even, 2)]
        )
    print(
        table(
            ["buildings", "s", "ns a story and step", "even batch", f"ratio (at most {MOST})"], rows
        )
    )
    return all(row[-1] <= MOST for row in rows)


def floor_spectra(records):
    steel, scales = building(0, 5, 1.0), np.linspace(0.5, 2, 4)[:, None]
    together, result = timed(lambda: yure.simulate(steel, records, scales, floor_periods=PERIODS))
    runs, _ = timed(lambda: yure.simulate(steel, records, scales))
    floors = []
    for record in records:
        for scale in scales[:, 0]:
            run = yure.simulate(steel, record, scale, history=True)
            floors += [yure.Record(acc, run.dt) for acc in run.history.acceleration.T]
    spectra, apart = timed(lambda: yure.spectra.response(floors, PERIODS))
    assert np.array_equal(
        apart.sa.reshape(len(records), 4, 5, -1).swapaxes(0, 1), result.floor_spectra
    )
    ratio = together / (runs + spectra)
    print(
        f"\nfloor spectra at {len(PERIODS)} periods: {ratio:.2f} of the runs and the spectra apart"
    )
    print(f"  runs {runs:.3f} s, spectra {spectra:.3f} s, together {together:.3f} s")
    for count in (10, 100):
        done = subprocess.run(
            [sys.executable, __file__, "--memory", str(count)], capture_output=True, check=True
        )
        print(f"  {44 * count} runs: {done.stdout.decode().strip()}")
    return ratio <= MOST


def memory(records, count):
    def peak():
        return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])

    before = peak()
    scales = np.linspace(0.5, 2, count)[:, None]
    result = yure.simulate(building(0, 5, 1.0), records, scales, floor_periods=PERIODS)
    grown = (peak() - before) / 1024
    print(
        f"peak memory grew by {grown:.0f} MiB, "
        f"of which {result.floor_spectra.nbytes / 2**20:.1f} are the spectra"
    )


def aftershocks(records):
    steel, scales = building(0, 5, 1.0), np.linspace(0.2, 2, 10)[:, None]
    first = yure.simulate(steel, records[0], 2.0, keep_state=True)
    fresh, _ = timed(lambda: yure.simulate(steel, records, scales))
    later, _ = timed(lambda: yure.simulate(steel, records, scales, start=first, rest=True))
    print(f"\n440 aftershocks from one state, with rest: {later / fresh:.2f} of the runs from new")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--largest", type=int, default=50_000, help="the buildings of the largest town"
    )
    parser.add_argument("--memory", type=int, help=argparse.SUPPRESS)
    args, records = parser.parse_args(), far_field()
    if args.memory:
        return memory(records, args.memory)
    met = [towns(records, args.largest), floor_spectra(records)]
    aftershocks(records)
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
