// Makes the charts follow a slider's thumb. The server solves the positions of the slider that is pointed at, and
// each frame shows the nearest one that has arrived. Nothing is interpolated.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const POLL = 120; // milliseconds between questions; the server stops when they stop
  const KEPT = 6; // sliders' worth of frames
  const SWEEP = 8000; // milliseconds in which the play button crosses a slider
  const NOT_STATE = ["story", "step", "present"];
  const body = () => document.getElementById("body");
  const nameOf = (element) => element.closest?.(".control.number")?.id.replace("control-", "");
  const settingOf = (name) => page.address.settings()[name];
  const families = new Map(); // the frames of one slider, with everything else as it is
  let aimed; // the slider whose positions are being solved
  let widened; // the family for whose frames the axes are wide enough
  let hand; // the slider that is held or playing, and the value that is on show
  let polling = false;

  let last = {};

  function keyOf(name) {
    if (last.name !== name || last.search !== location.search) {
      const others = [...page.address.query()].filter(([each]) => each !== name && !NOT_STATE.includes(each));
      last = { name, search: location.search, key: JSON.stringify([name, others.sort()]) };
    }
    return last.key;
  }

  function family(name) {
    const key = keyOf(name), found = families.get(key) ?? { key, name, frames: new Map(), failed: new Set(), axes: new Map() };
    families.delete(key);
    families.set(key, found);
    if (families.size > KEPT) families.delete(families.keys().next().value);
    return found;
  }

  const isLive = (name) => page.address.followsSliders() && settingOf(name)?.live;
  const heldFamily = () => (widened && widened.key === keyOf(widened.name) ? widened : undefined);

  // ---- Solving ahead

  function widen(axes, title, figure) {
    if (!page.overlay.canDraw(figure)) return false;
    const old = axes.get(title), ranges = {};
    for (const axis of ["x", "y"]) {
      const [[low, high], [least, most] = [low, high]] = [page.overlay.extent(figure, axis), old?.[axis]];
      // Ranges already have a margin, so a hair's breadth more is not worth moving the axes for.
      const slack = axis === "y" && most > least ? 0.04 * (most - least) : 0;
      ranges[axis] = [low < least - slack ? low : least, high > most + slack ? high : most];
    }
    if (![...ranges.x, ...ranges.y].every(Number.isFinite)) return false;
    axes.set(title, ranges);
    return JSON.stringify(old) !== JSON.stringify(ranges);
  }

  function receive(found, reply) {
    let wider = false;
    for (const [value, { html, figures, titles }] of Object.entries(reply.frames)) {
      const frame = { markup: page.parse(html), figures: JSON.parse(figures) };
      found.frames.set(value, frame);
      frame.figures.forEach((figure, index) => (wider = widen(found.axes, titles[index], figure) || wider));
    }
    reply.failed.forEach((value) => found.failed.add(value));
    if (wider && heldFamily() === found) page.redraw(body());
    if (hand) follow();
  }

  async function poll() {
    if (polling) return;
    polling = true;
    while (isLive(aimed) && !document.hidden && body().querySelector("[data-chart]")) {
      const found = family(aimed), tracks = page.tracks.current();
      if (found.finished && tracks.finished) break;
      const have = [...found.frames.keys(), ...found.failed, ...tracks.have].join(" ");
      const reply = await page.panes.post("positions", { query: location.search.slice(1), moved: aimed, have }).catch(() => ({}));
      if (reply.error) break;
      if (reply.frames) {
        receive(found, reply);
        found.finished = reply.finished;
        tracks.add(reply.tracks, reply.finished);
      }
      await page.panes.pause(reply.frames ? POLL : 2000);
    }
    polling = false;
  }

  // Axes widen when a slider is pointed at, before the hand moves, and stay so until something else changes.
  function pointAt(name) {
    if (hand || !isLive(name)) return;
    aimed = name;
    const found = family(name);
    if (heldFamily() !== found) {
      widened = found;
      for (const chart of body().ariaBusy === "true" ? [] : body().querySelectorAll(".js-plotly-plot")) {
        widen(found.axes, chart.dataset.chart, page.figureOf(chart));
      }
      if (found.frames.size) page.redraw(body());
    }
    poll();
  }

  // ---- Following the thumb

  function say(name, value, wanted) {
    const { label, unit } = settingOf(name);
    const shown = `Showing ${label.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase())} ${value}${unit.startsWith("%") ? "" : " "}${unit}`.trim();
    page.setText(document.getElementById("showing"), value === wanted ? shown : `${shown}, the nearest solved`);
  }

  function follow() {
    const { name } = hand, wanted = page.sliders.valueOf(name);
    page.setText(document.querySelector(`#control-${name} output`), wanted);
    if (!isLive(name)) return;
    const current = page.address.current(name), { frames } = family(name);
    if (hand.value === undefined && wanted === current) return;
    const candidates = [...frames.keys(), hand.value ?? current];
    const value = candidates.reduce((best, each) => (Math.abs(each - wanted) < Math.abs(best - wanted) ? each : best));
    if (value !== hand.value && frames.has(value)) page.sketch(body(), frames.get((hand.value = value)));
    say(name, value, wanted);
  }

  function take(name) {
    pointAt(name);
    hand = { name };
  }

  function release() {
    if (!hand) return;
    const { name, value } = hand, search = location.search;
    hand = undefined;
    document.querySelector(`[data-play=${name}]`)?.setAttribute("aria-pressed", "false");
    // A thumb that ends where it began changes no address, yet plotly must have its charts back.
    setTimeout(() => {
      if (hand?.name !== name) document.querySelector(`#control-${name} output`)?.replaceChildren();
      page.sliders.update();
      if (location.search !== search || hand) return;
      if (value === undefined) document.getElementById("showing").textContent = "";
      else page.panes.ask();
    }, 100);
  }

  // ---- The play button

  function stop(keep = true) {
    const { name, value } = hand;
    release();
    if (keep && value !== undefined) page.address.change({ [name]: value });
  }

  async function play(name) {
    const again = hand?.playing && hand.name === name;
    if (hand?.playing) stop();
    if (again || !isLive(name)) return;
    take(name);
    const mine = Object.assign(hand, { playing: true }), values = page.sliders.values(settingOf(name)), found = family(name);
    document.querySelector(`[data-play=${name}]`).ariaPressed = "true";
    for (const value of values) {
      const arrived = () => [...found.frames.keys(), ...found.failed].some((each) => Math.abs(each - value) < 1e-9);
      while (hand === mine && !arrived() && !found.finished) await page.panes.pause(40);
      if (hand !== mine) return;
      page.sliders.put(name, value);
      follow();
      await page.panes.pause(SWEEP / values.length);
    }
    if (hand === mine) stop();
  }

  // ---- Listening

  let lingering;
  document.addEventListener("pointerover", ({ target }) => {
    clearTimeout(lingering);
    if (nameOf(target)) lingering = setTimeout(pointAt, 80, nameOf(target));
  });
  document.addEventListener("focusin", ({ target }) => target.role === "slider" && pointAt(nameOf(target)));
  document.addEventListener("pointerdown", ({ target }) => {
    if (!page.sliders.isSlider(target)) return;
    if (hand?.playing) stop(hand.name !== nameOf(target));
    take(nameOf(target));
  }, true);
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => hand?.playing || release(), true);
  document.addEventListener("input", ({ target }) => {
    if (hand?.playing && target.type === "range") stop(false); // a key was pressed on a slider
    else if (hand?.name === target.name) follow();
  });
  document.addEventListener("address", () => hand?.playing && stop(false));
  document.addEventListener("visibilitychange", poll);
  document.addEventListener("painted", () => {
    const onPage = (name) => isLive(name) && (settingOf(name).ofModel || page.sliders.inputOf(name));
    if (!onPage(aimed)) aimed = Object.keys(page.address.settings()).find((name) => settingOf(name).main && onPage(name));
    page.tracks.draw();
    poll();
  });

  page.drag = {
    play,
    holds: (name) => hand?.name === name,
    isShowing: () => hand?.value !== undefined,
    heldAxes: (title) => (heldFamily()?.frames.size ? widened.axes.get(title) : undefined),
    solved: (name) => [...(families.get(keyOf(name))?.frames.keys() ?? [])],
  };
})();
