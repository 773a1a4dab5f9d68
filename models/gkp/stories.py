"""A guided start. Every number is read from the results."""

from ..spec.model import Facts, Story
from ..spec.settings import Settings


def _tell(facts: Facts) -> str:
    figures = facts.shown.summary
    return (
        f"Three bad quarters, each of {-figures['shock']:.2f} standard deviations, cut banks' net worth by "
        f"{-figures['impact_net_worth']:.0f}%: just enough for a run to be possible. If depositors stay calm, "
        f"investment falls {-figures['impact_investment']:.0f}% and output {-figures['impact_output']:.1f}%. If they "
        f"panic, the same shocks take {-figures['run_investment']:.0f}% off investment and "
        f"{-figures['run_output']:.1f}% off output. Only their beliefs differ."
    )


def same_shock(experiment: Settings) -> Story:
    return Story(
        name="same-shock", title="Same shock, with and without a panic", view="irf", settings=experiment, tell=_tell
    )
