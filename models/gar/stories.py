"""A question that the model answers, step by step. Every number is read from the results."""

import math

from ..._text import with_minus
from ..spec.model import Facts, Step, Story


def _growth(facts: Facts, name: str) -> str:
    value = facts.shown.summary.get(name, math.nan)
    return "unknown" if math.isnan(value) else with_minus(f"{value:+.1f}%")


def _forecast(facts: Facts) -> str:
    return (
        "Growth at risk is the growth that is missed only one time in twenty. From "
        f"{facts.shown.meta['dates']['forecast']} it was {_growth(facts, 'q05_full_sample')} with "
        f"{facts.shown.meta['indicator_words']}, and growth turned out at {_growth(facts, 'outcome')}."
    )


def _hindsight(facts: Facts) -> str:
    return (
        "But that regression has seen the outcome. Fitted only to what was known at the time, it gives "
        f"{_growth(facts, 'q05_real_time')}."
    )


def _latest(facts: Facts) -> str:
    return (
        "These are the forecasts that could have been made at each date. The latest, from "
        f"{facts.shown.meta['dates']['latest_q05']}, puts growth at risk at {_growth(facts, 'latest_q05')}."
    )


STORIES = (
    Story(
        name="seen-coming",
        title="Could the recession have been seen coming?",
        steps=(
            Step("history", {}, _forecast),
            Step("history", {}, _hindsight, part="hindsight"),
            Step("history", {"estimate": "real_time"}, _latest),
        ),
    ),
)
