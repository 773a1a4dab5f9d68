"""The data columns of Tables 6 and 7, from public series."""

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ....data.dataset import Dataset
from ....solvers.estimation.trends import detrended
from ...spec.exercises import Exercise, Findings, Line, Listing, Measured, Part, Plot, Tools
from ..statistics import STATISTICS
from ..variables import VARIABLES

SAMPLE, PANIC = pd.period_range("1986Q1", "2018Q4", freq="Q"), "2008Q4"
QUANTITIES = {"output": "gdp", "consumption": "consumption", "investment": "investment", "hours": "hours"}
SPREADS = {"aaa_spread": "aaa_10y", "baa_spread": "baa_10y", "ted_spread": "ted"}
SERIES = QUANTITIES | SPREADS
LEAST_QUARTERS = 100

LABELS = {each.name: each.label for each in STATISTICS}
_TITLES = {each.name: each.label for each in VARIABLES}
_UNITS = {name: "% from trend" if name in QUANTITIES else "% a year" for name in SERIES}


def _cycles(dataset: Dataset) -> dict[str, pd.Series]:
    """Quantities as 100 × their logs less a quadratic trend, and spreads as they are."""
    found = {
        name: dataset.series[each].values.reindex(SAMPLE) for name, each in SERIES.items() if each in dataset.series
    }
    return {
        name: detrended(100 * np.log(values), SAMPLE, 2) if name in QUANTITIES else values
        for name, values in found.items()
        if values.count() >= LEAST_QUARTERS
    }


def _moments(cycles: dict[str, pd.Series]) -> dict[str, Measured]:
    """Under the names of the model's statistics."""
    found = {}
    for name, values in cycles.items():
        found[f"sd_{name}"] = values.std(), _UNITS[name]
        found[f"cyclicality_{name}"] = values.corr(cycles["output"]), "−1 to 1"
        found[f"persistence_{name}"] = values.autocorr(), "−1 to 1"
        if name in SPREADS:
            found[f"mean_{name}"] = values.mean(), _UNITS[name]
            found[f"panic_{name}"] = values[PANIC] - values.mean(), "points above the mean"
        elif name == "investment":
            found[f"panic_{name}"] = values[PANIC:].iloc[:5].min(), _UNITS[name]
    return {name: Measured(found[name][0], label, found[name][1]) for name, label in LABELS.items() if name in found}


def _compute(tools: Tools) -> Findings:
    cycles = _cycles(tools.dataset)
    if "output" not in cycles:
        raise BadInput(
            f"These moments need real GDP for at least {LEAST_QUARTERS} quarters of {SAMPLE[0]}–{SAMPLE[-1]}."
        )
    data, model = _moments(cycles), tools.run_view("moments").summary
    table = pd.DataFrame({each.label: {"Data": each.value, "Model": model[name]} for name, each in data.items()}).T
    plots = [
        Plot(_TITLES[name], _UNITS[name], "", SAMPLE.astype(str), [Line("Data", values, "data")])
        for name, values in cycles.items()
    ]
    caption = (
        f"{SAMPLE[0]} to {SAMPLE[-1]}. Quantities are 100 × their logs less a quadratic trend. We take a spread in a "
        f"panic to be that of {PANIC}, and investment in one to be its lowest in the year that follows. Banks' net "
        "worth and leverage need Compustat, and are left out."
    )
    lacking = [series for name, series in SERIES.items() if name not in cycles]
    return Findings(
        f"Output varies by {data['sd_output'].value:.2f}% in the data, and {model['sd_output']:.2f}% in the model",
        [Part("The series", caption, plots[-6:]), Part("Moments", caption, [Listing("Data and model", table, 3)])],
        data,
        {"sd_output": 2, "sd_investment": 1, "sd_ted_spread": 2},
        notes=[f"For the other rows, load: {', '.join(lacking)}."] * bool(lacking),
    )


DATA_MOMENTS = Exercise(name="data", title="Moments of the data", compute=_compute, series=tuple(SERIES.values()))
