import base64
import io
import json
import re
import shutil
from html import escape

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import yure
from studies.cases import BUILDING, RECORDS, assert_same_bits, ida, stall, uninterrupted
from yure import InputError, YureWarning, plots, studies
from yure.cli import main
from yure.studies import Factor, _file
from yure.studies._results.findings import Findings

NAMES = ["=1+1", "神戸 <script>alert(1)<script> $x$", "c", "d", "e"]
MODEL = """
[model]
damping = { type = "Rayleigh", ratio = "3 %" }
stories = [
  {mass = "1 t", height = 3, springs = [{type = "Bilinear", k = 4e5, fy = 3e3, hardening = 0.02}]},
  {mass = "1 t", height = 3, springs = [{type = "Bilinear", k = 3e5, fy = 2e3, hardening = 0.02}]},
]
[records]
paths = "records/*.csv"
"""
MONTE_CARLO = f"""version = 1
kind = "monte_carlo"
name = "塔 <script>"
samples = 60
collapse_drift_ratio = "2.5 %"
{MODEL}
[[parameters]]
place = "story 1, fy"
value = {{ type = "lognormal", median = "3 kN", dispersion = 0.3 }}
[[parameters]]
place = "k"
factor = {{ type = "uniform", low = 0.5, high = "150 %" }}
[[correlations]]
between = ["k", "story 1, fy"]
coefficient = 0.5
[[limits]]
quantity = "peak_drift_1"
value = "40 mm"
"""
IDA = f"""version = 1
kind = "ida"
intensity = "pga"
levels = {{ from = "100 gal", to = "700 gal", step = "1 m/s2" }}
collapse_drift_ratio = "1/40"
{MODEL}
[[limits]]
name = "never"
quantity = "peak_drift"
value = "1e-6 mm"
[hazard]
intensities = ["10 gal", "1 g", "5 g"]
return_periods = [1, 1e4, 1e8]
"""
STRIPES = IDA.replace('"ida"', '"stripes"')
CLOUD = MONTE_CARLO.replace('"monte_carlo"', '"cloud"')


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The study lies apart from the working folder, under a name that looks like a pattern."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a [1]" / "records").mkdir(parents=True)
    for name, record in zip(NAMES, RECORDS, strict=True):
        rows = (f"{t:.2f},{a:.17g}" for t, a in zip(record.time, record.acc, strict=True))
        text = "\n".join(["time (s),acceleration (m/s2)", *rows])
        (tmp_path / "a [1]" / "records" / f"{name}.csv").write_text(text)
    return tmp_path / "a [1]"


def written(folder, text):
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder / "study.toml"


def run(capsys, folder, text, *options, status=0):
    exit_status = main(["study", str(written(folder, text)), "--out", "runs", *options])
    printed = capsys.readouterr()
    assert exit_status == status, printed.err
    return printed


def with_keys(keys):
    return MONTE_CARLO.replace("samples = 60", f"samples = 60\n{keys}")


def test_a_files_beta_is_run_and_reported(folder, capsys):
    text = with_keys('dt = 0.01\nbeta = "1/6"')
    assert "Newmark's β: 1/6\n" in run(capsys, folder, text, "--report", "r.html").out
    assert "β</dt><dd>1/6</dd>" in (folder.parent / "r.html").read_text("utf-8")
    document = json.loads(run(capsys, folder, text, "--json").out)
    assert document["beta"] == [document["manifest"]["beta"]] == [1 / 6]
    assert set(studies.load("runs")["beta"]) == {1 / 6}
    other = with_keys("dt = 0.01\nbeta = 0.1667")
    assert "differs in its beta" in run(capsys, folder, other, status=2).err


def test_the_betas_that_runs_chose_are_reported(folder, capsys):
    document = json.loads(run(capsys, folder, MONTE_CARLO, "--json").out)
    assert document["beta"] == sorted(set(studies.load("runs")["beta"]))
    assert "beta" not in document["manifest"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('beta = "1/3"', "the usual ones are 1/4 and 1/6"),
        ("beta = [0.25]", "must be one number"),
        ("dt = 0.1\nbeta = 0.01", "the longest stable step is"),
    ],
)
def test_a_bad_beta_is_refused_at_its_line_before_any_folder(folder, capsys, keys, message):
    error = run(capsys, folder, with_keys(keys), status=2).err
    assert message in error
    assert re.search(r"study.toml\D+5\b", error)
    assert not (folder.parent / "runs").exists()


