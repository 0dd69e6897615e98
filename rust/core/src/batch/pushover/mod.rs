//! Pushes a building statically, so that its roof follows a path.

mod displacement_control;
mod shear_curve;

use displacement_control::DisplacementControl;
use shear_curve::Ending;

use super::Status;
use super::account::{Account, Works};
use super::layout::{Instant, Layout};
use crate::Error;
use crate::error::{allocate, require};
use crate::mesh::{Mesh, Statics};
use crate::model::Model;
use crate::newmark::Newmark;
use crate::param::{Gather, count};
use crate::threads::{self, Control, Pulse};

/// The steps from rest to the path's farthest point, where a shear building must snap.
const SNAPPING_STEPS: f64 = 400.0;

pub struct Push<'a> {
    pub shape: Vec<usize>,
    pub model: Model,
    /// The link through which the push acts: a linear spring along the pattern of the forces.
    pub jack_link: usize,
    /// The unknown that follows `path`.
    pub roof: usize,
    pub path: &'a [f64],
    /// The index in `path` at which each leg ends.
    pub turns: Vec<usize>,
    /// Each story's share of the base shear.
    pub story_shears: Vec<f64>,
}

pub struct Pushed {
    /// For each run, a row for each point; NaN from the first that was not reached.
    pub points: Vec<f64>,
    pub layout: Layout,
    /// For each run, the sum of the forces at each point.
    pub base_shears: Vec<f64>,
    pub statuses: Vec<f64>,
}

/// One run's points, in the order in which they are reached.
struct Points<'a> {
    model: &'a Model,
    layout: &'a Layout,
    rows: &'a mut [f64],
    base_shears: &'a mut [f64],
    written: usize,
}

impl Points<'_> {
    fn write(&mut self, statics: &Statics<f64>, base_shear: f64) {
        let account = Account {
            model: self.model,
            system: statics.mesh(),
            newmark: Newmark::average(1.0, 0.0),
            works: Works::zero(),
            earlier: &[],
            wanted: true,
        };
        if let Some(row) = self.rows.chunks_mut(self.layout.width).nth(self.written) {
            account.instant(0, 0.0, self.layout, row);
            self.base_shears[self.written] = base_shear;
            self.written += 1;
        }
    }
}

pub fn pushover(push: &Push, control: Control) -> Result<Pushed, Error> {
    let Push {
        shape, model, path, ..
    } = push;
    model.check()?;
    let Some(plan) = &model.mesh else {
        return Err(Error::Input("a pushover needs a mesh".into()));
    };
    let stories = model.story_links.len();
    require!(
        push.roof < plan.unknowns()
            && push.jack_link < model.links.len()
            && push.story_shears.len() == stories
            && (!plan.is_chain || (model.story_links.start == 0 && stories == plan.unknowns()))
            && push.turns.is_sorted_by(|a, b| a < b)
            && push.turns.last().is_some_and(|last| last + 1 == path.len()),
        "a pushover needs a path, an unknown to follow it and a link to push through"
    );
    let (layout, size) = (Instant::layout(model, false), count(shape));
    let advice = "push fewer buildings, or take fewer steps";
    let mut points = allocate("the pushover", &[size, path.len(), layout.width], advice)?;
    points.fill(f64::NAN);
    let mut base_shears = vec![f64::NAN; size * path.len()];
    let mut statuses = vec![f64::from(Status::NotConverged as u8); size];
    let runs = points
        .chunks_mut(path.len() * layout.width)
        .zip(base_shears.chunks_mut(path.len()))
        .zip(&mut statuses)
        .enumerate();
    threads::for_each(
        runs,
        control,
        |(run, ((rows, base_shears), status)), pulse| {
            let gather = Gather {
                runs: &[run],
                batch: shape,
            };
            let at_rest = Statics::new(Mesh::new(model, plan, gather, &Newmark::average(1.0, 0.0)));
            let mut points = Points {
                model,
                layout: &layout,
                rows,
                base_shears,
                written: 0,
            };
            let arrived = if !plan.is_chain {
                push.by_roof(at_rest, &mut points, pulse)
            } else if model.springs().any(|spring| spring.kind.is_curved()) {
                push.by_short_steps(at_rest, &mut points, pulse)
            } else {
                push.by_stories(at_rest, &mut points, pulse)
            };
            if arrived {
                *status = f64::from(Status::Ok as u8);
            }
        },
    )?;
    Ok(Pushed {
        points,
        layout,
        base_shears,
        statuses,
    })
}

