"""A server under the faults that others have reported of Dash, diskcache, numba and gunicorn, and behind its guards."""

import contextlib
import json
import os
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests
from browsing import assert_shows, settle
from hosting import GUNICORN, Log, solution_key
from support import BIN, descendants, eventually, make_home, serving, settled

from runrisk.analysis import run
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compiling, compute
from runrisk.analysis.service.request import validate
from runrisk.analysis.service.workers import work_of
from runrisk.cache.jobs.local import Jobs
from runrisk.cache.locks import try_lock
from runrisk.cache.store import SHARING
from runrisk.solvers.runtime.parallel import limit_threads

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="processes are found through /proc")

PASSWORD = "sésame"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """The shipped command, with a password, a path prefix and no home directory, forked after its imports."""
    for name in STRUCTURAL:
        compiling.ensure_compiled(name)
    home = make_home(tmp_path_factory.mktemp("home"))
    variables = {"HOME": os.devnull, "RUNRISK_PASSWORD": PASSWORD, "RUNRISK_PREFIX": "/tools/runrisk"}
    variables |= {"RUNRISK_LOG": "debug", "RUNRISK_WORKERS": "2", "RUNRISK_PREFETCH": "0"}
    command = [*GUNICORN, "--preload", "--timeout", "5"]
    with serving(command, home, variables=variables, stderr=subprocess.PIPE) as (address, process):
        site = f"{address}/tools/runrisk"

        def get(path):
            return requests.get(f"{site}/api/v1/{path}", auth=(b"anyone", PASSWORD.encode()))

        yield SimpleNamespace(site=site, home=home, pid=process.pid, log=Log(process), get=get)


@contextlib.contextmanager
def mid_solve(home, get, sunspot):
    """Yields the path of a request whose job is running, and cannot finish before the block does."""
    path = f"gkp/history?sunspot_probability={sunspot}"
    with try_lock(home / "results" / "locks", solution_key("gkp", sunspot_probability=sunspot)):
        eventually(lambda: get(path).json()["stage"] == SHARING)
        yield path


def direct(**settings):
    return json.loads(run("gkp", "history", **settings).to_json())


def test_four_clients_share_one_solve_that_outlasts_the_timeout(server):
    with ThreadPoolExecutor(4) as threads, mid_solve(server.home, server.get, 0.11) as path:
        processes = descendants(server.pid)
        clients = [threads.submit(settled, lambda: server.get(path)) for _ in range(4)]
        for _ in range(15):
            assert requests.get(f"{server.site}/healthz", timeout=30).text == "OK"
            time.sleep(1)
    assert [each.result().json() for each in clients] == [direct(sunspot_probability=0.11)] * 4
    assert len(set(processes) - set(descendants(server.pid))) <= 1  # that which checked that the models are compiled
    assert len(eventually(lambda: server.log.holding("Job "))) == len(server.log.holding("Computed solution")) == 1


def test_many_short_jobs_from_four_threads_all_finish(server):
    def client(first):
        trends = [(first + 4 * index) / 100 + 1 for index in range(40)]
        replies = [settled(lambda trend=trend: server.get(f"gkp/history?trend_growth={trend}")) for trend in trends]
        return [reply.json()["meta"]["settings"]["trend_growth"] for reply in replies] == pytest.approx(trends)

    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(client, range(4)))


def test_the_page_draws_though_every_reply_is_slow_and_then_stops_asking(server, browser):
    page, asked, problems = browser.new_page(http_credentials={"username": "me", "password": PASSWORD}), [], []

    def delay(route):
        if route.request.method == "POST":
            asked.append(route.request.url)
            page.wait_for_timeout(600)  # twice the time for which the server holds a poll
        route.continue_()

    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("response", lambda reply: reply.url.startswith(server.site) or problems.append(reply.url))
    page.route("**/panes/*", delay)
    with mid_solve(server.home, server.get, 0.12):
        page.goto(f"{server.site}?model=gkp&view=history&sunspot_probability=0.12&quarters=2000")
        eventually(lambda: page.wait_for_timeout(100) or len(asked) > 4)
    settle(page)
    assert_shows(page, run("gkp", "history", sunspot_probability=0.12).summary)
    count = len(asked)
    page.wait_for_timeout(2000)
    assert (len(asked), problems) == (count, [])  # nothing strays from the prefix or breaks the security policy
    page.close()


