//! The linear system of a shear building: masses in a row, so the step's stiffness is tridiagonal.

mod coupling;
mod story;

use coupling::Coupling;
use story::Story;

use crate::lanes::{Lanes, Mask};
use crate::link::{Group, Link, Residual};
use crate::memory::{Memory, Visitor};
use crate::model::Model;
use crate::newmark::{Mass, Newmark, Sums};
use crate::param::Gather;
use crate::system::{Between, LinearSystem};

/// `S` is a `Vec` of stories, or an array of one, whose loops the compiler then removes.
pub struct Chain<V, S> {
    stories: S,
    /// The stories up to the highest that is not plain.
    odd: usize,
    /// With a damping matrix, this solves in place of the stories' own factors.
    coupling: Option<Box<Coupling<V>>>,
}

pub type Stack<V, G, const LAGS: usize> = Chain<V, Vec<Story<V, G, LAGS>>>;
pub type Oscillator<V, G, const LAGS: usize> = Chain<V, [Story<V, G, LAGS>; 1]>;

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

impl<V: Lanes, G: Group<V>, const LAGS: usize, S: Stories<Story = Story<V, G, LAGS>>> Chain<V, S> {
    /// At rest, and factored.
    pub fn new(model: &Model, gather: Gather, newmark: &Newmark<V>) -> Self {
        let mut chain = Self {
            stories: S::built(model.links.len(), |index| {
                let link = Link::new(&model.links[index], gather, newmark);
                Story::new(link, Mass::new(gather.get(&model.masses[index]), newmark))
            }),
            odd: 0,
            coupling: (!model.damping_matrix.is_empty())
                .then(|| Box::new(Coupling::new(model, gather))),
        };
        let mut below = V::zero();
        for (index, story) in chain.stories.as_mut().iter_mut().enumerate() {
            if !story.link.group.is_plain() {
                chain.odd = index + 1;
            }
            let inverse_mass = V::one() / story.floor.mass;
            story
                .link
                .group
                .take_mobility(newmark.mobility(inverse_mass + below));
            below = inverse_mass;
        }
        chain.factor(newmark);
        chain
    }

    /// From this story up, as above an isolation layer, all are plain. Their loops assert so, and
    /// the compiler then drops from them all that only other links need.
    #[inline(always)]
    fn first_plain(&self) -> usize {
        if G::MIXED {
            self.odd
        } else {
            self.stories.as_ref().len()
        }
    }

    #[inline(always)]
    fn is_coupled(&self) -> bool {
        !S::ALONE && self.coupling.is_some()
    }

    /// Turns the floors' loads into their moves. With `aim`, their lags are new.
    #[inline(never)]
    fn solve_coupled(&mut self, newmark: &Newmark<V>, refactor: bool, aim: bool) {
        let (Some(coupling), stories) = (&mut self.coupling, self.stories.as_mut()) else {
            return;
        };
        V::enabled(
            #[inline(always)]
            || {
                let downward = || stories.iter().rev();
                if refactor {
                    let floors = downward().map(
                        #[inline(always)]
                        |story| (story.floor.mass, story.link.stiffness(newmark.rate_gain)),
                    );
                    coupling.factor(floors, newmark);
                }
                if aim && LAGS > 0 {
                    coupling.aim(downward().map(|story| story.lag[0].floor));
                }
                let moves = coupling.solve(downward().map(|story| story.moves), newmark);
                for (story, &step) in stories.iter_mut().rev().zip(moves) {
                    story.moves = step;
                }
            },
        );
    }

    /// `advance`, once the stories have done their part.
    #[inline(never)]
    fn advance_coupled(&mut self, newmark: &Newmark<V>) -> V {
        let dissipation = V::enabled(
            #[inline(always)]
            || match &self.coupling {
                Some(coupling) => coupling.dissipation(newmark),
                None => V::zero(),
            },
        );
        self.solve_coupled(newmark, false, true);
        dissipation
    }

    fn factor(&mut self, newmark: &Newmark<V>) {
        if self.is_coupled() {
            return self.solve_coupled(newmark, true, false);
        }
        let mut above = V::zero();
        for story in self.stories.as_mut().iter_mut().rev() {
            story.factor(above, newmark);
            above = story.condensed;
        }
    }
}

impl<V: Lanes, G: Group<V>, const LAGS: usize, S: Stories<Story = Story<V, G, LAGS>>> Memory<V>
    for Chain<V, S>
{
    fn visit(&mut self, visitor: Visitor<V>) {
        for story in self.stories.as_mut() {
            story.link.visit(visitor);
            story.floor.visit(visitor);
        }
    }
}

