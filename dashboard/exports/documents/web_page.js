const pageMaps = [];
const goTo = (map, bounds, options) => map.fitBounds(window.careReach.cornersOf(bounds), { animate: false, ...options });

/* Called for each map of the page, just after it has started. */
function joinPage(map, bounds) {
  const own = window.careReach;
  pageMaps.push(own);
  if (bounds) goTo(map, bounds);

  /* The wheel scrolls the page until the reader has clicked the map. */
  map.scrollWheelZoom.disable();
  map.on("mousedown", () => map.scrollWheelZoom.enable()).on("mouseout", () => map.scrollWheelZoom.disable());
  /* A phone has no pointer to hover with. */
  map.on("click", (event) => map.fire("mousemove", event));
  map.on("moveend", () => {
    if (!map.getContainer().matches(":hover")) return;
    for (const other of pageMaps) if (other !== own) other.follow(map.getCenter(), map.getZoom());
  });
}

/* A menu of the days, weeks or teams that the map can show alone. */
function offerViews(views, ariaLabel) {
  if (!views.length) return;
  const [{ map, show, base }] = pageMaps;
  const menu = Object.assign(document.createElement("select"), { ariaLabel });
  menu.append(...views.map(([words]) => new Option(words)));
  menu.addEventListener("change", () => {
    const [, plan, bounds] = views[menu.selectedIndex];
    show(plan);
    goTo(map, bounds, { padding: [60, 60], maxZoom: base.plane ? 6 : 13 });
  });
  map.getContainer().after(menu);
}
