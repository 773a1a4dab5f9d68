"""Questions that the model answers, step by step. Every number is read from the results."""

from ..spec.model import Facts, Step, Story
from ..spec.settings import Settings

FLAT, RELEASED = {"capital_requirement": 3}, {"capital_requirement": 12.5, "requirement_release": 1}


def _one_shock(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"One bad quarter costs banks {-figures['impact_net_worth']:.0f}% of their net worth, and investment falls "
        f"{-figures['impact_investment']:.1f}%. A fire sale would still cover their deposits, so nobody runs."
    )


def _map(facts: Facts) -> str:
    return (
        "But losses raise leverage, and at higher leverage a smaller shock makes a run possible. The economy spends "
        f"{facts.shown.summary['fragile_share']:.0f}% of its quarters in the orange zone."
    )


def _three_shocks(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"Three bad quarters, each of {-figures['shock']:.2f} standard deviations, are just enough. If depositors stay "
        f"calm, investment falls {-figures['impact_investment']:.0f}%. If they panic, the same shocks take "
        f"{-figures['run_investment']:.0f}% off investment and {-figures['run_output']:.1f}% off output. Only their "
        "beliefs differ."
    )


def _flat(facts: Facts) -> str:
    return (
        f"Require equity of {FLAT['capital_requirement']}% at all times, and runs go from "
        f"{facts.baseline['crisis_rate']:.1f} to {facts.long_run['crisis_rate']:.1f} a century. New banks cannot raise "
        "equity, so the rule slows every recovery, and that lowers the price in a fire sale."
    )


def _released(facts: Facts) -> str:
    return (
        f"Now ask for {RELEASED['capital_requirement']}% in normal times, and let it fall as banks lose equity. Losses "
        f"never force them to shrink, and they meet a bad quarter with more to lose: "
        f"{facts.long_run['crisis_rate']:.1f} runs a century, against {facts.baseline['crisis_rate']:.1f} with no rule."
    )


def _both_frontiers(facts: Facts) -> str:
    table = facts.shown.tables["frontiers"].set_index(["tool", "value"])["welfare"]
    flat, released = (
        table[f"{name}_requirement", settings["capital_requirement"]]
        for name, settings in (("flat", FLAT), ("released", RELEASED))
    )
    return (
        f"To households the flat rule is worth {flat:+.1f}% of consumption, and the released one {released:+.2f}%. "
        "The same instrument does harm or good according to whether it can be released."
    ).replace("-", "−")


def _other_models(facts: Facts) -> str:
    rates = facts.shown.tables["frontiers"].groupby("model")["crisis_rate"]
    return (
        f"Do not take one model's word for it. In Rottner's, where runs follow booms, a flat requirement takes them "
        f"from {rates.first()['rottner']:.1f} a century to as few as {rates.min()['rottner']:.1f}."
    )


BUFFER = Story(
    name="released-buffer",
    title="A buffer that can be released",
    steps=(
        Step("events", FLAT, _flat),
        Step("events", RELEASED, _released),
        Step("tools", RELEASED, _both_frontiers),
        Step("tools", {"versus": "models"}, _other_models),
    ),
)


def same_shock(experiment: Settings) -> Story:
    steps = Step("irf", {}, _one_shock), Step("regions", {}, _map), Step("irf", experiment, _three_shocks)
    return Story(name="same-shock", title="Same shock, with and without a panic", steps=steps)
