"""Files to a Region to Travel: reading, road repair, OpenStreetMap, distances and the example district."""
