"""A question that the model answers, step by step. Every number is read from the results."""

from ..spec.model import Facts, Step, Story


def _regimes(facts: Facts) -> str:
    return (
        f"The VAR puts {facts.shown.summary['constraint_share']:.0f}% of months in a second regime, the one that "
        "prevails in the financial crisis. Does the economy behave differently there?"
    )


def _shock(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"A financial shock changes the level of production by {figures['output_level_constraint']:.2f}% in the "
        f"constraint regime, and by {figures['output_level_normal']:.2f}% in normal times. Given the same impact, "
        f"normal times would yield {figures['output_level_same_impact']:.2f}%."
    ).replace(" -", " −")


def _persistence(facts: Facts) -> str:
    staying = facts.shown.summary["staying_constraint"]
    return (
        f"And the regime lasts. It goes on for another month with a probability of {staying:.0f}%, which means about "
        f"{100 / (100 - staying):.0f} months in all."
    )


STORIES = (
    Story(
        name="constrained-times",
        title="Do financial shocks hurt more in bad times?",
        steps=(Step("history", {}, _regimes), Step("irf", {}, _shock), Step("regions", {}, _persistence)),
    ),
)