impl Push<'_> {
    fn reach(&self) -> f64 {
        self.path.iter().fold(0.0, |reach, x| x.abs().max(reach))
    }

    /// Writes each point of the path. Returns whether the last was reached.
    fn by_roof(&self, at_rest: Statics<f64>, points: &mut Points, pulse: &mut Pulse) -> bool {
        let mut control =
            DisplacementControl::new(at_rest, self.roof, self.jack_link, self.reach());
        for &target in self.path {
            if !control.move_to(target, pulse) {
                return false;
            }
            points.write(control.statics(), control.base_shear());
        }
        true
    }

    /// The same for a shear building, whose curve is followed through any snap-back.
    fn by_stories(&self, at_rest: Statics<f64>, points: &mut Points, pulse: &mut Pulse) -> bool {
        let (mut statics, mut start) = (at_rest.clone(), 0);
        points.write(&statics, 0.0);
        for &end in &self.turns {
            let leg = &self.path[start..=end];
            let curve = shear_curve::trace(&statics, &self.story_shears, leg, self.reach(), pulse);
            curve.walk(leg, &mut statics, |point| {
                points.write(point, shear_curve::base_shear(point))
            });
            match curve.ending {
                Ending::Arrived => start = end,
                Ending::Fallen => return false,
                Ending::TwoUnstableStories => return self.by_snapping(at_rest, points, pulse),
            }
        }
        true
    }

    /// Where there is no curve to follow, a test would snap to a stable state. If that reaches the
    /// end, its points replace those of the curve.
    fn by_snapping(&self, at_rest: Statics<f64>, points: &mut Points, pulse: &mut Pulse) -> bool {
        let (mut rows, mut base_shears) = (points.rows.to_vec(), points.base_shears.to_vec());
        let mut snapped = Points {
            rows: &mut rows,
            base_shears: &mut base_shears,
            written: 0,
            ..*points
        };
        let arrived = self.by_short_steps(at_rest, &mut snapped, pulse);
        if arrived {
            points.rows.copy_from_slice(&rows);
            points.base_shears.copy_from_slice(&base_shears);
        }
        arrived
    }

    /// A long step could leap an instability. So the push takes short steps of its own, whatever
    /// the path's, and the path's points are side trips from them.
    fn by_short_steps(
        &self,
        at_rest: Statics<f64>,
        points: &mut Points,
        pulse: &mut Pulse,
    ) -> bool {
        let mut control =
            DisplacementControl::new(at_rest, self.roof, self.jack_link, self.reach());
        points.write(control.statics(), 0.0);
        let mut start = 0;
        for &end in &self.turns {
            let (from, to) = (self.path[start], self.path[end]);
            let mut stops = self.path[start + 1..end].iter().peekable();
            let steps = ((to - from).abs() / self.reach() * SNAPPING_STEPS).ceil();
            for step in 1..=steps as usize {
                let target = from + (to - from) * step as f64 / steps;
                let before = control.clone();
                if !control.move_to(target, pulse) {
                    return false;
                }
                while let Some(&stop) = stops.next_if(|&stop| (target - stop) * (to - from) > 0.0) {
                    let mut trip = before.clone();
                    let point = if trip.move_to(stop, pulse) {
                        &trip
                    } else {
                        &control
                    };
                    points.write(point.statics(), point.base_shear());
                }
            }
            points.write(control.statics(), control.base_shear());
            start = end;
        }
        true
    }
}
