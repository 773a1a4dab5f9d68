"""The rule by which every row of a scorecard is judged."""

import math
from decimal import Decimal

from ....models.spec.published import Correlation, Statement

MATCH, CLOSE, MISS, UNAVAILABLE = "match", "close", "miss", "not computed"
MATCH_WITHIN, CLOSE_WITHIN = 5, 10  # percent of the paper's figure, or hundredths of a correlation
SPREADS = 2  # standard deviations from seed to seed

RULE = (
    f"A figure is a match if ours is within {MATCH_WITHIN}% of the paper's or rounds to its decimals, close if within "
    f"{CLOSE_WITHIN}%, and otherwise a miss. For a correlation the bounds are differences of {MATCH_WITHIN / 100} and "
    f"{CLOSE_WITHIN / 100}. Where ours has ± and its standard deviation over seeds, a figure within {SPREADS} of those "
    "is a match too. A finding given in words is a match if ours lies in the range shown, which is our reading of them."
)


def gap(paper: float | Statement, ours: float) -> float:
    """In percent of the paper's figure, and positive where ours is further from zero."""
    return math.nan if isinstance(paper, Statement | Correlation) or paper == 0 else 100 * (ours / paper - 1)


def verdict(paper: float | Statement, ours: float, spread: float = math.nan) -> str:
    if math.isnan(ours):
        return UNAVAILABLE
    if isinstance(paper, Statement):
        return MATCH if paper.low <= ours <= paper.high else MISS
    last_digit = 10.0 ** min(int(Decimal(repr(paper)).as_tuple().exponent), -1)  # a whole number is a round figure
    distance = abs(ours - paper)
    off = 100 * distance if isinstance(paper, Correlation) else abs(gap(paper, ours))
    if distance <= last_digit / 2 or distance <= SPREADS * spread or off <= MATCH_WITHIN:
        return MATCH
    return CLOSE if off <= CLOSE_WITHIN else MISS
