"""A policy map on two workers beside one. Each has one core and a folder of its own, and they share only Redis."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

from timing import Row

from runrisk._home import home
from runrisk._redis import broker, reaching
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compiling, compute
from runrisk.analysis.service.background import Service
from runrisk.analysis.service.request import validate

REPEATS = 2


@contextlib.contextmanager
def running(command: list[str], **options: object) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield
        finally:
            process.terminate()


def worker(core: int, folder: Path) -> contextlib.AbstractContextManager[None]:
    shutil.copytree(home("kernels"), folder / "kernels")
    environment = os.environ | {"RUNRISK_HOME": str(folder)}
    pin = partial(os.sched_setaffinity, 0, [core])
    return running([sys.executable, "-m", "runrisk", "worker"], env=environment, preexec_fn=pin)


def timed_map(service: Service, **settings: int) -> tuple[float, bytes]:
    with reaching(broker()) as redis:  # Celery keeps the outcomes of earlier jobs for a minute
        for key in redis.scan_iter("celery-task-meta-*"):
            redis.delete(key)
    compute.store().clear()
    request, start = validate(compiling.FIRST, "policy", {"experiment": "map", **settings}), time.perf_counter()
    while not (status := service.ask([request])[0]).finished:
        pass
    if status.value is None:
        raise RuntimeError(status.error)
    return time.perf_counter() - start, status.value


def measure() -> list[Row]:
    for name in STRUCTURAL:  # or each worker would compile them meanwhile
        compiling.ensure_compiled(name)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = str(listener.getsockname()[1])
    variables = {"RUNRISK_BROKER": f"redis://127.0.0.1:{port}/0", "RUNRISK_LOG": "warning"}
    seconds, results = [], []
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(running(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], cwd=scratch))
        stack.enter_context(mock.patch.dict(os.environ, variables))
        service = Service()
        for core in sorted(os.sched_getaffinity(0))[:2]:
            stack.enter_context(worker(core, scratch / str(core)))
            time.sleep(10)  # for it to start
            timed_map(service, quarters=20_000)  # which loads the kernels
            runs = [timed_map(service, seed=seed) for seed in range(REPEATS)]
            seconds.append(min(elapsed for elapsed, _ in runs))
            results.append([value for _, value in runs])
    work, (one, two) = "A 5 × 5 policy map on two one-core workers", seconds
    return [
        Row(work=work, beside="One worker", ours=two, theirs=one, unit="s", within=0.6, sound=results[0] == results[1])
    ]
