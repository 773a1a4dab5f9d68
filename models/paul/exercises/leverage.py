"""Book and market leverage of banks and firms (appendix A.5.8)."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ....data.dataset import Dataset
from ....solvers.estimation.regression import cycle
from ....solvers.types import Array
from ...spec.exercises import Exercise, Findings, Line, Listing, Measured, Part, Plot, Tools
from .windows import around, lone_crises, typical, window_plot

QUARTERLY, MONTHLY = 1600, 129_600  # Hodrick-Prescott smoothing
FILTERED_CHAINS = 10
SCATTERED = 1000  # quarters, as in Figure 19
KINDS = {
    "bank_book": "Banks, at book value",
    "bank_market": "Banks, at market value",
    "firm_book": "Firms, at book value",
    "firm_market": "Firms, at market value",
}


def book_value(purchases: Array, survival: float) -> Array:
    """Equations (72) and (73), starting as if the first quarter's purchases had always been made."""
    started = np.vstack([purchases[:1], purchases])
    return pd.DataFrame(started).ewm(alpha=1 - survival, adjust=False).mean().to_numpy()[1:] / (1 - survival)


def _correlation(first: Iterable[Array], second: Iterable[Array]) -> float:
    return float(np.corrcoef(np.ravel(list(first)), np.ravel(list(second)))[0, 1])


def _in_the_data(dataset: Dataset, last: str) -> dict[str, float]:
    """Banks' leverage with output from 1980, both as cycles of their logs."""
    loaded, pairs = dataset.series, {}
    if {"leverage", "gdp"} <= loaded.keys():
        pairs["bank_book"] = (loaded["leverage"].unscaled or loaded["leverage"]).values, loaded["gdp"].values, QUARTERLY
    if {"market_leverage", "indpro"} <= loaded.keys():
        pairs["bank_market"] = loaded["market_leverage"].monthly, loaded["indpro"].monthly, MONTHLY
    found = {}
    for kind, (leverage, output, smoothing) in pairs.items():
        if leverage is not None and output is not None:
            both = np.log(pd.concat([leverage, output], axis=1).sort_index()["1980":last].dropna()).to_numpy()
            if len(both) >= 40:
                found[kind] = _correlation(cycle(both[:, 0], smoothing), cycle(both[:, 1], smoothing))
    return found


def _scatter(title: str, assets: Array, debt: Array) -> tuple[Plot, float]:
    """Of growth in assets and in assets over equity."""
    size, leverage = (100 * np.diff(np.log(each), axis=0) for each in (assets, assets / (assets - debt)))
    dots = Line("Simulated quarters", size[:SCATTERED, 0], dots=True)
    plot = Plot(title, "growth of assets, %", "growth of leverage, %", leverage[:SCATTERED, 0], [dots])
    return plot, _correlation(size.T, leverage.T)


def _compute(tools: Tools) -> Findings:
    p = tools.economy().p
    paths = tools.simulate(
        ["output", "crisis", "debt", "credit", "loan_price", "new_lending", "capital", "capital_price"]
    )
    debt, loans, output = paths["debt"], paths["credit"], paths["output"]
    bank_book, bank_market = book_value(paths["new_lending"], p.loan_survival), paths["loan_price"] * loans
    new_capital = paths["new_lending"] / (p.loan_to_value * paths["loan_price"])  # at its price, by the loan limit
    ratios = {
        "bank_book": debt / bank_book,
        "bank_market": debt / bank_market,
        "firm_book": loans / book_value(new_capital, p.loan_survival),
        "firm_market": loans / (paths["capital_price"] * paths["capital"]),
    }

    def cycles(path: Array) -> list[Array]:
        return [cycle(np.log(chain), QUARTERLY) for chain in path.T[:FILTERED_CHAINS]]

    raw = {kind: _correlation(ratio.T, output.T) for kind, ratio in ratios.items()}
    filtered = {kind: _correlation(cycles(ratio), cycles(output)) for kind, ratio in ratios.items()}
    data = {f"Data, 1980–{last}": _in_the_data(tools.dataset, last) for last in ("2007", "2016")}
    table = pd.DataFrame({"Model, raw": raw, "Model, filtered": filtered, **{k: v for k, v in data.items() if v}})
    (book, book_growth), (market, market_growth) = (
        _scatter(title, assets, debt)
        for title, assets in (("At book value", bank_book), ("At market value", bank_market))
    )
    crises = lone_crises(paths["crisis"])
    windows = [
        window_plot(KINDS[kind], "debt / assets", [typical("Typical crisis", around(ratio, crises))])
        for kind, ratio in ratios.items()
    ]
    figures = {
        kind: Measured(value, f"{KINDS[kind]}: leverage with output", "correlation") for kind, value in raw.items()
    }
    figures |= {
        "filtered_bank_market": Measured(filtered["bank_market"], "The same for banks, both filtered", "correlation"),
        "book_growth": Measured(book_growth, "Growth of book assets with book leverage's", "correlation"),
        "market_growth": Measured(market_growth, "Growth of market assets with market leverage's", "correlation"),
    }
    compared = (
        "The paper sets the model's raw correlations beside Hodrick-Prescott cycles of the data, so both are shown. "
        "The data are proxies: broker-dealers' book leverage with GDP, and market leverage with industrial production."
    )
    return Findings(
        f"Banks' market leverage and output correlate at {raw['bank_market']:+.2f} raw, "
        f"and {filtered['bank_market']:+.2f} filtered",
        [
            Part(
                "Around a crisis",
                "Medians over lone crises. Liquidated loans stay on the books, as in the paper.",
                windows,
            ),
            Part("Cyclicality", compared, [Listing("Correlation of leverage with output", table.rename(KINDS))]),
            Part("Assets and leverage", "Banks' quarterly growth rates, after Adrian and Shin (2014).", [book, market]),
        ],
        figures,
    )


LEVERAGE = Exercise(
    name="leverage",
    title="Book and market leverage",
    compute=_compute,
    series=("leverage", "gdp", "market_leverage", "indpro"),
)
