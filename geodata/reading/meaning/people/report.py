"""The villages with their joined populations, and what the join missed on either side."""

import math

import numpy as np
import pandas as pd

from geodata.language import messages
from geodata.language.messages import tr, tr_later, trn
from geodata.reading.meaning.completion import rows_finding
from geodata.reading.meaning.people.join import Join
from geodata.reading.meaning.people.matching import DECLINED, ELSEWHERE, MISSING, UNCLEAR
from geodata.reading.question import toml_value
from geodata.reading.wording import filled_in, key_words
from geodata.region import Finding
from geodata.wording import listed, people_words, villages_words

_MOST_NAMED = 10
_REASONS = {
    MISSING: tr_later("It has no row with the {key} of {names}."),
    UNCLEAR: tr_later("The {key} repeats, so that no single row can be told, for {names}."),
    ELSEWHERE: tr_later("It has the {key} only in another area for {names}."),
}


def with_populations(villages: pd.DataFrame, join: Join) -> tuple[pd.DataFrame, list[Finding]]:
    """`villages` are the kept ones, in the order in which they were joined."""
    rows, file = join.rows[join.kept], join.table.file
    found = rows >= 0
    joined = np.where(found, join.people[np.maximum(rows, 0)], np.nan)
    villages = villages.assign(population=np.where(np.isnan(joined), villages["population"], joined))
    values = {"file": file, "count": int(found.sum()), "villages": villages_words(len(rows))}
    if join.areas and join.key == "name":
        areas = listed([area.our_column for area in join.areas], 6)
        message = tr(
            "Populations come from {file}, matched by name within {areas} for {count:,} of {villages}.",
            areas=areas,
            **values,
        )
    else:
        message = tr(
            "Populations come from {file}, matched by {key} for {count:,} of {villages}.",
            key=key_words(join.key),
            **values,
        )
    findings = [*join.findings, Finding("population join", "note", message), *_misses(villages, join), *_unused(join)]
    if (
        join.key == "id"
        and (differ := found & (join.by_name[join.kept] >= 0) & (join.by_name[join.kept] != rows)).any()
    ):
        text = tr(
            "In {file}, the id and the name of {places} are on different rows. Check that the ids mean the same.",
            file=file,
            places="",
        )
        findings += rows_finding("population conflict", "attention", text, "villages", villages[differ])
    return villages, findings


def _misses(villages: pd.DataFrame, join: Join) -> list[Finding]:
    rows = join.rows[join.kept]
    if not len(missed := villages[(rows < 0) & (rows != DECLINED)]):
        return []
    sentences: list[str] = [
        trn(
            "{count:,.0f} village of {rows:,} got no population from {file}.",
            "{count:,.0f} villages of {rows:,} got no population from {file}.",
            len(missed),
            rows=len(rows),
            file=join.table.file,
        )
    ]
    for code, text in _REASONS.items():
        if names := list(villages["name"][rows == code]):
            sentences.append(filled_in(text, key=key_words(join.key), names=listed(names, _MOST_NAMED)))
    if missed["population"].notna().any():
        sentences.append(tr("They keep any population that they had."))
    advice: list[str] = []
    if join.offers:
        sentences.append(tr("Near spellings or namesakes wait for you to confirm them."))
        advice.append(tr("Confirm on the Data page, or put the lines that are right under [data.population_matches]:"))
    for offer in join.offers[:_MOST_NAMED]:
        village = ", ".join(filter(None, (offer.name, *offer.areas)))
        advice.append(f"{toml_value(offer.id)} = {toml_value(offer.candidates[0].cells)}  # {village}")
    points = tuple((x, y) for x, y in missed[["x", "y"]].dropna().to_numpy().tolist())
    people = float(missed["population"].sum())
    return [
        Finding("population misses", "attention", messages.join(" ", sentences), people, points, advice=tuple(advice))
    ]


def _unused(join: Join) -> list[Finding]:
    """The people who are in no village. Those of areas that the villages do not reach into are told apart."""
    spare, kept = join.spare, set(join.kept)
    others = [at for at in range(len(join.rows)) if at not in kept and at not in join.file.copies]
    far: set[int] = set()
    for area in join.areas:
        inside, outside = {area.ours[at] for at in kept}, {area.ours[at] for at in others}
        # Beside a lone district, any other is foreign. Among many, it may be one whose villages are missing.
        alone = len(inside) == 1 and inside & set(area.theirs)
        far |= {row for row in spare if (key := area.theirs[row]) and key not in inside and (alone or key in outside)}
    cells = join.table.columns[join.columns.chosen.get("name") or join.columns.chosen[join.key]]
    complete = bool((join.rows[join.kept] >= 0).all())
    findings = []
    if near := sorted(
        set(spare) - far, key=lambda row: (0 if math.isnan(join.people[row]) else -join.people[row], row)
    ):
        total, everybody = float(np.nansum(join.people[near])), np.nansum(np.delete(join.people, sorted(far)))
        message = trn(
            "{people} in {file} matched no village. They are {share:.0%} of those counted, in {count:,.0f} row, the "
            "largest first: {names}.",
            "{people} in {file} matched no village. They are {share:.0%} of those counted, in {count:,.0f} rows, the "
            "largest first: {names}.",
            len(near),
            people=people_words(total),
            file=join.table.file,
            share=total / (everybody or 1),
            names=listed([cells[row] for row in near], _MOST_NAMED),
        )
        # Without areas to go by, these may well belong to the districts that a filter left out.
        beyond = bool(others and not join.areas and complete)
        findings.append(Finding("population unused", "note" if beyond else "attention", message, total))
    if far:
        total = float(np.nansum(join.people[sorted(far)]))
        message = tr(
            "{file} also counts {people} in other areas than those of the villages.",
            file=join.table.file,
            people=people_words(total),
        )
        findings.append(Finding("population elsewhere", "note", message))
    return findings
