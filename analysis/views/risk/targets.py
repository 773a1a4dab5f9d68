"""What a fit aims at: figures that are typed, measured on the data, or printed in the paper."""

from dataclasses import dataclass, field

import numpy as np

from ...._errors import BadInput
from ....data.dataset import Dataset
from ....data.series import LEAST_QUARTERS
from ....models.spec.calibrations import CALIBRATION
from ....models.spec.published import Statement
from ....models.spec.samples import choose_sample
from ....models.spec.settings import Choice, Number, Setting, Settings
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import Statistic
from ...simulation.key_moments import VOLATILITY
from ..history.observations import usable

PREFIX, NONE = "target.", "none"
FIRST_SHOWN = "crisis_rate", "mean_leverage", VOLATILITY.name

ORIGIN = Choice(
    name="targets",
    label="Targets",
    default="auto",
    main=True,
    options={
        "auto": "Typed, or else the data's",
        "data": "The data's, and any typed",
        "paper": "The paper's, and any typed",
    },
    help="The data give the volatility of growth, and the moments of any other series that the model observes.",
)


@dataclass(frozen=True, kw_only=True)
class TargetSetting(Setting):
    """A number, or "none"."""

    default: str = NONE
    bounds: Number

    @property
    def allowed(self) -> str:
        return f"{self.bounds.allowed}, or none"

    def _read(self, value: object) -> float | str | None:
        return NONE if str(value).strip().lower() in (NONE, "") else self.bounds._read(value)


@dataclass(frozen=True)
class Target:
    statistic: Statistic
    value: float
    source: str
    economy: Settings = field(default_factory=dict)  # the changes under which it holds, such as a constraint removed

    @property
    def size(self) -> float:
        """What a miss is relative to. A target of about zero takes ten units of its last printed digit."""
        return max(abs(self.value), 10.0 ** (1 - self.statistic.decimals))

    def residual(self, found: float) -> float:
        """The relative miss, in logs for what cannot be negative, since such figures move in proportion."""
        if _is_positive(self.statistic) and self.value > 0:
            cushion = self.size / 10  # so that a frequency of zero is a large miss and no infinite one
            return float(1.1 * np.log((found + cushion) / (self.value + cushion)))
        return (found - self.value) / self.size


def _is_positive(statistic: Statistic) -> bool:
    return statistic.moment.endswith("sd") or (statistic.name.endswith("_rate") and statistic.unit == "per 100 years")


def statistics_of(model: StructuralModel) -> dict[str, Statistic]:
    return {VOLATILITY.name: VOLATILITY} | {each.name: each for each in model.statistics}


def target_settings(model: StructuralModel) -> tuple[Setting, ...]:
    def setting(each: Statistic) -> Setting:
        correlation = each.moment in ("autocorrelation", "cyclicality")
        low, high = (-1, 1) if correlation else (0 if _is_positive(each) else -10_000, 10_000)
        return TargetSetting(
            name=PREFIX + each.name,
            label=each.label,
            unit=each.unit,
            main=each.name in FIRST_SHOWN,
            help="A target for this long-run figure.",
            bounds=Number(name="", label="", help="", default=0, low=low, high=high, step=1),
        )

    return tuple(map(setting, statistics_of(model).values()))


def _typed(settings: Settings) -> dict[str, float]:
    return {
        name.removeprefix(PREFIX): value
        for name, value in settings.items()
        if name.startswith(PREFIX) and value != NONE
    }


def from_data(settings: Settings) -> bool:
    return settings["targets"] == "data" or (settings["targets"] == "auto" and not _typed(settings))


def _measured(model: StructuralModel, dataset: Dataset, settings: Settings) -> list[Target]:
    _, frame = usable(model.measurement, dataset, settings)
    frame = frame.iloc[
        choose_sample(frame.index, settings, dataset.series["gdp"].source, model.measurement.reference[0])
    ]
    targets = []
    for observable in model.measurement.observables:
        values = frame[observable.variable]
        if values.count() < LEAST_QUARTERS or observable.reading == "standardised":
            continue
        moments = {"sd": values.std()}
        if observable.reading != "growth":
            moments["autocorrelation"] = values.autocorr()
        if observable.reading == "level":
            moments["mean"] = values.mean()
        source = f"data, {values.first_valid_index()}–{values.last_valid_index()}"
        targets += [
            Target(each, float(each.scale * moments[each.moment]), source)
            for each in statistics_of(model).values()
            if each.variable == observable.variable and np.isfinite(moments.get(each.moment, np.nan))
        ]
    return targets


def _printed(model: StructuralModel, settings: Settings) -> list[Target]:
    """Those of the paper's figures that the chosen calibration was fitted to."""
    statistics, usual = statistics_of(model), model.defaults.get(CALIBRATION)
    return [
        Target(
            statistics[name],
            float(figure),
            f"paper, {each.source}",
            {
                key: value
                for key, value in each.settings.items()
                if key in model.defaults and key not in model.fitting.refitted
            },
        )
        for each in model.published
        if each.settings.get(CALIBRATION, usual) == settings.get(CALIBRATION)
        for name, figure in each.figures.items()
        if name in each.fitted and name in statistics and not isinstance(figure, Statement)
    ]


def gather(model: StructuralModel, dataset: Dataset, settings: Settings) -> list[Target]:
    """A typed target replaces any other for the same figure."""
    typed, found = _typed(settings), []
    if from_data(settings):
        found = _measured(model, dataset, settings)
    elif settings["targets"] == "paper":
        found = _printed(model, settings) if model.fitting.refitted else []
        if not found:
            raise BadInput(f"We fitted nothing in {model.name} to its paper. Type targets, or take the data's.")
    found = [each for each in found if each.statistic.name not in typed or each.economy.keys() - {CALIBRATION}]
    found += [Target(statistics_of(model)[name], value, "typed") for name, value in typed.items()]
    if not found:
        raise BadInput("The data are too short to measure a target on. Type one, such as target.crisis_rate=2.")
    return found
