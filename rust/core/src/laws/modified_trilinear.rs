use super::{Law, Move, Response, Role};
use crate::lanes::Lanes;
use crate::memory::memory;

/// A bilinear skeleton with Bauschinger softening.
///
/// Parameters: `k`, `fy`, `onset`, `gamma1`, `gamma2`.
#[derive(Clone, Copy)]
pub struct ModifiedTrilinear<V> {
    k: V,
    fy: V,
    softened_limit: V,
    gamma1: V,
    gamma2: V,
    /// The share of the softened range that the last slope does not cover by itself.
    carry_over: V,
}

/// Magnitudes for the tension side, then the compression side.
#[derive(Clone, Copy)]
pub struct Sides<V> {
    elastic_limit: [V; 2],
    highest: [V; 2],
}

memory!(Sides<V> { elastic_limit, highest });

impl<V: Lanes> Law<V> for ModifiedTrilinear<V> {
    type State = Sides<V>;
    const PARAMETERS: usize = 5;
    const ROLE: Role = Role::Yielding;

    fn new(parameters: &[V], _: V) -> Self {
        let [k, fy, onset, gamma1, gamma2] = std::array::from_fn(|i| parameters[i]);
        let carry_over = V::one() - gamma2 / gamma1;
        Self {
            k,
            fy,
            softened_limit: onset * fy,
            gamma1,
            gamma2,
            carry_over,
        }
    }

    fn rest(&self) -> Response<V, Sides<V>> {
        let state = Sides {
            elastic_limit: [self.fy; 2],
            highest: [self.fy; 2],
        };
        Response {
            force: V::zero(),
            tangent: self.k,
            state,
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, Sides<V>>, to: Move<V>) -> Response<V, Sides<V>> {
        let Sides {
            elastic_limit,
            highest,
        } = last.state;
        let elastic = self.k.mul_add(to.step, last.force);
        let tension = elastic.gt(V::zero());
        let limit = V::select(tension, elastic_limit[0], elastic_limit[1]);
        let room = V::select(tension, highest[0], highest[1]) - limit;
        let excess = elastic.abs() - limit;
        let flows = excess.gt(V::zero());

        let softened = self.gamma1 * excess;
        let hardened = self.gamma2.mul_add(excess, self.carry_over * room);
        let reached = limit + softened.min(hardened);
        let gamma = V::select(softened.lt(hardened), self.gamma1, self.gamma2);

        let mut state = last.state;
        for (side, loaded) in [tension, !tension].into_iter().enumerate() {
            let moved = V::select(loaded, reached, self.softened_limit);
            state.elastic_limit[side] = V::select(flows, moved, elastic_limit[side]);
            state.highest[side] = highest[side].max(reached.only(flows & loaded));
        }
        let force = V::select(flows, reached.copysign(elastic), elastic);
        Response {
            force,
            tangent: V::select(flows, gamma * self.k, self.k),
            state,
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.fy)
    }
}
