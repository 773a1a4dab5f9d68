"""Downloads, from a mock publisher on loopback."""

import contextlib
import time
from email.utils import formatdate
from types import SimpleNamespace

import numpy as np
import pytest
from support import fred_file, invented_balance_sheets, invented_tfp_workbook, mock_publisher, self_signed

from runrisk.cli import main
from runrisk.data import limits
from runrisk.data.dataset import load
from runrisk.data.sources import download

OLD, NEW = (fred_file("GDPC1", np.arange(100, 100 + quarters)) for quarters in (30, 31))


@pytest.fixture
def publisher(home, monkeypatch):
    """Starts a mock with these replies, sends every download to it, and returns the ids that it is asked for."""
    with contextlib.ExitStack() as stack:

        def start(replies):
            address, asked = stack.enter_context(mock_publisher(replies))
            for name, value in {"FRED": address, "FERNALD": f"{address}?id=dtfp", "PAUSE": 0}.items():
                monkeypatch.setattr(download, name, value)
            return asked

        start.stop = stack.close
        yield start


def redirect(location):
    def reply(handler):
        handler.send_response(302)
        handler.send_header("Location", location)
        handler.end_headers()

    return reply


def cut_short(handler):
    handler.send_response(200)
    handler.send_header("Content-Length", str(len(NEW)))
    handler.end_headers()
    handler.wfile.write(NEW[:-30])


def trickle(handler):
    handler.send_response(200)
    handler.end_headers()
    for byte in NEW:
        handler.wfile.write(bytes([byte]))
        time.sleep(0.02)


def test_fetch_gets_only_what_is_missing(publisher, capsys):
    asked = publisher(invented_balance_sheets() | {"dtfp": invented_tfp_workbook()})
    assert main(["data", "fetch"]) == main(["data", "fetch"]) == 0
    assert asked == [*invented_balance_sheets(), "dtfp"]
    assert "Nothing is missing" in capsys.readouterr().out
    series = load().series
    assert all(np.isfinite(series[name].values).all() and series[name].united_states for name in ("leverage", "dtfp"))


@pytest.mark.parametrize("first", [503, b"", cut_short, redirect("/graph.csv?id=GDPC1")])
def test_a_second_request_can_succeed(publisher, first):
    publisher({"GDPC1": [first, NEW]})
    download.fetch(["gdp"])
    assert load().series["gdp"].values.iloc[-1] == 130


@pytest.mark.parametrize(
    ("reply", "limit", "message", "tries"),
    [
        (503, "", "status 503", 2),
        (404, "", "status 404", 1),
        (b"", "", "an empty answer", 2),
        (b"<html>Busy</html>", "", "such as an error page", 1),
        (NEW.replace(b"GDPC1", b"GPDIC1"), "", "not the series", 1),
        (NEW.replace(b"GDPC1", b"gdp"), "", "not the series", 1),
        (fred_file("GDPC1", [9]), "", "only a scrap", 1),
        (cut_short, "", "broke off", 2),
        (lambda handler: time.sleep(1), "TIMEOUT", "did not answer in time", 2),
        (trickle, "DEADLINE", "did not answer in time", 1),
    ],
)
def test_a_bad_download_leaves_the_old_copy(publisher, home, monkeypatch, reply, limit, message, tries):
    asked = publisher({"GDPC1": [OLD, reply, reply]})
    download.fetch(["gdp"])
    if limit:
        monkeypatch.setattr(download, limit, 0.3)
    with pytest.raises(download.DownloadFailed, match=message):
        download.fetch(["gdp"])
    assert (home / "downloads" / "GDPC1.csv").read_bytes() == OLD
    assert len(asked) == 1 + tries


@pytest.mark.parametrize(
    ("asked", "pauses"), [("7", [7]), ("soon", [0]), ("600", []), (formatdate(4e9, usegmt=True), [])]
)
def test_retry_after_is_obeyed_or_passed_on(publisher, monkeypatch, asked, pauses):
    def busy(handler):
        handler.send_response(429)
        handler.send_header("Retry-After", asked)
        handler.end_headers()

    publisher({"GDPC1": [busy, NEW]})
    slept = []
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=slept.append, monotonic=time.monotonic))
    with contextlib.nullcontext() if pauses else pytest.raises(download.DownloadFailed, match="asks for a pause of"):
        download.fetch(["gdp"])
    assert slept == pauses


def test_an_untrusted_certificate_is_named_and_so_is_the_remedy(home, tmp_path, monkeypatch):
    certificate, key = self_signed(tmp_path)
    with mock_publisher({"GDPC1": NEW}, (certificate, key)) as (address, _):
        monkeypatch.setattr(download, "FRED", address)
        with pytest.raises(download.DownloadFailed, match=r"certificate .* REQUESTS_CA_BUNDLE"):
            download.fetch(["gdp"])
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        download.fetch(["gdp"])
    assert load().series["gdp"].values.iloc[-1] == 130


def test_an_endless_answer_is_cut_off(publisher, monkeypatch):
    publisher({"GDPC1": NEW})
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    with pytest.raises(download.DownloadFailed, match="far more than a series"):
        download.fetch(["gdp"])


def test_a_redirect_to_another_server_is_not_followed(publisher):
    with mock_publisher({"GDPC1": NEW}) as (elsewhere, asked_elsewhere):
        publisher({"GDPC1": redirect(f"{elsewhere}?id=GDPC1")})
        with pytest.raises(download.DownloadFailed, match="another address"):
            download.fetch(["gdp"])
    assert asked_elsewhere == []


def test_half_a_balance_sheet_is_not_saved_but_the_other_publishers_series_is(publisher):
    publisher(invented_balance_sheets() | {"BOGZ1FL664190005Q": 404, "dtfp": invented_tfp_workbook()})
    assert main(["data", "fetch"]) == 1
    assert [name for name, each in load().series.items() if "embedded" not in each.source] == ["dtfp", "dtfp_util"]


def test_no_network_is_a_sentence(publisher, capsys):
    publisher({})
    publisher.stop()
    assert main(["data", "fetch"]) == 1
    assert "could not be reached" in capsys.readouterr().err


def test_format_1_opens_and_a_damaged_or_later_download_is_left_out(home):
    folder = home / "downloads"
    folder.mkdir()
    (folder / "GDPC1.csv").write_bytes(OLD)
    (folder / "quarterly_tfp.xlsx").write_bytes(b"PK\x03\x04")
    (folder / ".format").write_text("1")
    assert load().series["gdp"].source == "GDPC1.csv"
    assert "quarterly_tfp.xlsx is damaged" in load().warnings[0]
    (folder / ".format").write_text("2")
    assert "a later release" in load().warnings[0]
