"""Cross-sections of columns, beams and braces."""

import functools
import math
import operator
import reprlib
from dataclasses import KW_ONLY, InitVar
from typing import Any, Literal, NamedTuple

import numpy as np

from yure._base.checks import (
    NOT_NEGATIVE,
    POSITIVE,
    Checked,
    Number,
    Range,
    broadcast_shape,
    checked,
    first,
    refusal,
    require,
)
from yure._base.errors import InputError, at_path, warn
from yure._base.value import NumberField, OptionalNumberField, Value, batch_shape, number, same

from .hinges import DeterioratingHinge

STEEL_MODULUS = 205e9
# No structural material yields at a strain this small, but 295 for 295 MPa does.
_LEAST_YIELD_STRAIN = 1e-5
# The widths, in thicknesses, past which a wall in compression buckles before it yields, by AIJ's
# allowable-stress standard. A flat wall's is times sqrt(E / σy), and a round one's times E / σy.
_SLENDER_PLATE = 1.6
_SLENDER_OUTSTAND = 0.53
_SLENDER_CYLINDER = 0.114


class Walls(NamedTuple):
    """A shape's widths over their thicknesses; 0 for a kind of wall that it lacks."""

    # Held along both edges, as a tube's side or a web is.
    plate: Checked = 0.0
    # Held along one edge: half a flange.
    outstand: Checked = 0.0
    # Round: the outer diameter.
    cylinder: Checked = 0.0
    # The area and inertias of the section that these walls make.
    properties: tuple[Checked | None, ...] = ()

    def slenderness(self, yield_stress: Any, modulus: Any) -> float:
        """The most slender wall's ratio over its limit. Above 1, it buckles locally."""
        strain = float(yield_stress / modulus)
        flat = np.maximum(self.plate / _SLENDER_PLATE, self.outstand / _SLENDER_OUTSTAND)
        return float(
            np.maximum(flat * math.sqrt(strain), self.cylinder / _SLENDER_CYLINDER * strain)
        )


