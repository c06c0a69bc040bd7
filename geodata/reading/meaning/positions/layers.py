"""Where the other files of a scenario lie, as evidence about one whose coordinates are in doubt."""

from contextlib import suppress

import numpy as np

from geodata.errors import InputError
from geodata.reading.meaning.places import read_places
from geodata.reading.meaning.positions.evidence import Points, no_surroundings
from geodata.reading.meaning.positions.order import settle_order
from geodata.reading.meaning.projection import PLANE
from geodata.region import PlaceKind
from geodata.sources import DataSources, FileKind

_DOUBTS = ("coordinate order", "mixed order", "two positions")


def other_layers(sources: DataSources, kind: PlaceKind) -> Points:
    """Points of the other places and of the roads. A file that is itself in doubt, or unreadable, gives none."""
    paths, parts = sources.paths(), [no_surroundings()]

    def usable(other: FileKind) -> bool:
        return other in paths and paths[other] != paths[kind] and sources.options_for(other).crs.lower() != PLANE

    other: PlaceKind = "facilities" if kind == "villages" else "villages"
    if usable(other):
        with suppress(InputError):
            options = sources.options_for(other).model_copy(update={"skip_unreadable": True})
            file = read_places(paths[other], other, options)
            table, findings = settle_order(file.table, other, file.raw.file, options, no_surroundings)
            if not any(finding.kind in _DOUBTS for finding in (*file.findings, *findings)):
                parts.append(table[["x", "y"]].dropna().to_numpy(dtype=np.float64))
    if usable("roads"):
        from geodata.reading.meaning.roads import read_roads  # loads geopandas, which tables do not need

        with suppress(InputError):
            parts.append(read_roads(paths["roads"], sources.options_for("roads")).table.get_coordinates().to_numpy())
    return np.vstack(parts)
