"""An exercise for any model on the engine: next quarter's growth, jointly with each shock, on the eve of a run."""

import numpy as np

from ..._errors import NoSolution
from ..spec.exercises import Exercise, Findings, Line, Measured, Part, Plot, Tools

DRAWS = 1500


def _forecast(tools: Tools) -> Findings:
    economy, random = tools.economy(), np.random.default_rng(tools.settings["seed"])
    names = [name.replace("tfp", "TFP") for name in economy.equations.shocks(economy.p)]
    paths = tools.simulate(list(economy.column), quarters=50_000)
    eves = np.stack([paths[name][:-1][paths["crisis"][1:] > 0] for name in economy.column], axis=1)
    if not len(eves):
        raise NoSolution("No run happened in this simulation, so there is no eve of one to forecast from.")
    risks = economy.crisis_probability(eves)
    middle = np.argsort(risks)[len(risks) // 2]
    shocks, sunspots = random.standard_normal((DRAWS, len(names))), random.random(DRAWS) < economy.sunspot_probability
    ahead = economy.named(economy.advance(np.tile(eves[middle], (DRAWS, 1)), shocks, sunspots))
    lines = [
        Line("No run", np.where(ahead.crisis, np.nan, ahead.output_growth), dots=True),
        Line("Run", np.where(ahead.crisis, ahead.output_growth, np.nan), "crisis", dots=True),
    ]
    plots = [
        Plot(f"Growth and the shock to {name}", "% a quarter", "the shock, in standard deviations", values, lines)
        for name, values in zip(names, shocks.T, strict=True)
    ]
    caption = f"{DRAWS:,} draws of next quarter, from the eve of a simulated run with the median risk."
    risk = Measured(100 * risks[middle], "Run probability", "%")
    return Findings(
        f"On the eve of a typical run, growth has a second mode, with probability {risk.value:.1f}%",
        [Part("Next quarter's growth", caption, plots)],
        {"eve_run_probability": risk},
    )


FORECAST = Exercise(name="forecast", title="Growth and the shocks", compute=_forecast)
