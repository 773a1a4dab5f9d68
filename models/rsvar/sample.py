"""From monthly series to the variables of the VAR, or to a sentence on why they will not do."""

import numpy as np
import pandas as pd

from ..._errors import BadInput
from ..._text import counted, lower
from ...data.calendar import PANDEMIC
from ...data.dataset import Dataset
from ...data.series import DEFINITIONS, Series
from ...solvers.types import Array
from ..spec.dates import position
from ..spec.settings import Settings
from ..spec.switching import Sample, Variable
from ..spec.variables import YEARLY, YEARLY_POINTS
from .parameters import GROUPS, PAPER_SAMPLE, PAPER_WINDOW, VARIABLES, ZEROS

LEAST_MONTHS = 60
WINDOW_MONTHS = 12

_LEVERAGE = {"auto": "market_leverage", "market": "market_leverage", "book": "leverage"}
_LEVERAGE |= {group: f"market_leverage_{group}" for group in GROUPS}
_DRIVERS = {
    "financial": ("rate", "leverage", "conditions"),
    "leverage_conditions": ("leverage", "conditions"),
    "leverage": ("leverage",),
    "conditions": ("conditions",),
    "all": VARIABLES,
    "none": (),
}
_GROWTH = {"output": "Production growth", "inflation": "Core inflation"}


def _sources(settings: Settings) -> dict[str, str]:
    """The series behind each variable."""
    sources = {
        "output": "indpro",
        "inflation": "core_cpi" if settings["variables"] in ("all", "inflation") else "",
        "rate": "gs2" if settings["variables"] in ("all", "rate") else "",
        "leverage": _LEVERAGE.get(settings["leverage_series"], ""),
        "conditions": settings["conditions_series"],
    }
    return {name: source for name, source in sources.items() if source}


def series(settings: Settings) -> tuple[str, ...]:
    return tuple(_sources(settings).values())


def build(dataset: Dataset, settings: Settings) -> Sample:
    sources, warnings, footnotes, notes, lags = _sources(settings), [], [], [], settings["lags"]
    if settings["leverage_series"] == "auto" and sources["leverage"] not in dataset.series:
        del sources["leverage"]
        footnotes.append(
            f"No market leverage is loaded, so this VAR has {('two', 'three', 'four')[len(sources) - 2]} variables "
            "where the paper's has five. To add it, supply a monthly series named market_leverage, or He, Kelly and "
            "Manela's file."
        )
    for source in sources.values():
        if source not in dataset.series:
            advice = "Download it with `runrisk data fetch`, or supply" if source == "leverage" else "Supply"
            raise BadInput(f"{DEFINITIONS[source].label} is not loaded. {advice} a series named {source}.")
    # Book leverage may have been rescaled to Rottner's moments, which have no place here.
    used = {name: dataset.series[source].unscaled or dataset.series[source] for name, source in sources.items()}
    variables = tuple(_describe(name, each) for name, each in used.items())
    frame = pd.DataFrame({name: _monthly(name, each) for name, each in used.items()}).sort_index()
    frame = _choose_months(frame, used, settings)
    _check_variation(frame, used, lags)
    dates, values = list(frame.index[lags:].astype(str)), frame.to_numpy(dtype=float)

    if "leverage" in used:
        if used["leverage"].monthly is None:
            warnings.append(
                "Leverage is quarterly, so its months lie on a straight line between quarters' ends. That looks up to "
                "two months ahead and smooths away its shocks."
            )
        notes.append(f"{variables[-2].label} is a proxy for the paper's series, which is of large US banks.")
    if settings["leverage_series"] == "book":
        notes.append(
            "The financial shock may move book leverage either way. The paper's sign rests on falling share prices, "
            "and book leverage fell in 2008–09."
        )
    if settings["last_month"] == "auto" and dates[-1] < PAPER_SAMPLE[1]:
        notes.append(f"The data end in {dates[-1]}, before the paper's sample does in {PAPER_SAMPLE[1]}.")
    if frame.index.asfreq("Q").astype(str).isin(PANDEMIC[1:]).any():
        warnings.append("The sample includes the pandemic, whose swings in output can take over a regime.")
    named = {name for each in ZEROS if settings[each.name] != "recursive" for name in _named(settings[each.name])}
    if absent := [name for name in VARIABLES if name in named and name not in used]:
        notes.append(f"Zero restrictions that name {' or '.join(absent)} are ignored, as the VAR lacks it.")

    if settings["zeros_constraint"] != settings["zeros_normal"]:
        notes.append(
            "Where the regimes' zeros differ, the crisis window is taken to be constrained, and the tenth of months "
            "with the loosest conditions to be normal."
        )

    drivers = tuple(name for name in _DRIVERS[settings["drivers"]] if name in used)
    if settings["drivers"] == "leverage" and not drivers:
        raise BadInput("Regime changes cannot depend on leverage, because the VAR has none. Load or choose a series.")
    return Sample(
        variables=variables,
        dates=dates,
        initial=values[:lags],
        values=values[lags:],
        drivers=drivers,
        window=_window(dates, settings),
        warnings=tuple(warnings),
        footnotes=tuple(footnotes),
        notes=tuple(notes),
    )


