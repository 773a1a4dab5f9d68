"""Work for the job runner's tests. It has a module to itself, so that workers import it quickly."""

import os
import time

from runrisk.cache.processes import jobs_running


def gated(folder, name, report):
    """Notes that it started, then runs until a file of its name appears."""
    with (folder / "starts").open("a") as file:
        file.write(f"{name} {os.getpid()}\n")
    while not (folder / name).exists():
        report(f"Working on {name}", 0.25)
        time.sleep(0.01)
    return name.encode()


def counting(report):
    return str(jobs_running()).encode()


def shared(folder, name, report):
    """As `gated`, but through the store, under a key that all such jobs share."""
    from runrisk.cache.store import open_store

    return open_store(folder / "store").once("shared", lambda: gated(folder, name, report), report)


def raising(error, report):
    raise error


def crashing(report):
    os._exit(1)
