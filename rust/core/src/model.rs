//! A building as flat numbers.

use std::ops::Range;
use std::sync::Arc;

use crate::Error;
use crate::error::require;
pub use crate::laws::LawKind;
pub use crate::mesh::MeshPlan;
use crate::param::Param;

pub struct SpringSpec {
    pub(crate) kind: LawKind,
    pub(crate) parameters: Vec<Param>,
}

impl SpringSpec {
    pub fn new(law: &str, parameters: Vec<Param>) -> Result<Self, Error> {
        let kind =
            LawKind::named(law).ok_or_else(|| Error::Input(format!("no law is named {law}")))?;
        let wanted = kind.parameters();
        require!(
            parameters.len() == wanted,
            "{law} takes {wanted} parameters"
        );
        Ok(Self { kind, parameters })
    }
}

/// Springs side by side on one deformation: a story, a brace, a hinge. Without springs it is a
/// gauge.
pub struct LinkSpec {
    pub springs: Vec<SpringSpec>,
    /// A linear stiffness beside the springs that is not counted in their force: P-delta.
    pub geometric_stiffness: Param,
    /// The link's share of the damping on the initial stiffness.
    pub viscosity: Param,
    /// The factor of the damping on the tangent stiffness.
    pub tangent_damping: Option<Param>,
}

impl LinkSpec {
    pub(crate) fn has_slider(&self) -> bool {
        self.springs.iter().any(|x| x.kind == LawKind::Slider)
    }
}

/// What tells that a building has collapsed.
pub struct Collapse {
    /// For each story, the size of drift past which it has.
    pub drifts: Vec<Param>,
    /// The first period: after its record, a building that stands shows it within about this time.
    pub period: Param,
}

/// What the envelopes of a building need.
pub struct EnvelopeSpec {
    /// Each story's, for the overturning moment.
    pub heights: Vec<Param>,
    /// The first of the probes that read the stories' shears, unless their links carry them.
    pub shear_probes: Option<usize>,
}

/// Indices and their weights in a sum.
pub type Terms = Vec<(usize, f64)>;

/// A quantity to watch: `start`, plus terms in the unknowns, plus terms in the links' forces.
pub struct ProbeSpec {
    pub start: Param,
    pub moves: Vec<(usize, Param)>,
    pub forces: Terms,
}

/// The way that a mass moves, and that the ground shakes it.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Horizontal,
    Vertical,
}

/// How the masses and links are joined, where they are not a chain.
pub struct MeshSpec {
    pub unknowns: usize,
    /// That of each mass.
    pub directions: Vec<Direction>,
    /// Whether the stories are all that join the floors, so that each unloads by itself.
    pub is_chain: bool,
    /// One triangle of the members' stiffness, and the factor of the damping on it.
    pub stiffness: Vec<(usize, usize, Param)>,
    pub stiffness_damping: Param,
    /// One triangle of a further damping matrix.
    pub damping: Vec<(usize, usize, Param)>,
    /// Each link's deformation from the unknowns, and its deformation under gravity.
    pub incidence: Vec<Terms>,
    pub preloads: Vec<Param>,
    pub probes: Vec<ProbeSpec>,
    /// Links whose strength depends on an axial force, each with the probe that reads it.
    pub interactions: Vec<(usize, usize)>,
}

pub struct Model {
    /// Those of the first unknowns; any others have none.
    pub masses: Vec<Param>,
    /// The factor of the damping on the masses.
    pub mass_damping: Param,
    /// In a chain: one triangle of a further damping matrix.
    pub damping_matrix: Vec<(usize, usize, Param)>,
    pub links: Vec<LinkSpec>,
    /// The links whose deformations are the stories' drifts, bottom first.
    pub story_links: Range<usize>,
    /// The masses whose accelerations are reported.
    pub reported_masses: Range<usize>,
    /// Without one, the masses and links are a chain from the ground up.
    pub mesh: Option<Arc<MeshPlan>>,
    pub collapse: Option<Collapse>,
    pub envelope: Option<EnvelopeSpec>,
    /// The period and the damping ratio of each ordinate of the floors' spectra.
    pub floor_oscillators: Vec<(f64, f64)>,
}

impl Model {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let (masses, links) = (self.masses.len(), self.links.len());
        let fits = self.mesh.as_ref().map_or(links == masses, |mesh| {
            links == mesh.links() && masses == mesh.directions.len() && masses <= mesh.unknowns()
        });
        require!(fits, "the model's links and masses do not fit its system");
        let stories = self.story_links.len();
        require!(
            stories > 0
                && self.story_links.end <= links
                && self.reported_masses.end <= masses
                && self
                    .damping_matrix
                    .iter()
                    .all(|(a, b, _)| *a.max(b) < masses)
                && self
                    .collapse
                    .as_ref()
                    .is_none_or(|collapse| collapse.drifts.len() == stories)
                && self
                    .envelope
                    .as_ref()
                    .is_none_or(|spec| spec.heights.len() == stories),
            "the model names a story or a mass that it lacks"
        );
        Ok(())
    }

    pub(crate) fn springs(&self) -> impl Iterator<Item = &SpringSpec> {
        self.links.iter().flat_map(|link| &link.springs)
    }
}
