"""Studies of buildings that a mainshock has damaged, and the other options of their runs."""

import dataclasses
import json
import multiprocessing
import re
import shutil
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import yure
from studies import braced
from studies.cases import BUILDING, RECORDS, assert_same_bits, ida, monte_carlo
from support import ROOT, noise, stack
from yure import InputError, Status, YureWarning, studies
from yure._base.errors import muffled
from yure.cli import main
from yure.studies._execution import mainshock as event

SHOCK = noise(11, samples=200, dt=0.02, pga=4.0)
STRENGTH = {"fy": stats.lognorm(0.5, scale=2.5e3)}
FILE = """
version = 1
kind = "stripes"
intensity = "pga"
levels = ["0.3 g", "0.6 g", "1 g"]
collapse_drift_ratio = 0.03
samples = 24
envelopes = true
floor_periods = ["0.2 s", 1]
records.synthetic = { count = 4, duration = "8 s" }
parameters = [{ place = "fy", factor = { type = "lognormal", median = 1, dispersion = 0.6 } }]
mainshock = { synthetic = { count = 1, seed = 9, duration = "8 s" }, pga = "0.6 g" }
[[model.stories]]
mass = "100 t"
height = "3.5 m"
springs = [{ type = "PerfectlyPlastic", k = "16 kN/mm", fy = "200 kN" }]
"""


def building(fy):
    springs = yure.Bilinear(4e5, fy, 0.02), yure.Bilinear(3e5, 0.8 * fy, 0.02)
    return stack(*springs, damping=yure.Rayleigh(0.03))


def one_at_a_time(fy):
    return building(float(fy))


def damaged(kind, model=building, **options):
    """The mainshock collapses some of its samples."""
    options = {"samples": 40, "mainshock": SHOCK, "collapse_drift_ratio": 0.02} | options
    if kind is not studies.MonteCarlo:
        options["intensity"] = "pga"
    if kind in (studies.Stripes, studies.IDA):
        options["levels"] = [1.0, 3.0, 5.0, 8.0, 12.0]
    if kind is studies.Cloud:
        options["scale"] = [0.5, 1.0, 1.5, 2.0, 2.5]
    with muffled():
        return kind(model, RECORDS, STRENGTH, **options)


def quietly(study, *arguments, **options):
    with muffled():
        return study.run(*arguments, **options)


@pytest.mark.parametrize("rest", [True, False])
@pytest.mark.parametrize("model", [building, one_at_a_time])
@pytest.mark.parametrize("kind", [studies.MonteCarlo, studies.Cloud, studies.Stripes, studies.IDA])
def test_each_run_is_that_of_simulate(kind, model, rest):
    result = quietly(damaged(kind, model, rest=rest, samples=12), chunk=7)
    each, limit = building(result["fy"]), {"collapse_drift_ratio": 0.02}
    first = yure.simulate(each, SHOCK, keep_state=True, **limit)
    records = [RECORDS[i] for i in result["record_index"]]
    later = yure.simulate(each, records, result["scale"], start=first, rest=rest, **limit)
    np.testing.assert_array_equal(result.status, later.status)
    np.testing.assert_array_equal(result["peak_drift"], later.peak_drift)
    np.testing.assert_array_equal(result["springs.eta_plus"], later.springs.eta_plus)
    np.testing.assert_array_equal(result["mainshock_peak_drift_ratio"], first.peak_drift_ratio)
    np.testing.assert_array_equal(result["mainshock_collapsed"], later.steps == 0)


def test_a_building_meets_the_mainshock_and_rests_once(monkeypatch):
    study, runs = damaged(studies.IDA), []

    def counting(function):
        def counted(*arguments, **options):
            result = function(*arguments, **options)
            runs.extend(result.shape)
            return result

        return counted

    monkeypatch.setattr(event, "simulate", counting(event.simulate))
    monkeypatch.setattr(event, "run_one", counting(event.run_one))
    assert len(quietly(study)) > 100
    assert runs == [40] * 4  # the mainshock, and three stages of rest


