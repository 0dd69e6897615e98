"""Newmark's β: a given one, and the one that a default run chooses."""

import dataclasses
import re

import numpy as np
import pytest

import yure
from frame_support import mixed
from models.springs import buildings
from support import assert_close, noise, stack

pytestmark = pytest.mark.filterwarnings("ignore::yure.YureWarning")
STEEL = buildings.five_stories(buildings.STORIES["Bilinear"])
RECORD = noise(0, samples=400, pga=12.0)


def oscillator(omega):
    story = yure.Story(1.0, height=1.0, springs=yure.Elastic(omega**2))
    return yure.ShearBuilding([story], damping=None)


@pytest.mark.parametrize("beta", [0.01, 1 / 12, 1 / 8, 1 / 6, 1 / 4])
@pytest.mark.parametrize("radians", [0.1, 1.9])
def test_a_sudden_load_swings_at_the_schemes_own_period(beta, radians):
    # Newmark (1959): each step turns the phase by this, and keeps the amplitude.
    turn = np.arccos(1 - radians**2 / 2 / (1 + beta * radians**2))
    omega, steady = radians / 0.01, yure.Record(np.full(200, 3.0), 0.01)
    result = yure.simulate(oscillator(omega), steady, dt=0.01, beta=beta, history=True)
    assert result.status is yure.Status.OK
    assert result.beta == beta
    assert_close(
        result.history.drift[:, 0], (np.cos(turn * np.arange(200)) - 1) * 3 / omega**2, 1e-9
    )


@pytest.mark.parametrize("name", buildings.STORIES)
def test_every_law_converges_to_average_accelerations_answer_and_balances(name):
    building = buildings.five_stories(buildings.STORIES[name])
    result = yure.simulate(building, RECORD, dt=2e-4, beta=[1 / 4, 1 / 6, 1 / 12])
    assert np.all(result.status == yure.Status.OK)
    assert_close(result.peak_drift[1:], np.tile(result.peak_drift[0], (2, 1)), 2e-3)
    energy = result.energy
    assert_close(energy.kinetic + energy.damping + energy.strain, energy.input, 1e-8)


def test_a_given_step_is_average_acceleration_and_a_default_one_may_not_be():
    assert yure.simulate(STEEL, RECORD, dt=0.002).beta == 1 / 4
    default, average = (yure.simulate(STEEL, RECORD, beta=x) for x in (None, 1 / 4))
    assert (default.beta, average.beta) == (1 / 12, 1 / 4)
    assert default.steps <= average.steps / 2
    again = yure.simulate(STEEL, RECORD, dt=default.dt, beta=default.beta)
    assert again.to_dict() == default.to_dict()


def test_each_run_chooses_as_it_would_alone():
    def building(k):
        return stack(*[yure.Bilinear(k, 3e3, 0.02)] * 3, damping=yure.Rayleigh(0.02))

    stiffnesses = np.geomspace(1e4, 1e7, 19)
    for given in (building(stiffnesses), list(map(building, stiffnesses))):
        together = yure.simulate(given, RECORD)
        assert set(together.beta) == {1 / 4, 1 / 12}
        for index, k in enumerate(stiffnesses):
            assert together[index].to_dict() == yure.simulate(building(k), RECORD).to_dict()


@pytest.mark.parametrize(
    "springs",
    [
        yure.Elastic(1e7),
        # A contact counts three times.
        [yure.Elastic(1e6), yure.Gap(3e6, 1e-4, "both")],
        [yure.Elastic(1e6), yure.ViscousDamper(1e9, 1.0, 9e6)],
    ],
)
def test_an_unstable_step_is_refused_with_the_longest_stable_one(springs):
    story = yure.Story(10.0, height=3.0, springs=springs)
    building = yure.ShearBuilding([story], damping=None)
    longest = named_step(building, RECORD, dt=0.004, beta=1 / 6)
    assert 0.99 < longest / (12**0.5 / 1e3) < 1
    assert yure.simulate(building, RECORD, beta=1 / 6).dt < longest


def named_step(*arguments, **options):
    with pytest.raises(yure.InputError, match="longest stable step") as refused:
        yure.simulate(*arguments, **options)
    return float(re.search(r"stable step is (\S+) s", str(refused.value))[1])


@pytest.mark.parametrize("beta", [1 / 6, 1 / 12])
def test_at_the_named_step_a_moat_wall_does_not_feed_the_motion(beta):
    pendulum = yure.FrictionPendulum(6e6, friction=0.03, radius=3, k=1e7)
    building = yure.ShearBuilding(
        [yure.Story(2e5, height=3, springs=yure.Elastic(1e8))] * 2,
        damping=yure.Rayleigh(0.02),
        isolation=yure.Isolation(2e4, [pendulum, yure.MoatWall(0.1, k=1e9)]),
    )
    records = [yure.motions.synthetic(seed, pga=6.0, duration=15) for seed in range(6)]
    step = named_step(building, records, dt=0.03, beta=beta)
    fine = yure.simulate(building, records, dt=2e-4)
    assert np.all(fine.isolation.peak_displacement > 0.1)
    coarse = yure.simulate(building, records, dt=step, beta=beta)
    assert np.all(coarse.peak_drift < 1.5 * fine.peak_drift)


