//! A scheme with a lag, on a chain that is written as a mesh for its damping matrix.
//!
//! Such a mesh has a mass on every unknown, and no members, gravity or probes.

use super::rows::{dot, spread};
use super::{Mesh, MeshPlan};
use crate::lanes::Lanes;
use crate::link::Group;
use crate::newmark::{Mass, Newmark, Sums};
use crate::system::Between;

#[derive(Clone)]
pub struct Lags<V> {
    /// For each unknown: its lag, its rate at standstill, and the damping matrix's drag on it.
    lags: Vec<V>,
    rates: Vec<V>,
    drags: Vec<V>,
    /// For each link.
    link_drags: Vec<V>,
    /// All that the lags put into a step's loads.
    pub loads: Vec<V>,
}

impl<V: Lanes> Lags<V> {
    pub fn new(plan: &MeshPlan) -> Self {
        let zeros = vec![V::zero(); plan.unknowns()];
        Self {
            lags: zeros.clone(),
            rates: zeros.clone(),
            drags: zeros.clone(),
            link_drags: vec![V::zero(); plan.links()],
            loads: zeros,
        }
    }

    pub fn energy(&self, masses: &[(usize, Mass<V>)], newmark: &Newmark<V>) -> V {
        masses.iter().fold(V::zero(), |sum, (place, mass)| {
            sum + mass.lagged_energy(self.lags[*place], newmark)
        })
    }
}

impl<V: Lanes> Mesh<V> {
    /// Finds the next step's lags, from the ground's acceleration at its start.
    #[inline(always)]
    pub(super) fn look_ahead(&mut self, ground: V, newmark: &Newmark<V>) {
        let Some(next) = &mut self.lags else {
            return;
        };
        for (place, mass) in &self.masses {
            let lag = mass.lag(ground, newmark);
            next.lags[*place] = lag;
            next.rates[*place] = mass.rate_at_standstill(lag, newmark);
            next.loads[*place] = -mass.resistance(lag, newmark);
            next.drags[*place] = V::zero();
        }
        for (&(a, b, _), &value) in self.plan.damping.iter().zip(&self.damping) {
            next.drags[a] = value.mul_add(next.lags[b], next.drags[a]);
            if a != b {
                next.drags[b] = value.mul_add(next.lags[a], next.drags[b]);
            }
        }
        for (load, drag) in next.loads.iter_mut().zip(&mut next.drags) {
            *drag = newmark.drag(V::one(), *drag);
            *load = *load - *drag;
        }
        let links = self.links.iter_mut().zip(&mut next.link_drags);
        for ((link, drag), row) in links.zip(self.plan.incidence.iter()) {
            *drag = newmark.drag(link.viscosity, dot(row, &next.lags));
            spread(row, -*drag, &mut next.loads);
            link.group.aim(link.deformation, dot(row, &next.rates));
        }
    }

    #[inline(never)]
    pub(super) fn commit_lagged(&mut self, ground: Between<V>, newmark: &Newmark<V>) -> Sums<V> {
        V::enabled(
            #[inline(always)]
            || {
                let mut sums = Sums::zero();
                let Some(last) = &self.lags else {
                    return sums;
                };
                for (link, &drag) in self.links.iter_mut().zip(&last.link_drags) {
                    link.commit_lagged(drag, newmark, &mut sums.dissipation);
                }
                let mut dragged = V::zero();
                for (place, mass) in &mut self.masses {
                    let (step, lag) = (self.moves[*place], last.lags[*place]);
                    let moved = mass.commit_lagged(step, lag, ground.mean, newmark, &mut sums);
                    sums.moved += moved;
                    self.displacements[*place] += step;
                    dragged = last.drags[*place].mul_add(step, dragged);
                }
                let damped = self.damped(V::zero());
                sums.dissipation += damped.mul_add(newmark.travel_gain, dragged * newmark.dt);
                self.look_ahead(ground.now, newmark);
                sums
            },
        )
    }
}
