"""Leverage by type of institution (sections 4.4 to 4.6): one VAR for each group that is loaded, on common months."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..._errors import BadInput
from ...data.dataset import Dataset
from ..spec.exercises import Exercise, Findings, Line, Listing, Measured, Part, Plot, Role, Tools
from ..spec.settings import Settings
from .parameters import GROUPS, PAPER_SAMPLE

ROLES: Mapping[str, Role] = {"gsib": "model", "depository": "third", "dealers": "crisis"}
SERIES = {group: f"market_leverage_{group}" for group in GROUPS}
YEAR = 12


def _common_months(dataset: Dataset, groups: list[str], settings: Settings) -> dict[str, str]:
    """Those that the person has not chosen."""
    monthly = {group: dataset.series[SERIES[group]].monthly for group in groups}
    if quarterly := [SERIES[group] for group, values in monthly.items() if values is None]:
        raise BadInput(f"{' and '.join(quarterly)} must be monthly to be compared.")
    months = pd.DataFrame(monthly).dropna().sort_index().index[settings["lags"] :].astype(str)
    if months.empty:
        raise BadInput("The groups' leverage series have no months in common.")
    common = {"first_month": max(months[0], PAPER_SAMPLE[0]), "last_month": min(months[-1], PAPER_SAMPLE[1])}
    return {name: month for name, month in common.items() if settings[name] == "auto"}


def _overlay(title: str, results: Mapping[str, Any], table: str, column: str, *, banded: bool = True) -> Plot:
    lines = []
    for group, result in results.items():
        own = result.tables[table]
        band = (own[f"{column}_p16"], own[f"{column}_p84"]) if banded else None
        lines.append(Line(GROUPS[group], own[column], ROLES[group], band))
    x_title, x = ("", own["date"]) if "date" in own else ("months after the shock", own["month"])
    return Plot(title, result.meta["units"][column], x_title, x, lines, "68% bands")


def _figures(group: str, history: Any, irf: Any) -> dict[str, Measured]:
    leverage, frozen = (
        irf.tables["responses"]["leverage_constraint"],
        history.tables["counterfactual"].set_index("date"),
    )
    lowest = frozen["staying_probability_frozen_p16"][history.meta["frozen"]["from"] :].min()
    figures = {
        "output": (irf.summary["output_level_constraint"], "output after a year", "%"),
        "impact": (leverage[0], "leverage on impact", "assets / equity"),
        "deleveraging": (leverage[YEAR] - leverage[0], "its change over the next year", "assets / equity"),
        "lowest_staying": (lowest, "probability of staying if frozen, bottom of the band", "%"),
    }
    return {
        f"{name}_{group}": Measured(value, f"{GROUPS[group]}: {words}", unit)
        for name, (value, words, unit) in figures.items()
    }


def _compute(tools: Tools) -> Findings:
    groups = [group for group in GROUPS if SERIES[group] in tools.dataset.series]
    if not groups:
        needed = pd.DataFrame({"Monthly series to load": SERIES}).rename(GROUPS)
        how = "Add them on the Data tab or with --data. A Compustat or CRSP export gives all three."
        return Findings("No group's leverage is loaded", [Part("What this needs", how, [Listing(how, needed)])])
    shared = {**_common_months(tools.dataset, groups, tools.settings), "conditions_series": "nfci"}
    histories, irfs = (
        {group: tools.run_view(view, leverage_series=group, **shared) for group in groups}
        for view in ("history", "irf")
    )
    figures = {name: each for group in groups for name, each in _figures(group, histories[group], irfs[group]).items()}
    if {"dealers", "gsib"} <= {*groups}:
        for name, words in ("impact", "on impact"), ("deleveraging", "change over the next year"):
            gap = figures[f"{name}_dealers"].value - figures[f"{name}_gsib"].value
            figures[f"{name}_gap"] = Measured(gap, f"Leverage, dealers less GSIBs: {words}", "assets / equity")

    first = histories[groups[0]].meta
    method = (
        f"One VAR for each group, with the NFCI: {first['sample']}. Lines are posterior medians. Marginal data "
        "densities cannot be compared between groups, as the data differ."
    )
    shown = {"output_level": "Industrial production, level", **first["variables"], "leverage": "Market leverage"}
    responses = [
        Part(title, method, [_overlay(label, irfs, "responses", f"{name}_{regime}") for name, label in shown.items()])
        for regime, title in (("constraint", "A shock when constrained"), ("normal", "A shock in normal times"))
    ]
    regimes = [
        _overlay("Constraint regime, smoothed", histories, "history", "constraint_probability", banded=False),
        _overlay("Market leverage", histories, "history", "leverage", banded=False),
    ]
    frozen = [
        _overlay("Staying constrained, as it happened", histories, "counterfactual", "staying_probability"),
        _overlay("Staying constrained, if frozen", histories, "counterfactual", "staying_probability_frozen"),
    ]
    worst = min(groups, key=lambda group: figures[f"output_{group}"].value)
    doubts = [(group, text) for group in groups for text in histories[group].warnings if "seeds disagree" in text]
    return Findings(
        f"{GROUPS[worst]} show the largest loss of output from a shock: {-figures[f'output_{worst}'].value:.2f}%",
        [*responses, Part("Regimes", method, regimes), Part("Leverage frozen", method, frozen)],
        figures,
        {f"output_{group}": 2 for group in groups},
        warnings=[f"{GROUPS[group]}: {text}" for group, text in doubts],
    )


INSTITUTIONS = Exercise(
    name="institutions",
    title="By type of institution",
    compute=_compute,
    series=("indpro", "core_cpi", "gs2", "nfci", *SERIES.values()),
)
