import dataclasses
import errno
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import time

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow.parquet as pq
import pytest
from scipy import stats

import yure
from studies.cases import (
    BUILDING,
    PARAMETERS,
    RECORDS,
    assert_same_bits,
    monte_carlo,
    uninterrupted,
)
from support import ROOT, stack
from yure import InputError, YureWarning, studies
from yure.cli import main
from yure.studies import Factor
from yure.studies._execution import runner
from yure.studies._storage import store

FIXTURE = ROOT / "tests" / "fixtures" / "study_v1"


@pytest.fixture
def folder(tmp_path):
    monte_carlo().run(tmp_path / "runs", chunk=50)
    return tmp_path / "runs"


def chunks(folder):
    return sorted(folder.glob("samples-*"))


def contents(folder):
    return {file.name: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}


def test_the_folder_holds_the_study_and_what_it_came_from(folder):
    result = studies.load(folder)
    assert_same_bits(result, uninterrupted())
    manifest = json.loads(pq.read_schema(folder / "_manifest.parquet").metadata[b"yure.manifest"])
    assert manifest == result.manifest
    assert (manifest["format"], manifest["seed"], manifest["yure"]) == (1, 7, yure.__version__)
    assert manifest["model"]["stories"][1]["springs"][0]["fy"] == 2e3
    assert manifest["records"][2]["sha256"] == hashlib.sha256(RECORDS[2].acc.tobytes()).hexdigest()


@pytest.mark.parametrize(
    "read",
    [
        pd.read_parquet,
        lambda folder: pl.read_parquet(folder).to_pandas(),
        lambda folder: duckdb.sql(f"from '{folder}/*.parquet' order by sample").df(),
    ],
)
def test_pandas_polars_and_duckdb_open_the_folder(folder, read):
    pd.testing.assert_frame_equal(read(folder), uninterrupted().to_pandas(), check_exact=True)


def test_only_what_is_missing_is_run_again_in_chunks_of_any_size(folder):
    before = contents(folder)
    monte_carlo().run(folder)
    assert contents(folder) == before
    for file in chunks(folder)[::2]:
        file.unlink()
    kept = contents(folder)
    with pytest.warns(YureWarning, match="has 100 of its 203 samples"):
        assert len(studies.load(folder)) == 100
    assert_same_bits(monte_carlo().run(folder, chunk=13), uninterrupted())
    assert kept.items() < contents(folder).items()


def test_a_full_disk_leaves_whole_chunks_and_the_study_resumes(tmp_path):
    resource = pytest.importorskip("resource")
    monte_carlo().run(tmp_path, chunk=20)
    for file in chunks(tmp_path)[2:]:
        file.unlink()
    kept, limits = contents(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    # The kernel itself cuts the next file short.
    resource.setrlimit(resource.RLIMIT_FSIZE, (5000, limits[1]))
    try:
        with pytest.raises(OSError, match="the same command resumes"):
            monte_carlo().run(tmp_path, chunk=20)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path) == kept
    assert_same_bits(monte_carlo().run(tmp_path), uninterrupted())


