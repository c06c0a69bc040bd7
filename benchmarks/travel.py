"""Time travel on seeded invented regions, from a cold cache, against plain osmnx and networkx on the same roads.

    python -m benchmarks.travel [--villages 50 500 5000]

networkx is handed the repaired osmnx graph for nothing, and searches from each place for the shortest walks and for the
fastest drives with their lengths. It runs from a sample of the places and its time is scaled up. Its distances must
agree with ours. "Tables" is our time for the same work; "from files" adds reading, repair and the data check.
Closing is timed for three roads of each class, evenly spaced in the file: the median for primary and secondary roads,
which are busy, and for the others.
"""

import argparse

import networkx as nx
import numpy as np

from benchmarks.common import apart, header, peak_mb, region, row, timed
from geodata.geography import geography_of
from geodata.load import read_region

SAMPLE = 40
BUSY = ("primary", "secondary")
COLUMNS = (
    *("villages", "road lines", "from files (s)", "tables (s)", "networkx (s)", "times faster"),
    *("closing a busy road (s)", "a quiet one (s)", "drawing a leg a village (s)", "peak memory (MB)"),
)


def networkx_rows(graph, sources, targets):
    """Walking km, driving hours and driving km from each source."""
    rows = []
    for source in sources:
        metres = nx.single_source_dijkstra_path_length(graph, source, weight="length")
        before, seconds = nx.dijkstra_predecessor_and_distance(graph, source, weight="travel_time")
        driven = {source: 0}
        for node in list(seconds)[1:]:
            parent = before[node][0]
            edge = min(graph[parent][node].values(), key=lambda edge: edge["travel_time"])
            driven[node] = driven[parent] + edge["length"]
        rows.append([(metres[node] / 1000, seconds[node] / 3600, driven[node] / 1000) for node in targets])
    return np.array(rows)


def closing_seconds(geography):
    """The median waits for the tables with one busy road closed, and with one quiet road."""
    seconds = {True: [], False: []}
    for road_class, ids in geography.region.roads.groupby("road_class")["id"]:
        for key in ids.iloc[np.unique(np.arange(3) * len(ids) // 3)]:
            settings = geography.settings.with_road(key, "dry", closed=True)
            wait = timed(lambda settings=settings: geography_of(geography.region, settings).travel())[1]
            seconds[road_class in BUSY].append(wait)
    return [np.median(each) for each in seconds.values()]


def measure(sources):
    area, reading = timed(lambda: read_region(sources))
    geography, villages = geography_of(area), len(area.places.villages)
    _, repairing = timed(lambda: geography.findings)
    travel, tables = timed(geography.travel)
    memory = peak_mb()
    pairs = [(village, np.argsort(travel.hours[village])[5]) for village in range(villages)]
    _, drawing = timed(lambda: geography.legs(pairs))
    busy, quiet = closing_seconds(geography)

    graph = geography.graph()
    nodes = graph.graph["place_nodes"]
    sample = np.random.default_rng(0).choice(villages, min(SAMPLE, villages), replace=False)
    rows, searching = timed(lambda: networkx_rows(graph, [nodes[village] for village in sample], nodes))
    # The villages lie on their roads, so there are no off-road legs to add.
    np.testing.assert_allclose(travel.km[sample, :villages], rows[:, :villages, 0], atol=0.005)
    np.testing.assert_allclose(travel.hours[sample, :villages], rows[:, :villages, 1], atol=0.001)
    plain = searching * len(nodes) / len(sample)
    return (
        *(f"{villages:,}", f"{len(area.roads):,}", f"{reading + repairing + tables:.2f}", f"{tables:.3f}"),
        *(f"{plain:.2f}", f"{plain / tables:.0f}", f"{busy:.2f}", f"{quiet:.2f}"),
        *(f"{drawing:.2f}", f"{memory:,.0f}"),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--villages", type=int, nargs="+", default=[50, 500, 5000])
    sizes = parser.parse_args().villages
    header(*COLUMNS)
    for villages in sizes:
        with region(villages, road_lines=4 * villages) as workspace:
            row(*apart(measure, workspace.data))


if __name__ == "__main__":
    main()
