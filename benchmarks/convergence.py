"""How often each model solves: at every position of its main sliders, and with other settings moved at random."""

import sys

import numpy as np
from threadpoolctl import threadpool_limits

from runrisk.analysis import NoSolution
from runrisk.analysis.catalogue import STRUCTURAL
from runrisk.models.spec.settings import Number, Settings
from runrisk.models.spec.structural import StructuralModel
from runrisk.solvers.types import quiet

DRAWS = 50


def report(model: StructuralModel, what: str, cases: list[Settings]) -> None:
    solved = 0
    for case in cases:
        settings = {**model.defaults, **case}
        try:
            model.economy(settings, model.solve(settings, quiet))
            solved += 1
        except NoSolution:
            print("  fails at", {name: round(value, 5) for name, value in case.items()})
    print(f"{model.name}, {what}: {solved} of {len(cases)} solve", flush=True)


def main() -> None:
    for model in (STRUCTURAL[name] for name in sys.argv[1:] or STRUCTURAL):
        numbers = [each for each in model.settings if isinstance(each, Number)]
        sliders, others = [each for each in numbers if each.main], [each for each in numbers if not each.main]
        report(model, "each main slider", [{each.name: value} for each in sliders for value in each.positions])

        random, cases = np.random.default_rng(0), []
        for _ in range(DRAWS):
            moved = sliders + [
                others[index] for index in random.choice(len(others), min(3, len(others)), replace=False)
            ]
            cases.append({each.name: random.uniform(each.low, each.high) for each in moved})
        report(model, "main sliders and three others at random", cases)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
