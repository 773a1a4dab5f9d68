"""The page's server side, without a browser."""

import base64
import io
import json
import re
from html import unescape

import numpy as np
import openpyxl
import pytest
from dash import dcc, html
from hypothesis import given
from hypothesis import strategies as st
from support import invented_balance_sheets, invented_country, text_file

from runrisk.analysis import BadInput
from runrisk.analysis.catalogue import MODELS, all_settings
from runrisk.analysis.service import compute
from runrisk.cache.jobs.runner import Status
from runrisk.components.figures.parts.numerals import scientific
from runrisk.components.panes.address import Address
from runrisk.components.panes.markup import markup
from runrisk.components.panes.positions import coarse_to_fine
from runrisk.components.panes.stories import link_to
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

    def anticipate(self, requests, waiter):
        """Only the first two are ever solved."""
        self.anticipated = requests
        return [*self.ask(requests[:2]), *(Status() for _ in requests[2:])]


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


def test_a_workbook_holds_a_files_name_as_text(ask):
    identity, _ = uploads.save("=1+1.csv", text_file("date,gdp,leverage", invented_country()))
    file = ask("workbook", f"model=paul&view=history&upload.{identity}=v1")["file"]
    cells = [
        cell for sheet in openpyxl.load_workbook(io.BytesIO(base64.b64decode(file))) for row in sheet for cell in row
    ]
    assert any("=1+1.csv" in str(cell.value) for cell in cells)
    assert all(cell.data_type != "f" for cell in cells)


def test_a_pane_refuses_a_component_that_only_dash_could_draw():
    with pytest.raises(TypeError, match="cannot hold a Slider"):
        markup(html.Div(dcc.Slider(0, 1)))


@pytest.mark.parametrize(
    ("model", "story"),
    [pytest.param(model, story, id=story.name) for model in MODELS.values() for story in model.stories],
)
def test_every_step_of_a_story_is_told_on_the_embedded_data_in_its_own_state_and_in_no_other(ask, model, story):
    assert 3 <= len(story.steps) <= 5
    for index, step in enumerate(story.steps):
        query = link_to(model, story, index).removeprefix("?")
        reply = ask("body", query)
        [(heading, told)] = re.findall(r'class="story"><p><strong>(.*?)</strong>(.*?)</p>', reply["html"])
        assert unescape(heading) == f"{story.title} ({index + 1} of {len(story.steps)})"
        assert any(letter.isdigit() for letter in told) and reply["figures"]
        assert not re.search(r"\bnan\b| -\d|ownload", told), told
        [pressed] = re.findall(r'<button[^>]* aria-pressed="true"[^>]*>', reply["html"])
        assert not step.part or f'data-part="{step.part}"' in pressed
        assert Address.read(f"{query}&seed=1").story is None


def test_every_model_has_a_story():
    assert [name for name, model in MODELS.items() if not model.stories] == []


@pytest.mark.parametrize(
    "released",
    [
        "model=rottner&view=history&story=tax-in-2008&leverage_tax=0.25",
        "model=rottner&view=events&story=calm-boom",
        "model=rottner&view=policy&story=price-of-safety",
        "model=gkp&view=irf&story=same-shock&starting_state=rest&shock_size=-1"
        "&shock_quarters=3&sizing=threshold&run_path=possible",
    ],
)
def test_a_released_link_to_a_story_opens_the_step_with_its_state(released):
    address = Address.read(released)
    story, index = address.story
    assert (story.name, story.steps[index].view) == (address.story_name, address.view)


@given(st.integers(1, 200))
def test_coarse_to_fine_takes_every_position_once_and_halves_the_widest_gap(count):
    order = coarse_to_fine(range(count))
    assert sorted(order) == list(range(count)) and set(order[:2]) == {0, count - 1}
    for taken in (size for size in (3, 5, 9, 17) if size <= count):
        assert max(np.diff(sorted(order[:taken]))) <= -(-(count - 1) // (taken - 1))


def test_a_sliders_positions_are_solved_ahead_but_for_those_that_the_browser_has(ask, service):
    query = "model=paul&view=irf&quarters=1000"
    values = coarse_to_fine(all_settings(MODELS["paul"])["mu"].positions)
    reply = ask("positions", query, moved="mu", have=str(values[1]))
    frames = [each.settings["mu"] for each in service.anticipated if each.view == "irf"]
    assert frames[:3] == [MODELS["paul"].defaults["mu"], values[0], values[2]]  # the baseline serves them all
    assert list(reply["frames"]) == [str(values[0]), str(frames[0])] and not reply["finished"]
    assert json.loads(reply["frames"][str(values[0])]["figures"]) == ask("body", f"{query}&mu={values[0]}")["figures"]


@pytest.mark.parametrize("question", [("view=policy", "leverage_tax"), ("view=events", "quarters"), ("", "nothing")])
def test_slow_views_and_sample_sizes_are_not_solved_ahead(ask, service, question):
    assert ask("positions", question[0], moved=question[1])["finished"]
    assert service.anticipated == []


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