@pytest.mark.parametrize("room", [0, 3, 5])
def test_a_disk_that_fills_at_any_file_stops_the_study(tmp_path, monkeypatch, room):
    written = []

    def fsync(descriptor):
        written.append(descriptor)
        if len(written) > room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(OSError, match="No space left") as caught:
            monte_carlo().run(tmp_path, chunk=50)
    assert caught.value.errno == errno.ENOSPC
    assert len(list(tmp_path.iterdir())) == 1 + room
    assert_same_bits(monte_carlo().run(tmp_path), uninterrupted())


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_after_kill_9_and_then_ctrl_c_the_same_command_ends_with_the_same_bits(tmp_path, capsys):
    text = (ROOT / "examples" / "study.toml").read_text()
    text = text.replace("count = 20", "count = 3").replace('"15 s"', '"3 s"')
    text = text.replace("samples = 2000", "samples = 600")
    (tmp_path / "study.toml").write_text(text)
    shutil.copy(ROOT / "examples" / "shaking_table.toml", tmp_path)
    out = tmp_path / "runs"
    command = ["study", str(tmp_path / "study.toml"), "--out", str(out)]
    for stop, status in ((signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)):
        enough = len(chunks(out)) + 3
        with subprocess.Popen(
            [sys.executable, "-m", "yure", *command, "--chunk", "2"],
            stderr=subprocess.PIPE,
            # A shell's background job would pass on that it ignores Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as child:
            try:
                while len(chunks(out)) < enough:
                    assert child.poll() is None, child.stderr.read()
                    time.sleep(0.01)
                child.send_signal(signal.SIGSTOP)
                assert main(command) == 2
                assert "another process or thread is writing" in capsys.readouterr().err
            finally:
                child.send_signal(stop)
                child.send_signal(signal.SIGCONT)
            said = child.stderr.read()
        assert child.returncode == status
        assert len(pd.read_parquet(out)) < 600
    assert b"the same command resumes" in said
    assert b"Traceback" not in said
    (out / ".yure-0123.part").write_bytes(b"PAR1 cut short")
    assert main(command) == 0
    assert_same_bits(studies.load(out), studies.read_study(tmp_path / "study.toml").run())
    assert len(pl.read_parquet(out)) == 600


def test_a_second_writer_in_the_same_process_is_refused(folder):
    result = studies.load(folder)
    with store.opened(folder, result.manifest, None), pytest.raises(InputError, match="writing"):
        monte_carlo().run(folder / ".." / "runs")
    assert_same_bits(monte_carlo().run(folder), result)


NUDGED = [*RECORDS[:4], dataclasses.replace(RECORDS[4], acc=np.nextafter(RECORDS[4].acc, 9))]


@pytest.mark.parametrize(
    ("changes", "part"),
    [
        ({"seed": 8}, r"seed \(7 there, 8 here\)"),
        ({"samples": 204}, "number of samples"),
        ({"sampling": "sobol"}, "sampling"),
        ({"records": NUDGED}, "records"),
        ({"building": dataclasses.replace(BUILDING, p_delta=True)}, "model"),
        ({"parameters": PARAMETERS | {"k": Factor(stats.lognorm(0.3))}}, "parameters"),
        ({"parameters": PARAMETERS | {"k": Factor(stats.lognorm(0.2 + 1e-8))}}, "sampled"),
        ({"correlation": {("k", "scale"): 0.1}}, "correlation"),
        ({"dt": 0.01}, "dt"),
        ({"beta": 1 / 8}, r"beta \(None there, 0.125 here\)"),
        ({"scale": 2}, "scale"),
        ({"collapse_drift_ratio": 0.03}, "collapse_drift_ratio"),
    ],
)
def test_a_folder_that_holds_another_study_is_refused_and_left_as_it_was(folder, changes, part):
    before = contents(folder)
    with pytest.raises(InputError, match=f"holds another study, which differs in its {part}"):
        monte_carlo(**changes).run(folder)
    assert contents(folder) == before


def test_a_function_that_changes_only_away_from_the_medians_is_another_study(tmp_path):
    def study(most):
        return monte_carlo(
            building=lambda k: stack(yure.Elastic(1e5 * np.minimum(k, most))),
            parameters={"k": stats.uniform(1, 1)},
        )

    study(2.0).run(tmp_path)
    study(2.0).run(tmp_path)
    with pytest.raises(InputError, match="differs in its sampled buildings"):
        study(1.99).run(tmp_path)


def test_other_files_are_never_mixed_with_a_study(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    with pytest.raises(InputError, match="holds other files, such as thesis"):
        monte_carlo().run(tmp_path)
    with pytest.raises(InputError, match="is a file"):
        monte_carlo().run(tmp_path / "thesis.txt")
    with pytest.raises(InputError, match="not a study's folder"):
        studies.load(tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["thesis.txt"]


def test_a_foreign_or_damaged_chunk_is_named(folder, tmp_path):
    first, original = chunks(folder)[0], chunks(folder)[0].read_bytes()
    monte_carlo(seed=8).run(tmp_path / "other", chunk=50)
    shutil.copy(tmp_path / "other" / first.name, first)
    with pytest.raises(InputError, match=f"{first.name} is not a chunk of the study"):
        monte_carlo().run(folder)
    first.write_bytes(original[:-100])
    with pytest.raises(InputError, match=f"{first.name} is damaged"):
        monte_carlo().run(folder)
    at = original.index(uninterrupted()["peak_drift_1"][20].tobytes())
    first.write_bytes(original[:at] + bytes([original[at] ^ 1]) + original[at + 1 :])
    with pytest.raises(InputError, match=f"{first.name} is damaged"):
        studies.load(folder)["peak_drift_1"]


def test_a_newer_format_is_refused_and_another_version_resumes_with_a_warning(tmp_path):
    manifest = uninterrupted().manifest
    for name, change in (("format", 2), ("yure", "0.0.1")):
        (tmp_path / name).mkdir()
        metadata = {"yure.manifest": json.dumps(manifest | {name: change})}
        table = runner._schema(manifest).with_metadata(metadata).empty_table()
        pq.write_table(table, tmp_path / name / "_manifest.parquet")
    with pytest.raises(InputError, match=r"format version 2.*upgrade yure"):
        studies.load(tmp_path / "format")
    with pytest.warns(YureWarning, match="0 of its 203"):
        assert studies.load(tmp_path / "yure")["peak_drift"].shape == (0, 2)
    with pytest.warns(YureWarning, match=r"begun by yure 0\.0\.1.*0 finished samples"):
        assert monte_carlo().run(tmp_path / "yure")["peak_drift"].shape == (203, 2)


def test_a_study_of_format_version_1_always_opens():
    result = studies.load(FIXTURE)
    assert isinstance(result, studies.IDAResult)
    assert result.manifest["format"] == 1
    table = pd.read_parquet(FIXTURE)
    fell = table[table.status == "COLLAPSED"].groupby("sample").intensity.min()
    brackets = result.brackets()
    assert list(brackets.failed[~brackets.censored]) == list(fell)
    assert brackets.censored.any()
    assert result.fragility().median == pytest.approx(6.404127)


def test_a_seed_gives_the_same_samples_in_every_version():
    stored = studies.load(FIXTURE)
    first = np.unique(stored["sample"], return_index=True)[1]
    drawn = monte_carlo(parameters={"k": PARAMETERS["k"]}, samples=8, seed=1).run()
    np.testing.assert_allclose(drawn["k"], stored["k"][first], rtol=1e-12)
    assert np.array_equal(drawn["record_index"], stored["record_index"][first])


def test_the_progress_bar_shows_the_time_left(folder, capsys):
    chunks(folder)[1].unlink()
    monte_carlo().run(folder, progress=True)
    shown = capsys.readouterr().err
    assert "153/203" in shown
    assert "<00:00" in shown
