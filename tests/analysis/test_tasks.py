"""A view's independent parts."""

import threading
import time

import numpy as np
import pytest

from runrisk.analysis import NoSolution
from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.context import Context
from runrisk.analysis.service import compute
from runrisk.analysis.tasks import task
from runrisk.data.dataset import Dataset
from runrisk.solvers.runtime.parallel import limit_threads
from runrisk.solvers.types import quiet

calls = []


@task
def scaled(context, number):
    calls.append(threading.get_ident())
    time.sleep(0.01)
    if number < 0:
        raise NoSolution("Negative.")
    return {"value": np.array(number * context.settings["scale"])}


@pytest.fixture
def context(home):
    calls.clear()
    return Context(MODELS["rottner"], {"scale": 2}, Dataset(), compute.store(), quiet)


def values(context, numbers, **options):
    return [each["value"] for each in context.distribute(scaled, numbers, "{done} of {count}", **options)]


def test_parts_come_in_order_are_computed_once_and_few_run_at_once_however_many_cores_there_are(context):
    heard = []
    with limit_threads(lambda: 16):
        assert values(context, range(12), finished=lambda index, _: heard.append(index)) == list(range(0, 24, 2))
    assert (sorted(heard), len(calls)) == (list(range(12)), 12)
    assert len(set(calls)) <= 3
    assert (values(context, [3, 3, 20]), len(calls)) == ([6, 6, 40], 13)
    assert values(context.at({"scale": 3}), [3]) == [9]


def test_one_parts_failure_ends_the_rest(context):
    with pytest.raises(NoSolution), limit_threads(lambda: 2):
        values(context, [-1, *range(200)])
    assert len(calls) < 200
