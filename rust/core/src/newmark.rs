//! Newmark's scheme with γ = 1/2.
//!
//! A step solves the mean of the equations of motion at its two ends, which needs no acceleration
//! and balances the energy by the trapezoid rule:
//! `(2M/dt² + C/dt + K/2) Δu + Bᵀ(f₀ + f₁)/2 = M (2v₀/dt - ι (a_g₀ + a_g₁)/2) - K u₀`.
//! The "step's stiffness" is twice the matrix on the left.
//!
//! That is average acceleration, β = 1/4, in which a step's mean velocity is `Δu / dt`. With a
//! smaller β it is `Δu / (4 β dt)` and a *lag*, which is known from the step before. The scheme then
//! conserves a kinetic energy with one more term, `(β - 1/4) dt² aᵀ M a / 2`.

use crate::lanes::{Lanes, Mask};
use crate::memory::{Memory, Visitor};

/// The β of average acceleration.
pub const AVERAGE: f64 = 0.25;

/// The constants of a block's time step.
#[derive(Clone, Copy)]
pub struct Newmark<V> {
    pub dt: V,
    /// Whether β is 1/4, which it is in every lane or in none.
    pub is_average: bool,
    /// `1 / (4 β)`
    pub travel_gain: V,
    /// The derivative of the velocity at a step's end by its move: `2 / dt` times that.
    pub rate_gain: V,
    /// `2 / dt²`, and twice that.
    acceleration_gain: V,
    velocity_gain: V,
    pub mass_damping: V,
    /// What a unit mass adds to the step's stiffness.
    pub inertia: V,
}

impl<V: Lanes> Newmark<V> {
    pub fn new(dt: V, mass_damping: V, beta: V) -> Self {
        let (pace, travel_gain) = (V::splat(2.0) / dt, V::splat(AVERAGE) / beta);
        let rate_gain = pace * travel_gain;
        Self {
            dt,
            is_average: beta.eq(V::splat(AVERAGE)).all(),
            travel_gain,
            rate_gain,
            acceleration_gain: pace * rate_gain * 0.5,
            velocity_gain: pace * rate_gain,
            mass_damping,
            inertia: (mass_damping + pace) * rate_gain,
        }
    }

    pub fn average(dt: V, mass_damping: V) -> Self {
        Self::new(dt, mass_damping, V::splat(AVERAGE))
    }

    fn beta(&self) -> V {
        V::splat(AVERAGE) / self.travel_gain
    }

    /// The force that a `viscosity` has from a `lag`.
    #[inline(always)]
    pub fn drag(&self, viscosity: V, lag: V) -> V {
        viscosity * (self.dt * 0.5) * lag
    }

    /// For statics: nothing keeps its speed, and `tie` (1/s²) holds each unit mass where it is.
    pub fn stopped(tie: V) -> Self {
        Self {
            dt: V::one(),
            is_average: true,
            travel_gain: V::one(),
            rate_gain: V::zero(),
            acceleration_gain: V::zero(),
            velocity_gain: V::zero(),
            mass_damping: V::zero(),
            inertia: tie,
        }
    }
}

/// Sums over the masses and links in one step.
#[derive(Clone, Copy)]
pub struct Sums<V> {
    /// `Σ m Δu`, over the horizontal masses.
    pub moved: V,
    /// `Σ m Δu`, each times `dt` and its mean velocity.
    pub swept: V,
    /// `dt` times the work of all damping but the mass term.
    pub dissipation: V,
}

impl<V: Lanes> Sums<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self {
            moved: V::zero(),
            swept: V::zero(),
            dissipation: V::zero(),
        }
    }
}

/// A mass on one degree of freedom.
#[derive(Clone, Copy)]
pub struct Mass<V> {
    pub mass: V,
    /// `2 v / dt`
    scaled_velocity: V,
    /// The absolute acceleration, and its largest magnitude.
    pub acceleration: V,
    pub peak_acceleration: V,
}

impl<V: Lanes> Memory<V> for Mass<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        visitor(&mut self.scaled_velocity);
        visitor(&mut self.acceleration);
    }
}

impl<V: Lanes> Mass<V> {
    /// At rest and in equilibrium with the ground, whatever its first sample.
    pub fn new(mass: V) -> Self {
        Self {
            mass,
            scaled_velocity: V::zero(),
            acceleration: V::zero(),
            peak_acceleration: V::zero(),
        }
    }

