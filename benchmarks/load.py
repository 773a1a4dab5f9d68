"""Simulated people drag sliders on a gunicorn server that this script starts on loopback. Linux only.

They send what the page sends. Prints the table for docs/deployment.md, and exits with 1 if a requirement is missed.
"""

import argparse
import contextlib
import os
import platform
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import requests

from runrisk._home import SOURCE, home
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compiling
from runrisk.solvers.runtime.parallel import cores

POLL = 0.12  # seconds between the page's questions about a slider's positions
PAUSE = 2, 6  # seconds for which a person drags a slider
GIVE_UP = 180  # seconds after which a request counts as lost


@dataclass
class Record:
    seen: list[float] = field(default_factory=lambda: [0.0, 0.25, 0.5])  # taxes that someone has been shown
    new: list[float] = field(default_factory=list)  # this and the next two: seconds
    cached: list[float] = field(default_factory=list)
    health: list[float] = field(default_factory=list)
    frames: list[int] = field(default_factory=list)  # positions that arrived during each drag
    failures: list[str] = field(default_factory=list)
    memory: list[tuple[float, float]] = field(default_factory=list)  # MB: the web process, and the largest solver


class Page:
    def __init__(self, address: str, name: str) -> None:
        self._address, self._name, self._session = address, name, requests.Session()
        self._have: dict[float, set[str]] = {}  # by the slider that is not being dragged

    def _ask(self, pane: str, tax: float, **more: str) -> dict[str, Any]:
        query = f"model=rottner&view=events&leverage_tax={tax}"
        question = {"query": query, "tab": self._name, **more}
        sent = self._session.post(f"{self._address}/panes/{pane}", json=question, timeout=GIVE_UP)
        sent.raise_for_status()
        if "error" in (reply := sent.json()):
            raise RuntimeError(reply["error"])
        return reply

    def show(self, tax: float) -> float:
        """Seconds until the tab has arrived."""
        started = time.monotonic()
        while "stage" in (reply := self._ask("body", tax)):
            if time.monotonic() > started + GIVE_UP:
                raise TimeoutError(f"No answer for a tax of {tax}")
            time.sleep(reply["pause"])
        return time.monotonic() - started

    def drag(self, tax: float, seconds: float) -> int:
        """Keeps asking for the other slider's positions at this tax, as the page does. Returns how many came."""
        until, have, count = time.monotonic() + seconds, self._have.setdefault(tax, set()), 0
        while (left := until - time.monotonic()) > 0:
            reply = self._ask("positions", tax, moved="sunspot_probability", have=" ".join(have))
            count += len(reply["frames"])
            have |= {*reply["frames"], *reply["failed"]}
            have |= {f"{name}={value}" for name, rates in reply["tracks"].items() for value in rates}
            time.sleep(left if reply["finished"] else POLL)
        return count


def person(address: str, number: int, until: float, record: Record) -> None:
    page, draws = Page(address, f"person {number}"), random.Random(number)
    time.sleep(draws.uniform(0, PAUSE[1]))
    while time.monotonic() < until:
        new = draws.random() < 1 / 3
        tax = round(draws.uniform(0, 0.75), 6) if new else draws.choice(record.seen)
        try:
            (record.new if new else record.cached).append(page.show(tax))
            record.seen += [tax] * new
            record.frames.append(page.drag(tax, draws.uniform(*PAUSE)))
        except (RuntimeError, OSError) as error:
            record.failures.append(repr(error))
            time.sleep(PAUSE[0])


def children(pid: int) -> list[int]:
    return [int(each) for task in Path(f"/proc/{pid}/task").glob("*/children") for each in _read(task).split()]


def _read(path: Path) -> str:
    with contextlib.suppress(OSError):  # the thread or process has just ended
        return path.read_text()
    return ""


def megabytes(pid: int) -> float:
    """Resident, so memory that solvers share is counted for each."""
    return sum(map(int, re.findall(r"VmRSS:\s*(\d+)", _read(Path(f"/proc/{pid}/status"))))) / 1024


