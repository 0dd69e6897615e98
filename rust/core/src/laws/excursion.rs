//! What the laws with a memory of their peaks share.
//!
//! Their history is a row of excursions, each from one zero of the force to the next. Within one,
//! the spring loads along straight pieces that a [`Rule`] lays out, and unloads along one line,
//! which it also climbs back. Each piece starts where the last one ended, so the force is
//! continuous, and a move takes the same turns however it is cut into steps.
//!
//! Everything is mirrored so that the present excursion's force is positive.

use super::{Law, Move, Response, Role, TrialContents};
use crate::lanes::{Lanes, Mask};
use crate::memory::{Memory, memory};

/// More than the corners of any rule's excursion.
const MAX_PIECES: usize = 14;
/// Keeps a quotient of two vanishing numbers finite.
const TINY: f64 = 1e-150;

#[derive(Clone, Copy)]
pub struct Point<V> {
    pub at: V,
    pub force: V,
}

memory!(Point<V> { at, force });

impl<V: Lanes> Point<V> {
    /// A point that no excursion has ahead of it.
    #[inline(always)]
    pub fn none() -> Self {
        Self {
            at: V::splat(-1.0 / TINY),
            force: V::zero(),
        }
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Self {
            at: V::select(mask, yes.at, no.at),
            force: V::select(mask, yes.force, no.force),
        }
    }

    #[inline(always)]
    pub fn slope_to(self, target: Self) -> V {
        quotient(target.force - self.force, target.at - self.at)
    }

    /// Whether reloading from `start` to `target` is steeper by way of this point.
    #[inline(always)]
    pub fn is_detour(self, start: Self, target: Self) -> V::Mask {
        let (rise, whole_rise) = (self.force - start.force, target.force - start.force);
        let above = (rise * (target.at - start.at)).gt(whole_rise * (self.at - start.at));
        above & start.at.lt(self.at) & self.at.lt(target.at) & self.force.lt(target.force)
    }
}

/// `top / bottom` for a `bottom` that is positive but for rounding, or in lanes that are unused.
#[inline(always)]
pub fn quotient<V: Lanes>(top: V, bottom: V) -> V {
    top / bottom.max(V::splat(TINY))
}

/// Exchanges the present side's value, which comes first, with the other side's.
#[inline(always)]
pub fn change_sides<V: Lanes>(sides: &mut [V; 2], lanes: V::Mask) {
    let [this, other] = *sides;
    sides[0].set(lanes, other);
    sides[1].set(lanes, this);
}

/// Where an excursion turns.
#[derive(Clone, Copy)]
pub struct Turn<V> {
    pub point: Point<V>,
    /// The slope that led here.
    pub slope: V,
    /// The work of the excursion that led here.
    pub work: V,
}

/// A straight stretch of loading.
pub struct Piece<V: Lanes> {
    pub slope: V,
    /// Beyond where the piece starts.
    pub end: V,
    /// The lanes that carry no force ever again.
    pub broken: V::Mask,
}

impl<V: Lanes> Piece<V> {
    #[inline(always)]
    pub fn endless(slope: V) -> Self {
        Self {
            slope,
            end: V::splat(f64::INFINITY),
            broken: V::nowhere(),
        }
    }

    /// To `target` if it lies ahead, and else along `beyond`.
    #[inline(always)]
    pub fn towards(from: Point<V>, target: Point<V>, beyond: Self) -> Self {
        let aims = from.at.lt(target.at);
        Self {
            slope: V::select(aims, from.slope_to(target).max(V::zero()), beyond.slope),
            end: V::select(aims, target.at, beyond.end),
            broken: V::nowhere(),
        }
    }
}

/// The choices that tell one such law from another. A method changes the memory in `lanes` alone,
/// and what it returns counts only there.
pub trait Rule<V: Lanes>: Copy {
    type Memory: Copy + Memory<V>;
    const PARAMETERS: usize;

    fn new(parameters: &[V]) -> Self;
    /// With the positive side as the present one.
    fn rest(&self) -> Self::Memory;
    /// The first slope, and how far it holds on the positive side and on the negative.
    fn elastic(&self) -> (V, [V; 2]);
    /// A slope that no other exceeds.
    #[inline(always)]
    fn steepest(&self) -> V {
        self.elastic().0
    }
    fn yield_point(&self) -> (V, V);
    /// See [`Law::yield_ratio`].
    fn yield_ratio(&self) -> V {
        V::one()
    }
    /// See [`Law::least_yielding`].
    fn least_yielding(&self) -> V {
        V::zero()
    }

