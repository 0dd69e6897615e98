"""One plane frame and its braces."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY
from typing import Any

import numpy as np

from yure._base.checks import FRACTION, POSITIVE, Range, checked_choice, checked_integer, refusal
from yure._base.errors import InputError, at_path, warn
from yure._base.value import (
    ListField,
    NumberField,
    OptionalNumberField,
    OptionalScalarField,
    Value,
    members,
    number,
)

from .bases import Base
from .sections import Section

type _Sections = Section | tuple[Section, ...]

_BRACE_LAWS = ("plastic", "buckling")
PATTERNS = ("chevron", "rising", "falling")
ANGLE = Range(0, math.pi / 2, hint="angles are in radians, not degrees: multiply by yure.units.deg")
_LONGEST_MEMBER = 200.0


class Brace(Value):
    """Pin-ended bracing in one bay of one story of a `FrameLine`.

    Braces are added after gravity, unstressed. By default a bar is perfectly plastic both ways at
    its area times its yield stress, or elastic without one, as a buckling-restrained brace is. A
    run warns if it passes the buckling load that its section gives.

    Args:
        story: The story, numbered from 1 at the bottom.
        bay: The bay, numbered from 1 at the left.
        pattern: "chevron" (two bars that meet under the middle of the beam above), "rising" (from
            the lower left to the upper right) or "falling". A bay holds one brace, or a rising and
            a falling one that cross.
        section: The section of each bar.
        stiffness: One bar's axial stiffness (N/m), above 0. None is E A / L.
        law: "plastic", or "buckling" for the `Buckling` law, whose slenderness comes from the
            section's yield stress and least inertia. A chevron's buckling bars pull their beam
            down, and it can then hinge in the middle too.
        length_factor: The buckling length over the length between the joints' centres, above 0:
            1 for pinned ends, and about 0.55 for rigid ones.

    Examples:
        >>> import yure
        >>> tube = yure.Section.pipe(0.2163, thickness=0.0082, yield_stress=235e6)
        >>> braces = [yure.Brace(story, bay=2, pattern="chevron", section=tube) for story in (1, 2)]
    """

    story: int
    _: KW_ONLY
    bay: int
    pattern: str
    section: Section
    stiffness: OptionalNumberField = number("N/m", POSITIVE, default=None)
    law: str = "plastic"
    length_factor: NumberField = number("", POSITIVE, default=1.0)

    def _check(self) -> None:
        self._set("story", checked_integer("Brace.story", self.story))
        self._set("bay", checked_integer("Brace.bay", self.bay))
        checked_choice("Brace.pattern", self.pattern, PATTERNS)
        if not isinstance(self.section, Section):
            raise refusal("Brace.section", f" must be a Section, not {reprlib.repr(self.section)}")
        checked_choice("Brace.law", self.law, _BRACE_LAWS)
        if self.law == "buckling" and (
            self.section.yield_stress is None or self.section.gyration_radius is None
        ):
            raise InputError(
                'a Brace with law "buckling" needs a section with a yield_stress and an inertia, '
                "which give its slenderness",
                path=("section",),
            )


class FrameLine(Value):
    """One plane frame of a `FrameBuilding`, or several equal ones.

    Columns and beams are Euler-Bernoulli members on centre lines, joined rigidly. They have no
    shear deformation, panel zones or rigid ends.

    Args:
        spans: The width of each bay (m), left to right.
        columns: For each story from the bottom, one `Section` for all its columns or a list with
            one for each.
        beams: The same for the beams above each story.
        base: What the columns stand on: a `Fixed`, `Pinned`, `SpringBase`, `Bearing` or
            `ExposedBase` for all, or a list with one for each.
        braces: The frame's braces.
        base_beam: The beam that joins the feet: one `Section`, one for each bay, or None for no
            beam.
        count: How many equal frames the line stands for.
        weight_share: The share of every floor's weight that each of these frames carries, from 0 to
            1, spread over its joints by tributary length. Frames with None divide what is left
            equally.

    Examples:
        >>> import yure
        >>> column = yure.Section.box(0.45, thickness=0.019)
        >>> beam = yure.Section.h(0.6, width=0.25, web=0.012, flange=0.022)
        >>> line = yure.FrameLine(
        ...     [6.0, 8.0, 6.0], columns=[column] * 2, beams=[beam] * 2, base=yure.Fixed(), count=4
        ... )
    """

    spans: ListField = number("m", POSITIVE)
    _: KW_ONLY
    columns: Sequence[Section | Sequence[Section]]
    beams: Sequence[Section | Sequence[Section]]
    base: Base | Sequence[Base]
    braces: Sequence[Brace] = ()
    base_beam: Section | Sequence[Section] | None = None
    count: int = 1
    weight_share: OptionalScalarField = number(
        "", FRACTION._replace(with_high=True), default=None, scalar=True
    )

    def _check(self) -> None:
        self._set("spans", lengths("FrameLine.spans", self.spans, "bay"))
        bays = len(self.spans)
        self._set("columns", _per_story("columns", self.columns, bays + 1, "column"))
        self._set("beams", _per_story("beams", self.beams, bays, "bay"))
        if len(self.beams) != len(self.columns):
            raise InputError(
                f"FrameLine.beams has {len(self.beams)} stories, but columns has "
                f"{len(self.columns)}; each story needs its columns and the beam above them",
                path=("beams",),
            )
        if self.base_beam is not None:
            self._set("base_beam", _bending("FrameLine.base_beam", self.base_beam, bays, "bay"))
        self._set("base", _one_or_each("FrameLine.base", self.base, Base, bays + 1, "column"))
        self._set("count", checked_integer("FrameLine.count", self.count))
        self._set("braces", members("FrameLine.braces", self.braces, Brace, empty=True))
        self._check_brace_places()

    def _check_brace_places(self) -> None:
        stories, bays = len(self.columns), len(self.spans)
        taken: dict[tuple[int, int], list[str]] = {}
        for index, brace in enumerate(self.braces):
            place = f"FrameLine.braces has one in story {brace.story}, bay {brace.bay}, which"
            if brace.story > stories or brace.bay > bays:
                raise InputError(
                    f"{place} is outside the grid of stories 1 to {stories} and bays 1 to {bays}",
                    path=("braces", index),
                )
            here = taken.setdefault((brace.story, brace.bay), [])
            here.append(brace.pattern)
            if not may_share_a_bay(here):
                raise InputError(
                    f"{place} makes two braces in one place: that bay already has a {here[0]} "
                    "brace, and only a rising and a falling one may share a bay",
                    path=("braces", index),
                )


def may_share_a_bay(patterns: Sequence[str]) -> bool:
    """Whether braces of these patterns fit in one bay: one alone, or two that cross."""
    return len(patterns) == 1 or sorted(patterns) == ["falling", "rising"]


def per_member[T](entry: T | Sequence[T], count: int) -> Sequence[T]:
    """One item for each of `count` members, from one for all or one for each."""
    return entry if isinstance(entry, Sequence) else [entry] * count


def listed(name: str, value: Any, owner: str) -> tuple[float, ...]:
    """A checked array as a tuple, which keeps it out of the building's batch shape."""
    if np.ndim(value) != 1:
        form = "one number" if np.ndim(value) == 0 else f"an array of shape {np.shape(value)}"
        raise refusal(name, f" must be a list with one number for each {owner}, not {form}")
    return tuple(value.tolist())


