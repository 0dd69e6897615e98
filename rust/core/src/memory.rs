//! What a run must remember to go on later.

use crate::lanes::Lanes;

/// Is handed each number in turn, to read it or to replace it.
pub type Visitor<'a, V> = &'a mut dyn FnMut(&mut V);

/// One walk serves to save and to load, so the two cannot fall out of step.
pub trait Memory<V> {
    fn visit(&mut self, visitor: Visitor<V>);
}

impl<V: Lanes> Memory<V> for () {
    fn visit(&mut self, _: Visitor<V>) {}
}

impl<V: Lanes> Memory<V> for V {
    fn visit(&mut self, visitor: Visitor<V>) {
        visitor(self);
    }
}

impl<V: Lanes, const N: usize> Memory<V> for [V; N] {
    fn visit(&mut self, visitor: Visitor<V>) {
        self.iter_mut().for_each(visitor);
    }
}

/// A truth value for each lane, which is saved as one or zero.
#[derive(Clone, Copy)]
pub struct Flag<V: Lanes>(pub V::Mask);

impl<V: Lanes> Flag<V> {
    #[inline(always)]
    pub fn flipped(self, lanes: V::Mask) -> Self {
        Self((self.0 & !lanes) | (!self.0 & lanes))
    }
}

impl<V: Lanes> Memory<V> for Flag<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        let mut number = V::one().only(self.0);
        visitor(&mut number);
        self.0 = number.gt(V::zero());
    }
}

/// Implements [`Memory`] for a struct. It does not compile unless every field is named.
macro_rules! memory {
    ($name:ident<V $(, $inner:ident)?> { $($field:ident),* $(,)? }) => {
        impl<V: Lanes $(, $inner: $crate::memory::Memory<V>)?> $crate::memory::Memory<V>
            for $name<V $(, $inner)?>
        {
            fn visit(&mut self, visitor: $crate::memory::Visitor<V>) {
                let Self { $($field),* } = self;
                $($crate::memory::Memory::visit($field, visitor);)*
            }
        }
    };
}
pub(crate) use memory;
