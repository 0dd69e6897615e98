//! A skeleton of straight segments, and the four rules of reversal that go with it.

mod elastic;
mod masing;
mod origin;

pub use elastic::NonlinearElastic;
pub use masing::Masing;
pub use origin::OriginOriented;

use super::excursion::{Piece, Point, Ruled};
use super::peak_oriented::{Backbone, Clough};
use crate::lanes::{Lanes, Mask};
use crate::memory::Flag;

/// Parameters: those of [`Skeleton`], then `unloading`, `pinch_x` and `pinch_y`.
pub type MultilinearPeak<V> = Ruled<Clough<V, Skeleton<V>>>;

/// On each side: one for each of eight points, and one at zero force after a fall.
const SEGMENTS: usize = 9;

/// In magnitudes. One that is not used starts at infinity.
#[derive(Clone, Copy)]
struct Segment<V> {
    start: V,
    force: V,
    slope: V,
}

/// Parameters: each segment's start, force there and slope, for the positive side and then the
/// negative. A side has at least two.
#[derive(Clone, Copy)]
pub struct Skeleton<V> {
    sides: [[Segment<V>; SEGMENTS]; 2],
    /// The segments that any lane uses.
    count: usize,
    steepest: V,
}

impl<V: Lanes> Skeleton<V> {
    #[inline(always)]
    fn segment(&self, negative: V::Mask, index: usize) -> Segment<V> {
        let [plus, minus] = [&self.sides[0][index], &self.sides[1][index]];
        Segment {
            start: V::select(negative, minus.start, plus.start),
            force: V::select(negative, minus.force, plus.force),
            slope: V::select(negative, minus.slope, plus.slope),
        }
    }

    /// The force and the slope at the magnitude `at`, and where that slope ends.
    #[inline(always)]
    fn read(&self, negative: V::Mask, at: V) -> (V, V, V) {
        let (mut on, mut end) = (self.segment(negative, 0), V::splat(f64::INFINITY));
        for index in 1..self.count {
            let next = self.segment(negative, index);
            let reached = at.ge(next.start);
            on.start = V::select(reached, next.start, on.start);
            on.force = V::select(reached, next.force, on.force);
            on.slope = V::select(reached, next.slope, on.slope);
            end = V::select(reached, end, end.min(next.start));
        }
        (on.slope.mul_add(at - on.start, on.force), on.slope, end)
    }

    /// The force and the slope at a deformation of either sign.
    #[inline(always)]
    fn signed(&self, deformation: V) -> (V, V) {
        let negative = deformation.lt(V::zero());
        let (force, slope, _) = self.read(negative, deformation.abs());
        (V::select(negative, -force, force), slope)
    }
}

impl<V: Lanes> Backbone<V> for Skeleton<V> {
    /// Whether it is the negative one.
    type Side = Flag<V>;
    const PARAMETERS: usize = 2 * 3 * SEGMENTS;

    fn new(parameters: &[V]) -> Self {
        let sides: [[Segment<V>; SEGMENTS]; 2] = std::array::from_fn(|side| {
            std::array::from_fn(|index| {
                let first = 3 * (side * SEGMENTS + index);
                let [start, force, slope] = std::array::from_fn(|i| parameters[first + i]);
                Segment {
                    start,
                    force,
                    slope,
                }
            })
        });
        let is_used = |&index: &usize| {
            let start = sides[0][index].start.min(sides[1][index].start);
            start.lt(V::splat(f64::INFINITY)).any()
        };
        let slopes = sides.iter().flatten().map(|segment| segment.slope);
        Self {
            sides,
            count: (0..SEGMENTS).take_while(is_used).count(),
            steepest: slopes.fold(V::zero(), V::max),
        }
    }

    #[inline(always)]
    fn positive() -> Flag<V> {
        Flag(V::nowhere())
    }

    #[inline(always)]
    fn other(side: Flag<V>, lanes: V::Mask) -> Flag<V> {
        side.flipped(lanes)
    }

    #[inline(always)]
    fn first_corner(&self, Flag(side): Flag<V>) -> (V, Point<V>) {
        let Segment { start, force, .. } = self.segment(side, 1);
        (self.segment(side, 0).slope, Point { at: start, force })
    }

    #[inline(always)]
    fn steepest(&self) -> V {
        self.steepest
    }

    #[inline(always)]
    fn force(&self, Flag(side): Flag<V>, at: V) -> V {
        self.read(side, at).0.max(V::zero())
    }

    #[inline(always)]
    fn onward(&self, Flag(side): Flag<V>, at: V) -> Piece<V> {
        let (_, slope, end) = self.read(side, at);
        Piece {
            slope,
            end,
            broken: V::nowhere(),
        }
    }
}
