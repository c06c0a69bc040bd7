"""Which column means what: guessed from its name and its cells, unless the user has said."""

import re
from dataclasses import dataclass, field

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.reading.meaning import headers as words
from geodata.reading.meaning.angles import parse_angle, parse_position
from geodata.reading.meaning.cells import distinct, holds_numbers, mostly, sample
from geodata.reading.meaning.headers import has_word, spells
from geodata.reading.meaning.numbers import is_number
from geodata.reading.meaning.people.columns import (
    household_column,
    population_columns,
    population_rest,
    sex_columns,
    total_columns,
)
from geodata.reading.meaning.unwanted.columns import status_columns, type_columns
from geodata.reading.raw import RawTable
from geodata.reading.wording import kind_words
from geodata.reading.words import clean, split_header
from geodata.sources import FileKind, FileOptions

_PLACE = ("id", "name", "lon", "lat", "position")
MEANINGS: dict[FileKind, tuple[str, ...]] = {
    "villages": (*_PLACE, "population", "households", *words.PLANNER_COLUMNS),
    "facilities": (*_PLACE, "type", "status", *words.PLANNER_COLUMNS),
    "roads": ("id", "name", "class", "position", *words.ROAD_COLUMNS),
    "travel": tuple(words.TRAVEL_COLUMNS),
    "population": ("id", "name", "population", "households"),
    "water": ("name", "kind"),
    "areas": ("name", "level"),
}
_AXES = ((words.LONGITUDE, words.LATITUDE), (words.EASTING, words.NORTHING))
_ANY_THING = words.THINGS["villages"] | words.THINGS["facilities"] | words.THINGS["roads"] | {"de", "of"}
_ANGLE_PARTS = frozenset(("min", "minutes", "minutos", "sec", "seconds", "secondes", "segundos"))


@dataclass(frozen=True)
class Columns:
    """The column of each meaning. `rivals` are other populations or (lon, lat) pairs that could be meant.

    `sexes` are the columns of males and females, if the population is their sum.
    """

    chosen: dict[str, str]
    rival_populations: tuple[str, ...] = ()
    rival_pairs: tuple[tuple[str, str], ...] = ()
    season_populations: dict[str, str] = field(default_factory=dict)
    season_pairs: dict[str, tuple[str, str]] = field(default_factory=dict)
    season_costs: dict[str, str] = field(default_factory=dict)
    sexes: tuple[str, ...] = ()


def guess_columns(table: RawTable, kind: FileKind, options: FileOptions) -> Columns:
    for meaning in options.columns:
        if meaning not in MEANINGS[kind]:
            raise InputError(
                tr(
                    'The {kind} have no column meaning "{meaning}". {advice}',
                    kind=kind_words(kind),
                    meaning=meaning,
                    advice=suggest(meaning, MEANINGS[kind]),
                )
            )
    given = {meaning: name and table.column_named(name) for meaning, name in options.columns.items()}
    free = [name for name in table.columns if name not in given.values()]
    exact = {"roads": words.ROAD_COLUMNS, "travel": words.TRAVEL_COLUMNS}.get(kind, words.PLANNER_COLUMNS)
    guessed = {meaning: _spelling(free, names, meaning) for meaning, names in exact.items()}
    free = [name for name in free if name not in guessed.values()]

    pairs = _pairs(table, plane=options.crs == "plane") if "lon" in MEANINGS[kind] else {}
    season_populations = _season_populations(table, free, pairs) if kind == "villages" else {}
    seasons = words.SEASONS | {_key(season) for season in season_populations}
    season_pairs = {
        _suffix(pair[0], rest): pair for pair, rest in pairs.items() if kind == "villages" and rest in seasons
    }
    plain_pairs = _ranked(table, {pair: rest for pair, rest in pairs.items() if pair not in season_pairs.values()})
    if given.get("lon") or given.get("lat"):
        plain_pairs = [pair for pair in plain_pairs if pair[0] == given.get("lon") or pair[1] == given.get("lat")][:1]
    elif given.get("position") or table.shapes is not None:
        plain_pairs = []
    if plain_pairs:
        guessed["lon"], guessed["lat"] = plain_pairs[0]
    elif table.shapes is None and not given.get("lon") and "position" in MEANINGS[kind]:
        guessed["position"] = _position(table, free)

    taken = {*guessed.values(), *season_populations.values(), *(name for pair in pairs for name in pair)}
    free = [name for name in free if name not in taken]
    counting = free if "population" in MEANINGS[kind] and "population" not in given else []
    populations = population_columns(table, counting)
    sexes = () if populations or season_populations else sex_columns(table, counting)
    if sexes and set(total_columns(counting)) - set(sexes):
        sexes = ()  # they do not add up to the total beside them, so the user has to choose
    guessed["households"] = household_column(table, free)
    guessed["population"] = populations[0] if len(populations) == 1 else ""
    free = [name for name in free if name not in (*populations, *sexes, guessed["households"])]
    things = words.THINGS.get(kind, words.THINGS["villages"])
    if kind == "roads":
        guessed["class"] = _road_class(table, free)
    guessed["id"] = _id(table, free, things)
    guessed["name"] = _name(table, [name for name in free if name not in guessed.values()], things)
    if kind == "facilities":
        free = [name for name in free if name not in guessed.values()]
        guessed["status"] = next(iter(status_columns(table, free)), "")
        guessed["type"] = next(iter(type_columns(table, free)), "")
    chosen = guessed | given
    return Columns(
        {meaning: chosen[meaning] for meaning in MEANINGS[kind] if chosen.get(meaning)},
        tuple(populations) if len(populations) > 1 else (),
        tuple(plain_pairs[1:]),
        season_populations,
        season_pairs,
        _season_costs(free),
        sexes,
    )


