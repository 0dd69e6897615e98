"""A fit finds the law that drew a loop, and says what it does not know."""

import pickle
import tomllib

import numpy as np
import pint
import pytest

import yure
from support import SHARED, needs_shared

STEEL = yure.Bilinear(k=4e7, fy=4e5, hardening=0.05)


def cycles(amplitudes=(0.005, 0.01, 0.02, 0.03, 0.05, 0.08), points=900):
    """Two cycles at each amplitude, with a sample at every turn."""
    each = np.repeat(amplitudes, 2)
    turns = np.concatenate([[0], np.ravel([each, -each], "F"), [0]])
    gone = np.append(0, np.cumsum(abs(np.diff(turns))))
    return np.interp(np.union1d(np.linspace(0, gone[-1], points), gone), gone, turns)


PATH = cycles()
FORCE = STEEL.drive(PATH)


def numbers(spring):
    return [x for x in spring._items().values() if isinstance(x, float)]


def assert_same(found, expected, tolerance=0.01):
    assert type(found) is type(expected)
    np.testing.assert_allclose(numbers(found), numbers(expected), rtol=tolerance, atol=1e-3)


def error_of(fit, path, force):
    """The definition, by the trapezoid rule."""
    squares, moves = (fit.spring.drive(path) - force) ** 2, abs(np.diff(path))
    return np.sqrt((squares[1:] + squares[:-1]) / 2 @ moves / moves.sum()) / abs(force).max()


@pytest.mark.parametrize(
    "spring",
    [
        yure.Elastic(3e7),
        STEEL,
        yure.Bilinear(2e9, 4e5, 0.002),
        yure.Trilinear(4e7, 6e5, 0.5, 0.3, 0.03),
        yure.MenegottoPinto(4e7, 4e5, 0.02, 15, 0.9, a1=0.04, a3=0.02),
        yure.FlagShaped(4e7, 4e5, 0.08, 0.6),
        yure.PeakOriented(4e7, 4e5, 0.05, 0.3),
        yure.PeakOriented(4e7, 4e5, 0.05, 0.3, 0.7, 0.25),
        yure.Buckling(4e7, 4e5, 1.1),
        yure.Slip(4e7, 4e5, "tension"),
        yure.Deteriorating(4e7, 4e5, 1.2, 0.03, 0.15, lambda_s=1.5, lambda_c=1.5),
        yure.Deteriorating(4e7, 4e5, 1.2, 0.02, 0.04, residual_ratio=0.4),
    ],
    ids=lambda spring: type(spring).__name__,
)
def test_a_law_is_found_again(spring):
    fit = yure.fit_law(PATH, spring.drive(PATH), type(spring))
    assert_same(fit.spring, spring, 0.02)
    assert fit.error < 0.003
    assert fit.fitted_energy == pytest.approx(fit.measured_energy, rel=0.01, abs=10)


@pytest.mark.parametrize("rule", ["kinematic", "peak", "elastic"])
def test_a_skeleton_with_unlike_sides_is_found_again(rule):
    spring = yure.Multilinear([(0.01, 4e5), (0.08, 6e5), (-0.006, -2.4e5), (-0.08, -3e5)], rule)
    fit = yure.fit_law(PATH, spring.drive(PATH), "multilinear", fixed={"points": 2})
    assert fit.spring.rule == rule
    np.testing.assert_allclose(fit.spring.points, spring.points, rtol=0.02)


def test_a_late_corner_is_found_where_the_loop_clearly_has_one():
    spring = yure.Multilinear([(0.01, 4e5), (0.065, 6e5), (0.08, 3e5)], "peak")
    fit = yure.fit_law(PATH, spring.drive(PATH), "Multilinear")
    np.testing.assert_allclose(fit.spring.points, spring.points, rtol=0.02)


def test_the_ranking_puts_the_simplest_law_that_fits_first():
    noisy = FORCE + np.random.default_rng(0).normal(0, 5e3, len(PATH))
    laws = [yure.Elastic, yure.Trilinear, yure.PeakOriented, yure.Bilinear]
    fit = yure.fit_law(PATH, noisy, laws)
    assert [type(x.spring) for x in fit.ranking] == [laws[i] for i in (3, 1, 2, 0)]
    assert_same(fit.spring, STEEL)
    for each in fit.ranking:
        assert each.error == pytest.approx(error_of(each, PATH, noisy), rel=1e-9)
    assert "poorly" in fit.ranking[-1].notes[0]
    assert pickle.loads(pickle.dumps(fit)).spring == fit.spring


