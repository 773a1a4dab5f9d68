"""Every setting, view, column and story of the first release keeps its name. The list is that release's own output."""

import json
from pathlib import Path

import pytest

from runrisk.analysis import run
from runrisk.analysis.catalogue import MODELS, all_settings

RELEASED = json.loads(Path(__file__).with_name("released_names.json").read_text(encoding="utf-8"))
# Names do not depend on the length of a simulation, so the slow views are asked for short ones.
SHORT = {"policy": {"quarters": 10_000, "points": 3}}


@pytest.mark.parametrize("name", RELEASED["models"])
def test_released_settings_keep_their_defaults_and_accept_their_whole_range(name):
    model, released = MODELS[name], RELEASED["models"][name]
    for setting, (default, *allowed) in released["settings"].items():
        declared = all_settings(model)[setting]
        assert declared.default == default, setting
        assert [declared.parse(value) for value in allowed] == allowed, setting
    assert set(released["stories"]) <= {story.name for story in model.stories}


@pytest.mark.parametrize("released", RELEASED["results"], ids=lambda each: "-".join(map(str, each["request"])))
def test_released_results_keep_their_names(released):
    model, view, settings = released["request"]
    result = run(model, view, **SHORT.get(view, {}) | settings)
    assert result.meta.get("method") == released["method"]
    kept = {"meta": result.meta, "solver": result.meta["solver"], "summary": result.summary}
    for part, names in kept.items():
        assert set(released[part].split()) - set(names) == set(), part
    for table, columns in released["tables"].items():
        assert set(columns.split()) - set(result.tables[table]) == set(), table
