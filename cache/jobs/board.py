"""What a team's servers and workers both know: Celery's settings, and the names of things in Redis."""

import socket
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import quote

from celery import Celery, states
from celery.backends.redis import RedisBackend
from celery.exceptions import TimeLimitExceeded
from kombu.exceptions import OperationalError

from ..._redis import TIMEOUT, client
from .runner import BROKEN, Expected, JobFailed, Status, Work, failure, out_of_time

TASK = "runrisk.job"
# A worker looks at its queues in sorted order. A part is one point of a running job's sweep, say.
SLOW, QUICK, PART, GUESS = "1-slow", "2-quick", "3-part", "4-guess"
UNPOLLED = 60  # seconds after which a job stops counting against the queue, and an outcome is forgotten
RESEND = 15  # seconds after which a message that no worker has taken may be sent again
PROGRESS = "PROGRESS"  # a state of a task, beside Celery's own

# So that a connection that breaks without a word is noticed within half a minute.
_PROBES = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}


class Results(RedisBackend):
    """Celery's result backend, on our own connection."""

    @property
    def client(self) -> Any:
        return client(self.app.conf.runrisk_address)


@dataclass(frozen=True)
class Board:
    address: str
    release: str  # servers and workers meet only if they run the same code
    expected: Expected
    time_limit: float
    encode: Callable[[Work], bytes]
    decode: Callable[[bytes], Work]

    def name(self, *parts: str) -> str:
        return ":".join(["runrisk", self.release, *parts])

    @property
    def lifetime(self) -> int:
        """Of a job's records, after it was last asked for."""
        return int(self.time_limit) + UNPOLLED

    @cached_property
    def celery(self) -> Any:
        app = Celery("runrisk", set_as_current=False, backend=f"{__name__}:Results")
        app.conf.update(
            _connection(self.address),
            runrisk_address=self.address,
            broker_connection_max_retries=None,
            broker_transport_options={
                "queue_order_strategy": "sorted",
                "visibility_timeout": self.lifetime,
                # Other programs may use Celery on this Redis, with other time-outs.
                **{f"{each}_key": self.name(each) for each in ("unacked", "unacked_index", "unacked_mutex")},
                "socket_timeout": TIMEOUT,
                "socket_connect_timeout": TIMEOUT,
                "socket_keepalive": True,
                "socket_keepalive_options": {getattr(socket, n): _PROBES[n] for n in _PROBES if hasattr(socket, n)},
                "max_retries": 0,
            },
            accept_content=["json"],
            result_backend_thread_safe=True,
            result_backend_transport_options={"retry_policy": {"max_retries": 1}},
            result_expires=UNPOLLED,
            task_acks_late=True,  # with the next, a job whose solver dies goes back to its queue
            task_reject_on_worker_lost=True,
            task_ignore_result=True,  # a job stores its own, before it gives up its lease
            task_store_errors_even_if_ignored=True,
            task_publish_retry=False,
            task_time_limit=self.time_limit,
            worker_cancel_long_running_tasks_on_connection_loss=False,
            worker_enable_prefetch_count_reduction=False,
            worker_enable_remote_control=False,
            worker_lost_wait=0.5,
            worker_prefetch_multiplier=1,
            worker_proc_alive_timeout=60,
        )
        return app

    def send(self, redis: Any, key: str, work: Work, queue: str, sponsor: str = "") -> None:
        """Queue the job, unless a worker has it or it was queued lately.

        A job runs while it has waiters, or while its key is in the sorted set that `sponsor` names.
        """
        sent = self.name(queue, key)
        if redis.exists(self.name("lease", key)) or not redis.set(sent, 1, nx=True, ex=RESEND):
            return
        message = [key, self.encode(work), queue, sponsor, uuid.uuid4().hex, time.time()]
        try:
            self.celery.send_task(TASK, message, task_id=self.name(key), queue=self.name(queue), ignore_result=True)
        except OperationalError as error:
            raise ConnectionError(error) from None

    def withdraw(self, redis: Any, key: str) -> None:
        for queue in SLOW, QUICK:
            redis.zrem(self.name("open", queue), key)

    @property
    def _errors(self) -> Expected:
        return JobFailed, *self.expected

    def record(self, key: str, status: Status) -> None:
        told: dict[str, object]
        if status.value is not None:
            state, told = states.SUCCESS, {"value": status.value}
        elif status.error is not None:
            kind = [isinstance(status.error, kind) for kind in self._errors].index(True)
            state, told = states.SUCCESS, {"kind": kind, "error": str(status.error)}
        else:
            state, told = PROGRESS, {"stage": status.stage, "done": status.done}
        self.celery.backend.store_result(self.name(key), told, state)

    def status(self, key: str) -> Status:
        """As last recorded, by a job or by Celery."""
        task = self.celery.backend.get_task_meta(self.name(key), cache=False)
        told = task["result"]
        if task["status"] == states.FAILURE:
            return out_of_time(self.time_limit) if isinstance(told, TimeLimitExceeded) else failure(BROKEN)
        if task["status"] not in (states.SUCCESS, PROGRESS):
            return Status()
        return Status(error=self._errors[told["kind"]](told["error"])) if "error" in told else Status(**told)

    def forget(self, key: str) -> None:
        self.celery.backend.forget(self.name(key))


def _connection(address: str) -> dict[str, Any]:
    """Celery reads an address's options otherwise than Redis's client, and by default checks no certificate."""
    given = client(address).connection_pool.connection_kwargs
    user, password = (quote(given.get(part) or "", safe="") for part in ("username", "password"))
    host = given.get("host", "localhost")
    host = f"[{host}]" if ":" in host else host
    plain = f"redis://{user}:{password}@{host}:{given.get('port', 6379)}/{given.get('db', 0)}"
    return {
        "broker_read_url": plain,  # these two outrank a CELERY_BROKER_URL that is meant for another program
        "broker_write_url": plain,
        "broker_use_ssl": {name: value for name, value in given.items() if name.startswith("ssl_")},
    }
