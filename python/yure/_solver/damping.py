"""A building's damping as the numbers that the core takes."""

import functools
import math
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from yure._base.checks import Array, Checked, Shape, added_up
from yure._base.errors import InputError
from yure._models.damping import Damping, Frequency, Modal
from yure._models.modes import natural_modes

# Modal damping joins every mass to every other, in every building of a batch.
MAX_MODAL_MASSES = 400
MAX_MODAL_ENTRIES = 100_000_000
# One triangle of a matrix: row, column and value.
type Entries = list[tuple[int, int, Checked]]


class Factors(NamedTuple):
    """The factors on mass (1/s) and on stiffness (s), and any modal damping."""

    on_mass: Checked = 0.0
    on_stiffness: Checked = 0.0
    tangent: bool = False
    modal: Modal | None = None

    def on_link(self, stiffness: Checked) -> tuple[Checked, Checked | None]:
        """The `viscosity` and `tangent_damping` of a link that the stiffness term covers."""
        return (0.0, self.on_stiffness) if self.tangent else (self.on_stiffness * stiffness, None)

    def ratio_at(self, omega: Checked, *, covered: Checked) -> Checked:
        """The damping ratio of a mode, the share `covered` of whose stiffness is damped."""
        if self.modal is not None:
            ratio: Checked = functools.reduce(np.minimum, self.modal.lowest or (), self.modal.ratio)
            return ratio
        return (self.on_mass / omega + self.on_stiffness * omega * covered) / 2


def factors(damping: Damping | None, frequency: Frequency, modes: int) -> Factors:
    """For a building with `modes` modes."""
    if damping is None:
        return Factors()
    if isinstance(damping, Modal):
        return Factors(modal=damping)
    return Factors(*damping._coefficients(frequency, modes), getattr(damping, "tangent", False))


def modal_entries(
    damping: Modal, masses: Array, batch: Shape, flexibility: Callable[[], Array]
) -> Entries:
    """One triangle of the matrix that gives each mode its ratio.

    `masses` and `flexibility()` have the masses on their last axes.
    """
    size = masses.shape[-1]
    if size > MAX_MODAL_MASSES or math.prod(batch) * size**2 > MAX_MODAL_ENTRIES:
        raise InputError(
            f"modal damping of {size} masses in {math.prod(batch)} buildings is past the limit of "
            f"{MAX_MODAL_MASSES} masses, or of {MAX_MODAL_ENTRIES:.0e} for buildings times masses "
            "squared; use Rayleigh damping, or split the batch"
        )
    modes = natural_modes(masses, flexibility())
    kept = slice(damping.modes)
    omega, forces = modes.frequencies[..., kept], modes.inertia_forces[..., kept]
    if damping.lowest is None:
        ratio, weights = damping.ratio, omega
    else:
        ratio, weights = 1.0, omega * damping._ratios(omega.shape[-1])
    matrix = (forces * weights[..., None, :]) @ forces.swapaxes(-1, -2)
    return [(a, b, 2 * ratio * matrix[..., a, b][()]) for a in range(size) for b in range(a, size)]


def from_the_isolated_floor(entries: Entries) -> Entries:
    """A fixed-base matrix, acting on the floors' motion from an isolated floor that comes first."""
    with_base: dict[int, Checked] = defaultdict(float)
    for a, b, value in entries:
        for floor in {a, b}:
            with_base[floor] = with_base[floor] - value
    return [
        (0, 0, -added_up(with_base.values())),
        *((0, floor + 1, value) for floor, value in with_base.items()),
        *((a + 1, b + 1, value) for a, b, value in entries),
    ]
