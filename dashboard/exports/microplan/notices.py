"""A notice for each village, to hand to its chief: who comes, where and when, or where its people should go."""

import math
from collections.abc import Iterator

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block, Grid, Heading, Paragraph
from dashboard.exports.documents.letterhead import title_block
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.fieldwork import Fieldwork, date_words
from dashboard.views.fieldwork.villages import Care, care_by_village, fixed_sentences, walk_words
from geodata.language.messages import compose, join, tr, tr_in
from geodata.wording import joined, seasons_joined
from planning.contract.people import inhabited
from planning.contract.situation import Served
from planning.contract.work import Staff


def notices(described: DescribedPlan) -> list[list[Block]]:
    """By nearest facility and then by name, so that each facility can hand out its own."""
    field = described.fieldwork
    cares, lived_in = care_by_village(field), inhabited(described.places)
    reaches = sorted(
        (reach for reach in field.reaches if lived_in[reach.village] or cares[reach.village].visits),
        key=lambda reach: (
            field.names[reach.facility] if reach.facility else "",
            field.names[reach.village].casefold(),
        ),
    )
    doubt = wording.doubt(described) if described.evaluation.breaches else ""
    return [
        [
            title_block(described, field.names[reach.village], tr("Notice to the village"), field.period),
            Paragraph(doubt, "warning"),
            *_notice(field, reach.village, cares[reach.village]),
        ]
        for reach in reaches
    ]


def _notice(field: Fieldwork, village: int, care: Care) -> Iterator[Block]:
    yield from (Paragraph(words, "large") for words in fixed_sentences(field, village, care))
    if care.visits:
        yield from _visits(field, village, care)
    if dates := sorted({lost.slot.due for lost in care.cancelled if lost.slot.due}):
        words = joined([date_words(day) for day in dates], most=len(dates))
        yield Paragraph(tr("Because of a holiday, there is no visit on {dates}.", dates=words), "large")
    planned = bool(care.visits or care.fixed)
    if care.earlier and not planned:
        yield Paragraph(_from_earlier_plan(field, care.earlier), "large")
    elif not planned:
        yield Paragraph(tr("No visit to this village is planned."), "large")
    reach = field.reaches[village]
    if any(fixed.place == reach.facility for fixed in care.fixed):
        return
    if field.work.fixed and not field.work.teams and planned:  # a plan of posts says itself which facilities work
        return
    if reach.facility is None:
        yield Paragraph(tr("No road or path from here to a health facility is known."), "large")
        return
    place = field.names[reach.facility]
    way = walk_words(reach.km, reach.walk_minutes) if math.isfinite(reach.km) else tr("by vehicle or boat only")
    if planned or care.earlier:
        yield Paragraph(tr("The nearest health facility is {place}: {way}.", place=place, way=way), "large")
    else:
        yield Paragraph(
            tr("For care, go to the nearest health facility, {place}: {way}.", place=place, way=way), "large"
        )
    if reach.no_walk_in and math.isfinite(reach.km):
        yield Paragraph(
            tr("The way there is closed in this season: {seasons}.", seasons=seasons_joined(reach.no_walk_in)), "large"
        )


def _from_earlier_plan(field: Fieldwork, served: Served) -> str:
    if served.place in (-1, served.village):
        return tr("Under another plan, this village is served by {care}.", care=served.by)
    travel = field.situation.travel
    walk = walk_words(served.km, 60 * travel.flat_km[served.village, served.place] / travel.walk_kmh)
    return tr("Under another plan, this village is served by {care}: {walk}.", care=served.by, walk=walk)


def _visits(field: Fieldwork, village: int, care: Care) -> Iterator[Block]:
    travel, teams = field.situation.travel, field.work.teams
    for staff, place in dict.fromkeys((teams[day.team].staff, stop.place) for day, stop in care.visits):
        if staff == Staff.SUPERVISOR:
            words = tr("A supervisor comes to see the health workers.")
        elif place == village:
            words = (
                tr("A doctor comes to this village.")
                if staff == Staff.DOCTOR
                else tr("A mobile health team comes to this village.")
            )
        else:
            walk = walk_words(travel.km[village, place], 60 * travel.flat_km[village, place] / travel.walk_kmh)
            words = tr("A mobile health team comes to {place}. Go there: {walk}.", place=field.names[place], walk=walk)
        yield Paragraph(words, "large")
    rows = [
        (
            compose("{day:full}", day=day.on) if field.schedule.dated else field.day_words(day),
            join(" – ", [field.clock(min(stop.arrive + stop.setup_minutes, stop.leave)), field.clock(stop.leave)]),
            field.names[stop.place],
            str(teams[day.team].name),
        )
        for day, stop in care.visits
    ]
    yield Heading(tr("When and where"))
    yield Grid([tr("Day"), tr_in("on the clock", "Time"), tr("Place"), tr("Who")], rows, [False] * 4)
    if not field.schedule.dated:
        yield Paragraph(tr("The dates are not yet set."), "large")
