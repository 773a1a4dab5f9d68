"""One impulse-response experiment: its paths, and the tables made of them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...._text import lower
from ....models.spec.economy import FORCED, SAFE, Economy
from ....models.spec.settings import Number
from ....models.spec.structural import StructuralModel
from ....models.spec.view_options import Regions, SectorRegions
from ....solvers.types import Array
from ...context import Context
from ...result import ResultBuilder
from ...simulation.charted import reported
from ...simulation.deviations import against_steady_state, change, change_unit, values_of
from ...simulation.paths import after_sequence, draw, simulate_given, simulate_one
from ...simulation.starting_states import leverage_by_shock, one_percent
from ...simulation.statistics import bands
from ...simulation.thresholds import after_shocks, threshold

MONTE_CARLO_PATHS = 2000
BEYOND = 1e-4  # standard deviations past the threshold that count as just enough
BANDS = (5, 95), (16, 84)


def map_settings(model: StructuralModel) -> tuple[Number, ...]:
    """The coordinates of a point on the model's fragility map."""
    design = model.regions
    names = ["leverage"] if isinstance(design, Regions) else [design.across.net_worth, design.up.net_worth]
    # fmt: off
    return tuple(
        Number(name=f"start_{name}", label=f"Starting {lower(model.variable(name).label)}", unit="% of steady state",
               default=100, low=1, high=400, step=1, main=True, shown_if=("starting_state", ("map",)),
               stops=tuple(range(70, 172, 2) if isinstance(design, Regions) else range(10, 165, 5)),
               help="A click on the fragility map sets it.")
        for name in names
    )
    # fmt: on


def _to_map_point(context: Context, economy: Economy) -> Array:
    model, design = context.model, context.model.regions
    percents = np.array([context.settings[each.name] for each in map_settings(model)], dtype=float)
    own = context.economy()  # a benchmark, which may have no banks, meets the shocks that take this one there
    if isinstance(design, SectorRegions):
        return design.place(economy, *(percents * one_percent(model, own, design))[:, None])
    wanted = percents / 100 * own.risky_steady_state[model.column["leverage"]]
    return after_sequence(model, economy, design.low, np.interp(wanted, *leverage_by_shock(model, own, design)))[:, 0]


def lead_in_to(context: Context, economy: Economy) -> Array:
    """The states from the risky steady state up to the quarter before the shock."""
    steady, start = economy.risky_steady_state[None], context.settings["starting_state"]
    if start == "rest":
        return steady
    if start == "map":
        return np.concatenate([steady, _to_map_point(context, economy)])
    return np.concatenate([steady, after_sequence(context.model, economy, context.model.responses.boom)[:, 0]])


def threshold_of(context: Context, economy: Economy) -> float:
    model, settings = context.model, context.settings
    start, shock = lead_in_to(context, economy)[-1], model.shock_index(settings["shock"])
    return threshold(model, economy, start, shock, model.responses.largest_shock, settings["shock_quarters"])


class Paths(NamedTuple):
    """With no later shocks. A path that does not exist is None."""

    no_shock: Array
    no_run: Array | None
    run: Array | None
    run_quarter: float
    imposed: bool = False


