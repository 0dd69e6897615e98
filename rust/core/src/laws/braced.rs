//! What the nonlinear dampers share: a valve in series with an elastic brace.
//!
//! The brace's rate is integrated by the trapezoid rule, or is constant where the whole move's is.
//! That leaves one equation
//! for the force `f`: `valve's rate(f) + give * f = demand`.

use super::{Law, Move, Response, Role, TrialContents};
use crate::lanes::Lanes;
use crate::memory::memory;

/// A point on a valve's curve.
#[derive(Clone, Copy)]
pub struct Stroke<V> {
    pub force: V,
    pub rate: V,
    /// The derivative of the force by the demand.
    pub gain: V,
}

/// A force that rises with the rate, alike in both directions.
pub trait Valve<V: Lanes>: Copy {
    const PARAMETERS: usize;
    /// Whether `solve` gains from a good start.
    const SEARCHES: bool = false;

    fn new(parameters: &[V]) -> Self;
    /// Solves the equation for a `demand` that is not negative. `guess` is a nearby force, and
    /// `known` the rate at that force.
    fn solve(&self, demand: V, give: V, guess: V, known: Option<V>) -> Stroke<V>;
}

/// Parameters: the valve's, then the brace's flexibility, which is zero for a rigid one.
#[derive(Clone, Copy)]
pub struct Braced<V, T> {
    valve: T,
    flexibility: V,
    dt: V,
    /// `2 / dt`
    trapezoid_pace: V,
}

#[derive(Clone, Copy)]
pub struct Rates<V> {
    whole: V,
    valve: V,
    gain: V,
}

memory!(Rates<V> { whole, valve, gain });

impl<V: Lanes, T: Valve<V>> Law<V> for Braced<V, T> {
    type State = Rates<V>;
    const PARAMETERS: usize = T::PARAMETERS + 1;
    const ROLE: Role = Role::Damper;

    fn new(parameters: &[V], dt: V) -> Self {
        Self {
            valve: T::new(parameters),
            flexibility: parameters[T::PARAMETERS],
            dt,
            trapezoid_pace: V::splat(2.0) / dt,
        }
    }

    fn rest(&self) -> Response<V, Rates<V>> {
        let zero = V::zero();
        Response {
            force: zero,
            tangent: zero,
            state: Rates {
                whole: zero,
                valve: zero,
                gain: zero,
            },
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, Rates<V>>, to: Move<V>) -> Response<V, Rates<V>> {
        self.respond_near(last, to, None)
    }

    /// A step's later trials lie so near the one before that they need next to no search.
    #[inline(always)]
    fn trial(
        &self,
        last: &Response<V, Rates<V>>,
        to: Move<V>,
        trial: &mut Response<V, Rates<V>>,
        contents: TrialContents,
    ) -> TrialContents {
        let tried = T::SEARCHES && contents == TrialContents::Response;
        *trial = self.respond_near(last, to, if tried { Some(trial) } else { None });
        TrialContents::Response
    }

    #[inline(always)]
    fn predict(&self, last: &Response<V, Rates<V>>, standstill: Move<V>) -> V {
        let Rates { whole, valve, gain } = last.state;
        gain.mul_add((standstill.rate + whole) - valve * 2.0, last.force)
    }
}

impl<V: Lanes, T: Valve<V>> Braced<V, T> {
    #[inline(always)]
    fn respond_near(
        &self,
        last: &Response<V, Rates<V>>,
        to: Move<V>,
        tried: Option<&Response<V, Rates<V>>>,
    ) -> Response<V, Rates<V>> {
        let pace = to.rate_gain.min(self.trapezoid_pace);
        let give = self.flexibility * pace;
        // One under the trapezoid rule, and zero where the rate is constant along the move.
        let carried = pace.mul_add(self.dt, -V::one());
        let passed = carried.mul_add(last.state.whole - last.state.valve, to.rate);
        let demand = give.mul_add(last.force, passed);
        let (force, rate) = match tried {
            Some(tried) => (tried.force, Some(tried.state.valve.abs())),
            None => {
                let change = passed - last.state.valve;
                (last.state.gain.mul_add(change, last.force), None)
            }
        };
        let stroke = self.valve.solve(demand.abs(), give, force.abs(), rate);
        let (mut force, mut valve) = (stroke.force.copysign(demand), stroke.rate.copysign(demand));
        let mut gain = stroke.gain;
        if let Some(tried) = tried {
            // A lane that is tried again only for its neighbours' sake must keep its bits.
            let same = to.rate.eq(tried.state.whole);
            force = V::select(same, tried.force, force);
            valve = V::select(same, tried.state.valve, valve);
            gain = V::select(same, tried.state.gain, gain);
        }
        Response {
            force,
            tangent: gain * to.rate_gain,
            state: Rates {
                whole: to.rate,
                valve,
                gain,
            },
        }
    }
}
