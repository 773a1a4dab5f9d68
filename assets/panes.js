// Asks the server for each pane, again and again until its job is done. A newer question always ends an older one.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const tabId = Math.random().toString(36).slice(2);
  const PATIENCE = 20000; // milliseconds without a reply before asking again
  const HEADLINE_DELAY = 1500; // at most; the charts' simulation usually yields the headline numbers too
  const questions = {};
  const statuses = {};
  const element = (id) => document.getElementById(id);
  const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
  let offered;

  function report(name, status) {
    statuses[name] = status;
    if (name === "report") return;
    element(name).ariaBusy = status !== undefined;
    element(name).classList.toggle("previewing", status?.preview !== undefined);
    const first = statuses.body ?? statuses.headline;
    element("progress").classList.toggle("busy", first !== undefined);
    element("progress-text").textContent = first ? `${first.stage}${statuses.body ? "" : " (headline numbers)"}…` : "";
    element("progress-bar").style.width = `${first ? 4 + 96 * first.done : 0}%`;
  }

  // Resolves to the final reply, or to nothing if a newer question has replaced this one.
  async function ask(name, ready, more = {}) {
    const question = { tab: tabId, query: location.search.slice(1), ...more };
    questions[name] = question;
    report(name, { stage: "Updating", done: 0 });
    if (ready) await ready;
    for (let failures = 0; questions[name] === question; ) {
      let reply;
      try {
        const response = await fetch(`panes/${name}`, {
          method: "POST",
          headers: { "Content-Type": "application/json" },
          body: JSON.stringify(question),
          signal: AbortSignal.timeout(PATIENCE),
        });
        if (!response.ok && response.status !== 500) throw new Error(response.statusText);
        reply = await response.json(); // with a 500, ours says what failed
        failures = 0;
      } catch {
        reply = { stage: "The server is not answering. Trying again", done: 0, pause: Math.min(2 ** failures++, 10) };
      }
      while (reply.figures?.length && !window.Plotly) await pause(20);
      if (questions[name] === question && reply.html !== undefined) {
        element(name).classList.add("previewing"); // no longer dimmed, though not yet all drawn
        await page.paint(element(name), reply);
      }
      if (questions[name] !== question) break;
      report(name, reply.stage === undefined ? undefined : reply);
      if (reply.stage === undefined) return reply;
      question.preview = reply.preview;
      if (reply.pause) await pause(1000 * reply.pause);
    }
  }

  async function show(name, ready, more) {
    const search = location.search;
    const reply = await ask(name, ready, more);
    if (reply) element(name).dataset.shows = search;
    return reply;
  }

  async function askAll() {
    const body = show("body", statuses.body && pause(120)); // busy: a key held down, say
    show("headline", Promise.race([body, pause(HEADLINE_DELAY)]), { moved: page.lastMoved });
    const offer = (await body)?.offer;
    if (offer && JSON.stringify(offer) !== offered) window.dash_clientside.set_props("lacking", { data: offer });
    if (offer) offered = JSON.stringify(offer);
  }

  async function saveReport() {
    element("report-status").textContent = "Preparing the report…";
    const reply = await ask("report", undefined, { link: location.href });
    if (!reply) return;
    element("report-status").textContent = reply.error ? `No report: ${reply.error}` : "";
    if (!reply.error) page.save(new Blob([reply.document], { type: "text/html" }), reply.name);
  }

  page.panes = { askAll, saveReport };
  document.addEventListener("address", askAll);
})();
