"""The six charts of `rottner events` in a plain Dash app: `python stock_dash.py background|ready PORT TAX...`

`background` computes them with our code, through Dash's stock background callback at its default settings. Kernels are
loaded before it forks, and the baseline is at hand. `ready` returns figures that were made beforehand.
"""

import logging
import sys
from typing import Any

import diskcache
from dash import Dash, DiskcacheManager, Input, Output, dcc, html

from runrisk._home import home
from runrisk.analysis import Result, run
from runrisk.components.figures import events
from runrisk.components.figures.parts.chart import Chart
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.models.rottner import ROTTNER
from runrisk.solvers.runtime.parallel import limit_threads

# As our page draws them: the title, legend and source stand outside the chart.
BARE = {"title": None, "showlegend": False, "annotations": [], "margin": {"l": 44, "r": 14, "t": 7, "b": 26}}


def figures(tax: float, baseline: Result) -> list[dict[str, Any]]:
    drawing = events.draw(Comparison(ROTTNER, run("rottner", "events", leverage_tax=tax), baseline))
    whole = [chart.figure() for chart in drawing.sections[0].panels if isinstance(chart, Chart)]
    return [each | {"layout": each["layout"] | BARE} for each in whole]


def main(kind: str, port: str, *taxes: str) -> None:
    with limit_threads(lambda: 1):  # a process that forks must have no threads
        baseline = run("rottner", "events")
    ready = {float(tax): figures(float(tax), baseline) for tax in taxes}
    manager = DiskcacheManager(diskcache.Cache(home("dash"))) if kind == "background" else None

    app = Dash(background_callback_manager=manager)
    style = {"width": 342, "height": 277, "float": "left"}
    graphs = [dcc.Graph(id=f"chart-{index}", style=style, config={"displayModeBar": False}) for index in range(6)]
    app.layout = html.Div([dcc.Slider(0, 1, 0.05, value=0.05, id="tax", marks=None), *graphs], style={"width": 1100})

    @app.callback([Output(graph, "figure") for graph in graphs], Input("tax", "value"), background=bool(manager))
    def draw(tax: float) -> list[dict[str, Any]]:
        return figures(tax, baseline) if manager else ready[round(tax, 2)]

    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    app.run(port=int(port))


if __name__ == "__main__":
    main(*sys.argv[1:])
