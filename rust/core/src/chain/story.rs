//! A story and its floor: their part in the sweep, and in a commit.

use crate::lanes::Lanes;
use crate::link::{Group, Link};
use crate::newmark::{Mass, Newmark, Sums};

/// A story and the floor above it. `LAGS` is one under a scheme with a lag, and else zero.
pub struct Story<V, G, const LAGS: usize> {
    pub link: Link<V, G>,
    pub floor: Mass<V>,
    /// Two over the floor's pivot, with every floor above condensed onto it.
    flexibility: V,
    /// The part of a move of the floor below that this floor follows, and the rest.
    pub follows: V,
    pub lags: V,
    /// What this floor and those above add to the pivot of the floor below.
    pub condensed: V,
    /// The floor's move if the one below stands still; after a solve, its whole move.
    pub moves: V,
    pub lag: [Lag<V>; LAGS],
}

/// The next step's lag of the floor, and of the story's drift.
#[derive(Clone, Copy)]
pub struct Lag<V> {
    pub floor: V,
    drift: V,
}

impl<V: Lanes, G: Group<V>, const LAGS: usize> Story<V, G, LAGS> {
    /// At rest. Until it is factored, a sweep leaves the floor's load as its move, and a solve takes
    /// that move as it is.
    pub fn new(link: Link<V, G>, floor: Mass<V>) -> Self {
        let lag = Lag {
            floor: V::zero(),
            drift: V::zero(),
        };
        Self {
            link,
            floor,
            flexibility: V::one(),
            follows: V::zero(),
            lags: V::one(),
            condensed: V::zero(),
            moves: V::zero(),
            lag: [lag; LAGS],
        }
    }

    /// Condenses the floor. Nothing is found as a difference, so a story may be far stiffer than
    /// the rest.
    #[inline(always)]
    pub fn factor(&mut self, above: V, newmark: &Newmark<V>) {
        let stiffness = self.link.stiffness(newmark.rate_gain);
        let inertia = self.floor.mass * newmark.inertia;
        let inverse = V::one() / (inertia + stiffness + above);
        self.flexibility = inverse + inverse;
        (self.follows, self.lags) = (stiffness * inverse, (inertia + above) * inverse);
        self.condensed = (inertia + above) * stiffness * inverse;
    }

    /// Commits the floor's move, in a step whose mean acceleration of the ground was `ground`.
    #[inline(always)]
    pub fn commit_floor(&mut self, ground: V, newmark: &Newmark<V>, sums: &mut Sums<V>) {
        let step = self.moves;
        let travel = newmark.travel(step, self.lag.first().map(|lag| lag.floor));
        self.floor
            .commit((step, travel), ground, newmark, &mut sums.dissipation);
        sums.moved = self.floor.mass.mul_add(step, sums.moved);
        if let Some(lag) = self.lag.first_mut() {
            lag.floor = self.floor.next_lag(lag.floor, newmark);
        }
    }

    /// Commits the story, once its floor and the one `below` are committed.
    #[inline(always)]
    pub fn commit(&mut self, below: Option<&mut Self>, newmark: &Newmark<V>, sums: &mut Sums<V>) {
        let travel = newmark.travel(self.link.step, self.lag.first().map(|lag| lag.drift));
        let jump = self.link.commit(travel, &mut sums.dissipation);
        self.aim(below.as_deref());
        if let Some(jump) = jump {
            self.floor.allow_for_jump(jump / self.floor.mass);
            if let Some(below) = below {
                below.floor.allow_for_jump(-jump / below.floor.mass);
            }
        }
    }

    /// Finds the drift's lag from those of the floors.
    #[inline(always)]
    pub fn aim(&mut self, below: Option<&Self>) {
        if let Some(lag) = self.lag.first_mut() {
            lag.drift = match below {
                Some(below) => lag.floor - below.lag[0].floor,
                None => lag.floor,
            };
            self.link.group.aim(self.link.deformation, lag.drift);
        }
    }

    /// Finds the story's step. `below` is the move of the floor below, and becomes this floor's.
    #[inline(always)]
    pub fn substitute(&mut self, below: Option<&mut V>) -> V {
        let Some(below) = below else {
            return self.moves;
        };
        let step = (-self.lags).mul_add(*below, self.moves);
        *below = self.follows.mul_add(*below, self.moves);
        self.moves = *below;
        step
    }

    /// `load`, with the link on the branch of its last step.
    #[inline(always)]
    pub fn load_as_predicted(&mut self, ground: V, above: Option<V>, newmark: &Newmark<V>) -> V {
        self.load(ground, self.link.predicted_mean_force(), above, newmark)
    }

    /// Sets up the floor's equation, given the story's mean `shear` over a zero step and what the
    /// stories `above` hand down. Returns what this one hands down.
    #[inline(always)]
    pub fn load(
        &mut self,
        mut ground: V,
        mut shear: V,
        above: Option<V>,
        newmark: &Newmark<V>,
    ) -> V {
        if let Some(lag) = self.lag.first() {
            ground = newmark.resistance(lag.floor, ground);
            shear = self.link.drag(lag.drift, shear, newmark);
        }
        let own = self.floor.load(ground, -shear);
        let Some(above) = above else {
            self.moves = own * self.flexibility;
            return shear;
        };
        self.moves = (own + above) * self.flexibility;
        // One operation from `above`, since the sweep waits for it at every story.
        self.follows
            .mul_add(above, self.follows.mul_add(own, shear))
    }
}
