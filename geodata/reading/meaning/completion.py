"""From a file's places to places that can be planned: camps, edits, and rows that lack a position or a population."""

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import compose, join, tr, trn
from geodata.longitudes import beyond
from geodata.reading.meaning.columns import Columns
from geodata.reading.meaning.names import name_from_id
from geodata.reading.raw import made_unique
from geodata.reading.wording import filled_in
from geodata.region import Finding, PlaceKind
from geodata.sources import Edit
from geodata.wording import listed, people_words, villages_words


def rows_finding(
    kind: str,
    level: Literal["repaired", "note", "attention"],
    text: str,
    places: PlaceKind,
    rows: pd.DataFrame,
) -> list[Finding]:
    """A finding about these rows, if there are any. Their number, people and first names replace `{places}`."""
    if rows.empty:
        return []
    people = float(rows["population"].sum()) if places == "villages" else 0.0
    count, names = len(rows), listed(list(rows["name"]))
    if people:
        phrase = trn(
            "{count:,.0f} village with {people} ({names})",
            "{count:,.0f} villages with {people} ({names})",
            count,
            people=people_words(people),
            names=names,
        )
    elif places == "villages":
        phrase = compose("{villages} ({names})", villages=villages_words(count), names=names)
    else:
        phrase = trn("{count:,.0f} facility ({names})", "{count:,.0f} facilities ({names})", count, names=names)
    points = tuple((x, y) for x, y in rows[["x", "y"]].dropna().to_numpy().tolist())
    return [Finding(kind, level, filled_in(text, places=phrase), people, points)]


def split_camps(villages: pd.DataFrame, columns: Columns) -> tuple[pd.DataFrame, list[Finding]]:
    """One row for each season of a group whose camps share a row. Other tables only have empty seasons filled."""
    seasons = list(dict.fromkeys([*columns.season_pairs, *columns.season_populations]))
    counts = [f"population_{season}" for season in columns.season_populations]
    findings = []
    if counts:
        partly = villages[villages[counts].isna().any(axis=1) & villages[counts].notna().any(axis=1)]
        text = tr("A season's population is empty for {places}. Nobody is taken to live there in that season.")
        findings = rows_finding("empty season", "note", text, "villages", partly)
        unknown = villages[counts].isna().all(axis=1)
        villages = villages.assign(
            **{name: villages[name].fillna(0).mask(unknown, villages["population"]) for name in counts}
        )
    if not columns.season_pairs:
        return villages.fillna(dict.fromkeys(counts, 0)), findings
    camps = []
    for season in seasons:
        camp = villages.assign(
            id=villages["id"] + f"-{season}",
            group=villages.get("group", villages["id"]),
            season=season,
            population=villages.get(f"population_{season}", villages["population"]),
        )
        if season in columns.season_pairs:
            camp = camp.assign(**{axis: villages[f"{axis}_{season}"].fillna(villages[axis]) for axis in "xy"})
        camps.append(camp[camp["x"].notna() | (camp["population"] != 0)])
    spent = [*counts, *(f"{axis}_{season}" for season in columns.season_pairs for axis in "xy")]
    table = pd.concat(camps).sort_index(kind="stable").drop(columns=spent).reset_index(drop=True)
    message = tr(
        "Each row has a camp for each season ({seasons}), and became one village for each.", seasons=", ".join(seasons)
    )
    return table.assign(id=made_unique(table["id"])), [*findings, Finding("camps", "note", message)]


