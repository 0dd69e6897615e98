"""The package's one error and one warning."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from .terminal import printable, visible_lines

# The names and list indices that lead to a value inside a model or a file.
type KeyPath = tuple[str | int, ...]

_MUFFLED = ContextVar("muffled", default=False)


class InputError(ValueError):
    """Input that yure cannot use. The message names the value, its place and what is allowed.

    Attributes:
        path: The names and list indices that lead from the failed call to the value at fault, such
            as `("springs", 1)`. It is empty where no one value is to blame.

    Examples:
        >>> import yure
        >>> try:
        ...     yure.Bilinear(k=2e8, fy=-1.0, hardening=0.02)
        ... except yure.InputError as error:
        ...     print(error.path, error)
        ('fy',) Bilinear.fy is -1, but must be finite and above 0
    """

    __module__ = "yure"

    def __init__(self, *args: object, path: KeyPath = ()) -> None:
        super().__init__(*args)
        self.path: KeyPath = path

    def __str__(self) -> str:
        return printable(super().__str__())


@contextmanager
def at_path(*path: str | int) -> Iterator[None]:
    """Put `path` before that of any `InputError` from the block."""
    try:
        yield
    except InputError as error:
        error.path = (*path, *error.path)
        raise


class YureWarning(UserWarning):
    """Input or a result that is usable but probably not what was meant.

    To stop at the first one, call `warnings.simplefilter("error", yure.YureWarning)`.
    """

    __module__ = "yure"


def warn(message: str) -> None:
    """Issue a `YureWarning` that points at the first caller outside the package."""
    if _MUFFLED.get():
        return
    package = __file__.rpartition("_base")[0]
    frame: FrameType | None = sys._getframe()
    level = 1
    # The `__init__` that dataclasses generate lives in "<string>".
    while frame and frame.f_back and frame.f_code.co_filename.startswith((package, "<string>")):
        frame, level = frame.f_back, level + 1
    warnings.warn(visible_lines(message), YureWarning, stacklevel=level)


@contextmanager
def muffled() -> Iterator[None]:
    """Silence `warn` in this thread alone, for a caller that sums up the same doubts itself."""
    token = _MUFFLED.set(True)
    try:
        yield
    finally:
        _MUFFLED.reset(token)