@dataclass(frozen=True)
class Experiment:
    context: Context
    economy: Economy
    lead_in: Array
    shocks: Array  # (quarters, shocks)
    draft: ResultBuilder

    @property
    def last(self) -> int:
        """The quarter of the last shock."""
        return self.context.settings["shock_quarters"] - 1

    def paths(self) -> Paths:
        model, economy, start, shocks = self.context.model, self.economy, self.lead_in[-1], self.shocks
        no_shock, calm = simulate_one(economy, start, 0 * shocks), simulate_one(economy, start, shocks)
        zones = calm[:, model.column["zone"]]
        if (zones == FORCED).any():
            return Paths(no_shock, None, calm, int(np.argmax(zones == FORCED)))
        impose = model.responses.impose_run
        if impose and self.context.settings["run_path"] == "imposed" and zones[self.last] == SAFE:
            hit = impose(economy, calm[self.last - 1 : self.last] if self.last else start[None], shocks[[self.last]])
            run = np.concatenate([calm[: self.last], hit, simulate_one(economy, hit[0], shocks[self.last + 1 :])])
            return Paths(no_shock, calm, run, self.last, imposed=True)
        if (zones == SAFE).all():
            return Paths(no_shock, calm, None, np.nan)
        quarter = int(np.argmax(zones != SAFE))
        return Paths(no_shock, calm, simulate_one(economy, start, shocks, quarter), quarter)

    def risk(self, path: Array | None) -> Array:
        return np.full(len(self.shocks), np.nan) if path is None else 100 * self.economy.crisis_probability(path)

    def tabulate_responses(self, paths: Paths) -> None:
        model, draft = self.context.model, self.draft
        benchmark, usual, pairs = model.responses.benchmark, paths.no_shock, {}
        if benchmark:
            settings = {**self.context.settings, **benchmark.changes}
            simpler = benchmark.economy(settings, self.economy) if benchmark.economy else self.context.economy(settings)
            start = self.lead_in[-1] if benchmark.crisis_free else lead_in_to(self.context, simpler)[-1]
            pairs["benchmark"] = (
                simulate_one(simpler, start, self.shocks),
                simulate_one(simpler, start, 0 * self.shocks),
            )
            usual = pairs["benchmark"][1] if benchmark.crisis_free else usual
        compared = {"no_run": (paths.no_run, usual), "run": (paths.run, usual), **pairs}

        draft.column("responses", "quarter", np.arange(len(self.shocks)), "quarters from the shock")
        for name in reported(model, self.context.settings, self.context.settings["shock"]):
            variable = model.variable(name)
            for kind, (path, reference) in compared.items():
                values = np.full(len(reference), np.nan) if path is None else values_of(model, path, name)
                response, unit = (
                    change(variable, values, values_of(model, reference, name)),
                    change_unit(variable, "the no-shock path"),
                )
                draft.column("responses", f"{name}_{kind}", response, unit)
                if name in model.responses.figures and kind != "benchmark":
                    ran = kind == "run" and path is not None
                    value = response[int(paths.run_quarter) if ran else self.last]
                    prefix, when = ("run", f"in the {model.crises.noun}") if kind == "run" else ("impact", "on impact")
                    draft.scalar(
                        f"{prefix}_{name}", value, f"{variable.label} {when}", "%" if variable.relative else unit
                    )
        for kind, path in ("no_run", paths.no_run), ("run", paths.run), ("no_shock", paths.no_shock):
            draft.column("responses", f"run_probability_{kind}", self.risk(path), "%")
        if benchmark and benchmark.changes:
            risk = 100 * simpler.crisis_probability(pairs["benchmark"][0])
            draft.column("responses", "run_probability_benchmark", risk, "%")

    def tabulate_generalized(self) -> None:
        """The generalized response: paths with and without the shock that share all later shocks and sunspots."""
        model, random = self.context.model, np.random.default_rng(self.context.settings["seed"])
        shocks, sunspots = draw(model, self.economy, (len(self.shocks), MONTE_CARLO_PATHS), random)
        starts = np.tile(self.lead_in[-1], (MONTE_CARLO_PATHS, 1))
        shocks[: self.last + 1] = 0
        without = simulate_given(self.economy, starts, shocks, sunspots)
        shocked = simulate_given(self.economy, starts, shocks + self.shocks[:, None], sunspots)
        for variable in map(model.variable, reported(model, self.context.settings)):
            if variable.undefined_in_crisis:
                continue
            name, column = variable.name, model.column[variable.name]
            # Relative to the mean path, not each path's own, which is near zero for credit after a run.
            usual = without[..., column].mean(axis=1, keepdims=True)
            gaps = change(variable, usual + shocked[..., column] - without[..., column], usual)
            columns = {f"{name}_mean": gaps.mean(axis=1), **bands(name, gaps, BANDS, "_median")}
            self.draft.columns("responses", columns, change_unit(variable, "the mean path"))
        for name, paths in ("run_so_far", shocked), ("run_so_far_no_shock", without):
            had_one = np.maximum.accumulate(paths[..., model.column["crisis"]])
            self.draft.column("responses", name, 100 * had_one.mean(axis=1), "%")
        self.draft.meta["simulation"] = {"futures": MONTE_CARLO_PATHS}

    def tabulate_impact(self) -> None:
        """The quarter of the last shock, for every size that it might have had."""
        model, shock = self.context.model, self.context.model.shock_index(self.context.settings["shock"])
        state = (
            simulate_one(self.economy, self.lead_in[-1], self.shocks[: self.last])[-1]
            if self.last
            else self.lead_in[-1]
        )
        sizes = np.linspace(-model.responses.largest_shock, model.responses.largest_shock, 241)
        calm, panic = (after_shocks(model, self.economy, state, shock, sizes, 1, sunspot) for sunspot in (False, True))
        self.draft.column("impact", "size", sizes, "standard deviations")
        for name in reported(model, self.context.settings):
            variable, column = model.variable(name), model.column[name]
            if variable.undefined_in_crisis:
                continue
            for kind, states, crisis in ("no_run", calm, 0), ("run", panic, 1):
                values = np.where(states[:, model.column["crisis"]] == crisis, states[:, column], np.nan)
                response = change(variable, values, calm[len(sizes) // 2, column])
                self.draft.column("impact", f"{name}_{kind}", response, change_unit(variable, "the no-shock path"))

    def tabulate_episode(self, paths: Paths) -> None:
        """The boom and what follows it, in levels."""
        model, draft = self.context.model, self.draft
        draft.column("episode", "quarter", np.arange(-len(self.lead_in), len(self.shocks)), "quarters from the shock")
        for kind, path in ("no_run", paths.no_run), ("run", paths.run):
            whole = np.concatenate([self.lead_in, paths.no_shock if path is None else path])
            # The boom belongs to the path without a crisis; the other branches off from its last quarter.
            exists = np.full(len(whole), np.nan if path is None else 1.0)
            exists[: len(self.lead_in) - (kind == "run")] = np.nan if kind == "run" else 1
            for name in reported(model, self.context.settings, "output", "leverage"):
                values, unit = against_steady_state(model, self.economy, name, values_of(model, whole, name))
                draft.column("episode", f"{name}_level_{kind}", exists * values, unit)
            draft.column("episode", f"run_probability_level_{kind}", exists * self.risk(whole), "%")
