"""Servers, files and small conveniences that several test modules use."""

import contextlib
import functools
import http.server
import io
import os
import shutil
import socket
import ssl
import subprocess
import sys
import threading
import time
from pathlib import Path
from urllib.parse import parse_qs, urlparse

import numpy as np
import openpyxl
import pandas as pd
import pytest
import requests

ROOT = Path(__file__).resolve().parents[1]
KERNELS = ROOT / ".pytest_cache" / "kernels"
REAL_DATA = Path(os.environ.get("RUNRISK_TEST_DATA", ROOT.parent / "shared" / "data"))
BIN = Path(sys.executable).parent


def require(condition, reason):
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def make_home(folder):
    folder.mkdir(exist_ok=True)
    (folder / "kernels").symlink_to(KERNELS)
    return folder


def eventually(check, seconds=120):
    """The first true value that `check` returns."""
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


@functools.cache
def solved(model, **changes):
    settings = {**model.defaults, **changes}
    return model.economy(settings, model.solve(settings, lambda stage, done: None))


def visited(model, economy, quarters=20_000, seed=1):
    """States from a simulation, one to a row."""
    from runrisk.analysis.simulation.paths import long_run

    blocks = long_run(model, economy, quarters, seed, lambda stage, done: None)
    return np.concatenate([block.states for block in blocks]).reshape(-1, len(model.variables))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def self_signed(folder):
    """A certificate for 127.0.0.1, and its key."""
    require(shutil.which("openssl"), "openssl is not on the PATH")
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    words = [
        "openssl",
        "req",
        "-x509",
        "-nodes",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:prime256v1",
        "-subj",
        "/CN=test",
        "-addext",
    ]
    command = [*words, "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return certificate, key


@contextlib.contextmanager
def serving(command, home, cwd=ROOT, variables=(), stderr=None):
    """Runs a server, with {port} filled in, and yields its address and its process."""
    port = free_port()
    environment = {**os.environ, "RUNRISK_HOME": str(home), **dict(variables)}
    words = [str(word).replace("{port}", str(port)) for word in command]
    process = subprocess.Popen(words, env=environment, cwd=cwd, stderr=stderr)
    address = f"http://127.0.0.1:{port}"

    def healthy():
        assert process.poll() is None, "the server stopped"
        with contextlib.suppress(requests.ConnectionError):
            return requests.get(f"{address}/healthz", timeout=60).text == "OK"

    try:
        eventually(healthy)
        yield address, process
    finally:
        process.terminate()
        process.wait(60)


def descendants(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for each in lists for child in each.read_text().split()]
    return [each for child in children for each in (child, *descendants(child))]


def settled(ask):
    """The first reply that is not 202."""

    def attempt():
        reply = ask()
        return [reply] if reply.status_code != 202 else None

    return eventually(attempt, 240)[0]


def fred_file(code, values, start="1980Q1"):
    quarters = pd.period_range(start, periods=len(values), freq="Q")
    rows = [f"{quarter.start_time:%Y-%m-%d},{value}" for quarter, value in zip(quarters, values, strict=True)]
    return "\n".join([f"observation_date,{code}", *rows, ""]).encode()


def invented_balance_sheets():
    """FRED files for a broker-dealer sector whose leverage swings slowly."""
    leverage = 25 + 8 * np.sin(np.arange(180) / 9)
    return {
        "BOGZ1FL664090005Q": fred_file("BOGZ1FL664090005Q", 100 * leverage),
        "BOGZ1FL664190005Q": fred_file("BOGZ1FL664190005Q", 100 * leverage - 100),
    }


def invented_country(quarters=40):
    """Rows of date, GDP and leverage from 2001Q1, with decimals that leave no doubt about their mark."""
    growth = np.random.default_rng(0).normal(0.5, 0.6, quarters)
    gdp, leverage = 950 * np.exp(growth.cumsum() / 100), 15 + 2.5 * np.sin(np.arange(quarters) / 5)
    dates = pd.period_range("2001Q1", periods=quarters, freq="Q")
    return [(str(date), f"{a:.2f}", f"{b:.2f}") for date, a, b in zip(dates, gdp, leverage, strict=True)]


def text_file(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""]).encode()


def workbook(**sheets):
    """An xlsx file, from each sheet's rows."""
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def invented_tfp_workbook():
    """Laid out as Fernald's is."""
    header, growth = ["date", "dLP", "dtfp", "dtfp_util"], np.random.default_rng(0).normal(1, 3, 180).tolist()
    rows = [[f"{1980 + index // 4}:Q{index % 4 + 1}", 2, value, 0] for index, value in enumerate(growth)]
    return workbook(
        readme=[["Quarterly TFP"]],
        quarterly=[["Note: percent at an annual rate"], header, *rows, [], ["Full sample mean", 2, 1, 0]],
        annual=[header, [1980, 2, 1, 0], [1981, 2, 1, 0]],
    )


@contextlib.contextmanager
def mock_publisher(replies, certificate=()):
    """Answers on loopback from `replies`, by id. Yields its address and the ids asked.

    A reply is a body, a status, or a function that is given the handler. A list of them is used up in turn.
    """
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlparse(self.path)
            asked.append(parse_qs(address.query).get("id", [address.path])[0])
            reply = replies.get(asked[-1], 404)
            reply = reply.pop(0) if isinstance(reply, list) else reply
            if callable(reply):
                with contextlib.suppress(ConnectionError):  # the client may have given up
                    reply(self)
                return
            self.send_response(reply if isinstance(reply, int) else 200)
            self.end_headers()
            self.wfile.write(b"" if isinstance(reply, int) else reply)

        def log_message(self, *arguments):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        if certificate:
            secure = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            secure.load_cert_chain(*certificate)
            server.socket = secure.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http{'s' * bool(certificate)}://127.0.0.1:{server.server_port}/graph.csv", asked
        finally:
            server.shutdown()
