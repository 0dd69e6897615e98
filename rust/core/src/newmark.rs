//! Newmark's scheme with γ = 1/2.
//!
//! A step solves the mean of the equations of motion at its two ends, which needs no acceleration
//! and balances the energy by the trapezoid rule:
//! `(2M/dt² + C/dt + K/2) Δu + Bᵀ(f₀ + f₁)/2 = M (2v₀/dt - ι (a_g₀ + a_g₁)/2) - K u₀`.
//! The "step's stiffness" is twice the matrix on the left.
//!
//! That is average acceleration, β = 1/4, in which a step's *travel*, `dt` times its mean velocity,
//! is `Δu`. With a smaller β it is `Δu / (4 β)` and a *lag*, which is known from the step before.
//! The scheme then conserves a kinetic energy with one more term, `(β - 1/4) dt² aᵀ M a / 2`.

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
    travel_gain: V,
    /// The derivative of the velocity at a step's end by its move: `2 / dt` times that.
    pub rate_gain: V,
    /// `1 / dt`, and `4 / dt²`.
    pub pace: V,
    velocity_gain: V,
    /// The lags of two steps in a row add up to this times the scaled velocity between them.
    lag_gain: V,
    /// What a unit of lag takes off the load of a unit mass.
    lag_inertia: V,
    pub mass_damping: V,
    /// What a unit mass adds to the step's stiffness.
    pub inertia: V,
}

impl<V: Lanes> Newmark<V> {
    pub fn new(dt: V, mass_damping: V, beta: V) -> Self {
        let (pace, travel_gain) = (V::one() / dt, V::splat(AVERAGE) / beta);
        let rate_gain = pace * travel_gain * 2.0;
        Self {
            dt,
            is_average: beta.eq(V::splat(AVERAGE)).all(),
            travel_gain,
            rate_gain,
            pace,
            velocity_gain: pace * pace * 4.0,
            lag_gain: (V::one() - travel_gain) * dt * dt,
            lag_inertia: (mass_damping + pace * 2.0) * pace,
            mass_damping,
            inertia: (mass_damping + pace * 2.0) * rate_gain,
        }
    }

    pub fn average(dt: V, mass_damping: V) -> Self {
        Self::new(dt, mass_damping, V::splat(AVERAGE))
    }

    fn beta(&self) -> V {
        V::splat(AVERAGE) / self.travel_gain
    }

    /// How much a unit force at a step's end slows a free mass, given one over that mass.
    pub fn mobility(&self, inverse_mass: V) -> V {
        inverse_mass * self.dt * 0.5
    }

    /// The travel of a move by `step`, under a scheme with a `lag` or without.
    #[inline(always)]
    pub fn travel(&self, step: V, lag: Option<V>) -> V {
        match lag {
            Some(lag) => self.travel_gain.mul_add(step, lag),
            None => step,
        }
    }

    /// A mass's `lag` loads it as a ground acceleration would: `ground` with that added.
    #[inline(always)]
    pub fn resistance(&self, lag: V, ground: V) -> V {
        self.lag_inertia.mul_add(lag, ground)
    }

    /// For statics: nothing keeps its speed, and `tie` (1/s²) holds each unit mass where it is.
    pub fn stopped(tie: V) -> Self {
        Self {
            dt: V::one(),
            is_average: true,
            travel_gain: V::one(),
            rate_gain: V::zero(),
            pace: V::zero(),
            velocity_gain: V::zero(),
            lag_gain: V::zero(),
            lag_inertia: V::zero(),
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
    /// `dt` times the work of linear damping.
    pub dissipation: V,
}

impl<V: Lanes> Sums<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self {
            moved: V::zero(),
            dissipation: V::zero(),
        }
    }
}

/// A mass on one degree of freedom.
#[derive(Clone, Copy)]
pub struct Mass<V> {
    pub mass: V,
    /// Of the damping on the masses.
    viscosity: V,
    /// `2 v / dt`
    scaled_velocity: V,
    /// The absolute acceleration, and its largest magnitude in the steps before the last.
    pub acceleration: V,
    earlier_peak: V,
}

impl<V: Lanes> Memory<V> for Mass<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        visitor(&mut self.scaled_velocity);
        visitor(&mut self.acceleration);
    }
}

impl<V: Lanes> Mass<V> {
    /// At rest and in equilibrium with the ground, whatever its first sample.
    pub fn new(mass: V, newmark: &Newmark<V>) -> Self {
        Self {
            mass,
            viscosity: mass * newmark.mass_damping,
            scaled_velocity: V::zero(),
            acceleration: V::zero(),
            earlier_peak: V::zero(),
        }
    }

    /// Goes on from a memory that was saved under the scheme `before`.
    pub fn resume(&mut self, before: &Newmark<V>, newmark: &Newmark<V>) {
        self.scaled_velocity = self.scaled_velocity * (before.dt / newmark.dt);
        // A step gives only the mean of its ends, so an error here would never die away.
        self.acceleration += (before.mass_damping - newmark.mass_damping) * self.velocity(newmark);
    }

    /// The step's load plus `other`. `ground` is the mean of the accelerations at the step's ends,
    /// with any `resistance`.
    #[inline(always)]
    pub fn load(&self, ground: V, other: V) -> V {
        self.mass.mul_add(self.scaled_velocity - ground, other)
    }

    /// After a commit, which knows only the step's mean acceleration. That is not the mean of its
    /// two ends if a force jumped between them, so this takes `acceleration` off.
    #[inline(always)]
    pub fn allow_for_jump(&mut self, acceleration: V) {
        self.acceleration = self.acceleration - acceleration;
    }

    /// Commits the move `step`, and adds `dt` times the work of its damping to `dissipation`.
    #[inline(always)]
    pub fn commit(
        &mut self,
        (step, travel): (V, V),
        ground: V,
        newmark: &Newmark<V>,
        dissipation: &mut V,
    ) {
        let (before, last) = (self.scaled_velocity, self.acceleration);
        self.scaled_velocity = newmark.velocity_gain.mul_add(travel, -before);
        self.earlier_peak = self.earlier_peak.peak(last);
        self.acceleration = (self.scaled_velocity - before) + ((ground + ground) - last);
        *dissipation = (self.viscosity * step).mul_add(travel, *dissipation);
    }

    pub fn peak_acceleration(&self) -> V {
        self.earlier_peak.peak(self.acceleration)
    }

    /// The first step's lag. `ground` is the acceleration at its start.
    pub fn first_lag(&self, ground: V, newmark: &Newmark<V>) -> V {
        newmark.lag_gain * (self.scaled_velocity + (self.acceleration - ground)) * 0.5
    }

    /// After the commit of a step with this `lag`: the next step's.
    #[inline(always)]
    pub fn next_lag(&self, lag: V, newmark: &Newmark<V>) -> V {
        newmark.lag_gain.mul_add(self.scaled_velocity, -lag)
    }

    /// The scheme's further term of the kinetic energy, given the next step's `lag`.
    pub fn lagged_energy(&self, lag: V, newmark: &Newmark<V>) -> V {
        let gained = (lag * 2.0 / newmark.lag_gain - self.scaled_velocity) * newmark.dt;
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
