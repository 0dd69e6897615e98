"""Going on from a state: a run split in two is the whole."""

import dataclasses
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import yure
from models.springs import buildings
from models.springs.test_every_law import every_law, springs
from support import assert_close, noise, stack
from verification.cases import FRAME_RUNS, SHEAR_RUNS, motion

pytestmark = pytest.mark.filterwarnings("ignore::yure.YureWarning")
STEEL = buildings.five_stories(buildings.STORIES["Bilinear"])
MAIN, AFTER = noise(0, samples=400, pga=12.0), noise(1, samples=300, pga=8.0)


def halves(record, at):
    if isinstance(record, yure.Motion):
        return map(yure.Motion, halves(record.x, at), halves(record.z, at), strict=True)
    return yure.Record(record.acc[: at + 1], record.dt), yure.Record(record.acc[at:], record.dt)


def assert_split_is_whole(building, record, scale, dt, at):
    options = {"scale": scale, "dt": dt, "envelopes": True}
    whole = yure.simulate(building, record, **options)
    early, late = halves(record, at)
    first = yure.simulate(building, early, keep_state=True, **options)
    second = yure.simulate(building, late, start=first, **options)
    assert np.all(second.status == whole.status)
    assert np.all(first.steps + second.steps == whole.steps)
    before, after = first._fields(), second._fields()
    for name, (values, *_) in whole._fields().items():
        found, last = after[name].values, name.rpartition(".")[2]
        if last.startswith(("peak", "max", "shear_coefficient", "rubber")):
            found = np.maximum(before[name].values, found)
        elif last.startswith("min"):
            found = np.minimum(before[name].values, found)
        if last not in ("steps", "imbalance", "alpha_es", "buckled") and np.size(values):
            limit = 1e-7 * np.max(np.abs(values)) + 1e-11
            np.testing.assert_allclose(found, values, rtol=0, atol=limit, err_msg=name)


@every_law
@settings(max_examples=5)
@given(data=st.data(), at=st.integers(1, 78))
def test_a_split_run_of_every_law(law, data, at):
    building = stack(*[[data.draw(springs(law)), yure.Elastic(0.05)]] * 2, mass=0.002)
    assert_split_is_whole(building, noise(3, samples=80), np.array([40, 400, 900]), 0.005, at)


@pytest.mark.parametrize("name", [*SHEAR_RUNS, *FRAME_RUNS])
def test_a_split_run_of_every_kind_of_building(name):
    case, record = (SHEAR_RUNS | FRAME_RUNS)[name], yure.Record(motion()[:400], 0.01)
    if case.vertical:
        record = yure.Motion(record, yure.Record(record.acc[::-1] / 2, 0.01))
    assert_split_is_whole(case.building, record, case.scale * np.array([0.7, 1.1]), 0.005, 170)


def test_hinges_that_follow_the_axial_force_and_braces_that_buckle_go_on():
    building = FRAME_RUNS["exposed bases, braces, hinges"].building
    tube = yure.Section.pipe(0.1, thickness=0.005, yield_stress=235e6)
    line = building.lines[0]
    braces = [yure.Brace(1, bay=1, pattern="chevron", section=tube, law="buckling")]
    building = dataclasses.replace(
        building, lines=[dataclasses.replace(line, braces=braces)], axial_interaction=True
    )
    assert_split_is_whole(building, yure.Record(motion()[:400], 0.01), 2.5, 0.005, 150)


@pytest.mark.parametrize("name", ["Bilinear", "OilDamper", "Dashpot"])
def test_the_step_may_change_between_events(name):
    building, (early, late) = buildings.five_stories(buildings.STORIES[name]), halves(MAIN, 200)
    whole = yure.simulate(building, MAIN, dt=0.0005)
    first = yure.simulate(building, early, dt=0.001, keep_state=True)
    second = yure.simulate(building, late, dt=0.0004, start=first)
    assert_close(second.residual_drift, whole.residual_drift, 2e-3)
    assert_close(second.energy.damping, whole.energy.damping, 1e-3)
    assert abs(second.energy.imbalance) < 1e-9


