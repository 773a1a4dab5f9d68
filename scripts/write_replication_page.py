"""Write docs/replication.md from each model's `replication` view. Arguments name data files or folders."""

import sys
from pathlib import Path

from runrisk.analysis import Result, run
from runrisk.analysis.catalogue import MODELS
from runrisk.analysis.views.replication.verdicts import MISS, RULE
from runrisk.components.figures.parts.numerals import number
from runrisk.components.figures.replication import opening, scorecard
from runrisk.models.spec.variables import equation_label

INTRODUCTION = f"""# What replicates

`make replication` writes this page from the view `replication`, which is the tab *Scorecard*. That tab also
links to each of a paper's figures and tables. Each number is computed at the paper's settings, with the default
sample sizes and seed 0. A match to a target shows only that a calibration worked.

{RULE}

A paper's smaller models, regressions and other figures are *exercises* of the same view, and follow the model's
settings. Each model's are listed under its scorecard. `--set exercise=regressions` picks one at the command line."""


def table(rows: list[list[str]]) -> str:
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def section(result: Result) -> list[str]:
    card = scorecard(result)
    rows = [[f"{title}, {unit}" if unit else title for title, unit in card.columns]]
    for row in card.rows:
        rows += [[f"**{row.heading}**", *[""] * len(row.cells)]] if row.heading else []
        label = f"{row.label} ({row.unit})" if row.unit else row.label
        rows.append([label, *(f"**{cell}**" if cell == MISS else cell for cell in row.cells)])
    parts = [f"## `{result.meta['model']}`", *opening(result), table(rows)]
    if exercises := MODELS[result.meta["model"]].paper.exercises:
        parts.append(table([["`exercise`", "Shows"], *([f"`{each.name}`", each.title] for each in exercises)]))
    if "accuracy" in result.tables:
        errors = result.tables["accuracy"]
        heading = f"log₁₀ error at {result.meta['states_checked']:,} simulated states"
        parts += [
            table(
                [
                    [heading, *map(equation_label, errors["equation"])],
                    ["Mean", *(number(each, 1) for each in errors["mean_error"])],
                    ["Largest", *(number(each, 1) for each in errors["largest_error"])],
                ]
            ),
            f"{result.summary['outside_grid']:.1f}% of simulated quarters lie outside the grid.",
        ]
    data = "; ".join(f"{each['label']}, {each['first']} to {each['last']}" for each in result.meta["data"].values())
    return [*parts, f"Data: {data}."] if data else parts


def main() -> None:
    results = [run(name, "replication", data=sys.argv[1:]) for name in MODELS]
    if lacking := {name for result in results for name in result.meta["missing_data"]}:
        sys.exit(
            f"These series are not loaded: {', '.join(sorted(lacking))}. Name their files or folders with DATA=..."
        )
    counts = [
        [
            f"[`{each.meta['model']}`](#{each.meta['model']})",
            *(str(each.summary[name]) for name in ("matches", "close", "misses")),
        ]
        for each in results
    ]
    parts = [INTRODUCTION, table([["Model", "Matches", "Close", "Misses"], *counts])]
    parts += [part for result in results for part in section(result)]
    target = Path(__file__).resolve().parents[1] / "docs" / "replication.md"
    target.write_text("\n\n".join(parts) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
