"""Where a study's chunks are kept: in memory, or as Parquet files in a folder.

Everything in the folder is Parquet or empty, because Polars refuses a folder of mixed files. So
the manifest is JSON in the metadata of a file with no rows.
"""

import hashlib
import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from yure._base.errors import InputError, warn
from yure._base.files.writing import PathLike, writing
from yure._base.imports import needs

from .lock import LOCK, locked
from .manifest import FORMAT, Manifest, difference

with needs("studies"):
    import pyarrow as pa
    import pyarrow.parquet as pq

# The samples from a start up to, and without, a stop.
type Span = tuple[int, int]

MANIFEST = "_manifest.parquet"
_MANIFEST_KEY, _CHUNK_KEY = b"yure.manifest", b"yure.chunk"
_CHUNK = re.compile(r"samples-(\d{10})-(\d{10})\.parquet")
_SCRATCH = ".yure-*.part"
_REDO = "delete that file, and run the study again to make it anew"


class Store:
    """The chunks of the study that `manifest` describes, in memory."""

    folder: Path | None = None

    def __init__(self, manifest: Manifest, schema: Any) -> None:
        self.manifest, self.schema = manifest, schema
        self._chunks: dict[Span, Any] = {}

    @property
    def done(self) -> int:
        """The number of samples that are finished."""
        return sum(stop - start for start, stop in self._chunks)

    def gaps(self) -> list[Span]:
        """The samples that are still to run."""
        edges = [0, *(end for span in sorted(self._chunks) for end in span)]
        pairs = zip(edges[::2], [*edges[1::2], self.manifest["samples"]], strict=True)
        return [(start, stop) for start, stop in pairs if start != stop]

    def add(self, span: Span, table: Any) -> None:
        """Keep a finished chunk."""
        self._chunks[span] = table

    def tables(self, columns: Sequence[str]) -> Iterator[Any]:
        """These columns of each chunk, in the order of the samples."""
        for span in sorted(self._chunks):
            yield self._read(self._chunks[span], list(columns))

    def _read(self, chunk: Any, columns: list[str]) -> Any:
        return chunk.select(columns)


class Folder(Store):
    """The study in `folder`, as far as it has got."""

    folder: Path

    def __init__(self, path: PathLike) -> None:
        self.folder = Path(path).absolute()
        if not (self.folder / MANIFEST).is_file():
            raise InputError(f"{path} is not a study's folder: there is no {MANIFEST} in it")
        with _readable(self.folder / MANIFEST, "the study cannot be resumed without it"):
            schema = pq.read_schema(self.folder / MANIFEST)
            text = schema.metadata[_MANIFEST_KEY]
            manifest = json.loads(text)
            is_newer = manifest["format"] > FORMAT
        if is_newer:
            raise InputError(
                f"{path} holds a study of format version {manifest['format']}, but this yure reads "
                f"only up to version {FORMAT}; upgrade yure"
            )
        super().__init__(manifest, schema.remove_metadata())
        self._checksum = hashlib.sha256(text).hexdigest()
        for file in sorted(self.folder.iterdir()):
            if named := _CHUNK.fullmatch(file.name):
                self._adopt((int(named[1]), int(named[2]) + 1), file)
        if any(start > stop for start, stop in self.gaps()):
            raise InputError(f"{path} holds some samples twice, from two runs of the study")

    def add(self, span: Span, table: Any) -> None:
        """Write a finished chunk, whole or not at all."""
        file = self.folder / f"samples-{span[0]:010d}-{span[1] - 1:010d}.parquet"
        _write(file, table.replace_schema_metadata({_CHUNK_KEY: self._stamp(span)}))
        super().add(span, file)

    def _adopt(self, span: Span, file: Path) -> None:
        with _readable(file, _REDO):
            stamp = (pq.read_metadata(file).metadata or {}).get(_CHUNK_KEY)
        if stamp != self._stamp(span):
            raise InputError(f"{file} is not a chunk of the study in its folder; move it away")
        self._chunks[span] = file

    def _stamp(self, span: Span) -> bytes:
        return f"{self._checksum} {span[0]} {span[1]}".encode()

    def _read(self, chunk: Any, columns: list[str]) -> Any:
        with (
            _readable(chunk, _REDO),
            pq.ParquetFile(chunk, page_checksum_verification=True) as file,
        ):
            return file.read(columns, use_threads=False).replace_schema_metadata(None)


@contextmanager
def opened(
    out: PathLike | None,
    manifest: Manifest,
    schema: Any,
    in_terms_of: Callable[[Manifest], Manifest] | None = None,
) -> Iterator[Store]:
    """A store to add to: a new one, or what an earlier run of the same study left in `out`."""
    if out is None:
        yield Store(manifest, schema)
        return
    folder = Path(out)
    _check_free(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with locked(folder):
        if not (folder / MANIFEST).exists():
            metadata = {_MANIFEST_KEY: json.dumps(manifest, ensure_ascii=False, allow_nan=False)}
            _write(folder / MANIFEST, schema.with_metadata(metadata).empty_table())
        store = Folder(folder)
        wanted = in_terms_of(store.manifest) if in_terms_of else manifest
        if differs := difference(store.manifest, wanted):
            raise InputError(
                f"{folder} holds another study, which differs in its {differs}; choose another "
                "folder, or delete that one"
            )
        if store.manifest["yure"] != manifest["yure"]:
            lacking = [x for x in manifest["quantities"] if x not in store.manifest["quantities"]]
            warn(
                f"{folder} was begun by yure {store.manifest['yure']}, and this is "
                f"{manifest['yure']}. Its {store.done} finished samples are kept, though the time "
                "step and some results differ between versions; name a new folder to run all anew"
                + (f", and to get {' and '.join(lacking)}" if lacking else "")
            )
        for scratch in folder.glob(_SCRATCH):
            scratch.unlink()
        yield store


def _check_free(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder for the study")
    if folder.exists() and not (folder / MANIFEST).exists():
        ours = (LOCK, MANIFEST, ".DS_Store")
        others = [x for x in folder.iterdir() if x.name not in ours and not x.match(_SCRATCH)]
        if others:
            raise InputError(
                f"{folder} holds other files, such as {others[0].name}, and no {MANIFEST}; name a "
                "new or empty folder for the study"
            )


def _write(file: Path, table: Any) -> None:
    labels = [field.name for field in table.schema if not pa.types.is_floating(field.type)]
    options = {"use_dictionary": ["record", "status"], "write_statistics": labels}
    try:
        with writing(file, same_suffix=False) as scratch, scratch.open("wb") as sink:
            pq.write_table(table, sink, write_page_checksum=True, write_batch_size=2**14, **options)
    except OSError as error:
        raise OSError(
            error.errno,
            f"cannot write to {file.parent}: {error.strerror or error}; the finished chunks are "
            "kept, and the same command resumes the study",
        ) from error


@contextmanager
def _readable(file: Path, advice: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError, PermissionError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{file} is damaged ({str(error).strip()[:200]}); {advice}") from None
