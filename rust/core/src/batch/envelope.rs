//! The peaks that only some runs ask for: of the floors' motion, and of the stories' whole forces.

use super::layout::{Layout, Total};
use crate::lanes::Lanes;
use crate::link::Group;
use crate::model::{EnvelopeSpec, Model};
use crate::newmark::Newmark;
use crate::param::Gather;
use crate::system::LinearSystem;

#[derive(Clone, Copy)]
struct Floor<V> {
    peak_displacement: V,
    peak_absolute_velocity: V,
}

struct Story<V> {
    height: V,
    shear: V,
    peak_shear: V,
    peak_overturning: V,
}

pub struct Envelope<V> {
    ground_velocity: V,
    peak_ground_velocity: V,
    floors: Vec<Floor<V>>,
    stories: Vec<Story<V>>,
    shear_probes: Option<usize>,
}

impl<V: Lanes> Envelope<V> {
    pub fn new(model: &Model, spec: &EnvelopeSpec, gather: Gather) -> Self {
        let zero = V::zero();
        let floor = Floor {
            peak_displacement: zero,
            peak_absolute_velocity: zero,
        };
        let stories = spec.heights.iter().map(|height| Story {
            height: gather.get(height),
            shear: zero,
            peak_shear: zero,
            peak_overturning: zero,
        });
        Self {
            ground_velocity: zero,
            peak_ground_velocity: zero,
            floors: vec![floor; model.reported_masses.len()],
            stories: stories.collect(),
            shear_probes: spec.shear_probes,
        }
    }

    /// Starts from a state that was loaded.
    pub fn resume<S: LinearSystem<V>>(
        &mut self,
        model: &Model,
        system: &S,
        ground_velocity: V,
        newmark: &Newmark<V>,
    ) {
        self.ground_velocity = ground_velocity;
        self.follow(model, system, V::zero(), newmark);
    }

    /// Takes in a step, in which the ground's mean acceleration was `ground`.
    #[inline(always)]
    pub fn follow<S: LinearSystem<V>>(
        &mut self,
        model: &Model,
        system: &S,
        ground: V,
        newmark: &Newmark<V>,
    ) {
        self.ground_velocity = ground.mul_add(newmark.dt, self.ground_velocity);
        self.peak_ground_velocity = self.peak_ground_velocity.peak(self.ground_velocity);
        let displacements = system
            .mass_displacements()
            .skip(model.reported_masses.start);
        let masses = system.reported_masses(model).zip(displacements);
        for (floor, (mass, displacement)) in self.floors.iter_mut().zip(masses) {
            floor.peak_displacement = floor.peak_displacement.peak(displacement);
            let absolute = mass.velocity(newmark) + self.ground_velocity;
            floor.peak_absolute_velocity = floor.peak_absolute_velocity.peak(absolute);
        }
        if let Some(first) = self.shear_probes {
            for (story, probe) in self
                .stories
                .iter_mut()
                .zip(system.probes().iter().skip(first))
            {
                story.shear = probe.value;
            }
        } else {
            for (story, link) in self.stories.iter_mut().zip(system.stories(model)) {
                story.shear = link.group.force();
            }
        }
        let mut overturning = V::zero();
        for story in self.stories.iter_mut().rev() {
            overturning = story.shear.mul_add(story.height, overturning);
            story.peak_shear = story.peak_shear.peak(story.shear);
            story.peak_overturning = story.peak_overturning.peak(overturning);
        }
    }

    pub fn write(&self, layout: &Layout, row: &mut [V]) {
        let mut put = |quantity: Total, index, value| row[layout.column(quantity, index)] = value;
        put(Total::PeakGroundVelocity, 0, self.peak_ground_velocity);
        for (index, floor) in self.floors.iter().enumerate() {
            put(Total::PeakDisplacement, index, floor.peak_displacement);
            put(Total::PeakVelocity, index, floor.peak_absolute_velocity);
        }
        for (index, story) in self.stories.iter().enumerate() {
            put(Total::PeakTotalShear, index, story.peak_shear);
            put(Total::PeakOverturning, index, story.peak_overturning);
        }
    }
}
