"""Who may reach the server, at what path, and what a browser may do with its replies."""

import hmac
import ipaddress
import logging
import os
import re
from collections.abc import Callable, Iterable
from typing import Any

from dash import Dash
from flask import Response, jsonify, request
from werkzeug.utils import redirect

from .._errors import BadInput
from ..data.limits import MEGABYTE

REQUEST_BYTES = MEGABYTE  # the upload route sets a limit of its own

log = logging.getLogger(__name__)


def _password() -> bytes:
    return os.fsencode(os.environ.get("RUNRISK_PASSWORD", ""))


def path_prefix() -> str:
    """Empty, or like /tools/runrisk."""
    given = os.environ.get("RUNRISK_PREFIX", "").strip("/")
    if not re.fullmatch(r"[\w.~/-]*", given, re.ASCII):
        raise BadInput(f"RUNRISK_PREFIX must be a path such as /runrisk, not {given!r}.")
    return given and f"/{given}"


def warn_if_open(host: str) -> None:
    try:
        private = ipaddress.ip_address(host).is_loopback
    except ValueError:
        private = host == "localhost"
    if not private and not _password():
        log.warning("Anyone who can reach %s can use this server. Set RUNRISK_PASSWORD to ask for a password.", host)


def protect(app: Dash) -> None:
    """After the last callback, because the policy names each of Dash's inline scripts."""
    server, password = app.server, _password()
    server.config.update(DEBUG=False, MAX_CONTENT_LENGTH=REQUEST_BYTES)
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    )

    def ask_for_password() -> Response | None:
        given = request.authorization
        if request.path == "/healthz" or (given and hmac.compare_digest((given.password or "").encode(), password)):
            return None
        refusal = jsonify(error="This server needs its password, with any user name.")
        refusal.status_code, refusal.headers["WWW-Authenticate"] = 401, 'Basic realm="runrisk", charset="UTF-8"'
        return refusal

    if password:
        server.before_request_funcs.setdefault(None, []).insert(0, ask_for_password)

    @server.after_request
    def restrict(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"  # a link can hold the id of an upload
        return response

    if prefix := path_prefix():
        server.wsgi_app = _under(prefix, server.wsgi_app)


def _under(prefix: str, application: Callable[..., Iterable[bytes]]) -> Callable[..., Iterable[bytes]]:
    """Some proxies pass the prefix on and some strip it, so both are served."""

    def serve(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path, query = environ.get("PATH_INFO", ""), environ.get("QUERY_STRING")
        if path == prefix:  # the page's relative addresses need the slash
            return redirect(f"{prefix}/?{query}" if query else f"{prefix}/", 308)(environ, start_response)
        if path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix)
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return serve
