//! The named tuples of `yure._base.core_input` as the core's model, field by field.

use std::ops::Range;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use yure_core::model::{
    Collapse, Direction, EnvelopeSpec, LinkSpec, MeshPlan, MeshSpec, Model, ProbeSpec, Terms,
};
use yure_core::param::Param;

use crate::call::raised;
use crate::convert::{Law, Number, params};

#[derive(FromPyObject)]
struct Link {
    springs: Vec<Law>,
    geometric_stiffness: Number,
    viscosity: Number,
    tangent_damping: Option<Number>,
}

#[derive(FromPyObject)]
struct Probe {
    moves: Vec<(usize, Number)>,
    forces: Terms,
    start: Number,
}

#[derive(FromPyObject)]
struct Mesh {
    unknowns: usize,
    directions: Vec<String>,
    is_chain: bool,
    incidence: Vec<Terms>,
    preloads: Vec<Number>,
    stiffness: Vec<(usize, usize, Number)>,
    stiffness_damping: Number,
    damping: Vec<(usize, usize, Number)>,
    probes: Vec<Probe>,
    interactions: Vec<(usize, usize)>,
}

#[derive(FromPyObject)]
struct Limits {
    drifts: Vec<Number>,
    period: Number,
}

#[derive(FromPyObject)]
struct Envelope {
    heights: Vec<Number>,
    shear_probes: Option<usize>,
}

/// A Python `range`.
#[derive(FromPyObject)]
struct Span {
    start: usize,
    stop: usize,
}

#[derive(FromPyObject)]
pub struct FlatModel {
    masses: Vec<Number>,
    mass_damping: Number,
    damping_matrix: Vec<(usize, usize, Number)>,
    links: Vec<Link>,
    story_links: Span,
    reported_masses: Span,
    mesh: Option<Mesh>,
    collapse: Option<Limits>,
    envelope: Option<Envelope>,
    floor_oscillators: Vec<(f64, f64)>,
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Self {
        span.start..span.stop
    }
}

impl From<Link> for LinkSpec {
    fn from(link: Link) -> Self {
        Self {
            springs: link.springs.into_iter().map(|law| law.0).collect(),
            geometric_stiffness: link.geometric_stiffness.0,
            viscosity: link.viscosity.0,
            tangent_damping: link.tangent_damping.map(|number| number.0),
        }
    }
}

impl From<Probe> for ProbeSpec {
    fn from(probe: Probe) -> Self {
        Self {
            start: probe.start.0,
            moves: probe.moves.into_iter().map(|(i, x)| (i, x.0)).collect(),
            forces: probe.forces,
        }
    }
}

fn entries(matrix: Vec<(usize, usize, Number)>) -> Vec<(usize, usize, Param)> {
    matrix.into_iter().map(|(a, b, x)| (a, b, x.0)).collect()
}

impl Mesh {
    fn planned(self) -> PyResult<Arc<MeshPlan>> {
        let directions = self.directions.iter().map(|name| match name.as_str() {
            "horizontal" => Ok(Direction::Horizontal),
            "vertical" => Ok(Direction::Vertical),
            _ => Err(PyValueError::new_err(format!(
                "no direction is named {name}"
            ))),
        });
        let spec = MeshSpec {
            unknowns: self.unknowns,
            directions: directions.collect::<PyResult<_>>()?,
            is_chain: self.is_chain,
            stiffness: entries(self.stiffness),
            stiffness_damping: self.stiffness_damping.0,
            damping: entries(self.damping),
            incidence: self.incidence,
            preloads: params(self.preloads),
            probes: self.probes.into_iter().map(ProbeSpec::from).collect(),
            interactions: self.interactions,
        };
        MeshPlan::new(spec).map(Arc::new).map_err(raised)
    }
}

impl FlatModel {
    pub fn planned(self) -> PyResult<Model> {
        Ok(Model {
            masses: params(self.masses),
            mass_damping: self.mass_damping.0,
            damping_matrix: entries(self.damping_matrix),
            links: self.links.into_iter().map(LinkSpec::from).collect(),
            story_links: self.story_links.into(),
            reported_masses: self.reported_masses.into(),
            mesh: self.mesh.map(Mesh::planned).transpose()?,
            collapse: self.collapse.map(|limits| Collapse {
                drifts: params(limits.drifts),
                period: limits.period.0,
            }),
            envelope: self.envelope.map(|envelope| EnvelopeSpec {
                heights: params(envelope.heights),
                shear_probes: envelope.shear_probes,
            }),
            floor_oscillators: self.floor_oscillators,
        })
    }
}
