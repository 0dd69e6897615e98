//! Decides how each run of a block ends, and writes its rows of results.

use super::account::{Account, Works};
use super::aftermath::Aftermath;
use super::envelope::Envelope;
use super::floor_spectra::FloorTrace;
use super::layout::Total;
use super::state::{Carried, STATUS};
use super::{Plan, Run, Status};
use crate::lanes::{Lanes, Mask};
use crate::model::Model;
use crate::newmark::Newmark;
use crate::param::{Gather, in_lane};
use crate::system::LinearSystem;
use crate::threads::Pulse;

/// Damping only takes energy. A gain of this part of the energies is past rounding.
const LEAST_NEGATIVE_DAMPING: f64 = 1e-9;

/// How far a block has come.
#[derive(Clone, Copy)]
pub struct Progress<V> {
    pub taken: usize,
    pub works: Works<V>,
    pub peak_ground: V,
}

pub struct Recorder<'a, 'b, V: Lanes> {
    plan: &'a Plan<'a>,
    model: &'a Model,
    runs: &'a mut [Run<'b>],
    newmark: Newmark<V>,
    /// The runs whose steps matter: those in their record, and those in its aftermath. The other
    /// lanes run on unheeded.
    pub active: V::Mask,
    aftermath: Aftermath<V>,
    /// Each story's drift at collapse; empty if the building cannot collapse.
    limits: Vec<V>,
    envelope: Option<Envelope<V>>,
    floor_trace: Option<FloorTrace<V>>,
    carried: Carried<V>,
    row: Vec<V>,
}

