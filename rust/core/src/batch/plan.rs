//! Checks a batch, and gives each of its runs a step, a length and rows to write in.

use std::cmp::Reverse;

use super::ground::Reading;
use super::state::Carried;
use super::{Batch, Instant, Layout, Outcome, Step, Total};
use crate::chain::Stack;
use crate::error::{allocate, require};
use crate::lanes::Level;
use crate::link::Bundle;
use crate::mesh::Mesh;
use crate::model::Model;
use crate::newmark::{AVERAGE, Newmark};
use crate::param::{Gather, Param, count};
use crate::{Error, spectrum};

const MAX_STEPS: f64 = 1e8;
/// A mode so stiff that it asks for more parts than this follows the record statically.
const MAX_PARTS: f64 = 200.0;
/// A step with a lag costs about this many without.
const LAG_COST: f64 = 1.3;
/// A thread keeps so many steps times floors for the spectra of a block, at up to 128 bytes each.
const MAX_FLOOR_SAMPLES: f64 = 2e7;

pub struct Plan<'a> {
    pub batch: &'a Batch<'a>,
    pub level: Level,
    pub totals: Layout,
    pub instants: Layout,
    /// Zero unless a state is kept or started from.
    state_width: usize,
}

pub struct Run<'a> {
    pub index: usize,
    track: usize,
    pub dt: f64,
    pub beta: f64,
    pub steps: usize,
    pub totals: &'a mut [f64],
    pub history: &'a mut [f64],
    pub state: &'a mut [f64],
}

impl Run<'_> {
    pub fn is_average(&self) -> bool {
        self.beta == AVERAGE
    }
}

impl<'a> Plan<'a> {
    pub fn new(batch: &'a Batch, level: Level) -> Result<Self, Error> {
        let Batch {
            model,
            tracks,
            vertical_tracks: verticals,
            start,
            ..
        } = batch;
        model.check()?;
        spectrum::check(&model.floor_oscillators)?;
        require!(
            picks_among(&batch.track, tracks.len())
                && (verticals.is_empty() || verticals.len() == tracks.len()),
            "a run names a record that is not there"
        );
        let rival = batch.rival.iter().map(|rival| &rival.beta);
        let is_chain = model.mesh.is_none();
        require!(
            (batch.beta.values().iter().chain(rival))
                .all(|&beta| beta == AVERAGE || (is_chain && 0.0 < beta && beta < AVERAGE)),
            "beta must be 1/4, or for a chain above 0 and below it"
        );
        let has_state = batch.keep_state || start.is_some();
        let state_width = if has_state { state_width(batch) } else { 0 };
        require!(
            start.as_ref().is_none_or(|start| {
                start.width >= state_width
                    && picks_among(&start.row, start.rows.len() / start.width)
            }),
            "the state to start from is not one of this building"
        );
        Ok(Self {
            batch,
            level,
            totals: Total::layout(model, start.is_some()),
            instants: Instant::layout(model, false),
            state_width,
        })
    }

