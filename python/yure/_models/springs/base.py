"""What all springs share."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

from yure import _core
from yure._base.checks import (
    FRACTION,
    POSITIVE,
    Array,
    Checked,
    Number,
    Range,
    checked_array,
    checked_scalar,
)
from yure._base.core_input import Law
from yure._base.errors import InputError
from yure._base.value import Value, batch_shape

# A spring acts on a length in a story and on an angle at a column base.
STIFFNESS = "N/m|N*m/rad"
FORCE = "N|N*m"
DEFORMATION = "m|rad"
VISCOSITY = "N*s/m|N*m*s/rad"
SHARE = FRACTION._replace(with_low=False, with_high=True)
ZERO_TO_ONE = Range(0, 1, with_low=True, with_high=True)


class Spring(Value):
    """The base of every one-dimensional force-deformation law. Use one of its subclasses.

    A spring acts on a story's drift or a bearing's displacement, in N and m, or on a column base's
    rotation, in N·m and rad. Force has the sign of the deformation that it resists: tension is
    positive. Any number of a law may be an array, which makes a batch.

    Laws run in the Rust core, so one cannot be written in Python: making an instance of your own
    subclass of `Spring` raises `InputError`, and overriding a law's methods does not change a run.
    Use a `Multilinear`, or put several springs side by side in a story, since their forces add up.
    Failing that, add a law to the core, as the manual's "Adding a law" shows.

    Examples:
        An elastic frame beside a yielding damper is a bilinear story:

        >>> import yure
        >>> frame, damper = yure.Elastic(k=10.0), yure.PerfectlyPlastic(k=90.0, fy=90.0)
        >>> print((frame.drive([1, 2, 0]) + damper.drive([1, 2, 0])).round(1))
        [100. 110. -90.]
    """

    # A damper's force follows the rate, and its work counts as damping.
    _is_damper: ClassVar[bool] = False
    # Whether its force falls as it is loaded, again and again, which can make a stack chaotic.
    _falls_in_every_cycle: ClassVar[bool] = False
    # The fields that each factor of a property bound multiplies; with None they go by their units.
    _bound_fields: ClassVar[Mapping[str, tuple[str, ...]] | None] = None

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls._law is Spring._law:
            # Its own constructor would fail first, on a frozen field or an unknown argument.
            cls.__init__ = Spring._refuse  # type: ignore[method-assign, assignment]

    def _refuse(self, *args: object, **kwargs: object) -> None:
        raise InputError(
            f"{type(self).__name__} has no law: laws run in the Rust core, so one cannot be "
            "written in Python. Use a Multilinear, or several springs side by side, whose "
            'forces add up, or add a law to the core as the manual\'s "Adding a law" shows'
        )

    def _check(self) -> None:
        if type(self) is Spring:
            self._refuse()
        batch_shape(self)

    def _law(self) -> Law:
        raise NotImplementedError

    def _rest_stiffness(self) -> Checked:
        """What the spring adds to periods and to stiffness-proportional damping."""
        k: Checked = self.__dict__["k"]
        return k

    def _greatest_stiffness(self) -> Checked:
        """The steepest slope of the law, which bounds the default time step."""
        return self._rest_stiffness()

    def _locked_stiffness(self) -> Checked:
        """The same with a damper's brace, which the fastest modes meet in full."""
        brace = getattr(self, "brace_stiffness", None)
        return self._greatest_stiffness() if brace is None else brace

    def _linear_limit(self) -> Checked | None:
        """The force up to which gravity may load it on either side, or None if it has no limit."""
        return getattr(self, "fy", None)

    def _follows_rate(self) -> bool:
        """Whether the force depends on how fast the spring moves."""
        return self._is_damper

    def _ringing_stiffness(self, omega: Checked) -> Checked:
        """What a damper's brace adds to a story that rings at `omega` (rad/s), in usual shaking."""
        return 0.0

    def _locks(self) -> Any:
        """Whether it is a damper that all but stops moving at each reversal."""
        return False

    def _jolts(self) -> bool:
        """Whether it locks with no brace to soften that, which puts spikes in the accelerations."""
        return False

    def _relieves_sharply(self) -> Any:
        """Whether it has a relief valve with no brace to round the corner of its force."""
        return False

    def _friction_viscosity(self) -> Checked:
        """How steeply friction first rises with the speed (N·s/m)."""
        return 0.0

    def _has_kink(self) -> Any:
        """Whether the slope changes abruptly in mid-swing, which asks for a shorter step."""
        return False

    def _loss_stiffness(self, omega: Checked) -> Checked:
        """A damper's viscosity times `omega` (rad/s), in a story's usual shaking."""
        return 0.0

    def _steady_stiffness(self) -> Checked:
        """The part of the stiffness at rest that stays linear, or dissipates, in every cycle."""
        return self._rest_stiffness()

    def _times(self, count: int) -> Self:
        """`count` of these side by side: every number whose unit holds a force is multiplied."""
        forces = {
            name: value * count
            for name, spec in self._specs.items()
            if spec.unit.startswith("N") and (value := getattr(self, name)) is not None
        }
        return self if count == 1 else dataclasses.replace(self, **forces)

    def drive(self, deformation: Number, *, dt: Number | None = None) -> Array:
        """Find the force along a path of deformation, starting from rest.

        Args:
            deformation: The points of the path (m or rad), on the last axis. Any other axes
                broadcast with the spring's arrays.
            dt: The time (s) from one point to the next, over which the rate is constant. Only a
                damper, or a slider whose friction follows the speed, needs it.

        Returns:
            The force (N or N·m) at each point, on the last axis.

        Examples:
            >>> import yure
            >>> print(yure.PerfectlyPlastic(k=100.0, fy=[50.0, 150.0]).drive([1, 2, 0]).round(1))
            [[ 50.  50. -50.]
             [100. 150. -50.]]
        """
        path = checked_array("deformation", deformation, DEFORMATION)
        if dt is None and self._follows_rate():
            raise InputError(
                f"a {type(self).__name__}'s force depends on the rate: pass dt, the time "
                "between the points of the path",
                path=("dt",),
            )
        step = 1.0 if dt is None else checked_scalar("dt", dt, "s", POSITIVE)
        return _core.drive(self._law(), path, step)


def side_by_side(groups: Iterable[tuple[Iterable[Spring], int]]) -> list[Spring]:
    """The springs of (springs, count) pairs, with equal ones merged into one that is stronger."""
    counts: Counter[Spring] = Counter()
    for springs, count in groups:
        for spring in springs:
            counts[spring] += count
    return [spring._times(count) for spring, count in counts.items()]
