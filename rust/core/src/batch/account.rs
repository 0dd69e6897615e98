//! Turns a block's state into rows of results.

use super::layout::{Instant, Layout, Total};
use crate::lanes::Lanes;
use crate::laws::Role;
use crate::link::{Group, Inspect, Link, unload};
use crate::memory::memory;
use crate::model::Model;
use crate::newmark::{Newmark, Sums};
use crate::system::LinearSystem;

/// The work of the ground and of linear damping so far.
#[derive(Clone, Copy)]
pub struct Works<V> {
    /// Negated.
    input: V,
    /// Times `dt`.
    damping: V,
}

memory!(Works<V> { input, damping });

impl<V: Lanes> Works<V> {
    pub fn zero() -> Self {
        Self {
            input: V::zero(),
            damping: V::zero(),
        }
    }

    /// Counts `energy` as put in.
    pub fn add_input(&mut self, energy: V) {
        self.input = self.input - energy;
    }

    /// For a step that is `step_ratio` times shorter.
    pub fn change_step(&mut self, step_ratio: V) {
        self.damping = self.damping / step_ratio;
    }

    #[inline(always)]
    pub fn add(&mut self, sums: Sums<V>, ground: V) {
        self.input = ground.mul_add(sums.moved, self.input);
        self.damping += sums.dissipation;
    }
}

/// The state of a block, in the `wanted` lanes.
pub struct Account<'a, V: Lanes, S> {
    pub model: &'a Model,
    pub system: &'a S,
    pub newmark: Newmark<V>,
    pub works: Works<V>,
    /// Each link's highest and lowest deformation in earlier events; empty if there were none.
    pub earlier: &'a [[V; 2]],
    pub wanted: V::Mask,
}

struct Energies<V> {
    input: V,
    kinetic: V,
    damping: V,
    strain: V,
    /// Work that elastic laws took and will not give back: a finite step's error at a corner.
    lost: V,
}

