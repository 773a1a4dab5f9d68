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
    tables = {each.title: _by_quarter(each.firms) for each in sectors.values()}
    if not tables:
        return []
    ends = [quarter for table in tables.values() for quarter in table.index[[0, -1]]]
    quarters = pd.period_range(min(ends), max(ends))
    dates, charts = list(quarters.astype(str)), []
    for name, title, unit in ("firms", "Number of firms", "firms"), ("share", "Five largest firms", "% of assets"):
        chart = timeline(dates, title, unit, 200, labels=6)
        chart.y_axis["rangemode"] = "tozero"
        for (recipe, table), colour in zip(tables.items(), _COLOURS, strict=False):
            chart.line(dates, table[name].reindex(quarters), recipe, colour)
        charts.append(downloadable(chart, "data"))
    return [html.Div(charts, className="firm-charts"), *(_largest(recipe, table) for recipe, table in tables.items())]


def _by_quarter(table: pd.DataFrame) -> pd.DataFrame:
    return table.groupby(table.index.asfreq("Q")).last()


def _largest(recipe: str, table: pd.DataFrame) -> Component:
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
    return html.Details(
        [html.Summary(f"Largest firms in {recipe}, at each year's end"), content], className="firm-list"
    )
