"""Regressions on simulated data: credit as a warning (A.5.4), credit and depth (A.5.5), and spreads (A.5.6)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...._errors import NoSolution
from ....solvers.estimation.classification import auroc
from ....solvers.estimation.recessions import deepest
from ....solvers.estimation.regression import Regression, least_squares, logit
from ....solvers.types import Array
from ...spec.exercises import Exercise, Findings, Line, Listing, Measured, Part, Plot, Tools
from ...spec.settings import Choice
from .leverage import book_value

LAGS = {"annual": (4, 8, 12, 16, 20), "printed": (1, 5, 9, 13, 17)}
HORIZONS = 4, 8, 12, 16, 20
LEAST_CRISES = 50
CALM_QUARTERS = 25_000  # about as many are kept for a logit, beside every crisis
ERRORS = "Standard errors are clustered by simulated economy."

Paths = Mapping[str, Array]
Results = tuple[Part, dict[str, Measured]]


def _chains(path: Array) -> Array:
    return np.broadcast_to(np.arange(path.shape[1]), path.shape)


def _table_4(paths: Paths, survival: float, lags: tuple[int, ...]) -> Results:
    first = 4 + lags[-1]
    crisis, chains = paths["crisis"][first:].ravel(), _chains(paths["crisis"][first:]).ravel()

    def growth(levels: Array) -> list[Array]:
        annual = np.log(levels[4:] / levels[:-4]).astype(np.float32)
        return [annual[lags[-1] - lag : -lag].ravel() for lag in lags]

    loans, book, gdp = (
        growth(paths["credit"]),
        growth(book_value(paths["new_lending"], survival)),
        growth(paths["output"]),
    )
    cases = {
        "loans": ("Loans", loans),
        "loans_gdp": ("Loans and GDP", loans + gdp),
        "book": ("Book loans", book),
        "book_gdp": ("Book loans and GDP", book + gdp),
    }
    columns, figures = {}, {}
    rows = ["Constant", *(f"Loan growth, lag {lag}" for lag in lags), "Pseudo-R², %", "AUROC"]
    for name, (label, regressors) in cases.items():
        fit, scores = logit(crisis, np.transpose(regressors), chains, max(len(crisis) // CALM_QUARTERS, 1))
        columns[label] = [*fit.coefficients[:6], 100 * fit.r_squared, auroc(scores, crisis > 0)]
        figures[f"auroc_{name}"] = Measured(columns[label][-1], f"AUROC: {label}", "")
        for index, row in enumerate(rows[:6]):
            figures[f"{name}_{index}"] = Measured(
                fit.coefficients[index], f"{label}: {row.lower()}", "", fit.errors[index]
            )
    caption = (
        "A logit of a crisis on five annual growth rates of loans, with and without those of output, after Schularick "
        "and Taylor (2012). We take the pseudo-R² to be Efron's, since the paper's is of that size."
    )
    return Part("Credit as a warning", caption, [Listing("Logits", pd.DataFrame(columns, rows))]), figures


def _table_5(paths: Paths) -> Results:
    quarters, chains = np.nonzero(paths["crisis"][9 : -HORIZONS[-1]])
    quarters += 9

    def change(name: str, start: int, end: int) -> Array:
        values: Array = 100 * np.log(paths[name][quarters + end, chains] / paths[name][quarters + start, chains])
        return values

    fits = {k: least_squares(change("output", -1, k), change("credit", -9, -1), clusters=chains) for k in HORIZONS}
    figures = {
        f"{term}_{k}": Measured(fit.coefficients[index], f"{term.title()}, {k} quarters on", "", fit.errors[index])
        for index, term in enumerate(("intercept", "slope"))
        for k, fit in fits.items()
    }
    table = pd.DataFrame(
        {f"{k} quarters": [*fit.coefficients, fit.errors[1], fit.r_squared] for k, fit in fits.items()},
        ["Intercept, α", "Slope, β", "Its standard error", "R²"],
    )
    slope, margin = table.iloc[1], 1.96 * table.iloc[2]
    line = Line("Slope", slope, band=(slope - margin, slope + margin))
    plot = Plot("Output, for each 1% of credit growth", "%", "quarters after the crisis", HORIZONS, [line], "95% band")
    caption = (
        "Over all crisis quarters, the change in output since the quarter before, on the growth of loans in the two "
        f"years before, after Jordà, Schularick and Taylor (2013). {ERRORS}"
    )
    return Part("Credit and depth", caption, [plot, Listing("Local projections", table)]), figures


def _spreads(paths: Paths) -> Results:
    output, spread, crisis = paths["output"], paths["spread"], paths["crisis"]
    found = deepest(output, crisis, 100)
    peaks, chains = found.starts[found.financial] - 1, found.chains[found.financial]
    depth = least_squares(found.depths[found.financial], spread[peaks, chains], clusters=chains)
    regressors = np.column_stack([(spread * each)[:-3].ravel() for each in (crisis, 1 - crisis)])
    ahead = least_squares(
        100 * np.log(output[3:] / output[:-3]).ravel(), regressors, clusters=_chains(output[3:]).ravel()
    )
    slopes: dict[str, tuple[str, Regression, int]] = {
        "spread_depth": ("Depth of a financial recession, on the spread at its peak", depth, 1),
        "spread_in_crises": ("Growth over three quarters, on the spread in a crisis", ahead, 1),
        "spread_otherwise": ("Growth over three quarters, on the spread at other times", ahead, 2),
    }
    figures = {
        name: Measured(fit.coefficients[i], label, "", fit.errors[i]) for name, (label, fit, i) in slopes.items()
    }
    table = pd.DataFrame(
        {each.label: {"Slope": each.value, "Standard error": each.spread} for each in figures.values()}
    )
    caption = f"After Krishnamurthy and Muir (2017), in percent of output for each point of spread. {ERRORS}"
    return Part("Spreads", caption, [Listing("Slopes on the spread", table.T, 3)]), figures


def _compute(tools: Tools) -> Findings:
    paths = tools.simulate(["output", "crisis", "credit", "new_lending", "spread"])
    if (count := int(paths["crisis"].sum())) < LEAST_CRISES or paths["crisis"].any(axis=0).sum() < 5:
        raise NoSolution(f"This simulation has {count} crises, too few for the regressions. Simulate more quarters.")
    tools.progress("Running the regressions", 0.9)
    lags = LAGS[tools.settings["credit_lags"]]
    results = _table_5(paths), _table_4(paths, tools.economy().p.loan_survival, lags), _spreads(paths)
    figures = {name: each for _, own in results for name, each in own.items()}
    return Findings(
        f"Each 1% of credit growth before a crisis moves output by {figures['slope_20'].value:+.1f}% five years on",
        [part for part, _ in results],
        figures,
        {"slope_4": 2, "slope_20": 2, "auroc_loans": 2},
    )


# fmt: off
REGRESSIONS = Exercise(name="regressions", title="Regressions on simulated data", compute=_compute, settings=(
    Choice(name="credit_lags", label="Lags in the logit", default="annual", main=True, provenance="inferred",
           options={"annual": "4 to 20 quarters", "printed": "1 to 17, as printed"},
           help="The printed lags give the first coefficient the wrong sign. We read them as whole years."),
))
# fmt: on
