"""The page and the HTTP routes: the only code that knows about Dash, Flask or plotly."""
