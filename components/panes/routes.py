"""Answers the page's scripts, which ask for the tab, a slider's positions or an export until they are ready.

These routes belong to the page and may change with it.
"""

import base64
import json
import logging
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from flask import Flask, Response, abort, request, send_file

from ..._errors import BadInput, Unavailable
from ...analysis.service.background import Service
from ...analysis.service.sources import needs, split_sources
from ...data.sources.paths import named
from ..controls import download_prompt
from ..controls.about import settings_table
from . import body
from .address import ABOUT, DATA, Address
from .answers import Answer, Failed, Pending, answers
from .data_tab import data_tab
from .markup import PLOTLY_JS, Markup, markup
from .messages import failure, with_labels
from .positions import solve_ahead
from .report import report, reported_views
from .reproduce import reproduce
from .stories import told
from .workbook import workbook

Reply = dict[str, Any]

log = logging.getLogger(__name__)


class Question(NamedTuple):
    query: str
    tab: str  # of the browser
    moved: str = ""  # the slider in hand
    have: str = ""  # its positions that the browser has, with spaces between them
    link: str = ""
    preview: int | None = None  # the version that is on show


@lru_cache(maxsize=256)
def _drawn(answer: Answer, part: str, commands: tuple[str, ...] = (), light: bool = False) -> Markup:
    return markup(body.body(answer.comparison(), part, commands), light=light)


def _commands(service: Service, address: Address, answer: Answer) -> tuple[str, ...]:
    return reproduce(answer.request, address.given, bool(named(service.data)))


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
    if not (story := address.story):
        [answer] = answers(service, [asked], waiter)
        return _drawn(answer, address.part, _commands(service, address, answer))
    answer, long_run = answers(service, [asked, address.headline(service.data)], waiter)
    shown = answer.comparison()
    words = told(*story, shown, long_run.comparison())
    return markup(body.body(shown, address.part, _commands(service, address, answer), words))


def _positions(service: Service, question: Question, waiter: str, reply: Reply) -> None:
    address = Address.read(question.query)
    solved = solve_ahead(service, address, question.moved, question.have.split(), waiter)
    # Each frame's figures stay as text, so that neither side parses what it may never draw.
    frames = {value: _drawn(answer, address.part, light=True)._asdict() for value, answer in solved.frames.items()}
    reply |= solved._asdict() | {"frames": frames}


def _report(service: Service, question: Question, waiter: str, reply: Reply) -> None:
    address = Address.read(question.query)
    requests = [address.request(service.data, view) for view in reported_views(address.model, address.view)]
    tabs = [(each.comparison(), _commands(service, address, each)) for each in answers(service, requests, waiter)]
    reply |= {"document": report(tabs, question.link), "name": f"runrisk-{address.model.name}.html"}


def _workbook(service: Service, question: Question, waiter: str, reply: Reply) -> None:
    address = Address.read(question.query)
    [answer] = answers(service, [address.request(service.data)], waiter)
    file = base64.b64encode(workbook(answer.comparison())).decode()
    reply |= {"file": file, "name": f"runrisk-{address.model.name}-{address.view}.xlsx"}


_PANES: dict[str, Callable[[Service, Question, str, Reply], Markup | None]] = {
    "body": _body,
    "positions": _positions,
    "report": _report,
    "workbook": _workbook,
}


def _failure(pane: str, message: str, reply: Reply) -> Markup | None:
    reply["error"] = message
    return markup(failure(message)) if pane == "body" else None


def _answer(service: Service, pane: str, question: Question, reply: Reply) -> Markup | None:
    """What to draw, if anything. The rest of the answer is put in `reply`."""
    try:
        return _PANES[pane](service, question, f"page {question.tab}/{pane}", reply)
    except Pending as pending:
        reply |= pending.reply
        if pane != "body" or pending.preview is None:
            return None
        reply["preview"] = pending.preview.version
        if reply["preview"] == question.preview:
            return None
        return markup(body.body(pending.preview.comparison(), Address.read(question.query).part))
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
        return send_file(PLOTLY_JS, max_age=365 * 86400)  # its address names the version

    @server.post("/panes/<any(body, positions, report, workbook):pane>")
    def answer(pane: str) -> Response:
        try:
            question = Question(**request.get_json())
        except TypeError:
            abort(400)
        if not all(isinstance(each, str) for each in question[:-1]):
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
        return Response(text, status, mimetype="application/json")
