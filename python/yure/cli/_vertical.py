"""What a command says of the vertical shaking."""

from collections.abc import Sequence
from typing import Any, Literal

from yure.records import Motion, Record
from yure.records._motion import vertical

# The value of "vertical" in each command's JSON.
type Use = Literal["used", "ignored", "none"]

FACT = "vertical shaking"
IN_WORDS = {
    "used": "used, with the scale of its horizontal record",
    "ignored": "ignored, since the model has no vertical degrees of freedom",
    "none": "none was read",
}


def sentence(use: Use) -> str:
    """For the terminal, which is silent where there is none."""
    return "" if use == "none" else f"The {FACT} was {IN_WORDS[use]}."


def described(record: Record | Motion) -> dict[str, Any]:
    """A record for JSON, with any vertical under a key of its own."""
    about = {"name": record.name, "dt": record.dt, "samples": record.acc.size, "pga": record.pga}
    z = vertical(record)
    return about if z is None else about | {"vertical": described(z)}


def vertical_columns(records: Sequence[Record | Motion], scales: Sequence[float]) -> dict[str, Any]:
    """Each record's vertical and its scaled peak, by their headings; empty if there are none."""
    verticals = list(map(vertical, records))
    if not any(verticals):
        return {}
    peaks = [z and abs(scale) * z.pga for z, scale in zip(verticals, scales, strict=True)]
    return {"vertical": [z and z.name for z in verticals], "its PGA (m/s²)": peaks}
