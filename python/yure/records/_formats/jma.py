"""The Japan Meteorological Agency's CSV: six lines of `NAME = value`, then NS, EW and UD."""

import dataclasses
import re

from .._channel import Channel
from ._headers import find, find_positive, read_columns, require_acceleration

NAME = "JMA CSV"

_NAMES = ("NS", "EW", "UD")


def recognises(start: str) -> bool:
    return "SITE CODE" in start and bool(re.search(r"SAMPLING RATE *=", start))


def read(text: str, file_name: str) -> list[Channel]:
    """The file's three channels."""
    rate = find_positive(r"SAMPLING RATE *= *([^\sH,;\"]*)", text, "sampling rate")
    units = require_acceleration(units=find(r"^[ \t\"]*UNIT *= *([^\s(,;\"]*)", text))
    channels = read_columns(text, file_name)
    if len(channels) == len(_NAMES) and not any(channel.label for channel in channels):
        channels = list(map(Channel.labelled, channels, _NAMES, strict=False))
    return [dataclasses.replace(c, units=units or c.units, dt=1 / rate) for c in channels]
