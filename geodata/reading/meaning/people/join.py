"""Populations from a second table, matched by id, or by name within the areas that both files share."""

from collections import Counter
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cached_property

import numpy as np

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.columns import Columns, guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.meaning.people.areas import Area, Side, shared_areas
from geodata.reading.meaning.people.counts import ask_for_population, counts_people, read_people
from geodata.reading.meaning.people.matching import DECLINED, MISSING, UNCLEAR, Rows, match, near_rows
from geodata.reading.meaning.places import PlaceFile
from geodata.reading.meaning.projection import Points
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable
from geodata.reading.wording import key_words
from geodata.reading.words import compact, fold
from geodata.region import Finding
from geodata.sources import DataSources
from geodata.wording import listed

_MOST_OFFERS = 1_000
_NAMES_COMPARED = 200


@dataclass(frozen=True)
class Candidate:
    """A row that may be a village's. `cells` single it out, as `population_matches` keeps them."""

    number: int
    name: str
    areas: tuple[str, ...]
    people: float
    cells: dict[str, str]


@dataclass(frozen=True)
class Offer:
    """A village without a figure, and the rows that the user might confirm for it."""

    id: str
    name: str
    areas: tuple[str, ...]
    candidates: tuple[Candidate, ...]


@dataclass(frozen=True, eq=False)
class Join:
    """`rows` holds a row of the table, or why there is none, for every row of the villages' file, kept or not."""

    file: PlaceFile
    kept: list[int]
    columns: Columns
    people: Points
    key: str
    names: tuple[Side, Side]
    areas: list[Area]
    rows: Rows
    by_name: Rows
    findings: list[Finding]

    @property
    def table(self) -> RawTable:
        return self.names[1].raw

    @property
    def spare(self) -> list[int]:
        """The rows that are no village's."""
        return sorted(set(range(len(self.table))) - set(self.rows.tolist()))

    @cached_property
    def offers(self) -> list[Offer]:
        missed = [at for at in self.kept if DECLINED < self.rows[at] < 0][:_MOST_OFFERS]
        whole = self.file.whole
        names = whole.columns.get(self.file.columns.chosen.get("name", ""), self.file.ids)
        return [
            Offer(
                self.file.ids[at],
                names[at],
                tuple(whole.columns[area.our_column][at] for area in self.areas),
                tuple(map(self._candidate, rows)),
            )
            for at, rows in near_rows(*self.names, self.areas, missed, self.spare).items()
        ]

    @cached_property
    def _described(self) -> tuple[list[str], Counter[tuple[str, ...]]]:
        names = [self.columns.chosen["name"], *(area.their_column for area in self.areas)]
        return names, Counter(zip(*(self.table.columns[name] for name in names), strict=True))

    def _candidate(self, row: int) -> Candidate:
        names, counts = self._described
        words = tuple(str(self.table.columns[name][row]) for name in names)
        cells = {
            name: str(self.table.columns[name][row]) for name in (self.table.columns if counts[words] > 1 else names)
        }
        return Candidate(self.table.rows[row], words[0], words[1:], float(self.people[row]), cells)


def join_table(file: PlaceFile, kept_ids: list[str], sources: DataSources) -> Join:
    """Match the villages with `kept_ids`. Those that a filter left out take part, since they may be namesakes."""
    assert sources.population is not None
    options = sources.options_for("population")
    raw = open_table(sources.population, "population", options)
    columns = guess_columns(raw, "population", options)
    raw = raw.take(wanted_rows(raw, options))
    if not len(raw):
        raise InputError(tr("The filters leave no row of {file}. Loosen one of them.", file=raw.file))
    if not counts_people(columns, options):
        raise ask_for_population(raw, "population", columns)
    findings = list(raw.findings)
    people = read_people(raw, "population", columns, options, findings)

    keys = (
        [sources.population_by]
        if sources.population_by
        else ["id", "name"]
        if "id" in file.columns.chosen
        else ["name"]
    )
    if not (usable := [key for key in keys if key in columns.chosen]):
        text = (
            tr("{file} has no id or name column to match the villages on. Say which column it is.", file=raw.file)
            if len(keys) > 1
            else tr(
                "{file} has no {key} column to match the villages on. Say which column it is.",
                file=raw.file,
                key=key_words(keys[0]),
            )
        )
        raise Question(
            "population", "columns", text, [Choice(name, {f"columns.{keys[-1]}": name}) for name in raw.columns]
        )
    position = {key: at for at, key in enumerate(file.ids)}
    kept = [position[key] for key in kept_ids]
    sides = {key: (_side(file.whole, file.columns, key), _side(raw, columns, key)) for key in ("id", "name")}
    if "id" not in file.columns.chosen:
        sides["id"] = (replace(sides["id"][0], keys=file.ids), sides["id"][1])
    elif "name" not in file.columns.chosen:  # the ids serve as names
        sides["name"] = (replace(sides["name"][0], keys=list(map(compact, file.ids))), sides["name"][1])
    answers = _answers(raw, sources.population_matches, position, findings)
    villages = [at for at in range(len(file.ids)) if at not in file.copies and at not in answers]
    rows = sorted(set(range(len(raw))) - set(answers.values()))

    areas = {"name": shared_areas(*sides["name"], sources.population_within), "id": []}
    if "id" in usable and any(len(set(side.keys) - {""}) < sum(map(bool, side.keys)) for side in sides["id"]):
        areas["id"] = shared_areas(*sides["id"], sources.population_within)  # codes that start again in each district
    matches = {key: _matched(*sides[key], areas[key], villages, rows, kept) for key in ("id", "name")}
    if "id" in usable:
        _match_exact_ids(matches["id"], file, raw.columns[columns.chosen["id"]], rows)
    if len(usable) > 1 and (matches["name"] >= 0).any() and not _ids_agree(matches["id"], *sides["name"]):
        usable = ["name"]
    key = max(usable, key=lambda key: int((matches[key][kept] >= 0).sum()))
    found = matches[key].copy()
    found[list(answers)] = list(answers.values())
    shown = areas[key] if key == "id" and areas["id"] else areas["name"]
    join = Join(file, kept, columns, people, key, sides["name"], shown, found, matches["name"], findings)
    if (found[kept] == MISSING).all() and not join.offers:
        ours = file.table.set_index("id", drop=False).loc[kept_ids, key]
        raise InputError(
            tr(
                "No {key} in {file} matches one village. It has {theirs}, and the villages have {ours}. Choose "
                "another column to match on.",
                key=key_words(key),
                file=raw.file,
                theirs=listed(raw.columns[columns.chosen[key]]),
                ours=listed(list(ours)),
            )
        )
    return join


