import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import yure
from yure import plots

SPRING = yure.Bilinear(k=4e7, fy=2e5, hardening=0.05)
PATH = np.linspace(0, 0.03, 400) * np.sin(np.linspace(0, 10 * np.pi, 400))
FORCE = SPRING.drive(PATH)


@pytest.fixture(scope="module")
def fit():
    return yure.fit_law(PATH, FORCE, yure.PerfectlyPlastic)


@pytest.fixture
def ax():
    return Figure().subplots(1, 2)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_both_loops_and_their_energies_are_drawn_in_the_units_given(fit, ax):
    loops, energy = plots.fit(fit, units=("cm", "kN"), scale=(100, 1e-3), ax=ax)
    assert (loops, energy) == tuple(ax)
    for i, force in enumerate([FORCE, fit.tests[0].fitted_force]):
        np.testing.assert_allclose(loops.lines[i].get_data(), [PATH * 100, force / 1000])
        end = [np.abs(np.diff(PATH)).sum() * 100, yure.loop_energy(PATH, force) / 10]
        np.testing.assert_allclose(energy.lines[i].get_xydata()[-1], end)
    assert (loops.get_xlabel(), loops.get_ylabel()) == ("deformation (cm)", "force (kN)")
    assert energy.get_ylabel() == "dissipated energy (kN·cm)"
    assert legend(energy) == ["measured", "fitted"]


def test_no_unit_is_assumed(fit):
    loops, energy = plots.fit(fit)
    pyplot.close(loops.figure)
    assert (loops.get_ylabel(), energy.get_xlabel()) == ("force", "path travelled")
    np.testing.assert_array_equal(loops.lines[0].get_ydata(), FORCE)


def test_each_test_is_named_and_its_fracture_marked(ax):
    broken = np.where(np.arange(PATH.size) < 335, FORCE, 0.0)
    fit = yure.fit_law([PATH / 2, PATH], [SPRING.drive(PATH / 2), broken], yure.Bilinear)
    loops, energy = plots.fit(fit, names=["$a$", "b"], ax=ax)
    assert legend(energy)[1:] == [r"\$a\$: fitted", "b: measured", "b: fitted", "b: fracture"]
    at = fit.tests[1].fracture
    assert loops.lines[-1].get_xydata().tolist() == [[PATH[at], broken[at]]]


@pytest.mark.parametrize(
    "bad",
    [
        {"fit": SPRING},
        {"units": "mm"},
        {"scale": 1000},
        {"scale": (1, 0)},
        {"names": ["a", "b"]},
        {"ax": Figure().add_subplot()},
    ],
)
def test_a_bad_argument_is_named(fit, bad):
    with pytest.raises(yure.InputError, match=f"^{next(iter(bad))}"):
        plots.fit(**{"fit": fit} | bad)
