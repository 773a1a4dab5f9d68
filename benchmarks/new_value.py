"""`events` at a value that was never solved, on two cores, beside its bare kernels and beside the first release."""

import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from browser import compiled_home
from timing import RELEASED, Row, on_threads

from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.simulation.ergodic import QUARTERS
from runrisk.analysis.simulation.paths import draw, long_run_size
from runrisk.solvers.types import quiet

SLIDERS = {
    "rottner": "sunspot_probability",
    "gkp": "sunspot_probability",
    "paul": "mu",
    "poeschl": "sunspot_probability",
}
TURNS = 9


@contextlib.contextmanager
def viewer(folder: Path, **variables: str) -> Iterator[Callable[[str, dict[str, float]], float]]:
    """A process that gives the seconds that `events` took."""
    script, environment = (
        Path(__file__).with_name("peers") / "timed_view.py",
        {"RUNRISK_HOME": str(folder), **variables},
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, script], env=os.environ | environment, **pipes) as process:

        def timed(model: str, settings: dict[str, float]) -> float:
            print(json.dumps([model, "events", settings]), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield timed


def bare(name: str, changes: dict[str, float]) -> float:
    """The solve, and the stepping kernel over as many quarters. Its draws are ready, and its output is thrown away."""
    model, start = STRUCTURAL[name], time.perf_counter()
    settings = {**model.defaults, **changes}
    economy = model.economy(settings, model.solve(settings, quiet))
    solving = time.perf_counter() - start

    chains, length, burn_in = long_run_size(model, int(QUARTERS.default), model.events.before + model.events.after)
    shocks, sunspots = draw(model, economy, (burn_in + length, chains), np.random.default_rng(0))
    path, start = np.tile(economy.risky_steady_state, (10, chains, 1)), time.perf_counter()
    for first in range(0, len(shocks), len(path)):
        own = slice(first, first + len(path))
        economy.simulate_kernel(path[-1].copy(), shocks[own], sunspots[own], path[: len(shocks[own])], range(chains))
    return solving + time.perf_counter() - start


def in_turns(name: str, *timers: Callable[[str, dict[str, float]], float]) -> list[float]:
    """Medians. The first turn loads or compiles the kernels, and is left out."""
    slider, default = SLIDERS[name], STRUCTURAL[name].defaults[SLIDERS[name]]
    turns = [
        [timer(name, {slider: round(default * (1 - turn / 100), 5)}) for timer in timers] for turn in range(TURNS + 1)
    ]
    return [statistics.median(each) for each in zip(*turns[1:], strict=True)]


def measure() -> list[Row]:
    def on_one_thread(name: str, changes: dict[str, float]) -> float:
        return on_threads(1, partial(bare, name, changes))

    rows = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        viewer(compiled_home(Path(scratch, "ours"))) as ours,
        viewer(Path(scratch, "released"), PYTHONPATH=str(RELEASED)) as released,
    ):
        for name in SLIDERS:
            seconds, kernels, *first = in_turns(name, ours, on_one_thread, *[released] * (name == "poeschl"))
            row = partial(Row, work=f"`{name} events`, new value", ours=seconds, unit="s")
            rows.append(row(beside="Its solve and stepping kernel, one thread", theirs=kernels, within=1))
            rows += [row(beside="The first release", theirs=each, faster=2) for each in first]
    return rows
