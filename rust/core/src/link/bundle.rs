//! Any number of springs and dampers of any laws.

use super::spring::{AnySpring, Inspect, OneSpring};
use super::tangent_damping::{Change, TangentDamping};
use super::{Group, Jump};
use crate::lanes::Lanes;
use crate::laws::{Move, Role};
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

#[derive(Clone)]
pub struct Bundle<V: Lanes> {
    springs: Vec<AnySpring<V>>,
    viscous: Option<Box<Viscous<V>>>,
    inherent: Option<Box<Inherent<V>>>,
    /// One over the time that a step takes; zero in statics.
    pace: V,
    restoring: V,
    /// The force and tangent of the last trial. The force holds the dampers', and twice the mean
    /// of the tangent damping, since a step takes the mean of this and of `force`.
    trial: (V, V),
    force: V,
    predicted: V,
    peak_force: V,
    scale: V,
}

#[derive(Clone)]
struct Inherent<V> {
    damping: TangentDamping<V>,
    trial: Change<V>,
    /// Under a scheme with a lag: what that adds to the rate at the end of the next step.
    lag_rate: Option<V>,
    has_slider: bool,
}

/// A bundle's dampers.
#[derive(Clone)]
struct Viscous<V: Lanes> {
    dampers: Vec<AnySpring<V>>,
    peak_forces: Vec<V>,
    /// The committed rate, and that at the end of the next step if nothing moves.
    rate: V,
    standstill_rate: V,
    rate_gain: V,
    /// The dampers' force in the last trial, and in the committed one.
    trial_force: V,
    force: V,
    /// The largest magnitude of that force and the springs' together.
    peak_total_force: V,
    double_work: V,
}

impl<V: Lanes> Viscous<V> {
    /// With the rate at the end of the step.
    #[inline(always)]
    fn moving(&self, from: V, step: V) -> Move<V> {
        let rate = self.rate_gain.mul_add(step, self.standstill_rate);
        Move {
            rate,
            rate_gain: self.rate_gain,
            ..Move::slow(from, step)
        }
    }
}

impl<V: Lanes> Bundle<V> {
    /// Commits a move from rest that is too slow for the dampers to feel.
    pub fn preload(&mut self, step: V) {
        let (viscous, inherent) = (self.viscous.take(), self.inherent.take());
        self.trial(V::zero(), step);
        self.commit(V::zero(), step);
        (self.viscous, self.inherent) = (viscous, inherent);
    }

    /// Hands the springs their member's axial force over its yield force, at the committed `deformation`.
    #[inline(always)]
    pub fn bear(&mut self, axial_ratio: V, deformation: V) {
        self.predicted = V::zero();
        for spring in &mut self.springs {
            spring.bear(axial_ratio);
            self.predicted += spring.predict(Move::slow(deformation, V::zero()));
        }
    }

    pub fn drop_dampers(&mut self) {
        (self.viscous, self.inherent, self.pace) = (None, None, V::zero());
        (self.force, self.predicted) = (self.restoring, self.restoring);
    }
}

impl<V: Lanes> Memory<V> for Bundle<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        for spring in &mut self.springs {
            spring.visit(visitor);
        }
        visitor(&mut self.scale);
        if let Some(inherent) = &mut self.inherent {
            inherent.damping.visit(visitor);
        }
        if let Some(viscous) = &mut self.viscous {
            for damper in &mut viscous.dampers {
                damper.visit(visitor);
            }
            for number in [
                &mut viscous.rate,
                &mut viscous.force,
                &mut viscous.double_work,
            ] {
                visitor(number);
            }
        }
    }
}

