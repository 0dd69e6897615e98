"""Newmark's β in a study: what the runs take, what is stored, and what is refused."""

import dataclasses
import re

import numpy as np
import pytest
from scipy import stats

import yure
from studies import braced
from studies.cases import BUILDING, RECORDS, assert_same_bits, monte_carlo
from support import ROOT, stack
from yure import InputError, YureWarning, studies
from yure.studies import Factor, MonteCarlo, _study

STEPPINGS = pytest.mark.parametrize(
    "stepping", [{}, {"dt": 0.01}, {"beta": 1 / 6}, {"dt": 0.01, "beta": 1 / 6}]
)


@STEPPINGS
@pytest.mark.parametrize("kind", ["MonteCarlo", "Cloud", "Stripes", "IDA"])
def test_every_kind_runs_as_simulate_does(kind, stepping):
    levels = {"intensity": "pga", "levels": [1.0, 6.0]} if kind in ("Stripes", "IDA") else {}
    options = stepping | {"collapse_drift_ratio": 0.025}
    result = getattr(studies, kind)(BUILDING, RECORDS, **levels, **options).run()
    records = [RECORDS[i] for i in result["record_index"]]
    expected = yure.simulate(BUILDING, records, result["scale"], **options)
    for name in ("dt", "beta", "peak_drift"):
        np.testing.assert_array_equal(result[name], getattr(expected, name))
    assert result._betas == sorted(set(expected.beta))
    assert result.manifest.get("beta", "absent") == stepping.get("beta", "absent")


@STEPPINGS
def test_a_mainshock_takes_the_same_beta(stepping):
    result = MonteCarlo(BUILDING, RECORDS, mainshock=RECORDS[0], **stepping).run()
    start = yure.simulate(BUILDING, RECORDS[0], keep_state=True, **stepping)
    expected = yure.simulate(BUILDING, RECORDS, start=start, rest=True, **stepping)
    np.testing.assert_array_equal(result["peak_drift"], expected.peak_drift)


def test_a_folder_resumes_only_with_its_own_beta(tmp_path):
    study = monte_carlo(dt=0.01, beta=1 / 6)
    study.run(tmp_path, chunk=50)
    max(tmp_path.glob("samples-*")).unlink()
    for other in (None, 1 / 4, 0.1667):
        with pytest.raises(InputError, match="another study, which differs in its beta"):
            dataclasses.replace(study, beta=other).run(tmp_path)
    assert_same_bits(study.run(tmp_path), study.run())


def test_an_older_folder_tells_its_beta_only_if_it_has_a_dt():
    result = studies.load(ROOT / "tests" / "fixtures" / "frame_studies_v1" / "by_places")
    assert "beta" not in result.columns
    assert result._betas == [1 / 4]
    store = result._store
    store.manifest["dt"] = None
    assert type(result)(store)._betas is None


@pytest.mark.parametrize("beta", [0, 0.3, np.nan, [1 / 4, 1 / 6], "1/6"])
def test_an_invalid_beta_is_refused(beta):
    with pytest.raises(InputError, match="beta"):
        monte_carlo(beta=beta)


@pytest.mark.parametrize("dt", [None, 0.001])
def test_a_frame_takes_only_average_acceleration(dt):
    study = dataclasses.replace(braced.by_places(), dt=dt, beta=1 / 4)
    with pytest.raises(InputError, match="beta must be 1/4 for a frame"):
        dataclasses.replace(study, beta=1 / 6)


@pytest.mark.parametrize("one_by_one", [False, True])
@pytest.mark.filterwarnings("ignore:the model's function does not work on arrays")
def test_the_stiffest_sample_names_a_step_that_suits_them_all(one_by_one, monkeypatch):
    def building(k, mass):
        return stack(yure.Elastic(float(k) if one_by_one else k), mass=mass)

    def study(dt):
        parameters = {"k": stats.lognorm(0.5, scale=1e7), "mass": stats.lognorm(0.5, scale=1e3)}
        return MonteCarlo(building, RECORDS, parameters, samples=100, dt=dt, beta=1 / 6)

    monkeypatch.setattr(_study, "_SCAN", 16)
    with pytest.raises(InputError, match="unstable") as refusal:
        study(0.02)
    named = re.search(r"in sample (\d+).*stable step is (\S+) s", str(refusal.value))
    result = study(float(named[2])).run()
    omega = np.sqrt(result["k"] / result["mass"])
    assert int(named[1]) == omega.argmax()
    assert float(named[2]) == pytest.approx(np.sqrt(12) / omega.max(), rel=0.01)


def test_a_building_that_is_unstable_at_a_millisecond_still_runs_at_its_default_step():
    stiff = stack(yure.Elastic(4e5), yure.Elastic(2e10), damping=yure.StiffnessProportional(0.03))
    result = MonteCarlo(stiff, RECORDS[:1], beta=1 / 6, mainshock=RECORDS[0], rest=False).run()
    assert result["dt"] < 1e-3


def test_tangent_damping_draws_the_warning_and_the_note_of_simulate():
    tangent = dataclasses.replace(BUILDING, damping=yure.StiffnessProportional(0.03, tangent=True))
    with pytest.warns(YureWarning, match="tangent damping lags"):
        MonteCarlo(tangent, RECORDS, beta=1 / 6).run()
    notes = MonteCarlo(tangent, RECORDS, dt=0.01, beta=1 / 6).run().manifest["notes"]
    assert notes == list(yure.simulate(tangent, RECORDS, dt=0.01, beta=1 / 6).notes)


@pytest.mark.parametrize("drawn", [stats.uniform(0.6, 0.3), Factor(stats.uniform(0.9, 0.2))])
def test_a_parameter_called_beta_keeps_its_name(drawn):
    flag = stack(
        yure.FlagShaped(4e5, 3e3, 0.02, beta=0.7), damping=yure.StiffnessProportional(0.03)
    )
    result = MonteCarlo(flag, RECORDS, {"beta": drawn}, samples=8).run()
    assert result["beta"].min() > 0.5
    assert result._betas == sorted(set(result["newmark_beta"]))
    assert set(result._betas) <= {1 / 12, 1 / 4}
