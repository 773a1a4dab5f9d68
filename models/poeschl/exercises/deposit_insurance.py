"""Appendix B: which funding is insured, and why that is less levered. Everything is per unit of net worth.

A share χ of borrowers are bad and would divert a share ψ of their assets. Lenders can pay κ to tell them apart, or good
borrowers can make up the losses.
"""

from typing import Any, NamedTuple

import numpy as np

from ...spec.exercises import Exercise, Findings, Line, Measured, Part, Plot, Tools
from ...spec.settings import Number

# fmt: off
SETTINGS = (
    Number(name="signal_cost", symbol="κ", label="Cost of telling borrowers apart", main=True,
           default=2, low=0, high=10, step=0.1, provenance="extension",
           help="Per unit of a borrower's net worth. It is low for institutions, and high for households."),
    Number(name="bad_share", symbol="χ", label="Share of bad borrowers", main=True,
           default=0.16, low=0, high=0.3, step=0.01, provenance="extension", help="They would divert their assets."),
    Number(name="diverted_share", symbol="ψ", label="Divertible share of assets", main=True,
           default=0.27, low=0.25, high=0.5, step=0.01, provenance="extension", help="What a borrower could take."),
    Number(name="good_return", symbol="Z", label="Good borrowers' gross return", main=True,
           default=1.2, low=1.05, high=1.24, step=0.01, provenance="extension", help="On each unit of assets."),
    Number(name="bad_return", label="Bad borrowers' gross return",
           default=0.2, low=0, high=0.25, step=0.01, provenance="extension",
           help="It decides only whether lending to everyone pays."),
    Number(name="fire_sale_price", symbol="q", label="Fire-sale price",
           default=0.75, low=0.4, high=1, step=0.01, provenance="extension",
           help="As a share of what assets would return. The appendix has no runs: this is ours."),
)
# fmt: on
_COST, _SHARE, _DIVERTED = (np.linspace(each.low, each.high, 121) for each in SETTINGS[:3])


class Market(NamedTuple):
    """The fields may be arrays."""

    signal_cost: Any
    bad_share: Any
    diverted_share: Any
    good_return: Any
    bad_return: Any
    fire_sale_price: Any

    @property
    def monitored_leverage(self) -> Any:
        """(B.7)."""
        return 1 / (self.diverted_share - (self.good_return - 1))

    @property
    def insured_leverage(self) -> Any:
        """(B.10). NaN where the average borrower loses money, which the appendix rules out."""
        pays = (1 - self.bad_share) * self.good_return + self.bad_share * self.bad_return > 1
        return np.where(pays, 1 / (self.diverted_share - (1 - self.bad_share) * (self.good_return - 1)), np.nan)

    @property
    def levy(self) -> Any:
        """On each good borrower, by (B.8)."""
        return (self.diverted_share * self.insured_leverage - 1) * self.bad_share / (1 - self.bad_share)

    def resources(self, leverage: Any) -> Any:
        """Section B.4 counts the gross output of good borrowers."""
        return (1 - self.bad_share) * self.good_return * leverage

    @property
    def threshold(self) -> Any:
        """The signal's cost above which insurance is better."""
        return self.resources(self.monitored_leverage) - self.resources(self.insured_leverage)

    @property
    def run_price(self) -> Any:
        """The fire-sale price below which uninsured debt is not covered. It is D.31 in two periods."""
        return (1 - 1 / self.monitored_leverage) / self.good_return


def _plots(market: Market) -> list[Plot]:
    by_share, by_diverted = market._replace(bad_share=_SHARE), market._replace(diverted_share=_DIVERTED)
    share, cost = "share of bad borrowers, χ", "cost of the signal, κ"
    frontier = np.minimum(by_share.threshold, _COST[-1])
    beyond, here = np.where(np.isnan(frontier), 1, np.nan), np.abs(_SHARE - market.bad_share).argmin()
    point = np.where(np.arange(len(_SHARE)) == here, market.signal_cost, np.nan)
    leverage = [Line("Monitored", by_share.monitored_leverage, "crisis"), Line("Insured", by_share.insured_leverage)]
    resources = [
        Line("Monitored", market.resources(market.monitored_leverage) - _COST, "crisis"),
        Line("Insured", market.resources(market.insured_leverage)),
    ]
    better = [
        Line("Insurance is better", None, "model", (frontier, 0 * frontier + _COST[-1])),
        Line("Monitoring is better", None, "crisis", (0 * frontier, frontier)),
        Line("Lending to all loses money", None, "reference", (0 * beyond, _COST[-1] * beyond)),
        Line("Your settings", point, "data", dots=True),
    ]
    fragile = [
        Line("A run is possible", None, "second", (0 * _DIVERTED, by_diverted.run_price)),
        Line("Fire-sale price", market.fire_sale_price, "data"),
    ]
    return [
        Plot("Leverage", "assets / equity", share, _SHARE, leverage, mark=market.bad_share),
        Plot("Resources", "per unit of net worth", cost, _COST, resources, mark=market.signal_cost),
        Plot("Which is better", cost, share, _SHARE, better),
        Plot(
            "Runs on uninsured debt (ours)",
            "fire-sale price",
            "divertible share, ψ",
            _DIVERTED,
            fragile,
            mark=market.diverted_share,
        ),
    ]


def _compute(tools: Tools) -> Findings:
    market = Market(*(float(tools.settings[each.name]) for each in SETTINGS))
    monitored, insured, threshold = market.monitored_leverage, float(market.insured_leverage), float(market.threshold)
    net = threshold * (1 - 1 / market.good_return)
    if np.isnan(insured):
        finding = "The average borrower loses money here, so lending to all of them cannot be insured"
    elif market.signal_cost > threshold:
        finding = f"Insurance is better here, and holds leverage to {insured:.1f}, against {monitored:.1f} if monitored"
    else:
        finding = f"Monitoring is better here, and allows leverage of {monitored:.1f}, against {insured:.1f} if insured"
    caption = (
        "Borrowers lever up until they would rather divert their assets. Insurance makes good borrowers pay for bad "
        "ones, which lowers their profit and so their leverage. Monitoring costs κ instead. The appendix prints no "
        "numbers: ours give leverage near Table 6's targets of 15 for shadow banks and 10 for retail banks."
    )
    unit = "per unit of net worth"
    return Findings(
        finding,
        [Part("Deposit insurance in two periods", caption, _plots(market))],
        {
            "monitored_leverage": Measured(monitored, "Leverage if monitored", "assets / equity"),
            "insured_leverage": Measured(insured, "Leverage if insured", "assets / equity"),
            "signal_threshold": Measured(threshold, "Insurance is better above κ of", unit),
            "levy": Measured(float(market.levy), "Levy on a good borrower", unit),
            "net_threshold": Measured(net, "The same κ, net of lenders' funds", unit),
            "run_price": Measured(market.run_price, "Fire-sale price that allows a run", "of assets' return"),
        },
        {"monitored_leverage": 1, "insured_leverage": 1, "signal_threshold": 2, "levy": 2},
        notes=[
            "Section B.4 compares gross output and ignores what lenders give up. Net of their funds, insurance is "
            f"better from a κ of {net:.2f}. In B.2 lenders buy the signal only if their payoff exceeds κ."
        ]
        * (not np.isnan(net)),
    )


DEPOSIT_INSURANCE = Exercise(name="deposit_insurance", title="Deposit insurance", compute=_compute, settings=SETTINGS)
