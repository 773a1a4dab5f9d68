// The Data tab's script. An upload is one parameter of the address, upload.ID=v1.WORD.WORD; see docs/data.md.
(() => {
  "use strict";
  const parameter = (identity) => `upload.${identity}`;
  const query = () => new URLSearchParams(location.search);
  // Other data may not hold the quarter that the forecast was made from.
  const write = (name, value) => window.runrisk.address.change({ [name]: value, forecast_from: "" });

  // ---- Sending files

  function say(text, className) {
    const line = Object.assign(document.createElement("p"), { textContent: text, className });
    document.getElementById("upload-status")?.append(line);
    return line;
  }

  async function send(file, limits) {
    if (file.size > Number(limits.bytes)) {
      return `${file.name} is more than the limit of ${limits.bytes / 2 ** 20} MB; keep only what you need.`;
    }
    if ([...query().keys()].filter((name) => name.startsWith(parameter(""))).length >= Number(limits.files)) {
      return `${file.name} was not added, as a link holds ${limits.files} uploads at most; remove one first.`;
    }
    try {
      const reply = await fetch(`api/v1/uploads?${new URLSearchParams({ name: file.name })}`, {
        method: "POST",
        headers: { "Content-Type": "application/octet-stream" },
        body: file,
      });
      const answer = await reply.json();
      if (!reply.ok) return answer.error;
      write(answer.parameter, query().get(answer.parameter) ?? answer.value);
    } catch {
      return `${file.name} could not be sent. Check that it is a file and that the server is running.`;
    }
  }

  async function sendAll(files) {
    const limits = { ...document.getElementById("drop").dataset };
    document.getElementById("upload-status").replaceChildren();
    for (const file of files) {
      const waiting = say(`Reading ${file.name}…`, "caption");
      const refusal = await send(file, limits);
      waiting.remove();
      if (refusal) say(refusal, "failure");
    }
  }

  document.addEventListener("click", (event) => {
    const removed = event.target.closest("[data-remove]");
    if (removed) {
      write(parameter(removed.dataset.remove), "");
      document.getElementById("choose-files").focus();
    }
    if (!event.target.closest("#choose-files")) return;
    const picker = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    picker.addEventListener("change", () => sendAll([...picker.files]));
    picker.click();
  });

  // Anywhere on the tab will do: a near miss would otherwise leave the page to open the file.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      const target = document.getElementById("drop");
      if (!target || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      target.classList.toggle("over", kind === "dragover");
      if (kind === "drop") sendAll([...event.dataTransfer.files]);
    });
  }

  // ---- Saying how a file is read

  let inHand; // the card is drawn anew after a choice, and the keyboard should keep its place

  // Each word replaces any with its key, and a bare key only removes one. `stale` tells other words that must go.
  function choose(element, words, stale = () => false) {
    const identity = element.closest("[data-upload]").dataset.upload;
    const keys = words.map((word) => word.split("-")[0]);
    const before = query().get(parameter(identity)).split(".");
    const kept = before.filter((word) => !keys.includes(word.split("-")[0]) && !stale(word));
    write(parameter(identity), [...kept, ...words.filter((word) => word.includes("-"))].join("."));
  }

  const inCard = (element, selector) =>
    `[data-upload="${CSS.escape(element.closest("[data-upload]").dataset.upload)}"] ${selector}`;
  // As `link_value` in data/reading/choices.py writes it.
  const encoded = (text) =>
    Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte))
      .map((letter) => (/[a-z0-9]/i.test(letter) ? letter : `_${letter.charCodeAt(0).toString(16).padStart(2, "0")}`))
      .join("");

  document.addEventListener("change", ({ target }) => {
    const typed = target.closest("[data-typed]");
    if (typed) choose(typed, [[typed.dataset.typed, encoded(target.value.trim())].filter(Boolean).join("-")]);
    if (!target.matches("[data-choice]")) return;
    const { choice } = target.dataset;
    inHand = inCard(target, `[aria-label="${CSS.escape(target.getAttribute("aria-label"))}"]`);
    // A cell or a value of one sheet means nothing on another.
    const stale = (word) => choice === "sheet" && /^(first_date|wc\d+)-/.test(word);
    choose(target, [[choice, target.value].filter(Boolean).join("-")], stale);
  });

  // ---- Pointing at a cell of the grid

  const CELL = ".upload-grid tbody td";

  function point(cell) {
    const { sheet, across } = cell.closest("table").dataset;
    const [row, column] = [cell.parentElement.dataset.row, cell.cellIndex];
    const pointer = cell.closest(".upload-grid").querySelector("[data-pointer]");
    const series = pointer.value;
    inHand = inCard(cell, `${CELL}[tabindex="0"]`);
    if (series === "first_date") {
      pointer.value = "gdp"; // the next thing to say
      return choose(cell, [`first_date-r${row}c${column}`, ...(sheet ? [`sheet-${sheet}`] : [])]);
    }
    const key = (sheet ? `s${sheet}` : "") + (across ? `r${row}` : `c${column}`);
    choose(cell, [`${key}-${series}`], (word) => /^(s\d+)?[cr]\d+-/.test(word) && word.split("-")[1] === series);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.matches("[data-word]")) choose(target, [target.dataset.word]);
    if (target.matches(CELL)) point(target);
  });

  document.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (event.key === "Enter" && cell.closest?.("[data-typed]")) {
      event.preventDefault();
      cell.blur(); // which reports the change
    }
    if (!cell.matches?.(CELL)) return;
    const inRow = (row) => row?.cells[cell.cellIndex];
    const next = {
      ArrowLeft: cell.previousElementSibling,
      ArrowRight: cell.nextElementSibling,
      ArrowUp: inRow(cell.parentElement.previousElementSibling),
      ArrowDown: inRow(cell.parentElement.nextElementSibling),
    }[event.key];
    if (event.key === "Enter" || event.key === " ") point(cell);
    else if (next?.matches("td")) {
      if (next.tabIndex < 0) next.tabIndex = -1; // so that it can take the focus
      next.focus();
    } else return;
    event.preventDefault();
  });

  document.addEventListener("pointerdown", () => (inHand = undefined));
  const placed = new WeakSet();
  new MutationObserver(() => {
    for (const grid of document.querySelectorAll(".upload-grid .scrolls")) {
      if (placed.has(grid)) continue;
      placed.add(grid);
      // Far enough to show what was read.
      const marked = [...grid.querySelectorAll("td.series")].slice(0, 3).pop() ?? grid.querySelector("td.dates");
      const [cell, frame] = [marked ?? grid, grid].map((each) => each.getBoundingClientRect());
      grid.scrollBy(Math.max(cell.right - frame.right, 0), Math.max(cell.bottom - frame.bottom, 0));
    }
    if (inHand && document.activeElement === document.body) document.querySelector(inHand)?.focus({ preventScroll: true });
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
