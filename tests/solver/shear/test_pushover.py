"""A shear building's pushover curve, through slack and past a snap-back."""

import numpy as np
import pytest

import yure
from support import assert_close, stack

SOFTENING = yure.Deteriorating(2e8, 2e6, 1.1, 0.02, 0.055, 0.2)


def snapping(upper=2e7):
    return stack(SOFTENING, yure.Elastic(upper), mass=2e5)


@pytest.mark.parametrize("roof", [0.15, 0.2, 0.21, 0.33, -0.25])
@pytest.mark.parametrize("steps", [3, 20, 200])
def test_a_snap_back_is_followed_along_the_softening_story(roof, steps):
    pushed = yure.pushover(snapping(), roof, forces=[0, 1], steps=steps)
    assert pushed.status is yure.Status.OK
    assert pushed.base_shear.shape == (steps + 1,)
    assert_close(pushed.base_shear, SOFTENING.drive(pushed.drift[:, 0]), 1e-9)
    assert_close(pushed.drift[:, 1], pushed.base_shear / 2e7, 1e-9)
    # The cap, and where the fall meets the residual strength.
    reached = np.abs(pushed.roof_displacement)
    turns = 1 + np.flatnonzero(np.diff(np.sign(np.diff(reached))))
    assert_close(reached[[*turns, -1]], [0.03 + 0.11, 0.075 + 0.02, abs(roof)], 1e-9)
    assert_close(np.abs(pushed.base_shear[turns]), [2.2e6, 4e5], 1e-9)
    assert "The roof snaps" in str(pushed)
    assert pushed.to_dict()["notes"]


def test_a_building_that_does_not_snap_keeps_the_points_of_the_path():
    pushed = yure.pushover(snapping(np.array([2e7, 2e9])), 0.2, forces=[0, 1], steps=40)
    assert_close(pushed.roof_displacement[1], np.linspace(0, 0.2, 41), 1e-12)
    assert pushed[0].notes
    assert not pushed[1].notes


def test_rubber_pushed_past_its_law_has_a_note_which_the_table_keeps():
    lead = yure.LeadRubber(0.8, rubber_thickness=0.16, plug_diameter=0.16, shear_modulus=0.39e6)
    building = stack(yure.Elastic(2e8), isolation=yure.Isolation(3e5, springs=[lead]))
    assert not yure.pushover(building, 0.3).notes
    pushed = yure.pushover(building, -1.5)
    (note,) = pushed.notes
    assert f"shear strain reached {-pushed.bearing_displacement[-1, 0] / 0.16:.0%}" in note
    assert pushed.to_pandas().attrs["notes"] == pushed.notes


def slack(rng, k, fy):
    return [
        yure.Slip(k, fy, "both"),
        yure.Gap(k * rng.uniform(1, 6), rng.uniform(0.01, 0.05), "both"),
    ]


def worn(rng, k, fy):
    return yure.Deteriorating(k, fy, 1.1, 0.02, rng.uniform(0.01, 0.1), 0.2, lambda_s=1.0)


def flag(rng, k, fy):
    return rng.choice([yure.FlagShaped(k, fy, 0.0, 0.6), worn(rng, k, fy)])


@pytest.mark.parametrize("p_delta", [False, True])
@pytest.mark.parametrize("law", [slack, worn, flag])
@pytest.mark.parametrize("seed", range(4))
def test_the_steps_decide_nothing(seed, law, p_delta):
    rng, shares = np.random.default_rng(seed), np.arange(6, 0, -1) / 6
    springs = [law(rng, *(x * rng.uniform(0.8, 1.2, 2) * [4e8, 4e6])) for x in shares]
    building = stack(*springs, mass=2e5, p_delta=p_delta)
    path = np.array([0.1, -0.1, 0.3, -0.3, 0])
    pushes = [yure.pushover(building, path, forces=[1] * 6, steps=n) for n in (1, 20, 333)]
    for pushed in pushes:
        assert pushed.status is yure.Status.OK
        carried = pushed.shear + np.array(building._geometric_stiffness) * pushed.drift
        assert_close(carried, np.outer(pushed.base_shear, shares), 1e-8)
        if not p_delta:
            np.testing.assert_allclose(pushed.drift[-1], pushes[0].drift[-1], atol=1e-9)
