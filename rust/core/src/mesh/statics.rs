//! Equilibrium without inertia or damping, by the same iteration as a step in time.

use super::Mesh;
use super::rows::spread;
use crate::lanes::{Lanes, Mask};
use crate::link::{Group, Residual};
use crate::newmark::{Mass, Newmark};
use crate::newton::Newton;
use crate::system::LinearSystem;

const MAX_ROUNDS: usize = 200;
/// The change of the drifts, over the drifts, at which unloading has ended.
const STILL: f64 = 1e-11;
/// A drift (m) that only a mechanism reaches.
const GONE: f64 = 1e3;
/// The stiffness (1/s²) that ties each unit mass to where it stands. A trace is always left, so
/// that a mechanism's matrix can be factored; `relax` takes from the least to the most.
const TRACE: f64 = 1e-10;
const LEAST_TIE: f64 = 1e-3;
const FIRST_TIE: f64 = 1.0;
const MOST_TIE: f64 = 1e9;

/// The lanes in which a search for equilibrium found it, and those that ran away.
pub struct Sought<V: Lanes> {
    pub rests: V::Mask,
    pub falls: V::Mask,
}

#[derive(Clone)]
pub struct Statics<V: Lanes> {
    mesh: Mesh<V>,
    newton: Newton<V>,
    newmark: Newmark<V>,
}

impl<V: Lanes> Statics<V> {
    /// Stops all motion. The first guess is that every link unloads.
    pub fn new(mut mesh: Mesh<V>) -> Self {
        for (link, &slope) in mesh.links.iter_mut().zip(&mesh.rest_slopes) {
            link.group.drop_dampers();
            link.slope = slope;
        }
        for (_, mass) in &mut mesh.masses {
            *mass = Mass::new(mass.mass, &Newmark::stopped(V::zero()));
        }
        mesh.shake_vertically(V::zero(), V::zero());
        let mut statics = Self {
            newton: Newton::new(mesh.links.len()),
            mesh,
            newmark: Newmark::stopped(V::zero()),
        };
        statics.tie(V::splat(TRACE));
        statics
    }

    fn tie(&mut self, stiffness: V) {
        self.newmark = Newmark::stopped(stiffness);
        self.mesh.set_scheme(&self.newmark);
    }

    pub fn mesh(&self) -> &Mesh<V> {
        &self.mesh
    }

    /// Solves for equilibrium under gravity and `pushes(index)`, a load along each link.
    /// Returns the lanes that found a stable one. Nothing is committed.
    #[inline(never)]
    pub fn settle(&mut self, pushes: &dyn Fn(usize) -> V, wanted: V::Mask) -> V::Mask {
        let mesh = &mut self.mesh;
        // A step solves the mean of the equations at its two ends, so take the first one out.
        let mut loads: Vec<V> = mesh.standing.iter().map(|&load| load * 0.5).collect();
        for (index, (link, row)) in mesh
            .links
            .iter()
            .zip(mesh.plan.incidence.iter())
            .enumerate()
        {
            let carried = link
                .geometric_stiffness
                .mul_add(link.deformation, link.group.force());
            spread(row, (carried + pushes(index)) * 0.5, &mut loads);
        }
        std::mem::swap(&mut loads, &mut mesh.standing);
        let failed = V::enabled(
            #[inline(always)]
            || {
                mesh.load_as_predicted(V::zero(), &self.newmark);
                self.newton.step(mesh, V::zero(), &self.newmark, wanted)
            },
        );
        mesh.standing = loads;
        mesh.factors.definite() & !failed.unwrap_or(V::nowhere())
    }

    /// Creeps downhill in energy to equilibrium, and commits it. It is slower than `settle`, but
    /// crosses mechanisms and unstable states: each move is tied to where the last one ended, and
    /// the tie is let out as the moves succeed.
    pub fn relax(&mut self, pushes: &dyn Fn(usize) -> V, wanted: V::Mask) -> Sought<V> {
        let (mut rests, mut falls) = (V::nowhere(), V::nowhere());
        let (mut tie, mut open) = (V::splat(TRACE), wanted);
        for _ in 0..MAX_ROUNDS {
            let solved = open & self.settle(pushes, open);
            let (mut change, mut size) = (V::zero(), V::zero());
            for link in &mut self.mesh.links {
                link.trial(link.step.only(solved));
                change = change.peak(link.step);
                size = size.peak(link.deformation + link.step);
            }
            for step in &mut self.mesh.moves {
                *step = step.only(solved);
            }
            self.commit();
            let untied = tie.le(V::splat(TRACE)) | (tie.le(V::one()) & change.le(size * STILL));
            falls = falls | (solved & size.gt(V::splat(GONE)));
            rests = rests | (solved & untied & !falls);
            let looser = (tie * 0.3).only(tie.gt(V::splat(LEAST_TIE)));
            let tighter = V::select(tie.le(V::splat(TRACE)), V::splat(FIRST_TIE), tie * 4.0);
            tie = V::select(solved, looser.max(V::splat(TRACE)), tighter);
            open = open & !rests & !falls & tie.lt(V::splat(MOST_TIE));
            // What failed may have left any slopes, so guess again that every link unloads.
            for (link, &slope) in self.mesh.links.iter_mut().zip(&self.mesh.rest_slopes) {
                link.slope = V::select(solved, link.slope, slope);
            }
            self.tie(V::select(open, tie, V::splat(TRACE)));
            if !open.any() {
                break;
            }
        }
        Sought { rests, falls }
    }

