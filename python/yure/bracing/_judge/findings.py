"""The numbers of a judgement."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from yure._base.checks import Array
from yure._models.springs.buckling import slenderness

from .. import _equations as formulas
from .._spring_model.flexibility import AnyShape, Direct, Flexibility
from .._spring_model.model import BearingLocation, BraceLocation, SpringModel
from .._types import Flags
from .limits import Answer, Limits, Parts, bay_key, find_limits, margin, of_partners

# The joints bounce on their bearings, which no deflected shape shows. In runs of random frames
# that took bearings near their limit about 5 % past the worst shape.
_VERTICAL_INERTIA = 1.1


class Governing(NamedTuple):
    """The limit with the least margin.

    Attributes:
        mode: "yield", "buckling", "uplift", or "local buckling", which fails at any drift.
        part: The `BraceLocation` or `BearingLocation` that reaches it.
        margin: The part of the limit that is left unused. 0 or less fails.
        drift_ratio: The drift ratio at which it is reached.
    """

    mode: str
    part: BraceLocation | BearingLocation
    margin: float
    drift_ratio: float


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """The numbers of a `Verdict`, which describes the public fields."""

    model: SpringModel
    drift_ratio: Array
    cv: float
    buckling: str
    _parts: Parts
    _limits: Limits
    #: Per location: the column curve's load over the rule's.
    _curve_share: Array
    #: From the member model, if there is one: each story's stiffness (N/m), the worst shape, and
    #: each bearing's stress (Pa) under gravity, which the spring model may state otherwise.
    _direct_stiffness: Array | None
    _any_shape: AnyShape | None
    _gravity_stress: Array | None

    @classmethod
    def _of(
        cls, model: SpringModel, frame: Flexibility | None, drift: Array, cv: float, buckling: str
    ) -> Self:
        direct = worst = stiffness = gravity_stress = None
        if frame is not None:
            layout = frame.all, frame.axial_stiffness
            direct = Direct(*(x[0] for x in frame.elastic(*layout)))
            worst = AnyShape(*(x[0] for x in frame.any_shape(*layout, drift)))
            stiffness, gravity_stress = direct.stiffness, frame.long_term_stress
        curve = formulas.share_of_euler(model._buckling_length, *model._steel)
        rule = np.where(_on_the_curve(model, buckling), curve, 1.0)
        parts = _parts(model, rule)
        limits = find_limits(parts, direct, drift[0], cv)
        return cls(
            model,
            drift,
            cv,
            buckling,
            parts,
            limits,
            curve / rule,
            stiffness,
            worst,
            gravity_stress,
        )

    @property
    def ok(self) -> bool:
        """Whether no brace yields or buckles and no bearing lifts, but see `not_checked`."""
        return not (self.yields.any() or self.buckles.any() or self.lifts.any())

    @property
    def estimate(self) -> Answer:
        """The paper's answer: `alpha_es`, `bearing_stress` (Pa) and each limit's drift ratio."""
        return self._limits.estimate

    @property
    def direct(self) -> Answer | None:
        """The member model's elastic answer, laid out as `estimate`; None without that model."""
        return self._limits.direct

    @property
    def yields(self) -> Flags:
        """Per location: whether it yields by either answer."""
        return self._story_drift >= self.yield_drift_ratio

    @property
    def buckles(self) -> Flags:
        """Per location: whether it buckles by either answer, or has a slender wall."""
        return self._buckles_overall | self._slender

    @property
    def passes_only_by_euler(self) -> Flags:
        """Per location: whether it passes here, but buckles by the column curve."""
        by_curve = self._story_drift >= self.buckling_drift_ratio * self._curve_share
        return by_curve & ~(self.yields | self.buckles)

    @property
    def wall_slenderness(self) -> Array:
        """Per location: its walls' width-to-thickness ratio over the limit; NaN if unknown."""
        return np.array([x.section._wall_slenderness() for x in self.model.locations])

    @property
    def lifts(self) -> Flags:
        """Per bearing: whether it lifts by either answer."""
        return self.drift_ratio[:1] >= self.uplift_drift_ratio

    @property
    def yield_drift_ratio(self) -> Array:
        """Per location: the drift ratio of its story at which it yields."""
        return self._limits.yield_drift

    @property
    def buckling_drift_ratio(self) -> Array:
        """Per location: the drift ratio of its story at which it buckles."""
        return self._limits.buckling_drift

    @property
    def uplift_drift_ratio(self) -> Array:
        """Per bearing: the first story's drift ratio at which it lifts; NaN if it is not judged."""
        return self._limits.uplift_drift

    @property
    def yield_bound(self) -> Array:
        """Per location: the α_es at which it yields."""
        return self._parts.yield_drift / self._story_drift

    @property
    def buckling_bound(self) -> Array:
        """Per location: the α_es at which it buckles."""
        return self._parts.buckling_drift / self._story_drift

    @property
    def uplift_bound(self) -> Array:
        """Per bearing: the α_es of the brace beside it below which it lifts; NaN without one."""
        parts = self._parts
        bound = formulas.uplift_bound(
            parts.long_term_stress, parts.stress_per_rise, parts.l_eq, self.drift_ratio[0], self.cv
        )
        where_braced: Array = np.where(self._limits.partner < 0, np.nan, bound)
        return where_braced

    @property
    def brace_margin(self) -> Array:
        """Per location: 1 less the drift ratio over the one at its first limit. 0 or less fails.

        With a slender wall it is 1 less `wall_slenderness`.
        """
        by_drift = margin(self._story_drift, self._brace_drift)
        return np.where(self._slender, 1 - self.wall_slenderness, by_drift)

    @property
    def bearing_margin(self) -> Array:
        """Per bearing: 1 less the drift ratio over the one at which it lifts. 0 or less fails."""
        return margin(self.drift_ratio[0], self.uplift_drift_ratio)

    @property
    def brace_margin_any_shape(self) -> Array:
        """Per location: its margin on the column curve if the stories drift in the worst shape.

        That is the worst in which no story passes its criterion. NaN without a member model.
        """
        if self._any_shape is None:
            return np.full(len(self.model.locations), np.nan)
        limit = np.minimum(self._parts.yield_drift, self._parts.buckling_drift * self._curve_share)
        return margin(self._any_shape.bar_drift, limit)

    @property
    def bearing_margin_any_shape(self) -> Array:
        """Per bearing: its margin in the worst shape, as `brace_margin_any_shape`.

        Its demand is raised by a tenth, for the vertical inertia of the joints.
        """
        if self._any_shape is None:
            return np.full(len(self.model.bearings), np.nan)
        return 1 - self._uplift_demand(
            _VERTICAL_INERTIA * self._any_shape.rise * self._parts.stress_per_rise, self.cv
        )

    @property
    def brace_mode(self) -> tuple[str, ...]:
        """Per location: the limit that comes first: "yield", "buckling" or "local buckling"."""
        by_drift = np.where(self.buckling_drift_ratio < self.yield_drift_ratio, "buckling", "yield")
        return tuple(np.where(self._slender, "local buckling", by_drift).tolist())

    @property
    def governing(self) -> Governing | None:
        """The `mode`, `part`, `margin` and `drift_ratio` of the least margin; None if no limit."""
        parts: list[BraceLocation | BearingLocation] = [*self.model.locations, *self.model.bearings]
        modes = (*self.brace_mode, *["uplift"] * len(self.model.bearings))
        margins = np.concatenate([self.brace_margin, self.bearing_margin]).tolist()
        braces = np.where(self._slender, 0.0, self._brace_drift)
        drifts = np.concatenate([braces, self.uplift_drift_ratio]).tolist()
        limits = map(Governing, modes, parts, margins, drifts, strict=True)
        candidates = [x for x in limits if math.isfinite(x.drift_ratio)]
        # Rounded, so that of mirror images the first is named on every machine.
        return min(candidates, key=lambda x: round(x.margin, 9), default=None)

    @property
    def closing_drift_ratio(self) -> float:
        """The first story's drift ratio past which no α_es is feasible, by the paper's bounds.

        There a bearing's lower bound meets the upper bound of the brace beside it.
        """
        parts = self._parts
        brace = of_partners(
            np.minimum(parts.yield_drift, parts.buckling_drift), self._limits.partner
        )
        lever = formulas.estimated_lever(0.0, parts.l_eq)
        bearing = formulas.uplift_drift(
            parts.long_term_stress, parts.stress_per_rise, lever, self.cv
        )
        return float(np.fmin.reduce(brace + bearing, initial=np.inf))

    def _uplift_demand(self, relief: Array, cv: Array | float) -> Array:
        """A `relief` of each bearing's stress (Pa), over the compression that `cv` leaves it.

        Of the spring model's compression and the member model's, the lesser counts.
        """
        assert self._gravity_stress is not None
        compression = (cv - 1) * np.maximum(self._parts.long_term_stress, self._gravity_stress)
        ratio: Array = np.where(compression > 0, formulas.quotient(relief, compression), np.inf)
        return ratio

    @property
    def _least_radius(self) -> Array:
        """Per location: the radius of gyration (m) at which it just buckles; inf if none helps."""
        radius, stress, modulus = self.model._steel
        with np.errstate(invalid="ignore"):
            by_euler = radius * np.sqrt(self._story_drift / self.buckling_drift_ratio)
            allowed = formulas.slenderness_at(self._story_drift / self.yield_drift_ratio)
            by_curve = slenderness(self.model._buckling_length, 1.0, stress, modulus)
        has_curve = self._on_the_curve & np.isfinite(stress)
        return np.where(has_curve, formulas.quotient(by_curve, allowed), by_euler)

    @property
    def _on_the_curve(self) -> Flags:
        """Per location: whether the column curve judges it, by the rule or by its own law."""
        return _on_the_curve(self.model, self.buckling)

    @property
    def _buckles_overall(self) -> Flags:
        """Per location: whether it buckles as a whole."""
        return self._story_drift >= self.buckling_drift_ratio

    @property
    def _strained_in_other_shapes(self) -> Flags:
        """Per location: whether it passes in the judged shape, but not in the worst."""
        fails = self.yields | self.buckles | self.passes_only_by_euler
        return (self.brace_margin_any_shape <= 0) & ~fails

    @property
    def _slender(self) -> Flags:
        return self.wall_slenderness > 1

    @property
    def _story_drift(self) -> Array:
        return np.asarray(self.drift_ratio[self.model._story])

    @property
    def _brace_drift(self) -> Array:
        return np.minimum(self.yield_drift_ratio, self.buckling_drift_ratio)


def _on_the_curve(model: SpringModel, rule: str) -> Flags:
    return np.asarray(formulas.is_on_the_curve(rule, (x.law for x in model.locations)))


def _parts(model: SpringModel, share_of_euler: Array) -> Parts:
    """A model's braces and bearings as arrays."""
    radius, stress, modulus = model._steel
    # A bar of stated stiffness reaches the same forces at another elongation.
    elongation_ratio, angle = model._section_stiffness / model._axial_stiffness, model.angle
    bays = bay_key(model._per_location("line"), model._per_location("bay"))
    euler_drift = formulas.buckling_drift(radius, model._height, angle, model._length_factor)
    return Parts(
        yield_drift=elongation_ratio * formulas.yield_drift(stress, modulus, angle),
        buckling_drift=elongation_ratio * share_of_euler * euler_drift,
        alpha_es=model.alpha_es,
        k_bs=model.k_bs,
        first_story_bay=np.where(model._story == 0, bays, -1.0),
        right_bay=bay_key(model._per_bearing("line"), model._per_bearing("column")),
        l_eq=model.l_eq,
        long_term_stress=model.long_term_stress,
        stress_per_rise=model._per_bearing("kv") / model._per_bearing("area"),
    )
