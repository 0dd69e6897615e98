"""The spring whose skeleton is given point by point."""

import dataclasses
import functools
import itertools
import math
import operator
from dataclasses import KW_ONLY
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from yure._base.checks import Checked, added_up, checked_choice, refusal, require
from yure._base.core_input import Law
from yure._base.errors import muffled, warn
from yure._base.value import NumberField, RowsField, number

from .base import DEFORMATION, FORCE, SHARE, ZERO_TO_ONE, Spring
from .degrading import check_pinching, steady_share

MAX_POINTS = 8
_CORE_LAWS = {
    "kinematic": "Masing",
    "origin": "OriginOriented",
    "peak": "MultilinearPeak",
    "elastic": "NonlinearElastic",
}
RULES = tuple(_CORE_LAWS)
_PEAK_ONLY = {"unloading": 0, "pinch_x": 1, "pinch_y": 1}
_NAME = "Multilinear.points"
_ROUNDING, _ALIKE = 1e-12, 1e-6
# Of the first slope: with more that stays elastic, the kinematic rule is not what was meant.
_MOST_ELASTIC = 0.3


class _Segment(NamedTuple):
    """In magnitudes. One that is not there starts at infinity."""

    start: Any = math.inf
    force: Any = 0.0
    slope: Any = 0.0


