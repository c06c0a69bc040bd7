"""The areas that share a name, between which only the user can choose."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from geodata.errors import InputError
from geodata.files import replacing
from geodata.language.messages import trn
from geodata.wording import listed


@dataclass(frozen=True)
class Area:
    """`key` is its id in OpenStreetMap, `name` includes its province and country, and `km2` is the box around it."""

    key: str
    name: str
    kind: str
    km2: float


class SeveralAreasError(InputError):
    """Ask again with the `key` of one of `areas` as the request's `area`."""

    def __init__(self, place: str, areas: list[Area]) -> None:
        names = listed([area.name for area in areas])
        super().__init__(
            trn(
                'OpenStreetMap has {count} area called "{place}": {names}. Choose one.',
                'OpenStreetMap has {count} areas called "{place}": {names}. Choose one.',
                len(areas),
                place=place,
                names=names,
            )
        )
        self.areas = areas


def keep_areas(path: Path, areas: list[Area]) -> None:
    """So that she can choose again without the internet, and get an area that she downloaded before."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as scratch:
        scratch.write_text(json.dumps([asdict(area) for area in areas]), encoding="utf-8")


def kept_areas(path: Path) -> list[Area]:
    try:
        return [Area(**fields) for fields in json.loads(path.read_bytes())]
    except (OSError, ValueError, TypeError):
        return []
