"""Measures each row beside its peer and prints a Markdown table. Name some rows to run only those."""

import argparse
import importlib
import platform
import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path

import numba
from threadpoolctl import threadpool_limits

from runrisk.solvers.runtime.parallel import cores

# Each is a module in this folder whose `measure()` returns a list of `timing.Row`.
ROWS = (
    "page",
    "dragging",
    "starting",
    "new_value",
    "against_dolo",
    "plain_iteration",
    "against_particles",
    "switching",
    "threads",
    "scaling",
    "team",
)
HEADINGS = "Work", "Beside", "Ours", "Theirs", "Ratio", "Target", "Verdict"


def hardware() -> str:
    described = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", described.read_text()) if described.exists() else None
    processor = named[1] if named else platform.processor() or platform.machine()
    versions = f"Python {platform.python_version()}, numba {numba.__version__}"
    return f"{processor}, {cores()} cores, {platform.system()}, {versions}"


def _print_cells(cells: Sequence[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    chosen = parser.parse_args().rows or ROWS
    if unknown := [name for name in chosen if name not in ROWS]:
        parser.error(f"there is no row called {unknown[0]}; choose from {', '.join(ROWS)}")

    print(f"{hardware()}\n")
    _print_cells(HEADINGS)
    _print_cells(["---"] * len(HEADINGS))
    notes = []
    for name in chosen:
        module, start = importlib.import_module(name), time.perf_counter()
        with threadpool_limits(1):
            for row in module.measure():
                _print_cells(row.cells())
                notes += [f"- {row.work}: {row.note}"] if row.note else []
        print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)
    print("", *notes, sep="\n")


if __name__ == "__main__":
    main()
