"""`yure check`, and `yure run` and `yure pushover` on a job's file."""

import base64
import dataclasses
import json
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import yure
from support import ROOT
from yure.cli import main
from yure.cli._check.cells import exactly_one_over, one_over, rounded_up
from yure.plots import _canvas

BUILDING = """version = 1
damping = { type = "StiffnessProportional", ratio = 0.02 }
stories = [
  { mass = "300 t", height = 4, springs = [{ type = "Elastic", k = "500 kN/mm" }] },
  { mass = "300 t", height = 3, springs = [{ type = "Elastic", k = "400 kN/mm" }] },
]
[isolation]
mass = "400 t"
[[isolation.springs]]
type = "LeadRubber"
count = 4
diameter = 0.6
rubber_thickness = 0.16
plug_diameter = 0.1
shear_modulus = 0.39e6
[[isolation.springs]]
type = "Dashpot"
c = 3e5
"""
BOUNDS = """[bounds.nominal]
[bounds.lower]
LeadRubber = { stiffness = 0.8, strength = 0.7 }
"""
MOTIONS = '[[motions]]\nfile = "a.AT2"\n[[motions]]\nfile = "b.AT2"\npgv = "30 cm/s"\n'
LOOSE = '[limits]\ndrift_ratio = "1/100"\n'
JOB = BUILDING + BOUNDS + MOTIONS


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a command on a job's text, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate("ab"):
        yure.records.write_at2(yure.motions.synthetic(seed, duration=10), f"{name}.AT2")

    def run(name, text, *options):
        Path("job.toml").write_text(text, encoding="utf-8")
        return main([name, "job.toml", *options]), *capsys.readouterr()

    return run


@pytest.fixture
def check(command):
    def run(text, *options):
        status, out, _ = command("check", text, "--json", *options)
        found = json.loads(out)
        assert status == (0 if found["ok"] else 1)
        return found | {"criteria": {x["quantity"]: x for x in found["criteria"]}}

    return run


def direct(**options):
    records = [yure.read_record("a.AT2"), yure.read_record("b.AT2").scaled(pgv=0.3)]
    bounds = {"nominal": {}, "lower": {"LeadRubber": {"stiffness": 0.8, "strength": 0.7}}}
    building = yure.read_model("job.toml")
    return yure.simulate(building, records, bounds=bounds, envelopes=True, **options)


@pytest.mark.parametrize(("margin", "is_told"), [(1.01, True), (1.05, False)])
def test_a_margin_within_the_default_steps_error_is_told(command, margin, is_told):
    Path("job.toml").write_text(JOB, encoding="utf-8")
    limit = margin * direct().isolation.peak_displacement.max()
    printed = command("check", f"{JOB}\n[limits]\nisolation_displacement = {limit}\n")[1]
    assert "PASS" in printed
    assert ("The margin is under 3 %" in printed) == is_told


def test_a_beta_is_run_and_told_in_both_languages(check, command):
    found = check(JOB + LOOSE, "--beta", "1/6")
    assert found["options"]["beta"] == 1 / 6
    assert found["result"]["peak_drift"] == direct(beta=1 / 6).peak_drift.tolist()
    assert "Newmark's method (β = 1/6)" in command("check", JOB + LOOSE, "--beta", "1/6")[1]
    assert "Time step (s): 0.002\n" in command("check", JOB + LOOSE, "--dt", "0.002")[1]
    tangent = JOB.replace("ratio = 0.02", "ratio = 0.02, tangent = true")
    options = ["--beta", "1/6", "--dt", "0.005", "--language", "ja", "--report", "r.html"]
    printed = command("check", tangent + LOOSE, *options)[1]
    for text in (printed, Path("r.html").read_text("utf-8")):
        assert "Newmark-β法（β = 1/6）" in text
        assert "lags a step" not in text
        assert "β が 1/4 未満" in text