def test_processes_and_a_resumed_folder_give_the_same_bits(tmp_path):
    study = damaged(studies.IDA)
    whole = quietly(study)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert_same_bits(quietly(study, tmp_path, executor=pool, chunk=9), whole)
    max(tmp_path.glob("samples-*")).unlink()
    assert_same_bits(quietly(study, tmp_path, chunk=3), whole)


def test_a_monte_carlo_counts_the_collapses_of_both_events():
    with pytest.warns(YureWarning, match=r"collapsed \d+ of 40 samples. They count as COLLAPSED"):
        result = damaged(studies.MonteCarlo).run()
    fallen = result.mainshock_collapses
    assert 0 < fallen < result.counts[Status.COLLAPSED]
    assert f"the mainshock collapsed {fallen} of 40" in repr(result)
    # A later collapse is not the mainshock's.
    assert result.exceedance("mainshock_collapsed", 0).value == fallen / 40
    assert result.exceedance("mainshock_peak_drift_ratio", 0.02).value == fallen / 40


@pytest.mark.parametrize("kind", [studies.Cloud, studies.Stripes, studies.IDA])
def test_a_fragility_is_that_of_the_buildings_left_standing(kind, tmp_path):
    both = quietly(damaged(studies.MonteCarlo))
    with pytest.warns(YureWarning, match="of 40 samples. They are left out"):
        result = damaged(kind).run(tmp_path)
    with pytest.warns(YureWarning, match="They are left out"):
        assert studies.load(tmp_path).mainshock_collapses == both.mainshock_collapses > 0
    assert set(result["sample"]) == set(both["sample"][~both["mainshock_collapsed"]])
    assert result["steps"].min() > 0
    assert 1 < result.fragility().median < 12
    assert "drifts include the residual" in " ".join(result._model_notes())


@pytest.mark.parametrize("kind", [studies.Cloud, studies.Stripes, studies.IDA])
def test_every_answer_counts_the_samples_that_are_left_out(kind):
    result = quietly(damaged(kind))
    said, curve = f"leaves out {result.mainshock_collapses} that the mainshock", result.fragility()
    assert said in str(curve)
    assert said in str(curve.probability(3.0))
    if kind is not studies.IDA:
        runs = result.at(1.0) if kind is studies.Stripes else result
        assert said in str(runs.probability(Status.COLLAPSED))
    own = getattr(yure.plots, kind.__name__.lower())
    for plot, of in ((own, result), (yure.plots.fragility, result), (yure.plots.fragility, curve)):
        assert said in " ".join(plot(of, ax=Figure().subplots()).get_legend_handles_labels()[1])


def test_a_monte_carlo_leaves_none_out():
    assert "leaves out" not in str(quietly(damaged(studies.MonteCarlo)).quantile("v_e", 0.1))


def test_the_collapse_margin_warns_of_the_samples_that_are_left_out():
    result = quietly(damaged(studies.IDA))
    with pytest.warns(YureWarning, match=f"leaves out the {result.mainshock_collapses} of 40"):
        result.collapse_margin(3.0)


@pytest.mark.parametrize("quantity", ["peak_drift_ratio", "springs.eta_plus"])
@pytest.mark.parametrize("kind", [studies.Cloud, studies.Stripes, studies.IDA])
def test_a_curve_counts_the_samples_that_the_mainshock_left_past_the_limit(kind, quantity):
    still = quietly(dataclasses.replace(damaged(studies.Stripes), levels=[1e-6]))
    limit = np.quantile(still._demands(quantity), 0.8)
    already = np.count_nonzero(still._demands(quantity) > limit)
    study = damaged(kind)
    if kind is not studies.Cloud:
        study = dataclasses.replace(study, levels=[1e-6, *study.levels])
    result = quietly(study)
    with pytest.warns(YureWarning) as caught:
        curve = result.fragility(quantity, limit)
    assert any("past the limit already" in str(x.message) for x in caught)
    counted = int(re.search(rf"up to (\d+) of {len(still)} samples", str(curve))[1])
    assert counted >= already > 0
    assert counted == already or kind is studies.Cloud


