"""Each kind of damping, measured from free decay."""

import numpy as np
import pytest

import yure
from support import assert_close, noise, stack

K, DT = np.array([4e6, 3e6, 2e6]), 2e-4


def decay_ratios(damping, **options):
    """Each mode's damping ratio, from the poles of its free vibration after a kick."""
    difference = np.eye(3) - np.eye(3, k=-1)
    shapes = np.linalg.eigh(difference.T @ np.diag(K) @ difference)[1]
    building = stack(*map(yure.Elastic, K), damping=damping, **options)
    kick = yure.Record(np.r_[0.0, 1.0, np.zeros(2000)], DT)
    moves = yure.simulate(building, kick, dt=DT, history=True).history.displacement[10::20]
    ratios = []
    for x in (moves @ shapes).T:
        a, b = np.linalg.lstsq(np.c_[x[1:-1], x[:-2]], x[2:], rcond=None)[0]
        pole = np.log(np.roots([1, -a, -b])[0])
        ratios.append(-pole.real / abs(pole))
    return np.array(ratios)


@pytest.mark.parametrize("modes", [(1, 2), (1, 3), (3, 2)])
@pytest.mark.parametrize("tangent", [False, True])
def test_rayleigh_damping_gives_both_modes_the_ratio(modes, tangent):
    ratios = decay_ratios(yure.Rayleigh(0.03, modes, tangent=tangent))
    np.testing.assert_allclose(ratios[np.array(modes) - 1], 0.03, rtol=1e-3)


@pytest.mark.parametrize("period", [None, 0.5])
def test_stiffness_proportional_damping_grows_with_the_frequency(period):
    periods = stack(*map(yure.Elastic, K)).periods()
    ratios = decay_ratios(yure.StiffnessProportional(0.02, period))
    np.testing.assert_allclose(ratios, 0.02 * (period or periods[0]) / periods, rtol=1e-3)


@pytest.mark.parametrize(("modes", "expected"), [(None, [0.04] * 3), (2, [0.04, 0.04, 0.0])])
def test_modal_damping(modes, expected):
    assert_close(decay_ratios(yure.Modal(0.04, modes)), expected, 1e-3)


@pytest.mark.parametrize("count", [1, 2])
def test_modal_damping_is_rayleigh_damping_up_to_two_modes(count):
    springs = [yure.Bilinear(np.array([1e6, 2e6]), 2e3, 0.05)] * count
    modal, rayleigh = (
        yure.simulate(stack(*springs, damping=kind(0.03), p_delta=True), noise())
        for kind in (yure.Modal, yure.Rayleigh)
    )
    for name, field in rayleigh._fields().items():
        if name != "energy.imbalance":
            assert_close(modal._fields()[name].values, field.values, 1e-8, name)


def test_tangent_damping_lets_go_while_a_story_flows():
    """Under a load past its strength the mass accelerates freely: (2 - 1) m/s²."""
    spring, load = yure.PerfectlyPlastic(1e6, 1e3), yure.Record([-2.0] * 101, 0.01)

    def last_acceleration(tangent):
        building = stack(spring, damping=yure.StiffnessProportional(0.05, tangent=tangent))
        return yure.simulate(building, load, history=True).history.acceleration[-1, 0]

    assert last_acceleration(True) == pytest.approx(-1.0, rel=1e-9)
    assert last_acceleration(False) < -1.9


def test_a_story_out_of_the_stiffness_term_is_undamped():
    story = yure.Story(1e3, height=1.0, springs=yure.Elastic(1e5), stiffness_damping=False)
    for tangent in (False, True):
        damping = yure.StiffnessProportional(0.1, tangent=tangent)
        assert (
            yure.simulate(yure.ShearBuilding([story], damping=damping), noise()).energy.damping == 0
        )


def test_a_dashpot_is_the_same_as_the_stiffness_term():
    spring = yure.Bilinear(1e6, 2e3, 0.02)
    inherent = stack(spring, damping=yure.StiffnessProportional(0.05))
    added = stack([spring, yure.Dashpot(2 * 0.05 * np.sqrt(1e6 * 1e3))])
    one, other = (yure.simulate(building, noise(), dt=0.005) for building in (inherent, added))
    assert_close(other.peak_shear, one.peak_shear, 1e-9)
    assert other.energy.damping == pytest.approx(one.energy.damping, rel=1e-9)
    assert other.springs.story == other.dampers.story == (1,)


def test_each_damper_has_its_own_force_and_energy():
    spring = yure.Bilinear(1e6, 2e3, 0.02)
    building = stack(
        [yure.Dashpot(1e3), spring, yure.Dashpot(3e3)], [spring, yure.ViscousDamper(2e3, 0.5, 1e7)]
    )
    result = yure.simulate(building, noise(), [1.0, 2.0], dt=0.001, history=True)
    force, drift = result.history.damper_force, result.history.drift
    assert result.dampers.story == (1, 1, 2)
    np.testing.assert_array_equal(result.dampers.peak_force, np.abs(force).max(axis=1))
    assert_close(force[..., 1], 3e3 * np.gradient(drift[..., 0], 0.001, axis=1), 5e-3)
    assert_close(result.dampers.energy[:, 1], 3 * result.dampers.energy[:, 0], 1e-12)
    assert_close(result.dampers.energy.sum(axis=-1), result.energy.damping, 1e-10)
    assert result.to_xarray().history_damper_force.sizes["damper"] == 3