def test_peaks_are_the_new_event_s_and_damage_carries_on():
    first = yure.simulate(STEEL, MAIN, keep_state=True)
    second = yure.simulate(STEEL, AFTER, 0.01, start=first, rest=True, envelopes=True)
    assert np.all(second.peak_shear < 0.1 * first.peak_shear)
    assert np.all(second.springs.ductility_plus >= first.springs.ductility_plus)
    assert np.all(second.springs.eta >= first.springs.eta - 1e-12)
    assert_close(second.peak_drift, abs(second.residual_drift), 0.1)
    assert second.peak_ground_velocity == pytest.approx(0.01 * AFTER.pgv, rel=0.01)
    assert "later event" in repr(second)


def test_one_state_leads_to_many_aftershocks_and_pickles():
    first = pickle.loads(pickle.dumps(yure.simulate(STEEL, MAIN, keep_state=True)))
    records, scales = [noise(seed, samples=150 + seed) for seed in range(5)], np.array([1, 2, 4.0])
    every = yure.simulate(STEEL, records, scales[:, None], start=first)
    assert every[2, 3].to_dict() == yure.simulate(STEEL, records[3], 4.0, start=first).to_dict()


def test_states_are_picked_as_runs_are():
    story = yure.Story(100.0, height=1, springs=yure.Bilinear(1e5, [200.0, 300.0], 0.05))
    both = yure.ShearBuilding([story])
    one = stack(yure.Bilinear(1e5, 300.0, 0.05), mass=100.0, height=1)
    first = yure.simulate(both, MAIN, [[1.0], [2.0], [3.0]], keep_state=True)
    every = yure.simulate(both, AFTER, [[[1.0]], [[0.5]]], start=first)
    assert every.shape == (2, 3, 2)
    assert every[1, 2, 1].to_dict() == yure.simulate(one, AFTER, 0.5, start=first[2, 1]).to_dict()
    with pytest.raises(yure.InputError, match=r"another building \(at index \[0\]\)"):
        yure.simulate(both, AFTER, start=first[0, ::-1])


def test_three_events_in_a_row():
    first, rest = halves(MAIN, 100)
    second, third = halves(rest, 150)
    result = None
    for record in first, second, third:
        result = yure.simulate(STEEL, record, dt=0.005, start=result, keep_state=True)
    assert_close(result.springs.eta, yure.simulate(STEEL, MAIN, dt=0.005).springs.eta, 1e-9)


def test_a_list_of_buildings_goes_on():
    town = [
        STEEL,
        FRAME_RUNS["hinges"].building,
        buildings.five_stories(buildings.STORIES["Takeda"]),
    ]
    first = yure.simulate(town, MAIN, keep_state=True)
    second = yure.simulate(town, AFTER, [[1.0], [0.5]], start=first, rest=True)
    for index, building in enumerate(town):
        own = yure.simulate(building, MAIN, keep_state=True)
        for start in own, first[index]:
            alone = yure.simulate(building, AFTER, 0.5, start=start, rest=True)
            assert second[1, index].to_dict() == alone.to_dict()
    with pytest.raises(yure.InputError, match=r"building\[0\]: start is the state of another"):
        yure.simulate(town[::-1], AFTER, start=first)


def test_each_bound_goes_on_from_its_own_state():
    layer = yure.Isolation(2e5, yure.Bilinear(4e7, 3e5, 0.1))
    building, (early, late) = dataclasses.replace(STEEL, isolation=layer), halves(MAIN, 200)
    options = {"dt": 0.005, "bounds": {"a": {}, "b": {"Bilinear": {"strength": 1.4}}}}
    first = yure.simulate(building, early, keep_state=True, **options)
    second = yure.simulate(building, [late] * 3, start=first, **options)
    whole = yure.simulate(building, MAIN, **options)
    assert_close(second.isolation.energy[:, 2], whole.isolation.energy, 1e-9)


