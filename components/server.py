"""Builds the Dash application and serves it."""

import errno
import logging
import mimetypes
import signal
import socket
import sys
import threading
import webbrowser

from dash import Dash
from werkzeug.serving import make_server

from .._errors import BadInput
from ..analysis import catalogue
from ..analysis.service.background import Service
from ..data.sources.paths import Paths
from . import access, api, compression, openapi
from .controls import callbacks, layout
from .panes import routes


def _layout_as_saved() -> object:
    """A person's own model may have gained a slider since the page was last loaded."""
    catalogue.reload_files()
    return layout.layout()


def create_app(service: Service | None = None) -> Dash:
    service = service or Service()
    # Windows takes these from its registry, where scripts are often plain text, which a browser will not run.
    for kind, suffix in ("text/javascript", ".js"), ("text/css", ".css"), ("image/svg+xml", ".svg"):
        mimetypes.add_type(kind, suffix)
    app = Dash(
        __name__,
        title="runrisk",
        update_title="",
        assets_folder=str(layout.ASSETS),
        requests_pathname_prefix=f"{access.path_prefix()}/",
        index_string=layout.DOCUMENT,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    app.layout = _layout_as_saved if catalogue.OWN_FILES else layout.layout()
    callbacks.register(app)
    routes.register(app.server, service)
    api.register(app.server, service)
    compression.register(app.server)
    openapi.register(app.server)
    access.protect(app)
    app.server.extensions["runrisk"] = service  # for gunicorn to start
    return app


def serve(host: str, port: int, data: Paths, *, browse: bool = False) -> None:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        if isinstance(error, OSError) and error.errno in (errno.EADDRINUSE, getattr(errno, "WSAEADDRINUSE", None)):
            raise BadInput(
                f"Port {port} is taken. If runrisk is running already, open http://{host}:{port}/. Otherwise choose "
                f"another port, as in: runrisk serve --port {port + 1}"
            ) from None
        raise BadInput(f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port.") from None
    service = Service(data)
    service.start()  # the solvers warm up while the page is built
    access.warn_if_open(host)
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # polling would fill the screen
    server = make_server(host, port, create_app(service).server, threaded=True, fd=listener.fileno())
    shown = f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.getsockname()[1]}{access.path_prefix()}/"
    print(f"runrisk is at {address} (Ctrl+C stops it)", flush=True)
    if browse:  # on a thread, as some browsers hold their caller until they close
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that temporary files are removed
    server.serve_forever()
