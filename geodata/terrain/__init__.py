"""The ground: heights, land cover, water and boundaries, read from the user's files and checked.

`Terrain` in `layers.py` is the way in. It, `Grid` and `Raster` can be imported without rasterio or geopandas.
"""
