"""The paper's Figure 2."""

import numpy as np

from ..spec.exercises import Exercise, Findings, Line, Part, Plot, Tools


def _securities(tools: Tools) -> Findings:
    p = tools.economy().p
    returns = np.linspace(0.7, 1.35, 261)
    high = p.volatility_mean + 2 * p.volatility_shock_sd / np.sqrt(1 - p.volatility_persistence**2)

    def density(sigma: float) -> np.ndarray:  # the paper's (16)
        scores = (np.log(returns) + (sigma**2 + p.bad_security_loss) / 2) / sigma
        return np.exp(-(scores**2) / 2) / (returns * sigma * np.sqrt(2 * np.pi))

    usual, shortfall = density(p.volatility_mean), -100 * np.expm1(-p.bad_security_loss / 2)
    upside = np.where(returns >= 1, usual, np.nan)
    lines = [
        Line("At mean volatility", usual),
        Line("Volatility two standard deviations higher", density(high), "second"),
        Line("It beats the good security", None, "model", (0 * upside, upside)),
    ]
    plot = Plot("The bad security", "density", "its return, over the good security's", returns, lines, mark=1)
    caption = "The good security has no risk of its own. Volatility widens the bad one's upside and leaves its mean."
    return Findings(
        f"The bad security returns {shortfall:.1f}% less on average, and tempts banks with its upside",
        [Part("The two securities", caption, [plot])],
    )


SECURITIES = Exercise(name="securities", title="The two securities", compute=_securities)
