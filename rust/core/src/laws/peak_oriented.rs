use super::excursion::{Piece, Point, Rule, Ruled, Turn, change_sides, quotient};
use crate::lanes::{Lanes, Mask, power};
use crate::memory::{Memory, memory};

/// Parameters: `k`, `fy`, `hardening`, `unloading`, `pinch_x`, `pinch_y`.
pub type PeakOriented<V> = Ruled<Clough<V, TwoSlopes<V>>>;

/// A skeleton curve, in magnitudes.
pub trait Backbone<V: Lanes>: Copy {
    /// What tells its two sides apart.
    type Side: Copy + Memory<V>;
    const PARAMETERS: usize;

    fn new(parameters: &[V]) -> Self;
    fn positive() -> Self::Side;
    /// The other side in `lanes`, and this one elsewhere.
    fn other(side: Self::Side, lanes: V::Mask) -> Self::Side;
    /// The first slope, and where it ends.
    fn first_corner(&self, side: Self::Side) -> (V, Point<V>);
    fn steepest(&self) -> V;
    /// The force at the first corner or past it.
    fn force(&self, side: Self::Side, at: V) -> V;
    /// The piece that goes on from there.
    fn onward(&self, side: Self::Side, at: V) -> Piece<V>;

    /// Those of the positive side and the negative.
    #[inline(always)]
    fn first_corners(&self) -> [(V, Point<V>); 2] {
        let negative = Self::other(Self::positive(), !V::nowhere());
        [
            self.first_corner(Self::positive()),
            self.first_corner(negative),
        ]
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        let (k, corner) = self.first_corner(Self::positive());
        (k, corner.force)
    }

    #[inline(always)]
    fn yield_ratio(&self) -> V {
        let [positive, negative] = self.first_corners();
        positive.1.at / negative.1.at
    }
}

/// A bilinear skeleton with like sides.
#[derive(Clone, Copy)]
pub struct TwoSlopes<V> {
    k: V,
    yielding: Point<V>,
    hardening_slope: V,
}

impl<V: Lanes> Backbone<V> for TwoSlopes<V> {
    type Side = ();
    const PARAMETERS: usize = 3;

    fn new(parameters: &[V]) -> Self {
        let [k, fy, hardening] = std::array::from_fn(|i| parameters[i]);
        Self {
            k,
            yielding: Point {
                at: fy / k,
                force: fy,
            },
            hardening_slope: k * hardening,
        }
    }

    #[inline(always)]
    fn positive() {}

    #[inline(always)]
    fn other((): (), _: V::Mask) {}

    #[inline(always)]
    fn first_corner(&self, (): ()) -> (V, Point<V>) {
        (self.k, self.yielding)
    }

    #[inline(always)]
    fn steepest(&self) -> V {
        self.k
    }

    #[inline(always)]
    fn force(&self, (): (), at: V) -> V {
        self.hardening_slope
            .mul_add(at - self.yielding.at, self.yielding.force)
    }

    #[inline(always)]
    fn onward(&self, (): (), _: V) -> Piece<V> {
        Piece::endless(self.hardening_slope)
    }
}

/// Clough's rule: reloading aims at the side's farthest point.
#[derive(Clone, Copy)]
pub struct Clough<V, B> {
    backbone: B,
    unloading: V,
    pinch_x: V,
    pinch_y: V,
}

#[derive(Clone, Copy)]
pub struct Peaks<V, S> {
    side: S,
    farthest: [V; 2],
    stiffness: [V; 2],
    /// Where this excursion's pinched stretch ends.
    pinch: Point<V>,
}

memory!(Peaks<V, S> { side, farthest, stiffness, pinch });

impl<V: Lanes, B: Backbone<V>> Clough<V, B> {
    const SIDES_MAY_DIFFER: bool = size_of::<B::Side>() > 0;

    #[inline(always)]
    fn peak(&self, peaks: &Peaks<V, B::Side>) -> Point<V> {
        let at = peaks.farthest[0];
        let force = self.backbone.force(peaks.side, at);
        Point { at, force }
    }
}

impl<V: Lanes, B: Backbone<V>> Rule<V> for Clough<V, B> {
    type Memory = Peaks<V, B::Side>;
    const PARAMETERS: usize = B::PARAMETERS + 3;

