"""Time travel on seeded invented regions, from a cold cache, against plain osmnx and networkx on the same roads.

    python benchmarks/travel.py [--villages 50 500 5000]

networkx is handed the repaired osmnx graph for nothing, and searches from each place for the shortest walks and for the
fastest drives with their lengths. It runs from a sample of the places and its time is scaled up. Its distances must
agree with ours. "Tables" is our time for the same work; "from files" adds reading, repair and the data check.
"""

import argparse
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
import psutil

from geodata.example import example_sources, write_example
from geodata.geography import geography_of
from geodata.load import read_region

SAMPLE = 40
COLUMNS = (
    "villages | road lines | from files (s) | tables (s) | networkx (s) | times faster | closing a road (s) | "
    "drawing a leg a village (s) | peak memory (MB)"
)


def timed(work):
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def peak_mb():
    if psutil.WINDOWS:
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (20 if psutil.MACOS else 10)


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


def measure(folder):
    os.environ["CAREREACH_HOME"] = str(folder / "home")
    region, reading = timed(lambda: read_region(example_sources(folder)))
    geography, villages = geography_of(region), len(region.places.villages)
    _, repairing = timed(lambda: geography.findings)
    travel, tables = timed(geography.travel)
    memory = peak_mb()
    pairs = [(village, np.argsort(travel.hours[village])[5]) for village in range(villages)]
    _, drawing = timed(lambda: geography.legs(pairs))
    _, closing = timed(geography_of(region, geography.settings.with_road("R1", "dry", closed=True)).travel)

    graph = geography.graph()
    nodes = graph.graph["place_nodes"]
    sample = np.random.default_rng(0).choice(villages, min(SAMPLE, villages), replace=False)
    rows, searching = timed(lambda: networkx_rows(graph, [nodes[village] for village in sample], nodes))
    # The villages lie on their roads, so there are no off-road legs to add.
    np.testing.assert_allclose(travel.km[sample, :villages], rows[:, :villages, 0], atol=0.005)
    np.testing.assert_allclose(travel.hours[sample, :villages], rows[:, :villages, 1], atol=0.001)
    plain = searching * len(nodes) / len(sample)
    return (
        f"| {villages:,} | {len(region.roads):,} | {reading + repairing + tables:.2f} | {tables:.3f} | {plain:.2f} | "
        f"{plain / tables:.0f} | {closing:.2f} | {drawing:.2f} | {memory:,.0f} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--villages", type=int, nargs="+", default=[50, 500, 5000])
    sizes = parser.parse_args().villages
    print(f"| {COLUMNS} |\n{'|---' * (COLUMNS.count('|') + 1)}|")
    for villages in sizes:
        # A process for each size, so that none inherits another's caches or peak memory.
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
            write_example(Path(folder), villages=villages, road_lines=4 * villages)
            print(pool.submit(measure, Path(folder)).result(), flush=True)


if __name__ == "__main__":
    main()
