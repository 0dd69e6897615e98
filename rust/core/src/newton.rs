//! Finds a step's equilibrium.
//!
//! Each link stands in the solve as a straight line, at first the branch of its last step. If
//! every law agrees with its line at the solution, the step is exact. Otherwise the lines are
//! drawn again, which is Newton's method, guarded by a line search because it can cycle.

use crate::lanes::{Lanes, Mask};
use crate::link::{Group, Link};
use crate::newmark::Newmark;
use crate::system::LinearSystem;

/// How far a law's force may lie from its line, relative to the forces in the link.
const TOLERANCE: f64 = 1e-11;
/// The same once `PATIENCE` iterations have passed: rounding can then be what is left.
const LATE_TOLERANCE: f64 = 1e-8;
const PATIENCE: usize = 30;
/// From then on, only one iteration in this many follows a falling branch. The others take it as
/// level, which always leads downhill in energy, as through the snap of a joint without mass.
const FALLING_EVERY: usize = 8;
const MAX_ITERATIONS: usize = 400;
const MAX_SEARCHES: usize = 60;
/// The search ends once the energy's slope has fallen to this part of its first value.
const FLATNESS: f64 = 0.05;

/// A link's step, with the force that would hold the linear system in equilibrium there.
#[derive(Clone, Copy)]
struct Point<V> {
    step: V,
    balance: V,
}

/// Where an iteration started and where its solve pointed.
#[derive(Clone, Copy)]
struct Leg<V> {
    from: Point<V>,
    to: Point<V>,
    /// The law's force at `from`.
    force: V,
}

#[derive(Clone)]
pub struct Newton<V> {
    /// Each line's force at a zero step.
    offsets: Vec<V>,
    legs: Vec<Leg<V>>,
}

impl<V: Lanes> Newton<V> {
    pub fn new(links: usize) -> Self {
        let origin = Point {
            step: V::zero(),
            balance: V::zero(),
        };
        let leg = Leg {
            from: origin,
            to: origin,
            force: V::zero(),
        };
        Self {
            offsets: vec![V::zero(); links],
            legs: vec![leg; links],
        }
    }

    /// Solves a step that was loaded as predicted. Returns the `active` lanes that found no
    /// equilibrium, if any.
    #[inline(always)]
    pub fn step<S: LinearSystem<V>>(
        &mut self,
        system: &mut S,
        ground: V,
        newmark: &Newmark<V>,
        active: V::Mask,
    ) -> Option<V::Mask> {
        // An overflow passes here unseen, and shows in the run's totals.
        let mut excess = V::zero();
        system.solve(
            #[inline(always)]
            |_, link, step| {
                let line = link.slope.mul_add(step, link.group.predicted_force());
                let mismatch = (link.trial(step) - line).abs();
                excess = V::splat(-TOLERANCE)
                    .mul_add(link.group.force_scale(), mismatch)
                    .max(excess);
            },
        );
        let open = active & excess.gt(V::zero());
        if !open.any() {
            return None;
        }
        // A lane that is not open keeps its lines, so solving again leaves its bits as they are.
        let offsets = &mut self.offsets;
        system.load(
            ground,
            newmark,
            true,
            #[inline(always)]
            |index, link| {
                let mut offset = link.group.predicted_force();
                redraw(link, &mut offset, open, true);
                offsets[index] = offset;
                link.mean_force(offset)
            },
        );
        let open = open & !self.solve(system, TOLERANCE, None);
        if !open.any() {
            return None;
        }
        self.iterate(system, ground, newmark, open)
    }

    /// Returns the lanes in which every law agrees with its line. A deformation below `noise`
    /// may fall on either side of a corner at zero, and agrees on both.
    #[inline(always)]
    fn solve<S: LinearSystem<V>>(
        &self,
        system: &mut S,
        tolerance: f64,
        noise: Option<V>,
    ) -> V::Mask {
        let mut exact = !V::nowhere();
        system.solve(
            #[inline(always)]
            |index, link, step| {
                let offset = self.offsets[index];
                let line = link.slope.mul_add(step, offset);
                let mismatch = (link.trial(step) - line).abs();
                // A stiff spring's force is no finer than its deformation's last digit.
                let coarse = link.slope * link.deformation * 1e-4;
                let scale = link
                    .group
                    .force_scale()
                    .peak(line)
                    .peak(offset)
                    .peak(coarse);
                let mut agrees = mismatch.le(scale * tolerance);
                if let Some(noise) = noise {
                    agrees = agrees | (link.deformation.abs() + step.abs()).lt(noise);
                }
                exact = exact & agrees;
            },
        );
        exact
    }

