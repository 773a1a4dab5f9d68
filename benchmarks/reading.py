"""Time and memory of reading a data file, against its size. Each file is read in a fresh process."""

import io
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pandas as pd

from runrisk._errors import BadInput
from runrisk.data.sources.paths import read_file

CASES = ("csv", 6_000), ("csv", 24_000), ("csv", 96_000), ("csv", 110_000), ("xlsx", 2_000), ("xlsx", 8_000)
COLUMNS = ["nfci", "gs2", "ted", *(f"other{index}" for index in range(17))]


def daily_file(kind: str, rows: int) -> bytes:
    days = pd.period_range("1750-01-01", periods=rows, freq="D").astype(str).rename("date")
    table = pd.DataFrame(np.random.default_rng(0).uniform(1, 99, (rows, len(COLUMNS))).round(5), days, COLUMNS)
    if kind == "csv":
        return table.to_csv().encode()
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in ("date", *COLUMNS), *table.itertuples(name=None):
        sheet.append(row)
    book.save(file)
    return file.getvalue()


def measure(path: Path) -> None:
    def peak() -> float:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts kilobytes

    before, start = peak(), time.process_time()
    try:
        outcome = f"{len(read_file(path).checked())} series"
    except BadInput:
        outcome = "refused"
    size, seconds = path.stat().st_size / 2**20, time.process_time() - start
    print(f"{path.name:>12} {size:6.1f} MB {seconds:6.2f} s {peak() - before:6.0f} MB more memory  {outcome}")


def main() -> None:
    with TemporaryDirectory() as folder:
        for kind, rows in CASES:
            path = Path(folder) / f"{rows}.{kind}"
            for action in "write", "read":  # a child would inherit this process's peak memory
                subprocess.run([sys.executable, __file__, action, path], check=True)


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    elif sys.argv[1] == "write":
        target = Path(sys.argv[2])
        target.write_bytes(daily_file(target.suffix[1:], int(target.stem)))
    else:
        measure(Path(sys.argv[2]))
