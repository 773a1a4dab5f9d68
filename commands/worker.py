"""`runrisk worker`."""

import argparse
import signal
import threading

from .._errors import BadInput
from .._redis import broker
from ..analysis.service import workers


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(act=_work)


def _work(options: argparse.Namespace) -> None:
    if not broker():
        raise BadInput("A worker needs RUNRISK_BROKER, such as redis://HOST:6379/0. A single server has its own.")
    stop = threading.Event()
    for number in signal.SIGTERM, signal.SIGINT:
        signal.signal(number, lambda *_: stop.set())
    workers.serve_team(stop)
