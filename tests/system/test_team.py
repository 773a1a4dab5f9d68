"""Two web servers and two workers that share a Redis and no folder."""

import contextlib
import json
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import urlencode

import pandas as pd
import pytest
import requests
from hosting import GUNICORN, Log, RedisServer, solution_key
from hypothesis import given
from hypothesis import strategies as st
from support import BIN, KERNELS, eventually, fred_file, mock_publisher, serving, settled

from runrisk.analysis import run
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compiling, serialisation
from runrisk.analysis.service.request import validate
from runrisk.cache.shared_store import try_lease
from runrisk.cache.store import SHARING
from runrisk.cli import main
from runrisk.data import dataset
from runrisk.data.sources import download, uploads

INVESTMENT = fred_file("GPDIC1", [2000 - index / 4 for index in range(160)])


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    for name in STRUCTURAL:
        compiling.ensure_compiled(name)
    with RedisServer(tmp_path_factory.mktemp("redis")) as redis, contextlib.ExitStack() as stack:
        variables, workers = {"RUNRISK_BROKER": redis.address, "RUNRISK_WORKERS": "2", "RUNRISK_LOG": "debug"}, []
        for _ in range(2):
            home = tmp_path_factory.mktemp("worker")
            shutil.copytree(KERNELS, home / "kernels")
            environment = os.environ | variables | {"RUNRISK_HOME": str(home)}
            workers.append(subprocess.Popen([BIN / "runrisk", "worker"], env=environment, stderr=subprocess.PIPE))
            stack.callback(workers[-1].kill)
        logs, homes = [Log(each) for each in workers], [tmp_path_factory.mktemp("web") for _ in range(2)]
        sites = [stack.enter_context(serving(GUNICORN, home, variables=variables))[0] for home in homes]
        yield SimpleNamespace(redis=redis, sites=sites, homes=homes, workers=workers, logs=logs)


def logged(team, text):
    return [line for log in team.logs for line in log.holding(text)]


def result(site, path):
    return settled(lambda: requests.get(f"{site}/api/v1/{path}"))


def test_equal_requests_to_two_servers_make_one_job_and_two_views_one_solve(team):
    paths, key = (
        ["gkp/history?sunspot_probability=0.11", "gkp/irf?sunspot_probability=0.11&horizon=4"],
        solution_key("gkp", sunspot_probability=0.11),
    )
    asks = [(site, path) for site in team.sites for path in paths]
    with try_lease(team.redis.address, f"runrisk:lock:{key}"):
        for site, path in asks:
            eventually(lambda: requests.get(f"{site}/api/v1/{path}").json()["stage"] == SHARING)  # noqa: B023
    with ThreadPoolExecutor(4) as threads:
        replies = list(threads.map(lambda ask: result(*ask).json(), asks))
    assert replies[:2] == replies[2:]
    assert replies[0] == json.loads(run("gkp", "history", sunspot_probability=0.11).to_json())
    assert len(eventually(lambda: len(logged(team, " done: ")) >= 2 and logged(team, "Job "))) == 2
    assert len(logged(team, f"Computed {key}")) == 1


def test_a_maps_points_are_spread_over_both_workers_and_each_is_computed_once(team):
    settings = {"experiment": "map", "map_points": 3, "quarters": 20_000, "sunspot_probability": 0.12}
    path, alone = f"gkp/policy?{urlencode(settings)}", run("gkp", "policy", **settings)
    varied = [alone.meta["settings"][name] for name in ("sweep", "across")]

    def both_begun():
        requests.get(f"{team.sites[0]}/api/v1/{path}")
        return len(team.redis.client.keys("runrisk:lock:part:*")) >= 2

    with contextlib.ExitStack() as held:  # so that neither worker can finish before the other wakes
        keys = {
            solution_key("gkp", **{"sunspot_probability": 0.12} | point)
            for point in alone.tables["frontier"][varied].to_dict("records")
        }
        for key in keys - {solution_key("gkp"), solution_key("gkp", sunspot_probability=0.12)}:
            held.enter_context(try_lease(team.redis.address, f"runrisk:lock:{key}"))
        eventually(both_begun)
    assert result(team.sites[1], path).json() == json.loads(alone.to_json())
    assert len(eventually(lambda: len(parts := logged(team, "Computed part:")) >= 9 and parts)) == 9
    assert all(log.holding("Computed part:") for log in team.logs)


