"""The scorecards: their rule, their known misses, and the page of the docs that is made from them."""

import math
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, invented_country, text_file

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS, STRUCTURAL, find_view
from runrisk.analysis.views.replication.verdicts import verdict
from runrisk.components.figures import draw
from runrisk.components.figures.parts.chart import Chart
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.components.figures.replication import address
from runrisk.models.spec.published import Correlation, Statement


@pytest.mark.parametrize(
    ("paper", "ours", "expected"),
    [
        (2.54, 2.61, "match"),
        (2.54, 2.75, "close"),
        (10, 8.95, "miss"),
        (2, 1.79, "miss"),
        (0.02, 0.017, "match"),
        (0.02, 0.014, "miss"),
        (-5.2, 5.2, "miss"),
        (0, 0.003, "match"),
        (0, 1, "miss"),
        (Statement("rises", low=0), 0.1, "match"),
        (Statement("rises", low=0), -0.1, "miss"),
        (Correlation(0.002), 0.045, "match"),
        (Correlation(0.002), 0.07, "close"),
        (Correlation(-0.5), -0.39, "miss"),
        (1, math.nan, "not computed"),
    ],
)
def test_the_rule(paper, ours, expected):
    assert verdict(paper, ours) == expected


def test_noise_is_judged_by_its_spread():
    assert [verdict(2.2, 2.8, spread) for spread in (0.31, 0.29, math.nan)] == ["match", "miss", "miss"]


@given(st.floats(-100, 100), st.floats(0, 50), st.floats(0, 50))
def test_a_figure_further_off_never_fares_better(paper, near, further):
    order = ["match", "close", "miss"]
    assert order.index(verdict(paper, paper + near)) <= order.index(verdict(paper, paper + near + further))


KNOWN_MISSES = {  # each is far beyond the reach of a seed
    "rottner": {"crisis_output_growth", "peak_run_probability"},
    "gkp": {"shock", "impact_spread", "threshold_shock", "beaten_reopening"},
    "poeschl": {"sd_retail_net_worth", "sd_ted_spread", "change_crisis_rate"},
    "paul": {"average_recession", "peak_run_probability", "filtered_bank_market"},
}


QUICK = {"quarters": 100_000, "particles": 1000, "effort": "quick"}


@pytest.fixture(scope="module")
def quickly(real_data):
    """Runs a view on every file that the papers need."""
    research = real_data / "research"
    data = [real_data / "downloads", research / "JSTdatasetR2.xlsx", research / "sector_leverage_2002_2019.csv"]

    def result_of(model, view, **given):
        used = {
            each.name for each in (*MODELS[model].settings, *find_view(MODELS[model], view).settings(MODELS[model]))
        }
        return run(model, view, data=data, **{name: QUICK[name] for name in used & QUICK.keys()}, **given)

    return result_of


@pytest.mark.parametrize("name", STRUCTURAL)
def test_every_row_is_computed_and_known_misses_show_as_misses(name, quickly):
    result = quickly(name, "replication")
    card = result.tables["scorecard"]
    assert list(card)[:5] == ["quantity", "paper", "ours", "targeted", "verdict"]
    assert card["ours"].notna().all()
    misses = card[card["verdict"] == "miss"]
    assert KNOWN_MISSES.get(name, set()) <= set(misses["name"])
    assert (misses["remark"] != "").all()
    assert card["targeted"].any() and not card["targeted"].all()
    assert result.summary["matches"] > result.summary["misses"] == len(misses)
    shares = result.tables["errors"].drop(columns="log10_error").sum()
    assert shares.tolist() == pytest.approx([100] * len(result.tables["accuracy"]))
    first, *_, last = draw(Comparison(MODELS[name], result)).sections
    assert (first.name, last.name) == ("the-paper", "accuracy")
    assert first.text[0].startswith("Replicates: ") and any(line.startswith("Does not") for line in first.text)
    assert result.tables["claims"]["judged"].all()


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_link_in_the_list_of_figures_leads_to_its_drawing(model, quickly):
    assert model.paper.exhibits
    for exhibit in model.paper.exhibits:
        if not (link := address(model, exhibit)):
            assert exhibit.note, f"{exhibit.name} must say why it cannot be had"
            continue
        state = dict(parse_qsl(link.removeprefix("?")))
        part, result = state.pop("part", ""), quickly(**state)
        drawing = draw(Comparison(MODELS[state["model"]], result))
        shown = next((each for each in drawing.sections if each.name == part or not part), None)
        assert shown and shown.panels, f"{exhibit.name}: {link}"
        assert 0 < len(drawing.finding) <= 100, link
        for panel in shown.panels:
            values = [each.get("z", each.get("y")) for each in panel.traces] if isinstance(panel, Chart) else panel.rows
            assert any(value is not None for each in values for value in each or ()), f"{link}: {panel.title} is blank"
    linked = {each.settings.get("exercise") for each in model.paper.exhibits}
    assert linked >= {each.name for each in model.paper.exercises}


def test_rows_are_not_judged_without_their_data_or_on_another_countrys(tmp_path):
    card = run("gar", "replication").tables["scorecard"]
    assert card["verdict"].tolist() == ["not computed"] * 5 + ["miss"]
    assert (card["quantity"][0], card["remark"][0][:22]) == ("5% quantile", "No leverage series is ")
    (tmp_path / "own.csv").write_bytes(text_file("date,gdp,investment", invented_country(60)))
    card = run("gkp", "replication", data=tmp_path / "own.csv", quarters=1000).tables["scorecard"].set_index("source")
    assert card.loc["Figure 6, the crisis of 2008", "verdict"] == "not computed"
    assert "United States" in card.loc["Figure 6, the crisis of 2008", "remark"]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_remarks_and_targets_name_published_figures_and_the_docs_list_them_all(model):
    page = (
        (ROOT / "docs" / "replication.md").read_text(encoding="utf-8").split(f"## `{model.name}`")[1].split("\n## ")[0]
    )
    for entry in model.published:
        assert {*entry.remarks, *entry.targets, *entry.fitted} <= entry.figures.keys()
        assert f"**{entry.source}**" in page, "run `make replication`"
    rows = sum(page.count(f"| {each} |") for each in ("match", "close", "**miss**"))
    assert rows == sum(len(entry.figures) for entry in model.published), "run `make replication`"
