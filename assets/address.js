// The address bar is the page's only state. Controls write to it, and everything else follows from it.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const PINNED = "baseline.";
  const isUpload = (name) => name.startsWith("upload.");
  const isPinned = (name) => name.startsWith(PINNED);
  const announce = () => document.dispatchEvent(new Event("address"));
  let catalogue;

  const query = () => new URLSearchParams(location.search);
  const where = (test) => [...query()].filter(([name]) => test(name));
  const model = () => (Object.hasOwn(catalogue.settings, query().get("model")) ? query().get("model") : catalogue.model);
  const settings = () => catalogue.settings[model()];
  const tabs = (name = model()) => catalogue.tabs[name];
  const view = () => query().get("view");
  const usableView = (name) => (tabs(name).some(([tab]) => tab === view()) ? view() : tabs(name)[0][0]);
  const scenario = () => where((name) => settings()[name]?.ofModel);

  // A named calibration moves other settings' defaults.
  const usual = (name, given = query()) => settings().calibration?.moves[given.get("calibration")]?.[name] ?? settings()[name]?.default;

  function changed(changes, keep = () => true) {
    const lasting = (name) => ["model", "view", "present"].includes(name) || isUpload(name); // until removed
    // A story holds for its own state only, and a part belongs to its tab.
    const leaving = "view" in changes && changes.view !== view(), telling = Object.keys(changes).join() === "present";
    const passing = (name) => (["story", "step"].includes(name) && !telling) || (name === "part" && leaving);
    const next = new URLSearchParams(where((name) => lasting(name) || (keep(name) && !passing(name))));
    for (const [name, value] of Object.entries(changes)) {
      if (value === "" || value === usual(name, next)) next.delete(name);
      else next.set(name, value);
    }
    return `?${next}`;
  }

  // Going to the same address is announced too, so that a failed job is tried again.
  function go(search) {
    if (search !== location.search) history.pushState(null, "", search);
    announce();
  }

  page.address = {
    query, model, settings, tabs, view, scenario, changed, go,
    current: (name) => query().get(name) ?? usual(name),
    usual,
    baseline: () => where(isPinned).map(([name, value]) => [name.slice(PINNED.length), value]),
    followsSliders: () => catalogue.live[model()].includes(view()),
    rateUnit: () => catalogue.rates[model()],

    start(given) {
      catalogue = given;
      const missing = Object.entries({ model: catalogue.model, view: tabs()[0][0] }).filter(([name]) => !query().has(name));
      history.replaceState(null, "", `?${new URLSearchParams([...missing, ...query()])}`);
      window.addEventListener("popstate", announce);
      announce();
    },

    change: (changes) => go(changed(changes)),
    visit: (search) => go(`?${new URLSearchParams([...new URLSearchParams(search), ...where((name) => isUpload(name) || name === "present")])}`),
    preset: (changes) => go(changed(changes, (name) => !settings()[name]?.ofModel)),
    reset: (keepBaseline) => go(changed({ model: model(), view: usableView() }, (name) => keepBaseline && isPinned(name))),
    chooseModel: (name) => go(changed({ model: name, view: usableView(name) }, (kept) => kept === "rescale_leverage")),
    pin: (values) => go(changed(Object.fromEntries(values.map(([name, value]) => [PINNED + name, value])), (name) => !isPinned(name))),
  };
})();
