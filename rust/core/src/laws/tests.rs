//! What only the core can see of every law. The rest is tested from Python, in `tests/models`.

use super::samples::samples;
use super::*;

const DT: f64 = 0.01;

fn check_tangents<L: Law<f64>>(parameters: &[f64]) {
    let (law, rate_gain) = (L::new(parameters, DT), 2.0 / DT);
    for stride in [0.013, 0.21, 1.9] {
        let (mut last, mut from, mut rate) = (law.rest(), 0.0, 0.0);
        for point in 1..400 {
            let time = f64::from(point) * stride;
            let goal = f64::from(point) / 60.0 * (time.sin() + 0.6 * (2.7 * time).sin());
            let moving = |step: f64| Move {
                rate: rate_gain * step - rate,
                rate_gain,
                ..Move::slow(from, step)
            };
            let (step, nudge) = (goal - from, 1e-7);
            let next = law.respond(&last, moving(step));
            // On a curve, and at a corner, the tangent lies between the two sides' slopes.
            let [left, right] = [-nudge, nudge]
                .map(|nudge| (law.respond(&last, moving(step + nudge)).force - next.force) / nudge);
            let slack = 1e-5 * (next.tangent.abs() + next.force.abs() + 0.1);
            let matches =
                (left.min(right) - slack..left.max(right) + slack).contains(&next.tangent);
            let name = std::any::type_name::<L>();
            assert!(matches, "{name} {parameters:?}: {stride}, point {point}");
            (last, from, rate) = (next, from + step, moving(step).rate);
        }
    }
}

macro_rules! tangent_test {
    ($($module:ident::$law:ident,)*) => {
        #[test]
        fn every_tangent_matches_a_finite_difference() {
            $(for parameters in samples(LawKind::$law) {
                check_tangents::<$module::$law<f64>>(&parameters);
            })*
        }
    };
}
with_laws!(tangent_test);
