use super::braced::{Braced, Stroke, Valve};
use crate::lanes::{Lanes, Mask, power};

/// A force of `c` times the rate to the power `alpha`.
///
/// Parameters: `c`, `alpha`, and the brace's flexibility.
pub type ViscousDamper<V> = Braced<V, PowerLaw<V>>;

/// Below this rate the force is linear. The power's own slope at rest is infinite: with an
/// exponent of 0.1, the rounding of a rate would move the force by some per cent.
const CREEP: f64 = 1e-6;
const MAX_ITERATIONS: usize = 60;
/// Halley's method leaves an error of under a twelfth of its last relative change cubed.
const SETTLED: f64 = 1e-11;

#[derive(Clone, Copy)]
pub struct PowerLaw<V> {
    c: V,
    per_c: V,
    alpha: V,
    per_alpha: V,
    /// The force at the rate `CREEP`.
    creep_force: V,
}

impl<V: Lanes> PowerLaw<V> {
    /// The force and the rate with a brace, in the given lanes, which are past creeping.
    #[inline(always)]
    fn iterate(&self, demand: V, give: V, guess: V, known: Option<V>, mut open: V::Mask) -> (V, V) {
        let (n, one) = (self.per_alpha, V::one());
        let (mut force, mut rate) = (guess.max(self.creep_force), demand);
        for iteration in 0..MAX_ITERATIONS {
            let dashpot_rate = match known {
                Some(rate) if iteration == 0 => rate.max(V::splat(CREEP)),
                _ => power(force * self.per_c, n),
            };
            let miss = give.mul_add(force, dashpot_rate - demand);
            // The first two derivatives by the force's relative change.
            let slope = n.mul_add(dashpot_rate, give * force);
            let bend = n * (n - one) * dashpot_rate * 0.5;
            let square = slope * slope;
            let change = -miss * slope / (-miss).mul_add(bend, square).max(square * 0.5);
            let mut next = force.mul_add(change, force).max(self.creep_force);
            // Far from the root, start again from what the brace or the valve alone would carry.
            let leap = (change * n.max(one)).abs();
            let (low, high) = (
                open & (change * n).gt(one),
                open & dashpot_rate.gt(demand * 2.0),
            );
            if low.any() {
                next = V::select(low, demand / give, next);
            }
            if high.any() {
                next = V::select(high, self.c * power(demand, self.alpha), next);
            }
            force = V::select(open, next, force);
            let grown = bend
                .mul_add(change, n * dashpot_rate)
                .mul_add(change, dashpot_rate);
            rate = V::select(open, grown, rate);
            let rough = (leap * leap * leap * n * dashpot_rate).gt(slope * SETTLED);
            open = open & (rough | low | high);
            if !open.any() {
                break;
            }
        }
        (force, rate)
    }
}

impl<V: Lanes> Valve<V> for PowerLaw<V> {
    const PARAMETERS: usize = 2;
    const SEARCHES: bool = true;

    fn new(parameters: &[V]) -> Self {
        let (c, alpha) = (parameters[0], parameters[1]);
        Self {
            c,
            per_c: V::one() / c,
            alpha,
            per_alpha: V::one() / alpha,
            creep_force: c * power(V::splat(CREEP), alpha),
        }
    }

    #[inline(always)]
    fn at(&self, given: V, by_force: V::Mask) -> Stroke<V> {
        let (creep, one) = (V::splat(CREEP), V::one());
        let least = V::select(by_force, self.creep_force, creep);
        let (flows, known) = (given.gt(least), given.max(least));
        let other = power(
            V::select(by_force, known * self.per_c, known),
            V::select(by_force, self.per_alpha, self.alpha),
        );
        let force = V::select(
            by_force,
            known,
            V::select(flows, self.c * other, self.creep_force),
        );
        let rate = V::select(flows, V::select(by_force, other, known), creep);
        let part = V::select(flows, one, given / least);
        Stroke {
            force: force * part,
            rate: rate * part,
            gain: V::select(flows, self.alpha, one) * force / rate,
        }
    }

    #[inline(always)]
    fn solve(&self, demand: V, give: V, guess: V, known: Option<V>) -> Stroke<V> {
        let creep = V::splat(CREEP);
        let creep_demand = give.mul_add(self.creep_force, creep);
        let (flows, rigid) = (demand.gt(creep_demand), give.eq(V::zero()));
        let (mut force, mut rate) = (self.creep_force, creep);
        if (flows & !rigid).any() {
            let solution = self.iterate(demand, give, guess, known, flows & !rigid);
            force = V::select(flows, solution.0, force);
            rate = V::select(flows, solution.1, rate);
        }
        if (flows & rigid).any() {
            force = V::select(flows & rigid, self.c * power(demand, self.alpha), force);
            rate = V::select(flows & rigid, demand, rate);
        }
        let steepness = V::select(flows, self.per_alpha, V::one());
        let per_demand = V::one() / steepness.mul_add(rate, give * force);
        let part = V::select(flows, V::one(), demand * per_demand);
        Stroke {
            force: force * part,
            rate: rate * part,
            gain: force * per_demand,
        }
    }
}
