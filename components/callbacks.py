"""Connects the page to the service.

The address bar is the only state. The script turns a change of address into an `ask-` for each pane, and asks
again for as long as the `reply-` says that the job is running.
"""

from collections.abc import Callable
from typing import Any

from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, no_update

from .._errors import BadInput
from ..analysis.catalogue import MODELS, views_of
from ..analysis.service import Service
from ..analysis.sources import needs, split_sources
from ..data.dataset import named
from ..models.model import Facts
from . import offers, page, panes
from .about import about
from .address import Address
from .answers import Answer, Failed, Pending, answers
from .data_tab import data_tab
from .report import report, reported_views
from .reproduce import reproduce

Message = dict[str, Any]


def _reply(ask: Message, draw: Callable[[Address, str], Any], failure: Callable[[str], Any]) -> tuple[Any, Message]:
    reply = {"number": ask["number"]}
    try:
        return draw(Address.read(ask["query"]), f"page {ask['waiter']}"), reply
    except Pending as pending:
        preview = pending.preview
        if preview is None or "preview" not in ask:
            return no_update, reply | pending.reply
        content = no_update if preview.version == ask["preview"] else panes.body(preview.comparison())
        return content, reply | pending.reply | {"preview": preview.version}
    except (BadInput, Failed) as error:
        return failure(str(error)), reply | {"error": str(error)}


def _tab(service: Service, address: Address, answer: Answer) -> list[Any]:
    return panes.body(answer.comparison(), reproduce(answer.request, address.given, bool(named(service.data))))


def _story(address: Address, shown: Answer, headline: Answer) -> list[Any]:
    story, long_run = address.story, headline.comparison()
    if story is None or story.view != shown.request.view:
        return []
    facts = Facts(
        shown.comparison().scenario, long_run.scenario.summary, (long_run.baseline or long_run.scenario).summary
    )
    return [panes.story(story.title, story.tell(facts))]


def _body(service: Service, address: Address, waiter: str) -> tuple[Any, offers.Offer]:
    if address.view == page.ABOUT:
        service.ask([], waiter)
        return about(address.model, address.settings), offers.NOTHING
    if address.view == page.DATA:
        service.ask([], waiter)
        content, dataset = data_tab(address.model, address.scenario, service.data)
        return content, offers.offer(dataset, [name for need in needs(dataset) for name in need.series])

    request, offer = address.request(service.data), offers.NOTHING
    answer, *headline = answers(
        service, [request, *([address.headline(service.data)] if address.story else [])], waiter
    )
    if lacking := request.missing_series:
        offer = offers.offer(split_sources(address.given)[0].load(service.data, strict=False), lacking)
    return [*(_story(address, answer, *headline) if headline else []), *_tab(service, address, answer)], offer


def _report(service: Service, address: Address, waiter: str, link: str) -> Message:
    requests = [address.request(service.data, view) for view in reported_views(address.model, address.view)]
    *shown, headline = answers(service, [*requests, address.headline(service.data)], waiter)
    views, comparison = views_of(address.model), headline.comparison()
    tabs = [
        (views[each.request.view].title, [*_story(address, each, headline), *_tab(service, address, each)])
        for each in shown
    ]
    content = report(comparison, panes.headline(comparison), tabs, link)
    return {"content": content, "filename": f"runrisk-{address.model.name}.html", "type": "text/html"}


def register(app: Dash, service: Service) -> None:
    _register_script(app)
    offers.register(app)

    @app.callback(Output("model-controls", "children"), Input("shown-model", "data"), prevent_initial_call=True)
    def show_model_controls(model: str) -> Any:
        return page.model_controls(MODELS[model])

    @app.callback(Output("view-controls", "children"), Input("shown-view", "data"), prevent_initial_call=True)
    def show_view_controls(shown: list[str]) -> Any:
        return page.view_controls(MODELS[shown[0]], shown[1])

    def pane(name: str, *outputs: Output) -> Any:
        return app.callback(
            *outputs, Output(f"reply-{name}", "data"), Input(f"ask-{name}", "data"), prevent_initial_call=True
        )

    @pane("headline", Output("headline", "children"))
    def show_headline(ask: Message) -> Any:
        def draw(address: Address, waiter: str) -> Any:
            return panes.headline(answers(service, [address.headline(service.data)], waiter)[0].comparison())

        return _reply(ask, draw, lambda message: panes.no_headline())

    @pane("body", Output("body", "children"), Output("lacking", "data"))
    def show_body(ask: Message) -> Any:
        offer = offers.NOTHING

        def draw(address: Address, waiter: str) -> Any:
            nonlocal offer
            content, offer = _body(service, address, waiter)
            return content

        content, reply = _reply(ask, draw, panes.failure)
        return content, no_update if reply.get("pending") else offer, reply

    @pane("report", Output("report-file", "data"))
    def send_report(ask: Message) -> Any:
        return _reply(ask, lambda address, waiter: _report(service, address, waiter, ask["link"]), lambda _: no_update)


def _register_script(app: Dash) -> None:
    def script(function: str, *dependencies: Any, initially: bool = True) -> None:
        app.clientside_callback(
            ClientsideFunction("runrisk", function), *dependencies, prevent_initial_call=not initially
        )

    address = Input("address", "data")
    script("start", Output("address", "data"), Input("catalogue", "data"))
    script("follow", address)
    script("pick", Input({"clickable": ALL}, "clickData"), initially=False)
    script("model", Output("model", "value"), Input("model", "value"), address)
    choice, text, slider, box = (
        {"model": MATCH, "setting": MATCH, "part": part} for part in ("choice", "text", "slider", "box")
    )
    for field in choice, text:
        script("field", Output(field, "value"), Input(field, "value"), address)
    for pane in page.PANES:
        script("hear", Input(f"reply-{pane}", "data"), initially=False)
    script("refresh", Input("downloaded", "data"), initially=False)
    script(
        "number",
        Output(slider, "value"),
        Output(box, "value"),
        Input(slider, "value"),
        Input(slider, "drag_value"),
        Input(box, "value"),
        address,
    )
