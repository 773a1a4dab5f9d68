"""The largest requests stay within the memory that docs/deployment.md allows."""

import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import requests
from support import BIN, descendants, make_home, serving, settled

from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compiling
from runrisk.data import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")

SOLVER_MB, UPLOAD_MB = 600, 200


def peak_megabytes(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def test_the_largest_requests_fit_in_one_solvers_allowance(tmp_path):
    for name in STRUCTURAL:  # the compiler's memory is not the requests'
        compiling.ensure_compiled(name)
    paths = [
        "poeschl/moments?quarters=2000000",
        "paul/events?quarters=2000000",
        "rottner/history?particles=50000&sample_start=1947Q2",
    ]
    with serving([BIN / "runrisk", "serve", "--port", "{port}"], make_home(tmp_path)) as (address, server):
        for path in paths:
            assert settled(lambda path=path: requests.get(f"{address}/api/v1/{path}")).json()["summary"]
            peak = max(map(peak_megabytes, descendants(server.pid)))
            assert peak < SOLVER_MB, path


def test_four_of_the_largest_uploads_at_once_take_little_more_than_one(tmp_path):
    values = np.random.default_rng(0).uniform(100, 200, (99_000, 16))
    dates = pd.date_range("1800-01-01", periods=len(values), name="date")
    content = pd.DataFrame(values, dates, ["gdp", *"abcdefghijklmno"]).to_csv(float_format="%.7f").encode()
    assert 19e6 < len(content) < limits.FILE_BYTES

    def send(name):
        headers = {"Content-Type": "application/octet-stream"}
        return requests.post(f"{address}/api/v1/uploads?name={name}.csv", content, headers=headers).status_code

    with serving([BIN / "runrisk", "serve", "--port", "{port}"], make_home(tmp_path)) as (address, server):
        idle = peak_megabytes(server.pid)
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(send, "abcd")) == [201] * 4
        assert peak_megabytes(server.pid) < idle + UPLOAD_MB
