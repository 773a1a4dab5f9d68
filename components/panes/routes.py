"""Answers `assets/panes.js`, which asks for the tab, the headline numbers or a report until they are ready.

These routes belong to the page and may change with it.
"""

import json
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from flask import Flask, Response, abort, request, send_file

from ..._errors import BadInput, Unavailable
from ...analysis.catalogue import views_of
from ...analysis.service.background import Service
from ...analysis.service.sources import needs, split_sources
from ...data.sources.paths import named
from ...models.spec.model import Facts
from ..controls import download_prompt
from ..controls.about import settings_table
from . import body as panes
from . import cards
from .address import ABOUT, DATA, Address
from .answers import Answer, Failed, Pending, answers
from .data_tab import data_tab
from .markup import PLOTLY_JS, Markup, markup
from .messages import failure, with_labels
from .report import report, reported_views
from .reproduce import reproduce

Reply = dict[str, Any]

log = logging.getLogger(__name__)


class Question(NamedTuple):
    query: str
    tab: str  # of the browser
    moved: str = ""  # the setting that was changed last
    preview: int | None = None  # the version that is on show
    link: str = ""


@lru_cache(maxsize=32)
def _drawn(answer: Answer, commands: tuple[str, ...] = ()) -> Markup:
    return markup(panes.body(answer.comparison(), commands))


def _tab(service: Service, address: Address, answer: Answer, headline: Answer | None) -> Markup:
    drawn = _drawn(answer, reproduce(answer.request, address.given, bool(named(service.data))))
    story = address.story
    if not (story and headline and story.view == answer.request.view):
        return drawn
    long_run = headline.comparison()
    facts = Facts(
        answer.comparison().scenario, long_run.scenario.summary, (long_run.baseline or long_run.scenario).summary
    )
    return drawn._replace(html=markup(panes.story(story.title, story.tell(facts))).html + drawn.html)


def _body(service: Service, question: Question, waiter: str, reply: Reply) -> Markup:
    reply["offer"], address = download_prompt.NOTHING, Address.read(question.query)
    if address.view == ABOUT:
        service.ask([], waiter)
        return markup(settings_table(address.model, address.settings, address.baseline))
    if address.view == DATA:
        service.ask([], waiter)
        content, dataset = data_tab(address.model, address.scenario, service.data)
        reply["offer"] = download_prompt.offer(dataset, [name for need in needs(dataset) for name in need.series])
        return markup(content)

    asked = address.request(service.data)
    if lacking := asked.missing_series:
        reply["offer"] = download_prompt.offer(
            split_sources(address.given)[0].load(service.data, strict=False), lacking
        )
    found = answers(service, [asked, *([address.headline(service.data)] if address.story else [])], waiter)
    return _tab(service, address, found[0], found[1] if address.story else None)


def _headline(service: Service, question: Question, waiter: str, reply: Reply) -> Markup:
    address = Address.read(question.query)
    [answer] = answers(service, [address.headline(service.data)], waiter)
    return markup(cards.headline(answer.comparison()))


def _anticipate(service: Service, question: Question) -> None:
    with suppress(BadInput, Unavailable):  # a tab that is no view, for one
        nearby = Address.read(question.query).neighbours(question.moved)
        service.anticipate([each.request(service.data) for each in nearby])


def _report(service: Service, question: Question, waiter: str, reply: Reply) -> None:
    address = Address.read(question.query)
    requests = [address.request(service.data, view) for view in reported_views(address.model, address.view)]
    *shown, headline = answers(service, [*requests, address.headline(service.data)], waiter)
    views = views_of(address.model)
    tabs = {views[each.request.view].title: _tab(service, address, each, headline) for each in shown}
    reply |= {
        "document": report(headline.comparison(), tabs, question.link),
        "name": f"runrisk-{address.model.name}.html",
    }


_PANES: dict[str, Callable[[Service, Question, str, Reply], Markup | None]] = {
    "body": _body,
    "headline": _headline,
    "report": _report,
}


def _failure(pane: str, message: str, reply: Reply) -> Markup | None:
    reply["error"] = message
    return None if pane == "report" else markup(failure(message) if pane == "body" else cards.no_headline())


def _answer(service: Service, pane: str, question: Question, reply: Reply) -> Markup | None:
    """What to draw, if anything. The rest of the answer is put in `reply`."""
    try:
        return _PANES[pane](service, question, f"page {question.tab}/{pane}", reply)
    except Pending as pending:
        reply |= pending.reply
        if pane != "body" or pending.preview is None:
            return None
        reply["preview"] = pending.preview.version
        return None if reply["preview"] == question.preview else markup(panes.body(pending.preview.comparison()))
    except Unavailable as error:
        reply |= Pending(str(error).removesuffix("."), pause=1).reply
        return None
    except Failed as error:
        return _failure(pane, with_labels(str(error), Address.read(question.query).model), reply)
    except BadInput as error:  # a fault of the address, where settings go by their names
        return _failure(pane, str(error), reply)


def register(server: Flask, service: Service) -> None:
    @server.get("/plotly.min.js")
    def library() -> Response:
        return send_file(PLOTLY_JS)

    @server.post("/panes/<any(body, headline, report):pane>")
    def answer(pane: str) -> Response:
        try:
            question = Question(**request.get_json())
        except TypeError:
            abort(400)
        if not all(isinstance(each, str) for each in (question.query, question.tab, question.moved, question.link)):
            abort(400)
        reply: Reply = {}
        status = 200
        try:
            drawn = _answer(service, pane, question, reply)
        except Exception:  # the page must never be left waiting
            log.exception("The page's %s could not be drawn.", pane)
            status, reply = 500, {}
            drawn = _failure(pane, "This could not be drawn. The server's log has the details.", reply)

        text = json.dumps(reply | ({"html": drawn.html} if drawn else {}))
        text = f'{text[:-1]}, "figures": {drawn.figures}}}' if drawn else text
        response = Response(text, status, mimetype="application/json")
        if pane == "headline" and not reply:  # the last thing that the page was waiting for
            response.call_on_close(lambda: _anticipate(service, question))
        return response