def _named(zeros: str) -> set[str]:
    return {name for pair in ZEROS[0].pairs(zeros) or () for name in pair}


def _describe(name: str, source: Series) -> Variable:
    if name in _GROWTH:
        return Variable(name, _GROWTH[name], YEARLY, YEARLY_POINTS, growth=True)
    definition = DEFINITIONS[source.name]
    unit = definition.units
    return Variable(
        name, definition.label + " (a proxy)" * bool(source.proxy), unit, unit.replace(YEARLY, YEARLY_POINTS)
    )


def _monthly(name: str, source: Series) -> pd.Series:
    if source.monthly is not None:
        return 1200 * np.log(source.monthly).diff() if name in _GROWTH else source.monthly
    if name != "leverage":
        raise BadInput(f"{source.source} gives {source.name} by quarter, and this model needs it by month.")
    ends = source.values.set_axis(source.values.index.asfreq("M", "end"))
    months = ends.reindex(pd.period_range(ends.index[0], ends.index[-1]))
    in_gap = ends.isna().astype(float).reindex(months.index).interpolate() > 0
    return months.interpolate().mask(in_gap)


def _choose_months(frame: pd.DataFrame, used: dict[str, Series], settings: Settings) -> pd.DataFrame:
    """The sample, led by its lags."""
    lags, complete = settings["lags"], frame.dropna().index
    least = max(LEAST_MONTHS, 2 * (len(used) * lags + 1))
    needs = f"{len(used)} variables with {counted(lags, 'lag')} need at least {least}"
    if len(complete) < lags + least:
        scarcest = used[frame.count().idxmin()]
        raise BadInput(
            f"The series have only {max(len(complete) - lags, 0)} usable months in common, and {needs}. "
            f"The shortest is {scarcest.name}, from {scarcest.source}."
        )
    months = pd.period_range(complete[0], complete[-1])
    dates = list(months[lags:].astype(str))
    start, end = PAPER_SAMPLE
    kind = "a month that the data cover after the lags,"
    first = position(dates, "first_month", settings, dates.index(start) if start in dates[:-least] else 0, kind)
    usual_end = dates.index(end if end in dates[first + least :] else dates[-1])
    last = position(dates, "last_month", settings, usual_end, kind)
    if last - first + 1 < least:
        raise BadInput(
            f"first_month ({dates[first]}) to last_month ({dates[last]}) is {max(last - first + 1, 0)} months, "
            f"and {needs}."
        )
    chosen = frame.reindex(months[first : last + lags + 1])
    for name, source in used.items():
        if len(gaps := chosen.index[chosen[name].isna()]):
            raise BadInput(
                f"{source.source} has no {source.name} for {gaps[0]}. Choose a sample that, with its lags, has no gap."
            )
    return chosen


def _window(dates: list[str], settings: Settings) -> slice:
    first = PAPER_WINDOW[0] if settings["window_start"] == "auto" else settings["window_start"]
    last = (
        str(pd.Period(first, "M") + WINDOW_MONTHS - 1) if settings["window_end"] == "auto" else settings["window_end"]
    )
    if last < first:
        raise BadInput(f"window_end ({last}) must not be before window_start ({first}).")
    if first not in dates or last not in dates:
        raise BadInput(
            f"The sample, {dates[0]} to {dates[-1]}, must include the crisis window, {first} to {last}, which tells "
            "the regimes apart. Widen the sample, or set window_start and window_end to a crisis within it."
        )
    return slice(dates.index(first), dates.index(last) + 1)


def lagged(values: Array, lags: int) -> Array:
    """x_t, one month to a row: every variable at lag one, then at lag two and so on, and last a constant."""
    months = len(values) - lags
    return np.column_stack([*(values[lags - lag : -lag] for lag in range(1, lags + 1)), np.ones(months)])


def _check_variation(frame: pd.DataFrame, used: dict[str, Series], lags: int) -> None:
    """Each variable needs surprises of its own, or the likelihood has no maximum."""
    values = frame.to_numpy(dtype=float)
    spread = values[lags:].std(axis=0)
    labels = [f"{lower(_describe(name, each).label)} ({each.source})" for name, each in used.items()]
    for label, constant in zip(labels, spread <= 1e-7 * np.abs(values).max(axis=0), strict=True):
        if constant:
            raise BadInput(f"The VAR cannot be estimated, because {label} is constant over the sample.")
    values = (values - values.mean(axis=0)) / spread
    past, present = lagged(values, lags), values[lags:]
    surprises = present - past @ np.linalg.lstsq(past, present)[0]
    _, sizes, combinations = np.linalg.svd(surprises / np.sqrt(len(surprises)), full_matrices=False)
    if sizes[-1] < 1e-4:
        guilty = [label for label, weight in zip(labels, combinations[-1], strict=True) if abs(weight) > 0.05]
        fault = "are collinear" if len(guilty) > 1 else "is collinear with the lagged series, as a trend would be"
        raise BadInput(f"The VAR cannot be estimated, because {' and '.join(guilty)} {fault}.")
