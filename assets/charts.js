// Puts the server's markup and figures on the page. A saved report uses it too.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const CONFIG = { displayModeBar: false, showSendToCloud: false, responsive: true, showTips: false };
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  const LEAST_FILL = 0.7; // of a vertical axis, below which it is drawn anew
  const chartsIn = (parent) => [...parent.querySelectorAll("[data-chart]")];
  const states = new WeakMap(); // by chart: the figure that it has yet to show, its form, and the drawing under way

  // All of a figure but the heights and names of its lines.
  const formOf = ({ data, layout }) => JSON.stringify([layout, data.map(({ y, name, ...rest }) => rest)]);

  function suitsAxis(chart, { data }) {
    const { type, range } = chart.layout.yaxis;
    if (type !== "linear" || !range || data.some((trace) => trace.mode !== "lines")) return false;
    const heights = data.flatMap((trace) => trace.y).filter((height) => height !== null);
    const [low, high] = [Math.min(...heights), Math.max(...heights)];
    return low >= range[0] && high <= range[1] && high - low >= LEAST_FILL * (range[1] - range[0]);
  }

  // Dates are chosen by the server, which does not know how wide the chart will be.
  function thinDates(chart) {
    const labels = chart.layout.xaxis.ticktext;
    if (!labels?.length) return;
    const every = Math.ceil((labels.length * (7 * labels[0].length + 12)) / (chart.clientWidth - 64));
    chart.querySelectorAll(".xtick").forEach((tick, index) => (tick.style.visibility = index % every ? "hidden" : ""));
  }

  // Moving the lines takes a third of the time of a redraw, and axes that hold still are easier to read by.
  async function drawLatest(chart, state) {
    const { figure } = state;
    state.figure = undefined;
    if (!figure || !chart.isConnected) return;
    const [before, form] = [state.form, (state.form = formOf(figure))];
    if (before === form && !document.hidden && suitsAxis(chart, figure)) {
      return window.Plotly.animate(chart, { data: figure.data.map(({ y, name }) => ({ y, name })) }, AT_ONCE);
    }
    await window.Plotly.react(chart, figure.data, figure.layout, CONFIG);
    if (before) return;
    thinDates(chart);
    chart.on("plotly_afterplot", () => thinDates(chart));
    chart.on("plotly_click", ({ points }) => {
      const settings = chart.layout.meta === "clickable" && points[0].customdata;
      if (settings) page.address?.change(settings);
    });
  }

  function draw(chart) {
    const state = states.get(chart);
    return (state.drawing = state.drawing.then(() => drawLatest(chart, state)).catch(reportError));
  }

  // New charts are slow to make, so those in sight go first.
  page.drawCharts = async (parent, figures) => {
    const charts = chartsIn(parent);
    const below = charts.filter((chart) => !states.has(chart) && chart.getBoundingClientRect().top > innerHeight);
    charts.forEach((chart, index) => {
      if (!states.has(chart)) states.set(chart, { drawing: Promise.resolve() });
      states.get(chart).figure = figures[index];
    });
    await Promise.all(charts.filter((chart) => !below.includes(chart)).map(draw));
    if (below.length) await new Promise((resume) => setTimeout(resume));
    await Promise.all(below.map(draw));
  };

  // Changes only what differs, so that charts, the keyboard's place and a table's scrolling all stay.
  function morph(parent, wanted) {
    const [had, next] = [[...parent.childNodes], [...wanted.childNodes]];
    if (had.length !== next.length) return parent.replaceChildren(...next);
    had.forEach((node, index) => {
      const twin = next[index];
      const isChart = node.dataset?.chart !== undefined;
      const alike = isChart
        ? node.dataset.chart === twin.dataset?.chart && node.style.height === twin.style.height
        : node.nodeName !== "SELECT" && node.cloneNode().isEqualNode(twin.cloneNode());
      if (!alike) node.replaceWith(twin);
      else if (!isChart && node.nodeType === Node.ELEMENT_NODE) morph(node, twin);
    });
  }

  page.paint = (pane, { html, figures }) => {
    const template = Object.assign(document.createElement("template"), { innerHTML: html });
    const old = chartsIn(pane);
    morph(pane, template.content);
    old.filter((chart) => !chart.isConnected).forEach((chart) => window.Plotly.purge(chart));
    return page.drawCharts(pane, figures);
  };
})();
