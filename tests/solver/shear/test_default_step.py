"""The default step keeps its stated accuracy, or the run warns. `benches/accuracy.py` has more."""

import dataclasses

import numpy as np
import pytest

import yure
from support import far_field, needs_shared, noise, stack


def tower(stories, period, law, damping):
    above = np.arange(stories, 0, -1) / stories
    strength = 0.25 / period * above**0.7 * stories * 1e3 * yure.units.g
    k = above**0.6 * 1e6
    k *= (stack(*map(yure.Elastic, k)).periods()[0] / period) ** 2
    return stack(*map(law, k, strength, strict=True), damping=damping)


def steel(k, fy):
    return yure.Bilinear(k, fy, 0.02)


def flag(k, fy):
    return yure.FlagShaped(k, fy, 0.05, 0.6)


def partly_slack(k, fy):
    return [yure.Slip(0.7 * k, 0.7 * fy, "both"), steel(0.3 * k, 0.3 * fy)]


def pinched(k, fy):
    return yure.PeakOriented(k, fy, 0.02, 0.3, pinch_x=0.8, pinch_y=0.1)


@needs_shared
@pytest.mark.parametrize(
    "building",
    [
        tower(36, 4.0, steel, yure.StiffnessProportional(0.02, tangent=True)),
        tower(30, 3.4, steel, yure.Rayleigh(0.02)),
        tower(14, 1.6, steel, yure.Modal(0.02)),
        tower(20, 2.4, flag, yure.Rayleigh(0.02)),
        tower(3, 0.4, partly_slack, yure.Modal(0.02)),
        tower(7, 0.5, partly_slack, yure.Rayleigh(0.02, tangent=True)),
        tower(5, 0.6, steel, yure.Rayleigh(0.02)),
        tower(6, 0.8, pinched, yure.Modal(0.02)),
    ],
)
def test_a_tower_is_within_one_percent_in_drift_and_three_in_acceleration(building):
    short = sorted(far_field(), key=lambda record: record.duration)[:20]
    records = [record.scaled(0.5 / record.pgv) for record in short]
    default = yure.simulate(building, records)
    finer = yure.simulate(building, records, dt=default.dt / 5)
    limits = {"peak_drift": 0.01} | ({} if default.notes else {"peak_acceleration": 0.03})
    for name, limit in limits.items():
        coarse, fine = getattr(default, name), getattr(finer, name)
        assert np.sum(np.abs(coarse - fine).max(axis=-1) > limit * fine.max(axis=-1)) <= 1


def locking(brace, alpha=0.2):
    return lambda k, fy: [steel(k, fy), yure.ViscousDamper(0.5 * fy, alpha, brace and brace * k)]


def oil(c, brace):
    return lambda k, fy: [steel(k, fy), yure.OilDamper(c * k, 0.2 * fy, 0.02, brace * k)]


def linear_damper(k, fy):
    return [yure.Elastic(k), yure.ViscousDamper(5 * k, 1.0, 50 * k)]


def light_floor():
    masses = np.array([679, 108, 355, 239, 250, 275]) * 1e3
    k = np.array([281, 462, 337, 1355, 286, 126]) * 1e6
    fy = np.array([6134, 4567, 3977, 3417, 2970, 1429]) * 1e3
    each = zip(masses, map(steel, k, fy, strict=True), strict=True)
    stories = [yure.Story(mass, height=3.5, springs=spring) for mass, spring in each]
    return yure.ShearBuilding(stories, damping=yure.StiffnessProportional(0.03))


def against_a_wall():
    k = 4e3 * (2 * np.pi / 3.5) ** 2
    layer = yure.Isolation(1e3, [yure.Elastic(k), yure.MoatWall(0.15, k=100 * k)])
    above = tower(3, 0.3, lambda k, fy: yure.Elastic(k), yure.StiffnessProportional(0.02))
    return dataclasses.replace(above, isolation=layer)


LIGHT, USUAL = yure.StiffnessProportional(0.005), yure.StiffnessProportional(0.02)


