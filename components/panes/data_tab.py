"""The Data tab: the series in use, and the views that lack one. `assets/uploads.js` sends the files."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..._errors import BadInput
from ..._text import lower
from ...analysis.service.request import parse_settings
from ...analysis.service.sources import Need, needs, split_sources
from ...data.calendar import US_RECESSIONS
from ...data.dataset import BALANCE_SHEET, Dataset, load
from ...data.reading import report
from ...data.reading.outcome import Reading
from ...data.series import DEFINITIONS, Series
from ...data.sources.paths import Paths
from ...models.spec.model import Model
from ...models.spec.settings import Settings
from ..figures.parts.chart import Chart
from ..figures.parts.palette import BASELINE, SCENARIO
from ..figures.parts.timeline import shade_recessions, timeline
from .messages import warning
from .panels import downloadable
from .upload_cards import upload_card


def data_tab(model: Model, given: Mapping[str, str], paths: Paths) -> tuple[list[Component], Dataset]:
    """A mistyped setting is a warning here, as this is where it is mended."""
    sources, others = split_sources(given)
    readings = sources.open_uploads()
    dataset = load(paths, list(readings.values()), sources.rescale)
    try:
        settings, warnings = parse_settings(model, others), []
    except BadInput as error:
        settings, warnings = {}, [str(error)]

    wanted = needs(dataset)
    used = dataset.only(name for need in wanted for name in need.series)
    first, last = (settings.get(name, "auto") for name in ("sample_start", "sample_end"))
    on_cards = [text for each in readings.values() for text in (each.problem, *report.cautions(each)) if text]
    said = (*on_cards, *dataset.withheld.values())
    warnings += [text for text in (*used.warnings, *used.refusals.values()) if not text.endswith(said)]
    if dataset.withheld:
        warnings.append(
            "These are not US data, so no US series is paired with them. What each model lacks is listed below."
        )

    cards = [upload_card(identity, sources.uploads[identity], each, dataset) for identity, each in readings.items()]
    series = [_series_card(each, dataset, wanted, settings) for each in dataset.series.values()]
    shading = " Grey strips are US recessions, on US series only." * any(
        each.united_states for each in dataset.series.values()
    )
    shading += " A grey line lies outside your sample." * ({first, last} != {"auto"})
    sections = [
        *cards,
        _section(
            "Series in use",
            f"By quarter, as the models receive them. Your files replace downloads and the embedded sample.{shading}",
            [html.Div(series, className="panels series-cards")],
        ),
        _section("What the models need", "", [_needs_table(wanted, dataset, settings, model)]),
    ]
    remarks = html.Div([html.P(text) for text in dataset.remarks], className="small-print", hidden=not dataset.remarks)
    finding = _finding(dataset, list(readings.values()))
    title = html.H2(finding, id="finding", style={"--letters": len(finding)})
    return [title, *(warning(text, " below") for text in dict.fromkeys(warnings)), *sections, remarks], dataset


def _finding(dataset: Dataset, readings: list[Reading]) -> str:
    if waiting := sum(bool(each.problem) for each in readings):
        return "Your file is not in use yet" if len(readings) == 1 else f"Not in use yet: {waiting} of your files"
    names = {each.name for each in readings}
    if own := [name for name, each in dataset.series.items() if each.source in names]:
        what = _labels(own) if len(own) < 3 else f"{len(own)} series"
        return f"The models now read your {what}; this page's link shares your files"
    gdp = dataset.series.get("gdp")
    return f"{len(dataset.series)} series are loaded" + (f", with real GDP to {gdp.values.index[-1]}" if gdp else "")


def _section(title: str, caption: str, children: list[Component]) -> Component:
    return html.Section([html.H3(title), html.P(caption, className="caption"), *children], className="data-section")


def _labels(names: list[str]) -> str:
    return " and ".join(lower(DEFINITIONS[name].label) for name in names)


def _needs_table(wanted: list[Need], dataset: Dataset, settings: Settings, model: Model) -> Component:
    rows = []
    for need in wanted:
        status = _status(need, dataset, settings if need.model is model else {})
        cells = [
            html.Th(need.model.title, scope="row"),
            html.Td(", ".join(DEFINITIONS[name].label for name in need.series)),
            html.Td(status or "All loaded", className="lacking" if status else "ready"),
        ]
        rows.append(html.Tr(cells))
    header = html.Tr([html.Th(title, scope="col") for title in ("Model", "Reads", "Status")])
    return html.Table([html.Thead(header), html.Tbody(rows)], className="words", id="needs")


def _in_sample(series: Series, settings: Settings) -> Any:
    dates = series.values.index.astype(str)
    first, last = (settings.get(name, "auto") for name in ("sample_start", "sample_end"))
    return (dates >= first.replace("auto", "0")) & (dates <= last.replace("auto", "9"))


def _status(need: Need, dataset: Dataset, given: Settings) -> str:
    """What stands in the view's way. The view itself judges the sample, so the two cannot disagree."""
    dataset = dataset.only(need.series)
    lacking = [name for name in need.series if name not in dataset.series]
    problems = [f"Lacks {_labels(lacking)}"] if lacking else []
    sample = {name: given[name] for name in ("sample_start", "sample_end") if name in given}
    try:
        if not dataset.refusals:
            need.view.check_data(need.model, dataset, {**need.settings, **sample})
    except BadInput as error:
        problems.append(str(error))
    return ". ".join(problems) or "Pairs your data with US data" * dataset.mixed


def _chart(series: Series, settings: Settings) -> Chart:
    described, dates, inside = series.describe(), list(series.values.index.astype(str)), _in_sample(series, settings)
    chart = timeline(dates, described["label"] + " (a proxy)" * bool(series.proxy), described["units"], 180, labels=5)
    chart.line(dates, series.values.where(~inside), "Outside the sample", BASELINE)
    values = series.values.where(inside)
    chart.line(dates, values, described["label"], SCENARIO)
    alone = values.shift(1).isna() & values.shift(-1).isna()  # a line needs two points
    chart.dots(dates, values.where(alone), f"{described['label']}, between gaps", SCENARIO, 3)
    for trace in chart.traces:
        trace.get("line", {})["width"] = 1.5
    chart.x_axis["automargin"] = False  # it would keep room for a title
    chart.y_axis |= {"separatethousands": True, "hoverformat": ",.3~f", "nticks": 5}
    return shade_recessions(chart, dates, US_RECESSIONS if series.united_states else ())


def _series_card(series: Series, dataset: Dataset, wanted: list[Need], settings: Settings) -> Component:
    described = series.describe()
    read = any(series.name in need.series for need in wanted)
    feeds = series.name in BALANCE_SHEET and "leverage" in dataset.series and dataset.series["leverage"].proxy
    facts = {
        "Source": series.source,
        "Dates": report.span(series),
        "Country": described["country"],
        "Read as": series.how,
        "Made as": series.proxy,
        "Use": "" if read else "for the leverage proxy" if feeds else "no view reads it by default",
    }
    terms = [part for term, text in facts.items() if text for part in (html.Dt(term), html.Dd(text))]
    data: dict[str, Any] = {"data-series": series.name}
    return html.Div([downloadable(_chart(series, settings), "data"), html.Dl(terms)], **data)
