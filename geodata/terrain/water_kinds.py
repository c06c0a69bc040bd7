"""What kind of water a row of a file is, from its tags or words, or else from the name of its layer."""

from collections.abc import Iterable
from functools import lru_cache

from geodata.reading.raw import RawTable
from geodata.reading.words import YES, compact, fold, split_header, vocabulary
from geodata.sources import FileOptions

NOT_WATER = "none"
# The first kind with a word in the cell counts: "River/Stream" is a river, and "sea coast" is the coast.
_WORDS = {
    NOT_WATER: "dam weir waterfall rapids lock sluice boatyard fuel spring glacier island islet bay strait pressurised",
    "coast": "coast coastline coastlines shoreline cote littoral costa litoral pantai ساحل",
    "sea": "sea seas ocean oceans mer mar oceano laut بحر",
    "wetland": "wetland wetlands marsh marshes swamp swamps bog fen reedbed mangrove mangroves saltmarsh tidalflat "
    "dambo dambos inundation marais marecage humide humides humedal humedales pantano rawa مستنقع",
    "river": "river rivers riverbank canal canals wadi oued riviere rivieres fleuve fleuves rio rios sungai نهر وادي",
    "stream": "stream streams brook creek ditch drain tidal ruisseau ruisseaux fosse marigot arroyo arroyos quebrada "
    "riacho ribeiro corrego parit جدول",
    "lake": "lake lakes pond ponds reservoir reservoirs lagoon basin oxbow lac lacs etang mare lagune lago lagos "
    "laguna lagoa embalse danau waduk بحيره",
}
_KINDS = {kind: vocabulary(fold(words)) for kind, words in _WORDS.items()}
_KIND_HEADERS = vocabulary(
    "kind type typ tipo jenis class fclass classe clase category categorie nature featurecla feature des desc نوع"
)
_TAGS = ("waterway", "water", "natural", "landuse")
_SEASONAL = vocabulary("intermittent seasonal ephemeral temporaire saisonnier intermitente temporal musiman wadi oued")


def stated_kinds(raw: RawTable, options: FileOptions) -> list[str]:
    """For each row a `WaterKind`, `NOT_WATER`, or "" if nothing says."""
    columns = _kind_columns(raw, options)
    whole = _first_kind((raw.layer, raw.file.rsplit(".", 1)[0]))
    rows = zip(*(raw.columns[name] for name in columns), strict=True) if columns else [()] * len(raw)
    kinds = [_first_kind(cells) or ("" if whole == NOT_WATER else whole) for cells in rows]
    tunnels = raw.columns.get("tunnel", [""] * len(raw))
    return [kind if cell in ("", "no") else NOT_WATER for kind, cell in zip(kinds, tunnels, strict=True)]


def dries_up(raw: RawTable, options: FileOptions) -> list[bool]:
    marks = [[False] * len(raw)]
    for name, cells in raw.columns.items():
        if compact(name) in _SEASONAL:
            marks.append([fold(cell) in YES or cell.endswith("_season") for cell in cells])
        elif name in _kind_columns(raw, options) or compact(name) == "hycdescri":
            marks.append([not _SEASONAL.isdisjoint(split_header(cell)) for cell in cells])
    return list(map(any, zip(*marks, strict=True)))


def _kind_columns(raw: RawTable, options: FileOptions) -> list[str]:
    if (chosen := options.columns.get("kind")) is not None:
        return [name for name in raw.columns if chosen and compact(name) == compact(chosen)]
    tags = [name for tag in _TAGS for name in raw.columns if compact(name) == tag]
    return tags + [name for name in raw.columns if not _KIND_HEADERS.isdisjoint(split_header(name))]


def _first_kind(cells: Iterable[str]) -> str:
    return next(filter(None, map(_kind_of, cells)), "")


@lru_cache(maxsize=1024)
def _kind_of(cell: str) -> str:
    words = split_header(cell)
    return next((kind for kind, known in _KINDS.items() if not known.isdisjoint(words)), "")
