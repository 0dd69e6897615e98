//! Runs batches: plans each run, groups runs of like length into blocks, and shares those out.

mod account;
mod aftermath;
mod block;
mod envelope;
mod floor_spectra;
mod ground;
mod layout;
mod plan;
mod pushover;
mod recorder;
mod route;
mod state;

use std::cmp::Reverse;

pub use ground::Track;
pub use layout::{Instant, Layout, Total};
use plan::{Plan, Run};
pub use pushover::{Push, Pushed, pushover};
pub use state::Start;

use crate::Error;
use crate::lanes::{Kernel, Lanes, Level};
use crate::model::Model;
use crate::param::Param;
use crate::threads::{self, Control};

#[derive(Clone, Copy)]
pub enum Status {
    Ok = 0,
    Collapsed = 1,
    NotConverged = 2,
}

pub enum Step {
    /// This step, whatever the record's.
    Given(Param),
    /// The record's step, cut into the fewest equal parts of at most this length.
    AtMost(Param),
}

/// A scheme that a run takes in place of its batch's, if that costs less.
pub struct Rival {
    pub beta: f64,
    /// The longest step that it may take; zero where it does not suit.
    pub step: Param,
}

/// Runs of one structure, which can share a vector.
pub struct Batch<'a> {
    /// What every `Param` broadcasts to.
    pub shape: Vec<usize>,
    pub model: Model,
    pub tracks: &'a [Track<'a>],
    /// Upward, one for each track; or none at all.
    pub vertical_tracks: &'a [Track<'a>],
    /// Each run's index among the tracks.
    pub track: Param,
    pub scale: Param,
    pub step: Step,
    /// Newmark's, at most 1/4. A smaller one needs a chain, and a step at which it is stable.
    pub beta: Param,
    pub rival: Option<Rival>,
    /// With this, a run lasts so long (s) whatever its track, and ends on ground that stands still.
    pub still: Option<Param>,
    pub history: bool,
    pub start: Option<Start<'a>>,
    pub keep_state: bool,
}

#[derive(Default)]
pub struct Outcome {
    /// One row for each run.
    pub totals: Vec<f64>,
    pub total_layout: Layout,
    /// For each run, `instants` rows; NaN after its end. Empty unless asked for.
    pub history: Vec<f64>,
    pub instant_layout: Layout,
    pub instants: usize,
    /// For each run, a row of `state_width`. Empty unless asked for.
    pub states: Vec<f64>,
    pub state_width: usize,
}

/// The blocks of all the batches wait in one queue, so that unlike buildings keep every thread busy.
pub fn simulate(batches: &[Batch], level: Level, control: Control) -> Result<Vec<Outcome>, Error> {
    let plans = batches.iter().map(|batch| Plan::new(batch, level));
    let plans = plans.collect::<Result<Vec<_>, _>>()?;
    let mut outcomes: Vec<_> = plans.iter().map(|_| Outcome::default()).collect();
    let runs = plans.iter().zip(&mut outcomes);
    let runs = runs.map(|(plan, outcome)| plan.runs(outcome));
    level.run(Blocks {
        plans: &plans,
        runs: &mut runs.collect::<Result<Vec<_>, _>>()?,
        control,
    })?;
    for (plan, outcome) in plans.into_iter().zip(&mut outcomes) {
        (outcome.total_layout, outcome.instant_layout) = (plan.totals, plan.instants);
    }
    Ok(outcomes)
}

struct Blocks<'a, 'b, 'c> {
    plans: &'a [Plan<'a>],
    /// Those of each plan, longest first.
    runs: &'a mut [Vec<Run<'b>>],
    control: Control<'c>,
}

impl Kernel for Blocks<'_, '_, '_> {
    type Output = Result<(), Error>;

    fn run<V: Lanes>(self) -> Self::Output {
        let Self {
            plans,
            runs,
            mut control,
        } = self;
        let vectors = runs.iter().map(|runs| runs.len().div_ceil(V::WIDTH)).sum();
        let threads = control.threads_for(vectors);
        control.threads = Some(threads);
        let mut blocks = Vec::new();
        for (plan, runs) in plans.iter().zip(runs) {
            let (size, is_chain) = (plan.size(), plan.batch.model.mesh.is_none());
            let fits = size <= route::MAX_PAIRED_LINKS;
            let pairs = V::WIDTH > 1 && is_chain && fits && vectors >= 2 * threads;
            let width = if pairs { 2 * V::WIDTH } else { V::WIDTH };
            let schemes = runs.chunk_by_mut(|a, b| a.is_average() == b.is_average());
            let chunks = schemes.flat_map(|runs| runs.chunks_mut(width));
            blocks.extend(chunks.map(|block| (block[0].steps * size, plan, block)));
        }
        // The dearest first, so that the threads end together.
        blocks.sort_by_key(|&(cost, ..)| Reverse(cost));
        threads::for_each(blocks.into_iter(), control, |(_, plan, block), pulse| {
            if block.len() == 1 {
                plan.run_block::<V::Narrow>(block, pulse);
            } else if const { V::WIDTH > 1 } {
                plan.run_block::<V>(block, pulse);
            }
            pulse.finished(block.len());
        })
    }
}
