"""Tests run in a temporary RUNRISK_HOME. Only the compiled kernels are kept between runs."""

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from support import KERNELS, REAL_DATA, make_home, require

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")

# Kernels choose their folder when they are imported, which is before any fixture runs.
_session_home = tempfile.TemporaryDirectory()
KERNELS.mkdir(parents=True, exist_ok=True)
os.environ["RUNRISK_HOME"] = str(make_home(Path(_session_home.name)))
os.environ.pop("RUNRISK_DATA", None)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """For tests that depend on what is cached or downloaded. The others share one home, and so their solves."""
    folder = make_home(tmp_path / "home")
    monkeypatch.setenv("RUNRISK_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def real_data():
    require(REAL_DATA.is_dir(), "real US data are absent; point RUNRISK_TEST_DATA at them")
    return REAL_DATA
