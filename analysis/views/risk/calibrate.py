"""Settings that meet given targets, by the method of simulated moments."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...._errors import BadInput, NoSolution
from ...._text import lower, plain
from ....cache.store import Arrays
from ....models.spec.settings import Number, Selection, Setting, Settings
from ....models.spec.structural import StructuralModel
from ....solvers.estimation import least_squares
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.ergodic import OUTSIDE_GRID, report_extrapolation, simulate, simulation_settings
from ...simulation.paths import Block, ByVariable
from ...simulation.statistics import Tally
from ...tasks import task
from ..history.filter_options import SAMPLE, not_missed
from . import targets as targeting
from .targets import Target

MET = 3  # percent of a target
AIM = 0.0075  # the relative miss at which the search stops, unless half the Monte Carlo error is more
LEAST_EFFECT = 0.04  # on the targets, of crossing a whole slider, below which a setting is not identified
ROW = "the row's unit"


class Scale:
    """Maps a slider to 0–1: evenly in logs, and for a persistence in the log of its distance from one."""

    def __init__(self, setting: Number) -> None:
        self.setting, self._persistent = setting, setting.low >= 0.5 and setting.high < 1
        self._low, self._high = self._warped(setting.low), self._warped(setting.high)

    def _warped(self, value: float) -> float:
        return -math.log(1 - value) if self._persistent else math.log(value) if self.setting.low > 0 else value

    def place(self, value: float) -> float:
        return (self._warped(value) - self._low) / (self._high - self._low)

    def value(self, place: float) -> float:
        """Rounded, so that the value that is shown and linked to is the one that was solved."""
        warped, setting = self._low + place * (self._high - self._low), self.setting
        value = 1 - math.exp(-warped) if self._persistent else math.exp(warped) if setting.low > 0 else warped
        digits = 4 - math.floor(math.log10(min(setting.high - setting.low, abs(value) or 1)))
        return setting.parse(min(max(round(value, digits - 1), setting.low), setting.high))


def _numbers(model: StructuralModel) -> dict[str, Number]:
    return {each.name: each for each in model.settings if isinstance(each, Number) and not each.whole}


def _candidates(model: StructuralModel) -> tuple[str, ...]:
    return model.fitting.free or tuple(name for name in _numbers(model) if name not in model.policy)


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    free = Selection(
        name="free",
        label="Settings to fit",
        options={name: each.label for name, each in _numbers(model).items()},
        usual=_candidates(model),
        help="Auto moves as few of the usual ones as will meet the targets. The others stay as they are set.",
    )
    return targeting.ORIGIN, *targeting.target_settings(model), free, *SAMPLE, *simulation_settings(model)


@task
def long_run_figures(context: Context, argument: dict[str, Any]) -> Arrays:
    """Each named statistic and its error under some changes of settings, on the very draws of the view `moments`."""
    model, moved, draft = context.model, context.at(argument["changes"]), ResultBuilder()
    statistics = [targeting.statistics_of(model)[name] for name in argument["names"]]

    def tallied(blocks: Iterator[Block]) -> Tally:
        tally = Tally([*statistics, OUTSIDE_GRID])
        for block in blocks:
            tally.add(ByVariable(model, block.states))
        return tally

    try:
        economy = moved.economy()
        tally = simulate(moved, economy, draft, tallied)
    except NoSolution:
        return {"figures": np.full((len(statistics), 2), np.nan)}
    steady = economy.risky_steady_state
    return {
        "figures": np.array([tally.estimate(each, steady[model.column[each.variable]]) for each in statistics]),
        "outside_grid": np.array(tally.estimate(OUTSIDE_GRID)[0]),
        "short_run": np.array(draft.meta["simulation"]["short_run"]),
    }


class _Problem:
    def __init__(self, context: Context, targets: list[Target], names: Sequence[str]) -> None:
        self.context, self.targets, self.tried = context, targets, 0
        self.scales = [Scale(_numbers(context.model)[name]) for name in names]
        self.start = np.array([each.place(context.settings[each.setting.name]) for each in self.scales])
        self.economies = [dict(each) for each in dict.fromkeys(tuple(each.economy.items()) for each in targets)]
        shown = [each.name for each in context.model.statistics if each.headline]
        self.names = list(dict.fromkeys([*(each.statistic.name for each in targets), *shown]))

    def changes(self, point: Array) -> dict[str, float]:
        moved = zip(self.scales, point, self.start, strict=True)
        return {scale.setting.name: scale.value(place) for scale, place, start in moved if place != start}

    def simulated(self, points: Sequence[Array], economies: Sequence[Settings]) -> list[Arrays]:
        arguments = [
            {"changes": {**self.changes(point), **economy}, "names": self.names}
            for point in points
            for economy in economies
        ]
        stage = f"Fitting: {self.tried} sets of values tried"
        context = replace(self.context, progress=lambda *_: self.context.progress(stage, self.tried / (self.tried + 8)))
        return context.distribute(long_run_figures, arguments, stage, inputs=self.context.of_simulation)

    def figures(self, points: Sequence[Array]) -> Array:
        """(points, targets, value and error)"""
        found = np.array([each["figures"] for each in self.simulated(points, self.economies)])
        economy = [self.economies.index(dict(each.economy)) for each in self.targets]
        statistic = [self.names.index(each.statistic.name) for each in self.targets]
        return found.reshape(len(points), len(self.economies), -1, 2)[:, economy, statistic]

    def residuals(self, points: Sequence[Array]) -> Array:
        found, self.tried = self.figures(points)[..., 0], self.tried + len(points)
        return np.array(
            [[each.residual(value) for each, value in zip(self.targets, row, strict=True)] for row in found]
        )


def _tabulate_targets(problem: _Problem, fit: least_squares.Fit, draft: ResultBuilder) -> None:
    targets, (before, after) = problem.targets, problem.figures([problem.start, fit.point])
    wanted, sizes = np.array([(each.value, each.size) for each in targets]).T
    misses = {"miss_before": 100 * (before[:, 0] - wanted) / sizes, "miss": 100 * (after[:, 0] - wanted) / sizes}
    words = {field: [getattr(each.statistic, field) for each in targets] for field in ("name", "label", "unit")}
    draft.columns("targets", {"statistic": words.pop("name"), **words, "source": [each.source for each in targets]}, "")
    draft.column("targets", "economy", [problem.economies.index(dict(each.economy)) for each in targets], "")
    figures = {"target": wanted, "before": before[:, 0], "fitted": after[:, 0], "standard_error": after[:, 1]}
    draft.columns("targets", figures, ROW)
    draft.columns("targets", misses, "% of the target")
    missed = np.abs(misses["miss"]) > MET
    draft.scalar("largest_miss", np.abs(misses["miss"]).max(), "Largest miss", "% of its target")
    draft.scalar("targets_met", int((~missed).sum()), f"Targets met within {MET}%", "count")
    draft.scalar("evaluations", problem.tried, "Sets of values tried", "count")
    if missed.any():
        names = [lower(each.statistic.label) for each, miss in zip(targets, missed, strict=True) if miss]
        listed = ", ".join(list(dict.fromkeys(names))[:4]) + " and others" * (len(set(names)) > 4)
        draft.warnings.append(f"The best fit that was found misses by over {MET}%: {listed}.")


def _tabulate_settings(problem: _Problem, fit: least_squares.Fit, draft: ResultBuilder) -> None:
    free = [each.setting for each, moved in zip(problem.scales, fit.free, strict=True) if moved]
    values = {**problem.context.settings, **problem.changes(fit.point)}
    bounded = np.array([values[each.name] in (each.low, each.high) for each in free])
    vague = least_squares.own_effects(fit.jacobian[:, fit.free]) < LEAST_EFFECT
    draft.meta["fitted"] = {each.name: values[each.name] for each in free}
    draft.column("settings", "setting", [each.name for each in free], "")
    draft.column("settings", "before", [float(problem.context.settings[each.name]) for each in free], ROW)
    draft.column("settings", "fitted", [float(values[each.name]) for each in free], ROW)
    draft.columns("settings", {"at_bound": bounded.astype(int), "identified": (~vague).astype(int)}, "0 or 1")
    if ends := [
        f"{lower(each.label)} ({plain(values[each.name])})" for each, at in zip(free, bounded, strict=True) if at
    ]:
        draft.warnings.append(f"The fit ends at a bound of the slider for {', '.join(ends)}.")
    if loose := [lower(each.label) for each, flag in zip(free, vague, strict=True) if flag]:
        draft.warnings.append(
            f"Not identified by these targets: {', '.join(loose)}. Other values would fit about as well, so add "
            "targets or fit fewer settings."
        )


def _describe_economy(problem: _Problem, fit: least_squares.Fit, draft: ResultBuilder) -> None:
    """What the fit does to the headline figures, whether or not they were targets."""
    before, after = problem.simulated([problem.start, fit.point], [{}])
    for each in (each for each in problem.context.model.statistics if each.headline and each.name != "mean_output"):
        row = problem.names.index(each.name)
        draft.scalar(each.name, after["figures"][row, 0], f"{each.label}, fitted", each.unit)
        draft.scalar(f"{each.name}_before", before["figures"][row, 0], f"{each.label}, before", each.unit)
    report_extrapolation(draft, float(after.get("outside_grid", np.nan)))
    if after.get("short_run"):
        draft.warnings.append("The fitted economy was simulated in short runs, which understate its crisis rate.")


def compute(context: Context) -> ResultBuilder:
    model, settings, draft = context.model, context.settings, ResultBuilder()
    targets, chosen = targeting.gather(model, context.dataset, settings), Selection.names(settings["free"])
    refit = settings["targets"] == "paper"
    names = chosen or (model.fitting.refitted if refit else _candidates(model))
    if not names:
        raise BadInput(f"{model.name} has no setting that could be fitted.")
    context.economy()  # if it does not solve as it is set, say why
    problem = _Problem(context, targets, names)
    values, errors = problem.figures([problem.start])[0].T
    if absent := [lower(each.statistic.label) for each, value in zip(targets, values, strict=True) if np.isnan(value)]:
        raise NoSolution(
            f"At the present settings the model has no value for {absent[0]}, so a fit cannot start there."
        )
    noise = np.nan_to_num(errors) / np.maximum(np.abs(values), [each.size for each in targets])
    fit = least_squares.fit(
        problem.residuals, problem.start, np.clip(noise / 2, AIM, MET / 200), sparing=not (chosen or refit)
    )
    _tabulate_targets(problem, fit, draft)
    _tabulate_settings(problem, fit, draft)
    _describe_economy(problem, fit, draft)
    draft.meta |= {"economies": problem.economies, "candidates": list(names)}
    return draft


def view_of(model: StructuralModel) -> View:
    def series(settings: Settings) -> tuple[str, ...]:
        return tuple(each.series for each in model.measurement.observables) if targeting.from_data(settings) else ()

    return View(
        name="calibrate",
        title="Fit",
        description="Settings that meet targets for the long-run figures: typed, measured on the data, or the paper's.",
        settings=_settings,
        compute=compute,
        series=series,
        spare=lambda settings, loaded: not_missed(series(settings), loaded),
        needs_no_baseline=lambda model, settings: model.defaults,
        slow=True,
    )
