// Asks the server for the open tab or an export, again and again until its job is done. A newer question ends an older one.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const tabId = Math.random().toString(36).slice(2);
  const PATIENCE = 20000; // milliseconds without a reply before asking again
  const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  const questions = {};
  const statuses = {};
  const element = (id) => document.getElementById(id);
  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
  let offered;

  async function post(name, question) {
    const response = await fetch(`panes/${name}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ tab: tabId, ...question }),
      signal: AbortSignal.timeout(PATIENCE),
    });
    if (!response.ok && response.status !== 500) throw new Error(response.statusText);
    return response.json(); // with a 500, ours says what failed
  }

  function report(name, status) {
    statuses[name] = status;
    const body = element("body"), first = statuses.body ?? statuses.report ?? statuses.workbook;
    body.ariaBusy = statuses.body !== undefined;
    body.classList.toggle("previewing", statuses.body?.preview !== undefined);
    element("progress").classList.toggle("busy", first !== undefined);
    element("progress-text").textContent = first ? `${first.stage}…` : "";
    element("progress-bar").style.width = `${first ? 4 + 96 * first.done : 0}%`;
  }

  // Resolves to the final reply, or to nothing if a newer question has replaced this one.
  async function ask(name, ready, more = {}) {
    const question = { query: location.search.slice(1), ...more };
    questions[name] = question;
    report(name, { stage: name === "body" ? "Updating" : `Preparing the ${name}`, done: 0 });
    if (ready) await ready;
    for (let failures = 0; questions[name] === question; ) {
      let reply;
      try {
        reply = await post(name, question);
        failures = 0;
      } catch {
        reply = { stage: "The server is not answering. Trying again", done: 0, pause: Math.min(2 ** failures++, 10) };
      }
      while (reply.figures?.length && !window.Plotly) await pause(20);
      // While a thumb is held, the charts are the drag's. Its release asks again.
      if (questions[name] === question && reply.html !== undefined && !page.drag.isShowing()) {
        element(name).classList.add("previewing"); // no longer dimmed, though not yet all drawn
        element("showing").textContent = "";
        await page.paint(element(name), reply);
      }
      if (questions[name] !== question) break;
      report(name, reply.stage === undefined ? undefined : reply);
      if (reply.stage === undefined) return reply;
      question.preview = reply.preview;
      if (reply.pause) await pause(1000 * reply.pause);
    }
  }

  async function show() {
    const search = location.search;
    const reply = await ask("body", statuses.body && pause(120)); // busy: a key held down, say
    if (!reply) return;
    element("body").dataset.shows = search;
    document.dispatchEvent(new Event("painted"));
    if (JSON.stringify(reply.offer) !== offered && reply.offer) window.dash_clientside.set_props("lacking", { data: reply.offer });
    offered = JSON.stringify(reply.offer);
  }

  async function save(kind) {
    const reply = await ask(kind, undefined, { link: location.href });
    if (reply?.error) element("showing").textContent = `No ${kind}: ${reply.error}`;
    else if (reply?.document) page.save(new Blob([reply.document], { type: "text/html" }), reply.name);
    else if (reply) page.save(new Blob([Uint8Array.from(atob(reply.file), (byte) => byte.charCodeAt(0))], { type: XLSX }), reply.name);
  }

  page.panes = { ask: show, save, post, pause };
  document.addEventListener("address", show);
})();
