"""Read by `gunicorn app:server` when it is run in this folder. See docs/deployment.md."""

from typing import Any

bind = "127.0.0.1:8050"
workers = 1  # it holds the queue, unless there is a broker; the solvers are processes of their own
threads = 128  # started as needed: each person can keep two waiting for a job, and cached answers need more
timeout = 120  # no request counts against this, but starting does, and a busy host is slow to start
keepalive = 15  # outlasts a look at the charts
graceful_timeout = 5  # a container is killed ten seconds after it is asked to stop
control_socket_disable = True  # it would need a writable home directory


def post_fork(arbiter: Any, worker: Any) -> None:
    from runrisk.__main__ import head_start

    head_start()


def post_worker_init(worker: Any) -> None:
    from runrisk.components.access import warn_if_open

    worker.wsgi.extensions["runrisk"].start()
    for address in worker.cfg.address:
        if isinstance(address, tuple):  # and not a Unix socket
            warn_if_open(address[0])
