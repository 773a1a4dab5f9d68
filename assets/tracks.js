// Draws the crisis rate along each main slider's track, as its positions are solved.
(() => {
  "use strict";
  const page = (window.runrisk ??= {});
  const SIMULATION = ["model", "quarters", "seed", "simulation"];
  const known = new Map(); // by slider and all else that the rate depends on: the rate at each value
  const complete = new Set(); // the addresses at which every track is as full as it will get
  const sliders = () => Object.entries(page.address.settings()).filter(([, each]) => each.ofModel && each.main && each.live);

  function ratesOf(name) {
    const matters = ([each]) => each !== name && (page.address.settings()[each]?.ofModel || SIMULATION.includes(each));
    const key = JSON.stringify([name, [...page.address.query()].filter(matters).sort()]);
    if (!known.has(key)) known.set(key, new Map());
    return known.get(key);
  }

  function picture(setting, rates) {
    const [low, high] = page.sliders.ends(setting);
    const top = Math.max(...rates.values());
    const points = [...rates].map(([value, rate]) => [(page.sliders.position(setting, value) - low) / (high - low), rate / (top || 1)]);
    const line = points.sort(([a], [b]) => a - b).map(([x, y]) => `${(100 * x).toFixed(1)},${(20 - 19 * y).toFixed(1)}`);
    const base = (point) => `${(100 * point[0]).toFixed(1)},20`;
    // The label goes where the curve is lower.
    const side = points[0][1] > points.at(-1)[1] ? "right" : "left";
    return `<svg viewBox="0 0 100 20" preserveAspectRatio="none" aria-hidden="true"><path d="M${base(points[0])}L${line.join("L")}L${base(points.at(-1))}Z"/></svg>
      <span class="${side}"></span>`;
  }

  function draw() {
    for (const [name, setting] of sliders()) {
      const track = document.querySelector(`#control-${name} .track`), rates = ratesOf(name);
      const markup = rates.size > 1 ? picture(setting, rates) : "";
      if (!track || track.drawn === markup) continue;
      track.innerHTML = track.drawn = markup;
      const ends = [...rates].sort(([a], [b]) => a - b).map(([, rate]) => rate.toFixed(1));
      if (markup) track.lastElementChild.textContent = `${ends[0]} to ${ends.at(-1)} ${page.address.rateUnit()}`;
    }
  }

  // What is known now, and a way to add to just that, since the address may change before the server replies.
  function current() {
    const search = location.search, rates = Object.fromEntries(sliders().map(([name]) => [name, ratesOf(name)]));
    return {
      finished: complete.has(search),
      have: Object.entries(rates).flatMap(([name, each]) => [...each.keys()].map((value) => `${name}=${value}`)),
      add(tracks, finished) {
        for (const [name, points] of Object.entries(tracks)) for (const point of Object.entries(points)) rates[name].set(...point);
        if (finished) complete.add(search);
        draw();
      },
    };
  }

  page.tracks = { draw, current };
})();
