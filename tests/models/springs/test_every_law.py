"""What every law must do. The laws are found by discovery, and drawn from their fields' ranges."""

import dataclasses
import json
import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import yure
from support import noise, stack, totals


def public_subclasses(cls):
    below = [x for child in cls.__subclasses__() for x in (child, *public_subclasses(child))]
    return [x for x in below if x.__module__.startswith("yure.") and x.__name__[0] != "_"]


LAWS = sorted(set(public_subclasses(yure.Spring)) - {yure.Parallel}, key=lambda law: law.__name__)
# A law whose choices make other laws of it is tried with each.
VARIANTS = {
    yure.Multilinear: ["kinematic", "origin", "peak", "elastic"],
    yure.Deteriorating: ["bilinear", "peak_oriented", "concrete"],
}
EACH = [
    pytest.param((law, variant), id=f"{law.__name__} {variant}".strip())
    for law in LAWS
    for variant in VARIANTS.get(law, [""])
]
every_law = pytest.mark.parametrize("law", EACH)
every_spring = pytest.mark.parametrize("law", [x for x in EACH if not x.values[0][0]._is_damper])
# A long step gains or loses energy at a corner, which says nothing about the law.
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*energy imbalance", "ignore:.*shear strain", "ignore:Multilinear.points"
)
quick = settings(max_examples=15)

CHOICES = {"side": ["tension", "compression", "both"], "hysteresis": ["peak_oriented"]}
# Every other number with a unit is near one.
SPANS = {"deformation": (3.0, 25.0), "lambda": (10.0, 400.0)}
DT = 0.5


def values(field):
    spec = field.metadata.get("number")
    if spec is None:
        return st.sampled_from(CHOICES[field.name])
    low, high, with_low, with_high, _ = spec.allowed
    if spec.unit:
        span = next((span for word, span in SPANS.items() if word in field.name), (0.5, 2.0))
        return st.floats(*span) | st.none() if field.default is None else st.floats(*span)
    high = min(high, low + (30 if field.name == "r0" else 2))
    # Ratios are mostly small, and their limits are where laws break.
    inside = st.floats(0.1, 0.99).map(lambda share: low + (high - low) * share**2)
    ends = [st.just(end) for end, allowed in [(low, with_low), (high, with_high)] if allowed]
    return st.one_of(inside, inside.map(float), *ends)


# A catalogue's devices, at sizes that give them forces and deformations near one.
near_one = st.floats(0.5, 2.0)
RUBBER = {"diameter": st.just(0.002), "rubber_thickness": st.floats(2.0, 9.0), "count": st.just(2)}
MODULUS = st.floats(2e5, 2e6)
FRICTION = {"load": near_one, "friction": st.floats(0.5, 0.9), "k": near_one, "count": st.just(2)}
DEVICES = {
    yure.NaturalRubber: RUBBER | {"shear_modulus": MODULUS},
    yure.LeadRubber: RUBBER | {"shear_modulus": MODULUS, "plug_diameter": st.floats(1e-4, 6e-4)},
    yure.HighDampingRubber: RUBBER
    | {
        "strains": st.just((0.1, 0.5, 2.0)),
        "shear_modulus": st.tuples(st.floats(6e5, 2e6), st.floats(4e5, 6e5), st.floats(2e5, 6e5)),
        "damping_ratio": st.tuples(*[st.floats(0, 0.3)] * 3),
        "intercept_ratio": st.tuples(*[st.floats(0, 0.6)] * 3),
    },
    yure.Slider: FRICTION,
    yure.FrictionPendulum: FRICTION | {"radius": st.floats(5.0, 50.0)},
    yure.MoatWall: {"clearance": near_one, "k": near_one},
}


