"""The options of `yure fit` that hold or bound a law's parameters."""

import argparse
from collections.abc import Iterable, Iterator

from yure._base.checks import checked_scalar
from yure._base.errors import InputError


def add_parameter_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `fixed_values` and `bounded_values` read."""
    group = parser.add_argument_group(
        "parameters",
        "A value with a dimension needs its unit, as in k=2kN/mm or fy=100kN:300kN. Only where the "
        "fit is in the file's own numbers, as for a loop with no units, is it a bare number.",
    )
    group.add_argument(
        "--fix", action="append", metavar="NAME=VALUE", help="hold a parameter; may be repeated"
    )
    group.add_argument(
        "--bound",
        action="append",
        metavar="NAME=LOW:HIGH",
        help="keep a parameter in a range, of which one end may be left out; may be repeated",
    )


def fixed_values(args: argparse.Namespace, si: tuple[str, str] | None) -> dict[str, float | str]:
    """What `--fix` holds, for a fit in the `si` units, or with None in the file's own numbers."""
    return {
        name: text if unit is None else _number(f"--fix {name}", text, unit, si)
        for name, text, unit in _assignments("--fix", args.fix, "hardening=0.02")
    }


def bounded_values(
    args: argparse.Namespace, si: tuple[str, str] | None
) -> dict[str, tuple[float | None, float | None]]:
    """As `fixed_values`, for the ranges of `--bound`."""
    bounds = {}
    for name, text, unit in _assignments("--bound", args.bound, "hardening=0:0.1"):
        if unit is None:
            raise InputError(f"--bound {name}: this is a choice, not a number; hold it with --fix")
        if len(ends := text.split(":")) != 2 or not any(ends):
            raise InputError(f"--bound {name}={text}: write the range as LOW:HIGH")
        low, high = (_number(f"--bound {name}", end, unit, si) if end else None for end in ends)
        bounds[name] = low, high
    return bounds


def _assignments(
    option: str, given: Iterable[str] | None, example: str
) -> Iterator[tuple[str, str, str | None]]:
    """Each parameter's name, the text of its value, and its unit."""
    from yure._fitting import parameter_unit

    seen = set()
    for assignment in given or ():
        name, _, text = (part.strip() for part in assignment.partition("="))
        if not name or not text:
            raise InputError(f"{option} {assignment}: write a name and a value, such as {example}")
        if name in seen:
            raise InputError(f"{option} names {name} twice")
        seen.add(name)
        yield name, text, parameter_unit(name)


def _number(place: str, text: str, unit: str, si: tuple[str, str] | None) -> float:
    from yure._modelfile import quantity

    # A unit that has two forms has a length's first and an angle's last.
    wanted = unit.split("|")[-1 if si and si[0] == "rad" else 0]
    is_bare = not any(c.isalpha() or c in "%°" for c in text.lower().replace("e", ""))
    if unit and not si and not is_bare:
        raise InputError(
            f"{place}={text}: the fit is in the file's own numbers, so give a bare number in those"
        )
    try:
        value = checked_scalar("the value", quantity(text, wanted), "")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if unit and si and is_bare and value:
        raise InputError(
            f"{place}: {text} has no unit, and could be in the file's units or in SI; write one, "
            f'as in "{text} {wanted}"'
        )
    # A count, such as that of a law's points, must stay whole.
    return int(value) if not unit and text.isdecimal() else value
