"""Files as people really have them, to clean tables.

Reading has two steps. `formats.open_table` turns any file into a `RawTable` of text cells and shapes. `places`, `roads`
and `travel_table` then give the columns a meaning. What was repaired or assumed comes back as findings, and what cannot
be settled from the file is raised as a `Question`.
"""
