"""A model in a person's own file: the guide's commands and changes, mistakes, and a server that follows edits."""

import ast
import re
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest
import requests
from support import ROOT, make_home, serving, settled, solved, visited

import runrisk
from runrisk import BadInput, NoSolution, cli, modelling
from runrisk.analysis import catalogue
from runrisk.analysis.service import workers
from runrisk.analysis.service.request import validate
from runrisk.models.engine.compiler.program import program_of
from runrisk.solvers.types import quiet

GUIDE = (ROOT / "docs" / "adding-a-model.md").read_text(encoding="utf-8")
SPENDING, SMOOTHING = re.findall(r"^```diff\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL)
FEW = {"quarters": 10_000}


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["new", "mine.py", "--from", "rottner"]) == 0
    yield tmp_path / "mine.py"
    for name in list(catalogue.OWN_FILES):
        for models in catalogue.OWN_FILES, catalogue.MODELS, catalogue.STRUCTURAL:
            models.pop(name, None)


def edit(file, old, new):
    """Returns the line at which the new text ends."""
    text = file.read_text(encoding="utf-8")
    assert text.count(old) == 1, old
    file.write_text(text.replace(old, new), encoding="utf-8")
    return (text[: text.index(old)] + new).count("\n") + 1


def apply(file, diff):
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        edit(file, *("".join(line[1:] for line in lines if line[0] != left_out) for left_out in "+-"))


def loaded(file):
    return catalogue.find_model(catalogue.add_file(file))


def test_the_guides_commands_run(mine, capsys):
    mine.unlink()
    commands = [shlex.split(line) for line in re.findall(r"^runrisk (.*)", GUIDE, re.MULTILINE)]
    assert [cli.main(words) for words in commands if words[0] != "serve"] == [0, 0, 0]
    assert "bank_value" in capsys.readouterr().out


@pytest.mark.parametrize("parent", catalogue.EDITABLE)
def test_a_new_file_is_short_imports_only_public_names_and_gives_its_parents_numbers(parent, mine):
    assert cli.main(["new", "copy.py", "--from", parent]) == 0
    text = Path("copy.py").read_text(encoding="utf-8")
    imports = {node.module: node.names for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom)}
    assert imports.keys() <= {"numpy", "scipy.special", "runrisk.modelling"}
    assert {each.name for each in imports["runrisk.modelling"]} <= set(modelling.__all__)
    assert len(text.splitlines()) < 420
    assert runrisk.run("copy.py", "events", **FEW).summary == runrisk.run(parent, "events", **FEW).summary
    assert list(catalogue.views_of(loaded("copy.py"))) == list(catalogue.views_of(catalogue.MODELS[parent]))


def test_new_overwrites_nothing_and_takes_no_name_of_ours(mine, capsys):
    mine.write_text("precious")
    assert [cli.main(["new", name]) for name in ("mine.py", "gkp.py", "my model.py", "absent/mine.py")] == [2] * 4
    assert mine.read_text() == "precious"
    assert "exists already" in capsys.readouterr().err


def test_a_government_spending_shock(mine):
    apply(mine, SPENDING)
    model = loaded(mine)
    economy = solved(model)
    assert [each.label for each in model.shocks] == ["Volatility", "Government spending", "TFP"]
    states = visited(model, economy, 5000)
    x = economy.named(states)
    spent = x.consumption + x.investment + x.spending
    np.testing.assert_allclose(x.output * (1 - 500 * (x.inflation / 400) ** 2), spent)
    assert np.log10(np.abs(economy.equation_errors(states[::100])["capital"])).mean() < -3.7

    impact = runrisk.run(mine, "irf", shock="spending", shock_size=1, starting_state="rest").tables["responses"].iloc[0]
    assert impact["output_no_run"] > 0 > impact["investment_no_run"]
    assert "spending" in runrisk.run(mine, "history", particles=500, sample_end="1990Q4").tables["history"]


def test_interest_rate_smoothing(mine):
    apply(mine, SMOOTHING)
    path = runrisk.solve(mine).simulate(400)
    rate = np.log1p(path["policy_rate"] / 400)
    rule = 1.5 * np.log1p(path["inflation"] / 400) + 0.125 * np.log(path["marginal_cost"] / 0.9) - np.log(0.995)
    np.testing.assert_allclose(rate[1:], (0.5 * rate.shift() + 0.5 * rule)[1:], atol=1e-12)
    without, parent = runrisk.solve(mine, smoothing=0), runrisk.solve("rottner")
    assert without.risky_steady_state["leverage"] == pytest.approx(parent.risky_steady_state["leverage"], abs=1e-3)