def test_a_file_gives_the_study_that_python_does(folder, capsys):
    text = MONTE_CARLO.replace("samples = 60", "samples = 6e1")
    document = json.loads(run(capsys, folder, text, "--json").out, parse_constant=pytest.fail)
    result = studies.MonteCarlo(
        BUILDING,
        [yure.read_record(x) for x in sorted((folder / "records").iterdir())],
        {"story 1, fy": stats.lognorm(0.3, scale=3e3), "k": Factor(stats.uniform(0.5, 1))},
        correlation={("story 1, fy", "k"): 0.5},
        samples=60,
        collapse_drift_ratio=0.025,
    ).run()
    assert_same_bits(studies.load("runs"), result)
    chance = result.exceedance("peak_drift_1", 0.04)
    ends = {"value": chance.value, "low": chance.low, "high": chance.high}
    assert document["probabilities"]["peak_drift_1 > 40 mm"] == ends
    assert (
        document["probabilities"]["collapse"]["value"] == document["counts"]["COLLAPSED"] / 60 > 0
    )
    # Other questions of the same runs.
    assert "> 20 mm" in run(capsys, folder, MONTE_CARLO.replace("40 mm", "20 mm")).out
    assert "another study" in run(capsys, folder, CLOUD, status=2).err


def test_an_ida_reports_its_curve_its_rate_and_what_cannot_be_fitted(folder, capsys):
    document = json.loads(run(capsys, folder, IDA, "--json").out)
    curve = ida(levels=np.arange(1.0, 8)).run().fragility()
    assert document["fragility"]["collapse"]["median"] == pytest.approx(curve.median)
    rate = curve.annual_rate([0.1, 9.80665, 5 * 9.80665], rates=[1, 1e-4, 1e-8])
    assert document["annual_rate"]["collapse"]["value"] == pytest.approx(rate.value)
    assert "everything failed" in document["fragility"]["never"]["error"] + "".join(
        document["warnings"]
    )


@pytest.mark.parametrize(("text", "pictures"), [(MONTE_CARLO, 2), (IDA, 2)])
def test_the_report_is_whole_and_keeps_names_as_text(folder, capsys, text, pictures):
    run(capsys, folder, text, "--report", "page.html")
    page = (folder.parent / "page.html").read_text("utf-8")
    assert "<script" not in page
    assert escape(NAMES[1]) in page
    assert page.index("headlines") < page.index("<img") < page.index("Energy check")
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page)
    assert [b"<svg" in base64.b64decode(x) for x in images] == [True] * pictures
    assert "already exists" in run(capsys, folder, text, "--report", "page.html", status=2).err


@pytest.mark.parametrize(("text", "title"), [(STRIPES, "Each stripe"), (CLOUD, "Fragility in Sa")])
def test_stripes_and_clouds_print_their_tables(folder, capsys, text, title):
    assert title in run(capsys, folder, text).out


@pytest.mark.parametrize("text", [MONTE_CARLO, CLOUD])
def test_text_json_and_report_say_what_the_intervals_mean(folder, capsys, text):
    in_file = text.replace("samples = 60", "samples = 60\nfixed_records = true")
    sample, fixed = "with the 5 records as a sample", "for these 5 records only"
    findings = []
    for source, flags, meaning in (
        (text, [], sample),
        (text, ["--fixed-records"], fixed),
        (in_file, [], fixed),
        (in_file, ["--no-fixed-records"], sample),
    ):
        assert f"at 95 %, {meaning}" in run(capsys, folder, source, *flags).out
        findings.append(json.loads(run(capsys, folder, source, "--json", *flags).out))
        assert findings[-1]["fixed_records"] == (meaning == fixed)
        assert meaning in findings[-1]["notes"][0]
    key = "fragility" if text is CLOUD else "probabilities"
    assert findings[0][key] == findings[3][key] != findings[1][key] == findings[2][key]
    if text is MONTE_CARLO:
        run(capsys, folder, in_file, "--report", "page.html")
        assert f"at 95 %, {fixed}" in (folder.parent / "page.html").read_text("utf-8")


