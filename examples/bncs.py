"""Fit a stick on high-damping rubber to a full-scale isolated building on a shaking table.

    python examples/bncs.py FOLDER [--out DIR]

FOLDER has a CSV file for each motion of the BNCS building, with the columns table_acc, acc1 to acc6
(m/s², absolute) and disp1 to disp6 (m, from the table), at 100 Hz. Floor 1 is the isolated one.
The script writes bncs.toml and bncs.png. See docs/reference/validation.md.
"""

import argparse
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import differential_evolution, least_squares

import yure
from yure.units import MPa, g, kN, mm

DT = 0.01
WEIGHTS = np.array([2275.1, 674, 703, 1036.3, 1078.1, 593.3]) * kN
MASSES = WEIGHTS / g
BEARINGS, RUBBER_THICKNESS = 4, 0.204
# Assumed. Only the area times the modulus matters, and the heights only scale the drift ratios.
DIAMETER, HEIGHT = 0.65, 4.27
STRAINS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5)

# What is fitted, and between which limits. γ is the rubber's strain.
LIMITS = {
    "modulus": (0.3 * MPa, 0.8 * MPa),  # Geq = modulus (1 - softening + softening / √γ)
    "softening": (0.2, 0.95),
    "damping": (0.02, 0.12),  # heq = damping exp(decay (1 - γ))
    "decay": (0.0, 0.8),
    "yield_ratio": (0.06, 0.3),  # a loop's yield deformation over its amplitude
    "dashpot": (0.0, 5e5),
    "story_factor": (0.8, 2.0),  # on the stories' measured slopes
    "story_damping": (0.01, 0.1),
}
# The fit sees the first 70 s, which hold every peak.
FITTED_SAMPLES = 7000
# For each of a `Response`'s histories, the weights of its error throughout, at its peak, and at
# each earlier crest that was the highest so far. Those crests stand in for weaker motions.
ERROR_WEIGHTS = ((1.0, 2.0, 2.0), (0.4, 1.0, 1.0), (0.5, 0.5, 0.4))


class Response(NamedTuple):
    """Histories, with time as the last axis."""

    displacement: np.ndarray
    roof_acceleration: np.ndarray
    shear: np.ndarray


class Measurement(NamedTuple):
    record: yure.Record
    response: Response
    story_slopes: np.ndarray


def measurement(record, acceleration, drift):
    """From each floor's acceleration and the drift under it. The shears follow from inertia."""
    shear = -np.cumsum((acceleration * MASSES)[:, ::-1], axis=1)[:, ::-1]
    # The noise is in the drifts, so they are regressed on the shears and not the other way round.
    slopes = (shear**2).sum(axis=0) / (shear * drift).sum(axis=0)
    return Measurement(record, Response(drift[:, 0], acceleration[:, -1], shear[:, 0]), slopes[1:])


def read_measurement(path):
    table = np.genfromtxt(path, delimiter=",", names=True)
    acceleration, displacement = (
        np.column_stack([table[f"{name}{floor}"] for floor in range(1, 7)])
        for name in ("acc", "disp")
    )
    record = yure.Record(table["table_acc"], DT, path.stem)
    return measurement(record, acceleration, np.diff(displacement, axis=1, prepend=0))


def synthetic_measurement(seed):
    """What bncs.toml itself does in a synthetic motion."""
    model = yure.read_model(Path(__file__).with_suffix(".toml"))
    acc = yure.motions.synthetic(seed, duration=10, dt=DT).scaled(pgv=0.2 + 0.2 * seed).acc
    record = yure.Record(acc, DT, f"synthetic {seed}")
    run = yure.simulate(model, record, dt=DT, history=True)
    acceleration = np.column_stack([run.isolation.acceleration, run.history.acceleration])
    drift = np.column_stack([run.isolation.displacement, run.history.drift])
    return measurement(record, acceleration, drift)


def stick(parameters, story_slopes):
    """The model. Each parameter may be an array, for a whole population."""
    modulus, softening, damping, decay, yield_ratio, dashpot, factor, story_damping = parameters
    ratios = [damping * np.exp(decay * (1 - strain)) for strain in STRAINS]
    rubber = yure.HighDampingRubber(
        DIAMETER,
        count=BEARINGS,
        rubber_thickness=RUBBER_THICKNESS,
        strains=STRAINS,
        shear_modulus=[modulus * (1 - softening + softening / strain**0.5) for strain in STRAINS],
        damping_ratio=ratios,
        intercept_ratio=[np.pi / 2 * ratio / (1 - yield_ratio) for ratio in ratios],
    )
    stories = [
        yure.Story(mass, height=HEIGHT, springs=[yure.Elastic(factor * slope)])
        for mass, slope in zip(MASSES[1:], story_slopes, strict=True)
    ]
    layer = yure.Isolation(MASSES[0], springs=[rubber, yure.Dashpot(dashpot)])
    return yure.ShearBuilding(stories, isolation=layer, damping=yure.Modal(story_damping))


