//! Response spectra of linear oscillators, exact for a record that is straight between samples.

mod bank;
mod between;
mod energy;
mod ground;
mod oscillator;
mod survey;
mod sweep;

use crate::Error;
use crate::batch::Track;
use crate::error::{allocate, require};
use crate::lanes::{Kernel, Lanes, Level, Pair};
use crate::threads::{Control, Pulse, for_each};
use ground::Ground;
use oscillator::Oscillator;

/// The oscillators in one job: few enough that threads can share a single record.
const JOB: usize = 64;

/// What to find for each track and oscillator.
#[derive(Clone, Copy, PartialEq)]
pub enum Quantity {
    /// The pseudo-acceleration with the displacement's sign, its time, the largest relative
    /// velocity and the largest absolute acceleration.
    Peaks,
    /// The ground's work over the mass, at the track's end.
    InputEnergy,
}

impl Quantity {
    /// The numbers that it consists of.
    pub fn width(self) -> usize {
        match self {
            Self::Peaks => 4,
            Self::InputEnergy => 1,
        }
    }
}

/// The quantity by track, then by oscillator. Each oscillator is a period and a damping ratio.
pub fn solve(
    quantity: Quantity,
    tracks: &[Track],
    oscillators: &[(f64, f64)],
    level: Level,
    control: Control,
) -> Result<Vec<f64>, Error> {
    require!(!oscillators.is_empty(), "a spectrum needs a period");
    check(oscillators)?;
    let width = quantity.width();
    let sizes = [tracks.len(), oscillators.len(), width];
    let mut ordinates = allocate(
        "the spectra",
        &sizes,
        "pass fewer records or periods at a time",
    )?;
    let rows = ordinates.chunks_mut(oscillators.len() * width).zip(tracks);
    let jobs = rows.flat_map(|(row, &track)| {
        let parts = row.chunks_mut(JOB * width).zip(oscillators.chunks(JOB));
        parts.map(move |(ordinates, oscillators)| Job {
            quantity,
            track,
            oscillators,
            ordinates,
        })
    });
    for_each(
        jobs.collect::<Vec<_>>().into_iter(),
        control,
        |job, pulse| level.run((job, pulse)),
    )?;
    Ok(ordinates)
}

pub(crate) fn check(oscillators: &[(f64, f64)]) -> Result<(), Error> {
    require!(
        (oscillators.iter()).all(|(period, ratio)| *period >= 0.0 && (0.0..1.0).contains(ratio)),
        "a spectrum needs periods of at least 0, and damping ratios from 0 to below 1"
    );
    Ok(())
}

/// Writes each oscillator's largest absolute acceleration under one track, on this thread.
pub(crate) fn peak_accelerations(
    track: Track,
    oscillators: &[(f64, f64)],
    accelerations: &mut [f64],
    level: Level,
    pulse: &mut Pulse,
) {
    let quantity = Quantity::Peaks;
    let mut ordinates = vec![0.0; oscillators.len() * quantity.width()];
    let job = Job {
        quantity,
        track,
        oscillators,
        ordinates: &mut ordinates,
    };
    level.run((job, pulse));
    for (acceleration, [.., peak]) in accelerations.iter_mut().zip(ordinates.as_chunks::<4>().0) {
        *acceleration = *peak;
    }
}

struct Job<'a> {
    quantity: Quantity,
    track: Track<'a>,
    oscillators: &'a [(f64, f64)],
    ordinates: &'a mut [f64],
}

impl Kernel for (Job<'_>, &mut Pulse<'_>) {
    type Output = ();

    fn run<V: Lanes>(self) {
        let (job, pulse) = self;
        let Track { samples, dt } = job.track;
        let ground = V::enabled(
            #[inline(always)]
            || Ground::new(samples),
        );
        let all: Vec<_> = (job.oscillators.iter())
            .map(|&(period, ratio)| Oscillator::new(period, ratio, dt))
            .collect();
        // Slow oscillators round differently, so they never share a vector with the others.
        let rows = all
            .into_iter()
            .zip(job.ordinates.chunks_mut(job.quantity.width()));
        let (slow, fast): (Vec<_>, Vec<_>) = rows.partition(|(one, _)| one.is_slow());
        for kind in [slow, fast] {
            let (oscillators, mut rows): (Vec<_>, Vec<_>) = kind.into_iter().unzip();
            let lanes = Pair::<V>::WIDTH;
            for (oscillators, rows) in oscillators.chunks(lanes).zip(rows.chunks_mut(lanes)) {
                if oscillators.len() > V::WIDTH {
                    fill::<Pair<V>>(job.quantity, &ground, dt, oscillators, rows, pulse);
                } else {
                    fill::<V>(job.quantity, &ground, dt, oscillators, rows, pulse);
                }
            }
        }
    }
}

/// Solves one oscillator in each lane, and turns steps back into seconds.
fn fill<L: Lanes>(
    quantity: Quantity,
    ground: &Ground,
    dt: f64,
    oscillators: &[Oscillator],
    rows: &mut [&mut [f64]],
    pulse: &mut Pulse,
) {
    if quantity == Quantity::InputEnergy {
        let work = L::enabled(
            #[inline(always)]
            || energy::input_energy::<L>(ground, oscillators, pulse),
        );
        for (lane, (oscillator, row)) in oscillators.iter().zip(rows).enumerate() {
            row[0] = work.lane(lane) * oscillator.seconds * oscillator.seconds;
        }
        return;
    }
    let peaks = L::enabled(
        #[inline(always)]
        || sweep::peaks::<L>(ground, oscillators, pulse),
    );
    for ((oscillator, [displacement, velocity, acceleration]), row) in
        oscillators.iter().zip(peaks).zip(rows)
    {
        row.copy_from_slice(&if oscillator.seconds > 0.0 {
            [
                oscillator.k * displacement.value,
                displacement.time * dt,
                velocity.value.abs() * oscillator.seconds,
                acceleration.value.abs(),
            ]
        } else {
            // With no period at all, the mass is part of the ground.
            let peak = ground.peak();
            [-peak.value, peak.time * dt, 0.0, peak.value.abs()]
        });
    }
}
