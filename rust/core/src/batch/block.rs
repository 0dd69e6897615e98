//! Takes vectors of runs through time.

use super::account::Works;
use super::ground::{Ground, STRETCH};
use super::recorder::{Progress, Recorder};
use super::state::Carried;
use super::{Plan, Run};
use crate::lanes::{Lanes, Mask};
use crate::model::Model;
use crate::newmark::Newmark;
use crate::newton::Newton;
use crate::param::{Gather, in_lane};
use crate::system::{Between, LinearSystem};
use crate::threads::Pulse;

const STEPS_BETWEEN_POLLS: usize = 4 * STRETCH;
/// A step of a larger model can take so long that Ctrl-C is looked for after each.
const MAX_SIZE_UNPOLLED: usize = 200;

/// One vector of runs.
struct Block<'a, 'b, V: Lanes, S> {
    system: S,
    newmark: Newmark<V>,
    newton: Newton<V>,
    ground: Ground<'a, V>,
    vertical: Option<Box<Ground<'a, V>>>,
    recorder: Recorder<'a, 'b, V>,
    works: Works<V>,
    /// The next step at which a record ends.
    next_end: usize,
}

/// `build` gives the linear system at rest, and factored.
///
/// Each half of a step starts from where the other has just ended, and would have to wait for it.
/// So where `runs` fill several vectors, those take each half in turn.
pub fn run<V: Lanes, S: LinearSystem<V>>(
    plan: &Plan,
    runs: &mut [Run],
    pulse: &mut Pulse,
    build: impl Fn(&Model, Gather, &Newmark<V>) -> S,
) {
    let each = runs.chunks_mut(V::WIDTH);
    let mut blocks: Vec<_> = each.map(|runs| Block::new(plan, runs, &build)).collect();
    let model = &plan.batch.model;
    let is_slow = plan.size() > MAX_SIZE_UNPOLLED;
    let is_watched = plan.batch.history
        || model.collapse.is_some()
        || blocks.iter().any(|block| block.recorder.follows());
    V::enabled(
        #[inline(always)]
        move || {
            for first in (0..).step_by(STRETCH) {
                // A block whose runs have all ended goes on unheeded to the end of the stretch.
                for mut block in blocks.extract_if(.., |block| !block.recorder.active.any()) {
                    block.recorder.finish(pulse);
                }
                if blocks.is_empty() || (first % STEPS_BETWEEN_POLLS == 0 && !pulse.alive()) {
                    return;
                }
                let blocks = blocks.as_mut_slice();
                for block in &mut *blocks {
                    block.ground.read(first);
                    if let Some(vertical) = &mut block.vertical {
                        vertical.read(first);
                    }
                }
                for step in 0..STRETCH {
                    for block in &mut *blocks {
                        block.solve(first, step);
                    }
                    for block in &mut *blocks {
                        block.advance(first, step, is_watched);
                    }
                    if is_slow && !pulse.alive() {
                        return;
                    }
                }
            }
        },
    );
}

impl<'a, 'b, V: Lanes, S: LinearSystem<V>> Block<'a, 'b, V, S> {
    fn new(
        plan: &'a Plan,
        runs: &'a mut [Run<'b>],
        build: &impl Fn(&Model, Gather, &Newmark<V>) -> S,
    ) -> Self {
        let indices: Vec<usize> = runs.iter().map(|run| run.index).collect();
        let gather = Gather {
            runs: &indices,
            batch: &plan.batch.shape,
        };
        let model = &plan.batch.model;
        let dt = V::from_fn(|lane| in_lane(runs, lane).dt);
        let beta = V::from_fn(|lane| in_lane(runs, lane).beta);
        let newmark = Newmark::new(dt, gather.get(&model.mass_damping), beta);
        let mut system = build(model, gather, &newmark);
        let readings = runs.iter().map(|run| plan.reading(run)).collect();
        let scale = gather.get::<V>(&plan.batch.scale);
        let ground = Ground::new(readings, scale);
        let verticals: Option<_> = runs.iter().map(|run| plan.vertical_reading(run)).collect();
        let vertical = verticals
            .filter(|_| S::MOVES_VERTICALLY)
            .map(|readings| Box::new(Ground::new(readings, scale)));
        let mut carried = match &plan.batch.start {
            Some(start) => Carried::loaded(start, &mut system, gather, &newmark),
            None => Carried::at_rest(&newmark),
        };
        let start = ground.first_sample();
        system.begin(start, &newmark);
        // A first sample that is not zero starts the scheme's own term of the energy off zero.
        carried.works.add_input(system.lagged_energy(&newmark));
        let works = carried.works;
        let mut recorder = Recorder::new(plan, runs, gather, newmark, carried);
        if let Some(vertical) = &vertical {
            system.shake_vertically(vertical.first_mean(), vertical.first_mean());
        }
        system.load_as_predicted(ground.first_mean(), &newmark);
        recorder.begin(&mut system, start);
        Self {
            system,
            newmark,
            newton: Newton::new(model.links.len()),
            ground,
            vertical,
            next_end: recorder.next_end(0),
            recorder,
            works,
        }
    }

    fn progress(&self, taken: usize) -> Progress<V> {
        Progress {
            taken,
            works: self.works,
            peak_ground: self.ground.peak(taken),
        }
    }

    /// Finds the equilibrium of a `step` of the stretch that follows the `first` steps.
    #[inline(always)]
    fn solve(&mut self, first: usize, step: usize) {
        if let Some(vertical) = self.vertical.as_ref().filter(|_| S::MOVES_VERTICALLY) {
            (self.system).shake_vertically(vertical.mean(step), vertical.mean(step + 1));
        }
        let (ground, active) = (self.ground.mean(step), self.recorder.active);
        if let Some(failed) = (self.newton).step(&mut self.system, ground, &self.newmark, active) {
            let progress = self.progress(first + step);
            self.recorder.fail(&mut self.system, progress, failed);
        }
    }

    /// Commits that step.
    #[inline(always)]
    fn advance(&mut self, first: usize, step: usize, is_watched: bool) {
        let ground = Between {
            mean: self.ground.mean(step),
            next_mean: self.ground.mean(step + 1),
        };
        let sums = self.system.advance(ground, &self.newmark);
        self.works.add(sums, ground.mean);
        let taken = first + step + 1;
        if is_watched {
            self.watch(taken, step);
        }
        if taken == self.next_end {
            let progress = self.progress(taken);
            self.recorder.end_records(&mut self.system, progress);
            self.next_end = self.recorder.next_end(taken);
        }
    }

    /// What only some batches ask for after each step.
    #[inline(always)]
    fn watch(&mut self, taken: usize, step: usize) {
        let Self {
            system,
            recorder,
            ground,
            works,
            ..
        } = self;
        if recorder.follows() {
            recorder.follow(system, ground.mean(step));
        }
        if recorder.keeps_history() {
            recorder.note(system, *works, taken, ground.end(step));
        }
        recorder.watch(system, &|| Progress {
            taken,
            works: *works,
            peak_ground: ground.peak(taken),
        });
    }
}
