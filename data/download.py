"""Downloads from FRED, made only when a person asks."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import requests
from requests.adapters import HTTPAdapter, Retry

from .._errors import BadInput
from .._home import home
from .dataset import Dataset
from .reader import read
from .series import DEFINITIONS, Definition

FRED = "https://fred.stlouisfed.org/graph/fredgraph.csv"
TIMEOUT = 10  # seconds, to connect and between bytes

DOWNLOADABLE = tuple(definition for definition in DEFINITIONS.values() if definition.fred)


class DownloadFailed(RuntimeError):
    """The publisher could not be reached, or did not send the series. Any earlier copy is untouched."""


def missing(dataset: Dataset) -> tuple[Definition, ...]:
    if "leverage" in dataset.series:  # which is all that the balance-sheet series are for
        return tuple(each for each in DOWNLOADABLE if each.name == "gdp" and "gdp" not in dataset.series)
    return tuple(each for each in DOWNLOADABLE if each.name not in dataset.series)


def fetch(definitions: tuple[Definition, ...], saved: Callable[[Path], None] = lambda path: None) -> None:
    with requests.Session() as session:
        retry = Retry(total=1, backoff_factor=0.5, status_forcelist=(500, 502, 503, 504), raise_on_status=False)
        session.mount(FRED, HTTPAdapter(max_retries=retry))
        for definition in definitions:  # one at a time: several at once come back as a ZIP
            saved(_save(definition, _ask(session, definition)))


def _ask(session: requests.Session, definition: Definition) -> bytes:
    advice = f"You can also save {FRED}?id={definition.fred} from a browser, and pass the file with --data."
    try:
        reply = session.get(FRED, params={"id": definition.fred}, timeout=TIMEOUT)
    except requests.RequestException:
        raise DownloadFailed(
            f"FRED could not be reached for {definition.fred}. Check the connection. {advice}"
        ) from None
    if reply.status_code != 200:
        raise DownloadFailed(f"FRED answered with status {reply.status_code} for {definition.fred}. {advice}")
    try:
        names = [series.name for series in read(definition.fred, reply.content)]
    except BadInput:
        names = []
    if names != [definition.name]:
        raise DownloadFailed(f"FRED's answer was not the series {definition.fred}. {advice}")
    return reply.content


def _save(definition: Definition, content: bytes) -> Path:
    path = home("downloads") / f"{definition.fred}.csv"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", delete=False) as partial:
            partial.write(content)
        return Path(partial.name).replace(path)
    except OSError as error:
        raise DownloadFailed(f"{path} cannot be written: {error.strerror}.") from None