def skeleton(sign):
    """Up to eight points, whose slopes may rise and fall."""
    slopes = st.floats(-0.4, 1.2) | st.floats(0, 0.3) | st.just(0.0)
    later = st.lists(st.tuples(st.floats(0.2, 3.0), slopes), max_size=7)

    def points(first, k, segments):
        at, force = first, first * k
        yield sign * at, sign * force
        for length, slope in segments:
            at, force = at + length, max(force + slope * length, 0.0)
            yield sign * at, sign * force

    return st.builds(lambda *x: list(points(*x)), near_one, st.just(1.0) | near_one, later)


def fields_of(law, variant):
    if law is yure.Multilinear:
        sides = st.builds(list.__add__, skeleton(1), st.just([]) | skeleton(-1))
        more = dataclasses.fields(law)[2:] if variant == "peak" else []
        return {"points": sides, "rule": st.just(variant)} | {x.name: values(x) for x in more}
    fields = DEVICES.get(law) or {field.name: values(field) for field in dataclasses.fields(law)}
    if law is yure.Deteriorating and variant != "concrete":
        concrete = {"onset", "alpha_y", "unloading", "kappa_f"}
        left_out = concrete | ({"lambda_a"} if variant == "bilinear" else set())
        fields = {x: fields[x] for x in fields if x not in left_out}
        fields["hysteresis"] = st.just(variant)
    elif law is yure.MenegottoPinto:
        # As in Steel02, a leap of strength or sharpness at a reversal can give out some energy.
        fields |= {"a1": st.floats(0, 0.2), "a3": st.floats(0, 0.2), "cr2": st.floats(0.1, 2)}
        fields |= {"a2": near_one, "a4": near_one}
    elif law is yure.Deteriorating:
        cracking = st.floats(0.2, 0.9)
        fields |= {"onset": cracking, "alpha_y": cracking, "cap_ratio": st.floats(1.0, 1.5)}
        fields |= {"negative_cap_ratio": st.none() | st.floats(1.0, 1.5)}
    return fields


def springs(law_and_variant):
    law, variant = law_and_variant

    def build(arguments):
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("error", ".*give out energy")
                return law(**arguments)
        except yure.InputError, yure.YureWarning:
            return None

    return st.fixed_dictionaries(fields_of(law, variant)).map(build).filter(bool)


def random_turns(seed, count=24, legs=16):
    """Paths by their turning points: small and large loops, centred or drifting."""
    rng = np.random.default_rng(seed)
    size = 10 ** rng.uniform(-0.3, 1.1, (count, 1))
    moves = rng.normal(size=(count, legs)) * size * rng.choice([0.1, 1, 1], (count, legs))
    return np.where(rng.random((count, 1)) < 0.5, moves, np.cumsum(moves, axis=1) / 2)


def refined(turns, steps):
    starts = np.concatenate([0 * turns[..., :1], turns[..., :-1]], axis=-1)
    part = np.arange(steps - 1, -1, -1) / steps
    return (turns[..., None] - (turns - starts)[..., None] * part).reshape(*turns.shape[:-1], -1)


seeds = st.integers(0, 2**32)


def test_discovery_finds_the_laws():
    assert {"Bilinear", "Takeda", "OilDamper"} < {law.__name__ for law in LAWS}
    assert all(getattr(yure, law.__name__) is law for law in LAWS)


@every_spring
@quick
@given(data=st.data(), seed=seeds)
def test_one_step_equals_a_thousand(law, data, seed):
    spring, turns = data.draw(springs(law)), random_turns(seed, count=8)
    fine = spring.drive(refined(turns, 1000))[:, 999::1000]
    np.testing.assert_allclose(spring.drive(turns), fine, rtol=0, atol=1e-8)


@every_law
@quick
@given(data=st.data(), seed=seeds)
def test_force_is_continuous_in_the_step(law, data, seed):
    """Closes in on the largest rise among many last steps. A jump would not shrink."""
    spring, history = data.draw(springs(law)), random_turns(seed, count=2, legs=6)
    low, high = history[:, -1] - 30, history[:, -1] + 30
    rows, rises = np.arange(len(history)), []
    for points in [24, *[8] * 4] if spring._is_damper else [400, *[40] * 3]:
        ends = np.linspace(low, high, points, axis=1)
        paths = np.dstack([np.repeat(history[:, None], points, axis=1), ends])
        rise = abs(np.diff(spring.drive(paths, dt=DT)[..., -1]))
        worst = rise.argmax(axis=1)
        low, high = ends[rows, worst], ends[rows, worst + 1]
        rises.append(rise.max(axis=1))
    # A power of 0.05 rises almost like a step.
    assert np.all(rises[-1] <= rises[0] * (0.9 if spring._is_damper else 0.01) + 1e-9)


