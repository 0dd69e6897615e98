//! What AVX2 does in its own way.
//!
//! SAFETY, for every block below: see `fearless::proof`. Loads are from arrays of the right length.

use std::arch::asm;
use std::arch::x86_64::*;

use super::Vector;
use super::fearless::VectorMask;

pub type InstructionSet = fearless_simd::Avx2;
pub type Register = __m256d;
pub type MaskRegister = __m256i;
pub type Narrow = super::fused::Fused;

macro_rules! own_operations {
    () => {
        forward! {
            min(other) -> Vector = min;
            max(other) -> Vector = max;
        }

        #[inline(always)]
        fn only(self, mask: VectorMask) -> Self {
            native::only(self, mask)
        }

        #[inline(always)]
        fn set(&mut self, lanes: VectorMask, value: Self) {
            *self = native::opaque(Self::select(lanes, value, *self));
        }

        #[inline(always)]
        fn columns(rows: &[&[f64; 4]]) -> [Self; 4] {
            native::columns(rows)
        }
    };
}
pub(super) use own_operations;

#[inline(always)]
pub fn only(value: Vector, mask: VectorMask) -> Vector {
    Vector(unsafe { _mm256_and_pd(value.0, _mm256_castsi256_pd(mask.0)) })
}

/// Keeps a blend and a store from becoming a masked store, which AMD's processors do very slowly.
#[inline(always)]
pub fn opaque(value: Vector) -> Vector {
    #[inline]
    #[target_feature(enable = "avx")]
    fn hidden(mut value: __m256d) -> __m256d {
        unsafe {
            asm!("/* {0} */", inout(ymm_reg) value, options(pure, nomem, nostack, preserves_flags))
        };
        value
    }
    Vector(unsafe { hidden(value.0) })
}

/// Each half of a vector is loaded from its own row, which leaves one round of shuffles.
#[inline(always)]
pub fn columns(rows: &[&[f64; 4]]) -> [Vector; 4] {
    unsafe {
        macro_rules! joined {
            ($low:literal, $high:literal, $from:literal) => {
                _mm256_loadu2_m128d(rows[$high][$from..].as_ptr(), rows[$low][$from..].as_ptr())
            };
        }
        let (a, b, c, d) = (
            joined!(0, 2, 0),
            joined!(1, 3, 0),
            joined!(0, 2, 2),
            joined!(1, 3, 2),
        );
        [
            Vector(_mm256_unpacklo_pd(a, b)),
            Vector(_mm256_unpackhi_pd(a, b)),
            Vector(_mm256_unpacklo_pd(c, d)),
            Vector(_mm256_unpackhi_pd(c, d)),
        ]
    }
}
