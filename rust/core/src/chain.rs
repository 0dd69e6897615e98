//! The linear system of a shear building: masses in a row, so the step's stiffness is tridiagonal.

use crate::lanes::{Lanes, Mask};
use crate::link::{Group, Link, Residual};
use crate::memory::{Memory, Visitor};
use crate::model::Model;
use crate::newmark::{Mass, Newmark, Sums};
use crate::param::Gather;
use crate::system::{Between, LinearSystem};

/// A story and the floor above it. `LAGS` is one under a scheme with a lag, and else zero.
pub struct Story<V, G, const LAGS: usize> {
    link: Link<V, G>,
    floor: Mass<V>,
    /// Two over the floor's pivot, with every floor above condensed onto it.
    flexibility: V,
    /// The part of a move of the floor below that this floor follows, and the rest.
    follows: V,
    lags: V,
    /// What this floor and those above add to the pivot of the floor below.
    condensed: V,
    /// The floor's move if the one below stands still; after a solve, its whole move.
    moves: V,
    lag: [Lag<V>; LAGS],
}

/// The floor's lag in the next step, and the forces that lags put on the floor and in the story.
#[derive(Clone, Copy)]
struct Lag<V> {
    lag: V,
    resistance: V,
    drag: V,
}

impl<V: Lanes, G: Group<V>, const LAGS: usize> Story<V, G, LAGS> {
    /// Condenses the floor. Nothing is found as a difference, so a story may be far stiffer than
    /// the rest.
    #[inline(always)]
    fn factor(&mut self, above: V, newmark: &Newmark<V>) {
        let stiffness = self.link.stiffness(newmark.rate_gain);
        let inertia = self.floor.mass * newmark.inertia;
        let inverse = V::one() / (inertia + stiffness + above);
        self.flexibility = inverse + inverse;
        (self.follows, self.lags) = (stiffness * inverse, (inertia + above) * inverse);
        self.condensed = (inertia + above) * stiffness * inverse;
    }

    /// Finds the next step's lag. `below` has that of the floor below, and its rate at standstill.
    #[inline(always)]
    fn look_ahead(&mut self, ground: V, below: &mut [V; 2], newmark: &Newmark<V>) {
        let Some(place) = self.lag.first_mut() else {
            return;
        };
        let lag = self.floor.lag(ground, newmark);
        let rate = self.floor.rate_at_standstill(lag, newmark);
        *place = Lag {
            lag,
            resistance: self.floor.resistance(lag, newmark),
            drag: newmark.drag(self.link.viscosity, lag - below[0]),
        };
        self.link.group.aim(self.link.deformation, rate - below[1]);
        *below = [lag, rate];
    }
}

/// Hands a step's loads down from floor to floor. It holds those of the story above.
struct Sweep<V> {
    ground: V,
    shear: V,
    load: V,
    follows: V,
}

impl<V: Lanes> Sweep<V> {
    #[inline(always)]
    fn new(ground: V) -> Self {
        Self {
            ground,
            shear: V::zero(),
            load: V::zero(),
            follows: V::zero(),
        }
    }

    #[inline(always)]
    fn pass<G, const LAGS: usize>(
        &mut self,
        story: &mut Story<V, G, LAGS>,
        mut shear: V,
        alone: bool,
    ) {
        if let Some(lag) = story.lag.first() {
            shear += lag.drag;
        }
        let mut other = if alone { -shear } else { self.shear - shear };
        if let Some(lag) = story.lag.first() {
            other = other - lag.resistance;
        }
        let own = story.floor.load(self.ground, other);
        self.load = if alone {
            own
        } else {
            self.load.mul_add(self.follows, own)
        };
        story.moves = self.load * story.flexibility;
        (self.shear, self.follows) = (shear, story.follows);
    }
}

/// `S` is a `Vec` of stories, or an array of one, whose loops the compiler then removes.
pub struct Chain<S>(S);

pub type Stack<V, G, const LAGS: usize> = Chain<Vec<Story<V, G, LAGS>>>;
pub type Oscillator<V, G, const LAGS: usize> = Chain<[Story<V, G, LAGS>; 1]>;

pub trait Stories: AsRef<[Self::Story]> + AsMut<[Self::Story]> {
    type Story;
    const ALONE: bool = false;

    fn built(count: usize, story: impl FnMut(usize) -> Self::Story) -> Self;
}

impl<T> Stories for Vec<T> {
    type Story = T;

    fn built(count: usize, story: impl FnMut(usize) -> T) -> Self {
        (0..count).map(story).collect()
    }
}

impl<T> Stories for [T; 1] {
    type Story = T;
    const ALONE: bool = true;

    fn built(_: usize, story: impl FnMut(usize) -> T) -> Self {
        std::array::from_fn(story)
    }
}

impl<V: Lanes, G: Group<V>, const LAGS: usize, S: Stories<Story = Story<V, G, LAGS>>> Chain<S> {
    /// At rest, and factored.
    pub fn new(model: &Model, gather: Gather, newmark: &Newmark<V>) -> Self {
        let mut chain = Self(S::built(model.links.len(), |index| Story {
            link: Link::new(&model.links[index], gather, newmark),
            floor: Mass::new(gather.get(&model.masses[index])),
            flexibility: V::zero(),
            follows: V::zero(),
            lags: V::zero(),
            condensed: V::zero(),
            moves: V::zero(),
            lag: [Lag {
                lag: V::zero(),
                resistance: V::zero(),
                drag: V::zero(),
            }; LAGS],
        }));
        chain.factor(newmark);
        chain
    }

