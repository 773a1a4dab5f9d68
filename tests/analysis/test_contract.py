"""What the views assume of every structural model in the catalogue."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from support import solved, visited

from runrisk.analysis import run
from runrisk.analysis.catalogue import STRUCTURAL, all_settings, views_of
from runrisk.analysis.service.request import parse_settings
from runrisk.analysis.simulation.paths import after_sequence, draw, simulate_given
from runrisk.components import figures
from runrisk.components.controls.widgets import slider_stops
from runrisk.components.figures.parts.chart import Chart
from runrisk.components.figures.parts.comparison import Comparison
from runrisk.models.spec.economy import FORCED, FRAGILE, SAFE
from runrisk.models.spec.settings import Number
from runrisk.solvers.types import quiet

every_model = pytest.mark.parametrize("model", STRUCTURAL.values(), ids=STRUCTURAL)
QUICK = {"quarters": 50_000, "particles": 500, "points": 3}


def assert_drawn(comparison):
    """There are charts, and each has numbers in it."""
    drawing = figures.draw(comparison)
    charts = [panel for section in drawing.sections for panel in section.panels if isinstance(panel, Chart)]
    assert charts
    for chart in charts:
        plotted = [np.ravel(trace.get("z", trace.get("y", []))) for trace in chart.traces]
        assert any(pd.notna(values).any() for values in plotted), chart.title


@every_model
def test_declarations_are_consistent(model):
    required = {
        "output",
        "output_growth",
        "investment",
        "credit",
        "leverage",
        "distance",
        "zone",
        "crisis",
        "outside_grid",
    }
    named = {*model.charted, *(each.name for each in model.shocks), *(each.variable for each in model.statistics)}
    assert model.column["output"] == 0
    assert required | named <= model.column.keys()
    assert {"crisis_rate", "mean_output", "mean_leverage"} <= {each.name for each in model.statistics}
    assert all(each.provenance and each.help for each in model.settings)
    for preset in model.presets:
        assert parse_settings(model, preset.settings) == preset.settings
    for setting in all_settings(model).values():
        assert setting.parse(setting.default) == setting.default
        if isinstance(setting, Number) and (stops := slider_stops(setting)):
            assert setting.default in [setting.parse(stop) for stop in stops]


@every_model
def test_the_risky_steady_state_is_a_fixed_point(model):
    economy = solved(model)
    after = economy.advance(economy.risky_steady_state[None], np.zeros((1, len(model.shocks))), np.zeros(1, dtype=bool))
    assert after[0] == pytest.approx(economy.risky_steady_state, abs=1e-6)
    assert after[0, model.column["zone"]] == SAFE


@every_model
def test_a_step_depends_only_on_its_own_row_and_obeys_the_zones(model):
    economy, random = solved(model), np.random.default_rng(0)
    states = visited(model, economy)
    shocks, sunspots = 1.5 * random.standard_normal((len(states), len(model.shocks))), random.random(len(states)) < 0.5
    untouched = states.copy()
    after = economy.advance(states, shocks, sunspots)
    assert np.array_equal(states, untouched)
    assert np.isfinite(after).all()
    assert np.array_equal(economy.advance(states[::-3], shocks[::-3], sunspots[::-3].copy()), after[::-3])

    zone, crisis, distance = (after[:, model.column[name]] for name in ("zone", "crisis", "distance"))
    assert crisis.any()
    assert np.array_equal(crisis, (zone == FORCED) | ((zone == FRAGILE) & sunspots))
    assert (distance[zone == SAFE] >= 1).all()
    assert (distance[zone == FRAGILE] < 1).all()


@pytest.mark.monte_carlo
@every_model
def test_the_crisis_probability_agrees_with_brute_force(model, seed):
    economy, random, draws = solved(model), np.random.default_rng(seed), 200_000
    states = visited(model, economy, seed=seed + 1)
    risk = economy.crisis_probability(states)
    for index in np.argsort(risk)[[-10, -300, len(risk) // 4]]:
        shocks = random.standard_normal((draws, len(model.shocks)))
        after = economy.advance(
            np.tile(states[index], (draws, 1)), shocks, random.random(draws) < economy.sunspot_probability
        )
        # The count is binomial, and far from normal where the risk is small. The quadrature may be 2% out.
        fewest = binom.ppf(1e-6, draws, 0.98 * risk[index])
        most = binom.isf(1e-6, draws, min(1.02 * risk[index] + 1e-6, 1))
        assert fewest <= after[:, model.column["crisis"]].sum() <= most


@every_model
def test_the_boom_ends_without_a_crisis(model):
    end = after_sequence(model, solved(model), model.responses.boom)[-1, 0]
    assert end[model.column["crisis"]] == 0
    assert end[model.column["output"]] > solved(model).risky_steady_state[model.column["output"]]


@pytest.mark.parametrize(
    ("model", "name", "value"),
    [
        pytest.param(model, each.name, value, id=f"{model.name}-{each.name}={value}")
        for model in STRUCTURAL.values()
        for each in model.settings
        for value in ((each.low, each.high) if isinstance(each, Number) else each.options)
        if value != each.default
    ],
)
def test_both_ends_of_every_slider_solve_and_simulate(model, name, value):
    settings = {**model.defaults, name: value}
    economy = model.economy(settings, model.solve(settings, quiet))
    shocks, sunspots = draw(model, economy, (300, 40), np.random.default_rng(0))
    states = simulate_given(economy, np.tile(economy.risky_steady_state, (40, 1)), shocks, sunspots)
    assert np.isfinite(states).all()
    assert np.log10(np.abs(next(iter(economy.equation_errors(states[-1]).values())))).mean() < -3


@pytest.mark.parametrize(
    ("model", "preset"),
    [
        pytest.param(model, each, id=f"{model.name}-{each.label}")
        for model in STRUCTURAL.values()
        for each in model.presets
    ],
)
def test_every_preset_can_be_drawn(model, preset):
    view = preset.view or "irf"
    own = {name: value for name, value in preset.settings.items() if name not in model.defaults}
    comparison = Comparison(model, run(model.name, view, **preset.settings), run(model.name, view, **own))
    assert_drawn(comparison)


@every_model
@pytest.mark.parametrize("view", ["events", "irf", "regions", "history", "moments", "policy"])
def test_every_view_gives_labelled_numbers_that_can_be_drawn(model, view):
    quick = {name: value for name, value in QUICK.items() if name in all_settings(model)}
    if view == "history" and model.history is None:
        assert view not in views_of(model)
        return
    lever = next(each for each in model.settings if each.main)
    baseline, scenario = (run(model.name, view, **quick, **moved) for moved in ({}, {lever.name: lever.high}))
    parts = json.loads(scenario.to_json())
    assert list(parts) == ["summary", "tables", "warnings", "meta"]
    assert {*parts["summary"], *(column for table in parts["tables"].values() for column in table)} == set(
        parts["meta"]["units"]
    )
    assert parts["meta"]["settings"][lever.name] == lever.high
    for comparison in Comparison(model, baseline), Comparison(model, scenario, baseline):
        assert_drawn(comparison)


@every_model
def test_the_finding_compares_with_the_baseline(model):
    lever = model.policy_sweep.lever
    moved = next(each.high for each in model.settings if each.name == lever)
    scenario, baseline = (run(model.name, "events", quarters=50_000, **each) for each in ({lever: moved}, {}))
    finding = figures.draw(Comparison(model, scenario, baseline)).finding
    quoted = [float(number) for number in re.findall(r"\d+\.\d+", finding)]
    for each in [scenario] if "within the noise" in finding else [scenario, baseline]:
        assert pytest.approx(each.summary["crisis_rate"], abs=0.05) in quoted, finding
