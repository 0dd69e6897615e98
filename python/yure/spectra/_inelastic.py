"""Spectra of yielding oscillators."""

import numpy as np

from yure import units
from yure._base.checks import Array, Number, Range, checked_array, require
from yure._base.errors import InputError
from yure.records._set import Records

from ._spectrum import InelasticSpectrum
from ._yielding import Indices, Law, Yielding

_STRENGTH = Range(1e-9, 20, hint="it is the yield force over the weight: 30 % is 0.3")
_REDUCTION = Range(1e-6, 1e6)
_DUCTILITY = Range(1, 1000, with_low=True, with_high=True)

# The search lowers the strength by this factor at a time, for this many rungs in one batch.
_RUNG = 1.04
_RUNGS = 8
# It then narrows one rung, until the ductility is within this share or these trials are spent.
_TOLERANCE = 1e-4
_REFINEMENTS = 60
# False position can creep from one side, so one trial in this many halves the bracket.
_HALVE_EVERY = 4


def constant_strength(
    records: Records,
    periods: Number,
    damping: Number = 0.05,
    *,
    strength: Number | None = None,
    reduction: Number | None = None,
    hardening: Number = 0.0,
    law: Law | None = None,
    dt: Number | None = None,
    beta: Number | None = None,
    threads: int | None = None,
) -> InelasticSpectrum:
    """Compute the response of yielding oscillators of a given strength.

    Each is a one-story building that `yure.simulate` runs. Give `strength` or `reduction`.

    Args:
        records: One `Record`, or a list of them, which may differ in length and step. Of a
            `Motion` only the horizontal `x` is used; pass its `z` for the vertical spectrum.
        periods: The periods before yield (s), above 0.001. They broadcast with `damping`,
            `hardening` and the strength.
        damping: The ratio of a constant dashpot at the period before yield, from 0 to below 1.
        strength: The yield force over the weight, above 0 and below 20.
        reduction: In place of `strength`, the linear oscillator's peak force over the yield force.
        hardening: The slope after yield over the first, from 0 to below 1; kinematic.
        law: In place of `hardening`, a function from `k` and `fy` to a spring, such as
            `yure.Trilinear`; None for a bilinear spring.
        dt: The time step (s); with None it is chosen as in `yure.simulate`.
        beta: Newmark's β, from 0.01 to 1/4, or None, as in `yure.simulate`.
        threads: The most threads to use; every core if None. It does not change the answer.

    Returns:
        The `strength`, `reduction` and `ductility`, and the response at that strength, each with
        the records' axes and then the oscillators'.

    Examples:
        At the linear oscillator's own peak force, the spring just reaches its yield point.

        >>> import yure
        >>> record = yure.motions.synthetic(1, duration=10)
        >>> spectrum = yure.spectra.constant_strength(record, [0.5, 1.0], reduction=1)
        >>> spectrum.ductility.round(1).tolist()
        [1.0, 1.0]
    """
    if (strength is None) == (reduction is None):
        raise InputError("give either strength (the yield force over the weight) or reduction")
    if strength is not None:
        demand = "strength", checked_array("strength", strength, "", _STRENGTH)
    elif reduction is not None:
        demand = "reduction", checked_array("reduction", reduction, "", _REDUCTION)
    bank = Yielding(records, periods, damping, hardening, demand, law, dt, beta, threads)
    wanted = bank.at_points(demand[1])
    if reduction is None:
        wanted = bank.elastic_force[bank.owners] / (wanted * units.g)
    return bank.spectrum(wanted)


