"""Synthetic motions, targets, and design motions."""

import dataclasses
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest

import yure
from support import SHARED, far_field, needs_shared
from yure import InputError, motions
from yure._modelfile.document import open_document
from yure._modelfile.motions import read_listed_motions

LEVEL_2 = motions.notification_1461(2)
SHORT = {"duration": 20, "dt": 0.02}
# Without the rule of 60 s, so that short motions keep the tests quick.
ANY_LENGTH = dataclasses.replace(LEVEL_2, least_duration=0)


def assert_at_rest(record):
    assert record.acc[0] == record.acc[-1] == 0
    assert abs(record.velocity[-1]) < 1e-9 * record.pgv
    assert abs(record.displacement[-1]) < 1e-9 * record.pgd


def assert_meets_the_criteria(fit):
    # On other periods than the fit's own.
    periods = np.geomspace(0.1, 5, 1111)
    ratio = yure.spectra.response(fit.record, periods, fit.target.damping).psa
    ratio = ratio / fit.target.at(periods)
    assert ratio.min() >= 0.85
    assert abs(ratio.mean() - 1) <= 0.02
    assert ratio.std() / ratio.mean() <= 0.05
    assert fit.ok
    assert fit.min_ratio == pytest.approx(ratio.min(), abs=0.02)
    assert fit.variation == pytest.approx(ratio.std() / ratio.mean(), abs=0.002)
    assert_at_rest(fit.record)


def test_a_synthetic_motion_is_seeded_labelled_and_ends_at_rest():
    record = motions.synthetic(7, pga=2.5, duration=12, dt=0.02)
    assert record == motions.synthetic(7, pga=2.5, duration=12, dt=0.02)
    assert not np.allclose(record.acc, motions.synthetic(8, pga=2.5, duration=12, dt=0.02).acc)
    assert record.name == "synthetic (seed 7)"
    assert (record.pga, record.duration) == pytest.approx((2.5, 12))
    assert_at_rest(record)


@pytest.mark.parametrize("period", [0.2, 0.8])
def test_synthetic_motions_follow_their_grounds_period_and_their_envelope(period):
    records = [motions.synthetic(seed, period=period, rise=4, hold=6) for seed in range(40)]
    periods = np.geomspace(0.05, 5, 60)
    strongest = periods[yure.spectra.response(records, periods).psa.mean(axis=0).argmax()]
    assert 0.6 * period < strongest < 1.3 * period
    power = np.mean([record.acc**2 for record in records], axis=0)
    at = {time: np.sqrt(power[100 * time - 30 : 100 * time + 30].mean()) for time in (2, 7, 20)}
    assert (at[2] / at[7], at[20] / at[7]) == pytest.approx((0.25, 0.1**0.5), rel=0.25)


