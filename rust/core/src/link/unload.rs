//! Follows a law down to zero force: one straight piece at a time, or along a curve.

use crate::lanes::{Lanes, Mask};

const MAX_PIECES: usize = 48;
const MAX_ITERATIONS: usize = 120;
const MAX_HALVINGS: usize = 64;
const TOLERANCE: f64 = 1e-12;
/// A curve's work is summed over so many panels, by Gauss's three places and weights in each.
const PANELS: u32 = 4;
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

pub struct Unloaded<V: Lanes> {
    /// The move of the deformation.
    pub step: V,
    /// The work given back.
    pub work: V,
    /// Whether the force reached zero. P-delta can outgrow a story's strength.
    pub rests: V::Mask,
}

/// Unloads from `deformation` in the `wanted` lanes. `after(step)` gives the force and tangent.
pub fn unload<V: Lanes>(
    deformation: V,
    wanted: V::Mask,
    curved: bool,
    after: &dyn Fn(V) -> (V, V),
) -> Unloaded<V> {
    V::enabled(
        #[inline(always)]
        || {
            if curved {
                descend(deformation, wanted, after)
            } else {
                trace(deformation, wanted, after)
            }
        },
    )
}

/// Newton's method, which halves its bracket once it has passed zero force and would leave it.
#[inline(always)]
fn descend<V: Lanes>(deformation: V, wanted: V::Mask, after: &dyn Fn(V) -> (V, V)) -> Unloaded<V> {
    let (zero, endless) = (V::zero(), V::splat(f64::INFINITY));
    let (start, _) = after(zero);
    let sign = V::one().copysign(start);
    let (mut gone, mut force, mut short, mut past) = (zero, start.abs(), zero, endless);
    let mut slope = after(-sign * deformation.abs() * TOLERANCE).1;
    let tolerance = force.max((slope * deformation).abs() * 1e-2) * TOLERANCE;
    let mut open = wanted & force.gt(tolerance);
    for _ in 0..MAX_ITERATIONS {
        if !open.any() {
            break;
        }
        let far = (deformation.abs() + gone).max(V::splat(f64::MIN_POSITIVE.sqrt())) * 2.0;
        let aim = gone + V::select(slope.gt(zero), (force / slope).min(far), far);
        let inside = short.lt(aim) & aim.lt(past);
        gone = V::select(open, V::select(inside, aim, (short + past) * 0.5), gone);
        let reached = after(-sign * gone);
        (force, slope) = (reached.0 * sign, reached.1);
        short = V::select(force.gt(zero), gone, short);
        past = V::select(force.gt(zero), past, gone);
        open = open & force.abs().gt(tolerance);
    }
    let (panel, mut work) = (gone * (1.0 / f64::from(PANELS)), zero);
    for index in 0..PANELS {
        for (place, weight) in GAUSS {
            work += after(-sign * panel * (f64::from(index) + place)).0 * sign * panel * weight;
        }
    }
    Unloaded {
        step: -sign * gone,
        work,
        rests: !open,
    }
}

#[inline(always)]
fn trace<V: Lanes>(deformation: V, wanted: V::Mask, after: &dyn Fn(V) -> (V, V)) -> Unloaded<V> {
    let zero = V::zero();
    let (start, _) = after(zero);
    // Distances run the way that unloads, and forces are positive until they reach zero.
    let sign = V::one().copysign(start);
    let (mut gone, mut force, mut work) = (zero, start.abs(), zero);
    let mut slope = after(-sign * deformation.abs() * TOLERANCE).1;
    let mut tolerance = force * TOLERANCE;
    let mut open = wanted & force.gt(zero);
    for _ in 0..MAX_PIECES {
        if !open.any() {
            break;
        }
        tolerance = tolerance.max((slope * deformation).abs() * (TOLERANCE * 1e-2));
        let far = (deformation.abs() + gone).max(V::splat(f64::MIN_POSITIVE.sqrt())) * 2.0;
        let (mut on_line, mut end) = (gone, gone + V::select(slope.gt(zero), force / slope, far));
        let mut reached = after(-sign * end);
        let straight = |at: V, there: V| (slope.mul_add(gone - at, force) - there * sign).abs();
        // Where the law leaves the line, close in on the first point past the corner.
        let mut halving = open & !straight(end, reached.0).le(tolerance);
        for _ in 0..MAX_HALVINGS {
            let middle = (on_line + end) * 0.5;
            halving = halving & on_line.lt(middle) & middle.lt(end);
            if !halving.any() {
                break;
            }
            let halfway = after(-sign * middle);
            let before = straight(middle, halfway.0).le(tolerance);
            on_line = V::select(halving & before, middle, on_line);
            let past = halving & !before;
            end = V::select(past, middle, end);
            reached = (
                V::select(past, halfway.0, reached.0),
                V::select(past, halfway.1, reached.1),
            );
        }
        work += ((force + reached.0 * sign) * (end - gone) * 0.5).only(open);
        gone = V::select(open, end, gone);
        (force, slope) = (reached.0 * sign, reached.1);
        open = open & force.gt(tolerance * 2.0);
    }
    Unloaded {
        step: -sign * gone,
        work,
        rests: !open,
    }
}