    fn new(parameters: &[V]) -> Self {
        let [unloading, pinch_x, pinch_y] = std::array::from_fn(|i| parameters[B::PARAMETERS + i]);
        Self {
            backbone: B::new(parameters),
            unloading,
            pinch_x,
            pinch_y,
        }
    }

    fn rest(&self) -> Self::Memory {
        let corners = self.backbone.first_corners();
        Peaks {
            side: B::positive(),
            farthest: corners.map(|(_, corner)| corner.at),
            stiffness: corners.map(|(k, _)| k),
            pinch: Point::none(),
        }
    }

    /// A negative side with a slope of its own starts with an excursion of its own.
    fn elastic(&self) -> (V, [V; 2]) {
        let [(k, corner), (other_k, other)] = self.backbone.first_corners();
        (k, [corner.at, other.at.only(other_k.eq(k))])
    }

    #[inline(always)]
    fn steepest(&self) -> V {
        self.backbone.steepest()
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        self.backbone.yield_point()
    }

    fn yield_ratio(&self) -> V {
        self.backbone.yield_ratio()
    }

    /// Rounding moves the zero of force between two first slopes that differ.
    fn least_yielding(&self) -> V {
        self.elastic().1[0]
    }

    #[inline(always)]
    fn start_negative(&self, peaks: &mut Self::Memory, lanes: V::Mask) {
        if Self::SIDES_MAY_DIFFER {
            peaks.change_sides::<B>(lanes);
        }
    }

    #[inline(always)]
    fn reverse(&self, peaks: &mut Self::Memory, turn: Turn<V>, lanes: V::Mask) -> V {
        let farther = lanes & turn.point.at.gt(peaks.farthest[0]);
        if farther.any() {
            let (k, corner) = self.backbone.first_corner(peaks.side);
            let softened = k * power(corner.at / turn.point.at, self.unloading);
            peaks.farthest[0].set(farther, turn.point.at);
            peaks.stiffness[0].set(farther, softened);
        }
        peaks.stiffness[0]
    }

    #[inline(always)]
    fn cross(&self, peaks: &mut Self::Memory, turn: Turn<V>, lanes: V::Mask) {
        peaks.change_sides::<B>(lanes);
        let mut pinched = lanes & self.pinch_y.lt(V::one());
        if Self::SIDES_MAY_DIFFER {
            // Between unlike first slopes the force passes zero before anything has yielded.
            let [(_, positive), (_, negative)] = self.backbone.first_corners();
            pinched =
                pinched & (peaks.farthest[0] + peaks.farthest[1]).gt(positive.at + negative.at);
        }
        if !pinched.any() {
            return;
        }
        let (origin, peak, stiffness) = (turn.point.at, self.peak(peaks), peaks.stiffness[0]);
        let force = self.pinch_y * peak.force;
        let unloaded = peak.at - (peak.force - force) / stiffness;
        let at = self.pinch_x.mul_add(unloaded - origin, origin);
        let mut pinch = Point { at, force };
        // A small loop would reload more steeply than it unloads: meet the second stretch later.
        let steep = pinched & force.gt(stiffness * (at - origin));
        if steep.any() {
            let second = pinch.slope_to(peak);
            let lead = second.mul_add(origin - at, force);
            let run = quotient(lead, stiffness - second).max(V::zero());
            let met = Point {
                at: origin + run,
                force: stiffness * run,
            };
            pinch = Point::select(steep, met, pinch);
        }
        let pinch = Point::select(pinch.at.lt(peak.at), pinch, Point::none());
        peaks.pinch = Point::select(pinched, pinch, peaks.pinch);
    }

    #[inline(always)]
    fn load(&self, peaks: &Self::Memory, from: Point<V>, _: V::Mask) -> Piece<V> {
        let target = Point::select(from.at.lt(peaks.pinch.at), peaks.pinch, self.peak(peaks));
        Piece::towards(from, target, self.backbone.onward(peaks.side, from.at))
    }
}

impl<V: Lanes, S: Copy> Peaks<V, S> {
    #[inline(always)]
    fn change_sides<B: Backbone<V, Side = S>>(&mut self, lanes: V::Mask) {
        self.side = B::other(self.side, lanes);
        change_sides(&mut self.farthest, lanes);
        change_sides(&mut self.stiffness, lanes);
    }
}
