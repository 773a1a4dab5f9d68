"""Storing uploads, and the links and routes that use them."""

import hashlib
import shutil
import stat

import pytest
from support import invented_country, text_file

from runrisk.analysis import BadInput
from runrisk.analysis.service.background import Service
from runrisk.analysis.service.request import validate
from runrisk.components.server import create_app
from runrisk.data import limits
from runrisk.data.sources import uploads

MINE = text_file("date,gdp,leverage", invented_country())


@pytest.fixture
def client(home, monkeypatch):
    monkeypatch.setattr(Service, "start", lambda self: None)  # nothing here is solved
    return create_app().server.test_client()


def post(client, content, name="mine.csv", kind="application/octet-stream"):
    return client.post("/api/v1/uploads", query_string={"name": name}, data=content, content_type=kind)


def history_data(given, **options):
    return validate("rottner", "history", given, **options).dataset


def test_an_upload_is_stored_once_privately_and_apart_from_the_cache(client, home):
    reply = post(client, MINE, "C:\\Users\\me/../mine.csv")
    assert (reply.status_code, reply.json) == (201, post(client, MINE).json)
    assert reply.json["series"]["gdp"]["last"] == "2010Q4"
    [stored] = (home / "uploads" / "v1").iterdir()
    assert [stat.S_IMODE(path.stat().st_mode) for path in (stored.parent, stored)] == [0o700, 0o600]
    shutil.rmtree(home / "results", ignore_errors=True)
    assert history_data({reply.json["parameter"]: reply.json["value"]}).series["gdp"].source == "mine.csv"
    assert "embedded" in history_data({}).series["gdp"].source  # other people see nothing of it
    for path in "/api/v1/uploads", "/api/v1/uploads/", f"/api/v1/uploads/{stored.name}":
        assert client.get(path).status_code == 404
        assert "mine.csv" not in client.get(path).text


def test_format_1_of_the_store_and_the_link_opens_in_every_release(home):
    record = b'{"format": 1, "name": "land.csv"}\nDatum;BIP;x\n01/04/2008;1,5;7\n'
    identity = hashlib.sha256(record).hexdigest()[:32]
    (home / "uploads" / "v1").mkdir(parents=True)
    (home / "uploads" / "v1" / identity).write_bytes(record)
    link = {f"upload.{identity}": "v1.country-other.dates-dmy.decimal-comma.c2-gdp-percent.c3-none"}
    gdp = history_data(link).series["gdp"]
    assert (gdp.values["2008Q2"], gdp.source, gdp.abroad) == (pytest.approx(101.5), "land.csv", True)
    assert uploads.save("land.csv", record.partition(b"\n")[2])[0] == identity


def test_a_link_from_before_codes_were_recognised_gains_no_series(home):
    identity, reading = uploads.save("uk.csv", text_file("date,ABMI,leverage", invented_country()))
    assert "embedded" in history_data({f"upload.{identity}": "v1"}).series["gdp"].source
    assert not history_data({f"upload.{identity}": "v1.c2-gdp"}).abroad
    assert history_data({f"upload.{identity}": uploads.first_choices(reading)}).series["gdp"].abroad


def test_a_faulty_upload_stops_a_script_but_not_the_page(client):
    good, bad = post(client, MINE).json, post(client, b"date,gdp\n2030Q1,lots", "bad.csv").json
    assert bad["problem"].startswith("bad.csv, row 2, column gdp")
    link = {good["parameter"]: "v1", bad["parameter"]: "v1"}
    refused = client.get("/api/v1/rottner/history", query_string=link)
    assert (refused.status_code, refused.json["error"]) == (400, bad["problem"])
    dataset = history_data(link, for_page=True)
    assert dataset.series["gdp"].source == "mine.csv"
    assert bad["problem"] in dataset.warnings[0]


def test_what_is_no_table_or_too_large_is_refused_and_not_stored(client, home, monkeypatch):
    assert post(client, b"Dear colleague").status_code == 400
    assert post(client, bytes(limits.FILE_BYTES + 1)).status_code == 413
    assert post(client, MINE, kind="text/plain").status_code == 415
    monkeypatch.setattr(limits, "STORED_BYTES", 100)
    assert "room for uploads is full" in post(client, MINE).json["error"]
    assert not (home / "uploads").exists()


def test_a_link_cannot_name_a_path_and_a_broken_one_is_explained(home, tmp_path):
    (tmp_path / "mine.csv").write_bytes(MINE)
    identity, _ = uploads.save("mine.csv", MINE)
    for name, value, message in (
        (tmp_path / "mine.csv", "v1", "other than its id"),
        ("0" * 32, "v1", "is not on this server"),
        (identity, "v2", "in format 'v2'"),
        (identity, "v1.colour-red", "means nothing"),
        (identity, "v1.c3-leverage-growth", "leverage cannot be given as 'growth'"),
    ):
        with pytest.raises(BadInput, match=message):
            history_data({f"upload.{name}": value})
    (home / "uploads" / "v1" / identity).write_bytes(MINE[:50])
    with pytest.raises(BadInput, match="is damaged"):
        history_data({f"upload.{identity}": "v1"})
    uploads.save("mine.csv", MINE)  # which mends it
    assert history_data({f"upload.{identity}": "v1"}).series["gdp"].source == "mine.csv"
