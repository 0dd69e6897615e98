"""Springs that are handled as one."""

import pickle

import pytest

import yure

PARTS = yure.Bilinear(1e5, 500, 0.1), yure.Dashpot(30)
BOTH = yure.Parallel(PARTS)


def test_its_force_is_the_sum():
    assert BOTH.drive([0.001, 0.01], dt=0.1) == pytest.approx([100.3, 552.7])


def test_every_holder_of_springs_takes_its_parts():
    assert yure.Story(1, height=1, springs=[BOTH, PARTS[0]]).springs == (*PARTS, PARTS[0])
    assert yure.Isolation(1, BOTH).springs == PARTS
    assert yure.SpringBase(BOTH).rotation == PARTS
    assert yure.Bearing(0.2, kv=1e9, shear=BOTH).shear == PARTS
    assert yure.Parallel([BOTH]) == BOTH == pickle.loads(pickle.dumps(BOTH))


def test_a_model_file_takes_one(tmp_path):
    (path := tmp_path / "model.toml").write_text(
        'version = 1\n[[stories]]\nmass = 1\nheight = 1\nsprings = [{ type = "Parallel", springs = '
        '[{ type = "Bilinear", k = 1e5, fy = 500, hardening = 0.1 }, '
        '{ type = "Dashpot", c = 30 }] }]'
    )
    assert yure.read_model(path).stories[0].springs == PARTS


def test_arrays_that_clash_are_refused():
    with pytest.raises(yure.InputError, match="do not broadcast"):
        yure.Parallel([yure.Elastic([1, 2]), yure.Elastic([1, 2, 3])])
