/* Called for each map of the page, just after it has started. */
const pageMaps = [];
function joinPage(map, bounds, views) {
  const own = window.careReach;
  pageMaps.push(own);
  const goTo = ([west, south, east, north], options) => map.fitBounds([[south, west], [north, east]], options);
  if (bounds) goTo(bounds, { animate: false });

  /* The wheel scrolls the page until the reader has clicked the map. */
  map.scrollWheelZoom.disable();
  map.on("mousedown", () => map.scrollWheelZoom.enable()).on("mouseout", () => map.scrollWheelZoom.disable());
  /* A phone has no pointer to hover with. */
  map.on("click", (event) => map.fire("mousemove", event));
  map.on("moveend", () => {
    if (!map.getContainer().matches(":hover")) return;
    for (const other of pageMaps) if (other !== own) other.follow(map.getCenter(), map.getZoom());
  });

  if (!views.length) return;
  const menu = Object.assign(document.createElement("select"), { ariaLabel: "What the map shows" });
  menu.append(...views.map(([words]) => new Option(words)));
  menu.addEventListener("change", () => {
    const [, plan, part] = views[menu.selectedIndex];
    own.show(plan);
    goTo(part, { animate: false, padding: [60, 60], maxZoom: own.base.plane ? 6 : 13 });
  });
  map.getContainer().after(menu);
}
