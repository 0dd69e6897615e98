"""Fit a law to a measured loop, and print the spring.

With no --law it ranks every law that suits. Where the units of a length and a force, or of an angle
and a moment, are known, the spring is in SI, ready for a model file. It needs the "signal" extra.
"""

import argparse
import json
import tomllib
from typing import TYPE_CHECKING, Any

from yure._base.errors import InputError
from yure._base.files.writing import write_text
from yure._base.summary import wrapped

from .._fit_options import add_parameter_options, bounded_values, fixed_values
from .._output_files import add_report_option, check_output, check_report, write_report

if TYPE_CHECKING:
    from yure._fitting import LawFit

    from .._loop_file import Specimen

JSON_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "loops",
        nargs="+",
        metavar="LOOP",
        help="a CSV, text or .xlsx file; several tests of one specimen are fitted together",
    )
    parser.add_argument(
        "--law", action="append", metavar="NAME", help="such as Bilinear; repeat it to rank several"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the search (default: 0)")
    parser.add_argument(
        "--keep-fracture", action="store_true", help="fit the samples after a fracture too"
    )
    add_parameter_options(parser)
    group = parser.add_argument_group("reading loops")
    group.add_argument(
        "--columns",
        nargs=2,
        metavar=("DEFORMATION", "FORCE"),
        help="by title, or by number from 1 (default: by the header)",
    )
    group.add_argument(
        "--units",
        nargs=2,
        metavar=("DEFORMATION", "FORCE"),
        help="for a file that does not state them: mm kN, in kip, rad kNm",
    )
    group.add_argument("--sheet", metavar="NAME", help="of a workbook that has several")
    parser.add_argument(
        "--plot", metavar="FILE", help="draw the law over the measurement: .png, .svg or .pdf"
    )
    add_report_option(parser)
    parser.add_argument("--out", metavar="FILE.json", help="save the ranking, with every spring")
    parser.add_argument("--overwrite", action="store_true", help="replace files that exist")


def run(args: argparse.Namespace) -> int:
    """Read, fit, save, then print."""
    from yure._fitting import fit_law

    from .._loop_file import read_loop, specimen_of

    _check_outputs(args)
    reading = {"sheet": args.sheet, "columns": args.columns, "units": args.units}
    specimen = specimen_of([read_loop(path, **reading) for path in args.loops])
    options: dict[str, Any] = {
        "law": args.law,
        "fixed": fixed_values(args, specimen.si),
        "bounds": bounded_values(args, specimen.si),
        "seed": args.seed,
        "stop_at_fracture": not args.keep_fracture,
    }
    fit = fit_law(*specimen.samples(), **options)
    if args.out is not None:
        write_text(args.out, _json(fit, specimen, options, args), overwrite=args.overwrite)
    if args.plot is not None:
        from yure.plots import _canvas

        from .._report.fit import draw_fit

        drawn = _canvas.figure(10, 4.5)
        draw_fit(fit, specimen, drawn)
        _canvas.save(drawn, args.plot, overwrite=args.overwrite)
    if args.report is not None:
        from .._report.fit import fit_page

        write_report(fit_page(fit, specimen, args), args)
    for number, loop in enumerate(specimen.loops, 1):
        print(wrapped(f"test {number}, {loop}" if len(specimen.loops) > 1 else str(loop)))
    # Right under the line that a user copies.
    head, line, rest = str(fit).partition(fit.to_toml())
    print(f"\n{head}{line}\n{wrapped(specimen.units_note())}{rest}")
    if args.plot is None and args.report is None:
        print("\nTo see the law over the measurement, add --plot fit.png or --report fit.html.")
    return 0


def _check_outputs(args: argparse.Namespace) -> None:
    check_report(args, args.loops)
    if args.out is not None:
        check_output(args.out, args, [*args.loops, args.report])
        if not args.out.lower().endswith(".json"):
            raise InputError(f"--out {args.out}: the name must end in .json")
    if args.plot is not None:
        from yure.plots import _canvas

        _canvas.check_target(args.plot, overwrite=args.overwrite)
        check_output(args.plot, args, [*args.loops, args.report])


def _json(
    fit: "LawFit", specimen: "Specimen", options: dict[str, Any], args: argparse.Namespace
) -> str:
    from yure._core import __version__

    deformation, force = specimen.si or specimen.written
    document = {
        "version": JSON_VERSION,
        "yure": __version__,
        "units": {"si": bool(specimen.si), "deformation": deformation, "force": force},
        "loops": [
            {
                "path": path,
                "columns": [x.place + 1 for x in loop.columns],
                "samples": loop.force.size,
            }
            for path, loop in zip(args.loops, specimen.loops, strict=True)
        ],
        "options": options,
        "ranking": list(map(_entry, fit.ranking)),
        "warnings": args.warnings,
    }
    return json.dumps(document, allow_nan=False) + "\n"


def _entry(fit: "LawFit") -> dict[str, Any]:
    return {
        "springs": tomllib.loads(fit.to_toml())["springs"],
        "error": fit.error,
        "error_before_fracture": fit.error_before_fracture,
        "measured_energy": fit.measured_energy,
        "fitted_energy": fit.fitted_energy,
        "undetermined": fit.undetermined,
        "notes": fit.notes,
        "tests": [
            {"offset": x.offset, "fracture": x.fracture and int(x.fracture)} for x in fit.tests
        ],
    }
