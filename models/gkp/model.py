"""What the views show of the model."""

from numpy import maximum

from ...solvers.types import Array
from ..engine.economy import SolvedModel
from ..engine.model import RunModel
from ..spec.economy import Economy
from ..spec.instruments import INSTRUMENT_STATISTICS, INSTRUMENT_VARIABLES, tool
from ..spec.model import Preset
from ..spec.observables import Fitting, Measurement, Observable
from ..spec.settings import Settings
from ..spec.variables import FLOW, YEARLY, YEARLY_POINTS, Variable, shared
from ..spec.view_options import (
    Benchmark,
    Crises,
    EpisodeHistory,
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
    """Of consumption, which `scale` multiplies, less that of work and of holding more capital than is costless."""
    p, x = economy.p, economy.named(states)
    consumption = (scale * x.consumption) ** (1 - p.risk_aversion) / (1 - p.risk_aversion)
    labour = x.hours ** (1 + p.inverse_frisch) / (1 + p.inverse_frisch)
    excess_share = maximum(1 - (x.bank_share + x.central_bank_share) / 100 - p.household_free_share, 0)
    return consumption - labour - p.household_cost / 2 * excess_share**2 * x.capital


def frictionless(settings: Settings, own: SolvedModel) -> Economy:
    """The comparison in the paper's Figure 1. When households hold capital at no cost, banks do not matter."""
    of_banks = "credit leverage net_worth bank_share franchise_value debt constraint_binds distance solvency"
    return own.without_banks({"household_cost": 0, "capital_requirement": 0, "asset_purchases": 0}, of_banks.split())


ONE_SHOCK = {
    "starting_state": "rest",
    "shock_size": -1,
    "shock_quarters": 1,
    "sizing": "given",
    "run_path": "possible",
}
THREE_SHOCKS = ONE_SHOCK | {"shock_quarters": 3, "sizing": "threshold"}

TABLE_2 = {
    "output": "output",
    "private_demand": "consumption plus investment",
    "investment": "investment",
    "consumption": "consumption",
    "hours": "hours",
}

FLAT_REQUIREMENT = (
    "Banks cannot raise equity, and new ones start with almost none. Capping their leverage slows the recovery from a "
    "run, which lowers the fire-sale price and so makes the run possible more often."
)

MODEL = RunModel(
    title="Gertler–Kiyotaki–Prestipino",
    citation="Gertler, Kiyotaki and Prestipino (2017), A Macroeconomic Model with Financial Panics",
    mechanism="Losses wear down banks' equity until a fire sale would not cover their deposits, and a run can follow.",
    equations=EQUATIONS,
    settings=SETTINGS,
    policy=POLICY,
    own_tools=(
        tool("flat_requirement", values=(1, 3, 5, 8, 11, 14), rests_on=FLAT_REQUIREMENT),
        tool("released_requirement", values=(11, 12, 12.5, 13, 14)),
    ),
    presets=(
        Preset("One shock", ONE_SHOCK, view="irf"),
        Preset("Three shocks and a run", THREE_SHOCKS, view="irf"),
        Preset(
            "The same, near-flexible prices",
            THREE_SHOCKS | {"price_adjustment": 10, "run_path": "imposed"},
            view="irf",
        ),
        Preset("2008, refitted", {"calibration": "refit", "final_shock": "printed"}, view="history"),
        Preset("A released requirement", {"capital_requirement": 12.5, "requirement_release": 1}),
        Preset("No panics", {"sunspot_probability": 0}),
        Preset("Frequent panics", {"sunspot_probability": 0.5}),
    ),
    variables=(
        shared("leverage", undefined_in_crisis=True),
        shared("crisis", label="Default"),
        Variable("private_demand", "Consumption plus investment", FLOW, relative=True),
        Variable("franchise_value", "Value of a bank", "share of its assets"),
        Variable("real_rate", "Safe real rate", YEARLY, change_unit=YEARLY_POINTS),
        Variable("constraint_binds", "Incentive constraint binds", "0 or 1"),
        Variable("solvency", "Solvency ratio", "payoff / payoff needed"),
        Variable("run", "Run", "0 or 1"),
        Variable("insolvency", "Insolvency", "0 or 1"),
    ),
    charted=("output", "investment", "net_worth", "leverage", "spread", "policy_rate", *INSTRUMENT_VARIABLES),
    statistics=(
        Statistic("crisis_rate", "Runs", "per 100 years", "run", "mean", 2, scale=400, headline=True),
        Statistic("insolvency_rate", "Insolvencies", "per 100 years", "insolvency", "mean", 2, scale=400),
        Statistic("bank_share", "Banks' share of assets", "%", "bank_share", "mean", 1, headline=True),
        Statistic("mean_output", "Mean output", "goods a quarter", "output", "mean", 3, headline=True),
        Statistic("mean_leverage", "Mean leverage", "assets / equity", "leverage", "mean", 2, headline=True),
        Statistic("mean_spread", "Mean credit spread", "% a year", "spread", "mean", 2),
        Statistic("constrained", "Incentive constraint binds", "% of quarters", "constraint_binds", "mean", 1, 100),
        Statistic("resting_leverage", "Leverage in the steady state", "assets / equity", "leverage", "resting", 2),
        Statistic("resting_bank_share", "Banks' share in the steady state", "%", "bank_share", "resting", 1),
        Statistic("resting_spread", "Credit spread in the steady state", "% a year", "spread", "resting", 2),
        *(
            Statistic(f"sd_log_{name}", f"Standard deviation of {words}", "100 × log", name, "log_sd", 2, scale=100)
            for name, words in TABLE_2.items()
        ),
        *INSTRUMENT_STATISTICS,
    ),
    crises=Crises(counted="run", risk="Default probability", forced="Insolvent"),
    responses=Responses(
        boom=ShockSequence(shock="capital_quality", size=0.5, quarters=8),  # ours: the paper's crises follow bad news
        shock_size=-1,
        starting_state="rest",
        figures=("net_worth", "investment", "output"),
        benchmark=Benchmark(label="No financial friction", economy=frictionless),
        impose_run=SolvedModel.impose_run,
    ),
    regions=Regions(
        low=ShockSequence(shock="capital_quality", size=1.5, quarters=4), high=-2, reach=5, forced_distance="solvency"
    ),
    history=EpisodeHistory(
        first="2007Q4",
        panic="2008Q4",
        last="2011Q4",
        published_shock=-0.5,
        printed_shocks=(-0.4, -0.7, -0.6, -1.0, -0.5),
        note="Investment is a proxy for the paper's series, which adds consumer durables.",
    ),
    measurement=Measurement(
        others=(Observable("spread", "baa_10y", "deviation"),),
        settings={"grid": "wide"},
        hindsight="calibrated to 2008's fall in investment",
    ),
    fitting=Fitting(
        free=(
            "quality_shock_sd",
            "sunspot_probability",
            "divertible_share",
            "household_cost",
            "household_free_share",
            "quality_persistence",
        )
    ),
    policy_sweep=PolicySweep(
        lever="sunspot_probability",
        across="divertible_share",
        target=2,
        reported=tuple(each.name for each in INSTRUMENT_STATISTICS),
    ),
    welfare=Welfare(discount=FIXED["discount"], utility=utility),
)
