// Puts the server's markup and figures on the page. A saved report uses it too.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false }, mode: "immediate" };
  const LEAST_FILL = 0.7; // of a vertical axis, below which it is drawn anew
  const NARROW = 620; // pixels, below which a chart shows its annotations named "narrow", and not those named "wide"
  const chartsIn = (parent) => [...parent.querySelectorAll("[data-chart]")];
  const states = new WeakMap(); // by chart: its figure, the form in which that was last drawn, and the drawing under way

  // The server's figure is complete. On the page its title, unit, legend and source stand around it, and type
  // grows with the stylesheet's. Axes that a drag holds have fixed margins, so that the drag knows where they lie.
  function forPage(chart, { data, layout }) {
    const size = parseFloat(getComputedStyle(chart).fontSize), scale = size / 12;
    const held = page.drag?.heldAxes(chart.dataset.chart);
    const xTitle = layout.xaxis.title.text && !chart.closest(".shared-axis"), yTitle = layout.meta.surface;
    const axis = (name, titled) => ({
      ...structuredClone(layout[`${name}axis`]),
      ...(titled ? {} : { title: undefined }),
      ...(held && { range: [...held[name]], autorange: false, automargin: false }),
    });
    const scaled = (style, key) => (style?.[key] ? { ...style, [key]: style[key] * Math.sqrt(scale) } : style);
    const narrow = chart.clientWidth < NARROW;
    const note = (each) => ({ ...each, visible: true, ...(each.font?.size && { font: { ...each.font, size: each.font.size * scale } }) });
    const margin = { l: (yTitle ? 58 : 44) * scale, r: 14 * scale, t: 7 * scale, b: (xTitle ? 44 : 26) * scale };
    return {
      data: data.map((trace) => ({ ...trace, ...(trace.line && { line: scaled(trace.line, "width") }), ...(trace.marker && { marker: scaled(trace.marker, "size") }) })),
      layout: {
        ...layout,
        width: chart.clientWidth,
        height: chart.clientHeight,
        title: { text: "" },
        showlegend: false,
        annotations: layout.annotations.filter(({ name }) => name !== "source" && name !== (narrow ? "wide" : "narrow")).map(note),
        font: { ...layout.font, size },
        margin: Object.fromEntries(Object.entries(margin).map(([side, pixels]) => [side, Math.round(pixels)])),
        xaxis: axis("x", xTitle),
        yaxis: axis("y", yTitle),
      },
    };
  }

  // All of a figure but the heights and names of its lines.
  const formOf = ({ data, layout }) => JSON.stringify([layout, data.map(({ y, name, ...rest }) => rest)]);

  function suitsAxis(chart, { data, layout }) {
    const { type, range } = chart.layout.yaxis;
    if (data.some((trace) => trace.mode !== "lines")) return false;
    if (layout.yaxis.range) return true;
    const heights = data.flatMap((trace) => trace.y).filter((height) => height !== null);
    const [low, high] = [Math.min(...heights), Math.max(...heights)];
    return type === "linear" && low >= range[0] && high <= range[1] && high - low >= LEAST_FILL * (range[1] - range[0]);
  }

  // Dates are chosen by the server, which does not know how wide the chart will be.
  function thinDates(chart) {
    const { xaxis: { ticktext: labels }, font: { size } } = chart.layout;
    if (!labels?.length) return;
    const every = Math.ceil((labels.length * size * (0.62 * labels[0].length + 1)) / (chart.clientWidth - 5 * size));
    chart.querySelectorAll(".xtick").forEach((tick, index) => (tick.style.visibility = index % every ? "hidden" : ""));
  }

  const resizing = new ResizeObserver((entries) => {
    for (const { target: chart } of entries) {
      const { width, height } = chart.layout ?? {};
      if (chart.isConnected && width && (width !== chart.clientWidth || height !== chart.clientHeight)) draw(chart);
    }
  });

  // Moving the lines takes a third of the time of a redraw, and axes that hold still are easier to read by.
  async function drawLatest(chart, state) {
    if (!state.due || !chart.isConnected || !chart.clientWidth) return;
    state.due = false;
    const figure = forPage(chart, state.figure);
    const [before, form] = [state.form, (state.form = formOf(figure))];
    if (before === form && !document.hidden && suitsAxis(chart, figure)) {
      await window.Plotly.animate(chart, { data: figure.data.map(({ y, name }) => ({ y, name })) }, AT_ONCE);
    } else await window.Plotly.react(chart, figure.data, figure.layout, CONFIG);
    if (state.sketch) page.overlay.draw(chart, state.sketch);
    else page.overlay?.clear(chart);
    if (before) return;
    thinDates(chart);
    resizing.observe(chart);
    chart.on("plotly_afterplot", () => thinDates(chart));
    chart.on("plotly_click", ({ points }) => {
      const settings = chart.layout.meta.clickable && points[0].customdata;
      if (settings) page.address?.change(settings);
    });
  }

  function draw(chart) {
    const state = Object.assign(states.get(chart), { due: true });
    return (state.drawing = state.drawing.then(() => drawLatest(chart, state)).catch(reportError));
  }

  function give(chart, figure) {
    states.set(chart, Object.assign(states.get(chart) ?? { drawing: Promise.resolve() }, { figure, sketch: undefined }));
  }

  // New charts are slow to make, so those in sight go first.
  page.drawCharts = async (parent, figures) => {
    const charts = chartsIn(parent);
    const below = charts.filter((chart) => !states.has(chart) && chart.getBoundingClientRect().top > innerHeight);
    charts.forEach((chart, index) => give(chart, figures[index]));
    await Promise.all(charts.filter((chart) => !below.includes(chart)).map(draw));
    if (below.length) await new Promise((resume) => setTimeout(resume));
    await Promise.all(below.map(draw));
  };

  // Changes only what differs, so that charts, open menus, the keyboard's place and a table's scrolling all stay.
  function morph(parent, wanted) {
    let node = parent.firstChild;
    for (let twin = wanted.firstChild; twin; twin = twin.nextSibling) {
      const next = node?.nextSibling, chart = twin.getAttribute?.("data-chart");
      if (!node) parent.append(twin.cloneNode(true));
      else if (node.nodeName !== twin.nodeName || node.getAttribute?.("data-chart") !== chart || ["SELECT", "INPUT"].includes(node.nodeName)) {
        node.replaceWith(twin.cloneNode(true));
      } else if (node.nodeType === Node.TEXT_NODE) node.data === twin.data || (node.data = twin.data);
      else if (chart === null && (!node.isEqualNode(twin) || node.querySelector("select, input"))) {
        for (const name of node.getAttributeNames()) twin.hasAttribute(name) || name === "open" || node.removeAttribute(name);
        for (const { name, value } of twin.attributes) node.getAttribute(name) === value || node.setAttribute(name, value);
        morph(node, twin);
      }
      node = next;
    }
    while (parent.childNodes.length > wanted.childNodes.length) parent.lastChild.remove();
  }

  function setMarkup(pane, markup) {
    const old = chartsIn(pane);
    morph(pane, markup);
    for (const chart of old.filter((each) => !each.isConnected)) {
      resizing.unobserve(chart);
      window.Plotly.purge(chart);
    }
  }

  page.parse = (html) => Object.assign(document.createElement("template"), { innerHTML: html }).content;
  page.setText = (element, text) => (element.firstChild ? (element.firstChild.data = text) : element.append(text));

  page.paint = (pane, { html, figures }) => {
    setMarkup(pane, page.parse(html));
    return page.drawCharts(pane, figures);
  };

  // One frame of a drag. Plotly keeps the axes, and the overlay draws on them. Nothing here measures the page.
  page.sketch = (pane, { markup, figures }) => {
    setMarkup(pane, markup);
    chartsIn(pane).forEach((chart, index) => {
      const held = chart.layout && page.drag.heldAxes(chart.dataset.chart);
      if (held) states.get(chart).sketch = figures[index];
      else give(chart, figures[index]);
      const inPlace = held && ["x", "y"].every((axis) => String(chart.layout[`${axis}axis`].range) === String(held[axis]));
      if (inPlace) page.overlay.draw(chart, figures[index]);
      else draw(chart);
    });
  };

  page.figureOf = (chart) => states.get(chart).figure;
  page.redraw = (parent) => Promise.all(chartsIn(parent).filter((chart) => states.has(chart)).map(draw));
})();
