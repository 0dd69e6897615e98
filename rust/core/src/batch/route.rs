//! Picks the linear system and the kind of link that take a block through time fastest.
//!
//! Only the pairing depends on the batch, and that changes no bits.

use super::{Plan, Run, block};
use crate::chain::{Oscillator, Stack};
use crate::lanes::{Lanes, Pair};
use crate::laws::LawKind;
use crate::laws::takeda::Takeda;
use crate::link::{
    AnySpring, Bundle, Damped, Either, Group, Lone, Single, Spring, is_lone, is_single,
};
use crate::mesh::Mesh;
use crate::model::LinkSpec;
use crate::threads::Pulse;

/// Two vectors hide each other's latency while their states fit the first cache.
pub const MAX_PAIRED_LINKS: usize = 10;
/// A link of a mesh costs about this many of a chain's, with its share of the sparse solve.
const MESH_COST: usize = 5;
/// So many entries of a chain's damping matrix cost as much as a link.
const ENTRIES_TO_A_LINK: usize = 4;

type AnyLaw<V> = Lone<V, AnySpring<V>>;
/// The usual model of concrete.
type Concrete<V> = Lone<V, Spring<V, Takeda<V>>>;

impl Plan<'_> {
    pub(super) fn run_block<V: Lanes>(&self, runs: &mut [Run], pulse: &mut Pulse) {
        let model = &self.batch.model;
        let all = |test: fn(&LinkSpec) -> bool| model.links.iter().all(test);
        if let Some(mesh) = &model.mesh {
            block::run(self, runs, pulse, |model, gather, newmark| {
                Mesh::<V>::new(model, mesh, gather, newmark)
            });
        } else if !runs[0].is_average() {
            self.run_chain::<V, 1>(runs, pulse);
        } else if !all(|link| is_lone(link) && link.tangent_damping.is_some() && !link.has_slider())
        {
            self.run_chain::<V, 0>(runs, pulse);
        } else if all(is_single) {
            self.run_stack::<V, Damped<V, Single<V>>, 0>(runs, pulse);
        } else if all(|link| link.springs[0].kind == LawKind::Takeda) {
            self.run_stack::<V, Damped<V, Concrete<V>>, 0>(runs, pulse);
        } else {
            self.run_stack::<V, Damped<V, AnyLaw<V>>, 0>(runs, pulse);
        }
    }

    fn run_chain<V: Lanes, const LAGS: usize>(&self, runs: &mut [Run], pulse: &mut Pulse) {
        let links = &self.batch.model.links;
        let undamped = || links.iter().filter(|link| link.tangent_damping.is_none());
        let singles = undamped().filter(|link| is_single(link)).count();
        let is_straight = |link: &&LinkSpec| is_lone(link) && !link.springs[0].kind.is_curved();
        let lone = undamped().filter(is_straight).count();
        if singles == 1 && links.len() == 1 && self.batch.model.damping_matrix.is_empty() {
            block::run(self, runs, pulse, Oscillator::<V, Single<V>, LAGS>::new);
        } else if singles == links.len() {
            self.run_stack::<V, Single<V>, LAGS>(runs, pulse);
        } else if lone == links.len() && 2 * singles < lone {
            self.run_stack::<V, AnyLaw<V>, LAGS>(runs, pulse);
        } else if singles > 0 || runs.len() <= V::WIDTH {
            self.run_stack::<V, Either<V>, LAGS>(runs, pulse);
        } else if const { V::WIDTH > 1 } {
            // A damper's law, or a curve, is a long row of operations that wait for each other.
            self.run_stack::<Pair<V>, Bundle<Pair<V>>, LAGS>(runs, pulse);
        }
    }

    fn run_stack<V: Lanes, G: Group<V>, const LAGS: usize>(
        &self,
        runs: &mut [Run],
        pulse: &mut Pulse,
    ) {
        block::run(self, runs, pulse, Stack::<V, G, LAGS>::new);
    }

    /// About what a step costs, in links of a plain chain.
    pub(super) fn size(&self) -> usize {
        let model = &self.batch.model;
        // A law with a long memory fills as much of the cache as two more links.
        let large = model.springs().filter(|s| s.kind.has_large_state());
        let links = model.links.len() + 2 * large.count();
        let cost = if model.mesh.is_some() { MESH_COST } else { 1 };
        links * cost + model.damping_matrix.len() / ENTRIES_TO_A_LINK
    }
}
