//! The floors' accelerations, kept for one block at a time, and their spectra.

use super::Track;
use crate::lanes::{Lanes, Level};
use crate::model::Model;
use crate::spectrum;
use crate::system::LinearSystem;
use crate::threads::Pulse;

/// The steps that are turned from vectors into rows at once, while they are in the first cache.
const STRETCH: usize = 32;

pub struct FloorTrace<V> {
    floors: usize,
    /// Step by step, each floor's absolute acceleration since the rows were last added to.
    recent: Vec<V>,
    /// For each run, a row for each floor.
    rows: Vec<Vec<f64>>,
}

impl<V: Lanes> FloorTrace<V> {
    /// For `runs` of at most `steps`.
    pub fn new(model: &Model, runs: usize, steps: usize) -> Self {
        let floors = model.reported_masses.len();
        let rows = (0..runs * floors).map(|_| Vec::with_capacity(steps + 1));
        Self {
            floors,
            recent: Vec::with_capacity(floors * STRETCH),
            rows: rows.collect(),
        }
    }

    #[inline(always)]
    pub fn follow<S: LinearSystem<V>>(&mut self, model: &Model, system: &S) {
        for floor in system.reported_masses(model) {
            self.recent.push(floor.acceleration);
        }
        if self.recent.len() >= self.floors * STRETCH {
            self.flush();
        }
    }

    #[inline(always)]
    fn flush(&mut self) {
        for (lane, rows) in self.rows.chunks_mut(self.floors).enumerate() {
            for (floor, row) in rows.iter_mut().enumerate() {
                let steps = self.recent.chunks_exact(self.floors);
                row.extend(steps.map(|step| step[floor].lane(lane)));
            }
        }
        self.recent.clear();
    }

    /// Writes one lane's spectra, floor by floor, of a run that took `steps` of `dt`.
    pub fn write(
        &mut self,
        lane: usize,
        (steps, dt): (usize, f64),
        oscillators: &[(f64, f64)],
        spectra: &mut [f64],
        level: Level,
        pulse: &mut Pulse,
    ) {
        self.flush();
        let rows = self.rows.iter().skip(lane * self.floors);
        for (row, ordinates) in rows.zip(spectra.chunks_mut(oscillators.len())) {
            // Each acceleration is found from the one before, so an overflow shows in the last.
            let samples = row
                .get(..=steps)
                .filter(|x| steps > 0 && x[steps].is_finite());
            match samples {
                Some(samples) => {
                    let track = Track { samples, dt };
                    spectrum::peak_accelerations(track, oscillators, ordinates, level, pulse);
                }
                None => ordinates.fill(f64::NAN),
            }
        }
    }
}
