"""Open zip, tar and gzip files, within limits that are checked before anything is unpacked."""

import contextlib
import functools
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Literal, cast

from yure._base.errors import InputError
from yure._base.files.code_pages import code_page
from yure._base.files.decoding import warn_if_garbled

MAX_FILE_BYTES = 100 * 2**20
MAX_BYTES = 4 * 2**30
MAX_FILES = 20_000
# Records pack some 5 to 1, and zeros 1,000 to 1. Any archive may unpack to the free bytes.
MAX_RATIO, FREE_BYTES = 100, 256 * 2**20
# NIED's downloads are a tar of gzipped tars, which someone may zip.
MAX_DEPTH = 4
BROKEN = (
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError, struct.error),
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
)
BLOCK = 512
# Room for each file's name and dates, in a zip's directory or a tar's extended header.
_MOST_HEADER_BYTES = 512
# A zip's end record is within this many bytes of its end, before a comment.
_ZIP_TAIL = 22 + 2**16
_ZIP64_MARK = 2**32 - 1
_ZIP_NAME_IS_UTF8 = 0x800
# Places in a tar's header, and the types of those that only extend the next one.
_TAR_SIZE, _TAR_TYPE, _TAR_MAGIC = slice(124, 136), slice(156, 157), slice(257, 263)
_TAR_EXTENSIONS = b"xgLK"

type Kind = Literal["zip", "tar", "gzip"]
type Opener = Callable[[], IO[bytes] | None]


class PastLimit(Exception):
    """Not an `InputError`, which is one file's fault: this ends the outermost archive."""


class Budget:
    """The files and bytes that an archive, with all those inside it, may yet unpack."""

    def __init__(self, packed_bytes: int) -> None:
        self.most_bytes = min(MAX_BYTES, max(FREE_BYTES, MAX_RATIO * packed_bytes))
        self.files = self.bytes = 0

    def charge(self, *, files: int = 0, size: int = 0) -> None:
        """Count `files` and `size` bytes, and raise `PastLimit` if they are too many."""
        self.files, self.bytes = self.files + files, self.bytes + size
        if self.files > MAX_FILES:
            raise _too_many_files()
        if self.bytes > MAX_BYTES:
            raise PastLimit(f"it unpacks to over {MAX_BYTES >> 30} GiB, the limit")
        if self.bytes > self.most_bytes:
            raise PastLimit(
                f"it unpacks to over {FREE_BYTES >> 20} MiB and over {MAX_RATIO} times its own "
                "size, the limit"
            )


def _too_many_files() -> PastLimit:
    return PastLimit(f"it holds more than {MAX_FILES:,} files, the limit")


def archive_kind(start: bytes) -> Kind | None:
    """The kind of archive that begins with this block; None for any other file."""
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    return "tar" if start[_TAR_MAGIC] in (b"ustar\0", b"ustar ") else None


def check_limits(stream: IO[bytes], budget: Budget, depth: int = 0) -> None:
    """Charge what an archive and those inside it declare. Reading it reports any damage."""
    with contextlib.suppress(*BROKEN):
        kind = archive_kind(stream.read(BLOCK)) if depth < MAX_DEPTH else None
        stream.seek(0)
        if kind == "gzip":
            if isinstance(stream, io.BytesIO) and not archive_kind(_gunzipped(stream).read(BLOCK)):
                # A gzip file ends with its size.
                budget.charge(size=int.from_bytes(stream.getvalue()[-4:], "little"))
            stream.seek(0)
            check_limits(_gunzipped(stream), budget, depth + 1)
        elif kind:
            for inner in (_archives_in_zip if kind == "zip" else _archives_in_tar)(stream, budget):
                check_limits(io.BytesIO(inner), budget, depth + 1)


def _archives_in_zip(stream: IO[bytes], budget: Budget) -> Iterator[bytes]:
    with _opened_zip(stream, budget) as archive:
        budget.charge(size=sum(info.file_size for info in archive.infolist()))
        for info in archive.infolist():
            if 0 < info.file_size <= MAX_FILE_BYTES:
                with contextlib.suppress(*BROKEN), archive.open(info) as member:
                    if archive_kind(start := member.read(BLOCK)):
                        yield start + member.read()


