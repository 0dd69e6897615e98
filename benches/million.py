"""A million five-story runs as a study on disk, against OpenSeesPy and against bare `simulate`.

Every story's stiffness and strength is random (ten parameters, Latin hypercube).

The `real` job has a period of 0.6 s, the 44 far-field records at 50 cm/s and default settings.
OpenSeesPy takes a sample of its runs, at the longest step that meets the same accuracy.

The `even` job has 8,000 steps of 0.005 s in every run. Its peer is `simulate` on as many runs of
the one nominal building, with the same records and threads, which is timed twice. With every
record at one scale, the runs in a vector are the same run and yield at the same steps, which is
the core's best case; the verdict is against that. With scales that differ from run to run, it does
what any real batch does.

Each side runs in a process of its own, so that its peak memory is its own. Imports are not timed.
"""

import argparse
import dataclasses
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from scipy import stats

import accuracy
import yure
from shear_job import far_field
from yure.studies import Factor, MonteCarlo

SAMPLED = 880
STEPS, DT, RECORDS = 8000, 0.005, 40
SPREAD = 0.15
STIFFNESS = 1e8 * np.array([2.0, 1.8, 1.5, 1.15, 0.7])
STRENGTH = STIFFNESS * 0.008
LIMITS = {"time": 1.25, "memory": 2**30, "growth of time": 1.15, "growth of memory": 1.15}
# The peer's batches: long enough to hide its own overhead, and short enough to fit in memory.
BATCH = 50_000


def building():
    springs = map(yure.Bilinear, STIFFNESS, STRENGTH, [0.02] * 5, strict=True)
    stories = [yure.Story(1e5, height=3.5, springs=[spring]) for spring in springs]
    return yure.ShearBuilding(stories, damping=yure.Rayleigh(0.02))


def factored(model, k, fy):
    """With each story's stiffness and strength times its factor."""
    stories = []
    for story, stiffer, stronger in zip(model.stories, k, fy, strict=True):
        (spring,) = story.springs
        spring = dataclasses.replace(spring, k=spring.k * stiffer, fy=spring.fy * stronger)
        stories.append(dataclasses.replace(story, springs=spring))
    return dataclasses.replace(model, stories=stories)


def inputs(job):
    """The nominal building, the records and the time step."""
    if job == "even":
        return building(), records(), DT
    model = accuracy.building(5, 0.6, accuracy.steel, yure.Rayleigh(0.02))
    return model, [x.scaled(pgv=0.5) for x in far_field()], None


def records():
    return [yure.motions.synthetic(i, pga=4.0, duration=STEPS * DT, dt=DT) for i in range(RECORDS)]


def timed(job):
    wall, cpu = time.perf_counter(), time.process_time()
    answer = job()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return answer, {
        "wall": time.perf_counter() - wall,
        "cpu": time.process_time() - cpu,
        "memory": peak * (1 if sys.platform == "darwin" else 1024),
    }


def bare(runs, threads, spread):
    model, motions, rng = building(), records(), np.random.default_rng(0)

    def job():
        for start in range(0, runs, BATCH):
            scale = rng.lognormal(0, spread, (min(BATCH, runs - start) // RECORDS, 1))
            yure.simulate(model, motions, scale, dt=DT, threads=threads)

    return timed(job)[1]


def study(job, runs, threads, scratch):
    model, motions, dt = inputs(job)
    places = {name: [f"story {i}, {name}" for i in range(1, 6)] for name in ("k", "fy")}
    parameters = {x: Factor(stats.lognorm(SPREAD)) for x in [*places["k"], *places["fy"]]}
    # PyArrow imports pandas on first use.
    MonteCarlo(model, motions[0]).run()
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        plan = MonteCarlo(model, motions, parameters, samples=runs, seed=1, dt=dt)
        result, figures = timed(lambda: plan.run(folder, threads=threads))
        figures["disk"] = sum(file.stat().st_size for file in Path(folder).iterdir())
        picked = np.linspace(0, runs - 1, SAMPLED).astype(int)
        drawn = {name: [result[x][picked] for x in each] for name, each in places.items()}
        figures["steps"] = result["steps"].mean()
        again = [motions[i] for i in result["record_index"][picked]]
        direct = yure.simulate(factored(model, **drawn), again, dt=dt)
        agrees = np.array_equal(direct.peak_drift[:, 0], result["peak_drift_1"][picked])
        if not agrees or len(result) != runs or np.any(result.status != yure.Status.OK):
            raise SystemExit("the study's runs are not those of simulate")
    return figures | {"sample": (drawn, again)}


def apart(job, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *arguments).result()


def real(runs, args):
    from million_peer import compare

    full = apart(study, "real", runs, args.threads, args.scratch)
    print(
        f"{runs:,} runs of {full['steps']:,.0f} steps take {full['wall']:.1f} s, "
        f"{full['cpu']:.1f} s of CPU time, {full['memory'] / 2**20:.0f} MiB of memory "
        f"and {full['disk'] / 2**20:.0f} MiB of disk"
    )
    model, (drawn, motions) = inputs("real")[0], full["sample"]
    compare(factored(model, **drawn), motions, full["cpu"] / runs, 2 if args.quick else 44)


def even(runs, args):
    peer, varied = (apart(bare, runs, args.threads, spread) for spread in (0, SPREAD))
    full, tenth = (apart(study, "even", n, args.threads, args.scratch) for n in (runs, runs // 10))
    print(f"{'':24}{'wall s':>9}{'CPU s':>9}{'memory MiB':>12}{'disk MiB':>10}")
    rows = {"simulate, one scale": peer, "simulate, varied scales": varied}
    rows |= {f"study, {runs:,}": full, f"study, {runs // 10:,}": tenth}
    for name, x in rows.items():
        sizes = f"{x['memory'] / 2**20:12.0f}{x.get('disk', 0) / 2**20:10.0f}"
        print(f"{name:24}{x['wall']:9.2f}{x['cpu']:9.2f}{sizes}")
    found = {
        "time": full["wall"] / peer["wall"],
        "memory": full["memory"],
        "growth of time": full["wall"] / tenth["wall"] / 10,
        "growth of memory": full["memory"] / tenth["memory"],
    }
    print(
        f"study over simulate: {found['time']:.2f} by the clock (at most {LIMITS['time']}) and "
        f"{full['cpu'] / peer['cpu']:.2f} in CPU time\n"
        f"with varied scales: {full['wall'] / varied['wall']:.2f} by the clock and "
        f"{full['cpu'] / varied['cpu']:.2f} in CPU time\n"
        f"ten times the runs: {10 * found['growth of time']:.1f} times the time, "
        f"{found['growth of memory']:.2f} times the memory\n"
        f"{SAMPLED} of the stored runs equal simulate's, bit for bit"
    )
    if not args.quick and (missed := [name for name in LIMITS if found[name] > LIMITS[name]]):
        raise SystemExit(f"past the limit: {', '.join(missed)}")


def main():
    jobs = {"real": real, "even": even}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--job", choices=jobs, action="append", help="default: both")
    parser.add_argument("--quick", action="store_true", help="40,000 runs, and no verdict")
    parser.add_argument("--threads", type=int, help="default: every core")
    parser.add_argument("--scratch", help="where to write 0.6 GB (default: the temporary folder)")
    args = parser.parse_args()
    for name in args.job or jobs:
        jobs[name](40_000 if args.quick else 1_000_000, args)


if __name__ == "__main__":
    main()
