"""The parts of some lines at which a place can join them."""

import numpy as np
import shapely

from geodata.roads.lines import Flags, Floats, Numbers
from geodata.roads.repair import Network


class Targets:
    """Every segment on the ground, and the landings of bridges, tunnels and ferries as segments of no length."""

    def __init__(self, network: Network, usable: Flags) -> None:
        lines = self._lines = network.lines
        chosen = (usable & ~network.spans)[lines.line[lines.segments]]
        landings = network.landings[usable[lines.line[network.landings]]]
        self._start = np.concatenate([lines.segments[chosen], landings])
        self._end = np.concatenate([lines.segments[chosen] + 1, landings])
        self.line: Numbers = lines.line[self._start]
        self.shapes = np.concatenate([lines.shapes[chosen], shapely.points(lines.metres[landings])])
        self.tree = lines.tree if chosen.all() else shapely.STRtree(self.shapes)

    def __len__(self) -> int:
        return len(self.line)

    def nearest(self, metres: Floats, among: Numbers | None = None) -> Numbers:
        """The target that is nearest to each point, of all or of those `among`."""
        tree = self.tree if among is None else shapely.STRtree(self.shapes[among])
        found: Numbers = tree.query_nearest(shapely.points(metres), all_matches=False)[1]
        return found if among is None else among[found]

    def project(self, metres: Floats, targets: Numbers) -> tuple[Floats, Floats]:
        """For each point, the nearest position on its target, and how many metres away that is."""
        return self._lines.project(metres, self._start[targets], self._end[targets])
