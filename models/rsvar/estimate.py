"""One run of either sampler, from the prior to the posterior."""

import hashlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._errors import NoSolution
from ...solvers.estimation import striated
from ...solvers.estimation.tempering import temper
from ...solvers.types import Array, Indices
from ..spec.settings import Settings
from ..spec.switching import Arrays, Sample
from .coefficients import draw_coefficients, prepare
from .likelihood import Filter, log_likelihood
from .prior import Prior, dummy_observations
from .problem import Parameters, Problem, pose
from .transitions import draw_transitions

Report = Callable[[float], None]


class Schedule(NamedTuple):
    particles: int
    stages: int
    kept: int  # draws from each particle, once it has reached the posterior
    thinning: int  # steps for each of those


SCHEDULES = {
    "quick": Schedule(16, 100, 16, 1),
    "standard": Schedule(64, 400, 16, 3),
    "thorough": Schedule(128, 800, 16, 6),
}
DESIGNS = {
    "quick": striated.Design(stages=25, chains=50, kept=10, thinning=6),
    "standard": striated.Design(stages=50, chains=100, kept=20, thinning=8),
    "thorough": striated.Design(stages=50, chains=200, kept=20, thinning=16),
}

# Stands for zero, at which the density of a regime that is ruled out would be 0⁰.
COLDEST = 1e-200


def _temperatures(stages: int) -> Array:
    """Two thirds of the stages lie between temperatures of 0.2 and 0.55.

    That is where a second coefficient regime first pays its way, and particles have to come upon it by chance. If few
    do, some survive in a rival mode that explains crises by variance alone.
    """
    roots = np.interp(np.linspace(0, 1, stages + 1), [0, 0.15, 0.82, 1], np.sqrt([COLDEST, 0.2, 0.55, 1]))
    return roots**2


def by_gibbs(
    problem: Problem, prior: Prior, schedule: Schedule, random: np.random.Generator, report: Report
) -> tuple[Parameters, float]:
    """Draws and the log marginal data density, by sequential Monte Carlo."""
    particles = prior.parameters(random.standard_normal((schedule.particles, prior.size)))
    regimes, work = Filter(problem, schedule.particles), prepare(problem, prior.precision)
    done = iter(np.linspace(0, 1, schedule.stages + schedule.kept * schedule.thinning).tolist())

    def sweep(*temperatures: float) -> tuple[Array, Indices]:
        logs = regimes.run(particles, *temperatures)
        if not np.isfinite(logs).all():
            raise FloatingPointError
        paths = regimes.paths(random)
        draw_coefficients(particles, paths, temperatures[-1], work, random)
        return logs, paths

    def step(last: float, temperature: float) -> Array:
        """Two sweeps of the paths and coefficients, and one of the transitions, which have less far to go."""
        report(next(done))
        (before, after), paths = sweep(last, temperature)
        draw_transitions(particles, paths, problem.drivers, random)
        sweep(temperature)
        return after - before

    log_evidence = temper(
        particles, log_likelihood(problem, particles, COLDEST), step, _temperatures(schedule.stages), random
    )
    kept = []
    for _ in range(schedule.kept):
        for _ in range(schedule.thinning):
            step(1.0, 1.0)
        kept.append([each.copy() for each in particles])
    return Parameters(*map(np.concatenate, zip(*kept, strict=True))), log_evidence


def by_striations(
    problem: Problem, prior: Prior, design: striated.Design, random: np.random.Generator, report: Report
) -> tuple[Parameters, float]:
    """The same by the paper's sampler, in the coordinates that make the prior standard normal."""

    def densities(normals: Array) -> tuple[Array, Array]:
        return -np.einsum("ij,ij->i", normals, normals) / 2, log_likelihood(problem, prior.parameters(normals))

    start = random.standard_normal((design.chains * design.kept, prior.size))
    first_temperature = 1 / (10 * problem.free.shape[1] * problem.data.shape[1])
    sampled = striated.sample(densities, start, first_temperature, design, random, report)
    return prior.parameters(sampled.points), sampled.log_evidence


def inputs(sample: Sample, settings: Settings) -> object:
    arrays = [np.asarray(each) for each in (*pose(sample, settings), dummy_observations(sample, settings))]
    digests = [(each.shape, hashlib.sha256(each.tobytes()).hexdigest()) for each in arrays]
    return digests, settings["sampler"], settings["effort"]


def estimate(sample: Sample, settings: Settings, random: np.random.Generator, report: Report) -> Arrays:
    problem = pose(sample, settings)
    try:
        prior = Prior(problem, dummy_observations(sample, settings))
        if settings["sampler"] == "smc":
            draws, log_evidence = by_gibbs(problem, prior, SCHEDULES[settings["effort"]], random, report)
        else:
            draws, log_evidence = by_striations(problem, prior, DESIGNS[settings["effort"]], random, report)
        if not np.isfinite(log_likelihood(problem, draws)).all():
            raise FloatingPointError
    except (FloatingPointError, np.linalg.LinAlgError):
        raise NoSolution(
            "The sampler broke down in rounding error. A series is probably all but collinear with the others, or all "
            "but constant for its size. Try fewer variables or lags."
        ) from None
    return {**draws._asdict(), "log_evidence": np.array(log_evidence)}
