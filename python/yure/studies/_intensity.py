"""Intensity measures: one number a record, which grows in proportion to its scale.

A motion is measured by its horizontal component. With "median_sa" all share the number of the set.
"""

import re
import reprlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import POSITIVE, Array, Number, checked_array, checked_choice, refusal
from yure._base.errors import InputError
from yure._modelfile.quantities import quantity
from yure._models.building import Building
from yure.records import Motion, Record, _oscillator
from yure.records._drift import warn_of_drift

UNITS = {
    "sa": "m/s**2",
    "median_sa": "m/s**2",
    "average_sa": "m/s**2",
    "pga": "m/s**2",
    "pgv": "m/s",
    "corrected_pgv": "m/s",
    "scale": "",
}
# An intensity whose measure is not named: an acceleration, a velocity or a plain number.
ANY_UNIT = "m/s**2|m/s|"
_PEAKS = {"pga": "PGA", "pgv": "PGV", "corrected_pgv": "corrected PGV"}
_DAMPING = 0.05
# The periods of `average_sa`, over the first.
_AVERAGED = np.linspace(0.2, 3.0, 15)


class Intensity(NamedTuple):
    """A measure's `label` and SI `unit`, and each record's value as it was given."""

    label: str
    unit: str
    of_records: Array


class Unit(NamedTuple):
    """The unit in which intensities are shown: its `name`, and its `size` in their own unit."""

    name: str
    size: float = 1.0

    def after(self, number: str) -> str:
        """A number's text with the unit."""
        return f"{number} {self.name}".rstrip()

    def label(self, measure: str) -> str:
        """A measure's name with the unit."""
        return f"{measure} ({self.name})" if self.name else measure


def shown_unit(wanted: str | None, own: str) -> Unit:
    """The `wanted` unit for intensities that are in their `own`; with None, that one."""
    name, size = own if wanted is None else wanted, 1.0
    if not isinstance(name, str):
        raise refusal("unit", f' must be a name such as "g", not {reprlib.repr(name)}')
    if name != own:
        if not own:
            raise refusal("unit", f" cannot be {name!r}: these intensities have no known unit")
        if not name[:1].isalpha():
            raise refusal("unit", f' must be a name such as "g" or "cm/s", not {name!r}')
        try:
            size = quantity(f"1 {name}", own)
        except InputError as error:
            raise refusal("unit", f": {error}") from None
    return Unit(re.sub(r"(?<=s)(\*\*|\^)?2$", "²", name), size)


def stated_unit(values: Any, unit: str) -> str:
    """The unit of intensities once they are checked: SI for pint's, or else the caller's `unit`."""
    if not isinstance(unit, str):
        raise refusal("unit", f' must be a name such as "g", not {reprlib.repr(unit)}')
    one = values[0] if isinstance(values, list | tuple) and values else values
    if not hasattr(one, "m_as"):
        return unit
    si = next((x for x in ANY_UNIT.split("|") if one.is_compatible_with(x)), "")
    if unit not in ("", si):
        raise refusal("unit", f" cannot be {unit!r}: a pint quantity is converted to SI")
    return si


def measured(
    measure: str | Number,
    period: Number | None,
    records: Sequence[Record | Motion],
    building: Building,
) -> Intensity:
    """The measure that `UNITS` names, or the caller's own values. Periods default by the model."""
    name = checked_choice("intensity", measure, UNITS) if isinstance(measure, str) else ""
    if name in ("sa", "median_sa", "average_sa"):
        label, values = _spectral(name, period, records, building)
    elif period is not None:
        raise refusal("period", ' applies only to "sa", "median_sa" and "average_sa"')
    elif name == "scale":
        label, values = "scale factor", np.ones(len(records))
    elif isinstance(measure, str):
        label, values = _PEAKS[name], np.array([getattr(record, name) for record in records])
    else:
        label, values = "intensity", checked_array("intensity", measure, ANY_UNIT, POSITIVE)
        if values.shape != (len(records),):
            raise refusal(
                "intensity",
                f" must be one of {', '.join(map(repr, UNITS))}, or a value for each of "
                f"the {len(records)} records, not an array of shape {values.shape}",
            )
    if not values.all():
        index = int(np.argmin(values))
        raise InputError(
            f"the {label} of records[{index}], {records[index].name!r}, is zero",
            path=("records", index),
        )
    if name == "median_sa":
        # A lognormal median, which is what FEMA P-695 tabulates for its own set.
        label, values = f"median {label}", np.full_like(values, np.exp(np.log(values).mean()))
    if name == "pgv":
        tracks = ((x.name or f"record {n}", x.acc, x.dt) for n, x in enumerate(records, 1))
        warn_of_drift(tracks, 'take "corrected_pgv" as the intensity')
    return Intensity(label, UNITS.get(name, ""), values)


def _spectral(
    name: str, period: Number | None, records: Sequence[Record | Motion], building: Building
) -> tuple[str, Array]:
    if period is None:
        period = building.periods()[0] * (_AVERAGED if name == "average_sa" else 1.0)
    bank = _oscillator.oscillators(period, _DAMPING, "period")
    periods = bank.periods
    if periods.ndim != (1 if name == "average_sa" else 0):
        raise refusal(
            "period", ' must be one number for "sa" or "median_sa", and a list for "average_sa"'
        )
    psa = abs(_oscillator.peaks([(record.acc, record.dt) for record in records], bank).signed_psa)
    if name != "average_sa":
        return f"Sa({periods:.3g} s)", psa
    with np.errstate(divide="ignore"):
        mean = np.exp(np.log(psa).mean(axis=-1))
    return f"average Sa({periods.min():.3g} to {periods.max():.3g} s)", mean