def test_a_limit_that_the_mainshock_cannot_have_passed_draws_no_doubt():
    result = quietly(damaged(studies.IDA))
    assert "already" not in str(result.fragility("peak_drift_ratio", 0.0199))
    # Every run passes this limit, but an acceleration starts afresh.
    assert not result._mainshock_doubt("peak_acceleration", 0.0)


def test_ida_curves_start_at_the_first_run():
    result = quietly(damaged(studies.IDA))
    lines = yure.plots.ida(result, ax=Figure().subplots()).lines
    for line in lines:
        points = line.get_xydata()
        assert (points[np.isfinite(points[:, 0])] > 0).all()
    (median,) = (x.get_xydata() for x in lines if x.get_label() == "50 % exceed")
    first = np.sort(result._demands("peak_drift_ratio")[result["intensity"] == 1.0])
    assert median[np.isfinite(median[:, 0])][0] == pytest.approx([100 * first[len(first) // 2], 1])


def test_an_ida_does_not_bisect_towards_zero():
    result = quietly(damaged(studies.IDA))
    stored = sum(map(len, result._store.tables(["sample"])))
    assert stored - len(result) == result.mainshock_collapses
    assert len(result.brackets().failed) == 40 - result.mainshock_collapses


def test_pelicun_is_told_of_the_samples_that_are_left_out():
    stripe = quietly(damaged(studies.Stripes)).at(1.0)
    with pytest.raises(InputError, match="of 40 runs"):
        stripe.to_pelicun()


def test_a_mainshock_that_leaves_nothing_standing():
    with pytest.warns(YureWarning, match="collapsed 5 of 5"):
        result = ida(mainshock=SHOCK.scaled(factor=20)).run()
    assert len(result) == 0
    for answer in (result.fragility, result.brackets):
        with pytest.raises(InputError, match="collapsed every sample"):
            answer()


def test_a_mainshock_that_does_not_converge_leaves_its_runs_unknown():
    # Numbers that overflow cannot be right.
    with muffled():
        shock = SHOCK.scaled(factor=1e300)
    study = monte_carlo(samples=5, mainshock=shock, collapse_drift_ratio=None)
    with pytest.warns(YureWarning, match="5 of 5 runs did not converge"):
        result = study.run()
    assert result.mainshock_collapses == 0
    with pytest.raises(InputError, match="no run has converged"):
        result.exceedance("mainshock_collapsed", 0)


def test_a_frame_is_doubted_for_what_its_braces_met_in_the_mainshock():
    shock = yure.Motion(braced.RECORDS[0], braced.RECORDS[1]).scaled(factor=8)
    weak = [x.scaled(factor=0.01) for x in braced.RECORDS]
    with pytest.warns(YureWarning, match="passed its buckling load in 3 of 3"):
        result = studies.MonteCarlo(braced.frame(), weak, mainshock=shock, dt=0.002).run()
    with muffled():
        alone = studies.MonteCarlo(braced.frame(), [shock], dt=0.002).run()
    assert np.all(result["peak_buckling_ratio"] == alone["peak_buckling_ratio"])
    assert result.manifest["vertical"] == "used"


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"mainshock": None}, "mainshock"),
        ({"mainshock": SHOCK.scaled(factor=0.5)}, "mainshock"),
        ({"mainshock": yure.Motion(SHOCK, SHOCK)}, "mainshock"),
        ({"rest": False}, r"rest after the mainshock \(True there, False here"),
        ({"envelopes": True}, r"envelopes \(False there, True here"),
        ({"floor_periods": [0.5]}, "floor_periods"),
    ],
)
def test_a_folder_of_other_options_is_refused(change, difference, tmp_path):
    study = monte_carlo(samples=4, mainshock=SHOCK)
    quietly(study, tmp_path)
    with pytest.raises(InputError, match=f"differs in its {difference}"):
        quietly(dataclasses.replace(study, **change), tmp_path)