def respond(model, record):
    # A search's poorest members strain the rubber past its table. `peak_errors` still warns.
    with warnings.catch_warnings(action="ignore", category=yure.YureWarning):
        run = yure.simulate(model, record, dt=DT, history=True)
    layer = run.isolation
    return Response(layer.displacement, run.history.acceleration[..., -1], layer.shear)


def history_errors(computed, measured, weights):
    """Relative errors on the last axis, of the three kinds in `ERROR_WEIGHTS`."""
    so_far, measured_so_far = (np.maximum.accumulate(abs(x), axis=-1) for x in (computed, measured))
    rises = np.diff(measured_so_far) > 0
    crests = 1 + np.flatnonzero(rises[:-1] & ~rises[1:])
    crests = crests[measured_so_far[crests] > 0.15 * measured_so_far[-1]]
    # The model's crest may come a little later.
    crests = np.minimum(crests + round(0.3 / DT), measured.size - 1)
    errors = (
        (computed - measured)[..., ::4] / np.linalg.norm(measured[::4]),
        np.log(so_far[..., -1:] / measured_so_far[-1]),
        np.log(so_far[..., crests] / measured_so_far[crests]) / np.sqrt(crests.size),
    )
    return np.concatenate([w * x for w, x in zip(weights, errors, strict=True)], axis=-1)


