"""A model and its shaking as the flat numbers that the core reads, field by field."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from .checks import Array, Checked, Shape

# The name of a law in the core, and its parameters in the core's order.
type Law = tuple[str, tuple[Checked, ...]]
# Indices, each at most once, and their weights in a sum.
type Terms = Sequence[tuple[int, float]]
# The same, where the weights may differ from run to run.
type VariedTerms = Sequence[tuple[int, Checked]]
type Direction = Literal["horizontal", "vertical"]


class Link(NamedTuple):
    """Springs side by side on one deformation: a story, a brace, a hinge. With none, a gauge."""

    springs: Sequence[Law]
    # A linear stiffness that is no part of the springs' force: P-delta.
    geometric_stiffness: Checked = 0.0
    viscosity: Checked = 0.0
    # The factor (s) of the damping on the tangent stiffness.
    tangent_damping: Checked | None = None


class Collapse(NamedTuple):
    """For each story, the size of drift (m) at collapse.

    After its record, a building that stands shows it within about its first `period` (s).
    """

    drifts: Sequence[Checked]
    period: Checked


class Envelope(NamedTuple):
    """Asks for the peaks of the floors' motion and of the stories' whole forces."""

    heights: Sequence[Checked]
    # The first of the probes that read the stories' shears, unless their links carry them.
    shear_probes: int | None = None


class Probe(NamedTuple):
    """A quantity to watch: terms in the unknowns, terms in the links' forces, and a constant."""

    moves: VariedTerms
    forces: Terms = ()
    start: Checked = 0.0


class Mesh(NamedTuple):
    """How masses and links are joined, where they are not a chain.

    The unknowns are measured from the state under gravity. Those with mass come first, in the
    order of `Model.masses`. Matrices are given by one triangle.
    """

    unknowns: int
    # The way that each mass moves, and that the ground shakes it.
    directions: Sequence[Direction]
    # Whether the stories are all that join the floors, as in a shear building.
    is_chain: bool
    # Each link's deformation from the unknowns, and its deformation under gravity.
    incidence: Sequence[Terms]
    preloads: Sequence[Checked]
    stiffness: Sequence[tuple[int, int, Checked]] = ()
    stiffness_damping: Checked = 0.0
    damping: Sequence[tuple[int, int, Checked]] = ()
    probes: Sequence[Probe] = ()
    # Links whose strength depends on an axial force, each with the probe that reads it.
    interactions: Sequence[tuple[int, int]] = ()


class Model(NamedTuple):
    """Masses and links. Without a `mesh` they are a chain, bottom first."""

    masses: Sequence[Checked]
    mass_damping: Checked
    links: Sequence[Link]
    # The links whose deformations are the stories' drifts, bottom first. In a chain, an
    # isolation layer is the first of them.
    story_links: range
    # The masses whose accelerations are reported: the floors.
    reported_masses: range
    mesh: Mesh | None = None
    collapse: Collapse | None = None
    envelope: Envelope | None = None
    # The period (s) and the damping ratio of each ordinate of the floors' spectra.
    floor_oscillators: Sequence[tuple[float, float]] = ()
    # In a chain: one triangle of a further damping matrix.
    damping_matrix: Sequence[tuple[int, int, Checked]] = ()


class Batch(NamedTuple):
    """Runs of one model, and how to run them. Every number broadcasts to `shape`."""

    model: Model
    shape: Shape
    # Each run's index among the rows of all the records.
    track: Checked
    shakes_vertically: bool
    scale: Checked
    step: Checked
    # If false, `step` is the longest allowed, and each record's own step is divided to suit.
    step_is_given: bool
    history: bool = False
    # Saved states as rows, and each run's index among them.
    start: tuple[Array, Checked] | None = None
    keep_state: bool = False
    # With this, a run lasts so long (s) whatever its record, and ends on ground that stands still.
    still: Checked | None = None
    # Newmark's. A run takes a `rival` β, with its longest step (s), if that costs less.
    beta: Checked = 0.25
    rival: tuple[float, Checked] | None = None


class Push(NamedTuple):
    """A static push: through which link, in which pattern, and where it takes the roof."""

    # A linear spring along the pattern of the forces, whose far end the core loads.
    jack_link: int
    # Each story's share of the base shear.
    story_shears: Sequence[float]
    # The unknown that follows `path` (m), and the index in it at which each leg ends.
    roof: int
    path: Array
    turns: Sequence[int]
