//! Two vectors in step. Their operations are independent, so each hides the other's latency.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::{Lanes, Mask};

#[derive(Clone, Copy)]
pub struct Pair<T>(T, T);

macro_rules! on_both {
    ($($name:ident($($argument:ident),*) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self),*) -> $output {
            Pair(self.0.$name($($argument.0),*), self.1.$name($($argument.1),*))
        }
    )*};
}

macro_rules! operators {
    ($bound:ident: $($operator:ident::$name:ident($($argument:ident)?)),*) => {$(
        impl<T: $bound> $operator for Pair<T> {
            type Output = Self;
            on_both! { $name($($argument)?) -> Self; }
        }
    )*};
}

operators!(Lanes: Add::add(x), Sub::sub(x), Mul::mul(x), Div::div(x), Neg::neg());
operators!(Mask: BitAnd::bitand(x), BitOr::bitor(x), Not::not());

scalar_operators!(Pair<V>, V: Lanes);

impl<M: Mask> Mask for Pair<M> {
    #[inline(always)]
    fn any(self) -> bool {
        (self.0 | self.1).any()
    }
}

impl<V: Lanes> Lanes for Pair<V> {
    type Mask = Pair<V::Mask>;
    type Narrow = V::Narrow;
    const WIDTH: usize = 2 * V::WIDTH;

    #[inline(always)]
    fn enabled<R>(work: impl FnOnce() -> R) -> R {
        V::enabled(work)
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Pair(V::splat(value), V::splat(value))
    }

    #[inline(always)]
    fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        let first = V::from_fn(&mut value);
        Pair(first, V::from_fn(|lane| value(V::WIDTH + lane)))
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> f64 {
        if lane < V::WIDTH { &self.0 } else { &self.1 }.lane(lane % V::WIDTH)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Pair(
            V::select(mask.0, yes.0, no.0),
            V::select(mask.1, yes.1, no.1),
        )
    }

    #[inline(always)]
    fn only(self, mask: Self::Mask) -> Self {
        Pair(self.0.only(mask.0), self.1.only(mask.1))
    }

    #[inline(always)]
    fn set(&mut self, lanes: Self::Mask, value: Self) {
        self.0.set(lanes.0, value.0);
        self.1.set(lanes.1, value.1);
    }

    #[inline(always)]
    fn columns(rows: &[&[f64; 4]]) -> [Self; 4] {
        let (a, b) = (V::columns(rows), V::columns(&rows[V::WIDTH..]));
        [
            Pair(a[0], b[0]),
            Pair(a[1], b[1]),
            Pair(a[2], b[2]),
            Pair(a[3], b[3]),
        ]
    }

    on_both! {
        mul_add(factor, addend) -> Self;
        sqrt() -> Self;
        abs() -> Self;
        floor() -> Self;
        copysign(sign) -> Self;
        min(other) -> Self;
        max(other) -> Self;
        lt(other) -> Self::Mask;
        le(other) -> Self::Mask;
        eq(other) -> Self::Mask;
    }
}
