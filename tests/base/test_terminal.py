"""Every result and every command prints in any code page, and no name can steer a terminal."""

import io
import pkgutil
import re
import sys
import warnings

import numpy as np
import pytest

import yure
from records.samples import EAST, NORTH, TIME, rows
from support import ROOT, noise, stack
from yure import bracing, column_base, motions, spectra, studies
from yure.cli import commands, main

pytestmark = pytest.mark.filterwarnings("ignore::yure.YureWarning")

# Letters that each code page lacks, then what would clear a screen, ring, go back and reverse text.
NAME = "倉庫é²η\x1b[2J\x07\r\x9b\u202e"
STEERS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")
ENCODINGS = ("cp932", "cp1252", "ascii", "utf-8")


def printed(monkeypatch, encoding, show):
    """What `show` writes to outputs that, as Windows' do, refuse what their encoding lacks."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="\n", write_through=True)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "stderr", stream)
        show()
    return stream.buffer.getvalue().decode(encoding)


def example(name):
    return yure.read_model(ROOT / "examples" / f"{name}.toml")


def quake(seed=0):
    return yure.Record(noise(seed, samples=200).acc, 0.01, f"{NAME}{seed}")


def shear_results():
    building = stack(yure.Bilinear(1e6, 3e3, 0.1), yure.Bilinear(1e6, 3e3, 0.1))
    runs = [yure.simulate(building, records) for records in (quake(), [quake(), quake(1)])]
    return [building, *runs, runs[0].status, yure.pushover(building, 0.05, steps=5)]


def frame_results():
    frame = example("rocking")
    run, pushed = yure.simulate(frame, quake().trimmed(0, 0.3)), yure.pushover(frame, 0.02, steps=3)
    return [frame, run, pushed, column_base.check_frame(frame)]


def bracing_results():
    warehouse, criteria = example("warehouse"), bracing.Criteria(isolator_displacement=0.2)
    tube = yure.Section.box(0.3, thickness=0.012, yield_stress=295e6)
    return [
        bracing.judge(warehouse),
        bracing.spring_model(warehouse),
        bracing.time_history(warehouse, quake().trimmed(0, 0.2)),
        bracing.design(warehouse, criteria, catalogue={NAME: tube}),
        bracing.search(
            warehouse, criteria, per_story=4, symmetric=True, catalogue={NAME: tube}, budget=20
        ),
    ]


def spectrum_results():
    target = motions.constant_psv(0.8)
    return [
        spectra.response([quake(), quake(1)], [0.5]),
        spectra.input_energy(quake(), [0.5]),
        spectra.constant_ductility(quake(), [0.5], ductility=2),
        target,
        motions.compare(quake(), target),
    ]


def study_results():
    building, records = stack(yure.Bilinear(1e6, 3e3, 0.01)), [quake(n) for n in range(6)]
    levels = np.geomspace(1, 60, 6)
    study = studies.IDA(building, records, levels=levels, collapse_drift_ratio=0.01)
    stripes = studies.Stripes(building, records, levels=levels).run()
    result = study.run()
    stripe = stripes.at(levels[2])
    return [study, result, result.fragility(), stripes, stripe.quantile("peak_drift_ratio", 0.5)]


def complaints():
    with pytest.raises(yure.InputError) as refusal:
        yure.read_record(f"{NAME}.AT2")
    return [refusal.value]


def records():
    return [quake()]


@pytest.mark.parametrize(
    "results",
    [
        *(shear_results, frame_results, bracing_results, spectrum_results, study_results),
        *(complaints, records),
    ],
)
def test_results_print(monkeypatch, results):
    for result in results():
        for encoding in ENCODINGS:
            text = printed(monkeypatch, encoding, lambda result=result: print(result))
            assert text.strip()
            assert not STEERS.search(text), type(result)


def test_a_warning_cannot_steer_a_terminal(tmp_path):
    (tmp_path / "a.csv").write_text("t,N\x1b[2J,E\x07\n" + rows(TIME, NORTH, EAST))
    (tmp_path / "b.csv").write_text("t,a (gal)\n" + rows(TIME, NORTH))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yure.read_records(tmp_path)
    assert r"a.csv:N\x1b[2J" in str(caught[0].message)


STUDY = """
kind = "monte_carlo"
model = "shaking_table.toml"
samples = 4
[records]
paths = ["a.csv"]
[[parameters]]
place = "story 1, fy"
factor = { type = "lognormal", median = 1, dispersion = 0.15 }
[[limits]]
quantity = "peak_drift_ratio"
value = "1/10"
"""
COMMANDS = {
    "check": "shaking_table.toml a.csv",
    "demo": "--motions 1",
    "design": "warehouse.toml",
    "fit": "loop.csv --law Elastic",
    "judge": "warehouse.toml",
    "pushover": "shaking_table.toml --steps 4",
    "records": "a.csv missing*",
    "run": "shaking_table.toml a.csv",
    "spectrum": "a.csv --periods 1",
    "stories": "stories.csv",
    "study": "study.toml --out runs",
    "waves": "--level 2 --seed 1 --duration 60 --dt 0.02 --overwrite",
}


@pytest.mark.parametrize("command", [m.name for m in pkgutil.iter_modules(commands.__path__)])
def test_commands_print(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    name = 'name = "' + "".join(f"\\u{ord(c):04x}" for c in NAME) + '"'
    for model in ("warehouse", "shaking_table"):
        text = (ROOT / "examples" / f"{model}.toml").read_text("utf-8")
        named = re.sub("^name = .*", lambda _: name, text, count=1, flags=re.M)
        (tmp_path / f"{model}.toml").write_text(named, "utf-8")
    (tmp_path / "study.toml").write_text(f"version = 1\n{name}{STUDY}{name}\n")
    header = "t,N 倉庫é\x1b[2J (gal),E η\x07 (gal)\n"
    (tmp_path / "a.csv").write_text(header + rows(TIME, NORTH, EAST), "utf-8")
    (tmp_path / "missing").write_text("")
    loop = "".join(f"{x:.4f},{2 * x:.4f}\n" for x in np.sin(np.arange(60) / 4))
    (tmp_path / "loop.csv").write_text(f"変位é (\x1b[2J),荷重η\x07 (kN)\n{loop}", "utf-8")
    (tmp_path / "stories.csv").write_text(
        "階,重量(kN),階高(m),剛性(kN/mm)\n1,5000,4,900\n", "utf-8"
    )

    def run_every_way():
        assert main([command, *COMMANDS[command].split()]) in (0, 1)
        for arguments in (["--help"], [*COMMANDS[command].split(), f"--{NAME}"]):
            with pytest.raises(SystemExit):
                main([command, *arguments])

    for encoding in ENCODINGS[:3]:
        assert not STEERS.search(printed(monkeypatch, encoding, run_every_way))
