use super::braced::{Braced, Stroke, Valve};
use crate::lanes::Lanes;

/// A dashpot whose relief valve opens at a given force.
///
/// Parameters: `c`, `relief`, `ratio`, and the brace's flexibility.
pub type OilDamper<V> = Braced<V, Relief<V>>;

#[derive(Clone, Copy)]
pub struct Relief<V> {
    c: V,
    relief: V,
    relief_rate: V,
    relieved: V,
    /// Where the second line crosses zero rate.
    intercept: V,
}

impl<V: Lanes> Valve<V> for Relief<V> {
    const PARAMETERS: usize = 3;

    fn new(parameters: &[V]) -> Self {
        let [c, relief, ratio] = std::array::from_fn(|i| parameters[i]);
        Self {
            c,
            relief,
            relief_rate: relief / c,
            relieved: c * ratio,
            intercept: relief * (V::one() - ratio),
        }
    }

    #[inline(always)]
    fn solve(&self, demand: V, give: V, _: V, _: Option<V>) -> Stroke<V> {
        let open = demand.gt(give.mul_add(self.relief, self.relief_rate));
        let (c, intercept) = (
            V::select(open, self.relieved, self.c),
            self.intercept.only(open),
        );
        // Both, since neither then waits for the demand.
        let share = V::select(
            open,
            V::one() / give.mul_add(self.relieved, V::one()),
            V::one() / give.mul_add(self.c, V::one()),
        );
        let rate = (-give).mul_add(intercept, demand) * share;
        Stroke {
            force: c.mul_add(rate, intercept),
            rate,
            gain: c * share,
        }
    }
}