def test_two_laws_are_paired_where_one_is_not_enough():
    both = yure.Parallel(
        [yure.FlagShaped(3e7, 3e5, 0.05, 0.3), yure.MenegottoPinto(2e7, 1.5e5, 0.0, 8, 0.8)]
    )
    fit = yure.fit_law(path := cycles(points=250), both.drive(path))
    assert isinstance(fit.spring, yure.Parallel)
    assert fit.error < 0.01 < min(x.error for x in fit.ranking[2:])


def test_the_spacing_of_the_samples_does_not_matter():
    force = yure.MenegottoPinto(4e7, 4e5, 0.02).drive
    crowded = np.concatenate([np.linspace(0, 0.002, 20_000), PATH[1:]])
    even, uneven = (yure.fit_law(x, force(x), "Bilinear") for x in (PATH, crowded))
    assert_same(uneven.spring, even.spring)
    assert uneven.error == pytest.approx(even.error, rel=0.01)


def test_noise_in_the_deformation_does_not_soften_the_spring():
    path, rng = cycles(points=30_000), np.random.default_rng(1)
    fit = yure.fit_law(path + rng.normal(0, 4e-4, len(path)), STEEL.drive(path), "Bilinear")
    assert_same(fit.spring, STEEL, 0.03)
    assert any("noise" in note for note in fit.notes)


def test_units_change_nothing_but_the_scale():
    force = yure.Takeda(9e7, 4e5, 0.4, 0.3, 0.01).drive(PATH)
    metres = yure.fit_law(PATH, force, "PeakOriented")
    inches = yure.fit_law(PATH / 0.0254, force / 4448.2, "PeakOriented")
    assert inches.spring.k == pytest.approx(metres.spring.k * 0.0254 / 4448.2, rel=1e-9)
    assert inches.error == pytest.approx(metres.error, rel=1e-9)
    units = pint.UnitRegistry()
    fit = yure.fit_law(PATH * 1e3 * units.mm, force / 1e3 * units.kN, "PeakOriented")
    assert_same(fit.spring, metres.spring, 1e-9)


def test_a_seed_gives_one_answer():
    first, second = (yure.fit_law(PATH, FORCE, "Takeda", seed=5).spring for _ in range(2))
    assert first == second


def test_fixed_and_bounded_parameters_hold():
    fit = yure.fit_law(PATH, FORCE, "Bilinear", fixed={"k": 3.3e7}, bounds={"fy": (None, 3e5)})
    assert fit.spring.k == 3.3e7
    assert 2.99e5 < fit.spring.fy <= 3e5
    assert any("fy is at its bound" in note for note in fit.notes)
    wide = {"hardening": (-5, 5), "k": (0, 1e9)}
    assert_same(yure.fit_law(PATH, FORCE, "Bilinear", bounds=wide).spring, STEEL)


def test_a_feature_can_be_turned_off_or_asked_for():
    force = yure.PeakOriented(4e7, 4e5, 0.05, 0.3, 0.7, 0.25).drive(PATH)
    assert yure.fit_law(PATH, force, "PeakOriented", fixed={"pinch_y": 1}).spring.pinch_x == 1
    fixed = {"hysteresis": "bilinear", "lambda_s": None, "exponent": 2}
    spring = yure.fit_law(PATH, force, "Deteriorating", fixed=fixed).spring
    assert (spring.hysteresis, spring.lambda_s, spring.exponent) == ("bilinear", None, 2)


def test_with_no_law_named_only_those_with_the_parameter_are_ranked():
    fit = yure.fit_law(PATH, FORCE, bounds={"gamma2": (0.01, 0.1)})
    assert {type(x.spring) for x in fit.ranking} == {yure.Trilinear, yure.ModifiedTrilinear}


def test_what_a_test_never_reached_is_undetermined():
    small = cycles([0.002, 0.005])
    fit = yure.fit_law(small, STEEL.drive(small), "Bilinear")
    assert fit.spring.k == pytest.approx(4e7, rel=1e-3)
    assert set(fit.undetermined) == {"fy", "hardening"}
    assert yure.fit_law(PATH, FORCE, "Bilinear").undetermined == ()


