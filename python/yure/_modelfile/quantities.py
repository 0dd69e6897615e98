"""Numbers with units, as engineers write them: "1.2964 tf/cm", "205 kN/mm²", "2 %", "1/400"."""

import math
import re
import unicodedata
from typing import NamedTuple

from yure import units
from yure._base.errors import InputError
from yure._base.tables import cell

from .spelling import suggestion


class _Unit(NamedTuple):
    factor: float
    # The powers of kg, m, s and rad.
    powers: tuple[int, ...]

    def times(self, other: _Unit, power: int = 1) -> _Unit:
        powers = tuple(a + power * b for a, b in zip(self.powers, other.powers, strict=True))
        return _Unit(self.factor * other.factor**power, powers)


_FORCES = "N kN MN GN kgf tf lbf kip"
_LENGTHS = "m cm mm inch ft"
_DIMENSIONS = {
    (1, 0, 0, 0): "kg tonne",
    (0, 1, 0, 0): _LENGTHS,
    (0, 0, 1, 0): "s ms",
    (0, 0, 0, 1): "rad deg",
    (0, 1, -1, 0): "kine",
    (0, 1, -2, 0): "g gal",
    (1, 1, -2, 0): _FORCES,
    (1, -1, -2, 0): "Pa kPa MPa GPa psi ksi",
    (1, 2, -2, 0): "J kJ",
}
_ONE = _Unit(1.0, (0, 0, 0, 0))
_UNITS = {
    name: _Unit(getattr(units, name), powers)
    for powers, names in _DIMENSIONS.items()
    for name in names.split()
} | {"1": _ONE, "%": _Unit(0.01, _ONE.powers), "Hz": _Unit(1.0, (0, 0, -1, 0))}
_ALIASES = {"in": "inch", "sec": "s", "°": "deg", "Gal": "gal", "G": "g", "Kine": "kine"}
_ALIASES |= {"kips": "kip", "tonf": "tf", "tonnes": "tonne", "KN": "kN"}
_UNITS |= {alias: _UNITS[name] for alias, name in _ALIASES.items()}

_NAMES = {
    "": "a plain ratio",
    "kg": "a mass",
    "m": "a length",
    "s": "a time",
    "rad": "an angle",
    "m2": "an area",
    "m/s": "a velocity",
    "m/s2": "an acceleration",
    "N": "a force",
    "N/m": "a force per length",
    "N*m": "a moment",
    "N*m/rad": "a moment per angle",
    "N*s/m": "a force per velocity",
    "Pa": "a stress",
}

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(
    rf"(?P<top>[-+]?{_DECIMAL})(?: ?/ ?(?P<bottom>{_DECIMAL}))?"
    r"(?: ?[x*] ?10\^(?P<tens>[-+]?\d{1,3}))? ?(?P<unit>.*)",
    re.ASCII,
)
_TERM = re.compile(
    r" ?(?P<operator>[*/.-]?) ?(?:\((?P<group>[^()]+)\)|(?P<name>[^\W\d_]+|[%°]|^1(?=/)))"
    r"(?:(?:\^|(?=-?\d))(?P<power>[-+]?\d)(?!\d))?"
)
_JOINED = re.compile(rf"(t|{_FORCES.replace(' ', '|')})(s|{_LENGTHS.replace(' ', '|')})")
_SIGNS = str.maketrans(dict.fromkeys("·・⋅∙•×", "*") | {"−": "-", "–": "-", "∕": "/"})
_MAX_LENGTH = 100


def quantity(text: str, unit: str) -> float:
    """The value of `text` in the SI `unit`. With no unit in it, it is taken to be in SI.

    Where `unit` is not a product of whole powers, as for a power-law damper's "N*(s/m)**alpha",
    only a plain number is accepted.
    """
    shown = f'"{cell(text[:_MAX_LENGTH])}"'
    parts = _QUANTITY.fullmatch(_normalised(text)) if len(text) <= _MAX_LENGTH else None
    if not parts:
        raise InputError(f'{shown} is not a number; write one such as 0.02, "1/400" or "3.5 m"')
    if re.match(r"[,'’.]?\d(?!/)", parts["unit"]):
        raise InputError(
            f"{shown} could be read in two ways; write decimals with a point, and no separator "
            "between thousands"
        )
    if float(parts["bottom"] or 1) == 0:
        raise InputError(f"{shown} divides by zero")
    value = float(parts["top"]) * float(f"1e{parts['tens'] or 0}") / float(parts["bottom"] or 1)
    try:
        return value * _factor(parts["unit"], unit) if parts["unit"] else value
    except ArithmeticError:
        raise InputError(f"{shown}: the unit's powers are too large") from None
    except InputError as error:
        raise InputError(f"{shown}: {error}") from None