@pytest.mark.filterwarnings("ignore::yure.YureWarning")
def test_findings_print_in_ascii_and_hide_control_characters(folder, monkeypatch):
    source = _file.load(written(folder, CLOUD.replace("<script>", "\\u001b[2J")))
    result = source.study.run("\x1b塔")
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    for text in map(str, (Findings(source, result), result, source.study)):
        assert text.isascii()
        assert "\x1b" not in text


def test_runs_that_overflow_are_not_converged_and_fail_the_command(folder, capsys):
    wild = '[[parameters]]\nplace = "scale"\nvalue = { type = "loguniform", low = 1, high = 1e300 }'
    text = MONTE_CARLO.replace('collapse_drift_ratio = "2.5 %"', "") + wild
    document = json.loads(
        run(capsys, folder, text, "--json", status=1).out, parse_constant=pytest.fail
    )
    assert document["counts"]["COLLAPSED"] == 0 < document["counts"]["NOT_CONVERGED"] < 60
    shutil.rmtree("runs")
    every = text.replace("low = 1,", "low = 1e299,")
    assert "60 NOT_CONVERGED" in run(capsys, folder, every, "--report", "a.html", status=1).out


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ('type = "normal", mean = "3 kN", cov = "10 %"', stats.norm(3e3, 300)),
        ('type = "normal", mean = 3e3, std = "1 kN", low = 2e3', stats.truncnorm(-1, 99, 3e3, 1e3)),
        ('type = "triangular", low = 1e3, mode = 2e3, high = 5e3', stats.triang(0.25, 1e3, 4e3)),
        ('type = "loguniform", low = "1 kN", high = "1 tf"', stats.loguniform(1e3, 9806.65)),
        ('type = "weibull_min", c = 8, scale = "3 kN"', stats.weibull_min(8, scale=3e3)),
        ('type = "lognormal", mean = "3 kN", cov = 0.4', None),
    ],
)
def test_distributions_mean_what_they_say(folder, table, expected):
    text = re.sub('type = "lognormal".*0.3', table, MONTE_CARLO)
    distribution = studies.read_study(written(folder, text)).parameters["story 1, fy"]
    moments = (expected.mean(), expected.std()) if expected else (3e3, 1200)
    assert (distribution.mean(), distribution.std()) == pytest.approx(moments)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (MONTE_CARLO, "version = 1", "version = 2", "line 1.*upgrade yure"),
        (MONTE_CARLO, "monte_carlo", "montecarlo", 'line 2.*did you mean "monte_carlo"'),
        (MONTE_CARLO, "samples = 60", "sample = 60", 'line 4.*did you mean "samples"'),
        (MONTE_CARLO, "samples = 60", "samples = 0", "line 4.*from 1 to"),
        (MONTE_CARLO, "samples = 60", "levels = [1]", "line 4.*unknown key"),
        (MONTE_CARLO, '"2.5 %"', "10", "line 5.*not a percentage"),
        (MONTE_CARLO, "records/*", "absent/*", "records: .*absent"),
        (MONTE_CARLO, 'place = "k"', 'place = "story 9, k"', "parameter 2, place: .*no number"),
        (MONTE_CARLO, '"3 kN"', '"3 mm"', "parameter 1, value, median: .*must be a force"),
        (MONTE_CARLO, "dispersion = 0.3", "dispersion = 30", "dispersion: .*it is a ratio"),
        (MONTE_CARLO, "dispersion = 0.3", "cov = 0.3", "a median and a dispersion, or"),
        (MONTE_CARLO, '"lognormal"', '"log-normal"', 'did you mean "lognormal"'),
        (MONTE_CARLO, "low = 0.5", "low = 2", "high: .*above 2"),
        (MONTE_CARLO, "low = 0.5", "low = -0.5", r"sample \d+ .*k × -"),
        (MONTE_CARLO, '["k", ', '["kk", ', "correlation 1: correlation names 'kk'"),
        (MONTE_CARLO, "peak_drift_1", "peak_drift_3", "limit 1, quantity: .*no 'peak_drift_3'"),
        (MONTE_CARLO, "samples = 60", "samples = 60\nscale = [1, 2]", "line 5: scale: scale must"),
        (IDA, '"ida"', '"ida"\nsamples = 9', "line 3: samples: with no param"),
        (IDA, '"pga"', '"pga"\nperiod = 1', "line 4: period: period applies only"),
        (IDA, '"100 gal"', "0.1", "levels, from: 0.1 has no unit"),
        (IDA, '"1 m/s2"', '"1e-9 m/s2"', "at most 1000 levels"),
        (IDA, "[1, 1e4, 1e8]", "[1e4, 1, 1e8]", "hazard: .*must not rise"),
        (IDA, 'collapse_drift_ratio = "1/40"', "", "needs collapse_drift_ratio"),
    ],
    ids=lambda x: x if len(x) < 30 else "",
)
def test_a_bad_file_names_the_place_and_writes_nothing(folder, capsys, text, old, new, message):
    assert re.search(message, run(capsys, folder, text.replace(old, new), status=2).err)
    assert not (folder.parent / "runs").exists()


