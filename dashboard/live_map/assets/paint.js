/* Draws a scene on one canvas. Thousands of separate Leaflet layers would take seconds to replace. */
(function () {
  "use strict";
  const FONT = "system-ui, 'Segoe UI', sans-serif";
  const OUTLINES = {
    square: [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => [0.88 * x, 0.88 * y]),
    diamond: [[0, -1.2], [1.1, 0], [0, 1.2], [-1.1, 0]],
    triangle: [[0, -1.15], [1.1, 0.8], [-1.1, 0.8]],
    plus: arms(0.38, 0),
    cross: arms(0.3, Math.PI / 4).map(([x, y]) => [1.25 * x, 1.25 * y]),
  };

  function arms(width, turn) {
    return [0, 1, 2, 3].flatMap((quarter) => {
      const cos = Math.cos(turn + (quarter * Math.PI) / 2), sin = Math.sin(turn + (quarter * Math.PI) / 2);
      return [[width, -width], [1, -width], [1, width]].map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]);
    });
  }

  function marker(pen, symbol, x, y, size, label) {
    pen.beginPath();
    const outline = OUTLINES[symbol.shape];
    if (outline) outline.forEach(([dx, dy]) => pen.lineTo(x + size * dx, y + size * dy));
    else pen.arc(x, y, size, 0, 2 * Math.PI);
    pen.closePath();
    pen.setLineDash([]);
    Object.assign(pen, { globalAlpha: 1, fillStyle: symbol.colour, strokeStyle: symbol.outline });
    pen.lineWidth = size > 5 ? 1.3 : 0.8;
    pen.fill();
    pen.stroke();
    if (!label) return;
    const font = `700 ${Math.round(size * (label.length > 2 ? 0.95 : 1.25))}px ${FONT}`;
    Object.assign(pen, { font, fillStyle: "#fff", textAlign: "center", textBaseline: "middle" });
    pen.fillText(label, x, y + 0.5);
  }

  /* Lines are flat arrays of x and y at zoom 0, and `view` takes them to pixels. */
  function trace(pen, lines, view) {
    pen.beginPath();
    for (const line of lines) {
      const { points, box } = line;
      if (box && (box[2] < view.west || box[0] > view.east || box[3] < view.top || box[1] > view.bottom)) continue;
      let lastX = NaN, lastY = NaN;
      for (let at = 0; at < points.length; at += 2) {
        const x = points[at] * view.scale - view.x, y = points[at + 1] * view.scale - view.y;
        if (at === 0) pen.moveTo(x, y);
        else if (at === points.length - 2 || Math.abs(x - lastX) + Math.abs(y - lastY) > 1.5) pen.lineTo(x, y);
        else continue;
        lastX = x;
        lastY = y;
      }
    }
  }

  function stroke(pen, symbol, lines, view) {
    trace(pen, lines, view);
    pen.setLineDash(symbol.dash);
    Object.assign(pen, { strokeStyle: symbol.colour, lineWidth: symbol.size, globalAlpha: symbol.opacity });
    Object.assign(pen, { lineJoin: "round", lineCap: symbol.dash.length ? "butt" : "round" });
    pen.stroke();
  }

  function arrowHead(pen, symbol, [x0, y0], [x1, y1], short) {
    const angle = Math.atan2(y1 - y0, x1 - x0);
    const x = x1 - short * Math.cos(angle), y = y1 - short * Math.sin(angle);
    pen.beginPath();
    pen.moveTo(x, y);
    for (const turn of [-0.4, 0.4]) pen.lineTo(x - 9 * Math.cos(angle + turn), y - 9 * Math.sin(angle + turn));
    pen.fillStyle = symbol.colour;
    pen.fill();
  }

  /* Circles of one colour are filled as one shape, so that overlaps do not darken the map. */
  function areas(pen, symbol, circles) {
    pen.beginPath();
    for (const [x, y, radius] of circles) {
      pen.moveTo(x + radius, y);
      pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
    pen.setLineDash([]);
    Object.assign(pen, { fillStyle: symbol.colour, strokeStyle: symbol.colour, lineWidth: symbol.size });
    pen.globalAlpha = symbol.opacity;
    pen.fill();
    pen.globalAlpha = circles.length > 12 ? 0.17 : 0.35;
    pen.stroke();
  }

  /* Names the most important places that there is room for. `taken` holds the boxes of what is drawn already. */
  function names(pen, wanted, taken, most) {
    Object.assign(pen, { font: `500 11.5px ${FONT}`, textAlign: "left", textBaseline: "middle", globalAlpha: 1 });
    Object.assign(pen, { lineWidth: 3, strokeStyle: "rgba(255,255,255,0.9)", fillStyle: "#263436" });
    pen.setLineDash([]);
    const free = (box) => taken.every((t) => t[2] < box[0] || t[0] > box[2] || t[3] < box[1] || t[1] > box[3]);
    for (const { name, x, y, size } of wanted.slice(0, 8 * most)) {
      const text = name.length > 28 ? name.slice(0, 27) + "…" : name, width = pen.measureText(text).width;
      const spots = [[size + 3, 0], [-size - 3 - width, 0], [-width / 2, -size - 8], [-width / 2, size + 9]];
      const box = spots.map(([dx, dy]) => [x + dx, y + dy - 6, x + dx + width, y + dy + 6]).find(free);
      if (!box) continue;
      pen.strokeText(text, box[0], box[1] + 6);
      pen.fillText(text, box[0], box[1] + 6);
      taken.push([box[0] - 5, box[1] - 3, box[2] + 5, box[3] + 3]);
      if ((most -= Math.max(1, text.length / 11)) <= 0) return;
    }
  }

  const extent = ({ box }, view) => (box[2] - box[0] + box[3] - box[1]) * view.scale;

  /* Areas and thin lines, then routes on a white edge, then the drawn roads that routes may follow. */
  function planLines(pen, plan, view, thin, pixel) {
    const lines = new Map(), routes = plan.features.filter(({ kind }) => kind === "route");
    for (const feature of plan.features) {
      const { symbol, kind } = feature;
      if (kind === "drawn" || !["area", "line", "arrow"].includes(symbol.shape)) continue;
      (lines.get(symbol) || lines.set(symbol, []).get(symbol)).push(feature);
    }
    const sparse = routes.reduce((sum, line) => sum + extent(line, view), 0) < 4 * Math.sqrt(view.pixels);
    const bold = (symbol) => (sparse ? { ...symbol, size: 1.3 * symbol.size } : thin(symbol, 0.8));
    const cased = [...lines].filter(([symbol]) => symbol.casing);
    for (const [symbol, features] of lines) {
      const few = symbol.shape === "line" && !routes.length && features.length < 40;
      if (symbol.shape === "area") areas(pen, symbol, features.map((f) => [...pixel(f.points), f.radius * view.scale]));
      else if (!symbol.casing) stroke(pen, few ? { ...symbol, size: 1.7 * symbol.size } : thin(symbol), features, view);
      if (symbol.shape === "arrow") features.forEach((f) => arrowHead(pen, symbol, pixel(f.points), pixel(f.points, 2), 5));
    }
    for (const [symbol, features] of cased) {
      stroke(pen, { colour: symbol.outline, size: bold(symbol).size + 2 * symbol.casing, dash: [], opacity: 0.9 }, features, view);
    }
    for (const [symbol, features] of cased) stroke(pen, bold(symbol), features, view);
    for (const feature of plan.features) if (feature.kind === "drawn") stroke(pen, feature.symbol, [feature], view);
  }

  /* The markers whose numbers can be read: from the top down, each that lies clear of those before it. */
  function readable(markers, pixel) {
    const kept = new Map();
    for (const feature of markers.filter(({ label }) => label).reverse()) {
      const [x, y] = pixel(feature.points);
      if ([...kept.values()].every((other) => Math.max(Math.abs(other[0] - x), Math.abs(other[1] - y)) > 13)) kept.set(feature, [x, y]);
    }
    return kept;
  }

  function scene(pen, base, plan, view) {
    const pixel = (points, at = 0) => [points[at] * view.scale - view.x, points[at + 1] * view.scale - view.y];
    const seen = (points, at = 0) =>
      points[at] > view.west && points[at] < view.east && points[at + 1] > view.top && points[at + 1] < view.bottom;
    const inView = base.names.map((_, place) => place).filter((place) => seen(base.places, 2 * place));
    // Symbols shrink where many places share the screen, and regain their size as she zooms in.
    // The plan's own symbols go by their own number, so that a small plan stands out in a large district.
    const shrinkFor = (count) => Math.max(0.42, Math.min(1, 1.05 * (view.pixels / 5000 / Math.max(1, count)) ** 0.25));
    const outside = (place) => plan.villages[place] === plan.outside; // they stay beneath the plan's lines
    const shrink = shrinkFor(inView.length), servedShrink = shrinkFor(inView.filter((place) => !outside(place)).length);
    const thin = (symbol, least = 0.6) => ({ ...symbol, size: symbol.size * Math.max(shrink, least) });

    for (const [symbol, lines] of plan.reach) stroke(pen, thin(symbol, 0.7), lines, view);
    const routes = plan.features.filter(({ kind }) => kind === "route"), quiet = routes.length ? 0.7 : 1;
    const tiny = routes.every((line) => extent(line, view) < 70);
    for (const symbol of tiny ? plan.halo : []) stroke(pen, symbol, routes, view);
    for (const [kind, symbol] of plan.roads) stroke(pen, { ...thin(symbol), opacity: quiet }, plan.roadsOf[kind], view);
    for (const place of inView.filter(outside)) {
      marker(pen, plan.symbols[plan.outside], ...pixel(base.places, 2 * place), plan.radii[place] * shrink);
    }
    const markers = plan.features.filter(({ symbol }) => !["area", "line", "arrow"].includes(symbol.shape));
    planLines(pen, plan, view, thin, pixel);
    stroke(pen, { colour: "#ffd21f", size: 7, dash: [], opacity: 0.7 }, plan.picked, view);
    stroke(pen, plan.closedSymbol, [...plan.closed.map((road) => base.roads[road]), ...plan.closedStretches], view);

    const taken = [], sizes = new Map(), weights = new Map();
    const put = (symbol, [x, y], size, label, place, weight) => {
      if (symbol !== plan.symbols[plan.outside]) marker(pen, symbol, x, y, size, label);
      if (size > 3) taken.push([x - size, y - size, x + size, y + size]);
      sizes.set(place, Math.max(size, sizes.get(place) || 0));
      weights.set(place, weight + (weights.get(place) || 0));
    };
    for (const place of inView) { // facilities come last, and so stand on top of their villages
      const village = place < plan.villages.length;
      const symbol = village ? plan.symbols[plan.villages[place]] : plan.facility;
      const size = village ? plan.radii[place] : symbol.size, served = village && !outside(place);
      const shown = served && plan.selective ? Math.max(size, 4.5) * servedShrink : size * shrink;
      put(symbol, pixel(base.places, 2 * place), shown, "", place, village ? size + (served && plan.selective ? 5 : 0) : 4);
    }
    const shownMarkers = markers.filter((feature) => seen(feature.points));
    const crowd = shownMarkers.filter((feature) => feature.kind !== "candidate").length;
    const count = (wanted) => markers.filter(({ kind }) => kind === wanted).length;
    const chief = !count("base") && count("stop") <= 15 ? "stop" : ""; // a few posts are the whole plan
    const numbered = readable(shrink > 0.8 || crowd < 80 ? shownMarkers : [], pixel);
    const onTop = (feature) => numbered.has(feature) || ["lock", "affected"].includes(feature.kind);
    for (const feature of [...shownMarkers.filter((each) => !onTop(each)), ...shownMarkers.filter(onTop)]) {
      const { symbol, points, label, places, kind } = feature;
      const planned = ["stop", "base", "idle"].includes(kind);
      const own = kind === chief ? 1.6 : planned ? Math.max(shrink, shrinkFor(2 * crowd)) : shrink;
      const text = numbered.has(feature) ? label : "", small = label && !text && numbered.size ? 0.7 : 0.9;
      const size = text ? Math.max(symbol.size * own, text.length > 1 ? 8 : 6.8) : symbol.size * own * small;
      const [x, y] = pixel(points), badge = symbol.shape === "diamond" && symbol.size < 8; // a what-if sits beside
      put(symbol, badge ? [x + 9, y - 9] : [x, y], badge ? 6 : size, text, places[0], symbol.shape === "plus" ? 0 : symbol.size / 2);
    }
    if (plan.place != null) {
      const [x, y] = pixel(base.places, 2 * plan.place);
      for (const [colour, width] of [["#1c2b2d", 5], ["#ffd21f", 3]]) {
        pen.beginPath();
        pen.arc(x, y, 14, 0, 2 * Math.PI);
        Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
      }
      sizes.set(plan.place, 16);
      weights.set(plan.place, 1000);
    }
    const wanted = inView.sort((a, b) => weights.get(b) - weights.get(a)).map((place) => {
      const [x, y] = pixel(base.places, 2 * place);
      return { name: base.names[place], x, y, size: sizes.get(place) };
    });
    names(pen, wanted, [...taken, ...view.edges], Math.ceil(view.pixels / 14000));
  }

  function swatch(symbol) {
    const canvas = Object.assign(document.createElement("canvas"), { width: 44, height: 32 });
    const pen = canvas.getContext("2d");
    pen.scale(2, 2);
    if (symbol.shape === "area") areas(pen, { ...symbol, opacity: Math.max(0.15, symbol.opacity) }, [[11, 8, 7]]);
    else if (symbol.shape === "line" || symbol.shape === "arrow") {
      stroke(pen, symbol, [{ points: [1, 8, 21, 8] }], { scale: 1, x: 0, y: 0 });
      if (symbol.shape === "arrow") arrowHead(pen, symbol, [0, 8], [22, 8], 0);
    } else marker(pen, symbol, 11, 8, Math.min(6, symbol.size + 0.5));
    return canvas;
  }

  window.CareReachPaint = { scene, swatch, trace, stroke };
})();
