"""Typical crises: beside ordinary recessions (section 4.3), when severe (A.5.3), and when anticipated (A.5.9)."""

from collections.abc import Sequence

import numpy as np

from ...._errors import NoSolution
from ....solvers.estimation.recessions import deepest
from ...spec.exercises import Exercise, Findings, Line, Measured, Tools
from ...spec.settings import Choice, Number
from .. import anticipated
from .. import variables as v
from ..parameters import RECESSION_SHARE, SEVERE_MU, parameters
from .windows import BEFORE, GROUPS, around, lone_crises, shown, typical, whole, window_parts

_LONE = "Medians over simulated crises with no other in the 30 quarters before or the 20 after."


def _beside_recessions(tools: Tools) -> Findings:
    rest, paths = tools.economy().risky_steady_state, tools.simulate(["output", "crisis"])
    crises, found = lone_crises(paths["crisis"]), deepest(paths["output"], paths["crisis"], RECESSION_SHARE)
    if not (len(crises[0]) and found.financial.any()):
        raise NoSolution("No crisis happened in this simulation. Lengthen it, or move the settings nearer the paper's.")
    ordinary = whole((found.starts[~found.financial], found.chains[~found.financial]), len(paths["crisis"]))

    def lines_of(names: Sequence[str]) -> dict[str, list[Line]]:
        return {
            name: [
                typical("Financial crisis", shown(name, around(path, crises), rest)),
                typical("Other recession", shown(name, around(path, ordinary), rest), "second", banded=False),
            ]
            for name, path in tools.simulate(names).items()
        }

    longer = np.median(found.lengths[found.financial]) / np.median(found.lengths[~found.financial])
    credit = np.array([line.values for line in lines_of(["credit"])["credit"]])
    before, usual = credit[:, BEFORE - 1] - credit[:, 0]
    return Findings(
        f"Credit changes {before:+.1f}% in the run-up to a crisis, and {usual:+.1f}% before other recessions",
        window_parts(f"{_LONE} Quarter 0 of another recession is its first fall in output.", lines_of),
        {"length_ratio": Measured(longer, "Length of financial against other recessions", "ratio of medians")},
        {"length_ratio": 1},
    )


def _severe(tools: Tools) -> Findings:
    rest, own = tools.economy().risky_steady_state, tools.settings["mu"]

    def lines_of(names: Sequence[str]) -> dict[str, list[Line]]:
        lines: dict[str, list[Line]] = {name: [] for name in names}
        for mu in dict.fromkeys((own, SEVERE_MU)):
            paths = tools.simulate([*names, "crisis"], mu=mu, simulation="short")
            crises = lone_crises(paths["crisis"])
            for name in names:
                values = shown(name, around(paths[name], crises), rest)
                lines[name].append(typical(f"μ = {mu:g}", values, "model" if mu == own else "crisis", banded=False))
        return lines

    shares = [float(np.max(np.asarray(line.values))) for line in lines_of(["liquidated"])["liquidated"]]
    if np.isnan(shares).any():
        raise NoSolution("No crisis happened in this simulation. Lengthen it, or move the settings nearer the paper's.")
    return Findings(
        f"A typical crisis liquidates {shares[-1]:.2f}% of loans at μ = {SEVERE_MU}, and {shares[0]:.2f}% at {own:g}",
        window_parts(f"{_LONE} Both come from runs of 1,000 quarters, as in the paper's footnote 20.", lines_of),
    )


def _anticipated(tools: Tools) -> Findings:
    settings, runs = tools.settings, tools.settings["anticipated_runs"]
    printed = settings["anticipated_payoff"] == "printed"
    rule = anticipated.CrisisRule(float(settings["anticipated_mu"]), float(settings["anticipated_kappa"]), printed)
    economy = anticipated.solve(parameters(settings), rule, tools.progress)
    tools.progress(f"Simulating {runs:,} runs", 0.9)
    names = ["crisis", *(name for group in GROUPS.values() for name in group)]
    paths, lost, rest, _ = anticipated.simulate(economy, runs, np.random.default_rng(settings["seed"]), names)
    if lost > 0.9:
        raise NoSolution(f"{lost:.0%} of runs spiralled into permanent liquidation. Raise the run threshold.")
    rates, crises = 400 * paths["crisis"].mean(axis=0), lone_crises(paths["crisis"])

    def lines_of(names: Sequence[str]) -> dict[str, list[Line]]:
        return {name: [typical("Anticipated crisis", shown(name, around(paths[name], crises), rest))] for name in names}

    method = (
        f"Everyone expects crises, in which {anticipated.SHARE:.1%} of loans are liquidated, never in two quarters "
        f"running. {_LONE} They come from {runs:,} runs of {anticipated.RUN:,} quarters from the steady state, less "
        f"those lost to a spiral: leverage passes the threshold by {anticipated.LOST_LEVERAGE}, or log capital falls "
        f"by {anticipated.LOST_CAPITAL}. That rule is ours, and a laxer one counts more crises."
    )
    error = rates.std(ddof=1) / np.sqrt(len(rates))
    return Findings(
        f"Anticipated crises come {rates.mean():.1f} times a century, and {lost:.0%} of runs are lost to a spiral",
        window_parts(method, lines_of),
        {
            "anticipated_rate": Measured(rates.mean(), "Anticipated crises", "per 100 years", error),
            "runs_lost": Measured(100 * lost, "Runs lost to a spiral", "%"),
            "resting_leverage": Measured(rest[v.RUN_LEVERAGE], "Opening leverage in the steady state", "debt / loans"),
        },
        {"anticipated_rate": 1, "runs_lost": 0, "resting_leverage": 3},
        notes=[
            "Anticipation delays the spiral of liquidations and does not cure it, so we cannot make the paper's one "
            "run of 500,000 quarters. This model has its own μ and κ; above μ = 0.08 it does not solve."
        ],
    )


TYPICAL = Exercise(name="recessions", title="Crises and other recessions", compute=_beside_recessions)
SEVERE = Exercise(name="severe", title="Severe crises", compute=_severe)
# fmt: off
ANTICIPATED = Exercise(name="anticipated", title="Anticipated crises", compute=_anticipated, settings=(
    Number(name="anticipated_mu", symbol="μ", label="Capital recovered, if anticipated", main=True,
           default=0.05, low=0.05, high=0.08, step=0.005, provenance="printed",
           help="The share of a stopped project's capital that can be resold. Beyond this range the solve fails."),
    Number(name="anticipated_kappa", symbol="κ", label="Run threshold, if anticipated", main=True,
           default=0.51, low=0.505, high=0.52, step=0.001, provenance="printed",
           help="Leverage above it brings a crisis."),
    Choice(name="anticipated_payoff", label="A liquidated loan pays", default="printed", provenance="printed",
           options={"printed": "As printed", "exact": "Exactly"},
           help="The paper's formula holds only while some borrowers repay. At these μ none does."),
    Number(name="anticipated_runs", label="Runs of 1,000 quarters", default=1000, low=100, high=1000, step=100,
           whole=True, help="Each starts from the steady state."),
))
# fmt: on
