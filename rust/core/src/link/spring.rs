//! A law with its committed state, its trial state and its tallies.

use crate::lanes::Lanes;
use crate::laws::{self, Law, LawKind, Move, Response, Role, TrialContents, with_laws};
use crate::memory::{Memory, Visitor, memory};
use crate::model::SpringSpec;
use crate::param::Gather;

/// Sums over the committed steps.
#[derive(Clone, Copy)]
pub struct Tally<V> {
    /// Twice the work, by the trapezoid rule.
    pub double_work: V,
    /// The flow, and its magnitude: together they give each direction's.
    pub net_flow: V,
    pub gross_flow: V,
}

memory!(Tally<V> { double_work, net_flow, gross_flow });

/// A spring whose law is known to the compiler, or only when it runs.
pub trait OneSpring<V: Lanes>: Memory<V> + Clone + 'static {
    fn new(spec: &SpringSpec, gather: Gather, dt: V) -> Self;
    /// Tries a move, and returns the force and the tangent.
    fn trial(&mut self, to: Move<V>) -> (V, V);
    /// Makes the trial state the committed one, and returns its force. Each commit needs a
    /// trial of its own.
    fn commit(&mut self, step: V) -> V;
    fn inspect(&self) -> &dyn Inspect<V>;
}

#[derive(Clone, Copy)]
pub struct Spring<V: Lanes, L: Law<V>> {
    pub law: L,
    /// The committed response and the trial, in the order that `swapped` tells.
    slots: [Response<V, L::State>; 2],
    swapped: bool,
    pub tally: Tally<V>,
    contents: TrialContents,
}

impl<V: Lanes, L: Law<V>> Spring<V, L> {
    pub fn of(law: L) -> Self {
        let zero = V::zero();
        let tally = Tally {
            double_work: zero,
            net_flow: zero,
            gross_flow: zero,
        };
        Self {
            law,
            slots: [law.rest(); 2],
            swapped: false,
            tally,
            contents: TrialContents::Force,
        }
    }

    /// A state costs more to copy than to find, so a commit swaps the slots' roles.
    const SWAPS: bool = size_of::<L::State>() > 0;

    /// The committed response and the trial.
    #[inline(always)]
    pub fn responses(&self) -> [&Response<V, L::State>; 2] {
        let [first, second] = &self.slots;
        if Self::SWAPS && self.swapped {
            [second, first]
        } else {
            [first, second]
        }
    }

    /// The law, with the committed response and the trial.
    #[inline(always)]
    pub fn parts(&mut self) -> (&L, [&mut Response<V, L::State>; 2]) {
        let [first, second] = &mut self.slots;
        if Self::SWAPS && self.swapped {
            (&self.law, [second, first])
        } else {
            (&self.law, [first, second])
        }
    }

    #[inline(always)]
    pub fn committed(&self) -> &Response<V, L::State> {
        self.responses()[0]
    }

    #[inline(never)]
    fn trial_out_of_line(&mut self, to: &Move<V>) {
        V::enabled(
            #[inline(always)]
            || {
                let contents = self.contents;
                let (law, [last, trial]) = self.parts();
                self.contents = law.trial(last, *to, trial, contents);
            },
        );
    }

    #[inline(always)]
    fn stayed_on_branch(&self) -> bool {
        L::STAYS_ON_BRANCH && self.contents == TrialContents::Force
    }

    /// Adds the trial to the tallies.
    #[inline(always)]
    pub fn count(&mut self, step: V) {
        let [last, trial] = self.responses();
        let double_work = (last.force + trial.force).mul_add(step, self.tally.double_work);
        if L::ROLE == Role::Yielding && !self.stayed_on_branch() {
            let flow = self.law.flow(last, trial, step);
            if !L::PLAIN_FLOW {
                self.tally.net_flow += flow;
            }
            self.tally.gross_flow += flow.abs();
        }
        self.tally.double_work = double_work;
    }
}

impl<V: Lanes, L: Law<V> + 'static> OneSpring<V> for Spring<V, L> {
    fn new(spec: &SpringSpec, gather: Gather, dt: V) -> Self {
        let parameters: Vec<V> = spec
            .parameters
            .iter()
            .map(|param| gather.get(param))
            .collect();
        Self::of(L::new(&parameters, dt))
    }

    /// Only the shortest work is inlined, or every loop that tries a step would hold a copy
    /// of every law.
    #[inline(always)]
    fn trial(&mut self, to: Move<V>) -> (V, V) {
        let (law, [last, trial]) = self.parts();
        if L::STAYS_ON_BRANCH && law.stays_on_branch(last, to) {
            trial.force = last.tangent.mul_add(to.step, last.force);
            let response = (trial.force, last.tangent);
            self.contents = TrialContents::Force;
            return response;
        }
        if L::SHORT {
            *trial = law.respond(last, to);
            return (trial.force, trial.tangent);
        }
        // A copy, so that `to` itself need not be in memory for the other laws.
        let copy = to;
        self.trial_out_of_line(&copy);
        let trial = self.responses()[1];
        (trial.force, trial.tangent)
    }

    #[inline(always)]
    fn commit(&mut self, step: V) -> V {
        self.count(step);
        let force = self.responses()[1].force;
        if self.stayed_on_branch() {
            self.parts().1[0].force = force;
        } else if Self::SWAPS {
            (self.swapped, self.contents) = (!self.swapped, TrialContents::Force);
        } else {
            let (_, [last, trial]) = self.parts();
            (last.force, last.tangent) = (force, trial.tangent);
        }
        force
    }

    fn inspect(&self) -> &dyn Inspect<V> {
        self
    }
}

