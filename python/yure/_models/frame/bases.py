"""What a column stands on."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from typing import ClassVar, Literal, NamedTuple

from yure._base.checks import NOT_NEGATIVE, POSITIVE, checked_integer
from yure._base.errors import InputError
from yure._base.value import NumberField, OptionalScalarField, ScalarField, Value, members, number

from ..springs import Elastic, Gap, Slip, Spring
from ..springs.parallel import each_spring
from .sections import STEEL_MODULUS, warn_if_not_pascals

type Role = Literal["rotation", "bearing", "shear", "contact", "bolt"]

BOLT_AREA = POSITIVE._replace(high=2.0, hint="areas are in m², so 700 mm² is 700e-6")
_BASE_SIZE = POSITIVE._replace(high=50.0, hint="lengths are in metres, so 300 mm is 0.3")


class Part(NamedTuple):
    """`springs` side by side, deformed by these multiples of the foot's three movements."""

    role: Role
    springs: Sequence[Spring]
    horizontal: float = 0.0
    vertical: float = 0.0
    rotation: float = 0.0


class Base(Value):
    """What joins a column's foot to the ground."""

    _moves_vertically: ClassVar[bool] = False
    _rotates: ClassVar[bool] = True

    def _parts(self) -> list[Part]:
        return []


class Fixed(Base):
    """A foot that neither moves nor rotates."""

    _rotates: ClassVar[bool] = False


class Pinned(Base):
    """A foot that rotates freely and does not move."""


class SpringBase(Base):
    """A column's foot that does not move, and turns against springs, whatever its axial force.

    Args:
        rotation: A spring in N·m and rad, or several side by side.

    Examples:
        >>> import yure
        >>> base = yure.SpringBase(yure.Slip(k=2.75e8, fy=8.74e5, side="both"))
    """

    rotation: Spring | Sequence[Spring]

    def _check(self) -> None:
        self._set("rotation", each_spring("SpringBase.rotation", self.rotation))

    def _parts(self) -> list[Part]:
        return [Part("rotation", members("rotation", self.rotation, Spring), rotation=1.0)]


class Bearing(Base):
    """An isolation bearing under a column. It takes no moment.

    Its shear springs work whether or not it has lifted. The floor at the feet is rigid, so either
    every column of a building stands on a bearing or none does.

    Args:
        area: The area (m²) that turns its axial force into a stress.
        kv: The vertical stiffness in compression (N/m), above 0.
        shear: Its horizontal spring, or several side by side. Only their numbers may be arrays.
        kv_tension: The vertical stiffness in tension (N/m), from 0, which lifts freely, to `kv`.
            None is `kv`.

    Examples:
        >>> import yure
        >>> lead_rubber = yure.Bilinear(k=1.3e7, fy=1.2e5, hardening=0.077)
        >>> base = yure.Bearing(0.5, kv=3e9, shear=lead_rubber, kv_tension=3e8)
    """

    area: ScalarField = number("m**2", POSITIVE, scalar=True)
    _: KW_ONLY
    kv: ScalarField = number("N/m", POSITIVE, scalar=True)
    shear: Spring | Sequence[Spring]
    kv_tension: OptionalScalarField = number("N/m", NOT_NEGATIVE, default=None, scalar=True)
    _moves_vertically: ClassVar[bool] = True

    def _check(self) -> None:
        self._set("shear", each_spring("Bearing.shear", self.shear))
        if self.kv_tension is not None and self.kv_tension > self.kv:
            raise InputError(
                f"Bearing.kv_tension is {self.kv_tension:g} N/m, but must not exceed kv, "
                f"{self.kv:g} N/m",
                path=("kv_tension",),
            )

    def _parts(self) -> list[Part]:
        both_ways = self.kv if self.kv_tension is None else self.kv_tension
        vertical: list[Spring] = [Elastic(both_ways)] if both_ways else []
        if both_ways < self.kv:
            vertical.append(Gap(self.kv - both_ways))
        shear = members("shear", self.shear, Spring)
        return [Part("bearing", vertical, vertical=1.0), Part("shear", shear, horizontal=1.0)]


class ExposedBase(Base):
    """An exposed column base: a rigid plate that cannot slide, held down by anchor bolts.

    Each of its two edges has an elastic contact with the footing and steel bolts of 205 GPa, which
    work in tension only. What the bolts yield becomes slack. So the foot can turn and lift, and its
    moment depends on the column's axial force. Only `yield_stress` may be an array.

    Args:
        bolts_per_side: The number of bolts at each edge.
        bolt_area: One bolt's area (m²).
        bolt_length: The length over which a bolt stretches (m).
        yield_stress: The bolts' yield stress (Pa).
        bolt_offset: From the column's centre to each edge's bolts and contact (m).
        contact_stiffness: The stiffness of each edge on the footing (N/m). A higher one shortens
            the default time step.
        friction: The coefficient of friction under the plate, at least 0 and below 2. It only
            lowers the shear reported for the restraint plate.

    References:
        Shimizu, H., Yamanishi, T. and Gohbara, R. (2018). A study on collapse mechanism of low
        story steel structure with brace and exposed column-base with horizontal displacement
        constraint plate (in Japanese).

    Examples:
        >>> import yure
        >>> base = yure.ExposedBase(
        ...     4, bolt_area=594e-6, bolt_length=0.6, yield_stress=325e6, bolt_offset=0.3
        ... )
    """

    bolts_per_side: int
    _: KW_ONLY
    bolt_area: ScalarField = number("m**2", BOLT_AREA, scalar=True)
    bolt_length: ScalarField = number("m", _BASE_SIZE, scalar=True)
    yield_stress: NumberField = number("Pa", POSITIVE)
    bolt_offset: ScalarField = number("m", _BASE_SIZE, scalar=True)
    contact_stiffness: ScalarField = number("N/m", POSITIVE, default=1e10, scalar=True)
    friction: ScalarField = number("", NOT_NEGATIVE._replace(high=2.0), default=0.4, scalar=True)
    _moves_vertically: ClassVar[bool] = True

    def _check(self) -> None:
        bolts = checked_integer("ExposedBase.bolts_per_side", self.bolts_per_side)
        self._set("bolts_per_side", bolts)
        warn_if_not_pascals("ExposedBase.yield_stress", self.yield_stress, STEEL_MODULUS)

    def _parts(self) -> list[Part]:
        area = self.bolts_per_side * self.bolt_area
        bolts = Slip(STEEL_MODULUS * area / self.bolt_length, area * self.yield_stress)
        contact = Gap(self.contact_stiffness)
        return [
            part
            for arm in (-self.bolt_offset, self.bolt_offset)
            for part in (
                Part("contact", [contact], vertical=1.0, rotation=arm),
                Part("bolt", [bolts], vertical=1.0, rotation=arm),
            )
        ]
