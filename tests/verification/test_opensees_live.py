"""Comparisons that run OpenSeesPy. docs/reference/laws.md explains each difference."""

import numpy as np
import pytest

import yure
from models.springs import buildings
from support import assert_close, far_field, needs_shared, opensees_fault
from verification import answers, cases
from verification.plain import plain

if opensees_fault():
    pytest.skip(opensees_fault(), allow_module_level=True)

from verification.peers import analysis, fibre_brace, laws, shear


@pytest.mark.parametrize("name", answers.CASES)
def test_opensees_gives_the_stored_answer(name):
    stored = answers.read()
    recomputed = answers.by_opensees(answers.inputs(answers.CASES[name]), stored["motion"])
    assert recomputed.keys() == stored[name]["answer"].keys()
    # Well inside what yure is allowed, with room for what OpenSees' iterations leave.
    tolerance = min(answers.CASES[name].tolerance / 10, 1e-5)
    for quantity, values in stored[name]["answer"].items():
        assert_close(recomputed[quantity], values, tolerance, quantity)


@pytest.mark.parametrize("name", cases.PATHS | cases.DAMPERS)
def test_every_point_of_a_path(name):
    case = answers.CASES[f"path: {name}"]
    path, dt = answers.path_of(answers.inputs(case))
    expected = laws.drive(plain(case.spring), path, dt)
    assert_close(case.spring.drive(path, dt=dt), expected, case.tolerance)


def test_self_centering_tends_to_our_flag_as_its_steps_shrink():
    spring = yure.FlagShaped(1, 1, 0.05, 0.6)

    def difference(steps):
        path = cases.through(cases.GROWING, steps)
        return abs(spring.drive(path) - laws.drive(plain(spring), path)).max()

    assert difference(2003) < difference(53) / 10


@pytest.mark.parametrize("slenderness", [0.55, 1.0, 1.7])
def test_buckling_follows_a_tube_of_fibres(slenderness):
    path = cases.through([1.5, -3, 2.5, -5, 4, 0], 40)
    fibres, ours = (
        fibre_brace.drive(slenderness, path),
        yure.Buckling(1, 1, slenderness).drive(path),
    )
    assert np.sqrt(np.mean((ours - fibres) ** 2)) < 0.1
    assert np.trapezoid(ours, path) == pytest.approx(np.trapezoid(fibres, path), rel=0.2)


@needs_shared
@pytest.mark.parametrize("name", buildings.STORIES)
def test_a_building_under_a_real_record(name):
    record = next(r for r in far_field() if "NIS000" in r.name).scaled(pgv=0.7)
    record = yure.Record(record.acc[500:1000], record.dt)
    building = buildings.five_stories(buildings.STORIES[name])
    dt, tolerance = buildings.agreement(name)
    ours = yure.simulate(building, record, dt=dt).peak_drift
    assert ours.max() > 1.5 * buildings.YIELD
    theirs = shear.simulate(plain(building), record.acc, record.dt, dt)["peak_drift"]
    assert_close(ours, theirs, tolerance)


@pytest.mark.parametrize("beta", [1 / 6, 1 / 12])
@pytest.mark.parametrize("name", ["Bilinear", "Trilinear", "Dashpot"])
def test_another_beta(monkeypatch, name, beta):
    choose = analysis.analysis
    monkeypatch.setattr(
        analysis, "analysis", lambda *given: choose(*given[:2], ("Newmark", 0.5, beta), given[3])
    )
    building, record = buildings.five_stories(buildings.STORIES[name]), cases.motion()
    ours = yure.simulate(building, yure.Record(record, 0.01), 2.0, dt=0.01, beta=beta).peak_drift
    assert ours.max() > 1.5 * buildings.YIELD
    theirs = shear.simulate(plain(building), 2 * np.array(record), 0.01, 0.01)["peak_drift"]
    assert_close(ours, theirs, 1e-7)
