"""Time and memory of reading a data file, against its size. Each file is read in a fresh process."""

import io
import resource
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pandas as pd

from runrisk._errors import BadInput
from runrisk.data.reading.reader import read

CASES = ("csv", 6_000), ("csv", 24_000), ("csv", 96_000), ("csv", 110_000), ("xlsx", 2_000), ("xlsx", 8_000)
CASES += ("firms", 100_000), ("firms", 1_000_000), ("four", 96_000)  # four: that many files at once
COLUMNS = ["nfci", "gs2", "ted", *(f"other{index}" for index in range(17))]


def firm_file(rows: int) -> bytes:
    """Each firm has ten years of months."""
    random, firm = np.random.default_rng(0), np.arange(rows) // 120
    months = pd.date_range("1965-01-31", periods=720, freq="ME").strftime("%Y-%m-%d")
    assets = random.lognormal(8, 1, rows).round(3)
    table = {
        "gvkey": firm,
        "datadate": months[firm % 600 + np.arange(rows) % 120],
        "tic": [f"T{each}" for each in firm],
    }
    table |= {"indfmt": "INDL", "datafmt": "STD", "consol": "C", "popsrc": "D", "curcdq": "USD"}
    table |= {"atq": assets, "ltq": (0.9 * assets).round(3), "prccq": 21.5, "cshoq": (assets / 150).round(3)}
    return (
        pd.DataFrame(table | {"sic": np.array([6020, 6035, 6141, 6211, 6311, 6798])[firm % 6]})
        .to_csv(index=False)
        .encode()
    )


def daily_file(kind: str, rows: int) -> bytes:
    if kind == "firms":
        return firm_file(rows)
    days = pd.period_range("1750-01-01", periods=rows, freq="D").astype(str).rename("date")
    table = pd.DataFrame(np.random.default_rng(0).uniform(1, 99, (rows, len(COLUMNS))).round(5), days, COLUMNS)
    if kind != "xlsx":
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
        names = [f"{copy}{path.name}" for copy in range(4 if path.suffix == ".four" else 1)]
        with ThreadPoolExecutor(4) as pool:
            outcome = f"{sum(pool.map(lambda name: len(read(name, path.read_bytes()).checked()), names))} series"
    except BadInput:
        outcome = "refused"
    size, seconds = path.stat().st_size / 2**20, time.process_time() - start
    print(f"{path.name:>14} {size:6.1f} MB {seconds:6.2f} s {peak() - before:6.0f} MB more memory  {outcome}")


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
