//! What NEON does in its own way.

pub type InstructionSet = fearless_simd::Neon;
pub type Register = std::arch::aarch64::float64x2_t;
pub type MaskRegister = std::arch::aarch64::int64x2_t;
pub type Narrow = f64;

/// NEON's own minimum and maximum pass a NaN on and order the two zeros, unlike every other path.
macro_rules! own_operations {
    () => {
        #[inline(always)]
        fn min(self, other: Self) -> Self {
            Self::select(self.lt(other), self, other)
        }

        #[inline(always)]
        fn max(self, other: Self) -> Self {
            Self::select(self.gt(other), self, other)
        }
    };
}
pub(super) use own_operations;