    /// The first slope is left on the negative side, which becomes the present one.
    #[inline(always)]
    fn start_negative(&self, _memory: &mut Self::Memory, _lanes: V::Mask) {}
    /// Loading stops. Returns the unloading stiffness.
    fn reverse(&self, memory: &mut Self::Memory, turn: Turn<V>, lanes: V::Mask) -> V;
    /// The force passes zero. The turn's point is already mirrored for the new excursion.
    fn cross(&self, memory: &mut Self::Memory, turn: Turn<V>, lanes: V::Mask);
    /// The piece along which loading goes on from a point.
    fn load(&self, memory: &Self::Memory, from: Point<V>, lanes: V::Mask) -> Piece<V>;
}

/// The law that a rule makes.
#[derive(Clone, Copy)]
pub struct Ruled<R>(R);

#[derive(Clone, Copy)]
pub struct Excursion<V, M> {
    /// The sign of the force.
    side: V,
    /// Where the present piece ends, each way. Loading cannot go back, so `behind` is infinite.
    ahead: V,
    behind: V,
    start: Point<V>,
    /// Where the force was last zero, and the work from there to `start`.
    origin: V,
    work: V,
    /// The step of the last move that was walked, where it left its piece; else zero.
    leap: V,
    memory: M,
}

memory!(Excursion<V, M> { side, ahead, behind, start, origin, work, leap, memory });

type State<V, R> = Response<V, Excursion<V, <R as Rule<V>>::Memory>>;

impl<V: Lanes, R: Rule<V>> Law<V> for Ruled<R> {
    type State = Excursion<V, R::Memory>;
    const PARAMETERS: usize = R::PARAMETERS;
    const ROLE: Role = Role::Yielding;
    const STAYS_ON_BRANCH: bool = true;

    fn new(parameters: &[V], _: V) -> Self {
        Self(R::new(parameters))
    }

    fn rest(&self) -> State<V, R> {
        let ((k, limits), zero) = (self.0.elastic(), V::zero());
        let state = Excursion {
            side: V::one(),
            ahead: limits[0],
            behind: -limits[1],
            start: Point {
                at: zero,
                force: zero,
            },
            origin: zero,
            work: zero,
            leap: zero,
            memory: self.0.rest(),
        };
        Response {
            force: zero,
            tangent: k,
            state,
        }
    }

    #[inline(always)]
    fn respond(&self, last: &State<V, R>, to: Move<V>) -> State<V, R> {
        let mut next = *last;
        self.advance(&mut next, &to);
        next
    }

    /// Most moves that leave their piece end where the last trial did.
    #[inline(always)]
    fn trial(
        &self,
        last: &State<V, R>,
        to: Move<V>,
        trial: &mut State<V, R>,
        contents: TrialContents,
    ) -> TrialContents {
        let (back, forth) = last.state.leaves(to);
        let (leaves, on_branch) = (back | forth, last.tangent.mul_add(to.step, last.force));
        if contents == TrialContents::Response && trial.state.receives(to, leaves).all() {
            trial.force = V::select(leaves, trial.state.force(to, trial.tangent), on_branch);
        } else {
            *trial = *last;
            // Passing `to` itself would have it copied to memory before every law's trial.
            let copy = Move {
                to: to.to,
                ..Move::slow(to.from, to.step)
            };
            self.advance(trial, &copy);
        }
        TrialContents::Response
    }

    #[inline(always)]
    fn stays_on_branch(&self, last: &State<V, R>, to: Move<V>) -> bool {
        let (back, forth) = last.state.leaves(to);
        !(back | forth).any()
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        self.0.yield_point()
    }

    fn yield_ratio(&self) -> V {
        self.0.yield_ratio()
    }

    fn least_yielding(&self) -> V {
        self.0.least_yielding()
    }

    /// The move of the zero of force, which is how the paper on η counts.
    #[inline(always)]
    fn flow(&self, last: &State<V, R>, next: &State<V, R>, _: V) -> V {
        let (last, next) = (&last.state, &next.state);
        self.0.yield_point().0 * (next.side * next.origin - last.side * last.origin)
    }

    fn flow_to_come(&self, last: &State<V, R>, deformation: V) -> V {
        let mut unloaded = *last;
        // The least move back, which lays out the unloading line.
        let back = Move {
            to: deformation,
            ..Move::slow(deformation, last.state.side * -TINY)
        };
        self.advance(&mut unloaded, &back);
        let (side, origin) = (last.state.side, last.state.origin);
        let rest = deformation - quotient(last.force, unloaded.tangent);
        let elastic = last.state.is_elastic() & last.tangent.gt(V::zero());
        (self.0.yield_point().0 * (rest - side * origin)).only(!elastic)
    }
}

impl<V: Lanes, M> Excursion<V, M> {
    /// The lanes in which a move leaves the present piece backwards, and forwards.
    #[inline(always)]
    fn leaves(&self, to: Move<V>) -> (V::Mask, V::Mask) {
        let (goal, step) = (self.side * to.to, self.side * to.step);
        (
            goal.lt(self.behind) & step.lt(V::zero()),
            goal.gt(self.ahead) & step.gt(V::zero()),
        )
    }

