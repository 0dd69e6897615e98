//! Numbers that may differ from run to run, broadcast as NumPy does but never expanded.

use crate::Error;
use crate::error::require;
use crate::lanes::Lanes;

#[derive(Clone, Debug)]
pub enum Param {
    One(f64),
    Many(Box<Grid>),
}

/// An array in C order.
#[derive(Clone, Debug)]
pub struct Grid {
    values: Vec<f64>,
    shape: Vec<usize>,
}

impl Param {
    pub fn many(values: Vec<f64>, shape: Vec<usize>) -> Result<Self, Error> {
        let fits = !values.is_empty() && values.len() == count(&shape);
        require!(
            fits,
            "{} values cannot fill the shape {shape:?}",
            values.len()
        );
        Ok(Self::Many(Box::new(Grid { values, shape })))
    }

    /// The value for the flat index `run` of a batch of shape `batch`.
    pub fn at(&self, run: usize, batch: &[usize]) -> f64 {
        match self {
            Self::One(value) => *value,
            Self::Many(grid) => grid.values[index_in(&grid.shape, run, batch)],
        }
    }

    pub fn values(&self) -> &[f64] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(grid) => &grid.values,
        }
    }

    pub fn shape(&self) -> &[usize] {
        match self {
            Self::One(_) => &[],
            Self::Many(grid) => &grid.shape,
        }
    }
}

/// The entries of an array of this shape.
pub fn count(shape: &[usize]) -> usize {
    shape
        .iter()
        .fold(1, |entries, &size| entries.saturating_mul(size))
}

/// The flat index, in an array of `shape`, that broadcasts to flat index `run` of `batch`.
pub fn index_in(shape: &[usize], mut run: usize, batch: &[usize]) -> usize {
    let (mut index, mut stride) = (0, 1);
    for (&own, &whole) in shape.iter().rev().zip(batch.iter().rev()) {
        index += run % whole % own * stride;
        (run, stride) = (run / whole, stride * own);
    }
    index
}

/// The shape that `shapes` broadcast to.
pub fn broadcast<'a>(shapes: impl IntoIterator<Item = &'a [usize]>) -> Result<Vec<usize>, Error> {
    let mut whole = Vec::new();
    for shape in shapes {
        while whole.len() < shape.len() {
            whole.insert(0, 1);
        }
        let fits = |(&a, &b): (&usize, &usize)| a == b || a == 1 || b == 1;
        require!(
            whole.iter().rev().zip(shape.iter().rev()).all(fits),
            "the shapes {whole:?} and {shape:?} do not broadcast"
        );
        for (size, &own) in whole.iter_mut().rev().zip(shape.iter().rev()) {
            *size = own.max(*size);
        }
    }
    Ok(whole)
}

/// The runs of a batch that share a vector. Spare lanes repeat the last run.
#[derive(Clone, Copy)]
pub struct Gather<'a> {
    pub runs: &'a [usize],
    pub batch: &'a [usize],
}

impl Gather<'_> {
    pub fn get<V: Lanes>(self, param: &Param) -> V {
        match param {
            Param::One(value) => V::splat(*value),
            many => V::from_fn(|lane| many.at(*in_lane(self.runs, lane), self.batch)),
        }
    }
}

/// The item for a lane; spare lanes repeat the last.
pub fn in_lane<T>(items: &[T], lane: usize) -> &T {
    &items[lane.min(items.len() - 1)]
}
