"""GeoParquet, and plain Parquet tables."""

import json
from pathlib import Path
from typing import Any

import pyarrow.parquet
import shapely

from geodata.language.messages import tr_later
from geodata.reading import limits
from geodata.reading.formats.causes import cut_short, refers_elsewhere
from geodata.reading.raw import RawTable, as_cell, made_unique
from geodata.reading.words import clean


def read_parquet(path: Path) -> RawTable:
    file, data = path.name, path.read_bytes()
    if not data.endswith(b"PAR1"):
        raise cut_short(file)
    source = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
    _check(file, source.metadata)
    geo = json.loads((source.metadata.metadata or {}).get(b"geo", "{}"))
    table = source.read()
    shaped = geo.get("columns") or _undeclared_shapes(table)
    names = made_unique(map(clean, table.column_names), " ")
    columns = {
        name: [as_cell(_main_value(value)) for value in column.to_pylist()]
        for name, given, column in zip(names, table.column_names, table.columns, strict=True)
        if given not in shaped and given != "bbox" and not given.startswith("__index_level_")
    }
    rows = list(range(1, table.num_rows + 1))
    if not shaped:
        return RawTable(file, tr_later("a Parquet table"), columns, rows)
    name = geo.get("primary_column") or next(iter(shaped))
    if shaped[name].get("encoding", "WKB") == "WKB":
        shapes = shapely.from_wkb(table[name].to_pylist(), on_invalid="fix")
    else:
        import geopandas

        shapes = geopandas.read_parquet(pyarrow.BufferReader(data), columns=[name]).geometry.to_numpy()
    crs = shaped[name].get("crs", "OGC:CRS84") or ""  # left out, it means degrees; null means unknown
    crs = crs if isinstance(crs, str) else json.dumps(crs)
    return RawTable(file, "GeoParquet", columns, rows, shapely.force_2d(shapes), crs)


def _undeclared_shapes(table: Any) -> dict[str, dict[str, None]]:
    """pandas, Spark and databases write shapes as bytes, and say neither that they are shapes nor on which grid."""
    return {
        name: {"crs": None}
        for name, column in zip(table.column_names, table.columns, strict=True)
        if (pyarrow.types.is_binary(column.type) or pyarrow.types.is_large_binary(column.type))
        and any(shapely.from_wkb(column.drop_null()[:20].to_pylist(), on_invalid="ignore"))
    }


def _check(file: str, about: Any) -> None:
    limits.check_table(file, about.num_rows, about.num_columns)
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    limits.check_size(file, sum(group.total_byte_size for group in groups), limits.MOST_UNZIPPED_BYTES, unzipped=True)
    if any(group.column(at).file_path for group in groups for at in range(group.num_columns)):
        raise refers_elsewhere(file)


def _main_value(value: Any) -> Any:
    """Overture Maps keeps a name or a category as the "primary" of several."""
    return value.get("primary", value) if isinstance(value, dict) else value
