import base64
import csv
import dataclasses
import json
import os
import re
import subprocess
import sys
from html import escape
from xml.etree import ElementTree

import numpy as np
import pytest

import yure
from support import ROOT, SHARED, assert_close, needs_shared, reference_cases
from yure.cli import main
from yure.cli._run_tables import analyse

MODEL = ROOT / "examples" / "shaking_table.toml"
NAMES = ["=1+1.csv", "神戸 <script>alert(1)<script> $x$.csv"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder whose `records` hold two motions of different length and step."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "records").mkdir()
    for name, pga, duration, dt in zip(NAMES, [1.0, 9.0], [3, 4], [0.01, 0.005], strict=True):
        record = yure.motions.synthetic(1, pga=pga, duration=duration, dt=dt)
        rows = (f"{t:.3f},{a:.17g}" for t, a in zip(record.time, record.acc, strict=True))
        path = tmp_path / "records" / name
        path.write_text("\n".join(["time (s),acceleration (m/s2)", *rows]))
    return tmp_path


def run(capsys, *arguments, status=0):
    try:
        exit_status = main(["run", *map(str, arguments)])
    except SystemExit as refusal:
        exit_status = refusal.code
    printed = capsys.readouterr()
    assert exit_status == status, printed.err
    return printed


def run_json(capsys, *arguments):
    return json.loads(run(capsys, *arguments, "--json").out, parse_constant=pytest.fail)


@needs_shared
def test_the_example_gives_the_reference_answer(capsys):
    (case,) = (x.values[0] for x in reference_cases("shear") if x.id == "F-4 case IV")
    record = SHARED / "records" / case["motion"]["record"]
    options = ["--time-scale", "0.5", "--pga", "500gal", "--dt", "1/400"]
    result = run_json(capsys, MODEL, record, *options)["result"]
    assert result["scale"] == pytest.approx([case["motion"]["scale"]])
    assert_close(result["peak_drift"][0], case["expect"]["peak_drift"], 1e-6)
    assert_close(result["springs"]["eta_plus"][0], case["expect"]["springs.eta_plus"], 1e-6)


@pytest.mark.parametrize(
    ("options", "scaling"),
    [
        ([], {}),
        (["--scale", "-1.5"], {"factor": -1.5}),
        (["--pga", "0.5 g"], {"pga": 4.903325}),
        (["--pgv", "50kine", "--time-scale", "1/2"], {"pgv": 0.5, "time_scale": 0.5}),
        (["--sa", "8m/s2", "--sa-period", "1"], {"sa": 8, "period": 1}),
        (["--sa", "800gal"], {"sa": 8, "period": 0.3645019576}),
    ],
)
def test_scaling_is_that_of_python(folder, capsys, options, scaling):
    document = run_json(capsys, MODEL, "records", *options)
    records = [record.scaled(**scaling) for record in yure.read_records("records")]
    expected = yure.simulate(yure.read_model(MODEL), records)
    assert document["version"] == 1
    assert document["options"]["scaling"] == pytest.approx(scaling)
    assert_close(document["result"]["residual_drift"], expected.residual_drift, 1e-7)


def test_the_table_shows_the_result_in_its_stated_units(folder, capsys):
    lines = run(capsys, MODEL, "records").out.splitlines()
    row = dict(zip(*(re.split(r"\s{2,}", lines[i]) for i in (2, 5)), strict=True))
    record = yure.read_records("records")[1]
    result = yure.simulate(yure.read_model(MODEL), record)
    assert row.pop("record") == record.name
    expected = {
        "PGA m/s²": 9,
        "drift ratio %": result.peak_drift[0] / 0.4 * 100,
        "story": 1,
        "residual mm": abs(result.residual_drift).max() * 1000,
        "input kJ": result.energy.input / 1000,
        "plastic kJ": result.energy.plastic.sum() / 1000,
        "V_E m/s": result.v_e,
        "η": result.springs.eta_plus[1] + result.springs.eta_minus[1],
    }
    assert {name: float(x) for name, x in row.items()} == pytest.approx(expected, rel=1e-3)


def test_each_building_meets_each_record(folder, capsys):
    # As many strengths as records, which broadcasting alone would pair off.
    text = MODEL.read_text().replace('"0.3500 tf"', '["0.2 tf", "0.3500 tf"]')
    (folder / "two.toml").write_text(text)
    run(capsys, "two.toml", "records", "--out", "two.csv")
    with (folder / "two.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["building"] for row in rows] == ["1", "1", "2", "2"]
    assert rows[0]["record"] == "'=1+1.csv"
    expected = yure.simulate(yure.read_model(MODEL), yure.read_records("records")).peak_drift[:, 0]
    drifts = [float(row["peak_drift_1"]) for row in rows]
    assert drifts[2:] == expected.tolist()
    assert drifts[:2] != pytest.approx(expected)


def test_the_history_of_a_run_is_that_of_its_own_building_and_record(folder):
    spring = yure.Bilinear([[4e4], [9e4]], [300, 500, 900], 0.05)
    model = yure.ShearBuilding([yure.Story(1e3, height=3, springs=spring)])
    analysis = analyse(model, yure.read_records("records"), np.array([2.0, 0.5]), {"dt": 0.005})
    again = [np.abs(analysis.history(run).history.drift).max() for run in range(12)]
    assert again == analysis.result.peak_drift.ravel().tolist()
    assert analysis.label(9) == f"{NAMES[1]}, building 2,2"


def test_an_isolated_frame_adds_its_bearings(folder, capsys):
    (folder / "frame.toml").write_text("""
        version = 1
        heights = [4]
        masses = ["50 t"]
        base_mass = "40 t"
        damping = { type = "StiffnessProportional", ratio = [0.01, 0.05] }
        sections.C = { shape = "box", width = 0.4, thickness = 0.016 }
        [[lines]]
        spans = [6]
        columns = ["C"]
        beams = ["C"]
        base_beam = "C"
        [lines.base]
        type = "Bearing"
        area = 0.2
        kv = 2e9
        shear = { type = "Bilinear", k = 2e6, fy = 2e4, hardening = 0.1 }""")
    lines = run(capsys, "frame.toml", "records", "--dt", 0.005, "--out", "f.json").out.splitlines()
    frame = dataclasses.replace(
        yure.read_model("frame.toml"), damping=yure.StiffnessProportional(0.05)
    )
    expected = yure.simulate(frame, yure.read_records("records")[1], dt=0.005).bearings
    row = dict(zip(*(re.split(r"\s{2,}", lines[i]) for i in (2, 7)), strict=True))
    assert float(row["isolation mm"]) == pytest.approx(expected.peak_displacement[0] * 1e3, 1e-3)
    saved = json.loads((folder / "f.json").read_text())["result"]["bearings"]
    assert saved["max_stress"][1][1] == pytest.approx(expected.max_stress)


def test_a_collapse_is_named_and_kept_out_of_the_medians(folder, capsys):
    printed = run(capsys, MODEL, "records", "--collapse-drift-ratio", "3%").out
    assert "COLLAPSED" in printed
    assert "Median of 1 run that ran to the end" in printed
    assert "2 runs: 1 ran to the end, 1 collapsed." in printed
    run(capsys, MODEL, "records", "--collapse-drift-ratio", "1e-5", "--report", "all.html")
    assert "2 runs: 2 collapsed." in (folder / "all.html").read_text("utf-8")


@pytest.mark.parametrize(("typed", "beta"), [("1/6", 1 / 6), ("0.1667", 0.1667)])
def test_a_beta_is_run_and_shown_as_it_was_typed(folder, capsys, typed, beta):
    options = [MODEL, "records", "--dt", "0.002", "--beta", typed]
    document = run_json(capsys, *options)
    records = yure.read_records("records")
    expected = yure.simulate(yure.read_model(MODEL), records, dt=0.002, beta=beta)
    assert document["result"]["peak_drift"] == expected.peak_drift.tolist()
    assert document["result"]["beta"] == [document["options"]["beta"]] * 2 == [beta] * 2
    printed = run(capsys, *options, "--out", "r.csv", "--report", "r.html")
    assert f"Newmark's β is {typed}, and the time step 0.002 s." in printed.out
    assert f"β</dt><dd>{typed}</dd>" in (folder / "r.html").read_text("utf-8")
    rows = csv.DictReader((folder / "r.csv").read_text("utf-8-sig").splitlines())
    assert [float(row["beta"]) for row in rows] == [beta] * 2


def test_the_report_holds_names_as_text_and_every_warning(folder, capsys):
    printed = run(capsys, MODEL, "records", "--dt", "0.01", "--report", "r.html", "--out", "r.json")
    (warning,) = json.loads((folder / "r.json").read_text())["warnings"]
    page = (folder / "r.html").read_text("utf-8")
    assert "samples are skipped" in warning
    assert printed.err.count(warning) == page.count(escape(warning)) == 1
    assert escape(NAMES[1]) in page
    assert "<script" not in page
    images = [base64.b64decode(data) for data in re.findall(r'base64,([^"]+)"', page)]
    labels = [text for image in images for text in ElementTree.fromstring(image).itertext()]
    assert len(images) == 8
    assert any(text.startswith("神戸 <scr") and text.endswith("$x$.csv") for text in labels)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--pga", "500"], "500 has no unit"),
        (["--pga", "50cm/s"], "must be an acceleration"),
        (["--pgv", "0 m/s"], "above 0"),
        (["--scale", "nan"], "not a number"),
        (["--scale", "2", "--pga", "1g"], "not allowed with"),
        (["--sa-period", "1"], "go together"),
        (["--dt", "0"], "above 0"),
        (["--beta", "6"], "the usual ones are 1/4 and 1/6"),
        (["--beta", "1/0"], "argument --beta"),
        (["--beta", "0.01", "--dt", "0.05", "--out", "a.csv"], "the longest stable step is"),
        (["--collapse-drift-ratio", "10"], "0.1 or 10%"),
        (["--threads", "0"], "threads must be"),
        (["--out", "result.xlsx"], ".csv or .json"),
        (["--out", "absent/result.csv"], "no folder"),
        (["--out", "kept.csv"], "already exists"),
        (["--report", "kept.csv"], "already exists"),
        (["--report", "a.json", "--out", "a.json"], "named twice"),
        (["kept.csv", "--out", "kept.csv", "--overwrite"], "named twice"),
        (["absent.AT2"], "absent.AT2"),
    ],
)
def test_refusals_write_nothing(folder, capsys, options, message):
    (folder / "kept.csv").write_text("kept")
    printed = run(capsys, MODEL, "records", *options, status=2)
    assert message in printed.err
    assert not printed.out
    assert {path.name for path in folder.iterdir()} == {"kept.csv", "records"}
    assert (folder / "kept.csv").read_text() == "kept"


