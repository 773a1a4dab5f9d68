"""Downloads from the publishers, made only when a person asks."""

import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

import requests
from requests.adapters import HTTPAdapter, Retry

from .._errors import BadInput
from .._home import home
from .dataset import Dataset
from .reader import read
from .series import DEFINITIONS, Definition

FRED = "https://fred.stlouisfed.org/graph/fredgraph.csv"
FERNALD = "https://www.frbsf.org/wp-content/uploads/quarterly_tfp.xlsx"
TIMEOUT = 10  # seconds, to connect and between bytes

DOWNLOADABLE = tuple(definition for definition in DEFINITIONS.values() if definition.fred or definition.name == "dtfp")


class DownloadFailed(RuntimeError):
    """The publisher could not be reached, or did not send the series. Any earlier copy is untouched."""


def missing(dataset: Dataset, names: Collection[str] = ("leverage", "dtfp")) -> tuple[Definition, ...]:
    """What to download so that the dataset has these series."""
    lacking = {name for name in names if name not in dataset.series}
    if "leverage" in lacking:
        lacking |= {"bd_assets", "bd_liabilities"} - dataset.series.keys()
    return tuple(each for each in DOWNLOADABLE if each.name in lacking)


def fetch(definitions: tuple[Definition, ...], saved: Callable[[Path], None] = lambda path: None) -> None:
    with requests.Session() as session:
        retry = Retry(total=1, backoff_factor=0.5, status_forcelist=(500, 502, 503, 504), raise_on_status=False)
        session.mount(FRED, HTTPAdapter(max_retries=retry))
        session.mount(FERNALD, HTTPAdapter(max_retries=retry))
        for definition in definitions:  # one at a time: several at once come back as a ZIP
            saved(_save(definition, _ask(session, definition)))


def _ask(session: requests.Session, definition: Definition) -> bytes:
    publisher, address = (
        ("FRED", f"{FRED}?id={definition.fred}") if definition.fred else ("The San Francisco Fed", FERNALD)
    )
    code = definition.fred or definition.name
    advice = f"You can also save {address} from a browser, and pass the file with --data."
    try:
        reply = session.get(address, timeout=TIMEOUT)
    except requests.RequestException:
        raise DownloadFailed(f"{publisher} could not be reached for {code}. Check the connection. {advice}") from None
    if reply.status_code != 200:
        raise DownloadFailed(f"{publisher} answered with status {reply.status_code} for {code}. {advice}")
    try:
        names = [series.name for series in read(code, reply.content)]
    except BadInput:
        names = []
    if names != [definition.name]:
        raise DownloadFailed(f"{publisher}'s answer was not the series {code}. {advice}")
    return reply.content


def _save(definition: Definition, content: bytes) -> Path:
    path = home("downloads") / (f"{definition.fred}.csv" if definition.fred else "quarterly_tfp.xlsx")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", delete=False) as partial:
            partial.write(content)
        return Path(partial.name).replace(path)
    except OSError as error:
        raise DownloadFailed(f"{path} cannot be written: {error.strerror}.") from None