def constant_ductility(
    records: Records,
    periods: Number,
    damping: Number = 0.05,
    *,
    ductility: Number,
    hardening: Number = 0.0,
    law: Law | None = None,
    dt: Number | None = None,
    beta: Number | None = None,
    threads: int | None = None,
) -> InelasticSpectrum:
    """Find the strength at which yielding oscillators reach a ductility, and their response there.

    Several strengths can give one ductility, and this looks for the highest. It lowers the
    strength from the elastic force in steps of 4 %, then narrows the step in which the ductility
    is reached until that is within 0.01 %. A crossing that comes and goes within one step is
    missed. If the ductility jumps past the target, the answer is the strength just above the jump.

    Args:
        records: One `Record`, or a list of them, which may differ in length and step. Of a
            `Motion` only the horizontal `x` is used; pass its `z` for the vertical spectrum.
        periods: The periods before yield (s), above 0.001. They broadcast with `damping`,
            `hardening` and `ductility`.
        damping: The ratio of a constant dashpot at the period before yield, from 0 to below 1.
        ductility: The peak displacement over the yield displacement, from 1 to 1000.
        hardening: The slope after yield over the first, from 0 to below 1; kinematic.
        law: In place of `hardening`, a function from `k` and `fy` to a spring, such as
            `yure.Trilinear`; None for a bilinear spring.
        dt: The time step (s); with None it is chosen as in `yure.simulate`.
        beta: Newmark's β, from 0.01 to 1/4, or None, as in `yure.simulate`.
        threads: The most threads to use; every core if None. It does not change the answer.

    Returns:
        The `strength`, `reduction` and `ductility`, and the response at that strength, each with
        the records' axes and then the oscillators'.

    Examples:
        >>> import yure
        >>> record = yure.motions.synthetic(1, duration=10)
        >>> spectrum = yure.spectra.constant_ductility(record, [0.5, 1.0], ductility=4)
        >>> spectrum.strength.round(2).tolist()  # The yield force over the weight.
        [0.19, 0.07]
    """
    demand = checked_array("ductility", ductility, "", _DUCTILITY)
    bank = Yielding(
        records, periods, damping, hardening, ("ductility", demand), law, dt, beta, threads
    )
    wanted = bank.at_points(demand)
    return bank.spectrum(_refined(bank, wanted, *_bracketed(bank, wanted)))


def _bracketed(bank: Yielding, wanted: Array) -> tuple[Array, Array]:
    """For each point, the reductions on both sides of its first crossing, and their ductilities."""
    rung = np.full(wanted.size, -1)  # The last that is known, or hoped, to fall short.
    reached = np.empty((2, wanted.size))
    pending = np.arange(wanted.size)
    while pending.size:
        reached[0, pending] = _on_ladder(bank, pending, rung, np.arange(1))[0]
        # A law that softens early, or a coarse step, passes a low ductility at the elastic force.
        pending = pending[reached[0, pending] >= wanted[pending]]
        rung[pending] -= _RUNGS
    pending = np.arange(wanted.size)
    while pending.size:
        ladder = _on_ladder(bank, pending, rung, np.arange(1, _RUNGS + 1))
        ladder = np.concatenate([reached[:1, pending], ladder, np.full((1, pending.size), np.inf)])
        short = np.argmax(ladder >= wanted[pending], axis=0) - 1
        reached[:, pending] = np.take_along_axis(ladder, np.stack([short, short + 1]), axis=0)
        rung[pending] += short
        pending = pending[short == _RUNGS]
    return _RUNG ** np.stack([rung, rung + 1.0]), reached


def _on_ladder(bank: Yielding, points: Indices, rung: Indices, further: Indices) -> Array:
    """The ductility of `points`, some rungs `further` down. Those of one oscillator share runs."""
    (owners, rungs), shared = np.unique(
        np.stack([bank.owners[points], rung[points]]), axis=1, return_inverse=True
    )
    reduction = _RUNG ** (rungs + further[:, None])
    require(bool(_REDUCTION.holds(reduction).all()), "no strength gives this law that ductility")
    return bank.ductility(owners, reduction)[:, shared.ravel()]


def _refined(bank: Yielding, wanted: Array, ends: Array, reached: Array) -> Array:
    """Narrows the brackets by false position, and by halving where that is slow."""
    reduction = np.empty(wanted.size)
    pending = np.arange(wanted.size)
    for trial in range(1, _REFINEMENTS):
        (low, high), (short, over) = ends[:, pending], reached[:, pending]
        share = (wanted[pending] - short) / (over - short) if trial % _HALVE_EVERY else 0.5
        reduction[pending] = low + share * (high - low)
        ductility = bank.ductility(bank.owners[pending], reduction[pending])
        side = (ductility >= wanted[pending]).astype(np.intp)
        ends[side, pending], reached[side, pending] = reduction[pending], ductility
        pending = pending[np.abs(ductility / wanted[pending] - 1) > _TOLERANCE]
        if not pending.size:
            return reduction
    # The ductility of a degrading law can jump past the target; this is the side that stays under.
    reduction[pending] = ends[0, pending]
    return reduction