@every_law
@quick
@given(data=st.data(), seed=seeds)
def test_no_path_from_rest_gives_out_energy(law, data, seed):
    spring = data.draw(springs(law))
    turns, steps = (
        (random_turns(seed, 4, 6), 20) if spring._is_damper else (random_turns(seed), 200)
    )
    path = np.pad(refined(turns, steps), [(0, 0), (1, 0)])
    force, step = spring.drive(path, dt=DT), np.diff(path)
    # Within a step the force lies between its ends, so this is the most that the step can take.
    work = np.maximum(force[:, 1:] * step, force[:, :-1] * step)
    assert np.cumsum(work, axis=1).min() >= -1e-9


@every_law
@settings(max_examples=6)
@given(data=st.data(), seed=seeds)
def test_lanes_equal_the_portable_path(law, data, seed, levels):
    spring = data.draw(springs(law))
    name, factors = next(iter(spring._specs)), np.linspace(1, 2, 19)
    if isinstance(spring, yure.Multilinear):
        spring = spring._stretched(1 / factors, 1.0)
    else:
        spring = dataclasses.replace(spring, **{name: getattr(spring, name) * factors})
    path = refined(random_turns(seed, 19, 6), 3)
    building = stack(*[[spring, yure.Elastic(0.05)]] * 2, mass=0.003)
    record = noise(seed, samples=100)
    found = [
        (
            spring.drive(path, dt=DT),
            totals(yure.simulate(building, record, 400, dt=0.004, threads=1)),
        )
        for _ in levels()
    ]
    for each in found[:-1]:
        np.testing.assert_array_equal(each[0], found[-1][0])
        np.testing.assert_array_equal(each[1], found[-1][1])


@pytest.fixture(scope="module")
def levels():
    def each():
        for name in yure._core.levels():
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("YURE_SIMD", name)
                yield name

    return each


@every_law
@settings(max_examples=12)
@given(data=st.data(), seed=seeds)
def test_a_run_converges_and_follows_the_law(law, data, seed):
    spring = data.draw(springs(law))
    building = stack(*[[spring, yure.Elastic(0.05)]] * 3, mass=0.002)
    record = noise(seed, samples=60)
    result = yure.simulate(building, record, [40, 400, 1600], dt=0.004, threads=1, history=True)
    assert np.all(result.status == yure.Status.OK)
    assert result.energy.plastic.min() >= -0.05 * result.energy.input.max()
    if not spring._is_damper:
        drift = result.history.drift[..., 0]
        shear = spring.drive(drift) + 0.05 * drift
        np.testing.assert_allclose(result.history.shear[..., 0], shear, rtol=0, atol=1e-7)


@every_law
@settings(max_examples=3)
@given(data=st.data())
def test_a_law_can_be_pickled_and_written_in_a_model_file(law, data, tmp_path_factory):
    spring = data.draw(springs(law))
    assert pickle.loads(pickle.dumps(spring)) == spring
    keys = [f"{key} = {json.dumps(x)}" for key, x in spring._items().items() if x is not None]
    path = tmp_path_factory.mktemp("law") / "model.toml"
    lines = ["version = 1", "[[stories]]", "mass = 1", "height = 1", "[[stories.springs]]"]
    more = ["[[stories.springs]]", 'type = "Elastic"', "k = 1"]
    path.write_text("\n".join([*lines, f'type = "{type(spring).__name__}"', *keys, *more]))
    assert yure.read_model(path).stories[0].springs[0] == spring
