"""A TOML file as values that know where they were written."""

import dataclasses
import re
import reprlib
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from yure._base.errors import InputError, KeyPath
from yure._base.files.decoding import decode, warn_if_garbled
from yure._base.files.reading import read_limited, with_home
from yure._base.files.writing import PathLike
from yure._base.tables import cell

from .limits import MAX_BYTES, MAX_DEPTH, check_limits
from .positions import key_lines
from .spelling import suggestion

VERSION = 1
_PLAIN = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    list: "a list",
    dict: "a table",
}


class PlacedError(InputError):
    """An `InputError` that already names its file and line."""


@dataclasses.dataclass(frozen=True)
class Node:
    """A `value` at `path` in the file `source`, which holds `text`."""

    value: Any
    path: KeyPath
    source: Path
    text: str = dataclasses.field(repr=False)

    def __getitem__(self, key: str) -> Node:
        if entry := self.get(key):
            return entry
        raise self.error(f"{key} is missing")

    def get(self, key: str) -> Node | None:
        """The value of a table's `key`, or None."""
        return self._child(key) if key in self.plain(dict) else None

    def at(self, path: KeyPath) -> Node:
        """The value at `path`, such as an `InputError`'s, or the nearest that the file has."""
        node = self
        for key in path:
            if isinstance(node.value, dict) and key == 0:
                continue  # one table stands for a list of one
            in_table = isinstance(node.value, dict) and key in node.value
            in_list = isinstance(node.value, list) and key in range(len(node.value))
            if not (in_table or in_list):
                break
            node = node._child(key)
        return node

    def table(self, allowed: Collection[str] | None = None) -> dict[str, Node]:
        """A table's entries. A key that is not `allowed` is refused, with a suggestion."""
        entries = {key: self._child(key) for key in self.plain(dict)}
        for key, entry in entries.items():
            if allowed is not None and key not in allowed:
                # TOML puts a key at the end of a file in the last table, which surprises people.
                stray = "; a key of the whole file goes above the first [table]"
                hint = suggestion(key, allowed)
                raise entry.error(
                    f"unknown key{hint}; the keys here are {', '.join(allowed) or 'none'}"
                    + (stray if self.path and not hint else "")
                )
        return entries

    def items(self) -> list[Node]:
        """A list's members."""
        return [self._child(index) for index in range(len(self.plain(list)))]

    def only(self, keys: Collection[str]) -> Node:
        """This table with its other keys left out."""
        kept = {key: item for key, item in self.plain(dict).items() if key in keys}
        return dataclasses.replace(self, value=kept)

    def plain[T](self, kind: type[T]) -> T:
        """The value, which must be a `str`, `bool`, `int`, `list` or `dict` as asked."""
        if type(self.value) is not kind:
            raise self.error(f"must be {_PLAIN[kind]}, not {self.shown}")
        return self.value

    def file(self) -> Path:
        """The path that this text names, which starts from the TOML file's folder."""
        return self.source.parent / with_home(self.plain(str))

    def choice(self, choices: Collection[str]) -> str:
        """The value, which must be one of `choices`."""
        word = unicodedata.normalize("NFKC", self.plain(str)).strip()
        if word not in choices:
            raise self.error(
                f"{self.shown} is not known{suggestion(word, choices)}; "
                f"choose from {', '.join(choices)}"
            )
        return word

    @property
    def shown(self) -> str:
        """The value, briefly, for a message."""
        if isinstance(self.value, dict | list):
            return _PLAIN[type(self.value)]
        if isinstance(self.value, str):
            return f'"{cell(self.value[:60])}"'
        return reprlib.repr(self.value) if type(self.value) is int else str(self.value).lower()

    def error(self, message: str) -> InputError:
        """An error that names this value's file, line and place."""
        line = key_lines(self.text).get(self.path)
        where = f"{self.source}, line {line}: {place(self.path)}" if line else self.source
        return PlacedError(f"{where}: {message}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Give this value's place to any `InputError` from the block that has none."""
        try:
            yield
        except PlacedError:
            raise
        except InputError as error:
            raise self.error(str(error)) from None

    def _child(self, key: str | int) -> Node:
        if len(self.path) > MAX_DEPTH:
            raise self.error(f"is nested more than {MAX_DEPTH} deep")
        return Node(self.value[key], (*self.path, key), self.source, self.text)


def place(path: KeyPath) -> str:
    """A path as on drawings: ("stories", 1, "springs", 0, "k") is "story 2, spring 1, k"."""
    parts: list[str] = []
    for before, key in zip((None, *path), path, strict=False):
        if isinstance(key, str):
            parts.append(cell(key[:60]))
        elif isinstance(before, str) and before.endswith("s") and not before.endswith(("ss", "us")):
            singular = re.sub(r"(?<=ss)es$|s$", "", re.sub(r"ies$", "y", parts.pop()))
            parts.append(f"{singular} {key + 1}")
        else:
            parts.append(f"item {key + 1}")
    return ", ".join(parts)


def open_document(path: PathLike, *, version: int = VERSION) -> Node:
    """The top table of a TOML file whose format is `version` or older."""
    source = Path(path)
    data = read_limited(source, MAX_BYTES, "a TOML file")
    text, doubt = decode(data, str(source))
    check_limits(source, text)
    try:
        root = Node(tomllib.loads(text), (), source, text)
    except ValueError as error:
        raise _syntax_error(source, text, str(error)) from None
    stated = root.get("version")
    if stated is None:
        raise root.error(
            f"the format's version is missing: make version = {version} the first line"
        )
    if stated.plain(int) > version:
        raise stated.error(
            f"the file has format version {stated.shown}, but this yure reads only up to "
            f"version {version}; upgrade yure"
        )
    if stated.value < 1:
        raise stated.error(f"versions start at 1, so {stated.shown} is not one")
    warn_if_garbled(source, doubt, _strings(root.value))
    return root


def _strings(top: object) -> Iterator[str]:
    """Every key and text in a document. Its comments reach nobody."""
    pending = [top]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict):
            pending += reversed([*value, *value.values()])
        elif isinstance(value, list):
            pending += value


def _syntax_error(source: Path, text: str, reason: str) -> InputError:
    position = re.search(r" \(at line (\d+), column \d+\)", reason)
    if not position:
        return InputError(f"{source}: not valid TOML: {reason}")
    line = text.split("\n")[int(position[1]) - 1]
    unquoted = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", "", line)
    hint = ""
    if re.search(r"[=\[]\s*[-+]?\d[\d.]*(e[-+]?\d+)?\s*(?!e[-+\d])([^\W\d_]|[%/])", unquoted):
        hint = '; a fraction or a value with a unit goes in quotes, as in k = "1.3 tf/cm"'
    elif odd := re.search(r"[^\t -~]", unquoted):
        name = unicodedata.name(odd[0], ascii(odd[0]))
        hint = f"; outside quotes use only plain ASCII, not the {name.lower()}"
    return InputError(
        f"{source}, line {position[1]}: not valid TOML: {reason[: position.start()]}{hint}\n"
        f"    {cell(line.strip()[:120])}"
    )
