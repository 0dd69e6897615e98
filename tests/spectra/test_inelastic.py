"""Constant-strength and constant-ductility spectra."""

import numpy as np
import pytest

import yure
from yure import InputError, Record, spectra

RECORDS = [yure.motions.synthetic(0, duration=10), yure.motions.synthetic(1, duration=7, dt=0.02)]
PERIODS = np.array([0.15, 0.4, 1.0, 3.0])
G = yure.units.g


@pytest.mark.parametrize("ductility", [1.5, 3, 6])
def test_a_sudden_steady_acceleration_needs_the_closed_forms_strength(ductility):
    # The load's work, a μ δy, fills the spring's fy δy (μ - 1/2).
    step = Record(np.full(401, 2.0), 0.01)
    force = 2.0 * ductility / (ductility - 0.5)
    spectrum = spectra.constant_ductility(step, [0.2, 0.5], 0, ductility=ductility)
    assert spectrum.strength == pytest.approx(force / G, rel=1e-3)
    assert spectrum.reduction == pytest.approx(4.0 / force, rel=1e-3)
    back = spectra.constant_strength(step, [0.2, 0.5], 0, strength=force / G)
    assert back.ductility == pytest.approx(ductility, rel=2e-3)
    assert back.eta == pytest.approx(ductility - 1, rel=5e-3)
    assert back.residual == pytest.approx(-back.sd * (1 - 1 / ductility), rel=5e-3)
    assert back.sa == pytest.approx(force)


def test_an_oscillator_that_never_yields_is_the_linear_one():
    linear = spectra.response(RECORDS, PERIODS)
    strong = spectra.constant_strength(RECORDS, PERIODS, reduction=0.5)
    assert strong.sd == pytest.approx(linear.sd, rel=0.01)
    assert strong.strength == pytest.approx(2 * linear.psa / G)
    assert not strong.eta.any()
    just = spectra.constant_ductility(RECORDS, PERIODS, ductility=1)
    assert just.strength == pytest.approx(linear.psa / G, rel=0.01)


@pytest.mark.parametrize("stepping", [{}, {"beta": 1 / 4}, {"dt": 0.01, "beta": 1 / 6}])
def test_the_oscillators_take_the_beta_that_simulate_would(stepping):
    spectrum = spectra.constant_ductility(RECORDS[0], PERIODS, ductility=3, **stepping)
    spring = yure.Bilinear((2 * np.pi / PERIODS) ** 2, spectrum.strength * G, 0.0)
    damping = yure.StiffnessProportional(0.05, PERIODS)
    building = yure.ShearBuilding([yure.Story(1.0, height=1.0, springs=[spring])], damping=damping)
    drift = yure.simulate(building, RECORDS[0], **stepping).peak_drift[:, 0]
    assert spectrum.sd == pytest.approx(drift, rel=1e-9)
    again = spectra.constant_strength(RECORDS[0], PERIODS, strength=spectrum.strength, **stepping)
    assert again.sd == pytest.approx(drift, rel=1e-9)


@pytest.mark.parametrize(
    ("beta", "message"), [(0.3, "at most 0.25"), ([0.1, 0.2], "one number"), (1 / 6, "unstable")]
)
def test_a_bad_beta_is_refused(beta, message):
    with pytest.raises(InputError, match=message):
        spectra.constant_strength(RECORDS[0], 0.01, strength=0.2, dt=0.01, beta=beta)


def test_an_unstable_step_is_refused_at_the_shortest_period():
    with pytest.raises(InputError, match=r"period of 0\.005 s, dt .* step is 0\.00275 s"):
        spectra.constant_strength(RECORDS, [0.5, 0.01, 0.005], strength=0.2, dt=0.01, beta=1 / 6)


