// The address bar is the page's only state. Controls write to it, and everything else follows from it.
(() => {
  "use strict";
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const tabId = Math.random().toString(36).slice(2);
  const FIRST_PATIENCE = 6000; // milliseconds without a reply before asking again
  const HEADLINE_DELAY = 1500; // at most; the charts' simulation usually yields the headline numbers too
  const PINNED = "baseline.";
  const panes = { body: { number: 0 }, headline: { number: 0 }, report: { number: 0 } };
  const hidden = new CSSStyleSheet();
  document.adoptedStyleSheets = [hidden];
  const shown = {};
  let catalogue;

  // ---- The address

  const query = () => new URLSearchParams(location.search);
  const model = () => (Object.hasOwn(catalogue.settings, query().get("model")) ? query().get("model") : catalogue.model);
  const settings = () => catalogue.settings[model()];
  const current = (name) => query().get(name) ?? settings()[name].default;
  const tabs = (name = model()) => catalogue.tabs[name];
  const view = () => query().get("view");
  const usable = (wanted, name) => (tabs(name).some(([tab]) => tab === wanted) ? wanted : tabs(name)[0][0]);
  const isUpload = (name) => name.startsWith("upload.");
  const isPinned = (name) => name.startsWith(PINNED);

  function changed(changes, keep = () => true) {
    const lasting = (name) => name === "model" || name === "view" || isUpload(name); // until removed
    const next = new URLSearchParams([...query()].filter(([name]) => lasting(name) || (keep(name) && name !== "story")));
    for (const [name, value] of Object.entries(changes)) {
      if (value === "" || value === settings()[name]?.default) next.delete(name);
      else next.set(name, value);
    }
    return `?${next}`;
  }

  function go(search) {
    if (search !== location.search) history.pushState(null, "", search);
    announce();
  }

  // The time makes every announcement a change, so that an emptied box is refilled and a failed job is retried.
  const announcement = () => ({ search: location.search, at: Date.now() });
  const announce = () => dash.set_props("address", { data: announcement() });

  // ---- Asking the server, again and again until its job is done

  function send(name) {
    const pane = panes[name];
    const more = name === "body" ? { preview: pane.preview ?? null } : name === "report" ? { link: pane.link } : {};
    const search = name === "report" ? new URL(pane.link).search : location.search;
    pane.waiting = false;
    dash.set_props(`ask-${name}`, { data: { query: search.slice(1), waiter: `${tabId}/${name}`, number: pane.number, ...more } });
    pane.timer = setTimeout(() => {
      pane.patience = Math.min(2 * pane.patience, 30000); // a slow reply is dropped by the next question
      report(name, { stage: "The server is not answering. Trying again", done: 0 });
      ask(name, 0);
    }, pane.patience);
  }

  function ask(name, delay) {
    const pane = panes[name];
    pane.number += 1;
    pane.waiting = true;
    clearTimeout(pane.timer);
    pane.timer = setTimeout(send, delay, name);
  }

  function begin(name, delay) {
    Object.assign(panes[name], { patience: FIRST_PATIENCE, preview: undefined });
    report(name, { stage: "Updating", done: 0 });
    ask(name, delay);
  }

  function askAll() {
    begin("body", panes.body.status ? 120 : 0); // already busy: an arrow key held down, say
    begin("headline", HEADLINE_DELAY);
  }

  function report(name, status) {
    panes[name].status = status;
    if (name === "report") return (document.getElementById("report-status").textContent = status ? "Preparing the report…" : "");
    document.getElementById(name).setAttribute("aria-busy", status !== undefined);
    document.getElementById(name).classList.toggle("previewing", status?.preview !== undefined);
    const first = panes.body.status ?? panes.headline.status;
    const purpose = panes.body.status ? "" : " (headline numbers)";
    document.getElementById("progress").classList.toggle("busy", first !== undefined);
    document.getElementById("progress-text").textContent = first ? `${first.stage}${purpose}…` : "";
    document.getElementById("progress-bar").style.width = `${first ? 4 + 96 * first.done : 0}%`;
  }

  // ---- What follows from the address alone

  const moved = () => Object.fromEntries([...query()].filter(([name]) => settings()[name]?.ofModel));
  const pinned = () => Object.fromEntries([...query()].filter(([name]) => isPinned(name)).map(([name, value]) => [name.slice(PINNED.length), value]));
  const spelled = (values) => JSON.stringify(Object.entries(values).sort());

  function showFrame() {
    const nav = document.getElementById("tabs");
    if (shown.model !== model()) nav.replaceChildren(...tabs().map(([, title]) => Object.assign(document.createElement("a"), { className: "view-tab", textContent: title })));
    tabs().forEach(([name], index) => {
      nav.children[index].href = changed({ view: name });
      nav.children[index].ariaCurrent = name === view() ? "page" : "false";
    });
    const landing = model() === catalogue.model && view() === tabs()[0][0];
    document.getElementById("stories").hidden = !landing && !query().has("story");
    for (const link of document.querySelectorAll("#stories a")) link.ariaCurrent = new URL(link.href).searchParams.get("story") === query().get("story");
    document.querySelector("[data-pin=scenario]").hidden = spelled(moved()) === spelled(pinned());
    document.querySelector("[data-pin=defaults]").hidden = !Object.keys(pinned()).length;
    const idle = Object.entries(settings()).filter(([, { shownIf }]) => shownIf && !shownIf[1].includes(current(shownIf[0])));
    const rules = idle.map(([name]) => `#control-${name} { display: none; }`).join("");
    if (rules !== shown.rules) hidden.replaceSync((shown.rules = rules));
  }

  // ---- Controls

  function position(setting, text) {
    const value = Number.isFinite(parseFloat(text)) ? parseFloat(text) : Number(setting.default);
    if (!setting.stops) return Math.min(Math.max(value, setting.low), setting.high);
    const gaps = setting.stops.map((stop) => Math.abs(stop - value));
    return gaps.indexOf(Math.min(...gaps));
  }

  const valueAt = (setting, place) => String(setting.stops ? setting.stops[place] : Number(place.toPrecision(12)));
  const causes = () => dash.callback_context.triggered.map((each) => each.prop_id);

  // The last model's controls stay on the page until the new one's arrive, and must do nothing meanwhile.
  const settingOf = ({ id }) => id.model === model() && id.setting;

  function describeSlider(name, tries = 20) {
    const thumb = document.querySelector(`#control-${name} [role=slider]`);
    if (!thumb || !settings()[name]) return tries && setTimeout(describeSlider, 100, name, tries - 1);
    thumb.setAttribute("aria-label", settings()[name].label);
    thumb.setAttribute("aria-valuetext", current(name));
  }

  dash.runrisk = {
    start(given) {
      catalogue = given;
      const usual = { model: catalogue.model, view: tabs()[0][0] };
      const missing = Object.entries(usual).filter(([name]) => !query().has(name));
      history.replaceState(null, "", `?${new URLSearchParams([...missing, ...query()])}`);
      return announcement();
    },

    follow() {
      askAll();
      showFrame();
      if (shown.model !== model()) dash.set_props("shown-model", { data: model() });
      if (shown.model !== model() || shown.view !== view()) dash.set_props("shown-view", { data: [model(), view()] });
      Object.assign(shown, { model: model(), view: view() });
    },

    hear(reply) {
      const name = dash.callback_context.triggered_id.replace("reply-", "");
      if (reply.number !== panes[name].number) return;
      clearTimeout(panes[name].timer);
      report(name, reply.pending ? reply : undefined);
      panes[name].preview = reply.preview;
      if (reply.pending) return ask(name, 1000 * reply.pause);
      if (name === "report") return void (document.getElementById("report-status").textContent = reply.error ? `No report: ${reply.error}` : "");
      document.getElementById(name).dataset.shows = location.search;
      if (name === "body" && panes.headline.waiting) ask("headline", 0);
    },

    pick() {
      const point = dash.callback_context.triggered[0]?.value?.points[0];
      if (point?.customdata) setTimeout(go, 0, changed(point.customdata));
    },

    refresh: askAll,

    change: (changes) => go(changed(changes)),

    model(value) {
      if (!causes().includes("model.value") || value === model()) return model();
      setTimeout(go, 0, changed({ model: value, view: usable(view(), value) }, (name) => name === "rescale_leverage"));
      return dash.no_update;
    },

    field(value) {
      const name = settingOf(dash.callback_context.outputs_list);
      if (!name) return dash.no_update;
      if (!causes().some((cause) => cause.endsWith(".value"))) return current(name);
      if (value !== current(name)) setTimeout(go, 0, changed({ [name]: (value ?? "").trim() }));
      return dash.no_update;
    },

    number(place, dragged, typed) {
      const name = settingOf(dash.callback_context.outputs_list[0]);
      if (!name) return [dash.no_update, dash.no_update];
      const setting = settings()[name];
      const resting = position(setting, current(name));
      const touched = (part, property) => causes().some((cause) => cause.includes(`"part":"${part}"`) && cause.endsWith(`.${property}`));
      describeSlider(name);
      if (touched("slider", "value") && place !== resting) {
        setTimeout(go, 0, changed({ [name]: valueAt(setting, place) }));
        return [dash.no_update, valueAt(setting, place)];
      }
      if (touched("box", "value") && typed !== current(name)) {
        setTimeout(go, 0, changed({ [name]: (typed ?? "").trim() }));
        return [dash.no_update, dash.no_update];
      }
      const inHand = document.activeElement?.matches(`#control-${name} [role=slider]`);
      if (inHand && touched("slider", "drag_value") && dragged !== resting) return [dash.no_update, valueAt(setting, dragged)];
      return [resting, current(name)];
    },
  };

  window.addEventListener("popstate", announce);

  const actions = {
    "a.view-tab": (link) => go(link.search),
    "#stories a": (link) => go(`?${new URLSearchParams([...new URLSearchParams(link.search), ...[...query()].filter(([name]) => isUpload(name))])}`),
    "[data-preset]": (button) => go(changed(JSON.parse(button.dataset.preset), (name) => !settings()[name]?.ofModel)),
    "[data-reset]": (button) => go(changed({ model: model(), view: usable(view()) }, (name) => button.dataset.reset === "scenario" && isPinned(name))),
    "[data-pin]": (button) => {
      const values = Object.entries(button.dataset.pin === "scenario" ? moved() : {});
      go(changed(Object.fromEntries(values.map(([name, value]) => [PINNED + name, value])), (name) => !isPinned(name)));
      showFrame(); // which hides this button
      document.querySelector("#tools button:not([hidden])").focus();
    },
    "[data-report]": () => {
      panes.report.link = location.href;
      begin("report", 0);
    },
  };

  document.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    for (const [selector, act] of Object.entries(actions)) {
      const target = event.target.closest(selector);
      if (!target) continue;
      event.preventDefault();
      act(target);
    }
  });

  // A click on a dated chart picks the quarter under the pointer as the forecast's origin. Plotly covers the page
  // while the button is down, so the quarter is found on the way down and used on the way up.
  let pressed;
  document.addEventListener("pointerdown", (event) => {
    const plot = event.target.closest(".js-plotly-plot");
    pressed = undefined;
    if (plot?.layout.meta !== "dated" || event.button !== 0) return;
    const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const dates = plot.layout.xaxis.categoryarray;
    pressed = dates[Math.floor((dates.length * (event.clientX - area.left)) / area.width)];
  });
  document.addEventListener("pointerup", () => pressed && go(changed({ forecast_from: pressed })));
})();
