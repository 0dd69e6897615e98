"""Members that the model lets lose their strength hold no column down."""

import dataclasses

import numpy as np
import pytest

import yure
from yure import Brace, FrameBuilding, FrameLine, Section, column_base
from yure.column_base._capacity import Lifter, greatest_lift

BASE = yure.ExposedBase(2, bolt_area=5e-4, bolt_length=0.6, yield_stress=3e8, bolt_offset=0.3)
PINNED = Section(0.02, inertia=1e-12)
# 1,000 kN at yield, of which 800 kN lifts; and 300 kN·m, which gives 100 kN of shear over 6 m.
TUBE = Section(5e-3, inertia=5e-5, yield_stress=2e8)
BEAM = Section(0.02, inertia=5e-4, plastic_modulus=1.5e-3, yield_stress=2e8)
COLUMN = dataclasses.replace(BEAM, plastic_modulus=3e-3)
HINGE = yure.DeterioratingHinge(1.2, plastic_rotation=0.02, post_cap_rotation=0.1)


def frame(span, beam, patterns=(), column=COLUMN, mass=1e-3, brace=None, **options):
    brace = {"section": TUBE} | (brace or {})
    braces = [Brace(1, bay=bay, pattern=x, **brace) for bay, x in enumerate(patterns, 1)]
    line = FrameLine([span] * 2, columns=[column], beams=[beam], base=BASE, braces=braces)
    return FrameBuilding([4], masses=[mass], lines=[line], **options)


def lifts(building):
    return pytest.approx((column_base.check_frame(building).frame_max_force / 1e3), abs=0.01)


@pytest.mark.parametrize("patterns", [("falling", "rising"), ("rising", "falling")])
def test_a_buckling_brace_offsets_none(patterns):
    plastic, buckling = (
        frame(3, PINNED, patterns, brace={"law": law}) for law in ("plastic", "buckling")
    )
    assert lifts(buckling) == [800, 800, 800]
    assert not column_base.check_frame(plastic).rocks[1]
    check = column_base.check_frame(buckling)
    assert check.rocks[1]
    assert "hold nothing down at column 1" in " ".join(check.to_dict()["notes"])
    assert "lets lose" not in " ".join(column_base.check_frame(plastic).summary().notes)


def test_a_beam_that_a_chevron_pulls_down_offsets_none():
    assert lifts(frame(6, BEAM, ["chevron"] * 2, brace={"law": "buckling"})) == [900, 900, 900]


def test_a_beam_that_weakens_offsets_none_and_lifts_with_its_cap():
    assert lifts(frame(6, BEAM)) == [100, 0, 100]
    assert lifts(frame(6, dataclasses.replace(BEAM, hinge=HINGE))) == [120, 120, 120]


def test_a_beam_on_columns_that_weaken_offsets_none():
    assert lifts(frame(6, BEAM, column=dataclasses.replace(COLUMN, hinge=HINGE))) == [100] * 3
    assert lifts(frame(6, BEAM, axial_interaction=True)) == [100] * 3
    elastic = Section(0.02, inertia=5e-4)
    assert lifts(frame(6, BEAM, column=elastic, axial_interaction=True)) == [100, 0, 100]


def test_in_a_sway_the_next_beam_does_not_stand_in_for_a_column():
    line = FrameLine([6] * 4, columns=[COLUMN], beams=[BEAM], base=BASE)
    assert (
        lifts(FrameBuilding([4], masses=[1e-3], lines=[line], axial_interaction=True)) == [100] * 5
    )


def test_a_length_factor_lowers_what_a_plastic_brace_holds_down():
    building = frame(3, PINNED, ["falling", "rising"], brace={"length_factor": 4.0})
    euler = np.pi**2 * 205e9 * 5e-5 / 20**2
    assert lifts(building) == [800, 800 - 0.8 * euler / 1e3, 800]


@pytest.mark.parametrize("seed", range(8))
def test_no_history_of_drift_takes_two_buckling_braces_past_the_bound(seed):
    rng = np.random.default_rng(seed)
    forces, drifts, slenderness = rng.uniform([0.3, 0.4, 0.3], [1, 1, 2.5], (2, 3)).T
    path = np.cumsum(rng.normal(size=3000))
    path *= rng.uniform(2, 20) / abs(path).max()
    one, other = map(yure.Buckling, forces / drifts, forces, slenderness, strict=True)
    lifters = [Lifter(*x, weakens=True) for x in zip(forces * [1, -1], drifts, strict=True)]
    assert abs(one.drive(path) + other.drive(-path)).max() <= greatest_lift(lifters)


def test_a_pushover_rocks_a_base_that_passes_with_plastic_braces():
    def building(law):
        made = frame(3, PINNED, ["falling", "rising"], mass=2e3, brace={"law": law})
        base = dataclasses.replace(BASE, yield_stress=1.5e8, bolt_offset=1e-3)
        line = dataclasses.replace(made.lines[0], base=[yure.Fixed(), base, yure.Fixed()])
        return dataclasses.replace(made, lines=[line])

    assert column_base.check_frame(building("plastic")).ok
    assert not column_base.check_frame(building("buckling")).ok
    assert yure.pushover(building("buckling"), 0.3, steps=100).uplift[-1, 1] > 0.03


@pytest.mark.parametrize("law", ["plastic", "buckling"])
def test_arrays_of_sections_and_masses_match_single_frames(law):
    def check(size, mass):
        tube = Section.pipe(0.15 * size, thickness=0.006, yield_stress=235e6)
        hinge = dataclasses.replace(HINGE, cap_ratio=size)
        sizes = {"width": 0.2, "web": 0.008, "flange": 0.013, "yield_stress": 235e6}
        beams = [Section.h(0.4 * size, **sizes), Section.h(0.5, hinge=hinge, **sizes)]
        column = Section.box(0.2 * size, thickness=0.012, yield_stress=295e6, hinge=hinge)
        brace = {"section": tube, "law": law, "length_factor": size}
        return column_base.check_frame(frame(6, beams, ["chevron", "rising"], column, mass, brace))

    sizes, masses = np.array([1.0, 1.3, 1.8]), np.array([2e4, 9e4])
    batch = check(sizes[:, None], masses)
    for name in ("frame_max_force", "max_force", "plate_shear_bound", "rocks", "_weakens"):
        singles = [[getattr(check(a, b), name) for b in masses] for a in sizes]
        np.testing.assert_allclose(getattr(batch, name), singles)
    assert len(batch.summary().tables[0].rows) == 18
