//! Takes one vector of runs through time.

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

/// `build` gives the linear system at rest, and factored.
pub fn run<V: Lanes, S: LinearSystem<V>>(
    plan: &Plan,
    runs: &mut [Run],
    pulse: &mut Pulse,
    build: impl FnOnce(&Model, Gather, &Newmark<V>) -> S,
) {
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
    let mut newton = Newton::new(model.links.len());
    let readings = runs.iter().map(|run| plan.reading(run)).collect();
    let scale = gather.get::<V>(&plan.batch.scale);
    let mut ground = Ground::new(readings, scale);
    let verticals: Option<_> = runs.iter().map(|run| plan.vertical_reading(run)).collect();
    let mut vertical = verticals
        .filter(|_| S::MOVES_VERTICALLY)
        .map(|readings| Ground::new(readings, scale));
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

    let first = ground.stretch(1).at(0);
    let (mut upward, mut upward_mean) = (V::zero(), V::zero());
    if let Some(vertical) = &mut vertical {
        upward = vertical.stretch(1).at(0);
        upward_mean = (vertical.first_sample() + upward) * 0.5;
        system.shake_vertically(upward_mean, upward_mean);
    }
    system.load_as_predicted((start + first) * 0.5);
    recorder.begin(&mut system, start);

    V::enabled(
        #[inline(always)]
        move || {
            // Declared in here, so that they stay in registers.
            let (mut works, mut now, mut mean) = (works, first, (start + first) * 0.5);
            let (mut taken, mut next_end) = (0, recorder.next_end(0));
            let is_followed = plan.batch.history || recorder.follows();
            let can_collapse = model.collapse.is_some();
            'steps: while recorder.active.any() && pulse.alive() {
                let mut stretch = ground.stretch(taken + 2);
                let mut vertical_stretch = match &mut vertical {
                    Some(vertical) if S::MOVES_VERTICALLY => Some(vertical.stretch(taken + 2)),
                    _ => None,
                };
                for step in 0..STRETCH {
                    if let Some(stretch) = &mut vertical_stretch {
                        let next = stretch.at(step);
                        let next_mean = (upward + next) * 0.5;
                        system.shake_vertically(upward_mean, next_mean);
                        (upward, upward_mean) = (next, next_mean);
                    }
                    let next = stretch.at(step);
                    let next_mean = (now + next) * 0.5;
                    let peak_ground = stretch.peak().peak(start);
                    let progress = |taken, works| Progress {
                        taken,
                        works,
                        peak_ground,
                    };
                    if let Some(failed) = newton.step(&mut system, mean, &newmark, recorder.active)
                    {
                        recorder.fail(&mut system, progress(taken, works), failed);
                        if !recorder.active.any() {
                            break 'steps;
                        }
                    }
                    let between = Between {
                        mean,
                        now,
                        next_mean,
                    };
                    works.add(system.advance(between, &newmark), mean, &newmark);
                    taken += 1;
                    if is_followed {
                        recorder.follow(&system, mean);
                        if plan.batch.history {
                            recorder.note(&system, works, taken, now);
                        }
                    }
                    (now, mean) = (next, next_mean);
                    if can_collapse {
                        recorder.watch(&mut system, progress(taken, works));
                        if !recorder.active.any() {
                            break 'steps;
                        }
                    }
                    if S::SLOW && !pulse.alive() {
                        break 'steps;
                    }
                    if taken == next_end {
                        recorder.end_records(&mut system, progress(taken, works));
                        if !recorder.active.any() {
                            break 'steps;
                        }
                        next_end = recorder.next_end(taken);
                    }
                }
            }
            if !recorder.active.any() {
                recorder.finish(pulse);
            }
        },
    );
}
