"""Demands for pelicun, from results and from studies, and what pelicun itself makes of them."""

import dataclasses
import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import yure
from studies import braced
from studies.cases import BUILDING, RECORDS, ida, monte_carlo
from support import PELICUN, ROOT, pelicun_fault, stack
from yure import InputError, Status, YureWarning, studies

PELICUN_PYTHON = PELICUN / "bin" / "python"
needs_pelicun = pytest.mark.skipif(bool(pelicun_fault()), reason=pelicun_fault() or "")
ISOLATED = dataclasses.replace(
    BUILDING,
    isolation=yure.Isolation(1e3, springs=[yure.Bilinear(1e5, 1e3, 0.1)]),
    damping=yure.StiffnessProportional(0.02),
)
# In inches and seconds, so that a unit that pelicun passes unconverted shows.
LOAD = """
import json, sys
from pelicun.assessment import Assessment
assessment = Assessment({"PrintLog": False})
factors = assessment.unit_conversion_factors
for unit in ("mps", "mps2"):
    factors[unit] /= 0.0254
assessment.demand.load_sample(sys.argv[1])
sample = assessment.demand.sample
print(json.dumps({
    "sample": {"-".join(name): sample[name].tolist() for name in sample},
    "known": all(unit in factors for unit in assessment.demand.user_units),
}))
"""


def run(building=BUILDING, records=RECORDS, **options):
    return yure.simulate(building, records, envelopes=True, **options)


def block(table, kind):
    return table.drop("Units").filter(like=kind).to_numpy(float)


def edited(result, name, run, value):
    values, slices = result._runs.totals
    values = values.copy()
    values[run, slices[name]] = value
    return type(result)(result._runs._replace(totals=(values, slices)), result._labels)


def printed_by(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("building", "heights"),
    [(BUILDING, [3.0, 3.0]), (braced.frame(brace={"law": "buckling"}), [4.0, 3.5])],
)
def test_each_column_holds_its_demand(building, heights):
    result = run(building, scale=-1.5, dt=0.002)
    table = result.to_pelicun(direction=2)
    assert list(table.index) == ["Units", 0, 1, 2, 3, 4]
    assert table.loc["Units"].to_dict() == {
        **{f"1-PFA-{floor}-2": "mps2" for floor in (0, 1, 2)},
        **{f"1-PFV-{floor}-2": "mps" for floor in (0, 1, 2)},
        **{f"1-{kind}-{story}-2": "rad" for kind in ("PID", "RID") for story in (1, 2)},
    }
    np.testing.assert_allclose(block(table, "PFA-0")[:, 0], [1.5 * x.pga for x in RECORDS])
    np.testing.assert_allclose(block(table, "PFV-0")[:, 0], [1.5 * x.pgv for x in RECORDS], 0.02)
    np.testing.assert_array_equal(block(table, "PFA")[:, 1:], result.peak_acceleration)
    np.testing.assert_array_equal(block(table, "PFV")[:, 1:], result.peak_velocity)
    np.testing.assert_array_equal(block(table, "PID"), result.peak_drift_ratio)
    np.testing.assert_array_equal(block(table, "RID"), abs(result.residual_drift) / heights)


def test_one_run_is_one_row():
    assert run(records=RECORDS[1]).to_pelicun().loc[0].equals(run().to_pelicun().loc[1])


@needs_pelicun
def test_pelicun_loads_the_file_and_converts_its_units(tmp_path):
    table = run().to_pelicun(tmp_path / "demands.csv")
    loaded = json.loads(printed_by(PELICUN_PYTHON, "-c", LOAD, tmp_path / "demands.csv"))
    assert loaded["known"]
    assert {f"1-{name}" for name in loaded["sample"]} == set(table.columns)
    for name, values in loaded["sample"].items():
        inch = 0.0254 if name.startswith("PF") else 1.0
        np.testing.assert_allclose(np.multiply(values, inch), block(table, name)[:, 0], atol=1e-15)


@needs_pelicun
def test_the_example_reaches_a_loss():
    printed = printed_by(
        sys.executable, ROOT / "examples" / "loss.py", "--quick", "--pelicun", PELICUN_PYTHON
    )
    mean = float(re.search(r"mean \$([\d,]+)", printed)[1].replace(",", ""))
    # Between one story's partitions cracked, and every component in its last damage state.
    assert 20 * 1500 < mean < 3 * (20 * 6000 + 10 * 9000 + 8 * 800)


def test_the_file_is_the_table_and_is_not_replaced_unasked(tmp_path):
    path = tmp_path / "demands.csv"
    table = run().to_pelicun(path)
    with pytest.raises(InputError, match="already exists"):
        run().to_pelicun(path, direction=2)
    assert path.read_text().splitlines() == table.to_csv().splitlines()
    run().to_pelicun(path, direction=2, overwrite=True)
    assert "1-PID-1-2" in path.read_text()


def test_without_envelopes_the_velocities_are_left_out_aloud():
    with pytest.warns(YureWarning, match="give simulate envelopes=True"):
        table = yure.simulate(BUILDING, RECORDS).to_pelicun()
    assert not block(table, "PFV").size
    with pytest.warns(YureWarning, match="give the study envelopes=True"):
        pd.testing.assert_frame_equal(
            studies.MonteCarlo(BUILDING, RECORDS).run().to_pelicun(), table, rtol=1e-12
        )


