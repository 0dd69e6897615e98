"""`yure study` reports in the unit of its levels, and gives the collapse margin ratio."""

import json

import pytest

import yure
from yure.cli import main
from yure.units import g

STUDY = """version = 1
kind = "ida"
intensity = "median_sa"
levels = ["500 gal", "1000 gal", "2000 gal", "4000 gal"]
s_mt = "0.5 g"
collapse_drift_ratio = "2 %"
[records]
synthetic = { count = 6, duration = "5 s" }
normalise = true
[[model.stories]]
mass = "100 t"
height = "3.5 m"
springs = [{ type = "Bilinear", k = 1.6e7, fy = 2e5, hardening = 0.02 }]
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, *options, status=0):
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        assert main(["study", "study.toml", "--out", "runs", *options]) == status
        printed = capsys.readouterr()
        return printed.out + printed.err * bool(status)

    return run


def test_the_text_and_the_report_are_in_the_levels_unit_and_json_in_si(run, tmp_path):
    text = run(STUDY, "--report", "page.html")
    document = json.loads(run(STUDY, "--json"))
    median = document["fragility"]["collapse"]["median"]
    assert median == yure.studies.load("runs").fragility().median
    page = (tmp_path / "page.html").read_text("utf-8")
    assert f"{median * 100:.3g} gal" in page or f"{median * 100:.0f} gal" in page
    for shown in (text, page[: page.index("Energy check")]):
        assert "m/s" not in shown
        for level in (median, *document["brackets"]["failed"], *document["brackets"]["survived"]):
            assert f"{level * 100:.4g}" in shown


def test_another_unit_reports_on_the_same_folder(run):
    run(STUDY)
    assert "(m/s²)" in run(STUDY.replace('"500 gal"', '"5 m/s2"'))
    assert "(cm/s²)" in run(STUDY.replace("gal", "cm/s²").replace('s_mt = "0.5 g"', ""))


def test_stripes_are_listed_in_the_levels_unit(run):
    text = run(STUDY.replace('"ida"', '"stripes"').replace('s_mt = "0.5 g"', ""))
    rows = text[text.index("Each stripe") :].splitlines()
    assert {"500", "4000"} <= {row.split()[0] for row in rows if row.strip()}


def test_a_file_gives_the_margin_that_python_does(run):
    margin = json.loads(run(STUDY, "--json"))["collapse_margin"]
    records = yure.records.normalised(yure.motions.synthetic(n, duration=5) for n in range(6))
    building = yure.studies.read_study("study.toml").building
    study = yure.studies.IDA(
        building, records, intensity="median_sa", levels=[5, 10, 20, 40], collapse_drift_ratio=0.02
    )
    assert margin["ratio"] == pytest.approx(study.run().collapse_margin(0.5 * g))


def test_too_few_collapses_give_a_bound_on_the_margin(run):
    weak = STUDY.replace('"500 gal", "1000 gal", "2000 gal", "4000 gal"', '"0.1 g"')
    assert "above 0.2;" in json.loads(run(weak, "--json"))["collapse_margin"]["error"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("normalise = true", 'normalise = true\npgv = "50 cm/s"', "pgv would undo it"),
        ("count = 6", "count = 5", "do not make pairs"),
        ('"0.5 g"', "0.5", "has no unit"),
        ('"ida"', '"stripes"', "s_mt"),
    ],
)
def test_bad_files_are_refused(run, old, new, message):
    assert message in run(STUDY.replace(old, new), status=2)
