"""The scorecards: their rule, their known misses, and the page of the docs that is made from them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, invented_country, text_file

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS, STRUCTURAL
from runrisk.analysis.views.replication.verdicts import verdict
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.components.panes.body import body
from runrisk.models.spec.published import Statement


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
        (1, math.nan, "not computed"),
    ],
)
def test_the_rule(paper, ours, expected):
    assert verdict(paper, ours) == expected


@given(st.floats(-100, 100), st.floats(0, 50), st.floats(0, 50))
def test_a_figure_further_off_never_fares_better(paper, near, further):
    order = ["match", "close", "miss"]
    assert order.index(verdict(paper, paper + near)) <= order.index(verdict(paper, paper + near + further))


KNOWN_MISSES = {
    "rottner": {"crisis_output_growth", "peak_run_probability"},
    "gkp": {"resting_leverage", "impact_spread"},
    "poeschl": {"panic_baa_spread", "sd_ted_spread", "change_crisis_rate"},
    "paul": {"financial_recession", "average_recession", "peak_run_probability"},
}


@pytest.mark.parametrize("name", STRUCTURAL)
def test_every_row_is_computed_and_known_misses_show_as_misses(name, real_data):
    quick = {"quarters": 100_000, **({"particles": 1000} if name == "rottner" else {})}
    result = run(name, "replication", data=real_data / "downloads", **quick)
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
    assert "How well the equations hold" in repr(body(Comparison(MODELS[name], result)))


def test_rows_are_not_judged_without_their_data_or_on_another_countrys(tmp_path):
    card = run("gar", "replication").tables["scorecard"]
    assert card["verdict"].tolist() == ["not computed"] * 5 + ["miss"]
    assert (card["quantity"][0], card["remark"][0][:22]) == ("5% quantile", "No leverage series is ")
    (tmp_path / "own.csv").write_bytes(text_file("date,gdp,investment", invented_country(60)))
    last = run("gkp", "replication", data=tmp_path / "own.csv", quarters=1000).tables["scorecard"].iloc[-1]
    assert last["verdict"] == "not computed" and "United States" in last["remark"]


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