PAYOFF = "    return ahead.payoff / now.debt"
MISTAKES = {
    "if": (PAYOFF, "    return ahead.payoff / (now.debt if now.debt > 0 else 1)", "cannot use `if`"),
    "math": (PAYOFF, "    import math\n    return ahead.payoff / math.exp(now.log_debt)", "cannot use `math`"),
    "function": (PAYOFF, "    import numpy\n    return ahead.payoff / numpy.tanh(now.debt)", "cannot use tanh"),
    "variable": (PAYOFF, "    return ahead.payoff / now.dept", "no variable `dept`"),
    "ahead": (PAYOFF, "    return ahead.payof / now.debt", "no variable `payof`. Did you mean `payoff`?"),
    "parameter": ("rule + p.leaning / 40", "rule + p.leening / 40", "no parameter `leening`. Did you mean `leaning`?"),
    "name": ("rule + p.leaning / 40", "rule + leaning / 40", "`leaning` is not defined"),
    "syntax": (PAYOFF, "    return ahead.payoff / / now.debt", "Python cannot read this line"),
    "nested": ("E(M * ahead.payoff) /", "E(M * E(ahead.payoff)) /", "One expectation cannot hold another"),
    "neighbour": ("from scipy.special import ndtr", "from mine import ndtr", "A model is one file"),
}
OF_A_FUNCTION = {
    "too few": ('        "bond": now.', '        # "bond": now.', "def conditions", "5 conditions .* for 6 policies"),
    "outside": (
        "E(M * ahead.payoff) /",
        "M * ahead.payoff /",
        "def conditions",
        "`capital` reads next quarter outside",
    ),
    "not linear": (PAYOFF, f"{PAYOFF} * ahead.payoff", "def recovery_ratio", "must be linear"),
    "unreported": ('        "debt": x.debt,\n', "", "def report", "must report x.debt"),
    "required": ('        "investment": x.investment,\n', "", "MODEL = RunModel", "needs `investment`"),
    "no steady state": (
        "- now.log_value,",
        "* 0 + 1,",
        "def conditions",
        "No steady state .* `bank_value` is still off",
    ),
}


@pytest.mark.parametrize(("old", "new", "words"), MISTAKES.values(), ids=MISTAKES)
def test_a_mistake_gets_a_sentence_with_its_line(old, new, words, mine):
    line = edit(mine, old, new)
    with pytest.raises(BadInput, match=rf"^mine\.py, line {line}: .*{re.escape(words)}"):
        runrisk.run(mine, "moments")


@pytest.mark.parametrize(("old", "new", "start", "words"), OF_A_FUNCTION.values(), ids=OF_A_FUNCTION)
def test_a_mistake_in_a_whole_function_names_its_first_line(old, new, start, words, mine):
    edit(mine, old, new)
    with pytest.raises((BadInput, NoSolution), match=words) as raised:
        runrisk.run(mine, "moments")
    assert f"mine.py, line {edit(mine, start, start)}" in str(raised.value)


def test_editing_a_sentence_or_a_parameter_compiles_nothing_and_a_condition_only_the_solver(mine):
    def texts():
        return [each.text for each in program_of(loaded(mine).equations)]

    before = texts()
    edit(mine, "    # Banks.", "    # The banks,\n    # at greater length.")
    edit(mine, "Quarterly autocorrelation of TFP.", "Its persistence.")
    edit(mine, '"capital_share": 0.33', '"capital_share": 0.34')
    assert texts() == before
    edit(mine, "maximum(value, 1e-3)", "maximum(value, 2e-3)")
    assert [old == new for old, new in zip(before, texts(), strict=True)] == [False, True]


def test_a_solver_refuses_a_request_for_a_file_that_has_since_changed(mine):
    request = validate(catalogue.add_file(mine), "moments", FEW)
    edit(mine, '"government": 0.2', '"government": 0.21')
    assert validate("mine", "moments", FEW).key != request.key
    with pytest.raises(BadInput, match=r"mine\.py has changed"):
        workers.work_of(request)(quiet)


def test_a_server_follows_the_file_and_a_request_cannot_name_one(mine):
    Path("other.py").write_text("open('ran', 'w')")
    command = [sys.executable, "-m", "runrisk", "serve", "--model", mine, "--port", "{port}"]
    with serving(command, make_home(mine.parent / "home"), cwd=mine.parent) as (address, _):

        def ask(model="mine"):
            return settled(lambda: requests.get(f"{address}/api/v1/{model}/moments", FEW, timeout=60))

        before = ask().json()["summary"]["mean_output"]
        edit(mine, '"government": 0.2', '"government": 0.21')
        after = ask().json()["summary"]["mean_output"]
        assert after == runrisk.run(mine, "moments", **FEW).summary["mean_output"] > before
        edit(mine, 'title="mine, from rottner"', 'title="A better title"')
        assert "A better title" in requests.get(f"{address}/_dash-layout", timeout=60).text

        line = edit(mine, PAYOFF, "    return ahead.payoff / now.dept")
        assert ask().status_code == 400 and f"mine.py, line {line}" in ask().text
        assert requests.get(f"{address}/_dash-layout", timeout=60).ok
        assert ask("other.py").status_code == 404
    assert not Path("ran").exists()
