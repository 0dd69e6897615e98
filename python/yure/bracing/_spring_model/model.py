"""The spring model: what states N and R leave of a member model."""

import collections
import reprlib
import sys
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY

import numpy as np

from yure._base.checks import (
    FINITE,
    NOT_NEGATIVE,
    POSITIVE,
    Array,
    checked_flag,
    checked_integer,
    refusal,
)
from yure._base.errors import InputError
from yure._base.summary import counted
from yure._base.value import (
    ArrayField,
    OptionalArrayField,
    OptionalScalarField,
    ScalarField,
    Value,
    array_shapes,
    leaves,
    members,
    number,
)
from yure._models.damping import Damping, check_damping
from yure._models.frame import Brace, ExposedBase, FrameBuilding, Section
from yure._models.frame.lines import lengths, listed, may_share_a_bay
from yure._models.shear import Isolation, ShearBuilding, Story
from yure._models.springs import Elastic, Spring
from yure._models.springs.base import side_by_side
from yure._models.springs.parallel import each_spring
from yure._results.runs import LAYER_HEIGHT

from .. import _equations as formulas
from .._inputs import COMPRESSION, K_BS
from .._types import Flags, Indices


class BraceLocation(Value):
    """One braced bay of a `SpringModel`, with what states N and R gave for it.

    State N is a static push of the frame without braces, and state R one with rigid braces.
    `SpringModel` has an example.

    Args:
        story: The story, numbered from 1.
        bay: The bay, numbered from 1 at the left. It lies between columns `bay` and `bay + 1`.
        pattern: "chevron", "rising" or "falling", as in `yure.Brace`.
        section: One bar's `Section`. Yield is judged only with a `yield_stress`, and buckling only
            with an `inertia`.
        span: The bay's width (m), above 0.
        alpha_n: α_N: the brace's horizontal deformation in state N over the story's drift.
        k_bs: K_bs (N/m) of one frame: α_N times the location's horizontal force in state R, over
            the story's drift there. It may be infinite. Where it is negative, the paper's estimate
            is not to be trusted.
        stiffness: One bar's axial stiffness (N/m), above 0; `E A / L` if None.
        line: The frame line, numbered from 1.
        count: How many equal frames that line stands for, at least 1.
        law: "plastic" or "buckling", as in `yure.Brace`. With "buckling" the column curve judges
            the brace, whichever rule is chosen.
        length_factor: The buckling length over the length between the joints' centres, above 0.
    """

    story: int
    _: KW_ONLY
    bay: int
    pattern: str
    section: Section
    span: ScalarField = number("m", POSITIVE, scalar=True)
    alpha_n: ScalarField = number("", FINITE, scalar=True)
    k_bs: ScalarField = number("N/m", K_BS, scalar=True)
    stiffness: OptionalScalarField = number("N/m", POSITIVE, default=None, scalar=True)
    line: int = 1
    count: int = 1
    law: str = "plastic"
    length_factor: ScalarField = number("", POSITIVE, default=1.0, scalar=True)

    def _check(self) -> None:
        _whole_numbers(self, "story", "bay", "line", "count")
        Brace(self.story, bay=self.bay, pattern=self.pattern, section=self.section, law=self.law)


class BearingLocation(Value):
    """The isolation bearing under one column of a `SpringModel`, which has an example.

    Args:
        column: The column, numbered from 1 at the left.
        area: The bearing's area (m²), above 0.
        kv: Its vertical stiffness (N/m), above 0.
        l_eq: Its lever L_eq (m): its rise with rigid braces (state R) in a push to the right, over
            the first story's drift ratio. It is negative if that push presses the bearing down.
        long_term_stress: Its stress (Pa) under gravity, negative in compression.
        shear: Its horizontal spring, or several side by side. Only a time history needs them.
        line: The frame line, numbered from 1.
        count: How many equal frames that line stands for, at least 1.
    """

    column: int
    _: KW_ONLY
    area: ScalarField = number("m**2", POSITIVE, scalar=True)
    kv: ScalarField = number("N/m", POSITIVE, scalar=True)
    l_eq: ScalarField = number("m", FINITE, scalar=True)
    long_term_stress: ScalarField = number("Pa", FINITE, scalar=True)
    shear: Spring | Sequence[Spring] = ()
    line: int = 1
    count: int = 1

    def _check(self) -> None:
        _whole_numbers(self, "column", "line", "count")
        self._set("shear", each_spring("BearingLocation.shear", self.shear, empty=True))