def written_unit(text: str) -> str:
    """The unit in a `text` that `quantity` has read; "" if it has none."""
    parts = _QUANTITY.fullmatch(_normalised(text))
    return parts["unit"] if parts else ""


def _normalised(text: str) -> str:
    # NFKC alone would turn 10³ into 103.
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("**", "^")
    return re.sub(r" ?\^ ?", "^", " ".join(text.split()))


def _factor(written: str, unit: str) -> float:
    try:
        wanted = _parse(_normalised(unit), "tonne")
    except InputError:
        raise InputError(f"this takes no unit; give a plain number in SI ({unit})") from None
    # "t" is a tonne or a tonne-force, whichever has the right dimension.
    readings = [_parse(written, tonne) for tonne in ("tonne", "tf")]
    fitting = [reading.factor for reading in readings if _fits(reading, wanted)]
    if not fitting:
        raise InputError(_mismatch(written, readings, wanted, unit))
    if not math.isclose(fitting[0], fitting[-1]):
        raise InputError('"t" could be a mass or a force here; write "tonne" or "tf"')
    return fitting[0] / wanted.factor


def _fits(reading: _Unit, wanted: _Unit) -> bool:
    """Whether the dimensions agree. "/rad" may be left out, and a drift ratio may be in rad."""
    if reading.powers[:3] != wanted.powers[:3]:
        return False
    return reading.powers[3] in (0, wanted.powers[3]) or (
        reading == _UNITS["rad"] and wanted == _ONE
    )


def _parse(written: str, tonne: str) -> _Unit:
    """A product of units, read from left to right, in which "t" means `tonne`."""
    if re.search(r"\^\(|\^[-+]?\d*\.\d", written):
        raise InputError("a unit's powers must be whole; give a plain number in SI instead")
    total, position = _ONE, 0
    while position < len(written):
        term = _TERM.match(written, position)
        if not term:
            raise InputError('cannot read the unit; write it like "kN/mm2" or "kN*s/m"')
        power = int(term["power"] or 1) * (-1 if term["operator"] == "/" else 1)
        if term["group"]:
            part = _parse(term["group"], tonne)
        elif term["name"] not in _UNITS and (joined := _JOINED.fullmatch(term["name"])):
            # In "kNm2" the power is the metre's alone.
            total = total.times(_named(joined[1], tonne), -1 if term["operator"] == "/" else 1)
            part = _named(joined[2], tonne)
        else:
            part = _named(term["name"], tonne)
        total, position = total.times(part, power), term.end()
    return total


def _named(name: str, tonne: str) -> _Unit:
    if name in ("ton", "tons", "lb", "lbs"):
        meant = '"lbf" for a force' if "lb" in name else '"t" for the metric one'
        raise InputError(f'"{name}" means more than one thing; write {meant}')
    if name != "t" and name not in _UNITS:
        known = " ".join(_DIMENSIONS.values())
        raise InputError(
            f'"{name}" is not a known unit{suggestion(name, _UNITS)}; the units are t {known} Hz %'
        )
    return _UNITS[tonne if name == "t" else name]


def _mismatch(written: str, readings: list[_Unit], wanted: _Unit, unit: str) -> str:
    names = {_parse(si, "tonne").powers: name for si, name in _NAMES.items()}
    dimension = names.get(readings[-1].powers, "of another dimension")
    needed = names.get(wanted.powers, "a value") + (f" ({unit})" if unit else "")
    message = f"{written} is {dimension}, but this must be {needed}"
    if any(x.powers == wanted.times(_UNITS["g"]).powers for x in readings) and wanted.powers[0]:
        return f'{message}; divide a weight by g: 9.80665 kN, or 1 tf, is the weight of "1 t"'
    if "kg" in written and readings[0].times(_UNITS["g"]).powers == wanted.powers:
        return f'{message}; for kilogram-force write "kgf"'
    return message
