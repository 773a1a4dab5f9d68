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
  const nameOf = (element) => element.closest?.(".control:has([role=slider])")?.id.replace("control-", "");
  const thumbOf = (name) => document.querySelector(`#control-${name} [role=slider]`);
  const settingOf = (name) => page.address.settings()[name];
  const families = new Map(); // the frames of one slider, with everything else as it is
  let aimed; // the slider whose positions are being solved
  let widened; // the family for whose frames the axes are wide enough
  let hand; // the slider that is held or playing, and the value that is on show
  let polling = false;

  const keyOf = (name) => JSON.stringify([name, [...page.address.query()].filter(([each]) => each !== name && !NOT_STATE.includes(each)).sort()]);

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
      const frame = { html, figures: JSON.parse(figures) };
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
    const { label, unit } = settingOf(name), box = document.querySelector(`#control-${name} .amount`);
    const shown = `Showing ${label.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase())} ${value}${unit.startsWith("%") ? "" : " "}${unit}`.trim();
    document.getElementById("showing").textContent = value === wanted ? shown : `${shown}, the nearest solved`;
    box.dataset.dragged = wanted;
  }

  function follow() {
    const { name } = hand, wanted = page.sliders.valueAt(settingOf(name), Number(thumbOf(name).ariaValueNow));
    if (!isLive(name)) return void (document.querySelector(`#control-${name} .amount`).dataset.dragged = wanted);
    const current = page.address.current(name), { frames } = family(name);
    if (hand.value === undefined && wanted === current) return;
    const candidates = [...frames.keys(), hand.value ?? current];
    const value = candidates.reduce((best, each) => (Math.abs(each - wanted) < Math.abs(best - wanted) ? each : best));
    if (value !== hand.value && frames.has(value)) page.sketch(body(), frames.get((hand.value = value)));
    say(name, value, wanted);
  }

  const thumbMoves = new MutationObserver(() => hand && follow());

  function take(name) {
    pointAt(name);
    hand = { name };
    thumbMoves.observe(thumbOf(name), { attributeFilter: ["aria-valuenow"] });
  }

  function release() {
    if (!hand) return;
    const { name, value } = hand, search = location.search;
    hand = undefined;
    thumbMoves.disconnect();
    document.querySelector(`[data-play=${name}]`)?.setAttribute("aria-pressed", "false");
    // A thumb that ends where it began changes no address, yet plotly must have its charts back.
    setTimeout(() => {
      delete document.querySelector(`#control-${name} .amount`)?.dataset.dragged;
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
    const mine = Object.assign(hand, { playing: true }), setting = settingOf(name), found = family(name);
    const count = setting.stops?.length ?? Math.round((setting.high - setting.low) / setting.step) + 1;
    document.querySelector(`[data-play=${name}]`).ariaPressed = "true";
    for (let index = 0; index < count && hand === mine; index++) {
      const place = setting.stops ? index : Number((setting.low + index * setting.step).toPrecision(12));
      const value = page.sliders.valueAt(setting, place);
      const arrived = () => [...found.frames.keys(), ...found.failed].some((each) => Math.abs(each - value) < 1e-9);
      while (hand === mine && !arrived() && !found.finished) await page.panes.pause(40);
      if (hand !== mine) return;
      window.dash_clientside.set_props({ model: page.address.model(), setting: name, part: "slider" }, { value: place });
      await page.panes.pause(SWEEP / count);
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
    if (!target.closest(".dash-slider-root")) return;
    if (hand?.playing) stop(hand.name !== nameOf(target));
    take(nameOf(target));
  }, true);
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => hand?.playing || release(), true);
  document.addEventListener("address", () => hand?.playing && stop(false));
  document.addEventListener("visibilitychange", poll);
  document.addEventListener("painted", () => {
    const onPage = (name) => isLive(name) && (settingOf(name).ofModel || thumbOf(name));
    if (!onPage(aimed)) aimed = Object.keys(page.address.settings()).find((name) => settingOf(name).main && onPage(name));
    page.tracks.draw();
    poll();
  });

  page.drag = {
    play,
    isPlaying: (name) => Boolean(hand?.playing && hand.name === name),
    isShowing: () => hand?.value !== undefined,
    heldAxes: (title) => (heldFamily()?.frames.size ? widened.axes.get(title) : undefined),
    solved: (name) => [...(families.get(keyOf(name))?.frames.keys() ?? [])],
  };
})();
