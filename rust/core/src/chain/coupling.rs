//! A damping matrix that joins floors which no story joins, so that the sweep cannot solve a step.
//!
//! The step's stiffness is factored as `L D Lᵀ` by rows, each from its first entry that is not
//! zero. The top floor comes first, so an isolated floor that is joined to all others is one row.
//! Floors go in twos, which halves the loads and stores beside the matrices' own. An odd floor's
//! partner is all zeros.

use std::ops::Range;

use crate::lanes::{Lanes, Mask};
use crate::model::Model;
use crate::newmark::Newmark;
use crate::param::Gather;

/// Two rows of two columns.
type Tile<V> = [[V; 2]; 2];

/// The tiles of two rows, from the two columns `first` up to the diagonal's, which comes last.
#[derive(Clone)]
struct Band {
    first: usize,
    tiles: Range<usize>,
}

impl Band {
    /// The tiles left of the diagonal, and the one on it.
    #[inline(always)]
    fn of<'a, V>(&self, matrix: &'a [Tile<V>]) -> (&'a [Tile<V>], &'a Tile<V>) {
        let last = self.tiles.end - 1;
        (&matrix[self.tiles.start..last], &matrix[last])
    }

    #[inline(always)]
    fn entry<'a, V>(&self, matrix: &'a mut [Tile<V>], row: usize, column: usize) -> &'a mut V {
        &mut matrix[self.tiles.start + column / 2 - self.first][row % 2][column % 2]
    }
}

/// Every list of floors here is from the top down.
pub struct Coupling<V> {
    bands: Vec<Band>,
    /// The lower triangle.
    damping: Vec<Tile<V>>,
    /// `L`, `D` and its inverse, and the stiffness of each story that they hold.
    lower: Vec<Tile<V>>,
    pivots: Vec<V>,
    inverses: Vec<V>,
    factored: Vec<V>,
    /// The last solve's moves, and the damping matrix times the lags.
    moves: Vec<[V; 2]>,
    drags: Vec<[V; 2]>,
    scratch: Vec<[V; 2]>,
}

impl<V: Lanes> Coupling<V> {
    /// Not yet factored.
    pub fn new(model: &Model, gather: Gather) -> Self {
        let (size, zero) = (model.masses.len(), V::zero());
        let entries = model.damping_matrix.iter();
        let placed = entries.map(|(a, b, value)| (size - 1 - a.min(b), size - 1 - a.max(b), value));
        let twos = size.div_ceil(2);
        let mut firsts: Vec<usize> = (0..twos).map(|two| two.saturating_sub(1)).collect();
        for (row, column, _) in placed.clone() {
            firsts[row / 2] = firsts[row / 2].min(column / 2);
        }
        let (mut bands, mut count) = (Vec::new(), 0);
        for (two, first) in firsts.into_iter().enumerate() {
            let tiles = count..count + two - first + 1;
            count = tiles.end;
            bands.push(Band { first, tiles });
        }
        let lower = vec![[[zero; 2]; 2]; count];
        let mut damping = lower.clone();
        for (row, column, value) in placed {
            *bands[row / 2].entry(&mut damping, row, column) += gather.get(value);
        }
        Self {
            bands,
            damping,
            lower,
            pivots: vec![zero; size],
            inverses: vec![zero; size],
            factored: vec![V::splat(f64::NAN); size],
            moves: vec![[zero; 2]; twos],
            drags: vec![[zero; 2]; twos],
            scratch: vec![[zero; 2]; twos],
        }
    }

    /// Takes each floor's mass, and what the story under it adds to the step's stiffness. Only what
    /// a changed story changes is found again, with the bits of a whole factoring.
    #[inline(always)]
    pub fn factor(&mut self, floors: impl Iterator<Item = (V, V)>, newmark: &Newmark<V>) {
        let (mut stale, mut above) = (None, V::zero());
        for (row, (mass, stiffness)) in floors.enumerate() {
            if stale.is_none() && !stiffness.eq(self.factored[row]).all() {
                stale = Some(row);
            }
            self.factored[row] = stiffness;
            if let Some(stale) = stale {
                let own = mass.mul_add(newmark.inertia, stiffness + above);
                self.factor_row(row, stale, (own, above), newmark.rate_gain);
            }
            above = stiffness;
        }
    }

    /// From the column `stale` on. Without the damping matrix, the row has `own` on the diagonal
    /// and the negative of `above` beside it.
    #[inline(always)]
    fn factor_row(&mut self, row: usize, stale: usize, (own, above): (V, V), rate_gain: V) {
        let band = &self.bands[row / 2];
        // The row of `L D`.
        let scaled = self.scratch.as_mut_slice();
        for column in 2 * band.first..=row {
            if column >= stale {
                let mut value = rate_gain * *band.entry(&mut self.damping, row, column);
                let other = &self.bands[column / 2];
                let (tiles, diagonal) = other.of(&self.lower);
                let from = band.first.max(other.first);
                let mut sums = [V::zero(); 2];
                for (tile, x) in tiles[from - other.first..].iter().zip(&scaled[from..]) {
                    let [a, b] = tile[column % 2];
                    sums = [a.mul_add(x[0], sums[0]), b.mul_add(x[1], sums[1])];
                }
                if column % 2 == 1 {
                    sums[0] = diagonal[1][0].mul_add(scaled[column / 2][0], sums[0]);
                }
                value = value - (sums[0] + sums[1]);
                if column == row {
                    (self.pivots[row], self.inverses[row]) =
                        (value + own, V::one() / (value + own));
                    return;
                } else if column + 1 == row {
                    value = value - above;
                }
                *band.entry(&mut self.lower, row, column) = value * self.inverses[column];
            }
            scaled[column / 2][column % 2] =
                *band.entry(&mut self.lower, row, column) * self.pivots[column];
        }
    }

