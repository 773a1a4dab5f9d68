// The sliders are the browser's own. Dash's would redraw through React at every step, which costs more than the charts.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const inputOf = (name) => document.querySelector(`#control-${name} [role=slider]`);
  const settingOf = (name) => page.address.settings()[name];

  // Where the steps are uneven, a slider counts its stops.
  const ends = (setting) => (setting.stops ? [0, setting.stops.length - 1] : [setting.low, setting.high]);
  const valueAt = (setting, place) => String(setting.stops ? setting.stops[place] : Number(place.toPrecision(12)));

  function position(setting, text) {
    const value = Number.isFinite(parseFloat(text)) ? parseFloat(text) : Number(setting.default);
    if (!setting.stops) return Math.min(Math.max(value, setting.low), setting.high);
    const gaps = setting.stops.map((stop) => Math.abs(stop - value));
    return gaps.indexOf(Math.min(...gaps));
  }

  function values(setting) {
    const count = setting.stops?.length ?? Math.round((setting.high - setting.low) / setting.step) + 1;
    return Array.from({ length: count }, (_, index) => valueAt(setting, setting.stops ? index : setting.low + index * setting.step));
  }

  function put(name, text) {
    const input = inputOf(name);
    input.value = position(settingOf(name), text);
    Object.assign(input, { ariaValueNow: input.value, ariaValueText: text });
  }

  // Makes those that are missing, and moves all but the one in hand to where the address says.
  function update() {
    for (const place of document.querySelectorAll(`.control[data-model="${CSS.escape(page.address.model())}"] [data-slider]`)) {
      const name = place.dataset.slider, setting = settingOf(name), [min, max] = ends(setting);
      const owner = `${page.address.model()} ${name}`; // Dash keeps the place of a setting that two models share
      if (place.madeFor !== owner) {
        place.madeFor = owner;
        place.querySelector("input")?.remove();
        const step = setting.stops ? 1 : setting.step, limits = { min, max, step, ariaValueMin: min, ariaValueMax: max };
        place.append(Object.assign(document.createElement("input"), { type: "range", role: "slider", name, ariaLabel: setting.label, ...limits }));
      }
      if (!page.drag.holds(name)) put(name, page.address.current(name));
    }
  }

  const valueOf = (name) => valueAt(settingOf(name), inputOf(name).valueAsNumber);
  // The last model's controls stay on the page until the new one's arrive, and must do nothing meanwhile.
  const isSlider = (target) => target.type === "range" && target.closest(".control").dataset.model === page.address.model();

  document.addEventListener("change", ({ target }) => isSlider(target) && page.address.change({ [target.name]: valueOf(target.name) }));
  document.addEventListener("address", update);

  page.sliders = { ends, position, values, valueOf, put, update, isSlider, inputOf };
})();
