"""Which places a map names, in what type, and where."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from dashboard.exports.graphics.canvas import SOFT_INK, Box, Canvas
from dashboard.exports.graphics.fonts import shortened, width_of
from dashboard.exports.maps.labels import Space
from dashboard.exports.maps.layout import MapLayout
from dashboard.views.style import INK, PAPER
from planning.contract.description import Role

_AREA_FOR_A_NAME = 1900  # square points


class _Rank(IntEnum):
    """In the order in which names are placed."""

    BASE = 0
    STOP = 1
    IN_PLAN = 2
    BACKGROUND = 3


_SIZES = (1.06, 1, 0.95, 0.9)
_TOLERANCES = (110, 60, 36, 14)  # how much of the map a name may cover


def draw_names(canvas: Canvas, layout: MapLayout, space: Space, size: float, enlarged: Sequence[Box] = ()) -> list[Box]:
    """Returns their boxes. Places within `enlarged` are left for the enlargements to name."""
    places, box, ranks, radii = layout.scene.places, layout.frame.box, _ranks(layout), layout.radii
    people = np.r_[places.population, np.full(len(places.facilities), np.inf)]
    left = {place for window in enlarged for place in np.flatnonzero(window.holds(layout.xy)).tolist()}
    most, boxes = int(box.width * box.height / _AREA_FOR_A_NAME), list[Box]()
    for place in sorted(ranks.keys() - left, key=lambda place: (ranks[place], -people[place], place))[: 6 * most]:
        rank = ranks[place]
        needed = layout.backdrop and rank <= _Rank.STOP  # a field sheet must name where to go
        if len(boxes) >= most * (3 if needed else 1):
            break
        name = places.names[place] if canvas.fonts.can_draw(places.names[place]) else places.ids[place]
        bold, height = rank == _Rank.BASE, size * _SIZES[rank]
        name = shortened(name, 17 * size, height, bold)
        (x, y), width = layout.xy[place], width_of(name, height, bold)
        tolerance, leaders = 400 if needed else _TOLERANCES[rank], rank < _Rank.IN_PLAN or place in layout.marked
        if spot := space.label(x, y, radii[place], width, height * 1.1, tolerance=tolerance, leaders=leaders):
            if spot.leader:
                canvas.line(*spot.leader, colour=SOFT_INK, width=0.35)
            colour = SOFT_INK if rank == _Rank.BACKGROUND else INK
            canvas.text(spot.box.left, spot.box.centre[1], name, height, colour=colour, bold=bold, halo=PAPER)
            boxes.append(spot.box)
    return boxes


def _ranks(layout: MapLayout) -> dict[int, _Rank]:
    features = layout.scene.features

    def places_of(*kinds: str) -> set[int]:
        return {place for feature in features if feature.kind in kinds for place in feature.places}

    ranked = {
        _Rank.IN_PLAN: layout.featured if layout.backdrop else places_of(Role.IDLE, "change"),
        _Rank.STOP: places_of(Role.STOP, Role.ROUTE, "lock", "unserved", "affected"),
        _Rank.BASE: places_of(layout.chief_kind),
    }
    ranks = {place: rank for rank, places in ranked.items() for place in places}
    return {place: ranks.get(place, _Rank.BACKGROUND) for place in layout.visible.tolist()}
