// Saves a chart or table as the person sees it. The CSV is read off the chart, so the two cannot differ.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});

  page.save = (blob, name) => {
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    link.click();
    setTimeout(URL.revokeObjectURL, 10000, link.href);
  };

  function cell(value) {
    if (value === null || typeof value === "number") return value ?? "";
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value; // a spreadsheet would run it as a formula
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  function chartRows({ data, layout }) {
    const surfaces = data.some((trace) => trace.z);
    const rows = [["series", layout.xaxis.title.text || "date", layout.yaxis.title.text, ...(surfaces ? ["value"] : [])]];
    for (const trace of data) {
      const name = trace.meta ?? trace.name;
      if (trace.z) trace.z.forEach((row, j) => row.forEach((z, i) => rows.push([name, trace.x[i], trace.y[j], z])));
      else trace.x.forEach((x, i) => rows.push([name, x, trace.y[i], ...(surfaces ? [null] : [])]));
    }
    return rows;
  }

  const tableRows = (table) =>
    [...table.rows].map((row) => [...row.cells].map((each) => each.innerText.trim().replace(/\s*\n\s*/g, ", ")));

  function saveCsv(rows, name) {
    const text = rows.map((row) => row.map(cell).join(",")).join("\r\n");
    page.save(new Blob([`\ufeff${text}\r\n`], { type: "text/csv" }), `${name}.csv`); // the mark tells Excel it is UTF-8
  }

  function savePng({ data, layout }, title, name) {
    const alone = {
      ...layout,
      title: { text: title, x: 0.02, font: { size: 18 } },
      font: { ...layout.font, size: 14 },
      margin: { l: 70, r: 24, t: 56, b: 60 },
      showlegend: true,
      legend: { orientation: "h", y: -0.18, traceorder: "normal" },
    };
    const figure = JSON.parse(JSON.stringify({ data, layout: alone }));
    window.Plotly.downloadImage(figure, { format: "png", width: 900, height: 540, scale: 2, filename: name });
  }

  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-download]");
    if (!button) return;
    const figure = button.closest("figure");
    const plot = figure.querySelector(".js-plotly-plot");
    if (button.dataset.download === "png") savePng(plot, figure.querySelector("h3").textContent, figure.dataset.file);
    else saveCsv(plot ? chartRows(plot) : tableRows(figure.querySelector("table")), figure.dataset.file);
  });
})();
