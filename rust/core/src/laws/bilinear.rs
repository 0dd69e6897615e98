use super::{Law, Move, Response, Role};
use crate::lanes::Lanes;

/// Kinematic hardening: the force is held between two lines of the hardening slope.
///
/// Parameters: `k`, `fy`, `hardening`.
#[derive(Clone, Copy)]
pub struct Bilinear<V> {
    k: V,
    hardening_slope: V,
    /// Where the upper line crosses zero deformation.
    intercept: V,
    fy: V,
}

impl<V: Lanes> Bilinear<V> {
    /// At the end of a `step` that takes the force from `last` to `force`.
    #[inline(always)]
    pub fn tangent(&self, last: V, step: V, force: V) -> V {
        let elastic = self.k.mul_add(step, last);
        V::select(force.eq(elastic), self.k, self.hardening_slope)
    }
}

impl<V: Lanes> Law<V> for Bilinear<V> {
    type State = ();
    const PARAMETERS: usize = 3;
    const ROLE: Role = Role::Yielding;
    const PLAIN_FLOW: bool = true;

    fn new(parameters: &[V], _: V) -> Self {
        let (k, fy, hardening) = (parameters[0], parameters[1], parameters[2]);
        Self {
            k,
            fy,
            hardening_slope: k * hardening,
            intercept: fy * (V::one() - hardening),
        }
    }

    fn rest(&self) -> Response<V, ()> {
        Response {
            force: V::zero(),
            tangent: self.k,
            state: (),
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, ()>, to: Move<V>) -> Response<V, ()> {
        let elastic = self.k.mul_add(to.step, last.force);
        let upper = self.hardening_slope.mul_add(to.to, self.intercept);
        let lower = self.hardening_slope.mul_add(to.to, -self.intercept);
        let force = elastic.clamp(lower, upper);
        Response {
            force,
            tangent: self.tangent(last.force, to.step, force),
            state: (),
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.fy)
    }
}
