/* Draws what lies under the roads. It has a canvas of its own, which a new plan leaves as it is. */
(function () {
  "use strict";

  /* `picture.box` is at zoom 0. Only the part in view is scaled, or a deep zoom would be slow. */
  function image(pen, { element, box, opacity }, view, smooth) {
    if (!element.naturalWidth) return;
    const [west, top] = [Math.max(box[0], view.west), Math.max(box[1], view.top)];
    const [width, height] = [Math.min(box[2], view.east) - west, Math.min(box[3], view.bottom) - top];
    if (width <= 0 || height <= 0) return;
    const across = element.naturalWidth / (box[2] - box[0]), down = element.naturalHeight / (box[3] - box[1]);
    Object.assign(pen, { globalAlpha: opacity, imageSmoothingEnabled: smooth || view.scale < across });
    pen.drawImage(
      element, (west - box[0]) * across, (top - box[1]) * down, width * across, height * down,
      west * view.scale - view.x, top * view.scale - view.y, width * view.scale, height * view.scale,
    );
  }

  function paint(pen, { relief, shapes, surface, faint }, view) {
    if (relief) image(pen, { ...relief, opacity: faint ? 0.45 : 1 }, view, true);
    const areas = shapes.filter(([symbol]) => symbol.shape === "area");
    for (const [symbol, rings] of areas) {
      CareReachPaint.trace(pen, rings, view);
      Object.assign(pen, { fillStyle: symbol.colour, globalAlpha: symbol.opacity * (faint ? 0.45 : 1) }).fill();
    }
    if (surface) image(pen, surface, view, false);
    for (const [symbol, lines] of shapes) if (symbol.shape !== "area") CareReachPaint.stroke(pen, symbol, lines, view);
  }

  window.CareReachGround = { paint };
})();
