"""The command and the HTTP route, which must agree with Python."""

import dataclasses
import io
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import requests
from support import BIN, make_home, serving, settled

from runrisk.analysis import NoSolution, catalogue, run
from runrisk.cache.jobs.runner import QueueFull, Status
from runrisk.cli import main
from runrisk.components.server import create_app


def test_the_command_prints_what_python_returns(capsys):
    result = run("rottner", "irf", leverage_tax=0.25, shock="tfp")
    words = ["run", "rottner", "irf", "--set", "leverage_tax=0.25", "--set", "shock=tfp", "--format"]
    assert main([*words, "json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(result.to_json())
    assert main([*words, "csv"]) == 0
    pd.testing.assert_frame_equal(pd.read_csv(io.StringIO(capsys.readouterr().out)), result.tables["responses"])
    assert main([*words, "table"]) == 0
    assert f"{result.summary['impact_distance']:.5g}  Recovery ratio on impact" in capsys.readouterr().out


def test_the_command_works_from_any_folder_and_prints_only_its_result_into_a_pipe(home, tmp_path):
    command = [BIN / "runrisk", "run", "rottner", "moments", "--set", "quarters=2000", "--format", "json"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert json.loads(finished.stdout)["meta"]["simulation"]["quarters"] == 2000
    assert finished.stderr == ""


def test_list_describes_every_setting(capsys):
    assert main(["list"]) == 0
    printed = capsys.readouterr().out
    assert all(name in printed for model in catalogue.MODELS.values() for name in catalogue.all_settings(model))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run rottner irf --set leverage_tax=2", "leverage_tax (Leverage tax) must be a number from 0 to 1"),
        ("run rottner irf --set leverage_tax", "NAME=VALUE"),
        ("run rottner irf --set seed=1 --set seed=2", "given twice"),
        ("run rottner irf --table nothing", "--table must be one of responses"),
        ("run rottner history --data nowhere.csv", "nowhere.csv cannot be read"),
        ("run nobody irf", "no model"),
        ("--port 99999", "Cannot listen"),
    ],
)
def test_bad_input_exits_with_2_and_a_sentence(capsys, words, message):
    assert main(words.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert printed.out == ""


def test_no_solution_exits_with_1(home, monkeypatch, capsys):
    def fail(settings, progress):
        raise NoSolution("The solve did not converge.")

    monkeypatch.setitem(catalogue.MODELS, "rottner", dataclasses.replace(catalogue.MODELS["rottner"], solve=fail))
    assert main(["run", "rottner", "moments"]) == 1
    assert capsys.readouterr().err == "runrisk: The solve did not converge.\n"


@pytest.fixture(scope="module")
def gunicorn(tmp_path_factory):
    home = make_home(tmp_path_factory.mktemp("home"))
    with serving([BIN / "gunicorn", "app:server", "--bind", "127.0.0.1:{port}"], home) as (address, _):
        yield address


def test_the_route_answers_202_and_then_what_python_returns(gunicorn):
    address = f"{gunicorn}/api/v1/rottner/events?leverage_tax=0.25"
    first = requests.get(address)
    assert first.status_code == 202
    assert first.json()["stage"]
    with ThreadPoolExecutor(4) as threads:
        replies = list(threads.map(lambda _: settled(lambda: requests.get(address)).json(), range(4)))
    assert replies == [json.loads(run("rottner", "events", leverage_tax=0.25).to_json())] * 4


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("v1/rottner/moments?leverage_tax=nan", 400, "from 0 to 1"),
        ("v1/rottner/moments?seed=1&seed=2", 400, "given twice"),
        ("v1/rottner/history?data=mine.csv", 400, "no setting 'data'"),
        ("v1/rottner/history?forecast_from=1900Q1", 400, "from 1985Q1 to"),
        ("v1/nobody/moments", 404, "no model"),
        ("v1/rottner/nothing", 404, "no view"),
        ("v2/rottner/moments", 404, "no such route"),
    ],
)
def test_the_route_refuses_bad_input(gunicorn, path, status, message):
    reply = settled(lambda: requests.get(f"{gunicorn}/api/{path}"))
    assert reply.status_code == status
    assert message in reply.json()["error"]


@pytest.mark.parametrize(("error", "status"), [(NoSolution("No solution."), 422), (QueueFull("Full."), 429)])
def test_the_route_reports_what_the_service_could_not_do(error, status):
    class Failing:
        data = ()

        def start(self):
            pass

        def ask(self, requests):
            if isinstance(error, QueueFull):
                raise error
            return [Status(error=error)]

    reply = create_app(Failing()).server.test_client().get("/api/v1/rottner/moments")
    assert (reply.status_code, reply.json) == (status, {"error": str(error)})