    /// The moves under the floors' `loads`.
    #[inline(always)]
    pub fn solve(&mut self, loads: impl Iterator<Item = V>, newmark: &Newmark<V>) -> &[V] {
        let (x, lower) = (self.moves.as_mut_slice(), self.lower.as_slice());
        let drags = self.drags.as_flattened();
        for ((x, load), &drag) in x.as_flattened_mut().iter_mut().zip(loads).zip(drags) {
            *x = (-drag).mul_add(newmark.pace, load) * 2.0;
        }
        for (two, band) in self.bands.iter().enumerate() {
            let (tiles, diagonal) = band.of(lower);
            let known = times(tiles, &x[band.first..]);
            let first = x[two][0] - known[0];
            x[two] = [
                first,
                (-diagonal[1][0]).mul_add(first, x[two][1] - known[1]),
            ];
        }
        for (x, &inverse) in x.as_flattened_mut().iter_mut().zip(&self.inverses) {
            *x = *x * inverse;
        }
        for (two, band) in self.bands.iter().enumerate().rev() {
            let (tiles, diagonal) = band.of(lower);
            let second = x[two][1];
            let first = (-diagonal[1][0]).mul_add(second, x[two][0]);
            x[two][0] = first;
            spread(tiles, [-first, -second], &mut x[band.first..two]);
        }
        x.as_flattened()
    }

    /// Takes in the floors' lags in the next step.
    #[inline(always)]
    pub fn aim(&mut self, lags: impl Iterator<Item = V>) {
        let (x, drags) = (self.scratch.as_mut_slice(), self.drags.as_mut_slice());
        for (x, lag) in x.as_flattened_mut().iter_mut().zip(lags) {
            *x = lag;
        }
        for (two, band) in self.bands.iter().enumerate() {
            let (tiles, diagonal) = band.of(&self.damping);
            drags[two] = with_diagonal(diagonal, x[two], times(tiles, &x[band.first..]));
            spread(tiles, x[two], &mut drags[band.first..two]);
        }
    }

    /// `dt` times the matrix's work in the last solve's moves.
    #[inline(always)]
    pub fn dissipation(&self, newmark: &Newmark<V>) -> V {
        let (mut sum, mut dragged, x) = (V::zero(), V::zero(), self.moves.as_slice());
        for (two, band) in self.bands.iter().enumerate() {
            let (tiles, diagonal) = band.of(&self.damping);
            let [a, b] = times(tiles, &x[band.first..]);
            let [a, b] = with_diagonal(diagonal, x[two], [a + a, b + b]);
            sum += a.mul_add(x[two][0], b * x[two][1]);
        }
        if newmark.is_average {
            return sum;
        }
        for (&drag, &step) in self.drags.as_flattened().iter().zip(x.as_flattened()) {
            dragged = drag.mul_add(step, dragged);
        }
        newmark.travel(sum, Some(dragged))
    }
}

/// Two rows times `x`.
#[inline(always)]
fn times<V: Lanes>(tiles: &[Tile<V>], x: &[[V; 2]]) -> [V; 2] {
    let [mut a, mut b, mut c, mut d] = [V::zero(); 4];
    for ([first, second], x) in tiles.iter().zip(x) {
        (a, b) = (first[0].mul_add(x[0], a), first[1].mul_add(x[1], b));
        (c, d) = (second[0].mul_add(x[0], c), second[1].mul_add(x[1], d));
    }
    [a + b, c + d]
}

/// `sums` plus a symmetric tile times `x`.
#[inline(always)]
fn with_diagonal<V: Lanes>([first, second]: &Tile<V>, x: [V; 2], sums: [V; 2]) -> [V; 2] {
    [
        first[0].mul_add(x[0], second[0].mul_add(x[1], sums[0])),
        second[0].mul_add(x[0], second[1].mul_add(x[1], sums[1])),
    ]
}

/// Adds two rows times their `amounts` to `x`. The end of `x` is the first to be needed again.
#[inline(always)]
fn spread<V: Lanes>(tiles: &[Tile<V>], amounts: [V; 2], x: &mut [[V; 2]]) {
    for ([first, second], x) in tiles.iter().zip(x).rev() {
        for side in 0..2 {
            x[side] = first[side].mul_add(amounts[0], second[side].mul_add(amounts[1], x[side]));
        }
    }
}
