"""How much a data file may hold. FRED-MD, the largest in common use, is 0.7 MB, 800 rows and 127 columns."""

from .._errors import BadInput

MEGABYTE = 2**20
FILE_BYTES = 20 * MEGABYTE
UNPACKED_BYTES = 50 * MEGABYTE  # of an archive, or a workbook, which is one
ROWS = 100_000  # that are not empty
LINES = 3_000_000  # of text, empty or not
COLUMNS = 2_000
CELLS = 3_000_000
SHEETS = 500

# Every listed US financial firm by month since 1962 comes to about a million rows, of a hundred bytes in 15 columns.
FIRM_BYTES = 250 * MEGABYTE
FIRM_ROWS = 2_000_000
FIRM_MONTHS = 8_000_000  # a sector's firms × its months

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
