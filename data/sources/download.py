"""Downloads from the publishers' fixed addresses, made only when a person asks."""

import time
from collections.abc import Callable, Collection, Sequence
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from ..._errors import BadInput, Unavailable
from .. import limits
from ..dataset import BALANCE_SHEET, DOWNLOADS, DOWNLOADS_FORMAT, Dataset
from ..reading.reader import read
from ..series import DEFINITIONS, LEAST_QUARTERS
from .files import shelf

FRED = "https://fred.stlouisfed.org/graph/fredgraph.csv"
FERNALD = "https://www.frbsf.org/wp-content/uploads/quarterly_tfp.xlsx"
TIMEOUT = 10.0  # seconds, to connect and between bytes
DEADLINE = 60.0  # seconds for one whole reply
PAUSE = 0.5  # seconds before the one retry
LONGEST_PAUSE = 20.0  # that a publisher may ask for; beyond it, the person is told when to come back

DOWNLOADABLE = "gdp", "investment", *BALANCE_SHEET, "dtfp"


class DownloadFailed(RuntimeError):
    """The publisher could not be reached, or did not send the series. Any earlier copy is untouched."""


class _Passing(DownloadFailed):
    """A failure that a second try may not meet."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


def publisher(name: str) -> str:
    return "the San Francisco Fed" if name == "dtfp" else "FRED"


def _code(name: str) -> str:
    return next(iter(DEFINITIONS[name].codes), name)


def _address(name: str) -> str:
    return FERNALD if name == "dtfp" else f"{FRED}?id={_code(name)}"


def missing(dataset: Dataset, names: Collection[str] = ("leverage", "dtfp")) -> tuple[str, ...]:
    """What to download so that the dataset has these series. US series are of no use to another country's."""
    lacking = {name for name in names if name not in dataset.series}
    if "leverage" in lacking:
        lacking |= set(BALANCE_SHEET) - dataset.series.keys()
    return () if dataset.abroad else tuple(name for name in DOWNLOADABLE if name in lacking)


def fetch(names: Sequence[str], saved: Callable[[str], None] = lambda place: None) -> None:
    """A publisher's series are saved together, so that vintages agree. One publisher's failure spares the other's."""
    failures = []
    for source in dict.fromkeys(map(publisher, names)):
        try:  # one at a time: several at once come back as a ZIP
            replies = {name: _download(name) for name in names if publisher(name) == source}
            for name, content in replies.items():
                saved(_save(name, content))
        except DownloadFailed as error:
            failures.append(str(error))
    if failures:
        raise DownloadFailed(" ".join(failures))


def _download(name: str) -> bytes:
    try:
        try:
            content = _ask(_address(name))
        except _Passing as failure:
            if failure.pause > LONGEST_PAUSE:
                raise
            time.sleep(max(failure.pause, PAUSE))
            content = _ask(_address(name))
        _check(name, content)
    except DownloadFailed as error:
        raise DownloadFailed(
            f"{_code(name)} was not downloaded, as {publisher(name)} {error}. Any earlier copy is kept. You can also "
            f"save {_address(name)} from a browser, and upload it or pass it with --data."
        ) from None
    return content


def _ask(address: str, redirects: int = 3) -> bytes:
    try:
        with requests.get(address, timeout=TIMEOUT, stream=True, allow_redirects=False) as reply:
            if reply.is_redirect:
                target = urljoin(address, reply.headers["Location"])
                if not redirects or urlsplit(target)[:2] != urlsplit(address)[:2]:
                    raise DownloadFailed("pointed to another address, which runrisk does not follow")
                return _ask(target, redirects - 1)
            answer = f"answered with status {reply.status_code}"
            if reply.status_code == 429 or reply.status_code >= 500:
                pause = _retry_after(reply)
                raise _Passing(answer + f" and asks for a pause of {pause:,.0f} seconds" * (pause >= 1), pause)
            if reply.status_code != 200:
                raise DownloadFailed(answer)
            return _receive(reply)
    except (requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        raise _Passing("did not answer in time") from None
    except requests.exceptions.SSLError as error:
        if "CERTIFICATE_VERIFY_FAILED" not in str(error):
            raise _Passing("could not be reached over a secure connection") from None
        raise DownloadFailed(
            "showed a certificate that this machine does not trust. If your network inspects traffic, set "
            "REQUESTS_CA_BUNDLE to the file with its certificate"
        ) from None
    except requests.exceptions.ProxyError:
        raise _Passing("could not be reached through the proxy; check HTTPS_PROXY") from None
    except requests.RequestException:
        raise _Passing("could not be reached; check the connection") from None
    except urllib3.exceptions.HTTPError:
        raise _Passing("broke off its answer") from None


def _retry_after(reply: requests.Response) -> float:
    """In seconds, though it may be given as a date."""
    try:
        return urllib3.Retry().parse_retry_after(reply.headers.get("Retry-After", "0"))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _receive(reply: requests.Response) -> bytes:
    content, deadline = bytearray(), time.monotonic() + DEADLINE
    while block := reply.raw.read1(2**16, decode_content=True):  # read1 returns early, so a trickle meets the deadline
        content += block
        if len(content) > limits.FILE_BYTES:
            raise DownloadFailed("sent far more than a series")
        if time.monotonic() > deadline:
            raise DownloadFailed("did not answer in time")
    if not content:
        raise _Passing("sent an empty answer")
    return bytes(content)


def _check(name: str, content: bytes) -> None:
    try:
        reading = read("the answer", content)
    except BadInput:
        raise DownloadFailed("sent something that is not the series, such as an error page") from None
    series = next((each.series for each in reading.columns if each.title == _code(name)), None)
    if reading.problem or series is None or not series.united_states:
        raise DownloadFailed("sent a table that is not the series")
    if series.values.count() < LEAST_QUARTERS:
        raise DownloadFailed("sent only a scrap of the series")


def _save(name: str, content: bytes) -> str:
    file, stored = "quarterly_tfp.xlsx" if name == "dtfp" else f"{_code(name)}.csv", shelf(DOWNLOADS)
    try:
        stored.write(file, content)
        stored.write(".format", DOWNLOADS_FORMAT.encode())
    except OSError as error:
        raise DownloadFailed(f"{file} cannot be saved: {error.strerror}.") from None
    except Unavailable as error:
        raise DownloadFailed(f"{file} cannot be saved. {error}") from None
    return stored.place(file)
