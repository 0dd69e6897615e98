"""Several springs that are handled as one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from yure._base.checks import Array, Number
from yure._base.core_input import Law
from yure._base.value import members

from .base import Spring


class Parallel(Spring):
    """Springs side by side on one deformation, as one value. Their forces add up.

    `fit_law` gives one where two laws together follow a test far better than any one. A story,
    a layer or a base that is given one takes its springs in its place, so results list each.

    Args:
        springs: The springs, at least one.

    Examples:
        >>> import yure
        >>> both = yure.Parallel([yure.Elastic(k=10.0), yure.PerfectlyPlastic(k=90.0, fy=90.0)])
        >>> print(both.drive([1, 2, 0]).round(1))
        [100. 110. -90.]
        >>> len(yure.Story(2e5, height=3.5, springs=both).springs)
        2
    """

    springs: Sequence[Spring]

    def _check(self) -> None:
        self._set("springs", each_spring("Parallel.springs", self.springs))
        super()._check()

    def _law(self) -> Law:
        raise NotImplementedError("a model holds the springs of a Parallel, and never the whole")

    def drive(self, deformation: Number, *, dt: Number | None = None) -> Array:
        """Find the sum of the springs' forces along a path of deformation, starting from rest.

        Args:
            deformation: The points of the path (m or rad), on the last axis.
            dt: The time (s) from one point to the next. Only a damper needs it.

        Returns:
            The force (N or N·m) at each point, on the last axis.
        """
        return np.asarray(sum(spring.drive(deformation, dt=dt) for spring in self.springs))


def each_spring(name: str, given: Any, *, empty: bool = False) -> tuple[Spring, ...]:
    """One spring or a list of them as a tuple, with a `Parallel`'s own in its place."""
    springs = members(name, given, Spring, empty=empty)
    if not any(isinstance(one, Parallel) for one in springs):
        return springs
    return tuple(
        x for one in springs for x in (one.springs if isinstance(one, Parallel) else [one])
    )
