"""The engine's compiler against NumPy, and its own error check against each model's second statement."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr
from support import solved, visited

from runrisk.analysis.catalogue import EDITABLE
from runrisk.models.engine.compiler.source import Source, filling
from runrisk.models.engine.compiler.symbols import Stage, as_line, entries, evaluate, named, symbol, undone
from runrisk.models.engine.declarations import smooth_max
from runrisk.models.engine.steady_state import steady_state

OPERATIONS = (
    lambda a, b: a + b,
    lambda a, b: a - b,
    lambda a, b: a * b,
    lambda a, b: a / (1 + b**2),
    lambda a, b: (1 + abs(a)) ** ndtr(b),
    lambda a, b: np.log(np.exp(np.minimum(a, 3))) * 1 + 0 * b,
    lambda a, b: np.where(a > b + 0.1234, -a, np.sqrt(abs(b))),
    lambda a, b: smooth_max(np.maximum(a, b), 0.3),
)
# An expression is the index of an input, or an operation on two expressions.
expressions = st.recursive(
    st.integers(0, 5), lambda each: st.tuples(st.sampled_from(OPERATIONS), each, each), max_leaves=8
)
reals = st.floats(-2, 2, allow_subnormal=False)


def built(expression, inputs):
    if isinstance(expression, int):
        return inputs[expression]
    return expression[0](*(built(each, inputs) for each in expression[1:]))


@given(expressions, reals, reals, reals)
def test_generated_source_computes_what_numpy_does(expression, first, second, parameter):
    source, numbers = Source(), [0.0, 1.0, -1.5]
    traced = built(expression, [*entries("x", 2), named("beta", Stage.PARAMETER), *numbers])
    source.kernel("f(c, x, out)", filling("out", [traced]))
    names, out = {"kernel": lambda f: f, "math": np, "where": np.where, "normal_cdf": ndtr}, np.empty(1)
    exec(source.kernels[0], names)
    names["f"](evaluate(list(source.constants), {"beta": parameter}), np.array([first, second]), out)
    assert out[0] == pytest.approx(built(expression, [first, second, parameter, *numbers]), rel=1e-9, abs=1e-7)


@given(st.floats(0.1, 2))
def test_a_reported_transformation_is_undone(value):
    x, cell = named("x", Stage.NOW), named("cell", Stage.NOW)

    def shown(x):
        return 2 - 400 * (np.exp(1 / np.log(x + 2)) - 1)

    assert evaluate([undone(shown(x), cell)[x]], {"cell": shown(value)}) == pytest.approx([value])


def test_only_a_straight_line_has_an_intercept_and_slope():
    a, x = named("a", Stage.NOW), named("x", Stage.AHEAD)
    assert evaluate(list(as_line(a * (x - 3) / 2 + x, x)), {"a": 4}).tolist() == [-6, 3]
    assert [as_line(each, x) for each in (x * x, a / x, np.maximum(x, a))] == [None] * 3
    assert a * x + 1 is a * x + 1 and (0 * x) is symbol(0)


@given(st.floats(-1, 1), st.floats(0.01, 0.5))
def test_the_smooth_maximum_is_exact_outside_its_band_and_close_within(value, band):
    excess = smooth_max(value, band) - max(value, 0)
    assert excess == 0 if abs(value) > band else -1e-15 <= excess <= band / 4 + 1e-15


@pytest.mark.parametrize("model", EDITABLE.values(), ids=EDITABLE)
def test_the_engines_errors_are_those_of_the_second_statement(model):
    economy, random = solved(model), np.random.default_rng(0)
    states = visited(model, economy)[::200]
    full = economy.advance_in_full(states, random.standard_normal((100, len(model.shocks))), np.ones(100, dtype=bool))
    own, second = economy.errors_in_full(full), economy.equation_errors(full[:, : len(model.variables)])
    banks = economy.named(full).crisis == 0
    for name in "capital", "bond", "phillips", "bank_value":
        assert np.median(np.abs(own[name] - second[name])[banks]) < 0.1 * np.median(np.abs(second[name])), name


@pytest.mark.parametrize("model", EDITABLE.values(), ids=EDITABLE)
def test_the_first_order_solution_is_the_global_one_when_risk_is_small(model):
    small = {each.name: each.default / 4 for each in model.settings if each.name.endswith("shock_sd")}
    changes = small | {"sunspot_probability": 0}
    economy, steady = solved(model, **changes), steady_state(model.equations, model.equations.at(changes))
    names, shocks = model.equations.state_names(economy.p), np.zeros((2, len(model.shocks)))
    shocks[1, -1] = 1
    x = economy.in_full(economy.advance_in_full(np.tile(economy.risky_steady_state, (2, 1)), shocks, np.zeros(2, bool)))
    predicted = steady.slopes @ [np.diff(getattr(x, name))[0] for name in names]
    for name in "log_price", "log_consumption":
        expected = predicted[list(model.equations.policies).index(name)]
        assert np.diff(getattr(x, name))[0] == pytest.approx(expected, rel=0.05), name
