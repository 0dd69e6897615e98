//! One spring of any law but a damper's.

use super::spring::{Inspect, OneSpring};
use super::{Group, Jump};
use crate::lanes::Lanes;
use crate::laws::{Move, Role};
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

#[derive(Clone)]
pub struct Lone<V, S> {
    spring: S,
    /// One over the time that a step takes.
    pace: V,
    force: V,
    trial_force: V,
    trial_tangent: V,
    peak_force: V,
}

pub fn is_lone(spec: &LinkSpec) -> bool {
    matches!(&spec.springs[..], [only] if only.kind.role() != Role::Damper)
}

/// The same numbers as a bundle of this one spring, whose last is the scale of its forces.
impl<V: Lanes, S: OneSpring<V>> Memory<V> for Lone<V, S> {
    fn visit(&mut self, visitor: Visitor<V>) {
        self.spring.visit(visitor);
        visitor(&mut self.peak_force);
    }
}

impl<V: Lanes, S: OneSpring<V>> Group<V> for Lone<V, S> {
    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        Self {
            spring: S::new(&spec.springs[0], gather, newmark.dt),
            pace: newmark.pace,
            force: V::zero(),
            trial_force: V::zero(),
            trial_tangent: V::zero(),
            peak_force: V::zero(),
        }
    }

    #[inline(always)]
    fn force(&self) -> V {
        self.force
    }

    #[inline(always)]
    fn trial(&mut self, from: V, step: V) -> V {
        let (force, tangent) = self.spring.trial(Move::even(from, step, self.pace));
        (self.trial_force, self.trial_tangent) = (force, tangent);
        force
    }

    #[inline(always)]
    fn trial_response(&self, _: V, _: V) -> (V, V) {
        (self.trial_force, self.trial_tangent)
    }

    #[inline(always)]
    fn commit(&mut self, _: V, step: V) -> Jump<V> {
        self.spring.commit(step);
        self.force = self.trial_force;
        self.peak_force = self.peak_force.peak(self.force);
        None
    }

    fn resume(&mut self, _: V) {
        self.force = self.spring.inspect().force();
        self.peak_force = self.force.abs();
    }

    #[inline(always)]
    fn peak_force(&self) -> V {
        self.peak_force
    }

    fn springs(&self) -> impl Iterator<Item = &dyn Inspect<V>> {
        std::iter::once(self.spring.inspect())
    }
}
