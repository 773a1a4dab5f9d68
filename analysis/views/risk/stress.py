"""A stress test: from the latest filtered state, through a path of shocks, with and without the policy."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ...._errors import BadInput
from ...._text import plain
from ....models.spec.economy import Economy
from ....models.spec.settings import Choice, Setting
from ....models.spec.structural import StructuralModel
from ....models.spec.variables import POINTS
from ....solvers.types import Array
from ...context import Context, View
from ...result import ResultBuilder
from ...simulation.paths import simulate_given
from ...simulation.statistics import bands
from ..history.filter_options import caution, filter_settings, not_missed, observe, observed_series
from ..history.filtering import chance_of_crisis
from .particles import Particles, describe_sources, filtered, under_policy

HORIZON, CALM_QUARTERS = 20, 12
BEFORE, AFTER = 4, 2  # quarters around the crisis whose shocks come again: 2007Q4 to 2009Q2
PATHS = 4000
LARGEST_SHOCK = 6  # standard deviations
FAN = (5, 95), (16, 84)
OUTPUT = "% from today"


@dataclass(frozen=True, kw_only=True)
class ShockPath(Setting):
    """Innovations in standard deviations, one for each quarter."""

    @property
    def allowed(self) -> str:
        return (
            f"up to {HORIZON} numbers from -{LARGEST_SHOCK} to {LARGEST_SHOCK} with commas between, such as -1,-2,0.5"
        )

    def _read(self, value: object) -> str | None:
        parts = value if isinstance(value, list | tuple) else str(value).split(",")
        try:
            sizes = [float(str(part).replace("−", "-")) + 0.0 for part in parts]
        except ValueError:
            return None
        usable = 0 < len(sizes) <= HORIZON and all(abs(size) <= LARGEST_SHOCK for size in sizes)
        return ",".join(map(plain, sizes)) if usable else None


def _settings(model: StructuralModel) -> tuple[Setting, ...]:
    first, own = model.shocks[0], ("scenario", ("own",))
    scenarios = {
        "crisis": f"{model.measurement.crisis[:4]} again",
        "calm": "Three calm years",
        "own": "Your own shocks",
        "ordinary": "Ordinary shocks",
    }
    # fmt: off
    return (
        Choice(name="scenario", label="Scenario", default="crisis", options=scenarios, main=True,
               help="The shocks that come first. Random ones follow them."),
        Choice(name="stress_shock", label="Shock", default=first.name, main=True, shown_if=own,
               options={each.name: each.label for each in model.shocks}, help="The others are zero meanwhile."),
        ShockPath(name="stress_path", label="Sizes, by quarter", unit="standard deviations", main=True, shown_if=own,
                  default=",".join([plain(2 * first.adverse)] * 3), help="Innovations, with commas between."),
        *(replace(each, main=False) for each in filter_settings(model)),
    )
    # fmt: on


def _crisis_shocks(found: Particles) -> tuple[Array, str]:
    """(quarters, particles, shocks): those that each particle met, given the data to the end of the episode."""
    crisis, dates, genealogy = pd.Period(found.context.model.measurement.crisis), found.seen.dates, found.genealogy
    first, last = str(crisis - BEFORE), str(crisis + AFTER)
    if first not in dates or last not in dates:
        raise BadInput(
            f"The scenario takes the shocks of {first} to {last} from the data, and the sample runs from {dates[0]} "
            f"to {dates[-1]}. Choose another scenario: calm, own or ordinary."
        )
    end, count = len(genealogy.periods) - len(dates) + dates.index(last), BEFORE + 1 + AFTER
    periods, ancestors = genealogy.periods[end + 1 - count : end + 1], genealogy.ancestors(end, count)
    met = [period.draws[own, :-1] for period, own in zip(periods, ancestors, strict=True)]
    return np.array(met), f"the filtered shocks of {first} to {last}"


def scenario_shocks(found: Particles) -> tuple[Array, str]:
    """(quarters, alternatives, shocks), and what they are."""
    model, settings = found.context.model, found.context.settings
    if settings["scenario"] == "crisis":
        return _crisis_shocks(found)
    if settings["scenario"] == "ordinary":
        return np.empty((0, 1, len(model.shocks))), "random shocks"
    boom = model.responses.boom
    name, sizes = boom.shock, [boom.size] * CALM_QUARTERS
    if settings["scenario"] == "own":
        name, sizes = settings["stress_shock"], [float(size) for size in settings["stress_path"].split(",")]
    shocks = np.zeros((len(sizes), 1, len(model.shocks)))
    shocks[:, 0, model.shock_index(name)] = sizes
    listed = f"{plain(sizes[0])} a quarter" if len(set(sizes)) == 1 else ", ".join(map(plain, sizes))
    return shocks, f"innovations to {model.variable(name).label} of {listed}, in standard deviations"


def project(model: StructuralModel, economy: Economy, start: Array, shocks: Array, draws: Array) -> dict[str, Array]:
    """The fan of output and the percent chance of a crisis by each quarter, from quarter 0. `draws` are uniform."""
    paths = simulate_given(economy, start, shocks, draws < economy.sunspot_probability)
    output = 100 * (np.vstack([start[:, 0], paths[..., 0]]) / start[:, 0] - 1)
    # Each quarter's chance is summed over the paths that have had no crisis yet, which integrates its sunspot out.
    spared = np.cumprod(np.vstack([np.ones(len(start)), 1 - paths[:-1, :, model.column["crisis"]]]), axis=0)
    first = [np.mean(alive * chance_of_crisis(model, economy, each)) for alive, each in zip(spared, paths, strict=True)]
    return {
        **bands("output", output, FAN),
        "cumulative_probability": 100 * np.minimum(np.cumsum([0, *first]), 1),
        "outside_grid": 100 * np.vstack([start[None], paths])[..., model.column["outside_grid"]].mean(axis=1),
    }


def compute(context: Context) -> ResultBuilder:
    model, found, draft = context.model, filtered(context), ResultBuilder()
    given, words = scenario_shocks(found)
    random, latest = np.random.default_rng([context.settings["seed"], 5]), found.arrays["latest"]
    start = np.repeat(latest, math.ceil(PATHS / len(latest)), axis=0)
    ordinary, draws = (
        random.standard_normal((HORIZON, len(start), len(model.shocks))),
        random.random((HORIZON, len(start))),
    )
    stressed = np.concatenate([given[:, random.integers(given.shape[1], size=len(start))], ordinary[len(given) :]])

    cases = {"": (found.economy, stressed), "ordinary_": (found.economy, ordinary)}
    if policy := under_policy(context):
        cases["policy_"] = policy, stressed
    draft.column("stress", "quarter", np.arange(HORIZON + 1), "quarters ahead")
    draft.column("stress", "date", [str(pd.Period(found.seen.dates[-1]) + k) for k in range(HORIZON + 1)], "quarter")
    context.progress("Simulating from the latest state", 1)
    paths = {prefix: project(model, economy, start, shocks, draws) for prefix, (economy, shocks) in cases.items()}
    for prefix, columns in paths.items():
        for name, values in columns.items():
            draft.column("stress", prefix + name, values, OUTPUT if name.startswith("output") else "%")

    chances = {prefix: columns["cumulative_probability"][-1] for prefix, columns in paths.items()}
    years, noun = HORIZON // 4, model.crises.noun
    draft.scalar("stress_probability", chances[""], f"A {noun} within {years} years", "%")
    draft.scalar("ordinary_probability", chances["ordinary_"], "With ordinary shocks", "%")
    draft.scalar("output_trough", paths[""]["output"].min(), "Lowest median output", OUTPUT)
    draft.scalar("output_at_risk", paths[""]["output_p05"].min(), "Lowest 5th percentile", OUTPUT)
    if policy:
        draft.scalar("policy_probability", chances["policy_"], "With the policy", "%")
        draft.scalar("policy_effect", chances["policy_"] - chances[""], "Effect of the policy", POINTS)
    if (outside := max(columns["outside_grid"].mean() for columns in paths.values())) > 25:
        draft.warnings.append(f"{outside:.0f}% of the projected quarters lie outside the grid of the model's solution.")
    describe_sources(found, draft)
    caution(found.arrays, found.seen, draft)
    draft.meta |= {"origin": found.seen.dates[-1], "shocks": words, "given_quarters": len(given)}
    return draft


def view_of(model: StructuralModel) -> View:
    return View(
        name="stress",
        title="Stress test",
        description="Output and the chance of a crisis from the latest filtered state, along a chosen path of shocks.",
        settings=_settings,
        compute=compute,
        series=partial(observed_series, model),
        spare=lambda settings, loaded: not_missed(observed_series(model, settings), loaded),
        check_data=observe,
        slow=True,
        needs_no_baseline=lambda model, settings: model.policy,
    )