    /// Goes on from a memory that was saved under the scheme `before`.
    pub fn resume(&mut self, before: &Newmark<V>, newmark: &Newmark<V>) {
        self.scaled_velocity = self.scaled_velocity * (before.dt / newmark.dt);
        // A step gives only the mean of its ends, so an error here would never die away.
        self.acceleration += (before.mass_damping - newmark.mass_damping) * self.velocity(newmark);
        self.peak_acceleration = self.acceleration.abs();
    }

    /// The step's load plus `other`. `ground` is the mean of the accelerations at the step's ends.
    #[inline(always)]
    pub fn load(&self, ground: V, other: V) -> V {
        self.mass.mul_add(self.scaled_velocity - ground, other)
    }

    /// Takes `acceleration` off what the next commit finds at the step's end. A commit knows only
    /// the step's mean, which is not that of its two ends if a force jumped between them.
    #[inline(always)]
    pub fn allow_for_jump(&mut self, acceleration: V) {
        self.acceleration += acceleration;
    }

    /// Commits the move `step`, and returns the mass times it.
    #[inline(always)]
    pub fn commit(&mut self, step: V, ground: V, newmark: &Newmark<V>, sums: &mut Sums<V>) -> V {
        let mean = newmark
            .acceleration_gain
            .mul_add(step, ground - self.scaled_velocity);
        self.scaled_velocity = newmark.velocity_gain.mul_add(step, -self.scaled_velocity);
        self.acceleration = V::splat(2.0).mul_add(mean, -self.acceleration);
        self.peak_acceleration = self.peak_acceleration.peak(self.acceleration);
        let moved = self.mass * step;
        sums.swept = moved.mul_add(step, sums.swept);
        moved
    }

    /// The part of the next step's mean velocity, times `2 / dt`, that does not follow its move.
    /// `ground` is the acceleration at that step's start.
    #[inline(always)]
    pub fn lag(&self, ground: V, newmark: &Newmark<V>) -> V {
        (V::one() - newmark.travel_gain) * (self.scaled_velocity + (self.acceleration - ground))
    }

    /// What a `lag` takes off the step's load.
    #[inline(always)]
    pub fn resistance(&self, lag: V, newmark: &Newmark<V>) -> V {
        self.mass * (newmark.drag(newmark.mass_damping, V::one()) + V::one()) * lag
    }

    /// The velocity at the end of a step with this `lag` and no move.
    #[inline(always)]
    pub fn rate_at_standstill(&self, lag: V, newmark: &Newmark<V>) -> V {
        self.scaled_velocity.mul_add(V::splat(-0.5), lag) * newmark.dt
    }

    /// `commit`, for a step with a `lag`.
    #[inline(always)]
    pub fn commit_lagged(
        &mut self,
        step: V,
        lag: V,
        ground: V,
        newmark: &Newmark<V>,
        sums: &mut Sums<V>,
    ) -> V {
        let mean_velocity = newmark.acceleration_gain.mul_add(step, lag);
        let change = mean_velocity - self.scaled_velocity;
        self.scaled_velocity = mean_velocity + change;
        self.acceleration = V::splat(2.0).mul_add(change + ground, -self.acceleration);
        self.peak_acceleration = self.peak_acceleration.peak(self.acceleration);
        let (moved, travel) = (
            self.mass * step,
            mean_velocity * (newmark.dt * newmark.dt * 0.5),
        );
        sums.swept = moved.mul_add(travel, sums.swept);
        moved
    }

    /// The scheme's further term of the kinetic energy, given the next step's `lag`.
    pub fn lagged_energy(&self, lag: V, newmark: &Newmark<V>) -> V {
        let acceleration = lag / (V::one() - newmark.travel_gain) - self.scaled_velocity;
        let gained = acceleration * newmark.dt;
        self.mass * (newmark.beta() - V::splat(AVERAGE)) * gained * gained * 0.5
    }

    /// `2 m v / dt`
    #[inline(always)]
    pub fn scaled_momentum(&self) -> V {
        self.mass * self.scaled_velocity
    }

    /// From the ground.
    #[inline(always)]
    pub fn velocity(&self, newmark: &Newmark<V>) -> V {
        self.scaled_velocity * newmark.dt * 0.5
    }

    pub fn kinetic_energy(&self, newmark: &Newmark<V>) -> V {
        let velocity = self.velocity(newmark);
        self.mass * velocity * velocity * 0.5
    }
}
