// Draws a figure's lines, areas and labels over plotly's axes, many times faster than plotly can redraw them.
// It knows where the axes lie from the ranges and margins that we gave plotly, and reads nothing else of it.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const SVG = "http://www.w3.org/2000/svg";
  const DASHES = { dash: "9 9", dot: "3 3" };
  const PADDING = 0.05; // of an axis, beyond the data
  const layers = new WeakMap();
  const visible = (data) => data.filter((trace) => trace.opacity !== 0);

  // A value's place in the units of the axis's range, or NaN where it has none.
  function placing({ type, categoryarray }) {
    if (categoryarray) return (value) => (typeof value === "string" ? categoryarray.indexOf(value) : (value ?? NaN));
    return type === "log" ? (value) => (value > 0 ? Math.log10(value) : NaN) : (value) => value ?? NaN;
  }

  // The range that a figure needs on one axis.
  function extent({ data, layout }, name) {
    const axis = layout[`${name}axis`];
    if (axis.range) return axis.range;
    const { include = [], clipmax = Infinity } = axis.autorangeoptions ?? {};
    const values = [...visible(data).flatMap((trace) => trace[name]), ...include, ...(axis.rangemode === "tozero" ? [0] : [])];
    const places = values.map(placing(axis)).filter(Number.isFinite);
    const [low, high] = [Math.min(...places), Math.min(Math.max(...places), clipmax)];
    const margin = name === "y" ? PADDING * (high - low || 1) : 0;
    return places.length ? [low - margin, high + margin] : [Infinity, -Infinity];
  }

  const canDraw = ({ data, layout }) =>
    visible(data).every((trace) => !trace.type && !trace.error_x?.array) && (layout.xaxis.type !== "category" || layout.xaxis.categoryarray);

  // `axes` is the layout that plotly has drawn.
  function* shapesOf({ data, layout }, axes, width, height) {
    const size = axes.font.size, growth = Math.sqrt(size / 12);
    const scale = (axis, length, flipped) => {
      const [place, [low, high]] = [placing(axis), axis.range];
      return (value) => length * (flipped ? high - place(value) : place(value) - low) / (high - low);
    };
    const [toX, toY] = [scale(axes.xaxis, width, false), scale(axes.yaxis, height, true)];
    const path = (runs, end = "") => runs.map((run) => `M${run.map(([x, y]) => `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`).join("L")}${end}`).join("");
    const stroke = ({ color, width: thickness, dash }) => ({ stroke: color, "stroke-width": thickness * growth, "stroke-dasharray": DASHES[dash] ?? "none", fill: "none" });
    const area = (d, fill) => ["path", { d, fill, stroke: "none" }];

    for (const { type, x0, x1, fillcolor, line } of layout.shapes.filter(({ yref }) => yref === "paper")) {
      const [left, right] = [toX(x0), toX(x1)];
      yield type === "rect" ? area(`M${left},0H${right}V${height}H${left}Z`, fillcolor) : ["path", { d: `M${left},0V${height}`, ...stroke(line) }];
    }
    let previous = [];
    for (const trace of visible(data)) {
      let runs = [[]]; // stretches with no gap
      trace.x.forEach((value, index) => {
        const point = [toX(value), toY(trace.y[index])];
        if (point.every(Number.isFinite)) runs.at(-1).push(point);
        else runs.push([]);
      });
      runs = runs.filter((run) => run.length);
      const points = runs.flat();
      if (!points.length) continue;
      if (trace.fill === "toself") yield area(path(runs, "Z"), trace.fillcolor);
      if (trace.fill === "tonexty") yield area(path([[...points, ...previous.toReversed()]], "Z"), trace.fillcolor);
      if (trace.fill === "tozeroy") yield area(path([[[points[0][0], toY(0)], ...points, [points.at(-1)[0], toY(0)]]], "Z"), trace.fillcolor);
      if (trace.mode.includes("lines") && trace.line.width) yield ["path", { d: path(runs), ...stroke(trace.line) }];
      if (trace.mode.includes("markers")) {
        const dots = { ...stroke({ color: trace.marker.color, width: trace.marker.size }), "stroke-linecap": "round" };
        yield ["path", { d: path(points.map((point) => [point]), "h0"), ...dots }];
      }
      if (trace.mode === "text") {
        const [vertical, side] = trace.textposition.split(" "), [[x, y]] = points;
        const place = { x, y: y + size * { top: -0.3, middle: 0.35, bottom: 1 }[vertical] };
        yield ["text", { ...place, fill: trace.textfont.color, "text-anchor": { left: "end", center: "middle", right: "start" }[side] }, trace.text[0]];
      }
      previous = points;
    }
  }

  // Elements are reused, and only attributes that differ are set, so that the browser restyles next to nothing.
  function draw(chart, figure) {
    const { width, height, margin } = chart.layout;
    const [across, up] = [width - margin.l - margin.r, height - margin.t - margin.b];
    if (!layers.has(chart)) {
      layers.set(chart, chart.appendChild(document.createElementNS(SVG, "svg")));
      chart.classList.add("sketched");
    }
    const layer = layers.get(chart), shapes = [...shapesOf(figure, chart.layout, across, up)];
    assign(layer, { class: "overlay", style: `left: ${margin.l}px; top: ${margin.t}px; width: ${across}px; height: ${up}px` });
    shapes.forEach(([tag, attributes, text], index) => {
      let element = layer.children[index];
      if (element?.tagName !== tag) element = layer.insertBefore(document.createElementNS(SVG, tag), element ?? null);
      assign(element, attributes);
      if (text) page.setText(element, text);
    });
    while (layer.children.length > shapes.length) layer.lastChild.remove();
  }

  function assign(element, attributes) {
    const old = element.assigned ?? {};
    for (const name in old) name in attributes || element.removeAttribute(name);
    for (const name in attributes) old[name] === attributes[name] || element.setAttribute(name, attributes[name]);
    element.assigned = attributes;
  }

  function clear(chart) {
    layers.get(chart)?.remove();
    layers.delete(chart);
    chart.classList.remove("sketched");
  }

  page.overlay = { draw, clear, extent, canDraw };
})();
