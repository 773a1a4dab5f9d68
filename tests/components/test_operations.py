"""The server's guards, its settings, and `runrisk cache`."""

import gzip
import math
import mimetypes
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from support import eventually, invented_country, text_file

from runrisk.analysis import BadInput, NoSolution, catalogue, run
from runrisk.analysis.catalogue import MODELS, all_settings
from runrisk.analysis.service import compiling, compute
from runrisk.analysis.service.background import Service
from runrisk.analysis.service.request import validate
from runrisk.cache.jobs.runner import Status
from runrisk.cli import main
from runrisk.components import access, api
from runrisk.components.panes.reproduce import reproduce
from runrisk.components.server import create_app
from runrisk.data.sources import uploads
from runrisk.models.spec.settings import Number


@pytest.fixture
def app(monkeypatch):
    def make(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        return create_app().server

    monkeypatch.setattr(Service, "start", lambda self: None)  # nothing here is solved
    return make


def test_the_password_guards_every_route_but_the_health_check(app):
    server = app(RUNRISK_PASSWORD="open: sesame")
    client = server.test_client()
    for rule in server.url_map.iter_rules():
        for method in rule.methods:
            reply = client.open(re.sub("<.*?>", "x", rule.rule), method=method)
            assert reply.status_code == (200 if rule.rule == "/healthz" else 401), rule
    for wrong in "Basic bWU6", "Basic ???", "Bearer open: sesame":
        assert client.get("/", headers={"Authorization": wrong}).headers["WWW-Authenticate"].startswith("Basic ")
    assert client.get("/", auth=("me", "open: sésame")).status_code == 401
    assert client.get("/", auth=("", "open: sesame")).status_code == 200


@pytest.mark.parametrize(
    ("host", "password", "warnings"),
    [("127.0.0.1", "", 0), ("::1", "", 0), ("localhost", "", 0), ("0.0.0.0", "", 1), ("", "", 1), ("::", "set", 0)],
)
def test_listening_beyond_loopback_without_a_password_is_warned_of(monkeypatch, caplog, host, password, warnings):
    monkeypatch.setenv("RUNRISK_PASSWORD", password)
    access.warn_if_open(host)
    assert len(caplog.records) == warnings


def test_replies_carry_the_policy_requests_are_bounded_and_debugging_stays_off(app, home):
    server = app(FLASK_DEBUG="1", DASH_DEBUG="true")
    client, large = (
        server.test_client(),
        text_file("date,gdp,leverage", invented_country()) + (b" " * 999 + b"\n") * 2100,
    )
    policy = client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in re.search("script-src[^;]*", policy)[0]
    assert not server.debug
    assert client.post("/_dash-update-component", json={"padding": " " * 2**21}).status_code == 413
    assert client.post("/api/v1/uploads", data=large, content_type="application/octet-stream").status_code != 413


@pytest.mark.parametrize(
    ("host", "listening", "variables", "status"),
    [
        ("other.test", "127.0.0.1", {}, 403),
        ("localhost.other.test:8050", "::1", {}, 403),
        ("127.0.0.1.other.test", "127.0.0.1", {}, 403),
        ("127.0.0.1:8050", "127.0.0.1", {}, 200),  # as nginx sends it, too
        ("LocalHost:9000", "127.0.0.1", {}, 200),
        ("[::1]:8050", "::1", {}, 200),
        ("risk.bank.test", "127.0.0.1", {"RUNRISK_HOSTS": "a.test, https://Risk.Bank.test:443"}, 200),
        ("risk.bank.test", "127.0.0.1", {"RUNRISK_HOSTS": "*.bank.test"}, 200),
        ("risk.bank.test", "127.0.0.1", {"RUNRISK_PASSWORD": "set"}, 200),
        ("risk.bank.test", "0.0.0.0", {}, 200),
        ("other.test", "0.0.0.0", {"RUNRISK_HOSTS": "risk.bank.test"}, 403),
    ],
)
def test_a_server_on_loopback_answers_only_to_its_own_names(app, host, listening, variables, status):
    client = app(**variables).test_client()
    sent = {"headers": {"Host": host}, "environ_overrides": {"SERVER_NAME": listening}, "auth": ("me", "set")}
    assert client.get("/", **sent).status_code == status
    assert client.post("/api/v1/uploads", **sent).status_code == (403 if status == 403 else 415)
    assert client.get("/healthz", **sent).status_code == 200


@pytest.mark.parametrize(
    ("path", "headers", "refused"),
    [
        ("/api/v1/a/b", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "no-cors"}, True),
        ("/api/v1/a/b", {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Mode": "no-cors"}, True),  # from another port
        ("/api/v1/a/b", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}, True),
        ("/api/v1/a/b", {"Referer": "http://other.test/page"}, True),
        ("/api/v1/a/b", {"Accept": "image/avif,image/webp,*/*"}, True),
        ("/api/v1/a/b", {"Sec-Fetch-Site": "none", "Sec-Fetch-Mode": "navigate"}, False),
        ("/api/v1/a/b", {"Sec-Fetch-Site": "same-origin", "Referer": "https://proxy.test/runrisk/"}, False),
        ("/api/v1/a/b", {}, False),
        ("/?model=gkp", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}, False),
        ("/?model=gkp", {"Referer": "http://other.test/page"}, False),
    ],
)
def test_another_site_may_link_to_the_page_and_may_not_use_the_api(app, path, headers, refused):
    assert (app().test_client().get(path, headers=headers).status_code == 403) == refused


