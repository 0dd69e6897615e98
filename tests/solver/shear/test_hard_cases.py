"""Models on which solvers of this kind have been seen to fail."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import yure
from support import assert_close, far_field, needs_shared, noise, stack

OK = yure.Status.OK


@pytest.mark.parametrize("stiff", range(3))
@pytest.mark.parametrize("times", [1e6, 1e9])
def test_one_story_far_stiffer_than_the_rest(stiff, times):
    springs = [yure.PerfectlyPlastic(1e6 * (times if i == stiff else 1), 2e3) for i in range(3)]
    record = yure.Record(np.r_[np.zeros(200), noise().acc], 0.01)
    result = yure.simulate(stack(*springs), record, np.linspace(0.5, 3, 9), dt=0.01)
    assert np.all(result.status == OK)
    assert np.abs(result.energy.imbalance).max() < 1e-7
    assert result.peak_shear.max() <= 2e3 * (1 + 1e-12)


stiffnesses = st.floats(5, 11).map(lambda power: 10**power)
devices = st.one_of(
    st.builds(yure.PerfectlyPlastic, stiffnesses, st.floats(1e2, 1e4)),
    st.builds(yure.Gap, stiffnesses, st.floats(0, 0.01), st.sampled_from(["tension", "both"])),
    st.builds(yure.Slip, stiffnesses, st.floats(1e2, 1e4), st.sampled_from(["tension", "both"])),
)


@given(st.lists(st.lists(devices, min_size=1, max_size=3), min_size=1, max_size=5))
def test_stiff_contacts_converge_at_a_coarse_step(stories):
    building = stack(*([yure.Elastic(1e3), *each] for each in stories), damping=yure.Rayleigh(0.02))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*energy imbalance")
        result = yure.simulate(building, noise(samples=200), np.linspace(0.2, 2, 8), dt=0.01)
    assert np.all(result.status == OK)


@pytest.mark.filterwarnings("ignore:.*is chaotic")
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_force_does_not_matter(unit):
    def run(times):
        first = [yure.PerfectlyPlastic(1e6 * times, 3e3 * times), yure.Gap(1e7 * times, 0.004)]
        second = yure.Slip(1e6 * times, 2e3 * times, "both")
        building = stack(first, second, mass=1e3 * times, damping=yure.Rayleigh(0.02), p_delta=True)
        return yure.simulate(building, noise())

    assert_close(run(unit).peak_drift, run(1.0).peak_drift, 1e-8)
    assert_close(run(unit).residual_drift, run(1.0).residual_drift, 1e-8)


def test_a_record_that_stops_in_mid_swing_leaves_the_plastic_offset():
    record = yure.Record(noise().acc[:330], 0.01)
    building = stack(yure.PerfectlyPlastic(2e5, 2e3), yure.Elastic(2e5))
    result = yure.simulate(building, record, history=True)
    drift, shear = result.history.drift[-1], result.history.shear[-1]
    assert np.abs(shear).min() > 50
    assert_close(result.residual_drift, [drift[0] - shear[0] / 2e5, 0.0], 1e-10)


def test_unloading_follows_the_law_round_its_corners():
    """Pushed far and held, the stiff spring yields back before the story is free of shear."""
    springs = [yure.PerfectlyPlastic(1e6, 1e3), yure.Elastic(1e5), yure.Dashpot(1e5)]
    result = yure.simulate(stack(springs), yure.Record([-9.0] * 2000, 0.01))
    assert result.peak_drift[0] == pytest.approx(0.08, rel=1e-3)
    assert result.residual_drift[0] == pytest.approx(1e3 / 1e5, rel=1e-9)


@pytest.mark.parametrize("period", [1e-3, 1e-5])
def test_a_very_stiff_oscillator_moves_with_the_ground(period):
    building = stack(yure.Elastic(1e3 * (2 * np.pi / period) ** 2), damping=yure.Rayleigh(0.05))
    for dt in (None, 0.01):
        result = yure.simulate(building, noise(), dt=dt)
        assert result.peak_acceleration[0] == pytest.approx(4.0, rel=0.005)


def test_a_run_that_does_not_converge_is_no_collapse():
    building = stack(yure.Bilinear(1e6, 2e3, 0.02), yure.Elastic(1e6))
    with pytest.warns(yure.YureWarning, match=r"1 of 3 runs, the first at \[2\], did not converge"):
        result = yure.simulate(building, noise(), [0.1, 30.0, 1e306], collapse_drift_ratio=0.02)
    assert result.status.tolist() == list(yure.Status)
    assert "1 NOT_CONVERGED" in repr(result)


def test_a_collapse_ends_the_run_at_the_first_step_past_the_limit():
    building = stack(yure.PerfectlyPlastic(1e6, 5e2), p_delta=True)
    whole = yure.simulate(building, noise(), 3.0, history=True)
    ended = yure.simulate(building, noise(), 3.0, collapse_drift_ratio=0.01, history=True)
    past = np.argmax(np.abs(whole.history.drift[:, 0]) > 0.03)
    assert (ended.status, ended.steps) == (yure.Status.COLLAPSED, past)
    assert ended.peak_drift[0] == abs(whole.history.drift[past, 0])
    assert np.isnan(ended.history.drift[past + 1 :]).all()


def test_p_delta_runaway_is_a_collapse_with_no_limit_given():
    building = stack(yure.PerfectlyPlastic(1e6, 1e2), p_delta=True)
    result = yure.simulate(building, yure.Record([1.0] * 20 + [0.0] * 50_000, 0.01), 5.0)
    assert result.status is yure.Status.COLLAPSED
    assert result.residual_drift[0] <= -3.0


def test_a_coarse_step_at_a_contact_shows_in_the_imbalance():
    building = stack([yure.Elastic(1e5), yure.Gap(1e9, 0.005, "both")], damping=yure.Rayleigh(0.02))
    with pytest.warns(yure.YureWarning, match="energy imbalance"):
        coarse = yure.simulate(building, noise(), dt=0.01, history=True)
    drift, force = coarse.history.drift[:, 0], coarse.history.spring_force[:, 1]
    lost = (force[1:] + force[:-1]) / 2 @ np.diff(drift) - force[-1] ** 2 / 2e9
    assert coarse.energy.imbalance == pytest.approx(lost / coarse.energy.input, rel=1e-6)
    assert abs(yure.simulate(building, noise()).energy.imbalance) < 0.01


def test_no_shaking_gives_zeros():
    building = stack(yure.Bilinear(1e6, 2e3, 0.02), [yure.Slip(1e6, 1e3)], p_delta=True)
    result = yure.simulate(building, noise(), 0.0)
    assert result.status is OK
    for name, field in result._fields().items():
        assert name in ("dt", "beta", "steps") or not np.any(field.values), name


@needs_shared
@pytest.mark.parametrize("period", [0.1, 0.5, 4.0])
@pytest.mark.parametrize(("stories", "ratio", "strength"), [(1, 0.05, 1e3), (3, 0.02, 0.25)])
def test_the_default_step_is_within_a_percent(period, stories, ratio, strength):
    records = far_field()
    even = stack(*[yure.Elastic(1.0)] * stories).periods()[0]
    k = (even / period) ** 2
    elastic = yure.simulate(
        stack(*[yure.Elastic(k)] * stories, damping=yure.Rayleigh(ratio)), records
    )
    spring = yure.Bilinear(k, strength * elastic.peak_shear[:, 0], 0.02)
    building = stack(*[spring] * stories, damping=yure.Rayleigh(ratio))
    result = yure.simulate(building, records)
    finer = yure.simulate(building, records, dt=result.dt / 10)
    error = result.peak_drift.max(axis=-1) / finer.peak_drift.max(axis=-1) - 1
    assert np.mean(np.abs(error) < 0.01) >= 0.95


@pytest.mark.parametrize("one_sided", [yure.Slip(1e8, 1e6), yure.Gap(1e8)])
@pytest.mark.parametrize("stories", [8, 20, 60])
def test_a_corner_at_zero_drift_converges_before_the_first_wave_arrives(one_sided, stories):
    springs = [yure.Bilinear(4e8, 4e6, 0.02), one_sided]
    building = stack(*[springs] * stories, mass=2e5, damping=yure.Rayleigh(0.02))
    result = yure.simulate(building, [noise(seed, samples=60) for seed in range(12)], dt=0.001)
    assert np.all(result.status == yure.Status.OK)
    assert np.abs(result.energy.imbalance).max() < 1e-3


@pytest.mark.parametrize("alpha", [0.1, 0.35, 1.5])
def test_a_viscous_damper_with_no_brace_stays_on_its_curve(alpha):
    springs = [yure.Bilinear(1e6, 2e3, 0.02), yure.ViscousDamper(1.5e3, alpha)]
    building = stack(*[springs] * 3, mass=1e3, damping=None)
    history = yure.simulate(building, noise(), dt=0.01, history=True).history
    # The scheme's rates: each step's mean is that of its two ends.
    signs = (-1.0) ** np.arange(len(history.drift) - 1)[:, None]
    rate = signs * np.cumsum(signs * np.diff(history.drift, axis=0) * 2 / 0.01, axis=0)
    flows = np.abs(rate) > 1e-3
    assert flows.mean() > 0.1
    force = 1.5e3 * np.sign(rate) * np.abs(rate) ** alpha
    np.testing.assert_allclose(history.damper_force[1:][flows], force[flows], rtol=1e-7)


def test_the_grounds_peak_stops_where_the_run_does():
    ramp = yure.Record(np.linspace(0, 30, 400), 0.01)
    building = stack(yure.PerfectlyPlastic(1e6, 2e3), damping=None)
    scales = np.linspace(1, 2, 9)
    result = yure.simulate(building, ramp, scales, dt=0.01, collapse_drift_ratio=0.05)
    assert np.all(result.status == yure.Status.COLLAPSED)
    assert result.peak_ground_acceleration == pytest.approx(scales * ramp.acc[result.steps])


def test_a_wild_iterate_through_a_lifting_base_is_no_equilibrium():
    base = yure.ExposedBase(2, bolt_area=6e-4, bolt_length=0.6, yield_stress=3e8, bolt_offset=0.3)
    columns = [yure.Section.box(0.35, thickness=0.012)]
    beams = [yure.Section.h(0.5, width=0.2, web=0.01, flange=0.016)]
    line = yure.FrameLine([6.0], columns=columns, beams=beams, base=base)
    portal = yure.FrameBuilding([4.0], masses=[6e4], lines=[line])
    path = [0.05, -0.05, 0.1, -0.1, 0]
    coarse, fine = (yure.pushover(portal, path, steps=steps) for steps in (5, 80))
    # On the way out to 0.1 m, where the stretched bolts are slack.
    there = np.isclose(fine.roof_displacement, coarse.roof_displacement[11])
    assert np.isclose(fine.base_shear[there], coarse.base_shear[11], rtol=1e-4).any()
