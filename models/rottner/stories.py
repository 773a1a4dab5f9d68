"""Guided starts. Every number is read from the results."""

from ..spec.model import Facts, Story


def _tax_in_2008(facts: Facts) -> str:
    summary, tax = facts.shown.summary, facts.shown.meta["settings"]["leverage_tax"]
    if "policy_effect" in summary:
        peak, when = summary["peak_run_probability"], facts.shown.meta["dates"]["peak_run_probability"]
        opening = (
            f"The model, filtered on the data, puts the risk of a run at {peak:.1f}% a quarter at its peak in {when}. "
            f"Given the same shocks and a tax of {tax:g}% a year, it would have been "
            f"{peak + summary['policy_effect']:.1f}%."
        )
    else:
        opening = (
            "From GDP alone the model puts the likeliest run in "
            f"{facts.shown.meta['dates']['peak_run_weight']}, but it "
            f"needs banks' leverage to see one coming. Download that above, and the green line shows what a tax of "
            f"{tax:g}% a year would have done."
        )
    cost = 100 * (1 - facts.long_run["mean_output"] / facts.baseline["mean_output"])
    return (
        f"{opening} In the long run the tax takes runs from {facts.baseline['crisis_rate']:.1f} to "
        f"{facts.long_run['crisis_rate']:.1f} a century, at a cost of {cost:.1f}% of mean output."
    )


def _calm_boom(facts: Facts) -> str:
    window = facts.shown.tables["window"].set_index("quarter")
    early, eve, run = window.iloc[0], window.loc[-1], window.loc[0]
    return (
        f"On the eve of the typical run, volatility is {-eve['volatility']:.0f}% below its steady-state level. "
        f"The calm lets leverage climb from {early['leverage']:.1f} to {eve['leverage']:.1f} over the last "
        f"{-1 - window.index[0]} quarters, and the risk of a run from {early['run_probability']:.1f}% to "
        f"{eve['run_probability']:.1f}% a quarter. Then a sunspot is enough: output falls "
        f"{-facts.shown.summary['crisis_output_growth']:.1f}% in one quarter, and bank credit drops to "
        f"{100 + run['credit']:.0f}% of its steady-state level."
    )


def _price_of_safety(facts: Facts) -> str:
    frontier, summary = facts.shown.tables["frontier"], facts.shown.summary
    none, heavy = frontier.iloc[0], frontier.iloc[-1]
    return (
        f"Raising the tax from nothing to {heavy['leverage_tax']:g}% a year takes runs from "
        f"{none['crisis_rate']:.1f} to "
        f"{heavy['crisis_rate']:.1f} a century, and lowers mean output by "
        f"{100 * (1 - heavy['mean_output'] / none['mean_output']):.1f}%. Households, who also count their work, the "
        f"cost of holding capital and the years of transition, fare best at a tax of {summary['best_setting']:g}%. "
        "Click a point to try it."
    )


STORIES = (
    Story(
        name="tax-in-2008",
        title="Would a leverage tax have helped in 2008?",
        view="history",
        settings={"leverage_tax": 0.25},
        tell=_tax_in_2008,
    ),
    Story(name="calm-boom", title="How a calm boom turns fragile", view="events", settings={}, tell=_calm_boom),
    Story(name="price-of-safety", title="What does safety cost?", view="policy", settings={}, tell=_price_of_safety),
)
