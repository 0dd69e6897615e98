"""From points in the unit cube to buildings."""

import inspect
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np

from yure._base.checks import Array
from yure._base.errors import InputError, KeyPath, warn
from yure._base.value import Leaf, leaves, replaced
from yure._modelfile.document import place
from yure._models.building import Building
from yure._models.frame import FrameBuilding
from yure._models.shear import ShearBuilding

from .parameters import SCALE, Parameter, parameter_error
from .places import select
from .sampling import Indices

type AnyBuilding = ShearBuilding | FrameBuilding

_ADVICE = (
    "every sample must be in range, so use a distribution that is, such as a lognormal or a "
    "truncated normal one"
)


class Population:
    """The buildings that `parameters` make of a `model`: a building, or a function giving one."""

    def __init__(self, model: Any, parameters: Sequence[Parameter]) -> None:
        self.parameters, self._model = parameters, model
        self._rows = [row for row, x in enumerate(parameters) if x.name != SCALE]
        medians = self.values(np.full((len(parameters), 1), 0.5))[:, 0]
        if callable(model):
            self._check_arguments()
            self.nominal = one_building(self._building(medians), "the function must return")
            self.takes_arrays = self._function_takes_arrays()
        else:
            self.nominal = one_building(model, "building must be a function that returns, or be,")
            self._targets = {row: self._leaves_of(parameters[row]) for row in self._rows}
            self._check_overlaps()
            self.takes_arrays = all(map(_may_be_arrays, self._targets.values()))

    def values(self, cube: Array) -> Array:
        """The parameters' values, one row each."""
        rows = [parameter.at(row) for parameter, row in zip(self.parameters, cube, strict=True)]
        return np.array(rows).reshape(cube.shape)

    def buildings(self, values: Array, samples: Indices) -> list[Building]:
        """One building that holds arrays, or else one for each of the numbered `samples`."""
        if self.takes_arrays or not self._rows:
            try:
                return [self._building(values)]
            except InputError:
                if len(samples) > 1:
                    # Halving finds the first sample at fault.
                    for half in np.array_split(np.arange(len(samples)), 2):
                        self.buildings(values[:, half], samples[half])
                else:
                    self._sample(values[:, 0], samples[0])
                raise
        return list(map(self._sample, values.T, samples, strict=True))

    def scales(self, base: Array, values: Array, samples: Indices) -> Array:
        """Each sample's factor on its record."""
        for row, parameter in enumerate(self.parameters):
            if parameter.name == SCALE:
                if not (fine := np.isfinite(values[row]) & (values[row] > 0)).all():
                    at = int(np.argmin(fine))
                    raise InputError(
                        f"sample {samples[at]} has the scale {values[row, at]:g}, which must be "
                        f"above 0; {_ADVICE}",
                        path=("parameters", SCALE),
                    )
                return base * values[row] if parameter.is_factor else np.array(values[row])
        return base

    def _sample(self, values: Array, sample: int) -> Any:
        try:
            return self._building(values)
        except InputError as error:
            drawn = "; ".join(
                f"{self.parameters[row].name} {'×' if self.parameters[row].is_factor else '='} "
                f"{values[row]:.4g}"
                for row in self._rows
            )
            raise InputError(
                f"sample {sample} ({drawn}): {error}; {_ADVICE}", path=("parameters",)
            ) from None

    def _building(self, values: Array) -> Any:
        # Copies, because a function may work in place.
        drawn = {
            row: values[row].copy() if values.ndim > 1 else float(values[row]) for row in self._rows
        }
        if callable(self._model):
            return self._model(**{self.parameters[row].name: x for row, x in drawn.items()})
        changes: dict[KeyPath, Any] = {}
        # Factors come last, so that they multiply a value that was drawn too.
        for row in sorted(drawn, key=lambda row: self.parameters[row].is_factor):
            for leaf in self._targets[row]:
                if self.parameters[row].is_factor:
                    changes[leaf.path] = changes.get(leaf.path, leaf.value) * drawn[row]
                else:
                    changes[leaf.path] = drawn[row]
        return replaced(self._model, changes)

    def _leaves_of(self, parameter: Parameter) -> list[Leaf]:
        matches = select(self._model, parameter.name)
        stated = [leaf for leaf in matches if leaf.value is not None]
        if parameter.is_factor and not any(leaf.value for leaf in stated):
            raise parameter_error(
                parameter.name,
                "is a factor, but the model leaves that number out "
                "or at 0; give the distribution of the value itself",
            )
        # A section that has no yield stress is meant to stay elastic.
        return stated or matches

    def _check_overlaps(self) -> None:
        owners: dict[KeyPath, str] = {}
        for row, targets in self._targets.items():
            if self.parameters[row].is_factor:
                continue
            name = self.parameters[row].name
            for leaf in targets:
                if owners.setdefault(leaf.path, name) != name:
                    raise InputError(
                        f"parameters {owners[leaf.path]!r} and {name!r} both set "
                        f"{place(leaf.path)}; only factors may overlap",
                        path=("parameters", name),
                    )

    def _check_arguments(self) -> None:
        names = [self.parameters[row].name for row in self._rows]
        try:
            inspect.signature(self._model).bind(**dict.fromkeys(names))
        except TypeError as error:
            raise InputError(
                f"the model's function cannot be called with the parameters {names}: {error} "
                f'("{SCALE}" is the factor on the records, and is not passed)',
                path=("parameters",),
            ) from None

    def _function_takes_arrays(self) -> bool:
        """Try it on a few samples near the medians, together and one by one."""
        shares = np.linspace(0.45, 0.55, 7)
        values = self.values(np.tile(shares, (len(self.parameters), 1)))
        singly, again = ([numbers_of(self._building(x)) for x in values.T] for _ in range(2))
        if singly != again:
            raise InputError(
                "the model's function gave two buildings for the same arguments; make whatever "
                "is random in it a parameter, so that the seed fixes it",
                path=("building",),
            )
        try:
            together = self._building(values)
            if together.shape in ((), shares.shape):
                picked = [numbers_of(together._picked(index)) for index in range(len(shares))]
                if np.allclose(picked, singly, rtol=1e-9, atol=0):
                    return True
        except TypeError, ValueError, IndexError:
            pass
        # A frame's heights and spans cannot be arrays, which is no fault of the function.
        stated = (leaf for leaf in leaves(self.nominal) if leaf.value is not None)
        drawn = zip(stated, zip(*singly, strict=False), strict=False)
        if _may_be_arrays(leaf for leaf, numbers in drawn if len(set(numbers)) > 1):
            warn(
                "the model's function does not work on arrays entry by entry, so it is called once "
                "for each sample, which is far slower; use NumPy's functions, such as np.where"
            )
        return False


def _may_be_arrays(numbers: Iterable[Leaf]) -> bool:
    return not any(leaf.spec.scalar for leaf in numbers)


def numbers_of(building: Building) -> list[float]:
    """Every number that a building states, in the order of its fields."""
    return [leaf.value for leaf in leaves(building) if leaf.value is not None]


def one_building(building: object, what: str) -> AnyBuilding:
    """Refuse anything else, in a message that starts with `what`."""
    if not isinstance(building, Building):
        raise InputError(
            f"{what} a ShearBuilding or a FrameBuilding, not {reprlib.repr(building)}",
            path=("building",),
        )
    if building.shape:
        raise InputError(
            f"a study starts from one building, not a batch of shape {building.shape}; give what "
            "varies as parameters",
            path=("building",),
        )
    return cast(AnyBuilding, building)
