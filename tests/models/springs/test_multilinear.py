"""A skeleton of the user's own: paths worked by hand, its input, and what its runs report."""

import numpy as np
import pandas as pd
import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import yure
from models.springs.test_rules import follows, settled_area
from support import assert_close, noise, stack
from yure import Multilinear

pytestmark = pytest.mark.filterwarnings("ignore:.*have unlike sides")
RULES = ["kinematic", "origin", "peak", "elastic"]
every_rule = pytest.mark.parametrize("rule", RULES)
UNLIKE = [(1, 2), (3, 3), (4, 3.1), (-2, -2), (-4, -2.5)]
PATH = np.interp(np.linspace(0, 9, 901), range(10), [0, 4, -3, 2, 1.5, 3, -1, 6, -7, 0])


@every_rule
def test_first_loading_follows_each_side_and_the_last_slope_goes_on(rule):
    spring = Multilinear(UNLIKE, rule)
    follows(spring, (0.5, 1), (1, 2), (2, 2.5), (4, 3.1), (14, 4.1))
    follows(spring, (-1, -1), (-3, -2.25), (-8, -3.5))


@every_rule
def test_unlike_first_slopes_are_elastic(rule):
    options = {"pinch_x": 0.5, "pinch_y": 0.1} if rule == "peak" else {}
    follows(Multilinear(UNLIKE, rule, **options), (0.9, 1.8), (-1.5, -1.5), (0.3, 0.6), (-1, -1))


@pytest.mark.parametrize("rule", RULES[1:])
def test_a_fall_ends_at_zero_force(rule):
    follows(Multilinear([(1, 1), (2, 0.5)], rule), (2.5, 0.25), (3, 0), (50, 0))


def test_a_falling_kinematic_skeleton_warns_that_reversal_gains_strength():
    with pytest.warns(yure.YureWarning, match="a reversal can pass"):
        spring = Multilinear([(1, 1), (2, 0.5)])
    follows(spring, (2, 0.5), (0, -1.5))


def test_the_kinematic_rule_with_unlike_strengths_is_perfectly_plastic():
    spring = Multilinear([(2, 2), (3, 2), (-1, -1), (-2, -1)])
    follows(spring, (1.9, 1.9), (-0.9, -0.9), (5, 2), (3, 0), (2, -1), (0, -1), (2, 1), (4, 2))


def test_the_origin_rule_keeps_a_secant_for_each_side():
    spring = Multilinear([(1, 1), (5, 2)], "origin")
    follows(spring, (5, 2), (2.5, 1), (-0.5, -0.5), (-3, -1.5), (-1, -0.5), (5, 2), (9, 3))


def test_the_peak_rule_unloads_at_each_sides_first_slope():
    follows(Multilinear(UNLIKE, "peak"), (3, 3), (1.5, 0), (-2, -2), (-4, -2.5), (-1.5, 0), (3, 3))


def test_it_holds_the_laws_that_have_names():
    trilinear = Multilinear([(0.6, 0.6), (0.6 + 0.4 / 0.3, 1), (10.6 + 0.4 / 0.3, 1.2)])
    assert_close(trilinear.drive(PATH), yure.Trilinear(1, 1, 0.6, 0.3, 0.02).drive(PATH), 1e-12)
    pinched = Multilinear([(1, 1), (2, 1.1)], "peak", unloading=0.3, pinch_x=0.6, pinch_y=0.2)
    assert_close(
        pinched.drive(PATH), yure.PeakOriented(1, 1, 0.1, 0.3, 0.6, 0.2).drive(PATH), 1e-12
    )
    slack = Multilinear([(2, 0), (3, 5)], "elastic")
    assert_close(slack.drive(PATH), yure.Gap(5, 2, "both").drive(PATH), 1e-12)


@given(st.floats(0.2, 6))
def test_masing_s_area_follows_from_the_skeleton(amplitude):
    spring = Multilinear([(0.5, 0.6), (1.5, 1), (2, 1), (3, 1.3), (5, 1.4)])
    push = np.linspace(0, amplitude, 4001)
    force = spring.drive(push)
    expected = 8 * yure.loop_energy(push, force) - 4 * amplitude * force[-1]
    assert settled_area(spring, amplitude) == pytest.approx(expected, abs=1e-4)