def _archives_in_tar(stream: IO[bytes], budget: Budget) -> Iterator[bytes]:
    """By the sizes in its headers alone, which is ten times as fast as `tarfile`."""
    extensions = too_large = 0
    while (header := stream.read(BLOCK)).strip(b"\0"):
        # GNU writes a size from 8 GiB in binary, after a mark.
        field = header[_TAR_SIZE]
        size = int.from_bytes(field[1:]) if field[0] > 127 else int(field.strip(b" \0") or b"0", 8)
        if size < 0:
            return
        if header[_TAR_TYPE] in _TAR_EXTENSIONS:
            extensions += max(size, _MOST_HEADER_BYTES)
            if extensions > 2 * MAX_FILES * _MOST_HEADER_BYTES:
                raise _too_many_files()
        else:
            budget.charge(files=1, size=size)
        start = stream.read(BLOCK) if size else b""
        rest = -(-size // BLOCK) * BLOCK - len(start)
        if archive_kind(start) and size <= MAX_FILE_BYTES:
            yield (start + stream.read(rest))[:size]
            continue
        # To pass over a file in a compressed stream, it must be unpacked.
        if size > MAX_FILE_BYTES and isinstance(stream, gzip.GzipFile) and not archive_kind(start):
            too_large += 1
            if too_large > 1:
                raise PastLimit(
                    f"it holds several files over {MAX_FILE_BYTES >> 20} MiB, the limit"
                )
        stream.seek(rest, io.SEEK_CUR)


def _opened_zip(stream: IO[bytes], budget: Budget) -> zipfile.ZipFile:
    """`zipfile` lists every entry as it opens, so look first at how many the end record states."""
    stream.seek(max(stream.seek(0, io.SEEK_END) - _ZIP_TAIL, 0))
    tail = stream.read()
    for mark, layout in ((b"PK\x05\x06", "<10xHL"), (b"PK\x06\x06", "<32xQQ")):
        # The end record of a zip inside this one may be here too, but this one's comes last.
        if (position := tail.rfind(mark)) >= 0:
            files, directory_bytes = struct.unpack_from(layout, tail, position)
            too_long = directory_bytes > MAX_FILES * _MOST_HEADER_BYTES
            if directory_bytes != _ZIP64_MARK and (files > MAX_FILES or too_long):
                raise _too_many_files()
    archive = zipfile.ZipFile(stream)
    budget.charge(files=len(archive.infolist()))
    return archive


def _gunzipped(stream: IO[bytes]) -> IO[bytes]:
    return cast("IO[bytes]", gzip.GzipFile(fileobj=stream, mode="rb"))


def members(
    kind: Kind, stream: IO[bytes], budget: Budget, place: str
) -> Iterator[tuple[str | None, int, Opener]]:
    """Each file's name, its stated size, and what opens it. A gzip's one file has no name."""
    if kind == "gzip":
        yield None, 0, functools.partial(_gunzipped, stream)
    elif kind == "tar":
        with tarfile.open(fileobj=stream, mode="r:") as tar:
            # In stored order: going back in a compressed stream means unpacking it again.
            for entry in tar:
                budget.charge(files=1, size=max(entry.size, 0))
                if entry.isfile():
                    yield entry.name, entry.size, functools.partial(tar.extractfile, entry)
    else:
        with _opened_zip(stream, budget) as archive:
            if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
                raise InputError("it is a workbook or a document; save the record as CSV")
            infos = [info for info in archive.infolist() if not info.is_dir()]
            budget.charge(size=sum(info.file_size for info in infos))
            named = zip(_zip_names(infos, place), infos, strict=True)
            for name, info in sorted(named, key=lambda pair: pair[0]):
                yield name, info.file_size, functools.partial(archive.open, info)


def _zip_names(infos: list[zipfile.ZipInfo], place: str) -> list[str]:
    """Windows writes names in its country's code page, and does not say which."""
    unmarked = {
        index: info.filename.encode("cp437", errors="replace")
        for index, info in enumerate(infos)
        if not info.flag_bits & _ZIP_NAME_IS_UTF8
    }
    listing = b"\n".join(unmarked.values())
    codec, doubt = "utf-8", ""
    try:
        listing.decode()
    except UnicodeDecodeError:
        codec, doubt = code_page(listing, western="cp850", cyrillic="cp866")
    names = [info.filename for info in infos]
    for index, name in unmarked.items():
        names[index] = name.decode(codec, errors="replace")
    warn_if_garbled(place, doubt, names, cure="unpack it")
    return names
