"""What a column's title says that it holds, and in which unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from .units import DEFORMATION, FORCE, SIDES, Unit, unit_of

# The kinds of unit that go with each name.
KINDS = {
    DEFORMATION: ("length", "angle", "ratio"),
    "rotation": ("angle", "ratio"),
    "strain": ("ratio",),
    FORCE: ("force", "moment", "stress"),
    "moment": ("moment",),
    "stress": ("stress",),
}
_WORDS = {
    "rotation": r"rotation|\brot\b|angle|theta|drift ?ratio|変形角|回転角?|部材角",
    "strain": r"strain|ひずみ|歪",
    DEFORMATION: r"displacement|\bdi?spl?\b|deformation|\bdefo?r?m?\b|deflection|drift|elongation"
    r"|extension|stroke|\bslip\b|\bdelta\b|変位|変形|たわみ|伸び",
    "moment": r"moment|torque|モーメント",
    "stress": r"stress|応力",
    FORCE: r"force|\bload\b|shear|reaction|荷重|せん断|剪断|力",
    "other": r"time|\bstep|cycle|\brate\b|velocity|speed|accel|stiffness|energy|\bindex|\bno\b"
    r"|時間|時刻|ステップ|サイクル|速度|剛性|エネルギ|番号",
}
_NAME = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _WORDS.items()))
_SYMBOLS = {DEFORMATION: "δduxθrγε", FORCE: "pfqvmστ"}
_BRACKETED = re.compile(r"[(\[{<【〔]([^()\[\]{}<>【】〔〕]*)[)\]}>】〕]")
_SCALE = re.compile(r"[x×*/] ?(?:10|1e)|10\^|1000|thousand|千", re.I)
# Where a unit may start in a title without brackets: "force_kN", "F/kN", "荷重kN".
_BREAK = re.compile(r"[ ,/:]+|(?<=[^\0-\x7fμ])(?=[a-zA-Z%])|(?<=\w)(?=%)")
_PREFIX = re.compile(r"[kμ]|kilo|mega|milli|centi|micro|[\d.]*0", re.I)
_LIKE_A_UNIT = re.compile(r"tons?|tonnes?|トン|kg|k|mN|m?s|sec|m?V", re.I)


class Title(NamedTuple):
    """The column at `place`, from 0. Its `name` is a key of `KINDS`, "other", or empty."""

    place: int
    text: str = ""
    name: str = ""
    unit: Unit = Unit()

    @property
    def side(self) -> str:
        """`DEFORMATION` or `FORCE` by the name, or failing that by the unit; else empty."""
        if self.name:
            return SIDES[KINDS[self.name][0]] if self.name in KINDS else ""
        return SIDES.get(self.unit.kind, "")


def is_unit(text: str) -> bool:
    """Whether a cell holds only a unit, of any quantity, or something in brackets."""
    return bool(
        _BRACKETED.fullmatch(text)
        or _LIKE_A_UNIT.fullmatch(text)
        or text == "-"
        or unit_of(text).kind
    )


def name_in(text: str) -> str:
    """The name that a text's words give. The last one counts, as in "shear strain"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|[_\d]", " ", text).lower()
    for part in re.split(r" (?:at|of|from) |[(\[]", spaced):
        if found := [match.lastgroup for match in _NAME.finditer(part)]:
            return found[-1] or ""
    return ""


def title_of(place: int, parts: Sequence[str]) -> Title:
    """The title that these cells of a header make, from the top down."""
    text = " ".join(parts)
    name = name_in(text)
    # A cell with only a unit is as good as brackets.
    marked = (f"({x})" if is_unit(x) and not _BRACKETED.fullmatch(x) else x for x in parts)
    spaced = re.sub(r"[_ ]per[_ ]", "/", " ".join(marked)).replace("_", " ")
    bracketed = [unit_of(x.strip().removeprefix("in ")) for x in _BRACKETED.findall(spaced)]
    bare, unit = _last_unit(_BRACKETED.sub("", spaced).strip(), name)
    known = [x for x in (unit, *bracketed) if x.kind]
    unknown = [x for x in (unit, *bracketed) if not x.kind and x.written not in ("", "-")]
    unit = (known or unknown or [Unit()])[-1]
    # Two units, or a factor beside one, leave its size in doubt.
    scales = _SCALE.search(" ".join([bare, *(x.written for x in unknown)]))
    if known and (scales or not all(map(unit.equals, known))):
        unit = Unit(text)
    if not name and (unit.kind or not unit.written):
        sides = (x for x, symbols in _SYMBOLS.items() if bare.lower() in list(symbols))
        name = next((x for x in sides if SIDES.get(unit.kind, x) == x), "")
    return Title(place, text, name, unit)


def _last_unit(text: str, name: str) -> tuple[str, Unit]:
    """A title without the unit at its end, and that unit."""
    for gap in _BREAK.finditer(text):
        before, rest = text[: gap.start()], text[gap.end() :]
        unit = unit_of(rest)
        # "Force in kN" is not in inches times kN.
        if rest.startswith("in ") and (name, unit.kind) != ("moment", "moment"):
            continue
        if unit.kind or _LIKE_A_UNIT.fullmatch(rest):
            # The end of "kN/mm" or "milli m" is not the unit.
            word = _BREAK.split(before)[-1]
            if word not in (before, "in") and (unit_of(word).kind or _PREFIX.fullmatch(word)):
                return text, Unit(text[len(before) - len(word) :])
            return before, unit
    return text, Unit()
