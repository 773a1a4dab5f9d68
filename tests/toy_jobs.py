"""Work for the job runner's tests. It has a module to itself, so that workers import it quickly."""

import json
import os
import sys
import threading
import time
from functools import partial
from pathlib import Path

from runrisk.cache.jobs.processes import Cancelled, jobs_running, start_template, thread_share


def gated(folder, name, report):
    """Notes that it started, then runs until a file of its name appears."""
    with (folder / "starts").open("a") as file:
        file.write(f"{name} {os.getpid()}\n")
    try:
        while not (folder / name).exists():
            report(f"Working on {name}", 0.25)
            time.sleep(0.01)
    except Cancelled:
        with (folder / "stops").open("a") as file:
            file.write(f"{name}\n")
        raise
    return name.encode()


def counting(report):
    return str(jobs_running()).encode()


def modules(report):
    return " ".join(sys.modules).encode()


def threads(report):
    return str(thread_share(8)).encode()


def shared(folder, name, report):
    """As `gated`, but through the store, under a key that all such jobs share."""
    from runrisk.cache.disk_store import open_store

    return open_store(folder / "store").once("shared", lambda: gated(folder, name, report), report)


def raising(error, report):
    raise error


def dividing(report):
    return 1 / 0


def crashing(report):
    os._exit(1)


def spinning(report):
    """Never reports, as a kernel does not."""
    time.sleep(60)


# The same work by way of a broker, which carries no pickles.


def encode(work):
    return json.dumps([work.func.__name__, *map(str, work.args)]).encode()


def decode(message):
    name, *words = json.loads(message)
    if name == "raising":
        return partial(raising, KeyError(*words))
    return partial(globals()[name], *map(Path, words[:1]), *words[1:])


def board(address, release="toy", time_limit=120):
    from runrisk.cache.jobs.board import Board

    return Board(address, release, (KeyError,), float(time_limit), encode, decode)


def host(*words):
    """Two solvers, of which one may take slow jobs."""
    from runrisk.cache.jobs.consumer import run_workers

    start_template("runrisk.cache.jobs.consumer")
    run_workers(board(*words), 2, 1, threading.Event())


def starts(folder):
    """The name and process of each gated job that has started."""
    return [line.split() for file in folder.glob("starts") for line in file.read_text().splitlines()]
