use super::{Law, Move, Response, Role};
use crate::lanes::{Lanes, power};
use crate::memory::memory;

// The constants of these curves were fitted by least squares to pin-ended square tubes of fibres,
// with a slenderness λ of 0.4 to 2.6. Forces and deformations are over their values at yield.

/// Past first buckling at the force `n₁`, a further shortening `v` leaves the force
/// `n₁ / sqrt(1 + 4.7 n₁² λ^2.35 v)`. A plastic hinge at mid-length gives the same inverse root.
const FALL: f64 = 4.7;
const FALL_EXPONENT: f64 = 2.35;
const FALL_CORNERS: [f64; 6] = [0.0, 0.7, 2.5, 7.0, 20.0, 60.0];
/// A bar that has been bent buckles again at the force that it had left, but at no less than the
/// force at this `v`.
const BENT: f64 = 2.4;
/// Yielding in tension lowers the load too, by the Bauschinger effect: as far, over this growth.
const SOFTENING_GROWTH: f64 = 3.0;
/// The tension `n` straightens the bar until its bow is `0.5 ((1 - n) / n)^1.25 / λ²`.
const RECOVERY: f64 = 0.5;
const RECOVERY_EXPONENT: f64 = 1.25;
/// They include `SPRING_CORNER`, so that the bow shrinks all the way along the straight lines.
const RECOVERY_CORNERS: [f64; 5] = [1.0, 0.6, SPRING_CORNER, 0.12, 0.04];
/// A rod so slender that it buckles below this force has its lower corners lowered in proportion.
const ROD: f64 = 0.12;
/// A bow springs: the tension `n` shrinks its shortening by `(1 + 0.6 λ^2.85 n)⁻²`, and the
/// compression `n` widens it by `1 + 3 λ^2.85 n`.
const SPRING_IN_TENSION: f64 = 0.6;
const SPRING_IN_COMPRESSION: f64 = 3.0;
const SPRING_EXPONENT: f64 = 2.85;
const SPRING_CORNER: f64 = 0.3;
/// A stockier bar is as good as perfectly plastic, and would overflow the curves.
const LEAST_SLENDERNESS: f64 = 1e-4;

/// A pin-ended steel brace that buckles.
///
/// Its *slack* is how much shorter it is than if it were straight and unloaded. As functions of the
/// slack, the force lies between a falling curve in compression and a curve of recovery in tension,
/// and between the two it is elastic. All three are convex, so each is the greatest of a few lines.
///
/// Parameters: `k`, `fy`, the slenderness, and the first buckling load over `fy`.
#[derive(Clone, Copy)]
pub struct Buckling<V> {
    k: V,
    fy: V,
    inverse_yield_deformation: V,
    first_load: V,
    bent_load: V,
    /// The magnitude of the force, by the slack.
    fall: [Line<V>; FALL_CORNERS.len()],
    recovery: [Line<V>; RECOVERY_CORNERS.len()],
    /// The factor on the bow, by the force.
    spring: [Line<V>; 3],
}

#[derive(Clone, Copy)]
pub struct Shape<V> {
    /// What tension has added to the length.
    growth: V,
    /// The slack at zero force.
    bow: V,
    buckling_load: V,
}

memory!(Shape<V> { growth, bow, buckling_load });

#[derive(Clone, Copy)]
struct Line<V> {
    intercept: V,
    slope: V,
}

/// The lines through `corners`, and a level one from the last.
fn lines<V: Lanes, const N: usize>(corners: [(V, V); N]) -> [Line<V>; N] {
    std::array::from_fn(|index| {
        let (x, y) = corners[index];
        let next = corners.get(index + 1);
        let slope = next.map_or(V::zero(), |next| (next.1 - y) / (next.0 - x));
        Line {
            intercept: y - slope * x,
            slope,
        }
    })
}

/// The greatest of the lines at `x`, and its slope.
#[inline(always)]
fn greatest<V: Lanes>(lines: &[Line<V>], x: V) -> (V, V) {
    let (mut value, mut slope) = (V::splat(f64::NEG_INFINITY), V::zero());
    for line in lines {
        let here = line.slope.mul_add(x, line.intercept);
        slope = V::select(here.gt(value), line.slope, slope);
        value = value.max(here);
    }
    (value, slope)
}