class Section(Value):
    """The cross-section and material of a column, a beam or a brace.

    `Section.box`, `Section.h` and `Section.pipe` find the properties from a shape's sizes. They
    also remember its walls, so that a brace that would buckle locally can be failed. Any
    number, and any size of a shape, may be an array.

    Args:
        area: The area (m²), above 0.
        inertia: The second moment of area in the frame's plane (m⁴), above 0. Columns and beams
            need it. None is for a brace that never buckles.
        modulus: Young's modulus (Pa); steel's by default.
        yield_stress: The yield stress (Pa). With None the member stays elastic.
        plastic_modulus: The plastic section modulus (m³), which needs a `yield_stress`. A column or
            beam that has one can hinge at both ends, at their product. With None it stays elastic.
        weak_inertia: The second moment of area about the other axis (m⁴), or None. A brace buckles
            about the smaller of the two.
        hinge: How its hinges lose strength, which needs a `plastic_modulus`. With None they are
            perfectly plastic.

    Examples:
        >>> import yure
        >>> section = yure.Section(100e-4, inertia=10_000e-8, yield_stress=325e6)
        >>> round(section.gyration_radius, 3)
        0.1
    """

    area: NumberField = number("m**2", POSITIVE)
    _: KW_ONLY
    inertia: OptionalNumberField = number("m**4", NOT_NEGATIVE, default=None)
    modulus: NumberField = number("Pa", POSITIVE, default=STEEL_MODULUS)
    yield_stress: OptionalNumberField = number("Pa", POSITIVE, default=None)
    plastic_modulus: OptionalNumberField = number("m**3", POSITIVE, default=None)
    weak_inertia: OptionalNumberField = number("m**4", POSITIVE, default=None)
    hinge: DeterioratingHinge | None = None
    # Not a field, so it is no part of equality, a model file or a study's fingerprint, and yet
    # `dataclasses.replace` hands it on.
    _walls: InitVar[Walls | None] = None

    def __post_init__(self, walls: Walls | None) -> None:
        super().__post_init__()
        # With another area or inertia it is another shape.
        if walls is not None and same(
            walls.properties, (self.area, self.inertia, self.weak_inertia)
        ):
            self._set("_walls", walls)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_walls": self.__dict__.get("_walls")}

    def _check(self) -> None:
        batch_shape(self)
        if np.any(self.inertia == 0):
            raise InputError(
                "Section.inertia is 0, but must be above 0: members that cannot bend make a frame "
                "a mechanism; for a brace that never buckles, leave it out",
                path=("inertia",),
            )
        if self.yield_stress is not None:
            warn_if_not_pascals("Section.yield_stress", self.yield_stress, self.modulus)
        elif self.plastic_modulus is not None:
            raise refusal("Section.plastic_modulus", " needs a yield_stress to give a hinge")
        if self.hinge is not None and not isinstance(self.hinge, DeterioratingHinge):
            fault = f" must be a DeterioratingHinge or None, not {reprlib.repr(self.hinge)}"
            raise refusal("Section.hinge", fault)
        if self.hinge is not None and self.plastic_modulus is None:
            raise refusal(
                "Section.hinge", " needs a yield_stress and a plastic_modulus to yield at"
            )

    @property
    def gyration_radius(self) -> Any:
        """The least radius of gyration (m); None without an inertia."""
        inertias = [x for x in (self.inertia, self.weak_inertia) if x is not None]
        if not inertias:
            return None
        radius = np.sqrt(functools.reduce(np.minimum, inertias) / self.area)
        return radius if np.ndim(radius) else float(radius)

    def _has_one_axis(self) -> bool:
        """Whether it has an inertia, but neither a shape nor a `weak_inertia` gives the other."""
        is_shaped = self.__dict__.get("_walls") is not None
        return self.inertia is not None and self.weak_inertia is None and not is_shaped

    def _wall_slenderness(self) -> float:
        """As `Walls.slenderness`; NaN where the walls or the yield stress are unknown."""
        walls: Walls | None = self.__dict__.get("_walls")
        if walls is None or self.yield_stress is None:
            return math.nan
        return walls.slenderness(self.yield_stress, self.modulus)

    @classmethod
    def box(
        cls,
        width: Number,
        *,
        thickness: Number,
        corner_radius: Number = 0.0,
        modulus: Number = STEEL_MODULUS,
        yield_stress: Number | None = None,
        hinge: DeterioratingHinge | None = None,
    ) -> Section:
        """Make the section of a square tube.

        Args:
            width: The outer width (m).
            thickness: The wall's thickness (m), at most half the width.
            corner_radius: The outer radius of the corners (m), from 0 to half the width.
            modulus: Young's modulus (Pa); steel's by default.
            yield_stress: The yield stress (Pa), with which the member can yield. None is elastic.
            hinge: How its hinges lose strength. With None they are perfectly plastic.

        Returns:
            The section.

        Examples:
            >>> import yure
            >>> round(yure.Section.box(0.4, thickness=0.02).area, 4)
            0.0304
        """
        outer, wall = _sizes("box", width=width, thickness=thickness)
        radius = _size("box", "corner_radius", corner_radius, NOT_NEGATIVE)
        broadcast_shape(
            {"Section.box's sizes": np.shape(outer * wall), "corner_radius": np.shape(radius)}
        )
        _fits("box", "thickness", 2, wall, "width", outer)
        _fits("box", "corner_radius", 2, radius, "width", outer)
        hole = _rounded_square(outer - 2 * wall, np.maximum(radius - wall, 0.0))
        area, inertia, plastic = map(
            operator.sub, _rounded_square(outer, radius), hole, strict=False
        )
        walls = Walls(
            plate=(outer - 2 * np.maximum(radius, wall)) / wall, cylinder=2 * radius / wall
        )
        return cls._shaped(walls, area, inertia, plastic, modulus, yield_stress, hinge)

    @classmethod
    def h(
        cls,
        depth: Number,
        *,
        width: Number,
        web: Number,
        flange: Number,
        modulus: Number = STEEL_MODULUS,
        yield_stress: Number | None = None,
        hinge: DeterioratingHinge | None = None,
    ) -> Section:
        """Make the section of an H shape without fillets, bent about its strong axis.

        Args:
            depth: The overall depth (m).
            width: The flanges' width (m).
            web: The web's thickness (m), at most the width.
            flange: A flange's thickness (m), at most half the depth.
            modulus: Young's modulus (Pa); steel's by default.
            yield_stress: The yield stress (Pa), with which the member can yield. None is elastic.
            hinge: How its hinges lose strength. With None they are perfectly plastic.

        Returns:
            The section.

        Examples:
            >>> import yure
            >>> round(yure.Section.h(0.6, width=0.25, web=0.012, flange=0.022).inertia * 1e8)  # cm⁴
            109105
        """
        d, b, tw, tf = _sizes("h", depth=depth, width=width, web=web, flange=flange)
        _fits("h", "flange", 2, tf, "depth", d)
        _fits("h", "web", 1, tw, "width", b)
        clear = d - 2 * tf
        area = 2 * b * tf + clear * tw
        inertia = (b * d**3 - (b - tw) * clear**3) / 12
        plastic = b * tf * (d - tf) + tw * clear**2 / 4
        weak = (2 * tf * b**3 + clear * tw**3) / 12
        walls = Walls(plate=clear / tw, outstand=b / 2 / tf)
        return cls._shaped(walls, area, inertia, plastic, modulus, yield_stress, hinge, weak)

    @classmethod
    def pipe(
        cls,
        diameter: Number,
        *,
        thickness: Number,
        modulus: Number = STEEL_MODULUS,
        yield_stress: Number | None = None,
        hinge: DeterioratingHinge | None = None,
    ) -> Section:
        """Make the section of a round tube.

        Args:
            diameter: The outer diameter (m).
            thickness: The wall's thickness (m), at most half the diameter.
            modulus: Young's modulus (Pa); steel's by default.
            yield_stress: The yield stress (Pa), with which the member can yield. None is elastic.
            hinge: How its hinges lose strength. With None they are perfectly plastic.

        Returns:
            The section.

        Examples:
            >>> import yure
            >>> round(yure.Section.pipe(0.2163, thickness=0.0082).area * 1e4, 2)  # cm²
            53.61
        """
        outer, wall = _sizes("pipe", diameter=diameter, thickness=thickness)
        _fits("pipe", "thickness", 2, wall, "diameter", outer)
        inner = outer - 2 * wall
        area = math.pi * (outer**2 - inner**2) / 4
        inertia = math.pi * (outer**4 - inner**4) / 64
        walls, plastic = Walls(cylinder=outer / wall), (outer**3 - inner**3) / 6
        return cls._shaped(walls, area, inertia, plastic, modulus, yield_stress, hinge)

    @classmethod
    def _shaped(
        cls,
        walls: Walls,
        area: Checked,
        inertia: Checked,
        plastic_modulus: Checked,
        modulus: Number,
        yield_stress: Number | None,
        hinge: DeterioratingHinge | None,
        weak_inertia: Checked | None = None,
    ) -> Section:
        return cls(
            area,
            inertia=inertia,
            modulus=modulus,
            yield_stress=yield_stress,
            plastic_modulus=None if yield_stress is None else plastic_modulus,
            weak_inertia=weak_inertia,
            hinge=hinge,
            _walls=walls._replace(properties=(area, inertia, weak_inertia)),
        )