class Multilinear(Spring):
    """A skeleton through points of your own, with one of four rules of reversal.

    The skeleton runs straight from the origin through the points, and its last slope goes on. A
    last slope that falls ends at zero force. The rules are:

    - "kinematic": Masing's rule, for steel. After a reversal the force follows the skeleton at
      twice its size, until it meets an earlier branch. It is OpenSees' MultiLinear. If the sides
      differ, only a loss of slope that both have is plastic.
    - "peak": the rule of `PeakOriented`, for concrete and timber. A side unloads at its first
      slope, or as much more steeply as gives out no energy. Reloading aims at its farthest point.
    - "origin": unloading and reloading follow the line from the origin to that farthest point.
    - "elastic": the force stays on the skeleton, so nothing is dissipated.

    Periods and damping use the steeper of the two first slopes. Each side's ductility and η are
    measured by its first point.

    Args:
        points: The (deformation, force) of each corner (m and N, or rad and N·m), outward from the
            origin: at most eight a side. Without negative points, the negative side mirrors the
            positive. A force may fall to zero, but not change its sign. Any number may be an array.
        rule: "kinematic", "peak", "origin" or "elastic".
        unloading: For "peak": as `PeakOriented`'s, from 0 to 1.
        pinch_x: For "peak": as `PeakOriented`'s, above 0 and at most 1.
        pinch_y: For "peak": as `PeakOriented`'s, from 0 to 1.

    Raises:
        InputError: Also for a skeleton that stiffens so much that its loops would give out energy.

    Examples:
        >>> import yure
        >>> points = [(1, 100), (3, 140), (6, 110), (-1, -80), (-4, -80)]
        >>> print(yure.Multilinear(points, rule="peak").drive([3, 5, 0, -2]).round(1))
        [140.  120.  -63.3 -80. ]
    """

    points: RowsField = number(columns={"deformation": DEFORMATION, "force": FORCE})
    rule: str = "kinematic"
    _: KW_ONLY
    unloading: NumberField = number("", ZERO_TO_ONE, default=0.0)
    pinch_x: NumberField = number("", SHARE, default=1.0)
    pinch_y: NumberField = number("", ZERO_TO_ONE, default=1.0)
    _bound_fields: ClassVar = {"stiffness": ("points",), "strength": ("points",)}

    def _check(self) -> None:
        super()._check()
        checked_choice("Multilinear.rule", self.rule, RULES)
        for name, off in _PEAK_ONLY.items():
            message = f'Multilinear.{name} acts only with the rule "peak"'
            require(self.rule == "peak" or getattr(self, name) == off, message, name)
        check_pinching("Multilinear", self.pinch_x, self.pinch_y)
        sides = self._sides
        require(self._steepest() > 0, f"{_NAME} has no force at any point", "points")
        if self.rule != "elastic":
            require(
                (sides[0][0].slope > 0) & (sides[1][0].slope > 0),
                f'{_NAME}: only the rule "elastic" takes a first point with no force; for a slack '
                "before yielding, see Gap and Slip",
                "points",
            )
        if self.rule in ("kinematic", "origin"):
            self._check_loops()

    def _check_loops(self) -> None:
        plus, minus = self._sides
        dissipates = _dissipates(plus) & _dissipates(minus)
        if self.rule == "kinematic":
            # With unlike sides, the core keeps every gain of slope elastic.
            dissipates = dissipates | _differ(plus, minus)
        require(
            dissipates,
            f'{_NAME}: under the rule "{self.rule}", a skeleton that stiffens so far would have '
            "loops that give out energy. Its last slope, which goes on, may be no steeper than the "
            "line from the origin to its last point. Add a point where it levels off, or put the "
            'stiffening in a second spring with the rule "elastic"',
            "points",
        )
        if self.rule == "kinematic" and any(np.any(x.slope < 0) for x in plus + minus):
            warn(
                f'{_NAME} fall past a peak, and under the rule "kinematic" strength that is lost '
                "on one side is gained on the other, so a reversal can pass the skeleton's highest "
                'force. For a member that weakens, use the rule "peak", or Deteriorating'
            )
        elif np.any(self._elastic_change() > _MOST_ELASTIC * self._rest_stiffness()):
            warn(
                f'{_NAME} have unlike sides, and under the rule "kinematic" only a loss of slope '
                "that both sides have is plastic. The rest of this skeleton's change of slope is "
                'elastic, and dissipates nothing; the rule "peak" takes each side as it is'
            )

    def _elastic_change(self) -> Checked:
        """The change of slope (N/m) that the kinematic rule cannot make plastic."""
        plus, minus = self._sides
        if self.rule != "kinematic" or plus is minus:
            return 0.0
        (lost, gained), (other_lost, other_gained) = map(_slope_changes, self._sides)
        change: Checked = abs(lost - other_lost) + np.maximum(gained, other_gained)
        where_unlike: Checked = np.where(_differ(plus, minus), change, 0.0)[()]
        return where_unlike

    @functools.cached_property
    def _sides(self) -> tuple[list[_Segment], list[_Segment]]:
        """The segments of the positive side and of the negative."""
        positive: list[tuple[Any, Any]] = []
        negative: list[tuple[Any, Any]] = []
        for index, (at, force) in enumerate(self.points):
            if _always(at > 0):
                positive.append((at, force))
            elif _always(at < 0):
                negative.append((-at, -force))
            elif not _always((at == 0) & (force == 0)):
                fault = "a deformation must keep its sign, and only the origin may be at zero"
                raise refusal(_NAME, f"[{index}]: {fault}", index)
        if not positive:
            raise refusal(_NAME, " needs a point with a positive deformation")
        # A list that runs from left to right has the negative side inward.
        if negative and _always(negative[0][0] > negative[-1][0]):
            negative.reverse()
        segments = _segments(positive)
        if not negative:
            return segments, segments
        if len(negative) == len(positive):
            # Rounding must not make like sides unlike, which follow another rule.
            pairs = zip(itertools.chain(*positive), itertools.chain(*negative), strict=True)
            alike = functools.reduce(operator.and_, (abs(a - b) <= _ALIKE * a for a, b in pairs))
            negative = [
                (np.where(alike, a[0], b[0])[()], np.where(alike, a[1], b[1])[()])
                for a, b in zip(positive, negative, strict=True)
            ]
        return segments, _segments(negative)

    def _law(self) -> Law:
        padding = [_Segment()] * MAX_POINTS
        segments = (x for side in self._sides for x in (side + padding)[: MAX_POINTS + 1])
        rule = (self.unloading, self.pinch_x, self.pinch_y) if self.rule == "peak" else ()
        return _CORE_LAWS[self.rule], (*itertools.chain(*segments), *rule)

    @muffled()
    def _stretched(self, deformation: Checked, force: Checked) -> Self:
        """With these factors on every point."""
        points = [(at * deformation, load * force) for at, load in self.points]
        return dataclasses.replace(self, points=points)

    def _times(self, count: int) -> Self:
        return self if count == 1 else self._stretched(1.0, count)

    def _slopes(self) -> list[Checked]:
        return [x.slope for side in self._sides for x in side]

    def _steepest(self) -> Checked:
        return functools.reduce(np.maximum, self._slopes())

    def _rest_stiffness(self) -> Checked:
        k: Checked = np.maximum(self._sides[0][0].slope, self._sides[1][0].slope)
        return k

    def _greatest_stiffness(self) -> Checked:
        return self._steepest()

    def _stiffens(self) -> Any:
        return self._steepest() > self._rest_stiffness() * (1 + _ALIKE)

    def _linear_limit(self) -> Checked:
        limit: Checked = np.minimum(self._sides[0][1].force, self._sides[1][1].force)
        return limit

    def _has_kink(self) -> Any:
        unlike = self._sides[0][0].slope != self._sides[1][0].slope
        kinked = unlike | self._stiffens() | (self._elastic_change() > 0)
        return self.rule in ("origin", "elastic") or kinked | (self.pinch_y < self.pinch_x)

    def _steady_stiffness(self) -> Checked:
        if self.rule == "elastic":
            least: Checked = np.maximum(functools.reduce(np.minimum, self._slopes()), 0.0)
            return least
        # A first slope far below a later one is a slack.
        k = self._rest_stiffness()
        steady: Checked = np.maximum(k - self._elastic_change(), 0.0) * (k / self._steepest())
        return steady * steady_share(self.pinch_y / self.pinch_x)


