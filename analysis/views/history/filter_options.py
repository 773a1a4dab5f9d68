"""The settings, the data and the cautions that every view of the particle filter shares."""

from collections.abc import Collection

from ...._errors import BadInput
from ....cache.store import Arrays
from ....data.calendar import spells
from ....data.dataset import Dataset
from ....models.spec.dates import Quarter
from ....models.spec.settings import Choice, Number, Setting, Settings
from ....models.spec.structural import StructuralModel
from ....solvers.types import Flags
from ...result import ResultBuilder
from ...simulation.ergodic import SEED
from .observations import PANDEMIC_SETTINGS, Observations, from_data

LEAST_EFFECTIVE_SIZE = 100
# The stored family tree grows with the quarters and with the root of the particles. A century may have the most.
LARGEST_TREE = 400**2 * 50_000

# fmt: off
SOURCE = Choice(name="source", label="History", default="data", main=True,
                options={"data": "Data", "simulated": "Simulated"},
                help="A simulated history comes from the model itself, so the truth about it is known.")
MEASUREMENT_ERROR = Number(name="measurement_error", label="Measurement error", unit="% of variance", main=True,
                           default=25, low=5, high=75, step=5, provenance="printed",
                           help="The share of each series' variance that is treated as noise.")
SAMPLE = (
    Quarter(name="sample_start", label="First quarter", help="Auto is 1985Q1, if the data reach back that far."),
    Quarter(name="sample_end", label="Last quarter", help="Auto is the last quarter with GDP."),
    *PANDEMIC_SETTINGS,
)


def filter_settings(model: StructuralModel) -> tuple[Setting, ...]:
    others = " and ".join(model.variable(each.variable).label for each in model.measurement.others)
    particles = model.measurement.particles or (10_000 if len(model.shocks) > 1 else 5000)
    return (
        Choice(name="observe", label="Filter on", default="all", main=bool(others),
               options={"all": "All series", "gdp": "GDP alone"},
               help=f"{others}: used when loaded." if others else "This model observes GDP growth and nothing else."),
        MEASUREMENT_ERROR,
        *SAMPLE,
        Number(name="particles", label="Particles", default=particles, low=500,
               high=50_000, step=500, whole=True, stops=(500, 1000, 2000, 5000, 10_000, 20_000, 50_000),
               help="More are slower and less noisy."),
        SEED,
    )
# fmt: on


def observed_series(model: StructuralModel, settings: Settings) -> tuple[str, ...]:
    if settings.get("source") == "simulated":
        return ()
    return tuple(each.series for each in model.measurement.observables) if settings["observe"] == "all" else ("gdp",)


def not_missed(series: Collection[str], loaded: Collection[str]) -> set[str]:
    """Those that are absent, but for the two that can be downloaded, which a result then reports as missing."""
    return set(series) - set(loaded) - {"gdp", "leverage"}


def observe(model: StructuralModel, dataset: Dataset, settings: Settings, usual_end: str = "") -> Observations:
    seen = from_data(model.measurement, dataset, settings, usual_end)
    most = LARGEST_TREE // len(seen.dates) ** 2
    if settings.get("particles", 0) > most:
        raise BadInput(
            f"Filtering {len(seen.dates):,} quarters, from {seen.dates[0]} to {seen.dates[-1]}, with "
            f"{settings['particles']:,} particles would take too much memory. Shorten the sample with sample_start "
            f"and sample_end, or set particles to {most:,} or fewer."
        )
    return seen


def _doubtful(found: Arrays) -> tuple[Flags, Flags]:
    return found["effective_sample_size"] < LEAST_EFFECTIVE_SIZE, found["outside_grid"] > 50


def flag_quarters(found: Arrays, seen: Observations, draft: ResultBuilder) -> None:
    """Marks, in the table `history`, the quarters in which the filter is less reliable or growth is left out."""
    starved, strayed = _doubtful(found)
    flags = {"unreliable": starved | strayed, "growth_ignored": seen.ignored[:, 0]}
    draft.columns("history", {name: flag.astype(int) for name, flag in flags.items()}, "0 or 1")
    caution(found, seen, draft)


def caution(found: Arrays, seen: Observations, draft: ResultBuilder) -> None:
    starved, strayed = _doubtful(found)
    if starved.any():
        draft.warnings.append(
            f"The filter is unreliable in {_spans(seen.dates, starved)}: fewer than {LEAST_EFFECTIVE_SIZE} particles "
            "carry the weight. Use more particles or a larger measurement error."
        )
    if strayed.any():
        serious = strayed.mean() > 0.1 or (found["run_weight"][strayed] > 50).any()
        (draft.warnings.append if serious else draft.footnote)(
            f"The filter is less reliable in {_spans(seen.dates, strayed)}: most particles lie outside the grid on "
            "which the model was solved."
        )
    if seen.ignored.any():
        draft.notes.append(
            f"GDP growth in {_spans(seen.dates, seen.ignored[:, 0])} is treated as missing: the model has no "
            "pandemic, and could explain it only by inventing a run."
        )


def _spans(dates: list[str], flagged: Flags) -> str:
    spans = [dates[first] if first == last else f"{dates[first]}–{dates[last]}" for first, last in spells(flagged)]
    return ", ".join(spans[:6]) + (f" and {len(spans) - 6} more spells" if len(spans) > 6 else "")
