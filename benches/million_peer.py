"""OpenSeesPy on a sample of a study's runs, at the longest step that meets yure's stated accuracy.

At a given step the two programs give the same answers, so yure finds that step. It is chosen with
the converged answers in hand, for these very runs, which no user could do.
"""

import sys
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

import yure
from accuracy import ACCELERATION, DRIFT, differences
from shear_job import require_agreement
from yure._base.tables import table

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from verification.peers import shear
from verification.plain import plain

BETAS = {"1/4": 1 / 4, "1/6": 1 / 6, "1/12": 1 / 12}
LONGEST = np.arange(40, 3, -1) * 0.00025
CONVERGED = 0.0004


def steps_up_to(longest, records):
    """Each record's step, cut into the fewest equal parts of at most `longest`."""
    own = np.array([record.dt for record in records])
    return own / np.ceil(own / longest - 1e-9)


def longest_step(buildings, records, beta, converged):
    """The run with the fewest steps that is accurate enough: in parts of each record's, or not."""
    found = []
    for is_cut in (True, False):
        for longest in LONGEST:
            dt = (
                steps_up_to(longest, records)
                if is_cut
                else np.minimum(longest, [x.dt for x in records])
            )
            run = yure.simulate(buildings, records, dt=dt, beta=beta)
            if np.all(np.less_equal(differences(run, converged), (DRIFT, ACCELERATION))):
                found.append(run)
                break
    return min(found, key=lambda run: run.steps.sum())


def time_opensees(buildings, records, run, count):
    """Seconds for each step, without building the model and with no recorder."""
    seconds = steps = 0
    for index in np.linspace(0, len(records) - 1, count).astype(int):
        building, record = plain(buildings._picked(index)), records[index]
        floors, _ = shear.prepare(building, record.acc, record.dt)
        ops.integrator("Newmark", 0.5, float(run.beta[index]))
        dt, start = float(run.dt[index]), time.process_time()
        if not shear.run(int(run.steps[index]), dt):
            raise SystemExit(f"OpenSeesPy did not converge under {record.name}")
        seconds, steps = seconds + time.process_time() - start, steps + run.steps[index]
        ours = yure.simulate(
            buildings._picked(index), record, dt=dt, beta=run.beta[index], history=True
        )
        drift = np.diff([ops.nodeDisp(floor, 1) for floor in floors])
        # Where each story ends holds all that it went through.
        error = np.abs(drift - ours.history.drift[-1])
        require_agreement("OpenSeesPy", ours.peak_drift + error, ours.peak_drift, 1e-6)
    return seconds / steps


def compare(buildings, records, seconds, count):
    """Print the ratios to yure's CPU `seconds` for each run. OpenSeesPy takes `count` runs."""
    converged = yure.simulate(buildings, records, dt=steps_up_to(CONVERGED, records), beta=1 / 12)
    default = yure.simulate(buildings, records)
    errors = np.multiply(differences(default, converged), 100)
    rows = [
        ["yure, default", default.dt.max(), round(default.steps.mean()), *errors, seconds * 1e3, 1]
    ]
    for name, beta in BETAS.items():
        run = longest_step(buildings, records, beta, converged)
        steps, errors = run.steps.mean(), np.multiply(differences(run, converged), 100)
        theirs = time_opensees(buildings, records, run, count) * steps
        figures = [run.dt.max(), round(steps), *errors, theirs * 1e3, round(theirs / seconds)]
        rows.append([f"OpenSeesPy, β = {name}", *figures])
    header = ["", "longest dt", "steps", "drift %", "acceleration %", "ms a run", "over yure's"]
    print(table(header, rows), end="\n\n")