def _always(holds: Any) -> bool:
    return holds if type(holds) is bool else bool(np.all(holds))


def _segments(points: list[tuple[Checked, Checked]]) -> list[_Segment]:
    """Those through a side's points, in magnitudes, and one at zero force after a fall."""
    if len(points) > MAX_POINTS:
        raise refusal(_NAME, f" has {len(points)} points on one side; the limit is {MAX_POINTS}")
    segments = []
    for (start, force), (end, reached) in itertools.pairwise([(0.0, 0.0), *points]):
        require(end > start, f"{_NAME}: each point must lie beyond the one before it", "points")
        require(reached >= 0, f"{_NAME}: a force must have its deformation's sign", "points")
        segments.append(_Segment(start, force, (reached - force) / (end - start)))
    end, force = points[-1]
    slope = segments[-1].slope
    if len(points) == 1:
        return [*segments, _Segment(end, force, slope)]
    if not _always(slope >= 0):
        falls = slope < 0
        gone = np.where(falls, end - force / np.where(falls, slope, -1.0), math.inf)
        segments.append(_Segment(gone[()]))
    return segments


def _differ(plus: list[_Segment], minus: list[_Segment]) -> Any:
    pairs = itertools.zip_longest(plus, minus, fillvalue=_Segment())
    each = ((one.start != other.start) | (one.slope != other.slope) for one, other in pairs)
    return functools.reduce(operator.or_, each)


def _slope_changes(segments: list[_Segment]) -> tuple[Any, Any]:
    """The sums of a side's losses of slope, and of its gains."""
    changes = [(b.slope - a.slope) * (b.start < math.inf) for a, b in itertools.pairwise(segments)]
    return added_up(np.maximum(-x, 0.0) for x in changes), added_up(
        np.maximum(x, 0.0) for x in changes
    )


def _dissipates(segments: list[_Segment]) -> Any:
    """Whether the skeleton has at least as much area under it as its secant has, everywhere."""
    # Twice the area between the two grows at the rate of each segment's intercept.
    holds, surplus, scale = True, 0.0, 0.0
    with np.errstate(invalid="ignore"):
        for segment, after in itertools.pairwise([*segments, _Segment()]):
            intercept = segment.force - segment.slope * segment.start
            is_last = after.start == math.inf
            surplus = surplus + intercept * (after.start - segment.start)
            scale = np.maximum(scale, segment.force)
            left = np.where(is_last, intercept, surplus / after.start)
            holds = holds & ((segment.start == math.inf) | (left >= -_ROUNDING * scale))
    return holds
