"""What a team's servers and workers both know: where things are in Redis, and how outcomes are written."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from celery import Celery

from ..._redis import TIMEOUT, client
from .runner import Expected, JobFailed, Status

TASK = "runrisk.job"
SLOW, QUICK, GUESS = QUEUES = "1-slow", "2-quick", "3-guess"  # a worker looks at its queues in sorted order
UNPOLLED = 60  # seconds after which a job stops counting against the queue, and an outcome is forgotten


@dataclass(frozen=True)
class Board:
    address: str
    release: str  # servers and workers meet only if they run the same code
    expected: Expected
    time_limit: float

    def name(self, *parts: str) -> str:
        return ":".join(["runrisk", self.release, *parts])

    @property
    def lifetime(self) -> int:
        """Of a job's records, after it was last asked for."""
        return int(self.time_limit) + UNPOLLED

    @cached_property
    def celery(self) -> Any:
        client(self.address)
        app = Celery("runrisk", set_as_current=False)
        app.conf.update(
            broker_read_url=self.address,  # these two outrank a CELERY_BROKER_URL that is meant for another program
            broker_write_url=self.address,
            broker_connection_retry=False,  # a worker that loses Redis ends, and is replaced when Redis is back
            broker_connection_retry_on_startup=False,
            broker_transport_options={
                "queue_order_strategy": "sorted",
                "socket_timeout": TIMEOUT,
                "socket_connect_timeout": TIMEOUT,
                "max_retries": 0,
            },
            accept_content=["json"],
            task_ignore_result=True,
            task_publish_retry=False,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            worker_cancel_long_running_tasks_on_connection_loss=False,
        )
        return app

    def withdraw(self, pipeline: Any, key: str) -> None:
        for queue in SLOW, QUICK:
            pipeline.zrem(self.name("open", queue), key)

    @property
    def _errors(self) -> Expected:
        return JobFailed, *self.expected

    def pack(self, outcome: Status) -> bytes:
        """One byte for the kind of outcome, then the value or the error's sentence."""
        if outcome.value is not None:
            return b"\0" + outcome.value
        kinds = [isinstance(outcome.error, kind) for kind in self._errors]
        return bytes([1 + kinds.index(True)]) + str(outcome.error).encode(errors="replace")

    def unpack(self, packed: bytes) -> Status:
        if packed[0] == 0:
            return Status(value=packed[1:])
        return Status(error=self._errors[packed[0] - 1](packed[1:].decode()))
