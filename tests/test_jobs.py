"""The job runner, with real worker processes."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import toy_jobs
from support import eventually

from runrisk.cache.jobs import JobFailed, Jobs, QueueFull


@pytest.fixture
def jobs():
    runner = Jobs(toy_jobs.warm_up, expected=(KeyError,), workers=1, capacity=4)
    yield runner
    runner.close()


@pytest.fixture
def submit(jobs, tmp_path):
    return lambda name, waiter: jobs.submit(name, partial(toy_jobs.gated, tmp_path, name), waiter)


def starts(folder):
    return [line.split() for line in (folder / "starts").read_text().splitlines()]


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
    names, processes = zip(*starts(tmp_path), strict=True)
    assert names == ("running", "wanted")
    assert len(set(processes)) == 1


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
    jobs = Jobs(toy_jobs.warm_up, expected=(), workers=1, time_limit=0.2)
    jobs.submit("a", partial(toy_jobs.gated, tmp_path, "a"), "me")
    error = jobs.status("a", wait=60).error
    jobs.close()
    assert "stopped after 0.2 seconds" in str(error)