impl<V: Lanes, S: LinearSystem<V>> Account<'_, V, S> {
    /// Fills the row of totals, but for the status, β, the steps and the residuals.
    pub fn totals(&self, layout: &Layout, row: &mut [V]) {
        let mut put = |quantity: Total, index, value| row[layout.column(quantity, index)] = value;
        let energy = self.energies(&mut |link, plastic| put(Total::Plastic, link, plastic));
        let rest = energy.input - energy.kinetic - energy.damping - energy.strain + energy.lost;
        put(Total::FellAfterwards, 0, V::zero());
        put(Total::Dt, 0, self.newmark.dt);
        put(Total::Input, 0, energy.input);
        put(Total::Kinetic, 0, energy.kinetic);
        put(Total::Damping, 0, energy.damping);
        put(Total::Strain, 0, energy.strain);
        put(
            Total::Imbalance,
            0,
            (rest / energy.input).only(!energy.input.eq(V::zero())),
        );
        for (index, floor) in self.system.reported_masses(self.model).enumerate() {
            put(Total::PeakAcceleration, index, floor.peak_acceleration());
        }
        for (index, probe) in self.system.probes().iter().enumerate() {
            put(Total::ProbeHigh, index, probe.high);
            put(Total::ProbeLow, index, probe.low);
        }
        for (index, (damper, peak)) in self.dampers().enumerate() {
            put(Total::DamperPeakForce, index, peak);
            put(
                Total::DamperWork,
                index,
                damper.tally(V::zero()).double_work * 0.5,
            );
        }
        let mut count = 0;
        for (index, link) in self.system.links().enumerate() {
            if index == 0 {
                put(Total::FirstTotalForce, 0, link.group.peak_total_force());
            }
            put(Total::High, index, link.high);
            put(Total::Low, index, link.low);
            put(Total::PeakForce, index, link.group.peak_force());
            let [high, low] = self.extremes(index, link);
            if !self.earlier.is_empty() {
                put(Total::Farthest, index, high.max(-low));
            }
            for spring in link.group.springs() {
                let ((k, fy), tally) = (spring.yield_point(), spring.tally(link.deformation));
                let ratio = spring.yield_ratio();
                let yielded = high.max(-low * ratio).gt(spring.least_yielding());
                let eta = |flow: V| (flow * 0.5 / fy).only(yielded);
                put(
                    Total::EtaPlus,
                    count,
                    eta(tally.gross_flow + tally.net_flow),
                );
                put(
                    Total::EtaMinus,
                    count,
                    eta(tally.gross_flow - tally.net_flow) * ratio,
                );
                put(Total::DuctilityPlus, count, high.max(V::zero()) * k / fy);
                put(
                    Total::DuctilityMinus,
                    count,
                    low.min(V::zero()).abs() * k / fy * ratio,
                );
                count += 1;
            }
        }
    }

    /// Fills in the row's residuals, and returns the lanes that have nowhere to rest. `limits` are
    /// the stories' drifts at collapse, if they have any.
    pub fn residuals(&self, limits: &[V], layout: &Layout, row: &mut [V]) -> V::Mask {
        let residuals = self.system.residuals(self.wanted);
        let mut falls = V::nowhere();
        for (index, (link, residual)) in self.system.links().zip(residuals).enumerate() {
            // With nowhere to rest, a story goes on to the drift that counts as collapse.
            let story = index.checked_sub(self.model.story_links.start);
            let limit = story
                .and_then(|story| limits.get(story).copied())
                .unwrap_or(V::zero());
            let fallen = limit.max(link.deformation.abs()).copysign(link.deformation);
            row[layout.column(Total::Residual, index)] =
                V::select(residual.falls, fallen, residual.deformation);
            falls = falls | residual.falls;
        }
        falls
    }

    /// Fills a row of the history.
    pub fn instant(&self, step: usize, ground: V, layout: &Layout, row: &mut [V]) {
        let mut put = |quantity: Instant, index, value| row[layout.column(quantity, index)] = value;
        let energy = self.energies(&mut |link, plastic| put(Instant::Plastic, link, plastic));
        put(Instant::Time, 0, self.newmark.dt * step as f64);
        put(Instant::Ground, 0, ground);
        put(Instant::Input, 0, energy.input);
        put(Instant::Kinetic, 0, energy.kinetic);
        put(Instant::Damping, 0, energy.damping);
        put(Instant::Strain, 0, energy.strain);
        for (index, floor) in self.system.reported_masses(self.model).enumerate() {
            put(Instant::Acceleration, index, floor.acceleration);
        }
        for (index, probe) in self.system.probes().iter().enumerate() {
            put(Instant::Probe, index, probe.value);
        }
        for (index, (damper, _)) in self.dampers().enumerate() {
            put(Instant::DamperForce, index, damper.force());
        }
        for (index, displacement) in self.system.displacements().enumerate() {
            put(Instant::Displacement, index, displacement);
        }
        let mut count = 0;
        for (index, link) in self.system.links().enumerate() {
            put(Instant::Deformation, index, link.deformation);
            put(Instant::Force, index, link.group.restoring_force());
            for spring in link.group.springs() {
                put(Instant::SpringForce, count, spring.force());
                count += 1;
            }
        }
    }

    /// A link's highest and lowest deformation in any event.
    fn extremes(&self, index: usize, link: &Link<V, S::Group>) -> [V; 2] {
        match self.earlier.get(index) {
            Some([high, low]) => [high.max(link.high), low.min(link.low)],
            None => [link.high, link.low],
        }
    }

    fn dampers(&self) -> impl Iterator<Item = (&dyn Inspect<V>, V)> {
        self.system.links().flat_map(|link| link.group.dampers())
    }

    /// Also hands each link's plastic energy to `put_plastic`.
    fn energies(&self, put_plastic: &mut dyn FnMut(usize, V)) -> Energies<V> {
        let mut energy = Energies {
            input: self.system.vertical_input() - self.works.input,
            kinetic: self.system.kinetic_energy(&self.newmark),
            damping: self.works.damping / self.newmark.dt,
            strain: self.system.strain_energy(),
            lost: V::zero(),
        };
        for (index, link) in self.system.links().enumerate() {
            energy.damping += link.group.damping_work();
            energy.strain += link.geometric_stiffness * link.deformation * link.deformation * 0.5;
            let (mut plastic, [high, low]) = (V::zero(), self.extremes(index, link));
            for spring in link.group.springs() {
                energy.strain += spring.tally(link.deformation).double_work * 0.5;
                let kept = self.kept(spring, link.deformation, high.max(-low));
                match spring.role() {
                    Role::Yielding => plastic += kept,
                    _ => energy.lost += kept,
                }
            }
            put_plastic(index, plastic);
        }
        energy
    }

    /// A spring's work less what unloading gives back.
    fn kept(&self, spring: &dyn Inspect<V>, deformation: V, peak: V) -> V {
        let given_back = spring.stored_energy(deformation).unwrap_or_else(|| {
            let after = |step| spring.probe(deformation, step);
            let unloaded = unload(deformation, self.wanted, spring.is_curved(), &after);
            unloaded.work.only(unloaded.rests)
        });
        let tally = spring.tally(deformation);
        let kept = tally.double_work * 0.5 - given_back;
        // A spring that never yielded shows zero, not the rounding of a long sum.
        let rounding = spring.yield_point().0 * peak * peak * 1e-11;
        kept.only(!(tally.gross_flow.eq(V::zero()) & kept.abs().le(rounding)))
    }
}
