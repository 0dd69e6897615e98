//! One lane with the FMA instruction, which the portable path on x86 reaches only through a call.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::Vector;
use crate::lanes::Lanes;

#[derive(Clone, Copy)]
pub struct Fused(f64);

macro_rules! as_portable {
    ($via:ident: $($name:ident($($argument:ident),*);)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self),*) -> Self {
            Self($via::$name(self.0, $($argument.0),*))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident::$name:ident($($argument:ident)?)),*) => {$(
        impl $operator for Fused {
            type Output = Self;
            as_portable! { $operator: $name($($argument)?); }
        }
    )*};
}

operators!(
    Add::add(x),
    Sub::sub(x),
    Mul::mul(x),
    Div::div(x),
    Neg::neg()
);
scalar_operators!(Fused);

impl Lanes for Fused {
    type Mask = bool;
    type Narrow = Self;
    const WIDTH: usize = 1;

    /// Only AVX2 and AVX-512 name this type, and the second is never chosen without the first.
    #[inline(always)]
    fn enabled<R>(work: impl FnOnce() -> R) -> R {
        Vector::enabled(work)
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        Self(value(0))
    }

    #[inline(always)]
    fn lane(&self, _: usize) -> f64 {
        self.0
    }

    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        Self(f64::select(mask, yes.0, no.0))
    }

    as_portable! {
        Lanes: mul_add(factor, addend); sqrt(); abs(); floor(); copysign(sign); min(x); max(x);
    }

    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self.0 < other.0
    }

    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self.0 <= other.0
    }

    #[inline(always)]
    fn eq(self, other: Self) -> bool {
        self.0 == other.0
    }
}
