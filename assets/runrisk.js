// The address bar is the page's only state. Controls write to it, and everything else follows from it.
(() => {
  "use strict";
  const dash = (window.dash_clientside = window.dash_clientside || {});
  const tabId = Math.random().toString(36).slice(2);
  const FIRST_PATIENCE = 6000; // milliseconds without a reply before asking again
  const panes = { body: { number: 0 }, headline: { number: 0 } };
  const shown = {};
  let catalogue;

  // ---- The address

  const query = () => new URLSearchParams(location.search);
  const model = () => (Object.hasOwn(catalogue.settings, query().get("model")) ? query().get("model") : catalogue.model);
  const settings = () => catalogue.settings[model()];
  const current = (name) => query().get(name) ?? settings()[name].default;

  function changed(changes, keep = () => true) {
    const lasting = (name) => name === "model" || name === "view" || name.startsWith("upload."); // until removed
    const next = new URLSearchParams([...query()].filter(([name]) => lasting(name) || keep(name)));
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

  function ask(name, delay) {
    const pane = panes[name];
    const number = ++pane.number;
    clearTimeout(pane.timer);
    pane.timer = setTimeout(() => {
      dash.set_props(`ask-${name}`, { data: { query: location.search.slice(1), waiter: `${tabId}/${name}`, number } });
      pane.timer = setTimeout(() => {
        pane.patience = Math.min(2 * pane.patience, 30000); // a slow reply is dropped by the next question
        report(name, { stage: "The server is not answering. Trying again", done: 0 });
        ask(name, 0);
      }, pane.patience);
    }, delay);
  }

  function askAll() {
    Object.keys(panes).forEach((name, order) => {
      const repeating = panes[name].status !== undefined; // an arrow key held down, say
      panes[name].patience = FIRST_PATIENCE;
      report(name, { stage: "Updating", done: 0 });
      ask(name, (repeating ? 120 : 0) + 40 * order); // the charts go first in the queue
    });
  }

  function report(name, status) {
    panes[name].status = status;
    document.getElementById(name).setAttribute("aria-busy", status !== undefined);
    const first = panes.body.status ?? panes.headline.status;
    const purpose = panes.body.status ? "" : " (headline numbers)";
    document.getElementById("progress").classList.toggle("busy", first !== undefined);
    document.getElementById("progress-text").textContent = first ? `${first.stage}${purpose}…` : "";
    document.getElementById("progress-bar").style.width = `${first ? 4 + 96 * first.done : 0}%`;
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
      const missing = ["model", "view"].filter((name) => !query().has(name)).map((name) => [name, catalogue[name]]);
      history.replaceState(null, "", `?${new URLSearchParams([...missing, ...query()])}`);
      return announcement();
    },

    follow(address, tabs) {
      const view = query().get("view");
      if (shown.model !== model()) dash.set_props("shown-model", { data: model() });
      if (shown.model !== model() || shown.view !== view) dash.set_props("shown-view", { data: [model(), view] });
      Object.assign(shown, { model: model(), view });
      askAll();
      return [tabs.map(({ tab }) => changed({ view: tab })), tabs.map(({ tab }) => (tab === view ? "page" : "false"))];
    },

    hear(reply) {
      const name = dash.callback_context.triggered_id.replace("reply-", "");
      if (reply.number !== panes[name].number) return;
      clearTimeout(panes[name].timer);
      report(name, reply.pending ? reply : undefined);
      if (reply.pending) ask(name, 1000 * reply.pause);
      else document.getElementById(name).dataset.shows = location.search;
    },

    refresh: askAll,

    change: (changes) => go(changed(changes)),

    model(value) {
      if (!causes().includes("model.value") || value === model()) return model();
      setTimeout(go, 0, changed({ model: value }, (name) => name === "rescale_leverage"));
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
      const moved = (part, property) => causes().some((cause) => cause.includes(`"part":"${part}"`) && cause.endsWith(`.${property}`));
      describeSlider(name);
      if (moved("slider", "value") && place !== resting) {
        setTimeout(go, 0, changed({ [name]: valueAt(setting, place) }));
        return [dash.no_update, valueAt(setting, place)];
      }
      if (moved("box", "value") && typed !== current(name)) {
        setTimeout(go, 0, changed({ [name]: (typed ?? "").trim() }));
        return [dash.no_update, dash.no_update];
      }
      const inHand = document.activeElement?.matches(`#control-${name} [role=slider]`);
      if (inHand && moved("slider", "drag_value") && dragged !== resting) return [dash.no_update, valueAt(setting, dragged)];
      return [resting, current(name)];
    },
  };

  window.addEventListener("popstate", announce);

  document.addEventListener("click", (event) => {
    const target = event.target.closest("a.view-tab, [data-preset], [data-reset]");
    if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    if (target.matches("a")) go(target.search);
    else if (target.dataset.preset) go(changed(JSON.parse(target.dataset.preset), (name) => !settings()[name]?.ofModel));
    else {
      const known = document.querySelector("a.view-tab[aria-current=page]") ? query().get("view") : catalogue.view;
      go(changed({ model: model(), view: known }, () => false));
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