class SpringModel(Value):
    """A braced frame reduced to springs: each story's bare frame, its braces and its bearings.

    `spring_model` makes one from a `FrameBuilding`. Build one yourself to judge the numbers of
    another program, from two static pushes with the bearings held horizontally: state N without
    braces, and state R with rigid ones. The paper's estimate then judges alone, and the verdict's
    `not_checked` names the parts on which it is silent. It describes one building, never a batch.

    Args:
        heights: Each story's height (m), bottom first.
        k_fs: Each story's shear over its drift in state N (N/m), for the whole building.
        locations: A `BraceLocation` for each brace.
        bearings: A `BearingLocation` for each bearing. Without any, uplift is not judged and a time
            history runs on a fixed base.
        masses: The mass (kg) of the floor above each story. Only a time history needs them.
        base_mass: The isolated floor's mass (kg), which a time history on bearings needs.
        damping: The stories' damping in a time history; none if None.
        building: The `FrameBuilding` that `spring_model` analysed, or None. It gives the direct
            answer for as long as its heights, braces and bearings are this model's.
        forces: The floor forces (N) of that analysis, bottom first; the Ai distribution if None.

    Examples:
        >>> import yure
        >>> tube = yure.Section.box(0.3, thickness=0.008, yield_stress=295e6)
        >>> brace = yure.bracing.BraceLocation(
        ...     1, bay=1, pattern="chevron", section=tube, span=10.0, alpha_n=1.0, k_bs=1.5e9
        ... )
        >>> bearing = yure.bracing.BearingLocation(
        ...     1, area=0.5, kv=3.5e9, l_eq=5.0, long_term_stress=-7e6
        ... )
        >>> model = yure.bracing.SpringModel(
        ...     [7.0], k_fs=[6e8], locations=[brace], bearings=[bearing]
        ... )
        >>> print(model.alpha_es.round(3), yure.bracing.judge(model).lifts)
        [0.909] [ True]
    """

    heights: ArrayField = number("m", POSITIVE)
    _: KW_ONLY
    k_fs: ArrayField = number("N/m", POSITIVE)
    locations: Sequence[BraceLocation]
    bearings: Sequence[BearingLocation] = ()
    masses: OptionalArrayField = number("kg", POSITIVE, default=None)
    base_mass: ScalarField = number("kg", NOT_NEGATIVE, default=0.0, scalar=True)
    damping: Damping | None = None
    building: FrameBuilding | None = None
    forces: OptionalArrayField = number("N", FINITE, default=None)

    def _check(self) -> None:
        self._set("heights", lengths("SpringModel.heights", self.heights, "story"))
        stories = len(self.heights)
        for name in ("k_fs", "masses", "forces"):
            field, values = f"SpringModel.{name}", getattr(self, name)
            if values is not None and len(listed(field, values, "story")) != stories:
                raise refusal(field, f" has {len(values)} entries, but heights has {stories}")
        for name, kind in (("locations", BraceLocation), ("bearings", BearingLocation)):
            self._set(name, members(f"SpringModel.{name}", getattr(self, name), kind, empty=True))
        # A member model has more modes than this one, so only a time history minds them.
        check_damping("SpringModel.damping", self.damping, sys.maxsize)
        if not isinstance(self.building, FrameBuilding | None):
            raise refusal(
                "SpringModel.building",
                f" must be a FrameBuilding or None, not {reprlib.repr(self.building)}",
            )
        refuse_batch(self.locations, "locations")
        refuse_batch(self.bearings, "bearings")
        self._check_places()
        if self.bearings and self.building is None and min(self.long_term_stress) > 0:
            raise InputError(
                f"SpringModel.bearings all have a long_term_stress above 0; {COMPRESSION.hint}",
                path=("bearings", 0, "long_term_stress"),
            )

    def _check_places(self) -> None:
        patterns = collections.defaultdict(list)
        for index, brace in enumerate(self.locations):
            place = f"line {brace.line}, story {brace.story}, bay {brace.bay}"
            if brace.story > len(self.heights):
                raise refusal(
                    "SpringModel.locations",
                    f" has one in {place}, which is outside the grid of stories 1 to "
                    f"{len(self.heights)}",
                    index,
                )
            patterns[place].append(brace.pattern)
            if not may_share_a_bay(patterns[place]):
                raise refusal(
                    "SpringModel.locations", f" has two braces in one place: {place}", index
                )
        feet = set()
        for index, bearing in enumerate(self.bearings):
            place = f"line {bearing.line}, column {bearing.column}"
            if place in feet:
                raise refusal(
                    "SpringModel.bearings", f" has two bearings in one place: {place}", index
                )
            feet.add(place)

    @property
    def alpha_n(self) -> Array:
        """Per location: the part of the story's drift that reaches it without braces."""
        return self._per_location("alpha_n")

    @property
    def k_bs(self) -> Array:
        """Per location: the stiffness (N/m) of one frame around it."""
        return self._per_location("k_bs")

    @property
    def angle(self) -> Array:
        """Per location: the angle (rad) of its bars to the horizontal."""
        return np.arctan2(self._height, self._per_location("span") / self._bar_count)

    @property
    def k_d(self) -> Array:
        """Per location: the horizontal stiffness (N/m) of the brace itself."""
        return np.asarray(
            formulas.horizontal_stiffness(self._bar_count, self._axial_stiffness, self.angle)
        )

    @property
    def k_ds(self) -> Array:
        """Per location: the brace's stiffness (N/m) as the story feels it, α_N² K_d."""
        return self.alpha_n**2 * self.k_d

    @property
    def alpha_es(self) -> Array:
        """Per location: the paper's estimate of the part of the story's drift that reaches it."""
        return np.asarray(formulas.effective_ratio(self.alpha_n, self.k_ds, self.k_bs))

    @property
    def k_as(self) -> Array:
        """Per story: the stiffness (N/m) that its braces add to the whole building."""
        return np.asarray(formulas.in_series(self._summed(self.k_ds), self._summed(self.k_bs)))

    @property
    def l_eq(self) -> Array:
        """Per bearing: its lever (m), positive if a push to the right raises it."""
        return self._per_bearing("l_eq")

    @property
    def long_term_stress(self) -> Array:
        """Per bearing: its stress (Pa) under gravity, negative in compression."""
        return self._per_bearing("long_term_stress")

    def shear_building(self, *, isolation: bool = False) -> ShearBuilding:
        """The model as a shear building, to pass to `yure.simulate`. It needs the `masses`.

        Args:
            isolation: Whether the bearings' shear springs form the building's `Isolation`, as they
                do in `time_history`. If not, they form one more story below, which is 1 m high and
                outside the damping's stiffness term.

        Returns:
            Elastic stories of K_fs + K_as, on the bearings if there are any.
        """
        building = self._with_stories(self.k_fs + self.k_as)
        if checked_flag("isolation", isolation) or (layer := building.isolation) is None:
            return building
        below = Story(
            layer.mass, height=LAYER_HEIGHT, springs=layer.springs, stiffness_damping=False
        )
        return ShearBuilding([below, *building.stories], damping=self.damping)

    def _with_stories(self, stiffness: Array) -> ShearBuilding:
        if self.masses is None:
            raise InputError("a time history needs the spring model's masses", path=("masses",))
        for story, k in enumerate(stiffness, 1):
            if not 0 < k < np.inf:
                raise InputError(
                    f"a negative K_bs leaves story {story} with a stiffness of {k:.4g} N/m, so the "
                    "spring model cannot stand for this building; simulate its member model"
                )
        stories = [
            Story(mass, height=height, springs=[Elastic(k)])
            for mass, height, k in zip(self.masses, self.heights, stiffness, strict=True)
        ]
        layer = self._isolation_layer() if self.bearings else None
        return ShearBuilding(stories, damping=self.damping, isolation=layer)

    def __repr__(self) -> str:
        sizes = counted(len(self.locations), "location"), counted(len(self.bearings), "bearing")
        return f"<SpringModel: heights {self.heights}, {', '.join(sizes)}>"

    def _isolation_layer(self) -> Isolation:
        springs = layer_springs((x.shear, x.count) for x in self.bearings)
        if not springs:
            raise InputError("a time history needs the bearings' shear springs", path=("bearings",))
        if not self.base_mass:
            raise InputError(
                "a time history needs base_mass, the isolated floor's", path=("base_mass",)
            )
        return Isolation(self.base_mass, springs)

    @property
    def _has_springs(self) -> Flags:
        """Per story: whether K_fs + K_as is a stiffness, which a negative K_bs can prevent."""
        stiffness = self.k_fs + self.k_as
        return (stiffness > 0) & (stiffness < np.inf)

    @property
    def _has_exposed_bases(self) -> bool:
        feet = self.building._layout.feet if self.building else ()
        return any(isinstance(foot.base, ExposedBase) for foot in feet)

    @property
    def _story(self) -> Indices:
        """Each location's story, from 0."""
        return self._per_location("story").astype(np.intp) - 1

    @property
    def _height(self) -> Array:
        return np.asarray(np.array(self.heights)[self._story])

    @property
    def _length(self) -> Array:
        return np.asarray(self._height / np.sin(self.angle))

    @property
    def _length_factor(self) -> Array:
        return self._per_location("length_factor")

    @property
    def _buckling_length(self) -> Array:
        return self._length_factor * self._length

    @property
    def _can_buckle(self) -> Flags:
        """Per location: whether its law lets it buckle in a run."""
        return np.array([x.law == "buckling" for x in self.locations], dtype=np.bool_)

    @property
    def _steel(self) -> tuple[Array, Array, Array]:
        """Each location's radius of gyration, yield stress and modulus; infinite if unstated."""
        sections = [x.section for x in self.locations]
        return (
            np.array([x.gyration_radius or np.inf for x in sections]),
            np.array([x.yield_stress or np.inf for x in sections]),
            np.array([x.modulus for x in sections]),
        )

    @property
    def _bar_count(self) -> Array:
        return np.array([2.0 if x.pattern == "chevron" else 1.0 for x in self.locations])

    @property
    def _section_stiffness(self) -> Array:
        """E A / L of one bar."""
        rigidity = np.array([x.section.modulus * x.section.area for x in self.locations])
        return np.asarray(rigidity / self._length)

    @property
    def _axial_stiffness(self) -> Array:
        stated = np.array([x.stiffness or 0.0 for x in self.locations])
        return np.where(stated > 0, stated, self._section_stiffness)

    def _summed(self, values: Array) -> Array:
        weights = values * self._per_location("count")
        return np.bincount(self._story, weights, len(self.heights)).astype(np.float64)

    def _per_location(self, name: str) -> Array:
        return np.array([getattr(x, name) for x in self.locations], dtype=np.float64)

    def _per_bearing(self, name: str) -> Array:
        return np.array([getattr(x, name) for x in self.bearings], dtype=np.float64)


def layer_springs(bearings: Iterable[tuple[Spring | Sequence[Spring], int]]) -> list[Spring]:
    """The springs of (shear, count) pairs, with equal ones merged into one that is stronger."""
    return side_by_side((members("shear", x, Spring, empty=True), n) for x, n in bearings)


def refuse_batch(value: object, name: str) -> None:
    """Raise `InputError` if there is an array anywhere under `value`."""
    for leaf in leaves(value):
        if isinstance(leaf.value, np.ndarray):
            place = next(iter(array_shapes(value, name)))
            raise refusal(
                name,
                f"{place.removeprefix(name)} is an array of shape {leaf.value.shape}, but the "
                "judgement takes one building at a time; give one number",
                *leaf.path,
            )


def _whole_numbers(value: Value, *names: str) -> None:
    for name in names:
        value._set(name, checked_integer(f"{type(value).__name__}.{name}", getattr(value, name)))
