"""Spreadsheets: each format's sheets as grids of cells, and the table that people have typed into such a grid."""
