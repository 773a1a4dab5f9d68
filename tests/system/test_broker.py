"""The job runner for many machines, with a real Redis, real Celery workers and toy jobs."""

import contextlib
import os
import signal
import subprocess
import sys
from functools import partial

import pytest
import toy_jobs
from hosting import RedisServer, started, stopped
from kombu.exceptions import OperationalError
from support import ROOT, eventually
from toy_jobs import starts

from runrisk._errors import BadInput, Unavailable
from runrisk.cache.jobs.broker import Broker
from runrisk.cache.jobs.runner import QUEUED, JobFailed, QueueFull
from runrisk.cache.shared_store import SharedStore


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    with RedisServer(tmp_path_factory.mktemp("redis")) as server:
        yield server


@contextlib.contextmanager
def host(*board):
    script = "import sys, toy_jobs; toy_jobs.host(*sys.argv[1:])"
    process = subprocess.Popen([sys.executable, "-c", script, *board], cwd=ROOT / "tests")
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture(scope="module")
def workers(redis):
    with host(redis.address):
        yield


class Person:
    """Polls a server of their own, as the page does: submit, then status. Keys are unique to the test."""

    def __init__(self, address, folder, name, *board, **options):
        self.jobs = Broker(toy_jobs.board(address, *board), **options)
        self._folder, self._name = folder, name

    def work(self, name):
        return {f"{self._folder.name}/{name}": partial(toy_jobs.gated, self._folder, name)}

    def ask(self, name, work=None, slow=False):
        [(key, gated)] = self.work(name).items()
        self.jobs.submit(key, partial(work) if work else gated, self._name, slow)
        return self.jobs.status(key, 0.05)

    def guess(self, name, until):
        eventually(lambda: self.jobs.anticipate(self.work(name), self._name) or until())

    def until(self, stage, name, **options):
        eventually(lambda: self.ask(name, **options).stage.startswith(stage))

    def outcome(self, name, work=None, slow=False):
        return eventually(lambda: (status := self.ask(name, work, slow)).finished and status)


@pytest.fixture
def person(redis, tmp_path):
    people = {}

    def arrive(name, *board, **options):
        people[name] = Person(redis.address, tmp_path, name, *board, **options)
        return people[name]

    yield arrive
    for name, each in people.items():
        each.jobs.cancel(name)


def test_servers_share_one_job_and_its_progress_until_the_last_waiter_leaves(workers, person, tmp_path):
    me, you = person("me"), person("you")
    me.until("Working on a", "a", slow=True)
    assert you.ask("a", slow=True).done == 0.25
    me.jobs.cancel("me")
    assert me.ask("b", slow=True).stage == QUEUED  # only one worker takes slow jobs
    assert me.outcome("quick", toy_jobs.counting).value == b"2"
    you.jobs.cancel("you")
    (tmp_path / "b").touch()
    assert me.outcome("b", slow=True).value == you.outcome("b").value == b"b"
    assert started(tmp_path, 2) == ["a", "b"]
    assert len({pid for _, pid in starts(tmp_path)}) == 1  # cancelling kept the worker


def test_a_guess_yields_to_a_real_job_or_is_promoted(workers, person, tmp_path):
    me = person("me")
    me.guess("a", until=lambda: starts(tmp_path))
    me.until("Working on slow", "slow", slow=True)
    me.guess("a", until=lambda: (tmp_path / "stops").exists())
    me.jobs.anticipate({}, "me")
    me.jobs.cancel("me")
    me.guess("b", until=lambda: len(starts(tmp_path)) == 3)
    me.until("Working on b", "b")
    assert me.outcome("beside", toy_jobs.counting).value == b"2"
    (tmp_path / "b").touch()
    assert me.outcome("b").value == b"b"
    assert started(tmp_path, 3) == ["a", "slow", "b"]


def test_guesses_are_made_in_order_reported_and_stop_with_their_list(workers, person, tmp_path):
    me, ended = person("me"), {}
    work = {key: each for name in "abcde" for key, each in me.work(name).items()}
    work = {f"{tmp_path.name}/broken": partial(toy_jobs.dividing)} | work
    for name in "abcd":
        (tmp_path / name).touch()

    def poll():
        ended.update(me.jobs.anticipate({key: work[key] for key in work if key not in ended}, "me"))
        return len(ended) == len(starts(tmp_path)) == 5

    eventually(poll)
    assert isinstance(ended.pop(f"{tmp_path.name}/broken").error, JobFailed)
    assert sorted(each.value for each in ended.values()) == [b"a", b"b", b"c", b"d"]
    me.jobs.anticipate({}, "me")
    assert stopped(tmp_path, 1) == ["e"]
    assert started(tmp_path, 5) == list("abcde")
    assert me.outcome("broken", toy_jobs.counting).value == b"1"


