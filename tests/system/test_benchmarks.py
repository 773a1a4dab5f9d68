"""The benchmarks reach into private modules, so a rename can break them. Nothing here is timed."""

import importlib
import sys

import numpy as np
import pytest
from support import ROOT

FOLDER = ROOT / "benchmarks"
sys.path.append(str(FOLDER))

NEED_A_PEER = {"against_particles"}


@pytest.mark.parametrize("name", sorted({path.stem for path in FOLDER.glob("*.py")} - NEED_A_PEER))
def test_a_benchmark_imports(name):
    assert importlib.import_module(name).__file__ == str(FOLDER / f"{name}.py")


def test_dolo_is_given_a_choice_for_each_state_and_shock():
    problem = importlib.import_module("against_dolo").problem()
    assert np.shape(problem["next_choices"]) == (len(problem["shocks"]), len(problem["states"]), 3)
    assert np.isfinite(problem["next_choices"]).all()
