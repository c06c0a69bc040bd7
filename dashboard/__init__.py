"""Plan to people: pages, maps, charts, exports and the command line."""
