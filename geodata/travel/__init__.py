"""Travel between places: the tables, their cache and their file, searches without a table, and the ground between."""
