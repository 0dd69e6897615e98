//! A group of either kind, so that one odd story leaves the others their short way.

use super::spring::Inspect;
use super::{Bundle, Group, Single, is_single};
use crate::lanes::Lanes;
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

#[derive(Clone)]
pub enum Either<V: Lanes> {
    Single(Single<V>),
    Bundle(Bundle<V>),
}

macro_rules! each {
    ($either:expr, $group:ident => $work:expr) => {
        match $either {
            Either::Single($group) => $work,
            Either::Bundle($group) => $work,
        }
    };
}

macro_rules! forward {
    ($(fn $name:ident(&$($mutable:ident)? [$self:ident] $(, $argument:ident: $kind:ty)*) $(-> $answer:ty)?;)*) => {$(
        #[inline(always)]
        fn $name(&$($mutable)? $self $(, $argument: $kind)*) $(-> $answer)? {
            each!($self, group => group.$name($($argument),*))
        }
    )*};
}

impl<V: Lanes> Either<V> {
    fn parts(&self) -> (Option<&Single<V>>, Option<&Bundle<V>>) {
        match self {
            Self::Single(single) => (Some(single), None),
            Self::Bundle(bundle) => (None, Some(bundle)),
        }
    }
}

impl<V: Lanes> Memory<V> for Either<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        each!(self, group => group.visit(visitor));
    }
}

impl<V: Lanes> Group<V> for Either<V> {
    const PREDICTS_NO_CHANGE: bool = false;

    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        if is_single(spec) {
            Self::Single(Single::new(spec, gather, newmark))
        } else {
            Self::Bundle(Bundle::new(spec, gather, newmark))
        }
    }

    forward! {
        fn force(&[self]) -> V;
        fn restoring_force(&[self]) -> V;
        fn predicted_force(&[self]) -> V;
        fn force_scale(&[self]) -> V;
        fn trial(&mut [self], from: V, step: V) -> V;
        fn trial_response(&[self], from: V, step: V) -> (V, V);
        fn commit(&mut [self], from: V, step: V);
        fn aim(&mut [self], deformation: V, rate: V);
        fn resume(&mut [self], deformation: V);
        fn damping_jump(&[self]) -> Option<V>;
        fn peak_force(&[self]) -> V;
        fn peak_total_force(&[self]) -> V;
        fn damping_work(&[self]) -> V;
    }

    fn springs(&self) -> impl Iterator<Item = &dyn Inspect<V>> {
        let (single, bundle) = self.parts();
        let own = single.into_iter().flat_map(Single::springs);
        own.chain(bundle.into_iter().flat_map(Bundle::springs))
    }

    fn dampers(&self) -> impl Iterator<Item = (&dyn Inspect<V>, V)> {
        self.parts().1.into_iter().flat_map(Bundle::dampers)
    }
}
