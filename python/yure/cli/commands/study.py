"""Run a study file: Monte Carlo, cloud, multiple stripes or IDA.

The runs go to a folder of Parquet files. If the study stops, the same command resumes it; if it has
finished, the command only reports. The exit status is 1 if a run did not converge, or if a
mainshock left no building to assess.
"""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from yure._base.errors import InputError, warn
from yure._base.imports import needs

from .._output_files import add_report_option, check_report, write_report

JSON_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("study", metavar="STUDY.toml", help="the study file")
    parser.add_argument("--out", required=True, metavar="DIR", help="the folder for the runs")
    parser.add_argument("--json", action="store_true", help="print JSON, in SI units")
    parser.add_argument(
        "--fixed-records",
        action=argparse.BooleanOptionalAction,
        help="give intervals for these records only (default: as the study file says, or else "
        "take the records as a sample)",
    )
    add_report_option(parser)
    parser.add_argument(
        "--overwrite", action="store_true", help="replace a report that exists; never a study"
    )
    group = parser.add_argument_group("running, which changes no answer")
    group.add_argument(
        "--threads", type=int, metavar="N", help="default: every core, or one in a Dask worker"
    )
    group.add_argument("--chunk", type=int, metavar="N", help="samples in each task and file")
    group.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on a Dask cluster: its scheduler's address, or its scheduler file",
    )
    group.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="show a bar with the time left (default: on a terminal)",
    )


def run(args: argparse.Namespace) -> int:
    """Run what is missing, then report."""
    from yure._results import Status
    from yure.studies._file import load
    from yure.studies._results.findings import Findings

    source = load(args.study)
    if args.fixed_records is not None:
        source = source._replace(fixed_records=args.fixed_records)
    _check_report(args, [source.node.source, source.model.node.source])
    progress = sys.stderr.isatty() if args.progress is None else args.progress
    with _client(args.scheduler) as client:
        try:
            result = source.study.run(
                args.out, executor=client, threads=args.threads, chunk=args.chunk, progress=progress
            )
        except KeyboardInterrupt:
            print("yure: the finished chunks are kept; the same command resumes", file=sys.stderr)
            raise
    findings = Findings(source, result)
    if args.report is not None and not len(result):
        warn(f"{args.report} is not written: the mainshock left no building to report on")
    elif args.report is not None:
        from .._report.study import study_page

        write_report(study_page(findings), args)
    if args.json:
        head = {"version": JSON_VERSION, "name": source.name, "folder": str(result.folder)}
        tail = {"manifest": result.manifest, "warnings": args.warnings}
        print(json.dumps(head | findings.to_dict() | tail, allow_nan=False))
    else:
        print(findings)
    return int(result.counts[Status.NOT_CONVERGED] > 0 or not len(result))


def _check_report(args: argparse.Namespace, inputs: list[Path]) -> None:
    if args.report is None:
        return
    report = Path(args.report).resolve()
    if report.is_relative_to(Path(args.out).resolve()):
        raise InputError(
            f"put the report outside {args.out}: pandas and Polars open a folder only if it holds "
            "nothing but Parquet"
        )
    if report in [path.resolve() for path in inputs]:
        raise InputError(f"{args.report} is an input; give the report a file of its own")
    check_report(args)


@contextmanager
def _client(scheduler: str | None) -> Iterator[Any]:
    if scheduler is None:
        yield None
        return
    from concurrent.futures import CancelledError

    with needs("cluster"):
        from distributed import Client, KilledWorker
    is_file = Path(scheduler).is_file()
    if not is_file and ":" not in scheduler:
        raise InputError(f"--scheduler {scheduler} is neither a file nor an address with a port")
    where: dict[str, Any] = {"scheduler_file" if is_file else "address": scheduler}
    try:
        client = Client(**where, set_as_default=False)  # type: ignore[no-untyped-call]
    except ValueError as error:
        raise InputError(f"--scheduler {scheduler}: {error}") from None
    try:
        with client:
            yield client
    except (KilledWorker, CancelledError) as error:
        raise ConnectionError(
            f"the cluster failed: {error or 'its tasks were cancelled'}; the finished chunks are "
            "kept, and the same command resumes the study"
        ) from None
