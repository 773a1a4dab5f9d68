"""The docs' commands that install or serve. pip is kept offline, and finds the dependencies in this environment."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig

import requests
from hosting import RedisServer
from manual import PAGES, commands
from support import BIN, ROOT, make_home, require, serving, settled

OFFLINE = {
    "PYTHONPATH": sysconfig.get_path("purelib"),
    "PIP_CONFIG_FILE": os.devnull,
    "PIP_NO_INDEX": "1",
    "PIP_FIND_LINKS": "",
    "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one backwards
}


def shows_the_page(address):
    page = requests.get(address).text
    return "<title>runrisk" in page and requests.get(f"{address}/assets/panes.js").text.startswith("//")


def test_make_run_installs_and_serves(copy, tmp_path):
    require(shutil.which("make"), "make is not on the PATH")
    assert commands("make") == [["make", "run"], ["make", "test"]]  # the second is what runs these tests
    words = ["make", "run", f"PYTHON={sys.executable}", "VENV=.venv", "ARGS=--port {port}"]
    with serving(words, tmp_path / "home", copy, OFFLINE | {"MAKEFLAGS": ""}) as (address, _):
        assert shows_the_page(address)


def test_every_make_target_that_the_docs_name_exists():
    targets = {each for page in PAGES for each in re.findall(r"`make (\w+)", page.read_text(encoding="utf-8"))}
    subprocess.run(["make", "--dry-run", *targets], cwd=ROOT, check=True, capture_output=True)


def test_pip_installs_a_command_that_serves_away_from_the_source(copy, tmp_path):
    programs = tmp_path / "venv" / "bin"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", programs.parent], check=True)
    for words in commands("pip"):
        done = subprocess.run(
            [programs / "python", "-m", *words], cwd=copy, env=os.environ | OFFLINE, capture_output=True, text=True
        )
        assert done.returncode == 0 and "does not provide the extra" not in done.stderr, done.stderr
    shutil.rmtree(copy)
    assert ["runrisk"] in commands("runrisk")
    with serving([programs / "runrisk", "--port", "{port}"], tmp_path / "home", tmp_path, OFFLINE) as (address, _):
        assert shows_the_page(address)
        assert settled(lambda: requests.get(f"{address}/api/v1/gar/history?indicator=none")).json()["summary"]


def test_the_commands_for_many_machines_answer_a_request(tmp_path):
    [(_, assignment)], [server] = commands("export"), commands("gunicorn")
    assert ["runrisk", "worker"] in commands("runrisk")
    server = [BIN / server[0], *(word.replace("0.0.0.0:8050", "127.0.0.1:{port}") for word in server[1:])]
    with RedisServer(tmp_path) as redis:
        variables, home = {assignment.partition("=")[0]: redis.address}, make_home(tmp_path / "home")
        worker = subprocess.Popen([BIN / "runrisk", "worker"], env=os.environ | variables | {"RUNRISK_HOME": str(home)})
        try:
            with serving(server, home, variables=variables) as (address, _):
                assert settled(lambda: requests.get(f"{address}/api/v1/paul/irf")).json()["summary"]
        finally:
            worker.terminate()
            worker.wait(60)
        assert redis.client.hlen("runrisk:results")
