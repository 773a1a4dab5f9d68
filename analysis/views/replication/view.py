"""The way into a paper: its scorecard, or one of the exercises that the scorecard leads to."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ....models.spec.exercises import EXERCISE, SCORECARD
from ....models.spec.model import Model
from ....models.spec.settings import Choice, Setting, Settings
from ...context import Context, View
from ...result import ResultBuilder
from .exercises import run_exercise
from .scorecard import EFFORT, score

NAME = "replication"


def _settings(model: Model, others: Mapping[str, View[Any]]) -> tuple[Setting, ...]:
    """It takes the sample sizes of the views that it consults."""
    exercises = model.paper.exercises
    effort = {each.name: each for view in others.values() for each in view.settings(model) if each.name in EFFORT}
    choice = Choice(
        name=EXERCISE,
        label="Show",
        default=SCORECARD,
        options={SCORECARD: "The scorecard"} | {each.name: each.title for each in exercises},
        main=True,
        help="The scorecard is at the paper's settings. The others follow your sliders.",
    )
    own = [replace(setting, shown_if=(EXERCISE, (each.name,))) for each in exercises for setting in each.settings]
    return *([choice, *own] if exercises else []), *effort.values()


def view_of(model: Model, others: Mapping[str, View[Any]]) -> View[Model]:
    exercises = {each.name: each for each in model.paper.exercises}

    def compute(context: Context[Model]) -> ResultBuilder:
        chosen = exercises.get(context.settings.get(EXERCISE, SCORECARD))
        return run_exercise(context, chosen) if chosen else score(context)

    def series(settings: Settings) -> tuple[str, ...]:
        if chosen := exercises.get(settings.get(EXERCISE, SCORECARD)):
            return chosen.series
        wanted: list[str] = []
        for entry in model.published:
            if view := others.get(entry.view):
                defaults = {each.name: each.default for each in view.settings(model)}
                wanted += view.series({**model.defaults, **defaults, **entry.settings})
            elif EXERCISE in entry.settings:
                wanted += series(entry.settings)
        return tuple(dict.fromkeys(wanted))

    settings = _settings(model, others)
    return View(
        name=NAME,
        title="Scorecard",
        description="What replicates, each of the paper's figures and tables, and its numbers beside ours.",
        settings=lambda model: settings,
        compute=compute,
        series=series,
        needs_no_baseline=lambda model, settings: model.defaults,
        slow=True,
    )
