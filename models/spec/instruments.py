"""The policy instruments that several models have, each with one name, label and unit. All are our extensions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from .settings import Choice, Number, Setting, Settings
from .view_options import Statistic

GROUP = "More instruments"
NO_FLOOR = -4.0  # % a year: the position of `rate_floor` that stands for none
HIGHEST_HARD_FLOOR = -1.25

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
                "which solves only up to a floor of −1.25."),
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
        f"make up at least {least:g} of the cuts, or use a hard floor of −1.25 or lower: −2 is the zero bound under a "
        "2% inflation target."
    )


# They are zero, and get no chart, while their instruments are off.
INSTRUMENT_VARIABLES = "requirement_binds", "central_bank_share", "floor_binds"
INSTRUMENT_STATISTICS = (
    Statistic("requirement_binding", "Capital requirement binds", "% of quarters", "requirement_binds", "mean", 1, 100),
    Statistic("mean_central_bank_share", "Central bank's share of assets", "%", "central_bank_share", "mean", 2),
    Statistic("floor_binding", "Floor on the policy rate binds", "% of quarters", "floor_binds", "mean", 1, 100),
)


@dataclass(frozen=True, kw_only=True)
class Tool:
    """One way of using one instrument, as the policy views compare them."""

    name: str
    label: str
    setting: str
    values: tuple[float, ...] = ()  # of the setting, beside its default. If there are none, they are spaced evenly.
    beside: Settings = field(default_factory=dict)  # other settings that this way of using it needs
    measure: str = ""  # what the setting measures, if its unit does not say
    rests_on: str = ""  # the assumption behind what it does
    costless: bool = False  # the model has no cost for it, so more is always better
    # How it acts when nobody expects it: it stops panics, or it changes the equilibrium in the quarter of a crisis.
    surprise: Literal["", "stops panics", "clears the crisis"] = ""
    example: float = 0.0  # the value of which the moral hazard is quoted, unless the slider has been moved


_NO_NEW_EQUITY = "Banks cannot raise equity, so they meet the requirement by shrinking"

# fmt: off
TOOLS = {each.name: each for each in (
    Tool(name="flat_tax", label="Leverage tax", setting="leverage_tax",
         rests_on="The tax shrinks banks at all times, and households manage capital worse than they do."),
    Tool(name="countercyclical_tax", label="Countercyclical tax", setting="tax_slope",
         rests_on="The tax falls on booms in leverage, and each bank takes its rate as given."),
    Tool(name="flat_requirement", label="Flat capital requirement", setting="capital_requirement",
         rests_on=f"{_NO_NEW_EQUITY}, even after a run."),
    Tool(name="released_requirement", label="Released capital requirement", setting="capital_requirement",
         beside={"requirement_release": 1},
         rests_on=f"{_NO_NEW_EQUITY} in good times, and everyone trusts that it will fall when they make losses."),
    Tool(name="asset_purchases", label="Asset purchases", setting="asset_purchases", values=(0.1, 0.25, 0.5, 1),
         costless=True, surprise="clears the crisis", example=0.25, measure="Share of banks' shortfall bought",
         rests_on="The central bank holds capital at no cost, whether in efficiency, to taxpayers or in politics."),
    Tool(name="lender_of_last_resort", label="Lender of last resort", setting="lender_of_last_resort",
         values=(0.25, 0.5, 0.75, 0.9, 1), costless=True, surprise="stops panics", example=0.9,
         measure="Share of panics stopped",
         rests_on="It stops panics at solvent banks without lending anything, so it never makes a loss."),
    Tool(name="leaning", label="Leaning against the wind", setting="leaning", values=(0.1, 0.3, 0.5, 1),
         rests_on="The policy rate moves the price of capital, and can be cut without limit after a run."),
    Tool(name="rate_floor", label="Floor on the policy rate", setting="rate_floor", values=(-2, -1, 0),
         rests_on="It is a limit on policy more than a tool: it holds back the cuts that follow a run."),
    Tool(name="liquidity_facility", label="Liquidity facility", setting="liquidity_facility", values=(0.1, 0.2, 0.3),
         surprise="clears the crisis", example=0.2, measure="Share of assets lent for each point of spread",
         rests_on="The facility's rule is ours: it lends in proportion to stress on the wholesale market."),
)}
# fmt: on


def tool(name: str, **differences: Any) -> Tool:
    """One of the shared tools, with whatever this model needs otherwise."""
    return replace(TOOLS[name], **differences)


def tools_of(policy: Sequence[Setting], own: Sequence[Tool]) -> tuple[Tool, ...]:
    """The shared tools for these settings, or the model's own of those names; and a plain one for any other slider."""
    sliders = {each.name: each for each in policy if isinstance(each, Number)}
    tools = TOOLS | {each.name: each for each in own}
    usable = [each for each in tools.values() if {each.setting, *each.beside} <= {each.name for each in policy}]
    used = {"unconventional_policy", *(name for each in usable for name in (each.setting, *each.beside))}
    return (
        *usable,
        *(Tool(name=name, label=each.label, setting=name) for name, each in sliders.items() if name not in used),
    )