def observe(address: str, master: int, record: Record) -> None:
    try:
        reply = requests.get(f"{address}/healthz", timeout=5)
        reply.raise_for_status()
        record.health.append(reply.elapsed.total_seconds())
    except OSError as error:
        record.failures.append(f"health check: {error!r}")
    [web] = children(master)
    solvers = [solver for template in children(web) for solver in children(template)]
    record.memory.append((megabytes(web), max(map(megabytes, solvers))))


@contextlib.contextmanager
def gunicorn(folder: Path, port: int) -> Iterator[tuple[str, int]]:
    """The shipped command, with compiled kernels and no stored results."""
    for name in STRUCTURAL:
        compiling.ensure_compiled(name)
    (folder / "kernels").symlink_to(home("kernels"))
    environment = {name: value for name, value in os.environ.items() if not name.startswith("RUNRISK_")}
    environment |= {"RUNRISK_HOME": str(folder), "RUNRISK_LOG": "debug"}
    with socket.create_server(("127.0.0.1", port)) as listener, (folder / "log").open("w") as log:
        command = [sys.executable, "-m", "gunicorn", "app:server", "--bind", f"fd://{listener.fileno()}"]
        server = subprocess.Popen(command, cwd=SOURCE, env=environment, stderr=log, pass_fds=[listener.fileno()])
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}", server.pid
        finally:
            server.terminate()
            server.wait()


def percentiles(seconds: list[float]) -> str:
    if not seconds:
        return "none"
    return "{:.2f} / {:.2f} / {:.2f} s".format(*np.percentile(seconds, [50, 95, 100])) + f" (n = {len(seconds)})"


def report(record: Record, alone: list[float], log: str) -> bool:
    solves = Counter(re.findall(r"Computed (solution:\w+)", log))
    repeats = sum(solves.values()) - len(solves)
    (early_web, early_solver), (web, solver) = (np.max(half, axis=0) for half in np.array_split(record.memory, 2))
    quick = bool(record.cached) and np.percentile(record.cached, 95) < 1
    rows = [
        ("Failed or lost requests and health checks", str(len(record.failures)), "0", not record.failures),
        ("Solves that repeated another", f"{repeats} of {sum(solves.values())}", "0", solves and not repeats),
        ("Health check", percentiles(record.health), "within 5 s", bool(record.health)),
        ("A value seen before, alone", percentiles(alone), "", True),
        ("A value seen before, under load", percentiles(record.cached), "95% within 1 s", quick),
        ("A new value, under load", percentiles(record.new), "", True),
        ("Positions sent to people who drag", f"{sum(record.frames):,}", "some", sum(record.frames) > 0),
        ("Web process, peak in each half", f"{early_web:.0f}, {web:.0f} MB", "300 MB", max(early_web, web) < 300),
        ("Largest solver, likewise", f"{early_solver:.0f}, {solver:.0f} MB", "600 MB", max(early_solver, solver) < 600),
    ]
    print("| | Measured (times: median / 95th percentile / longest) | Required |\n|---|---|---|")
    for name, measured, required, met in rows:
        print(f"| {name} | {measured} | {required}{'' if met else ': **missed**'} |")
    print(*record.failures[:5], sep="\n", file=sys.stderr)
    return all(met for *_, met in rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--port", type=int, default=0, help="default: any that is free")
    options, record, busy = parser.parse_args(), Record(), os.getloadavg()[0]
    with tempfile.TemporaryDirectory() as folder:
        with gunicorn(Path(folder), options.port) as (address, master), ThreadPoolExecutor(options.people) as threads:
            first = Page(address, "first")
            alone = [first.show(tax) for tax in record.seen * 4][len(record.seen) :]
            until = time.monotonic() + options.seconds
            people = [threads.submit(person, address, number, until, record) for number in range(options.people)]
            while not all(each.done() for each in people):
                observe(address, master, record)
                time.sleep(0.5)
            for each in people:
                each.result()
        print(f"{options.people} people for {options.seconds:g} s; {cores()} cores, {platform.machine()}, ", end="")
        print(f"load {busy:.1f} beforehand\n")
        return 0 if report(record, alone, (Path(folder) / "log").read_text()) else 1


if __name__ == "__main__":
    sys.exit(main())
