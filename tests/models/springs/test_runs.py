"""What the results of a run mean for each law."""

import numpy as np
import pytest

import yure
from models.springs import buildings
from support import assert_close, far_field, needs_shared, noise, stack

K, FY = 1e5, 500.0
YIELD = FY / K
ROUND_THE_ZERO = [
    yure.PeakOriented(K, FY, 0.05, 0.4, 0.6, 0.3),
    yure.Takeda(2 * K, FY, 0.3, 0.5, 0.02),
    yure.Deteriorating(K, FY, 1.2, 0.1, 0.5, lambda_s=3, lambda_k=2),
    yure.Deteriorating(K, FY, 1.2, 0.1, 0.5, lambda_a=2, hysteresis="peak_oriented"),
    yure.Multilinear([(YIELD, FY), (0.02, 700), (0.5, 300), (-YIELD, -FY), (-0.1, -550)], "peak"),
]


def shaken(spring, scale=1.0, samples=500):
    """A run that stops in mid-swing."""
    record = yure.Record(noise(pga=6.0).acc[:samples], 0.01)
    return yure.simulate(stack(spring), record, scale, dt=0.002, history=True)


def unloaded(spring, drift):
    """The path with a slow unloading to zero force after it, and the force along it."""
    drift = np.interp(np.arange(len(drift) * 20 - 19) / 20, range(len(drift)), drift)
    side = np.sign(spring.drive(drift)[-1])
    path = np.append(drift, drift[-1] - side * np.linspace(0, 12 * YIELD, 20_000))
    force = spring.drive(path)
    end = len(drift) + np.argmax(force[len(drift) :] * side <= 0)
    return path[: end + 1], force[: end + 1]


@pytest.mark.parametrize("samples", [260, 333, 500])
@pytest.mark.parametrize("spring", ROUND_THE_ZERO)
def test_results_follow_the_zero_crossings(spring, samples):
    result = shaken(spring, samples=samples)
    path, force = unloaded(spring, result.history.drift[:, 0])
    assert result.peak_drift > 2 * YIELD
    assert result.residual_drift == pytest.approx(path[-1], abs=1e-3 * YIELD)
    assert result.energy.plastic == pytest.approx(yure.loop_energy(path, force), rel=1e-3)
    force[-1] = 0
    plus, minus = yure.cumulative_plastic_ratio(path, force, YIELD, dead_band=0)
    assert_close([*result.springs.eta_plus, *result.springs.eta_minus], [plus, minus], 0.005)
    assert result.springs.ductility_plus == pytest.approx(path.max() / YIELD)


@pytest.mark.parametrize("samples", [260, 333, 500])
def test_a_flag_comes_back_and_its_eta_gives_its_energy(samples):
    result = shaken(yure.FlagShaped(K, FY, 0.1, 0.6), samples=samples)
    assert abs(result.residual_drift) < 1e-9 * YIELD
    eta = result.springs.eta_plus + result.springs.eta_minus
    assert eta > 3
    assert result.energy.plastic == pytest.approx(0.6 * FY * YIELD * eta, rel=2e-3)


@pytest.mark.parametrize("spring", [*ROUND_THE_ZERO, yure.FlagShaped(K, FY, 0.1, 0.6)])
def test_a_spring_that_stays_elastic_shows_nothing(spring):
    result = shaken(spring, scale=0.003)
    assert result.energy.plastic == result.springs.eta_plus == result.springs.eta_minus == 0
    assert abs(result.residual_drift) < 1e-12 * YIELD


def test_a_broken_spring_rests_where_it_is():
    result = shaken(yure.Deteriorating(K, FY, 1.1, 0.005, 0.01))
    assert result.history.shear[-1] == 0
    assert result.residual_drift == result.history.drift[-1]
    net = result.springs.eta_plus - result.springs.eta_minus
    assert net * YIELD == pytest.approx(result.residual_drift)


@needs_shared
@pytest.mark.parametrize("name", buildings.SOFTENING)
def test_a_softening_building_collapses_and_never_fails_to_converge(name):
    building = buildings.five_stories(buildings.STORIES[name], p_delta=True)
    records = [record.scaled(pgv=0.5) for record in far_field()[1::6]]
    status = yure.simulate(building, records, np.geomspace(0.5, 20, 16)[:, None]).status
    assert np.all(status[0] == yure.Status.OK)
    assert np.all(status[-1] == yure.Status.COLLAPSED)
    assert not np.any(status == yure.Status.NOT_CONVERGED)


@pytest.mark.parametrize("hysteresis", ["bilinear", "peak_oriented"])
def test_a_fall_steeper_than_the_step_can_hold_still_converges(hysteresis):
    brittle = np.array([1, 0.1, 0.01, 1e-4])[:, None] * YIELD
    spring = yure.Deteriorating(10 * K, 10 * FY, 1.1, YIELD, brittle, hysteresis=hysteresis)
    building = stack(*[spring] * 5, p_delta=True)
    status = yure.simulate(building, noise(), np.geomspace(1, 8, 12), dt=0.01).status
    assert np.all(status[:, -1] == yure.Status.COLLAPSED)
    assert not np.any(status == yure.Status.NOT_CONVERGED)


def test_the_plot_draws_each_entry_of_an_array():
    canvas = pytest.importorskip("yure.plots._canvas")
    ax = canvas.figure(3, 3).subplots()
    yure.plots.law(yure.PerfectlyPlastic(1, [1, 2]), [1, 3], ax=ax)
    assert [line.get_ydata().max() for line in ax.lines] == [1, 2]
    with pytest.raises(yure.InputError, match="must be a Spring"):
        yure.plots.law("Bilinear", 1)


def test_a_takeda_spring_that_only_cracks_has_no_eta():
    spring = yure.Takeda(3 * K, FY, onset=0.2, alpha_y=1 / 3, hardening=0.01)
    scales = np.geomspace(0.02, 1, 30)
    result = yure.simulate(stack(spring, damping=yure.Rayleigh(0.03)), noise(), scales)
    yielded = result.peak_drift[:, 0] > YIELD
    assert (~yielded & (result.energy.plastic[:, 0] > 0)).sum() > 3
    assert yielded.any()
    np.testing.assert_array_equal(result.springs.eta[:, 0] > 0, yielded)
