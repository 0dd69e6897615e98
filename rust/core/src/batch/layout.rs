//! Which column of a result holds what.

use std::ops::Range;

use crate::laws::Role;
use crate::model::Model;

/// How many columns a quantity takes.
#[derive(Clone, Copy)]
enum Per {
    Run,
    Link,
    ReportedMass,
    /// Dampers are left out.
    Spring,
    Damper,
    Probe,
    /// These have none unless envelopes are asked for.
    EnvelopeRun,
    EnvelopeFloor,
    EnvelopeStory,
    /// None unless the run goes on from a state.
    ResumedLink,
    /// For each reported mass, each oscillator.
    FloorOscillator,
    /// A chain has none.
    Unknown,
}

macro_rules! quantities {
    ($(#[$about:meta])* $set:ident { $($(#[$note:meta])* $name:ident: $per:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy)]
        pub enum $set {
            $($(#[$note])* $name,)*
        }

        impl $set {
            pub fn layout(model: &Model, resumes: bool) -> Layout {
                Layout::new(model, resumes, &[$((stringify!($name), Per::$per),)*])
            }
        }

        impl From<$set> for usize {
            fn from(quantity: $set) -> usize {
                quantity as usize
            }
        }
    };
}

quantities! {
    /// What a run leaves, tallied as it goes.
    Total {
        Status: Run,
        /// One if the building collapsed only after its record had ended.
        FellAfterwards: Run,
        Dt: Run,
        Beta: Run,
        /// The steps taken.
        Steps: Run,
        Input: Run,
        Kinetic: Run,
        Damping: Run,
        Strain: Run,
        /// The input less everything that accounts for it, over the input.
        Imbalance: Run,
        /// The peak force of the first link with its dampers: an isolation layer's shear.
        FirstTotalForce: Run,
        PeakGroundAcceleration: Run,
        High: Link,
        Low: Link,
        PeakForce: Link,
        Residual: Link,
        Plastic: Link,
        PeakAcceleration: ReportedMass,
        EtaPlus: Spring,
        EtaMinus: Spring,
        DuctilityPlus: Spring,
        DuctilityMinus: Spring,
        DamperPeakForce: Damper,
        DamperWork: Damper,
        ProbeHigh: Probe,
        ProbeLow: Probe,
        PeakGroundVelocity: EnvelopeRun,
        PeakDisplacement: EnvelopeFloor,
        PeakVelocity: EnvelopeFloor,
        PeakTotalShear: EnvelopeStory,
        PeakOverturning: EnvelopeStory,
        /// The largest magnitude of the deformation in this event or any before.
        Farthest: ResumedLink,
        /// The last, since they are written after the rest.
        FloorSpectra: FloorOscillator,
    }
}

quantities! {
    /// What a history holds at each step.
    Instant {
        Time: Run,
        Ground: Run,
        Input: Run,
        Kinetic: Run,
        Damping: Run,
        Strain: Run,
        Deformation: Link,
        Force: Link,
        Plastic: Link,
        Acceleration: ReportedMass,
        SpringForce: Spring,
        DamperForce: Damper,
        Probe: Probe,
        Displacement: Unknown,
    }
}

#[derive(Default)]
pub struct Layout {
    pub columns: Vec<(&'static str, Range<usize>)>,
    pub width: usize,
}

impl Layout {
    fn new(model: &Model, resumes: bool, quantities: &[(&'static str, Per)]) -> Self {
        let springs = model
            .springs()
            .filter(|spring| spring.kind.role() != Role::Damper)
            .count();
        let mut width = 0;
        let place = |&(name, per): &(&'static str, Per)| {
            let start = width;
            width += match per {
                Per::Run => 1,
                Per::Link => model.links.len(),
                Per::ReportedMass => model.reported_masses.len(),
                Per::Spring => springs,
                Per::Damper => model.springs().count() - springs,
                Per::Probe => model.mesh.as_ref().map_or(0, |mesh| mesh.probes()),
                Per::EnvelopeRun => usize::from(model.envelope.is_some()),
                Per::ResumedLink => model.links.len() * usize::from(resumes),
                Per::FloorOscillator => model.reported_masses.len() * model.floor_oscillators.len(),
                Per::EnvelopeFloor => model
                    .envelope
                    .as_ref()
                    .map_or(0, |_| model.reported_masses.len()),
                Per::EnvelopeStory => model.envelope.as_ref().map_or(0, |spec| spec.heights.len()),
                Per::Unknown => model.mesh.as_ref().map_or(0, |mesh| mesh.unknowns()),
            };
            (name, start..width)
        };
        let columns = quantities.iter().map(place).collect();
        Self { columns, width }
    }

    pub fn span(&self, quantity: impl Into<usize>) -> Range<usize> {
        self.columns[quantity.into()].1.clone()
    }

    pub fn column(&self, quantity: impl Into<usize>, index: usize) -> usize {
        self.columns[quantity.into()].1.start + index
    }
}
