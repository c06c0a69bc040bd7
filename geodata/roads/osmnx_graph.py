"""The repaired network as an osmnx graph, for analysis with osmnx and networkx."""

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx
import pandas as pd
import shapely

from geodata.roads.joining.joined import JoinedNetwork
from geodata.roads.lines import Flags, Floats


def to_osmnx(joined: JoinedNetwork, roads: pd.DataFrame, walkable: Flags, speed_kmh: Floats) -> nx.MultiDiGraph:
    """Both directions of every edge that someone can use, with `walkable` false on those that only vehicles can.

    `graph["place_nodes"]` has the node at which each place joins on foot.
    """
    graph = joined.graph
    crs = None if joined.places.plane else "EPSG:4326"
    closed = ~walkable & (speed_kmh == 0)
    points, starts = joined.drawing
    shapes = shapely.linestrings(points, indices=np.repeat(np.arange(len(graph.km)), np.diff(starts)))
    lines, first_rows = np.unique(joined.network.line_of_row, return_index=True)
    # Unbuilt lines come last and have no row, so a join to one is named after its other line.
    rows = roads.iloc[first_rows[lines >= 0].take(graph.line.min(axis=1), mode="clip")]
    forward = pd.DataFrame(
        {
            "u": graph.ends[:, 0],
            "v": graph.ends[:, 1],
            "osmid": rows["id"].to_numpy(),
            "highway": rows["road_class"].to_numpy(),
            "length": graph.km * 1000,
            "walkable": walkable,
            "speed_kph": speed_kmh,
            "travel_time": np.divide(graph.km * 3600, speed_kmh, out=np.full(len(closed), np.inf), where=speed_kmh > 0),
            "geometry": shapes,
        }
    )[~closed]
    backward = forward.assign(u=forward["v"], v=forward["u"], geometry=shapely.reverse(shapes[~closed]))
    edges = pd.concat([forward, backward], ignore_index=True)
    edges["key"] = edges.groupby(["u", "v"]).cumcount()
    x, y = graph.node_xy.T
    nodes = gpd.GeoDataFrame({"x": x, "y": y}, geometry=shapely.points(x, y), crs=crs).rename_axis("osmid")
    place_nodes = [
        int(node) if ok else None
        for node, ok in zip(graph.node_at(joined.walk.position), joined.walk.joined, strict=True)
    ]
    return osmnx.graph_from_gdfs(
        nodes,
        gpd.GeoDataFrame(edges.set_index(["u", "v", "key"]), crs=crs),
        graph_attrs={"crs": crs, "place_nodes": place_nodes},
    )