    /// Where each link is left once nothing but gravity acts.
    pub fn unloaded(mesh: &Mesh<V>, wanted: V::Mask) -> Vec<Residual<V>> {
        let (mut reached, Sought { rests, mut falls }) = Self::new(mesh.clone()).unload(wanted);
        let failed = wanted & !rests & !falls;
        if failed.any() {
            let mut statics = Self::new(mesh.clone());
            let relaxed = statics.relax(&|_| V::zero(), failed);
            falls = falls | relaxed.falls;
            for (reached, link) in reached.iter_mut().zip(&statics.mesh.links) {
                let rest = V::select(relaxed.rests, link.deformation, V::splat(f64::NAN));
                *reached = V::select(failed, rest, *reached);
            }
        }
        let residual = |deformation| Residual { deformation, falls };
        reached.into_iter().map(residual).collect()
    }

    /// P-delta would let Newton's method land on an unstable state. So it acts as a load, from the
    /// drifts of the round before: each round is then convex, and lowers the energy.
    fn unload(mut self, wanted: V::Mask) -> (Vec<V>, Sought<V>) {
        let zero = V::zero();
        let links = &mut self.mesh.links;
        let geometric: Vec<V> = links
            .iter_mut()
            .map(|link| std::mem::replace(&mut link.geometric_stiffness, zero))
            .collect();
        let mut reached: Vec<V> = links.iter().map(|link| link.deformation).collect();
        self.mesh.factor(&self.newmark);
        let (mut open, mut rests, mut falls) = (wanted, V::nowhere(), V::nowhere());
        for _ in 0..MAX_ROUNDS {
            let solved = open & self.settle(&|index| -geometric[index] * reached[index], open);
            let (mut change, mut size) = (zero, zero);
            for ((link, reached), geometric_stiffness) in
                self.mesh.links.iter().zip(&mut reached).zip(&geometric)
            {
                let (now, leaning) = (link.deformation + link.step, geometric_stiffness.lt(zero));
                change = change.peak((now - *reached).only(leaning));
                size = size.peak(now.abs().max(link.high - link.low).only(leaning));
                *reached = V::select(open, now, *reached);
            }
            falls = falls | (solved & size.gt(V::splat(GONE)));
            rests = rests | (solved & !falls & change.le(size * STILL));
            open = solved & !rests & !falls;
            if !open.any() {
                break;
            }
        }
        (reached, Sought { rests, falls })
    }

    /// Commits a move of a chain's stories by `drifts`, in equilibrium or not.
    pub fn impose_drifts(&mut self, drifts: &[V]) {
        let (mesh, mut floor) = (&mut self.mesh, V::zero());
        mesh.moves.fill(V::zero());
        for (index, link) in mesh.links.iter_mut().enumerate() {
            link.trial(drifts.get(index).copied().unwrap_or(V::zero()));
        }
        for (index, &drift) in drifts.iter().enumerate() {
            floor += drift;
            mesh.moves[mesh.plan.pattern.place(index)] = floor;
        }
        self.commit();
    }

    /// The committed axial force, over the yield force, of each hinge that interacts with it.
    pub fn axial_ratios(&self) -> Vec<V> {
        let each = self.mesh.plan.interactions.iter();
        each.map(|&(_, probe)| self.mesh.probes[probe].value)
            .collect()
    }

    /// Has those hinges take these ratios in the next move.
    pub fn assume_axial_ratios(&mut self, ratios: &[V]) {
        for (&(link, _), &ratio) in self.mesh.plan.interactions.iter().zip(ratios) {
            let link = &mut self.mesh.links[link];
            link.group.bear(ratio, link.deformation);
        }
    }

    /// How far an unknown is from the state under gravity.
    pub fn displacement(&self, unknown: usize) -> V {
        self.mesh.displacements[self.mesh.plan.pattern.place(unknown)]
    }

    /// How far the last `settle` leaves an unknown from the state under gravity.
    pub fn reached(&self, unknown: usize) -> V {
        let place = self.mesh.plan.pattern.place(unknown);
        self.mesh.displacements[place] + self.mesh.moves[place]
    }

    /// Commits the last `settle`.
    pub fn commit(&mut self) {
        self.mesh.commit(V::zero(), &self.newmark);
    }
}
