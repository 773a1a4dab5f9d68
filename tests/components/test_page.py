"""The page's server side, without a browser."""

import json

import pytest
from dash import dcc, html
from hypothesis import given
from hypothesis import strategies as st
from support import invented_balance_sheets, invented_country, text_file

from runrisk.analysis import BadInput
from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.service import compute
from runrisk.cache.jobs.runner import Status
from runrisk.components.figures.parts.numerals import scientific
from runrisk.components.panes.address import Address, link_to
from runrisk.components.panes.markup import markup
from runrisk.components.server import create_app
from runrisk.data.sources import uploads

HOSTILE = """</script><img src=x onerror="alert('&')">"""


class AtOnce:
    """A service that computes in this process."""

    data, anticipated = (), ()

    def start(self):
        return self

    def ask(self, requests, waiter=None):
        def status(request):
            try:
                return Status(value=compute.answer(request))
            except BadInput as error:
                return Status(error=error)

        return list(map(status, requests))

    def anticipate(self, requests):
        self.anticipated = requests


@pytest.fixture(scope="module")
def service():
    return AtOnce()


@pytest.fixture(scope="module")
def ask(service):
    client = create_app(service).server.test_client()

    def ask(pane, query, **more):
        with client.post(f"/panes/{pane}", json={"query": query, "tab": "test", **more}) as reply:
            return reply.json

    return ask


@given(st.text() | st.just(HOSTILE))
def test_text_stays_text(text):
    drawn = markup(html.P([text, dcc.Graph(id=text or "x", figure={"name": text})], title=text))
    assert (drawn.html.count("<"), drawn.html.count('"')) == (4, 8)
    assert "<" not in drawn.figures
    assert json.loads(drawn.figures) == [{"name": text}]


def test_a_report_holds_a_files_name_and_the_link_as_text(ask):
    identity, _ = uploads.save("a<b>&.csv", text_file("date,gdp,leverage", invented_country()))
    document = ask(
        "report", f"model=paul&view=history&quarters=1000&upload.{identity}=v1", link=f"javascript:{HOSTILE}"
    )["document"]
    assert "a&lt;b&gt;&amp;.csv" in document
    assert "a<b>&" not in document and HOSTILE not in document and 'href="javascript' not in document
    assert f"upload.{identity}=v1" in document


@pytest.mark.parametrize(
    ("model", "story"),
    [pytest.param(model, story, id=story.name) for model in MODELS.values() for story in model.stories],
)
def test_every_story_is_told_in_its_own_state_and_in_no_other(ask, model, story):
    query = link_to(model, story).removeprefix("?")
    told = ask("body", query)["html"].partition("</div>")[0]
    assert story.title in told
    assert any(letter.isdigit() for letter in told.partition("</h2>")[2])
    assert "nan" not in told.split() and " -" not in told
    assert Address.read(f"{query}&seed=1").story is None


def test_the_nearest_positions_of_the_moved_slider_are_anticipated(ask, service):
    ask("headline", "model=paul&view=irf&mu=0.24&quarters=1000", moved="mu")
    assert [(each.view, each.settings["mu"]) for each in service.anticipated] == [
        ("irf", 0.25),
        ("irf", 0.23),
        ("irf", 0.22),
    ]


@pytest.mark.parametrize(("value", "text"), [(8.79e-7, "8.8 × 10⁻⁷"), (-1200, "−1.2 × 10³"), (9.99e-11, "1.0 × 10⁻¹⁰")])
def test_powers_of_ten_are_typeset(value, text):
    assert scientific(value) == text.replace(" ", "\u00a0")


def test_a_baseline_that_fails_leaves_the_scenario_standing(ask):
    drawn = ask("body", "model=gar&indicator=none&baseline.indicator=leverage")
    assert "There is no baseline to compare with" in drawn["html"]
    assert drawn["figures"]


def test_a_view_that_fails_for_want_of_data_offers_the_download(ask):
    drawn = ask("body", "model=gar&indicator=leverage")
    assert drawn["error"] and drawn["offer"]["lacking"] == ["leverage"]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("model=gar&sample_start=1900Q1", "“First quarter” must be a quarter from"),
        ("model=gar&indicator=own", "Assign a column to it on the Data tab."),
        ("model=gar&sample_start=soon", "sample_start ("),
    ],
)
def test_a_failure_speaks_of_controls_unless_the_address_is_at_fault(ask, query, words):
    assert words in ask("body", query)["html"]


def test_the_table_of_settings_calls_a_choice_what_its_menu_does(ask):
    assert "<td>Yield, leverage and conditions</td>" in ask("body", "model=rsvar&view=about")["html"]


def test_a_scorecard_says_which_series_are_proxies(ask, service, tmp_path, monkeypatch):
    for code, content in invented_balance_sheets().items():
        (tmp_path / f"{code}.csv").write_bytes(content)
    monkeypatch.setattr(service, "data", (tmp_path,))
    assert "Leverage is a proxy" in ask("body", "model=gar&view=replication")["html"]
