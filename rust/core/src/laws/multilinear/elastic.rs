use super::Skeleton;
use crate::lanes::Lanes;
use crate::laws::peak_oriented::Backbone;
use crate::laws::{Law, Move, Response, Role};

/// The force stays on the skeleton.
#[derive(Clone, Copy)]
pub struct NonlinearElastic<V>(Skeleton<V>);

impl<V: Lanes> Law<V> for NonlinearElastic<V> {
    type State = ();
    const PARAMETERS: usize = <Skeleton<V>>::PARAMETERS;
    const ROLE: Role = Role::Elastic;

    fn new(parameters: &[V], _: V) -> Self {
        Self(Skeleton::new(parameters))
    }

    fn rest(&self) -> Response<V, ()> {
        Response {
            force: V::zero(),
            tangent: self.0.sides[0][0].slope,
            state: (),
        }
    }

    #[inline(always)]
    fn respond(&self, _: &Response<V, ()>, to: Move<V>) -> Response<V, ()> {
        let (force, tangent) = self.0.signed(to.to);
        Response {
            force,
            tangent,
            state: (),
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        // After a slack the first corner has no force.
        let k = self.0.steepest;
        (k, k * self.0.sides[0][1].start)
    }

    fn yield_ratio(&self) -> V {
        self.0.yield_ratio()
    }

    /// Past a fall to zero force it has nothing to unload, but still gives its work back.
    fn stored_energy(&self, deformation: V) -> Option<V> {
        let (negative, mut end) = (deformation.lt(V::zero()), deformation.abs());
        let mut energy = V::zero();
        for index in (0..self.0.count).rev() {
            let segment = self.0.segment(negative, index);
            let length = (end - segment.start).max(V::zero());
            energy += segment.slope.mul_add(length * 0.5, segment.force) * length;
            end = end.min(segment.start);
        }
        Some(energy)
    }
}
