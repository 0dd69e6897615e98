"""A list of unlike buildings: each run is what it is alone."""

import dataclasses
import json
import pickle
import warnings

import numpy as np
import pytest

import yure
from frame_support import mixed
from models.springs.buildings import STORIES
from support import noise

LAWS = ["Bilinear", "Takeda", "Multilinear", "OilDamper", "Deteriorating, peak-oriented", "Gap"]
DAMPINGS = [yure.Rayleigh, yure.Modal, lambda x: yure.StiffnessProportional(x, tangent=True)]


def shear(rng, law=None):
    law, size = STORIES[law or rng.choice(LAWS)], rng.uniform(0.8, 1.2)
    stories = [
        yure.Story(rng.uniform(1e5, 2e5), height=3.5, springs=law(1.8e8 * size, 2e6 * size))
        for _ in range(rng.integers(1, 4))
    ]
    damping = DAMPINGS[rng.integers(3)](rng.uniform(0.02, 0.05))
    return yure.ShearBuilding(stories, damping=damping, p_delta=bool(rng.integers(2)))


def isolated(k):
    layer = yure.Isolation(2e5, [yure.Bilinear(k, 2e5, 0.1), yure.Dashpot(1e5)])
    return dataclasses.replace(shear(np.random.default_rng(0), "Bilinear"), isolation=layer)


def frame(k):
    return dataclasses.replace(
        mixed(yure.SpringBase(yure.Bilinear(k, 2e5, 0.02))), damping=yure.Rayleigh(0.02)
    )


RNG = np.random.default_rng(1)
TOWN = [*(shear(RNG) for _ in range(60)), frame(5e8), isolated(2e7), frame(4e8), isolated(3e7)]
RECORDS = [noise(seed, samples=100 + 3 * seed, pga=9.0) for seed in range(len(TOWN))]
OPTIONS = {"envelopes": True, "floor_periods": [0.1, 0.5]}
pytestmark = pytest.mark.filterwarnings("ignore::yure.YureWarning")


def assert_padded(padded, own):
    padded, own = np.asarray(padded), np.asarray(own)
    inside = np.zeros(padded.shape, dtype=bool)
    inside[tuple(map(slice, own.shape))] = True
    np.testing.assert_array_equal(padded[inside].reshape(own.shape), own)
    assert np.isnan(padded[~inside]).all()


@pytest.fixture(scope="module")
def result():
    with warnings.catch_warnings(action="ignore"):
        return yure.simulate(TOWN, RECORDS, **OPTIONS)


def test_each_run_has_the_bits_that_it_has_alone(result):
    assert result.shape == (len(TOWN),)
    fields = result._fields()
    for index, (building, record) in enumerate(zip(TOWN, RECORDS, strict=True)):
        alone = yure.simulate(building, record, **OPTIONS)
        assert result[index].to_dict() == alone.to_dict()
        assert type(result[index]) is type(alone)
        for name, field in alone._fields().items():
            assert_padded(fields[name].values[index], field.values)


def test_attributes_are_padded_as_the_exports_are(result):
    fields = result._fields()
    for name in ("peak_drift_ratio", "shear_coefficient", "floor_spectra", "v_e"):
        np.testing.assert_array_equal(getattr(result, name), fields[name].values)
    np.testing.assert_array_equal(result.energy.plastic, fields["energy.plastic"].values)
    np.testing.assert_array_equal(result.springs.eta_plus, fields["springs.eta_plus"].values)
    assert np.array_equal(result.springs.story < 0, np.isnan(result.springs.eta))
    assert np.flatnonzero(np.isfinite(result.isolation.peak_shear)).tolist() == [61, 63]
    assert np.nansum(result.energy.plastic_share[60]) == pytest.approx(1)


def test_it_prints_exports_and_pickles(result):
    assert "64 runs" in repr(result)
    assert "nan" not in repr(result[:60])
    table, data = result.to_pandas(), result.to_xarray()
    np.testing.assert_array_equal(table["peak_drift_2"], result.peak_drift[:, 1])
    assert table["record"].tolist() == [record.name for record in RECORDS]
    assert data["floor_spectra"].dims == ("run", "story", "period")
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["shape"] == [64]
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(result)).peak_drift, result.peak_drift)


def test_a_pick_keeps_its_padding(result):
    picked = result[[62, 3, 61]][::-1]
    np.testing.assert_array_equal(picked.peak_drift, result.peak_drift[[61, 3, 62]])
    assert picked[2].peak_uplift.shape == result[62].peak_uplift.shape
    assert result[result.status == 99].peak_drift.shape == (0, result.peak_drift.shape[-1])


def test_the_list_broadcasts():
    town, records, scales = TOWN[57:62], RECORDS[:3], np.array([0.5, 2.0])
    every = yure.simulate([[x] for x in town], records, scales[:, None, None], history=True)
    assert every.shape == (2, 5, 3)
    for index, building in enumerate(town):
        alone = yure.simulate(building, records, scales[:, None], history=True)
        assert_padded(every.peak_shear[:, index], alone.peak_shear)
        assert_padded(every.history.drift[:, index], alone.history.drift)
        np.testing.assert_array_equal(every[:, index].peak_shear, alone.peak_shear)


