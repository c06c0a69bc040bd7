"""The service areas, each with its depot, and the locks that cannot hold in them."""

from dataclasses import dataclass

import numpy as np

from geodata.language.messages import in_english, tr, trn
from planning.contract.situation import LockRole, Rule
from planning.contract.what_ifs import cannot_hold, undo, what_ifs_on
from planning.planners.tours.plan import AFTER_TOWN, WHOLE_DISTRICT
from planning.planners.tours.problem import DEPOT, STOP, Numbers, ToursProblem
from planning.planners.tours.solver.split import networks, split
from planning.planners.tours.walks import can_leave, possible_stops
from planning.toolkit.search import ImpossibleError, Remedy


class AreasError(ImpossibleError):
    """There is no plan for these areas. That proves nothing about others, if they were split automatically."""


@dataclass(frozen=True, eq=False)
class ServiceArea:
    """`stops` are the places where the unit could stop: first the `required` ones, and first of all the depot."""

    name: str
    villages: Numbers
    stops: Numbers
    required: int


def service_areas(problem: ToursProblem) -> list[ServiceArea]:
    _check_locks(problem)
    members = list(problem.named_areas.values()) or split(problem)
    depots = [_depot(problem, villages) for villages in members]
    names = list(problem.named_areas)
    if not names:
        order = sorted(range(len(members)), key=lambda area: -problem.people[members[area]].sum())
        members, depots = [members[area] for area in order], [depots[area] for area in order]
        towns = depots if problem.depot is None else [own[problem.people[own].argmax()] for own in members]
        names = (
            [in_english(problem.names[town]) + AFTER_TOWN for town in towns] if len(members) > 1 else [WHOLE_DISTRICT]
        )
    return [_area(problem, *each, depots) for each in zip(names, members, depots, strict=True)]


def _refusal(problem: ToursProblem, role: LockRole, village: int, why: str, rule: Rule = "must") -> ImpossibleError:
    what_ifs = what_ifs_on(role, [village], rule)
    return ImpossibleError(cannot_hold(problem.places, what_ifs, why), undo(problem.places, what_ifs))


def _in_these_areas(refusal: ImpossibleError) -> AreasError:
    return AreasError(refusal.reason, *refusal.remedies)


def _check_locks(problem: ToursProblem) -> None:
    for village in problem.must_be_depot:
        if village in problem.must_not_stop or village in problem.must_not_be_depot:
            raise _refusal(problem, DEPOT, village, tr("another what-if rules that out"))
    for village in set(problem.must_stop) & set(problem.must_not_stop):
        raise _refusal(problem, STOP, village, tr("another what-if rules that out"))
    wanted = problem.must_be_depot
    if len(wanted) > problem.units and not problem.named_areas:
        raise ImpossibleError(
            cannot_hold(problem.places, what_ifs_on(DEPOT, wanted), tr("each unit has only one depot")),
            Remedy(label=trn("Use {count} unit", "Use {count} units", len(wanted)), changes={"units": len(wanted)}),
            undo(problem.places, what_ifs_on(DEPOT, wanted[problem.units :])),
        )


def _depot(problem: ToursProblem, villages: Numbers) -> int:
    """A locked depot, or the one in the settings, or else the largest village that a unit can drive out of."""
    if locked := np.intersect1d(problem.must_be_depot, villages).astype(np.int64).tolist():
        if len(locked) > 1:
            why = tr("its area already has one at {place}", place=problem.names[locked[0]])
            raise _in_these_areas(_refusal(problem, DEPOT, locked[1], why))
        return int(locked[0])
    if problem.depot is not None and problem.depot not in problem.must_not_be_depot:
        if problem.depot in problem.must_not_stop:
            raise _refusal(problem, STOP, problem.depot, tr("it is the depot"), "must_not")
        return problem.depot
    free = ~np.isin(villages, problem.must_not_stop + problem.must_not_be_depot)
    if not free.any():
        village = int(villages[0])
        role = STOP if village in problem.must_not_stop else DEPOT
        raise _in_these_areas(_refusal(problem, role, village, tr("its area has nowhere else for a depot"), "must_not"))
    network_people = np.zeros(len(problem.people))
    for network in networks(problem, villages):
        network_people[network] = problem.people[network].sum() + 1e-9 * problem.places.population[network].sum()
    on_road = can_leave(problem.travel.hours, villages)
    ranks = (problem.places.population[villages], network_people[villages], on_road, problem.can_stop[villages], free)
    return int(villages[np.lexsort([-villages, *ranks])[-1]])


def _area(problem: ToursProblem, name: str, villages: Numbers, depot: int, depots: list[int]) -> ServiceArea:
    stops = possible_stops(problem, villages, depot)
    locked = [village for village in problem.must_stop if village in villages and village not in depots]
    for village in locked:
        if not problem.can_stop[village]:
            raise _refusal(problem, STOP, village, tr('the column "can_stop" rules that out'))
        if village not in stops:
            why = tr("the unit cannot drive there from {depot}", depot=problem.names[depot])
            refusal = _refusal(problem, STOP, village, why)
            raise refusal if set(depots) == {problem.depot} else _in_these_areas(refusal)
    required = np.array([depot, *locked], dtype=np.int64)
    return ServiceArea(name, villages, np.concatenate([required, stops[~np.isin(stops, required)]]), len(required))
