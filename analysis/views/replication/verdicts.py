"""The one rule by which every row of a scorecard is judged."""

import math
from decimal import Decimal

from ....models.spec.published import Statement

MATCH, CLOSE, MISS, UNAVAILABLE = "match", "close", "miss", "not computed"
MATCH_WITHIN, CLOSE_WITHIN = 5, 10  # percent of the paper's figure

RULE = (
    f"A figure is a match if ours is within {MATCH_WITHIN}% of the paper's or rounds to its decimals, close if within "
    f"{CLOSE_WITHIN}%, and otherwise a miss. A finding given in words is a match if ours lies in the range "
    "shown, which is our reading of them."
)


def gap(paper: float | Statement, ours: float) -> float:
    """In percent of the paper's figure, and positive where ours is further from zero."""
    return math.nan if isinstance(paper, Statement) or paper == 0 else 100 * (ours / paper - 1)


def verdict(paper: float | Statement, ours: float) -> str:
    if math.isnan(ours):
        return UNAVAILABLE
    if isinstance(paper, Statement):
        return MATCH if paper.low <= ours <= paper.high else MISS
    last_digit = 10.0 ** min(int(Decimal(repr(paper)).as_tuple().exponent), -1)  # a whole number is a round figure
    if abs(ours - paper) <= last_digit / 2 or abs(gap(paper, ours)) <= MATCH_WITHIN:
        return MATCH
    return CLOSE if abs(gap(paper, ours)) <= CLOSE_WITHIN else MISS
