"""The policy instruments that several models have, each with one name, label and unit. All are our extensions."""

from dataclasses import replace
from typing import Any

from .settings import Choice, Number, Setting
from .view_options import Statistic

GROUP = "More instruments"
NO_FLOOR = -4.0  # % a year: the position of `rate_floor` that stands for none
HIGHEST_HARD_FLOOR = -1.0

# fmt: off
_SHARED = {each.name: each for each in (
    Number(name="capital_requirement", symbol="κ̄", label="Capital requirement", unit="% of assets",
           default=0, low=0, high=10, step=0.25,
           help="The least equity that banks must have. They cannot issue any, so they meet it by shrinking."),
    Number(name="requirement_release", symbol="ϱ", label="Release of the requirement",
           default=0, low=0, high=1, step=0.05,
           help="Zero keeps the requirement flat. Otherwise it falls in proportion once banks' net worth is below "
                "this share of its normal level."),
    Number(name="asset_purchases", symbol="b", label="Asset purchases",
           default=0, low=0, high=1, step=0.05,
           help="The share of a shortfall in banks' holdings that the central bank buys. It sells as they recover."),
    Number(name="lender_of_last_resort", symbol="q", label="Lender of last resort",
           default=0, low=0, high=1, step=0.05,
           help="The share of panics that it stops. Everyone knows this share."),
    Number(name="leaning", symbol="κs", label="Leaning against the wind", unit="points a year",
           default=0, low=0, high=1, step=0.05,
           help="Added to the policy rate for each 10 points by which banks' share of assets is above normal."),
    Choice(name="leaning_side", label="Lean by", default="both",
           options={"both": "Raising and cutting", "raising": "Raising in booms", "cutting": "Cutting in slumps"},
           help="Whether the policy rate responds when banks' share is above normal, below it, or both."),
    Number(name="rate_floor", symbol="r̲", label="Floor on the policy rate", unit="% a year",
           default=NO_FLOOR, low=NO_FLOOR, high=0, step=0.25,
           help="At the lowest position there is none. The inflation target is zero, so −2 stands for a zero bound "
                "under a target of 2%."),
    Number(name="unconventional_policy", symbol="ω", label="Cuts made up below the floor",
           default=0.5, low=0, high=1, step=0.05,
           help="The share of a cut below the floor that unconventional policy makes up. Zero is a hard floor, "
                "which solves only up to a floor of −1."),
)}
# fmt: on


def instrument(name: str, **differences: Any) -> Setting:
    """One of the shared instruments, with whatever this model needs otherwise, such as a range in which it solves."""
    return replace(_SHARED[name], **{"group": GROUP, "provenance": "extension", **differences})


def too_hard_a_floor(floor: float, made_up: float, least: float) -> str:
    """Why there is no solution, if the floor is high and under `least` of a cut below it is made up."""
    if floor <= HIGHEST_HARD_FLOOR or made_up >= least:
        return ""
    return (
        "So hard a floor so near zero cannot be solved. At the floor a good shock is deflationary and can lower the "
        "fire-sale price, so runs no longer lie below one threshold, as the solver needs. Let unconventional policy "
        f"make up at least {least:g} of the cuts, or use a hard floor of −1 or lower: −2 is the zero bound under a 2% "
        "inflation target."
    )


INSTRUMENT_STATISTICS = (
    Statistic("requirement_binding", "Capital requirement binds", "% of quarters", "requirement_binds", "mean", 1, 100),
    Statistic("mean_central_bank_share", "Central bank's share of assets", "%", "central_bank_share", "mean", 2),
    Statistic("floor_binding", "Floor on the policy rate binds", "% of quarters", "floor_binds", "mean", 1, 100),
)
