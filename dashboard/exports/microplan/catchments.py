"""A page for each facility's catchment: a map, and its villages with their people, distance, time and strategy."""

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from dashboard.exports.documents.blocks import Block, Heading, Paragraph, Picture, table_grid
from dashboard.exports.documents.letterhead import title_block
from dashboard.exports.maps.map_figure import sheet_map_figure
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.fieldwork import Fieldwork
from dashboard.views.fieldwork.villages import (
    Care,
    care_by_village,
    care_words,
    cut_off_words,
    strategy_rule,
    strategy_words,
)
from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_in
from geodata.wording import people_words, villages_words
from planning.access.facilities import Facilities
from planning.contract.description import Item, Layer, Role, Sheet, Table
from planning.microplan.catchments import Reach, Strategy


def by_facility(field: Fieldwork) -> dict[int | None, list[Reach]]:
    """Facilities by name, each with its villages from the nearest. Those that reach none come last."""
    facilities = Facilities(field.situation.places, field.scenario.access).open.tolist()
    found: dict[int | None, list[Reach]] = {
        facility: [] for facility in sorted(facilities, key=lambda facility: field.names[facility].casefold())
    }
    for reach in sorted(field.reaches, key=lambda reach: reach.km):
        found.setdefault(reach.facility, []).append(reach)
    return found


def people_of(field: Fieldwork, village: int) -> float:
    """NaN where nobody has counted them."""
    places = field.situation.places
    return math.nan if places.population_unknown[village] else float(places.population[village].round())


def whole(value: float) -> float:
    return round(value) if math.isfinite(value) else math.nan


def catchment_pages(described: DescribedPlan) -> list[list[Block]]:
    field = described.fieldwork
    cares, catchments = care_by_village(field), by_facility(field)
    if set(catchments) <= {None}:
        raise InputError(tr("There are no facilities, so there are no catchments. Add a file of facilities."))
    return [_page(described, facility, reaches, cares) for facility, reaches in catchments.items()]


def _page(described: DescribedPlan, facility: int | None, reaches: Sequence[Reach], cares: list[Care]) -> list[Block]:
    field = described.fieldwork
    title = tr("Villages with no way to a facility") if facility is None else field.names[facility]
    blocks: list[Block] = [title_block(described, title, tr("Catchment")), Paragraph(_summary(field, reaches), "lead")]
    table = _villages(field, reaches, cares)
    marks = {
        Strategy.FIXED: tr_in("initial of Fixed", "F"),
        Strategy.OUTREACH: tr_in("initial of Outreach", "O"),
        Strategy.MOBILE: tr_in("initial of Mobile", "M"),
    }
    layers = [
        Layer(
            Role.STOP,
            strategy_words(strategy),
            tuple(Item((each.village,), group, marks[strategy]) for each in reaches if each.strategy == strategy),
        )
        for group, strategy in enumerate(Strategy)
    ]
    if facility is not None:
        lines = tuple(Item((reach.village, facility)) for reach in reaches)
        layers += [Layer(Role.ASSIGNMENT, tr("Goes to this facility"), lines)]
        layers += [Layer(Role.BASE, tr("This facility"), (Item((facility,)),))]
    figure = sheet_map_figure(described, Sheet(title, "", tuple(layer for layer in layers if layer.items), table))
    blocks.append(Picture(partial(figure.draw, size=7), title, 400, least=215))
    if reaches:
        blocks += [Heading(table.title, 2), table_grid(table), Paragraph(strategy_rule(field), "note")]
    return blocks


def _summary(field: Fieldwork, reaches: Sequence[Reach]) -> str:
    if not reaches:
        return tr("Every village is nearer to another facility.")
    places, villages = field.situation.places, [reach.village for reach in reaches]
    counts = {strategy.value: sum(reach.strategy == strategy for reach in reaches) for strategy in Strategy}
    words = tr(
        "{villages} with {people}. Fixed: {fixed}. Outreach: {outreach}. Mobile: {mobile}.",
        villages=villages_words(len(reaches)),
        people=people_words(places.population[villages].sum()),
        **counts,
    )
    uncounted = int(places.population_unknown[villages].sum())
    return join(" ", [words, tr("Not counted: {villages}.", villages=villages_words(uncounted)) if uncounted else ""])


def _villages(field: Fieldwork, reaches: Sequence[Reach], cares: list[Care]) -> Table:
    rows = [
        (
            field.names[reach.village],
            people_of(field, reach.village),
            round(reach.km, 1),
            whole(reach.walk_minutes),
            whole(reach.drive_minutes),
            strategy_words(reach.strategy),
            cut_off_words(field, reach),
            care_words(field, reach.village, cares[reach.village]),
        )
        for reach in reaches
    ]
    times = tr("Walk (km)"), tr("Walk (minutes)"), tr("Drive (minutes)")
    columns = [tr("Village"), tr("People"), *times, tr("Strategy"), tr("Cut off"), tr("In this plan")]
    return Table(tr("Villages"), pd.DataFrame(rows, columns=columns))