    /// A story's drag needs the floor below it, so this goes up before the sweep comes down.
    #[inline(always)]
    fn advance_lagged(&mut self, ground: Between<V>, newmark: &Newmark<V>) -> Sums<V> {
        let (mut sums, mut below) = (Sums::zero(), [V::zero(); 2]);
        for story in self.0.as_mut() {
            if let Some(&Lag { lag, drag, .. }) = story.lag.first() {
                story
                    .link
                    .commit_lagged(drag, newmark, &mut sums.dissipation);
                let moved =
                    (story.floor).commit_lagged(story.moves, lag, ground.mean, newmark, &mut sums);
                sums.moved += moved;
                story.look_ahead(ground.now, &mut below, newmark);
            }
        }
        let mut sweep = Sweep::new(ground.next_mean);
        for story in self.0.as_mut().iter_mut().rev() {
            sweep.pass(story, story.link.predicted_mean_force(), S::ALONE);
        }
        sums
    }

    fn factor(&mut self, newmark: &Newmark<V>) {
        let mut above = V::zero();
        for story in self.0.as_mut().iter_mut().rev() {
            story.factor(above, newmark);
            above = story.condensed;
        }
    }
}

impl<V: Lanes, G: Group<V>, const LAGS: usize, S: Stories<Story = Story<V, G, LAGS>>> Memory<V>
    for Chain<S>
{
    fn visit(&mut self, visitor: Visitor<V>) {
        for story in self.0.as_mut() {
            story.link.visit(visitor);
            story.floor.visit(visitor);
        }
    }
}

impl<V: Lanes, G: Group<V>, const LAGS: usize, S: Stories<Story = Story<V, G, LAGS>>>
    LinearSystem<V> for Chain<S>
{
    type Group = G;

    #[inline(always)]
    fn links(&self) -> impl Iterator<Item = &Link<V, G>> {
        self.0.as_ref().iter().map(|story| &story.link)
    }

    #[inline(always)]
    fn links_mut(&mut self) -> impl Iterator<Item = &mut Link<V, G>> {
        self.0.as_mut().iter_mut().map(|story| &mut story.link)
    }

    fn masses(&self) -> impl Iterator<Item = &Mass<V>> {
        self.0.as_ref().iter().map(|story| &story.floor)
    }

    #[inline(always)]
    fn mass_displacements(&self) -> impl Iterator<Item = V> {
        self.links().scan(
            V::zero(),
            #[inline(always)]
            |floor, link| {
                *floor += link.deformation;
                Some(*floor)
            },
        )
    }

    fn resume(&mut self, before: &Newmark<V>, newmark: &Newmark<V>) {
        for story in self.0.as_mut() {
            story.floor.resume(before, newmark);
        }
        self.factor(newmark);
    }

    #[inline(always)]
    fn load(
        &mut self,
        ground: V,
        refactor: Option<&Newmark<V>>,
        mut mean_force: impl FnMut(usize, &mut Link<V, G>) -> V,
    ) {
        let (mut sweep, mut above, mut stale) = (Sweep::new(ground), V::zero(), S::ALONE);
        for (index, story) in self.0.as_mut().iter_mut().enumerate().rev() {
            let slope = story.link.slope;
            let shear = mean_force(index, &mut story.link);
            if let Some(newmark) = refactor {
                // The stories above the highest change keep their factors.
                stale = stale || !slope.eq(story.link.slope).all();
                if stale {
                    story.factor(above, newmark);
                }
                above = story.condensed;
            }
            sweep.pass(story, shear, S::ALONE);
        }
    }

    #[inline(always)]
    fn solve(&mut self, mut try_step: impl FnMut(usize, &mut Link<V, G>, V)) {
        let mut below = V::zero();
        for (index, story) in self.0.as_mut().iter_mut().enumerate() {
            let mut step = story.moves;
            if !S::ALONE {
                step = (-story.lags).mul_add(below, story.moves);
                below = story.follows.mul_add(below, story.moves);
                story.moves = below;
            }
            try_step(index, &mut story.link, step);
        }
    }

    fn begin(&mut self, ground: V, newmark: &Newmark<V>) {
        let mut below = [V::zero(); 2];
        for story in self.0.as_mut() {
            story.look_ahead(ground, &mut below, newmark);
        }
    }

    fn lagged_energy(&self, newmark: &Newmark<V>) -> V {
        self.0.as_ref().iter().fold(V::zero(), |sum, story| {
            let lag = story.lag.first();
            sum + lag.map_or(V::zero(), |lag| story.floor.lagged_energy(lag.lag, newmark))
        })
    }

    #[inline(always)]
    fn advance(&mut self, between: Between<V>, newmark: &Newmark<V>) -> Sums<V> {
        if LAGS > 0 {
            return self.advance_lagged(between, newmark);
        }
        let (ground, mut sums) = (between.mean, Sums::zero());
        let mut sweep = Sweep::new(between.next_mean);
        let mut jump_above = None;
        for story in self.0.as_mut().iter_mut().rev() {
            story.link.commit(&mut sums.dissipation);
            let jump = story.link.group.damping_jump();
            if jump.is_some() || jump_above.is_some() {
                let force = jump.unwrap_or(V::zero()) - jump_above.unwrap_or(V::zero());
                story.floor.allow_for_jump(force / story.floor.mass);
            }
            jump_above = jump;
            let moved = story.floor.commit(story.moves, ground, newmark, &mut sums);
            sums.moved += moved;
            sweep.pass(story, story.link.predicted_mean_force(), S::ALONE);
        }
        sums
    }

    fn residuals(&self, wanted: V::Mask) -> Vec<Residual<V>> {
        self.links().map(|link| link.release(wanted)).collect()
    }
}
