//! Eight lanes. `fearless_simd` offers AVX-512 only from Ice Lake on, which would leave out the
//! Skylake and Cascade Lake servers of many clusters, so these few instructions are named here.
//!
//! SAFETY, for every block below: only `Level::run` names this type, and only for a level that
//! `Level::available` has found with `Avx512::detected`. Loads are from slices of the right length.

use std::arch::x86_64::*;
use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use crate::lanes::{Lanes, Mask};

#[derive(Clone, Copy)]
pub struct Avx512(__m512d);

#[derive(Clone, Copy)]
pub struct Bits(u8);

impl Avx512 {
    pub fn detected() -> bool {
        is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw")
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw")]
    fn compiled<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
}

macro_rules! instructions {
    ($($name:ident($($argument:ident),*) -> $output:ident = $instruction:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self),*) -> $output {
            $output(unsafe { $instruction(self.0, $($argument.0),*) })
        }
    )*};
}

macro_rules! operators {
    ($on:ident: $($operator:ident::$name:ident = $instruction:expr),*) => {$(
        impl $operator for $on {
            type Output = Self;
            instructions! { $name(other) -> $on = $instruction; }
        }
    )*};
}

operators!(Avx512: Add::add = _mm512_add_pd, Sub::sub = _mm512_sub_pd);
operators!(Avx512: Mul::mul = _mm512_mul_pd, Div::div = _mm512_div_pd);
operators!(Bits: BitAnd::bitand = _kand_mask8, BitOr::bitor = _kor_mask8);

impl Not for Bits {
    type Output = Self;
    instructions! { not() -> Bits = _knot_mask8; }
}

impl Mask for Bits {
    #[inline(always)]
    fn any(self) -> bool {
        self.0 != 0
    }
}

impl Neg for Avx512 {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        // Element by element, so that the compiler sees a negation and folds it into an FMA.
        Self::from_fn(
            #[inline(always)]
            |lane| -self.lane(lane),
        )
    }
}

scalar_operators!(Avx512);

impl Lanes for Avx512 {
    type Mask = Bits;
    type Narrow = super::fused::Fused;
    const WIDTH: usize = 8;

    #[inline(always)]
    fn enabled<R>(work: impl FnOnce() -> R) -> R {
        unsafe { Self::compiled(work) }
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(unsafe { _mm512_set1_pd(value) })
    }

    #[inline(always)]
    fn from_fn(mut at: impl FnMut(usize) -> f64) -> Self {
        Self(unsafe { _mm512_setr_pd(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)) })
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        (unsafe { &*std::ptr::from_ref(self).cast::<[f64; 8]>() })[lane]
    }

    #[inline(always)]
    fn select(mask: Bits, yes: Self, no: Self) -> Self {
        Self(unsafe { _mm512_mask_blend_pd(mask.0, no.0, yes.0) })
    }

    #[inline(always)]
    fn copysign(self, sign: Self) -> Self {
        let bit = Self::splat(-0.0).0;
        Self(unsafe { _mm512_or_pd(_mm512_andnot_pd(bit, self.0), _mm512_and_pd(bit, sign.0)) })
    }

    /// Each half of a vector is loaded from its own row, which leaves two rounds of shuffles.
    #[inline(always)]
    fn columns(rows: &[&[f64; 4]]) -> [Self; 4] {
        unsafe {
            // The rows are records being read in order. A prefetch may name any address.
            for row in &rows[..8] {
                _mm_prefetch::<_MM_HINT_T0>(row.as_ptr().wrapping_add(24).cast());
            }
            macro_rules! joined {
                ($low:literal, $high:literal) => {{
                    let low = _mm512_castpd256_pd512(_mm256_loadu_pd(rows[$low].as_ptr()));
                    _mm512_insertf64x4::<1>(low, _mm256_loadu_pd(rows[$high].as_ptr()))
                }};
            }
            let (a, b, c, d) = (joined!(0, 2), joined!(1, 3), joined!(4, 6), joined!(5, 7));
            let even = (_mm512_unpacklo_pd(a, b), _mm512_unpacklo_pd(c, d));
            let odd = (_mm512_unpackhi_pd(a, b), _mm512_unpackhi_pd(c, d));
            [
                Self(_mm512_shuffle_f64x2::<0x88>(even.0, even.1)),
                Self(_mm512_shuffle_f64x2::<0x88>(odd.0, odd.1)),
                Self(_mm512_shuffle_f64x2::<0xdd>(even.0, even.1)),
                Self(_mm512_shuffle_f64x2::<0xdd>(odd.0, odd.1)),
            ]
        }
    }

    instructions! {
        mul_add(factor, addend) -> Avx512 = _mm512_fmadd_pd;
        sqrt() -> Avx512 = _mm512_sqrt_pd;
        abs() -> Avx512 = _mm512_abs_pd;
        floor() -> Avx512 = _mm512_roundscale_pd::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>;
        min(other) -> Avx512 = _mm512_min_pd;
        max(other) -> Avx512 = _mm512_max_pd;
        lt(other) -> Bits = _mm512_cmp_pd_mask::<_CMP_LT_OQ>;
        le(other) -> Bits = _mm512_cmp_pd_mask::<_CMP_LE_OQ>;
        eq(other) -> Bits = _mm512_cmp_pd_mask::<_CMP_EQ_OQ>;
    }
}
