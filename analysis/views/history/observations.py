"""What the filter sees: output growth and leverage, from data or from a simulation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ....data import pandemic
from ....data.calendar import PANDEMIC
from ....data.dataset import Dataset
from ....data.series import LEAST_QUARTERS, Series
from ....models.spec.dates import Quarter, position
from ....models.spec.economy import Economy
from ....models.spec.settings import Choice, Settings
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array, Flags, quiet
from ...simulation.paths import long_run

OBSERVED = "output_growth", "leverage"

# The paper's sample. Means and variances are frozen on it, so that later data cannot rewrite 2008.
REFERENCE = "1985Q1", "2014Q4"
SIMULATED_QUARTERS, RUN_IN_QUARTER = 120, 95

# fmt: off
PANDEMIC_DATES = (
    Quarter(name="pandemic_start", label="Pandemic's first quarter", help="Auto is 2020Q1."),
    Quarter(name="pandemic_end", label="Pandemic's last quarter",
            help="Auto is 2020Q3 for the US, and elsewhere the last quarter of abnormal growth up to 2022Q3."),
)
PANDEMIC_SETTINGS = (
    Choice(name="pandemic", label="Pandemic quarters", default="out", options={"out": "Left out", "in": "Kept"},
           help="Kept, a lockdown is taken for a run, as the model has no other way to produce it."),
    *PANDEMIC_DATES,
)
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Observations:
    dates: list[str]
    values: Array  # (quarters, OBSERVED), NaN where missing, in the data's own units
    ignored: Flags  # the same shape: true for values that are shown but not filtered on
    trend: Array  # what the data has and the model lacks: mean growth
    error_sd: Array
    true_states: Array | None = None  # of a simulated history

    @property
    def for_filter(self) -> Array:
        return np.where(self.ignored, np.nan, self.values - self.trend)


def from_data(dataset: Dataset, settings: Settings) -> Observations:
    gdp = dataset.series["gdp"]
    frame = pd.DataFrame({"output_growth": gdp.growth, "leverage": np.nan}).iloc[1:]
    if "leverage" in dataset.series:
        frame["leverage"] = dataset.series["leverage"].values
    usable = frame.copy()
    usable.loc[usable.index.astype(str).isin(pandemic_quarters(gdp, settings)), "output_growth"] = np.nan

    sample = choose_sample(frame.index, settings, gdp.source, REFERENCE[0])
    trend, variance = np.zeros(2), np.ones(2)
    for index, (name, series) in enumerate(zip(OBSERVED, ("gdp", "leverage"), strict=True)):
        if series not in dataset.series:
            continue
        source, count = dataset.series[series].source, usable[name].iloc[sample].count()
        if count < LEAST_QUARTERS:
            first, last = frame.index[sample][[0, -1]]
            raise BadInput(
                f"{source} gives {count} usable quarters of {series} from {first} to {last}; "
                f"the filter needs {LEAST_QUARTERS}."
            )
        reference = usable[name][REFERENCE[0] : REFERENCE[1]]
        reference = reference if reference.count() >= 2 * LEAST_QUARTERS else usable[name]
        if not reference.std() > 1e-9:
            raise BadInput(f"{source}: {name} never varies, so there is nothing to filter.")
        variance[index] = reference.var()
        trend[index] = reference.mean() if name == "output_growth" else 0

    return Observations(
        dates=list(frame.index[sample].astype(str)),
        values=frame.iloc[sample].to_numpy(),
        ignored=(frame.notna() & usable.isna()).iloc[sample].to_numpy(),
        trend=trend,
        error_sd=np.sqrt(settings["measurement_error"] / 100 * variance),
    )


def pandemic_quarters(gdp: Series, settings: Settings) -> list[str]:
    """The quarters whose growth is left out."""
    if settings.get("pandemic") == "in":
        return []
    first, last = (settings.get(each.name, "auto") for each in PANDEMIC_DATES)
    first, last = PANDEMIC[0] if first == "auto" else first, pandemic.last_quarter(gdp) if last == "auto" else last
    if not "1900Q1" <= first <= last <= "2200Q1":
        raise BadInput(f"pandemic_start ({first}) to pandemic_end ({last}) must be calendar quarters, in that order.")
    return list(pd.period_range(first, last, freq="Q").astype(str))


def foreign_warnings(dataset: Dataset) -> list[str]:
    """What to know before reading a filtered history of GDP that is not known to be American."""
    gdp = dataset.series.get("gdp")
    if gdp is None or gdp.united_states:
        return []
    warning = (
        "The calibration is American, and on GDP alone it calls any sharp fall a run: fit the model to your country on "
        "the Fit tab (the view calibrate)."
    )
    return [warning + " If these are US data, say so (on the Data tab, or with --country us)." * (not gdp.abroad)]


def choose_sample(quarters: pd.PeriodIndex, settings: Settings, source: str, start: str, end: str = "") -> slice:
    """The quarters asked for. Auto means `start` and `end`, where the data allow, and otherwise the data's own ends."""
    dates = list(quarters.astype(str))
    if len(dates) < LEAST_QUARTERS:
        raise BadInput(f"{source} gives {len(dates)} quarters of growth; a history needs {LEAST_QUARTERS}.")
    first = position(dates, "sample_start", settings, dates.index(start) if start in dates[:-LEAST_QUARTERS] else 0)
    usual_end = dates.index(end) if end in dates[first + LEAST_QUARTERS :] else len(dates) - 1
    last = position(dates, "sample_end", settings, usual_end)
    if last - first + 1 < LEAST_QUARTERS:
        raise BadInput(
            f"sample_start ({dates[first]}) to sample_end ({dates[last]}) must span at least {LEAST_QUARTERS} quarters."
        )
    return slice(first, last + 1)


def simulated(model: StructuralModel, economy: Economy, settings: Settings) -> Observations:
    """Thirty years of the model, seen with measurement error: the first stretch with a run at the right place."""
    blocks = long_run(model, economy, 40_000, settings["seed"], quiet)
    states = np.concatenate([block.states for block in blocks])
    starts, chains = np.nonzero(states[RUN_IN_QUARTER : RUN_IN_QUARTER - SIMULATED_QUARTERS, :, model.column["crisis"]])
    start, chain = (starts[0], chains[0]) if len(starts) else (0, 0)
    truth = states[start : start + SIMULATED_QUARTERS, chain]

    clean = truth[:, [model.column[name] for name in OBSERVED]]
    error_sd = np.sqrt(settings["measurement_error"] / 100) * clean.std(axis=0, ddof=1)
    values = clean + error_sd * np.random.default_rng([settings["seed"], 1]).standard_normal(clean.shape)
    if settings["observe"] == "gdp":
        values[:, 1] = np.nan
    return Observations(
        dates=[f"Y{quarter // 4 + 1}Q{quarter % 4 + 1}" for quarter in range(SIMULATED_QUARTERS)],
        values=values,
        ignored=np.zeros(values.shape, dtype=bool),
        trend=np.zeros(2),
        error_sd=error_sd,
        true_states=truth,
    )