def test_each_limit_is_held_against_the_worst_of_every_bound_and_motion(check):
    assert check(JOB + LOOSE)["ok"]
    result = direct()
    layer = result.isolation
    peaks = {
        "drift_ratio": result.peak_drift_ratio,
        "shear_coefficient": result.shear_coefficient,
        "floor_acceleration": np.maximum(result.peak_acceleration.max(-1), layer.peak_acceleration),
        "isolation_displacement": layer.peak_displacement,
        "isolation_shear_coefficient": layer.shear_coefficient,
        "rubber_strain": layer.rubber_strain,
    }
    for factor in (1.001, 0.999):
        limits = "".join(f"{key} = {x.max() * factor}\n" for key, x in peaks.items())
        found = check(f"{JOB}[limits]\n{limits}")
        assert found["ok"] == (factor > 1)
        for key, values in peaks.items():
            bound, motion, *_ = np.unravel_index(values.argmax(), values.shape)
            criterion = found["criteria"][key]
            assert criterion["ok"] == (factor > 1)
            assert criterion["value"] == pytest.approx(values.max())
            assert criterion["bound"] == ["nominal", "lower"][bound]
            assert criterion["motion"].startswith("ab"[motion])


def test_a_limit_for_each_story_is_governed_by_the_ratio(check):
    criterion = check(JOB + "[limits]\ndrift_ratio = [0.05, 1e-5]")["criteria"]["drift_ratio"]
    assert (criterion["story"], criterion["limit"], criterion["ok"]) == (2, 1e-5, False)


def test_without_limits_nothing_passes(check):
    found = check(JOB)
    assert not found["ok"]
    assert found["verdict"].startswith("NOT CHECKED")


def test_a_pass_says_what_it_leaves_out_everywhere(command, check):
    _, out, _ = command("check", JOB + LOOSE, "--report", "r.html", "--xlsx", "t.xlsx")
    sheet = str(list(openpyxl.load_workbook("t.xlsx").worksheets[0].values))
    listed = " ".join(check(JOB + LOOSE)["not_checked"])
    for text in (" ".join(out.split()), Path("r.html").read_text("utf-8"), sheet, listed):
        for words in ("No limit was given", "Under 60 s", "Vertical", "Torsion", "uplift"):
            assert words in text


WALL = '[[isolation.springs]]\ntype = "MoatWall"\nclearance = 0.05\nk = 1e6\n'


@pytest.mark.parametrize(
    ("text", "options", "finding"),
    [
        (JOB, ["--collapse-drift-ratio", "1e-5"], "collapsed"),
        (BUILDING + WALL + MOTIONS, [], "struck the moat wall"),
        (JOB.replace("30 cm/s", "150 cm/s"), [], "rubber went past"),
        (JOB + "target = { level = 2 }\n", [], "does not meet the conditions"),
        (JOB, ["--dt", "0.05"], "time step is too long"),
    ],
    ids=["collapse", "wall", "rubber", "target", "step"],
)
def test_what_bars_a_pass_though_no_limit_is_passed(check, text, options, finding):
    found = check(text + LOOSE, *options)
    assert not found["ok"]
    assert found["criteria"]["drift_ratio"]["ok"] is (None if finding == "collapsed" else True)
    assert finding in " ".join(found["findings"])


def test_scaling_acts_only_on_the_records_that_are_named(command, check):
    for name in ("check", "run"):
        status, _, error = command(name, JOB, "--pgv", "50cm/s")
        assert status == 2
        assert "its own scaling" in error
    alone, more = check(JOB)["motions"], check(JOB, "a.AT2", "--pga", "1m/s2")["motions"]
    assert more[:2] == alone
    assert more[2]["pga"] == pytest.approx(1)


def test_rescaling_another_programs_notification_wave_is_announced(command):
    wave = yure.motions.fit(yure.motions.notification_1461(2), seed=0, duration=60).record
    yure.records.write_at2(dataclasses.replace(wave, name="w"), "w.AT2")
    error = command("run", BUILDING, "w.AT2", "a.AT2", "--pgv", "30cm/s")[2]
    assert re.search(r"--pgv rescales w[.\w]*, whose spectrum", error)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("[bounds.upper]\nSlider = { strength = 1.3 }", "has only LeadRubber"),
        ("[bounds.upper]\nLeadRubber = { strength = 130 }", "not a percentage"),
        ("[bounds.upper]\nLeadRubber = { strenght = 1.3 }", "takes only"),
        ("[limits]\ndrift_ratio = 300", "1/300"),
        ("[limits]\nfloor_acceleration = 300", "300 gal"),
        ("[limits]\nisolation_displacement = 45", "45 cm"),
        ("[limits]\nshear_coefficient = [0.1, 0.2, 0.3]", "a list of 2"),
        ("[limits]\ndrift = 0.01", "unknown key"),
    ],
)
def test_a_mistake_names_its_line(command, table, message):
    status, _, error = command("check", BUILDING + table, "a.AT2")
    assert status == 2
    assert f"line {len(BUILDING.splitlines()) + 2}" in error
    assert message in error


