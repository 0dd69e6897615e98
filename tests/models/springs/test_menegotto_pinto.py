"""The one law with curved branches. tests/verification holds it to OpenSees' Steel02."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import yure
from frame_support import mixed
from models.springs.test_runs import FY, YIELD, K, shaken, unloaded
from support import assert_close, noise, stack
from yure import MenegottoPinto


@given(st.floats(0, 0.3), st.floats(1, 30))
def test_the_first_branch_is_the_papers_curve(hardening, r0):
    x = np.linspace(0, 8, 50)
    expected = hardening * x + (1 - hardening) * x / (1 + x**r0) ** (1 / r0)
    assert_close(MenegottoPinto(2, 3, hardening, r0, 0).drive(-1.5 * x), -3 * expected, 1e-13)


def test_a_sharp_knee_is_bilinear_in_a_run():
    sharp, bilinear = (
        shaken(MenegottoPinto(K, FY, 0.05, 1e7, 0)),
        shaken(yure.Bilinear(K, FY, 0.05)),
    )
    for name in ("peak_drift", "residual_drift"):
        assert_close(getattr(sharp, name), getattr(bilinear, name), 1e-4)
    assert_close(sharp.energy.plastic, bilinear.energy.plastic, 1e-4)
    assert_close(sharp.springs.eta, bilinear.springs.eta, 1e-4)


@pytest.mark.parametrize("samples", [260, 333, 500])
@pytest.mark.parametrize("hardening", [0.0, 0.4])
def test_residual_drift_and_plastic_energy_follow_the_curve_down(samples, hardening):
    spring = MenegottoPinto(K, FY, hardening, a1=0.02, a3=0.02)
    result = shaken(spring, samples=samples)
    path, force = unloaded(spring, result.history.drift[:, 0])
    assert result.residual_drift == pytest.approx(path[-1], abs=1e-3 * YIELD)
    assert result.energy.plastic == pytest.approx(yure.loop_energy(path, force), rel=1e-3)
    assert abs(result.energy.imbalance) < 1e-9


def test_a_pushover_follows_the_curve_of_each_story():
    springs = [MenegottoPinto(K, FY, 0.02), MenegottoPinto(K, 0.6 * FY, 0.05, 10)]
    pushed = yure.pushover(stack(*springs), [8 * YIELD, -8 * YIELD, 0], forces=[1, 1], steps=20)
    assert pushed.status == yure.Status.OK
    for story, spring in enumerate(springs):
        assert_close(pushed.shear[:, story], spring.drive(pushed.drift[:, story]), 1e-7)
    assert_close(pushed.shear[:, 0], 2 * pushed.shear[:, 1], 1e-7)


def test_a_frame_on_such_bases_comes_to_rest():
    def run(spring):
        return yure.simulate(mixed(yure.SpringBase(spring), None), noise(samples=300), 4, dt=0.005)

    found, expected = (
        run(MenegottoPinto(5e8, 2e5, 0.02, 1e6, 0)),
        run(yure.Bilinear(5e8, 2e5, 0.02)),
    )
    assert expected.bases.peak_rotation.min() > 2 * 2e5 / 5e8
    assert_close(found.residual_drift, expected.residual_drift, 1e-3)
    assert np.isfinite(run(MenegottoPinto(5e8, 2e5, 0.02)).residual_drift).all()


def test_a_sharpness_that_gives_out_energy_draws_a_warning():
    with pytest.warns(yure.YureWarning, match="give out energy"):
        spring = MenegottoPinto(1, 1, 0.0, r0=2)
    path = np.append(np.linspace(0, 3, 300), np.linspace(3, -9, 1200))
    assert yure.loop_energy(path, spring.drive(path)) < 0
