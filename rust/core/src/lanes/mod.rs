//! Vectors of `f64` with one run in each lane, and the choice of instruction set.
//!
//! Every operation is IEEE arithmetic on each lane alone, so that a run's bits depend neither on
//! its neighbours nor on the instruction set.
//!
//! Vector instructions are only inlined into code that runs under [`Lanes::enabled`]. So whatever
//! a hot loop calls is `#[inline(always)]`, closures too. Elsewhere the same code is correct, at
//! the cost of a call for each operation.

/// Implements `* f64` and `+=` for a lane type, from its other operations.
macro_rules! scalar_operators {
    ($lanes:ty $(, $parameter:ident: $bound:path)?) => {
        impl$(<$parameter: $bound>)? Mul<f64> for $lanes {
            type Output = Self;

            #[inline(always)]
            fn mul(self, factor: f64) -> Self {
                self * Self::splat(factor)
            }
        }

        impl$(<$parameter: $bound>)? AddAssign for $lanes {
            #[inline(always)]
            fn add_assign(&mut self, other: Self) {
                *self = *self + other;
            }
        }
    };
}

mod dispatch;
mod pair;
mod portable;
mod power;
mod vector;

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub use dispatch::{Kernel, Level};
pub use pair::Pair;
pub use power::power;

/// One truth value for each lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    fn any(self) -> bool;

    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

pub trait Lanes:
    Copy
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
{
    type Mask: Mask;
    /// One lane with the same bits: less to store and to move when a run is alone.
    type Narrow: Lanes;
    const WIDTH: usize;

    /// Runs `work` compiled for this type's instruction set.
    fn enabled<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: f64) -> Self;
    fn from_fn(value: impl FnMut(usize) -> f64) -> Self;
    fn lane(&self, lane: usize) -> f64;

    /// `self * factor + addend`, rounded once.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn copysign(self, sign: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn floor(self) -> Self;

    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn eq(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::splat(1.0)
    }

    #[inline(always)]
    fn gt(self, other: Self) -> Self::Mask {
        other.lt(self)
    }

    #[inline(always)]
    fn ge(self, other: Self) -> Self::Mask {
        other.le(self)
    }

    #[inline(always)]
    fn clamp(self, low: Self, high: Self) -> Self {
        self.max(low).min(high)
    }

    /// The greater of `self`, which is not negative, and the magnitude of `other`.
    #[inline(always)]
    fn peak(self, other: Self) -> Self {
        self.max(other.abs())
    }

    /// Four vectors from four values for each lane.
    #[inline(always)]
    fn columns(rows: &[&[f64; 4]]) -> [Self; 4] {
        let mut columns = [Self::zero(); 4];
        for (index, column) in columns.iter_mut().enumerate() {
            *column = Self::from_fn(
                #[inline(always)]
                |lane| rows[lane][index],
            );
        }
        columns
    }

    /// Takes `value` in the given lanes.
    #[inline(always)]
    fn set(&mut self, lanes: Self::Mask, value: Self) {
        *self = Self::select(lanes, value, *self);
    }

    /// `self` where the mask is true, and zero elsewhere.
    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, Self::zero())
    }

    /// The mask that is true in no lane.
    #[inline(always)]
    fn nowhere() -> Self::Mask {
        Self::zero().lt(Self::zero())
    }

    fn mask_from_fn(mut truth: impl FnMut(usize) -> bool) -> Self::Mask {
        Self::from_fn(|lane| f64::from(truth(lane))).gt(Self::zero())
    }

    fn is_set(mask: Self::Mask, lane: usize) -> bool {
        Self::one().only(mask).lane(lane) > 0.0
    }
}
