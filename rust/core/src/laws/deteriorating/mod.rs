mod skeleton;

use skeleton::Side;

use super::excursion::{Piece, Point, Rule, Ruled, Turn, change_sides, quotient};
use crate::lanes::{Lanes, Mask, power};
use crate::memory::{Flag, memory};

/// The modified Ibarra-Medina-Krawinkler law.
///
/// Parameters: `k`; those of a [`Side`], positive and then negative; the capacities for strength,
/// post-cap strength, unloading and reloading, over the positive `fy`; `exponent`; 1 for
/// peak-oriented reloading or 0 for bilinear; `onset`, `alpha_y`, `unloading`, `kappa_f`, `kappa_d`.
pub type Deteriorating<V> = Ruled<Imk<V>>;

/// Of `fy` times the yield deformation: an excursion that keeps less was elastic.
const ROUNDING: f64 = 1e-11;
/// Of `k`: a spent spring still unloads.
const LEAST_STIFFNESS: f64 = 1e-6;

#[derive(Clone, Copy)]
pub struct Imk<V: Lanes> {
    k: V,
    sides: [Side<V>; 2],
    /// Whether they differ in any lane.
    has_unlike_sides: bool,
    strength_capacity: V,
    cap_capacity: V,
    unloading_capacity: V,
    reloading_capacity: V,
    least_capacity: V,
    exponent: V,
    peak_oriented: V::Mask,
    alpha_y: V,
    unloading: V,
    kappa_f: V,
    kappa_d: V,
}

#[derive(Clone, Copy)]
pub struct Damage<V: Lanes> {
    /// Whether the present side is the negative one.
    negative: Flag<V>,
    /// What is left of the yield force and of the hardening slope.
    strength: [V; 2],
    intercept: [V; 2],
    /// Where reloading meets the skeleton.
    target: [V; 2],
    /// The last reversal short of the target.
    inner_at: [V; 2],
    inner_force: [V; 2],
    /// Where this excursion's pinched stretch ends.
    pinch: Point<V>,
    /// The unloading stiffness when the excursion began, and since its last reversal.
    stiffness: V,
    softened: V,
    /// The energy of the excursions before this one; infinite once a capacity is used up.
    spent: V,
}

memory!(Damage<V> { negative, strength, intercept, target, inner_at, inner_force, pinch, stiffness, softened, spent });

impl<V: Lanes> Imk<V> {
    /// The present side.
    #[inline(always)]
    fn side(&self, damage: &Damage<V>) -> Side<V> {
        if self.has_unlike_sides {
            return Side::select(damage.negative.0, &self.sides[1], &self.sides[0]);
        }
        self.sides[0]
    }

    /// The factor on the unloading stiffness, for how far the present side has been.
    #[inline(always)]
    fn softening(&self, damage: &Damage<V>) -> V {
        let softens = self.unloading.gt(V::zero());
        if !softens.any() {
            return V::one();
        }
        let share = self.side(damage).elastic_limit / damage.target[0];
        V::select(softens, power(share, self.unloading), V::one())
    }

    /// Where the pinched stretch from `origin` to `peak` ends, if there is one.
    #[inline(always)]
    fn pinch(&self, damage: &Damage<V>, origin: V, peak: Point<V>) -> Point<V> {
        let permanent = peak.at - peak.force / (damage.stiffness * self.softening(damage));
        let at = (V::one() - self.kappa_d) * permanent;
        let force = self.kappa_f * peak.force * quotient(at - origin, peak.at - origin);
        let pinched = self.kappa_f.lt(V::one()) & origin.lt(at) & at.lt(peak.at);
        Point::select(pinched, Point { at, force }, Point::none())
    }

    /// The lanes in which an excursion that keeps `energy` does damage.
    #[inline(always)]
    fn harms(&self, energy: V, lanes: V::Mask) -> V::Mask {
        let side = &self.sides[0];
        lanes & energy.gt(side.fy * side.yield_deformation * ROUNDING)
    }

