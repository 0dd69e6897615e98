//! The ground's acceleration at a block's steps, a short stretch at a time.

use crate::lanes::Lanes;
use crate::param::in_lane;

/// Steps in a stretch.
pub const STRETCH: usize = 32;
const MAX_WIDTH: usize = 16;
/// Once the ground has moved, it keeps this part of its peak for good. A motion that dies away
/// would otherwise end in subnormal numbers, which some processors handle very slowly.
const DENORMAL_GUARD: f64 = 1e-100;

/// Samples at an even step.
#[derive(Clone, Copy)]
pub struct Track<'a> {
    pub samples: &'a [f64],
    pub dt: f64,
}

/// A track as one run reads it, interpolated linearly.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    samples: &'a [f64],
    /// The samples that pass in one step.
    stride: f64,
    /// The steps to one sample, where that is a whole number; else zero.
    parts: usize,
}

impl<'a> Reading<'a> {
    pub fn new(track: Track<'a>, dt: f64) -> Self {
        let ratio = track.dt / dt;
        let whole = (ratio - ratio.round()).abs() <= 1e-12 * ratio;
        let parts = if whole { ratio.round() as usize } else { 0 };
        let stride = if whole {
            1.0 / ratio.round()
        } else {
            dt / track.dt
        };
        Self {
            samples: track.samples,
            stride,
            parts,
        }
    }

    /// The whole steps that the track lasts.
    pub fn steps(&self) -> f64 {
        let intervals = (self.samples.len() - 1) as f64;
        match self.parts {
            0 => (intervals / self.stride * (1.0 + 1e-12)).floor(),
            parts => intervals * parts as f64,
        }
    }

    /// The sum of the mean accelerations of the first `steps`.
    pub fn sum_of_means(&self, steps: usize) -> f64 {
        let (mut sum, mut values) = (self.samples[0] * 0.5, [0.0; STRETCH]);
        for first in (1..=steps).step_by(STRETCH) {
            self.interpolate(first, &mut values);
            let taken = &values[..STRETCH.min(steps + 1 - first)];
            sum += taken.iter().sum::<f64>();
            if first + taken.len() > steps {
                return sum - taken[taken.len() - 1] * 0.5;
            }
        }
        0.0
    }

    fn at(&self, step: usize) -> f64 {
        let mut value = [0.0];
        self.interpolate(step, &mut value);
        value[0]
    }

    fn same_as(&self, other: &Self) -> bool {
        std::ptr::eq(self.samples, other.samples) && self.stride == other.stride
    }

    /// A sample, and the rise to the next. Beyond the end the ground is still.
    #[inline(always)]
    fn interval(&self, index: usize) -> (f64, f64) {
        let sample = |index: usize| self.samples.get(index).copied().unwrap_or(0.0);
        (sample(index), sample(index + 1) - sample(index))
    }

    /// The values from step `first` on, where they are the samples themselves.
    #[inline(always)]
    fn borrow(&self, first: usize) -> Option<&'a [f64; STRETCH]> {
        let rest = self.samples.get(first..).filter(|_| self.parts == 1);
        rest.and_then(<[f64]>::first_chunk)
    }

    /// Writes the values from step `first` on.
    #[inline(always)]
    fn interpolate(&self, first: usize, values: &mut [f64]) {
        if let Some(mut index) = first.checked_div(self.parts) {
            let mut part = first % self.parts;
            let (mut start, mut rise) = self.interval(index);
            for value in values {
                *value = start + rise * (part as i32 as f64 * self.stride);
                part += 1;
                if part == self.parts {
                    (index, part) = (index + 1, 0);
                    (start, rise) = self.interval(index);
                }
            }
        } else {
            for (step, value) in (first..).zip(values) {
                let place = step as f64 * self.stride;
                let (start, rise) = self.interval(place as usize);
                *value = start + rise * (place - place.floor());
            }
        }
    }
}

pub struct Ground<'a, V> {
    readings: Vec<Reading<'a>>,
    scale: V,
    /// The steps before this stretch, and the largest magnitude up to their end.
    first: usize,
    peak: V,
    /// At the end of each step of the stretch and of the one after it, and the mean in each.
    ends: [V; STRETCH + 1],
    means: [V; STRETCH + 1],
    /// One row for each lane, where it has to interpolate.
    rows: Vec<[f64; STRETCH]>,
}

impl<'a, V: Lanes> Ground<'a, V> {
    pub fn new(readings: Vec<Reading<'a>>, scale: V) -> Self {
        let mut ground = Self {
            readings,
            scale,
            first: 0,
            peak: V::zero(),
            ends: [V::zero(); STRETCH + 1],
            means: [V::zero(); STRETCH + 1],
            rows: vec![[0.0; STRETCH]; V::WIDTH],
        };
        let end = scale * V::from_fn(|lane| in_lane(&ground.readings, lane).at(1));
        ground.peak = ground.first_sample().abs();
        ground.ends[STRETCH] = end;
        ground.means[STRETCH] = (ground.first_sample() + end) * 0.5;
        ground
    }

    pub fn first_sample(&self) -> V {
        V::from_fn(|lane| in_lane(&self.readings, lane).samples[0]) * self.scale
    }

    /// The mean in the first step, until a stretch is read.
    pub fn first_mean(&self) -> V {
        self.means[STRETCH]
    }

    /// Goes on to the next stretch, which follows the `first` steps.
    #[inline(always)]
    pub fn read(&mut self, first: usize) {
        let mut peak = self.peak;
        for &end in &self.ends[..STRETCH] {
            peak = peak.peak(end);
        }
        (self.first, self.peak) = (first, peak);
        let mut rows = [&[0.0; STRETCH]; MAX_WIDTH];
        for (lane, own) in self.rows.iter_mut().enumerate().take(V::WIDTH) {
            rows[lane] = match self.readings.get(lane) {
                Some(reading) if lane == 0 || !reading.same_as(&self.readings[lane - 1]) => {
                    if let Some(samples) = reading.borrow(first + 2) {
                        samples
                    } else {
                        reading.interpolate(first + 2, own);
                        own
                    }
                }
                _ => rows[lane.saturating_sub(1)],
            };
        }
        let (mut last, guard) = (self.ends[STRETCH], peak * DENORMAL_GUARD);
        (self.ends[0], self.means[0]) = (last, self.means[STRETCH]);
        for group in 0..STRETCH / 4 {
            let mut fours = [&[0.0; 4]; MAX_WIDTH];
            for (four, row) in fours.iter_mut().zip(&rows[..V::WIDTH]) {
                *four = &row.as_chunks().0[group];
            }
            for (step, column) in (4 * group + 1..).zip(V::columns(&fours)) {
                let end = column.mul_add(self.scale, guard);
                (self.ends[step], self.means[step]) = (end, (last + end) * 0.5);
                last = end;
            }
        }
    }

    /// At the end of a `step` of the stretch.
    #[inline(always)]
    pub fn end(&self, step: usize) -> V {
        self.ends[step]
    }

    #[inline(always)]
    pub fn mean(&self, step: usize) -> V {
        self.means[step]
    }

    /// The largest magnitude in the steps that are `taken`, which end within this stretch.
    pub fn peak(&self, taken: usize) -> V {
        let ends = self.ends.iter().take(taken - self.first);
        ends.fold(self.peak, |peak, &end| peak.peak(end))
    }
}
