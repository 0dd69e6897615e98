//! AVX2 and NEON, through `fearless_simd`.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;

use crate::lanes::{Lanes, Mask};

#[cfg(target_arch = "x86_64")]
use super::avx2 as native;
#[cfg(target_arch = "aarch64")]
use super::neon as native;
use native::{InstructionSet, Register};

type Numbers = <InstructionSet as Simd>::f64s;
type Truths = <InstructionSet as Simd>::mask64s;

/// The bare register: the compiler copies the library's own type through memory.
#[derive(Clone, Copy)]
pub struct Vector(pub(super) Register);

#[derive(Clone, Copy)]
pub struct VectorMask(pub(super) native::MaskRegister);

#[inline(always)]
fn proof() -> InstructionSet {
    // SAFETY: only `Level::run` names `Vector`, and only for a level that `Level::available` has
    // detected on this processor.
    unsafe { InstructionSet::assume_supported() }
}

impl Vector {
    #[inline(always)]
    fn get(self) -> Numbers {
        self.0.simd_into(proof())
    }
}

impl VectorMask {
    #[inline(always)]
    fn get(self) -> Truths {
        self.0.simd_into(proof())
    }
}

macro_rules! forward {
    ($($name:ident($($argument:ident),*) -> $output:ident = $inner:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self),*) -> $output {
            $output(self.get().$inner($($argument.get()),*).into())
        }
    )*};
}

macro_rules! operators {
    ($on:ident: $($operator:ident::$name:ident($($argument:ident)?)),*) => {$(
        impl $operator for $on {
            type Output = Self;
            forward! { $name($($argument)?) -> $on = $name; }
        }
    )*};
}

operators!(Vector: Add::add(x), Sub::sub(x), Mul::mul(x), Div::div(x), Neg::neg());
operators!(VectorMask: BitAnd::bitand(x), BitOr::bitor(x), Not::not());

scalar_operators!(Vector);

impl Mask for VectorMask {
    #[inline(always)]
    fn any(self) -> bool {
        self.get().any_true()
    }
}

impl Lanes for Vector {
    type Mask = VectorMask;
    type Narrow = native::Narrow;
    const WIDTH: usize = <Numbers as SimdBase<InstructionSet>>::LEN;

    #[inline(always)]
    fn enabled<R>(work: impl FnOnce() -> R) -> R {
        proof().vectorize(work)
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(Numbers::splat(proof(), value).into())
    }

    #[inline(always)]
    fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self(Numbers::from_fn(proof(), value).into())
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        self.get()[lane]
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.get().select(yes.get(), no.get()).into())
    }

    forward! {
        mul_add(factor, addend) -> Vector = mul_add_precise;
        sqrt() -> Vector = sqrt;
        abs() -> Vector = abs;
        floor() -> Vector = floor;
        copysign(sign) -> Vector = copysign;
        lt(other) -> VectorMask = simd_lt;
        le(other) -> VectorMask = simd_le;
        eq(other) -> VectorMask = simd_eq;
    }

    native::own_operations!();
}