def test_the_step_that_is_named_suits_the_whole_batch():
    omega = np.array([10.0, 500.0, 2000.0, 1000.0])
    step = named_step(oscillator(omega), RECORD, dt=0.01, beta=1 / 6)
    assert step == pytest.approx(12**0.5 / 2000, 0.01)
    assert yure.simulate(oscillator(omega), RECORD, dt=step, beta=1 / 6).shape == (4,)


def test_a_stiff_story_keeps_the_default_stable():
    springs = [yure.Bilinear(1e6, 3e3, 0.02)] * 3 + [yure.Elastic(1e13)]
    building = stack(*springs, damping=yure.Rayleigh(0.02))
    assert yure.simulate(building, RECORD).beta == 1 / 4


def test_what_the_longer_step_would_not_hold_keeps_average_acceleration():
    def isolated(**friction):
        slider = yure.Slider(1e7, friction=0.06, **friction)
        return dataclasses.replace(
            STEEL, isolation=yure.Isolation(2e5, [slider, yure.Elastic(3e6)])
        )

    def damped(alpha):
        springs = [yure.Elastic(1e6), yure.ViscousDamper(1e3, alpha)]
        return stack(springs, damping=yure.Rayleigh(0.02))

    assert yure.simulate(isolated(), RECORD).beta == 1 / 12
    assert yure.simulate(isolated(slow_friction=0.05, rate_constant=5), RECORD).beta == 1 / 4
    assert yure.simulate(dataclasses.replace(STEEL, p_delta=True), RECORD).beta == 1 / 4
    assert yure.simulate(damped(np.array([0.5, 1.0])), RECORD).beta.tolist() == [1 / 4, 1 / 12]
    coarse = yure.simulate(oscillator(2 * np.pi), yure.Record(RECORD.acc, 0.02))
    assert (coarse.beta, coarse.dt) == (1 / 12, 0.01)


def test_what_cannot_take_a_beta_says_so():
    with pytest.raises(yure.InputError, match="1/4 for a frame"):
        yure.simulate(mixed(yure.Fixed()), RECORD, beta=1 / 6)
    for beta in (0, 0.3, np.nan):
        with pytest.raises(yure.InputError, match="beta"):
            yure.simulate(STEEL, RECORD, beta=beta)
    tangent = stack(yure.Bilinear(1e6, 3e3, 0.02), damping=yure.Rayleigh(0.02, tangent=True))
    assert yure.simulate(tangent, RECORD).beta == 1 / 4
    with pytest.warns(yure.YureWarning, match="tangent damping lags"):
        yure.simulate(tangent, RECORD, beta=1 / 6)
    assert "lags a step" in yure.simulate(tangent, RECORD, dt=0.01, beta=1 / 6).notes[-1]


@pytest.mark.parametrize("beta", [1 / 12, 1 / 6])
@pytest.mark.parametrize("damping", [yure.Modal(0.02), yure.Rayleigh(0.02, tangent=True)])
def test_a_split_run_is_the_whole(beta, damping):
    oil = yure.OilDamper(4e3, 5e2, 0.05, 1e6)
    building = stack(*[[yure.Bilinear(1e6, 3e3, 0.02), oil]] * 3, damping=damping)
    options = {"dt": 0.005, "beta": beta}
    early, late = (yure.Record(x, RECORD.dt) for x in (RECORD.acc[:151], RECORD.acc[150:]))
    first = yure.simulate(building, early, keep_state=True, **options)
    second = yure.simulate(building, late, start=first, **options)
    whole = yure.simulate(building, RECORD, **options)
    assert_close(second.springs.eta, whole.springs.eta, 1e-8)
    assert_close(second.energy.input, whole.energy.input, 1e-8)
    assert abs(second.energy.imbalance) < 1e-9


@pytest.mark.parametrize("beta", [1 / 4, 1 / 6])
def test_tangent_damping_of_an_elastic_building_is_the_initial_from_the_first_step(beta):
    def accelerations(tangent):
        damping = yure.StiffnessProportional(0.05, tangent=tangent)
        building, sudden = stack(*[yure.Elastic(1e6)] * 3, damping=damping), np.full(50, 3.0)
        result = yure.simulate(
            building, yure.Record(sudden, 0.01), dt=0.005, beta=beta, history=True
        )
        return result.history.acceleration

    assert_close(accelerations(True), accelerations(False), 1e-9)


def test_a_relief_valve_in_a_story_needs_its_brace_for_the_longer_step():
    def beta(brace):
        springs = [yure.Bilinear(1e6, 2e3, 0.02), yure.OilDamper(1e4, 600.0, 0.02, brace)]
        building = stack(*[springs] * 3, damping=yure.Rayleigh(0.02))
        return yure.simulate(building, noise(samples=50)).beta

    assert (beta(None), beta(2e6)) == (1 / 4, 1 / 12)