    /// The papers' β: what one mode loses to an excursion, with `spent` used up by its end.
    #[inline(always)]
    fn loss(&self, energy: V, spent: V, capacity: V, lanes: V::Mask) -> V {
        let lanes = lanes & capacity.lt(V::splat(f64::INFINITY));
        if !lanes.any() {
            return V::zero();
        }
        let ratio = energy / (capacity - spent).max(energy);
        let curved = lanes & !self.exponent.eq(V::one());
        if curved.any() {
            return V::select(curved, power(ratio, self.exponent), ratio).only(lanes);
        }
        ratio.only(lanes)
    }
}

impl<V: Lanes> Rule<V> for Imk<V> {
    type Memory = Damage<V>;
    const PARAMETERS: usize = 1 + 2 * <Side<V>>::PARAMETERS + 11;

    fn new(parameters: &[V]) -> Self {
        let k = parameters[0];
        let (positive, rest) = parameters[1..].split_at(<Side<V>>::PARAMETERS);
        let (negative, rest) = rest.split_at(<Side<V>>::PARAMETERS);
        let [
            exponent,
            peak_oriented,
            onset,
            alpha_y,
            unloading,
            kappa_f,
            kappa_d,
        ] = std::array::from_fn(|i| rest[4 + i]);
        let sides = [positive, negative].map(|side| Side::new(side, k, onset, alpha_y));
        let capacities: [V; 4] = std::array::from_fn(|i| rest[i] * sides[0].fy);
        Self {
            k,
            sides,
            has_unlike_sides: positive.iter().zip(negative).any(|(&a, &b)| !a.eq(b).all()),
            strength_capacity: capacities[0],
            cap_capacity: capacities[1],
            unloading_capacity: capacities[2],
            reloading_capacity: capacities[3],
            least_capacity: capacities.into_iter().fold(capacities[0], V::min),
            exponent,
            peak_oriented: peak_oriented.gt(V::zero()),
            alpha_y,
            unloading,
            kappa_f,
            kappa_d,
        }
    }

    fn rest(&self) -> Damage<V> {
        Damage {
            negative: Flag(V::nowhere()),
            strength: [V::one(); 2],
            intercept: self.sides.map(|side| side.intercept),
            target: self.elastic().1,
            inner_at: [Point::none().at; 2],
            inner_force: [V::zero(); 2],
            pinch: Point::none(),
            stiffness: self.k,
            softened: self.k,
            spent: V::zero(),
        }
    }

