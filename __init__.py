"""Globally solved macroeconomic models of bank runs.

>>> import runrisk
>>> runrisk.run("rottner", "moments", leverage_tax=0.25).summary["crisis_rate"]
>>> runrisk.solve("gkp", capital_requirement=3).simulate(1000)

These names and those of `runrisk.analysis` and `runrisk.modelling` are public. Everything else is private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis import BadInput, NoSolution, Result, Solved, run, solve

__all__ = ["BadInput", "NoSolution", "Result", "Solved", "run", "solve"]


def __getattr__(name: str) -> Any:
    """The models take a second to import, and the command starts its solvers first."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import analysis

    return getattr(analysis, name)


def __dir__() -> list[str]:
    return __all__
