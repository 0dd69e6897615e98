//! A shear building's pushover curve, exactly, from corner to corner of its stories' laws.
//!
//! Each story carries a fixed share of the base shear. While every story stiffens, the shear
//! leads. Once one softens, its drift leads and the others unload, so the roof may move back.

use crate::link::{Either, Group, Link};
use crate::mesh::Statics;
use crate::system::LinearSystem;
use crate::threads::Pulse;

type Story = Link<f64, Either<f64>>;

/// A story's slope is read this part of its drift ahead, past any corner that it stands on.
const LOOK_AHEAD: f64 = 1e-11;
/// Forces or slopes that differ by this part are the same.
const ALIKE: f64 = 1e-9;
/// A slope below this part of the story's first is level.
const LEVEL: f64 = 1e-13;
/// A roof that has snapped back this many times the path's reach will not return.
const LOST: f64 = 10.0;
const MAX_CORNERS_PER_STORY: usize = 200;
const SAMPLES: u32 = 16;
const MAX_HALVINGS: usize = 80;

#[derive(Clone, Copy)]
pub enum Ending {
    Arrived,
    /// The base shear fell to zero in a snap-back from which the roof does not return.
    Fallen,
    /// One story softens, and another cannot unload without softening too.
    TwoUnstableStories,
}

/// A straight piece of the curve: the change of each drift, and of the base shear.
struct Segment {
    drifts: Vec<f64>,
    shear: f64,
}

impl Segment {
    fn roof(&self) -> f64 {
        self.drifts.iter().sum()
    }

    fn times(&self, factor: f64) -> Self {
        Self {
            drifts: self.drifts.iter().map(|drift| drift * factor).collect(),
            shear: self.shear * factor,
        }
    }
}

pub struct Curve {
    segments: Vec<Segment>,
    pub ending: Ending,
}

/// Follows the curve from the state `start` until the roof is at the end of `leg`.
pub fn trace(
    start: &Statics<f64>,
    shares: &[f64],
    leg: &[f64],
    reach: f64,
    pulse: &mut Pulse,
) -> Curve {
    let mut stories: Vec<Story> = start.mesh().links().take(shares.len()).cloned().collect();
    let mut base_shear = base_shear(start);
    let roof: f64 = stories.iter().map(|story| story.deformation).sum();
    let way = (leg[leg.len() - 1] - leg[0]).signum();
    let mut to_go = way * (leg[leg.len() - 1] - roof);
    let (mut segments, mut nearest) = (Vec::new(), to_go);
    // The count of segments when the base shear ran out, in a snap-back that is not yet made good.
    let mut fallen_after = None;
    let mut ending = Ending::Fallen;
    for _ in 0..MAX_CORNERS_PER_STORY * (stories.len() + 1) {
        if to_go <= reach * LOOK_AHEAD {
            ending = Ending::Arrived;
            break;
        }
        if to_go > nearest + LOST * reach || !pulse.alive() {
            break;
        }
        let Some(rates) = rates(&stories, shares, way, reach) else {
            ending = Ending::TwoUnstableStories;
            break;
        };
        let advance = way * rates.roof();
        let has_strength = way * base_shear > 0.0;
        let mut length = LOST * reach / rates.drifts.iter().fold(0.0, |a, x| x.abs().max(a));
        if advance > 0.0 {
            length = length.min(to_go / advance);
        } else if has_strength {
            length = length.min((base_shear / rates.shear).abs() * (1.0 + ALIKE));
        } else {
            fallen_after = fallen_after.or(Some(segments.len()));
        }
        for (story, &rate) in stories.iter().zip(&rates.drifts) {
            if rate != 0.0 {
                length = length.min(straight_for(story, rate * length, reach) / rate.abs());
            }
        }
        let segment = rates.times(length);
        for (story, &drift) in stories.iter_mut().zip(&segment.drifts) {
            story.trial(drift);
            story.commit(story.step, &mut 0.0);
        }
        base_shear += segment.shear;
        to_go -= way * segment.roof();
        if to_go < nearest {
            (nearest, fallen_after) = (to_go, None);
        }
        segments.push(segment);
    }
    if let Some(count) = fallen_after {
        segments.truncate(count);
        ending = Ending::Fallen;
    }
    Curve { segments, ending }
}

/// What the first story carries, less its P-delta.
pub fn base_shear(statics: &Statics<f64>) -> f64 {
    let first = statics.mesh().links().next();
    first.map_or(0.0, |story| {
        story
            .geometric_stiffness
            .mul_add(story.deformation, story.group.force())
    })
}

