"""What a run reports of a building that stands, falls, or is about to."""

import numpy as np
import pytest

import yure
from support import far_field, needs_shared, noise, stack
from yure import Section, Status
from yure._solver import job
from yure.units import g


def leaning(**options):
    return stack(yure.PerfectlyPlastic(1e6, 1e3), p_delta=True, **options)


def test_a_building_left_with_enough_speed_to_pass_the_brink_has_collapsed():
    """A kick gives it ½ m v², against the area under its curve out to where the shear is zero."""
    p_delta = 1e3 * g / 3
    barrier = (1e3 - p_delta * 1e-3) * (1e3 / p_delta) / 2
    kick = yure.Record([0.0, 1.0, 0.0], 1e-4)
    speeds = np.sqrt(2 * barrier / 1e3) * np.array([0.5, 0.99, 1.01, 2.0])
    result = yure.simulate(leaning(), kick, speeds / kick.dt, dt=1e-4, history=True)
    assert result.status.tolist() == [Status.OK] * 2 + [Status.COLLAPSED] * 2
    assert result.steps.tolist() == [2] * 4
    assert result.history.time.shape == (4, 3)
    assert np.all(result.peak_drift < 1e-3)
    assert np.all(result.residual_drift[2:] <= -3.0)
    assert "In 2 of 4 runs, the building collapsed after the record" in str(result)
    assert result[0].notes == ()


@pytest.mark.parametrize(
    "building",
    [
        leaning(damping=yure.Rayleigh(0.05)),
        stack(
            *[yure.Deteriorating(2e6, x, 1.1, 0.01, 0.05, lambda_s=0.3) for x in (3e3, 2.6e3, 2e3)],
            damping=yure.Rayleigh(0.02, tangent=True),
            p_delta=True,
        ),
        stack(yure.Deteriorating(1e6, 2e3, 1.1, 0.005, 0.02), damping=yure.Rayleigh(0.02)),
    ],
)
def test_quiet_added_to_a_record_changes_no_status(building):
    whole = noise(pga=6)
    cut = [yure.Record(whole.acc[:end], whole.dt) for end in range(150, 450, 7)]
    scales = np.array([[0.5], [1.0], [2.0], [4.0]])
    now, later = (
        yure.simulate(building, x, scales, collapse_drift_ratio=0.2)
        for x in (cut, [record.padded(after=20) for record in cut])
    )
    assert now.notes
    assert set(now.status.flat) == {Status.OK, Status.COLLAPSED}
    np.testing.assert_array_equal(now.status, later.status)


def test_a_story_that_swings_slowly_back_through_its_slack_is_watched_until_it_falls():
    """It is far slower than its elastic period, and falls on the side that it had left."""
    damping = yure.StiffnessProportional(0.02, tangent=True)
    building = stack(yure.Slip(3e7, 5e5, "both"), mass=2e5, damping=damping, p_delta=True)
    whole = noise(3, pga=6)
    cut = [yure.Record(whole.acc[:end], whole.dt) for end in range(200, 600, 10)]
    scales = np.linspace(0.5, 2, 7)[:, None]
    now, later = (
        yure.simulate(building, x, scales, dt=0.005, collapse_drift_ratio=0.05)
        for x in (cut, [record.padded(after=30) for record in cut])
    )
    assert now.notes
    np.testing.assert_array_equal(now.status, later.status)


def isolated_frame(steel, damping, base):
    column = Section.box(0.45, thickness=0.016, yield_stress=steel)
    beam = Section.h(0.5, width=0.2, web=0.01, flange=0.016, yield_stress=steel)
    tie = beam if isinstance(base, yure.Bearing) else None
    line = yure.FrameLine(
        [4.5] * 2, columns=[column] * 4, beams=[beam] * 4, base=base, base_beam=tie
    )
    return yure.FrameBuilding(
        [4.0] * 4, masses=[1e5] * 4, lines=[line], damping=damping, p_delta=True
    )


@pytest.mark.parametrize(
    "base",
    [
        yure.Bearing(0.3, kv=2e9, shear=yure.Bilinear(5e6, 6.5e4, 0.1)),
        yure.ExposedBase(3, bolt_area=9e-4, bolt_length=0.9, yield_stress=325e6, bolt_offset=0.29),
        yure.Fixed(),
    ],
)
@pytest.mark.parametrize("damping", [yure.StiffnessProportional(0.02, 1.2), yure.Rayleigh(0.05)])
def test_p_delta_gives_no_frame_negative_damping(base, damping):
    record = noise(pga=0.5, samples=300).padded(after=3)
    hinged, elastic = (
        yure.simulate(isolated_frame(steel, damping, base), record, history=True)
        for steel in (295e6, None)
    )
    assert not hinged.hinges.peak_rotation.any()
    np.testing.assert_allclose(hinged.peak_drift, elastic.peak_drift, rtol=0.01)
    for result in (hinged, elastic):
        assert np.diff(result.history.energy.damping).min() > -1e-12 * result.energy.input


def test_damping_that_gives_energy_is_no_result(monkeypatch):
    """No model that can be built has any, so it is put into the flat one."""
    flatten = job.assemble

    def fed(*arguments):
        job = flatten(*arguments)
        return job._replace(model=job.model._replace(mass_damping=-3.0))

    monkeypatch.setattr(job, "assemble", fed)
    with pytest.warns(yure.YureWarning, match="the damping gave energy"):
        assert yure.simulate(leaning(), noise()).status is Status.NOT_CONVERGED


@needs_shared
def test_a_frame_that_stands_rests_where_it_comes_to_rest():
    """Some of these cuts leave a state on which a plain static solve fails."""
    column = Section.box(0.5, thickness=0.019, yield_stress=295e6)
    beam = Section.h(0.5, width=0.2, web=0.01, flange=0.016, yield_stress=235e6)
    base = yure.ExposedBase(
        3, bolt_area=9e-4, bolt_length=0.9, yield_stress=325e6, bolt_offset=0.29
    )
    line = yure.FrameLine([7.5] * 2, columns=[column] * 3, beams=[beam] * 3, base=base)
    frame = yure.FrameBuilding(
        [4.0] * 3, masses=[60e3] * 3, lines=[line], damping=yure.Rayleigh(0.02), p_delta=True
    )
    (whole,) = [x for x in far_field() if "ARE000" in x.name]
    end = int(np.argmax(abs(whole.acc)) + 3 / whole.dt)
    cuts = [yure.Record(whole.acc[: end - cut], whole.dt) for cut in range(16)]
    runs = yure.simulate(frame, cuts, 3.584530452326672, collapse_drift_ratio=0.2)
    assert np.all(runs.status == Status.OK)
    assert np.ptp(runs.residual_drift, axis=0).max() < 0.02 * runs.peak_drift.max()