def test_bad_options_are_refused_before_the_work(folder, capsys):
    assert "outside runs" in run(capsys, folder, IDA, "--report", "runs/a.html", status=2).err
    assert "neither a file nor" in run(capsys, folder, IDA, "--scheduler", "x.json", status=2).err
    assert "chunk must be" in run(capsys, folder, IDA, "--chunk", "0", status=2).err
    assert not (folder.parent / "runs").exists()


def new_axes():
    return Figure().add_subplot()


def test_monte_carlo_plots_show_the_estimates():
    result = uninterrupted()
    percent, chance = plots.exceedance(result, ax=new_axes()).lines[0].get_data()
    assert chance[50] == result.exceedance("peak_drift_ratio", percent[50] / 100).value
    assert chance[-1] == result.probability(yure.Status.COLLAPSED).value
    bars = sorted(x.get_width() for x in plots.sensitivity(result, "v_e", ax=new_axes()).patches)
    assert bars == pytest.approx(sorted(100 * x.share for x in result.sensitivity("v_e").values()))
    with pytest.raises(InputError, match="must be of the class IDAResult"):
        plots.ida(result)


def test_ida_plots_end_at_the_brackets_and_keep_censored_records():
    result = ida().run()
    brackets = result.brackets()
    samples = [x for x in plots.ida(result, ax=new_axes()).lines if "%" not in x.get_label()]
    tops = [line.get_ydata()[-1] for line in samples]
    assert brackets.censored.any()
    assert tops == list(np.where(brackets.censored, brackets.survived, brackets.failed))
    curve, seen = plots.fragility(result, ax=new_axes()).lines
    assert seen.get_ydata()[-1] == np.mean(~brackets.censored)
    assert list(curve.get_ydata()) == list(result.fragility().probability(curve.get_xdata()).value)


def test_scatter_plots_show_runs_that_ended_early_apart(monkeypatch):
    stall(monkeypatch, lambda scale: scale == 1)
    options = {"intensity": "scale", "collapse_drift_ratio": 0.025}
    with pytest.warns(YureWarning, match="did not converge"):
        stripes = studies.Stripes(BUILDING, RECORDS, levels=[0.5, 1, 9], **options).run()
    with pytest.warns(YureWarning, match="did not converge"):
        cloud = studies.Cloud(BUILDING, RECORDS, scale=[0.2, 0.3, 1, 9, 9], **options).run()
    legends = (
        plots.stripes(stripes, ax=new_axes()).get_legend_handles_labels()[1],
        plots.cloud(cloud, ax=new_axes()).get_legend_handles_labels()[1],
    )
    assert legends[0] == ["collapsed (5)", "not converged (5)", "median"]
    assert legends[1] == ["collapsed (2)", "not converged (1)"]