@pytest.mark.parametrize("p_delta", [False, True])
def test_tangent_damping_of_an_elastic_building_is_the_initial_kind(p_delta):
    initial, tangent = (
        yure.simulate(
            stack(*map(yure.Elastic, K), damping=yure.Rayleigh(0.03, tangent=x), p_delta=p_delta),
            noise(),
            dt=0.005,
        )
        for x in (False, True)
    )
    for name in ("peak_drift", "peak_acceleration", "v_e"):
        assert_close(getattr(tangent, name), getattr(initial, name), 1e-10, name)


def test_tangent_damping_takes_its_work_from_the_elastic_moves_alone():
    """Its force is a1 times the rate of the spring's, so its work is a1 / k times ∫ (df/dt)² dt."""
    building = stack(
        yure.PerfectlyPlastic(1e6, 2e3), damping=yure.StiffnessProportional(0.05, tangent=True)
    )
    result = yure.simulate(building, noise(), dt=2e-4, history=True)
    a1 = 2 * 0.05 / np.sqrt(1e6 / 1e3)
    assert result.springs.eta > 10
    work = a1 / 1e6 * np.sum(np.diff(result.history.shear[:, 0]) ** 2) / 2e-4
    assert result.energy.damping == pytest.approx(work, rel=2e-3)


def test_accelerations_under_tangent_damping_hold_no_echo_of_its_jumps():
    """Once the motion has died away, so has every acceleration."""
    building = stack(*[yure.Bilinear(1e6, 4e3, 0.02)] * 3, damping=yure.Rayleigh(0.2, tangent=True))
    result = yure.simulate(building, noise(pga=8).padded(after=10), dt=0.005, history=True)
    assert result.springs.eta[0] > 5
    assert np.abs(result.history.acceleration[-2:]).max() < 1e-6


def test_tangent_damping_never_feeds_a_falling_branch():
    spring = yure.Deteriorating(1e6, 2e3, 1.1, 0.004, 0.01, 0.2)
    building = stack(spring, damping=yure.StiffnessProportional(0.05, tangent=True), p_delta=True)
    result = yure.simulate(building, noise(pga=6), history=True, collapse_drift_ratio=0.05)
    assert result.peak_drift > 0.02
    taken = result.history.energy.damping[: result.steps + 1]
    assert np.diff(taken).min() >= 0


def test_tangent_damping_says_what_its_accelerations_are_worth():
    def run(tangent):
        building = stack(
            yure.Bilinear(1e6, 2e3, 0.02), damping=yure.Rayleigh(0.02, tangent=tangent)
        )
        return yure.simulate(building, noise(), [1.0, 2.0])

    for result in (run(True), run(True)[0]):
        assert "spikes" in str(result)
        assert "spikes" in result.to_dict()["notes"][0]
    assert run(False).notes == ()


@pytest.mark.filterwarnings("ignore:.*tangent damping lags")
@pytest.mark.parametrize("stories", [1, 3])
def test_tangent_damping_of_friction_that_follows_the_speed_has_one_limit(stories):
    slider = yure.Slider(2.5e4, friction=0.1, slow_friction=0.05, rate_constant=30.0, k=1e6)
    building = stack(
        *[[yure.Elastic(5e5), slider]] * stories, damping=yure.Rayleigh(0.02, tangent=True)
    )
    records = [noise(seed, samples=300, pga=10.0) for seed in range(4)]
    coarse, fine, lagged = (
        yure.simulate(building, records, dt=dt, beta=beta)
        for dt, beta in [(1e-3, 1 / 4), (5e-5, 1 / 4), (5e-5, 1 / 6)]
    )
    assert np.all(fine.springs.eta[:, 1] > 1)
    for other in (coarse, lagged):
        assert np.all(other.status == yure.Status.OK)
        assert_close(other.peak_drift, fine.peak_drift, 0.02)
        assert_close(other.peak_acceleration, fine.peak_acceleration, 0.1)


@pytest.mark.filterwarnings("ignore:.*tangent damping lags")
def test_while_it_slides_a_pendulum_has_the_tangent_damping_of_its_radius():
    # Under a steady push it never turns back. While stuck it creeps, as `f + a1 f' = push` tells.
    friction = {"friction": 0.12, "slow_friction": 0.04, "rate_constant": 20.0, "k": 1e9}
    pendulum = yure.FrictionPendulum(1e4, radius=2.0, **friction)
    a1, push = 0.2 * 2.0 / np.pi, yure.Record(np.full(31, 1.5), 0.01)
    tangent = stack(pendulum, damping=yure.StiffnessProportional(0.2, period=2.0, tangent=True))
    dashpot = stack([pendulum, yure.Dashpot(a1 * 1e4 / 2.0)], damping=None)
    drifts = yure.simulate(tangent, push, dt=1e-5, beta=[1 / 4, 1 / 6]).peak_drift[:, 0]
    stuck = a1 * np.log(1500 / (1500 - 400))
    sliding = yure.simulate(dashpot, push, dt=1e-5, history=True).history
    np.testing.assert_allclose(
        drifts, np.interp(0.3 - stuck, sliding.time, -sliding.drift[:, 0]), 0.005
    )
