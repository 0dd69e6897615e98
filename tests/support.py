"""Helpers for all tests, and access to the answers and records that live beside the repository."""

import functools
import importlib
import json
import os
from pathlib import Path

import numpy as np
import pytest

import yure

ROOT = Path(__file__).parent.parent
PELICUN = ROOT / "out" / "pelicun"
SHARED = Path(os.environ.get("YURE_SHARED", ROOT.parent / "shared"))


def shared_fault():
    """Why the tests on real records cannot run, or None."""
    return None if SHARED.is_dir() else f"needs the reference answers and records in {SHARED}"


@functools.cache
def opensees_fault():
    """Why the tests that run OpenSeesPy cannot, or None."""
    try:
        importlib.import_module("openseespy.opensees")
    except (ImportError, RuntimeError) as error:  # the second, if it lacks a system library
        return f"needs OpenSeesPy: {error}"
    return None


def pelicun_fault():
    """Why the tests that run pelicun cannot, or None."""
    if any(PELICUN.glob("lib/*/site-packages/pelicun")):
        return None
    return f"needs pelicun in an environment of its own, {PELICUN}, as .ci/run makes it"


needs_shared = pytest.mark.skipif(bool(shared_fault()), reason=shared_fault() or "")


def reference_cases(name):
    """The cases of a reference file as pytest parameters; one skipped case if it is absent."""
    if not SHARED.is_dir():
        return [pytest.param(None, marks=needs_shared)]
    cases = json.loads((SHARED / "reference" / f"{name}.json").read_text())
    return [pytest.param(case, id=case.get("name")) for case in cases]


def build(spec):
    """A reference dict as yure's objects."""
    if isinstance(spec, list):
        return [build(item) for item in spec]
    if not isinstance(spec, dict):
        return spec
    untyped = {
        "stories": "ShearBuilding",
        "springs": "Story",
        "lines": "FrameBuilding",
        "spans": "FrameLine",
        "pattern": "Brace",
        "area": "Section",
    }
    kind = spec.get("type") or next(name for key, name in untyped.items() if key in spec)
    return getattr(yure, kind)(**{key: build(item) for key, item in spec.items() if key != "type"})


def assert_close(actual, expected, tolerance, what=""):
    """Within `tolerance` of the largest expected entry."""
    expected = np.asarray(expected, dtype=float)
    assert np.shape(actual) == expected.shape, what
    limit = tolerance * np.nanmax(np.abs(expected))
    np.testing.assert_allclose(actual, expected, rtol=0, atol=limit, err_msg=what)


def reference_motion(motion):
    """A reference case's record, scaled."""
    record = yure.read_record(SHARED / "records" / motion["record"], units="g")
    return record.scaled(motion["scale"], time_scale=motion.get("time_scale"))


@functools.cache
def far_field():
    """The 44 far-field records."""
    return yure.read_records(SHARED / "records" / "far-field", units="g")


def noise(seed=0, samples=600, dt=0.01, pga=4.0):
    """A short seeded burst that starts and ends at zero."""
    raw = np.convolve(np.random.default_rng(seed).normal(size=samples), np.hanning(9), "same")
    acc = raw * np.sin(np.linspace(0, np.pi, samples)) ** 2
    return yure.Record(acc * pga / np.abs(acc).max(), dt)


def stack(*springs, mass=1e3, height=3.0, **options):
    """A shear building with one story for each spring or list of springs."""
    stories = [yure.Story(mass, height=height, springs=each) for each in springs]
    return yure.ShearBuilding(stories, **options)


def totals(result):
    """Every total of a result on one last axis, to compare bits."""
    fields = result._fields().values()
    columns = [x if axis else np.asarray(x)[..., None] for x, axis, _ in fields]
    return np.concatenate([np.asarray(result.status)[..., None], *columns], axis=-1)