def test_scripts_are_served_as_scripts_whatever_the_system_calls_them(app):
    mimetypes.add_type("text/plain", ".js")
    client = app().test_client()
    scripts = re.findall(r'<script src="(.*?)"', client.get("/").text)
    assert {client.get(script).mimetype for script in scripts} == {"text/javascript"}


@pytest.mark.parametrize(("client_at", "encoding"), [("127.0.0.1", None), ("192.0.2.1", "gzip")])
def test_replies_to_other_machines_are_compressed_and_can_still_be_revalidated(app, client_at, encoding):
    client = app().test_client()
    sent = {"environ_base": {"REMOTE_ADDR": client_at}, "headers": {"Accept-Encoding": "gzip, br"}}
    for path in "/_dash-layout", "/plotly.min.js", "/assets/panes.js":
        reply = client.get(path, **sent)
        assert reply.content_encoding == encoding
        assert (gzip.decompress(reply.data) if encoding else reply.data) == client.get(path).data
    sent["headers"]["If-None-Match"] = reply.headers["ETag"]
    assert client.get(path, **sent).status_code == 304


def test_the_command_on_show_holds_nothing_that_a_shell_could_run():
    good = "upload." + "0" * 32
    given = {good: "v1.c2-gdp", "upload.x": "&calc&", "upload.&calc&": "v1", "upload." + "1" * 32: "v1.&calc&"}
    command, _ = reproduce(validate("gkp", "history", {}), given, False)
    assert command == f"runrisk run gkp history --set {good}=v1.c2-gdp"


def test_large_uploads_take_turns_and_small_ones_do_not_wait(app, home, monkeypatch):
    client, small = app().test_client(), text_file("date,gdp,leverage", invented_country())

    def status(content):
        return client.post("/api/v1/uploads", data=content, content_type="application/octet-stream").status_code

    another = threading.Event()
    api._large_uploads.submit(another.wait, 60)
    with monkeypatch.context() as hasty:
        hasty.setattr(api, "TURN_WAIT", 0)
        assert (status(small), status(small + b" " * 2**20)) == (201, 429)
    another.set()
    assert [status(b"%PDF" + bytes(2**21)) for _ in range(2)] == [400, 400]  # a refused file gives up its turn


def test_a_prefix_works_whether_or_not_the_proxy_strips_it(app):
    client = app(RUNRISK_PREFIX="tools/runrisk/").test_client()
    assert client.get("/tools/runrisk?view=irf").location == "/tools/runrisk/?view=irf"
    for kept in "/tools/runrisk", "":
        assert client.get(f"{kept}/healthz").text == "OK"
        scripts = re.findall(r'<script src="(.*?)"', client.get(f"{kept}/").text)
        assert scripts
        assert all(script.startswith("/tools/runrisk/") for script in scripts)
        assert "javascript" in client.get(scripts[0].replace("/tools/runrisk", kept)).mimetype


def test_every_number_that_a_request_can_hold_is_bounded():
    for model in MODELS.values():
        for setting in all_settings(model).values():
            if isinstance(setting, Number):
                assert math.isfinite(setting.high)
                with pytest.raises(BadInput):
                    setting.parse(2 * abs(setting.high) + 1)


