//! The linear part of a model: what is left once each link stands as a straight line.

use std::ops::Range;

use crate::lanes::Lanes;
use crate::link::{Group, Link, Residual};
use crate::memory::Memory;
use crate::model::Model;
use crate::newmark::{Mass, Newmark, Sums};

/// A quantity that is watched through a run.
#[derive(Clone, Copy)]
pub struct Probe<V> {
    start: V,
    pub value: V,
    pub high: V,
    pub low: V,
}

impl<V: Lanes> Probe<V> {
    pub fn new(start: V) -> Self {
        let never = V::splat(f64::INFINITY);
        Self {
            start,
            value: start,
            high: -never,
            low: never,
        }
    }

    pub fn restart(&mut self) {
        *self = Self::new(self.start);
    }

    #[inline(always)]
    pub fn read(&mut self, change: V) {
        self.value = self.start + change;
        self.high = self.high.max(self.value);
        self.low = self.low.min(self.value);
    }
}

/// The ground's mean acceleration in the step being solved, and in the next.
#[derive(Clone, Copy)]
pub struct Between<V> {
    pub mean: V,
    pub next_mean: V,
}

pub trait LinearSystem<V: Lanes>: Memory<V> + Sized {
    type Group: Group<V>;
    const MOVES_VERTICALLY: bool = false;

    fn links(&self) -> impl Iterator<Item = &Link<V, Self::Group>>;
    fn links_mut(&mut self) -> impl Iterator<Item = &mut Link<V, Self::Group>>;
    fn masses(&self) -> impl Iterator<Item = &Mass<V>>;

    #[inline(always)]
    fn stories(&self, model: &Model) -> impl Iterator<Item = &Link<V, Self::Group>> {
        let Range { start, end } = model.story_links;
        self.links().take(end).skip(start)
    }

    #[inline(always)]
    fn reported_masses(&self, model: &Model) -> impl Iterator<Item = &Mass<V>> {
        let Range { start, end } = model.reported_masses;
        self.masses().take(end).skip(start)
    }

    fn probes(&self) -> &[Probe<V>] {
        &[]
    }

    /// Every unknown, where the links' deformations do not tell them.
    fn displacements(&self) -> impl Iterator<Item = V> {
        std::iter::empty()
    }

    /// Each mass's displacement from the ground.
    fn mass_displacements(&self) -> impl Iterator<Item = V>;

    /// Goes on from a memory that was saved under the scheme `before`, once the links
    /// have: starts the other peaks anew, and factors.
    fn resume(&mut self, before: &Newmark<V>, newmark: &Newmark<V>);

    /// Sets up the step with each link on a line. `mean_force(index, link)` gives the line's mean
    /// force over a zero step. With `refactor`, it may also change the line's
    /// slope, which changes nowhere else.
    fn load(
        &mut self,
        ground: V,
        newmark: &Newmark<V>,
        refactor: bool,
        mean_force: impl FnMut(usize, &mut Link<V, Self::Group>) -> V,
    );

    /// Solves the last `load`, and hands each link's step to `try_step(index, link, step)`.
    fn solve(&mut self, try_step: impl FnMut(usize, &mut Link<V, Self::Group>, V));

    /// Sets up a step with each link on the branch of its last.
    #[inline(always)]
    fn load_as_predicted(&mut self, ground: V, newmark: &Newmark<V>) {
        self.load(
            ground,
            newmark,
            false,
            #[inline(always)]
            |_, link| link.predicted_mean_force(),
        );
    }

    /// The size of deformation that the last solve cannot tell from zero, if it is known.
    fn deformation_noise(&self) -> V {
        V::zero()
    }

    /// Finds the first step's lags, if the scheme has any, from the ground's acceleration at its start.
    fn begin(&mut self, _ground: V, _newmark: &Newmark<V>) {}

    /// Commits the last solve and the links' last trials, and loads the next step as predicted.
    fn advance(&mut self, ground: Between<V>, newmark: &Newmark<V>) -> Sums<V>;

    /// With `MOVES_VERTICALLY`: the ground's mean upward acceleration in the step being solved,
    /// and in the one that `advance` will load.
    #[inline(always)]
    fn shake_vertically(&mut self, _mean: V, _next_mean: V) {}

    /// The work that the vertical shaking has done.
    fn vertical_input(&self) -> V {
        V::zero()
    }

    fn kinetic_energy(&self, newmark: &Newmark<V>) -> V {
        let energies = self.masses().map(|mass| mass.kinetic_energy(newmark));
        energies.fold(self.lagged_energy(newmark), |sum, energy| sum + energy)
    }

    /// The part of that which a scheme with a lag adds.
    fn lagged_energy(&self, _newmark: &Newmark<V>) -> V {
        V::zero()
    }

    /// The work of members and of gravity.
    fn strain_energy(&self) -> V {
        V::zero()
    }

    /// Where each link is left once the building is unloaded.
    fn residuals(&self, wanted: V::Mask) -> Vec<Residual<V>>;
}
