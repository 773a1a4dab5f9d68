// The tabs, menus, stories and presenting: what follows from the address without asking the server.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const spelled = (pairs) => JSON.stringify(pairs.toSorted());
  const make = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const presenting = () => page.address.query().has("present");
  let tabsOf;

  // The menu lists every tab. The stylesheet hides there those that have room in the row.
  function buildTabs(nav, tabs) {
    const link = ([name, title, inRow]) => make("a", { className: `view-tab${inRow ? " in-row" : ""}`, name }, title);
    const more = make("details", { className: "menu" }, make("summary", {}, "More"), make("div", {}, ...tabs.map(link)));
    nav.replaceChildren(...tabs.filter(([, , inRow]) => inRow).map(link), more);
  }

  document.addEventListener("address", () => {
    const { model, tabs, view, changed, scenario, baseline, followsSliders } = page.address;
    const nav = document.getElementById("tabs");
    if (tabsOf !== model()) buildTabs(nav, tabs());
    tabsOf = model();
    for (const link of nav.querySelectorAll("a")) {
      Object.assign(link, { href: changed({ view: link.name }), ariaCurrent: link.name === view() ? "page" : "false" });
    }
    const [, title = "More", inRow] = tabs().find(([name]) => name === view()) ?? [];
    const more = nav.querySelector("summary");
    more.replaceChildren(make("span", { className: "wide-only" }, inRow ? "More" : title), make("span", { className: "narrow-only" }, title));
    more.classList.toggle("current", !inRow);

    document.documentElement.classList.toggle("presenting", presenting());
    document.body.classList.toggle("follows", followsSliders());
    document.querySelector("[data-present]").textContent = presenting() ? "Leave" : "Present";
    document.querySelector("[data-pin=scenario]").hidden = spelled(scenario()) === spelled(baseline());
    document.querySelector("[data-pin=defaults]").hidden = !baseline().length;
  });

  const actions = {
    "a.view-tab": (link) => page.address.go(link.search),
    "a.visit": (link) => page.address.visit(link.search),
    "#skip": () => document.querySelector("#model-controls :is([role=slider], .dash-dropdown)")?.focus(),
    "[data-part]": (button) => page.address.change({ part: button.dataset.part }),
    "[data-preset]": (button) => page.address.preset(JSON.parse(button.dataset.preset)),
    "[data-reset]": (button) => page.address.reset(button.dataset.reset === "scenario"),
    "[data-export]": (button) => page.panes.save(button.dataset.export),
    "[data-play]": (button) => page.drag.play(button.dataset.play),
    "[data-present]": () => page.address.change({ present: presenting() ? "" : "1" }),
    "[data-drawer]": (button) => (button.ariaExpanded = document.body.classList.toggle("drawer")),
    "[data-pin]": (button) => {
      page.address.pin(button.dataset.pin === "scenario" ? page.address.scenario() : []);
      document.querySelector("#buttons > button:not([hidden])")?.focus(); // this one is now hidden
    },
  };

  function closeMenus(except) {
    const open = [...document.querySelectorAll(".menu[open]")].filter((menu) => menu !== except);
    for (const menu of open) {
      if (menu.contains(document.activeElement)) menu.firstElementChild.focus();
      menu.open = false;
    }
    return open.length;
  }

  document.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    const [selector, act] = Object.entries(actions).find(([each]) => event.target.closest(each)) ?? [];
    closeMenus(act ? undefined : event.target.closest(".menu"));
    if (!act) return;
    event.preventDefault();
    act(event.target.closest(selector));
  });

  // A presenter's clicker sends PageUp and PageDown.
  const STEPS = { ArrowRight: "next", PageDown: "next", ArrowLeft: "prev", PageUp: "prev" };

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !closeMenus() && presenting()) page.address.change({ present: "" });
    const taken = event.altKey || event.metaKey || event.target.closest("input, select, [role=slider], [role=listbox], .scroll");
    if (taken || !STEPS[event.key] || !document.querySelector(".story")) return;
    event.preventDefault();
    if (document.getElementById("body").ariaBusy !== "true") document.querySelector(`.story [rel=${STEPS[event.key]}]`)?.click();
  });

  // A click on a map or a dated chart leads to the place under the pointer. Plotly covers the page while the button
  // is down, so the place is found on the way down and used on the way up.
  function destination(plot, { clientX, clientY }) {
    const { link } = plot.layout.meta, area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const shares = { x: (clientX - area.left) / area.width, y: (area.bottom - clientY) / area.height };
    if (!link?.x || Object.values(shares).some((share) => share < 0 || share > 1)) return undefined;
    const changes = { ...link.settings };
    for (const [axis, share] of Object.entries(shares).filter(([axis]) => link[axis])) {
      const [name, scale] = link[axis], { categoryarray: dates, range: [low, high] } = plot.layout[`${axis}axis`];
      const setting = page.address.settings()[name], place = scale * (low + share * (high - low));
      changes[name] = dates ? dates[Math.floor(dates.length * share)] : String(Number(Math.min(Math.max(place, setting.low), setting.high).toFixed(2)));
    }
    return changes;
  }

  let pressed;
  document.addEventListener("pointerdown", (event) => {
    const plot = event.target.closest(".js-plotly-plot");
    pressed = plot && event.button === 0 ? destination(plot, event) : undefined;
  });
  document.addEventListener("pointercancel", () => (pressed = undefined)); // a finger that scrolls
  document.addEventListener("pointerup", () => pressed && page.address.change(pressed));
})();