    /// Makes room in `outcome`, and hands each run its rows. The longest run comes first.
    pub fn runs<'b>(&self, outcome: &'b mut Outcome) -> Result<Vec<Run<'b>>, Error> {
        let (batch, size) = (self.batch, count(&self.batch.shape));
        let advice = "split the batch, or run it as a study";
        let what = format!("the results of {size} runs");
        outcome.totals = allocate(&what, &[size, self.totals.width], advice)?;
        let rows = outcome.totals.chunks_mut(self.totals.width).enumerate();
        let mut runs = rows
            .map(|(index, row)| self.run(index, row))
            .collect::<Result<Vec<_>, _>>()?;
        if batch.history {
            outcome.instants = runs.iter().map(|run| run.steps).max().unwrap_or(0) + 1;
            let sizes = [size, outcome.instants, self.instants.width];
            let advice = "ask for the history of fewer runs, or take a longer step";
            outcome.history = allocate("the history", &sizes, advice)?;
            let each = outcome.history.chunks_mut(sizes[1] * sizes[2]);
            for (run, rows) in runs.iter_mut().zip(each) {
                run.history = rows;
            }
        }
        if batch.keep_state {
            outcome.state_width = self.state_width;
            outcome.states = allocate("the states", &[size, self.state_width], advice)?;
            for (run, row) in runs
                .iter_mut()
                .zip(outcome.states.chunks_mut(self.state_width))
            {
                run.state = row;
            }
        }
        // So that few lanes idle.
        runs.sort_unstable_by_key(|run| {
            (run.is_average(), Reverse(run.steps), run.track, run.index)
        });
        Ok(runs)
    }

    fn run<'b>(&self, index: usize, totals: &'b mut [f64]) -> Result<Run<'b>, Error> {
        let Batch {
            shape,
            tracks,
            vertical_tracks,
            ..
        } = self.batch;
        let track = self.batch.track.at(index, shape) as usize;
        let vertical = vertical_tracks.get(track);
        require!(
            vertical
                .unwrap_or(&tracks[track])
                .samples
                .len()
                .min(tracks[track].samples.len())
                > 1,
            "a record needs two samples"
        );
        let own = tracks[track].dt;
        let (dt, beta) = self.scheme(index, own);
        // The run lasts as long as the longer component.
        let vertical_steps = vertical.map_or(0.0, |&z| Reading::new(z, dt).steps());
        let mut steps = Reading::new(tracks[track], dt).steps().max(vertical_steps);
        let mut duration = own * (tracks[track].samples.len() - 1) as f64;
        if let Some(still) = &self.batch.still {
            duration = still.at(index, shape);
            steps = (duration / dt).ceil();
        }
        require!(
            steps >= 1.0,
            "dt is {dt} s, which is longer than the whole record of {duration:.4} s"
        );
        require!(
            steps <= MAX_STEPS,
            "a step of {dt:.3e} s cuts a record of {duration:.4} s into {steps:.2e} steps, past the \
             limit of {MAX_STEPS:e} for one run: pass a longer dt"
        );
        let model = &self.batch.model;
        let floors = model.reported_masses.len();
        require!(
            model.floor_oscillators.is_empty() || steps * floors as f64 <= MAX_FLOOR_SAMPLES,
            "the spectra of {floors} floors over {steps} steps are past the limit of \
             {MAX_FLOOR_SAMPLES:e} for floors times steps: pass a longer dt, or a shorter record"
        );
        Ok(Run {
            index,
            track,
            dt,
            beta,
            steps: steps as usize,
            totals,
            history: &mut [],
            state: &mut [],
        })
    }

    /// A run's step and β, if its record has the step `own`.
    fn scheme(&self, index: usize, own: f64) -> (f64, f64) {
        let Batch {
            shape,
            step,
            beta,
            rival,
            ..
        } = self.batch;
        let parts = |most: &Param| (own / most.at(index, shape) * (1.0 - 1e-9)).ceil().max(1.0);
        let beta = beta.at(index, shape);
        let own_parts = match step {
            Step::Given(dt) => return (dt.at(index, shape), beta),
            // Only average acceleration is stable at any step.
            Step::AtMost(most) if beta == AVERAGE => parts(most).min(MAX_PARTS),
            Step::AtMost(most) => parts(most),
        };
        match rival {
            Some(rival) if parts(&rival.step) * LAG_COST < own_parts => {
                (own / parts(&rival.step), rival.beta)
            }
            _ => (own / own_parts, beta),
        }
    }

    pub fn reading(&self, run: &Run) -> Reading<'a> {
        Reading::new(self.batch.tracks[run.track], run.dt)
    }

    pub fn vertical_reading(&self, run: &Run) -> Option<Reading<'a>> {
        let track = self.batch.vertical_tracks.get(run.track)?;
        Some(Reading::new(*track, run.dt))
    }

    /// What a run's first `steps` add to the ground's velocity.
    pub fn velocity_gained(&self, run: &Run, steps: usize) -> f64 {
        let scale = self.batch.scale.at(run.index, &self.batch.shape);
        self.reading(run).sum_of_means(steps) * scale * run.dt
    }
}

/// Whether every value is an index below `count`.
fn picks_among(indices: &Param, count: usize) -> bool {
    let mut each = indices.values().iter();
    each.all(|index| (0.0..count as f64).contains(index))
}

/// The numbers in a state, which are the same for every run.
fn state_width(batch: &Batch) -> usize {
    let gather = Gather {
        runs: &[0],
        batch: &batch.shape,
    };
    let (model, newmark): (&Model, _) = (&batch.model, Newmark::average(1.0, 0.0));
    let carried = Carried::at_rest(&newmark);
    match &model.mesh {
        Some(plan) => carried.saved(&mut Mesh::new(model, plan, gather, &newmark)),
        None => carried.saved(&mut Stack::<f64, Bundle<f64>, 0>::new(
            model, gather, &newmark,
        )),
    }
    .len()
}
