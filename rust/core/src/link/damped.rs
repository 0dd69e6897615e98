//! One spring under tangent damping, with average acceleration.

use super::spring::Inspect;
use super::tangent_damping::{Change, TangentDamping};
use super::{Group, Jump};
use crate::lanes::Lanes;
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

/// `G` is a group without dampers.
#[derive(Clone)]
pub struct Damped<V, G> {
    group: G,
    damping: TangentDamping<V>,
}

impl<V: Lanes, G: Group<V>> Damped<V, G> {
    #[inline(always)]
    fn change(&self, step: V, (force, tangent): (V, V)) -> Change<V> {
        Change {
            step,
            force: force - self.group.force(),
            tangent,
        }
    }
}

/// The same numbers as a bundle of this one spring.
impl<V: Lanes, G: Group<V>> Memory<V> for Damped<V, G> {
    fn visit(&mut self, visitor: Visitor<V>) {
        self.group.visit(visitor);
        self.damping.visit(visitor);
    }
}

impl<V: Lanes, G: Group<V>> Group<V> for Damped<V, G> {
    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        let (mut group, zero) = (G::new(spec, gather, newmark), V::zero());
        group.trial(zero, zero);
        Self {
            damping: TangentDamping::new(spec, gather, newmark, group.trial_response(zero, zero).1),
            group,
        }
    }

    #[inline(always)]
    fn force(&self) -> V {
        self.group.force()
    }

    #[inline(always)]
    fn trial(&mut self, from: V, step: V) -> V {
        let force = self.group.trial(from, step);
        force + self.damping.double_mean(step, force - self.group.force())
    }

    #[inline(always)]
    fn trial_response(&self, from: V, step: V) -> (V, V) {
        let springs = self.group.trial_response(from, step);
        let damping = self.damping.response(self.change(step, springs));
        (springs.0 + damping.0, springs.1 + damping.1)
    }

    #[inline(always)]
    fn commit(&mut self, from: V, step: V) -> Jump<V> {
        let change = self.change(step, self.group.trial_response(from, step));
        self.group.commit(from, step);
        self.damping.commit(change, self.group.force_scale())
    }

    fn resume(&mut self, deformation: V) {
        self.group.resume(deformation);
    }

    #[inline(always)]
    fn peak_force(&self) -> V {
        self.group.peak_force()
    }

    fn damping_work(&self) -> V {
        self.damping.work()
    }

    fn springs(&self) -> impl Iterator<Item = &dyn Inspect<V>> {
        self.group.springs()
    }
}
