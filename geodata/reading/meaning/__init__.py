"""Cells to places and roads: columns, numbers, coordinates and joins. Nothing here knows a file's format."""
