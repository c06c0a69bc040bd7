"""The map formats in JSON other than GeoJSON. Each is turned into GeoJSON's features."""
