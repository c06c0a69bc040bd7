"""Districts for the tours tests, and the whole front by trying every tour."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from geodata.travel.tables import Travel
from planning.contract.situation import Lock
from planning.planners.tours.plan import Area, Tour, ToursPlan
from planning.planners.tours.planner import PLANNER
from planning.planners.tours.solver.areas import service_areas
from planning.planners.tours.solver.instance import area_instance
from planning.runtime.solving import Task, solve_task
from tests.situations import random_situation, situation_at

COSTS = ("unproductive", "mean_walk_km", "uncovered")
SHORT_STUDY = {"weightings": 6, "rounds": 5, "ants": 8, "generations": 25, "population_size": 18}


def valley(**options):
    """Four villages along one road, at 0, 6, 15 and 30 km, and a facility 1 km beyond the last."""
    return situation_at([(0, 0, 400), (6, 0, 100), (15, 0, 300), (30, 0, 200)], [(31, 0)], **options)


def awkward(seed, villages):
    """Driving differs by direction, breaks the triangle inequality and is impossible on some legs."""
    random = np.random.default_rng(seed)
    can_stop = ["1", "1", *random.choice(["1", "1", "1", "0"], villages - 2)]
    situation = random_situation(seed, villages, 1, village_columns={"can_stop": can_stop})
    km = situation.travel.km * random.uniform(1, 1.5, situation.travel.km.shape)
    hours = situation.travel.hours * random.uniform(0.5, 2, km.shape)
    hours[(random.random(km.shape) < 0.15) & (km > 0)] = np.inf
    return replace(situation, travel=Travel(km, hours, 30 * hours))


def cut_off(situation, villages, *, on_foot=False):
    """No road, and perhaps no path, links these villages to the rest."""
    inside = np.isin(np.arange(len(situation.places)), villages)
    apart, travel = inside[:, None] != inside, situation.travel
    tables = (np.where(apart & on_foot, np.inf, travel.km), *np.where(apart, np.inf, [travel.hours, travel.drive_km]))
    return replace(situation, travel=Travel(*tables))


def locked(situation, *locks):
    return replace(situation, locks=tuple(Lock(place=place, role=role, rule=rule) for place, role, rule in locks))


def problem_of(situation, **parameters):
    return PLANNER.prepare(situation, PLANNER.parameters.read(parameters))


def instance_of(situation, **parameters):
    problem = problem_of(situation, **parameters)
    (area,) = service_areas(problem)
    return area_instance(problem, area, area.stops[:1], lambda: False)


def plan_of(situation, *stops):
    """One tour for the whole district. Its stored costs are left at zero, since figures are worked out afresh."""
    tour = Tour(stops=stops, unproductive=0, mean_walk_km=0, uncovered=0)
    villages = tuple(situation.places.village_numbers)
    return ToursPlan(areas=(Area(name="All", depot=stops[0], villages=villages, front=(tour,)),))


def searched(situation, *, offers=1, until=None, starts=(), **parameters):
    """Run `auto` until it has made so many offers, or one that `until` accepts."""
    seen = []
    task = Task("tours", situation, PLANNER.parameters.read(parameters), time_limit=60, starts=starts)
    enough = until or (lambda _: len(seen) >= offers)
    return solve_task(task, report=seen.append, cancelled=lambda: bool(seen) and enough(seen[-1]))


def costs_by_hand(situation, parameters, stops, villages=None):
    places, travel = situation.places, situation.travel
    count = len(places.villages)
    villages = range(count) if villages is None else villages
    care = [*stops, *(range(count, len(places)) if parameters["count_facilities"] else ())]
    walks, people = np.array([min(travel.km[v, s] for s in care) for v in villages]), places.population[villages]
    driving = sum(travel.hours[a, b] for a, b in zip(stops, [*stops[1:], stops[0]], strict=True))
    busy = (len(stops) * parameters["setup_minutes"] / 60 + driving) / parameters["period_hours"]
    return busy, walks @ people / people.sum(), people[walks > parameters["walk_km"]].sum() / people.sum()


def front_by_hand(situation, parameters, *, required=()):
    """The sorted costs of the unbeaten tours from V1."""
    can_stop = situation.places.villages["can_stop"].tolist()
    others = [village for village in range(1, len(can_stop)) if can_stop[village] == "1"]
    tours = [(0, *rest) for size in range(len(others) + 1) for rest in permutations(others, size)]
    costs = [costs_by_hand(situation, parameters, tour) for tour in tours if set(required) <= set(tour)]
    costs = np.unique(np.round([row for row in costs if row[0] <= 1], 9).reshape(-1, 3), axis=0)
    return costs[[(costs <= row).all(axis=1).sum() == 1 for row in costs]]


def checked_costs(situation, result):
    """The sorted costs of all tours, after checking each against the rules and its stated costs."""
    numbers, rows = situation.places.village_numbers, []
    for area in result.plan["areas"]:
        villages = [numbers[key] for key in area["villages"]]
        for tour in area["front"]:
            stops = [numbers[key] for key in tour["stops"]]
            assert tour["stops"][0] == area["depot"] and len(set(stops)) == len(stops)
            assert set(stops[1:]) <= set(villages) and tour["unproductive"] <= 1
            rows.append([tour[name] for name in COSTS])
            np.testing.assert_allclose(
                rows[-1], costs_by_hand(situation, result.parameters, stops, villages), atol=1e-8
            )
    return np.array(sorted(rows))
