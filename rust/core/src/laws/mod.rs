//! Force-deformation laws. A new one is a file here and an entry in `with_laws!`.

pub mod bilinear;
mod braced;
pub mod buckling;
pub mod column_hinge;
pub mod dashpot;
pub mod deteriorating;
pub mod elastic;
mod excursion;
pub mod flag_shaped;
pub mod gap;
pub mod menegotto_pinto;
pub mod modified_trilinear;
pub mod multilinear;
pub mod oil_damper;
pub mod peak_oriented;
pub mod rubber;
#[cfg(test)]
mod samples;
pub mod slider;
pub mod slip;
pub mod takeda;
#[cfg(test)]
mod tests;
pub mod trilinear;
pub mod viscous_damper;

use crate::lanes::Lanes;
use crate::memory::{Memory, memory};

/// Calls a macro with every law, as `module::Type`.
macro_rules! with_laws {
    ($callback:ident) => {
        $callback! {
            bilinear::Bilinear,
            buckling::Buckling,
            column_hinge::ColumnHinge,
            dashpot::Dashpot,
            deteriorating::Deteriorating,
            elastic::Elastic,
            flag_shaped::FlagShaped,
            gap::Gap,
            menegotto_pinto::MenegottoPinto,
            modified_trilinear::ModifiedTrilinear,
            multilinear::Masing,
            multilinear::MultilinearPeak,
            multilinear::NonlinearElastic,
            multilinear::OriginOriented,
            oil_damper::OilDamper,
            peak_oriented::PeakOriented,
            rubber::Rubber,
            slider::Slider,
            slip::Slip,
            takeda::Takeda,
            trilinear::Trilinear,
            viscous_damper::ViscousDamper,
        }
    };
}
pub(crate) use with_laws;

/// Where a law's work goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It gives all its work back.
    Elastic,
    /// What it does not give back is plastic energy.
    Yielding,
    /// Its work is damping, and its force is no part of the story shear.
    Damper,
}

/// A straight move of the deformation from the committed state.
#[derive(Clone, Copy)]
pub struct Move<V> {
    pub from: V,
    pub step: V,
    pub to: V,
    /// The rate of deformation: for a damper that at the end of the move, and else its mean.
    pub rate: V,
    /// The derivative of `rate` by `step`.
    pub rate_gain: V,
}

impl<V: Lanes> Move<V> {
    /// A move too slow to have a rate.
    #[inline(always)]
    pub fn slow(from: V, step: V) -> Self {
        Self {
            from,
            step,
            to: from + step,
            rate: V::zero(),
            rate_gain: V::zero(),
        }
    }

    /// A move at an even rate. `pace` is one over the time that it takes.
    #[inline(always)]
    pub fn even(from: V, step: V, pace: V) -> Self {
        Self {
            rate: step * pace,
            rate_gain: pace,
            ..Self::slow(from, step)
        }
    }
}

#[derive(Clone, Copy)]
pub struct Response<V, S> {
    pub force: V,
    /// The derivative of the force by the step.
    pub tangent: V,
    pub state: S,
}

memory!(Response<V, S> { force, tangent, state });

/// What a trial holds.
#[derive(Clone, Copy, PartialEq)]
pub enum TrialContents {
    /// The force alone: the move changed neither tangent nor state, and had no flow.
    Force,
    Response,
}

/// A pure function from a committed response and a move to the next response.
///
/// The force must be continuous in the step. Unless the law is a damper, it must be piecewise
/// linear or `CURVED`, and in slow moves the same for one step as for many along the same line.
pub trait Law<V: Lanes>: Copy {
    /// What the law remembers besides its force.
    type State: Copy + Memory<V>;
    const PARAMETERS: usize;
    const ROLE: Role;
    /// Whether the state is large and seldom changes, so that `trial` may skip it.
    const STAYS_ON_BRANCH: bool = false;
    /// Whether `flow` is the default one, whose sum `k δ - f` needs no tally.
    const PLAIN_FLOW: bool = false;
    /// Whether its branches are curves, which cannot be followed from corner to corner.
    const CURVED: bool = false;
    /// Whether `respond` is so little work that it is inlined, in place of a call to `trial`.
    const SHORT: bool = size_of::<Self::State>() == 0;