impl<'a, 'b, V: Lanes> Recorder<'a, 'b, V> {
    pub fn new(
        plan: &'a Plan,
        runs: &'a mut [Run<'b>],
        gather: Gather,
        newmark: Newmark<V>,
        carried: Carried<V>,
    ) -> Self {
        let model = &plan.batch.model;
        let count = runs.len();
        let steps = runs.iter().map(|run| run.steps).max().unwrap_or(0);
        let collapse = plan.batch.model.collapse.as_ref();
        let envelope = plan.batch.model.envelope.as_ref();
        let drifts = collapse.iter().flat_map(|collapse| &collapse.drifts);
        let limits: Vec<V> = drifts.map(|drift| gather.get(drift)).collect();
        let period = collapse.map_or(V::zero(), |collapse| gather.get(&collapse.period));
        Self {
            plan,
            model,
            active: V::mask_from_fn(|lane| lane < runs.len()),
            runs,
            newmark,
            aftermath: Aftermath::new(limits.len(), period / newmark.dt),
            limits,
            envelope: envelope.map(|spec| Envelope::new(model, spec, gather)),
            floor_trace: (!model.floor_oscillators.is_empty())
                .then(|| FloorTrace::new(model, count, steps)),
            carried,
            row: vec![V::zero(); plan.totals.width.max(plan.instants.width)],
        }
    }

    /// Whether `follow` has anything to do.
    pub fn follows(&self) -> bool {
        self.envelope.is_some() || self.floor_trace.is_some()
    }

    pub fn keeps_history(&self) -> bool {
        self.plan.batch.history
    }

    /// Takes in the state before the first step. A run whose earlier event ended badly ends here.
    pub fn begin<S: LinearSystem<V>>(&mut self, system: &mut S, ground: V) {
        let works = self.carried.works;
        if self.keeps_history() {
            self.note(system, works, 0, ground);
        }
        if let Some(trace) = &mut self.floor_trace {
            trace.follow(self.model, system);
        }
        if self.plan.batch.start.is_none() {
            return;
        }
        if let Some(envelope) = &mut self.envelope {
            envelope.resume(
                self.model,
                system,
                self.carried.ground_velocity,
                &self.newmark,
            );
        }
        let progress = Progress {
            taken: 0,
            works,
            peak_ground: ground.abs(),
        };
        for status in [Status::Collapsed, Status::NotConverged] {
            let lanes = self.carried.status.eq(V::splat(f64::from(status as u8)));
            self.end(system, progress, lanes, status);
        }
    }

    /// Once every run has ended: the floors' spectra.
    pub fn finish(&mut self, pulse: &mut Pulse) {
        let (Some(trace), plan) = (&mut self.floor_trace, self.plan) else {
            return;
        };
        for (lane, run) in self.runs.iter_mut().enumerate() {
            let taken = run.totals[plan.totals.column(Total::Steps, 0)] as usize;
            let spectra = &mut run.totals[plan.totals.span(Total::FloorSpectra)];
            let oscillators = &self.model.floor_oscillators;
            trace.write(
                lane,
                (taken, run.dt),
                oscillators,
                spectra,
                plan.level,
                pulse,
            );
        }
    }

    /// The next step after `taken` at which a record ends.
    pub fn next_end(&self, taken: usize) -> usize {
        let ends = self.runs.iter().map(|run| run.steps);
        ends.filter(|&steps| steps > taken).min().unwrap_or(0)
    }

    /// Ends the runs whose step found no equilibrium.
    #[cold]
    #[inline(never)]
    pub fn fail<S: LinearSystem<V>>(
        &mut self,
        system: &mut S,
        progress: Progress<V>,
        lanes: V::Mask,
    ) {
        self.end(system, progress, lanes, Status::NotConverged);
        self.end_aftermath(system, progress, lanes, V::nowhere());
    }

    /// After a step: ends the runs that have collapsed, and those that have calmed down.
    #[inline(always)]
    pub fn watch<S: LinearSystem<V>>(
        &mut self,
        system: &mut S,
        progress: &dyn Fn() -> Progress<V>,
    ) {
        let mut fallen = V::nowhere();
        for (link, &limit) in system.stories(self.model).zip(&self.limits) {
            fallen = fallen | link.deformation.abs().gt(limit);
        }
        if (fallen & self.in_record()).any() {
            self.end(system, progress(), fallen, Status::Collapsed);
        }
        if self.aftermath.lanes.any() {
            let mut momentum = V::zero();
            for floor in system.reported_masses(self.model) {
                momentum += floor.scaled_momentum();
            }
            let over = self.aftermath.calmed(system.stories(self.model), momentum) | fallen;
            if (over & self.aftermath.lanes).any() {
                self.end_aftermath(system, progress(), over, fallen);
            }
        }
    }

    /// Ends the runs whose records end here.
    #[cold]
    #[inline(never)]
    pub fn end_records<S: LinearSystem<V>>(&mut self, system: &mut S, progress: Progress<V>) {
        let taken = progress.taken;
        let over = V::mask_from_fn(|lane| in_lane(self.runs, lane).steps == taken);
        let over = over & self.in_record();
        let falls = self.end(system, progress, over, Status::Ok);
        // A pause is itself the free vibration, and the event before it was watched.
        if !self.limits.is_empty() && self.plan.batch.still.is_none() {
            let status = self.plan.totals.column(Total::Status, 0);
            let ok = V::mask_from_fn(|lane| {
                in_lane(self.runs, lane).totals[status] == f64::from(Status::Ok as u8)
            });
            self.aftermath
                .begin(system.stories(self.model), over & ok, falls, taken);
            self.active = self.active | self.aftermath.lanes;
        }
    }

    /// Takes a step into the envelopes and the floors' trace. `ground` was its mean acceleration.
    #[inline(never)]
    pub fn follow<S: LinearSystem<V>>(&mut self, system: &S, ground: V) {
        V::enabled(
            #[inline(always)]
            || {
                let is_in_record = self.in_record().any();
                if let Some(envelope) = &mut self.envelope {
                    envelope.follow(self.model, system, ground, &self.newmark);
                }
                if let Some(trace) = self.floor_trace.as_mut().filter(|_| is_in_record) {
                    trace.follow(self.model, system);
                }
            },
        );
    }

    /// Writes one step of the histories.
    #[inline(never)]
    pub fn note<S: LinearSystem<V>>(
        &mut self,
        system: &S,
        works: Works<V>,
        step: usize,
        ground: V,
    ) {
        let (wanted, layout) = (self.in_record(), &self.plan.instants);
        if !wanted.any() {
            return;
        }
        let account = account(
            self.model,
            system,
            self.newmark,
            &self.carried,
            works,
            wanted,
        );
        account.instant(step, ground, layout, &mut self.row);
        for (lane, run) in self.runs.iter_mut().enumerate() {
            if V::is_set(wanted, lane) {
                let target = &mut run.history[step * layout.width..][..layout.width];
                copy_lane(&self.row, lane, target);
            }
        }
    }

    #[inline(always)]
    fn in_record(&self) -> V::Mask {
        self.active & !self.aftermath.lanes
    }

    /// Writes the totals of those `lanes` that are in their record. Returns the ones that have
    /// nowhere to rest.
    #[cold]
    #[inline(never)]
    fn end<S: LinearSystem<V>>(
        &mut self,
        system: &mut S,
        progress: Progress<V>,
        lanes: V::Mask,
        status: Status,
    ) -> V::Mask {
        let Progress { taken, works, .. } = progress;
        let (wanted, layout) = (lanes & self.in_record(), &self.plan.totals);
        if !wanted.any() {
            return wanted;
        }
        self.active = self.active & !wanted;
        let account = account(
            self.model,
            &*system,
            self.newmark,
            &self.carried,
            works,
            wanted,
        );
        account.totals(layout, &mut self.row);
        self.row[layout.column(Total::PeakGroundAcceleration, 0)] = progress.peak_ground;
        if let Some(envelope) = &self.envelope {
            envelope.write(layout, &mut self.row);
        }
        let falls = account.residuals(&self.limits, layout, &mut self.row);
        let residuals = layout.span(Total::Residual);
        for (lane, run) in self.runs.iter_mut().enumerate() {
            if !V::is_set(wanted, lane) {
                continue;
            }
            copy_lane(
                &self.row[..layout.span(Total::FloorSpectra).start],
                lane,
                run.totals,
            );
            run.totals[layout.column(Total::Beta, 0)] = run.beta;
            let total = |quantity: Total| run.totals[layout.column(quantity, 0)];
            let energies = total(Total::Input).abs() + total(Total::Kinetic).abs();
            let fed = total(Total::Damping) < -LEAST_NEGATIVE_DAMPING * energies;
            let mut columns = run.totals.iter().enumerate();
            let overflowed = columns.any(|(i, x)| !x.is_finite() && !residuals.contains(&i));
            let status = if overflowed || fed {
                Status::NotConverged
            } else {
                status
            };
            run.totals[layout.column(Total::Status, 0)] = f64::from(status as u8);
            run.totals[layout.column(Total::Steps, 0)] = taken as f64;
            if let Some(unused) = run
                .history
                .get_mut((taken + 1) * self.plan.instants.width..)
            {
                unused.fill(f64::NAN);
            }
        }
        self.save(system, progress, wanted);
        falls
    }

    /// Keeps the state of `lanes`, whose statuses are written, if that was asked for.
    fn save<S: LinearSystem<V>>(&mut self, system: &mut S, progress: Progress<V>, lanes: V::Mask) {
        let plan = self.plan;
        if !plan.batch.keep_state || !lanes.any() {
            return;
        }
        let gained = V::from_fn(|lane| match self.runs.get(lane) {
            Some(run) if V::is_set(lanes, lane) => plan.velocity_gained(run, progress.taken),
            _ => 0.0,
        });
        let ground_velocity = match plan.batch.still {
            Some(_) => V::zero(),
            None => self.carried.ground_velocity + gained,
        };
        let mut carried = self.carried.clone();
        (carried.ground_velocity, carried.works) = (ground_velocity, progress.works);
        // The next run has a scheme of its own.
        carried
            .works
            .add_input(-system.lagged_energy(&self.newmark));
        let row = carried.saved(system);
        for (lane, run) in self.runs.iter_mut().enumerate() {
            if V::is_set(lanes, lane) {
                copy_lane(&row, lane, run.state);
                run.state[STATUS] = run.totals[plan.totals.column(Total::Status, 0)];
            }
        }
    }

    /// Stops watching `lanes`. A run that has `fallen`, or has nowhere to rest, has collapsed. Its
    /// totals stay those of its record's end, but for the status and the residuals. The state that
    /// it keeps is the fallen one.
    #[cold]
    #[inline(never)]
    fn end_aftermath<S: LinearSystem<V>>(
        &mut self,
        system: &mut S,
        progress: Progress<V>,
        lanes: V::Mask,
        fallen: V::Mask,
    ) {
        let lanes = lanes & self.aftermath.lanes;
        self.aftermath.lanes = self.aftermath.lanes & !lanes;
        self.active = self.active & !lanes;
        let (wanted, layout) = (
            lanes & (fallen | self.aftermath.doubtful),
            &self.plan.totals,
        );
        if !wanted.any() {
            return;
        }
        let account = account(
            self.model,
            &*system,
            self.newmark,
            &self.carried,
            progress.works,
            wanted,
        );
        let collapsed = wanted & (fallen | account.residuals(&self.limits, layout, &mut self.row));
        let revised = collapsed | (wanted & self.aftermath.unsupported);
        let residuals = layout.span(Total::Residual);
        for (lane, run) in self.runs.iter_mut().enumerate() {
            if V::is_set(revised, lane) {
                let target = &mut run.totals[residuals.clone()];
                copy_lane(&self.row[residuals.clone()], lane, target);
            }
            if V::is_set(collapsed, lane) {
                run.totals[layout.column(Total::Status, 0)] = f64::from(Status::Collapsed as u8);
                run.totals[layout.column(Total::FellAfterwards, 0)] = 1.0;
            }
        }
        self.save(system, progress, collapsed);
    }
}

fn account<'a, V: Lanes, S>(
    model: &'a Model,
    system: &'a S,
    newmark: Newmark<V>,
    carried: &'a Carried<V>,
    works: Works<V>,
    wanted: V::Mask,
) -> Account<'a, V, S> {
    Account {
        model,
        system,
        newmark,
        works,
        earlier: &carried.extremes,
        wanted,
    }
}

fn copy_lane<V: Lanes>(row: &[V], lane: usize, target: &mut [f64]) {
    for (value, vector) in target.iter_mut().zip(row) {
        *value = vector.lane(lane);
    }
}
