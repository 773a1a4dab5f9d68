"""The solved model. Equations are numbered as in `explanation.md`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...solvers.approximation.quadrature import gauss_hermite
from ...solvers.types import Array, Flags, Progress
from ..spec.economy import FRAGILE, SAFE, Solution
from ..spec.settings import Settings
from . import variables as v
from .parameters import CAPITAL_SHARE, CYCLICALITY, DISCOUNT, PERSISTENCE, SHOCK_SD


@dataclass(frozen=True)
class TextbookEconomy:
    saving_rate: float
    debt_ratio: float
    sunspot_probability: float
    run_loss: float

    def debt(self, tfp: Array) -> Array:
        return self.debt_ratio * tfp**CYCLICALITY  # (2)

    @property
    def risky_steady_state(self) -> Array:
        output = self.saving_rate ** (CAPITAL_SHARE / (1 - CAPITAL_SHARE))
        before = np.zeros((1, len(v.VARIABLES)))
        before[0, [v.OUTPUT, v.INVESTMENT, v.TFP]] = output, self.saving_rate * output, 1
        return self.advance(before, np.zeros((1, 1)), np.zeros(1, dtype=bool))[0]

    def advance(self, states: Array, shocks: Array, sunspots: Flags) -> Array:
        surprise = np.exp(SHOCK_SD * shocks[:, 0])
        tfp = states[:, v.TFP] ** PERSISTENCE * surprise
        recovery = (1 - self.run_loss) * surprise / self.debt(states[:, v.TFP])  # (3)
        run = (recovery < 1) & sunspots
        output = (1 - self.run_loss * run) * tfp * states[:, v.INVESTMENT] ** CAPITAL_SHARE  # (1)

        ahead = np.zeros_like(states)
        ahead[:, v.OUTPUT] = output
        ahead[:, v.OUTPUT_GROWTH] = 100 * np.log(output / states[:, v.OUTPUT])
        ahead[:, v.CONSUMPTION] = (1 - self.saving_rate) * output
        ahead[:, v.INVESTMENT] = ahead[:, v.CREDIT] = self.saving_rate * output  # banks finance it all
        ahead[:, v.LEVERAGE] = 1 / (1 - self.debt(tfp))
        ahead[:, v.TFP] = tfp
        ahead[:, v.DISTANCE] = recovery
        ahead[:, v.ZONE] = np.where(recovery < 1, FRAGILE, SAFE)
        ahead[:, v.CRISIS] = run
        return ahead

    def crisis_probability(self, states: Array) -> Array:
        threshold = np.log(self.debt(states[:, v.TFP]) / (1 - self.run_loss)) / SHOCK_SD
        return self.sunspot_probability * ndtr(threshold)

    def equation_errors(self, states: Array) -> Mapping[str, Array]:
        """Of (4), by quadrature over the shock and the sunspot."""
        expected = np.zeros(len(states))
        for shock, probability in zip(*gauss_hermite(7), strict=True):
            for sunspot, odds in (True, self.sunspot_probability), (False, 1 - self.sunspot_probability):
                ahead = self.advance(states, np.full((len(states), 1), shock), np.full(len(states), sunspot))
                payoff = CAPITAL_SHARE * ahead[:, v.OUTPUT] / states[:, v.INVESTMENT]
                expected += probability * odds * DISCOUNT * states[:, v.CONSUMPTION] / ahead[:, v.CONSUMPTION] * payoff
        return {"capital": expected - 1}


def utility(economy: TextbookEconomy, states: Array, scale: float) -> Array:
    return np.log(scale * states[..., v.CONSUMPTION])


def solve(settings: Settings, progress: Progress) -> Solution:
    """Most models iterate here, and return their coefficients. This one needs only the saving rate that solves (4)."""
    return Solution({"saving_rate": np.array(CAPITAL_SHARE * DISCOUNT)}, {})


def economy(settings: Settings, solution: Solution) -> TextbookEconomy:
    chosen = (settings[name] for name in ("debt_ratio", "sunspot_probability", "run_loss"))
    return TextbookEconomy(float(solution.arrays["saving_rate"]), *chosen)
