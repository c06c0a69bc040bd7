/* Called for each map of the page, just after it has started. */
const pageMaps = [];
function joinPage(map, bounds, views) {
  const own = window.careReach;
  pageMaps.push(own);
  if (bounds) map.fitBounds([[bounds[1], bounds[0]], [bounds[3], bounds[2]]], { animate: false });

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
  menu.addEventListener("change", () => own.show(views[menu.selectedIndex][1]));
  map.getContainer().after(menu);
}