impl<V: Lanes, G: Group<V>, const LAGS: usize, S: Stories<Story = Story<V, G, LAGS>>>
    LinearSystem<V> for Chain<V, S>
{
    type Group = G;

    #[inline(always)]
    fn links(&self) -> impl Iterator<Item = &Link<V, G>> {
        self.stories.as_ref().iter().map(|story| &story.link)
    }

    #[inline(always)]
    fn links_mut(&mut self) -> impl Iterator<Item = &mut Link<V, G>> {
        self.stories
            .as_mut()
            .iter_mut()
            .map(|story| &mut story.link)
    }

    fn masses(&self) -> impl Iterator<Item = &Mass<V>> {
        self.stories.as_ref().iter().map(|story| &story.floor)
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
        for story in self.stories.as_mut() {
            story.floor.resume(before, newmark);
        }
        self.factor(newmark);
    }

    #[inline(always)]
    fn load(
        &mut self,
        ground: V,
        newmark: &Newmark<V>,
        refactor: bool,
        mut mean_force: impl FnMut(usize, &mut Link<V, G>) -> V,
    ) {
        let is_coupled = self.is_coupled();
        let (mut handed, mut above, mut stale) = (V::zero(), V::zero(), S::ALONE);
        for (index, story) in self.stories.as_mut().iter_mut().enumerate().rev() {
            let slope = story.link.slope;
            let shear = mean_force(index, &mut story.link);
            if refactor && !is_coupled {
                // The stories above the highest change keep their factors.
                stale = stale || !slope.eq(story.link.slope).all();
                if stale {
                    story.factor(above, newmark);
                }
                above = story.condensed;
            }
            handed = story.load(ground, shear, (!S::ALONE).then_some(handed), newmark);
        }
        if is_coupled {
            self.solve_coupled(newmark, refactor, false);
        }
    }

    #[inline(always)]
    fn solve(&mut self, mut try_step: impl FnMut(usize, &mut Link<V, G>, V)) {
        let mut below = V::zero();
        let first_plain = self.first_plain();
        let (lower, upper) = self.stories.as_mut().split_at_mut(first_plain);
        for (index, story) in lower.iter_mut().enumerate() {
            let step = story.substitute((!S::ALONE).then_some(&mut below));
            try_step(index, &mut story.link, step);
        }
        for (index, story) in (first_plain..).zip(upper) {
            assert!(story.link.group.is_plain());
            let step = story.substitute(Some(&mut below));
            try_step(index, &mut story.link, step);
        }
    }

    /// Before the first wave reaches a story, its drift is the rounding of the floors' moves.
    #[inline(always)]
    fn deformation_noise(&self) -> V {
        let mut largest = V::zero();
        for story in self.stories.as_ref() {
            largest = largest.peak(story.moves);
        }
        largest * 1e-13
    }

    fn begin(&mut self, ground: V, newmark: &Newmark<V>) {
        let mut below = None;
        for story in self.stories.as_mut() {
            if let Some(lag) = story.lag.first_mut() {
                lag.floor = story.floor.first_lag(ground, newmark);
            }
            story.aim(below);
            below = Some(story);
        }
        self.solve_coupled(newmark, false, true);
    }

    fn lagged_energy(&self, newmark: &Newmark<V>) -> V {
        self.stories.as_ref().iter().fold(V::zero(), |sum, story| {
            let lag = story.lag.first();
            sum + lag.map_or(V::zero(), |lag| {
                story.floor.lagged_energy(lag.floor, newmark)
            })
        })
    }

    #[inline(always)]
    fn advance(&mut self, ground: Between<V>, newmark: &Newmark<V>) -> Sums<V> {
        let first_plain = self.first_plain();
        let (mut sums, mut handed, mut stories) = (Sums::zero(), V::zero(), self.stories.as_mut());
        // A copy, which can stay in registers while the stories are written.
        let scheme = *newmark;
        // A loop of their own, so that no story's work waits for its floors'.
        for story in stories.iter_mut().rev() {
            story.commit_floor(ground.mean, &scheme, &mut sums);
        }
        while G::MIXED
            && stories.len() > first_plain
            && let [lower @ .., story] = stories
        {
            assert!(story.link.group.is_plain());
            story.commit(lower.last_mut(), &scheme, &mut sums);
            handed = story.load_as_predicted(ground.next_mean, Some(handed), &scheme);
            stories = lower;
        }
        while let [lower @ .., story] = stories {
            story.commit(lower.last_mut(), &scheme, &mut sums);
            let above = (!S::ALONE).then_some(handed);
            handed = story.load_as_predicted(ground.next_mean, above, &scheme);
            stories = lower;
        }
        if self.is_coupled() {
            sums.dissipation += self.advance_coupled(newmark);
        }
        sums
    }

    fn residuals(&self, wanted: V::Mask) -> Vec<Residual<V>> {
        self.links().map(|link| link.release(wanted)).collect()
    }
}
