"""The ground of an invented district: a river, hills, and where people live. Coordinates are km from a corner."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from geodata.roads.lines import Floats, Numbers

VALLEY_KM = 42.0  # the river has one bridge and one ford in each stretch of this length
BRIDGE_AT, FORD_AT = 0.74, 0.26
_KM2_FOR_A_VILLAGE = 20.0
_VILLAGES_IN_A_CLUSTER = 4.4
_VILLAGES_FOR_A_FACILITY = 13.5
_CLOSEST_KM = 1.1


@dataclass(frozen=True, eq=False)
class Land:
    width_km: float
    height_km: float
    waves: Floats

    def river_x(self, y: Floats) -> Floats:
        return 0.6 * self.width_km + 2.6 * np.sin(y / 6.5) + 0.9 * np.sin(y / 2.3 + 1)

    def east_of_river_km(self, xy: Floats) -> Floats:
        return xy[:, 0] - self.river_x(xy[:, 1])

    def crossings(self, share: float) -> Floats:
        """A point on the river in each valley, this share of the way up it."""
        valleys = max(1, round(self.height_km / VALLEY_KM))
        y = (np.arange(valleys) + share) * self.height_km / valleys
        return np.column_stack([self.river_x(y), y])

    def roughness(self, xy: Floats) -> Floats:
        """Smooth hills, about 0 on average and mostly between -2 and 2."""
        return np.asarray(np.sin(xy @ self.waves[:2] + self.waves[2]).sum(axis=1) * np.sqrt(2 / self.waves.shape[1]))


@dataclass(frozen=True, eq=False)
class Settlement:
    """The first `centres` villages each head a cluster. `served` are those with a facility, the main town first."""

    xy: Floats
    population: Floats
    centres: int
    served: Numbers


def make_land(villages: int, random: np.random.Generator) -> Land:
    side_km = np.sqrt(max(villages, 20) * _KM2_FOR_A_VILLAGE)
    angle, length_km = random.uniform(0, 2 * np.pi, 16), random.uniform(4, 16, 16)
    waves = np.array([np.cos(angle), np.sin(angle)]) * 2 * np.pi / length_km
    return Land(1.18 * side_km, side_km / 1.18, np.vstack([waves, random.uniform(0, 2 * np.pi, 16)]))


def settle(land: Land, villages: int, random: np.random.Generator) -> Settlement:
    """Clusters of small villages around larger ones, on both banks."""
    count = max(4, round(villages / _VILLAGES_IN_A_CLUSTER))
    size = np.array([land.width_km, land.height_km])
    sites = random.uniform(0.04, 0.96, (12 * count + 60, 2)) * size
    sites = sites[np.abs(land.east_of_river_km(sites)) > 1.5]
    # The town comes first. Two clusters face each other across a ford, so that its flooding changes plans.
    town = sites[np.hypot(*(sites - size * (0.38, 0.62)).T).argmin()]
    sites = np.vstack([town, land.crossings(FORD_AT)[0] + [(-2.9, 0.6), (2.7, -0.8)], sites])
    centres = sites[_spread(sites, count, given=3)]

    pull = np.concatenate([[3, 4, 4], random.gamma(4, 0.75, count - 3)])
    parent = random.choice(count, 30 * villages, p=pull / pull.sum())
    spots = centres[parent] + random.normal(size=(len(parent), 2)) * random.choice([1.3, 1.5, 3.8], (len(parent), 1))
    bank = np.sign(land.east_of_river_km(centres))[parent]
    spots = spots[(land.east_of_river_km(spots) * bank > 0.8) & ((spots > 0) & (spots < size)).all(axis=1)]
    spots = np.vstack([centres, spots])
    tree, crowded, chosen = KDTree(spots), np.zeros(len(spots), dtype=bool), list[int]()
    for spot in range(len(spots)):
        if len(chosen) < villages and (spot < count or not crowded[spot]):
            chosen.append(spot)
            crowded[tree.query_ball_point(spots[spot], _CLOSEST_KM)] = True

    population = np.clip(random.lognormal(np.log(135), 0.62, len(chosen)), 35, 900)
    population[:count] = np.clip(random.lognormal(np.log(400), 0.45, count), 180, 1100)
    # Facilities favour the middle of the district and the town's bank, as they tend to, and leave the edges far away.
    inner = np.argsort(np.abs(centres / size - (0.42, 0.55)).max(axis=1))[: max(2, round(0.7 * count))]
    inner = np.concatenate([[0], inner[inner > 2]])
    served = inner[_spread(centres[inner], max(2, round(villages / _VILLAGES_FOR_A_FACILITY)), given=1)]
    population[served] = random.uniform(650, 1300, len(served))
    population[0] = random.uniform(2200, 2800)
    return Settlement(spots[chosen], population.round(), count, served)


def _spread(xy: Floats, count: int, given: int) -> Numbers:
    """Take the first `given` points, and then always the one farthest from all taken so far."""
    chosen, apart = list[int](), np.full(len(xy), np.inf)
    while len(chosen) < min(count, len(xy)):
        chosen.append(len(chosen) if len(chosen) < given else int(apart.argmax()))
        apart = np.minimum(apart, np.hypot(*(xy - xy[chosen[-1]]).T))
    return np.array(chosen)