@pytest.mark.parametrize("option", [{"mainshock": braced.RECORDS[0]}, {"envelopes": True}])
def test_an_earlier_folder_is_not_taken_for_a_study_with_a_new_option(option, tmp_path):
    old = shutil.copytree(ROOT / "tests/fixtures/frame_studies_v1/by_places", tmp_path / "old")
    with pytest.raises(InputError, match=f"differs in its {next(iter(option))}"):
        dataclasses.replace(braced.by_places(), **option).run(old)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"mainshock": [SHOCK]}, "one Record or Motion"),
        ({"mainshock": "a.AT2"}, "one Record or Motion"),
        ({"mainshock": yure.Record(np.ones((2, 9)), 0.02)}, "not a batch"),
        ({"mainshock": noise(dt=0.001), "dt": 0.02}, "20 times"),
        ({"rest": False}, "give mainshock too"),
        ({"mainshock": SHOCK, "rest": "no"}, "rest"),
        ({"envelopes": "yes"}, "envelopes"),
        ({"floor_periods": [-1.0]}, "floor_periods"),
    ],
)
def test_bad_options(bad, message):
    with pytest.raises(InputError, match=message):
        monte_carlo(**bad)


def test_envelopes_and_floor_spectra_are_those_of_simulate(tmp_path):
    options = {"envelopes": True, "floor_periods": [0.1, 0.3, 1.0]}
    studies.MonteCarlo(BUILDING, RECORDS, **options).run(tmp_path)
    result, expected = studies.load(tmp_path), yure.simulate(BUILDING, RECORDS, **options)
    for name in ("floor_spectra", "peak_velocity", "peak_ground_velocity"):
        np.testing.assert_array_equal(result[name], getattr(expected, name))
    np.testing.assert_array_equal(result["floor_spectra_2_3"], expected.floor_spectra[:, 1, 2])
    assert result._unit("floor_spectra_2_3") == "m/s**2"


def command(text, tmp_path, *options):
    (tmp_path / "study.toml").write_text(text)
    return main(["study", str(tmp_path / "study.toml"), "--out", str(tmp_path / "runs"), *options])


def test_the_command_counts_the_collapses_of_the_mainshock(tmp_path, capsys):
    assert command(FILE, tmp_path, "--json", "--report", str(tmp_path / "a.html")) == 0
    found = json.loads(capsys.readouterr().out)
    fallen = found["mainshock_collapses"]
    assert 0 < fallen < 24
    assert sum(found["counts"].values()) == 3 * (24 - fallen)
    assert command(FILE, tmp_path) == 0
    for text in (capsys.readouterr().out, (tmp_path / "a.html").read_text(encoding="utf-8")):
        assert f"mainshock collapsed {fallen} of 24 samples" in " ".join(text.split())
    study = studies.read_study(tmp_path / "study.toml")
    assert study.mainshock == yure.motions.synthetic(9, duration=8).scaled(pga=0.6 * yure.units.g)
    assert (study.rest, study.envelopes, list(study.floor_periods)) == (True, True, [0.2, 1.0])


def test_the_command_fails_if_nothing_is_left_standing(tmp_path, capsys):
    text = FILE.replace('pga = "0.6 g"', 'pga = "4 g"')
    assert command(text, tmp_path, "--report", str(tmp_path / "a.html")) == 1
    printed = capsys.readouterr()
    assert "collapsed 24 of 24" in printed.out
    assert "is not written" in printed.err


def test_a_file_names_one_mainshock(tmp_path, capsys):
    assert command(FILE.replace("count = 1,", "count = 2,"), tmp_path) == 2
    assert "holds 2 records, but a study has one mainshock" in capsys.readouterr().err
