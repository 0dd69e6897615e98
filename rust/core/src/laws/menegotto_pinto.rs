use super::excursion::quotient;
use super::{Law, Move, Response, Role};
use crate::lanes::{Lanes, Mask, power};
use crate::memory::memory;

/// The exponent of the range of deformation in Filippou's isotropic hardening.
const ISOTROPIC_EXPONENT: f64 = 0.8;
/// A smaller power is lost beside one, and its products would be subnormal.
const NEGLIGIBLE: f64 = 1e-30;

/// The curve of Menegotto and Pinto, with the isotropic hardening of Filippou, Popov and Bertero.
///
/// Each branch leaves its point of reversal at the slope `k`, and bends towards a line of the
/// hardening slope. The farther it starts from where it last went, the rounder its knee.
///
/// Parameters: `k`, `fy`, `hardening`, `r0`, `cr1`, `cr2`, `a1`, `a2`, `a3`, `a4`.
#[derive(Clone, Copy)]
pub struct MenegottoPinto<V> {
    k: V,
    fy: V,
    yield_deformation: V,
    hardening: V,
    r0: V,
    cr1: V,
    cr2: V,
    /// For tension and for compression: the gain of strength, and the range that brings it.
    gain: [V; 2],
    range: [V; 2],
}

#[derive(Clone, Copy)]
pub struct Branch<V> {
    /// The sign of the motion; zero before any.
    way: V,
    start: V,
    start_force: V,
    /// One over the distance from the start to where the two asymptotes meet.
    inverse_length: V,
    sharpness: V,
    /// The farthest reversals, at least at yield.
    highest: V,
    lowest: V,
}

memory!(Branch<V> { way, start, start_force, inverse_length, sharpness, highest, lowest });

impl<V: Lanes> MenegottoPinto<V> {
    #[inline(always)]
    fn reverse(&self, branch: &mut Branch<V>, force: V, to: Move<V>, lanes: V::Mask) {
        let (one, falls) = (V::one(), to.step.lt(V::zero()));
        let way = one.copysign(to.step);
        let (highest, lowest) = (branch.highest.max(to.from), branch.lowest.min(to.from));
        let gain = V::select(falls, self.gain[1], self.gain[0]).only(!branch.way.eq(V::zero()));
        let mut shift = one;
        if (lanes & gain.gt(V::zero())).any() {
            let range = (highest - lowest) / V::select(falls, self.range[1], self.range[0]);
            shift = gain.mul_add(power(range, V::splat(ISOTROPIC_EXPONENT)), one);
        }
        // How far the start is from the asymptote, whose intercept is `shift * fy * (1 - hardening)`.
        let offset = way * (force - self.hardening * self.k * to.from) / (one - self.hardening);
        let length = ((shift * self.fy - offset) / self.k).max(V::zero());
        let knee = way.mul_add(length, to.from);
        let plastic = (V::select(falls, lowest, highest) - knee).abs() / self.yield_deformation;
        let sharpness = self.r0 * (one - self.cr1 * plastic / (self.cr2 + plastic));
        branch.way.set(lanes, way);
        branch.start.set(lanes, to.from);
        branch.start_force.set(lanes, force);
        branch.inverse_length.set(lanes, quotient(one, length));
        branch.sharpness.set(lanes, sharpness);
        branch.highest.set(lanes, highest);
        branch.lowest.set(lanes, lowest);
    }
}

impl<V: Lanes> Law<V> for MenegottoPinto<V> {
    type State = Branch<V>;
    const PARAMETERS: usize = 10;
    const ROLE: Role = Role::Yielding;
    const PLAIN_FLOW: bool = true;
    const CURVED: bool = true;

    fn new(parameters: &[V], _: V) -> Self {
        let [k, fy, hardening, r0, cr1, cr2, a1, a2, a3, a4] =
            std::array::from_fn(|i| parameters[i]);
        let yield_deformation = fy / k;
        Self {
            k,
            fy,
            yield_deformation,
            hardening,
            r0,
            cr1,
            cr2,
            gain: [a3, a1],
            range: [a4, a2].map(|ductility| ductility * yield_deformation * 2.0),
        }
    }

    fn rest(&self) -> Response<V, Branch<V>> {
        Response {
            force: V::zero(),
            tangent: self.k,
            state: Branch {
                way: V::zero(),
                start: V::zero(),
                start_force: V::zero(),
                inverse_length: V::one() / self.yield_deformation,
                sharpness: self.r0,
                highest: self.yield_deformation,
                lowest: -self.yield_deformation,
            },
        }
    }

    #[inline(always)]
    fn respond(&self, last: &Response<V, Branch<V>>, to: Move<V>) -> Response<V, Branch<V>> {
        let (zero, one, mut branch) = (V::zero(), V::one(), last.state);
        let reverses = (branch.way * to.step).le(zero) & !to.step.eq(zero);
        if reverses.any() {
            self.reverse(&mut branch, last.force, to, reverses);
        }
        let gone = to.to - branch.start;
        let along = gone.abs() * branch.inverse_length;
        // Past the knee the curve is written in `1 / along`, whose power cannot overflow.
        let (past, inverse) = (along.gt(one), one / along.max(one));
        let raised = power(along.min(inverse), branch.sharpness);
        let raised = raised.only(raised.gt(V::splat(NEGLIGIBLE)));
        let secant = power(one + raised, -one / branch.sharpness) * inverse;
        let slope = secant * V::select(past, raised, one) / (one + raised);
        let (hardening_slope, rest) = (self.k * self.hardening, self.k * (one - self.hardening));
        Response {
            force: rest
                .mul_add(secant, hardening_slope)
                .mul_add(gone, branch.start_force),
            tangent: rest.mul_add(slope, hardening_slope),
            state: branch,
        }
    }

    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (self.k, self.fy)
    }
}
