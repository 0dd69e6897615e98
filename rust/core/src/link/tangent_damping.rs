//! Damping in proportion to the tangent stiffness.
//!
//! Its force is a factor times the rate of the springs' force. So its mean over a step is that
//! factor times the step's change of force over `dt`, wherever in the step the corners fall.
//!
//! A scheme with a lag needs each step's end in equilibrium, which that mean does not give. There
//! the viscosity through a step is that of the tangent before it.

use crate::lanes::Lanes;
use crate::laws::Move;

/// A jump below this part of the link's forces is rounding.
const LEAST_JUMP: f64 = 1e-9;

#[derive(Clone)]
pub struct TangentDamping<V> {
    /// In seconds, and the same times `2 / dt`.
    factor: V,
    weight: V,
    /// The link's P-delta, which is part of the tangent.
    geometric_stiffness: V,
    /// Twice the mean force of the last trial, and the viscosity at its end.
    pub double_mean: V,
    pub viscosity: V,
    /// The viscosity through this step, under a scheme with a lag.
    held: Option<V>,
    /// The force at the end of the committed step.
    pub force: V,
    /// The forces at that step's two ends, less twice its mean: zero unless it turned a corner.
    pub jump: V,
}

impl<V: Lanes> TangentDamping<V> {
    pub fn new(factor: V, geometric_stiffness: V, dt: V) -> Self {
        Self {
            factor,
            weight: factor * (V::splat(2.0) / dt),
            geometric_stiffness,
            double_mean: V::zero(),
            viscosity: V::zero(),
            held: None,
            force: V::zero(),
            jump: V::zero(),
        }
    }

    /// Tries a move that changes the springs' force by `change`, and ends on the slope `tangent`.
    /// Returns twice the mean force, and its derivative by the step.
    #[inline(always)]
    pub fn trial(&mut self, to: Move<V>, change: V, tangent: V) -> (V, V) {
        let (zero, step) = (V::zero(), to.step);
        let (change, tangent) = (
            self.geometric_stiffness.mul_add(step, change),
            tangent + self.geometric_stiffness,
        );
        // A falling branch has no damping, since a negative one would feed the motion.
        self.viscosity = self.factor * tangent.max(zero);
        if let Some(held) = self.held {
            self.double_mean = held.mul_add(to.rate, self.force);
            return (self.double_mean, held * to.rate_gain);
        }
        let (rises, falls) = ((change * step).gt(zero), (change * step).lt(zero));
        let slope = V::select(rises, tangent, tangent.max(zero).only(!falls));
        self.double_mean = self.weight * change.only(rises);
        (self.double_mean, self.weight * slope)
    }

    /// Holds the committed viscosity for a step. Returns twice the mean force if it ends at `rate`.
    #[inline(always)]
    pub fn hold(&mut self, rate: V) -> V {
        self.held = Some(self.viscosity);
        self.viscosity.mul_add(rate, self.force)
    }

    /// Commits the last trial, which ended at `rate`. `scale` is that of the link's forces.
    #[inline(always)]
    pub fn commit(&mut self, rate: V, scale: V) {
        let force = self.held.unwrap_or(self.viscosity) * rate;
        let jump = self.force + force - self.double_mean;
        self.jump = jump.only(jump.abs().gt(scale * LEAST_JUMP));
        self.force = force;
    }
}
