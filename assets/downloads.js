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
    [...table.rows].map((row) => [...row.cells].map((each) => [...each.childNodes].map((part) => part.textContent.trim()).filter(Boolean).join(", ")));

  function saveCsv(rows, name) {
    const text = rows.map((row) => row.map(cell).join(",")).join("\r\n");
    page.save(new Blob([`\ufeff${text}\r\n`], { type: "text/csv" }), `${name}.csv`); // the mark tells Excel it is UTF-8
  }

  function saveImage({ data, layout }, format, filename) {
    const figure = structuredClone({ data: data.filter((trace) => trace.opacity !== 0), layout });
    window.Plotly.downloadImage(figure, { format, filename, width: 900, height: 600, scale: format === "png" ? 2 : 1 });
  }

  const GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega".split(" ");
  const LATEX = {
    "\\": "\\textbackslash{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}", "<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "*": "{*}",
    "−": "$-$", "×": "$\\times$", "≤": "$\\le$", "≥": "$\\ge$", "±": "$\\pm$", "…": "\\dots{}", "–": "--", "\u00a0": "~", "Θ": "$\\Theta$", "Δ": "$\\Delta$", "\u0304": "",
  };

  function latex(text) {
    return [...text].map((letter) => {
      const greek = GREEK[letter.codePointAt(0) - 0x3b1], lowered = "₀₁₂₃₄₅₆₇₈₉".indexOf(letter), raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".indexOf(letter);
      if (lowered >= 0) return `$_${lowered}$`;
      if (raised >= 0) return `$^{${raised > 9 ? "-" : raised}}$`;
      return LATEX[letter] ?? (greek && greek !== "o" ? `$\\${greek}$` : "&%$#_{}".includes(letter) ? `\\${letter}` : letter);
    }).join("").replaceAll("$$", "${}$");
  }

  function saveLatex(table, title, name) {
    const [header, ...rows] = tableRows(table);
    // Columns of sentences wrap, and columns of numbers are set to the right.
    const kinds = header.map((_, index) => {
      const longest = Math.max(...rows.filter((row) => row.length > 1).map((row) => row[index].length));
      return longest > 40 ? "p{4.5cm}" : index ? "r" : "l";
    });
    const line = (row) => `${row.length > 1 ? row.map(latex).join(" & ") : `\\multicolumn{${header.length}}{l}{\\emph{${latex(row[0])}}}`} \\\\`;
    const lines = [
      "% Needs \\usepackage{booktabs}.", "\\begin{table}", "\\centering\\small", `\\caption{${latex(title)}}`, `\\begin{tabular}{${kinds.join("")}}`,
      "\\toprule", line(header), "\\midrule", ...rows.map(line), "\\bottomrule", "\\end{tabular}", "\\end{table}", "",
    ];
    page.save(new Blob([lines.join("\n")], { type: "application/x-tex" }), `${name}.tex`);
  }

  document.addEventListener("click", (event) => {
    const kind = event.target.closest("[data-download]")?.dataset.download;
    if (!kind) return;
    const panel = event.target.closest("figure"), { file } = panel.dataset;
    const [chart, table] = [panel.querySelector("[data-chart]"), panel.querySelector("table")];
    if (kind === "csv") saveCsv(chart ? chartRows(page.figureOf(chart)) : tableRows(table), file);
    else if (kind === "latex") saveLatex(table, panel.querySelector("h4").textContent, file);
    else saveImage(page.figureOf(chart), kind, file);
  });
})();
