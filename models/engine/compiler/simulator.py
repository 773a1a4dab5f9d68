"""The equations that a simulated quarter needs, as the kernels that `templates/step.py` calls."""

from collections.abc import Sequence

import numpy as np

from ...spec.economy import FORCED
from ..declarations import Equations, Quarter, Value
from ..mistakes import mistake
from ..templates.layout import FIRST_STATE, OUTSIDE, SLOPE
from .modules import module_text
from .source import filling
from .symbols import Stage, Symbol, apply, entries, inputs_of, named, substitute, symbol, undone
from .tracing import POINTS_PER_INTERVAL, Traced, Watched, pass_width


class Simulator(Traced):
    """A row is all that is kept of a quarter, so what the next one needs is worked back from the row's columns."""

    def __init__(self, equations: Equations, forecasts: Sequence[str]) -> None:
        super().__init__(equations)
        p, self.forecasts = self._p, list(forecasts)
        opening = entries("now", FIRST_STATE + len(self.nodes))
        net_worth, run_payoff, solvency, zone, crisis, above_grid = entries("verdict", 6)
        interpolated = entries("policy", len(equations.policies) + len(forecasts))
        primitives = [*opening[FIRST_STATE:], net_worth, *interpolated]

        x = self._x = self._quarter(primitives[: len(primitives) - len(forecasts)], 1 - crisis)
        vars(x).update(zip(forecasts, interpolated[len(equations.policies) :], strict=True))
        equations.restate(p, x)
        x.solvency, x.zone, x.crisis, x.insolvent = solvency, zone, crisis, zone == FORCED
        x.outside_grid, x.distance = apply("maximum", above_grid, opening[OUTSIDE]), named("distance", Stage.NOW)

        self._from_row = self._read_back(equations.row(p, Watched(lambda name: named(name, Stage.NOW)), x))
        before = Watched(self._recall)
        payoff, balance_sheet = self._balance_sheet(before)
        states = self._write_opening(balance_sheet)

        x.distance = equations.recovery_ratio(p, before, Quarter(**{payoff: run_payoff}))
        if equations.pause_after_run:  # nothing is owed after a quarter without banks
            x.distance = np.where(opening[SLOPE] > 0, x.distance, 1.0)
        row = equations.row(p, before, x)
        self._source.kernel("report(c, before, now, verdict, policy, row)", filling("row", row.values()))
        unreported = [(f"row[{len(row) + k}] = {{}}", each) for k, each in enumerate(primitives)]
        self._source.kernel("report_primitives(now, verdict, policy, row)", unreported)

        self.columns, self.primitives = list(row), len(primitives)
        needed = inputs_of([*balance_sheet, *(states[name] for name in equations.states)], Stage.NOW)
        self.carried = [k for k, cell in enumerate(entries("before", len(row))) if cell in needed]
        self.text = module_text(
            self._sizes(len(interpolated), solvency in inputs_of(row.values(), Stage.NOW)),
            self._source.kernels,
            ["step"],
        )

    @staticmethod
    def _read_back(row: dict[str, Value]) -> dict[Symbol, Symbol]:
        """Every expression that a row's columns give. For now these count as AHEAD, to tell them from what is left."""
        cells = dict(zip(map(symbol, row.values()), entries("before", len(row), Stage.AHEAD), strict=True))
        implied = {inner: value for pair in cells.items() for inner, value in undone(*pair).items()}
        return {each: value for each, value in (implied | cells).items() if each.stage > Stage.PARAMETER}

    def _recall(self, name: str) -> Symbol:
        """One of last quarter's variables, from last quarter's row."""
        value = substitute(getattr(self._x, name), self._from_row)
        if inputs_of([value], Stage.NOW):
            raise mistake(self.equations.report, f"Next quarter depends on `{name}`, so this must report x.{name}.")
        return substitute(value, {cell: named(cell.value, Stage.NOW) for cell in inputs_of([value], Stage.AHEAD)})

    def _write_opening(self, balance_sheet: list[Symbol]) -> dict[str, Value]:
        """Returns the states other than net worth, given last quarter's row and this quarter's innovations."""
        innovations = zip(self.shocks.items(), entries("shock", len(self.shocks)), strict=True)
        states = {name: shock.next(self._recall(name), innovation) for (name, shock), innovation in innovations}
        states |= {name: self._recall(f"next_{name}") for name in self.equations.states}
        outside: Value = 0.0
        for name, value in states.items():
            trusted = self.shocks[name].trusted if name in self.shocks else 1.0
            outside = np.maximum(outside, abs(self._scaled(name, value)) > trusted)
        position = sum((self._scaled(name, states[name]) + 1) * ((self.nodes[name] - 1) / 2) for name in self.splined)
        move = self.shocks[self.last_shock].sd / named(f"{self.last_shock}.reach", Stage.PARAMETER)

        axes = *self.other_shocks, *self.equations.states, self.last_shock
        terms = self._terms({name: states[name] for name in axes if name not in self.splined})
        kept = [*balance_sheet, position, outside, move, *states.values()]  # in the order of `layout`
        statements = filling("now", kept) + filling("terms", terms)
        self._source.kernel("open_quarter(c, before, shock, now, terms)", statements)
        self._term_count = len(terms)
        return states

    def _sizes(self, interpolated: int, reports_solvency: bool) -> dict[str, int]:
        net_worth, pause = self.equations.net_worth, self.equations.pause_after_run
        points = POINTS_PER_INTERVAL * (net_worth.nodes - 1) + 1 if net_worth.smooth else net_worth.nodes
        self.payoff_pass = pass_width(points + pause, 56)
        self.policy_pass = pass_width(2 * interpolated, 32)
        self.risk_pass = pass_width(self.nodes[self.last_shock] * (net_worth.nodes + pause), 56)
        return {
            "KEPT": FIRST_STATE + len(self.nodes),
            "TERMS": self._term_count,
            "COLUMNS": len(self.columns),
            "INTERPOLATED": interpolated,
            "SHOCKS": len(self.shocks),
            "SPLINE_NODES": sum(self.nodes[name] for name in self.splined),
            "LAST_NODES": self.nodes[self.last_shock],
            "PAYOFF_PASS": self.payoff_pass,
            "POLICY_PASS": self.policy_pass,
            "RISK_PASS": self.risk_pass,
            "SMOOTH": net_worth.smooth,
            "PAUSE": pause,
            "SOLVENCY": reports_solvency,
        }
