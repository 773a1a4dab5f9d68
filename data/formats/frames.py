"""Stata and parquet files, which libraries read as pandas frames, and frames that a program hands over."""

import datetime
import io
import warnings
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from ..._errors import BadInput
from .. import limits
from ..reading.sheet import Cell, Row, Sheet, Unread, date_cell

_CHUNK_CELLS = 200_000


def read_stata(name: str, content: bytes) -> Unread:
    def chunks() -> Iterator[pd.DataFrame]:
        with pd.read_stata(io.BytesIO(content), iterator=True) as file:
            width = len(file.variable_labels())
        with pd.read_stata(io.BytesIO(content), chunksize=_CHUNK_CELLS // width) as file:
            yield from file

    return Unread(Sheet(name, [], "Stata file"), _explained(name, "Stata", chunks()))


def read_parquet(name: str, content: bytes) -> Unread:
    try:
        import pyarrow.parquet
    except ImportError:
        raise BadInput(
            f"{name} is a parquet file, which needs pyarrow: pip install pyarrow (runrisk's extra parquet), or save "
            "it as CSV."
        ) from None

    def chunks() -> Iterator[pd.DataFrame]:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        about = file.metadata
        unpacked = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
        limits.check_size(name, unpacked, limits.UNPACKED_BYTES, "unpacks to")
        for batch in file.iter_batches(max(_CHUNK_CELLS // about.num_columns, 1)):
            yield batch.to_pandas()

    return Unread(Sheet(name, [], "parquet file"), _explained(name, "parquet", chunks()))


def _explained(name: str, kind: str, chunks: Iterable[pd.DataFrame]) -> Iterator[Row]:
    rows = frame_rows(chunks)
    while True:
        try:
            with warnings.catch_warnings(action="ignore"):  # about encodings and value labels
                batch = [row for _, row in zip(range(1000), rows, strict=False)]
        except BadInput:
            raise
        except Exception:  # a damaged file fails in too many ways to list
            raise BadInput(f"{name} is a {kind} file that cannot be read; save it again, or as CSV.") from None
        if not batch:
            return
        yield from batch


def frame_rows(chunks: Iterable[pd.DataFrame]) -> Iterator[Row]:
    """A header, then the values. An index that is more than the rows' numbers comes first."""
    number = 1
    for frame in chunks:
        index = frame.index
        counts = (
            index.name is None and pd.api.types.is_integer_dtype(index) and not (index.min() > 1600 and number == 1)
        )
        if number == 1:
            indexed = not counts
        if indexed:
            titles = ["date"] if index.names == [None] else index.names
            frame = frame.rename_axis(titles).reset_index(allow_duplicates=True)
        if number == 1:
            parts = (title if isinstance(title, tuple) else (title,) for title in frame.columns)
            yield Row(1, [" ".join(str(_cell(part, text=True)) for part in title).strip() for title in parts])
        for values in frame.itertuples(index=False, name=None):
            number += 1
            yield Row(number, [_cell(value) for value in values])


def _cell(value: object, *, text: bool = False) -> Cell:
    if isinstance(value, float | int | np.number) and not isinstance(value, bool):
        return str(value) if text else "" if np.isnan(float(value)) else float(value)
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, pd.Period):
        if value.freqstr.startswith("Q"):  # a fiscal quarter belongs to the calendar quarter of its middle month
            return str((value.asfreq("M", "end") - 1).asfreq("Q"))
        return value.end_time.date().isoformat() if value.freqstr[0] in "WDB" else str(value)
    if isinstance(value, datetime.date):
        return date_cell(value)
    return str(value).strip()
