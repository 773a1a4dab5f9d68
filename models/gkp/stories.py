"""A question that the model answers, step by step. Every number is read from the results."""

from ..spec.model import Facts, Step, Story
from ..spec.settings import Settings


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


def same_shock(experiment: Settings) -> Story:
    steps = Step("irf", {}, _one_shock), Step("regions", {}, _map), Step("irf", experiment, _three_shocks)
    return Story(name="same-shock", title="Same shock, with and without a panic", steps=steps)
