// Puts the server's markup and figures on the page. A saved report uses it too.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const CONFIG = { displayModeBar: false, showSendToCloud: false, responsive: true, showTips: false };
  const chartsIn = (parent) => [...parent.querySelectorAll("[data-chart]")];
  const wanted = new WeakMap(); // by chart: the figure that it has yet to show

  function draw(chart) {
    const figure = wanted.get(chart);
    if (!wanted.delete(chart) || !chart.isConnected) return;
    const isNew = !chart.layout;
    window.Plotly.react(chart, figure.data, figure.layout, CONFIG);
    if (!isNew) return;
    chart.on("plotly_click", ({ points }) => {
      const settings = chart.layout.meta === "clickable" && points[0].customdata;
      if (settings) page.address?.change(settings);
    });
  }

  // Drawing is the larger part of a slider's wait, so what is in sight goes first.
  page.drawCharts = async (parent, figures) => {
    const charts = chartsIn(parent);
    charts.forEach((chart, index) => wanted.set(chart, figures[index]));
    charts.filter((chart) => chart.getBoundingClientRect().top < innerHeight).forEach(draw);
    if (charts.some((chart) => wanted.has(chart))) await new Promise((resume) => setTimeout(resume));
    charts.forEach(draw);
  };

  // A chart that is already there is kept and redrawn, which is quicker than making it anew.
  page.paint = (pane, { html, figures }) => {
    const template = document.createElement("template");
    template.innerHTML = html;
    const old = chartsIn(pane);
    for (const chart of chartsIn(template.content)) {
      const same = old.findIndex((each) => each.dataset.chart === chart.dataset.chart);
      if (same < 0) continue;
      old[same].style.height = chart.style.height;
      chart.replaceWith(...old.splice(same, 1));
    }
    old.forEach((chart) => window.Plotly.purge(chart));
    pane.replaceChildren(template.content);
    return page.drawCharts(pane, figures);
  };
})();
