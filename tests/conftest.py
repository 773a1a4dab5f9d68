"""Tests run in a temporary RUNRISK_HOME. Only the compiled kernels are kept between runs."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from browsing import SERVE
from hypothesis import settings
from playwright.sync_api import sync_playwright
from support import (
    KERNELS,
    REAL_DATA,
    ROOT,
    invented_balance_sheets,
    invented_tfp_workbook,
    make_home,
    mock_publisher,
    require,
    serving,
)

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")

# Kernels choose their folder when they are imported, which is before any fixture runs.
if "PYTEST_XDIST_WORKER" not in os.environ:  # parallel processes inherit this one's, and so share their solves
    _session_home = tempfile.TemporaryDirectory()
    KERNELS.mkdir(parents=True, exist_ok=True)
    os.environ["RUNRISK_HOME"] = str(make_home(Path(_session_home.name)))
    Path(_session_home.name, "results").mkdir()
for _name in "DATA", "BROKER", "PASSWORD", "PREFIX":
    os.environ.pop(f"RUNRISK_{_name}", None)


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Parallel test processes start from opposite ends, so that each model is compiled by only one of them."""
    from runrisk.analysis.catalogue import STRUCTURAL
    from runrisk.analysis.service.compiling import ensure_compiled

    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        for name in sorted(STRUCTURAL, reverse=worker == "gw0"):
            ensure_compiled(name)


@pytest.fixture
def copy(tmp_path):
    leave = shutil.ignore_patterns(".*", "tests", "build", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "runrisk", ignore=leave)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """For tests that depend on what is cached or downloaded. The others share one home, and so their solves."""
    folder = make_home(tmp_path / "home")
    monkeypatch.setenv("RUNRISK_HOME", str(folder))
    return folder


@pytest.fixture
def textbook(monkeypatch):
    """Puts the example model in the catalogue."""
    from runrisk.analysis import catalogue
    from runrisk.models.textbook import TEXTBOOK

    for models in catalogue.STRUCTURAL, catalogue.MODELS:
        monkeypatch.setitem(models, TEXTBOOK.name, TEXTBOOK)


@pytest.fixture(scope="session")
def real_data():
    require(REAL_DATA.is_dir(), "real US data are absent; point RUNRISK_TEST_DATA at them")
    return REAL_DATA


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    require(chromium, "chromium is not on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    with mock_publisher(invented_balance_sheets() | {"dtfp": invented_tfp_workbook()}) as (publisher, _):
        home = make_home(tmp_path_factory.mktemp("home"))
        (home / "results").symlink_to(Path(os.environ["RUNRISK_HOME"], "results"))
        with serving([sys.executable, "-c", SERVE, publisher, "{port}"], home) as (address, _):
            yield address


@pytest.fixture
def page(browser):
    page, problems = browser.new_page(viewport={"width": 1440, "height": 900}), []
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on(
        "request",
        lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or problems.append(sent.url),
    )
    yield page
    page.close()
    assert problems == []


def pytest_make_parametrize_id(val, argname):
    """A workbook's bytes hold the time at which it was made, and parallel processes must agree on every test's name."""
    if isinstance(val, bytes):
        return argname
    return val[:40].encode("unicode_escape").decode() if isinstance(val, str) else None
