"""Coordinate systems as files name them."""

import re
from typing import Any

from geodata.reading.formats.causes import refers_elsewhere

_PATH = re.compile(r"""(?i)(?:init|grids|file|model)\s*=\s*"?[^\s"]*[/\\]|PARAMETERFILE\s*\[[^\]]*,\s*"[^"]*[/\\]""")
_CODE = re.compile(r"(?i)\b(epsg|esri)\b(?:[:/][\d.]*(?=[:/]\d))?(?:\.xml#|[:/ ]+)(\d{4,6})\b|^(\d{4,6})$")


def check_crs(file: str, crs: str) -> None:
    """A coordinate system can name files of corrections, which PROJ would open."""
    if _PATH.search(crs):
        raise refers_elsewhere(file)


def geojson_crs(member: Any) -> str:
    """What a `crs` member names, in any of the forms in use. A link is never followed: "" if it holds no code."""
    is_link = False
    if isinstance(member, dict):
        fields = member.get("properties") or member
        is_link = "href" in fields or "url" in fields
        member = next((fields[key] for key in ("name", "code", "urn", "href", "url") if fields.get(key)), "")
    name = str(member).strip()
    if "[" not in name and "+" not in name and "," not in name and (code := _CODE.search(name)):
        return f"{(code[1] or 'EPSG').upper()}:{code[2] or code[3]}"
    return "OGC:CRS84" if name.upper().endswith("CRS84") else "" if is_link else name


def esri_crs(reference: dict[str, Any]) -> str:
    """What a `spatialReference` names. Esri uses EPSG's codes, and its own from 32768 up."""
    if code := reference.get("latestWkid") or reference.get("wkid"):
        return f"{'EPSG' if int(code) < 32768 else 'ESRI'}:{code}"
    return str(reference.get("wkt") or "")
