//! A run's state as a row of numbers, from which a later run goes on.

use super::account::Works;
use crate::lanes::Lanes;
use crate::link::Group;
use crate::memory::{Memory, Visitor};
use crate::newmark::Newmark;
use crate::param::{Gather, Param, in_lane};
use crate::system::LinearSystem;

/// The first number of a row.
pub const STATUS: usize = 0;

/// Saved rows, of which `row` picks one for each run. A row may be padded past the state's end.
pub struct Start<'a> {
    pub rows: &'a [f64],
    pub width: usize,
    pub row: Param,
}

/// What a run inherits besides its linear system's own state.
#[derive(Clone)]
pub struct Carried<V> {
    pub status: V,
    /// The scheme in whose terms the velocities, the accelerations and the damping's work are kept.
    dt: V,
    mass_damping: V,
    pub ground_velocity: V,
    pub works: Works<V>,
    /// Each link's highest and lowest deformation in the events before; empty if there were none.
    pub extremes: Vec<[V; 2]>,
}

impl<V: Lanes> Carried<V> {
    pub fn at_rest(newmark: &Newmark<V>) -> Self {
        Self {
            status: V::zero(),
            dt: newmark.dt,
            mass_damping: newmark.mass_damping,
            ground_velocity: V::zero(),
            works: Works::zero(),
            extremes: Vec::new(),
        }
    }

    fn visit<S: LinearSystem<V>>(&mut self, system: &mut S, visitor: Visitor<V>) {
        for number in [
            &mut self.status,
            &mut self.dt,
            &mut self.mass_damping,
            &mut self.ground_velocity,
        ] {
            visitor(number);
        }
        self.works.visit(visitor);
        self.extremes.resize(system.links().count(), [V::zero(); 2]);
        self.extremes
            .as_flattened_mut()
            .iter_mut()
            .for_each(&mut *visitor);
        system.visit(visitor);
    }

    /// The state of every lane, with this event's extremes taken in.
    pub fn saved<S: LinearSystem<V>>(mut self, system: &mut S) -> Vec<V> {
        self.extremes.resize(system.links().count(), [V::zero(); 2]);
        for ([high, low], link) in self.extremes.iter_mut().zip(system.links()) {
            (*high, *low) = (high.max(link.high), low.min(link.low));
        }
        let mut row = Vec::new();
        self.visit(system, &mut |number| row.push(*number));
        row
    }

    /// Puts `system` into its saved state, with its peaks started anew and its factors fresh.
    pub fn loaded<S: LinearSystem<V>>(
        start: &Start,
        system: &mut S,
        gather: Gather,
        newmark: &Newmark<V>,
    ) -> Self {
        let first = |&run: &usize| start.row.at(run, gather.batch) as usize * start.width;
        let firsts: Vec<usize> = gather.runs.iter().map(first).collect();
        let (mut carried, mut column) = (Self::at_rest(newmark), 0);
        carried.visit(system, &mut |number| {
            *number = V::from_fn(|lane| start.rows[in_lane(&firsts, lane) + column]);
            column += 1;
        });
        let before = Newmark::average(carried.dt, carried.mass_damping);
        carried.works.change_step(before.dt / newmark.dt);
        (carried.dt, carried.mass_damping) = (newmark.dt, newmark.mass_damping);
        for link in system.links_mut() {
            (link.high, link.low) = (link.deformation, link.deformation);
            link.group.resume(link.deformation);
        }
        system.resume(&before, newmark);
        carried
    }
}
