"""What the filter sees: a model's observables, from data or from a simulation."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ....data.dataset import Dataset
from ....data.series import LEAST_QUARTERS
from ....models.spec.economy import Economy
from ....models.spec.observables import Measurement, Observable
from ....models.spec.samples import PANDEMIC_DATES, choose_sample, pandemic_quarters
from ....models.spec.settings import Choice, Settings
from ....models.spec.structural import StructuralModel
from ....solvers.types import Array, Flags, quiet
from ...simulation.paths import columns_of, long_run

SIMULATED_QUARTERS, RUN_IN_QUARTER = 120, 95

# fmt: off
PANDEMIC_SETTINGS = (
    Choice(name="pandemic", label="Pandemic quarters", default="out", options={"out": "Left out", "in": "Kept"},
           help="Kept, a lockdown is taken for a run, as the model has no other way to produce it."),
    *PANDEMIC_DATES,
)
# fmt: on


@dataclass(frozen=True, kw_only=True)
class Observations:
    observables: tuple[Observable, ...]  # output growth is the first
    dates: list[str]
    values: Array  # (quarters, observables), NaN where missing, in the data's own units
    ignored: Flags  # the same shape: true for values that are shown but not filtered on
    trend: Array  # what the data have and the model lacks, such as mean growth
    error_sd: Array
    reference_sd: tuple[float, ...] = ()  # of each series, over the reference sample
    true_states: Array | None = None  # of a simulated history

    @property
    def for_filter(self) -> Array:
        return np.where(self.ignored, np.nan, self.values - self.trend)

    @property
    def variables(self) -> list[str]:
        return [each.variable for each in self.observables]

    @property
    def present(self) -> list[Observable]:
        return [
            each for each, column in zip(self.observables, self.values.T, strict=True) if not np.isnan(column).all()
        ]

    @property
    def gdp_alone(self) -> bool:
        return len(self.present) == 1

    def centred(self, model: StructuralModel, economy: Economy) -> Self:
        """With the series that are read as deviations, or standardised, brought to this economy's scale."""
        values, trend, error_sd = self.values.copy(), self.trend.copy(), self.error_sd.copy()
        for each in self.present if self.true_states is None else ():
            index = self.observables.index(each)
            if each.reading == "deviation":
                trend[index] -= economy.risky_steady_state[model.column[each.variable]]
            elif each.reading == "standardised":
                (own,) = columns_of(model, long_run(model, economy, 50_000, 0, quiet), [each.variable]).values()
                ratio = own.std() / self.reference_sd[index]
                values[:, index] = own.mean() + ratio * (values[:, index] - trend[index])
                trend[index], error_sd[index] = 0, ratio * error_sd[index]
        return replace(self, values=values, trend=trend, error_sd=error_sd)


def usable(measurement: Measurement, dataset: Dataset, settings: Settings) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A column for each observable, over all the quarters with GDP: as given, and without the pandemic's growth."""
    gdp = dataset.series["gdp"]
    frame = pd.DataFrame(np.nan, gdp.growth.index[1:], [each.variable for each in measurement.observables])
    for each in measurement.observables:
        if series := dataset.series.get(each.series):
            frame[each.variable] = series.growth if each.reading == "growth" else series.values
    kept, growths = frame.copy(), [each.variable for each in measurement.observables if each.reading == "growth"]
    kept.loc[kept.index.astype(str).isin(pandemic_quarters(gdp, settings)), growths] = np.nan
    return frame, kept


def from_data(measurement: Measurement, dataset: Dataset, settings: Settings, usual_end: str = "") -> Observations:
    (frame, kept), (start, end) = usable(measurement, dataset, settings), measurement.reference
    sample = choose_sample(frame.index, settings, dataset.series["gdp"].source, start, usual_end)
    trend, variance = np.zeros(frame.shape[1]), np.ones(frame.shape[1])
    for index, each in enumerate(measurement.observables):
        if each.series not in dataset.series:
            continue
        values = kept[each.variable]
        source, count = dataset.series[each.series].source, values.iloc[sample].count()
        if count < LEAST_QUARTERS:
            first, last = frame.index[sample][[0, -1]]
            raise BadInput(
                f"{source} gives {count} usable quarters of {each.series} from {first} to {last}; "
                f"the filter needs {LEAST_QUARTERS}."
            )
        reference = values[start:end] if values[start:end].count() >= 2 * LEAST_QUARTERS else values
        if not reference.std() > 1e-9:
            raise BadInput(f"{source}: {each.variable} never varies, so there is nothing to filter.")
        variance[index] = reference.var()
        trend[index] = 0 if each.reading == "level" else reference.mean()

    return Observations(
        observables=measurement.observables,
        dates=list(frame.index[sample].astype(str)),
        values=frame.iloc[sample].to_numpy(),
        ignored=(frame.notna() & kept.isna()).iloc[sample].to_numpy(),
        trend=trend,
        error_sd=np.sqrt(settings["measurement_error"] / 100 * variance),
        reference_sd=tuple(np.sqrt(variance)),
    )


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


def simulated(model: StructuralModel, economy: Economy, settings: Settings) -> Observations:
    """Thirty years of the model, seen with measurement error: the first stretch with a run at the right place."""
    blocks = long_run(model, economy, 40_000, settings["seed"], quiet)
    states = np.concatenate([block.states for block in blocks])
    starts, chains = np.nonzero(states[RUN_IN_QUARTER : RUN_IN_QUARTER - SIMULATED_QUARTERS, :, model.column["crisis"]])
    start, chain = (starts[0], chains[0]) if len(starts) else (0, 0)
    truth = states[start : start + SIMULATED_QUARTERS, chain]

    observables = model.measurement.observables
    clean = truth[:, [model.column[each.variable] for each in observables]]
    error_sd = np.sqrt(settings["measurement_error"] / 100) * clean.std(axis=0, ddof=1)
    values = clean + error_sd * np.random.default_rng([settings["seed"], 1]).standard_normal(clean.shape)
    if settings["observe"] == "gdp":
        values[:, 1:] = np.nan
    return Observations(
        observables=observables,
        dates=[f"Y{quarter // 4 + 1}Q{quarter % 4 + 1}" for quarter in range(SIMULATED_QUARTERS)],
        values=values,
        ignored=np.zeros(values.shape, dtype=bool),
        trend=np.zeros(len(observables)),
        error_sd=error_sd,
        true_states=truth,
    )
