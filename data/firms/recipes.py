"""The papers' sectors and ratios. Every ratio is one of sums over the firms present, never a mean of ratios."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import pandas as pd


class Sector(NamedTuple):
    words: str
    sic: tuple[tuple[int, int], ...] = ()  # ranges, with both ends
    tickers: tuple[str, ...] = ()  # firms that belong whatever their code


class Measure(NamedTuple):
    words: str
    items: tuple[str, ...]  # a firm enters the sums only with all of them
    of_sums: Callable[[Mapping[str, pd.Series]], pd.Series]


class Recipe(NamedTuple):
    sector: Sector
    measure: Measure
    series: str = ""  # that it gives unless the person says otherwise
    quarterly: bool = False


# Rottner, appendix A.2.
SHADOW_BANKS = Sector("Rottner's shadow banks, SIC 6141–6172 and 6199–6221", ((6141, 6172), (6199, 6221)))
# Poeschl, appendix A.1.
RETAIL = Sector("Poeschl's retail banks, SIC 602x, 603x and 6712", ((6020, 6039), (6712, 6712)))
SHADOW = Sector("Poeschl's shadow banks, SIC 614x–617x and 6211", ((6140, 6179), (6211, 6211)))
# Paul, appendix A.4.1. A firm that failed or merged has a second ticker in Compustat.
INTERMEDIARIES = Sector(
    "Paul's intermediaries, SIC 60xx, 61xx and 6712 and nine named banks",
    ((6000, 6199), (6712, 6712)),
    ("BSC", "BSC.1", "C", "CS", "GS", "HSBC", "JPM", "LEH", "LEHMQ", "MER", "BAC2", "MS"),
)
# Hubrich and Waggoner, section 4.2.1. They print no codes for the last two, so those are inferred.
GSIBS = Sector("the eight US GSIBs", tickers=("BAC", "BK", "C", "GS", "JPM", "MS", "STT", "WFC"))
DEPOSITORIES = Sector("depository institutions, SIC 60xx (inferred)", ((6000, 6099),))
DEALERS = Sector("broker-dealers, SIC 6211 (inferred)", ((6211, 6211),))
EVERY_FIRM = Sector("every firm kept")

_ALL = "assets", "liabilities", "market"


def _book(sums: Mapping[str, pd.Series]) -> pd.Series:
    return sums["assets"] / (sums["assets"] - sums["liabilities"])


BOOK = Measure("Σ assets / Σ (assets − liabilities)", ("assets", "liabilities"), _book)
MARKET = Measure(
    "Σ (market equity + liabilities) / Σ market equity", _ALL, lambda sums: 1 + sums["liabilities"] / sums["market"]
)
# Poeschl prints no formula. This one is inferred from the items that he lists.
DEBT = Measure(
    "Σ (market equity + dlcq + dlttq + apq) / Σ market equity (inferred)",
    ("assets", "debt", "market"),
    lambda sums: 1 + sums["debt"] / sums["market"],
)
NET_WORTH = Measure("Σ market equity, in millions and not deflated", ("assets", "market"), lambda sums: sums["market"])
# On the same firms as MARKET, so that the three can be compared.
_BESIDE_MARKET = {
    "market": MARKET,
    "assets_over_market": Measure("Σ assets / Σ market equity", _ALL, lambda sums: sums["assets"] / sums["market"]),
    "book": BOOK._replace(items=_ALL),
}


def _three_ratios(name: str, sector: Sector, series: str = "") -> dict[str, Recipe]:
    return {f"{name}_{key}": Recipe(sector, each, series * (each is MARKET)) for key, each in _BESIDE_MARKET.items()}


# Links name a recipe by its position, so new ones go at the end.
RECIPES = {
    "rottner": Recipe(SHADOW_BANKS, BOOK, "leverage", quarterly=True),
    "hubrich_waggoner": Recipe(GSIBS, MARKET, "market_leverage"),
    **_three_ratios("gsib", GSIBS, "market_leverage_gsib"),
    **_three_ratios("depository", DEPOSITORIES, "market_leverage_depository"),
    **_three_ratios("dealers", DEALERS, "market_leverage_dealers"),
    **_three_ratios("paul", INTERMEDIARIES),
    "poeschl_retail": Recipe(RETAIL, DEBT, quarterly=True),
    "poeschl_shadow": Recipe(SHADOW, DEBT, quarterly=True),
    "poeschl_retail_net_worth": Recipe(RETAIL, NET_WORTH, quarterly=True),
    "poeschl_shadow_net_worth": Recipe(SHADOW, NET_WORTH, quarterly=True),
    **_three_ratios("all", EVERY_FIRM),
}
