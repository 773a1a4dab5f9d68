"""How much a data file may hold. FRED-MD, the largest in common use, is 0.7 MB, 800 rows and 127 columns."""

from .._errors import BadInput

MEGABYTE = 2**20
FILE_BYTES = 20 * MEGABYTE
UNPACKED_BYTES = 50 * MEGABYTE  # of a workbook, which is a ZIP archive
ROWS = 100_000
COLUMNS = 2_000
CELLS = 3_000_000
SHEETS = 50

UPLOADS_IN_LINK = 12
STORED_BYTES = 2048 * MEGABYTE  # all uploads together


class TooLarge(BadInput):
    """A file beyond one of the limits."""


def check_count(name: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise TooLarge(f"{name} has more than the limit of {limit:,} {things}; keep only what you need.")


def check_size(name: str, size: int, limit: int = FILE_BYTES, verb: str = "is") -> None:
    if size > limit:
        raise TooLarge(f"{name} {verb} more than the limit of {limit // MEGABYTE} MB; keep only what you need.")
