"""The sentences with which a tab's title compares a scenario with its baseline."""

import math

from ...._text import lower, plain
from ....analysis.result import Result
from ....models.spec.structural import StructuralModel
from .comparison import Comparison
from .numerals import number

NOISE = 2  # Monte Carlo standard errors within which two figures are not told apart


def cause(comparison: Comparison) -> str:
    """What sets the scenario apart, as a sentence's singular subject: "A 0.5% leverage tax"."""
    if len(comparison.changed) != 1:
        return "This scenario"
    [setting] = comparison.changed
    value, label = comparison.scenario.meta["settings"][setting.name], lower(setting.label)
    if setting.unit.startswith("%") and value and label.endswith(("tax", "requirement", "floor")):
        digits = plain(value)
        article = "An" if digits.startswith("8") or digits.partition(".")[0] in ("11", "18") else "A"
        return f"{article} {digits}% {label}"
    return f"Setting {setting.symbol if len(label) > 24 and setting.symbol else label} to {setting.spelled(value)}"


def moves(now: float, then: float, what: str, unit: str = "", decimals: int = 1) -> str:
    """Such as "cuts runs from 2.6 to 1.2 a century"."""
    after, before = number(now, decimals), number(then, decimals)
    if after == before:
        return f"leaves {what} at {after}{unit}"
    return f"{'raises' if now > then else 'cuts'} {what} from {before} to {after}{unit}"


def fall(change: float) -> str:
    """A change in percent, as in "output falls 3.1%"."""
    return f"{'rises' if change > 0 else 'falls'} {number(abs(change), 1 if abs(change) >= 0.1 else 2)}%"


def output_change(comparison: Comparison) -> float:
    """Of mean output from the baseline's, in percent."""
    if not (comparison.baseline and comparison.comparable):
        return math.nan
    return 100 * (comparison.scenario.summary["mean_output"] / comparison.baseline.summary["mean_output"] - 1)


def _crisis_rate_error(result: Result) -> float:
    if "moments" in result.tables:
        return result.tables["moments"].set_index("statistic")["standard_error"]["crisis_rate"]
    return result.meta["standard_errors"].get("crisis_rate", 0)


def long_run_effect(comparison: Comparison) -> str:
    """For results that hold the crisis rate and mean output. Empty if there is no baseline to compare with."""
    scenario, baseline = comparison.scenario, comparison.baseline
    if not (baseline and comparison.comparable):
        return ""
    now, then, crises = (
        scenario.summary["crisis_rate"],
        baseline.summary["crisis_rate"],
        counted_crises(comparison.model),
    )
    # Common draws make the difference more precise than this, so the test errs on the side of caution.
    if abs(now - then) <= NOISE * math.hypot(*map(_crisis_rate_error, (scenario, baseline))):
        effect = f"leaves {crises} at about {number(now, 1)} a century (the change is within the noise)"
    else:
        effect = moves(now, then, crises, " a century", 1 if abs(now - then) >= 0.15 else 2)
    change = output_change(comparison)
    if abs(change) < 0.05:
        return f"{cause(comparison)} {effect}"
    price = f"costs {number(-change, 1)}% of output" if change < 0 else f"adds {number(change, 1)}% to output"
    return f"{cause(comparison)} {effect}, and {price}"


def counted_crises(model: StructuralModel) -> str:
    """What the crisis rate counts: runs, say, or crisis quarters."""
    return lower(next(each.label for each in model.statistics if each.name == "crisis_rate"))


def crisis_frequency(comparison: Comparison) -> str:
    rate, crises = comparison.scenario.summary["crisis_rate"], counted_crises(comparison.model)
    if rate == 0:
        return f"There are no {crises} at these settings"
    return f"{crises.capitalize()} come {number(rate, 1 if rate >= 0.1 else 2)} times a century"
