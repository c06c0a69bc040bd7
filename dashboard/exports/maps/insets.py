"""Where the small maps within a map go: enlargements of crowded parts, and a thumbnail of the whole area."""

import numpy as np
import shapely

from dashboard.exports.graphics.canvas import Box
from dashboard.exports.maps.frame import Frame
from dashboard.exports.maps.labels import Space
from dashboard.exports.maps.layout import MapLayout, gaps
from dashboard.views.scene import Points

_CROWDED_WITHIN = 6  # points
_LEAST_ZOOM, _MOST_ZOOM = 3.0, 7.0
_LEAST_SIDE = 110


def enlargements(layout: MapLayout, space: Space) -> list[Frame]:
    """Up to two of the most crowded parts, each in a corner where the map has nothing to show."""
    frame, found = layout.frame, list[Frame]()
    on_tiny_routes = {place for route in layout.tiny_routes for place in route.places}
    points = layout.xy[sorted((on_tiny_routes or layout.featured) & set(layout.visible.tolist()))]
    least, least_together = (3, 3) if on_tiny_routes else (14, 8)
    crowded = points[gaps(points) < _CROWDED_WITHIN]
    while len(found) < 2 and len(crowded) >= max(least, len(points) / 8):
        if (box := _empty_corner(layout, space)) is None:
            break
        half = np.array([box.width, box.height]) / _LEAST_ZOOM / 2
        near = max((np.all(np.abs(crowded - point) < half * 0.85, axis=1) for point in crowded[:600]), key=np.sum)
        if near.sum() < least_together:
            break
        detail = _round(frame, box, crowded[near])
        if any(shapely.box(*detail.extent).intersects(shapely.box(*other.extent)) for other in found):
            crowded = crowded[~near]
            continue
        found.append(detail)
        window = frame.box_of(detail.extent)
        crowded = crowded[~window.grown(0.35 * min(window.width, window.height)).holds(crowded)]
        space.claim([detail.box])
    return found


def locator(layout: MapLayout, space: Space) -> Frame | None:
    """For a map that shows a small part of the area."""
    frame = layout.frame
    if len(layout.visible) > 0.6 * len(layout.xy):
        return None
    extent = frame.projection.extent(layout.scene.places.xy)
    whole = frame.box_of(extent)
    side, shape = 0.22 * min(frame.box.width, frame.box.height), min(max(whole.width / whole.height, 0.7), 1.4)
    corners = space.corners(side * shape**0.5, side / shape**0.5, 6)
    featured = layout.xy[sorted(layout.featured)]
    clear = [box for box in reversed(corners) if not box.grown(4).holds(featured).any()]
    return Frame.fitting(frame.projection, space.claim(clear), extent, 4) if clear else None


def _empty_corner(layout: MapLayout, space: Space) -> Box | None:
    """The largest that hides no place, no part of the plan and no road between places."""
    whole = layout.frame.box
    (left, top), (right, bottom) = layout.xy.min(axis=0), layout.xy.max(axis=0)
    roads = np.vstack([np.zeros((0, 2)), *(path.vertices for path in layout.roads.values())])
    between = roads[Box(left, top, right - left, bottom - top).holds(roads)]
    lines = [path.vertices for path in layout.routes.values()] + [points for _, points in layout.links]
    content = np.unique(np.vstack([layout.xy, between, *lines]).round() @ np.array([1, 1j]))
    dots = np.column_stack([content.real, content.imag])
    shares = sorted(((a, b) for a in range(26, 57, 3) for b in range(26, 57, 3)), key=lambda s: -s[0] * s[1])
    sizes = ((whole.width * across / 100, whole.height * down / 100) for across, down in shares)
    usable = (size for size in sizes if min(size) > _LEAST_SIDE and max(size) < 1.7 * min(size))
    boxes = (box for size in usable for box in space.corners(*size, 6))
    return next((box for box in boxes if not box.grown(9).holds(dots).any() and space.cost(box) < np.inf), None)


def _round(frame: Frame, corner: Box, points: Points) -> Frame:
    """As large a scale as holds the points, in no more of the corner than they need."""
    low, high = points.min(axis=0), points.max(axis=0)
    room, span = np.array([corner.width, corner.height]), np.maximum(high - low, 1)
    zoom = float(np.clip((0.85 * room / span).min(), _LEAST_ZOOM, _MOST_ZOOM))
    width, height = np.minimum(room, np.maximum(span * zoom + 100, _LEAST_SIDE))
    east, south = np.greater(corner.centre, frame.box.centre)
    box = Box(
        corner.right - width if east else corner.left, corner.bottom - height if south else corner.top, width, height
    )
    return Frame(frame.projection, box, frame.projected_at(*(low + high) / 2), frame.zoom * zoom)
