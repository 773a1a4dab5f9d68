"""What the views show of the model."""

from numpy import log

from ...solvers.types import Array
from ..engine.economy import SolvedModel
from ..engine.model import RunModel
from ..spec.instruments import INSTRUMENT_STATISTICS, INSTRUMENT_VARIABLES, tool
from ..spec.model import Preset
from ..spec.observables import Fitting, Measurement, Observable
from ..spec.variables import POINTS, YEARLY, YEARLY_POINTS, Variable, shared
from ..spec.view_options import (
    EqualRevenue,
    FilteredHistory,
    PolicySweep,
    Regions,
    Responses,
    ShockSequence,
    Statistic,
    Welfare,
)
from .equations import EQUATIONS
from .parameters import FIXED, POLICY, SETTINGS


def utility(economy: SolvedModel, states: Array, scale: float) -> Array:
    """The paper's (7), with the holding cost as in its (3). `scale` multiplies consumption alone."""
    p, x = economy.p, economy.named(states)
    wage_bill = (1 - p.capital_share) * x.marginal_cost * x.output  # χ C L^(1 + ν)
    labour = wage_bill / x.consumption / (1 + p.inverse_frisch)
    excess_share = 1 - (x.bank_share + x.central_bank_share) / 100 - p.household_free_share
    return log(scale * x.consumption) - labour - p.household_cost / 2 * excess_share**2 * x.capital


SHOCKS = "volatility_shock_sd", "volatility_persistence", "tfp_shock_sd", "tfp_persistence"
FLAT_REQUIREMENT = (
    "Runs follow booms in leverage, which the requirement caps. Banks cannot raise equity, but depositors already hold "
    "new banks' leverage down, so the cap does little to slow a recovery."
)

MODEL = RunModel(
    title="Rottner: shadow-bank runs",
    citation="Rottner, Financial Crises and Shadow Banks: A Quantitative Analysis (working-paper version)",
    mechanism="Calm times breed leverage, leverage makes shadow banks runnable, and a sunspot run ends the boom.",
    equations=EQUATIONS,
    settings=SETTINGS,
    policy=POLICY,
    own_tools=(
        tool("flat_requirement", values=(6, 6.5, 7, 7.5, 8, 9), rests_on=FLAT_REQUIREMENT),
        tool("released_requirement", values=(6, 6.5, 7, 8, 9), beside={"requirement_release": 0.75}),
    ),
    presets=(
        Preset("The paper's tax", {"leverage_tax": 0.25}),
        Preset("Heavy tax", {"leverage_tax": 1}),
        Preset("Countercyclical tax", {"tax_slope": 0.2}),
        Preset(
            "2008 under a 7% released requirement", {"capital_requirement": 7, "requirement_release": 0.75}, "history"
        ),
        Preset("Rare panics", {"sunspot_probability": 0.02}),
        Preset("No panics", {"sunspot_probability": 0}),
    ),
    variables=(
        shared("credit", unit="units of capital"),
        Variable("log_bank_value", "Value of net worth", "log"),
        Variable("multiplier", "Multiplier on the incentive constraint", "value of equity"),
        Variable("multiplier_negative", "The multiplier is negative", "0 or 1"),
        Variable("tax_rate", "Tax rate", YEARLY, change_unit=YEARLY_POINTS),
        Variable("tax_revenue", "Tax revenue", "% of output", change_unit=POINTS),
        Variable("volatility", "Volatility", "standard deviation of log returns", relative=True),
    ),
    charted=("output", "leverage", "credit", "spread", "investment", "capital_price", *INSTRUMENT_VARIABLES),
    statistics=(
        Statistic("crisis_rate", "Runs", "per 100 years", "crisis", "mean", 2, scale=400, headline=True),
        Statistic("bank_share", "Banks' share of assets", "%", "bank_share", "mean", 1, headline=True),
        Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
        Statistic("sd_output_growth", "Standard deviation of output growth", "% a quarter", "output_growth", "sd", 3),
        Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
        Statistic("sd_leverage", "Standard deviation of leverage", "assets / equity", "leverage", "sd", 2),
        Statistic("leverage_persistence", "Autocorrelation of leverage", "−1 to 1", "leverage", "autocorrelation", 3),
        Statistic("resting_leverage", "Leverage in the steady state", "assets / equity", "leverage", "resting", 2),
        Statistic("mean_tax_revenue", "Mean tax revenue", "% of output", "tax_revenue", "mean", 2),
        Statistic("negative_multiplier", "Negative multiplier", "% of quarters", "multiplier_negative", "mean", 1, 100),
        *INSTRUMENT_STATISTICS,
    ),
    responses=Responses(
        boom=ShockSequence(shock="volatility", size=-0.5, quarters=20), shock_size=3, starting_state="boom"
    ),
    regions=Regions(low=ShockSequence(shock="volatility", size=1, quarters=20), high=-0.95),
    history=FilteredHistory(),
    measurement=Measurement(
        others=(Observable("leverage", "leverage", "level", above=1),),
        reference=("1985Q1", "2014Q4"),
        hindsight="fitted to data that include 2008",
    ),
    fitting=Fitting(
        free=("household_cost", "volatility_mean", *SHOCKS[:3], "startup_funds"),
        refitted=("household_cost", "startup_funds", "volatility_shock_sd", "volatility_mean"),
        estimated=SHOCKS,
    ),
    policy_sweep=PolicySweep(
        lever="leverage_tax",
        across="sunspot_probability",
        target=1.5,
        reported=tuple(each.name for each in INSTRUMENT_STATISTICS),
        equal_revenue=EqualRevenue(flat="leverage_tax", cyclical="tax_slope", revenue="mean_tax_revenue"),
    ),
    welfare=Welfare(discount=FIXED["discount"], utility=utility),
)