def test_a_push_leaves_unloading_open():
    push = np.linspace(0, 0.08, 150)
    fit = yure.fit_law(push, STEEL.drive(push), "FlagShaped")
    assert fit.undetermined == ("beta",)
    assert "never turns" in fit.notes[-1]


def test_several_tests_each_start_from_rest():
    small, push = cycles([0.005, 0.012]), np.linspace(0, -0.08, 150)
    fit = yure.fit_law([push, small], [STEEL.drive(push), STEEL.drive(small)], "Bilinear")
    assert_same(fit.spring, STEEL)
    assert [len(test.fitted_force) for test in fit.tests] == [150, len(small)]


def test_gauges_that_were_not_zeroed_are_allowed_for():
    fit = yure.fit_law(PATH + 0.004, FORCE - 3e4, "Bilinear")
    assert_same(fit.spring, STEEL)
    assert fit.tests[0].offset == pytest.approx((0.004, -3e4), rel=0.02)
    assert "starts off zero" in fit.notes[0]


def test_a_test_that_starts_under_load_is_not_shifted():
    fit = yure.fit_law(PATH[2:], FORCE[2:], "Bilinear")
    assert fit.tests[0].offset == (0, 0)
    assert_same(fit.spring, STEEL)


def test_a_fracture_does_not_bend_the_law_and_is_not_hidden():
    broken = np.flatnonzero(PATH > 0.07)[0]
    force = np.where(np.arange(len(PATH)) < broken, FORCE, 0.0)
    fit = yure.fit_law(PATH, force, "Bilinear")
    assert_same(fit.spring, STEEL, 0.03)
    assert fit.tests[0].fracture == broken - 1
    assert fit.error_before_fracture < 0.01
    assert fit.error == pytest.approx(error_of(fit, PATH, force))
    assert "The law misses it" in str(fit).replace("\n  ", " ")
    assert yure.fit_law(PATH, force, "Bilinear", stop_at_fracture=False).error < fit.error


def test_a_brace_that_buckles_has_not_fractured():
    path = PATH[: np.flatnonzero(PATH.min() == PATH)[-1] + 1]
    fit = yure.fit_law(path, yure.Buckling(4e7, 4e5, 1.0).drive(path), "Elastic")
    assert fit.tests[0].fracture is None


