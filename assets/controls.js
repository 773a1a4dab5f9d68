// Keeps Dash's controls in step with the address. Only a control whose value has changed is told.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const dash = (window.dash_clientside ??= {});
  const idle = new CSSStyleSheet();
  document.adoptedStyleSheets = [idle];
  const shown = { values: {} };

  function position(setting, text) {
    const value = Number.isFinite(parseFloat(text)) ? parseFloat(text) : Number(setting.default);
    if (!setting.stops) return Math.min(Math.max(value, setting.low), setting.high);
    const gaps = setting.stops.map((stop) => Math.abs(stop - value));
    return gaps.indexOf(Math.min(...gaps));
  }

  const valueAt = (setting, place) => String(setting.stops ? setting.stops[place] : Number(place.toPrecision(12)));
  const touched = (part, property) =>
    dash.callback_context.triggered.some(({ prop_id }) => prop_id.includes(part) && prop_id.endsWith(`.${property}`));

  // The last model's controls stay on the page until the new one's arrive, and must do nothing meanwhile.
  const settingOf = ({ id }) => id.model === page.address.model() && id.setting;

  // Dash leaves its sliders unnamed, makes a hidden box the keyboard's way into a menu, and calls radio
  // buttons a list box. Wide formulas and tables scroll, so the keyboard must reach them.
  function makeAccessible() {
    for (const thumb of document.querySelectorAll(".control [role=slider]")) {
      const name = thumb.closest(".control").id.replace("control-", "");
      const setting = page.address.settings()[name];
      if (setting) Object.assign(thumb, { ariaLabel: setting.label, ariaValueText: page.address.current(name) });
    }
    for (const box of document.querySelectorAll(".dash-dropdown-focus-target:not([hidden])")) {
      box.hidden = true;
      box.nextElementSibling.tabIndex = 0;
    }
    for (const part of document.querySelectorAll(".choice, .choice label")) {
      for (const attribute of ["role", "aria-selected", "aria-multiselectable"]) part.removeAttribute(attribute);
    }
    for (const wide of document.querySelectorAll("#view-controls :is(mjx-container[display], table)")) wide.tabIndex = 0;
  }

  function measureFormulas() {
    for (const formula of document.querySelectorAll("mjx-container[display] > svg")) {
      formula.parentElement.style.setProperty("--width", parseFloat(formula.style.minWidth || formula.getAttribute("width")));
    }
  }

  function start(catalogue) {
    page.address.start(catalogue);
    const observer = new MutationObserver(() => (makeAccessible(), measureFormulas()));
    for (const parent of document.querySelectorAll("aside, #view-controls")) observer.observe(parent, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
  }

  function write(name, text) {
    shown.values[name] = text || page.address.settings()[name].default; // the control is about to show it
    page.lastMoved = name;
    page.address.change({ [name]: text });
  }

  document.addEventListener("address", () => {
    const { model, view, settings, current } = page.address;
    for (const [name, { part }] of Object.entries(settings())) {
      const mounted = document.getElementById(`control-${name}`)?.dataset.model === model();
      const id = { model: model(), setting: name, part };
      if (mounted && shown.values[name] !== current(name)) dash.set_props(id, { value: current(name) });
      shown.values[name] = current(name);
    }
    if (shown.model !== model()) {
      dash.set_props("shown-model", { data: model() });
      dash.set_props("model", { value: model() });
    }
    if (shown.model !== model() || shown.view !== view()) dash.set_props("shown-view", { data: [model(), view()] });
    Object.assign(shown, { model: model(), view: view() });

    const unused = Object.entries(settings()).filter(([, { shownIf }]) => shownIf && !shownIf[1].includes(current(shownIf[0])));
    const rules = unused.map(([name]) => `#control-${name} { display: none; }`).join("");
    if (rules !== shown.rules) idle.replaceSync((shown.rules = rules));
    makeAccessible();
  });

  dash.runrisk = {
    start: (catalogue) => void setTimeout(start, 0, catalogue),

    refresh: () => void page.panes.askAll(),

    model(value) {
      if (value !== page.address.model()) setTimeout(page.address.chooseModel, 0, value);
    },

    field(value) {
      const name = settingOf(dash.callback_context.outputs_list);
      if (!name) return dash.no_update;
      if (touched("", "value") && value !== page.address.current(name)) write(name, (value ?? "").trim());
      return value === page.address.current(name) ? dash.no_update : page.address.current(name);
    },

    number(place, dragged, typed) {
      const name = settingOf(dash.callback_context.outputs_list[0]);
      if (!name) return [dash.no_update, dash.no_update];
      const setting = page.address.settings()[name];
      const current = () => page.address.current(name);
      const resting = () => position(setting, current());
      const inHand = document.activeElement?.matches(`#control-${name} [role=slider]`);
      if (touched('"slider"', "value") && place !== resting()) write(name, valueAt(setting, place));
      else if (touched('"box"', "value") && typed !== current()) write(name, (typed ?? "").trim());
      else if (inHand && touched('"slider"', "drag_value") && dragged !== resting()) return [dash.no_update, valueAt(setting, dragged)];
      return [place === resting() ? dash.no_update : resting(), typed === current() ? dash.no_update : current()];
    },
  };
})();
