"""The rows of the growth regressions: growth now, an indicator now, and growth over the quarters ahead."""

import numpy as np

from ..._errors import BadInput
from ...data.dataset import Dataset
from ...data.series import LEAST_QUARTERS
from ...solvers.estimation.quantile_regression import identified, varies
from ..spec.quantiles import SERIES, WORDS, Sample, chosen
from ..spec.samples import choose_sample, pandemic_quarters
from ..spec.settings import Settings

FIRST_QUARTER = "1985Q1"  # the paper's
_ADVICE = {
    "own": "Assign a column to it (on the Data tab, or with --column TITLE=indicator).",
    "leverage": "Add it (on the Data tab, or with runrisk data fetch).",
}


def prepare(dataset: Dataset, settings: Settings) -> Sample:
    choice, gdp, horizon = chosen(settings, dataset.series), dataset.series["gdp"], settings["horizon"]
    if choice in _ADVICE and SERIES[choice] not in dataset.series:
        raise BadInput(
            " ".join(dataset.withheld.values()) or f"No {SERIES[choice]} series is loaded. {_ADVICE[choice]}"
        )
    growth = 4 * gdp.growth.iloc[1:]
    growth = growth.iloc[choose_sample(growth.index, settings, gdp.source, FIRST_QUARTER)]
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