def test_runs_that_stop_early_are_refused_or_left_out_on_request():
    result = run(scale=[1, 50, 1, 1, 1], collapse_drift_ratio=0.1)
    result = edited(result, "Status", 3, Status.NOT_CONVERGED)
    with pytest.raises(InputError, match="5 runs, 1 ended COLLAPSED and 1 ended NOT_CONVERGED"):
        result.to_pelicun()
    table = result.to_pelicun(standing_only=True)
    assert list(table.index) == ["Units", 0, 2, 4]
    assert table.attrs["counts"] == {"OK": 3, "COLLAPSED": 1, "NOT_CONVERGED": 1}
    np.testing.assert_array_equal(block(table, "PID"), result.peak_drift_ratio[::2])
    with pytest.raises(InputError, match="no run has demands"):
        result[1].to_pelicun(standing_only=True)
    with pytest.raises(InputError, match="no runs"):
        result[:0].to_pelicun()


def test_a_residual_that_is_unknown_is_never_passed_on():
    with pytest.warns(YureWarning, match="NaN in 1 of 5 runs"):
        table = edited(run(), "Residual", 2, np.nan).to_pelicun()
    assert table.shape == (6, 8)
    assert not block(table, "RID").size


def test_floor_0_of_an_isolated_building_is_the_isolated_floor():
    result = run(ISOLATED)
    table = result.to_pelicun()
    assert table.shape == (6, 10)
    np.testing.assert_array_equal(block(table, "PFA-0")[:, 0], result.isolation.peak_acceleration)
    np.testing.assert_array_equal(block(table, "PFV-0")[:, 0], result.isolation.peak_velocity)
    study = studies.MonteCarlo(ISOLATED, RECORDS, envelopes=True).run()
    pd.testing.assert_frame_equal(study.to_pelicun(), table, rtol=1e-12)


def test_an_isolated_floor_without_mass_is_refused():
    result = run(ISOLATED)
    labels = result._labels._replace(layer=result._labels.layer._replace(floor=None))
    with pytest.raises(InputError, match="base_mass"):
        yure.Result(result._runs, labels).to_pelicun()


def test_a_list_of_buildings_is_exported_one_by_one():
    town = run([[stack(yure.Elastic(4e5), damping=yure.Rayleigh(0.03))], [BUILDING]])
    with pytest.raises(InputError, match=r"one building.*result\[0\]"):
        town.to_pelicun()
    assert town[1].to_pelicun().equals(run().to_pelicun())
    assert run([BUILDING]).to_pelicun().equals(run().to_pelicun())


def test_bounds_are_exported_one_by_one():
    result = run(ISOLATED, bounds={"nominal": {}, "upper": {"Bilinear": {"strength": 1.3}}})
    with pytest.raises(InputError, match="bounds nominal, upper"):
        result.to_pelicun()
    assert result[0].to_pelicun().equals(run(ISOLATED).to_pelicun())


def test_a_record_at_several_scales_warns():
    named = [dataclasses.replace(x, name=f"r{i}") for i, x in enumerate(RECORDS)]
    with pytest.warns(YureWarning, match="several scales"):
        assert len(run(records=named, scale=[[1], [2]]).to_pelicun()) == 11
    assert len(run(records=named, scale=[1, 2, 1, 2, 1]).to_pelicun()) == 6


def test_scaled_copies_of_a_record_warn():
    record = dataclasses.replace(RECORDS[0], name="r")
    copies = [record.scaled(pga=1), record.scaled(pga=2)]
    study = yure.studies.MonteCarlo(BUILDING, copies, envelopes=True).run()
    for result in (run(records=copies), run(records=record.scaled(pga=[1, 2])), study):
        with pytest.warns(YureWarning, match="several scales"):
            result.to_pelicun()
    assert len(run(records=[record, record]).to_pelicun()) == 3


def test_a_later_event_warns():
    first = yure.simulate(BUILDING, RECORDS[0], keep_state=True)
    with pytest.warns(YureWarning, match="later event"):
        table = run(start=first, rest=True).to_pelicun()
    study = studies.MonteCarlo(BUILDING, RECORDS, mainshock=RECORDS[0], envelopes=True).run()
    with pytest.warns(YureWarning, match="later event"):
        pd.testing.assert_frame_equal(study.to_pelicun(), table, rtol=1e-12)


@pytest.mark.parametrize("bad", [{"direction": 0}, {"direction": 3}, {"standing_only": "no"}])
def test_bad_arguments(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        run().to_pelicun(**bad)


def test_a_study_divides_each_residual_by_its_own_height():
    heights = {"height": stats.uniform(2.5, 2.0)}
    result = monte_carlo(parameters=heights, envelopes=True, scale=2.0).run()
    stood = result.status == Status.OK
    assert 0 < stood.sum() < len(result)
    with pytest.raises(InputError, match="ended COLLAPSED"):
        result.to_pelicun()
    table = result.to_pelicun(standing_only=True)
    assert list(table.index[1:]) == list(result["sample"][stood])
    expected = abs(result["residual_drift"]) / result["height"][:, None]
    np.testing.assert_allclose(block(table, "RID"), expected[stood], rtol=1e-12)


def test_a_study_is_exported_one_intensity_at_a_time():
    options = {"intensity": "pga", "envelopes": True}
    stripes = studies.Stripes(BUILDING, RECORDS, levels=[1.0, 2.0], **options).run()
    with pytest.raises(InputError, match=r"2 levels.*at\(level\)"):
        stripes.to_pelicun()
    np.testing.assert_allclose(block(stripes.at(2.0).to_pelicun(), "PFA-0"), 2.0)
    with pytest.raises(InputError, match="an IDA"):
        ida().run().to_pelicun()
    with pytest.warns(YureWarning, match="from 4 to 20"):
        studies.Cloud(BUILDING, RECORDS, scale=[1, 2, 3, 4, 5], **options).run().to_pelicun()


def test_an_earlier_folder_says_what_it_lacks():
    folder = ROOT / "tests" / "fixtures" / "frame_studies_v1" / "by_function"
    with pytest.raises(InputError, match=r"without the ground's peak.*new folder"):
        studies.load(folder).to_pelicun()
