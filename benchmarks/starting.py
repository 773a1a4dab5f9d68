"""From the command to the first chart in a cold browser."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path

from browser import LAPTOP, OURS, chromium, compiled_home, serving
from timing import RELEASED, Row

SMALLEST = [sys.executable, str(Path(__file__).with_name("peers") / "smallest_dash.py"), "{port}"]


def first_chart(command: list[str], folder: Path, variables: Mapping[str, str] = {}) -> float:
    with chromium() as browser:
        page, started = browser.new_page(viewport=LAPTOP), time.perf_counter()
        with serving(command, folder, variables) as address:
            page.goto(address, wait_until="commit")
            page.wait_for_selector(".js-plotly-plot .scatterlayer .trace", state="attached", timeout=300_000)
            return time.perf_counter() - started


def measure() -> list[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, released = compiled_home(Path(scratch, "home")), {"PYTHONPATH": str(RELEASED)}
        first_chart(OURS, folder)  # which stores the opening result
        warm = [(first_chart(OURS, folder), first_chart(SMALLEST, folder)) for _ in range(5)]
        subprocess.run([sys.executable, "-m", "compileall", "-q", RELEASED], check=True)
        cold = first_chart(OURS, Path(scratch, "empty")), first_chart(OURS, Path(scratch, "other"), released)
    ours, smallest = map(statistics.median, zip(*warm, strict=True))
    return [
        Row(
            work="Start to first chart, result stored",
            beside="The smallest Dash app",
            ours=ours,
            theirs=smallest,
            unit="s",
            within=1.3,
        ),
        Row(
            work="The same, nothing compiled",
            beside="The first release",
            ours=cold[0],
            theirs=cold[1],
            unit="s",
            within=1,
        ),
    ]
