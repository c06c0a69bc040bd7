"""The map's layers, each place's story, and a sheet for each facility."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import join, tr
from geodata.wording import people_words
from planning.access.analysis import Access
from planning.access.presentation import figures, method, tables
from planning.access.trips import Numbers
from planning.contract.description import Description, Item, Layer, Role, Shading, Sheet, Table
from planning.contract.evaluation import Evaluation, Service, Unserved
from planning.contract.people import inhabited, population_words


def evaluate(access: Access) -> Evaluation:
    minutes = access.of_villages.minutes
    service = Service(tr("Time to care"), tr("minutes"), "lower", np.where(np.isfinite(minutes), minutes, np.nan))
    stranded = np.flatnonzero(np.isinf(minutes) & inhabited(access.places)).tolist()
    unserved = tuple(Unserved(village, _why_no_route(access, village)) for village in stranded)
    return Evaluation(None, figures.figures(access), service, unserved=unserved)


def describe(access: Access, *, catchments: bool, with_tables: bool) -> Description:
    """With `catchments`, a line joins each village to its facility."""
    places, facilities, nearest = access.places, access.facilities, access.of_villages
    load, first = access.by_facility(access.homes.people), len(places.villages)
    served = np.flatnonzero(nearest.facility >= 0) if catchments else np.zeros(0, np.intp)
    marks = (
        Item((place,), label="+", note=tr("Nearest for {people}", people=people_words(load[place - first])))
        for place in facilities.open.tolist()
    )

    def sites(rows: Numbers) -> tuple[Item, ...]:
        return tuple(Item((first + row,)) for row in rows.tolist())

    layers = (
        _catchment_layer(access, served),
        Layer(Role.BASE, tr("Facility that gives care"), tuple(marks)),
        Layer(Role.IDLE, tr("Closed facility"), sites(np.flatnonzero(facilities.closed | facilities.out_of_service))),
        Layer(Role.CANDIDATE, tr("Site that is not open"), sites(np.flatnonzero(facilities.candidates))),
    )
    bands = np.where(np.isinf(nearest.minutes), -1, band_of(access, nearest.minutes))
    return Description(
        figures.headline(access),
        tuple(layer for layer in layers if layer.items),
        shading=Shading(band_words(access), tuple(bands.tolist())),
        tables=tables.tables(access) if with_tables else (),
        charts=(figures.curve(access),),
        notes=(method.basis_words(access), *method.notes(access)),
        warnings=tuple(method.warnings(access)),
    )


def band_of(access: Access, minutes: NDArray[np.floating]) -> Numbers:
    """A position in `band_words`."""
    return np.searchsorted(access.settings.thresholds, minutes)


def band_words(access: Access) -> tuple[str, ...]:
    times = access.settings.thresholds
    return (
        tr("Within {minutes:g} minutes", minutes=times[0]),
        *(tr("{low:g} to {high:g} minutes", low=low, high=high) for low, high in pairwise(times)),
        tr("Over {minutes:g} minutes", minutes=times[-1]),
    )


def story(access: Access, place: int) -> list[str]:
    return _village_story(access, place) if place < len(access.places.villages) else _facility_story(access, place)


def sheets(access: Access) -> list[Sheet]:
    """Each facility's catchment."""
    rows, nearest = tables.village_rows(access), access.of_villages.facility
    facility_of_row = nearest[tables.slowest_first(access)]
    return [
        Sheet(
            access.places.names[place],
            join(" ", [*_facility_story(access, place), method.basis_words(access)]),
            (
                _catchment_layer(access, np.flatnonzero(nearest == place)),
                Layer(Role.BASE, tr("Facility that gives care"), (Item((place,), label="+"),)),
            ),
            Table(tr("Its villages, the farthest first"), rows[facility_of_row == place]),
        )
        for place in access.facilities.open.tolist()
    ]


def _catchment_layer(access: Access, villages: Numbers) -> Layer:
    pairs = zip(villages.tolist(), access.of_villages.facility[villages].tolist(), strict=True)
    return Layer(Role.ASSIGNMENT, tr("To the nearest facility"), tuple(map(Item, pairs)))


def _why_no_route(access: Access, village: int) -> str:
    if not len(access.facilities.open):
        return tr("No facility gives care.")
    if access.method != "routes" and access.surface.place_cells[village] < 0:
        return tr("It lies on water, or where the rasters give no speed or height.")
    return tr("No route leads to a facility.")


def _village_story(access: Access, village: int) -> list[str]:
    places, (facility, minutes, km) = access.places, (each[village] for each in access.of_villages)
    lines: list[str] = [tr("It has {people}.", people=population_words(places, village))]
    if facility < 0:
        lines.append(_why_no_route(access, village))
    else:
        values = {"facility": places.names[facility], "minutes": minutes, "km": km}
        lines.append(tr("The nearest care is at {facility}: {minutes:,.0f} minutes, over {km:,.1f} km.", **values))
    if (before := access.before_what_ifs) and not np.isclose(then := before.of_villages.minutes[village], minutes):
        lines.append(
            tr("Without the what-ifs it takes {minutes:,.0f} minutes.", minutes=then)
            if np.isfinite(then)
            else tr("Without the what-ifs it has no route.")
        )
    if access.has_capacities and (left := round(access.sharing.left_over[access.homes.village == village].sum())):
        lines.append(tr("No facility within the time limit has room for {people} here.", people=people_words(left)))
    return lines


def _facility_story(access: Access, place: int) -> list[str]:
    facilities, row, limit = access.facilities, place - len(access.places.villages), access.settings.limit_minutes
    if facilities.candidates[row]:
        return [tr("This site is not open, so it gives no care today.")]
    if facilities.out_of_service[row]:
        return [tr("Its status says that it does not work, so it gives no care today.")]
    if facilities.closed[row]:
        return [tr("A what-if has closed it.")]
    people = access.homes.people
    lines: list[str] = [
        tr(
            "It is the nearest care for {people}, and within {minutes:g} minutes for {near:,.0f} of them.",
            people=people_words(access.by_facility(people)[row]),
            near=access.by_facility(people * (access.of_homes.minutes <= limit))[row],
            minutes=limit,
        )
    ]
    if np.isfinite(capacity := facilities.capacity[row]):
        served = access.sharing.served[row]
        lines.append(
            tr("It has room for {people}, and serves {count:,.0f}.", people=people_words(capacity), count=served)
        )
    if (higher := access.referrals.facility[row]) >= 0:
        values = {"facility": access.places.names[higher], "minutes": access.referrals.minutes[row]}
        lines.append(tr("The nearest facility of a higher type is {facility}, {minutes:,.0f} minutes away.", **values))
    return lines