    #[inline(always)]
    fn elastic(&self) -> (V, [V; 2]) {
        let [positive, negative] = &self.sides;
        (self.k, [positive.elastic_limit, negative.elastic_limit])
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.alpha_y * self.k, self.sides[0].fy)
    }

    fn yield_ratio(&self) -> V {
        self.sides[0].fy / self.sides[1].fy
    }

    /// Cracking moves the zero of force too, but is not yielding.
    fn least_yielding(&self) -> V {
        let cracks = self.alpha_y.lt(V::one());
        self.sides[0].yield_deformation.only(cracks)
    }

    #[inline(always)]
    fn start_negative(&self, damage: &mut Damage<V>, lanes: V::Mask) {
        if self.has_unlike_sides {
            damage.negative = damage.negative.flipped(lanes);
            change_sides(&mut damage.intercept, lanes);
            change_sides(&mut damage.target, lanes);
        }
    }

    #[inline(always)]
    fn reverse(&self, damage: &mut Damage<V>, turn: Turn<V>, lanes: V::Mask) -> V {
        let Point { at, force } = turn.point;
        let (aims, short) = (lanes & self.peak_oriented, at.lt(damage.target[0]));
        let inner_at = V::select(short, at, Point::none().at);
        damage.inner_at[0].set(aims, inner_at);
        damage.inner_force[0].set(aims, force);
        damage.target[0].set(aims & !short, at);

        let softening = self.softening(damage);
        if self.unloading_capacity.eq(V::splat(f64::INFINITY)).all() {
            return self.k * softening;
        }
        let energy = turn.work - force * force * 0.5 / (damage.stiffness * softening);
        let harmed = self.harms(energy, lanes);
        let spent = damage.spent + energy;
        let loss = self.loss(energy, spent, self.unloading_capacity, harmed);
        let softened = (damage.stiffness * (V::one() - loss)).max(self.k * LEAST_STIFFNESS);
        damage.softened.set(lanes, softened);
        softened * softening
    }

    #[inline(always)]
    fn cross(&self, damage: &mut Damage<V>, turn: Turn<V>, lanes: V::Mask) {
        damage.negative = damage.negative.flipped(lanes);
        change_sides(&mut damage.strength, lanes);
        change_sides(&mut damage.intercept, lanes);
        damage.stiffness.set(lanes, damage.softened);
        let aims = lanes & self.peak_oriented;
        if aims.any() {
            change_sides(&mut damage.target, aims);
            change_sides(&mut damage.inner_at, aims);
            change_sides(&mut damage.inner_force, aims);
        }

        let side = self.side(damage);
        let (energy, harmed) = (turn.work, self.harms(turn.work, lanes));
        if harmed.any() {
            let spent = damage.spent + energy;
            let strength = self.loss(energy, spent, self.strength_capacity, harmed);
            let cap = self.loss(energy, spent, self.cap_capacity, harmed);
            let reloading = self.loss(energy, spent, self.reloading_capacity, harmed);
            damage.strength[0] = damage.strength[0] * (V::one() - strength);
            damage.intercept[0] = damage.intercept[0] * (V::one() - cap);
            let target = damage.target[0];
            let farther = (target * (V::one() + reloading)).min(side.ultimate.max(target));
            damage.target[0].set(harmed, farther);
            let used_up = (spent + energy).ge(self.least_capacity)
                | damage.stiffness.le(self.k * LEAST_STIFFNESS);
            let spent = V::select(used_up, V::splat(f64::INFINITY), spent);
            damage.spent.set(harmed, spent);
        }

        let origin = turn.point.at;
        let skeleton = side.worn(damage.strength[0], damage.intercept[0]);
        if aims.any() {
            let at = damage.target[0];
            let (force, mut start) = (skeleton.force(at), turn.point);
            let peak = Point { at, force };
            if (aims & self.kappa_f.lt(V::one())).any() {
                let pinch = self.pinch(damage, origin, peak);
                damage.pinch = Point::select(aims, pinch, damage.pinch);
                start = Point::select(origin.lt(pinch.at), pinch, start);
            }
            let detour = damage.inner().is_detour(start, peak);
            damage.inner_at[0].set(aims & !detour, Point::none().at);
        }
        let straight = lanes & !self.peak_oriented;
        if straight.any() {
            let meets = skeleton.meets(origin, damage.stiffness);
            damage.target[0].set(straight, meets);
        }
    }

    #[inline(always)]
    fn load(&self, damage: &Damage<V>, from: Point<V>, lanes: V::Mask) -> Piece<V> {
        let side = self.side(damage);
        let skeleton = side.worn(damage.strength[0], damage.intercept[0]);
        let (mut at, mut broken) = (damage.target[0], damage.spent.eq(V::splat(f64::INFINITY)));
        let arrived = lanes & from.at.ge(at);
        if arrived.any() {
            let (corner, gone) = skeleton.corner(from.at);
            at.set(arrived, corner);
            broken = broken | (arrived & gone);
        }
        let (force, inner) = (skeleton.force(at), damage.inner());
        let target = Point::select(from.at.lt(inner.at), inner, Point { at, force });
        let target = Point::select(from.at.lt(damage.pinch.at), damage.pinch, target);
        Piece {
            slope: from.slope_to(target).max(-side.drop),
            end: target.at,
            broken,
        }
    }
}

impl<V: Lanes> Damage<V> {
    #[inline(always)]
    fn inner(&self) -> Point<V> {
        Point {
            at: self.inner_at[0],
            force: self.inner_force[0],
        }
    }
}
