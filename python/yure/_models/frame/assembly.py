"""From a layout to matrices, for the whole building."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from yure._base.checks import Array, Checked, stacked
from yure._base.core_input import Terms
from yure._base.errors import InputError

from .layout import RESTRAINED, Layout, Member, Row

# A pivot this far below its diagonal entry is rounding noise.
_LEAST_PIVOT = 1e-13

# Two deformations, and the stiffness that joins them.
type Term = tuple[Terms, Terms, Checked]
# The end moments for a unit rotation of each end from the chord, by rows.
type Bending = tuple[tuple[Checked, Checked], tuple[Checked, Checked]]


class Matrix(NamedTuple):
    """A sparse matrix, or a batch of them: the `values` are on the last axis."""

    size: int
    rows: list[int]
    columns: list[int]
    values: Array

    def dense(self, values: Array | None = None) -> Array:
        """All of its entries; or those of the part of the batch that has these `values`."""
        values = self.values if values is None else values
        matrix = np.zeros((*values.shape[:-1], self.size, self.size))
        matrix[..., self.rows, self.columns] = values
        return matrix


def incidence(rows: Sequence[Row], size: int) -> Array:
    """The matrix that takes displacements to the deformations `rows`."""
    matrix = np.zeros((len(rows), size))
    for index, row in enumerate(rows):
        for dof, coefficient in row:
            matrix[index, dof] = coefficient
    return matrix


def axial_stiffness(member: Member) -> Checked:
    """E A / L (N/m) of one frame's member."""
    return member.section.modulus * member.section.area / member.length


def flexural_stiffness(member: Member) -> Checked:
    """E I / L (N·m) of one frame's member."""
    assert member.section.inertia is not None
    return member.section.modulus * member.section.inertia / member.length


def bending_stiffness(member: Member) -> Bending:
    """The end moments (N·m) of all equal frames, for a unit rotation of each end from the chord."""
    stiffness = member.frame_count * flexural_stiffness(member)
    return (4 * stiffness, 2 * stiffness), (2 * stiffness, 4 * stiffness)


def member_terms(
    member: Member, elongation: Terms, rotations: tuple[Terms, Terms], bending: Bending
) -> list[Term]:
    """A member's stiffness."""
    axial = elongation, elongation, member.frame_count * axial_stiffness(member)
    pairs = itertools.product((0, 1), repeat=2)
    return [axial, *((rotations[a], rotations[b], bending[a][b]) for a, b in pairs)]


def stiffness(layout: Layout, *, braces: bool = False, p_delta: bool = False) -> Matrix:
    """The elastic columns and beams; and if asked for, the elastic braces and P-delta."""
    terms = [
        term
        for x in layout.members
        for term in member_terms(x, x.elongation, x.bending, bending_stiffness(x))
    ]
    if braces:
        terms += [(x.elongation, x.elongation, x.frame_count * x.stiffness) for x in layout.bars]
    if p_delta:
        terms += zip(layout.drift, layout.drift, layout.geometric_stiffness, strict=True)
    return _matrix(terms, layout.size)


def geometric_stiffness(layout: Layout) -> Matrix:
    """P-delta: the weight above each story, acting through its drift."""
    terms = zip(layout.drift, layout.drift, layout.geometric_stiffness, strict=True)
    return _matrix(terms, layout.size)


def hold_bearings(layout: Layout, stiffness: Array) -> Array:
    """A copy in which an isolated floor cannot move sideways, provided that no load acts on it."""
    restrained = stiffness.copy()
    if (dof := layout.horizontal_dofs[0]) != RESTRAINED:
        restrained[..., dof, :] = restrained[..., :, dof] = 0.0
        restrained[..., dof, dof] = 1.0
    return restrained


def is_stable(stiffness: Array) -> bool:
    """Whether the matrix, or each of a stack, is positive definite beyond rounding."""
    try:
        pivots = np.einsum("...ii->...i", np.linalg.cholesky(stiffness)) ** 2
    except np.linalg.LinAlgError:
        return False
    return bool(np.all(pivots > _LEAST_PIVOT * np.einsum("...ii->...i", stiffness)))


def which_are_stable(stack: Array) -> Array:
    """`is_stable` for each matrix of a stack, as 1 or 0."""
    if is_stable(stack):
        return np.ones(len(stack))
    return (np.linalg.eigvalsh(_balanced(stack)[0])[:, 0] > _LEAST_PIVOT).astype(np.float64)


def _balanced(stiffness: Array) -> tuple[Array, Array]:
    """The matrix scaled to a diagonal of ±1, and each unknown's scale."""
    scale = np.maximum(np.abs(np.einsum("...ii->...i", stiffness)), np.finfo(float).tiny) ** -0.5
    return stiffness * scale[..., None] * scale[..., None, :], scale


def require_stable(layout: Layout, stiffness: Array, subject: str) -> None:
    """Raise `InputError`, naming what moves freely, unless `is_stable(stiffness)`."""
    if is_stable(stiffness):
        return
    if not np.isfinite(stiffness).all():
        raise InputError(f"{subject} has a stiffness that overflows; check its units")
    stack = stiffness.reshape(-1, layout.size, layout.size)
    worst = next(matrix for matrix in stack if not is_stable(matrix))
    balanced, scale = _balanced(worst)
    shape = scale * np.linalg.eigh(balanced)[1][:, 0]
    moves = {
        f"the sway of story {story}": sum(c * shape[dof] for dof, c in row)
        for story, row in enumerate(layout.drift, 1)
    }
    if layout.horizontal_dofs[0] != RESTRAINED:
        moves["the sway of the isolation layer"] = shape[layout.horizontal_dofs[0]]
    for foot in layout.feet:
        if foot.joint.vertical_dof != RESTRAINED:
            moves[f"the rise of column {foot.column} of line {foot.line + 1}"] = shape[
                foot.joint.vertical_dof
            ]
    freest = max(moves, key=lambda name: abs(moves[name]))
    raise InputError(
        f"{subject} is a mechanism: next to nothing resists {freest}; check the inertias and the "
        "bases, where gaps and dampers add no stiffness"
    )


def entries(terms: Iterable[Term]) -> dict[tuple[int, int], Checked]:
    """The entries of the matrix that the terms add up to, by row and column."""
    total: dict[tuple[int, int], Checked] = defaultdict(float)
    for one, other, joining in terms:
        for (row, a), (column, b) in itertools.product(one, other):
            total[row, column] = total[row, column] + joining * (a * b)
    return total


def _matrix(terms: Iterable[Term], size: int) -> Matrix:
    values = entries(terms)
    rows, columns = zip(*values, strict=True)
    return Matrix(size, list(rows), list(columns), stacked(values.values()))
