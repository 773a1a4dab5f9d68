"""A question that the model answers, step by step. Every number is read from the results."""

from ..spec.model import Facts, Step, Story


def _in_normal_times(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"In normal times a TFP shock of {-figures['shock']:g} standard deviations lowers output by "
        f"{-figures['impact_output']:.1f}%, and banks absorb it. It would take {-figures['threshold_shock']:.0f} to "
        "bring a crisis."
    )


def _boom(facts: Facts) -> str:
    path = facts.shown.tables["path"]
    return (
        f"Years of good news raise banks' debt to {100 * path['leverage'].iloc[-1]:.0f}% of their assets. From there "
        f"an ordinary shock, typically of {-path['shock'].iloc[-1]:.1f} standard deviations, is enough."
    )


def _after_a_boom(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        "After such a boom the first step's shock makes banks call in loans to forestall a run. Output falls "
        f"{-figures['run_output']:.1f}% on impact."
    )


def _recessions(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"So crises follow credit booms, in {facts.long_run['crisis_rate']:.1f} quarters a century. Their recessions "
        f"take {-figures['financial_recession']:.1f}% off output, against {-figures['average_recession']:.1f}% on "
        "average."
    )


STORIES = (
    Story(
        name="boom-gone-bust",
        title="Why do crises follow credit booms?",
        steps=(
            Step("irf", {"starting_state": "rest"}, _in_normal_times),
            Step("regions", {}, _boom),
            Step("irf", {}, _after_a_boom),
            Step("events", {}, _recessions),
        ),
    ),
)
