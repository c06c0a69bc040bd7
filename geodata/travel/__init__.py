"""The tables of distances and times between places: their type, cache and file, and those made without roads."""
