"""One rule makes a batch, and a run's bits depend on nothing but the run."""

import dataclasses
import os
import platform
import subprocess
import sys

import numpy as np
import pytest

import yure
from support import noise, stack, totals

RECORDS = [
    noise(seed, 150 + 37 * (seed % 7), dt) for seed, dt in enumerate([0.01, 0.005, 0.02] * 13)
]
STRENGTHS = np.linspace(1e3, 4e3, len(RECORDS))


def oscillator(fy):
    return stack(yure.Bilinear(4e5, fy, 0.02), damping=yure.Rayleigh(0.02))


def bilinear(fy):
    return stack(
        *[yure.Bilinear(fy * 500, fy, 0.02)] * 3, damping=yure.Rayleigh(0.02), p_delta=True
    )


def mixed(fy, damping=None):
    first = [yure.ModifiedTrilinear(1e6, fy), yure.Gap(1e7, 0.004), yure.Dashpot(2e3)]
    second = [yure.Slip(1e6, fy, "both"), yure.Trilinear(1e5, 4e2)]
    return stack(first, second, damping=damping or yure.Rayleigh(0.02, tangent=True))


def modal(fy):
    return mixed(fy, yure.Modal(0.02))


@pytest.mark.filterwarnings("ignore:.*is chaotic")
@pytest.mark.parametrize("building", [oscillator, bilinear, mixed, modal])
@pytest.mark.parametrize("dt", [None, 0.0013])
def test_bits_do_not_depend_on_lanes_threads_order_or_batch(building, dt, level, monkeypatch):
    def run(picked, threads):
        records = [RECORDS[i] for i in picked]
        model = building(STRENGTHS[picked])
        return totals(
            yure.simulate(model, records, dt=dt, threads=threads, collapse_drift_ratio=0.01)
        )

    everything = np.arange(len(RECORDS))
    whole = run(everything, 1)
    assert set(whole[:, 0]) == {yure.Status.OK, yure.Status.COLLAPSED}
    shuffled = np.random.default_rng(0).permutation(everything)
    for picked, threads in [(shuffled, 3), (everything[5:8], None), ([11], 1), (everything, 1)]:
        np.testing.assert_array_equal(run(picked, threads), whole[picked])
    monkeypatch.setenv("YURE_SIMD", "portable")
    np.testing.assert_array_equal(run(everything, 1), whole)


def test_every_number_broadcasts():
    def axis(position, *values):
        return np.reshape(values, (-1,) + (1,) * position)

    def run(mass, height, k, ratio, scale, limit, records):
        spring = yure.Bilinear(k, 2e3, 0.02)
        building = stack(
            spring, spring, mass=mass, height=height, damping=yure.Rayleigh(ratio), p_delta=True
        )
        return yure.simulate(building, records, scale, collapse_drift_ratio=limit)

    choices = [(1e3, 2e3), (3.0, 4.0), (1e6, 2e6), (0.01, 0.05), (1.0, 2.0), (0.005, 0.5)]
    result = run(*(axis(6 - i, *pair) for i, pair in enumerate(choices)), RECORDS[:3])
    assert result.shape == (2, 2, 2, 2, 2, 2, 3)
    for index in list(np.ndindex(result.shape))[::17]:
        alone = run(*(pair[i] for pair, i in zip(choices, index, strict=False)), RECORDS[index[-1]])
        np.testing.assert_array_equal(totals(result)[index], totals(alone))
        np.testing.assert_array_equal(totals(result[index]), totals(alone))


def test_arrays_in_any_order_of_memory():
    acc = np.stack([noise(seed, 100).acc for seed in range(6)]).reshape(2, 3, 100)
    fy = np.linspace(1e3, 3e3, 6).reshape(2, 3)
    plain = yure.simulate(oscillator(fy), yure.Record(acc, 0.01), fy / 1e3)
    fortran = [np.asfortranarray(x) for x in (fy, acc, fy / 1e3)]
    result = yure.simulate(oscillator(fortran[0]), yure.Record(fortran[1], 0.01), fortran[2])
    np.testing.assert_array_equal(totals(result), totals(plain))


@pytest.mark.parametrize(
    ("dt", "steps"), [(0.01, 149), (0.0025, 596), (0.003, 496), (0.0007, 2128)]
)
def test_a_record_is_interpolated_and_lasts_whole_steps(dt, steps):
    record = dataclasses.replace(RECORDS[0], acc=RECORDS[0].acc + 0.5)
    result = yure.simulate(oscillator(2e3), record, 2.0, dt=dt, history=True)
    assert result.steps == steps
    time = np.arange(steps + 1) * dt
    np.testing.assert_allclose(result.history.time, time)
    expected = 2 * np.interp(time, np.arange(150) * 0.01, record.acc)
    np.testing.assert_allclose(result.history.ground_acceleration, expected, atol=1e-12)


def test_histories_of_different_lengths_are_padded():
    result = yure.simulate(bilinear(2e3), RECORDS[:2], dt=0.005, history=True)
    alone = yure.simulate(bilinear(2e3), RECORDS[1], dt=0.005, history=True).history
    assert result.history.drift.shape == (2, 299, 3)
    np.testing.assert_array_equal(result.history.drift[1, : len(alone.time)], alone.drift)
    assert np.isnan(result.history.drift[1, len(alone.time) :]).all()
    assert yure.simulate(bilinear(2e3), RECORDS[:2]).history is None


def test_a_shear_building_gives_the_same_bits_under_other_numerical_kernels(tmp_path):
    """NumPy and OpenBLAS pick kernels by processor, and those round differently."""
    np.save(tmp_path / "acc.npy", RECORDS[0].acc)
    script = """if True:
        import sys, numpy, yure
        springs = [yure.Takeda(1e6, 2e3, 0.3, 0.4, 0.01), yure.ViscousDamper(500, 0.4, 1e6)]
        stories = [yure.Story(1e3, height=3, springs=springs)] * 4
        building = yure.ShearBuilding(stories, damping=yure.Rayleigh(0.02), p_delta=True)
        print(yure.simulate(building, yure.Record(numpy.load(sys.argv[1]), 0.01)).to_dict())
    """
    features = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    plain = {"NPY_DISABLE_CPU_FEATURES": " ".join(features), "YURE_SIMD": "portable"}
    if platform.machine() == "x86_64":
        plain["OPENBLAS_CORETYPE"] = "Nehalem"
    command = [sys.executable, "-c", script, tmp_path / "acc.npy"]
    own, other = (subprocess.check_output(command, env=os.environ | x) for x in ({}, plain))
    assert own == other


def test_sums_over_springs_and_floors_round_alike_alone_and_in_a_batch():
    def building(numbers):
        stories = [
            yure.Story(1e3 * x[0], height=3.0, springs=[yure.Bilinear(1e6 * k, 1e3, 0) for k in x])
            for x in numbers
        ]
        return yure.ShearBuilding(stories, damping=yure.Rayleigh(0.02))

    numbers = np.random.default_rng(0).uniform(0.5, 2, (5, 4, 12))
    batch = yure.simulate(building(numbers), RECORDS[0])
    for index in range(12):
        alone = yure.simulate(building(numbers[..., index].tolist()), RECORDS[0])
        assert batch[index].to_dict() == alone.to_dict()
