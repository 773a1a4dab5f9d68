"""Builds the Dash application and serves it."""

import logging
import socket
from pathlib import Path

from dash import Dash
from werkzeug.serving import make_server

from .._errors import BadInput
from ..analysis.service import Service
from ..data.dataset import Paths
from . import callbacks, page, routes

ASSETS = Path(__file__).resolve().parents[1] / "assets"


def create_app(service: Service | None = None) -> Dash:
    service = service or Service()
    app = Dash(
        __name__,
        title="runrisk",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=page.DOCUMENT,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
    )
    app.layout = page.layout()
    callbacks.register(app, service)
    routes.register(app.server, service)
    return app


def serve(host: str, port: int, data: Paths) -> None:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise BadInput(f"Cannot listen on {host}:{port} ({error}). Choose another --host or --port.") from None
    service = Service(data)
    service.start()  # the solvers warm up while the page is built
    logging.getLogger("werkzeug").setLevel(logging.WARNING)  # polling would fill the screen
    server = make_server(host, port, create_app(service).server, threaded=True, fd=listener.fileno())
    print(f"runrisk is at http://{host}:{listener.getsockname()[1]}/ (Ctrl+C stops it)", flush=True)
    server.serve_forever()
