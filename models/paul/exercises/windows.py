"""What the figures of typical crises share: their variables, and the quarters around an event."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ....solvers.types import Array, Indices
from ...spec.exercises import Line, Part, Plot, Role
from ..variables import VARIABLES

BY_NAME = {each.name: each for each in VARIABLES}
_SHORT = {"capital": "Capital", "loan_to_capital": "Loan-to-capital ratio", "run_leverage": "Opening leverage"}
_SHORT |= {"net_worth": "New net worth"}
BY_NAME |= {name: replace(BY_NAME[name], label=label) for name, label in _SHORT.items()}
BEFORE, AFTER = 30, 20
QUARTERS = np.arange(-BEFORE, AFTER + 1)
BAND = "33rd to 66th percentile"
FROM_REST = "% from steady state"

GROUPS = {
    "The economy": ("tfp", "output", "consumption", "hours", "capital", "dividends"),
    "Borrowers": ("capital_price", "default_threshold", "net_worth", "new_lending", "loan_to_capital", "loan_risk"),
    "Banks": ("leverage", "debt", "credit", "loan_price", "loan_payoff", "interest_rate"),
    "The trigger": ("innovation", "run_leverage", "liquidated"),
}

Events = tuple[Indices, Indices]  # quarters and chains


def whole(events: Events, length: int) -> Events:
    """Those whose window lies within the simulation."""
    quarters, chains = events
    inside = (quarters >= BEFORE) & (quarters + AFTER < length)
    return quarters[inside], chains[inside]


def around(path: Array, events: Events) -> Array:
    """(quarters of the window, events)."""
    return path[events[0] + QUARTERS[:, None], events[1]]


def lone_crises(crisis: Array) -> Events:
    """With no other in their window, as in section 4.2."""
    quarters, chains = np.nonzero(crisis)
    events = whole((quarters, chains), len(crisis))
    alone = around(crisis, events).sum(axis=0) == 1
    return events[0][alone], events[1][alone]


def typical(label: str, values: Array, role: Role = "model", *, banded: bool = True) -> Line:
    """The median over events, which lie along the last axis."""
    low, median, high = np.percentile(values, [33, 50, 66], axis=1) if values.size else [np.nan] * 3
    return Line(label, median, role, (low, high) if banded else None)


def shown(name: str, values: Array, rest: Array) -> Array:
    """In percent from the risky steady state, unless the variable is a rate or a ratio."""
    return 100 * (values / rest[list(BY_NAME).index(name)] - 1) if BY_NAME[name].relative else values


def window_plot(title: str, unit: str, lines: Sequence[Line]) -> Plot:
    return Plot(title, unit, "quarters from the crisis", QUARTERS, lines, BAND, mark=0)


def window_parts(caption: str, lines_of: Callable[[Sequence[str]], Mapping[str, Sequence[Line]]]) -> list[Part]:
    """A part for each group of variables. `lines_of` takes one group at a time, which bounds the memory used."""
    return [
        Part(
            title,
            caption,
            [
                window_plot(BY_NAME[name].label, FROM_REST if BY_NAME[name].relative else BY_NAME[name].unit, lines)
                for name, lines in lines_of(names).items()
            ],
        )
        for title, names in GROUPS.items()
    ]
