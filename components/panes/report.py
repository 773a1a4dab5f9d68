"""A scenario as one HTML file that needs neither the server nor the network."""

import datetime
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

from dash import html

from ...analysis.catalogue import views_of
from ...analysis.context import VERSION
from ...models.spec.model import Model
from ...models.spec.structural import StructuralModel
from ..controls.about import settings_table
from ..controls.layout import ASSETS
from ..figures.parts.comparison import Comparison
from .body import whole
from .markup import PLOTLY_JS, markup

_ALWAYS = "events", "irf", "regions", "moments"

_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{title}</title><style>{style}</style></head>
<body><main class="report">{body}</main>
<script>{library}</script>
<script>{scripts}</script>
<script>runrisk.drawCharts(document, [].concat({figures}));</script>
</body>
</html>
"""


def reported_views(model: Model, open_view: str) -> list[str]:
    """The open one first, then those that are quick."""
    views = views_of(model)
    usual = _ALWAYS if isinstance(model, StructuralModel) else [name for name in views if name != "replication"]
    return [name for name in dict.fromkeys([open_view, *usual]) if name in views]


def _read(*paths: Path) -> str:
    return "".join(path.read_text(encoding="utf-8") for path in paths).replace("</script", "<\\/script")


def report(tabs: Sequence[tuple[Comparison[Any], Sequence[str]]], link: str = "") -> str:
    """Each tab comes with the commands that reproduce it."""
    first = tabs[0][0]
    model, today = first.model, datetime.date.today()
    live = [" Live: ", html.A(link, href=link) if link.startswith(("http://", "https://")) else link] if link else []
    opening = [
        html.H1(model.title),
        html.P(f"{model.mechanism} {first.description}.", className="mechanism"),
        html.P([f"Made with runrisk {VERSION} on {today}, after {model.citation}.", *live], className="caption"),
    ]
    parts = [markup(opening)]
    for comparison, commands in tabs:
        title = html.P(views_of(model)[comparison.scenario.meta["view"]].title, className="eyebrow")
        parts.append(markup(html.Div([title, *whole(comparison, commands)], className="part")))
    settings = settings_table(model, first.scenario.meta["settings"], first.reference)
    parts.append(markup(html.Div(settings, className="part")))
    return _DOCUMENT.format(
        title=escape(f"{model.title} · {first.description}"),
        style=_read(*(ASSETS / name for name in ("base.css", "tab.css", "tables.css", "report.css"))),
        body="".join(part.html for part in parts),
        scripts=_read(ASSETS / "charts.js", ASSETS / "downloads.js"),
        library=_read(PLOTLY_JS),
        figures=", ".join(part.figures for part in parts),
    )
