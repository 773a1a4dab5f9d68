"""The paper's Figures 1 and 3 to 5, in the variables that it shows, and the data column of its Table 2."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._errors import BadInput
from ...solvers.estimation.trends import detrended
from ...solvers.types import Array
from ..engine.economy import SolvedModel
from ..spec.exercises import Exercise, Findings, Line, Listing, Measured, Part, Plot, Role, Tools
from ..spec.variables import YEARLY
from .model import TABLE_2

HORIZON = 20
SIZES = np.linspace(-3, 3, 241)
LABELS = {
    "investment": "Investment",
    "output": "Output",
    "consumption": "Consumption",
    "capital_price": "Price of capital",
    "net_worth": "Bank net worth",
    "leverage": "Leverage",
    "spread": "Credit spread",
    "real_rate": "Safe real rate",
}
LEVELS = {"spread": YEARLY, "real_rate": YEARLY, "leverage": "assets / equity"}


def step(economy: SolvedModel, state: Array, sizes: Array, sunspot: bool = False) -> Array:
    """One state, or one for each size, a quarter on."""
    states = np.broadcast_to(state, (len(sizes), len(economy.column)))
    return economy.advance(states, sizes[:, None].astype(float), np.full(len(sizes), sunspot))


def follow(economy: SolvedModel, state: Array, sizes: Sequence[float]) -> Array:
    """The path through these shocks."""
    path = [state]
    for size in sizes:
        path.append(step(economy, path[-1], np.array([size]))[0])
    return np.array(path[1:])


def run_threshold(economy: SolvedModel, state: Array, quarters: int = 1) -> float:
    """The least of `quarters` equal shocks after which a run is possible, to a thousandth of a standard deviation."""
    sizes = np.linspace(2, -6, 8001)
    for _ in range(quarters):
        state = step(economy, state, sizes)
    fragile = sizes[economy.named(state).distance < 1]
    return float(fragile[0]) if len(fragile) else np.nan


def _plots(
    economy: SolvedModel, names: str, x_title: str, x: ArrayLike, cases: dict[str, tuple[Array, Role]]
) -> list[Plot]:
    def shown(name: str, states: Array) -> Array:
        values = states[:, economy.column[name]]
        return values if name in LEVELS else 100 * (values / economy.risky_steady_state[economy.column[name]] - 1)

    return [
        Plot(
            LABELS[name],
            LEVELS.get(name, "% from steady state"),
            x_title,
            x,
            [Line(label, shown(name, states), role) for label, (states, role) in cases.items()],
        )
        for name in names.split()
    ]


def _one_shock(economy: SolvedModel) -> Part:
    path, after = follow(economy, economy.risky_steady_state, [-1] + [0] * HORIZON), "quarters after the shock"
    x, needed = np.arange(len(path)), [run_threshold(economy, state) for state in path]
    return Part(
        "One shock",
        "A fall in capital quality of one standard deviation, from the risky steady state.",
        [
            Plot("The next shock that would allow a run", "standard deviations", after, x, [Line("No run", needed)]),
            Plot("Run probability", "%", after, x, [Line("No run", 100 * economy.run_probability(path))]),
            *_plots(economy, "net_worth leverage investment output", after, x, {"No run": (path, "model")}),
        ],
    )


def _flexible_prices(flexible: SolvedModel, size: float) -> tuple[Part, dict[str, Measured]]:
    before = follow(flexible, flexible.risky_steady_state, [size] * 2)
    run, calm = flexible.impose_run(before[-1:], np.array([[size]])), follow(flexible, before[-1], [size])
    with_run, without = (np.vstack([before, each, follow(flexible, each[0], [0] * HORIZON)]) for each in (run, calm))
    cases: dict[str, tuple[Array, Role]] = {"Run": (with_run, "crisis"), "No run": (without, "model")}
    names, x = "real_rate consumption investment output spread capital_price", np.arange(-2, HORIZON + 1)
    caption = (
        "Prices are flexible. The three equal shocks are those that just allow a run when they are sticky. The run is "
        "imposed, as in the paper, since here it is no equilibrium."
    )
    then, rest = flexible.named(run[0]), flexible.named(flexible.risky_steady_state)
    return Part("Flexible prices", caption, _plots(flexible, names, "quarters from the run", x, cases)), {
        "flexible_rate": Measured(then.real_rate, "Real rate in the run", YEARLY),
        "flexible_consumption": Measured(
            100 * (then.consumption / rest.consumption - 1), "Consumption in the run", "%"
        ),
    }


def _by_size(economy: SolvedModel, size: float) -> list[Part]:
    names, across = "investment capital_price spread output", "the shock, in standard deviations"
    calm = step(economy, economy.risky_steady_state, SIZES)
    slack = np.where(economy.named(calm).constraint_binds[:, None] + economy.named(calm).crisis[:, None], np.nan, calm)
    constraint = _plots(
        economy, names, across, SIZES, {"No run": (calm, "model"), "Constraint slack": (slack, "third")}
    )
    eve = follow(economy, economy.risky_steady_state, [size] * 2)[-1]
    cases: dict[str, tuple[Array, Role]] = {
        "Sunspot": (step(economy, eve, SIZES, sunspot=True), "crisis"),
        "No sunspot": (step(economy, eve, SIZES), "model"),
    }
    return [
        Part("The constraint", "On impact, from the risky steady state, against the size of the shock.", constraint),
        Part(
            "Runs", "The same, after the first two of the three shocks.", _plots(economy, names, across, SIZES, cases)
        ),
    ]


def _experiments(tools: Tools) -> Findings:
    economy = tools.economy()
    size = np.nan_to_num(run_threshold(economy, economy.risky_steady_state, 3), nan=-1)
    flexible, figures = _flexible_prices(tools.economy(price_adjustment=0), size)
    return Findings(
        f"With flexible prices a run takes the real rate to {figures['flexible_rate'].value:+.1f}% a year, "
        f"and consumption by {figures['flexible_consumption'].value:+.1f}%",
        [flexible, _one_shock(economy), *_by_size(economy, size)],
        figures,
        dict.fromkeys(figures, 1),
    )


SAMPLE = pd.period_range("1983Q1", "2008Q3", freq="Q")
SERIES = {"output": "gdp", "investment": "investment", "consumption": "consumption", "hours": "hours"}


def _data(tools: Tools) -> Findings:
    loaded, model = tools.dataset.series, tools.run_view("moments").summary
    levels = {name: loaded[each].values.reindex(SAMPLE) for name, each in SERIES.items() if each in loaded}
    if {"consumption", "investment"} <= levels.keys():
        levels["private_demand"] = levels["consumption"] + levels["investment"]
    cycles = {name: detrended(100 * np.log(each), SAMPLE) for name, each in levels.items() if each.count() >= 80}
    if "output" not in cycles:
        raise BadInput(f"These moments need real GDP for most of {SAMPLE[0]} to {SAMPLE[-1]}.")
    table = pd.DataFrame(
        {
            words.capitalize(): {
                "Data": cycles[name].std() if name in cycles else np.nan,
                "Model, no runs": model[f"no_sunspot_sd_log_{name}"],
            }
            for name, words in TABLE_2.items()
        }
    ).T
    plots = [
        Plot(TABLE_2[name].capitalize(), "% from trend", "", SAMPLE.astype(str), [Line("Data", each, "data")])
        for name, each in cycles.items()
    ]
    caption = (
        f"100 × logs less a straight line, {SAMPLE[0]} to {SAMPLE[-1]}. The series are proxies: the paper's are per "
        "head, and count consumer durables as investment."
    )
    data, ours = table.loc["Output"]
    return Findings(
        f"Output varies by {data:.1f}% in the data, and {ours:.1f}% in the model without runs",
        [Part("The series", caption, plots), Part("Standard deviations", caption, [Listing("In percent", table)])],
        {
            f"sd_{name}": Measured(each.std(), f"Standard deviation of {TABLE_2[name]}", "%")
            for name, each in cycles.items()
        },
    )


EXPERIMENTS = Exercise(name="experiments", title="The paper's experiments", compute=_experiments)
DATA = Exercise(name="data", title="Moments of the data", compute=_data, series=tuple(SERIES.values()))