def _spelling(names: list[str], spellings: frozenset[str], meaning: str) -> str:
    # Cut off, VILLAGE_CO is far more often a code than a cost.
    names = [name for name in names if not ("village" in split_header(name) and has_word(name, words.ID))]
    return meaning if meaning in names else next((name for name in names if spells(name, spellings)), "")


def _key(text: str) -> str:
    return " ".join(split_header(text))


def _suffix(header: str, rest: str) -> str:
    """The words `rest` as `header` spells them, in lower case: a season keeps its accents."""
    parts = re.split(r"([\W_]+)", clean(header).lower())
    spans = ("".join(parts[start:end]) for start in range(0, len(parts), 2) for end in range(start + 1, len(parts) + 1))
    return next((span for span in spans if _key(span) == rest), rest)


def _pairs(table: RawTable, *, plane: bool) -> dict[tuple[str, str], str]:
    """Columns that form (lon, lat) or (x, y), each pair with the words that its two names share."""

    def rests(axis: frozenset[str], others: frozenset[str]) -> dict[str, str]:
        found = {}
        for name in table.columns:
            parts = split_header(name) + split_header(table.tags.get(name, ""))[1:2]
            if "".join(parts) in axis:
                found[name] = ""
            elif not axis.isdisjoint(parts) and others.isdisjoint(parts) and _ANGLE_PARTS.isdisjoint(parts):
                found[name] = " ".join(part for part in parts if part not in axis | words.COORDINATE_FILLERS)
        return {
            name: rest for name, rest in found.items() if not rest or mostly(map(_is_coordinate, sample(table, name)))
        }

    pairs: dict[tuple[str, str], str] = {}
    for east, north in _AXES[::-1] if plane else _AXES:
        degrees = words.LONGITUDE | words.LATITUDE if east is words.EASTING else frozenset()
        easts, norths = rests(east, north | degrees), rests(north, east | degrees)
        if len(easts) == len(norths) == 1 and not (degrees and [*easts.values()] != [*norths.values()]):
            pairs[min(easts), min(norths)] = min(*easts.values(), *norths.values())
            continue
        for name, rest in easts.items():
            if partner := next((other for other in norths if norths[other] == rest), ""):
                pairs[name, partner] = rest
                del norths[partner]
    return pairs


def _ranked(table: RawTable, pairs: dict[tuple[str, str], str]) -> list[tuple[str, str]]:
    """The pairs that could be the place's own, first those that can be read in nearly as many rows as any."""
    own = [pair for pair, rest in pairs.items() if not rest] or list(pairs)
    if len(own) < 2:
        return own
    counts = {pair: min(sum(map(_is_coordinate, table.columns[name])) for name in pair) for pair in own}
    return sorted(own, key=lambda pair: counts[pair] < 0.9 * max(counts.values()))


def _is_coordinate(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or parse_angle(cell) is not None)


def _position(table: RawTable, names: list[str]) -> str:
    """A column with a whole position or shape in each cell. Its cells count for more than its name."""
    for name in sorted(names, key=lambda name: not has_word(name, words.POSITION)):
        cells = sample(table, name)[:20]
        plausible = has_word(name, words.POSITION) or all(cell.count(".") > 1 or "(" in cell for cell in cells)
        if cells and plausible and mostly(parse_position(cell) is not None for cell in cells):
            return name
    return ""


def _season_populations(table: RawTable, names: list[str], pairs: dict[tuple[str, str], str]) -> dict[str, str]:
    rests = {name: population_rest(name) for name in names}
    counts = {
        name: " ".join(rest)
        for name, rest in rests.items()
        if rest and not rest[0].isdigit() and holds_numbers(table, name)
    }
    # Any word can name a season. An unknown one does so if there are several, and no plain population beside them.
    any_word = len(counts) > 1 and () not in rests.values() and all(n.lower().startswith("population_") for n in counts)
    return {
        _suffix(name, rest): name
        for name, rest in counts.items()
        if any_word or rest in pairs.values() or not words.SEASONS.isdisjoint(rest.split())
    }


