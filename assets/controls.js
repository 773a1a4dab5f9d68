// Keeps Dash's controls in step with the address. Only a control whose value has changed is told.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const dash = (window.dash_clientside ??= {});
  const idle = new CSSStyleSheet();
  document.adoptedStyleSheets = [idle];
  const shown = { values: {} };

  const touched = () => dash.callback_context.triggered.some(({ prop_id }) => prop_id.endsWith(".value"));
  const ticked = (setting, text) => (text === "auto" ? setting.usual : text.split(","));

  // The last model's controls stay on the page until the new one's arrive, and must do nothing meanwhile.
  const settingOf = ({ id }) => id.model === page.address.model() && id.setting;

  // Dash leaves its fields unnamed, makes a hidden box the keyboard's way into a menu, and calls radio
  // buttons a list box. Wide formulas and tables scroll, so the keyboard must reach them.
  function makeAccessible() {
    for (const field of document.querySelectorAll(".control :is(input[type=text], .dash-dropdown)")) {
      field.ariaLabel = `${field.closest(".control").ariaLabel}: value`;
    }
    for (const box of document.querySelectorAll(".dash-dropdown-focus-target:not([hidden])")) {
      box.hidden = true;
      box.nextElementSibling.tabIndex = 0;
    }
    for (const part of document.querySelectorAll(".control :is(.dash-radioitems, .dash-checklist), .control :is(.dash-radioitems, .dash-checklist) label")) {
      for (const attribute of ["role", "aria-selected", "aria-multiselectable"]) part.removeAttribute(attribute);
    }
    for (const wide of document.querySelectorAll("#pane-header :is(mjx-container[display], table)")) wide.tabIndex = 0;
  }

  function measureFormulas() {
    for (const formula of document.querySelectorAll("mjx-container[display] > svg")) {
      formula.parentElement.style.setProperty("--width", parseFloat(formula.style.minWidth || formula.getAttribute("width")));
    }
  }

  // A link or a story can set what is folded away, and the person should see it.
  function unfoldChanged() {
    const groups = page.address.scenario().map(([name]) => page.address.settings()[name]).filter(({ main }) => !main);
    for (const title of document.querySelectorAll("#model-controls summary")) {
      const changed = groups.some(({ group }) => group === title.textContent);
      if (changed && !title.classList.contains("changed") && !title.parentElement.open) title.click();
      title.classList.toggle("changed", changed);
    }
  }

  function start(catalogue) {
    page.address.start(catalogue);
    const observer = new MutationObserver((changes) => {
      if (changes.every(({ target }) => target.closest(".track, output"))) return; // a drag
      page.sliders.update();
      makeAccessible();
      measureFormulas();
      unfoldChanged();
      page.tracks.draw();
    });
    for (const parent of document.querySelectorAll("aside, #pane-header")) observer.observe(parent, { childList: true, subtree: true, attributeFilter: ["aria-selected", "data-model"] });
  }

  function write(name, text) {
    shown.values[name] = text || page.address.usual(name); // the control is about to show it
    page.address.change({ [name]: text });
  }

  document.addEventListener("address", () => {
    const { model, view, settings, current } = page.address;
    for (const [name, setting] of Object.entries(settings())) {
      const { part } = setting;
      const mounted = document.getElementById(`control-${name}`)?.dataset.model === model();
      const id = { model: model(), setting: name, part };
      if (mounted && shown.values[name] !== current(name)) dash.set_props(id, { value: part === "list" ? ticked(setting, current(name)) : current(name) });
      shown.values[name] = current(name);
    }
    if (shown.model !== model()) {
      dash.set_props("shown-model", { data: model() });
      dash.set_props("model", { value: model() });
    }
    if (shown.model !== model() || shown.view !== view()) dash.set_props("shown-view", { data: [model(), view()] });
    Object.assign(shown, { model: model(), view: view() });
    // Charts can arrive before Dash has taken away the last tab's heading, and must not start out beneath it.
    document.getElementById("pane-header").hidden = !["about", "data"].includes(view());

    const unused = Object.entries(settings()).filter(([, { shownIf }]) => shownIf && !shownIf[1].includes(current(shownIf[0])));
    const rules = unused.map(([name]) => `#control-${name} { display: none; }`).join("");
    if (rules !== shown.rules) idle.replaceSync((shown.rules = rules));
    makeAccessible();
    unfoldChanged();
  });

  dash.runrisk = {
    start: (catalogue) => void setTimeout(start, 0, catalogue),

    refresh: () => void page.panes.ask(),

    model(value) {
      if (value !== page.address.model()) setTimeout(page.address.chooseModel, 0, value);
    },

    field(value) {
      const name = settingOf(dash.callback_context.outputs_list);
      if (!name) return dash.no_update;
      if (touched() && value !== page.address.current(name)) write(name, (value ?? "").trim());
      return value === page.address.current(name) ? dash.no_update : page.address.current(name);
    },

    list(names) {
      const name = settingOf(dash.callback_context.outputs_list);
      if (!name) return dash.no_update;
      const wanted = () => ticked(page.address.settings()[name], page.address.current(name));
      if (touched() && names.join() !== wanted().join()) write(name, names.join());
      return names.join() === wanted().join() ? dash.no_update : wanted();
    },
  };
})();
