"""From a scenario to the situation that it describes, by way of its files."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from geodata.check import check_data
from geodata.errors import InputError, suggest
from geodata.geography import Geography, geography_of
from geodata.language.messages import tr
from geodata.load import read_region
from geodata.region import Finding, PlaceKind, Places
from geodata.travel.cache import Recent
from planning.access.facilities import Facilities
from planning.contract.columns import column_named, flags
from planning.contract.description import View
from planning.contract.people import with_margin
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.contract.situation import Situation
from planning.district.care import Care
from planning.district.stage import Stage
from planning.district.yardstick import Yardstick
from planning.runtime.solving import Task

_stages: Recent[Stage] = Recent(24)


def geography_for(scenario: Scenario) -> Geography:
    return geography_of(read_region(scenario.data), scenario.travel)


def findings_for(scenario: Scenario) -> tuple[Finding, ...]:
    """What was repaired, assumed or left for the user, in reading the files and in working out travel."""
    return check_data(geography_for(scenario))


def situation_for(scenario: Scenario, progress: Callable[[float], None] | None = None) -> Situation:
    """Quick after the first call, since regions and travel tables are kept. An unsolved earlier plan serves nobody."""
    geography, planner = geography_for(scenario), planner_named(scenario.planner)
    places = geography.region.places
    check_what_ifs(scenario, {"villages": places.village_numbers, "facilities": places.facility_numbers})
    every = geography.seasons if planner.needs_every_season(scenario.parameters) else ()
    earlier = earlier_stages(scenario)
    closed = _closed(scenario, places) | (earlier[-1].closes if earlier else set())
    return Situation(
        with_margin(with_changed_populations(places, scenario.populations), scenario.population_margin),
        geography.travel(scenario.season_in_force, progress),
        scenario.season_in_force,
        scenario.locks,
        {season: geography.travel(season, progress) for season in every},
        served=earlier[-1].served(getattr(scenario.parameters, "facility_km", None)) if earlier else (),
        closed=tuple(sorted(closed)),
    )


def earlier_stages(scenario: Scenario) -> tuple[Stage, ...]:
    """The plans that it builds on, up to the first that is not solved."""
    count = next((at for at, step in enumerate(scenario.builds_on) if not step.solved), len(scenario.builds_on))
    if not count or (result := (step := scenario.builds_on[count - 1]).result) is None:
        return ()
    shared = (
        scenario.model_dump_json(include={"season", "populations", "population_margin", "access"}),
        len(scenario.calendar.weekdays),
    )
    key = geography_for(scenario), shared, *((each.key, each.solved) for each in scenario.builds_on[:count])
    return _stages.get(key, lambda: stage_for(scenario.earlier(count - 1), result, step.view)).chain


def stage_for(scenario: Scenario, result: Result, view: View | None = None) -> Stage:
    situation, earlier = situation_for(scenario), earlier_stages(scenario)
    today = earlier[0].today if earlier else _care_today(scenario, situation)
    return Stage(planner_named(scenario.planner), situation, scenario.parameters, result, view or {}, today, earlier)


def yardstick_for(scenario: Scenario, result: Result, view: View | None = None) -> Yardstick:
    return Yardstick(stage_for(scenario, result, view), scenario.money, scenario.calendar)


def check_what_ifs(scenario: Scenario, ids: Mapping[PlaceKind, Collection[str]]) -> None:
    """Refuse locks and changed populations that name no place."""
    kinds = {role.key: role.kind for role in planner_named(scenario.planner).lock_roles}
    faults = []
    for lock in scenario.locks:
        if lock.place not in ids[kind := kinds[lock.role]]:
            words = {"id": lock.place, "hint": suggest(lock.place, ids[kind])}
            faults.append(
                tr('A lock names "{id}", which is not an id of the villages. {hint}', **words)
                if kind == "villages"
                else tr('A lock names "{id}", which is not an id of the facilities. {hint}', **words)
            )
    for key in scenario.populations:
        if key not in ids["villages"]:
            words = {"id": key, "hint": suggest(key, ids["villages"])}
            faults.append(tr('A changed population names "{id}", which is not an id of the villages. {hint}', **words))
    if faults:
        raise InputError(*faults)


def task_for(scenario: Scenario, **options: Any) -> Task:
    if waiting := [planner_named(step.planner).title for step in scenario.builds_on if not step.solved]:
        raise InputError(tr("This plan builds on {planner}, which has no plan yet.", planner=waiting[0]))
    return Task(
        scenario.planner, situation_for(scenario), scenario.parameters, currency=scenario.money.currency, **options
    )


def _care_today(scenario: Scenario, situation: Situation) -> Care:
    facilities = [number for number in situation.places.facility_numbers.values() if number not in situation.closed]
    limit_minutes, working_days = scenario.access.limit_minutes, len(scenario.calendar.weekdays)
    return Care.today(situation.places, situation.travel, facilities, limit_minutes, working_days)


def _closed(scenario: Scenario, places: Places) -> set[int]:
    """The facilities that give no care today."""
    try:
        flags(places, "facilities", "existing")
    except InputError:  # the column means something else here, which only a plan that keeps posts must refuse
        places = replace(
            places, facilities=places.facilities.drop(columns=column_named(places, "facilities", "existing"))
        )
    return set(places.facility_numbers.values()) - set(Facilities(places, scenario.access).open.tolist())


def with_changed_populations(places: Places, populations: Mapping[str, float]) -> Places:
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
