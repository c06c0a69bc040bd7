"""Whom a stop or a worker reaches on foot: the paths within the walking limit, in place of a circle."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from dashboard.views import style
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.style import Symbol
from geodata.geography import Geography
from geodata.language.messages import tr
from geodata.longitudes import Points
from geodata.wording import limit_words
from planning.contract.description import Layer, Role

REACH, PATHS, CIRCLES = "reach", "paths", "circles"  # a key of the view, and its values


@dataclass(frozen=True, eq=False)
class Reach:
    """`walks` has the way from each village to where it is served, by the places of its item in the plan."""

    bands: dict[Symbol, list[Points]] = field(default_factory=dict)
    walks: dict[tuple[int, ...], Points] = field(default_factory=dict)
    legend: tuple[tuple[Symbol, str], ...] = ()


def follows_paths(described: DescribedPlan) -> bool:
    """Whether there is a choice: the plan has a walking limit, and its distances come from roads."""
    limited = any(layer.role is Role.RADIUS for layer in described.description.layers)
    return limited and described.geography.basis == "roads"


def reach_of(described: DescribedPlan, layers: Sequence[Layer]) -> Reach:
    geography, season = described.geography, described.scenario.season_in_force
    bands: dict[Symbol, list[Points]] = defaultdict(list)
    legend = []
    for layer in (layer for layer in layers if layer.role is Role.RADIUS and layer.items):
        looks = {int(item.places[0]): style.reach_symbol(item.group) for item in layer.items}
        for place, lines in _paths(geography, tuple(sorted(looks)), layer.radius_km, season).items():
            bands[looks[place]] += [line for line in lines if len(line) > 1]
        limit = limit_words(layer.radius_km, described.situation.travel)
        symbol = next(iter(looks.values())) if len(set(looks.values())) == 1 else style.reach_symbol()
        legend.append((symbol, tr("Walking limit, {limit}, along the paths", limit=limit)))

    care = {item.places[0] for layer in layers if layer.role in (Role.STOP, Role.BASE) for item in layer.items}
    pairs = [item.places for layer in layers if layer.role is Role.ASSIGNMENT for item in layer.items]
    pairs = [pair for pair in pairs if pair[0] != pair[-1]]
    towards = [(pair[-1], pair[0]) if pair[0] in care else (pair[0], pair[-1]) for pair in pairs]
    walks = dict(zip(pairs, geography.legs(towards, season, walking=True), strict=True))
    return Reach({symbol: lines for symbol, lines in bands.items() if lines}, walks, tuple(legend))


@lru_cache(maxsize=8)
def _paths(geography: Geography, places: tuple[int, ...], limit_km: float, season: str) -> dict[int, list[Points]]:
    return geography.paths_within(places, limit_km, season) or {}
