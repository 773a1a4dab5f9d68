"""The HTTP interface."""

import io
from concurrent.futures import ThreadPoolExecutor, wait
from typing import IO

from flask import Flask, Response, jsonify, request

from .._errors import BadInput, NoSolution, NotFound, Unavailable
from ..analysis.service.background import Service
from ..analysis.service.request import once_each, validate
from ..cache.jobs.processes import release_memory
from ..cache.jobs.runner import JobFailed, QueueFull
from ..data import limits
from ..data.reading.reader import Reading
from ..data.reading.sheet import printable
from ..data.sources import uploads

_STATUS = {NotFound: 404, limits.TooLarge: 413, BadInput: 400, NoSolution: 422}
_STATUS |= {QueueFull: 429, JobFailed: 500, Unavailable: 503}

TURN_WAIT = 120.0  # seconds
# Reading a file takes several times its size, and the C library keeps that memory for the thread that used it.
_large_uploads = ThreadPoolExecutor(1, "upload")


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
            small = request.content_length is not None and request.content_length <= limits.MEGABYTE
            identity, reading = (_save if small else _save_in_turn)(name, request.stream)
        except (BadInput, QueueFull) as error:
            return _failure(error)
        series = {each.name: each.describe() for each in reading.series}
        parameter = uploads.PARAMETER + identity
        return _reply(
            201,
            parameter=parameter,
            value=uploads.first_choices(reading),
            series=series,
            problem=reading.problem or None,
        )

    @server.get("/api/", defaults={"rest": ""})
    @server.get("/api/<path:rest>")
    def unknown(rest: str) -> Response:  # Dash would answer with the page
        return _failure(NotFound("There is no such route. Results are at /api/v1/MODEL/VIEW."))


def _save_in_turn(name: str, stream: IO[bytes]) -> tuple[str, Reading]:
    """Large files are taken one at a time. The others wait unread, and so take no memory."""
    saving = _large_uploads.submit(_save, name, stream)
    _large_uploads.submit(release_memory)
    if not wait([saving], TURN_WAIT).done and saving.cancel():
        raise QueueFull("The server is busy with other large files. Try again in a minute.")
    return saving.result()


def _save(name: str, stream: IO[bytes]) -> tuple[str, Reading]:
    return uploads.save(name, _body(stream, limits.FILE_BYTES + 1))


def _body(stream: IO[bytes], limit: int) -> bytes:
    """No more than `limit` bytes, as a chunked request declares no length."""
    body = io.BytesIO()
    while body.tell() < limit and (block := stream.read(min(limit - body.tell(), limits.MEGABYTE))):
        body.write(block)
    return body.getvalue()


def _failure(error: Exception) -> Response:
    return _reply(next(status for kind, status in _STATUS.items() if isinstance(error, kind)), error=str(error))
