"""yure against the stored answers of OpenSeesPy. These tests need nothing outside the checkout."""

import numpy as np
import pytest

import yure
from support import assert_close, build
from verification import answers, cases

pytestmark = pytest.mark.filterwarnings("ignore:.*fall past a peak")


def tolerance_of(quantity, case):
    if quantity != "periods":
        return case.tolerance
    is_frame = isinstance(case.building, yure.FrameBuilding)
    return min(case.tolerance, cases.HINGED_PERIODS if is_frame else cases.SAME_BUILDING)


@pytest.mark.parametrize("name", answers.CASES)
def test_yure_gives_the_stored_answer(name):
    stored = answers.read()
    expected = stored[name]["answer"]
    actual = answers.by_yure(stored[name]["inputs"], stored["motion"], expected)
    for quantity, values in expected.items():
        tolerance = tolerance_of(quantity, answers.CASES[name])
        assert_close(actual[quantity], values, tolerance, quantity)


def test_the_stored_cases_are_the_present_ones():
    """If this fails, store the answers anew, as `answers.py` says."""
    stored = answers.read()
    assert list(stored) == ["format", "openseespy", "motion", *answers.CASES]
    assert_close(stored["motion"]["acc"], cases.motion(), 1e-5)
    for name, case in answers.CASES.items():
        for field, value in stored[name]["inputs"].items():
            assert build(value) == getattr(case, field), name


def test_no_two_runs_have_one_answer():
    """So each law, kind of damping and P-delta changes the drifts by more than the test allows."""
    stored = answers.read()
    drifts = {
        name: np.array(stored[name]["answer"]["peak_drift"])
        for name, case in answers.CASES.items()
        if isinstance(case, cases.Run)
    }
    alike = [
        (name, other)
        for name, drift in drifts.items()
        for other, rival in drifts.items()
        if other != name
        and rival.shape == drift.shape
        and abs(rival - drift).max() <= answers.CASES[name].tolerance * drift.max()
    ]
    assert alike == []
