"""Numbers as the page prints them."""

import math

from ...._text import with_minus

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, decimals: int, *, signed: bool = False) -> str:
    if math.isnan(value):
        return "none"
    return with_minus(f"{value:{'+' if signed else ''}z,.{decimals}f}")


def decimals_for(value: float, digits: int = 3) -> int:
    """Enough decimals for about `digits` significant ones."""
    return 1 if math.isnan(value) or value == 0 else min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 4)


def printed(value: float) -> str:
    """With no more digits than it has, as for a paper's figure or a setting."""
    return "" if math.isnan(value) else with_minus(f"{value:,.12g}")


def scientific(value: float, decimals: int = 1) -> str:
    digits, power = f"{value:.{decimals}e}".split("e")
    return f"{with_minus(digits)}\u00a0×\u00a010{str(int(power)).translate(_RAISED)}"