def test_motions_need_numpy_alone():
    script = (
        "import sys, yure; m = yure.motions; m.synthetic();"
        "m.fit(m.constant_psv(0.8), duration=20, dt=0.02);"
        "assert not {'scipy', 'matplotlib', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_notification_1461_follows_its_formulas():
    period = np.linspace(0, 10, 501)
    rare = np.select(
        [period < 0.16, period < 0.64], [0.64 + 6 * period, 1.6], 1.024 / (period + 1e-99)
    )
    assert motions.notification_1461(1).at(period) == pytest.approx(rare)
    assert motions.notification_1461(2, zone=0.8).at(period) == pytest.approx(4 * rare)


@pytest.mark.parametrize("soil", [1, 2, 3])
def test_a_soil_class_multiplies_the_bedrock_by_gs(soil):
    period = np.linspace(0.001, 10, 2000)
    if soil == 1:
        gs = np.select([period < 0.576, period < 0.64], [1.5, 0.864 / period], 1.35)
    else:
        gs = np.clip(1.5 * period / 0.64, 1.5, {2: 2.025, 3: 2.7}[soil])
    on_soil = motions.notification_1461(2, zone=0.9, soil=soil)
    assert on_soil.at(period) == pytest.approx(0.9 * gs * LEVEL_2.at(period))


def test_a_motion_under_60_s_fails_even_if_it_is_padded():
    with pytest.warns(yure.YureWarning, match=r"duration \(s\) +20 +at least 60 +NO"):
        short = motions.fit(LEVEL_2, **SHORT)
    assert not short.ok
    assert motions.compare(short.record, ANY_LENGTH).ok
    padded = short.record.padded(after=50)
    assert not motions.compare(padded, LEVEL_2).ok
    offset = yure.Record(padded.acc + 1e-4, padded.dt)
    assert motions.compare(offset, ANY_LENGTH).ok
    assert not motions.compare(offset, LEVEL_2).ok


def test_a_wave_that_is_long_enough_only_by_padding_says_so(tmp_path):
    yure.records.write_at2(motions.synthetic(2, duration=3, dt=0.02), tmp_path / "brief.AT2")
    (tmp_path / "m.toml").write_text(
        "version = 1\n[[motions]]\nlevel = 2\nphase = 'brief.AT2'\nduration = 70\n"
    )
    with pytest.warns(yure.YureWarning, match="lasts 3 s.* reaches 60 s only by padding"):
        read_listed_motions(open_document(tmp_path / "m.toml")["motions"])


def test_a_motion_that_is_weak_at_the_buildings_period_fails():
    cut = motions.Target([0, 0.16, 0.64, 5, 7, 20], [3.2, 8, 8, 1.024, 0.35, 0.04])
    record = motions.fit(cut, dt=0.02).record
    assert motions.compare(record, LEVEL_2).ok
    assert motions.compare(record, LEVEL_2, also_at=[3, 4]).ok
    missed = motions.compare(record, LEVEL_2, also_at=7)
    assert missed.ratio_at == pytest.approx([record.sa(7) / (5.12 / 7)])
    assert not missed.ok
    assert re.search(r"(?s)from 0.1 to 7 s.*at 7 s +0.\d+ +at least 0.85 +NO", str(missed))
    beyond = motions.compare(record, motions.Target(cut.periods[:4], cut.psa[:4]), also_at=7)
    assert (beyond.ok, beyond.ratio_at, str(beyond).count("NO")) == (False, (None,), 1)


def test_a_fit_reaches_the_buildings_period():
    fit = motions.fit(LEVEL_2, dt=0.02, also_at=[8, 4])
    assert (fit.ok, fit.periods[-1], fit.also_at) == (True, 8, (4, 8))


def test_constant_psv_is_constant_from_its_corner():
    period = np.linspace(0.5, 20, 40)
    target = motions.constant_psv(0.8, corner=0.5)
    assert target.at(period) * period / (2 * np.pi) == pytest.approx(0.8)
    assert target.at(0.2) == pytest.approx(target.at(0.5))


def test_a_table_is_straight_on_logarithmic_axes_and_is_not_extended():
    target = motions.Target([0.1, 1, 4], [2, 8, 0.5])
    assert target.at([0.1**0.5, 2]) == pytest.approx([4, 2])
    with pytest.raises(InputError, match="target ends there"):
        target.at(4.1)


@pytest.mark.parametrize("seed", range(8))
def test_random_phase_meets_the_criteria(seed):
    targets = [
        ANY_LENGTH,
        dataclasses.replace(motions.notification_1461(1), least_duration=0),
        motions.constant_psv(0.8),
        motions.Target([0, 0.15, 0.5, 2, 5], [3, 9, 9, 2.25, 0.36], damping=0.1),
    ]
    assert_meets_the_criteria(motions.fit(targets[seed % 4], seed=seed, **SHORT))


def test_the_default_motion_is_plausible_and_a_value():
    fit = motions.fit(LEVEL_2)
    assert_meets_the_criteria(fit)
    assert (fit.record.duration, fit.record.dt) == (60, 0.01)
    assert fit.record.name == "artificial (Notification 1461 level 2, seed 0)"
    assert fit.record.pga == pytest.approx(LEVEL_2.at(0), rel=0.3)
    assert fit.record.pgd < 1
    assert pickle.loads(pickle.dumps(fit)) == fit


def test_a_seed_gives_one_motion():
    assert motions.fit(ANY_LENGTH, seed=4, **SHORT) == motions.fit(ANY_LENGTH, seed=4, **SHORT)


@needs_shared
def test_a_real_records_phase_is_kept():
    real = yure.read_record(SHARED / "records/far-field/RIO270.AT2")
    fit = motions.fit(motions.constant_psv(0.8), phase=real)
    assert_meets_the_criteria(fit)
    assert (fit.record.dt, fit.record.acc.size) == (real.dt, real.acc.size)
    frequencies = np.fft.rfftfreq(real.acc.size, real.dt)
    shift = np.angle(np.fft.rfft(fit.record.acc) / np.fft.rfft(real.acc))
    assert np.cos(shift[(frequencies > 0.2) & (frequencies < 10)]).mean() > 0.9


def test_the_report_fails_each_criterion_alone():
    fit = motions.fit(ANY_LENGTH, **SHORT)
    high = motions.compare(fit.record.scaled(1.03), ANY_LENGTH)
    assert high.mean_ratio == pytest.approx(1.03, abs=0.002)
    notched, rough = np.ones(100), 1 + 0.06 * (-1) ** np.arange(100)
    notched[50] = 0.84
    others = [motions.Fit(fit.record, ANY_LENGTH, np.arange(100), x) for x in (notched, rough)]
    for bad in (high, *others):
        assert not bad.ok
        assert str(bad).count("NO") == 1


def test_a_target_that_no_motion_can_follow_draws_a_warning():
    cliff = motions.Target([0.1, 1, 1.01, 5], [10, 10, 0.1, 0.1])
    with pytest.warns(yure.YureWarning, match="misses the criteria"):
        assert not motions.fit(cliff, duration=12, dt=0.03).ok


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: motions.synthetic(-1), "seed"),
        (lambda: motions.synthetic(0.5), "seed"),
        (lambda: motions.synthetic(duration=1e9), "250,000"),
        (lambda: motions.synthetic(duration=0.05), "from 32"),
        (lambda: motions.synthetic(rise=20, hold=10), "decay"),
        (lambda: motions.constant_psv(80), "80 cm/s is 0.8"),
        (lambda: motions.notification_1461(3), "level"),
        (lambda: motions.notification_1461(2, soil=4), "soil"),
        (lambda: motions.compare(motions.synthetic(), LEVEL_2, also_at=[-1]), "also_at"),
        (lambda: motions.Target([0.1, 1], [800, 500]), "gal"),
        (lambda: motions.Target([1, 0.1], [8, 5]), "longer than"),
        (lambda: motions.Target([0.1, 1], [8, 5, 3]), "one length"),
        (lambda: motions.fit([[0.1, 1], [8, 5]]), "must be a yure.motions.Target"),
        (lambda: motions.fit(motions.Target([0.1, 4], [8, 1])), "only from 0.1 to 4"),
        (lambda: motions.fit(LEVEL_2, period_range=(5, 0.1)), "shorter and a longer"),
        (lambda: motions.fit(LEVEL_2, dt=0.05), "from 0.15"),
        (lambda: motions.fit(LEVEL_2, duration=6), "to 3 s"),
        (lambda: motions.fit(LEVEL_2, phase=motions.synthetic(), seed=1), "seed cannot"),
        (lambda: motions.fit(LEVEL_2, phase=motions.synthetic().scaled(0)), "all zeros"),
        (lambda: motions.fit(LEVEL_2, phase=motions.synthetic().scaled([1, 2])), "one record"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def own_spectrum(record, shortest=0.1, longest=5):
    periods = np.geomspace(shortest, longest, 300)
    return motions.Target(periods, record.sa(periods))


@needs_shared
def test_a_record_matched_to_its_own_spectrum_keeps_its_peaks():
    for real in far_field():
        fit = motions.fit(own_spectrum(real), phase=real)
        assert fit.ok
        assert_at_rest(fit.record)
        assert fit.record.pgd == pytest.approx(real.pgd, rel=0.05), real.name
        assert fit.record.pgv == pytest.approx(real.pgv, rel=0.05), real.name


@needs_shared
@pytest.mark.parametrize(
    ("number", "end", "least"),
    [(10, 45, 0.95), (10, 60, 0.95), (8, 15, 0.7), (38, 20, 0.95), (2, 15, 0.95)],
)
def test_a_record_that_is_cut_while_the_ground_moves_gains_no_slow_excursion(number, end, least):
    cut = far_field()[number].trimmed(end=end)
    fit = motions.fit(own_spectrum(cut, 0.1, 3), phase=cut, period_range=(0.1, 3))
    assert_at_rest(fit.record)
    assert least < fit.record.pgd / cut.pgd < 1.08


def test_what_lies_outside_the_targets_periods_is_kept_at_the_records_scale():
    base = motions.synthetic(3, duration=40)
    bell = np.sin(np.pi * base.time / 40) ** 4
    slow = np.gradient(np.gradient(0.5 * bell * np.sin(base.time * 2 * np.pi / 9), 0.01), 0.01)
    record = yure.Record(base.acc + slow + 2 * bell * np.sin(base.time * 2 * np.pi / 0.05), 0.01)
    twice = own_spectrum(record.scaled(2), 0.2, 2)
    matched = motions.fit(twice, phase=record, period_range=(0.2, 2)).record
    assert matched.sa([0.05, 9]) == pytest.approx(2 * record.sa([0.05, 9]), rel=0.02)
    assert matched.pgd == pytest.approx(2 * record.pgd, rel=0.02)
    assert_at_rest(matched)


def test_neither_a_records_scale_nor_its_drift_reaches_the_match():
    record = motions.synthetic(3, duration=30, dt=0.02)
    plain = motions.fit(ANY_LENGTH, phase=record).record
    weak = motions.fit(ANY_LENGTH, phase=record.scaled(0.125)).record
    np.testing.assert_allclose(weak.acc, plain.acc, atol=1e-6)
    drifting = yure.Record(record.acc + 0.1 * (record.time > 10), record.dt)
    fit = motions.fit(ANY_LENGTH, phase=drifting)
    assert_meets_the_criteria(fit)
    assert fit.record.pgd < 2 * plain.pgd < drifting.pgd / 10
