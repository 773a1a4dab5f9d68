"""Who is in a sector that was built from firms: how many there are, and how much the largest hold."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from ...data.reading.outcome import Column
from ..figures.parts.palette import BENCHMARK, POLICY, RUN, SCENARIO, SHOCKS
from ..figures.parts.timeline import timeline
from .panels import downloadable

_COLOURS = SCENARIO, POLICY, BENCHMARK, *SHOCKS, RUN


def firms_of(columns: list[Column]) -> list[Component]:
    """For the recipes in use, once for each sector."""
    sectors = {each.description: each for each in columns if each.series and each.firms is not None}
    tables = {words.partition(",")[0]: _by_quarter(each.firms) for words, each in sectors.items()}
    if not tables:
        return []
    ends = [quarter for table in tables.values() for quarter in table.index[[0, -1]]]
    quarters = pd.period_range(min(ends), max(ends))
    dates, charts = list(quarters.astype(str)), []
    for name, title, unit in (
        ("firms", "Firms in each sector", "number"),
        ("share", "Five largest firms", "% of assets"),
    ):
        chart = timeline(dates, title, unit, 200, labels=6)
        chart.y_axis["rangemode"] = "tozero"
        for (sector, table), colour in zip(tables.items(), _COLOURS, strict=False):
            chart.line(dates, table[name].reindex(quarters), sector, colour)
        charts.append(downloadable(chart, "data"))
    keys = [
        html.Li([html.Span(className=f"swatch {key.shape}", style={"color": key.colour}), key.name])
        for key in chart.keys
    ]
    return [
        html.Ul(keys, className="legend"),
        html.Div(charts, className="firm-charts"),
        *(_largest(sector, table) for sector, table in tables.items()),
    ]


def _by_quarter(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby(table.index.asfreq("Q")).last()


def _largest(sector: str, table: pd.DataFrame) -> Component:
    header = html.Tr(
        [html.Th(title, scope="col") for title in ("Quarter", "Value", "Firms", "Largest shares of assets")]
    )
    rows = [
        html.Tr(
            [html.Th(str(date), scope="row"), html.Td(f"{row.value:,.2f}"), html.Td(row.firms), html.Td(row.largest)]
        )
        for date, row in table.groupby(table.index.year).tail(1).iterrows()
    ]
    content = html.Table([html.Thead(header), html.Tbody(rows)], className="words")
    return html.Details([html.Summary(f"Largest among {sector}, at each year's end"), content], className="firm-list")