def _side(raw: RawTable, columns: Columns, key: str) -> Side:
    """A spreadsheet drops an id's leading zeros, and names differ in case, accents and punctuation."""
    cells = raw.columns.get(columns.chosen.get(key, ""), [""] * len(raw))
    keys = [compact(cell) if key == "name" else fold(cell).lstrip("0") or cell[:1] for cell in cells]
    used = {column for meaning, column in columns.chosen.items() if meaning not in ("area", "group")}
    return Side(raw, keys, [name for name in raw.columns if name not in used])


def _matched(
    ours: Side, theirs: Side, areas: list[Area], villages: list[int], rows: list[int], kept: list[int]
) -> Rows:
    """Villages that a filter left out are no rivals if the table is plainly about the others alone."""
    found = match(ours, theirs, areas, villages, rows)
    inside = set(kept)
    if len(inside) < len(villages) and (found[kept] == UNCLEAR).any():
        ours_inside = {ours.keys[at] for at in kept}
        outside = [at for at in villages if at not in inside and ours.keys[at] not in ours_inside]
        if outside and (found[outside] != MISSING).mean() < 0.1 * (found[kept] != MISSING).mean():
            return match(ours, theirs, areas, [at for at in villages if at in inside], rows)
    return found


def _match_exact_ids(found: Rows, file: PlaceFile, theirs: list[str], rows: list[int]) -> None:
    """Ids such as 01 and 001 are told apart where both files spell them alike."""
    if "id" in file.columns.chosen and (unclear := np.flatnonzero(found == UNCLEAR).tolist()):
        ours = file.whole.columns[file.columns.chosen["id"]]
        our_counts = Counter(key for at, key in enumerate(ours) if at not in file.copies)
        their_counts, row_of = Counter(theirs), {theirs[row]: row for row in set(rows) - set(found.tolist())}
        for at in unclear:
            if our_counts[ours[at]] == their_counts[ours[at]] == 1:
                found[at] = row_of.get(ours[at], UNCLEAR)


def _ids_agree(found: Rows, ours: Side, theirs: Side) -> bool:
    """Two lists that are each numbered from 1 match by id perfectly, and wrongly. Their names show it."""
    pairs = [(ours.keys[at], theirs.keys[row]) for at, row in enumerate(found.tolist()) if row >= 0]
    pairs = [pair for pair in pairs[:: len(pairs) // _NAMES_COMPARED + 1] if all(pair)]
    return 2 * sum(SequenceMatcher(None, *pair).ratio() >= 0.7 for pair in pairs) >= len(pairs)


def _answers(
    raw: RawTable, matches: dict[str, dict[str, str]], position: dict[str, int], findings: list[Finding]
) -> dict[int, int]:
    """The user's own matches, as the table's row for each row of the villages."""
    answers: dict[int, int] = {}
    indexes: dict[tuple[str, ...], dict[tuple[str, ...], list[int]]] = {}
    lost = []
    for key, cells in matches.items():
        names = tuple(map(raw.column_named, cells))
        if names not in indexes:
            indexes[names] = {}
            for row, values in enumerate(zip(*(raw.columns[name] for name in names), strict=True)):
                indexes[names].setdefault(values, []).append(row)
        rows = indexes[names].get(tuple(cells.values()), []) if cells else [DECLINED]
        if len(rows) > 1 and len(names) < len(raw.columns):
            rows = []
        rows = [row for row in rows if row == DECLINED or row not in answers.values()]
        if key in position and rows:
            answers[position[key]] = rows[0]
        else:
            lost.append(key)
    if lost:
        message = tr(
            "Your matches for the villages {names} were not used. Each needs a village with that id, and one row of "
            "{file} that no other village has.",
            names=listed(lost),
            file=raw.file,
        )
        findings.append(Finding("population conflict", "attention", message))
    return answers