def lengths(name: str, value: Any, owner: str) -> tuple[float, ...]:
    """Like `listed`, with a warning for lengths that were probably not given in metres."""
    metres = listed(name, value, owner)
    if max(metres) > _LONGEST_MEMBER:
        warn(f"{name} has a {owner} of {max(metres):g} m: lengths are in metres")
    return metres


def _per_story(field: str, entries: object, count: int, owner: str) -> tuple[_Sections, ...]:
    name = f"FrameLine.{field}"
    rows = list(entries) if isinstance(entries, Iterable) and not isinstance(entries, str) else []
    if not rows:
        raise refusal(
            name, f" must be a list with one entry for each story, not {reprlib.repr(entries)}"
        )
    with at_path(field):
        return tuple(
            _bending(f"{name} of story {story}", row, count, owner)
            for story, row in enumerate(rows, 1)
        )


def _bending(name: str, entry: object, count: int, owner: str) -> _Sections:
    sections = _one_or_each(name, entry, Section, count, owner)
    if any(section.inertia is None for section in per_member(sections, 1)):
        raise refusal(
            name,
            " has a Section with no inertia; members that cannot bend make the frame a mechanism",
        )
    return sections


def _one_or_each[T](
    name: str, entry: object, kind: type[T], count: int, owner: str
) -> T | tuple[T, ...]:
    if isinstance(entry, kind):
        return entry
    if isinstance(entry, type) and issubclass(entry, kind):
        raise refusal(name, f" is the class {entry.__name__}; call it: {entry.__name__}(...)")
    items = members(name, entry, kind)
    if len(items) != count:
        raise refusal(
            name,
            f" has {len(items)} entries, but the line has {count} {owner}s; give one "
            f"{kind.__name__} for all, not in a list, or one for each {owner}",
        )
    return items