@every_rule
def test_each_of_a_batch_has_the_bits_that_it_has_alone(rule):
    def spring(last, other):
        return Multilinear([(1, 1), (2, 1.3), (6, last), (-1, other), (-2, -1.3), (-6, -1.5)], rule)

    lasts, others = np.array([1.5, 1.3, 1.9, 1.5, 1.4]), np.array([-1, -1, -0.9, -1.2, -1])
    alone = [spring(*each).drive(PATH) for each in zip(lasts, others, strict=True)]
    np.testing.assert_array_equal(spring(lasts, others).drive(PATH), alone)


def test_points_may_come_in_any_usual_form():
    units = pint.UnitRegistry()
    expected = Multilinear(UNLIKE).drive(PATH)
    for points in [
        np.array(UNLIKE),
        pd.DataFrame(UNLIKE, columns=["d", "f"]),
        sorted([*UNLIKE, (0, 0)]),
        zip(*np.transpose(UNLIKE), strict=True),
        [(d * 1e3 * units.mm, f / 1e3 * units.kN) for d, f in UNLIKE],
    ]:
        assert_close(Multilinear(points).drive(PATH), expected, 1e-12)


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([], {}, r"list of \(deformation, force\)"),
        ([1, 2], {}, r"list of \(deformation, force\)"),
        ([(1, 2, 3)], {}, r"list of \(deformation, force\)"),
        ([(1, np.nan)], {}, "force is nan"),
        ([(i, i**0.5) for i in range(1, 10)], {}, "the limit is 8"),
        ([(2, 1), (1, 2)], {}, "beyond the one before"),
        ([(1, 1), (1, 2)], {}, "beyond the one before"),
        ([(1, 1), (2, -1)], {}, "its deformation's sign"),
        ([(1, 1), (-1, 1)], {}, "its deformation's sign"),
        ([(-1, -1)], {}, "positive deformation"),
        ([(0, 1), (1, 2)], {}, "only the origin"),
        ([([1, -1], 1)], {}, "keep its sign"),
        ([(1, 0), (2, 1)], {}, "Gap and Slip"),
        ([(1, 0)], {"rule": "elastic"}, "no force"),
        ([(1, 1), (2, 3)], {}, "give out energy"),
        ([(1, 0.1), (2, 3), (3, 3)], {"rule": "origin"}, "give out energy"),
        ([(1, 1)], {"rule": "masing"}, "must be one of"),
        ([(1, 1)], {"unloading": 0.3}, 'only with the rule "peak"'),
        ([(1, 1)], {"rule": "peak", "pinch_x": 0.3}, "needs a pinch_y"),
    ],
)
def test_bad_input_is_named(points, options, message):
    with pytest.raises(yure.InputError, match=message):
        Multilinear(points, **options)


STORY = [(0.005, 500), (0.05, 700), (-0.0025, -250), (-0.05, -400)]


def shaken(spring, **options):
    return yure.simulate(stack(spring), noise(pga=6.0, samples=400), dt=0.002, **options)


@pytest.mark.parametrize("rule", RULES)
def test_each_side_s_ductility_goes_by_its_own_first_point(rule):
    result = shaken(Multilinear(STORY, rule), history=True)
    drift = result.history.drift
    assert result.springs.ductility_plus == pytest.approx(drift.max() / 0.005)
    assert result.springs.ductility_minus == pytest.approx(-drift.min() / 0.0025)


def test_eta_gives_the_energy_of_unlike_plateaus():
    result = shaken(Multilinear([(0.005, 500), (1, 500), (-0.002, -200), (-1, -200)]))
    plus, minus = result.springs.eta_plus * 0.005 * 500, result.springs.eta_minus * 0.002 * 200
    assert min(plus, minus) > 1
    assert result.energy.plastic == pytest.approx(plus + minus, rel=2e-3)


def test_the_origin_rule_comes_back_and_has_lost_the_area_above_its_secants():
    result = shaken(Multilinear([(0.005, 500), (1, 500)], "origin"))
    beyond = result.springs.ductility_plus + result.springs.ductility_minus - 2
    assert abs(result.residual_drift) < 1e-12
    assert result.springs.eta == pytest.approx(beyond)
    assert result.energy.plastic == pytest.approx(500 * 0.005 * beyond / 2, rel=2e-3)


def test_the_elastic_rule_dissipates_nothing_even_past_a_fall_to_zero():
    result = shaken([Multilinear([(0.001, 100), (0.002, 0)], "elastic"), yure.Elastic(3e4)])
    assert result.peak_drift > 0.01
    assert result.energy.plastic == 0
    assert abs(result.energy.imbalance) < 2e-3


