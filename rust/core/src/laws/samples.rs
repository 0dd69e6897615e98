//! Parameters of every law, for the tests here and in `tests/`.

use super::LawKind;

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
pub fn samples(kind: LawKind) -> Vec<Vec<f64>> {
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
