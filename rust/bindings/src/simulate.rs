//! A batch of runs, through time or pushed statically.

use numpy::{PyReadonlyArray2, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySlice};
use yure_core::batch::{self, Batch, Layout, Outcome, Push, Rival, Start, Step};

use crate::call::detached;
use crate::convert::{Array, Number, array, tracks};
use crate::model::FlatModel;

type Records<'py> = Vec<(PyReadonlyArrayDyn<'py, f64>, f64)>;

/// `yure._base.core_input.Batch`
#[derive(FromPyObject)]
pub struct FlatBatch<'py> {
    model: FlatModel,
    shape: Vec<usize>,
    track: Number,
    shakes_vertically: bool,
    scale: Number,
    step: Number,
    step_is_given: bool,
    beta: Number,
    rival: Option<(f64, Number)>,
    history: bool,
    /// The saved states as rows, and each run's index among them.
    start: Option<(PyReadonlyArray2<'py, f64>, Number)>,
    keep_state: bool,
    still: Option<Number>,
}

/// `yure._base.core_input.Push`
#[derive(FromPyObject)]
pub struct FlatPush<'py> {
    jack_link: usize,
    story_shears: Vec<f64>,
    roof: usize,
    path: PyReadonlyArrayDyn<'py, f64>,
    turns: Vec<usize>,
}

/// An array whose last axis holds several quantities, and each one's slice of it.
type Columns<'py> = (Array<'py>, Bound<'py, PyDict>);

/// The totals, and the history and the states if they were asked for.
type Answer<'py> = (Columns<'py>, Option<Columns<'py>>, Option<Array<'py>>);

/// Returns the answer to each batch.
#[pyfunction]
pub fn simulate<'py>(
    py: Python<'py>,
    mut batches: Vec<FlatBatch<'py>>,
    records: Records<'py>,
    verticals: Records<'py>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<Answer<'py>>> {
    let (tracks, vertical_tracks) = (tracks(&records)?, tracks(&verticals)?);
    let starts: Vec<_> = batches.iter_mut().map(|batch| batch.start.take()).collect();
    let batches = batches.into_iter().zip(&starts).map(|(batch, start)| {
        let start = match start {
            Some((rows, row)) => Some(Start {
                rows: rows.as_slice()?,
                width: rows.shape()[1],
                row: row.0.clone(),
            }),
            None => None,
        };
        Ok(Batch {
            shape: batch.shape,
            model: batch.model.planned()?,
            tracks: &tracks,
            vertical_tracks: if batch.shakes_vertically {
                &vertical_tracks
            } else {
                &[]
            },
            track: batch.track.0,
            scale: batch.scale.0,
            step: if batch.step_is_given {
                Step::Given(batch.step.0)
            } else {
                Step::AtMost(batch.step.0)
            },
            beta: batch.beta.0,
            rival: batch.rival.map(|(beta, step)| Rival { beta, step: step.0 }),
            still: batch.still.map(|seconds| seconds.0),
            history: batch.history,
            start,
            keep_state: batch.keep_state,
        })
    });
    let batches = batches.collect::<PyResult<Vec<_>>>()?;
    let outcomes = detached(py, threads, progress, |level, control| {
        batch::simulate(&batches, level, control)
    })?;
    let each = batches.iter().zip(outcomes);
    each.map(|(batch, outcome)| answer(py, batch, outcome))
        .collect()
}

fn answer<'py>(py: Python<'py>, batch: &Batch, outcome: Outcome) -> PyResult<Answer<'py>> {
    let along = |length| [&batch.shape[..], &[length]].concat();
    let totals = columns(py, outcome.totals, &batch.shape, &outcome.total_layout)?;
    let in_time = along(outcome.instants);
    let history =
        (batch.history).then(|| columns(py, outcome.history, &in_time, &outcome.instant_layout));
    let states = (batch.keep_state).then(|| array(py, outcome.states, along(outcome.state_width)));
    Ok((totals, history.transpose()?, states.transpose()?))
}

/// Returns the state and the base shear at each point of the path, and each run's status.
#[pyfunction]
pub fn pushover<'py>(
    py: Python<'py>,
    model: FlatModel,
    push: FlatPush<'py>,
    shape: Vec<usize>,
) -> PyResult<(Columns<'py>, Array<'py>, Array<'py>)> {
    let push = Push {
        shape,
        model: model.planned()?,
        jack_link: push.jack_link,
        roof: push.roof,
        path: push.path.as_slice()?,
        turns: push.turns,
        story_shears: push.story_shears,
    };
    let pushed = detached(py, None, None, |_, control| batch::pushover(&push, control))?;
    let along = [&push.shape[..], &[push.path.len()]].concat();
    Ok((
        columns(py, pushed.points, &along, &pushed.layout)?,
        array(py, pushed.base_shears, along)?,
        array(py, pushed.statuses, push.shape)?,
    ))
}

fn columns<'py>(
    py: Python<'py>,
    values: Vec<f64>,
    leading: &[usize],
    layout: &Layout,
) -> PyResult<Columns<'py>> {
    let slices = PyDict::new(py);
    for (name, range) in &layout.columns {
        slices.set_item(
            name,
            PySlice::new(py, range.start as isize, range.end as isize, 1),
        )?;
    }
    Ok((
        array(py, values, [leading, &[layout.width]].concat())?,
        slices,
    ))
}