impl<V: Lanes> Buckling<V> {
    /// The force `n` at which `slack = bow * spring(n) - n`, and its slope over `k`.
    #[inline(always)]
    fn elastic(&self, bow: V, slack: V) -> (V, V) {
        let (mut force, mut slope) = (V::splat(f64::NEG_INFINITY), V::one());
        for line in &self.spring {
            let stiffness = V::one() / (-bow).mul_add(line.slope, V::one());
            let here = bow.mul_add(line.intercept, -slack) * stiffness;
            slope = V::select(here.gt(force), stiffness, slope);
            force = force.max(here);
        }
        (force, slope)
    }
}

impl<V: Lanes> Law<V> for Buckling<V> {
    type State = Shape<V>;
    const PARAMETERS: usize = 4;
    const ROLE: Role = Role::Yielding;

    fn new(parameters: &[V], _: V) -> Self {
        let [k, fy, slenderness, first_load] = std::array::from_fn(|i| parameters[i]);
        let (one, slenderness) = (V::one(), slenderness.max(V::splat(LEAST_SLENDERNESS)));

        let rate = power(slenderness, V::splat(FALL_EXPONENT)) * first_load * first_load * FALL;
        let fall = lines(FALL_CORNERS.map(|beyond| {
            let force = first_load / (rate * beyond + one).sqrt();
            (first_load + V::splat(beyond), force)
        }));

        let springiness = power(slenderness, V::splat(SPRING_EXPONENT));
        let [taut, tauter, _] = lines([0.0, SPRING_CORNER, 1.0].map(|force| {
            let root = springiness * (SPRING_IN_TENSION * force) + one;
            (V::splat(force), one / (root * root))
        }));
        let pressed = Line {
            intercept: one,
            slope: springiness * -SPRING_IN_COMPRESSION,
        };
        let spring = [pressed, taut, tauter];

        let lowered = (first_load * (1.0 / ROD)).min(one);
        let recovery = lines(RECOVERY_CORNERS.map(|corner| {
            let force = if corner < SPRING_CORNER { lowered } else { one } * corner;
            let odds = (one - force) / force;
            let raised = power(odds, V::splat(RECOVERY_EXPONENT)).only(force.lt(one));
            let bow = raised * RECOVERY / (slenderness * slenderness);
            (bow * greatest(&spring, force).0 - force, force)
        }));
        Self {
            k,
            fy,
            inverse_yield_deformation: k / fy,
            first_load,
            bent_load: greatest(&fall, first_load + V::splat(BENT)).0,
            fall,
            recovery,
            spring,
        }
    }

    fn rest(&self) -> Response<V, Shape<V>> {
        Response {
            force: V::zero(),
            tangent: self.k,
            state: Shape {
                growth: V::zero(),
                bow: V::zero(),
                buckling_load: self.first_load,
            },
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, Shape<V>>, to: Move<V>) -> Response<V, Shape<V>> {
        let (was, one) = (&last.state, V::one());
        let length = to.to * self.inverse_yield_deformation;
        let growth = was.growth.max(length - one);
        let (slack, yields) = (growth - length, growth.gt(was.growth));

        let (elastic, elastic_slope) = self.elastic(was.bow, slack);
        let (falling, falling_slope) = greatest(&self.fall, slack);
        let (recovered, recovered_slope) = greatest(&self.recovery, slack);
        let strength = falling.min(was.buckling_load);
        let (bends, straightens) = (elastic.lt(-strength), elastic.gt(recovered));

        let force = V::select(yields, one, elastic.clamp(-strength, recovered));
        let bending_slope = falling_slope.only(falling.lt(was.buckling_load));
        let slope = V::select(straightens, -recovered_slope, elastic_slope);
        let slope = V::select(bends, bending_slope, slope).only(!yields);

        let bow = (slack + force) / greatest(&self.spring, force).0;
        let bow = V::select(bends, bow.max(was.bow), bow.clamp(V::zero(), was.bow));
        let softened = (growth * (1.0 / SOFTENING_GROWTH))
            .mul_add(self.bent_load - self.first_load, self.first_load);
        let left = falling.min(softened).max(self.bent_load);
        Response {
            force: force * self.fy,
            tangent: slope * self.k,
            state: Shape {
                growth,
                bow: V::select(bends | straightens, bow, was.bow).only(!yields),
                buckling_load: was.buckling_load.min(left),
            },
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.fy)
    }

    /// The move of the point of zero force. It is negative only while the bar buckles.
    #[inline(always)]
    fn flow(&self, last: &Response<V, Shape<V>>, next: &Response<V, Shape<V>>, _: V) -> V {
        let (last, next) = (&last.state, &next.state);
        self.fy * ((next.growth - last.growth) + (last.bow - next.bow))
    }
}
