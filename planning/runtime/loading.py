"""From a scenario to the situation that it describes, by way of its files."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from geodata.check import check_data
from geodata.errors import InputError, suggest
from geodata.geography import Geography, geography_of
from geodata.load import read_region
from geodata.region import Finding, PlaceKind, Places
from planning.contract.planner import planner_named
from planning.contract.scenario import Scenario
from planning.contract.situation import Situation
from planning.runtime.solving import Task


def geography_for(scenario: Scenario) -> Geography:
    return geography_of(read_region(scenario.data), scenario.travel)


def findings_for(scenario: Scenario) -> tuple[Finding, ...]:
    """What was repaired, assumed or left for the user, in reading the files and in working out travel."""
    return check_data(geography_for(scenario))


def situation_for(scenario: Scenario, progress: Callable[[float], None] | None = None) -> Situation:
    """Quick after the first call, since regions and travel tables are kept."""
    geography, planner = geography_for(scenario), planner_named(scenario.planner)
    places = geography.region.places
    check_what_ifs(scenario, {"villages": places.village_numbers, "facilities": places.facility_numbers})
    every = geography.seasons if planner.needs_every_season(scenario.parameters) else ()
    return Situation(
        _with_populations(places, scenario.populations),
        geography.travel(scenario.season_in_force, progress),
        scenario.season_in_force,
        scenario.locks,
        {season: geography.travel(season, progress) for season in every},
    )


def check_what_ifs(scenario: Scenario, ids: Mapping[PlaceKind, Collection[str]]) -> None:
    """Refuse locks and changed populations that name no place."""
    kinds = {role.key: role.kind for role in planner_named(scenario.planner).lock_roles}
    named = [("A lock", lock.place, kinds[lock.role]) for lock in scenario.locks]
    named += [("A changed population", key, "villages") for key in scenario.populations]
    if faults := [
        f'{what} names "{key}", which is not an id of the {kind}. {suggest(key, ids[kind])}'
        for what, key, kind in named
        if key not in ids[kind]
    ]:
        raise InputError(*faults)


def task_for(scenario: Scenario, **options: Any) -> Task:
    return Task(scenario.planner, situation_for(scenario), scenario.parameters, **options)


def _with_populations(places: Places, populations: Mapping[str, float]) -> Places:
    if not populations:
        return places
    villages = places.villages.copy()
    seasonal = [column for column in villages.select_dtypes("number") if str(column).startswith("population_")]
    villages[seasonal] = villages[seasonal].astype(float)
    for key, people in populations.items():
        row = places.village_numbers[key]
        before = places.population[row]
        villages.loc[row, seasonal] = villages.loc[row, seasonal] * people / before if before else people
        villages.loc[row, "population"] = people
    return replace(places, villages=villages)
