"""The plain command, on any system."""

import subprocess
import sys

import pytest
import requests
from support import ROOT, eventually, make_home, mock_publisher, require, serving, settled


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    command = [sys.executable, "-m", "runrisk", "serve", "--port", "{port}"]
    with serving(command, make_home(tmp_path_factory.mktemp("home"))) as (address, _):
        yield address


def test_it_serves_the_page_and_a_result_but_not_under_a_strangers_name(address):
    assert "<title>runrisk</title>" in requests.get(address).text
    assert settled(lambda: requests.get(f"{address}/api/v1/rottner/irf")).json()["tables"]["responses"]
    assert requests.get(f"{address}/api/v1/rottner/irf", headers={"Host": "other.test"}).status_code == 403


def test_another_sites_images_start_nothing_and_its_link_opens_the_page(address, browser):
    html = f'<img src="{address}/api/v1/rottner/policy"><a href="{address}/?view=about">runrisk</a>'.encode()

    def reply(handler):
        handler.send_response(200)
        handler.send_header("Content-Type", "text/html")
        handler.end_headers()
        handler.wfile.write(html)

    page, statuses = browser.new_page(), []
    # Chromium hides such a reply from the page, but not from its own tools.
    tools = page.context.new_cdp_session(page)
    tools.on("Network.responseReceivedExtraInfo", lambda event: statuses.append(event["statusCode"]))
    tools.send("Network.enable")
    with mock_publisher({"/graph.csv": reply, "/favicon.ico": 204}) as (other, _):
        page.goto(other.replace("127.0.0.1", "localhost"))
        eventually(lambda: page.wait_for_timeout(50) or 403 in statuses)
        with page.expect_navigation() as opened:
            page.click("a")
    assert (opened.value.status, 202 in statuses) == (200, False)
    page.close()


def test_a_clone_on_windows_keeps_the_scripts_line_endings(tmp_path):
    require((ROOT / ".git").exists(), "this is not a clone")
    command = ["git", "-c", "core.autocrlf=true", "checkout-index", f"--prefix={tmp_path.as_posix()}/"]
    subprocess.run([*command, "scripts/container_entry.sh"], cwd=ROOT, check=True)
    assert b"\r" not in (tmp_path / "scripts" / "container_entry.sh").read_bytes()
