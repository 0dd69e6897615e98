use super::Skeleton;
use crate::lanes::Lanes;
use crate::laws::excursion::quotient;
use crate::laws::peak_oriented::Backbone;
use crate::laws::{Law, Move, Response, Role};
use crate::memory::memory;

/// Short of a side's farthest point, the force is on the line from that point to the origin.
#[derive(Clone, Copy)]
pub struct OriginOriented<V>(Skeleton<V>);

/// For the positive side and the negative.
#[derive(Clone, Copy)]
pub struct Secants<V> {
    farthest: [V; 2],
    slope: [V; 2],
}

memory!(Secants<V> { farthest, slope });

impl<V: Lanes> Law<V> for OriginOriented<V> {
    type State = Secants<V>;
    const PARAMETERS: usize = <Skeleton<V>>::PARAMETERS;
    const ROLE: Role = Role::Yielding;

    fn new(parameters: &[V], _: V) -> Self {
        Self(Skeleton::new(parameters))
    }

    fn rest(&self) -> Response<V, Secants<V>> {
        let slope = self.0.sides.map(|side| side[0].slope);
        Response {
            force: V::zero(),
            tangent: slope[0],
            state: Secants {
                farthest: self.0.sides.map(|side| side[1].start),
                slope,
            },
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, Secants<V>>, to: Move<V>) -> Response<V, Secants<V>> {
        let (negative, at, mut state) = (to.to.lt(V::zero()), to.to.abs(), last.state);
        let beyond = at.gt(V::select(negative, state.farthest[1], state.farthest[0]));
        let (force, slope, _) = self.0.read(negative, at);
        let secant = quotient(force.max(V::zero()), at);
        for (side, lanes) in [!negative, negative].into_iter().enumerate() {
            state.farthest[side] = V::select(lanes & beyond, at, state.farthest[side]);
            state.slope[side] = V::select(lanes & beyond, secant, state.slope[side]);
        }
        let secant = V::select(negative, state.slope[1], state.slope[0]);
        Response {
            force: secant * to.to,
            tangent: V::select(beyond, slope, secant),
            state,
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        self.0.yield_point()
    }

    fn yield_ratio(&self) -> V {
        self.0.yield_ratio()
    }

    /// The point of zero force never moves, so this counts how far the farthest points have left
    /// the first slopes.
    #[inline(always)]
    fn flow(&self, last: &Response<V, Secants<V>>, next: &Response<V, Secants<V>>, _: V) -> V {
        let mut growth = [V::zero(); 2];
        for (side, growth) in growth.iter_mut().enumerate() {
            let (k, last, next) = (self.0.sides[side][0].slope, &last.state, &next.state);
            let before = last.farthest[side] * (k - last.slope[side]);
            let after = next.farthest[side] * (k - next.slope[side]);
            *growth = (after - before).max(V::zero()) / k;
        }
        self.yield_point().0 * (growth[0] - growth[1])
    }
}
