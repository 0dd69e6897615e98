//! The linear system of a frame, or of a chain that is pushed statically: sparse matrices.
//!
//! Moves are measured from the state under gravity. There the links are preloaded, and a constant
//! load holds their forces.

mod plan;
mod rows;
mod sparse;
mod statics;

use std::sync::Arc;

pub use plan::MeshPlan;
use rows::{Weights, dot, spread};
use sparse::Factors;
pub use statics::Statics;

use crate::lanes::{Lanes, Mask};
use crate::link::{Either, Group, Link, Residual};
use crate::memory::{Memory, Visitor};
use crate::model::{Direction, Model};
use crate::newmark::{Mass, Newmark, Sums};
use crate::param::Gather;
use crate::system::{Between, LinearSystem, Probe};

#[derive(Clone)]
pub struct Mesh<V: Lanes> {
    plan: Arc<MeshPlan>,
    links: Vec<Link<V, Either<V>>>,
    /// Each link's slope at rest.
    rest_slopes: Vec<V>,
    /// Each with its place among the unknowns.
    masses: Vec<(usize, Mass<V>)>,
    /// The weights of the plan's stiffness and of its probes, where the runs differ in them.
    stiffness_weights: Vec<V>,
    probe_weights: Vec<V>,
    stiffness_damping: V,
    damping: Vec<V>,
    probes: Vec<Probe<V>>,
    /// The load that holds the preloads, and the work that those took.
    gravity: Vec<V>,
    preload_work: V,
    /// The ground's mean vertical acceleration in this step and in the next, and its work so far.
    vertical: V,
    next_vertical: V,
    vertical_input: V,
    /// `gravity - K u`
    standing: Vec<V>,
    displacements: Vec<V>,
    /// The last solve's moves.
    moves: Vec<V>,
    /// The loads from the jumps of tangent damping; zero but within a commit.
    jumps: Vec<V>,
    /// Half the step's stiffness, without the links.
    bare: Vec<V>,
    factors: Factors<V>,
    /// What each link has added to them.
    factored: Vec<V>,
}

impl<V: Lanes> Mesh<V> {
    pub fn new(model: &Model, plan: &Arc<MeshPlan>, gather: Gather, newmark: &Newmark<V>) -> Self {
        let zeros = vec![V::zero(); plan.unknowns()];
        let (mut gravity, mut preload_work) = (zeros.clone(), V::zero());
        let specs = model
            .links
            .iter()
            .zip(&plan.preloads)
            .zip(plan.incidence.iter());
        let links: Vec<Link<V, Either<V>>> = specs
            .map(|((spec, preload), row)| {
                let link = Link::preloaded(spec, gather, newmark, gather.get(preload));
                spread(row, link.group.force(), &mut gravity);
                preload_work += link.group.force() * link.deformation * 0.5;
                link
            })
            .collect();
        let masses = model.masses.iter().enumerate();
        let mut mesh = Self {
            plan: Arc::clone(plan),
            rest_slopes: links.iter().map(|link| link.slope).collect(),
            links,
            masses: masses
                .map(|(unknown, mass)| {
                    (
                        plan.pattern.place(unknown),
                        Mass::new(gather.get(mass), newmark),
                    )
                })
                .collect(),
            stiffness_weights: plan.stiffness.gathered(gather),
            probe_weights: plan.probe_moves.gathered(gather),
            vertical: V::zero(),
            next_vertical: V::zero(),
            vertical_input: V::zero(),
            stiffness_damping: gather.get(&plan.stiffness_damping),
            damping: plan
                .damping
                .iter()
                .map(|entry| gather.get(&entry.2))
                .collect(),
            probes: plan
                .probe_starts
                .iter()
                .map(|start| Probe::new(gather.get(start)))
                .collect(),
            standing: gravity.clone(),
            gravity,
            preload_work,
            displacements: zeros.clone(),
            jumps: zeros.clone(),
            moves: zeros,
            bare: Vec::new(),
            factors: Factors::new(&plan.pattern),
            factored: vec![V::zero(); plan.links()],
        };
        mesh.hand_out_mobilities(newmark);
        mesh.read_probes();
        mesh.set_scheme(newmark);
        mesh
    }

    /// Each link's is that of the masses at its ends, as if all joints without mass were held.
    fn hand_out_mobilities(&mut self, newmark: &Newmark<V>) {
        let mut inverse_masses = vec![V::zero(); self.plan.unknowns()];
        for (place, Mass { mass, .. }) in &self.masses {
            inverse_masses[*place] = (V::one() / *mass).only(mass.gt(V::zero()));
        }
        for (link, row) in self.links.iter_mut().zip(self.plan.incidence.iter()) {
            let each = row
                .iter()
                .map(|&(place, weight)| inverse_masses[place] * (weight * weight));
            let inverse_mass = each.fold(V::zero(), |sum, term| sum + term);
            link.group.take_mobility(newmark.mobility(inverse_mass));
        }
    }

