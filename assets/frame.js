// The tabs, the stories and the buttons: what follows from the address without asking the server.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const spelled = (pairs) => JSON.stringify(pairs.toSorted());
  let tabsOf;

  document.addEventListener("address", () => {
    const { model, tabs, view, query, changed, scenario, baseline, isLanding } = page.address;
    const nav = document.getElementById("tabs");
    const link = ([, textContent]) => Object.assign(document.createElement("a"), { className: "view-tab", textContent });
    if (tabsOf !== model()) nav.replaceChildren(...tabs().map(link));
    tabsOf = model();
    tabs().forEach(([name], index) => {
      nav.children[index].href = changed({ view: name });
      nav.children[index].ariaCurrent = name === view() ? "page" : "false";
    });

    document.getElementById("stories").hidden = !isLanding() && !query().has("story");
    for (const story of document.querySelectorAll("#stories a")) {
      story.ariaCurrent = new URLSearchParams(story.search).get("story") === query().get("story");
    }
    document.querySelector("[data-pin=scenario]").hidden = spelled(scenario()) === spelled(baseline());
    document.querySelector("[data-pin=defaults]").hidden = !baseline().length;
  });

  const actions = {
    "a.view-tab": (link) => page.address.go(link.search),
    "#stories a": (link) => page.address.visit(link.search),
    "#skip": () => (document.querySelector("#tabs [aria-current=page]") ?? document.querySelector("#tabs a")).focus(),
    "[data-preset]": (button) => page.address.preset(JSON.parse(button.dataset.preset)),
    "[data-reset]": (button) => page.address.reset(button.dataset.reset === "scenario"),
    "[data-report]": () => page.panes.saveReport(),
    "[data-pin]": (button) => {
      page.address.pin(button.dataset.pin === "scenario" ? page.address.scenario() : []);
      document.querySelector("#tools button:not([hidden])").focus(); // this one is now hidden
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
  document.addEventListener("pointerup", () => pressed && page.address.change({ forecast_from: pressed }));
})();
