"""Work for the job runner's tests. It has a module to itself, so that workers import it quickly."""

import os
import time


def warm_up(report):
    report("Warming up", 0.5)


def gated(folder, name, report):
    """Notes that it started, then runs until a file of its name appears."""
    with (folder / "starts").open("a") as file:
        file.write(f"{name} {os.getpid()}\n")
    while not (folder / name).exists():
        report(f"Working on {name}", 0.25)
        time.sleep(0.01)
    return name.encode()


def raising(error, report):
    raise error


def crashing(report):
    os._exit(1)
