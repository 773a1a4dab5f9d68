"""Compresses replies for people who are not on this machine. A chart's JSON shrinks to a third or less."""

import gzip
import threading

from cachetools import LRUCache, cached
from flask import Flask, Response, request

from .access import is_local

SMALLEST = 1000  # bytes
_TEXT = "application/json", "text/javascript", "text/css", "text/html", "image/svg+xml"


def register(server: Flask) -> None:
    @server.after_request
    def compress(response: Response) -> Response:
        if response.mimetype not in _TEXT or response.status_code != 200 or response.content_encoding:
            return response
        response.vary.add("Accept-Encoding")
        if is_local() or not request.accept_encodings["gzip"]:
            return response
        response.direct_passthrough = False  # a file must be read
        if len(content := response.get_data()) >= SMALLEST:
            script = response.mimetype == "text/javascript"
            response.set_data(_script(content) if script else gzip.compress(content, compresslevel=1))
            response.content_encoding = "gzip"
            if tag := response.get_etag()[0]:
                response.set_etag(tag, weak=True)
        return response


@cached(LRUCache(64), key=hash, lock=threading.Lock())
def _script(content: bytes) -> bytes:
    """They are few, large and always the same, so each is compressed once, and well."""
    return gzip.compress(content, compresslevel=6)
