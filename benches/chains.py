"""What shear buildings cost at default settings, and what each departure from a plain chain costs.

One thread, under the far-field records at peak velocities of 40 to 60 cm/s.
"""

import dataclasses
import os
import time

import numpy as np

import shear_job
import shear_peers as peers
import yure
from accuracy import LAWS, building, steel
from shear_job import best_times, far_field
from yure import _core
from yure._base.tables import table

SCALES = np.linspace(0.8, 1.2, 4)[:, None]
SIZES = [(1, 0.3), (3, 0.4), (5, 0.6), (8, 1.0), (12, 1.2)]
RAYLEIGH, TANGENT = yure.Rayleigh(0.02), yure.Rayleigh(0.02, tangent=True)


def job(model, records, **options):
    return lambda: yure.simulate(model, records, SCALES, threads=1, **options)


def by_default(records):
    samples = np.array([x.acc.size - 1 for x in records])
    numbers = shear_job.chain(5)
    acc = shear_job.ground_motions(numbers, 128)
    level = os.environ.get("YURE_SIMD") or max(x for x in _core.levels() if x.startswith("avx"))
    rows = []
    for stories, period in SIZES:
        model = building(stories, period, steel, RAYLEIGH)
        jobs = {"default": job(model, records), "average": job(model, records, beta=1 / 4)}
        if stories == 5:
            jobs["yardstick"] = peers.yardstick(numbers, acc, level)
        times, runs = best_times(jobs, 5, time.process_time)
        steps = [runs[name].steps[0].sum() / samples.sum() for name in ("default", "average")]
        rows.append([stories, period, *steps, times["default"] / times["average"]])
        if stories == 5:
            sample = times["default"] / SCALES.size / samples.sum()
            in_steps = sample / (times["yardstick"] / len(acc) / shear_job.STEPS)
    print(table(["stories", "period s", "steps a sample", "with β = 1/4", "time over that"], rows))
    print(f"A sample of five stories takes {in_steps:.2f} steps of the yardstick.\n")


def departures(records):
    plain, tall = building(10, 1.0, steel, RAYLEIGH), building(25, 2.8, steel, RAYLEIGH)
    *lower, top = plain.stories
    elastic = dataclasses.replace(top, springs=yure.Elastic(top.springs[0].k))
    weight = 1e7 * yure.units.g
    devices = [
        yure.LeadRubber(1.0, count=8, rubber_thickness=0.2, plug_diameter=0.2, shear_modulus=39e4),
        yure.Slider(0.3 * weight, friction=0.05),
        yure.OilDamper(5e6, 1.6e6, 0.07),
    ]
    isolated = yure.ShearBuilding(
        lower, damping=yure.StiffnessProportional(0.02), isolation=yure.Isolation(1e6, devices)
    )
    pairs = {
        "ten stories, tangent damping": (building(10, 1.0, steel, TANGENT), plain),
        "the same with Takeda": (building(10, 1.0, LAWS["Takeda"], TANGENT), plain),
        "one Elastic story": (dataclasses.replace(plain, stories=[*lower, elastic]), plain),
        "isolated on three kinds of device": (isolated, plain),
        "25 stories, Modal": (building(25, 2.8, steel, yure.Modal(0.02)), tall),
    }
    rows = []
    for name, pair in pairs.items():
        jobs = {index: job(model, records, dt=0.0025) for index, model in enumerate(pair)}
        times, _ = best_times(jobs, 3, time.process_time)
        rows.append([name, times[0] / times[1]])
    print(table(["at 0.0025 s", "time over the plain chain's"], rows))


if __name__ == "__main__":
    scaled = [x.scaled(factor=0.5 / x.pgv) for x in far_field()]
    by_default(scaled)
    departures(scaled)
