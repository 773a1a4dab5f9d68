"""How spreads move together (section E.1), and the typical panic (F.5 and F.6)."""

from collections.abc import Mapping

import numpy as np

from ...._errors import NoSolution
from ....solvers.types import Array
from ...spec.exercises import Exercise, Findings, Line, Measured, Part, Plot, Role, Tools
from ..variables import VARIABLES

SHOWN = "output", "investment", "shadow_net_worth", "retail_net_worth", "ted_spread", "baa_spread"
BEFORE, AFTER, CALM = 16, 12, 40  # quarters around a panic, and without one before a first
BOOM = 12  # quarters before a panic
QUARTERS = np.arange(-BEFORE, AFTER + 1)
DOTS = 1500

_BY_NAME = {each.name: each for each in VARIABLES}


def _comovement(tools: Tools) -> Findings:
    paths = tools.simulate(["ted_spread", "aaa_spread", "constraint_binds", "crisis"])
    ted, aaa, binds = (paths[name][paths["crisis"] == 0] for name in ("ted_spread", "aaa_spread", "constraint_binds"))
    some, lines, slopes = slice(None, None, max(len(ted) // DOTS, 1)), [], {}
    cases: dict[str, Role] = {"slack": "model", "binding": "crisis"}
    for binding, (name, role) in enumerate(cases.items()):
        rows = binds == binding
        slopes[name] = np.polyfit(aaa[rows], ted[rows], 1)[0] if rows.sum() > 10 else np.nan
        lines.append(Line(f"Retail constraint {name}", np.where(rows, ted, np.nan)[some], role, dots=True))
    figures = {
        f"slope_{name}": Measured(each, f"Slope, constraint {name}", "points a point") for name, each in slopes.items()
    }
    figures["slope_ratio"] = Measured(
        slopes["slack"] / slopes["binding"], "Slope when slack, over when binding", "ratio"
    )
    figures["constrained"] = Measured(100 * binds.mean(), "Retail constraint binds", "% of calm quarters")
    moves = [f"{slope:.2f} when {name}" for name, slope in slopes.items() if np.isfinite(slope)]
    caption = (
        "Simulated quarters without a panic. Each slope is that of a least-squares line through all such quarters."
    )
    return Findings(
        f"TED's slope on the AAA spread, by the retail constraint: {', '.join(moves)}",
        [
            Part(
                "Co-movement of spreads",
                caption,
                [Plot("TED spread", "% a year", "AAA spread, % a year", aaa[some], lines)],
            )
        ],
        figures,
        {"slope_slack": 2, "slope_binding": 2, "constrained": 0},
    )


def _windows(paths: Mapping[str, Array], calm: int) -> dict[str, Array]:
    """(quarters, panics), for panics with no other in the `calm` quarters before."""
    so_far = paths["crisis"].cumsum(axis=0)
    quarters, chains = np.nonzero(paths["crisis"][CALM + 1 : -AFTER])
    quarters += CALM + 1
    kept = so_far[quarters - 1, chains] == so_far[quarters - 1 - calm, chains]
    if not kept.any():
        raise NoSolution("No panic happened in this simulation. Lengthen it, or raise the sunspot probability.")
    return {name: paths[name][quarters[kept] + QUARTERS[:, None], chains[kept]] for name in SHOWN}


def _against(name: str, values: Array, reference: float) -> Array:
    return 100 * (values / reference - 1) if _BY_NAME[name].relative else values


def _first_panics(paths: Mapping[str, Array]) -> dict[str, Array]:
    return {name: _against(name, each.mean(axis=1), paths[name].mean()) for name, each in _windows(paths, CALM).items()}


def _plots(lines: Mapping[str, list[Line]], relative: str) -> list[Plot]:
    units = {name: relative if _BY_NAME[name].relative else _BY_NAME[name].unit for name in SHOWN}
    return [
        Plot(_BY_NAME[name].label, units[name], "quarters from the panic", QUARTERS, lines[name], mark=0)
        for name in SHOWN
    ]


def _typical(tools: Tools) -> Findings:
    paths, rest = (
        tools.simulate([*SHOWN, "crisis"]),
        dict(zip(_BY_NAME, tools.economy().risky_steady_state, strict=True)),
    )
    medians = {name: _against(name, np.median(each, axis=1), rest[name]) for name, each in _windows(paths, 0).items()}
    history = tools.run_view("history")
    table = history.tables["history"]
    table = table.set_index(np.arange(len(table)) - table["date"].tolist().index(history.meta["panic"])).reindex(
        QUARTERS
    )
    over_2008 = {
        name: [
            Line("Typical panic", medians[name]),
            Line("The model's 2008", table.get(f"{name}_run", table[name]), "crisis"),
            *([Line("Data", table[f"{name}_observed"], "data", dots=True)] if f"{name}_observed" in table else []),
        ]
        for name in SHOWN
    }
    own, free = _first_panics(paths), _first_panics(tools.simulate([*SHOWN, "crisis"], retail_constraint="off"))
    booms = {
        name: [Line("Typical panic", own[name]), Line("No retail constraint", free[name], "second")] for name in SHOWN
    }
    then, label = BEFORE - BOOM, f"Investment {BOOM} quarters before"
    figures = {
        "median_boom": Measured(medians["investment"][then], f"{label} any panic", "% from steady state"),
        "mean_boom": Measured(own["investment"][then], f"{label} a first panic", "% from the mean"),
        "boom_gap": Measured(
            own["investment"][then] - free["investment"][then], "Less that with no constraint", "points"
        ),
    }
    first = (
        f"Means over panics with none in the {CALM} quarters before, against the long-run mean. A boom shows on this "
        "measure and not on the other, largely because it leaves out recoveries. We do not know the paper's."
    )
    typical, in_2008 = medians["investment"][BEFORE], table.get("investment_run", table["investment"])[0]
    return Findings(
        f"Investment changes {typical:+.0f}% in the typical panic, and {in_2008:+.0f}% in the model's 2008Q4",
        [
            Part(
                "Over 2008",
                "The median of all simulated panics, and the History tab's path.",
                _plots(over_2008, "% from steady state"),
            ),
            Part("The boom before", first, _plots(booms, "% from the mean")),
        ],
        figures,
        {"median_boom": 1, "mean_boom": 1},
    )


COMOVEMENT = Exercise(name="comovement", title="Co-movement of spreads", compute=_comovement)
TYPICAL_PANIC = Exercise(
    name="typical_panic", title="The typical panic", compute=_typical, series=("investment", "gdp", "ted", "baa_10y")
)
