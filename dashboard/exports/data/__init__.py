"""Files for other programs: spreadsheets, GIS layers and routes for phones."""
