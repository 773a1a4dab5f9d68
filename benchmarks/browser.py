"""What the rows that drive a browser share: servers on loopback, and Chromium."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

import requests
from playwright.sync_api import Browser, sync_playwright
from timing import PEERS

from runrisk._home import home

OURS = [sys.executable, "-m", "runrisk", "serve", "--port", "{port}"]
STOCK = [sys.executable, str(Path(__file__).with_name("peers") / "stock_dash.py")]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LAPTOP = {"width": 1366, "height": 768}


@contextlib.contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


def compiled_home(folder: Path) -> Path:
    """With every model's kernels, so that nothing compiles meanwhile, and with no result."""
    subprocess.run([*OURS[:3], "cache", "warm"], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    folder.mkdir()
    (folder / "kernels").symlink_to(home("kernels"))
    return folder


@contextlib.contextmanager
def serving(command: list[str], folder: Path, variables: Mapping[str, str] = {}) -> Iterator[str]:
    """Solving ahead is off, unless `variables` turn it on."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(PEERS / "dash")]))
    environment = {**os.environ, "RUNRISK_HOME": str(folder), "RUNRISK_PREFETCH": "0", "PYTHONPATH": path, **variables}
    words, address = [word.replace("{port}", str(port)) for word in command], f"http://127.0.0.1:{port}/"
    server = subprocess.Popen(
        words, env=environment, cwd=folder.parent, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    try:
        while not _answers(address):
            if server.poll() is not None:
                raise RuntimeError(f"The server stopped: {' '.join(words)}")
            time.sleep(0.02)
        yield address
    finally:
        server.terminate()
        server.wait()


def _answers(address: str) -> bool:
    with contextlib.suppress(requests.ConnectionError):
        return requests.get(address, timeout=60).ok
    return False
