"""Yielding oscillators under records, as flat lists that `simulate` can run any part of."""

import inspect
import math
import reprlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yure import units
from yure._base.checks import (
    FRACTION,
    POSITIVE,
    Array,
    Number,
    broadcast_shape,
    checked_array,
    checked_scalar,
    first,
    require,
)
from yure._base.errors import InputError
from yure._base.value import batch_shape
from yure._models.damping import StiffnessProportional
from yure._models.shear import ShearBuilding, Story
from yure._models.springs import Bilinear, Spring
from yure._results import Result
from yure._solver import scheme, simulate
from yure._solver.request import BETA
from yure.records import Record, _oscillator
from yure.records._set import Records, record_set

from ._spectrum import InelasticSpectrum, names_of

type Law = Callable[[Array, Array], Spring]
type Indices = NDArray[np.intp]

MAX_POINTS = 2_000_000
_PERIOD = _oscillator.PERIOD._replace(low=1e-3)


class Yielding:
    """An oscillator of unit mass for each record, period, damping and hardening.

    `demand` is one more named array that broadcasts with the last three. Each entry of the
    resulting `shape` is a point of the spectrum, and `owners` gives each point's oscillator.
    """

    def __init__(
        self,
        records: Records,
        periods: Number,
        damping: Number,
        hardening: Number,
        demand: tuple[str, Array],
        law: Law | None,
        dt: Number | None,
        beta: Number | None,
        threads: int | None,
    ) -> None:
        motions = record_set(records)
        bank = _oscillator.oscillators(periods, damping, allowed=_PERIOD)
        slopes = checked_array("hardening", hardening, "", FRACTION)
        if law is not None:
            _check_law(law)
            require(not slopes.any(), "give hardening or law, not both: a law has its own slopes")
        parameters = {"periods": bank.periods, "damping": bank.damping, "hardening": slopes}
        trailing = broadcast_shape({name: x.shape for name, x in (*parameters.items(), demand)})
        self.shape = motions.shape + trailing
        require(
            (points := math.prod(self.shape)) <= MAX_POINTS,
            f"the spectra would have {points:,} points, past the limit of {MAX_POINTS:,}; "
            "pass fewer records or periods at a time",
        )
        self._asked = (names_of(motions), *bank, demand[0], slopes if law is None else None)
        self._law, self._threads = law, threads
        self._dt = None if dt is None else checked_scalar("dt", dt, "s", POSITIVE)
        self._beta = None if beta is None else checked_scalar("beta", beta, "", BETA)

        # As many axes as a point has, so that the records' axes stay clear of the demand's.
        *spread, _ = np.broadcast_arrays(*parameters.values(), np.zeros((1,) * len(trailing)))
        linear = _oscillator.peaks(motions.tracks(), _oscillator.Oscillators(*spread[:2]), threads)
        self.elastic_force = np.abs(linear.signed_psa).ravel()
        moves = (self.elastic_force > 0).reshape(*motions.shape, -1).all(axis=-1)
        require(moves, "a record that is all zeros has no inelastic spectrum")

        rows = motions.records if motions.is_list else _rows(motions.records[0])
        self._records = np.repeat(np.fromiter(rows, object), spread[0].size)
        self._periods, self._damping, self._slopes = (np.tile(x.ravel(), len(rows)) for x in spread)
        self._stiffness = (2 * np.pi / self._periods) ** 2
        numbered = np.arange(self._periods.size).reshape(motions.shape + spread[0].shape)
        self.owners = self.at_points(numbered)

    def at_points(self, values: NDArray[Any]) -> NDArray[Any]:
        """An array that broadcasts to `shape`, as a flat list."""
        return np.broadcast_to(values, self.shape).flatten()

    def ductility(self, which: Indices, reduction: Array) -> Array:
        """That of the oscillators `which`, the last axis of their strengths' `reduction`."""
        force = self.elastic_force[which] / reduction
        yields: Array = force / self._stiffness[which]
        return self._run(which, force).peak_drift[..., 0] / yields

    def spectrum(self, reduction: Array) -> InelasticSpectrum:
        """The response at every point, for a flat list of their strengths' `reduction`."""
        force = self.elastic_force[self.owners] / reduction
        result = self._run(self.owners, force)
        drift, springs = result.peak_drift[:, 0], result.springs
        quantities = (
            force / units.g,
            reduction,
            drift * self._stiffness[self.owners] / force,
            drift,
            result.peak_acceleration,
            result.residual_drift,
            springs.eta.sum(axis=-1),
            result.v_e,
        )
        return InelasticSpectrum(*self._asked, *(x.reshape(self.shape) for x in quantities))

    def _run(self, which: Indices, force: Array) -> Result:
        k = self._stiffness[which]
        spring = self._law(k, force) if self._law else Bilinear(k, force, self._slopes[which])
        if not isinstance(spring, Spring):
            raise InputError(f"law must return a spring, not {reprlib.repr(spring)}")
        building = ShearBuilding(
            [Story(mass=1.0, height=1.0, springs=[spring])],
            damping=StiffnessProportional(self._damping[which], self._periods[which]),
        )
        require(batch_shape(spring) == force.shape, "law must use its k and fy, and no other array")
        if self._beta is not None and self._dt is not None:
            periods = np.broadcast_to(self._periods[which], force.shape)
            shortest, _ = first(periods == periods.min())
            where = f"at the period of {periods[shortest]:g} s, "
            scheme.require_stable(building._picked(shortest), self._beta, self._dt, where)
        return simulate(
            building, self._records[which], dt=self._dt, beta=self._beta, threads=self._threads
        )


def _rows(record: Record) -> tuple[Record, ...]:
    if not record.shape:
        return (record,)
    return tuple(map(record._with, record.acc.reshape(-1, record.acc.shape[-1])))


def _check_law(law: Law) -> None:
    try:
        inspect.signature(law).bind("k", "fy")
    except TypeError, ValueError:
        raise InputError(
            "law must be a function of k and fy alone, such as yure.Trilinear or "
            f"lambda k, fy: yure.Bilinear(k, fy, 0.02), not {reprlib.repr(law)}"
        ) from None
