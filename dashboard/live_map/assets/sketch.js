/* Drawing a line, click by click. Nothing goes to the server until it is finished. */
(function () {
  "use strict";

  /* `snap` gives the point for a click: its `latlng`, and the place or the road that it is on. */
  function attach(map, { element, snap, withNumber, done }) {
    const box = map.getContainer(), bar = Object.assign(element("div", "sketch", box), { hidden: true });
    const help = element("span", "", bar), length = element("b", "", bar);
    const [back, finish, cancel] = ["", "main", ""].map((look) => element("button", look, bar));
    const look = { renderer: L.svg({ pane: "markerPane" }), interactive: false, color: "#c2188f" };
    const line = L.polyline([], { ...look, weight: 4 }), next = L.polyline([], { ...look, weight: 2, dashArray: "4 5" });
    const tip = L.circleMarker([0, 0], { ...look, radius: 0, weight: 2, fillOpacity: 0.3 });
    const drawn = L.layerGroup([line, next, tip]);
    let words = null, points = [], sent = false;
    L.DomEvent.disableClickPropagation(bar);

    function refresh() {
      const corners = points.map((point) => point.latlng), perKm = map.options.crs === L.CRS.Simple ? 1 : 1000;
      const km = corners.slice(1).reduce((sum, corner, at) => sum + map.distance(corners[at], corner) / perKm, 0);
      line.setLatLngs(corners);
      next.setLatLngs([]);
      help.textContent = points.length ? words.next : words.first;
      length.textContent = km ? withNumber(words.length, km) : "";
      back.disabled = sent || !points.length;
      finish.disabled = sent || points.length < 2;
    }
    function end(corners) {
      sent = true;
      refresh();
      done(corners.map(({ latlng, place, road }) => ({ x: latlng.lng, y: latlng.lat, place, road })));
    }
    function add(latlng) {
      if (sent) return;
      const point = snap(latlng), last = points.at(-1), pixel = ({ latlng }) => map.latLngToContainerPoint(latlng);
      if (!last || pixel(last).distanceTo(pixel(point)) > 3) points.push(point);
      else if (points.length > 1) return end(points); // the second half of a double click
      refresh();
    }
    back.onclick = () => points.pop() && refresh();
    finish.onclick = () => end(points);
    cancel.onclick = () => end([]);
    box.addEventListener("keydown", ({ key, target }) => {
      if (words && target === box) ({ Enter: finish, Backspace: back, Escape: cancel })[key]?.click();
    });
    map.on("mousemove", ({ latlng }) => {
      if (!words || sent) return;
      const point = snap(latlng);
      tip.setLatLng(point.latlng).setRadius((point.place ?? point.road) === undefined ? 2 : 7);
      next.setLatLngs(points.length ? [points.at(-1).latlng, point.latlng] : []);
    });

    /* With the words for the bar, drawing is on. Each new `round` starts from nothing. */
    function offer(given) {
      if (given?.round !== words?.round) [points, sent] = [[], false];
      words = given;
      bar.hidden = !words;
      box.classList.toggle("drawing", Boolean(words));
      if (!words) return void (drawn.remove(), setTimeout(() => words || map.doubleClickZoom.enable(), 500));
      [back.textContent, finish.textContent, cancel.textContent] = [words.back, words.finish, words.cancel];
      map.doubleClickZoom.disable();
      drawn.addTo(map);
      refresh();
    }

    return { offer, add, active: () => Boolean(words) };
  }

  window.CareReachSketch = { attach };
})();