def _season_costs(names: list[str]) -> dict[str, str]:
    costs = {}
    for name in names:
        parts = split_header(name)
        for cut in range(1, len(parts)):
            if "".join(parts[:cut]) in words.PLANNER_COLUMNS["operating_cost"]:
                costs[_suffix(name, " ".join(parts[cut:]))] = name
    return costs


def _id(table: RawTable, names: list[str], things: frozenset[str]) -> str:
    def rank(name: str) -> tuple[int, bool, float]:
        parts = split_header(name)
        tag = split_header(table.tags.get(name, ""))
        if parts == ("id",):
            return 0, False, 0
        if len(parts) > 1 and parts[-1] in words.SERIAL and set(parts[:-1]) <= things:
            return 3 if distinct(table, name) >= 0.95 else 9, False, -1
        if not (has_word(name, words.ID) or "code" in tag or "".join(parts) in words.ROW_NUMBER):
            glued = len(parts) == 1 and parts[0].removesuffix("id").removesuffix("code") in things - {parts[0]}
            if not glued:
                return 9, False, 0
        # FACILITY_N may be a cut-off name or a cut-off number, and only its cells tell.
        if words.ID.isdisjoint(parts) and has_word(name, words.NAME) and not holds_numbers(table, name):
            return 9, False, 0
        share = distinct(table, name)
        if share < 0.5 or (has_word(name, words.ADMINISTRATIVE - {"type"}) and not has_word(name, things)):
            return 9, False, 0
        if has_word(name, things):
            return 1, False, -share
        if set(parts) <= words.ID - words.ROW_NUMBER:
            return 2, False, -share
        if "".join(parts) in words.ROW_NUMBER:
            return 4, False, -share
        # "No. of households" counts things, and is no id.
        if not words.ROW_NUMBER.isdisjoint(parts) or (share < 0.95 and things is not words.THINGS["roads"]):
            return 9, False, 0
        return 3, "id" not in parts, -share

    ranks = {name: rank(name) for name in names}
    return min((name for name in names if ranks[name][0] < 9), key=ranks.__getitem__, default="")


def _name(table: RawTable, names: list[str], things: frozenset[str]) -> str:
    def rank(name: str) -> tuple[bool, int, float]:
        parts = split_header(name)
        is_name = has_word(name, words.NAME) or "name" in split_header(table.tags.get(name, ""))
        is_thing, is_area = not things.isdisjoint(parts), not words.ADMINISTRATIVE.isdisjoint(parts)
        if len(parts) == 1 and parts[0] in words.NAME:
            return not any(table.columns[name]), 0, 0
        if holds_numbers(table, name) or not words.ID.isdisjoint(parts):
            return True, 9, 0
        if is_area:
            level = 5 if set(parts) - words.NAME <= words.SMALLEST_AREAS else 9
        elif is_name or (is_thing and set(split_header(name.partition("(")[0]) or parts) <= _ANY_THING):
            level = 1 if is_thing else 2
        elif (
            len(parts) == 1 and parts[0].endswith("name") and parts[0].removesuffix("name") in things | {"", "display"}
        ):
            level = 1
        else:
            level = 4 if not words.DESCRIPTION.isdisjoint(parts) else 9
        share = distinct(table, name)
        return share < 0.3, level, -share

    ranks = {name: rank(name) for name in names}
    plain = [name for name in names if ranks[name][:2] == (False, 0)]
    if plain and things is words.THINGS["villages"]:
        # Beside "Village", "Name" is often that of a school, a chief or a respondent.
        villages = [name for name in names if ranks[name][:2] == (False, 1) and _names_villages(table, name)]
        plain = [name for name in villages if distinct(table, name) >= distinct(table, plain[0])] or plain
    return min(plain or (name for name in names if ranks[name][1] < 9), key=ranks.__getitem__, default="")


def _names_villages(table: RawTable, name: str) -> bool:
    parts = set(split_header(name))
    kinds = mostly(_key(cell) in _ANY_THING for cell in sample(table, name))
    return bool(parts & words.VILLAGE) and parts <= words.VILLAGE | words.NAME | {"de", "du", "da", "of"} and not kinds


def _road_class(table: RawTable, names: list[str]) -> str:
    for spellings in words.ROAD_CLASS:
        for name in sorted(names, key=lambda name: not spells(name, spellings)):
            if not spellings.isdisjoint(split_header(name)) and any(table.columns[name]):
                return name
    return ""
