"""Solves Paul's economy with dolo, in dolo's own environment. It reads a problem as JSON and writes its findings."""

import json
import string
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from dolo import time_iteration, yaml_import
from dolo.algos.perturbation import perturb

STATES = "aklxb"
NAMES = f"psi betaF theta gamma sigma rho zeta betaH alpha delta phi chi {' '.join(STATES)} q d R"
# The coarsest grid that has a node at the steady state. dolo has neither cubic splines nor Smolyak in five dimensions.
GRID = "!Cartesian {orders: [3, 3, 3, 3, 3]}"
REACH = 3  # standard deviations


def load(problem: dict[str, Any]) -> Any:
    calibration = dict(zip(NAMES.split(), problem["calibration"], strict=True)) | {"e": 0}
    reaches = REACH * np.std(problem["states"], axis=0)
    domain = {
        name: [calibration[name] - far, calibration[name] + far] for name, far in zip(STATES, reaches, strict=True)
    }
    template = string.Template(Path(__file__).with_name("paul.yaml").read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        filled = Path(folder) / "paul.yaml"
        text = template.substitute(calibration=json.dumps(calibration), domain=json.dumps(domain), grid=GRID)
        filled.write_text(text, encoding="utf-8")
        return yaml_import(str(filled))


def main() -> None:
    problem = json.load(sys.stdin)
    model, states = load(problem), np.array(problem["states"])
    options = {"dprocess": model.exogenous.discretize(N=3), "interp_method": "linear", "verbose": False}
    time_iteration(model, dr0=perturb(model, verbose=False).dr, maxit=2, **options)  # compiles
    start = time.process_time()
    found = time_iteration(model, dr0=perturb(model, verbose=False).dr, **options)
    seconds = time.process_time() - start

    def euler_error(choices: Any, next_choices: Any) -> float:
        """In the lending equation, by dolo's own functions. `next_choices` takes a quadrature node and the states."""
        p, calm, total = model.calibration["parameters"], np.zeros((len(states), 1)), 0
        for node, (shock, chance) in enumerate(zip(problem["shocks"], problem["probabilities"], strict=True)):
            ahead = model.functions["transition"](calm, states, choices, calm + shock, p)
            errors = model.functions["arbitrage"](
                calm, states, choices, calm + shock, ahead, next_choices(node, ahead), p
            )
            total += chance * errors[:, 0]
        return float(np.log10(np.abs(total)).mean())

    findings = {
        "seconds": seconds,
        "sweeps": found.iterations,
        "nodes": len(found.dr.endo_grid.nodes),
        "converged": bool(found.x_converged),
        "their_error": euler_error(found.dr.eval_s(states), lambda node, ahead: found.dr.eval_s(ahead)),
        "our_error": euler_error(np.array(problem["choices"]), lambda node, _: np.array(problem["next_choices"][node])),
    }
    print(json.dumps(findings))


if __name__ == "__main__":
    main()
