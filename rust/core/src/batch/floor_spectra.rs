//! The floors' accelerations, kept for one block at a time, and their spectra.

use super::Track;
use crate::lanes::{Lanes, Level};
use crate::model::Model;
use crate::spectrum;
use crate::system::LinearSystem;
use crate::threads::Pulse;

pub struct FloorTrace<V> {
    floors: usize,
    /// Step by step, each floor's absolute acceleration.
    values: Vec<V>,
}

impl<V: Lanes> FloorTrace<V> {
    pub fn new(model: &Model, steps: usize) -> Self {
        let floors = model.reported_masses.len();
        Self {
            floors,
            values: Vec::with_capacity(floors * (steps + 1)),
        }
    }

    #[inline(always)]
    pub fn follow<S: LinearSystem<V>>(&mut self, model: &Model, system: &S) {
        for floor in system.reported_masses(model) {
            self.values.push(floor.acceleration);
        }
    }

    /// Writes one lane's spectra, floor by floor, of a run that took `steps` of `dt`.
    pub fn write(
        &self,
        lane: usize,
        (steps, dt): (usize, f64),
        oscillators: &[(f64, f64)],
        spectra: &mut [f64],
        level: Level,
        pulse: &mut Pulse,
    ) {
        let mut samples = Vec::with_capacity(steps + 1);
        for (floor, ordinates) in spectra.chunks_mut(oscillators.len()).enumerate() {
            let values = self.values.iter().skip(floor).step_by(self.floors);
            samples.clear();
            samples.extend(values.take(steps + 1).map(|value| value.lane(lane)));
            if samples.len() > 1 && samples.iter().all(|sample| sample.is_finite()) {
                let track = Track {
                    samples: &samples,
                    dt,
                };
                spectrum::peak_accelerations(track, oscillators, ordinates, level, pulse);
            } else {
                ordinates.fill(f64::NAN);
            }
        }
    }
}
