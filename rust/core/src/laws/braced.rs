//! What the nonlinear dampers share: a valve in series with an elastic brace.
//!
//! The brace's rate is integrated by the trapezoid rule, or is constant where the whole move's is.
//! That leaves one equation
//! for the force `f`: `valve's rate(f) + give * f = demand`.
//!
//! With no brace, a power law is so steep at rest that Newton's method overshoots at each reversal.
//! But the masses give way as a brace would. So a trial there answers with the curve's tangent at
//! or near the point to which they would bring the last trial's line. That point is the trial's own
//! once the iteration has converged.

use super::{Law, Move, Response, Role, TrialContents};
use crate::lanes::{Lanes, Mask};
use crate::memory::memory;

/// After so many trials in one step, a damper with no brace answers from its curve. That is slower,
/// but a line search can rely on it.
const MAX_GUIDED_TRIALS: f64 = 12.0;
/// A point that meets the demand to this part is as good a guide as the one that meets it exactly.
const NEAR: f64 = 0.1;

/// A point on a valve's curve.
#[derive(Clone, Copy)]
pub struct Stroke<V> {
    pub force: V,
    pub rate: V,
    /// The derivative of the force by the demand.
    pub gain: V,
}

impl<V: Lanes> Stroke<V> {
    #[inline(always)]
    fn signed_as(self, sign: V) -> Self {
        Self {
            force: self.force.copysign(sign),
            rate: self.rate.copysign(sign),
            ..self
        }
    }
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

    /// With `SEARCHES`: the point that has the `given` force in the lanes `by_force`, and the
    /// `given` rate in the others.
    fn at(&self, _given: V, _by_force: V::Mask) -> Stroke<V> {
        unreachable!()
    }
}

/// Parameters: the valve's, then the brace's flexibility, which is zero for a rigid one.
#[derive(Clone, Copy)]
pub struct Braced<V, T> {
    valve: T,
    flexibility: V,
    dt: V,
    /// `2 / dt`
    trapezoid_pace: V,
    /// That of the masses in the lanes with no brace, if there are any.
    mobility: Option<V>,
}

#[derive(Clone, Copy)]
pub struct Rates<V> {
    whole: V,
    valve: V,
    gain: V,
    /// With a `mobility`: how many the step has had.
    trials: V,
}

memory!(Rates<V> { whole, valve, gain, trials });

impl<V: Lanes, T: Valve<V>> Law<V> for Braced<V, T> {
    type State = Rates<V>;
    const PARAMETERS: usize = T::PARAMETERS + 1;
    const ROLE: Role = Role::Damper;
    const SHORT: bool = !T::SEARCHES;

    fn new(parameters: &[V], dt: V) -> Self {
        Self {
            valve: T::new(parameters),
            flexibility: parameters[T::PARAMETERS],
            dt,
            trapezoid_pace: V::splat(2.0) / dt,
            mobility: None,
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
                trials: zero,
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
        let Rates {
            whole, valve, gain, ..
        } = last.state;
        gain.mul_add((standstill.rate + whole) - valve * 2.0, last.force)
    }

    fn take_mobility(&mut self, mobility: V) {
        let rigid = self.flexibility.eq(V::zero());
        self.mobility = (T::SEARCHES && rigid.any()).then(|| mobility.only(rigid));
    }
}

impl<V: Lanes, T: Valve<V>> Braced<V, T> {
    /// Solves the equation. In the lanes with no brace, `masses` are its give and its demand.
    #[inline(always)]
    fn stroke(
        &self,
        last: &Response<V, Rates<V>>,
        to: Move<V>,
        tried: Option<&Response<V, Rates<V>>>,
        masses: Option<(V, V)>,
    ) -> Stroke<V> {
        let pace = to.rate_gain.min(self.trapezoid_pace);
        let mut give = self.flexibility * pace;
        // One under the trapezoid rule, and zero where the rate is constant along the move.
        let carried = pace.mul_add(self.dt, -V::one());
        let passed = carried.mul_add(last.state.whole - last.state.valve, to.rate);
        let mut demand = give.mul_add(last.force, passed);
        let (mut guess, known) = match tried {
            Some(tried) => (tried.force, Some(tried.state.valve.abs())),
            None => {
                let change = passed - last.state.valve;
                (last.state.gain.mul_add(change, last.force), None)
            }
        };
        if let Some(masses) = masses {
            let rigid = self.flexibility.eq(V::zero());
            if let Some(Response { force, state, .. }) = tried {
                guess.set(rigid, state.gain.mul_add(state.valve - state.whole, *force));
            }
            give.set(rigid, masses.0);
            demand.set(rigid, masses.1);
        }
        let stroke = self.valve.solve(demand.abs(), give, guess.abs(), known);
        stroke.signed_as(demand)
    }

    /// The same where some lanes have no brace, and their masses have this `give`.
    #[inline(always)]
    fn guided(
        &self,
        last: &Response<V, Rates<V>>,
        to: Move<V>,
        tried: Option<&Response<V, Rates<V>>>,
        give: V,
    ) -> Stroke<V> {
        let rigid = self.flexibility.eq(V::zero());
        let Response { force, state, .. } = tried.unwrap_or(last);
        let on_line = state.gain.mul_add(to.rate - state.whole, *force);
        let demand = give.mul_add(on_line, to.rate);
        // The line's own force, or where it is flat its rate, mostly gives a near point with no search.
        let steep = (state.gain * give).gt(V::one());
        let given = V::select(steep, on_line, to.rate);
        let mut point = self.valve.at(given.abs(), steep).signed_as(given);
        let miss = give.mul_add(point.force, point.rate) - demand;
        let far = !(rigid & miss.abs().le(demand.abs() * NEAR));
        if far.any() {
            let mut solved = self.stroke(last, to, tried, Some((give, demand)));
            let own_gain = solved.gain / (-solved.gain).mul_add(give, V::one());
            solved.gain.set(rigid, own_gain);
            point.force.set(far, solved.force);
            point.rate.set(far, solved.rate);
            point.gain.set(far, solved.gain);
        }
        let on_tangent = point.gain.mul_add(to.rate - point.rate, point.force);
        point.force.set(rigid, on_tangent);
        point
    }

    #[inline(always)]
    fn respond_near(
        &self,
        last: &Response<V, Rates<V>>,
        to: Move<V>,
        tried: Option<&Response<V, Rates<V>>>,
    ) -> Response<V, Rates<V>> {
        let mut trials = V::zero();
        let Stroke {
            mut force,
            rate: mut valve,
            mut gain,
        } = match self.mobility.filter(|_| T::SEARCHES) {
            None => self.stroke(last, to, tried, None),
            Some(mobility) => {
                let rigid = self.flexibility.eq(V::zero());
                if let Some(tried) = tried {
                    trials = (tried.state.trials + V::one()).only(rigid);
                }
                let give = mobility.only(trials.lt(V::splat(MAX_GUIDED_TRIALS)));
                self.guided(last, to, tried, give)
            }
        };
        if let Some(tried) = tried {
            // A lane that is tried again only for its neighbours' sake must keep its bits.
            let same = to.rate.eq(tried.state.whole);
            force.set(same, tried.force);
            valve.set(same, tried.state.valve);
            gain.set(same, tried.state.gain);
            trials.set(same, tried.state.trials);
        }
        Response {
            force,
            tangent: gain * to.rate_gain,
            state: Rates {
                whole: to.rate,
                valve,
                gain,
                trials,
            },
        }
    }
}