def test_a_collapsed_run_stays_collapsed():
    building = stack(yure.PerfectlyPlastic(1e4, 100.0), p_delta=True)
    first = yure.simulate(building, MAIN, np.geomspace(0.05, 20, 40), keep_state=True)
    fell = first.status == yure.Status.COLLAPSED
    assert 0 < first._runs.total("FellAfterwards").sum() < fell.sum() < 40
    options = {"history": True, "floor_periods": [0.2], "keep_state": True}
    second = yure.simulate(building, AFTER, 0.0, start=first, **options)
    third = yure.simulate(building, AFTER, 0.0, start=second, rest=True)
    for later in second, third:
        np.testing.assert_array_equal(later.status, first.status)
        assert not later.steps[fell].any()
        assert np.all(later.peak_drift_ratio[fell] > later.peak_drift_ratio[~fell].max())
    assert f"{fell.sum()} of 40 runs had collapsed" in " ".join(second.notes)


@pytest.mark.parametrize("name", ["no damping", "Takeda", "OilDamper", "hinges, P-delta"])
def test_a_building_that_has_rested_stands_still_and_its_energy_balances(name):
    runs = SHEAR_RUNS | FRAME_RUNS
    building = (
        runs[name].building if name in runs else buildings.five_stories(buildings.STORIES[name])
    )
    first = yure.simulate(building, MAIN, 2.0, keep_state=True)
    quiet = yure.simulate(building, AFTER, 0.0, start=first, rest=True)
    assert first.energy.kinetic > 1e-4 * first.energy.input
    assert quiet.peak_acceleration.max() < 1e-5
    assert_close(quiet.peak_drift, abs(quiet.residual_drift), 1e-4)
    # A change of scheme counts the old one's own term of the energy as put in.
    assert quiet.energy.input == pytest.approx(first.energy.input, rel=1e-4)
    assert abs(quiet.energy.imbalance) < 1e-8


def test_resting_is_what_a_long_pause_does():
    still = yure.Record(np.zeros(20_000), 0.01)
    first = yure.simulate(STEEL, MAIN, keep_state=True)
    paused = yure.simulate(
        STEEL, AFTER, start=yure.simulate(STEEL, still, start=first, keep_state=True)
    )
    rested = yure.simulate(STEEL, AFTER, start=first, rest=True)
    assert_close(rested.peak_drift, paused.peak_drift, 2e-3)


@pytest.mark.parametrize(
    "other",
    [
        dataclasses.replace(STEEL, p_delta=True),
        dataclasses.replace(STEEL, damping=yure.Rayleigh(0.04)),
        dataclasses.replace(STEEL, stories=STEEL.stories[::-1]),
        dataclasses.replace(STEEL, stories=STEEL.stories[:4]),
        buildings.five_stories(buildings.STORIES["PeakOriented"]),
    ],
)
def test_the_state_of_another_building_is_refused(other):
    with pytest.raises(yure.InputError, match="state of another building"):
        yure.simulate(other, AFTER, start=yure.simulate(STEEL, MAIN, keep_state=True))


def test_bad_input_is_named(monkeypatch):
    first = yure.simulate(STEEL, MAIN, [1.0, 2.0], keep_state=True)
    for options, message in [
        ({"start": yure.simulate(STEEL, MAIN)}, "keep_state=True"),
        ({"start": 3}, "must be a result"),
        ({"start": first[:0]}, "holds no runs"),
        ({"start": first, "scale": [1, 2, 3]}, r"start has shape \(2,\)"),
        ({"rest": True}, "pass start too"),
    ]:
        with pytest.raises(yure.InputError, match=message):
            yure.simulate(STEEL, AFTER, **options)
    monkeypatch.setattr("yure._solver.state.VERSION", -1)
    with pytest.raises(yure.InputError, match="another version"):
        yure.simulate(STEEL, AFTER, start=first)


