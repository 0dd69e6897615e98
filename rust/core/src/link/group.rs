//! Springs side by side on one deformation.

use super::spring::Inspect;
use crate::lanes::Lanes;
use crate::memory::Memory;
use crate::model::LinkSpec;
use crate::newmark::Newmark;
use crate::param::Gather;

/// Tangent damping's forces at the two ends of a step, less twice its mean, if they differ in any
/// lane: they do at a corner. Accelerations at the step's end must allow for that.
pub type Jump<V> = Option<V>;

/// What is given here suits a group without dampers.
pub trait Group<V: Lanes>: Memory<V> + Clone + 'static {
    /// Whether some groups of this type are plain, and others not.
    const MIXED: bool = false;

    fn new(spec: &LinkSpec, gather: Gather, newmark: &Newmark<V>) -> Self;

    /// With `MIXED`: whether this one is a `Single`.
    #[inline(always)]
    fn is_plain(&self) -> bool {
        false
    }

    /// The committed force, with the dampers'.
    fn force(&self) -> V;
    /// The committed force without the dampers'.
    #[inline(always)]
    fn restoring_force(&self) -> V {
        self.force()
    }
    /// The force that the next step is expected to give if the deformation does not move.
    #[inline(always)]
    fn predicted_force(&self) -> V {
        self.force()
    }
    /// The mean of that and of `force`.
    #[inline(always)]
    fn predicted_mean_force(&self) -> V {
        self.force()
    }
    /// The scale of the forces so far, against which a mismatch is small or not.
    #[inline(always)]
    fn force_scale(&self) -> V {
        self.peak_force()
    }

    /// Tries a step from the committed deformation, and returns the force.
    fn trial(&mut self, from: V, step: V) -> V;
    /// The force and tangent of the last trial, which was this one.
    fn trial_response(&self, from: V, step: V) -> (V, V);
    /// Commits the last trial, which was this one.
    fn commit(&mut self, from: V, step: V) -> Jump<V>;

    /// Hands the dampers a [`Newmark::mobility`].
    fn take_mobility(&mut self, _mobility: V) {}

    /// Under a scheme with a lag, before each step: takes in its `lag`.
    #[inline(always)]
    fn aim(&mut self, _deformation: V, _lag: V) {}

    /// Goes on from a memory that was loaded: finds what follows from it, and starts its peaks anew.
    fn resume(&mut self, deformation: V);

    /// The largest magnitude of the restoring force.
    fn peak_force(&self) -> V;
    /// The same with the dampers' force.
    fn peak_total_force(&self) -> V {
        self.peak_force()
    }
    /// The work of dampers.
    fn damping_work(&self) -> V {
        V::zero()
    }
    /// The springs that are not dampers.
    fn springs(&self) -> impl Iterator<Item = &dyn Inspect<V>>;
    /// Each damper, and the largest magnitude of its force.
    fn dampers(&self) -> impl Iterator<Item = (&dyn Inspect<V>, V)> {
        std::iter::empty()
    }
}