def test_only_the_frames_take_a_vertical():
    motion, town = yure.Motion(RECORDS[0], RECORDS[9]), TOWN[59:61]
    with pytest.warns(yure.YureWarning, match="vertical shaking was ignored"):
        together = yure.simulate(town, motion)
    for index, building in enumerate(town):
        assert together[index].to_dict() == yure.simulate(building, motion).to_dict()


def test_bounds_act_on_every_layer():
    bounds = {"as given": {}, "stiff": {"Bilinear": {"stiffness": 1.3}}}
    together = yure.simulate([isolated(2e7), isolated(3e7)], RECORDS[:2], bounds=bounds)
    alone = yure.simulate(isolated(3e7), RECORDS[1], bounds=bounds)
    np.testing.assert_array_equal(together.isolation.peak_shear[:, 1], alone.isolation.peak_shear)
    assert together.bound[:, 0].tolist() == ["as given", "stiff"]
    with pytest.raises(yure.InputError, match=r"building\[1\]: bounds act on an isolation layer"):
        yure.simulate([isolated(2e7), TOWN[0]], RECORDS[0], bounds=bounds)


def test_skeletons_whose_points_differ_in_sign_are_run_apart():
    def building(points):
        return yure.ShearBuilding([yure.Story(1e3, height=1, springs=yure.Multilinear(points))])

    town = [building([(0.01, 300), (0.1, 400)]), building([(0.01, 300), (-0.01, -300)])]
    alone = [yure.simulate(x, RECORDS[0]).peak_drift for x in town]
    np.testing.assert_array_equal(yure.simulate(town, RECORDS[0]).peak_drift, alone)


def test_a_warning_names_its_building():
    flag = yure.FlagShaped(1e5, 100, 0.02, 0.9), yure.FlagShaped(1e5, 100, 0.02, 0.01)
    town = [yure.ShearBuilding([yure.Story(1e3, height=1, springs=x)]) for x in flag]
    with pytest.warns(yure.YureWarning, match=r"in building\[1\].*chaotic"):
        yure.simulate(town, RECORDS[0])


def _two_ratios(second):
    damping = yure.Rayleigh(0.02, second_ratio=second)
    return yure.ShearBuilding([TOWN[0].stories[0]] * 3, damping=damping)


@pytest.mark.parametrize(
    ("town", "message", "path"),
    [
        ([TOWN[0], "tower"], r"building\[1\]: it must be a ShearBuilding", (1,)),
        ([[TOWN[0]], [None]], r"building\[1\]\[0\]: it must be", (1, 0)),
        ([TOWN[0], isolated([2e7, 3e7])], r"building\[1\]: it is itself a batch", (1,)),
        ([_two_ratios(x) for x in (0.03, 0.025, 0.9)], r"building\[2\]: Rayleigh's two", (2,)),
        ([[TOWN[0]], TOWN[:2]], "differ in length", ()),
        ([], "list of 0", ()),
        ("tower.toml", "must be a ShearBuilding or a FrameBuilding", ()),
    ],
)
def test_a_bad_building_is_named_by_its_place(town, message, path):
    with pytest.raises(yure.InputError, match=message) as caught:
        yure.simulate(town, RECORDS[0])
    assert caught.value.path == ("building", *path)


def test_lists_of_unlike_lengths_do_not_broadcast():
    with pytest.raises(yure.InputError, match=r"building has shape \(2,\) and the record set"):
        yure.simulate(TOWN[:2], RECORDS[:3])


def test_a_pick_speaks_of_its_own_buildings():
    rng = np.random.default_rng(0)
    plain = dataclasses.replace(shear(rng, "Bilinear"), damping=yure.Rayleigh(0.02))
    tangent = dataclasses.replace(plain, damping=yure.Rayleigh(0.02, tangent=True))
    result = yure.simulate([plain, plain, tangent, isolated(2e7), frame(5e8)], RECORDS[0])
    assert result.notes
    assert result.isolation is not None
    assert result[:2].notes == ()
    assert result[:2].isolation is None
    with pytest.raises(AttributeError, match=r"as in result\[0\]"):
        _ = result.hinges
    with pytest.raises(yure.InputError, match="pick one frame"):
        yure.plots.deformed(result)


def test_a_profile_takes_each_storys_median_over_the_buildings_that_have_it():
    result = yure.simulate(TOWN[:9], RECORDS[0], 0.1)
    drawn = yure.plots.profile(result).lines[0].get_xdata()
    np.testing.assert_allclose(drawn, 100 * np.nanmedian(result.peak_drift_ratio, axis=0))


@pytest.mark.parametrize("given", [np.array(TOWN[0], dtype=object), {TOWN[0], TOWN[1]}])
def test_what_has_no_order_is_refused(given):
    with pytest.raises(yure.InputError, match="building"):
        yure.simulate(given, RECORDS[0])
