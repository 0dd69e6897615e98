"""Run a model file through earthquake records.

Prints each run's drifts, energies and η, then each story's. The exit status is 1 if a run did not
converge; a collapse is a result like any other. Each of the file's property bounds meets each
record. Its limits are left to `yure check`.
"""

import argparse
from typing import Any

import numpy as np

from yure._base.checks import FRACTION, NOT_NEGATIVE
from yure._base.errors import InputError, warn
from yure._base.files.writing import write_text

from .._building_file import building_file
from .._job import (
    add_optional_records,
    add_running_options,
    given_scaling,
    listed_motions,
    run_settings,
)
from .._output_files import (
    add_report_option,
    check_out,
    check_report,
    spare_named_files,
    write_report,
)
from .._record_options import add_reading_options, read_given_records
from .._scaling_options import add_scaling_options, quantity_type, scale_factors


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("model", metavar="MODEL.toml", help="the model file")
    add_optional_records(parser, "in place of the model file's motions")
    parser.add_argument("--json", action="store_true", help="print JSON, in SI units")
    parser.add_argument("--out", metavar="FILE", help="save every result, in SI, as .csv or .json")
    add_report_option(parser)
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")
    parser.add_argument(
        "--mainshock",
        metavar="RECORD",
        help="a record that the building meets unscaled, and rests after, before each other one",
    )
    parser.add_argument(
        "--floor-periods",
        type=_periods,
        metavar="T,T,...",
        help="add each floor's spectrum at these periods (s): 0.1,0.2,0.5",
    )
    parser.add_argument(
        "--floor-damping",
        type=quantity_type("", FRACTION),
        metavar="RATIO",
        help="of the floor spectra (default: 5%%)",
    )
    add_scaling_options(parser)
    add_running_options(parser)
    add_reading_options(parser)


def _periods(text: str) -> list[float]:
    return list(map(quantity_type("s", NOT_NEGATIVE), text.split(",")))


def _floor_settings(args: argparse.Namespace) -> dict[str, Any]:
    if args.floor_periods is None:
        if args.floor_damping is not None:
            raise InputError(
                "--floor-damping is for the spectra of --floor-periods; give those too"
            )
        return {}
    damping = 0.05 if args.floor_damping is None else args.floor_damping
    return {"floor_periods": args.floor_periods, "floor_damping": damping}


def _mainshock(args: argparse.Namespace) -> Any:
    if args.mainshock is None:
        return None
    found = read_given_records([args.mainshock], args)
    if len(found) != 1:
        raise InputError(
            f"--mainshock {args.mainshock} holds {len(found)} records; name one file, and pick "
            "one of its channels with --channel"
        )
    return found[0]


def run(args: argparse.Namespace) -> int:
    """Run, save, then print."""
    from yure._results import Status

    from .._run_output import as_csv, as_json, as_text
    from .._run_tables import analyse

    inputs = [args.model, args.mainshock, *(args.records or ())]
    check_report(args, [*inputs, args.out])
    check_out(args, inputs)
    source = building_file(args.model)
    spare_named_files(source, [args.report, args.out])
    scaling = given_scaling(args, source)
    if args.records:
        records, scales = scale_factors(read_given_records(args.records, args), args)
        if "motions" in source.tables:
            warn(f"records are named, so the [[motions]] of {args.model} were not run")
    else:
        records = [x.record for x in listed_motions(source)]
        scales = np.ones(len(records))
    settings = run_settings(args, source) | _floor_settings(args)
    analysis = analyse(
        source.model,
        records,
        scales,
        settings,
        threads=args.threads,
        progress=args.progress,
        mainshock=_mainshock(args),
    )

    def json() -> str:
        return as_json(analysis, source, scaling, args.warnings)

    if args.out is not None:
        saved = as_csv(analysis) if args.out.lower().endswith(".csv") else json()
        write_text(args.out, saved, overwrite=args.overwrite)
    if args.report is not None:
        from .._report.run import run_page

        write_report(run_page(analysis, source, scaling), args)
    print(json().rstrip() if args.json else as_text(analysis, source))
    return int(Status.NOT_CONVERGED in analysis.statuses)
