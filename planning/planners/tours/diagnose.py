"""The shortest tour that each area allows, or the reason why none fits the working time."""

import math
from collections.abc import Sequence
from itertools import islice, pairwise, permutations

import numpy as np

from geodata.language.messages import tr
from planning.contract.what_ifs import cannot_hold, undo, what_ifs_on
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import FULL, STOP, Floats, Numbers, ToursProblem
from planning.planners.tours.solver.areas import AreasError, ServiceArea
from planning.planners.tours.solver.instance import Stops, leg_hours, quickest
from planning.planners.tours.solver.polish import polished
from planning.planners.tours.solver.proof.subsets import route_table, route_through
from planning.planners.tours.solver.routes import with_stop
from planning.planners.tours.walks import busy_hours, fits
from planning.toolkit.search import ImpossibleError, Remedy, Search

_MOST_EXACT = 16
_MOST_DETOURS = 600
_MOST_ORDERS = 720
_NO_ROAD_HOURS = 1e5


def shortest_tours(problem: ToursProblem, areas: Sequence[ServiceArea], search: Search[ToursPlan]) -> list[Numbers]:
    """A valid tour for each area. If there is none, this raises the proof, or leaves advice and returns no tours."""
    period = problem.parameters.period_hours
    found = [_shortest(problem, area) for area in areas]
    hours = [busy_hours(problem, tour.tolist()) for tour, _ in found]
    if problem.parameters.days or problem.parameters.min_stay_minutes:
        return _fitting_tours(problem, areas, found, search)
    if max(hours) <= period * FULL:
        return [tour for tour, _ in found]
    remedies = []
    if max(hours) <= problem.parameters.settings()["period_hours"].limits[1]:
        enough = math.ceil(max(hours) * 10 - 1e-9) / 10
        label = tr("Allow {hours:,g} hours for a tour", hours=enough)
        remedies.append(Remedy(label=label, changes={"period_hours": enough}))
    if problem.setup_hours > period * FULL:
        raise ImpossibleError(
            tr("Setting up at the depot alone takes more than the {hours:,g} hours of a tour.", hours=period), *remedies
        )
    dropped = [stop for area, (tour, _) in zip(areas, found, strict=True) for stop in _to_drop(problem, area, tour)]
    remedies.append(undo(problem.places, what_ifs_on(STOP, dropped)))
    worst = areas[int(np.argmax(hours))]
    why = tr("no loop of roads from the depot passes there")
    if math.isfinite(max(hours)):
        why = tr(
            "that takes {hours:,.1f} hours of driving and setting up, and a tour has {period:,g}",
            hours=max(hours),
            period=period,
        )
    reason = cannot_hold(problem.places, what_ifs_on(STOP, worst.stops[1 : worst.required]), why)
    if any(bound > period * FULL for _, bound in found):
        raise AreasError(reason, *remedies)
    search.advise(reason, *remedies)
    return []


def _fitting_tours(
    problem: ToursProblem,
    areas: Sequence[ServiceArea],
    found: Sequence[tuple[Numbers, float]],
    search: Search[ToursPlan],
) -> list[Numbers]:
    """As `shortest_tours`, where the stays and the working days must fit too."""
    parameters, tours, least_hours = problem.parameters, [], []
    for area, (shortest, _) in zip(areas, found, strict=True):
        depot, *locked = area.stops[: area.required].tolist()
        if not fits(problem, [depot]):
            raise _no_room_at_the_depot(problem)
        quickest_tour, hours = _with_stays(problem, area) or (shortest, 0)
        least_hours.append(hours)
        known = [order.tolist() for each in (shortest, quickest_tour) for order in (each[1:], each[:0:-1])]
        orders = *known, *islice(permutations(locked), _MOST_ORDERS)
        tours.append(next((tour for order in orders if fits(problem, tour := [depot, *order])), []))
    if all(tours):
        return [np.array(tour) for tour in tours]
    dropped: list[int] = []
    proven = False
    for area, tour, (shortest, bound) in zip(areas, tours, found, strict=True):
        days, kept = problem.days_from(int(area.stops[0])), shortest[:1].tolist()
        for stop in [] if tour else shortest[1:].tolist():
            if stop in area.stops[: area.required]:
                (kept if fits(problem, [*kept, stop]) else dropped).append(stop)
        least_busy = max(0 if days.at_depot else bound, area.required * days.setup)
        proven |= least_busy + (area.required - days.first) * days.stay > parameters.period_hours * FULL
    what_ifs = what_ifs_on(STOP, dropped)
    reason = cannot_hold(problem.places, what_ifs, tr("the drives and the stays do not fit the working time"))
    if proven or max(least_hours) > parameters.period_hours * FULL:
        raise AreasError(reason, undo(problem.places, what_ifs))
    search.advise(reason, undo(problem.places, what_ifs))
    return []


