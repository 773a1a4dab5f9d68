"""Connects the page to the service.

The address bar is the only state. The script turns a change of address into an `ask-` for each pane, and asks
again for as long as the `reply-` says that the job is running.
"""

from collections.abc import Callable
from typing import Any
from urllib.parse import parse_qsl

from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, State, no_update

from .._errors import BadInput
from ..analysis.catalogue import MODELS, STRUCTURAL, find_model
from ..analysis.request import Request, once_each, parse_settings, validate
from ..analysis.result import Result
from ..analysis.service import Service
from ..analysis.sources import needs, split_sources
from ..cache.jobs import QueueFull
from ..data import download
from ..data.dataset import Dataset
from . import page, panes
from .about import about
from .data_tab import data_tab
from .figures.chart import Comparison

Reply = dict[str, Any]

_OFFERS = {"leverage": "shadow banks' leverage, for early warning", "dtfp": "Fernald's TFP growth"}


class _Pending(Exception):
    def __init__(self, stage: str, done: float = 0, pause: float = 0) -> None:
        self.reply = {"pending": True, "stage": stage, "done": done, "pause": pause}


class _Failed(Exception):
    pass


def _read_address(query: str) -> tuple[str, str, dict[str, str]]:
    given = once_each(parse_qsl(query, keep_blank_values=True))
    return given.pop("model", page.FIRST_MODEL), given.pop("view", page.FIRST_TAB), given


def _compare(service: Service, request: Request, waiter: str) -> Comparison[Any]:
    """The scenario and its baseline, once both are ready."""
    baseline = request.baseline()
    try:
        statuses = service.ask([request, baseline] if baseline else [request], waiter)
    except QueueFull:
        raise _Pending("Waiting for room in the server's queue", pause=1) from None
    for status in statuses:
        if status.error is not None:
            raise _Failed(str(status.error))
    for status, whose in zip(statuses, ("", " for the baseline"), strict=False):
        if status.value is None:
            raise _Pending(status.stage + whose, status.done)
    return Comparison(MODELS[request.model], *(Result.from_json(status.value or b"") for status in statuses))


def _offer(dataset: Dataset, names: list[str]) -> Reply:
    lacking = [name for name in _OFFERS if name in names and download.missing(dataset, [name])]
    return {"lacking": lacking, "fetch": download.missing(dataset, lacking)}


def _answer(ask: Reply, draw: Callable[[str, str, dict[str, str], str], Any], failure: Callable[[str], Any]) -> Any:
    reply = {"number": ask["number"]}
    try:
        return draw(*_read_address(ask["query"]), f"page {ask['waiter']}"), reply
    except _Pending as pending:
        return no_update, reply | pending.reply
    except (BadInput, _Failed) as error:
        return failure(str(error)), reply


def register(app: Dash, service: Service) -> None:
    _register_script(app)

    @app.callback(Output("model-controls", "children"), Input("shown-model", "data"), prevent_initial_call=True)
    def show_model_controls(model: str) -> Any:
        return page.model_controls(MODELS[model])

    @app.callback(Output("view-controls", "children"), Input("shown-view", "data"), prevent_initial_call=True)
    def show_view_controls(shown: list[str]) -> Any:
        return page.view_controls(MODELS[shown[0]], shown[1])

    @app.callback(
        Output("headline", "children"), Output("reply-headline", "data"), Input("ask-headline", "data"),
        prevent_initial_call=True,
    )  # fmt: skip
    def show_headline(ask: Reply) -> Any:
        def draw(model: str, view: str, given: dict[str, str], waiter: str) -> Any:
            source = "moments" if model in STRUCTURAL else "history"
            request = validate(model, source, given, service.data, for_page=True)
            return panes.headline(_compare(service, request, waiter))

        return _answer(ask, draw, lambda message: panes.no_headline())

    @app.callback(
        Output("body", "children"), Output("reply-body", "data"), Output("lacking", "data"), Input("ask-body", "data"),
        prevent_initial_call=True,
    )  # fmt: skip
    def show_body(ask: Reply) -> Any:
        offer: Reply = {"lacking": [], "fetch": []}

        def draw(model: str, view: str, given: dict[str, str], waiter: str) -> Any:
            if view == page.ABOUT:
                service.ask([], waiter)
                return about(find_model(model), parse_settings(find_model(model), split_sources(given)[1]))
            if view == page.DATA:
                service.ask([], waiter)
                content, dataset = data_tab(find_model(model), given, service.data)
                offer.update(_offer(dataset, [name for need in needs(dataset) for name in need.series]))
                return content
            request = validate(model, view, given, service.data, for_page=True)
            comparison = _compare(service, request, waiter)
            if lacking := comparison.scenario.meta["missing_data"]:
                offer.update(_offer(split_sources(given)[0].load(service.data, strict=False), lacking))
            return panes.body(comparison)

        content, reply = _answer(ask, draw, panes.failure)
        return content, reply, no_update if reply.get("pending") else offer

    @app.callback(
        Output("offer", "hidden"), Output("offer-text", "children"), Output("download", "children"),
        Input("lacking", "data"), prevent_initial_call=True,
    )  # fmt: skip
    def show_offer(offer: Reply) -> Any:
        wanted = "; ".join(_OFFERS[name] for name in offer["lacking"])
        publishers = " and ".join(dict.fromkeys(map(download.publisher, offer["fetch"])))
        button = f"Download {'them' if len(offer['lacking']) > 1 else 'it'} from {publishers}"
        return not offer["fetch"], f"US data that do not come with runrisk: {wanted}.", button

    @app.callback(
        Output("download-status", "children"),
        Output("downloaded", "data"),
        Input("download", "n_clicks"),
        State("lacking", "data"),
        running=[(Output("download", "disabled"), True, False)],
        prevent_initial_call=True,
    )
    def download_missing(clicks: int, offer: Reply) -> tuple[str, int]:
        try:  # the browser only picks among the fixed addresses
            download.fetch([name for name in download.DOWNLOADABLE if name in offer["fetch"]])
        except download.DownloadFailed as error:
            return str(error), clicks
        return "", clicks


def _register_script(app: Dash) -> None:
    def script(function: str, *dependencies: Any, initially: bool = True) -> None:
        app.clientside_callback(
            ClientsideFunction("runrisk", function), *dependencies, prevent_initial_call=not initially
        )

    address = Input("address", "data")
    script("start", Output("address", "data"), Input("catalogue", "data"))
    script(
        "follow", Output({"tab": ALL}, "href"), Output({"tab": ALL}, "aria-current"), address, State({"tab": ALL}, "id")
    )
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
