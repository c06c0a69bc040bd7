"""A plan for people: map layers, tables, stories and the spreadsheet. Nothing here loads a solver."""
