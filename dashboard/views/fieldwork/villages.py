"""What the plan and the nearest facility mean for each village."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from dashboard.views.fieldwork.fieldwork import Fieldwork
from geodata.language.messages import join, tr, trn
from geodata.wording import season_name, seasons_joined
from planning.contract.situation import Served
from planning.contract.work import FixedCare, Staff, Stop
from planning.microplan.catchments import Reach, Strategy
from planning.microplan.schedule import DatedDay, LostDay


@dataclass
class Care:
    """`visits` are in the order of their dates, and leave out those that a cut road prevents."""

    visits: list[tuple[DatedDay, Stop]] = field(default_factory=list)
    cancelled: list[LostDay] = field(default_factory=list)
    fixed: list[FixedCare] = field(default_factory=list)
    earlier: Served | None = None  # from an earlier plan of the chain


def care_by_village(fieldwork: Fieldwork) -> list[Care]:
    cares = [Care() for _ in range(len(fieldwork.situation.places.villages))]
    for day in sorted(fieldwork.schedule.days, key=lambda day: day.on):
        for stop in day.work.stops:
            for village in stop.villages if math.isfinite(stop.arrive) else ():
                cares[village].visits.append((day, stop))
    for lost in fieldwork.schedule.lost:
        for village in {village for stop in lost.work.stops for village in stop.villages}:
            cares[village].cancelled.append(lost)
    for fixed in fieldwork.work.fixed:
        for village in fixed.villages:
            cares[village].fixed.append(fixed)
    for served in fieldwork.situation.served:
        if served.village not in fieldwork.work.near_facility or served.km < fieldwork.reaches[served.village].km:
            cares[served.village].earlier = served
    return cares


def care_words(fieldwork: Fieldwork, village: int, care: Care) -> str:
    """For a cell of a table."""
    parts: list[str] = []
    names = fieldwork.names
    for fixed in care.fixed:
        place = names[fixed.place]
        if fixed.workers:
            parts.append(tr("Health worker in {place}", place=place))
        elif fixed.season:
            parts.append(tr("Post at {place} ({season})", place=place, season=season_name(fixed.season)))
        else:
            parts.append(tr("Post at {place}", place=place))
    for number, place_number in dict.fromkeys((day.team, stop.place) for day, stop in care.visits):
        team = fieldwork.work.teams[number]
        if team.staff != Staff.SUPERVISOR:
            here = place_number == village
            parts.append(team.name if here else tr("{team} at {place}", team=team.name, place=names[place_number]))
    if not parts and care.earlier:
        return tr("In another plan: {care}", care=care.earlier.by)
    if not parts and village in fieldwork.work.near_facility:
        return tr("Left to the facility")
    return join("; ", parts) if parts else tr("Nothing planned")


def strategy_words(strategy: Strategy) -> str:
    return {Strategy.FIXED: tr("Fixed"), Strategy.OUTREACH: tr("Outreach"), Strategy.MOBILE: tr("Mobile")}[strategy]


def strategy_rule(fieldwork: Fieldwork) -> str:
    limits, travel = fieldwork.scenario.microplan, fieldwork.situation.travel
    rule = tr(
        "Fixed is up to {fixed:g} km on foot from the facility, outreach up to {outreach:g} km, and mobile beyond.",
        fixed=limits.fixed_km,
        outreach=limits.outreach_km,
    )
    return join(
        " ", [rule, tr("A slow walk counts as the distance covered in its time on the flat.") * travel.is_timed]
    )


def cut_off_words(fieldwork: Fieldwork, reach: Reach) -> str:
    if reach.facility is None:
        return tr("No way to any facility")
    seasons, on_foot = fieldwork.geography.seasons, [s for s in reach.no_vehicle_in if s not in reach.no_walk_in]
    if len(on_foot) == len(seasons):
        return tr("On foot only, all year")
    parts: list[str] = [tr("On foot only: {seasons}", seasons=seasons_joined(on_foot))] if on_foot else []
    if no_way := [season for season in reach.no_vehicle_in if season in reach.no_walk_in]:
        parts.append(tr("Cut off: {seasons}", seasons=seasons_joined(no_way)))
    if parts:
        return join("; ", parts)
    return tr("No") if fieldwork.geography.basis == "roads" else tr("Not known")


def walk_words(km: float, minutes: float) -> str:
    """To five minutes, since nobody walks more exactly."""
    hours, rest = divmod(max(5, 5 * round(minutes / 5)), 60)
    if hours:
        return tr("{km:,.1f} km, about {hours} h {minutes:02} min on foot", km=km, hours=hours, minutes=rest)
    return tr("{km:,.1f} km, about {minutes} min on foot", km=km, minutes=rest)


def fixed_sentences(fieldwork: Fieldwork, village: int, care: Care) -> Iterator[str]:
    travel = fieldwork.situation.travel
    for fixed in care.fixed:
        place, here = fieldwork.names[fixed.place], fixed.place == village
        km = fixed.walks_km[fixed.villages.index(village)] if fixed.walks_km else float(travel.km[village, fixed.place])
        same_way = math.isclose(km, travel.km[village, fixed.place])  # a season's own roads may differ
        walk = walk_words(km, 60 * (travel.flat_km[village, fixed.place] if same_way else km) / travel.walk_kmh)
        if fixed.workers and here:
            yield trn(
                "A health worker lives in this village.", "{count} health workers live in this village.", fixed.workers
            )
        elif fixed.workers:
            yield tr("Your health worker lives in {place}: {walk}.", place=place, walk=walk)
        elif here and fixed.season:
            yield tr("In the season “{season}”, the health post is in this village.", season=season_name(fixed.season))
        elif here:
            yield tr("The health post is in this village.")
        elif fixed.season:
            season = fixed.season
            yield tr(
                "In the season “{season}”, go to the post at {place}: {walk}.",
                season=season_name(season),
                place=place,
                walk=walk,
            )
        else:
            yield tr("Go to the health post at {place}: {walk}.", place=place, walk=walk)