def fit(measurements, generations):
    """The parameters and the stick: a seeded global search, and then least squares."""
    slopes = np.exp(np.mean([np.log(x.story_slopes) for x in measurements], axis=0))
    low, high = np.transpose(list(LIMITS.values()))

    def errors(population):
        """A row for each column of `population`, whose entries run from 0 to 1 between limits."""
        model = stick((low + population.T * (high - low)).T, slopes)
        parts = []
        for record, response, _ in measurements:
            computed = respond(model, yure.Record(record.acc[:FITTED_SAMPLES], DT))
            measured = (history[:FITTED_SAMPLES] for history in response)
            parts += map(history_errors, computed, measured, ERROR_WEIGHTS, strict=False)
        return np.concatenate(parts, axis=-1)

    def jacobian(point, step=0.002):
        rows = errors(np.column_stack([point, point[:, None] + step * np.eye(point.size)]))
        return (rows[1:] - rows[0]).T / step

    search = differential_evolution(
        lambda population: (errors(population) ** 2).sum(axis=-1),
        [(0, 1)] * len(LIMITS),
        maxiter=generations,
        popsize=4,
        rng=0,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    best = least_squares(errors, search.x, jacobian, bounds=(0, 1), ftol=1e-4, max_nfev=generations)
    parameters = low + best.x * (high - low)
    return parameters, stick(parameters, slopes)


def peak_errors(model, measured):
    """The relative error of each peak of a `Response`, in the whole motion at default settings."""
    run = yure.simulate(model, measured.record)
    peaks = run.isolation.peak_displacement, run.peak_acceleration[-1], run.isolation.peak_shear
    return np.array(peaks) / np.abs(measured.response).max(axis=-1) - 1


def print_comparison(model, measurements, predictors):
    titles = ("isolators' displacement (mm)", "roof's acceleration (m/s²)", "layer's shear (kN)")
    for measured, predictor in zip(measurements, predictors, strict=True):
        print(f"\n{measured.record.name:30}      peak       fit  left out  RMS error of the fit")
        computed = respond(model, measured.record)
        fitted, left_out = peak_errors(model, measured), peak_errors(predictor, measured)
        for i, unit in enumerate((mm, 1, kN)):
            history = measured.response[i]
            rms = np.linalg.norm(computed[i] - history) / np.linalg.norm(history)
            print(
                f"{titles[i]:30}{abs(history).max() / unit:10.4g}"
                f"{fitted[i]:+10.1%}{left_out[i]:+10.1%}{rms:10.0%}"
            )


def model_file(model, names):
    def listed(values):
        rows = (", ".join(f"{x:.4g}" for x in values[i : i + 8]) for i in range(0, len(values), 8))
        return "[\n" + "".join(f"    {row},\n" for row in rows) + "]"

    rubber, dashpot = model.isolation.springs
    stories = "".join(
        f'\n[[stories]]\nmass = "{story.mass / 1000:.2f} t"\nheight = "{HEIGHT} m"\n'
        f'springs = [{{ type = "Elastic", k = "{story.springs[0].k / (kN / mm):.4g} kN/mm" }}]\n'
        for story in model.stories
    )
    return f"""\
# The BNCS building: five stories at full scale, on four high-damping rubber bearings.
# This is a FIT, which bncs.py made to the motions {", ".join(names)}. Its curves are not a
# maker's, and the diameter and the story heights are assumed. See docs/reference/validation.md.

version = 1
name = "BNCS, base-isolated (a fit)"

[damping]
type = "Modal"
ratio = {model.damping.ratio:.4g}

[isolation]
mass = "{model.isolation.mass / 1000:.2f} t"

[[isolation.springs]]
type = "HighDampingRubber"
count = {BEARINGS}
diameter = "{DIAMETER} m"
rubber_thickness = "{RUBBER_THICKNESS} m"
strains = {listed(STRAINS)}
# In Pa.
shear_modulus = {listed(rubber.shear_modulus)}
# The dashpot gives the rest of the rubber's damping.
damping_ratio = {listed(rubber.damping_ratio)}
intercept_ratio = {listed(rubber.intercept_ratio)}

[[isolation.springs]]
type = "Dashpot"
c = {dashpot.c:.0f}  # N·s/m

# The bottom story comes first.{stories}"""


def draw(model, measurements, path):
    """A row for each motion: 30 s about the roof's peak, and the loop in that time."""
    from matplotlib.figure import Figure

    figure = Figure((11, 2.4 * len(measurements)), layout="constrained")
    rows = figure.subplots(len(measurements), 3, width_ratios=[3, 3, 2])
    for (layer, roof, loop), (record, measured, _) in zip(rows, measurements, strict=True):
        time = DT * np.arange(record.acc.size)
        shown = abs(time - time[abs(measured.roof_acceleration).argmax()] - 7) < 15
        lines = ("measured", "black", measured), ("fitted", "tab:red", respond(model, record))
        for label, color, response in lines:
            displacement, acceleration, shear = (history[shown] for history in response)
            style = {"label": label, "color": color, "linewidth": 0.7}
            layer.plot(time[shown], displacement / mm, **style)
            roof.plot(time[shown], acceleration, **style)
            loop.plot(displacement / mm, shear / kN, **style)
        layer.set(xlabel="time (s)", ylabel="isolators' displacement (mm)")
        layer.set_title(record.name, loc="left")
        roof.set(xlabel="time (s)", ylabel="roof's acceleration (m/s²)")
        loop.set(xlabel="displacement (mm)", ylabel="layer's shear (kN)")
    rows[0, 2].legend(frameon=False)
    figure.savefig(path, dpi=90)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", nargs="?", type=Path, help="the measurements (default: made up)")
    parser.add_argument("--out", type=Path, help="a folder for the model and the plot, replaced")
    parser.add_argument("--quick", action="store_true", help="stop each search almost at once")
    args = parser.parse_args()
    if args.folder:
        try:
            measurements = [read_measurement(path) for path in sorted(args.folder.glob("*.csv"))]
        except ValueError as error:
            parser.error(f"a file in {args.folder} is not a measurement: {error}")
        if len(measurements) < 2:
            parser.error(f"{args.folder} must hold the CSV files of two motions or more")
    else:
        print("No folder was given. The measurements are SYNTHETIC: the response of bncs.toml.")
        measurements = [synthetic_measurement(seed) for seed in range(2)]
    generations = 2 if args.quick else 25
    parameters, model = fit(measurements, generations)
    for name, value in zip(LIMITS, parameters, strict=True):
        print(f"{name:15}{value:.4g}")
    others = ([x for x in measurements if x is not left_out] for left_out in measurements)
    print_comparison(model, measurements, [fit(rest, generations)[1] for rest in others])
    if args.out:
        args.out.mkdir(parents=True, exist_ok=True)
        text = model_file(model, [x.record.name for x in measurements])
        (args.out / "bncs.toml").write_text(text, encoding="utf-8")
        draw(model, measurements, args.out / "bncs.png")
        print(f"\nwrote bncs.toml and bncs.png in {args.out}")


if __name__ == "__main__":
    main()
