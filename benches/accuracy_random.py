"""How often random buildings miss the default step's stated accuracy with no warning or note.

Each runs the strongest 22 s of the 44 far-field records, by default and at a finer step. It
misses if more than two records are over 1 % off in drift or 3 % in floor acceleration.
"""

import argparse
import dataclasses
import warnings

import numpy as np

import yure
from accuracy import ACCELERATION, DRIFT, LAWS, building, errors_by_record, steel
from shear_job import far_field
from yure._base.tables import table

SECONDS, FINER, ALLOWED = 22, 8, 2
DAMPINGS = [yure.Rayleigh, yure.StiffnessProportional, yure.Modal]


def between(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def stack(rng, law):
    """`law(k, fy, period)` gives a story's springs."""
    stories = int(rng.choice([1, 2, 3, 4, 5, 7, 10, 12, 16, 20]))
    period = between(rng, 0.07, 0.2) * stories + between(rng, 0.1, 0.4)
    damping = DAMPINGS[rng.integers(3)](between(rng, 0.01, 0.05))
    return building(stories, period, lambda k, fy: law(k, fy, period), damping)


def even(rng, spread=0.0):
    law = LAWS[rng.choice(["Bilinear", "PerfectlyPlastic", "Trilinear", "Takeda"])]
    model = stack(rng, lambda k, fy, _: law(k * rng.lognormal(0, spread), fy))
    stories = [
        dataclasses.replace(x, mass=x.mass * rng.lognormal(0, spread)) for x in model.stories
    ]
    return dataclasses.replace(model, stories=stories), between(rng, 0.25, 0.8)


def against_a_wall(rng):
    model = stack(rng, lambda k, fy, _: steel(k, fy))
    k = (len(model.stories) + 1) * 1e6 * (2 * np.pi / between(rng, 2.5, 4.5)) ** 2
    wall = yure.MoatWall(between(rng, 0.1, 0.3), k=between(rng, 5, 200) * k)
    layer = yure.Isolation(1e6, [yure.Elastic(k), wall])
    return dataclasses.replace(model, isolation=layer), between(rng, 0.25, 0.8)


def damped(rng, damper):
    brace = between(rng, 1, 100)
    model = stack(rng, lambda k, fy, period: [steel(k, fy), damper(k * period, fy, brace * k)])
    return model, between(rng, 0.05, 0.7)


def oil(rng):
    c, relief = between(rng, 0.02, 2), between(rng, 0.08, 0.5)
    return damped(rng, lambda size, fy, brace: yure.OilDamper(c * size, relief * fy, 0.03, brace))


def linear(rng):
    c = between(rng, 0.02, 5)
    return damped(rng, lambda size, _, brace: yure.ViscousDamper(c * size, 1.0, brace))


def power_law(rng):
    c, alpha = between(rng, 0.08, 0.6), rng.uniform(0.1, 0.7)
    return damped(rng, lambda _, fy, brace: yure.ViscousDamper(c * fy, alpha, brace))


KINDS = {
    "even": even,
    "uneven": lambda rng: even(rng, 0.5),
    "isolated, with a moat wall": against_a_wall,
    "braced oil dampers": oil,
    "braced linear dampers": linear,
    "braced power-law dampers": power_law,
}


def strongest(record):
    """That stretch of it, at a peak velocity of 1 m/s."""
    samples, power = min(int(SECONDS / record.dt), record.acc.size - 1), np.cumsum(record.acc**2)
    start = np.argmax(power[samples:] - power[:-samples])
    return yure.Record(record.acc[start : start + samples] / record.pgv, record.dt)


def records_off(model, records, pgv):
    """In drift or in acceleration, whichever are more. None where yure claims no accuracy."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        default = yure.simulate(model, records, pgv)
    if said or default.notes:
        return None
    finer = yure.simulate(model, records, pgv, dt=default.dt / FINER, beta=default.beta)
    drift, acceleration = errors_by_record(default, finer)
    return max(np.count_nonzero(drift > DRIFT), np.count_nonzero(acceleration > ACCELERATION))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="two buildings of each kind")
    count = 2 if parser.parse_args().quick else 100
    records, rng, rows = list(map(strongest, far_field())), np.random.default_rng(0), []
    for name, kind in KINDS.items():
        cases = [kind(rng) for _ in range(count)]
        off = [records_off(model, records, pgv) for model, pgv in cases]
        claimed = [x for x in off if x is not None]
        missed = sum(x > ALLOWED for x in claimed)
        rows.append([name, count, count - len(claimed), missed, max(claimed, default=0)])
    print(table(["buildings", "drawn", "warned or noted", "missed", "most records off"], rows))


if __name__ == "__main__":
    main()
