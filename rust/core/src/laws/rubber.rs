use super::{Law, Move, Response, Role};
use crate::lanes::{Lanes, Mask};
use crate::memory::memory;

const CORNERS: usize = 16;

/// A bilinear loop whose shape depends on the largest deformation so far: a rubber bearing.
///
/// Parameters: for each corner of the skeleton, its deformation and its force, and of the loop
/// that turns there the force at zero deformation and the yield deformation. The first corner's
/// loop serves until that corner is passed, and the last one's beyond the last.
#[derive(Clone, Copy)]
pub struct Rubber<V> {
    corners: [Corner<V>; CORNERS],
    /// The slope at rest.
    k: V,
}

#[derive(Clone, Copy)]
struct Corner<V> {
    at: V,
    force: V,
    intercept: V,
    yield_deformation: V,
}

#[derive(Clone, Copy)]
pub struct Loop<V> {
    peak: V,
    intercept: V,
    hardening_slope: V,
    unloading_slope: V,
}

memory!(Loop<V> { peak, intercept, hardening_slope, unloading_slope });

impl<V: Lanes> Corner<V> {
    #[inline(always)]
    fn select(mask: V::Mask, yes: &Self, no: &Self) -> Self {
        Self {
            at: V::select(mask, yes.at, no.at),
            force: V::select(mask, yes.force, no.force),
            intercept: V::select(mask, yes.intercept, no.intercept),
            yield_deformation: V::select(mask, yes.yield_deformation, no.yield_deformation),
        }
    }

    #[inline(always)]
    fn shape(&self) -> Loop<V> {
        let hardening_slope = (self.force - self.intercept) / self.at;
        Loop {
            peak: self.at,
            intercept: self.intercept,
            hardening_slope,
            unloading_slope: hardening_slope + self.intercept / self.yield_deformation,
        }
    }
}

impl<V: Lanes> Rubber<V> {
    /// The skeleton's point at a deformation past the first corner, and its slope.
    #[inline(never)]
    fn skeleton(&self, at: V) -> (Corner<V>, V) {
        V::enabled(
            #[inline(always)]
            || {
                let (mut low, mut high) = (self.corners[0], self.corners[1]);
                for pair in self.corners[1..].windows(2) {
                    let past = at.gt(pair[0].at);
                    if !past.any() {
                        break;
                    }
                    low = Corner::select(past, &pair[0], &low);
                    high = Corner::select(past, &pair[1], &high);
                }
                let per_length = V::one() / (high.at - low.at);
                let slope = (high.force - low.force) * per_length;
                let part = ((at - low.at) * per_length).clamp(V::zero(), V::one());
                let point = Corner {
                    at,
                    force: slope.mul_add(at - low.at, low.force),
                    intercept: (high.intercept - low.intercept).mul_add(part, low.intercept),
                    yield_deformation: (high.yield_deformation - low.yield_deformation)
                        .mul_add(part, low.yield_deformation),
                };
                (point, slope)
            },
        )
    }
}

impl<V: Lanes> Law<V> for Rubber<V> {
    type State = Loop<V>;
    const PARAMETERS: usize = 4 * CORNERS;
    const ROLE: Role = Role::Yielding;
    const SHORT: bool = true;

    fn new(parameters: &[V], _: V) -> Self {
        let corners: [_; CORNERS] = std::array::from_fn(|corner| {
            let [at, force, intercept, yield_deformation] =
                std::array::from_fn(|i| parameters[4 * corner + i]);
            Corner {
                at,
                force,
                intercept,
                yield_deformation,
            }
        });
        Self {
            corners,
            k: corners[0].shape().unloading_slope,
        }
    }

    fn rest(&self) -> Response<V, Loop<V>> {
        let state = self.corners[0].shape();
        Response {
            force: V::zero(),
            tangent: state.unloading_slope,
            state,
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, Loop<V>>, to: Move<V>) -> Response<V, Loop<V>> {
        let was = last.state;
        let elastic = was.unloading_slope.mul_add(to.step, last.force);
        let upper = was.hardening_slope.mul_add(to.to, was.intercept);
        let lower = was.hardening_slope.mul_add(to.to, -was.intercept);
        let force = elastic.clamp(lower, upper);
        let tangent = V::select(force.eq(elastic), was.unloading_slope, was.hardening_slope);
        let grows = to.to.abs().gt(was.peak);
        if !grows.any() {
            return Response {
                force,
                tangent,
                state: was,
            };
        }
        std::hint::cold_path();
        let at = to.to.abs().max(was.peak);
        let (point, slope) = self.skeleton(at);
        let now = point.shape();
        Response {
            force: V::select(grows, point.force.copysign(to.to), force),
            tangent: V::select(grows, slope, tangent),
            state: Loop {
                peak: now.peak,
                intercept: V::select(grows, now.intercept, was.intercept),
                hardening_slope: V::select(grows, now.hardening_slope, was.hardening_slope),
                unloading_slope: V::select(grows, now.unloading_slope, was.unloading_slope),
            },
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.k * self.corners[0].yield_deformation)
    }

    /// The move of the point where the unloading line has zero force.
    #[inline(always)]
    fn flow(&self, last: &Response<V, Loop<V>>, next: &Response<V, Loop<V>>, step: V) -> V {
        let flows = !next.tangent.eq(next.state.unloading_slope);
        if !flows.any() {
            return V::zero();
        }
        let recovered =
            next.force / next.state.unloading_slope - last.force / last.state.unloading_slope;
        (self.k * (step - recovered)).only(flows)
    }
}
