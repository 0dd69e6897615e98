"""The groups of quantities that a result holds."""

from dataclasses import dataclass

import numpy as np

from yure._base.checks import Array


@dataclass(frozen=True, eq=False)
class Energy:
    """The energies at the end of a run, in motion relative to the ground.

    `kinetic + damping + strain = input`.

    Attributes:
        input: The work of the ground's shaking (J).
        kinetic: The kinetic energy (J). With a `beta` under 1/4 it has a small term of the
            scheme's own, which can take it just below zero at a standstill.
        damping: The work of inherent damping and of dampers (J).
        strain: All work of springs, members, P-delta and gravity (J).
        plastic: Per story: the springs' work less what unloading gives back (J). That of an
            `Isolation` is in `isolation.energy` instead.
        imbalance: (input - kinetic - damping - plastic - recoverable) / input. Over 1 % warns.
    """

    input: Array
    kinetic: Array
    damping: Array
    strain: Array
    plastic: Array
    imbalance: Array

    @property
    def plastic_share(self) -> Array:
        """Each story's part of the plastic energy; all zero where nothing yielded."""
        whole = np.nansum(self.plastic, axis=-1, keepdims=True)
        share: Array = np.divide(self.plastic, whole, out=self.plastic * 0.0, where=whole != 0)
        return share


@dataclass(frozen=True, eq=False)
class Springs:
    """Each spring's damage, in story order, with dampers left out; zero if it cannot yield.

    The yield deformation is `fy / k`, but for a spring that cracks, a side with a yield point of
    its own, and a frame's hinges.

    Attributes:
        eta_plus: The cumulative plastic deformation in the positive direction, over the yield
            deformation.
        eta_minus: The same in the negative direction, as a magnitude.
        ductility_plus: The largest positive deformation over the yield deformation.
        ductility_minus: The same in the negative direction, as a magnitude.
        story: Each spring's story, numbered from 1. Those of an `Isolation` have 0. For a list of
            buildings it is an array like the others, padded with -1.
    """

    eta_plus: Array
    eta_minus: Array
    ductility_plus: Array
    ductility_minus: Array
    story: tuple[int, ...]

    @property
    def eta(self) -> Array:
        """The cumulative plastic deformation both ways."""
        return self.eta_plus + self.eta_minus


@dataclass(frozen=True, eq=False)
class Dampers:
    """Each damper's demand, in story order. A `Dashpot` is one too.

    Attributes:
        peak_force: The largest magnitude of its force (N).
        energy: Its part of `Energy.damping` (J), with whatever its brace still holds.
        story: Each damper's story, numbered from 1. Those of an `Isolation` have 0.
    """

    peak_force: Array
    energy: Array
    story: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class EnergyHistory:
    """The terms of `Energy` at every step: the batch's axes, then time.

    Attributes:
        input: The work of the ground's shaking so far (J).
        kinetic: The kinetic energy (J).
        damping: The work of inherent damping and of dampers so far (J).
        strain: All work of springs, members, P-delta and gravity so far (J).
        plastic: Per story: the springs' work less what unloading gives back (J).
    """

    input: Array
    kinetic: Array
    damping: Array
    strain: Array
    plastic: Array


@dataclass(frozen=True, eq=False)
class History:
    """Every step of each run: the batch's axes, then time, then story, spring or damper.

    Runs that end before the longest of their batch are padded with NaN.

    Attributes:
        time: The time from the record's start (s).
        ground_acceleration: Scaled and interpolated as the run read it (m/s²).
        drift: Per story (m).
        shear: Per story, without dampers or P-delta (N).
        acceleration: Per story: the absolute acceleration of the floor above (m/s²).
        spring_force: Per spring (N or N·m), in the order of `Result.springs`.
        damper_force: Per damper (N), in the order of `Result.dampers`.
        energy: The terms of the energy balance.
    """

    time: Array
    ground_acceleration: Array
    drift: Array
    shear: Array
    acceleration: Array
    spring_force: Array
    damper_force: Array
    energy: EnergyHistory

    @property
    def displacement(self) -> Array:
        """Each floor's displacement (m) from the foot of the first story."""
        return np.cumsum(self.drift, axis=-1)
