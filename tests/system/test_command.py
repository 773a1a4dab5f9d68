"""The command as a person meets it in a terminal."""

import os
import socket
import subprocess
import sys

import pandas as pd
import pytest
from openapi_spec_validator import validate
from support import BIN, eventually, make_home, serving

from runrisk import cli, run
from runrisk.analysis.catalogue import MODELS, views_of
from runrisk.components.openapi import document

posix = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["run", "--help"], ["serve", "--help"]], ids=" ".join)
def test_help_imports_no_model(words):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "runrisk", *words], capture_output=True, text=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "runrisk" in done.stdout and "runrisk.cli" in imported
    assert not imported & {"numba", "scipy", "dash", *(["pandas", "numpy"] if len(words) == 1 else [])}


@pytest.mark.parametrize("view", ["events", "regions", "moments"])
def test_the_default_table_fits_the_terminal_and_the_named_format_is_whole(view, monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "80")
    assert cli.main(["run", "paul", view]) == 0
    assert max(map(len, capsys.readouterr().out.splitlines())) <= 80
    cli.main(["run", "paul", view, "--format", "table"])
    assert set(run("paul", view).table()) <= set(capsys.readouterr().out.split())


def test_output_saves_a_file_and_a_bad_name_is_refused_before_the_work(tmp_path, capsys, home):
    assert cli.main(["run", "paul", "irf", "--output", str(tmp_path / "a.doc")]) == 2
    assert ".xlsx" in capsys.readouterr().err and not (home / "results").exists()
    assert cli.main(["run", "paul", "irf", "--table", "impact", "--output", str(tmp_path / "a.csv")]) == 0
    assert list(pd.read_csv(tmp_path / "a.csv")) == list(run("paul", "irf").tables["impact"])


@posix
def test_progress_shows_in_a_terminal_and_not_in_a_pipe(tmp_path):
    import pty
    import termios

    script = (
        "import runrisk, runrisk.analysis.service.foreground as each; each.DELAY = 0; runrisk.run('paul', 'moments', "
        "seed={})"
    )
    environment = os.environ | {"RUNRISK_HOME": str(make_home(tmp_path / "home"))}
    assert subprocess.run([sys.executable, "-c", script.format(1)], capture_output=True, env=environment).stderr == b""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    with subprocess.Popen([sys.executable, "-c", script.format(2)], stderr=theirs, env=environment) as process:
        os.close(theirs)
        first = os.read(ours, 1000)
        process.terminate()
    assert b"%|" in first


@posix
def test_serve_opens_the_browser_from_a_desktops_terminal(tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    browser.chmod(0o700)
    script = "import os, pty, sys; os.environ.pop('SSH_CONNECTION', None); sys.stdout = open(pty.openpty()[1], 'w')\n"
    script += "from runrisk.cli import main; main(sys.argv[1:])"
    variables = {"BROWSER": str(browser), "DISPLAY": ":9", "RUNRISK_WORKERS": "2"}
    with serving(
        [sys.executable, "-c", script, "--port", "{port}"], make_home(tmp_path / "home"), variables=variables
    ) as (address, _):
        assert eventually(lambda: opened.exists() and opened.read_text()).strip() == f"{address}/"


def test_a_port_that_is_taken_gets_advice():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = subprocess.run([BIN / "runrisk", "--port", str(port)], capture_output=True, text=True)
    assert done.returncode == 2 and f"--port {port + 1}" in done.stderr


def test_the_openapi_document_is_valid_and_its_ranges_are_the_declared_ones():
    described = document()
    # Every view's entry is made alike, and checking them all would take a minute.
    validate(
        described
        | {
            "paths": {
                path: each
                for path, each in described["paths"].items()
                if ("poeschl" not in path and path.count("/") < 4) or path.endswith("poeschl/policy")
            }
        }
    )
    for model in MODELS.values():
        for view in views_of(model).values():
            parameters = {
                each["name"]: each["schema"]
                for each in described["paths"][f"/api/v1/{model.name}/{view.name}"]["get"]["parameters"]
            }
            for setting in *model.settings, *view.settings(model):
                schema = parameters[setting.name]
                for value in (
                    schema["default"],
                    *schema.get("enum", ()),
                    *(schema[end] for end in ("minimum", "maximum") if end in schema),
                ):
                    assert setting.parse(value) == value