def _with_stays(problem: ToursProblem, area: ServiceArea) -> tuple[Numbers, float] | None:
    """For a small area with locked stops: the loop through them that is quickest with its stays, and its hours."""
    days = problem.days_from(int(area.stops[0]))
    if days.at_depot or area.required == 1 or len(area.stops) > _MOST_EXACT:
        return None
    tour, hours = _exact_route(leg_hours(problem, area.stops) + days.stay, area.required)
    return (area.stops[tour], hours - days.first * days.stay) if math.isfinite(hours) else None


def _no_room_at_the_depot(problem: ToursProblem) -> ImpossibleError:
    parameters = problem.parameters
    minutes = 60 * parameters.period_hours / (parameters.days or 1)
    reason = tr(
        "Setting up and the shortest stay take {needed:,.0f} minutes, and the unit has {minutes:,.0f} at a stretch.",
        needed=parameters.setup_minutes + parameters.min_stay_minutes,
        minutes=minutes,
    )
    stay = max(0, math.floor(minutes - parameters.setup_minutes))
    setup = min(parameters.setup_minutes, math.floor(minutes))
    label = tr("Set up in {setup:,.0f} minutes, and stay at least {stay:,.0f}", setup=setup, stay=stay)
    refusal = ImpossibleError if problem.has_patients.all() else AreasError  # another depot might have no patients
    return refusal(reason, Remedy(label=label, changes={"min_stay_minutes": stay, "setup_minutes": setup}))


def _shortest(problem: ToursProblem, area: ServiceArea) -> tuple[Numbers, float]:
    """A short tour through the required stops, and a number of hours that no such tour can beat."""
    required = area.stops[: area.required]
    direct = required[_route(leg_hours(problem, required))]
    if area.required == 1 or busy_hours(problem, direct.tolist()) <= problem.parameters.period_hours * FULL:
        return direct, 0
    # In a user's own table the way round by other stops can be quicker than the direct leg, or the only one.
    if len(area.stops) <= _MOST_EXACT:
        legs = leg_hours(problem, area.stops)
        tour, hours = _exact_route(legs, area.required)
        return area.stops[tour] if math.isfinite(hours) else direct, hours
    legs = leg_hours(problem, area.stops[: max(_MOST_DETOURS, area.required)])
    ways = [quickest(legs, start) for start in range(area.required)]
    between = np.array([total[: area.required] for total, _ in ways])
    order, stops = _route(between).tolist(), [0]
    for start, end in pairwise([*order, 0]):
        backwards = [end]
        while ways[start][1][backwards[-1]] != start:
            backwards.append(int(ways[start][1][backwards[-1]]))
        stops += reversed(backwards)
    best = min(direct, area.stops[list(dict.fromkeys(stops))], key=lambda tour: busy_hours(problem, tour.tolist()))
    bound = area.required * problem.setup_hours
    if len(legs) == len(area.stops):
        bound = max(bound, _exact_route(between[:_MOST_EXACT, :_MOST_EXACT], min(area.required, _MOST_EXACT))[1])
    return best, bound


def _route(legs: Floats) -> Stops:
    """A short route through all the stops."""
    legs = np.minimum(legs, _NO_ROAD_HOURS)
    if len(legs) <= 2:  # nothing to choose, and so nothing to compile before a first plan
        return np.arange(len(legs), dtype=np.int32)
    if len(legs) <= _MOST_EXACT:
        return _exact_route(legs, len(legs))[0]
    tour = np.zeros(1, dtype=np.int32)
    for stop in range(1, len(legs)):
        tour = with_stop(legs, tour, stop)
    return polished(legs / _NO_ROAD_HOURS**0.5, tour, 500, np.random.default_rng(0))[0]


def _exact_route(legs: Floats, required: int) -> tuple[Stops, float]:
    legs = np.ascontiguousarray(legs)
    *_, (paths, loops) = route_table(legs)
    wanted = 2 ** (required - 1) - 1
    subset = wanted + (wanted + 1) * int(loops[wanted :: wanted + 1].argmin())
    return route_through(legs, paths, subset if math.isfinite(loops[subset]) else 0), float(loops[subset])


def _to_drop(problem: ToursProblem, area: ServiceArea, tour: Numbers) -> list[int]:
    """Locked stops without which the rest fit, the dearest first."""
    if busy_hours(problem, tour.tolist()) <= problem.parameters.period_hours * FULL:
        return []
    stops, dropped = [int(stop) for stop in tour if stop in area.stops[: area.required]], []
    while busy_hours(problem, stops) > problem.parameters.period_hours * FULL:
        dearest = min(stops[1:], key=lambda stop: busy_hours(problem, [other for other in stops if other != stop]))
        stops.remove(dearest)
        dropped.append(dearest)
    return dropped
