"""The largest requests stay within the memory that docs/deployment.md allows a solver."""

import re
import sys
from pathlib import Path

import pytest
import requests
from support import BIN, descendants, make_home, serving, settled

from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.analysis.service import compiling

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")

SOLVER_MB = 600


def peak_megabytes(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def test_the_largest_requests_fit_in_one_solvers_allowance(tmp_path):
    for name in STRUCTURAL:  # the compiler's memory is not the requests'
        compiling.ensure_compiled(name)
    paths = [
        "poeschl/moments?quarters=2000000",
        "rottner/history?particles=50000&sample_start=1947Q2",
    ]
    with serving([BIN / "runrisk", "serve", "--port", "{port}"], make_home(tmp_path)) as (address, server):
        for path in paths:
            assert settled(lambda path=path: requests.get(f"{address}/api/v1/{path}")).json()["summary"]
            peak = max(map(peak_megabytes, descendants(server.pid)))
            print(path, peak)
            assert peak < SOLVER_MB, path
