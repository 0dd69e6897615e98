"""Write files whole or not at all, and never over another by accident."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError

type PathLike = str | os.PathLike[str]


def check_writable(path: PathLike, *, overwrite: bool = False) -> Path:
    """Refuse a target before the work that would fill it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder; name a file to write")
    if target.exists() and not target.is_file():
        raise InputError(f"{target} is a device or a pipe; name a file to write")
    if target.exists() and not overwrite:
        raise InputError(
            f"{target} already exists; choose another name, or replace it with "
            "overwrite=True (--overwrite on the command line)"
        )
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write {target}: the folder {target.parent} is read-only")
    return target


@contextmanager
def writing(path: PathLike, *, overwrite: bool = False, same_suffix: bool = True) -> Iterator[Path]:
    """Yield a hidden scratch path; it becomes `path` if the block succeeds.

    Without `same_suffix`, a reader's "*.suffix" does not match the scratch file.
    """
    target = check_writable(path, overwrite=overwrite)
    suffix = target.suffix if same_suffix else ""
    scratch = target.with_name(f".yure-{secrets.token_hex(6)}.part{suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(check_writable(target, overwrite=overwrite))
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str, *, overwrite: bool = False) -> None:
    """Write `text` as UTF-8, atomically."""
    with writing(path, overwrite=overwrite) as scratch:
        scratch.write_bytes(text.encode(errors="backslashreplace"))


def csv_text(text: str) -> str:
    """A user's text as a CSV cell that a spreadsheet will not run as a formula."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text
