"""Who may reach the server, at what path, and what a browser may do with its replies."""

import contextlib
import hmac
import ipaddress
import logging
import os
import re
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from dash import Dash
from flask import Response, jsonify, make_response, request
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


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def is_local() -> bool:
    """Whether the request comes from this machine's own browser or script, and not by way of a proxy."""
    source = _name(request.headers.get("Referer", "")) or _name(request.host)
    return _is_loopback(request.remote_addr or "") and _is_loopback(source) and "X-Forwarded-For" not in request.headers


def warn_if_open(host: str) -> None:
    if not _is_loopback(host) and not _password():
        log.warning("Anyone who can reach %s can use this server. Set RUNRISK_PASSWORD to ask for a password.", host)


def _name(address: str) -> str:
    """Of the host, in an address or a Host header."""
    try:
        return (urlsplit(address if "//" in address else f"//{address}").hostname or "").rstrip(".")
    except ValueError:
        return address


def _known_names() -> list[str]:
    return [_name(each) for each in os.environ.get("RUNRISK_HOSTS", "").replace(",", " ").split()]


def _is_ours(name: str, known: list[str]) -> bool:
    """A site can point its own name at this machine, and its pages may then read ours. It cannot own a number."""
    with contextlib.suppress(ValueError):
        return bool(ipaddress.ip_address(name))
    return not name or _is_loopback(name) or any(fnmatchcase(name, each) for each in known)


def _from_another_site(known: list[str]) -> bool:
    """Following a link to the page does not count. Scripts send none of these headers."""
    headers, for_api = request.headers, request.path.startswith("/api/")
    if site := headers.get("Sec-Fetch-Site"):
        link = headers.get("Sec-Fetch-Mode") == "navigate" and request.method == "GET" and not for_api
        return site not in ("same-origin", "none") and not link
    # Over plain HTTP to another machine, browsers say less. What we take by POST they never send across sites.
    source = _name(headers.get("Origin") or headers.get("Referer", ""))
    foreign = source not in ("", _name(request.host)) and not any(fnmatchcase(source, each) for each in known)
    return for_api and request.method != "POST" and (foreign or headers.get("Accept", "").startswith("image/"))


def _refuse_strangers(known: list[str], has_password: bool) -> Response | None:
    # A browser gives the password only to the name that it was entered for, so with one any name is safe.
    checked = known or (_is_loopback(request.environ.get("SERVER_NAME", "")) and not has_password)
    if request.path == "/healthz":
        return None
    if checked and not _is_ours(_name(request.headers.get("Host", "")), known):
        reason = "This server does not answer to that name. If it is behind a proxy, put the name in RUNRISK_HOSTS."
    elif _from_another_site(known):
        reason = "This server takes no requests from other sites' pages. Paste the address into the address bar."
    else:
        return None
    return make_response(jsonify(error=reason), 403)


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

    guards = [partial(_refuse_strangers, _known_names(), bool(password)), *([ask_for_password] if password else [])]
    server.before_request_funcs.setdefault(None, [])[:0] = guards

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