def test_an_upload_to_one_server_is_used_by_the_other_and_outlasts_the_cache(team, monkeypatch):
    headers = {"Content-Type": "application/octet-stream"}
    sent = requests.post(f"{team.sites[0]}/api/v1/uploads?name=mine.csv", INVESTMENT, headers=headers).json()
    monkeypatch.setenv("RUNRISK_BROKER", team.redis.address)
    assert main(["cache", "clear"]) == 0
    reply = result(team.sites[1], f"gkp/history?{sent['parameter']}=v1")
    assert reply.json()["meta"]["data"]["investment"]["source"] == "mine.csv"
    assert team.redis.client.ttl("runrisk:uploads/v1") == -1
    assert not any((home / "uploads").exists() for home in team.homes)


def test_files_from_before_the_broker_keep_opening_and_come_to_be_shared(team, home, monkeypatch):
    identity, _ = uploads.save("old.csv", INVESTMENT)
    with mock_publisher({"GPDIC1": INVESTMENT, "GDPC1": fred_file("GDPC1", range(9000, 9160))}) as (publisher, _):
        monkeypatch.setattr(download, "FRED", publisher)
        download.fetch(["investment"])
        monkeypatch.setenv("RUNRISK_BROKER", team.redis.address)
        download.fetch(["gdp"])
    assert dataset.load(uploads=[uploads.open_upload(identity, "v1")]).series["investment"].source == "old.csv"
    for query, source in ("", "GPDIC1.csv"), (f"upload.{identity}=v1", "old.csv"):
        data = result(team.sites[0], f"gkp/history?{query}").json()["meta"]["data"]
        assert (data["investment"]["source"], data["gdp"]["source"]) == (source, "GDPC1.csv")


def test_while_redis_is_down_the_server_says_so_and_then_recovers(team):
    site = team.sites[0]
    with team.redis.down():
        waiting, reading = (requests.get(f"{site}/api/v1/gkp/{path}") for path in ("irf?horizon=8", "history"))
        assert requests.get(f"{site}/healthz").text == "OK"
    assert (waiting.status_code, reading.status_code) == (202, 503)  # without the shared data it would be other numbers
    assert all("Redis" in reply.text for reply in (waiting, reading))
    assert result(site, "gkp/irf?horizon=8").json() == json.loads(run("gkp", "irf", horizon=8).to_json())
    assert logged(team, "Traceback") == []


def test_a_worker_stops_cleanly_and_the_other_carries_on(team):
    team.workers[0].terminate()
    assert team.workers[0].wait(60) == 0
    assert result(team.sites[1], "gkp/irf?horizon=12").status_code == 200


def test_gunicorn_on_loopback_answers_only_to_its_own_names(team):
    assert requests.get(team.sites[0], headers={"Host": "other.test"}).status_code == 403


def test_a_worker_needs_a_broker(capsys):
    assert main(["worker"]) == 2
    assert "needs RUNRISK_BROKER" in capsys.readouterr().err


@given(st.lists(st.floats(allow_infinity=False), min_size=1, max_size=9), st.text(max_size=9))
def test_a_request_reaches_its_worker_unchanged(values, text):
    request = validate("gkp", "history", {"trend_growth": 1.2345, "baseline.sunspot_probability": 0.2})
    monthly = pd.Series(values, pd.period_range("1999-11", periods=len(values), freq="M"), dtype=float) + 0.0
    series = replace(request.pool.series["gdp"], monthly=monthly, cautions=(text,))
    sent = replace(request, pool=dataset.Dataset({"gdp": series}, (text,), withheld={text: text}))
    received, _ = serialisation.decode(serialisation.encode(sent))
    assert (received.key, received.pinned, received.pool.notes) == (sent.key, sent.pinned, sent.pool.notes)
    pd.testing.assert_series_equal(received.pool.series["gdp"].monthly, monthly, check_exact=True)
    with pytest.raises(ValueError, match="changed on its way"):
        serialisation.decode(serialisation.encode(sent).replace(b"1.2345", b"1.2346"))