def warn_if_not_pascals(name: str, yield_stress: Checked, modulus: Checked) -> None:
    """Warn of a yield stress that was probably given in MPa."""
    if np.min(yield_stress / modulus) < _LEAST_YIELD_STRAIN:
        warn(
            f"{name} is {np.min(yield_stress):g} Pa, far below any steel's: stresses are in Pa, "
            "so 295 MPa is 295e6"
        )


def _sizes(shape: str, **sizes: Number) -> list[Checked]:
    allowed = POSITIVE._replace(high=20.0, hint="sizes are in metres, so 300 mm is 0.3")
    metres = {name: _size(shape, name, size, allowed) for name, size in sizes.items()}
    broadcast_shape({f"Section.{shape}'s {name}": np.shape(x) for name, x in metres.items()})
    return list(metres.values())


def _size(shape: str, name: str, size: Number, allowed: Range) -> Checked:
    with at_path(name):
        return checked(f"Section.{shape}'s {name}", size, "m", allowed)


def _fits(
    shape: str, part: str, count: Literal[1, 2], size: Checked, whole: str, room: Checked
) -> None:
    if np.any(exceeds := count * size > room):
        index, _ = first(exceeds)
        needed, has = (x[index] for x in np.broadcast_arrays(count * size, room))
        subject = f"twice the {part}" if count == 2 else f"the {part}"
        message = f"Section.{shape}: {subject}, {needed:g} m, exceeds the {whole}, {has:g} m"
        require(np.logical_not(exceeds), message, part)


def _rounded_square(width: Checked, radius: Checked) -> tuple[Checked, Checked, Checked]:
    """The area, inertia and plastic modulus of a solid square with rounded corners."""
    # What rounding takes from one corner, with moments about the centre of the corner's circle.
    area = (1 - math.pi / 4) * radius**2
    moment, second_moment = radius**3 / 6, (1 / 3 - math.pi / 16) * radius**4
    arm = width / 2 - radius
    return (
        width**2 - 4 * area,
        width**4 / 12 - 4 * (second_moment + 2 * arm * moment + arm**2 * area),
        width**3 / 4 - 4 * (moment + arm * area),
    )