def test_a_job_stops_when_its_waiter_falls_silent_and_is_answered_when_asked_for_again(workers, person, tmp_path):
    me = person("me")
    [(key, work)] = me.work("a").items()
    eventually(lambda: me.jobs.submit(key, work, "me", silence=1) or starts(tmp_path))
    assert stopped(tmp_path, 1) == ["a"]
    (tmp_path / "a").touch()
    assert me.outcome("a").value == b"a"


def test_an_expected_error_comes_back_as_its_own_kind(workers, person):
    error = person("me").outcome("a", partial(toy_jobs.raising, "no solution")).error
    assert type(error) is KeyError
    assert "no solution" in str(error)


def test_with_no_worker_the_queue_is_bounded_and_waiting_ends_in_a_sentence(person):
    me = person("me", "another release", capacity=2, grace=0.5)
    assert me.ask("a", slow=True).stage.startswith("No worker")
    with pytest.raises(QueueFull):
        me.ask("b", slow=True)
    me.ask("b")
    with pytest.raises(QueueFull):
        me.ask("c")
    assert isinstance(me.outcome("b").error, Unavailable)


def test_a_killed_workers_job_finishes_elsewhere(redis, person, tmp_path):
    me = person("me", "killed")
    with host(redis.address, "killed"):
        me.until("Working on a", "a")
    with host(redis.address, "killed"):  # the first host has just been sent SIGKILL
        eventually(lambda: me.ask("a") and len(starts(tmp_path)) == 2)
        (tmp_path / "a").touch()
        assert me.outcome("a").value == b"a"


def test_celery_queues_again_a_job_whose_solver_is_killed_and_the_third_death_ends_it(redis, person, tmp_path, capfd):
    me = person("me", "deadly")
    with host(redis.address, "deadly"):
        me.until("Working on a", "a")
        for count in 1, 2, 3:
            started(tmp_path, count)  # with no poll to send it again
            os.kill(int(starts(tmp_path)[-1][1]), signal.SIGKILL)
            redis.client.zadd(f"runrisk:deadly:waiters:{tmp_path.name}/a", {"me": "inf"})
        assert "3 times" in str(me.outcome("a").error)
    assert "A solver stopped in the middle of job" in capfd.readouterr().err


def test_a_job_that_never_ends_is_stopped(redis, person):
    me = person("me", "hasty", 0.3)
    with host(redis.address, "hasty", "0.3"):
        error = me.outcome("a", toy_jobs.spinning).error
    assert isinstance(error, JobFailed)
    assert "stopped after 0.3 seconds" in str(error)


def test_redis_restarts_in_the_middle_of_a_job(workers, redis, person, tmp_path):
    me, hasty = person("me"), person("hasty", grace=0.3)
    me.until("Working on a", "a")
    with redis.down():
        assert me.ask("a").stage.startswith("Redis, which holds the jobs and results, is not answering")
        assert isinstance(hasty.outcome("a").error, Unavailable)
    me.until("Working on a", "a")
    (tmp_path / "a").touch()
    assert me.outcome("a").value == hasty.outcome("a").value == b"a"
    me.until("Working on b", "b", slow=True)  # both workers are back
    assert me.outcome("c", toy_jobs.counting).value == b"2"


def test_a_shared_cache_at_its_limit_drops_what_has_gone_unread(redis, monkeypatch):
    monkeypatch.setenv("RUNRISK_CACHE_MB", "1")
    store, value = SharedStore(redis.address), bytes(300_000)
    for key in "abcdec":
        store.put(key, value)
        assert store.get("a") == value
    assert [key for key in "abcde" if store.get(key)] == ["a", "c", "e"]
    assert store.usage() == (3, 3 * 300_004)
    store.clear()
    assert store.usage() == (0, 0)


@pytest.mark.parametrize("rest", ["port", "6379/0?colour=red", "6379/0?db=first"])
def test_a_mistyped_broker_is_explained_and_its_password_is_not_shown(rest):
    with pytest.raises(BadInput, match="must be an address such as") as refusal:
        Broker(toy_jobs.board(f"redis://:secret@127.0.0.1:{rest}"))
    assert "secret" not in str(refusal.value)


def test_tls_and_the_options_of_an_address_reach_celery_and_a_false_certificate_is_refused(tmp_path):
    with RedisServer(tmp_path, tls=True) as redis:
        trusting = f"{redis.address}&db=1&health_check_interval=30"
        with host(trusting):
            assert Person(trusting, tmp_path, "me").outcome("a", toy_jobs.counting).value == b"1"
        assert list(redis.client.info("keyspace")) == ["db1"]
        for doubtful in redis.address.partition("?")[0], redis.address.replace("127.0.0.1", "localhost"):
            with pytest.raises(OperationalError, match="certificate verify failed"):
                toy_jobs.board(doubtful).celery.send_task("any", ignore_result=True)
            assert "not answering" in Person(doubtful, tmp_path, "me").ask("b").stage
