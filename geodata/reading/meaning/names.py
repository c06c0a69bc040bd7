"""Names for places that have none, by which people can find them."""

from collections import Counter

import numpy as np
import pandas as pd

from geodata.language.messages import in_english
from geodata.made_up_names import after_id, after_neighbour
from geodata.reading.meaning.projection import KM_PER_DEGREE
from geodata.region import PlaceKind

_NEAR_KM = 20


def name_from_id(kind: PlaceKind, key: str) -> str:
    return in_english(after_id(key, village=kind == "villages"))


def named_by_neighbours(
    table: pd.DataFrame, kind: PlaceKind, unnamed: frozenset[str], named: pd.DataFrame, *, plane: bool
) -> pd.DataFrame:
    """The places whose ids are `unnamed`, each called after the nearest of `named`. A repeat gets a number."""
    nameless, named = table[table["id"].isin(unnamed)].dropna(subset=["x", "y"]), named.dropna(subset=["x", "y"])
    if nameless.empty or named.empty:
        return table
    from scipy.spatial import KDTree

    scale = 1 if plane else KM_PER_DEGREE * np.array([np.cos(np.radians(named["y"].median())), 1])
    distances, nearest = KDTree(named[["x", "y"]].to_numpy() * scale).query(nameless[["x", "y"]].to_numpy() * scale)
    seen: Counter[str] = Counter()
    names = []
    for km, neighbour in zip(distances.tolist(), named["name"].to_numpy()[nearest], strict=True):
        name = in_english(after_neighbour(neighbour, km if km > _NEAR_KM else None, village=kind == "villages"))
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    table = table.copy()
    table.loc[nameless.index, "name"] = names
    return table
