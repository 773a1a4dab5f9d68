"""A browser, and a dashboard for it to open."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from browsing import SERVE
from support import invented_balance_sheets, invented_tfp_workbook, make_home, mock_publisher, require, serving


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    require(chromium, "chromium is not on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory, request):
    """It solves a slider's positions ahead only for a module that sets SOLVE_AHEAD, as that keeps every core busy."""
    variables = {"RUNRISK_PREFETCH": str(int(getattr(request.module, "SOLVE_AHEAD", False)))}
    with mock_publisher(invented_balance_sheets() | {"dtfp": invented_tfp_workbook()}) as (publisher, _):
        home = make_home(tmp_path_factory.mktemp("home"))
        (home / "results").symlink_to(Path(os.environ["RUNRISK_HOME"], "results"))
        with serving([sys.executable, "-c", SERVE, publisher, "{port}"], home, variables=variables) as (address, _):
            yield address


@pytest.fixture
def page(browser):
    page, problems = browser.new_page(viewport={"width": 1440, "height": 900}), []
    page.set_default_timeout(90_000)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on(
        "request",
        lambda sent: sent.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or problems.append(sent.url),
    )
    yield page
    page.close()
    assert problems == []
