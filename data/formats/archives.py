"""The files inside a gzip or zip archive. They are unpacked as they are read, never whole and never to disk."""

import contextlib
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import IO, Any

from ..._errors import BadInput
from .. import limits

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
TABLE_SUFFIXES = ".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".dta", ".parquet"
HEAD_BYTES = 2**16
_FIRM_CODES = re.compile(rb"\b(gvkey|permno|permco)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Member:
    """A file, or one of the files in an archive."""

    file: str
    opener: Callable[[], Any]
    packing: str = ""  # in words
    title: str = ""  # only in an archive of several

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with self.opener() as stream:
                yield stream
        except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError):
            raise BadInput(f"{self.file} is damaged or has a password; unpack it, and give the file inside.") from None

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    def blocks(self, limit: int) -> Iterator[bytes]:
        size = 0
        with self.open() as stream:
            while block := stream.read(limits.MEGABYTE):
                size += len(block)
                limits.check_size(self.file, size, limit, "unpacks to" if self.packing else "is")
                yield block

    def read(self) -> bytes:
        return b"".join(self.blocks(limits.UNPACKED_BYTES))


def size_limit(head: bytes, usual: int) -> int:
    """A firm-level export may be larger, as only a few numbers are kept of each row."""
    return limits.FIRM_BYTES if _FIRM_CODES.search(head[:HEAD_BYTES]) else usual


def members(name: str, content: bytes) -> list[Member]:
    if content.startswith(GZIP):
        return [Member(name, lambda: gzip.open(io.BytesIO(content)), "gzip")]
    itself = [Member(name, partial(io.BytesIO, content))]
    if not content.startswith(ZIP):
        return itself
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise BadInput(f"{name} is damaged or cut short; save or download it again.") from None
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):  # a workbook is itself such an archive
        return itself
    tables = [
        entry
        for entry in archive.infolist()
        if entry.filename.lower().endswith(TABLE_SUFFIXES) and not re.search(r"(^|/)(\.\w|\._|__|~\$)", entry.filename)
    ]
    if not tables:
        raise BadInput(f"{name} is an archive with no table in it; runrisk reads {', '.join(TABLE_SUFFIXES)}.")
    limits.check_count(name, len(tables), limits.SHEETS, "files")
    found = [Member(name, partial(archive.open, each), "zip", each.filename * (len(tables) > 1)) for each in tables]
    allowed = max(size_limit(each.head, limits.UNPACKED_BYTES) for each in found)
    limits.check_size(name, sum(each.file_size for each in tables), allowed, "unpacks to")
    return found
