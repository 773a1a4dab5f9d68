"""Tests run in a temporary RUNRISK_HOME. Only the compiled kernels are kept between runs."""

import os
import shutil
import tempfile
from pathlib import Path

import pytest
import sampling
from hypothesis import settings
from support import KERNELS, REAL_DATA, ROOT, make_home, require

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")

# Kernels choose their folder when they are imported, which is before any fixture runs.
if "PYTEST_XDIST_WORKER" not in os.environ:  # parallel processes inherit this one's, and so share their solves
    _session_home = tempfile.TemporaryDirectory()
    KERNELS.mkdir(parents=True, exist_ok=True)
    os.environ["RUNRISK_HOME"] = str(make_home(Path(_session_home.name)))
    Path(_session_home.name, "results").mkdir()
for _name in "DATA", "BROKER", "PASSWORD", "PREFIX", "HOSTS":
    os.environ.pop(f"RUNRISK_{_name}", None)


@pytest.fixture(scope="session", autouse=True)
def compiled():
    """Parallel test processes start from opposite ends, so that each model is compiled by only one of them."""
    from runrisk.analysis.catalogue import STRUCTURAL
    from runrisk.analysis.service.compiling import ensure_compiled

    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        for name in sorted(STRUCTURAL, reverse=worker == "gw0"):
            ensure_compiled(name)


@pytest.fixture
def copy(tmp_path):
    leave = shutil.ignore_patterns(".*", "tests", "build", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "runrisk", ignore=leave)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """For tests that depend on what is cached or downloaded. The others share one home, and so their solves."""
    folder = make_home(tmp_path / "home")
    monkeypatch.setenv("RUNRISK_HOME", str(folder))
    return folder


@pytest.fixture
def textbook(monkeypatch):
    """Puts the example model in the catalogue."""
    from runrisk.analysis import catalogue
    from runrisk.models.textbook import TEXTBOOK

    for models in catalogue.STRUCTURAL, catalogue.MODELS:
        monkeypatch.setitem(models, TEXTBOOK.name, TEXTBOOK)


@pytest.fixture(scope="session")
def real_data():
    require(REAL_DATA.is_dir(), "real US data are absent; point RUNRISK_TEST_DATA at them")
    return REAL_DATA


def pytest_addoption(parser):
    parser.addoption("--seeds", type=int, default=1, help="run each monte_carlo test under this many seeds")


def pytest_configure(config):
    config.addinivalue_line("markers", "monte_carlo: compares a simulated figure, and takes its `seed` as an argument")


def pytest_generate_tests(metafunc):
    """Another processor rounds differently, which makes a seeded simulation a fresh draw. So do other seeds."""
    if metafunc.definition.get_closest_marker("monte_carlo") and "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(metafunc.config.getoption("seeds")), ids="seed{}".format)


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("seeds") > 1:
        terminalreporter.section("Monte Carlo errors over seeds")
        for line in sampling.summary():
            terminalreporter.line(line)


def pytest_make_parametrize_id(val, argname):
    """A workbook's bytes hold the time at which it was made, and parallel processes must agree on every test's name."""
    if isinstance(val, bytes):
        return argname
    return val[:40].encode("unicode_escape").decode() if isinstance(val, str) else None