impl<V: Lanes> Group<V> for Bundle<V> {
    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        let (zero, dt) = (V::zero(), newmark.dt);
        let of_role = |damper: bool| -> Vec<_> {
            let specs = spec
                .springs
                .iter()
                .filter(|s| (s.kind.role() == Role::Damper) == damper);
            specs
                .map(|spring| AnySpring::new(spring, gather, dt))
                .collect()
        };
        let (mut springs, dampers) = (of_role(false), of_role(true));
        let tangent = trial_of_all(&mut springs, Move::even(zero, zero, newmark.pace)).1;
        let viscous = (!dampers.is_empty()).then(|| {
            Box::new(Viscous {
                peak_forces: vec![zero; dampers.len()],
                dampers,
                rate: zero,
                standstill_rate: zero,
                rate_gain: newmark.rate_gain,
                trial_force: zero,
                force: zero,
                peak_total_force: zero,
                double_work: zero,
            })
        });
        Self {
            springs,
            viscous,
            inherent: spec.tangent_damping.is_some().then(|| {
                let damping = TangentDamping::new(spec, gather, newmark, tangent);
                let trial = Change {
                    step: zero,
                    force: zero,
                    tangent,
                };
                Box::new(Inherent {
                    damping,
                    trial,
                    lag_rate: None,
                    has_slider: spec.has_slider(),
                })
            }),
            pace: V::one() / dt,
            restoring: zero,
            trial: (zero, zero),
            force: zero,
            predicted: zero,
            peak_force: zero,
            scale: zero,
        }
    }

    #[inline(always)]
    fn force(&self) -> V {
        self.force
    }

    #[inline(always)]
    fn restoring_force(&self) -> V {
        self.restoring
    }

    #[inline(always)]
    fn predicted_force(&self) -> V {
        self.predicted
    }

    #[inline(always)]
    fn predicted_mean_force(&self) -> V {
        (self.force + self.predicted) * 0.5
    }

    #[inline(always)]
    fn force_scale(&self) -> V {
        self.scale
    }

    #[inline(always)]
    fn trial(&mut self, from: V, step: V) -> V {
        let to = Move::even(from, step, self.pace);
        let (mut force, mut tangent) = trial_of_all(&mut self.springs, to);
        if let Some(inherent) = &mut self.inherent {
            let mut change = Change {
                step,
                force: force - self.restoring,
                tangent,
            };
            let mut stiffness = tangent;
            if inherent.has_slider {
                (change, stiffness) = without_speed(change, &self.springs);
            }
            let damping = match inherent.lag_rate {
                Some(rate) => inherent.damping.lagged_response(step, rate),
                None => inherent.damping.response(change),
            };
            inherent.trial = Change {
                tangent: stiffness,
                ..change
            };
            (force, tangent) = (force + damping.0, tangent + damping.1);
        }
        if let Some(viscous) = self.viscous.as_deref_mut() {
            let to = viscous.moving(from, step);
            let dampers = trial_of_all(&mut viscous.dampers, to);
            viscous.trial_force = dampers.0;
            (force, tangent) = (force + dampers.0, tangent + dampers.1);
        }
        self.trial = (force, tangent);
        force
    }

    #[inline(always)]
    fn trial_response(&self, _: V, _: V) -> (V, V) {
        self.trial
    }

    #[inline(always)]
    fn commit(&mut self, from: V, step: V) -> Jump<V> {
        let (mut restoring, mut size) = (V::zero(), V::zero());
        for spring in &mut self.springs {
            let force = spring.commit(step);
            restoring += force;
            size += force.abs();
        }
        let (mut force, mut predicted) = (restoring, restoring);
        if let Some(viscous) = self.viscous.as_deref_mut() {
            let both_ends = viscous.force + viscous.trial_force;
            viscous.force = viscous.trial_force;
            viscous.rate = viscous.moving(from, step).rate;
            viscous.standstill_rate = -viscous.rate;
            size += viscous.force.abs();
            viscous.double_work = both_ends.mul_add(step, viscous.double_work);
            force += viscous.force;
            viscous.peak_total_force = viscous.peak_total_force.peak(force);
            let standstill = viscous.moving(from + step, V::zero());
            for (damper, peak) in viscous.dampers.iter_mut().zip(&mut viscous.peak_forces) {
                *peak = peak.peak(damper.commit(step));
                predicted += damper.predict(standstill);
            }
        }
        (self.force, self.restoring, self.predicted) = (force, restoring, predicted);
        self.peak_force = self.peak_force.peak(restoring);
        self.scale = self.scale.max(size);
        let inherent = self.inherent.as_mut()?;
        let Some(rate) = inherent.lag_rate else {
            return inherent.damping.commit(inherent.trial, self.scale);
        };
        inherent.damping.commit_lagged(inherent.trial, rate);
        None
    }

    fn take_mobility(&mut self, mobility: V) {
        for damper in self
            .viscous
            .iter_mut()
            .flat_map(|viscous| &mut viscous.dampers)
        {
            damper.take_mobility(mobility);
        }
    }

    #[inline(always)]
    fn aim(&mut self, deformation: V, lag: V) {
        let rate = (lag + lag) * self.pace;
        self.predicted = self.restoring;
        if let Some(inherent) = &mut self.inherent {
            inherent.lag_rate = Some(rate);
            self.predicted += inherent.damping.lagged_response(V::zero(), rate).0;
        }
        if let Some(viscous) = self.viscous.as_deref_mut() {
            viscous.standstill_rate = rate - viscous.rate;
            let standstill = viscous.moving(deformation, V::zero());
            for damper in &viscous.dampers {
                self.predicted += damper.predict(standstill);
            }
        }
    }

    fn resume(&mut self, deformation: V) {
        let restoring = self
            .springs()
            .fold(V::zero(), |sum, spring| sum + spring.force());
        (self.force, self.restoring, self.predicted) = (restoring, restoring, restoring);
        self.peak_force = restoring.abs();
        if let Some(viscous) = &mut self.viscous {
            self.force += viscous.force;
            viscous.peak_total_force = self.force.abs();
            viscous.standstill_rate = -viscous.rate;
            let standstill = viscous.moving(deformation, V::zero());
            for (damper, peak) in viscous.dampers.iter().zip(&mut viscous.peak_forces) {
                *peak = damper.inspect().force().abs();
                self.predicted += damper.predict(standstill);
            }
        }
    }

    fn peak_force(&self) -> V {
        self.peak_force
    }

    fn peak_total_force(&self) -> V {
        let viscous = self.viscous.as_ref();
        viscous.map_or(self.peak_force, |viscous| viscous.peak_total_force)
    }

    fn damping_work(&self) -> V {
        let dampers = self
            .viscous
            .as_ref()
            .map(|viscous| viscous.double_work * 0.5);
        let inherent = self
            .inherent
            .as_ref()
            .map(|inherent| inherent.damping.work());
        dampers.unwrap_or(V::zero()) + inherent.unwrap_or(V::zero())
    }

    fn springs(&self) -> impl Iterator<Item = &dyn Inspect<V>> {
        self.springs.iter().map(AnySpring::inspect)
    }

    fn dampers(&self) -> impl Iterator<Item = (&dyn Inspect<V>, V)> {
        let each = self
            .viscous
            .iter()
            .flat_map(|viscous| viscous.dampers.iter().zip(&viscous.peak_forces));
        each.map(|(damper, &peak)| (damper.inspect(), peak))
    }
}

