"""The HTTP interface."""

import contextlib
import threading
from collections.abc import Iterator

from flask import Flask, Response, jsonify, request

from .._errors import BadInput, NoSolution, NotFound, Unavailable
from ..analysis.service.background import Service
from ..analysis.service.request import once_each, validate
from ..cache.jobs.runner import JobFailed, QueueFull
from ..data import limits
from ..data.reading.choices import LINK_FORMAT
from ..data.reading.sheet import printable
from ..data.sources import uploads

_STATUS = {NotFound: 404, limits.TooLarge: 413, BadInput: 400, NoSolution: 422}
_STATUS |= {QueueFull: 429, JobFailed: 500, Unavailable: 503}

TURN_WAIT = 120.0  # seconds
_large_upload = threading.Lock()  # reading a file takes many times its size


def _reply(status: int, **body: object) -> Response:
    response = jsonify(body)
    response.status_code = status
    if status in (202, 429, 503):
        response.headers["Retry-After"] = "1"
    return response


def register(server: Flask, service: Service) -> None:
    @server.before_request
    def start_solvers() -> None:
        service.start()

    server.register_error_handler(Unavailable, _failure)

    @server.get("/healthz")
    def health() -> Response:
        return Response("OK", mimetype="text/plain")

    @server.get("/api/v1/<model>/<view>")
    def result(model: str, view: str) -> Response:
        try:
            [status] = service.ask([validate(model, view, once_each(request.args.items(multi=True)), service.data)])
            if status.error is not None:
                return _failure(status.error)
        except (BadInput, QueueFull) as error:
            return _failure(error)
        if status.value is None:
            return _reply(202, stage=status.stage, progress=status.done)
        return Response(status.value, mimetype="application/json")

    @server.post("/api/v1/uploads")
    def upload() -> Response:
        # No form on another site can send this type, so none can fill a colleague's disk.
        if request.mimetype != "application/octet-stream":
            return _reply(415, error="Send the file itself as the body, with Content-Type: application/octet-stream.")
        request.max_content_length = limits.FILE_BYTES + 1
        name = printable(request.args.get("name", "upload"), 200)
        try:
            limits.check_size(name, request.content_length or 0)
            with _turn_to_upload():
                identity, reading = uploads.save(name, _body(limits.FILE_BYTES + 1))
        except (BadInput, QueueFull) as error:
            return _failure(error)
        series = {each.name: each.describe() for each in reading.series}
        parameter = uploads.PARAMETER + identity
        return _reply(201, parameter=parameter, value=LINK_FORMAT, series=series, problem=reading.problem or None)

    @server.get("/api/", defaults={"rest": ""})
    @server.get("/api/<path:rest>")
    def unknown(rest: str) -> Response:  # Dash would answer with the page
        return _failure(NotFound("There is no such route. Results are at /api/v1/MODEL/VIEW."))


@contextlib.contextmanager
def _turn_to_upload() -> Iterator[None]:
    """Large files are taken one at a time. The others wait unread, and so take no memory."""
    with contextlib.ExitStack() as stack:
        if request.content_length is None or request.content_length > limits.MEGABYTE:
            if not _large_upload.acquire(timeout=TURN_WAIT):
                raise QueueFull("The server is busy with other large files. Try again in a minute.")
            stack.callback(_large_upload.release)
        yield


def _body(limit: int) -> bytes:
    """No more than `limit` bytes, as a chunked request declares no length."""
    body = bytearray()
    while block := request.stream.read(min(limit - len(body), limits.MEGABYTE)):
        body += block
        if len(body) >= limit:
            break
    return bytes(body)


def _failure(error: Exception) -> Response:
    return _reply(next(status for kind, status in _STATUS.items() if isinstance(error, kind)), error=str(error))
