"""Variables and equations, with the one name, label and unit of each that several models have."""

from dataclasses import dataclass, replace
from typing import Any

POINTS = "percentage points"
YEARLY, YEARLY_POINTS = "% a year", f"{POINTS} a year"
FLOW = "goods a quarter"


@dataclass(frozen=True)
class Variable:
    name: str
    label: str
    unit: str
    relative: bool = False  # compared in percent; otherwise by difference
    change_unit: str = ""  # of a difference, where that is not `unit`
    undefined_in_crisis: bool = False  # meaningless in a crisis quarter and huge just after, like new banks' leverage


_SHARED = {
    each.name: each
    for each in (
        Variable("output", "Output", FLOW, relative=True),
        Variable("output_growth", "Output growth", "% a quarter", change_unit=POINTS),
        Variable("investment", "Investment", FLOW, relative=True),
        Variable("consumption", "Consumption", FLOW, relative=True),
        Variable("hours", "Hours", "units of labour", relative=True),
        Variable("capital", "Capital at the end of the quarter", "units of capital", relative=True),
        Variable("capital_price", "Price of capital", "goods", relative=True),
        Variable("payoff", "Payoff to capital", "goods", relative=True),
        Variable("marginal_cost", "Marginal cost", "goods", relative=True),
        Variable("inflation", "Inflation", YEARLY, change_unit=YEARLY_POINTS),
        Variable("policy_rate", "Policy rate", YEARLY, change_unit=YEARLY_POINTS),
        Variable("credit", "Bank credit", "goods", relative=True),
        Variable("spread", "Credit spread", YEARLY, change_unit=YEARLY_POINTS),
        Variable("leverage", "Leverage", "assets / equity"),
        Variable("net_worth", "Bank net worth", "goods", relative=True),
        Variable("bank_share", "Banks' share of assets", "%", change_unit=POINTS),
        Variable("debt", "Debt due per unit of bank capital", "goods", relative=True),
        Variable("tfp", "TFP", "level", relative=True),
        Variable("capital_quality", "Capital quality", "level", relative=True),
        Variable("required_equity", "Required equity", "% of assets", change_unit=POINTS),
        Variable("requirement_binds", "Capital requirement binds", "0 or 1"),
        Variable("central_bank_share", "Central bank's share of assets", "%", change_unit=POINTS),
        Variable("floor_binds", "Floor on the policy rate binds", "0 or 1"),
        Variable("distance", "Recovery ratio", "fire-sale assets / debt"),
        Variable("zone", "Zone", "0 safe, 1 fragile, 2 forced"),
        Variable("crisis", "Run", "0 or 1"),
        Variable("outside_grid", "Outside the grid", "0 or 1"),
    )
}


def shared(name: str, **differences: Any) -> Variable:
    """One that other models have too, with whatever this paper defines otherwise."""
    return replace(_SHARED[name], **differences)


def described(name: str, label: str = "") -> Variable:
    """The shared variable of this name, or else a plain one, for a model that does not describe its own."""
    return _SHARED.get(name) or Variable(name, label or name.replace("_", " ").capitalize(), "level")


_EQUATIONS = {
    "capital": "Euler equation for capital",
    "bond": "Euler equation for bonds",
    "deposits": "Euler equation for deposits",
    "saving": "Euler equation for saving",
    "borrowing": "Euler equation for bank debt",
    "lending": "Euler equation for loans",
    "phillips": "Phillips curve",
    "incentive": "Incentive constraint",
    "bank_value": "Value of a bank",
    "wholesale": "Wholesale lending",
    "retail_lending": "Retail banks' lending",
    "retail_value": "Value of a retail bank",
    "shadow_value": "Value of a shadow bank",
}


def equation_label(name: str) -> str:
    """For a key of `equation_errors`."""
    return _EQUATIONS.get(name, name.replace("_", " ").capitalize())


class Columns(list[Variable]):
    """Declares a model's variables in order, giving each the index by which kernels know it."""

    def add(self, name: str, label: str, unit: str, **traits: Any) -> int:
        self.append(Variable(name, label, unit, **traits))
        return len(self) - 1

    def shared(self, name: str, **differences: Any) -> int:
        self.append(shared(name, **differences))
        return len(self) - 1
