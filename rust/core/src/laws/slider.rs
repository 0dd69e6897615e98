use super::{Law, Move, Response, Role};
use crate::lanes::{Lanes, Mask};

/// The curve `1 - exp(-x)` is drawn through these points, which keeps within 0.013 of it.
const RISE: [(f64, f64); 7] = [
    (0.0, 0.0),
    (0.35, 0.295_312),
    (0.78, 0.541_594),
    (1.32, 0.732_865),
    (2.05, 0.871_265),
    (3.2, 0.959_238),
    (5.5, 1.0),
];

/// That curve at `x`, and its slope.
#[inline(always)]
fn rise<V: Lanes>(x: V) -> (V, V) {
    let (mut rise, mut slope) = (V::one(), V::zero());
    for pair in RISE.windows(2) {
        let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
        let steepness = (y1 - y0) / (x1 - x0);
        let here = V::splat(steepness).mul_add(x, V::splat(y0 - steepness * x0));
        slope = V::select(here.lt(rise), V::splat(steepness), slope);
        rise = rise.min(here);
    }
    (rise, slope)
}

/// Friction that rises with the speed, behind an elastic spring and beside a restoring one.
///
/// The speed is the mean of the move, so a slow move meets the slow friction.
///
/// Parameters: the stiffness before sliding, the slow and the fast friction force, the rate
/// constant (s/m) and the restoring stiffness. State: the friction force.
#[derive(Clone, Copy)]
pub struct Slider<V> {
    k: V,
    slow: V,
    gain: V,
    rate_constant: V,
    restoring: V,
    /// Whether the friction of any lane depends on the speed.
    rises: bool,
}

impl<V: Lanes> Slider<V> {
    #[inline(always)]
    fn slides(&self, response: &Response<V, V>) -> V::Mask {
        !response.tangent.eq(self.k + self.restoring)
    }

    /// The part of a response's tangent that comes from the speed, and so is no stiffness.
    #[inline(always)]
    pub fn slope_by_speed(&self, response: &Response<V, V>) -> V {
        (response.tangent - self.restoring).only(self.slides(response))
    }

    /// The part of a move's change of friction that comes from the speed, and its derivative by
    /// the `step`. The rest is the spring's, while it sticks.
    #[inline(always)]
    pub fn change_by_speed(&self, [last, next]: [&Response<V, V>; 2], step: V) -> (V, V) {
        let (zero, change, stuck) = (V::zero(), next.state - last.state, self.k * step);
        let slides_on = self.slides(last) & (last.state * step).gt(zero);
        let sticks = !(slides_on | (change * step).lt(zero));
        let (slope, is_more) = (next.tangent - self.restoring, change.abs().gt(stuck.abs()));
        (
            change - V::select(is_more, stuck, change).only(sticks),
            slope - V::select(is_more, self.k, slope).only(sticks),
        )
    }
}

impl<V: Lanes> Law<V> for Slider<V> {
    type State = V;
    const PARAMETERS: usize = 5;
    const ROLE: Role = Role::Yielding;
    const SHORT: bool = true;

    fn new(parameters: &[V], _: V) -> Self {
        let [k, slow, fast, rate_constant, restoring] = std::array::from_fn(|i| parameters[i]);
        Self {
            k,
            slow,
            gain: fast - slow,
            rate_constant,
            restoring,
            rises: !fast.eq(slow).all(),
        }
    }

    fn rest(&self) -> Response<V, V> {
        Response {
            force: V::zero(),
            tangent: self.k + self.restoring,
            state: V::zero(),
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, V>, to: Move<V>) -> Response<V, V> {
        let per_step = self.rate_constant * to.rate_gain;
        let (rise, slope) = if self.rises {
            rise(to.step.abs() * per_step)
        } else {
            (V::zero(), V::zero())
        };
        // Only the limit ahead rises with the speed, so that the force never falls along a move.
        let (ahead, forward) = (self.gain.mul_add(rise, self.slow), to.step.gt(V::zero()));
        let upper = V::select(forward, ahead, self.slow);
        let lower = -V::select(forward, self.slow, ahead);
        let elastic = self.k.mul_add(to.step, last.state);
        let friction = elastic.clamp(lower, upper);
        let sliding = (self.gain * slope * per_step).only((friction * to.step).gt(V::zero()));
        Response {
            force: self.restoring.mul_add(to.to, friction),
            tangent: V::select(friction.eq(elastic), self.k, sliding) + self.restoring,
            state: friction,
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.slow + self.gain)
    }

    /// The distance slid.
    #[inline(always)]
    fn flow(&self, last: &Response<V, V>, next: &Response<V, V>, step: V) -> V {
        self.k.mul_add(step, last.state) - next.state
    }
}
