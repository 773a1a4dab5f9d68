"""Paul's crisis-free economy beside dolo's time iteration, each started from its own linear solution.

Both Euler errors come from dolo's copy of the equations, at the same states. So ours is small only if the copy is true.
"""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
from timing import PEERS, Row, best_of, solved

from runrisk.analysis.simulation.paths import long_run
from runrisk.models.paul import PAUL
from runrisk.models.paul import variables as v
from runrisk.models.paul.accuracy import NODES, WEIGHTS
from runrisk.models.paul.grid import coordinates
from runrisk.models.paul.steady_state import steady_state
from runrisk.solvers.types import Array, quiet


def choices(rows: Array) -> list[list[float]]:
    price, dividends, rate = rows[:, [v.PRICE, v.DIVIDENDS, v.INTEREST_RATE]].T
    return np.column_stack([price, np.log(dividends), 1 + rate / 400]).tolist()


def problem() -> dict[str, object]:
    economy = solved(PAUL).without_crises()
    path = np.concatenate([block.states for block in long_run(PAUL, economy, 20_000, 0, quiet)])
    last, now = np.concatenate(path[:-1:20]).T, np.concatenate(path[1::20])
    capital, loans, due = last[v.CAPITAL], last[v.CREDIT], last[v.DEBT] * (1 + last[v.INTEREST_RATE] / 400)
    states = np.log(now[:, v.TFP]), np.log(capital), loans / capital, last[v.LOAN_RISK] / loans, due / loans
    steady = steady_state(economy.p)
    return {
        "calibration": [*economy.p, *coordinates(steady.state), *steady.choices],
        "states": np.column_stack(states).tolist(),
        "choices": choices(now),
        "shocks": (economy.p.tfp_shock_sd * NODES).tolist(),
        "probabilities": WEIGHTS.tolist(),
        "next_choices": [choices(economy.calm_advance(now, np.full((len(now), 1), node))) for node in NODES],
    }


def measure() -> list[Row]:
    given, solve = json.dumps(problem()), [lambda: PAUL.solve(PAUL.defaults, quiet)]
    command = PEERS / "dolo" / "bin" / "python", Path(__file__).with_name("peers") / "dolo_paul.py"
    one_thread = os.environ | {"NUMBA_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}  # more threads make dolo slower here
    before = best_of(5, solve)
    found = json.loads(subprocess.check_output(command, input=given, text=True, env=one_thread).splitlines()[-1])
    return [
        Row(
            work="Solve `paul` without crises",
            beside="dolo's time iteration",
            ours=min(before + best_of(5, solve)),
            theirs=found["seconds"],
            faster=100,
            sound=found["converged"] and found["our_error"] <= found["their_error"],
            note=f"Mean log10 Euler error {found['our_error']:.2f}, against {found['their_error']:.2f} on "
            f"{found['nodes']} nodes after {found['sweeps']} sweeps.",
        )
    ]
