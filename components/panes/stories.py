"""A story's steps as addresses, and the words of the step that is on show."""

from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component

from ...models.spec.model import Facts, Model, Story
from ..figures.parts.comparison import Comparison
from .address import as_query


def link_to(model: Model, story: Story, index: int = 0) -> str:
    step = story.steps[index]
    place = {"model": model.name, "view": step.view, "story": story.name, "step": index + 1}
    return "?" + urlencode(place | ({"part": step.part} if step.part else {}) | as_query(step.settings))


def told(story: Story, index: int, shown: Comparison[Any], long_run: Comparison[Any]) -> Component:
    def arrow(to: int, sign: str, label: str) -> Component:
        if not 0 <= to < len(story.steps):
            return html.Span(className="arrow")
        named: dict[str, Any] = {"aria-label": label, "rel": "next" if to > index else "prev"}
        return html.A(sign, href=link_to(shown.model, story, to), className="arrow visit", **named)

    usual = (long_run.baseline or long_run.scenario).summary
    facts = Facts(shown.scenario, shown.baseline or shown.scenario, long_run.scenario.summary, usual)
    heading = html.Strong(f"{story.title} ({index + 1} of {len(story.steps)})")
    return html.Div(
        [
            html.P([heading, story.steps[index].tell(facts)]),
            arrow(index - 1, "←", "Previous step"),
            arrow(index + 1, "→", "Next step"),
        ],
        className="story",
    )