@pytest.mark.parametrize("law", ["Slip", "Multilinear", "Deteriorating"])
def test_the_printed_spring_reads_back(law, tmp_path):
    fit = yure.fit_law(PATH, yure.PeakOriented(4e7, 4e5, 0.05, 0.3, 0.7, 0.25).drive(PATH), law)
    assert tomllib.loads(fit.to_toml())["springs"][0]["type"] == law
    (path := tmp_path / "model.toml").write_text(
        f"version = 1\n[[stories]]\nmass = 1\nheight = 1\n{fit.to_toml()}"
    )
    (spring,) = yure.read_model(path).stories[0].springs
    assert spring == eval(fit.to_python())
    np.testing.assert_allclose(spring.drive(PATH), fit.spring.drive(PATH), atol=100)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"force": FORCE[1:]}, "same number of samples"),
        ({"force": FORCE * 0}, "force never changes"),
        ({"force": -FORCE}, "opposite sign"),
        ({"force": PATH, "deformation": FORCE}, "probably swapped"),
        ({"force": np.where(PATH > 0.07, np.nan, FORCE)}, "is nan"),
        ({"force": [FORCE, FORCE]}, "1 tests, but force has 2"),
        ({"deformation": np.zeros(2_000_001)}, "past the limit"),
        ({"law": "Bilinaer"}, "Bilinear"),
        ({"law": yure.OilDamper}, "cannot fit a damper"),
        ({"law": STEEL}, "one of the classes"),
        ({"law": []}, "law is empty"),
        ({"fixed": {"beta": 0.5}}, "Bilinear has no beta"),
        ({"fixed": {"hardning": 0.5}}, "hardening"),
        ({"fixed": {"hardening": 5}}, "not a percentage"),
        ({"fixed": {"k": None}}, "needs a number"),
        ({"fixed": {"k": 1}, "bounds": {"k": (1, 2)}}, "both fixed and bounded"),
        ({"bounds": {"k": (2, 1)}}, "2 is above 1"),
        ({"bounds": {"k": 2}}, r"must be \(low, high\)"),
        ({"bounds": {"hardening": (2, 3)}}, "but it must be"),
        ({"law": "Slip", "fixed": {"side": "up"}}, "must be one of"),
        ({"law": "Trilinear", "fixed": {"gamma1": 0.1, "gamma2": 0.2}}, "no Trilinear was found"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(yure.InputError, match=message):
        yure.fit_law(**{"deformation": PATH, "force": FORCE, "law": "Bilinear"} | change)


def measured(name):
    (path,) = (SHARED / "measured" / "loops").glob(f"{name}*.csv")
    return np.loadtxt(path, delimiter=",", skiprows=1).T


@needs_shared
@pytest.mark.parametrize("name", ["rc_column", "shear_wall", "steel_column", "timber"])
def test_a_measured_specimen_that_does_not_fracture_is_followed_within_the_aim(name):
    fit = yure.fit_law(*measured(name))
    assert fit.tests[0].fracture is None
    assert fit.error < 0.045


@needs_shared
@pytest.mark.parametrize("name", ["brace_hss", "brace_w8", "damper", "rcwall"])
def test_a_measured_fracture_is_found_in_the_last_cycles(name):
    path, force = measured(name)
    assert yure.fit_law(path, force, "Elastic").tests[0].fracture > 0.75 * len(path)


def test_noise_that_upsets_a_pinched_law_does_not_hide_it():
    spring, path = yure.PeakOriented(4e7, 3e5, 0.05, 0, 0.5, 0.3), cycles(points=30_000)
    noisy = path + np.random.default_rng(0).normal(0, 1e-4, len(path))
    fit = yure.fit_law(noisy, spring.drive(path), ["Takeda", "PeakOriented"])
    assert_same(fit.spring, spring, 0.04)
    assert fit.error < 0.01
    assert fit.fitted_energy == pytest.approx(fit.measured_energy, rel=0.03)


def test_a_noisy_push_gives_a_rule_that_dissipates_and_says_that_it_is_open():
    push, rng = np.linspace(0, 0.06, 600), np.random.default_rng(0)
    force = STEEL.drive(push) + rng.normal(0, 2e3, 600)
    fit = yure.fit_law(push + rng.normal(0, 1e-4, 600), force, "Multilinear")
    assert fit.spring.rule in ("kinematic", "peak")
    assert "rule" in fit.undetermined
    assert "never turns" in fit.notes[-1]


def test_a_named_point_keeps_its_number_and_its_value():
    def points(**fixed):
        return yure.fit_law(
            PATH, FORCE, "Multilinear", fixed=fixed | {"rule": "peak"}
        ).spring.points

    assert points(negative_d2=0.03, negative_f2=5e5)[5] == (-0.03, -5e5)
    assert [at for at, _ in points(d3=0.02)][2:] == [0.02, 0.08]


def test_a_fixed_parameter_holds_for_both_sides_unless_the_other_is_named():
    fixed = {"hysteresis": "bilinear", "cap_ratio": 1.0, "negative_post_cap_deformation": 0.9}
    spring = yure.fit_law(PATH, FORCE, "Deteriorating", fixed=fixed).spring
    assert (spring.negative_cap_ratio, spring.negative_post_cap_deformation) == (None, 0.9)


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        ("Deteriorating", {"fixed": {"onset": 1, "alpha_y": 0.3}}, "alpha_y does nothing"),
        ("PeakOriented", {"fixed": {"pinch_y": 1}, "bounds": {"pinch_x": (0.2, 0.4)}}, "nothing"),
        ("Multilinear", {"bounds": {"points": (2, 4)}}, "fixed but not bounded"),
    ],
)
def test_parameters_that_contradict_each_other_are_refused(law, options, message):
    with pytest.raises(yure.InputError, match=message):
        yure.fit_law(PATH, FORCE, law, **options)


def test_a_corner_that_the_loop_lacks_is_undetermined():
    assert "fy" in yure.fit_law(PATH, FORCE, "Trilinear").undetermined
    fixed = {"hysteresis": "bilinear"}
    assert "cap_ratio" in yure.fit_law(PATH, FORCE, "Deteriorating", fixed=fixed).undetermined


def test_a_partial_drop_is_pointed_out():
    at = np.flatnonzero(PATH > 0.07)[0]
    fit = yure.fit_law(PATH, np.where(np.arange(len(PATH)) < at, FORCE, 0.4 * FORCE), "Bilinear")
    assert any(f"at once after sample {at}," in note for note in fit.notes)
