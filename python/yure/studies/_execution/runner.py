"""Run a study's missing chunks and store them. Memory holds only a few chunks at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, nullcontext
from typing import Any, NamedTuple

import numpy as np

from yure._base.checks import Array, require
from yure._base.errors import InputError
from yure._base.files.writing import PathLike
from yure._base.imports import needs
from yure._results import Status
from yure.records import Motion, Record

from .._inputs.sampling import Indices
from .._results.runs import BETA, beta_column, columns_of
from .._storage.manifest import Manifest
from .._storage.store import Span, Store, opened
from .executors import results
from .work import UNLIKE, Columns, Job

with needs("studies"):
    import pyarrow as pa


class Drawn(NamedTuple):
    """A chunk's sample numbers, their records' indices, and a row of values for each parameter."""

    samples: Indices
    record: Indices
    values: Array


class Plan(NamedTuple):
    """A study as the runner needs it. `draw` makes the job of each span in turn."""

    manifest: Manifest
    # The manifest without what yure has gained since it wrote a stored one.
    in_terms_of: Callable[[Manifest], Manifest]
    records: Sequence[Record | Motion]
    draw: Callable[[Iterable[Span]], Iterator[tuple[Drawn, Job]]]


def run(
    plan: Plan, out: PathLike | None, executor: Any, threads: int | None, chunk: int, progress: bool
) -> Store:
    """The store with every sample in it."""
    schema = _schema(plan.manifest)
    with (
        opened(out, plan.manifest, schema, plan.in_terms_of) as store,
        _bar(store) if progress else nullcontext() as bar,
        # Drawing the next chunk and writing the last are hidden behind the analysis of this one.
        ThreadPoolExecutor(1, "yure-study") as helper,
    ):

        def keep(drawn: Drawn, columns: Columns) -> None:
            span = (int(drawn.samples[0]), int(drawn.samples[-1]) + 1)
            store.add(span, _table(store, schema, drawn, columns))
            if bar is not None:
                bar.update(len(drawn.samples))

        spans = (
            (start, min(start + chunk, end))
            for first, end in store.gaps()
            for start in range(first, end, chunk)
        )
        jobs = _ahead(plan.draw(spans), helper)
        kept: Future[None] = helper.submit(lambda: None)
        with closing(results(jobs, plan.records, executor, threads)) as finished:
            for drawn, columns in finished:
                kept.result()
                kept = helper.submit(keep, drawn, columns)
        kept.result()
    return store


def _bar(store: Store) -> Any:
    with needs("studies"):
        from tqdm.auto import tqdm
    return tqdm(total=store.manifest["samples"], initial=store.done, unit="sample")


def _ahead[T](items: Iterator[T], helper: ThreadPoolExecutor) -> Iterator[T]:
    def following() -> T | None:
        return next(items, None)

    coming = helper.submit(following)
    while (item := coming.result()) is not None:
        coming = helper.submit(following)
        yield item


def _schema(manifest: Manifest) -> Any:
    labels = ["sample", "record", "record_index", "scale"]
    if "intensity" in manifest:
        labels.append("intensity")
    totals = [
        name for quantity in manifest["quantities"] for name in columns_of(manifest, quantity)
    ]
    drawn = [x["column"] for x in manifest["parameters"] if x["column"] != "scale"]
    if taken := set(drawn) & {"intensity", "status", *labels, *totals, *manifest["quantities"]}:
        raise InputError(
            f"a parameter may not be called {min(taken)!r}, as a result is; rename it",
            path=("parameters",),
        )
    kinds = dict.fromkeys(["sample", "record_index", "steps"], pa.int64())
    kinds |= dict.fromkeys(["record", "status"], pa.string())
    flags = [name for name, x in manifest["quantities"].items() if x.get("flag")]
    kinds |= {name: pa.bool_() for flag in flags for name in columns_of(manifest, flag)}
    names = [*labels, *drawn, "status", *totals]
    return pa.schema([(name, kinds.get(name, pa.float64())) for name in names])


def _table(store: Store, schema: Any, drawn: Drawn, columns: Columns) -> Any:
    """The chunk in the store's columns, which in an older folder are only some of `schema`'s."""
    manifest, case = store.manifest, columns["case"]
    beta = beta_column(manifest["parameters"])
    columns = {beta if name == BETA else name: x for name, x in columns.items()}
    totals = schema.names[schema.names.index("status") :]
    require(columns.keys() == {"case", "level", "scale", *totals}, UNLIKE)
    record = drawn.record[case]
    drawn_columns = zip(manifest["parameters"], drawn.values, strict=True)
    arrays = columns | {x["column"]: values[case] for x, values in drawn_columns}
    arrays |= {
        "sample": drawn.samples[case],
        "record": pa.array([x["name"] for x in manifest["records"]]).take(record),
        "record_index": record,
        "status": pa.array([status.name for status in Status]).take(columns["status"]),
    }
    if "levels" in manifest:
        arrays["intensity"] = columns["level"]
    elif "intensity" in manifest:
        arrays["intensity"] = columns["scale"] * np.take(manifest["intensity"]["records"], record)
    return pa.table([arrays[name] for name in store.schema.names], schema=store.schema)