/// The direction in which the curve goes on, to any scale.
fn rates(stories: &[Story], shares: &[f64], way: f64, reach: f64) -> Option<Segment> {
    // The base shear for a unit of each story's drift, if it moves `towards` a side.
    let stiffness = |towards: f64| -> Vec<f64> {
        let each = stories.iter().zip(shares);
        each.map(|(story, &share)| match share > 0.0 {
            true => slope(story, towards, reach) / share,
            false => f64::INFINITY,
        })
        .collect()
    };
    let ahead = stiffness(way);
    let softest = (0..ahead.len()).min_by(|&a, &b| ahead[a].total_cmp(&ahead[b]))?;
    if ahead[softest] > 0.0 {
        let drifts = ahead.iter().map(|stiffness| way / stiffness).collect();
        return Some(Segment { drifts, shear: way });
    }
    let shear = way * ahead[softest];
    let mut drifts = vec![0.0; stories.len()];
    if shear != 0.0 {
        for (index, back) in stiffness(-way).into_iter().enumerate() {
            if index != softest && back < 0.0 {
                return None;
            }
            if index != softest && back == 0.0 {
                // It goes back along a level stretch before the shear can fall any further.
                drifts.fill(0.0);
                drifts[index] = -way;
                return Some(Segment { drifts, shear: 0.0 });
            }
            drifts[index] = shear / back;
        }
    }
    drifts[softest] = way;
    Some(Segment { drifts, shear })
}

/// The least move that takes a story off the point where it stands.
fn nudge(story: &Story, reach: f64) -> f64 {
    let drift = story.high.max(-story.low);
    drift.max(reach * ALIKE) * LOOK_AHEAD
}

/// The slope, P-delta included, on which a story moves `towards` a side.
fn slope(story: &Story, towards: f64, reach: f64) -> f64 {
    let slope = story.probe(nudge(story, reach).copysign(towards)).1;
    if slope.abs() <= LEVEL * story.slope {
        return 0.0;
    }
    slope
}

/// How much of `step` a story takes before it is just past a corner, as a magnitude.
fn straight_for(story: &Story, step: f64, reach: f64) -> f64 {
    let start = nudge(story, reach).copysign(step);
    let (force, slope) = story.probe(start);
    let is_straight = |to: f64| {
        let (there, tangent) = story.probe(to);
        let scale = story.group.peak_force().max(there.abs());
        (tangent - slope).abs() <= ALIKE * slope.abs()
            && (slope.mul_add(to - start, force) - there).abs() <= ALIKE * scale
    };
    // A law can leave a line and come back to it, as a residual strength does round the origin.
    let along = (1..=SAMPLES).map(|sample| step * f64::from(sample) / f64::from(SAMPLES));
    let ahead = |to: &f64| to / start > 1.0 && to / step <= 1.0;
    let samples = along.chain([-story.deformation]).filter(ahead);
    let bent = samples.filter(|&to| !is_straight(to));
    let Some(mut past) = bent.min_by(|a, b| a.abs().total_cmp(&b.abs())) else {
        return f64::INFINITY;
    };
    let mut before = start;
    for _ in 0..MAX_HALVINGS {
        let middle = (before + past) * 0.5;
        if is_straight(middle) {
            before = middle;
        } else {
            past = middle;
        }
    }
    past.abs()
}

impl Curve {
    /// Moves `statics` along the curve, and hands `write` its state at each of the points that
    /// stand for those of `leg`.
    ///
    /// Points are side trips from a segment's start, so the stories take the very steps that they
    /// took in the trace. Rounding could otherwise take one round a corner that it only touched.
    pub fn walk(
        &self,
        leg: &[f64],
        statics: &mut Statics<f64>,
        mut write: impl FnMut(&Statics<f64>),
    ) {
        let mut stops = self.stops(leg).into_iter().peekable();
        let mut travelled = 0.0;
        for segment in &self.segments {
            let length = segment.roof().abs();
            while let Some(stop) = stops.next_if(|&stop| stop < travelled + length) {
                let mut point = statics.clone();
                point.impose_drifts(&segment.times((stop - travelled) / length).drifts);
                write(&point);
            }
            statics.impose_drifts(&segment.drifts);
            travelled += length;
        }
        stops.for_each(|_| write(statics));
    }

    /// How far the roof has travelled, back and forth, at each point. A snap-back takes no more
    /// points than the leg has: they are spread along the curve, with one at each of its turns.
    fn stops(&self, leg: &[f64]) -> Vec<f64> {
        let (mut turns, mut travel) = (Vec::new(), 0.0);
        let mut way = (leg[leg.len() - 1] - leg[0]).signum();
        for roof in self.segments.iter().map(Segment::roof) {
            if roof * way < 0.0 {
                turns.push(travel);
                way = -way;
            }
            travel += roof.abs();
        }
        let arrived = matches!(self.ending, Ending::Arrived);
        let planned = leg[1..].iter().map(|roof| (roof - leg[0]).abs());
        if turns.is_empty() {
            return planned.filter(|&stop| arrived || stop <= travel).collect();
        }
        let mut count = leg.len() - 1;
        if !arrived {
            count = (count - 1).min((travel / (leg[1] - leg[0]).abs()).ceil() as usize);
        }
        let spacing = travel / count as f64;
        let mut stops: Vec<f64> = (1..=count).map(|point| point as f64 * spacing).collect();
        // The last point is the leg's end.
        turns.truncate(count.saturating_sub(1));
        let mut free = 0;
        for (done, &turn) in turns.iter().enumerate() {
            let nearest = ((turn / spacing).round() as usize).saturating_sub(1);
            let index = nearest.min(count - 1 - (turns.len() - done)).max(free);
            (stops[index], free) = (turn, index + 1);
        }
        stops.sort_by(f64::total_cmp);
        stops
    }
}