def test_a_pipe_is_never_replaced_by_a_file(folder, capsys):
    os.mkfifo("pipe")
    printed = run(capsys, MODEL, "records", "--report", "pipe", "--overwrite", status=2)
    assert "a device or a pipe" in printed.err
    assert (folder / "pipe").is_fifo()


def test_a_drift_past_the_storys_height_draws_a_warning(folder, capsys):
    assert "further than its height" in run(capsys, MODEL, "records", "--scale", "100").err


def test_a_run_that_does_not_converge_fails_the_command_and_leaves_valid_json(folder, capsys):
    printed = run(capsys, MODEL, "records", "--scale", "1e300", "--json", status=1)
    result = json.loads(printed.out, parse_constant=pytest.fail)["result"]
    assert result["status"] == ["NOT_CONVERGED"] * 2


def test_a_record_in_the_place_of_the_model(folder, capsys):
    assert "comes first" in run(capsys, next(folder.glob("records/*")), MODEL, status=2).err


def test_run_and_demo_need_only_numpy(folder):
    script = f"""
import sys
before = set(sys.modules)
from yure.cli import main
assert main(["run", {str(MODEL)!r}, "records", "--pga", "1g", "--out", "r.csv"]) == 0
assert main(["demo", "--motions", "2"]) == 0
loaded = {{name: x for name, x in sys.modules.items() if name not in before and "." not in name}}
print(*sorted(x for x in loaded.keys() - sys.stdlib_module_names if hasattr(loaded[x], "__path__")))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"numpy yure"


def test_threads_change_nothing(folder, capsys):
    one, two = (run_json(capsys, MODEL, "records", "--threads", n) for n in (1, 2))
    assert one == two
    assert np.shape(one["result"]["peak_drift"]) == (2, 5)


def test_a_mainshock_and_floor_spectra_give_what_python_gives(folder, capsys):
    options = ["--mainshock", f"records/{NAMES[1]}", "--floor-periods", "0,0.2,500ms"]
    outputs = ["--floor-damping", "2%", "--out", "runs.json", "--report", "runs.html"]
    assert main(["run", str(MODEL), "records", *options, *outputs]) == 0
    assert "Largest of 2 runs: Sa (m/s²) of the floor above, 2.0% damped" in capsys.readouterr().out
    building, records = yure.read_model(MODEL), yure.read_records("records")
    first = yure.simulate(building, records[1], keep_state=True)
    expected = yure.simulate(
        building, records, start=first, rest=True, floor_periods=[0, 0.2, 0.5], floor_damping=0.02
    )
    saved = json.loads((folder / "runs.json").read_text())
    assert saved["result"] == expected.to_dict()
    assert saved["mainshock"]["name"] == NAMES[1]
    assert escape(f"follows the mainshock {NAMES[1]}") in (folder / "runs.html").read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--mainshock", "records"], "holds 2 records"),
        (["--floor-damping", "2%"], "give those too"),
    ],
)
def test_a_mainshock_of_several_records_or_damping_for_no_spectra_is_refused(
    folder, capsys, options, message
):
    assert main(["run", str(MODEL), "records", *options]) == 2
    assert message in capsys.readouterr().err
