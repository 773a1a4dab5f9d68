"""The equations that time iteration needs, as the kernels that `templates/residuals.py` calls."""

from ..declarations import Complementary, Equations, Quarter, Value, residuals_of
from ..mistakes import Unsupported, mistake
from .modules import module_text
from .source import filling
from .symbols import Stage, Symbol, entries, in_order, inputs_of, named, substitute, symbol
from .tracing import Traced, Watched, pass_width

CRISIS = named("crisis", Stage.AHEAD)


class Solver(Traced):
    """Each variable read of next quarter becomes a column of a table, and each expectation a running sum."""

    def __init__(self, equations: Equations) -> None:
        super().__init__(equations)
        *states, banks = entries("node", len(self.nodes) + 2)
        now = self._now = self._quarter([*states, *entries("policy", len(equations.policies))], banks)
        payoff, balance_sheet = self._balance_sheet(now)
        self.tabulated = {payoff: 0}  # with their columns
        self._integrands = {CRISIS: 0}  # with their places among the sums

        extended = Quarter(**vars(now))
        conditions = equations.conditions(self._p, extended, Watched(self._read_ahead), self._expect)
        forecasts = {name: value for name, value in vars(extended).items() if value is not vars(now).get(name)}
        self._check(conditions, forecasts)
        self.conditions, self.forecasts = list(conditions), list(forecasts)
        self.bounds = len(residuals_of(conditions)) - len(conditions) + 1  # of the last condition

        terms = self._terms({name: getattr(now, f"next_{name}") for name in equations.states})
        self.degree = 1 if equations.net_worth.smooth else 2  # of the table, in the last innovation
        self.table_pass = pass_width((self.degree + 1) * len(terms) * len(self.tabulated), 40)
        kept = self._write(balance_sheet, terms, residuals_of(conditions), [self._expect(CRISIS), *forecasts.values()])
        sizes = {
            "KEPT": kept,
            "SUMS": len(self._integrands),
            "TERMS": len(terms),
            "TABULATED": len(self.tabulated),
            "DEGREE": self.degree,
            "TABLE_PASS": self.table_pass,
            "PAUSE": equations.pause_after_run,
        }
        rule = "smooth_rule" if equations.net_worth.smooth else "kinked_rule"
        self.text = module_text(sizes, self._source.kernels, ("table", rule, "residuals"))

    def _read_ahead(self, name: str) -> Symbol:
        if name == "crisis":
            return CRISIS
        if name in self.other_shocks:
            return named(f"other[{self.other_shocks.index(name)}]", Stage.AHEAD)
        getattr(self._now, name)  # raises, if there is no such variable
        return named(f"ahead[{self.tabulated.setdefault(name, len(self.tabulated))}]", Stage.AHEAD)

    def _expect(self, value: Value) -> Symbol:
        if any(map(_is_sum, inputs_of([value], Stage.AHEAD))):
            raise Unsupported("One expectation cannot hold another. Take the inner one outside it.")
        return named(f"sums[{self._integrands.setdefault(symbol(value), len(self._integrands))}]", Stage.AHEAD)

    def _check(self, conditions: Value, forecasts: dict[str, Value]) -> None:
        function, policies = self.equations.conditions, self.equations.policies
        if not isinstance(conditions, dict):
            raise mistake(function, "This must return a dict, with a residual for each policy.")
        if len(conditions) != len(policies):
            raise mistake(
                function,
                f"There are {len(conditions)} conditions ({', '.join(conditions)}) for {len(policies)} policies "
                f"({', '.join(policies)}). There must be as many of each.",
            )
        if any(isinstance(each, Complementary) for each in list(conditions.values())[:-1]):
            raise mistake(function, "Only the last condition may be Complementary.")
        for name, value in (conditions | forecasts).items():
            if not all(map(_is_sum, inputs_of(residuals_of({name: value}), Stage.AHEAD))):
                raise mistake(function, f"`{name}` reads next quarter outside an expectation. Put that part in E().")

    def _write(self, balance_sheet: list[Symbol], terms: list[Value], errors: list[Value], found: list[Value]) -> int:
        """Returns how many values `open_node` keeps: all that the later kernels need and that no outcome changes."""
        integrands = {
            outcome: [substitute(each, {CRISIS: crisis}) for each in self._integrands]
            for crisis, outcome in enumerate(("calm", "crisis"))
        }
        later = in_order([*integrands["calm"], *integrands["crisis"], *errors, *found], lambda e: e.stage <= Stage.NOW)
        kept = [*balance_sheet, *(each for each in later if each.stage == Stage.NOW)]
        known = {each: f"now[{k}]" for k, each in enumerate(kept) if k >= len(balance_sheet)}

        write, probability = self._source.kernel, named("probability", Stage.AHEAD)
        write("table_entries(c, node, policy, entry)", filling("entry", (vars(self._now)[n] for n in self.tabulated)))
        write("open_node(c, node, policy, now, terms)", filling("now", kept) + filling("terms", terms))
        for outcome, values in integrands.items():
            sums = [  # an outcome that cannot happen may hold NaN, so it is masked
                (f"sums[{k}] += where(probability > NEGLIGIBLE, {{}}, 0.0)", probability * each)
                for k, each in enumerate(values)
                if each is not symbol(0)
            ]
            write(f"add_{outcome}(c, now, other, ahead, probability, sums)", sums, known)
        write("close_node(c, now, sums, error, found)", filling("error", errors) + filling("found", found), known)
        return len(kept)


def _is_sum(each: Symbol) -> bool:
    return bool(each.value.startswith("sums"))