def test_a_slack_building_is_not_left_in_mid_swing():
    def slack(k):
        braces = [yure.Slip(2e8, 3e5), yure.Slip(2e8, 3e5, "compression")]
        story = yure.Story(1e5, height=3.0, springs=[*braces, yure.Elastic(k)])
        return yure.ShearBuilding([story], damping=yure.StiffnessProportional(0.002))

    def after_rest(building):
        first = yure.simulate(building, MAIN, 3.0, keep_state=True)
        return yure.simulate(building, AFTER, 0.0, start=first, rest=True).peak_drift

    # Slack braces leave the elastic spring alone, which rests at zero.
    stiffnesses = np.array([1e6, 1e5, 2e8])
    together = after_rest(slack(stiffnesses))
    assert together.max() < 2e-5
    alone = [after_rest(slack(k)) for k in stiffnesses]
    assert np.array_equal(together, alone)
    assert np.array_equal(after_rest([slack(k) for k in stiffnesses]), alone)


def test_a_building_that_still_creeps_draws_a_warning():
    story = yure.Story(1e5, height=3.0, springs=[yure.Elastic(1e7), yure.Dashpot(3e9)])
    building = yure.ShearBuilding([story], damping=None)
    first = yure.simulate(building, yure.Record(np.full(3000, 9.0), 0.02), dt=0.02, keep_state=True)
    with pytest.warns(yure.YureWarning, match="had not come to rest"):
        yure.simulate(building, AFTER, start=first, rest=True)


def test_the_rest_takes_the_step_that_was_given():
    stiff = yure.Story(1e5, height=3.0, springs=[yure.Elastic(4e5), yure.Gap(1e17, 9.0)])
    building = yure.ShearBuilding([stiff], damping=yure.StiffnessProportional(0.02))
    first = yure.simulate(building, MAIN, dt=0.01, keep_state=True)
    after = yure.simulate(building, AFTER, 0.0, dt=0.01, start=first, rest=True)
    assert after.peak_drift.max() < 1e-9


def test_rubber_that_is_overstrained_while_it_comes_to_rest_is_reported():
    rubber = yure.HighDampingRubber(
        0.7,
        count=4,
        rubber_thickness=0.16,
        strains=[0.1, 1, 2.7],
        shear_modulus=[1.5e6, 0.62e6, 0.5e6],
        damping_ratio=[0.24, 0.24, 0.18],
        intercept_ratio=[0.42, 0.41, 0.3],
    )
    story = yure.Story(6e5, height=3.3, springs=yure.Elastic(4e8))
    building = yure.ShearBuilding(
        [story], damping=yure.StiffnessProportional(0.02), isolation=yure.Isolation(3e5, [rubber])
    )
    pulse, scales = yure.Record([0, 6, 6, 6, 0], 0.1), [[0.1], [1.0]]
    for model in (building, [building, STEEL]):
        first = yure.simulate(model, pulse, scales, keep_state=True)
        assert not first._doubts()
        with pytest.warns(yure.YureWarning, match="shear strain reached"):
            after = yure.simulate(model, AFTER, 0.01, start=first, rest=True)
        assert np.nanmax(after.isolation.rubber_strain) < 1
        assert "shear strain" in after[1].notes[0]
        assert "shear strain" not in after[0].notes[0]


def test_a_frames_members_remember_the_earlier_event():
    section = yure.Section.h(0.3, width=0.15, web=0.007, flange=0.009, yield_stress=235e6)
    pipe = yure.Section.pipe(0.06, thickness=0.003, yield_stress=235e6)
    brace = yure.Brace(1, bay=1, pattern="chevron", section=pipe, law="plastic")
    line = yure.FrameLine(
        [6.0], columns=[section], beams=[section], base=yure.Fixed(), braces=[brace]
    )
    frame = yure.FrameBuilding([4.0], masses=[8e4], lines=[line], damping=yure.Rayleigh(0.02))
    first = yure.simulate(frame, MAIN, 4.0, keep_state=True)
    after = yure.simulate(frame, AFTER, 0.001, start=first, rest=True, history=True)
    assert after.braces.buckled.all()
    assert after.notes[0] == first.notes[0]
    turned = np.abs(after.history.hinge_rotation).max(axis=0)
    assert turned.max() > 1e-3
    # A locked-in moment of the other sign hides its own elastic rotation, which is minute.
    assert np.all(after.hinges.peak_rotation <= turned + 1e-12)
    np.testing.assert_allclose(after.hinges.peak_rotation, turned, atol=5e-5)
