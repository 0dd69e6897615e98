use super::excursion::{Piece, Point, Rule, Ruled, Turn, change_sides, quotient};
use crate::lanes::{Lanes, Mask, power};
use crate::memory::memory;

/// The trilinear rule of Takeda, Sozen and Nielsen for reinforced concrete.
///
/// Parameters: `k`, `fy`, `onset`, `alpha_y`, `hardening`, `unloading`.
pub type Takeda<V> = Ruled<Concrete<V>>;

#[derive(Clone, Copy)]
pub struct Concrete<V> {
    k: V,
    cracking: Point<V>,
    yielding: Point<V>,
    secant: V,
    /// From one side's yield point to the other's cracking point.
    across: V,
    cracked_slope: V,
    hardening_slope: V,
    unloading: V,
}

#[derive(Clone, Copy)]
pub struct Peaks<V> {
    /// No nearer than the yield point.
    farthest: [V; 2],
    stiffness: [V; 2],
    /// The last reversal on the skeleton or on a line aimed at it. Its force is zero on a side
    /// that has not cracked.
    inner_at: [V; 2],
    inner_force: [V; 2],
}

memory!(Peaks<V> { farthest, stiffness, inner_at, inner_force });

impl<V: Lanes> Concrete<V> {
    #[inline(always)]
    fn peak(&self, peaks: &Peaks<V>) -> Point<V> {
        let at = peaks.farthest[0];
        let beyond = at - self.yielding.at;
        let force = self.hardening_slope.mul_add(beyond, self.yielding.force);
        Point { at, force }
    }

    /// An uncracked side heads for the cracking force first.
    #[inline(always)]
    fn inner(&self, peaks: &Peaks<V>) -> Point<V> {
        let cracked = peaks.inner_force[0].gt(V::zero());
        Point {
            at: peaks.inner_at[0],
            force: V::select(cracked, peaks.inner_force[0], self.cracking.force),
        }
    }
}

impl<V: Lanes> Rule<V> for Concrete<V> {
    type Memory = Peaks<V>;
    const PARAMETERS: usize = 6;

    fn new(parameters: &[V]) -> Self {
        let [k, fy, onset, alpha_y, hardening, unloading] = std::array::from_fn(|i| parameters[i]);
        let cracking = Point {
            at: onset * fy / k,
            force: onset * fy,
        };
        let yielding = Point {
            at: fy / (alpha_y * k),
            force: fy,
        };
        Self {
            k,
            cracking,
            yielding,
            secant: alpha_y * k,
            across: (fy + cracking.force) / (yielding.at + cracking.at),
            cracked_slope: cracking.slope_to(yielding),
            hardening_slope: hardening * k,
            unloading,
        }
    }

    fn rest(&self) -> Peaks<V> {
        Peaks {
            farthest: [self.yielding.at; 2],
            stiffness: [self.k; 2],
            inner_at: [self.cracking.at; 2],
            inner_force: [V::zero(); 2],
        }
    }

    #[inline(always)]
    fn elastic(&self) -> (V, [V; 2]) {
        (self.k, [self.cracking.at; 2])
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.secant, self.yielding.force)
    }

    /// Cracking moves the zero of force too, but is not yielding.
    fn least_yielding(&self) -> V {
        self.yielding.at
    }

    #[inline(always)]
    fn reverse(&self, peaks: &mut Peaks<V>, turn: Turn<V>, lanes: V::Mask) -> V {
        let Point { at, force } = turn.point;
        let outer = at.ge(peaks.inner_at[0]) & force.gt(V::zero());
        let uncracked = peaks.inner_force[0].eq(V::zero()) & !outer;
        peaks.inner_at[0].set(lanes & outer, at);
        peaks.inner_force[0].set(lanes & outer, force);

        let cracks = lanes & at.gt(self.cracking.at) & peaks.stiffness[0].gt(self.across);
        if cracks.any() {
            let (cracking, beyond) = (self.cracking, at - self.cracking.at);
            let skeleton = self.cracked_slope.mul_add(beyond, cracking.force);
            let aimed = quotient(skeleton + cracking.force, at + cracking.at).max(self.across);
            let least = aimed.min(peaks.stiffness[0]);
            peaks.stiffness[0].set(cracks, least);
        }
        let farther = lanes & at.gt(peaks.farthest[0]);
        if farther.any() {
            let softened = self.across * power(self.yielding.at / at, self.unloading);
            let other = peaks.stiffness[1].min(self.across);
            peaks.farthest[0].set(farther, at);
            peaks.stiffness[0].set(farther, softened);
            peaks.stiffness[1].set(farther, other);
        }
        V::select(uncracked, turn.slope, peaks.stiffness[0])
    }

    #[inline(always)]
    fn cross(&self, peaks: &mut Peaks<V>, turn: Turn<V>, lanes: V::Mask) {
        change_sides(&mut peaks.farthest, lanes);
        change_sides(&mut peaks.stiffness, lanes);
        change_sides(&mut peaks.inner_at, lanes);
        change_sides(&mut peaks.inner_force, lanes);
        let (origin, peak) = (turn.point.at, self.peak(peaks));
        let uncracked = lanes & peaks.inner_force[0].eq(V::zero());
        if uncracked.any() {
            let extended = origin + quotient(self.cracking.force, turn.slope);
            peaks.inner_at[0].set(uncracked, extended);
        }
        let passed_over = lanes & !self.inner(peaks).is_detour(turn.point, peak);
        peaks.inner_at[0].set(passed_over, Point::<V>::none().at);
    }

    #[inline(always)]
    fn load(&self, peaks: &Peaks<V>, from: Point<V>, _: V::Mask) -> Piece<V> {
        let (inner, peak) = (self.inner(peaks), self.peak(peaks));
        let target = Point::select(from.at.lt(inner.at), inner, peak);
        Piece::towards(from, target, Piece::endless(self.hardening_slope))
    }
}
