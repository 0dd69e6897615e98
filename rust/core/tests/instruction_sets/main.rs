//! Every instruction set of this processor gives the portable path's bits.
//!
//! Run it with `--release`, which is the code that users get. `scripts/test-arm` runs it for NEON,
//! and `scripts/test-avx512` for AVX-512.

mod models;
#[path = "../../src/laws/samples.rs"]
mod samples;

use models::{Damping, Law, chain, each_run, frame, spring, steel};
use yure_core::batch::{self, Batch, Outcome, Start, Status, Step, Total, Track};
use yure_core::lanes::Level;
use yure_core::model::{LawKind, Model};
use yure_core::param::Param::One;
use yure_core::spectrum::{self, Quantity};
use yure_core::threads::Control;
use yure_core::{drive, frequencies};

/// Enough to fill two of the widest vectors twice, with one run left over.
const RUNS: usize = 33;
const DAMPINGS: [Damping; 3] = [Damping::Initial, Damping::Tangent, Damping::Matrix];

/// Returns the portable path's numbers. A NaN may differ in its own bits.
fn require_same_bits(case: &str, work: impl Fn(Level, Control) -> Vec<f64>) -> Vec<f64> {
    let on = |level| {
        work(
            level,
            Control {
                threads: Some(1),
                poll: &mut |_| true,
            },
        )
    };
    // Where the portable path takes too long, a level that is known to equal it stands in.
    let named = std::env::var("YURE_AS_PORTABLE").ok();
    let is_reference = |level: &Level| level.name() == named.as_deref().unwrap_or("portable");
    let levels: Vec<_> = Level::available()
        .take_while(|x| !is_reference(x))
        .collect();
    assert!(named.is_none() || !levels.is_empty(), "no level is faster");
    let portable = on(Level::available().find(is_reference).unwrap());
    for level in levels {
        let own = on(level);
        assert_eq!(own.len(), portable.len());
        for (index, (a, b)) in own.iter().zip(&portable).enumerate() {
            let is_same = a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan());
            assert!(
                is_same,
                "{case}, number {index}: {} gives {a:e}, not {b:e}",
                level.name()
            );
        }
    }
    portable
}

fn every_law() -> impl Iterator<Item = Law> {
    let each = |&kind| samples::samples(kind).into_iter().map(move |x| (kind, x));
    LawKind::ALL.iter().flat_map(each)
}

fn holds_a_story((kind, _): &Law) -> bool {
    use LawKind::{Dashpot, Gap, OilDamper, Slip, ViscousDamper};
    !matches!(kind, Dashpot | Gap | OilDamper | Slip | ViscousDamper)
}

/// Three waves that swell and fade, of unlike lengths. The first starts from rest.
fn waves() -> [Vec<f64>; 3] {
    [(120, 0.0), (95, 0.3), (66, 0.7)].map(|(samples, phase)| {
        let at = |sample: i32| {
            let (time, part) = (f64::from(sample), f64::from(sample) / f64::from(samples));
            (3.0 * part + phase).sin() * ((0.17 * time + phase).sin() + 0.5 * (0.61 * time).cos())
        };
        (0..samples).map(at).collect()
    })
}

fn tracks(waves: &[Vec<f64>; 3]) -> Vec<Track<'_>> {
    let each = waves.iter().zip([0.01, 0.02, 0.013]);
    each.map(|(samples, dt)| Track { samples, dt }).collect()
}

/// An event and a second one after it. The runs go from standing still to falling, and the last
/// but one overflows.
fn require_same_runs(case: &str, model: impl Fn() -> Model, beta: f64) {
    let waves = waves();
    let tracks = tracks(&waves);
    let verticals: Vec<_> = tracks.iter().rev().copied().collect();
    let scale = |run: f64| {
        if run as usize == RUNS - 2 {
            1e300
        } else {
            (run - 9.0).powi(3) * 0.07
        }
    };
    let shake = |start: Option<Start>, level, control: Control| {
        let model = model();
        let batch = Batch {
            shape: vec![RUNS],
            vertical_tracks: if model.mesh.is_some() {
                &verticals
            } else {
                &[]
            },
            model,
            tracks: &tracks,
            track: each_run(|run| run % 3.0),
            scale: each_run(scale),
            step: Step::Given(One(0.01)),
            beta: One(beta),
            rival: None,
            still: None,
            history: start.is_some(),
            start,
            keep_state: true,
        };
        batch::simulate(&[batch], level, control).unwrap().remove(0)
    };
    require_same_bits(case, |level, Control { threads, poll }| {
        let first = shake(None, level, Control { threads, poll });
        require_motion(case, &first);
        let start = Start {
            rows: &first.states,
            width: first.state_width,
            row: each_run(|run| run),
        };
        let second = shake(Some(start), level, Control { threads, poll });
        [first.totals, second.totals, second.history].concat()
    });
}

