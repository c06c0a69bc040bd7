"""Which method and which people the figures rest on, what was assumed, and what she must know."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from geodata.language.messages import join, tr, trn
from geodata.wording import joined, listed, people_words, season_name
from planning.access.analysis import Access


def basis_words(access: Access) -> str:
    """Two short sentences that go with every figure."""
    return join(" ", [method_words(access), _whose(access)])


def method_words(access: Access) -> str:
    terrain, basis = access.geography.region.terrain, access.geography.basis
    sloped = bool(terrain and terrain.elevation)
    if access.method != "routes":
        metres = access.surface.ground.layout.cell_m
        if sloped:
            return tr("Times are across the ground, on a {metres:,.0f} m grid, with slope.", metres=metres)
        return tr("Times are across the ground, on a {metres:,.0f} m grid, taken as flat.", metres=metres)
    if basis == "table":
        return tr("Times come from your travel table.")
    if basis == "straight":
        return tr("There are no roads, so times are along straight lines.")
    if access.settings.mode == "vehicle":
        return tr("Times are along roads, at the speeds of their classes.")
    if sloped:
        return tr("Times are along roads and paths, with slope.")
    return tr("Times are along roads and paths, taken as flat.")


def surface_words(access: Access) -> str:
    values = {"metres": access.surface.ground.layout.cell_m, "season": season_name(access.season)}
    if access.settings.mode == "walk":
        return tr("Minutes on foot to the nearest facility, on a {metres:,.0f} m grid (season: {season}).", **values)
    return tr("Minutes by vehicle to the nearest facility, on a {metres:,.0f} m grid (season: {season}).", **values)


def _whose(access: Access) -> str:
    data = access.scenario.data
    if access.method == "raster" and data.population:
        return tr("People are where {file} spreads them.", file=data.population.name)
    if data.villages is None:
        return tr("People are counted at settlements made from {file}.", file=data.people_file.name)
    return tr("People are counted at their villages.")


def notes(access: Access) -> Iterator[str]:
    facilities, settings, travel = access.facilities, access.settings, access.scenario.travel
    terrain = access.geography.region.terrain
    if access.method == "routes" or not (terrain and terrain.has_speeds):
        yield tr("People walk at {kmh:g} km/h on the flat.", kmh=travel.walk_kmh)
    if settings.mode == "vehicle" and access.method == "routes":
        yield tr(
            "Everybody has a vehicle at once. Where none gets through, or walking is quicker, they walk all the way."
        )
    elif settings.mode == "vehicle":
        yield tr("People walk to a road that leads to care, and find a vehicle there at once.")
    if access.method == "routes" and access.has_ground:
        yield tr("The surface on the map also allows walks across country, so it can differ from the villages' times.")
    if access.method == "raster":
        yield tr("A village's own time is that of its centre. The figures count each cell of the raster where it lies.")
        if access.scenario.populations:
            yield tr("Changed populations of villages do not change the raster's people.")
    if count := int(facilities.candidates.sum()):
        yield trn(
            '{count:,.0f} site is left out, because its column "existing" does not say yes.',
            '{count:,.0f} sites are left out, because their column "existing" does not say yes.',
            count,
        )
    if facilities.out_of_service.any():
        names = list(compress(access.places.names[len(access.places.villages) :], facilities.out_of_service))
        yield tr("Left out, as their status says that they do not work: {names}.", names=listed(names))
    yield from _capacity_notes(access)
    if len(facilities.order) > 1:
        order = join(
            " < ", [joined(list({name.casefold(): name for name in level}.values())) for level in facilities.order]
        )
        if facilities.typed_by_name:
            yield tr(
                "The facilities have no types, so for referral these were taken from their names: {order}.", order=order
            )
        elif settings.types:
            yield tr("For referral, the types rank as you set them: {order}.", order=order)
        else:
            yield tr("For referral, the types' order was guessed from their words: {order}.", order=order)
    if access.method != "routes":
        yield from surface_notes(access)


def _capacity_notes(access: Access) -> Iterator[str]:
    if not access.has_capacities:
        return
    yield tr(
        "A capacity is taken as a number of people. They are shared among the facilities within {minutes:g} minutes so "
        "that the most are served, with the least travel.",
        minutes=access.settings.limit_minutes,
    )
    if count := int(np.isinf(access.facilities.capacity[access.facilities.open - len(access.places.villages)]).sum()):
        yield trn(
            "{count:,.0f} facility has no capacity given, and is taken to have room for all.",
            "{count:,.0f} facilities have no capacity given, and are taken to have room for all.",
            count,
        )


def surface_notes(access: Access) -> Iterator[str]:
    """What was done to put the places on the grid."""
    surface, places, terrain = access.surface, access.places, access.geography.region.terrain
    if surface.ground.layout.note:
        yield surface.ground.layout.note
    if terrain and terrain.walk_speeds and access.geography.region.roads is not None:
        yield tr(
            "On the surface, your raster of speeds stands for the roads too. Only bridges and drawn roads are added."
        )
    counted = [*access.facilities.open, *(range(len(places.villages)) if access.method == "grid" else ())]
    if moved := [places.names[place] for place in counted if surface.moved[place]]:
        yield tr(
            "Moved to the nearest open cell, from water or a cell with no speed or height: {names}.",
            names=listed(moved),
        )


def warnings(access: Access) -> Iterator[str]:
    places = access.places
    if not len(places.facilities):
        yield tr("There are no facilities. Add them on the Data page.")
    if unknown := int(places.population_unknown.sum()) * (access.method != "raster"):
        yield trn(
            "{count:,.0f} village has no known population, and is not in these figures.",
            "{count:,.0f} villages have no known population, and are not in these figures.",
            unknown,
        )
    if access.method != "routes":
        yield from surface_warnings(access)
        if barred := round(access.homes.people[access.surface.home_cells < 0].sum()):
            yield tr(
                "On water, or on cells with no speed or height: {people}. They count as having no route.",
                people=people_words(barred),
            )


def surface_warnings(access: Access) -> Iterator[str]:
    if access.settings.mode == "vehicle" and len(roadless := access.surface.without_road(access.facilities.open)):
        names = listed([access.places.names[place] for place in roadless])
        yield tr("No road gets to {names}, so trips there are on foot.", names=names)
    if lost := [
        access.places.names[place] for place in access.facilities.open if access.surface.place_cells[place] < 0
    ]:
        yield tr(
            "No open cell of the surface is near these facilities, so nobody walks to them: {names}. Check their "
            "positions, and that the rasters cover them.",
            names=listed(lost),
        )
