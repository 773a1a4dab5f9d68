"""The rows of the growth regressions: growth now, an indicator now, and growth over the quarters ahead."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...._errors import BadInput
from ....data.dataset import Dataset
from ....data.series import LEAST_QUARTERS
from ....models.spec.settings import Settings
from ....solvers.estimation.quantile_regression import identified, varies
from ....solvers.types import Array, Flags
from ..history.observations import REFERENCE, choose_sample, pandemic_quarters

# Each choice of indicator and its series, in the order that auto prefers. Nobody loads their own for another purpose.
SERIES = {"own": "indicator", "leverage": "leverage", "nfci": "nfci"}
WORDS = {"own": "your indicator", "leverage": "leverage", "nfci": "the NFCI", "none": "no indicator"}
_ADVICE = {
    "own": "Assign a column to it (on the Data tab, or with --column TITLE=indicator).",
    "leverage": "Add it (on the Data tab, or with runrisk data fetch).",
}


def chosen(settings: Settings, loaded: Collection[str]) -> str:
    if settings["indicator"] != "auto":
        return settings["indicator"]
    return next((choice for choice, name in SERIES.items() if name in loaded), "none")


def series(settings: Settings) -> tuple[str, ...]:
    return "gdp", *(name for choice, name in SERIES.items() if settings["indicator"] in ("auto", choice))


def spare(settings: Settings, loaded: Collection[str]) -> set[str]:
    """What auto passes over. Leverage is still asked for while it is absent, so that its download is offered."""
    choice = chosen(settings, loaded)
    kept = {choice} if choice == "own" else {choice, "leverage"}
    return {name for option, name in SERIES.items() if option not in kept}


@dataclass(frozen=True, kw_only=True)
class Sample:
    """By forecast origin, with NaN where a value is missing or left out. Growth is in percent at an annual rate."""

    choice: str
    dates: list[str]
    regressors: Array  # growth, and the indicator if there is one
    outcomes: Array
    left_out: Flags  # origins whose growth or outcome touches the pandemic

    @property
    def complete(self) -> Flags:
        return np.isfinite(self.regressors).all(axis=1) & np.isfinite(self.outcomes)

    @property
    def growth_alone(self) -> Array:
        """At just the origins that have the indicator, so that only the indicator tells two fits apart."""
        return np.where(np.isnan(self.regressors[:, -1:]), np.nan, self.regressors[:, :1])


def prepare(dataset: Dataset, settings: Settings) -> Sample:
    choice, gdp, horizon = chosen(settings, dataset.series), dataset.series["gdp"], settings["horizon"]
    if choice in _ADVICE and SERIES[choice] not in dataset.series:
        raise BadInput(
            " ".join(dataset.withheld.values()) or f"No {SERIES[choice]} series is loaded. {_ADVICE[choice]}"
        )
    growth = 4 * gdp.growth.iloc[1:]
    growth = growth.iloc[choose_sample(growth.index, settings, gdp.source, REFERENCE[0])]
    dates = growth.index.astype(str)
    pandemic = dates.isin(pandemic_quarters(gdp, settings))
    growth = growth.mask(pandemic)
    indicator = [dataset.series[SERIES[choice]].values.reindex(growth.index)] if choice in SERIES else []
    ahead = [growth.shift(-step).to_numpy() for step in range(1, horizon + 1)]  # none ends after the sample
    sample = Sample(
        choice=choice,
        dates=list(dates),
        regressors=np.column_stack([growth, *indicator]),
        outcomes=np.mean(ahead, axis=0),
        left_out=np.array([pandemic[origin : origin + horizon + 1].any() for origin in range(len(dates))]),
    )
    _check(sample, dataset)
    return sample


def _check(sample: Sample, dataset: Dataset) -> None:
    rows, span = sample.regressors[sample.complete], f"from {sample.dates[0]} to {sample.dates[-1]}"
    names = [f"GDP growth in {dataset.series['gdp'].source}"]
    if sample.choice in SERIES:
        names.append(f"{WORDS[sample.choice]} in {dataset.series[SERIES[sample.choice]].source}")
    if len(rows) < LEAST_QUARTERS:
        raise BadInput(
            f"Only {len(rows)} quarters {span} have {' and '.join(names)} as well as a later outcome; the "
            f"regression needs {LEAST_QUARTERS}."
        )
    for name, column in zip(names, rows.T, strict=True):
        if not varies(column):
            raise BadInput(f"There is nothing to regress on, as {name} is constant {span}.")
    if not identified(rows):
        raise BadInput(
            f"The regression cannot tell {names[1]} and {names[0]} apart: they are collinear {span}. "
            "Choose another indicator."
        )
