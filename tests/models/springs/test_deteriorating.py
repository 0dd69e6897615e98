"""What `Deteriorating` has for concrete and timber, and its warning of a dimensionless Λ."""

import functools

import numpy as np
import pytest

import yure
from models.springs.test_rules import follows
from support import assert_close, noise, stack

concrete = functools.partial(yure.Deteriorating, 2, 1, 1.2, 4, 12, hysteresis="peak_oriented")
cracked = functools.partial(concrete, onset=0.4, alpha_y=0.5)


def test_the_skeleton_cracks_yields_and_caps():
    follows(cracked(), (0.2, 0.4), (0.6, 0.7), (1, 1), (5, 1.2), (11, 0.6))
    follows(cracked(negative_fy=0.5), (-0.1, -0.2), (-0.5, -0.5), (-4.5, -0.6))


def test_cracking_is_below_a_residual_strength_that_is_higher():
    follows(cracked(residual_ratio=0.8), (0.2, 0.4), (0.6, 0.7), (1, 1), (30, 0.8))


def test_unloading_softens_and_reloading_aims_at_the_other_side_s_cracking():
    # 25 times as far as cracking, so a fifth of the stiffness.
    follows(cracked(unloading=0.5), (5, 1.2), (2, 0), (-0.2, -0.4), (-1, -1))


def test_pinching_ends_short_of_the_permanent_deformation():
    spring = concrete(kappa_f=0.25, kappa_d=0.5)
    # Unloading from (4.5, 1.2) leaves 3.9, and from (-4.5, -1.2) the line to it starts at -3.9.
    pinched = 0.25 * 1.2 * (1.95 + 3.9) / (4.5 + 3.9)
    follows(spring, (4.5, 1.2), (-4.5, -1.2), (-3.9, 0), (1.95, pinched), (4.5, 1.2))


def test_each_of_a_batch_has_the_bits_that_it_has_alone():
    options = {
        "onset": [1, 0.4, 1, 1, 0.3],
        "alpha_y": [1, 0.5, 1, 1, 0.7],
        "unloading": [0, 0, 0.3, 0, 0.2],
        "kappa_f": [1, 1, 1, 0.4, 0.5],
        "negative_fy": [1, 1, 1, 0.8, 1.1],
    }
    path, wear = np.linspace(0, -9, 400) * np.sin(np.arange(400) / 7), {"lambda_s": 90}
    alone = [concrete(**{k: x[i] for k, x in options.items()}, **wear) for i in range(5)]
    together = concrete(**options, **wear).drive(path)
    np.testing.assert_array_equal(together, [spring.drive(path) for spring in alone])
    np.testing.assert_array_equal(together[0], concrete(**wear).drive(path))


def test_unlike_sides_mirror_in_a_run():
    def run(fy, negative_fy, scale):
        spring = yure.Deteriorating(1e5, fy, 1.1, 0.1, 0.5, negative_fy=negative_fy)
        return yure.simulate(stack(spring), yure.Record(scale * noise(pga=6.0).acc, 0.01)).springs

    one, other = run(500, 300, 1), run(300, 500, -1)
    assert one.eta_minus > 1
    assert_close(one.eta_minus, other.eta_plus, 1e-8)
    assert_close(one.ductility_minus, other.ductility_plus, 1e-8)


def test_cracking_is_not_yielding():
    spring = yure.Deteriorating(
        1e5, 3000, 1.1, 0.1, 0.5, hysteresis="peak_oriented", onset=0.05, alpha_y=0.5
    )
    result = yure.simulate(stack(spring), noise(pga=3.0))
    assert 150 / 1e5 < result.peak_drift < 0.06
    assert max(result.springs.ductility_plus, result.springs.ductility_minus) == pytest.approx(
        result.peak_drift / 0.06
    )
    assert result.springs.eta == 0
    assert result.energy.plastic > 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kappa_f": 0.5, "hysteresis": "bilinear"}, "kappa_f acts only with"),
        ({"onset": 0.5}, "needs an alpha_y"),
        ({"alpha_y": 0.5}, "needs an onset"),
        ({"onset": 0.95, "alpha_y": 0.1}, "the slope before yield"),
        ({"negative_fy": -1}, "negative_fy is -1"),
        ({"negative_fy": 100}, "negative_plastic_deformation must exceed"),
        ({"negative_ultimate_deformation": 0.1}, "negative_ultimate_deformation must exceed"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(yure.InputError, match=message):
        concrete(**options)


@pytest.mark.parametrize("mode", ["lambda_s", "lambda_c", "lambda_k"])
def test_a_dimensionless_lambda_draws_a_warning(mode):
    with pytest.warns(yure.YureWarning, match=f"{mode} is 65, so large"):
        yure.Deteriorating(1e8, 1e6, 1.1, 0.04, 0.1, **{mode: [0.65, 65]})


def test_a_hinge_s_dimensionless_lambda_draws_one_warning():
    with pytest.warns(yure.YureWarning, match="DeterioratingHinge.lambda_s is 65") as caught:
        hinge = yure.DeterioratingHinge(
            1.1, plastic_rotation=0.03, post_cap_rotation=0.1, lambda_s=65
        )
        hinge._spring(1e10, 1e5)
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("k", "plastic", "capacity"), [(1e8, 0.04, 0.65), (1e10, 0.01, 3.0), (1e5, 40.0, 650.0)]
)
def test_a_usual_lambda_draws_none(k, plastic, capacity):
    spring = yure.Deteriorating(k, 1e6, 1.1, plastic, 3 * plastic, lambda_s=capacity)
    assert spring.lambda_s == capacity
