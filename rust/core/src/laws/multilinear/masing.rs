use super::{SEGMENTS, Skeleton};
use crate::lanes::{Lanes, Mask};
use crate::laws::peak_oriented::Backbone;
use crate::laws::{Law, Move, Response, Role, TrialContents};

const CORNERS: usize = SEGMENTS - 1;
/// Each part uses up a corner of one side or the other.
const PARTS: usize = 2 * CORNERS;
const ROUNDING: f64 = 1e-14;

/// Masing's rule, as perfectly plastic parts beside an elastic one.
///
/// Each part is a loss of slope that both sides have, perhaps at unlike deformations. What only
/// one side has stays in the elastic part. So does a gain of slope if the sides differ, since only
/// for like sides is it known when a part of negative stiffness gives out no energy.
///
/// State: each part's elastic deformation.
#[derive(Clone, Copy)]
pub struct Masing<V> {
    elastic: Skeleton<V>,
    parts: [Part<V>; PARTS],
    /// The parts that any lane uses.
    count: usize,
    k: V,
    fy: V,
    yield_ratio: V,
    /// The positive side's first slope over the negative side's.
    slope_ratio: V,
}

#[derive(Clone, Copy)]
struct Part<V> {
    stiffness: V,
    /// The magnitude of the deformation at which it yields, on each side.
    limits: [V; 2],
}

type State<V> = Response<V, [V; PARTS]>;

/// Each corner's loss of slope that the parts may take, on each side.
#[inline(always)]
fn losses<V: Lanes>(skeleton: &Skeleton<V>) -> [[V; CORNERS]; 2] {
    let mut alike = !V::nowhere();
    for (plus, minus) in skeleton.sides[0].iter().zip(&skeleton.sides[1]) {
        alike = alike & plus.start.eq(minus.start) & plus.slope.eq(minus.slope);
    }
    let mut losses = [[V::zero(); CORNERS]; 2];
    for (losses, side) in losses.iter_mut().zip(&skeleton.sides) {
        for (loss, pair) in losses.iter_mut().zip(side.windows(2)) {
            let lost = pair[0].slope - pair[1].slope;
            let exists = pair[1].start.lt(V::splat(f64::INFINITY));
            *loss = lost.only(exists & (alike | lost.gt(V::zero())));
        }
    }
    losses
}

/// Takes the next part out of the `losses`: as much as is left of each side's nearest.
#[inline(always)]
fn next_part<V: Lanes>(skeleton: &Skeleton<V>, losses: &mut [[V; CORNERS]; 2]) -> Part<V> {
    let zero = V::zero();
    let (mut nearest, mut limits) = ([zero; 2], [zero; 2]);
    for side in 0..2 {
        for (&loss, segment) in losses[side].iter().zip(&skeleton.sides[side][1..]).rev() {
            nearest[side] = V::select(loss.eq(zero), nearest[side], loss);
            limits[side] = V::select(loss.eq(zero), limits[side], segment.start);
        }
    }
    let stiffness = nearest[0].min(nearest[1]);
    for side in 0..2 {
        for (loss, segment) in losses[side].iter_mut().zip(&skeleton.sides[side][1..]) {
            *loss = *loss - stiffness.only(segment.start.eq(limits[side]));
        }
    }
    Part { stiffness, limits }
}

impl<V: Lanes> Masing<V> {
    #[inline(always)]
    fn split(skeleton: &Skeleton<V>) -> Self {
        let (k, fy) = skeleton.yield_point();
        let unused = Part {
            stiffness: V::zero(),
            limits: [V::zero(); 2],
        };
        let mut law = Self {
            elastic: *skeleton,
            parts: [unused; PARTS],
            count: 0,
            k,
            fy,
            yield_ratio: skeleton.yield_ratio(),
            slope_ratio: k / skeleton.sides[1][0].slope,
        };
        let mut losses = losses(skeleton);
        for place in &mut law.parts {
            let part = next_part(skeleton, &mut losses);
            if part.stiffness.eq(V::zero()).all() {
                break;
            }
            for (side, limit) in law.elastic.sides.iter_mut().zip(part.limits) {
                for segment in side {
                    segment.force = segment.force - part.stiffness * segment.start.min(limit);
                    segment.slope = segment.slope - part.stiffness.only(segment.start.lt(limit));
                }
            }
            (*place, law.count) = (part, law.count + 1);
        }
        law
    }
}

impl<V: Lanes> Law<V> for Masing<V> {
    type State = [V; PARTS];
    const PARAMETERS: usize = <Skeleton<V>>::PARAMETERS;
    const ROLE: Role = Role::Yielding;

    fn new(parameters: &[V], _: V) -> Self {
        let skeleton = Skeleton::new(parameters);
        V::enabled(
            #[inline(always)]
            || Self::split(&skeleton),
        )
    }

    fn rest(&self) -> State<V> {
        Response {
            force: V::zero(),
            tangent: self.k,
            state: [V::zero(); PARTS],
        }
    }

    #[inline(always)]
    fn respond(&self, last: &State<V>, to: Move<V>) -> State<V> {
        let mut next = *last;
        self.trial(last, to, &mut next, TrialContents::Force);
        next
    }

    /// Writes only the parts that are used.
    #[inline(always)]
    fn trial(
        &self,
        last: &State<V>,
        to: Move<V>,
        trial: &mut State<V>,
        _: TrialContents,
    ) -> TrialContents {
        let (mut force, mut tangent) = self.elastic.signed(to.to);
        let mut size = force.abs();
        for (index, part) in self.parts.iter().enumerate().take(self.count) {
            let elastic = last.state[index] + to.step;
            let capped = elastic.clamp(-part.limits[1], part.limits[0]);
            force = part.stiffness.mul_add(capped, force);
            size = size.peak(force);
            tangent += part.stiffness.only(capped.eq(elastic));
            trial.state[index] = capped;
        }
        // After a fall to zero the parts cancel, and their rounding would never unload.
        trial.force = force.only(force.abs().gt(size * ROUNDING));
        trial.tangent = tangent;
        TrialContents::Response
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.fy)
    }

    fn yield_ratio(&self) -> V {
        self.yield_ratio
    }

    /// The move of `δ - f/k` that the parts' slip makes, with the `k` of the side that it goes to.
    #[inline(always)]
    fn flow(&self, last: &State<V>, next: &State<V>, step: V) -> V {
        let mut flow = V::zero();
        for (index, part) in self.parts.iter().enumerate().take(self.count) {
            let slip = (last.state[index] + step) - next.state[index];
            flow = part.stiffness.mul_add(slip, flow);
        }
        V::select(flow.lt(V::zero()), flow * self.slope_ratio, flow)
    }
}