def apply_edits(
    table: pd.DataFrame, kind: PlaceKind, edits: list[Edit], filtered_ids: frozenset[str]
) -> tuple[pd.DataFrame, list[Finding]]:
    if not edits:
        return table, []
    table = table.set_index("id", drop=False)
    texts = [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]
    done: dict[str, list[str]] = {"corrected": [], "added": [], "removed": []}
    lost = []
    for edit in edits:
        values = {"name": edit.name or None, "x": edit.lon, "y": edit.lat}
        values |= {"population": edit.population} if kind == "villages" else {}
        values = {name: value for name, value in values.items() if value is not None}
        if edit.id in filtered_ids:
            continue
        if edit.id not in table.index:
            if edit.lon is None or edit.lat is None:
                lost.append(edit.id)
                continue
            if edit.remove:  # it was added, and then removed again
                continue
            row = dict.fromkeys(texts, "") | {"id": edit.id, "name": name_from_id(kind, edit.id)} | values
            table = pd.concat([table, pd.DataFrame([row], index=[edit.id])])
            done["added"].append(edit.id)
        elif edit.remove:
            table = table.drop(index=edit.id)
            done["removed"].append(edit.id)
        else:
            for name, value in values.items():
                table.loc[edit.id, name] = value
            done["corrected"].append(edit.id)
    findings = [Finding("edits", "note", _edits_words(kind, done))] if any(done.values()) else []
    if lost:
        message = (
            tr("Your changes to {names} were not made, because the villages have no such id.", names=listed(lost))
            if kind == "villages"
            else tr(
                "Your changes to {names} were not made, because the facilities have no such id.", names=listed(lost)
            )
        )
        findings.append(Finding("lost edits", "attention", message))
    return table.reset_index(drop=True), findings


def _edits_words(kind: PlaceKind, done: dict[str, list[str]]) -> str:
    words = {
        "corrected": trn("{count:,} corrected", "{count:,} corrected", len(done["corrected"])),
        "added": trn("{count:,} added", "{count:,} added", len(done["added"])),
        "removed": trn("{count:,} removed", "{count:,} removed", len(done["removed"])),
    }
    summary = join(", ", [words[change] for change, ids in done.items() if ids])
    if kind == "villages":
        return tr("Your changes to the villages: {summary}.", summary=summary)
    return tr("Your changes to the facilities: {summary}.", summary=summary)


def check_edits(edits: list[Edit]) -> None:
    for edit in edits:
        if abs(edit.lon or 0) > 180 or abs(edit.lat or 0) > 90:
            raise InputError(
                tr(
                    'The position given to "{id}" is not on the Earth. Longitude runs from -180 to 180, and latitude '
                    "from -90 to 90.",
                    id=edit.id,
                )
            )


def drop_unplaced(table: pd.DataFrame, kind: PlaceKind) -> tuple[pd.DataFrame, list[Finding]]:
    missing = table["x"].isna() | table["y"].isna()
    text = tr(
        "No position (the coordinates are empty, or 0 and 0) for {places}. They are left out until they have one."
    )
    return table[~missing].reset_index(drop=True), rows_finding("no position", "attention", text, kind, table[missing])


def outside(table: pd.DataFrame, bounds: tuple[float, float, float, float] | None, *, plane: bool) -> NDArray[np.bool_]:
    if bounds is None:
        return np.zeros(len(table), dtype=bool)
    points = table[["x", "y"]].to_numpy(dtype=np.float64)
    return beyond(points, bounds, plane=plane)


def fill_populations(villages: pd.DataFrame, default: float | None) -> tuple[pd.DataFrame, list[Finding]]:
    empty = villages[villages["population"].isna()]
    if default is None:
        text = tr("The population is unknown for {places}. They count as 0 people until they have one.")
        findings = rows_finding("empty population", "attention", text, "villages", empty)
    else:
        text = tr(
            "The population is unknown for {places}. Each is taken to have {people}.",
            people=people_words(default),
            places="",
        )
        findings = rows_finding("empty population", "note", text, "villages", empty)
    if default is None and len(empty):
        villages = villages.assign(unknown_population=villages["population"].isna())
    return villages.fillna({"population": default or 0.0}), findings


def match_cost_seasons(facilities: pd.DataFrame, villages: pd.DataFrame) -> pd.DataFrame:
    """Spell each `operating_cost_SEASON` as the villages spell that season."""
    seasons = set(villages["season"]) if "season" in villages else set()
    return facilities.rename(columns={f"operating_cost_{name.lower()}": f"operating_cost_{name}" for name in seasons})
