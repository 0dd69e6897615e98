"""Floor spectra without a history, and the ground's peaks."""

import dataclasses

import numpy as np
import pytest

import yure
from models.springs import buildings
from support import assert_close, noise, stack
from verification.cases import FRAME_RUNS

PERIODS = np.array([0.0, 0.03, 0.1, 0.3, 0.8, 3.0, 20.0])
STEEL = buildings.five_stories(buildings.STORIES["Bilinear"])
RECORDS = [noise(seed, samples=200 + 40 * seed, pga=9.0) for seed in range(11)]


def spectra_of(acceleration, dt, damping=0.05):
    return yure.spectra.response(yure.Record(acceleration.T, dt), PERIODS, damping).sa


@pytest.mark.parametrize("building", [STEEL, FRAME_RUNS["bearings, braces"].building])
def test_they_are_the_spectra_of_the_floors_histories(building):
    result = yure.simulate(building, RECORDS, floor_periods=PERIODS, floor_damping=0.02)
    for index in (0, 5, 10):
        alone = yure.simulate(building, RECORDS[index], history=True)
        expected = spectra_of(alone.history.acceleration, alone.dt, 0.02)
        np.testing.assert_array_equal(result.floor_spectra[index], expected)
    np.testing.assert_array_equal(result.floor_spectra[..., 0], result.peak_acceleration)


def test_a_rigid_building_s_floor_has_the_ground_s_spectrum():
    result = yure.simulate(stack(yure.Elastic(1e10)), RECORDS[3], floor_periods=PERIODS[2:])
    assert_close(result.floor_spectra[0], spectra_of(RECORDS[3].acc, 0.01)[2:], 2e-3)


def test_the_isolated_floor_has_its_own():
    building = dataclasses.replace(STEEL, isolation=yure.Isolation(2e5, yure.Elastic(1e7)))
    result = yure.simulate(building, RECORDS[0], floor_periods=PERIODS, history=True)
    assert result.floor_spectra.shape == (5, 7)
    expected = spectra_of(result.isolation.acceleration, result.dt)
    np.testing.assert_array_equal(result.isolation.floor_spectrum, expected)


def test_a_run_that_collapses_has_the_spectra_up_to_then():
    options = {"collapse_drift_ratio": 0.01, "floor_periods": PERIODS, "history": True}
    result = yure.simulate(STEEL, RECORDS[9], [0.1, 9.0], **options)
    assert result.status.tolist() == [yure.Status.OK, yure.Status.COLLAPSED]
    for run in result[0], result[1]:
        expected = spectra_of(run.history.acceleration[: run.steps + 1], run.dt)
        np.testing.assert_array_equal(run.floor_spectra, expected)


def test_the_exports_have_them():
    result = yure.simulate(STEEL, RECORDS[:2], floor_periods=PERIODS)
    np.testing.assert_array_equal(
        result.to_pandas()["floor_spectra_2_5"], result.floor_spectra[:, 1, 4]
    )
    np.testing.assert_array_equal(
        result.to_xarray()["floor_spectra"].sel(story=2, period=0.8), result.floor_spectra[:, 1, 4]
    )
    assert result.to_dict()["floor_periods"] == PERIODS.tolist()
    assert yure.simulate(STEEL, RECORDS[0]).floor_spectra is None


def test_the_ground_s_peaks_are_the_scaled_record_s():
    result = yure.simulate(STEEL, RECORDS, [[-2.0], [0.5]], envelopes=True)
    assert_close(
        result.peak_ground_acceleration, np.outer([2, 0.5], [x.pga for x in RECORDS]), 1e-12
    )
    assert_close(result.peak_ground_velocity, np.outer([2, 0.5], [x.pgv for x in RECORDS]), 0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"floor_periods": [-1]}, "floor_periods"),
        ({"floor_periods": []}, "is empty"),
        ({"floor_periods": [[1, 2]]}, "must be a list"),
        ({"floor_periods": 1, "floor_damping": 5}, "not a percentage"),
        ({"floor_periods": 1, "dt": 1e-7}, "past the limit"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(yure.InputError, match=message):
        yure.simulate(STEEL, RECORDS[0], **options)