/// What tangent damping acts on where friction follows the speed: the change, and the stiffness
/// that it ends on.
///
/// The speed's part is left out of both. Such friction falls even in a zero step, and damping on that
/// would jump as the step changes its sign, and leave no solution.
#[cold]
#[inline(never)]
fn without_speed<V: Lanes>(mut change: Change<V>, springs: &[AnySpring<V>]) -> (Change<V>, V) {
    V::enabled(
        #[inline(always)]
        move || {
            let mut stiffness = change.tangent;
            for spring in springs {
                if let AnySpring::Slider(slider) = spring {
                    let (force, tangent) =
                        slider.law.change_by_speed(slider.responses(), change.step);
                    (change.force, change.tangent) =
                        (change.force - force, change.tangent - tangent);
                    stiffness = stiffness - slider.law.slope_by_speed(slider.responses()[1]);
                }
            }
            (change, stiffness)
        },
    )
}

/// The sums of force and of tangent.
#[inline(always)]
fn trial_of_all<V: Lanes>(springs: &mut [AnySpring<V>], to: Move<V>) -> (V, V) {
    let mut sum = (V::zero(), V::zero());
    for spring in springs {
        let (force, tangent) = spring.trial(to);
        sum = (sum.0 + force, sum.1 + tangent);
    }
    sum
}