@needs_shared
@pytest.mark.parametrize(
    ("building", "pgv"),
    [
        (tower(1, 1.0, locking(80), LIGHT), 0.08),
        (tower(1, 2.5, locking(None), LIGHT), 0.08),
        (tower(2, 2.5, locking(80), LIGHT), 0.08),
        (tower(4, 2.5, locking(20), LIGHT), 0.08),
        (tower(1, 0.5, locking(10), USUAL), 0.05),
        (tower(1, 0.5, oil(1.0, 5), USUAL), 0.1),
        (tower(10, 2.0, oil(0.5, 10), USUAL), 0.5),
        (tower(1, 0.5, linear_damper, USUAL), 0.25),
        (tower(2, 0.83, locking(33), yure.Rayleigh(0.02)), 0.1),
        (
            stack(*[[yure.Elastic(500), yure.OilDamper(2.5e5, 5e3, 0.02, 1e6)]] * 3, damping=USUAL),
            0.5,
        ),
        (light_floor(), 0.5),
        (against_a_wall(), 0.5),
    ],
)
def test_modes_that_the_building_at_rest_hides_keep_the_accuracy(building, pgv):
    records = [record.scaled(pgv / record.pgv) for record in far_field()]
    default = yure.simulate(building, records)
    finer = yure.simulate(building, records, dt=default.dt / 5, beta=default.beta)
    for name, limit in {"peak_drift": 0.01, "peak_acceleration": 0.03}.items():
        coarse, fine = getattr(default, name), getattr(finer, name)
        assert np.sum(np.abs(coarse - fine).max(axis=-1) > limit * fine.max(axis=-1)) <= 3


@pytest.mark.parametrize(("brace", "is_noted"), [(1e5, False), (1e8, True)])
def test_a_layers_brace_can_be_as_good_as_none(brace, is_noted):
    layer = yure.Isolation(1e3, [yure.Elastic(1e4), yure.ViscousDamper(1e3, 0.3, brace)])
    building = dataclasses.replace(tower(2, 0.4, steel, USUAL), isolation=layer)
    notes = yure.simulate(building, noise(samples=20)).notes
    assert any("spikes" in note for note in notes) == is_noted


@pytest.mark.parametrize("stories", [2, 3, 5])
@pytest.mark.parametrize(
    "damping", [yure.Rayleigh(0.02), yure.Modal(0.02), yure.Rayleigh(0.02, tangent=True)]
)
def test_a_low_building_takes_the_step_of_its_first_modes(stories, damping):
    omega = 3 * 2 * np.pi / 0.6
    longest = 0.36 * np.sqrt(0.02 + 1 / (20 * omega)) / omega
    result = yure.simulate(tower(stories, 0.6, steel, damping), noise(samples=50))
    longest *= 1 if getattr(damping, "tangent", False) else 3
    assert result.dt == pytest.approx(0.01 / np.ceil(0.01 / longest))


def test_more_damping_does_not_lengthen_the_step_past_the_corners_limit():
    # Three times the limit of average acceleration would be 0.0051 s.
    result = yure.simulate(tower(3, 0.52, steel, yure.Rayleigh(0.05)), noise(samples=50))
    assert result.dt == pytest.approx(0.01 / 3)


@pytest.mark.parametrize("damping", [None, yure.Modal(0.02, modes=3), yure.Modal(0.001)])
def test_undamped_modes_draw_a_warning_unless_the_step_is_given(damping):
    building = tower(20, 2.4, steel, damping)
    with pytest.warns(yure.YureWarning, match="highest modes have next to no damping"):
        yure.simulate(building, noise(samples=50))
    assert yure.simulate(building, noise(samples=50), dt=0.005).status is yure.Status.OK


