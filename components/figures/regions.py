"""The chart for `regions`."""

import numpy as np

from .chart import BASELINE, DATA, RUN, SCENARIO, Chart, Comparison, Drawing, Key, Section, listed, tint

FIGURES = {"fragile_share": 2, "resting_leverage": 1, "resting_distance": 4}
TIME_SPENT = 50, 90  # percent of quarters inside each contour


def draw(comparison: Comparison) -> Drawing:
    model, result, settings = comparison.model, comparison.scenario, comparison.scenario.meta["settings"]
    table, frontier = result.tables["map"], result.tables["frontier"]
    shock, distance = model.shocks[model.shock_index(settings["mapped_shock"])], model.variable("distance")
    other = " and ".join(each.label for each in model.shocks if each != shock)
    x, y = frontier["leverage"].to_numpy(), table["shock"].unique()

    def surface(column: str) -> dict[str, object]:
        return {"x": listed(x), "y": listed(y), "z": table[column].to_numpy().reshape(len(x), len(y)).T.tolist()}

    chart = Chart(
        f"{distance.label} in a fire sale",
        f"Last quarter's leverage ({result.meta['units']['leverage']})",
        f"{shock.label} shock (standard deviations)",
        height=520,
        x_axis={"range": [x[0], x[-1]]},
        y_axis={"range": [y[0], y[-1]], "zeroline": False},
        layout={"hovermode": "closest", "margin": {"l": 52, "r": 12, "t": 14, "b": 42}},
    )
    # The colour jumps at one, where the economy turns fragile, and deepens away from it on either side.
    low, high = min(table["distance"].min(), 0.999), max(table["distance"].max(), 1.001)
    split = (1 - low) / (high - low)
    chart.keys += [Key("Fragile: a run is possible", "#f3b68a", "area"), Key("Safe", "#d3e4f3", "area")]
    chart.add(
        None,
        type="heatmap",
        name=distance.label,
        zsmooth="best",
        zmin=low,
        zmax=high,
        colorscale=[[0, "#ea9458"], [split, "#fbdcc4"], [split, "#f2f7fc"], [1, "#9cc2e4"]],
        colorbar={"title": {"text": distance.label, "side": "right"}, "thickness": 12, "outlinewidth": 0},
        hovertemplate=f"Leverage %{{x:.1f}}<br>Shock %{{y:+.2f}}<br><b>{distance.label} %{{z:.4f}}</b><extra></extra>",
        **surface("distance"),
    )
    chart.add(
        Key("Where the economy spends its time", tint(SCENARIO, 0.8), "solid"),
        type="contour",
        name="Where the economy spends its time",
        meta="Percent of quarters in cells visited at least as often",
        showscale=False,
        hoverinfo="skip",
        line={"color": tint(SCENARIO, 0.8), "width": 1.3},
        contours={
            "coloring": "none",
            "start": TIME_SPENT[0],
            "end": TIME_SPENT[1],
            "size": np.ptp(TIME_SPENT).item(),
            "showlabels": True,
            "labelfont": {"color": SCENARIO},
        },
        **surface("time_spent"),
    )
    if comparison.baseline:
        before = comparison.baseline.tables["frontier"]
        chart.line(
            before["leverage"], before["shock"], f"{comparison.baseline_name}, frontier", BASELINE, hoverinfo="skip"
        )
    chart.line(x, frontier["shock"], f"{comparison.name}, frontier", RUN, hoverinfo="skip")
    worse = f"Frontier if {other} is one standard deviation worse"
    chart.line(x, frontier["shock_if_worse"], worse, RUN, "dash", hoverinfo="skip")
    chart.dots([result.summary["resting_leverage"]], np.zeros(1), "Resting point", DATA, size=9)
    chart.traces[-1]["hoverinfo"] = "skip"

    caption = (
        f"A run can succeed where the {distance.label.lower()} is below one. Each level of leverage is the "
        f"equilibrium after {model.boom.quarters} quarters of boom or slump, and the {other} shock is held at "
        f"{settings['other_shock']:g} standard deviations. The contours enclose {TIME_SPENT[0]}% and {TIME_SPENT[1]}% "
        f"of {result.meta['simulation']['quarters']:,} simulated quarters. Hover for the ratio."
    )
    return Drawing(FIGURES, [Section("Which shocks make a run possible", caption, [chart], "one")])
