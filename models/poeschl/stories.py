"""A question that the model answers, step by step. Every number is read from the results."""

from ..spec.model import Facts, Step, Story


def _map(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"A panic is possible in {figures['fragile_share']:.0f}% of quarters: whenever the two sectors' equity is too "
        f"thin for a fire sale. Retail banks' own constraint binds in only {figures['constrained_share']:.0f}%."
    )


def _panic(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"When retail banks run on shadow banks, the fire sale costs them {-figures['run_retail_net_worth']:.0f}% of "
        f"their own net worth, so they cannot take up the assets. Investment falls {-figures['run_investment']:.0f}%."
    )


def _facility(facts: Facts) -> str:
    now, then = (each.summary["crisis_output_growth"] for each in (facts.shown, facts.before))
    return (
        f"A central bank that lends in a panic takes panics from {facts.baseline['crisis_rate']:.2f} to "
        f"{facts.long_run['crisis_rate']:.2f} a century, and the fall in output in one from {-then:.1f}% to "
        f"{-now:.1f}%."
    )


STORIES = (
    Story(
        name="wholesale-panic",
        title="Can a liquidity facility stop a wholesale panic?",
        steps=(
            Step("regions", {}, _map),
            Step("irf", {}, _panic),
            Step("events", {"liquidity_facility": 0.3}, _facility),
        ),
    ),
)
