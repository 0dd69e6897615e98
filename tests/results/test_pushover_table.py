"""A pushover as a pandas table."""

import numpy as np
import pytest

import yure
from support import stack


def test_a_row_for_each_point_with_a_frames_members():
    pushed = yure.pushover(yure.rocking.building(), 0.2, steps=10)
    table = pushed.to_pandas()
    assert (table.index.name, list(table.index)) == ("point", list(range(11)))
    assert set(table["status"]) == {"OK"}
    np.testing.assert_array_equal(table["base_shear"], pushed.base_shear)
    for name in ("drift_ratio", "uplift", "brace_force", "hinge_moment"):
        np.testing.assert_array_equal(table.filter(regex=rf"^{name}_\d+$"), getattr(pushed, name))


@pytest.mark.parametrize(("shape", "names"), [((6,), ["run"]), ((2, 3), ["run_0", "run_1"])])
def test_a_batchs_rows_are_each_buildings_own(shape, names):
    strengths = np.arange(1.0, 7).reshape(shape) * 1e3
    building = stack(yure.Bilinear(4e5, strengths, 0.02), yure.Elastic(3e5))
    pushed = yure.pushover(building, 0.1, steps=5)
    table = pushed.to_pandas()
    assert table.index.names == [*names, "point"]
    for place in np.ndindex(shape):
        assert table.loc[place].equals(pushed[place].to_pandas())