    fn set_scheme(&mut self, newmark: &Newmark<V>) {
        let pattern = &self.plan.pattern;
        self.bare = vec![V::zero(); pattern.values()];
        let gain = self.stiffness_damping.mul_add(newmark.rate_gain, V::one());
        let mut weights = Weights(&self.stiffness_weights);
        for (a, row) in self.plan.stiffness.rows.iter().enumerate() {
            for &(b, shared) in row {
                let value = weights.next(shared);
                if b >= a {
                    self.bare[pattern.slot(a, b)] += gain * value;
                }
            }
        }
        for (&(a, b, _), &value) in self.plan.damping.iter().zip(&self.damping) {
            self.bare[pattern.slot(a, b)] += newmark.rate_gain * value;
        }
        for (place, mass) in &self.masses {
            self.bare[*place] += newmark.inertia * mass.mass;
        }
        for value in &mut self.bare {
            *value = *value * 0.5;
        }
        self.factors.stale.fill(true);
        self.factor(newmark);
    }

    #[inline(never)]
    fn factor(&mut self, newmark: &Newmark<V>) {
        V::enabled(
            #[inline(always)]
            || {
                let links = self.links.iter().zip(&mut self.factored);
                for ((link, factored), row) in links.zip(self.plan.incidence.iter()) {
                    let stiffness = link.stiffness(newmark.rate_gain) * 0.5;
                    if !stiffness.eq(*factored).all() {
                        *factored = stiffness;
                        for &(place, _) in row {
                            self.factors.stale[place] = true;
                        }
                    }
                }
                self.plan.pattern.factor(
                    &mut self.factors,
                    &self.bare,
                    #[inline(always)]
                    |column, values| {
                        for &(slot, link, weight) in &self.plan.stamps[column] {
                            values[slot] =
                                V::splat(weight).mul_add(self.factored[link], values[slot]);
                        }
                    },
                );
            },
        );
    }

    /// Leaves in `moves` the solution for the masses' loads and those already there.
    #[inline(never)]
    fn solve_loads(&mut self, ground: V) {
        V::enabled(
            #[inline(always)]
            || {
                for ((place, mass), direction) in self.masses.iter().zip(&self.plan.directions) {
                    let ground = match direction {
                        Direction::Horizontal => ground,
                        Direction::Vertical => self.vertical,
                    };
                    self.moves[*place] = mass.load(ground, self.moves[*place]);
                }
                self.plan.pattern.solve(&self.factors, &mut self.moves);
            },
        );
    }

    #[inline(always)]
    fn commit(&mut self, ground: V, newmark: &Newmark<V>) -> Sums<V> {
        let (mut sums, mut strained, mut jumped) = (Sums::zero(), V::zero(), false);
        for (link, row) in self.links.iter_mut().zip(self.plan.incidence.iter()) {
            if let Some(jump) = link.commit(link.step, &mut sums.dissipation) {
                spread(row, jump, &mut self.jumps);
                jumped = true;
            }
        }
        let mut lifted = V::zero();
        for ((place, mass), &direction) in self.masses.iter_mut().zip(&self.plan.directions) {
            let step = self.moves[*place];
            if direction == Direction::Horizontal {
                mass.commit((step, step), ground, newmark, &mut sums.dissipation);
                sums.moved = mass.mass.mul_add(step, sums.moved);
            } else {
                mass.commit((step, step), self.vertical, newmark, &mut sums.dissipation);
                lifted = mass.mass.mul_add(step, lifted);
            }
        }
        if jumped {
            self.allow_for_jumps(newmark);
        }
        self.vertical_input = (-self.vertical).mul_add(lifted, self.vertical_input);
        let mut weights = Weights(&self.stiffness_weights);
        let states = self
            .standing
            .iter_mut()
            .zip(&mut self.displacements)
            .zip(&self.moves);
        for (((standing, displacement), &step), row) in states.zip(self.plan.stiffness.rows.iter())
        {
            let force = weights.dot(row, &self.moves);
            *standing = *standing - force;
            *displacement += step;
            strained = force.mul_add(step, strained);
        }
        sums.dissipation = strained.mul_add(self.stiffness_damping, sums.dissipation);
        sums.dissipation = self.damped(sums.dissipation);
        self.read_probes();
        sums
    }

    /// `sum` plus `Δuᵀ C Δu`, for the further damping matrix.
    #[inline(always)]
    fn damped(&self, mut sum: V) -> V {
        for (&(a, b, _), &value) in self.plan.damping.iter().zip(&self.damping) {
            let value = if a == b { value } else { value + value };
            sum = (value * self.moves[a]).mul_add(self.moves[b], sum);
        }
        sum
    }

    /// Hands the jumps of tangent damping to the masses. What falls on a joint without mass
    /// reaches them through the members, as a load in a step does.
    #[inline(never)]
    fn allow_for_jumps(&mut self, newmark: &Newmark<V>) {
        V::enabled(
            #[inline(always)]
            || {
                let loads = &mut self.jumps;
                for (place, mass) in &mut self.masses {
                    let has_mass = mass.mass.gt(V::zero());
                    mass.allow_for_jump((loads[*place] / mass.mass).only(has_mass));
                    loads[*place] = loads[*place].only(!has_mass);
                }
                self.plan.pattern.solve(&self.factors, loads);
                for (place, mass) in &mut self.masses {
                    mass.allow_for_jump(loads[*place] * newmark.inertia * 0.5);
                }
                loads.fill(V::zero());
            },
        );
    }