def test_a_killed_solver_is_reported_and_the_next_job_works(server):
    with mid_solve(server.home, server.get, 0.13) as path:
        web, *below = descendants(server.pid)
        for solver in [pid for each in below for pid in descendants(each)]:
            os.kill(solver, signal.SIGKILL)
        reply = settled(lambda: server.get(path))
    assert (reply.status_code, "stopped unexpectedly" in reply.json()["error"]) == (500, True)
    assert settled(lambda: server.get(path)).json() == direct(sunspot_probability=0.13)
    assert descendants(server.pid)[0] == web
    assert "signal 9" in server.log.holding("A solver stopped")[0]


def test_a_job_finishes_after_its_parent_has_run_kernels_on_threads():
    with limit_threads(lambda: 2):
        run("gkp", "moments", quarters=4000, seed=12)
    jobs, request = Jobs(expected=(), workers=1), validate("gkp", "moments", {"quarters": 4000, "seed": 13})
    jobs.submit(request.key, work_of(request), "me")
    status = jobs.status(request.key, wait=240)
    jobs.close()
    assert json.loads(status.value)["meta"]["seed"] == 13


def test_a_full_disk_costs_one_warning_and_no_result(server):
    def limit_files(size):
        for pid in descendants(server.pid):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    trends = 3.1, 3.2, 3.3, 3.4
    with mid_solve(server.home, server.get, 0.17) as path:  # so that both workers have started
        settled(lambda: server.get("gkp/history?trend_growth=3"))
    settled(lambda: server.get(path))
    limit_files(0)
    try:
        with ThreadPoolExecutor(4) as threads:
            asks = [lambda trend=trend: server.get(f"gkp/history?trend_growth={trend}") for trend in trends]
            replies = [reply.json() for reply in threads.map(settled, asks)]
    finally:
        limit_files(resource.RLIM_INFINITY)
    assert replies == [direct(trend_growth=trend) for trend in trends]
    [warning] = [line for line in server.log.holding("WARNING") if "solver" not in line]  # another test kills them
    assert "results will not be kept" in warning


def test_a_server_with_no_home_directory_solves_and_logs_no_error(server):
    assert settled(lambda: server.get("gkp/history")).status_code == 200
    assert server.log.holding("Listening at")
    assert server.log.holding("ERROR") == []


def test_results_survive_a_killed_server_and_its_solvers_and_locks_do_not(home):
    def running(pid):
        with contextlib.suppress(OSError):
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"

    def get(path):
        return requests.get(f"{address}/api/v1/{path}")

    with serving([sys.executable, "app.py", "--port", "{port}"], home) as (address, process):
        first = settled(lambda: get("gkp/history")).json()
        with mid_solve(home, get, 0.11) as path:
            solvers = descendants(process.pid)
            process.kill()
            eventually(lambda: not any(map(running, solvers)))
    assert len(solvers) > 4
    with serving([BIN / "runrisk", "serve", "--port", "{port}"], home, stderr=subprocess.PIPE) as (address, process):
        log, again = Log(process), get("gkp/history")
        assert (again.status_code, again.json()) == (200, first)
        assert settled(lambda: get(path)).json() == direct(sunspot_probability=0.11)
        [job] = eventually(lambda: log.holding("Job "))
    assert validate("gkp", "history", {"sunspot_probability": 0.11}).key in job
    assert process.returncode == 0


@pytest.mark.parametrize("obstacle", ["results/cache.db", "results"], ids=["damaged", "cannot be made"])
def test_a_cache_that_is_damaged_or_cannot_be_made_costs_one_warning(monkeypatch, tmp_path, caplog, obstacle):
    expected, home = direct(), make_home(tmp_path / "home")
    (home / obstacle).parent.mkdir(exist_ok=True)
    (home / obstacle).write_bytes(b"neither a database nor a folder" * 100)  # root could write to a read-only folder
    monkeypatch.setenv("RUNRISK_HOME", str(home))
    assert direct() == expected
    compute.store().put("more", b"")
    assert len(caplog.records) == 1
