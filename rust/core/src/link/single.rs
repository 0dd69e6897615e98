//! The commonest group: one bilinear or elastic spring.

use super::spring::{Inspect, Spring};
use super::{Group, Jump};
use crate::lanes::Lanes;
use crate::laws::bilinear::Bilinear;
use crate::laws::{Law, LawKind, Move};
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

/// It needs no branch on its law, and no sums.
#[derive(Clone)]
pub struct Single<V: Lanes> {
    spring: Spring<V, Bilinear<V>>,
    peak_force: V,
}

pub fn is_single(spec: &LinkSpec) -> bool {
    matches!(&spec.springs[..], [only] if matches!(only.kind, LawKind::Bilinear | LawKind::Elastic))
}

/// The same numbers as a bundle of this one spring, whose last is the scale of its forces.
impl<V: Lanes> Memory<V> for Single<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        self.spring.visit(visitor);
        visitor(&mut self.peak_force);
    }
}

impl<V: Lanes> Group<V> for Single<V> {
    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        // An elastic spring is one that never yields.
        let mut parameters = [0.0, f64::INFINITY, 0.0].map(V::splat);
        for (value, param) in parameters.iter_mut().zip(&spec.springs[0].parameters) {
            *value = gather.get(param);
        }
        Self {
            spring: Spring::of(Bilinear::new(&parameters, newmark.dt)),
            peak_force: V::zero(),
        }
    }

    #[inline(always)]
    fn force(&self) -> V {
        self.spring.committed().force
    }

    // The tangent is seldom needed and cheap to find again, so only the force is stored.
    #[inline(always)]
    fn trial(&mut self, from: V, step: V) -> V {
        let (law, [last, trial]) = self.spring.parts();
        trial.force = law.respond(last, Move::slow(from, step)).force;
        trial.force
    }

    #[inline(always)]
    fn trial_response(&self, _: V, step: V) -> (V, V) {
        let [last, trial] = self.spring.responses();
        (
            trial.force,
            self.spring.law.tangent(last.force, step, trial.force),
        )
    }

    #[inline(always)]
    fn commit(&mut self, _: V, step: V) -> Jump<V> {
        self.spring.count(step);
        let (_, [last, trial]) = self.spring.parts();
        let force = trial.force;
        last.force = force;
        self.peak_force = self.peak_force.peak(force);
        None
    }

    fn resume(&mut self, _: V) {
        self.peak_force = self.force().abs();
    }

    #[inline(always)]
    fn peak_force(&self) -> V {
        self.peak_force
    }

    fn springs(&self) -> impl Iterator<Item = &dyn Inspect<V>> {
        std::iter::once(&self.spring as _)
    }
}
