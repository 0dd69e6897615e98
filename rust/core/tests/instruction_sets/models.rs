//! Small buildings in units that suit the laws' samples: `k` and `fy` near one, periods near 0.3 s.

use std::sync::Arc;

use yure_core::model::{
    Collapse, Direction, EnvelopeSpec, LawKind, LinkSpec, MeshPlan, MeshSpec, Model, ProbeSpec,
    SpringSpec,
};
use yure_core::param::Param::{self, One};

use crate::RUNS;

const MASS: f64 = 1e-3;

pub type Law = (LawKind, Vec<f64>);

pub fn steel() -> Law {
    (LawKind::Bilinear, vec![1.0, 1.0, 0.05])
}

pub fn spring((kind, parameters): &Law) -> SpringSpec {
    let parameters = parameters.iter().copied().map(One).collect();
    SpringSpec::new(&format!("{kind:?}"), parameters).unwrap()
}

pub fn each_run(value: impl Fn(f64) -> f64) -> Param {
    Param::many((0..RUNS).map(|run| value(run as f64)).collect(), vec![RUNS]).unwrap()
}

#[derive(Clone, Copy, Debug)]
pub enum Damping {
    Initial,
    Tangent,
    Matrix,
}

fn link(laws: &[Law], geometric_stiffness: f64, damping: Damping) -> LinkSpec {
    LinkSpec {
        springs: laws.iter().map(spring).collect(),
        geometric_stiffness: One(geometric_stiffness),
        viscosity: One(if matches!(damping, Damping::Initial) {
            1e-3
        } else {
            0.0
        }),
        tangent_damping: matches!(damping, Damping::Tangent).then_some(One(1e-3)),
    }
}

fn full_matrix(size: usize, damping: Damping) -> Vec<(usize, usize, Param)> {
    let size = if matches!(damping, Damping::Matrix) {
        size
    } else {
        0
    };
    let pairs = (0..size).flat_map(|a| (a..size).map(move |b| (a, b)));
    pairs
        .map(|(a, b)| (a, b, One(if a == b { 2e-3 } else { -2e-4 })))
        .collect()
}

/// With P-delta, a limit of drift, envelopes and floor spectra.
pub fn chain(stories: &[Vec<Law>], damping: Damping) -> Model {
    let count = stories.len();
    Model {
        masses: vec![each_run(|run| MASS * (1.0 + 0.03 * run)); count],
        mass_damping: One(0.3),
        damping_matrix: full_matrix(count, damping),
        links: stories
            .iter()
            .map(|laws| link(laws, -0.02, damping))
            .collect(),
        story_links: 0..count,
        reported_masses: 0..count,
        mesh: None,
        collapse: Some(Collapse {
            drifts: vec![One(25.0); count],
            period: One(0.4),
        }),
        envelope: Some(EnvelopeSpec {
            heights: vec![One(3.0); count],
            shear_probes: None,
        }),
        floor_oscillators: vec![(0.1, 0.05), (0.5, 0.02)],
    }
}

/// Two stories with a `brace` each, on a foot that lifts. Each column ends in a hinge, whose
/// strength follows the foot's force. The unknowns are the floors, the foot and the two joints.
pub fn frame(brace: &Law, damping: Damping) -> Model {
    let hinge = [(LawKind::ColumnHinge, vec![4.0, 1.0, 0.3, 0.5])];
    let contact = [
        (LawKind::Gap, vec![20.0, 0.0, 0.0, 1.0]),
        (LawKind::Elastic, vec![0.5]),
    ];
    let braces = std::slice::from_ref(brace);
    let links = [
        (link(&[], -0.02, Damping::Matrix), vec![(0, 1.0)]),
        (link(&[], -0.01, Damping::Matrix), vec![(0, -1.0), (1, 1.0)]),
        (link(braces, 0.0, damping), vec![(0, 0.8), (2, -0.3)]),
        (
            link(braces, 0.0, damping),
            vec![(0, -0.8), (1, 0.8), (2, -0.3)],
        ),
        (link(&hinge, 0.0, Damping::Matrix), vec![(3, 1.0)]),
        (link(&hinge, 0.0, Damping::Matrix), vec![(4, 1.0)]),
        (link(&contact, 0.0, Damping::Matrix), vec![(2, 1.0)]),
    ];
    let column = |weight: f64| each_run(|run| weight * (1.0 + 0.01 * run));
    let stiffness = [
        (0, 0, 2.0),
        (0, 1, -1.0),
        (1, 1, 1.0),
        (3, 3, 1.0),
        (4, 4, 1.0),
        (0, 3, -1.0),
        (0, 4, 1.0),
        (1, 4, -1.0),
    ];
    let (links, incidence): (Vec<_>, Vec<_>) = links.into_iter().unzip();
    let mut preloads = vec![One(0.0); links.len()];
    preloads[6] = One(-0.02);
    let mesh = MeshSpec {
        unknowns: 5,
        directions: vec![
            Direction::Horizontal,
            Direction::Horizontal,
            Direction::Vertical,
        ],
        is_chain: false,
        stiffness: stiffness
            .map(|(a, b, weight)| (a, b, column(weight)))
            .into(),
        stiffness_damping: One(5e-4),
        damping: full_matrix(3, damping),
        incidence,
        preloads,
        probes: vec![ProbeSpec {
            start: One(0.1),
            moves: vec![(0, One(0.001))],
            forces: vec![(6, -0.05)],
        }],
        interactions: vec![(4, 0), (5, 0)],
    };
    Model {
        masses: vec![One(MASS); 3],
        damping_matrix: Vec::new(),
        links,
        mesh: Some(Arc::new(MeshPlan::new(mesh).unwrap())),
        ..chain(&[Vec::new(), Vec::new()], damping)
    }
}
