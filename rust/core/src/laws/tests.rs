//! What only the core can see of every law. The rest is tested from Python, in `tests/models`.

use super::*;

const DT: f64 = 0.01;

/// Multilinear skeletons with like and with unlike sides, each followed by `more`.
fn skeletons(more: &[f64]) -> Vec<Vec<f64>> {
    let side = |segments: [[f64; 3]; 3]| {
        let unused = [[f64::INFINITY, 0.0, 0.0]; 6];
        [segments.as_flattened(), unused.as_flattened()].concat()
    };
    let one = side([[0.0, 0.0, 1.0], [1.0, 1.0, 0.25], [3.0, 1.5, -0.05]]);
    let other = side([[0.0, 0.0, 1.5], [0.5, 0.75, 0.1], [2.5, 0.95, 0.2]]);
    vec![[&one, &one, more].concat(), [&one, &other, more].concat()]
}

/// Parameters with `k` and `fy` near one.
fn samples(kind: LawKind) -> Vec<Vec<f64>> {
    let braced = |valve: &[f64]| [0.0, 0.01, 1.0].map(|brace| [valve, &[brace]].concat());
    match kind {
        LawKind::Bilinear => vec![vec![1.0, 1.0, 0.1]],
        LawKind::Buckling => vec![vec![1.0, 1.0, 0.5, 0.94], vec![1.0, 1.0, 2.0, 0.25]],
        LawKind::ColumnHinge => vec![vec![1.0, 1.0, 0.3, 0.5]],
        LawKind::Dashpot | LawKind::Elastic => vec![vec![2.0]],
        LawKind::Deteriorating => [
            (1.0, [f64::INFINITY, 1.2, 0.0, 1.0, 1.0, 0.0, 1.0, 0.5]),
            (1.0, [300.0, 1.2, 1.0, 1.0, 1.0, 0.0, 1.0, 0.5]),
            (0.7, [300.0, 1.2, 1.0, 0.4, 0.6, 0.3, 0.4, 0.6]),
        ]
        .map(|(negative, rule)| {
            let side = |fy| [fy, 1.2, 2.0, 9.0, 0.2, 9.0];
            let capacities = [200.0, 150.0, 250.0];
            [&[1.0][..], &side(1.0), &side(negative), &capacities, &rule].concat()
        })
        .into(),
        LawKind::Masing | LawKind::NonlinearElastic | LawKind::OriginOriented => skeletons(&[]),
        LawKind::MultilinearPeak => skeletons(&[0.3, 0.6, 0.3]),
        LawKind::MenegottoPinto => vec![vec![
            1.0, 1.0, 0.02, 20.0, 0.925, 0.15, 0.04, 1.0, 0.02, 2.0,
        ]],
        LawKind::FlagShaped => vec![vec![1.0, 1.0, 0.1, 0.6]],
        LawKind::Gap | LawKind::Slip => vec![vec![1.0, 1.0, 1.0, 1.0], vec![1.0, 1.0, 0.0, 1.0]],
        LawKind::ModifiedTrilinear | LawKind::Trilinear => vec![vec![1.0, 1.0, 0.6, 0.3, 0.02]],
        LawKind::OilDamper => braced(&[0.1, 1.0, 0.05]).into(),
        LawKind::PeakOriented => vec![vec![1.0, 1.0, 0.05, 0.4, 0.6, 0.3]],
        LawKind::Rubber => {
            let corner = |index| {
                let at = 0.5 * f64::from(index);
                [at, at.sqrt(), 0.3 * at.sqrt(), 0.1 * at]
            };
            vec![(1..=16).flat_map(corner).collect()]
        }
        LawKind::Slider => vec![vec![1.0, 0.5, 1.0, 0.05, 0.1]],
        LawKind::Takeda => vec![vec![1.0, 1.0, 0.3, 0.4, 0.02, 0.4]],
        LawKind::ViscousDamper => [0.1, 0.5, 1.0, 2.0]
            .iter()
            .flat_map(|&alpha| braced(&[0.1, alpha]))
            .collect(),
    }
}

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
