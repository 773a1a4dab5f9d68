"""The job runner, with real worker processes."""

import contextlib
import multiprocessing
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import toy_jobs
from hosting import started, stopped
from support import eventually
from toy_jobs import starts

from runrisk.cache.jobs import local, processes
from runrisk.cache.jobs.local import Jobs
from runrisk.cache.jobs.runner import QUEUED, JobFailed, QueueFull
from runrisk.cache.store import SHARING


@pytest.fixture
def jobs():
    runner = Jobs(expected=(KeyError,), workers=1, capacity=4)
    yield runner
    runner.close()


@pytest.fixture
def submit(jobs, tmp_path):
    return lambda name, waiter: jobs.submit(name, partial(toy_jobs.gated, tmp_path, name), waiter)


def test_equal_requests_share_one_job_and_see_its_progress(jobs, submit, tmp_path):
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(partial(submit, "a"), "wxyz"))
    eventually(lambda: jobs.status("a").stage == "Working on a")
    assert jobs.status("a").done == 0.25
    (tmp_path / "a").touch()
    assert jobs.status("a", wait=60).value == b"a"
    assert len(starts(tmp_path)) == 1


def test_superseded_jobs_stop_and_their_worker_stays_warm(jobs, submit, tmp_path):
    submit("running", "me")
    eventually(lambda: jobs.status("running").stage == "Working on running")
    submit("queued", "me")
    (tmp_path / "wanted").touch()
    submit("wanted", "me")
    jobs.cancel("me", keep=frozenset({"wanted"}))
    assert jobs.status("wanted", wait=60).value == b"wanted"
    names, workers = zip(*starts(tmp_path), strict=True)
    assert names == ("running", "wanted")
    assert len(set(workers)) == 1


def test_a_job_goes_on_while_anyone_waits(jobs, submit, tmp_path):
    submit("a", "me")
    submit("a", "you")
    jobs.cancel("me")
    eventually(lambda: jobs.status("a").stage == "Working on a")
    (tmp_path / "a").touch()
    assert jobs.status("a", wait=60).value == b"a"


def test_asking_again_after_cancelling_gets_an_answer(jobs, submit, tmp_path):
    submit("a", "me")
    eventually(lambda: jobs.status("a").stage == "Working on a")
    jobs.cancel("me")
    submit("a", "me")
    (tmp_path / "a").touch()
    assert jobs.status("a", wait=60).value == b"a"


def test_a_full_queue_refuses_new_jobs_but_not_joiners(submit):
    for name in "abcd":
        submit(name, "me")
    submit("a", "you")
    with pytest.raises(QueueFull):
        submit("e", "me")


def test_expected_errors_come_back_as_they_are(jobs):
    jobs.submit("a", partial(toy_jobs.raising, KeyError("no solution")), "me")
    assert jobs.status("a", wait=60).error.args == ("no solution",)


@pytest.mark.parametrize("work", [toy_jobs.crashing, partial(toy_jobs.raising, ZeroDivisionError())])
def test_a_broken_job_is_reported_and_can_be_tried_again(jobs, submit, tmp_path, work):
    jobs.submit("a", work, "me")
    assert isinstance(jobs.status("a", wait=60).error, JobFailed)
    (tmp_path / "a").touch()
    submit("a", "me")
    assert jobs.status("a", wait=60).value == b"a"


def test_a_job_that_never_ends_is_stopped(tmp_path):
    jobs = Jobs(expected=(), workers=1, time_limit=0.2)
    jobs.submit("a", partial(toy_jobs.gated, tmp_path, "a"), "me")
    error = jobs.status("a", wait=60).error
    jobs.close()
    assert "stopped after 0.2 seconds" in str(error)


@pytest.fixture
def pair():
    runner = Jobs(expected=(), workers=2, capacity=6)
    yield runner
    runner.close()


def test_slow_jobs_leave_a_worker_and_half_the_queue_to_quick_ones(pair, tmp_path):
    for name in "abc":
        pair.submit(name, partial(toy_jobs.gated, tmp_path, name), "me", slow=True)
    with pytest.raises(QueueFull):
        pair.submit("d", toy_jobs.counting, "me", slow=True)
    assert started(tmp_path, 1) == ["a"]
    pair.submit("quick", toy_jobs.counting, "you")
    assert pair.status("quick", wait=60).value == b"2"
    assert pair.status("b").stage == QUEUED
    (tmp_path / "a").touch()
    assert started(tmp_path, 2) == ["a", "b"]


def test_a_guess_yields_to_a_real_job_resumes_and_is_promoted(pair, tmp_path, monkeypatch):
    work = {name: partial(toy_jobs.gated, tmp_path, name) for name in ["real", *"abcdefgh"]}
    monkeypatch.setattr(local, "PRESENCE", 600)
    pair.anticipate({name: work[name] for name in "abcdefgh"}, "me")  # more than the queue holds
    assert started(tmp_path, 1) == ["a"]
    pair.submit("alone", toy_jobs.counting, "me")
    pair.submit("real", work["real"], "me")
    assert pair.status("alone", wait=60).finished
    eventually(lambda: pair.status("real").stage == "Working on real")
    pair.submit("beside", toy_jobs.counting, "me")  # there are two workers, so the guess has stopped
    assert pair.status("beside", wait=60).value == b"2"
    assert started(tmp_path, 2) == ["a", "real"]
    (tmp_path / "real").touch()
    assert started(tmp_path, 3) == ["a", "real", "a"]
    pair.submit("a", work["a"], "me")
    assert pair.status("a").stage == "Working on a"
    (tmp_path / "a").touch()
    assert pair.status("a", wait=60).value == b"a"
    assert started(tmp_path, 4) == ["a", "real", "a", "b"]