    #[inline(always)]
    fn read_probes(&mut self) {
        let rows = self
            .plan
            .probe_moves
            .rows
            .iter()
            .zip(self.plan.probe_forces.iter());
        let mut weights = Weights(&self.probe_weights);
        for (probe, (moves, forces)) in self.probes.iter_mut().zip(rows) {
            let mut change = weights.dot(moves, &self.displacements);
            for &(link, weight) in forces {
                change = V::splat(weight).mul_add(self.links[link].group.force(), change);
            }
            probe.read(change);
        }
        for &(link, probe) in &self.plan.interactions {
            let link = &mut self.links[link];
            link.group.bear(self.probes[probe].value, link.deformation);
        }
    }
}

impl<V: Lanes> Memory<V> for Mesh<V> {
    fn visit(&mut self, visitor: Visitor<V>) {
        for link in &mut self.links {
            link.visit(visitor);
        }
        for (_, mass) in &mut self.masses {
            mass.visit(visitor);
        }
        // By the unknowns' own order, since that of elimination is the plan's choice.
        for unknown in 0..self.plan.unknowns() {
            let place = self.plan.pattern.place(unknown);
            visitor(&mut self.standing[place]);
            visitor(&mut self.displacements[place]);
        }
        visitor(&mut self.vertical_input);
    }
}

impl<V: Lanes> LinearSystem<V> for Mesh<V> {
    type Group = Either<V>;
    const MOVES_VERTICALLY: bool = true;

    #[inline(always)]
    fn links(&self) -> impl Iterator<Item = &Link<V, Either<V>>> {
        self.links.iter()
    }

    #[inline(always)]
    fn links_mut(&mut self) -> impl Iterator<Item = &mut Link<V, Either<V>>> {
        self.links.iter_mut()
    }

    fn masses(&self) -> impl Iterator<Item = &Mass<V>> {
        self.masses.iter().map(|(_, mass)| mass)
    }

    fn probes(&self) -> &[Probe<V>] {
        &self.probes
    }

    fn displacements(&self) -> impl Iterator<Item = V> {
        (0..self.plan.unknowns())
            .map(|unknown| self.displacements[self.plan.pattern.place(unknown)])
    }

    #[inline(always)]
    fn mass_displacements(&self) -> impl Iterator<Item = V> {
        let places = self.masses.iter().map(|(place, _)| *place);
        places.map(|place| self.displacements[place])
    }

    fn resume(&mut self, before: &Newmark<V>, newmark: &Newmark<V>) {
        for (_, mass) in &mut self.masses {
            mass.resume(before, newmark);
        }
        self.probes.iter_mut().for_each(Probe::restart);
        self.read_probes();
        self.set_scheme(newmark);
    }

    #[inline(always)]
    fn load(
        &mut self,
        ground: V,
        newmark: &Newmark<V>,
        refactor: bool,
        mut mean_force: impl FnMut(usize, &mut Link<V, Either<V>>) -> V,
    ) {
        self.moves.copy_from_slice(&self.standing);
        let rows = self.plan.incidence.iter();
        for (index, (link, row)) in self.links.iter_mut().zip(rows).enumerate() {
            spread(row, -mean_force(index, link), &mut self.moves);
        }
        if refactor {
            self.factor(newmark);
        }
        self.solve_loads(ground);
    }

    #[inline(always)]
    fn solve(&mut self, mut try_step: impl FnMut(usize, &mut Link<V, Either<V>>, V)) {
        let rows = self.plan.incidence.iter();
        for (index, (link, row)) in self.links.iter_mut().zip(rows).enumerate() {
            try_step(index, link, dot(row, &self.moves));
        }
    }

    #[inline(always)]
    fn advance(&mut self, ground: Between<V>, newmark: &Newmark<V>) -> Sums<V> {
        let sums = self.commit(ground.mean, newmark);
        self.vertical = self.next_vertical;
        self.load_as_predicted(ground.next_mean, newmark);
        sums
    }

    #[inline(always)]
    fn shake_vertically(&mut self, mean: V, next_mean: V) {
        (self.vertical, self.next_vertical) = (mean, next_mean);
    }

    fn vertical_input(&self) -> V {
        self.vertical_input
    }

    fn strain_energy(&self) -> V {
        // `u K u / 2 - gravity u`, less the work that the links had taken at the start.
        let loads = self
            .standing
            .iter()
            .zip(&self.gravity)
            .zip(&self.displacements);
        loads.fold(
            -self.preload_work,
            |sum, ((&standing, &gravity), &displacement)| {
                sum - (standing + gravity) * displacement * 0.5
            },
        )
    }

    fn residuals(&self, wanted: V::Mask) -> Vec<Residual<V>> {
        Statics::unloaded(self, wanted)
    }
}