def test_the_spreadsheet_has_numbers_and_no_formulas(command):
    command("check", JOB.replace("lower", '"=1+1"') + LOOSE, "--xlsx", "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    assert all(x.data_type != "f" for sheet in book for row in sheet for x in row)
    header, *rows = book["Every run"].values
    drifts = [x[header.index("drift ratio")] for x in rows if x[0] == "=1+1" and x[3] == 2]
    assert drifts == pytest.approx(direct().peak_drift_ratio[1, :, 1])


def test_the_japanese_report(command, monkeypatch):
    monkeypatch.setattr(_canvas, "_installed_japanese_fonts", tuple)
    text = JOB.replace("lower", '"<b>$下限$"') + LOOSE
    error = command("check", text, "--language", "ja", "--report", "r.html")[2]
    page = Path("r.html").read_text("utf-8")
    assert "install Noto Sans CJK JP" in error
    assert 'lang="ja"' in page
    assert "<b>" not in page
    assert "<details>" not in page
    assert page.index("適合") < page.index("層間変形角") < page.index("Newmark")
    drawn = "".join(base64.b64decode(x).decode() for x in re.findall(r'base64,([^"]+)', page))
    assert all(words in drawn for words in ("層せん断力係数", "M2 b", "$下限$", "基礎固定"))


def test_a_drift_past_a_limit_never_reads_as_the_limit():
    assert [str(one_over(1 / n)) for n in (300, 299.9, 49)] == ["1/300", "1/299", "1/49"]
    assert [str(exactly_one_over(x)) for x in (1 / 300, 0.0035)] == ["1/300", "1/285.714"]
    assert [str(rounded_up(x)) for x in (0.9991, 1.0, 1.0001)] == ["1.000", "1.000", "1.001"]


@pytest.mark.parametrize(("count", "ok"), [(1, False), (10, True), (12, False)])
def test_pendulums_must_carry_the_buildings_weight(check, count, ok):
    device = (
        f'type = "FrictionPendulum"\ncount = {count}\nload = 981e3\nradius = 4\nfriction = 0.05'
    )
    stories = BUILDING.partition('type = "LeadRubber"')[0]
    found = check(f"{stories}{device}\n{MOTIONS}{LOOSE}")
    assert found["ok"] == ok
    assert ("weighs 9807 kN" in " ".join(found["findings"])) != ok


def test_a_story_that_has_failed_does_not_pass_on_its_small_shear(check):
    weak = BUILDING.partition("[isolation]")[0].replace(
        '"Elastic"', '"Bilinear", fy = 1e4, hardening = 0'
    )
    found = check(weak + "[limits]\nshear_coefficient = 0.2", "a.AT2", "--pgv", "3m/s")
    assert found["criteria"]["shear_coefficient"]["ok"]
    assert "passed 1/10" in found["findings"][0]


def test_a_bound_that_is_missing_is_said(check):
    assert [x for x in check(JOB + LOOSE)["not_checked"] if x.startswith("No bound")] == [
        "No bound lowers the properties of: Dashpot.",
        "No bound raises the properties of: LeadRubber, Dashpot.",
    ]


def test_a_narrow_target_says_how_far_the_fit_was_checked(check):
    Path("site.csv").write_text("period (s),Sa (m/s2)\n2,2\n4,1\n")
    found = check(JOB + 'target = "site.csv"\n' + LOOSE)
    assert "fit of M2 was checked only from 2 to 4 s" in " ".join(found["not_checked"])


def test_a_motion_of_zeros_is_refused(command):
    status, _, error = command("check", BUILDING + LOOSE, "a.AT2", "--scale", "0")
    assert (status, "zero throughout" in error) == (2, True)


@pytest.mark.parametrize(
    ("name", "option"), [("check", "--report"), ("run", "--out"), ("pushover", "--out")]
)
def test_no_output_replaces_the_table_of_stories(command, name, option):
    table = "story,mass (t),height (m),stiffness (kN/mm)\n1,300,4,500\n"
    Path("s.csv").write_text(table)
    text = f'version = 1\nstories = "s.csv"\n{MOTIONS}'
    status, _, error = command(name, text, option, "s.csv", "--overwrite")
    assert (status, "reads s.csv" in error, Path("s.csv").read_text()) == (2, True, table)


def test_a_frame_on_bearings_passes_only_with_its_fixed_base_damping(check):
    frame = (ROOT / "examples" / "rocking.toml").read_text("utf-8").partition("[lines.base]")[0]
    frame += '[lines.base]\ntype = "Bearing"\narea = 0.3\nkv = 2e9\n'
    frame += f'shear = {{ type = "Elastic", k = 1e6 }}\n{LOOSE}'
    yure.records.write_at2(yure.Record([0, 0.1, 0, -0.1, 0], 0.1), "p.AT2")
    assert "overdamps" in check(frame, "p.AT2")["findings"][0]
    found = check(frame.replace('"Rayleigh"', '"StiffnessProportional", period = 0.4'), "p.AT2")
    assert found["ok"]
    assert "its acceleration was not checked" in " ".join(found["not_checked"])


def test_motions_targets_and_notes_are_told_in_japanese(command):
    wave = "[[motions]]\nlevel = 2\nsoil = 2\nzone = 0.9\nseed = 4\nduration = 60\ndt = 0.02\n"
    text = JOB.replace("ratio = 0.02", "ratio = 0.02, tangent = true") + wave + LOOSE
    command("check", text, "a.AT2", "--pga", "1m/s2", "--language", "ja", "--xlsx", "t.xlsx")
    cells = str([list(sheet.values) for sheet in openpyxl.load_workbook("t.xlsx")])
    for words in (
        "告示1461号 レベル2、第2種地盤、Z = 0.9、乱数位相 4",
        "原波",
        "最大速度 30 cm/s に基準化、倍率",
        "最大加速度 100 cm/s² に基準化",
        "瞬間剛性比例型の減衰では",
    ):
        assert words in cells
    assert not re.search("Notification|artificial|scal|tangent", cells)


@pytest.mark.parametrize("name", ["rocking", "warehouse", "shaking_table"])
def test_other_buildings(command, name):
    text = (ROOT / "examples" / f"{name}.toml").read_text("utf-8") + "\n" + LOOSE
    yure.records.write_at2(yure.Record([0, 0.1, 0, -0.1, 0], 0.1), "p.AT2")
    status, out, error = command("check", text, "p.AT2", "--report", "r.html", "--xlsx", "t.xlsx")
    assert (status, "PASS" in out) == (0, True), error


def test_run_takes_the_bounds_and_the_listed_motions(command):
    status, out, _ = command("run", JOB, "--out", "r.json", "--report", "r.html")
    saved, layer = json.loads(Path("r.json").read_text("utf-8"))["result"], direct().isolation
    assert status == 0
    np.testing.assert_allclose(saved["isolation"]["peak_shear"], layer.peak_shear)
    runs, layers = out.split("\n\n")[1:3]
    # The stories are elastic, so any η would be the layer's.
    assert [line.split()[-1] for line in runs.splitlines()[2:]] == ["0"] * 4
    assert f"{layer.peak_shear[1, 0] / 1e3:.0f}" in layers.splitlines()[5]
    assert "<details open>" in Path("r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("limits", "reach"), [("", 2.5 * 0.16), ("[limits]\nisolation_displacement = 0.3", 0.3)]
)
def test_the_default_push_stops_at_the_layers_limit(command, limits, reach):
    _, out, error = command("pushover", BUILDING + limits, "--json")
    assert json.loads(out)["result"]["bearing_displacement"][-1][0] == pytest.approx(reach, 0.01)
    assert not error
    assert "past the strains" in command("pushover", BUILDING, "--roof", "1m")[2]