def test_a_given_step_and_beta_suit_the_search_for_a_ductility():
    options = {"ductility": 2, "beta": 1 / 6}
    falling = spectra.constant_ductility(RECORDS[0], [2, 1, 0.5], dt=0.005, **options)
    np.testing.assert_allclose(falling.ductility, 2, rtol=0.02)
    with pytest.raises(InputError, match=r"period of 0\.005 s, dt is 0\.01 s, at which"):
        spectra.constant_ductility(RECORDS[0], [2, 1, 0.005], dt=0.01, **options)


def test_each_point_is_the_run_of_its_own_oscillator():
    spectrum = spectra.constant_strength(
        RECORDS, PERIODS, [[[0.02]], [[0.1]]], strength=[[0.05], [0.1], [0.2]], hardening=0.03
    )
    assert spectrum.shape == (2, 2, 3, 4)
    spring = yure.Bilinear(5 * (2 * np.pi / 0.4) ** 2, 5 * G * 0.2, 0.03)
    building = yure.ShearBuilding(
        [yure.Story(mass=5.0, height=3.0, springs=[spring])], damping=yure.Rayleigh(0.02)
    )
    run = yure.simulate(building, RECORDS[1])
    assert spectrum.sd[1, 0, 2, 1] == pytest.approx(run.peak_drift[0], rel=1e-9)
    assert spectrum.v_e[1, 0, 2, 1] == pytest.approx(run.v_e, rel=1e-9)


@pytest.mark.parametrize("options", [{}, {"hardening": 0.1}, {"law": yure.Trilinear}])
def test_the_strength_is_the_highest_that_reaches_the_ductility(options):
    wanted = np.array([[1], [2], [8]])
    spectrum = spectra.constant_ductility(RECORDS, PERIODS, ductility=wanted, **options)
    assert spectrum.ductility / wanted == pytest.approx(1, abs=1e-4)
    for row, record in enumerate(RECORDS):
        stronger = spectrum.strength[row] * np.geomspace(1.05, 3, 15)[:, None, None]
        above = spectra.constant_strength(record, PERIODS, strength=stronger, **options)
        assert (above.ductility < 1.02 * wanted).all()


def test_a_point_does_not_depend_on_its_batch():
    batch = spectra.constant_ductility(RECORDS[0].scaled([1, 2]), PERIODS, ductility=[[2], [4]])
    alone = spectra.constant_ductility(RECORDS[0], 0.4, ductility=4)
    assert batch.strength[0, 1, 1] == alone.strength
    assert batch.strength[1] == pytest.approx(2 * batch.strength[0], rel=1e-6)


def test_a_law_reports_no_hardening():
    spectrum = spectra.constant_strength(RECORDS, PERIODS, reduction=2, law=yure.Trilinear)
    assert spectrum.hardening is None
    assert "hardening" not in spectrum.to_pandas()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either strength"),
        ({"strength": 0.1, "reduction": 2}, "either strength"),
        ({"strength": 30}, "30 % is 0.3"),
        ({"strength": [0.1, 0.2]}, "do not broadcast"),
        ({"reduction": 2, "hardening": 2}, "percentage"),
        ({"reduction": 2, "periods": 0}, "periods is 0"),
        ({"reduction": 2, "law": yure.Bilinear}, "k and fy alone"),
        ({"reduction": 2, "law": "Trilinear"}, "k and fy alone"),
        ({"reduction": 2, "law": lambda k, fy: k}, "return a spring"),
        ({"reduction": 2, "law": lambda k, fy: yure.Elastic(k[0])}, "use its k and fy"),
        ({"reduction": 2, "law": yure.Trilinear, "hardening": 0.1}, "not both"),
        ({"reduction": 2, "records": [RECORDS[0], RECORDS[0].scaled(0)]}, r"zeros.*\[1\]"),
        ({"reduction": np.ones((10**6, 1))}, "limit"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        spectra.constant_strength(**{"records": RECORDS, "periods": PERIODS, **arguments})


def test_a_ductility_below_one_is_refused():
    with pytest.raises(InputError, match=r"ductility is 0\.5"):
        spectra.constant_ductility(RECORDS, PERIODS, ductility=0.5)
