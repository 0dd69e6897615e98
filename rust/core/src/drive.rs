//! A spring driven along a given path.

use crate::Error;
use crate::error::{allocate, require};
use crate::lanes::{Kernel, Lanes, Level};
use crate::laws::{Move, Role};
use crate::link::{AnySpring, OneSpring};
use crate::model::SpringSpec;
use crate::param::{Gather, Param, broadcast, count, in_lane, index_in};
use crate::threads::{self, Control};

const POINTS_BETWEEN_POLLS: usize = 4096;
/// A braced damper relaxes between points, which it follows at first order.
const DAMPER_MOVES: usize = 128;

struct Drive<'a, 'c> {
    spring: &'a SpringSpec,
    paths: &'a [f64],
    path_shape: &'a [usize],
    points: usize,
    dt: &'a Param,
    batch: &'a [usize],
    forces: &'a mut [f64],
    control: Control<'c>,
}

/// The forces along `paths`, whose last axis is the path, and their shape. A damper's rate is
/// constant from one point to the next, `dt` later.
pub fn drive(
    spring: &SpringSpec,
    (paths, shape): (&[f64], &[usize]),
    dt: &Param,
    level: Level,
    control: Control,
) -> Result<(Vec<f64>, Vec<usize>), Error> {
    require!(
        !paths.is_empty() && paths.len() == count(shape),
        "the path is empty"
    );
    let (&points, path_shape) = shape.split_last().unwrap_or((&1, &[]));
    let mut batch = broadcast(
        spring
            .parameters
            .iter()
            .map(Param::shape)
            .chain([path_shape, dt.shape()]),
    )?;
    let mut forces = allocate(
        "the forces",
        &[count(&batch), points],
        "drive fewer at once",
    )?;
    level.run(Drive {
        spring,
        paths,
        path_shape,
        points,
        dt,
        batch: &batch,
        forces: &mut forces,
        control,
    })?;
    batch.extend(shape.last());
    Ok((forces, batch))
}

impl Kernel for Drive<'_, '_> {
    type Output = Result<(), Error>;

    fn run<V: Lanes>(self) -> Self::Output {
        let Self {
            spring,
            paths,
            path_shape,
            points,
            dt,
            batch,
            forces,
            control,
        } = self;
        let damper = spring.kind.role() == Role::Damper;
        let moves = if damper { DAMPER_MOVES } else { 1 };
        let blocks = forces.chunks_mut(points * V::WIDTH).enumerate();
        threads::for_each(blocks, control, |(block, forces), pulse| {
            let runs: Vec<usize> = (block * V::WIDTH..).take(forces.len() / points).collect();
            let starts: Vec<_> = runs
                .iter()
                .map(|&run| index_in(path_shape, run, batch) * points)
                .collect();
            let gather = Gather { runs: &runs, batch };
            let dt = gather.get::<V>(dt) / V::splat(moves as f64);
            let mut spring = AnySpring::new(spring, gather, dt);
            let (mut from, rate_gain) = (V::zero(), V::one() / dt);
            V::enabled(
                #[inline(always)]
                || {
                    for point in 0..points {
                        if point % POINTS_BETWEEN_POLLS == 0 && !pulse.alive() {
                            return;
                        }
                        let to = V::from_fn(|lane| paths[in_lane(&starts, lane) + point]);
                        let (step, mut force) = ((to - from) * (1.0 / moves as f64), V::zero());
                        for _ in 0..moves {
                            spring.trial(Move {
                                from,
                                step,
                                to,
                                rate: step * rate_gain,
                                rate_gain,
                            });
                            force = spring.commit(step);
                        }
                        for (lane, row) in forces.chunks_mut(points).enumerate() {
                            row[point] = force.lane(lane);
                        }
                        from = to;
                    }
                },
            );
        })
    }
}
