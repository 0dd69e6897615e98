import html
import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import yure
from yure.cli import main

PATH = np.linspace(0, 30, 300) * np.sin(np.linspace(0, 10 * np.pi, 300))
SPRING = yure.Bilinear(k=40, fy=200, hardening=0.05)


def save(name, header, path=PATH, force=None):
    force = SPRING.drive(path) if force is None else force
    rows = "".join(f"{x:.8g},{f:.8g}\n" for x, f in zip(path, force, strict=True))
    Path(name).write_text(f"{header}\n{rows}", "utf-8")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("a.csv", "displacement_mm,force_kN")
    save("bare.csv", "")


@pytest.fixture
def fit(capsys):
    def printed(arguments, status=0):
        assert main(["fit", *shlex.split(arguments)]) == status
        out, err = capsys.readouterr()
        return " ".join((err if status else out).split())

    return printed


def saved():
    return json.loads(Path("fit.json").read_text())


def test_the_printed_spring_is_in_si_and_a_model_file_takes_it(fit):
    out = fit("a.csv --law bilinear")
    assert 'a.csv: 300 samples of column "force_kN" against column "displacement_mm"' in out
    assert "yure.Bilinear(" in out
    assert "}] All numbers are in SI: m, N and J." in out
    assert "add --plot" in out
    line = re.search(r"\{ type.*?\}", out)[0]
    story = f"[[stories]]\nmass = 1e5\nheight = 3\nsprings = [{line}]"
    Path("model.toml").write_text(f"version = 1\n{story}\n")
    (spring,) = yure.read_model("model.toml").stories[0].springs
    assert (spring.k, spring.fy, spring.hardening) == pytest.approx((4e7, 2e5, 0.05), rel=0.01)


@pytest.mark.parametrize(("options", "k"), [("", 40), ("--units mm kN", 4e7)])
def test_a_loop_without_units_is_in_its_own_numbers_until_they_are_given(fit, options, k):
    out = fit(f"bare.csv --law Bilinear --out fit.json {options}")
    assert ("NOT ready for a model file" in out) == (not options)
    assert saved()["units"]["si"] == bool(options)
    assert saved()["ranking"][0]["springs"][0]["k"] == pytest.approx(k, rel=0.01)


def test_several_tests_and_laws_are_ranked_and_saved(fit):
    save("b.csv", "変位(cm),荷重(N)", PATH / 20, SPRING.drive(PATH / 2) * 1000)
    out = fit("a.csv b.csv --law ELASTIC --law Bilinear --seed 3 --out fit.json")
    assert "test 2, b.csv" in out
    document = saved()
    assert (document["version"], document["options"]["seed"]) == (1, 3)
    assert document["loops"][1] == {"path": "b.csv", "columns": [1, 2], "samples": 300}
    best, worst = document["ranking"]
    assert (best["springs"][0]["type"], worst["springs"][0]["type"]) == ("Bilinear", "Elastic")
    assert best["error"] < 0.005 < worst["error"]
    energy = sum(yure.loop_energy(x, SPRING.drive(x)) for x in (PATH, PATH / 2))
    assert best["measured_energy"] == pytest.approx(energy, rel=0.02)


def test_with_no_law_named_all_that_suit_are_ranked(fit):
    fit("a.csv --out fit.json")
    assert {"Bilinear", "Takeda"} <= {x["springs"][0]["type"] for x in saved()["ranking"]}


@pytest.mark.parametrize(
    ("header", "options", "k", "fy"),
    [
        ("d (mm),F (kN)", "--fix 'k = 35 kN/mm' --bound fy=0.1MN:150kN", 3.5e7, 1.5e5),
        ("θ (mrad),M (kNm)", "--fix k=35000kNm/rad --bound fy=100kNm:150kNm", 3.5e7, 1.5e5),
        ("strain,stress (MPa)", "--fix k=3.5e1 --bound fy=:150", 35, 150),
    ],
)
def test_parameters_are_held_and_bounded_in_their_units(fit, header, options, k, fy):
    save("b.csv", header)
    fit(f"b.csv --law Bilinear --fix hardening=2% {options} --out fit.json")
    (spring,) = saved()["ranking"][0]["springs"]
    assert (spring["k"], spring["fy"], spring["hardening"]) == pytest.approx(
        (k, fy, 0.02), rel=0.01
    )


def test_a_choice_is_held_by_its_word(fit):
    fit("a.csv --law Multilinear --fix rule=peak --out fit.json")
    assert saved()["ranking"][0]["springs"][0]["rule"] == "peak"


def test_the_samples_after_a_fracture_count_only_on_request(fit):
    save("b.csv", "d (mm),F (kN)", force=np.where(np.arange(300) < 252, SPRING.drive(PATH), 0))
    errors = []
    for option in ("", "--keep-fracture"):
        fit(f"b.csv --law Bilinear --out fit.json --overwrite {option}")
        errors.append(saved()["ranking"][0]["error"])
    assert errors[1] < errors[0]


def test_the_plot_and_the_report_keep_a_users_text_as_text(fit):
    title = "<script>$a^$ & disp"
    save("b&c.csv", f"{title},force (kN)")
    out = fit("b&c.csv --law Bilinear --plot fit.png --report fit.html")
    assert "add --plot" not in out
    assert Path("fit.png").read_bytes().startswith(b"\x89PNG")
    page = Path("fit.html").read_text("utf-8")
    assert "<script" not in page
    for text in (html.escape(title), "<img", "yure.Bilinear(", "NOT ready for a model file"):
        assert text in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.csv", "cannot read missing.csv"),
        ("a.csv bare.csv", "must hold the same quantities"),
        ("a.csv --units cm kN", "but --units says cm"),
        ("a.csv --columns 1 3", 'no column "3"'),
        ("a.csv --sheet A", "has no sheets"),
        ("a.csv --law Bilnear", "Bilinear"),
        ("a.csv --seed -1", "seed"),
        ("a.csv --fix k", "write a name and a value"),
        ("a.csv --fix kk=1", "kk"),
        ("a.csv --fix k=40", "40 has no unit"),
        ("a.csv --fix k=40kN", "kN is a force, but this must be a force per length"),
        ("a.csv --fix hardening=0 --fix hardening=0.1", "names hardening twice"),
        ("a.csv --law Bilinear --fix hardening=2", "hardening"),
        ("a.csv --bound fy=100:300kN", "100 has no unit"),
        ("a.csv --bound fy=100kN", "LOW:HIGH"),
        ("a.csv --law Bilinear --bound fy=3kN:1kN", "fy"),
        ("a.csv --bound hardening=0:1e999 --out fit.json", "must be finite"),
        ("a.csv --bound rule=a:b", "hold it with --fix"),
        ("bare.csv --fix k=40kN/mm", "give a bare number"),
        # With a loop that is missing, these show that the outputs are checked first.
        ("missing.csv --plot fit.gif", "must end in one of"),
        ("missing.csv --out fit.csv", "must end in .json"),
        ("missing.csv --report a.csv", "already exists"),
        ("missing.csv --report nowhere/fit.html", "no folder"),
        ("missing.csv --report fit.svg --plot fit.svg", "named twice"),
        ("a.csv --report ./a.csv --overwrite", "named twice"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(fit, arguments, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert message in fit(arguments, 2)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
