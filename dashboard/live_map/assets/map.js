/* The live map: it holds the roads and places once, and is handed each new plan. Users' text is only ever textContent. */
(function () {
  "use strict";
  const TALLEST_KEY = 0.15; // of the map. A taller legend names the roads and the ground only while it is pointed at.
  const SMALL_PLAN = 0.4; // of the view. For a smaller plan, a button offers to zoom in.

  function element(tag, className, parent, text = "") {
    return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
  }

  function start(map, base, options) {
    const box = map.getContainer();
    if (options.framed) CareReachFrame.join();
    const tools = () => (options.framed ? CareReachFrame.coveredCorner() : [0, 0]);
    const key = element("div", "key", box), hint = Object.assign(element("div", "hint", box), { hidden: true });
    L.DomEvent.disableClickPropagation(key);
    let plan = null, tiles = null, moved = false, fitted = true, following = false;
    const filled = (words, value) => words.replace("{}", () => value);
    const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 })
      .replace(/[,.]/g, (mark) => (mark === "," ? plan.marks.thousands : plan.marks.decimal));

    /* Whole-number steps from point to point, to positions at zoom 0. */
    function decode(steps) {
      const points = new Float64Array(steps.length), box = [Infinity, Infinity, -Infinity, -Infinity];
      for (let at = 0, east = 0, north = 0; at < steps.length; at += 2) {
        east += steps[at];
        north += steps[at + 1];
        const { x, y } = map.project([north * base.unit, east * base.unit], 0);
        points[at] = x;
        points[at + 1] = y;
        [box[0], box[1], box[2], box[3]] = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
      }
      return { points, box };
    }
    const whole = decode(base.places), kmSize = (y) =>
      base.plane ? 1 : 256 / (40075 * Math.cos((map.unproject([0, y], 0).lat * Math.PI) / 180));
    base = { ...base, places: whole.points, roads: base.roads.map(decode) };

    /* A canvas that is painted whole, whenever the view changes. */
    const canvas = (pane, paint) => new (L.Canvas.extend({
      _redraw() {}, // Leaflet would wipe the canvas to draw its own paths, and there are none
      _update() {
        if (map._animatingZoom && this._bounds) return;
        L.Canvas.prototype._update.call(this);
        if (!plan) return;
        const scale = map.getZoomScale(map.getZoom(), 0), origin = map.getPixelOrigin(), size = map.getSize();
        const [low, high] = [this._bounds.min, this._bounds.max].map((corner) => corner.add(origin).divideBy(scale));
        const { x, y } = map.containerPointToLayerPoint([0, 0]), far = 1e6, foot = y + size.y - key.offsetHeight;
        paint(this._ctx, {
          scale, x: origin.x, y: origin.y, west: low.x, top: low.y, east: high.x, bottom: high.y, pixels: size.x * size.y,
          edges: [[-far, -far, x, far], [x + size.x, -far, far, far], [-far, -far, far, y], [-far, foot, far, far],
            [x, y, x + 48, y + 116], [x + size.x - tools()[0], y, far, y + tools()[1]]],
        });
      },
    }))({ padding: 0, pane }).addTo(map);
    const ground = { shapes: base.ground.map(([symbol, lines]) => [symbol, lines.map(decode)]) };
    box.style.background = base.backdrop;
    map.createPane("ground").style.zIndex = 250; // between the tiles and the plan
    const groundPainter = canvas("ground", (pen, view) => CareReachGround.paint(pen, ground, view));
    const painter = canvas("overlayPane", (pen, view) => CareReachPaint.scene(pen, base, plan, view));

    /* The picture before stays until this one has come. */
    const wanted = {};
    function setImage(name, image) {
      if (image?.link === wanted[name]) return;
      wanted[name] = image?.link;
      const put = (picture) => {
        ground[name] = picture;
        groundPainter._update();
        box.dataset[name] = Boolean(picture);
      };
      if (!image) return put(null);
      const [[south, west], [north, east]] = cornersOf(image.bounds), element = new Image();
      const [low, high] = [[north, west], [south, east]].map((corner) => map.project(corner, 0));
      element.onload = () => wanted[name] === image.link && put({ ...image, element, box: [low.x, low.y, high.x, high.y] });
      element.onerror = () => wanted[name] === image.link && (put(null), (wanted[name] = "")); // the next plan asks again
      element.src = image.link;
    }
    function showGround(next) {
      setImage("relief", base.relief);
      setImage("surface", next.surface);
      if (ground.faint === Boolean(next.tiles)) return;
      ground.faint = Boolean(next.tiles);
      groundPainter._update();
    }

    function fitKey() {
      key.classList.remove("short");
      key.classList.toggle("short", key.offsetHeight > TALLEST_KEY * box.clientHeight);
      box.style.setProperty("--key", key.offsetHeight + "px");
    }

    function fit() {
      const [west, top, east, bottom] = whole.box, least = kmSize(top);
      const corners = [[west - least, top - least], [east + least, bottom + least]].map((c) => map.unproject(c, 0));
      following = true;
      const [across, down] = tools();
      for (const above of [8, down + 6]) {
        map.fitBounds(corners, { paddingTopLeft: [14, above], paddingBottomRight: [14, key.offsetHeight + 8], animate: false });
        const covered = ({ x, y }) => x > box.clientWidth - across - 6 && y < down + 6;
        if (!down || !base.names.some((_, place) => covered(pixelOf(place)))) break;
      }
      following = false;
      fitted = true;
    }
    const home = element("a", "", map.zoomControl.getContainer(), "⌂");
    Object.assign(home, { href: "#", role: "button" });
    L.DomEvent.disableClickPropagation(home).on(home, "click", L.DomEvent.stop).on(home, "click", () => {
      fit();
      moved = true;
      lead();
    });
    const closer = Object.assign(element("button", "closer", box), { hidden: true });
    function planCorners() {
      const boxes = plan.features.filter(({ kind }) => ["route", "stop", "base", "assignment"].includes(kind)).map((f) => f.box);
      const around = L.bounds(boxes.flatMap(([west, top, east, bottom]) => [[west, top], [east, bottom]]));
      if (!boxes.length) return null;
      const least = kmSize(around.min.y);
      return [around.min.subtract([least, least]), around.max.add([least, least])];
    }
    function offerCloser() {
      const corners = plan && planCorners(), scale = map.getZoomScale(map.getZoom(), 0);
      const size = corners && corners[1].subtract(corners[0]).multiplyBy(scale).unscaleBy(map.getSize());
      closer.hidden = !size || Math.max(size.x, size.y) > SMALL_PLAN;
    }
    map.on("moveend", offerCloser);
    L.DomEvent.disableClickPropagation(closer).on(closer, "click", () => {
      const room = { paddingTopLeft: [60, 60], paddingBottomRight: [60, key.offsetHeight + 40], animate: false };
      map.fitBounds(planCorners().map((corner) => map.unproject(corner, 0)), room);
    });
    new (L.Control.Scale.extend({ // on a plane, Leaflet takes our kilometres for metres
      _updateMetric(metres) { L.Control.Scale.prototype._updateMetric.call(this, base.plane ? 1000 * metres : metres); },
    }))({ imperial: false }).addTo(map);
    map.attributionControl.setPrefix(false);

    /* The number of the nearest line within `reach`, or -1, and the nearest point on it. */
    function nearestLine(lines, x, y, reach) {
      let found = [-1, null];
      lines.forEach(({ points, box }, number) => {
        if (x < box[0] - reach || x > box[2] + reach || y < box[1] - reach || y > box[3] + reach) return;
        for (let at = 2; at < points.length; at += 2) {
          const ends = [at - 2, at].map((end) => L.point(points[end], points[end + 1]));
          const point = L.LineUtil.closestPointOnSegment(L.point(x, y), ...ends), apart = point.distanceTo([x, y]);
          if (apart < reach) [reach, found] = [apart, [number, point]];
        }
      });
      return found;
    }

    function nearestPlace(x, y, reach) {
      let place = -1;
      for (let at = 0; at < base.places.length; at += 2) {
        const apart = Math.hypot(base.places[at] - x, base.places[at + 1] - y);
        if (apart < reach) [reach, place] = [apart, at / 2];
      }
      return place;
    }

    /* A drawn line takes hold of the place, road or other drawn line that she clicks beside. */
    function snap(latlng) {
      const { x, y } = map.project(latlng, 0), reach = 8 / map.getZoomScale(map.getZoom(), 0);
      const place = nearestPlace(x, y, reach);
      if (place >= 0) return { place, latlng: map.unproject([base.places[2 * place], base.places[2 * place + 1]], 0) };
      const drawn = plan.features.filter((feature) => feature.kind === "drawn");
      const [road, point] = nearestLine([...base.roads, ...drawn], x, y, reach);
      return point ? { road, latlng: map.unproject(point, 0) } : { latlng };
    }

    function under(latlng) {
      const { x, y } = map.project(latlng, 0), pixel = 1 / map.getZoomScale(map.getZoom(), 0);
      const place = nearestPlace(x, y, 11 * pixel);
      const words = (feature) => feature.note || [feature.layer, feature.group].filter(Boolean).join(": ");
      if (place >= 0) {
        const people = plan.people[place];
        const size = people === undefined ? plan.words.facility : filled(plan.words.people[Math.min(people, 2)], number(people));
        const here = plan.features.filter((f) => f.points.length === 2 && f.places[0] === place && !f.radius);
        return { place, lines: [base.names[place], size, ...new Set(here.map(words))] };
      }
      const routes = plan.features.filter(({ kind }) => kind === "drawn" || kind === "route");
      const route = routes[nearestLine(routes, x, y, 5 * pixel)[0]], [road] = nearestLine(base.roads, x, y, 6 * pixel);
      const lines = route ? [words(route)] : [];
      if (road < 0) return { lines };
      const closed = plan.closed.includes(road) || nearestLine(plan.closedStretches, x, y, 6 * pixel)[0] >= 0;
      return { road, lines: [...lines, closed ? filled(plan.words.closed, base.roadNames[road]) : base.roadNames[road]] };
    }

    map.on("mousemove", L.Util.throttle(({ latlng, containerPoint: { x, y } }) => {
      const { place, road, lines } = plan ? under(latlng) : { lines: [] };
      hint.hidden = !lines.length;
      hint.textContent = lines.slice(0, 7).join("\n");
      hint.style.left = Math.max(0, Math.min(x + 14, box.clientWidth - hint.offsetWidth - 4)) + "px";
      hint.style.top = (y + 16 + hint.offsetHeight > box.clientHeight ? y - 10 - hint.offsetHeight : y + 16) + "px";
      box.style.cursor = options.live && (place ?? road) !== undefined ? "pointer" : "";
    }, 40));

    /* Streamlit reruns the page for every message, so the view is reported only when she is done with the map. */
    let click = null, line = null;
    function report() {
      moved = false;
      const [corner, other] = [[0, box.clientHeight - key.offsetHeight], [box.clientWidth, 0]].map((p) => map.containerPointToLatLng(p));
      const value = { click, line, bounds: fitted ? null : [corner.lng, corner.lat, other.lng, other.lat] };
      const message = { isStreamlitMessage: true, type: "streamlit:setComponentValue", dataType: "json", value };
      if (options.live) window.parent.postMessage(message, location.origin);
    }
    const sketch = window.CareReachSketch?.attach(map, {
      element,
      snap,
      withNumber: (words, value) => filled(words, number(value)),
      done(points) {
        line = { points, time: Date.now() };
        report();
      },
    });
    map.on("click", ({ latlng }) => {
      if (sketch?.active()) return sketch.add(latlng);
      const { place, road } = under(latlng);
      click = { place, road, x: latlng.lng, y: latlng.lat, time: Date.now() };
      report();
    });
    box.addEventListener("mouseleave", () => {
      setTimeout(() => (hint.hidden = true), 50);
      if (moved) report();
    });

    /* Maps that stand side by side move together. */
    function lead() {
      for (const frame of options.linked ? window.parent.document.querySelectorAll("iframe") : []) {
        const other = frame.contentWindow?.careReach;
        if (other?.linked === options.linked && other.map !== map) other.follow(map.getCenter(), map.getZoom());
      }
    }
    function follow({ lat, lng }, zoom) {
      following = true;
      map.setView([lat, lng], zoom, { animate: false });
      following = fitted = false;
    }
    map.on("moveend", () => {
      if (following) return;
      moved = true;
      fitted = false;
      lead();
      if (!box.matches(":hover")) report();
    });
    new ResizeObserver(() => {
      following = true;
      map.invalidateSize({ animate: false });
      following = false;
      fitKey();
      if (fitted) fit();
    }).observe(box);

    /* Bounds on the side of 180° that the places are drawn on. */
    function cornersOf([west, south, east, north]) {
      if (base.plane) return [[south, west], [north, east]];
      if (east < west) east += 360;
      const shift = 360 * Math.round((base.meridian - (west + east) / 2) / 360);
      return [[south, west + shift], [north, east + shift]];
    }

    function show(next) {
      if (window.feature_group) window.feature_group.length = 0; // streamlit-folium would keep every old overlay
      const hadFeatures = plan?.features.length, refocus = next.focus && String(next.focus) !== String(plan?.focus);
      const features = next.features.map(([symbol, steps, places, label, layer, group, note, km, kind]) => {
        const line = decode(steps), radius = km * kmSize(line.points[1]);
        return { ...line, symbol: next.symbols[symbol], places, label, layer, group, note, radius, kind };
      });
      const roadsOf = Object.fromEntries(next.roads.map(([kind]) => [kind, base.roads.filter((_, n) => next.kinds[n] === kind)]));
      if (next.stamp !== plan?.stamp) hint.hidden = true; // it told of the plan before
      const [closedStretches, picked] = [next.closedStretches, next.picked || []].map((lines) => lines.map(decode));
      const reach = next.reach.map(([symbol, lines]) => [next.symbols[symbol], lines.map(decode)]);
      plan = { ...next, features, roadsOf, closedStretches, picked, reach };
      showGround(next);
      sketch?.offer(next.sketch);
      key.replaceChildren();
      for (const [symbol, words, plain] of next.legend) {
        element("span", plain ? "plain" : "", key, words).prepend(CareReachPaint.swatch(next.symbols[symbol]));
      }
      fitKey();
      box.classList.toggle("old", next.old);
      if (next.tiles && !tiles) {
        const attribution = element("span", "", document.createElement("div"), next.words.tiles).innerHTML;
        tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { attribution, opacity: 0.6 }).addTo(map);
      } else if (!next.tiles && tiles) tiles = tiles.remove() && null;
      if (refocus) {
        following = true;
        map.fitBounds(cornersOf(next.focus), { paddingBottomRight: [0, key.offsetHeight], animate: false });
        following = fitted = false;
      } else if (fitted && !hadFeatures) fit();
      closer.textContent = next.words.closer;
      const [larger, smaller] = map.zoomControl.getContainer().children;
      for (const [name, button] of Object.entries({ larger, smaller, home })) button.title = button.ariaLabel = next.words[name];
      offerCloser();
      painter._update();
      Object.assign(box.dataset, { shown: next.stamp, features: features.length, old: next.old });
    }

    const pixelOf = (place) => map.latLngToContainerPoint(map.unproject([base.places[2 * place], base.places[2 * place + 1]], 0));
    window.careReach = { map, show, follow, pixelOf, cornersOf, base, linked: options.linked };
  }

  window.CareReachMap = { start };
})();