    /// The rare step that two solves do not end.
    #[cold]
    #[inline(never)]
    fn iterate<S: LinearSystem<V>>(
        &mut self,
        system: &mut S,
        ground: V,
        newmark: &Newmark<V>,
        mut open: V::Mask,
    ) -> Option<V::Mask> {
        V::enabled(
            #[inline(always)]
            || {
                // Taken once, since a later iterate can be wild.
                let noise = system.deformation_noise();
                for iteration in 0..MAX_ITERATIONS {
                    self.reconsider(system, open, iteration > 0);
                    let patient = iteration < PATIENCE;
                    let may_fall = patient || iteration % FALLING_EVERY == 0;
                    system.load(
                        ground,
                        newmark,
                        true,
                        #[inline(always)]
                        |index, link| {
                            self.legs[index].force =
                                redraw(link, &mut self.offsets[index], open, may_fall);
                            link.mean_force(self.offsets[index])
                        },
                    );
                    let tolerance = if patient { TOLERANCE } else { LATE_TOLERANCE };
                    open = open & !self.solve(system, tolerance, Some(noise));
                    if !open.any() {
                        return None;
                    }
                }
                Some(open)
            },
        )
    }

    /// Picks where to draw new lines after a solve that missed: at its end, or with `search` at the
    /// best point on its way.
    #[inline(always)]
    fn reconsider<S: LinearSystem<V>>(&mut self, system: &mut S, open: V::Mask, search: bool) {
        for ((link, leg), &offset) in system.links().zip(&mut self.legs).zip(&self.offsets) {
            let balance = link.slope.mul_add(link.step, offset);
            leg.to = Point {
                step: link.step,
                balance,
            };
        }
        let part = if search {
            self.search(system, open)
        } else {
            V::one()
        };
        for leg in &mut self.legs {
            leg.from = leg.at(part);
        }
    }

    /// Moves the links to where the step's energy is least along their legs, and returns the part
    /// of the way that this is.
    ///
    /// Along a leg both the step and the balancing force are linear,
    /// and the energy's slope is the sum of `direction * (law's force - balancing force)`.
    #[inline(always)]
    fn search<S: LinearSystem<V>>(&mut self, system: &mut S, open: V::Mask) -> V {
        let zero = V::zero();
        let mut first_slope = zero;
        for leg in &self.legs {
            first_slope += (leg.to.step - leg.from.step) * (leg.force - leg.from.balance);
        }
        // Steep softening can aim a leg uphill, at an unstable equilibrium: go the other way.
        let backwards = open & first_slope.gt(zero);
        if backwards.any() {
            for (link, leg) in system.links_mut().zip(&mut self.legs) {
                leg.to = leg.at(V::select(backwards, -V::one(), V::one()));
                link.trial(leg.to.step);
            }
            first_slope = V::select(backwards, -first_slope, first_slope);
        }
        let (mut low, mut high, mut part) = (zero, V::one(), V::one());
        let mut searching = open & first_slope.lt(zero);
        for _ in 0..MAX_SEARCHES {
            let (mut slope, mut curvature) = (zero, zero);
            for (link, leg) in system.links().zip(&self.legs) {
                let (direction, (force, tangent)) =
                    (leg.to.step - leg.from.step, link.trial_response());
                slope += direction * (force - leg.at(part).balance);
                curvature +=
                    direction * (tangent * direction - (leg.to.balance - leg.from.balance));
            }
            let uphill = slope.gt(zero);
            (low, high) = (V::select(uphill, low, part), V::select(uphill, part, high));
            searching = searching & slope.abs().gt(first_slope * -FLATNESS) & low.lt(high);
            if !searching.any() {
                break;
            }
            // A joint between yielding hinges is nearly free, so a leg can be far too long.
            let split = V::select(low.gt(zero), (low * high).sqrt(), high * 0.1);
            let newton = part - slope / curvature;
            let next = V::select(newton.gt(low) & newton.lt(high), newton, split);
            part = V::select(searching, next, part);
            for (link, leg) in system.links_mut().zip(&self.legs) {
                link.trial(leg.at(part).step);
            }
        }
        part
    }
}

impl<V: Lanes> Leg<V> {
    #[inline(always)]
    fn at(&self, part: V) -> Point<V> {
        let whole = part.eq(V::one());
        let step = (self.to.step - self.from.step).mul_add(part, self.from.step);
        let balance = (self.to.balance - self.from.balance).mul_add(part, self.from.balance);
        Point {
            step: V::select(whole, self.to.step, step),
            balance: V::select(whole, self.to.balance, balance),
        }
    }
}

/// Makes the link's line the tangent at its last trial, and returns the force there.
#[inline(always)]
fn redraw<V: Lanes, G: Group<V>>(
    link: &mut Link<V, G>,
    offset: &mut V,
    open: V::Mask,
    may_fall: bool,
) -> V {
    let (force, tangent) = link.trial_response();
    let tangent = if may_fall {
        tangent
    } else {
        tangent.max(V::zero())
    };
    link.slope.set(open, tangent);
    offset.set(open, (-tangent).mul_add(link.step, force));
    force
}