@pytest.mark.parametrize(
    "springs",
    [
        yure.Slip(1e6, 2e3, "both"),
        [yure.Slip(1e6, 2e3), yure.Gap(1e6)],
        yure.FlagShaped(1e6, 2e3, 0.05, beta=0.0),
        yure.FlagShaped(1e6, 2e3, 0.05, beta=0.4),
        [yure.Slip(1e6, 2e3, "both"), yure.Dashpot(1e3)],
    ],
)
def test_a_story_that_rattles_draws_a_warning_once_it_has_yielded(springs):
    building = stack(yure.Elastic(1e6), springs, damping=yure.Rayleigh(0.02))
    assert yure.simulate(building, noise(), 0.01).status is yure.Status.OK
    with pytest.warns(yure.YureWarning, match="once story 2 has yielded.* chaotic"):
        yure.simulate(building, noise())


@pytest.mark.parametrize(
    "damper",
    [
        lambda share, k: yure.Dashpot(share * k),
        lambda share, k: yure.OilDamper(share * k, 1e3, 0.1),
        lambda share, k: yure.ViscousDamper(share * k, 0.5),
    ],
)
def test_dampers_stand_in_for_damping_only_if_they_are_large_enough(damper):
    def fitted(share):
        return tower(14, 1.4, lambda k, fy: [steel(k, fy), damper(share, k)], None)

    with pytest.warns(yure.YureWarning, match="highest modes"):
        yure.simulate(fitted(1e-8), noise(samples=50))
    assert yure.simulate(fitted(0.01), noise(samples=50)).status is yure.Status.OK


def test_a_tuned_mass_that_becomes_the_second_mode_does_not_hide_the_highest():
    bare = tower(20, 2.4, steel, yure.Modal(0.02))
    tuned = yure.Story(300.0, height=3.0, springs=yure.Elastic(300 * (2 * np.pi / 2.4) ** 2))
    fitted = yure.ShearBuilding([*bare.stories, tuned], damping=bare.damping)
    highest = 2 * np.pi / fitted.periods()[-1]
    # The tuned mass's own mode, taken for the second, would give 0.4.
    assert highest * yure.simulate(fitted, noise(samples=10, dt=0.1), beta=1 / 4).dt < 0.3


def test_each_building_of_a_batch_takes_the_step_that_it_takes_alone():
    def building(pinch_y):
        spring = yure.PeakOriented(1e7, 2e3, 0.02, pinch_y=pinch_y)
        return stack(*[spring] * 9, damping=yure.Rayleigh(0.02))

    pinches = [0.05, 0.5, 1.0]
    alone = [yure.simulate(building(x), noise(samples=50)).dt for x in pinches]
    assert yure.simulate(building(pinches), noise(samples=50)).dt.tolist() == alone
    assert alone[0] < alone[1] < alone[2]


def test_a_study_repeats_what_its_runs_do_not_cover():
    from yure import studies

    building = tower(20, 2.4, steel, yure.Rayleigh(0.0, tangent=True))
    with pytest.warns(yure.YureWarning, match="highest modes"):
        result = studies.MonteCarlo(building, [noise(samples=50)]).run()
    assert ["highest modes" in x for x in result._model_notes()] == [True, False]
    assert "spikes" in result._model_notes()[1]


@pytest.mark.parametrize(("stories", "tangent"), [(3, True), (8, False)])
def test_stories_that_buckle_warn_where_they_are_chaotic(stories, tangent):
    def braced(k, fy):
        return [steel(k, fy), yure.Buckling(0.3 * k, 0.3 * fy, 1.0)]

    building = tower(stories, 0.8, braced, yure.Rayleigh(0.02, tangent=tangent))
    with pytest.warns(yure.YureWarning, match="chaotic"):
        yure.simulate(building, noise(pga=20, samples=200))


def test_a_damper_that_locks_without_a_brace_is_noted():
    def notes(brace):
        def damped(k, fy):
            return [steel(k, fy), yure.ViscousDamper(0.1 * fy, 0.3, brace)]

        return yure.simulate(tower(2, 0.4, damped, yure.Rayleigh(0.02)), noise(samples=20)).notes

    assert "spikes" in notes(None)[0]
    # A brace a thousand times as stiff as its story is as good as none.
    assert notes(1e9) == notes(None)
    assert not notes(1e7)
