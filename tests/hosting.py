"""What the tests of a deployment share: Redis, servers' logs, and jobs that last as long as a test wants."""

import contextlib
import shutil
import subprocess
import threading
from types import SimpleNamespace

import redis
import toy_jobs
from support import BIN, eventually, free_port, require, self_signed

from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.context import Context
from runrisk.data.dataset import Dataset
from runrisk.solvers.types import quiet

GUNICORN = [BIN / "gunicorn", "app:server", "--bind", "127.0.0.1:{port}"]


class RedisServer:
    """On loopback. It saves nothing, so a restart loses everything."""

    def __init__(self, folder, tls=False):
        require(shutil.which("redis-server"), "redis-server is not on the PATH")
        port, self._folder = str(free_port()), folder
        self.address, self._options = f"redis://127.0.0.1:{port}/0", ["--port", port]
        if tls:
            certificate, key = self_signed(folder)
            self.address = f"rediss://:p%40ss%2Fword@127.0.0.1:{port}/0?ssl_ca_certs={certificate}"
            self._options = [
                "--port",
                "0",
                "--tls-port",
                port,
                "--tls-auth-clients",
                "no",
                "--requirepass",
                "p@ss/word",
            ]
            self._options += ["--tls-cert-file", certificate, "--tls-key-file", key]
        self.client = redis.Redis.from_url(self.address)

    def __enter__(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--save", "", *self._options]
        self._process = subprocess.Popen(command, cwd=self._folder, stdout=subprocess.DEVNULL)
        eventually(self._answers)
        return self

    def __exit__(self, *failure):
        self._process.kill()
        self._process.wait()

    def _answers(self):
        with contextlib.suppress(redis.ConnectionError):
            return self.client.ping()

    @contextlib.contextmanager
    def down(self):
        self.__exit__()
        try:
            yield
        finally:
            self.__enter__()


class Log(list):
    """The lines that a process writes to standard error, as they come."""

    def __init__(self, process):
        threading.Thread(target=lambda: [self.append(line.decode()) for line in process.stderr], daemon=True).start()

    def holding(self, text):
        return [line for line in self if text in line]


def solution_key(name, **changes):
    """Whoever holds this key's lock keeps every job that needs the solution running, and idle."""
    keys, model = [], MODELS[name]

    def note(key, compute, report):
        keys.append(key)
        raise LookupError

    with contextlib.suppress(LookupError):
        Context(model, {**model.defaults, **changes}, Dataset(), SimpleNamespace(arrays_once=note), quiet).economy()
    return keys[0]


def started(folder, count):
    """The names of the toy jobs that have started, once there are this many."""
    eventually(lambda: len(toy_jobs.starts(folder)) >= count)
    return [name for name, _ in toy_jobs.starts(folder)]


def stopped(folder, count):
    """The same of those that were cancelled."""

    def names():
        return [name for file in folder.glob("stops") for name in file.read_text().split()]

    eventually(lambda: len(names()) >= count)
    return names()
