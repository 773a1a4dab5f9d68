"""The connection to the Redis server that RUNRISK_BROKER names."""

import contextlib
import logging
import os
import time
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from typing import Any

from ._errors import BadInput, Unavailable

TIMEOUT = 2.0  # seconds
REST = 1.0  # seconds for which a silent server is left alone, or each step of a request would wait out the time-out
SILENT = "Redis, which holds the jobs and results, is not answering."

log = logging.getLogger(__name__)

_failed: dict[str, float] = {}  # when each address last did, if it has not answered since


def broker() -> str:
    """Its address, or nothing if this machine works alone."""
    return os.environ.get("RUNRISK_BROKER", "").strip()


@cache
def client(address: str) -> Any:
    """Checks the address, and does not connect yet."""
    if not (find_spec("redis") and find_spec("celery")):
        raise BadInput("RUNRISK_BROKER needs Celery and its Redis client. Install them with: pip install '.[team]'")
    import redis

    with contextlib.suppress(ValueError, TypeError, redis.RedisError):
        if address.startswith(("redis://", "rediss://")):
            # Older clients check less by default. Options in the address outrank these.
            checks = {"ssl_cert_reqs": "required", "ssl_check_hostname": True} if address.startswith("rediss") else {}
            made = redis.Redis.from_url(address, socket_timeout=TIMEOUT, socket_connect_timeout=TIMEOUT, **checks)
            pool = made.connection_pool
            pool.connection_class(**pool.connection_kwargs)  # which refuses an unknown option
            return made
    # Not quoted, as it may hold a password.
    raise BadInput(
        "RUNRISK_BROKER must be an address such as redis://HOST:6379/0, or rediss://... for TLS, with no options but "
        "those of redis-py."
    )


@contextlib.contextmanager
def reaching(address: str) -> Iterator[Any]:
    """Yields the client, and turns its failures into Unavailable. An outage is logged once."""
    connection = client(address)
    from redis import exceptions

    if time.monotonic() < _failed.get(address, -REST) + REST:
        raise Unavailable(SILENT)
    try:
        yield connection
    except exceptions.ResponseError as error:  # its memory or its disk is full, say
        raise Unavailable(f"Redis, which holds the jobs and results, refuses: {str(error)[-160:]}") from None
    except (exceptions.RedisError, ConnectionError) as error:
        if address not in _failed:
            log.warning("%s (%s)", SILENT, error)
        _failed[address] = time.monotonic()
        raise Unavailable(SILENT) from None
    if _failed.pop(address, None):
        log.warning("Redis is answering again.")
