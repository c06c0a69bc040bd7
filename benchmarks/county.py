"""An invented county that is as hard as real ones: clusters of hamlets, a third of them far from any road."""

import json

import numpy as np
import pandas as pd
import shapely

from geodata.example import write_example

HAMLETS_A_CLUSTER = 5
MEAN_PEOPLE = 50
FAR_KM, FAR_SHARE = 2, 1 / 3
KM_A_DEGREE = 111.2


def write_county(folder, *, villages, seed=4, **options):
    """The example's roads and facilities for a fifth as many villages, each of which becomes a cluster of hamlets."""
    sources = write_example(folder, villages=max(5, villages // HAMLETS_A_CLUSTER), seed=seed, **options)
    centres, random = pd.read_csv(sources.villages), np.random.default_rng(seed)
    to_km = KM_A_DEGREE * np.array([np.cos(np.radians(centres["lat"].mean())), 1])
    features = json.loads(sources.roads.read_text(encoding="utf-8"))["features"]
    roads = shapely.STRtree([shapely.LineString(each["geometry"]["coordinates"] * to_km) for each in features])

    def drawn(count, spread_km, *, far):
        """Hamlets round the larger centres more often, kept if they lie on the wanted side of `FAR_KM`."""
        weights = np.sqrt(centres["population"].to_numpy(dtype=float))
        homes = random.choice(len(centres), 40 * count, p=weights / weights.sum())
        points = centres[["lon", "lat"]].to_numpy()[homes] * to_km + random.normal(0, spread_km, (len(homes), 2))
        km = roads.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]
        kept = np.flatnonzero((km > FAR_KM) == far)[:count]
        return centres.iloc[homes[kept]].assign(lon=points[kept, 0] / to_km[0], lat=points[kept, 1] / to_km[1])

    far = drawn(round(FAR_SHARE * villages), 2.5, far=True)
    table = pd.concat([far, drawn(villages - len(far), 0.7, far=False)]).sort_index(kind="stable")
    people = random.lognormal(np.log(MEAN_PEOPLE) - 0.5, 1, len(table)).round().astype(int) + 1
    numbers = (table.groupby(level=0).cumcount() + 1).astype(str)
    table = table.assign(id=[f"H{n + 1}" for n in range(len(table))], name=table["name"] + " " + numbers)
    table.assign(population=people).to_csv(sources.villages, index=False)
    return sources
