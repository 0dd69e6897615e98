//! Damping in proportion to the tangent stiffness.
//!
//! Its force is a factor times the rate of the springs' force. So its mean over a step is that
//! factor times the step's change of force over `dt`, wherever in the step the corners fall.
//!
//! A scheme with a lag needs each step's end in equilibrium, which that mean does not give. There
//! the viscosity through a step is that of the tangent before it.

use super::Jump;
use crate::lanes::{Lanes, Mask};
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

/// A jump below this part of the link's forces is rounding.
const LEAST_JUMP: f64 = 1e-9;

/// What a step does to the springs: their change of force, and the slope that they end on.
#[derive(Clone, Copy)]
pub struct Change<V> {
    pub step: V,
    pub force: V,
    pub tangent: V,
}

#[derive(Clone)]
pub struct TangentDamping<V> {
    /// In seconds, and the same times `2 / dt`.
    factor: V,
    weight: V,
    /// The link's P-delta, which is part of the tangent.
    geometric_stiffness: V,
    rate_gain: V,
    /// At the end of the committed step.
    rate: V,
    viscosity: V,
    force: V,
    double_work: V,
}

impl<V: Lanes> Memory<V> for TangentDamping<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        for number in [
            &mut self.rate,
            &mut self.viscosity,
            &mut self.force,
            &mut self.double_work,
        ] {
            visitor(number);
        }
    }
}

impl<V: Lanes> TangentDamping<V> {
    /// At rest, where the springs have the slope `tangent`.
    pub fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>, tangent: V) -> Self {
        let factor = (spec.tangent_damping.as_ref()).map_or(V::zero(), |x| gather.get(x));
        let mut damping = Self {
            factor,
            weight: factor * newmark.pace * 2.0,
            geometric_stiffness: gather.get(&spec.geometric_stiffness),
            rate_gain: newmark.rate_gain,
            rate: V::zero(),
            viscosity: V::zero(),
            force: V::zero(),
            double_work: V::zero(),
        };
        damping.viscosity = damping.viscosity_on(tangent);
        damping
    }

    #[inline(always)]
    fn viscosity_on(&self, tangent: V) -> V {
        self.factor * (tangent + self.geometric_stiffness).max(V::zero())
    }

    /// Twice the mean force in a `step` that changes the springs' force by `change`.
    #[inline(always)]
    pub fn double_mean(&self, step: V, change: V) -> V {
        // A falling branch has no damping, since a negative one would feed the motion.
        let change = self.geometric_stiffness.mul_add(step, change);
        (self.weight * change).only((change * step).gt(V::zero()))
    }

    /// That, and its derivative by the step.
    #[inline(always)]
    pub fn response(&self, change: Change<V>) -> (V, V) {
        let (zero, tangent) = (V::zero(), change.tangent + self.geometric_stiffness);
        let work = self.geometric_stiffness.mul_add(change.step, change.force) * change.step;
        let slope = V::select(
            work.gt(zero),
            tangent,
            tangent.max(zero).only(!work.lt(zero)),
        );
        (
            self.double_mean(change.step, change.force),
            self.weight * slope,
        )
    }

    /// Commits a step. `scale` is that of the link's forces.
    #[inline(always)]
    pub fn commit(&mut self, change: Change<V>, scale: V) -> Jump<V> {
        let double_mean = self.double_mean(change.step, change.force);
        let before = self.force - double_mean;
        self.advance(
            change,
            double_mean,
            self.rate_gain.mul_add(change.step, -self.rate),
        );
        self.force = self.viscosity * self.rate;
        let jump = before + self.force;
        let jumps = jump.abs().gt(scale * LEAST_JUMP);
        jumps.any().then_some(jump.only(jumps))
    }

    /// `response`, under a scheme whose lag adds `lag_rate` to the rate at the step's end.
    #[inline(always)]
    pub fn lagged_response(&self, step: V, lag_rate: V) -> (V, V) {
        let rate = self.rate_gain.mul_add(step, lag_rate - self.rate);
        (
            self.viscosity.mul_add(rate, self.force),
            self.viscosity * self.rate_gain,
        )
    }

    /// `commit`, under such a scheme. It has no jumps.
    #[inline(always)]
    pub fn commit_lagged(&mut self, change: Change<V>, lag_rate: V) {
        let double_mean = self.lagged_response(change.step, lag_rate).0;
        let rate = self.rate_gain.mul_add(change.step, lag_rate - self.rate);
        self.force = self.viscosity * rate;
        self.advance(change, double_mean, rate);
    }

    #[inline(always)]
    fn advance(&mut self, change: Change<V>, double_mean: V, rate: V) {
        self.double_work = double_mean.mul_add(change.step, self.double_work);
        self.viscosity = self.viscosity_on(change.tangent);
        self.rate = rate;
    }

    pub fn work(&self) -> V {
        self.double_work * 0.5
    }
}
