"""What a format's reader finds in a file, before the caller's units and step fill the gaps."""

import dataclasses
import re
from typing import Literal

from yure._base.checks import Array
from yure._base.errors import InputError

type Layout = Literal["rows", "columns"]

UNCORRECTED = "uncorrected"
AUTOMATIC = "corrected automatically"
MAYBE_VERTICAL = "may be vertical"

# SEED's channel codes, such as HNZ, start with letters for the band and the instrument.
SEED = r"[behsc][nlghx]"
VERTICAL = (
    rf"up|dwn|down|dn|u[-_ /.]?d[12]?|v|z|ver|vrt|vert|verti[ck]ale?|{SEED}z"
    r"|上下動?|鉛直|垂直|竖向|竖直|수직|верт[а-я]*|d[üu][şs]ey"
)
# With "acc" or the like run into it, as in "accz" and "udacc".
_VERTICAL_NAME = rf"(?<![a-z])((a|acc|accel|u(?=z))?({VERTICAL})|(ud|z)acc(el)?)(?![a-z0-9])"
# A small "u" is a displacement, and a capital one after a word ends it: "DataZ", "AccU".
_ENDS_IN_CAPITAL = r"\W*(?:[A-Za-z]*[a-z_ ])?[UZ]\W*"
# A number past 360 is no azimuth: agencies give the vertical codes such as 500 and 999.
_AZIMUTH = r"(0*[12]?\d?\d|3[0-5]\d|360)(\.\d*)?"
COMPASS = r"[nsew]\d*[nsew]?|n-s|e-w|north|east|south|west|南北|東西|东西"
# Longitudinal, transverse, numbered, and normal or parallel to the fault.
_AXIS = r"[ltxy]|ln|tr|h[12]|f[np]"
_HORIZONTAL = f"{_AZIMUTH}|{COMPASS}|{_AXIS}|{SEED}[ne12]"
UNIT_IN_BRACKETS = re.compile(r"[(\[][^)\]]*(/|\bg\b|gal)[^)\]]*[)\]]", re.I)
# Where these words are not about the component.
OTHER_VERTICALS = re.compile(
    r"vertical[ _-](array|datum|fault)|down[ _-]hole|上下水|鉛直アレ", re.I
)


@dataclasses.dataclass(frozen=True, eq=False)
class Channel:
    """One series of samples. `units` and `dt` are None where the file does not state them."""

    values: Array
    units: str | None
    dt: float | None
    label: str = ""
    vertical: bool = False
    quantity: str = "acceleration"
    # The header's largest magnitude, in `units`, to check the samples against.
    peak: float | None = None
    remark: str = ""
    # Tells the raw twin of a corrected file from another station's record; empty if not known.
    station: str = ""
    # Whether a vertical is positive downward; None leaves it to the label and the file's name.
    downward: bool | None = None
    # The station and the earthquake, where the header gives both, and which of its sensors.
    recording: str = ""
    sensor: str = ""
    # The first sample's time (s since 1970), where a set's files may differ in it.
    start: float | None = None
    # What the header mentions, where it does not state `dt` or `units` beyond doubt.
    mentioned_steps: tuple[float, ...] = ()
    mentioned_units: tuple[str, ...] = ()

    def labelled(self, label: str) -> Channel:
        """A copy under another name, which also says whether it is vertical."""
        return dataclasses.replace(self, label=label, vertical=is_vertical(label))


@dataclasses.dataclass(frozen=True)
class Hints:
    """What the caller says of plain text whose layout the file leaves open."""

    skip_rows: int | None = None
    layout: Layout | None = None
    picks_channel: bool = False


def is_vertical(label: str) -> bool:
    """Whether a component's name, such as "UP", "HNZ" or "acc_z (g)", means the vertical."""
    bare = OTHER_VERTICALS.sub(" ", UNIT_IN_BRACKETS.sub(" ", label))
    return bool(re.fullmatch(_ENDS_IN_CAPITAL, bare) or re.search(_VERTICAL_NAME, bare.lower()))


def is_horizontal(label: str) -> bool:
    """Whether a component's name is an azimuth or one of the usual horizontal names."""
    bare = UNIT_IN_BRACKETS.sub("", label).strip().lower()
    return bool(re.fullmatch(rf"((acc(el)?|a)[_ ]?(?=[a-z]))?({_HORIZONTAL})", bare))


def named_vertical(file_name: str) -> bool:
    """Whether a file's name is that of a vertical component: "ELC-UP.AT2", "kobe_UD_gal.txt"."""
    stem = re.sub(r"(\.(at2|txt|csv|tsv|dat|acc|asc|prn|th))+$", "", file_name, flags=re.I)
    # Unlike "up" or "V", these mean the vertical wherever they stand.
    words = re.findall(r"[a-z0-9]+", OTHER_VERTICALS.sub(" ", stem).lower())
    vertical_words = [word for word in words if re.fullmatch(r"ud|vertical|[bh][nlg]z", word)]
    if vertical_words and not any(re.fullmatch(r"ns|ew|horizontal|h[12]", word) for word in words):
        return True
    return bool(
        re.search(rf"[-_. ]({VERTICAL})$|^(up|(acc)?z)$|\d(up|ud[12]?)$|上下動?$", stem, re.I)
        or re.search(r"(DWN|[BEH][NLH]Z|[a-z]UD|[a-z]UP|[-_.]U|\d[VZ])$", stem)
    )


def not_acceleration(quantity: str) -> InputError:
    """The refusal of a velocity, displacement or spectrum file."""
    return InputError(f"it holds {quantity}, not acceleration; use the record's acceleration file")
