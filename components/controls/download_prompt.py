"""The offer to download series that a view lacks."""

from collections.abc import Sequence
from typing import Any

from dash import Dash, Input, Output, State

from ...data.dataset import Dataset
from ...data.sources import download

Offer = dict[str, Sequence[str]]

NOTHING: Offer = {"lacking": [], "fetch": []}
_WORDS = {"leverage": "shadow banks' leverage, for early warning", "dtfp": "Fernald's TFP growth"}


def offer(dataset: Dataset, names: list[str]) -> Offer:
    lacking = [name for name in _WORDS if name in names and download.missing(dataset, [name])]
    return {"lacking": lacking, "fetch": download.missing(dataset, lacking)}


def register(app: Dash) -> None:
    @app.callback(
        Output("offer", "hidden"), Output("offer-text", "children"), Output("download", "children"),
        Input("lacking", "data"), prevent_initial_call=True,
    )  # fmt: skip
    def show_offer(offer: Offer) -> Any:
        wanted = "; ".join(_WORDS[name] for name in offer["lacking"])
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
    def download_missing(clicks: int, offer: Offer) -> tuple[str, int]:
        try:  # the browser only picks among the fixed addresses
            download.fetch([name for name in download.DOWNLOADABLE if name in offer["fetch"]])
        except download.DownloadFailed as error:
            return str(error), clicks
        return "", clicks