    /// The lanes in which a move, which `leaves` its piece or not, would be walked to this state.
    #[inline(always)]
    fn receives(&self, to: Move<V>, leaves: V::Mask) -> V::Mask {
        let (goal, zero) = (self.side * to.to, V::zero());
        let unloads = self.behind.abs().lt(V::splat(f64::INFINITY));
        let within = (unloads & goal.ge(self.behind)) | (!unloads & goal.gt(self.start.at));
        let alike = (self.leap * to.step).gt(zero) & within & goal.le(self.ahead);
        (leaves & alike) | (!leaves & self.leap.eq(zero))
    }

    /// The force after a move that ends on the present piece.
    #[inline(always)]
    fn force(&self, to: Move<V>, slope: V) -> V {
        self.side * slope.mul_add(self.side * to.to - self.start.at, self.start.force)
    }

    /// Whether the piece runs through zero force, as only the first does, and a broken spring's.
    #[inline(always)]
    fn is_elastic(&self) -> V::Mask {
        self.start.force.eq(V::zero()) & self.behind.lt(self.start.at)
    }

    /// The turn at a point of the present piece.
    #[inline(always)]
    fn turn(&self, at: V, slope: V) -> Turn<V> {
        let gone = at - self.start.at;
        let force = slope.mul_add(gone, self.start.force).max(V::zero());
        Turn {
            point: Point { at, force },
            slope,
            work: ((self.start.force + force) * 0.5).mul_add(gone, self.work),
        }
    }

    #[inline(always)]
    fn start_at(&mut self, turn: Turn<V>, lanes: V::Mask) {
        self.start.at.set(lanes, turn.point.at);
        self.start.force.set(lanes, turn.point.force);
        self.work.set(lanes, turn.work);
    }
}

impl<R> Ruled<R> {
    /// `respond`, in place.
    #[inline(never)]
    fn advance<V: Lanes>(&self, response: &mut State<V, R>, to: &Move<V>)
    where
        R: Rule<V>,
    {
        V::enabled(
            #[inline(always)]
            || self.walk(response, *to),
        );
    }

    #[inline(always)]
    fn walk<V: Lanes>(&self, response: &mut State<V, R>, to: Move<V>)
    where
        R: Rule<V>,
    {
        let (rule, zero, endless) = (&self.0, V::zero(), V::splat(f64::INFINITY));
        let (k, now, mut slope) = (rule.steepest(), &mut response.state, response.tangent);
        let on_branch = slope.mul_add(to.step, response.force);
        let (back, forth) = now.leaves(to);

        let reverses = back & now.behind.eq(endless);
        if reverses.any() {
            let turn = now.turn(now.side * to.from, slope);
            let Point { at, force } = turn.point;
            // Unloading may neither pass the excursion's origin nor give back more than it took.
            let reach = (force * (at - now.origin)).min(turn.work * 2.0);
            let mut unloading = rule.reverse(&mut now.memory, turn, reverses);
            let soft = reverses & (force * force).gt(unloading * reach) & unloading.lt(k);
            if soft.any() {
                let least = quotient(force * force, reach).clamp(unloading, k);
                unloading.set(soft, least);
            }
            now.start_at(turn, reverses);
            slope.set(reverses, unloading);
            now.ahead.set(reverses, at);
            now.behind.set(reverses, at - quotient(force, unloading));
        }

        let flips = back & (now.side * to.to).lt(now.behind);
        if flips.any() {
            let crosses = flips & !now.is_elastic();
            let mut turn = now.turn(now.behind, slope);
            turn.point = Point {
                at: -now.behind,
                force: zero,
            };
            rule.cross(&mut now.memory, turn, crosses);
            rule.start_negative(&mut now.memory, flips & !crosses);
            now.start_at(Turn { work: zero, ..turn }, crosses);
            now.origin.set(crosses, turn.point.at);
            now.ahead.set(flips, turn.point.at);
            now.side.set(flips, -now.side);
        }

        let goal = now.side * to.to;
        let mut passes = forth | flips;
        for _ in 0..MAX_PIECES {
            if !passes.any() {
                break;
            }
            let mut turn = now.turn(now.ahead, slope);
            let Piece {
                slope: next,
                end,
                broken,
            } = rule.load(&now.memory, turn.point, passes);
            turn.point.force = turn.point.force.only(!broken);
            now.start_at(turn, passes);
            // The move up to a fracture counts as plastic, wherever the spring ends up.
            now.origin.set(passes & broken, turn.point.at);
            slope.set(passes, next.min(k).only(!broken));
            now.ahead.set(passes, V::select(broken, endless, end));
            let behind = V::select(broken, -endless, endless);
            now.behind.set(passes, behind);
            passes = passes & goal.gt(now.ahead);
        }

        now.leap = to.step.only(back | forth);
        response.force = V::select(back | forth, now.force(to, slope), on_branch);
        response.tangent = slope;
    }
}
