"""The unit in which intensities are printed and drawn, and an IDA's percentile curves."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from studies.cases import BUILDING, RECORDS, ida
from yure import InputError, plots, studies
from yure.studies import Fragility
from yure.studies._statistics.ida_curves import percentile_curves
from yure.units import g

INF = np.inf


def drawn(plot, *arguments, **options):
    return plot(*arguments, ax=Figure().subplots(), **options)


def test_a_studys_curve_prints_its_unit():
    curve = ida().run().fragility()
    assert f"median {curve.median:.4g} m/s² (" in str(curve)
    assert repr(curve).endswith("unit='m/s**2')")
    assert " m/s (" in str(
        ida(intensity="corrected_pgv", levels=np.arange(1, 9) / 10).run().fragility()
    )
    assert ida(intensity="scale", levels=np.arange(1, 9) / 4).run().fragility().unit == ""


def test_a_curve_from_numbers_prints_the_unit_that_it_is_told():
    curves = [
        Fragility(0.7, dispersion=0.4, unit="g"),
        studies.fit_fragility([0.4, 0.6, 0.8, 1.0], [1, 5, 12, 17], 20, unit="g"),
        studies.fit_ida([1.1, 1.6, 0.9], unit="g"),
        studies.fit_cloud([0.2, 0.3, 0.5, 0.9], [4, 9, 11, 31], limit=20, unit="g"),
    ]
    assert all(" g (" in str(x) and x.median < 2 for x in curves)
    assert drawn(plots.fragility, curves[0]).get_xlabel() == "intensity (g)"
    in_gal = drawn(plots.fragility, curves[0], unit="gal").lines[0]
    assert np.interp(70 * g, *in_gal.get_data()) == pytest.approx(0.5, abs=1e-3)


def test_pint_gives_si_and_cannot_be_mislabelled():
    gal = pytest.importorskip("pint").UnitRegistry()("cm/s**2")
    assert str(Fragility(300 * gal, dispersion=0.4)).startswith("median 3 m/s² ")
    assert studies.fit_ida([100 * gal, 200 * gal]).unit == "m/s**2"
    with pytest.raises(InputError, match="converted to SI"):
        Fragility(300 * gal, dispersion=0.4, unit="gal")
    with pytest.raises(InputError, match="the curve is in gal"):
        Fragility(300, dispersion=0.4, unit="gal").probability(300 * gal)


def test_a_pickle_without_a_unit_still_opens():
    curve = Fragility(2.0, dispersion=0.4, unit="g")
    assert pickle.loads(pickle.dumps(curve)).unit == "g"
    earlier = Fragility.__new__(Fragility)
    earlier.__setstate__({"median": 2.0, "dispersion": 0.4})
    assert str(earlier).startswith("median 2 (")


def test_a_step_is_refused_in_the_studys_unit():
    result = studies.Stripes(
        BUILDING, RECORDS, intensity="pga", levels=[0.1, 20], collapse_drift_ratio=0.025
    ).run()
    with pytest.raises(InputError, match=r"below 20 m/s² .* above 0.1 m/s²"):
        result.fragility()
    with pytest.raises(InputError, match=r"below 2000 gal .* above 10 gal"):
        drawn(plots.fragility, result, unit="gal")


def test_plots_draw_every_intensity_in_the_unit():
    options = {"intensity": "pga", "collapse_drift_ratio": 0.025}
    stripes = studies.Stripes(BUILDING, RECORDS, levels=np.arange(1.0, 7), **options).run()
    cloud = studies.Cloud(BUILDING, RECORDS, scale=[0.2, 0.5, 1, 2, 3], **options).run()
    result = ida().run()
    cases = [(plots.ida, result, 1), (plots.fragility, result, 0)]
    for plot, runs, axis in [*cases, (plots.stripes, stripes, 0), (plots.cloud, cloud, 0)]:
        in_g, si = drawn(plot, runs, unit="g"), drawn(plot, runs)
        labels = [(x.get_xlabel(), x.get_ylabel())[axis] for x in (in_g, si)]
        assert labels == ["PGA (g)", "PGA (m/s²)"]
        for a, b in zip(in_g.lines, si.lines, strict=True):
            assert a.get_data()[axis].max() * g == pytest.approx(b.get_data()[axis].max())
    for unit in ("cm/s", "furlong", "", "2 g", 9.8):
        with pytest.raises(InputError, match="unit"):
            drawn(plots.ida, result, unit=unit)


def test_percentiles_are_counted_with_collapses_as_infinite():
    # Four samples whose demands are 1, 2, 3 and 4 times the level; the first is censored.
    sample = np.array([0, 0, 3, 3, 5, 5, 5, 8, 8])
    level = np.array([1, 4, 1, 3, 1, 2, 4, 0.5, 1])
    demand = np.array([1, 4, 2, INF, 3, INF, 0.1, 2, INF])
    failed = np.array([INF, 3, 2, 1])
    levels, curves = percentile_curves(sample, level, demand, failed, [0.16, 0.5, 0.84])
    low = levels <= 0.5
    np.testing.assert_allclose(curves[:, low], np.outer([4, 3, 1], levels[low]))
    assert [levels[np.isinf(x)].min() for x in curves[:2]] == [1, 2]
    # A sample that stands again above its collapse stays collapsed.
    assert np.isinf(curves[1, levels >= 2]).all()
    assert curves[2, -1] == pytest.approx(4)


def test_each_percentile_curve_turns_flat_where_its_share_has_collapsed():
    result = ida(levels=np.arange(1.0, 30)).run()
    ax = drawn(plots.ida, result)
    lines = {x.get_label(): x.get_xydata() for x in ax.lines}
    failed = np.sort(result.brackets().failed)
    for share, level in zip((16, 50, 84), failed[[0, 2, 4]], strict=True):
        before, last = lines[f"{share} % exceed"][-2:]
        assert tuple(last) == (ax.get_xlim()[1], level)
        assert before[1] == pytest.approx(level)
        assert before[0] <= 2.5
