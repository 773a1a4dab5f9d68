"""Questions that the model answers, step by step. Every number is read from the results."""

from ..spec.model import Facts, Step, Story

TAX, LENDER = {"leverage_tax": 0.25}, {"lender_of_last_resort": 0.9}


def _dating(facts: Facts) -> str:
    summary, dates = facts.shown.summary, facts.shown.meta["dates"]
    if summary["peak_run_weight"] <= 50:
        return (
            "Filtered on these data, the model finds no run: its weight on one never passes "
            f"{summary['peak_run_weight']:.0f}%."
        )
    return (
        f"Filtered on the data, the model finds a run in {dates['peak_run_weight']}, with a probability of "
        f"{summary['peak_run_weight']:.2f}%. Would a tax on leverage have made it less likely?"
    )


def _replay(facts: Facts) -> str:
    history, tax = facts.shown.tables["history"], facts.shown.meta["settings"]["leverage_tax"]
    seen = "policy_effect" in facts.shown.summary
    eve = history.iloc[: max(history["run_weight"].argmax(), 1)].tail(12)
    return (
        f"From {eve['date'].iloc[0]} to {eve['date'].iloc[-1]} the risk of a run averaged "
        f"{eve['run_probability'].mean():.2f}% a quarter. With the same shocks and a tax of {tax:g}% a year, it would "
        f"have been {eve['policy_run_probability'].mean():.2f}%."
        + " GDP alone reveals little of the boom, so the next step simulates one."
        * (not seen)
    )


def _taxed_boom(facts: Facts) -> str:
    taxed, untaxed = (each.tables["episode"].set_index("quarter").loc[-1] for each in (facts.shown, facts.before))
    return (
        f"At the end of a long calm boom, the risk of a run is {untaxed['run_probability_level_no_run']:.1f}% a "
        f"quarter without the tax, and {taxed['run_probability_level_no_run']:.1f}% with it."
    )


def _long_run(facts: Facts) -> str:
    cost = 100 * (1 - facts.long_run["mean_output"] / facts.baseline["mean_output"])
    return (
        f"The tax lowers the odds of a run and does not remove them. In the long run it takes runs from "
        f"{facts.baseline['crisis_rate']:.1f} to {facts.long_run['crisis_rate']:.1f} a century, and costs {cost:.1f}% "
        "of mean output."
    )


def _calm(facts: Facts) -> str:
    window = facts.shown.tables["window"].set_index("quarter")
    early, eve = window.iloc[0], window.loc[-1]
    return (
        f"On the eve of the typical run, volatility is {-eve['volatility']:.0f}% below its steady state. The calm lets "
        f"leverage climb from {early['leverage']:.1f} to {eve['leverage']:.1f} in {-1 - window.index[0]} quarters."
    )


def _fragile(facts: Facts) -> str:
    path, share = facts.shown.tables["path"], facts.shown.summary["fragile_share"]
    return (
        f"The boom carries banks to the right, where a smaller shock makes a run possible. Only {share:.1f}% of "
        f"quarters are fragile, and typically a rise in volatility of {path['shock'].iloc[-1]:.1f} standard "
        "deviations ends the calm."
    )


def _run(facts: Facts) -> str:
    window = facts.shown.tables["window"].set_index("quarter")
    return (
        f"Then a sunspot is enough. Output falls {-facts.shown.summary['crisis_output_growth']:.1f}% in one quarter, "
        f"and bank credit drops to {100 + window.loc[0, 'credit']:.0f}% of its steady state."
    )


def _untaxed(facts: Facts) -> str:
    return (
        f"With no tax, runs come {facts.long_run['crisis_rate']:.1f} times a century. Each bank ignores what its own "
        "leverage adds to that risk, which is the case for taxing it."
    )


def _heavy_tax(facts: Facts) -> str:
    cost = 100 * (1 - facts.long_run["mean_output"] / facts.baseline["mean_output"])
    return (
        f"A tax of {facts.shown.meta['settings']['leverage_tax']:g}% a year leaves {facts.long_run['crisis_rate']:.1f} "
        f"runs a century. But banks hold less of the capital, households manage it worse, and output is {cost:.1f}% "
        "lower."
    )


def _price_of_safety(facts: Facts) -> str:
    return (
        "Households also count their work, the cost of holding capital and the years of transition. They fare best at "
        f"a tax of {facts.shown.summary['best_setting']:g}% a year. Click a point to try it."
    )


def _surprise(facts: Facts) -> str:
    none, surprise = (facts.shown.summary[f"lender_of_last_resort_{each}"] for each in ("none", "surprise"))
    return (
        "A lender of last resort stops nine panics in ten. If nobody expected it, runs would fall from "
        f"{none:.1f} to {surprise:.2f} a century."
    )


def _foreseen(facts: Facts) -> str:
    now, then = (each.summary["fragile_share"] for each in (facts.shown, facts.before))
    return (
        "But depositors who count on it let banks borrow more. A run becomes possible in "
        f"{now:.0f}% of quarters, against {then:.0f}% with no lender."
    )


def _taken_back(facts: Facts) -> str:
    lender, purchases = (facts.shown.summary[f"{each}_taken_back"] for each in (*LENDER, "asset_purchases"))
    return (
        f"So there are still {facts.long_run['crisis_rate']:.1f} runs a century: anticipation takes back {lender:.0f}% "
        f"of the gain. Asset purchases, which raise the fire-sale price itself, lose {purchases:.0f}% of theirs."
    )


STORIES = (
    Story(
        name="tax-in-2008",
        title="Would a leverage tax have helped in 2008?",
        steps=(
            Step("history", {}, _dating, part="runs"),
            Step("history", TAX, _replay),
            Step("irf", TAX, _taxed_boom, part="the-boom-before"),
            Step("events", TAX, _long_run),
        ),
    ),
    Story(
        name="calm-boom",
        title="How a calm boom turns fragile",
        steps=(
            Step("events", {"variables": "volatility,leverage,run_probability,credit"}, _calm),
            Step("regions", {}, _fragile),
            Step("events", {}, _run),
        ),
    ),
    Story(
        name="price-of-safety",
        title="What does safety cost?",
        steps=(
            Step("events", {}, _untaxed),
            Step("events", {"leverage_tax": 1}, _heavy_tax),
            Step("policy", {}, _price_of_safety),
        ),
    ),
    Story(
        name="expected-backstop",
        title="A backstop that everyone expects",
        steps=(
            Step("moral_hazard", LENDER, _surprise),
            Step("regions", LENDER, _foreseen),
            Step("moral_hazard", LENDER, _taken_back),
        ),
    ),
)