def test_a_model_file_takes_points_with_units(tmp_path):
    (path := tmp_path / "model.toml").write_text(
        'version = 1\n[[stories]]\nmass = 1\nheight = 1\nsprings = [{ type = "Multilinear", '
        'rule = "peak", points = [["10 mm", "2 kN"], [0.03, 2500]] }]'
    )
    spring = yure.read_model(path).stories[0].springs[0]
    assert spring == Multilinear([(0.01, 2000), (0.03, 2500)], "peak")
    path.write_text(path.read_text().replace("[0.03, 2500]", "[0.03]"))
    with pytest.raises(yure.InputError, match=r"point 2.*must be \[deformation, force\]"):
        yure.read_model(path)


def test_a_study_varies_every_force_or_one_point():
    parameters = {
        "force": yure.studies.Factor(stats.uniform(1.5, 1e-12)),
        "point 2, deformation": stats.uniform(0.04, 1e-12),
    }
    record = noise(pga=6.0, samples=400)
    study = yure.studies.MonteCarlo(
        stack(Multilinear(STORY)), [record], parameters=parameters, samples=2
    )
    points = [(0.04 if d == 0.05 else d, 1.5 * f) for d, f in STORY]
    expected = yure.simulate(stack(Multilinear(points)), record).peak_drift_ratio
    assert_close(study.run().to_pandas()["peak_drift_ratio_1"], [expected[0]] * 2, 1e-6)


def test_bounds_scale_a_layer_s_stiffness_and_strength():
    def run(spring, **options):
        layer = yure.Isolation(100.0, spring)
        building = yure.ShearBuilding(stack(yure.Elastic(1e6)).stories, isolation=layer)
        return yure.simulate(building, noise(pga=6.0), dt=0.005, **options).isolation.peak_shear

    factors = {"stiffness": 1.2, "strength": 0.7}
    found = run(Multilinear([(0.01, 300), (1.01, 3300)]), bounds={"x": {"Multilinear": factors}})
    assert found[0] == pytest.approx(run(yure.Bilinear(3.6e4, 210, 0.1)), rel=1e-9)


@pytest.mark.filterwarnings("ignore:.*fall past a peak")
def test_a_kinematic_side_that_has_fallen_to_zero_holds_no_energy():
    points = [(1, 1), (2, 1), (-1, -1), (-1.925, -1.1734375), (-2.925, -0.9234375)]
    building = stack([Multilinear(points), yure.Elastic(0.05)], mass=0.002)
    result = yure.simulate(building, noise(0, samples=60), [1600, 3000], dt=0.004)
    assert np.all(result.springs.ductility_minus[:, 0] > 7)
    assert np.all(abs(result.energy.plastic[:, 0]) < result.energy.input)


@every_rule
def test_a_mirrored_spring_under_the_mirrored_record_swaps_its_sides(rule):
    points, record = [(0.005, 500), (1, 900), (-0.005, -250), (-1, -400)], noise(pga=6.0)
    one = yure.simulate(stack(Multilinear(points, rule)), record, dt=0.002).springs
    mirrored = Multilinear(-np.array(points), rule)
    other = yure.simulate(stack(mirrored), record, -1, dt=0.002).springs
    assert_close([one.eta_plus, one.eta_minus], [other.eta_minus, other.eta_plus], 1e-6)


def test_rounding_does_not_make_like_sides_unlike():
    points = np.array([(1, 100), (2, 105), (4, 180), (10, 190)])
    nearly = Multilinear([*points, *(-points * [1, 1 + 1e-9])])
    np.testing.assert_array_equal(nearly.drive(PATH), Multilinear(points).drive(PATH))


def test_a_kinematic_spring_that_yields_on_one_side_alone_says_that_it_is_elastic():
    with pytest.warns(yure.YureWarning, match="dissipates nothing"):
        spring = Multilinear([(1, 100), (5, 100), (-1, -100)])
    follows(spring, (5, 100), (0, 0))


def test_a_skeleton_that_starts_slack_takes_a_shorter_step_and_warns():
    slack = Multilinear([(0.001, 10), (0.002, 110), (0.2, 200)], "peak")
    steady = Multilinear([(0.001, 10), (0.2, 200)], "peak")
    with pytest.warns(yure.YureWarning, match="chaotic"):
        step = yure.simulate(stack(slack, slack), noise()).dt
    assert step < yure.simulate(stack(steady, steady), noise()).dt / 2
