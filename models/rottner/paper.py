"""Figures printed in the paper. They are shown as the comparison and never enter a computation."""

from ..published import Published

_TABLE_2_COLUMNS = "crisis_rate", "bank_share", "mean_output", "sd_output_growth", "mean_leverage", "sd_leverage"


def _table_2(with_runs: tuple[float, ...], without: tuple[float, ...]) -> dict[str, float]:
    names = [*_TABLE_2_COLUMNS, *(f"no_sunspot_{name}" for name in _TABLE_2_COLUMNS)]
    return dict(zip(names, with_runs + without, strict=True))


PUBLISHED = (
    Published(
        source="",
        view="moments",
        settings={},
        figures=_table_2((2.54, 32.6, 0.986, 0.52, 14.8, 2.04), (0, 38.6, 0.994, 0.47, 14.5, 1.59)),
        fitted=("crisis_rate", "bank_share", "sd_leverage"),
    ),
    Published(
        source="",
        view="moments",
        settings={"leverage_tax": 0.25},
        figures=_table_2((1.83, 31.3, 0.982, 0.505, 14.7, 2.00), (0, 35.3, 0.987, 0.47, 14.5, 1.67)),
    ),
    # Section 4.3.
    Published(source="", view="events", settings={}, figures={"crisis_output_growth": -2, "prior_run_probability": 4}),
    # Section 5, on the author's own leverage series.
    Published(
        source="",
        view="history",
        settings={},
        figures={"peak_run_probability": 5, "peak_year_probability": 20, "peak_run_weight": 97},
    ),
)
