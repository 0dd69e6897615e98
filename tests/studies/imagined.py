"""Studies whose true answers are known, made without the solver, to count how often intervals hold.

A sample's capacity is lognormal with a median of 1, and its record explains `share` of the variance
of the logarithm. Its demand is the intensity over the capacity, and it collapses above 1.
"""

import numpy as np
import pyarrow as pa
from scipy import stats

from yure import InputError, studies
from yure.studies._storage.store import Store

DISPERSION = 0.4
CAPACITY = stats.lognorm(DISPERSION)
HAZARD_LEVELS = np.geomspace(1e-3, 1e3, 7)
HAZARD_RATES = 1e-3 * HAZARD_LEVELS**-2.5
TRUE_RATE = 1e-3 * np.exp((2.5 * DISPERSION) ** 2 / 2)
MONTE_CARLO_LEVEL = 0.1
RESULTS = {
    "monte_carlo": studies.MonteCarloResult,
    "ida": studies.IDAResult,
    "stripes": studies.StripesResult,
    "cloud": studies.CloudResult,
    "regression": studies.CloudResult,
}


def imagined(kind, rng, records, reuses, share):
    """A result of the kind. "regression" is a cloud that never collapses."""
    record = np.tile(np.arange(records), reuses)
    scores = share**0.5 * rng.normal(size=records)[record]
    scores += (1 - share) ** 0.5 * rng.normal(size=len(record))
    capacity = np.exp(DISPERSION * scores)[:, None]
    level = {
        "monte_carlo": np.full_like(capacity, MONTE_CARLO_LEVEL),
        "ida": capacity * [0.99, 1.01],
        "stripes": np.tile(np.geomspace(0.5, 2, 6), (len(record), 1)),
    }.get(kind, np.exp(rng.uniform(-1, 1, capacity.shape)))
    sample, demand = np.indices(level.shape)[0].ravel(), (level / capacity).ravel()
    columns = {
        "sample": sample,
        "record_index": record[sample],
        "intensity": level.ravel(),
        "status": np.where((demand > 1) & (kind != "regression"), "COLLAPSED", "OK"),
        "demand": demand,
        "energy_imbalance": np.zeros_like(demand),
    }
    manifest = {
        "records": [{"sha256": str(number)} for number in range(records)],
        "quantities": {"demand": {"unit": "", "axis": None, "size": None}},
        "intensity": {"label": "intensity", "unit": ""},
    }
    table = pa.table(columns)
    store = Store(manifest, table.schema)
    store.add((0, len(record)), table)
    return RESULTS[kind](store)


def holds(kind, result, fixed_records):
    """Whether each interval holds its true value."""
    if kind == "monte_carlo":
        shares = np.array([0.5, 0.9, 0.99])
        demands = MONTE_CARLO_LEVEL * CAPACITY.ppf(shares)
        chance = result.exceedance("demand", demands, fixed_records=fixed_records)
        quantile = result.quantile("demand", shares[:2], fixed_records=fixed_records)
        names = ["chance of 50 %", "chance of 10 %", "chance of 1 %", "median", "90 % quantile"]
        low, high = np.r_[chance.low, quantile.low], np.r_[chance.high, quantile.high]
        true = np.r_[1 - shares, demands[:2]]
    else:
        limit = ("demand", 1.0) if kind == "regression" else ()
        curve = result.fragility(*limit, fixed_records=fixed_records)
        rate = curve.annual_rate(HAZARD_LEVELS, rates=HAZARD_RATES)
        names, true = ["median", "dispersion", "annual rate"], [1, DISPERSION, TRUE_RATE]
        ends = [curve.median_interval, curve.dispersion_interval, (rate.low, rate.high)]
        low, high = np.transpose(ends)
    return dict(zip(names, (low <= true) & (true <= high), strict=True))


def coverage(kind, records, reuses, share, trials, *, fixed_records=False):
    """The share of the trials in which each interval holds, of those that fix a curve."""
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(trials):
        try:
            outcomes.append(holds(kind, imagined(kind, rng, records, reuses, share), fixed_records))
        except InputError as error:
            if "cannot be fitted" not in str(error):
                raise
    return {name: np.mean([x[name] for x in outcomes]) for name in outcomes[0]}
