//! One side's skeleton, as it is given and as cycles have left it.

use crate::lanes::{Lanes, Mask};
use crate::laws::excursion::quotient;

/// Past the ultimate deformation, the cap's force would be lost over this part of it.
const DROP: f64 = 0.1;

/// In magnitudes.
#[derive(Clone, Copy)]
pub struct Side<V> {
    pub fy: V,
    pub yield_deformation: V,
    /// Where the first slope ends: at cracking, or else at yield.
    pub elastic_limit: V,
    /// The line from cracking to yield. Without cracking its base is infinite.
    cracked_base: V,
    cracked_slope: V,
    hardening_slope: V,
    /// The post-cap line's and the last drop's fall for a unit of deformation.
    softening: V,
    pub drop: V,
    /// Where the post-cap line crosses zero deformation at first.
    pub intercept: V,
    residual: V,
    pub ultimate: V,
}

impl<V: Lanes> Side<V> {
    /// `fy`, `cap`, `plastic`, `post_cap`, `residual`, `ultimate`.
    pub const PARAMETERS: usize = 6;

    pub fn new(parameters: &[V], k: V, onset: V, alpha_y: V) -> Self {
        let [fy, cap, plastic, post_cap, residual, ultimate] =
            std::array::from_fn(|i| parameters[i]);
        let (yield_deformation, highest) = (fy / (alpha_y * k), cap * fy);
        let (softening, cracks) = (highest / post_cap, alpha_y.lt(V::one()));
        let elastic_limit = V::select(cracks, onset * fy / k, yield_deformation);
        let cracked_slope = quotient(fy - onset * fy, yield_deformation - elastic_limit);
        let cracked_base = fy - cracked_slope * yield_deformation;
        Self {
            fy,
            yield_deformation,
            elastic_limit,
            cracked_base: V::select(cracks, cracked_base, V::splat(f64::INFINITY)),
            cracked_slope: cracked_slope.only(cracks),
            hardening_slope: (highest - fy) / plastic,
            softening,
            drop: softening.max(highest / (ultimate * DROP)),
            intercept: softening.mul_add(yield_deformation + plastic, highest),
            residual: residual * fy,
            ultimate,
        }
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: &Self, no: &Self) -> Self {
        macro_rules! each {
            ($($field:ident),*) => {
                Self { $($field: V::select(mask, yes.$field, no.$field),)* }
            };
        }
        each!(
            fy,
            yield_deformation,
            elastic_limit,
            cracked_base,
            cracked_slope,
            hardening_slope,
            softening,
            drop,
            intercept,
            residual,
            ultimate
        )
    }

    /// With the share `left` of its strength, and this `intercept` of the post-cap line.
    #[inline(always)]
    pub fn worn(&self, left: V, intercept: V) -> Skeleton<'_, V> {
        let slope = self.hardening_slope * left;
        let cracks = self.cracked_slope.gt(V::zero());
        Skeleton {
            side: self,
            cracked_base: self.cracked_base * V::select(cracks, left, V::one()),
            base: left * (self.fy - slope * self.yield_deformation),
            slope,
            intercept,
        }
    }
}

pub struct Skeleton<'a, V> {
    side: &'a Side<V>,
    cracked_base: V,
    /// The hardening line.
    base: V,
    slope: V,
    intercept: V,
}

impl<V: Lanes> Skeleton<'_, V> {
    #[inline(always)]
    pub fn force(&self, at: V) -> V {
        let (side, whole) = (self.side, at.min(self.side.ultimate));
        let hardening = self.slope.mul_add(whole, self.base);
        let softening = (-side.softening).mul_add(whole, self.intercept);
        let cracked = side.cracked_slope.mul_add(whole, self.cracked_base);
        let strength = hardening.min(softening).max(side.residual).min(cracked);
        side.drop.mul_add(whole - at, strength).max(V::zero())
    }

    /// The first corner past `at`, and the lanes that have none because the strength is gone.
    #[inline(always)]
    pub fn corner(&self, at: V) -> (V, V::Mask) {
        let side = self.side;
        let floor = (self.intercept - side.residual) / side.softening;
        let dropped = side.ultimate + self.force(side.ultimate) / side.drop;
        let unsupported = side.residual.eq(V::zero()) & floor.lt(side.ultimate);
        let end = V::select(unsupported, floor, dropped);
        let rise = quotient(side.residual - self.base, self.slope);
        let cap = (self.intercept - self.base) / (self.slope + side.softening);
        let mut first = end;
        for corner in [rise, cap, floor, side.ultimate] {
            first = V::select(corner.gt(at), first.min(corner), first);
        }
        if side.cracked_slope.gt(V::zero()).any() {
            let (base, slope) = (self.cracked_base, side.cracked_slope);
            for corner in [
                quotient(self.base - base, slope - self.slope),
                quotient(self.intercept - base, slope + side.softening),
                quotient(side.residual - base, slope),
            ] {
                first = V::select(corner.gt(at), first.min(corner), first);
            }
        }
        (first, end.le(at))
    }

    /// Where a line of this stiffness from zero force at `origin` meets the skeleton.
    #[inline(always)]
    pub fn meets(&self, origin: V, stiffness: V) -> V {
        let side = self.side;
        let hardening = self.slope.mul_add(origin, self.base);
        let softening = (-side.softening).mul_add(origin, self.intercept);
        let run = quotient(hardening, stiffness - self.slope)
            .min(softening / (stiffness + side.softening))
            .max(side.residual / stiffness);
        let at = origin + run;
        let late = at.gt(side.ultimate);
        if !late.any() {
            return at;
        }
        let dropping = side
            .drop
            .mul_add(side.ultimate - origin, self.force(side.ultimate));
        V::select(late, origin + dropping / (stiffness + side.drop), at)
    }
}