/// So that equal bits are not those of runs that failed, or never left their first slope.
fn require_motion(case: &str, outcome: &Outcome) {
    let layout = &outcome.total_layout;
    let rows = outcome.totals.chunks(layout.width);
    let ok: Vec<_> = rows
        .filter(|row| row[layout.column(Total::Status, 0)] == f64::from(Status::Ok as u8))
        .collect();
    assert!(ok.len() >= RUNS / 3, "{case}: only {} runs stand", ok.len());
    let drifts = ok.iter().flat_map(|row| &row[layout.span(Total::High)]);
    // The samples' dampers can all but lock a story.
    let has_dampers = !layout.span(Total::DamperWork).is_empty();
    let (drift, least) = (
        drifts.fold(0.0, |a, &b| b.max(a)),
        if has_dampers { 1e-3 } else { 0.5 },
    );
    assert!(drift > least, "{case}: the drifts reach only {drift}");
}

#[test]
#[cfg(target_arch = "aarch64")]
fn neon_is_among_the_instruction_sets() {
    assert!(Level::available().any(|level| level.name() == "neon"));
}

#[test]
fn chains_of_every_law() {
    for law in every_law() {
        let beside_steel = vec![steel(), law.clone()];
        let alone = if !holds_a_story(&law) {
            beside_steel.clone()
        } else {
            vec![law.clone()]
        };
        let even = vec![alone.clone(); 3];
        let mixed = vec![beside_steel, vec![steel()], vec![steel()]];
        for stories in [even, mixed, vec![alone]] {
            for damping in DAMPINGS {
                for beta in [1.0 / 4.0, 1.0 / 12.0] {
                    let case = format!("{stories:?}, {damping:?}, beta {beta}");
                    require_same_runs(&case, || chain(&stories, damping), beta);
                }
            }
        }
    }
}

#[test]
fn a_chain_too_tall_for_two_vectors() {
    let stories = vec![vec![steel()]; 14];
    for damping in DAMPINGS {
        require_same_runs(&format!("{damping:?}"), || chain(&stories, damping), 0.25);
    }
}

#[test]
fn frames_braced_with_every_law() {
    for law in every_law() {
        for damping in DAMPINGS {
            require_same_runs(
                &format!("{law:?}, {damping:?}"),
                || frame(&law, damping),
                0.25,
            );
        }
    }
}

#[test]
fn every_law_along_a_path() {
    let [wave, ..] = waves();
    let scaled = |run| wave.iter().map(move |x| x * 0.4 * (run as f64 - 9.0));
    let paths: Vec<f64> = (0..RUNS).flat_map(scaled).collect();
    for law in every_law() {
        let forces = require_same_bits(&format!("{law:?}"), |level, control| {
            let paths = (paths.as_slice(), &[RUNS, wave.len()][..]);
            drive::drive(&spring(&law), paths, &One(0.01), level, control)
                .unwrap()
                .0
        });
        assert!(forces.iter().all(|x| x.is_finite()) && forces.iter().any(|x| x.abs() > 0.1));
    }
}

#[test]
fn spectra() {
    let waves = waves();
    let periods = (0..70)
        .map(|index| 0.003 * 1.12_f64.powi(index))
        .chain([0.0]);
    let oscillators: Vec<_> = periods.zip([0.0, 0.05, 0.6].into_iter().cycle()).collect();
    for quantity in [Quantity::Peaks, Quantity::InputEnergy] {
        let ordinates = require_same_bits("spectra", |level, control| {
            spectrum::solve(quantity, &tracks(&waves), &oscillators, level, control).unwrap()
        });
        assert!(ordinates.iter().all(|x| x.is_finite()) && ordinates.iter().any(|&x| x > 0.0));
    }
}

#[test]
fn natural_frequencies() {
    let masses = vec![each_run(|run| 1.0 + run); 6];
    let stiffness: Vec<_> = (1..=6)
        .map(|story| each_run(|run| (run + 2.0).powi(story)))
        .collect();
    let omegas = require_same_bits("frequencies", |level, control| {
        frequencies::of_chain(&masses, &stiffness, &[1, 2, 6], level, control)
            .unwrap()
            .0
    });
    assert!(
        omegas
            .chunks(3)
            .all(|modes| modes[0] > 0.0 && modes.is_sorted())
    );
}
