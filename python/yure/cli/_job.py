"""What `yure run` and `yure check` share: a model file's motions, and the options of a run."""

import argparse
from typing import TYPE_CHECKING, Any

from yure._base.checks import Range
from yure._base.errors import InputError

from ._scaling_options import quantity_type, scaling_arguments

if TYPE_CHECKING:
    from yure._modelfile import ModelFile
    from yure._modelfile.motions import ListedMotion

_DRIFT_RATIO = Range(0, 1, with_high=True, hint="write ten percent as 0.1 or 10%")


def add_optional_records(parser: argparse.ArgumentParser, role: str) -> None:
    """Add the records, which are None if they are left out."""
    about = f"optional files, folders, globs or archives, run {role}"
    # With nargs="*", argparse would refuse records that follow an option.
    records = parser.add_argument("records", nargs="+", metavar="RECORDS", help=about)
    records.required = False


def add_running_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `run_settings` uses, `--threads` and `--progress`."""
    group = parser.add_argument_group("running")
    group.add_argument(
        "--dt",
        type=quantity_type("s"),
        metavar="SECONDS",
        help="time step of the analysis (default: chosen for each run)",
    )
    group.add_argument(
        "--beta",
        type=_beta,
        help="Newmark's beta, from 0.01 to 1/4; 1/6 is linear acceleration (default: 1/4 with "
        "--dt, and otherwise 1/12 or 1/4 for each run)",
    )
    group.add_argument(
        "--collapse-drift-ratio",
        type=quantity_type("", _DRIFT_RATIO),
        metavar="RATIO",
        help="end a run as collapsed once a story passes this: 0.1, 10%% or 1/10",
    )
    group.add_argument("--threads", type=int, metavar="N", help="default: every core")
    group.add_argument("--progress", action="store_true", help="show a progress bar")


def _beta(text: str) -> float:
    # Imported here, so that `yure --help` does not load the solver.
    from yure._solver.request import BETA

    return quantity_type("", BETA)(text)


def run_settings(args: argparse.Namespace, source: "ModelFile") -> dict[str, Any]:
    """The keyword arguments of `simulate` that affect the numbers."""
    settings = {"dt": args.dt, "beta": args.beta, "collapse_drift_ratio": args.collapse_drift_ratio}
    return settings | ({"bounds": source.tables["bounds"]} if "bounds" in source.tables else {})


def given_scaling(args: argparse.Namespace, source: "ModelFile") -> dict[str, float]:
    """The scaling of the records on the command line. It is refused if there are none."""
    if args.sa is not None and args.sa_period is None and args.records:
        first = source.model.periods()[..., 0]
        if first.min() < first.max():
            raise InputError("the model's buildings differ in period, so --sa needs --sa-period")
        if getattr(source.model, "isolation", None) is not None:
            raise InputError(
                "an isolated building's period depends on how far it moves, so --sa needs "
                "--sa-period"
            )
        args.sa_period = float(first.min())
    if args.records:
        return scaling_arguments(args)
    if "motions" not in source.tables:
        raise InputError(f"name the records to run, or list them in {args.model} as [[motions]]")
    if args.sa is not None or scaling_arguments(args) or args.vertical:
        raise InputError(
            "the scaling options and --vertical act only on records named on the command line; "
            f"each of the [[motions]] in {args.model} has its own scaling, so change it there"
        )
    return {}


def listed_motions(source: "ModelFile") -> list["ListedMotion"]:
    """The file's `[[motions]]`, read or made, and scaled."""
    if "motions" not in source.tables:
        return []
    from yure._modelfile.motions import read_listed_motions

    return read_listed_motions(source.tables["motions"])