@pytest.mark.parametrize("name", ["WORKERS", "QUEUE", "TIME_LIMIT", "PREFETCH", "LOG", "BROKER"])
def test_a_mistyped_variable_is_named(monkeypatch, name):
    monkeypatch.setenv(f"RUNRISK_{name}", "-lots")
    with pytest.raises(BadInput, match=f"RUNRISK_{name} must be"):
        Service().start()


@pytest.mark.parametrize("prefetch", [1, 0])
def test_anticipating_reports_what_is_stored_and_tries_what_has_failed_only_once(home, monkeypatch, prefetch):
    new, stored, failing = requests = [validate("rottner", "irf", {"horizon": horizon}) for horizon in (4, 8, 12)]
    lists = []

    def anticipate(guesses, waiter):
        lists.append(list(guesses))
        return {failing.key: Status(error=NoSolution())} if failing.key in guesses else {}

    monkeypatch.setenv("RUNRISK_PREFETCH", str(prefetch))
    monkeypatch.setattr(Service, "start", lambda self: SimpleNamespace(anticipate=anticipate))
    compute.store().put(stored.key, b"{}")
    service = Service()
    for _ in range(2):
        states = [(each.value, each.error is not None) for each in service.anticipate(requests, "me")]
        assert states == [(None, False), (b"{}", False), (None, bool(prefetch))]
    assert lists == [[new.key, failing.key], [new.key]] * prefetch


def test_a_script_that_seldom_asks_is_waited_for_once_it_has_come_back(home, monkeypatch):
    allowed, clock = [], SimpleNamespace(monotonic=lambda: now)
    runner = SimpleNamespace(submit=lambda *given: allowed.append(given[-1]), status=lambda key, wait: Status())
    monkeypatch.setattr(Service, "start", lambda self: runner)
    monkeypatch.setattr("runrisk.analysis.service.background.time", clock)
    service = Service()
    for now in 0, 1, 101, 102:  # noqa: B007
        service.ask([validate("rottner", "policy", {})])
    assert allowed == [30, 30, 200, 200]


def test_a_model_is_compiled_once_while_others_who_need_it_see_the_progress(monkeypatch, tmp_path):
    compilations, seen = [], []

    def warm_up(progress, name):
        compilations.append(name)
        progress("Compiling", 0.4)
        eventually(lambda: seen.count(0.4) > 3)

    monkeypatch.setenv("RUNRISK_HOME", str(tmp_path))
    monkeypatch.setattr(compute, "warm_up", warm_up)
    monkeypatch.setattr(compiling, "_used", set())
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(compiling.ensure_compiled, ["gkp"] * 3, [lambda stage, done: seen.append(done)] * 3))
    assert compilations == ["gkp"]
    assert (compiling.is_compiled("gkp"), compiling.is_compiled("paul")) == (True, False)


def test_a_cache_at_its_limit_drops_old_results_and_no_upload(home, monkeypatch):
    monkeypatch.setenv("RUNRISK_CACHE_MB", "1")
    identity, _ = uploads.save("mine.csv", text_file("date,gdp,leverage", invented_country()))
    store, value = compute.store(), bytes(100_000)
    for number in range(30):
        store.put(str(number), value)
        assert store.get("0") == value  # what is in use stays
    assert (store.get("1"), store.get("29")) == (None, value)
    assert store.usage().size < 1.2 * 2**20
    assert uploads.open_upload(identity, "v1").series


def test_the_cache_is_warmed_described_and_cleared(home, monkeypatch, capsys):
    def entries():
        assert main(["cache", "info"]) == 0
        return {name: int(count) for name, count in re.findall(r"^(\w+) +(\d+) ", capsys.readouterr().out, re.M)}

    monkeypatch.setattr(
        "runrisk.commands.cache.views_of", lambda model: {"history": catalogue.views_of(model)["history"]}
    )
    uploads.save("mine.csv", text_file("date,gdp,leverage", invented_country()))
    assert main(["cache", "warm", "gkp", "rottner"]) == 0  # the second's history is slow, so it is left
    assert entries().items() >= {"Results": 2, "Uploads": 1, "Downloads": 0}.items()  # a solution and a view
    assert compute.store().get(validate("gkp", "history", {}).key) == run("gkp", "history").to_json().encode()
    (home / "kernels").unlink()  # the suite's own must stay
    (home / "kernels" / "old").mkdir(parents=True)
    assert main(["cache", "clear", "--kernels"]) == 0
    assert entries().items() >= {"Results": 0, "Uploads": 1}.items()
    assert list((home / "kernels").iterdir()) == []
    assert main(["cache", "warm", "nobody"]) == 2
