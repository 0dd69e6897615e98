//! A link: springs on one deformation, and the straight line that stands for them in a solve.

mod bundle;
mod damped;
mod either;
mod group;
mod lone;
mod single;
mod spring;
mod tangent_damping;
mod unload;

pub use bundle::Bundle;
pub use damped::Damped;
pub use either::Either;
pub use group::{Group, Jump};
pub use lone::{Lone, is_lone};
pub use single::{Single, is_single};
pub use spring::{AnySpring, Inspect, OneSpring, Spring};
pub use unload::unload;

use crate::lanes::Lanes;
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

/// Where unloading leaves a link.
#[derive(Clone, Copy)]
pub struct Residual<V: Lanes> {
    /// NaN where the search for it failed, which says nothing of falling.
    pub deformation: V,
    /// The lanes in which P-delta leaves nowhere to rest.
    pub falls: V::Mask,
}

#[derive(Clone)]
pub struct Link<V, G> {
    pub group: G,
    pub geometric_stiffness: V,
    pub viscosity: V,
    /// The committed deformation, and its extremes.
    pub deformation: V,
    pub high: V,
    pub low: V,
    /// The move of the deformation in the step being solved.
    pub step: V,
    /// The slope of the line. The linear system's factors hold it, so it changes only with them.
    pub slope: V,
}

impl<V: Lanes, G: Group<V>> Link<V, G> {
    pub fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        let zero = V::zero();
        let mut group = G::new(spec, gather, newmark);
        group.trial(zero, zero);
        Self {
            geometric_stiffness: gather.get(&spec.geometric_stiffness),
            viscosity: gather.get(&spec.viscosity),
            deformation: zero,
            high: zero,
            low: zero,
            step: zero,
            slope: group.trial_response(zero, zero).1,
            group,
        }
    }

    /// What the link adds to the step's stiffness. `rate_gain` is the scheme's.
    #[inline(always)]
    pub fn stiffness(&self, rate_gain: V) -> V {
        self.viscosity
            .mul_add(rate_gain, self.slope + self.geometric_stiffness)
    }

    /// The mean of the forces at the two ends of a zero step, if the line then gives `offset`.
    #[inline(always)]
    pub fn mean_force(&self, offset: V) -> V {
        self.geometric_stiffness
            .mul_add(self.deformation, (self.group.force() + offset) * 0.5)
    }

    /// `mean_force` on the predicted line.
    #[inline(always)]
    pub fn predicted_mean_force(&self) -> V {
        self.geometric_stiffness
            .mul_add(self.deformation, self.group.predicted_mean_force())
    }

    /// Tries a step, and returns the force.
    #[inline(always)]
    pub fn trial(&mut self, step: V) -> V {
        self.step = step;
        self.group.trial(self.deformation, step)
    }

    #[inline(always)]
    pub fn trial_response(&self) -> (V, V) {
        self.group.trial_response(self.deformation, self.step)
    }

    /// Commits the last trial, which had this `travel`. Adds `dt` times the viscosity's work to
    /// `dissipation`.
    #[inline(always)]
    pub fn commit(&mut self, travel: V, dissipation: &mut V) -> Jump<V> {
        let step = self.step;
        *dissipation = (self.viscosity * step).mul_add(travel, *dissipation);
        let from = self.deformation;
        self.deformation += step;
        self.high = self.high.max(self.deformation);
        self.low = self.low.min(self.deformation);
        self.group.commit(from, step)
    }

    /// The force that the viscosity has from a `lag`, plus `other`.
    #[inline(always)]
    pub fn drag(&self, lag: V, other: V, newmark: &Newmark<V>) -> V {
        (self.viscosity * lag).mul_add(newmark.pace, other)
    }

    /// The force and tangent of the springs and P-delta after a slow `step`, which changes nothing.
    pub fn probe(&self, step: V) -> (V, V) {
        let p_delta = (
            self.geometric_stiffness * (self.deformation + step),
            self.geometric_stiffness,
        );
        self.group.springs().fold(p_delta, |sum, spring| {
            let (force, tangent) = spring.probe(self.deformation, step);
            (sum.0 + force, sum.1 + tangent)
        })
    }

    /// The deformation that brings the force, P-delta included, to zero.
    pub fn release(&self, wanted: V::Mask) -> Residual<V> {
        let curved = self.group.springs().any(Inspect::is_curved);
        let unloaded = unload(self.deformation, wanted, curved, &|step| self.probe(step));
        Residual {
            deformation: self.deformation + unloaded.step,
            falls: !unloaded.rests,
        }
    }
}

impl<V: Lanes, G: Group<V>> Memory<V> for Link<V, G> {
    fn visit(&mut self, visitor: Visitor<V>) {
        visitor(&mut self.deformation);
        visitor(&mut self.slope);
        self.group.visit(visitor);
    }
}

impl<V: Lanes> Link<V, Either<V>> {
    /// At rest after a slow move to `preload`, along which the springs must stay linear.
    pub fn preloaded(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>, preload: V) -> Self {
        let mut link = Self::new(spec, gather, newmark);
        link.group.preload(preload);
        (link.deformation, link.high, link.low) = (preload, preload, preload);
        link.trial(V::zero());
        link.slope = link.trial_response().1;
        link
    }
}
