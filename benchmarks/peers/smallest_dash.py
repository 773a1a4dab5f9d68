"""The smallest Dash app that draws one plotly chart: `python smallest_dash.py PORT`."""

import sys

from dash import Dash, dcc

app = Dash()
app.layout = dcc.Graph(figure={"data": [{"x": [1, 2, 3], "y": [1, 3, 2]}]})

if __name__ == "__main__":
    app.run(port=int(sys.argv[1]))