impl<V: Lanes, L: Law<V>> Memory<V> for Spring<V, L> {
    fn visit(&mut self, visitor: Visitor<V>) {
        self.parts().1[0].visit(visitor);
        self.tally.visit(visitor);
    }
}

/// What results need to know of a spring, whatever its law.
pub trait Inspect<V> {
    fn role(&self) -> Role;
    fn force(&self) -> V;
    /// `deformation` is the committed one.
    fn tally(&self, deformation: V) -> Tally<V>;
    fn yield_point(&self) -> (V, V);
    fn yield_ratio(&self) -> V;
    fn least_yielding(&self) -> V;
    fn is_curved(&self) -> bool;
    fn stored_energy(&self, deformation: V) -> Option<V>;
    /// The force and tangent after a slow move, which changes nothing.
    fn probe(&self, from: V, step: V) -> (V, V);
}

impl<V: Lanes, L: Law<V>> Inspect<V> for Spring<V, L> {
    fn role(&self) -> Role {
        L::ROLE
    }

    fn force(&self) -> V {
        self.committed().force
    }

    fn tally(&self, deformation: V) -> Tally<V> {
        if L::PLAIN_FLOW {
            let (net, gross) = (
                self.yield_point().0 * deformation - self.force(),
                self.tally.gross_flow,
            );
            return Tally {
                net_flow: net.clamp(-gross, gross),
                ..self.tally
            };
        }
        let flow = self.law.flow_to_come(self.committed(), deformation);
        Tally {
            net_flow: self.tally.net_flow + flow,
            gross_flow: self.tally.gross_flow + flow.abs(),
            ..self.tally
        }
    }

    fn yield_point(&self) -> (V, V) {
        self.law.yield_point()
    }

    fn least_yielding(&self) -> V {
        self.law.least_yielding()
    }

    fn yield_ratio(&self) -> V {
        self.law.yield_ratio()
    }

    fn is_curved(&self) -> bool {
        L::CURVED
    }

    fn stored_energy(&self, deformation: V) -> Option<V> {
        self.law.stored_energy(deformation)
    }

    fn probe(&self, from: V, step: V) -> (V, V) {
        V::enabled(
            #[inline(always)]
            || {
                let response = self.law.respond(self.committed(), Move::slow(from, step));
                (response.force, response.tangent)
            },
        )
    }
}

macro_rules! any_spring {
    ($($module:ident::$law:ident,)*) => {
        /// A spring of any law. All lanes have the same one, so the branch on it is predictable.
        #[derive(Clone, Copy)]
        #[repr(u8)]
        pub enum AnySpring<V: Lanes> {
            $($law(Spring<V, laws::$module::$law<V>>),)*
        }

        impl<V: Lanes> OneSpring<V> for AnySpring<V> {
            fn new(spec: &SpringSpec, gather: Gather, dt: V) -> Self {
                match spec.kind {
                    $(LawKind::$law => Self::$law(Spring::new(spec, gather, dt)),)*
                }
            }

            #[inline(always)]
            fn trial(&mut self, to: Move<V>) -> (V, V) {
                match self {
                    $(Self::$law(spring) => spring.trial(to),)*
                }
            }

            #[inline(always)]
            fn commit(&mut self, step: V) -> V {
                match self {
                    $(Self::$law(spring) => spring.commit(step),)*
                }
            }

            fn inspect(&self) -> &dyn Inspect<V> {
                match self {
                    $(Self::$law(spring) => spring,)*
                }
            }
        }

        impl<V: Lanes> Memory<V> for AnySpring<V> {
            fn visit(&mut self, visitor: Visitor<V>) {
                match self {
                    $(Self::$law(spring) => spring.visit(visitor),)*
                }
            }
        }

        impl<V: Lanes> AnySpring<V> {
            #[inline(always)]
            pub fn predict(&self, standstill: Move<V>) -> V {
                match self {
                    $(Self::$law(spring) => spring.law.predict(spring.committed(), standstill),)*
                }
            }

            pub fn take_mobility(&mut self, mobility: V) {
                match self {
                    $(Self::$law(spring) => spring.law.take_mobility(mobility),)*
                }
            }

            #[inline(always)]
            pub fn bear(&mut self, axial_ratio: V) {
                match self {
                    $(Self::$law(spring) => spring.law.bear(axial_ratio),)*
                }
            }
        }
    };
}
with_laws!(any_spring);
