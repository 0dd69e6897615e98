//! A group of either kind, so that one odd story leaves the others their short way.

use super::spring::Inspect;
use super::{Bundle, Group, Jump, Single, is_single};
use crate::lanes::Lanes;
use crate::memory::{Memory, Visitor};
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

#[derive(Clone)]
#[repr(u8)]
pub enum Either<V: Lanes> {
    Single(Single<V>),
    Bundle(Bundle<V>),
}

macro_rules! each {
    ($either:expr, $group:ident => $work:expr) => {
        match $either {
            Either::Single($group) => $work,
            Either::Bundle($group) => {
                // So that the compiler keeps its registers for the plain stories.
                std::hint::cold_path();
                $work
            }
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
    /// Commits a move from rest that is too slow for any damping to feel.
    pub fn preload(&mut self, step: V) {
        match self {
            Self::Single(single) => {
                single.trial(V::zero(), step);
                single.commit(V::zero(), step);
            }
            Self::Bundle(bundle) => bundle.preload(step),
        }
    }

    /// See [`Bundle::bear`].
    #[inline(always)]
    pub fn bear(&mut self, axial_ratio: V, deformation: V) {
        if let Self::Bundle(bundle) = self {
            bundle.bear(axial_ratio, deformation);
        }
    }

    pub fn drop_dampers(&mut self) {
        if let Self::Bundle(bundle) = self {
            bundle.drop_dampers();
        }
    }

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
    const MIXED: bool = true;

    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self {
        if is_single(spec) && spec.tangent_damping.is_none() {
            Self::Single(Single::new(spec, gather, newmark))
        } else {
            Self::Bundle(Bundle::new(spec, gather, newmark))
        }
    }

    #[inline(always)]
    fn is_plain(&self) -> bool {
        matches!(self, Self::Single(_))
    }

    forward! {
        fn force(&[self]) -> V;
        fn restoring_force(&[self]) -> V;
        fn predicted_force(&[self]) -> V;
        fn predicted_mean_force(&[self]) -> V;
        fn force_scale(&[self]) -> V;
        fn trial(&mut [self], from: V, step: V) -> V;
        fn trial_response(&[self], from: V, step: V) -> (V, V);
        fn commit(&mut [self], from: V, step: V) -> Jump<V>;
        fn take_mobility(&mut [self], mobility: V);
        fn aim(&mut [self], deformation: V, lag: V);
        fn resume(&mut [self], deformation: V);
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