    /// `parameters` holds `PARAMETERS` entries; `dt` is the time that a move takes.
    fn new(parameters: &[V], dt: V) -> Self;

    fn rest(&self) -> Response<V, Self::State>;

    fn respond(&self, last: &Response<V, Self::State>, to: Move<V>) -> Response<V, Self::State>;

    /// `respond`, into `trial`. If `contents` is `Response`, that holds an earlier one from `last`.
    #[inline(always)]
    fn trial(
        &self,
        last: &Response<V, Self::State>,
        to: Move<V>,
        trial: &mut Response<V, Self::State>,
        _contents: TrialContents,
    ) -> TrialContents {
        *trial = self.respond(last, to);
        TrialContents::Response
    }

    /// With `STAYS_ON_BRANCH`: whether every lane follows its tangent, and changes nothing else.
    #[inline(always)]
    fn stays_on_branch(&self, _last: &Response<V, Self::State>, _to: Move<V>) -> bool {
        false
    }

    /// The stiffness `k` and yield force `fy` by which η and ductility are measured.
    #[inline(always)]
    fn yield_point(&self) -> (V, V) {
        (V::zero(), V::one())
    }

    /// That yield deformation over the negative side's.
    fn yield_ratio(&self) -> V {
        V::one()
    }

    /// The energy at a deformation, where unloading to zero force would not give it all back.
    fn stored_energy(&self, _deformation: V) -> Option<V> {
        None
    }

    /// The deformation that must have been passed for any flow to count as yielding.
    fn least_yielding(&self) -> V {
        V::zero()
    }

    /// `k` times the move of the plastic deformation, `δ - f/k`.
    #[inline(always)]
    fn flow(&self, last: &Response<V, Self::State>, next: &Response<V, Self::State>, step: V) -> V {
        self.yield_point().0.mul_add(step, last.force) - next.force
    }

    /// The flow that has taken place, but that `flow` will report only on unloading.
    fn flow_to_come(&self, _last: &Response<V, Self::State>, _deformation: V) -> V {
        V::zero()
    }

    /// The force after the move `standstill`, whose step is zero, if the law stays on its branch.
    /// A good guess saves a solve; any guess gives the same answer.
    #[inline(always)]
    fn predict(&self, last: &Response<V, Self::State>, _standstill: Move<V>) -> V {
        last.force
    }

    /// Takes in about how much the building's rate here falls in a step for each unit of force.
    /// It may speed up the iteration, whose answer it does not change.
    fn take_mobility(&mut self, _mobility: V) {}

    /// Takes in the member's axial force over its yield force, which holds through the next step.
    #[inline(always)]
    fn bear(&mut self, _axial_ratio: V) {}
}

macro_rules! law_kinds {
    ($($module:ident::$law:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum LawKind {
            $($law,)*
        }

        impl LawKind {
            pub const ALL: &[Self] = &[$(Self::$law,)*];

            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($law) => Some(Self::$law),)*
                    _ => None,
                }
            }

            pub(crate) fn parameters(self) -> usize {
                match self {
                    $(Self::$law => <$module::$law<f64>>::PARAMETERS,)*
                }
            }

            pub(crate) fn has_large_state(self) -> bool {
                match self {
                    $(Self::$law => <$module::$law<f64>>::STAYS_ON_BRANCH,)*
                }
            }

            pub(crate) fn is_curved(self) -> bool {
                match self {
                    $(Self::$law => <$module::$law<f64>>::CURVED,)*
                }
            }

            pub(crate) fn role(self) -> Role {
                match self {
                    $(Self::$law => <$module::$law<f64>>::ROLE,)*
                }
            }
        }
    };
}
with_laws!(law_kinds);