def guesses(folder, names):
    return {name: partial(toy_jobs.gated, folder, name) for name in names}


def test_people_take_turns_at_guesses_in_their_own_order(pair, tmp_path, monkeypatch):
    monkeypatch.setattr(local, "PRESENCE", 600)
    pair.anticipate(guesses(tmp_path, "abc"), "me")
    pair.anticipate(guesses(tmp_path, "xyb"), "you")
    pair.anticipate(guesses(tmp_path, "adb"), "me")
    for name in "abcdxy":
        (tmp_path / name).touch()
    assert started(tmp_path, 5) == list("axdyb")
    assert eventually(lambda: pair.anticipate(guesses(tmp_path, "b"), "me"))["b"].value == b"b"


def test_guesses_fill_the_cores_with_a_thread_each_and_stop_when_their_list_is_emptied_or_lapses(tmp_path, monkeypatch):
    monkeypatch.setattr(local, "PRESENCE", 600)
    with contextlib.closing(Jobs(expected=(), workers=4, cores=2)) as jobs:
        assert eventually(lambda: jobs.anticipate({"threads": toy_jobs.threads}, "me"))["threads"].value == b"1"
        jobs.anticipate(guesses(tmp_path, "abc"), "me")
        assert sorted(started(tmp_path, 2)) == ["a", "b"]
        jobs.anticipate({}, "me")
        assert sorted(stopped(tmp_path, 2)) == ["a", "b"]
        jobs.anticipate(guesses(tmp_path, "d"), "me")
        assert started(tmp_path, 3)[2:] == ["d"]
        monkeypatch.setattr(local, "PRESENCE", 0.1)
        jobs.anticipate(guesses(tmp_path, "d"), "me")
        assert stopped(tmp_path, 3)[2:] == ["d"]
        jobs.submit("real", toy_jobs.threads, "me")
        assert jobs.status("real", wait=60).value == b"8"


def test_a_guess_that_broke_is_reported_and_a_real_request_tries_again(pair, tmp_path):
    assert isinstance(eventually(lambda: pair.anticipate({"a": toy_jobs.crashing}, "me"))["a"].error, JobFailed)
    pair.submit("a", toy_jobs.counting, "me")
    assert pair.status("a", wait=60).value == b"1"


def test_a_job_stops_when_its_waiter_falls_silent_and_is_answered_when_asked_for_again(jobs, submit, tmp_path):
    eventually(lambda: jobs.submit("a", guesses(tmp_path, "a")["a"], "me", silence=1) or starts(tmp_path))
    assert stopped(tmp_path, 1) == ["a"]
    (tmp_path / "a").touch()
    submit("a", "me")
    assert jobs.status("a", wait=60).value == b"a"


def test_two_jobs_that_need_the_same_thing_compute_it_once(pair, tmp_path):
    for name in "ab":
        pair.submit(name, partial(toy_jobs.shared, tmp_path, name), name)
        started(tmp_path, 1)
    eventually(lambda: pair.status("b").stage == SHARING)
    pair.cancel("b")  # a waiter can be cancelled, which frees its worker
    pair.submit("c", partial(toy_jobs.shared, tmp_path, "c"), "c")
    eventually(lambda: pair.status("c").stage == SHARING)
    (tmp_path / "a").touch()
    assert [pair.status(name, wait=60).value for name in "ac"] == [b"a", b"a"]
    assert started(tmp_path, 1) == ["a"]


def test_a_lock_dies_with_its_holder_whose_death_is_logged(pair, tmp_path, caplog):
    for name in "ab":
        pair.submit(name, partial(toy_jobs.shared, tmp_path, name), name)
        started(tmp_path, 1)
    eventually(lambda: pair.status("b").stage == SHARING)
    (tmp_path / "b").touch()
    os.kill(int(starts(tmp_path)[0][1]), signal.SIGKILL)
    assert pair.status("b", wait=60).value == b"b"
    assert "stopped unexpectedly" in str(pair.status("a", wait=60).error)
    assert f"process {starts(tmp_path)[0][1]}, signal 9" in caplog.text


def test_a_spawned_worker_is_made_ready_before_its_first_job(monkeypatch):
    monkeypatch.setattr(processes, "_context", lambda: multiprocessing.get_context("spawn"))
    monkeypatch.setattr(processes, "_template", "colorsys")  # which nothing else imports
    with contextlib.closing(Jobs(expected=(), workers=1)) as jobs:
        jobs.submit("a", toy_jobs.modules, "me")
        assert b"colorsys" in jobs.status("a", wait=60).value.split()
