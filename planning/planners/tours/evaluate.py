"""Check the picked tours and work out their figures."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from geodata.language.messages import join, tr, tr_later, trn
from geodata.language.reader import reader_locale
from geodata.wording import listed, walk_words
from planning.contract.description import View
from planning.contract.evaluation import Breach, Evaluation, Figure, Service, Unserved
from planning.contract.people import inhabited
from planning.contract.what_ifs import broken, what_ifs_on
from planning.planners.tours.circuits import Circuit, circuits_in, village_numbers
from planning.planners.tours.fronts.picks import within
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import DEPOT, STOP, ToursProblem
from planning.planners.tours.walks import busy_hours, drivable, fits, nearest, ratio, walks_to

_SLACK = 1 + 1e-6
_NO_ROAD, _NO_STOPPING = tr_later("The unit cannot drive here."), tr_later("The unit may not stop here.")


def evaluate(problem: ToursProblem, plan: ToursPlan, view: View) -> Evaluation:
    """The rules of Doerner, Focke and Gutjahr (2007), "Multicriteria tour planning for mobile healthcare facilities
    in a developing country", applied to the tour that `view` picks in each area.

    Every village is in one area, and each area has one unit. Its tour is a loop from the depot through villages of
    the area where it can stop, each at most once. People walk to the nearest stop of their own area. The costs are:

        unproductive = (stops × setup + driving) / period, at most 1, with the depot counted as a stop
        mean_walk_km = Σ people × walk / Σ people
        uncovered    = Σ people who walk further than the limit / Σ people

    People with no path to any possible stop are uncovered, and have no part in the mean.

    We add that every stop gets `min_stay_minutes`, that no working day overruns (see `days/rules.py`), and that a
    village which has care already is no stop and has no part in the costs.
    """
    circuits = circuits_in(problem, plan, view)
    walk_km = np.full(len(problem.people), np.nan)
    breaches = list(_area_breaches(problem, plan))
    for circuit in circuits:
        walk_km[circuit.villages[circuit.covered]] = circuit.walk_km[circuit.covered]
        label = tr("The tour of {area}", area=circuit.name) if len(plan.areas) > 1 else tr("The tour")
        breaches += [*_stop_breaches(problem, circuit, label), *_driving_breaches(problem, circuit, label)]
    for near in (*problem.served.near_facility.values(), *problem.served.by_others.values()):
        walk_km[near.village] = near.km
    breaches += _lock_breaches(problem, circuits)
    unserved = left_out(problem, circuits)
    return Evaluation(
        None,
        (*_figures(problem, circuits, unserved), *problem.served.figures()),
        Service(tr("Walk to a stop"), tr("km"), "lower", walk_km),
        tuple(breaches),
        unserved,
    )


def left_out(problem: ToursProblem, circuits: Sequence[Circuit]) -> tuple[Unserved, ...]:
    """The inhabited villages beyond the walking limit, each with its reason."""
    waiting = np.flatnonzero(inhabited(problem.places) & ~problem.served.flags)
    reasons: dict[int, str] = dict.fromkeys(waiting.tolist(), tr("No unit has it in its area."))
    locale = reader_locale()
    visited = [stop for circuit in circuits for stop in circuit.stops[circuit.first :]]
    every_stop = np.array(visited or [circuit.stops[0] for circuit in circuits], dtype=np.int64)
    for circuit in circuits:
        for village in circuit.villages[circuit.covered].tolist():
            reasons.pop(village, None)
        if circuit.covered.all():
            continue
        out = ~circuit.covered
        villages = circuit.villages[out]
        on_road = drivable(problem.travel.hours, circuit.stops[0], circuit.villages)[out]
        other, other_km = nearest(problem.travel.flat_km, villages, every_stop)
        other_km[~problem.has_patients[every_stop[other]]] = np.inf
        rows = zip(villages.tolist(), circuit.goes_to[out].tolist(), strict=True)
        for row, (village, place) in enumerate(rows):
            if village not in reasons:
                continue
            obstacle = _NO_ROAD if not on_road[row] else "" if problem.may_stop[village] else _NO_STOPPING
            if place >= 0:
                is_facility = place >= len(problem.people) and place not in circuit.stops
                walk = walk_words(problem.travel, village, place)
                reason = _too_far(obstacle, problem.names[place], walk, is_facility, locale)
            else:
                reason = _no_path(obstacle, circuit.visits > 0, locale)
            if other_km[row] <= problem.parameters.walk_km:
                stop = int(every_stop[other[row]])
                name, walk = problem.names[stop], walk_words(problem.travel, village, stop)
                reason = join(" ", [reason, tr("Another unit stops {walk} away, at {name}.", walk=walk, name=name)])
            reasons[village] = reason
    return tuple(Unserved(village, reason) for village, reason in reasons.items())


# Every plan that a solver offers is evaluated, and most reasons are those of the plan before.
@lru_cache(maxsize=8192)
def _too_far(obstacle: str, name: str, walk: str, is_facility: bool, _locale: str) -> str:
    if is_facility:
        reason = tr("The nearest facility, {name}, is {walk} away.", name=name, walk=walk)
    else:
        reason = tr("The nearest stop, {name}, is {walk} away.", name=name, walk=walk)
    return join(" ", [obstacle, reason]) if obstacle else reason


@lru_cache
def _no_path(obstacle: str, has_stops: bool, _locale: str) -> str:
    return join(" ", [obstacle, tr("No path leads to a stop.") if has_stops else tr("Its unit makes no stop.")])


def _figures(problem: ToursProblem, circuits: Sequence[Circuit], unserved: Sequence[Unserved]) -> tuple[Figure, ...]:
    everyone, levels = float(problem.people.sum()), problem.parameters.levels
    missed = float(problem.people[[left.village for left in unserved]].sum())
    busy, stops = sum(each.busy_hours for each in circuits), sum(len(each.stops) for each in circuits)
    unproductive = ratio(busy, len(circuits) * problem.parameters.period_hours)
    mean_walk = ratio(sum(each.walked_km for each in circuits), sum(each.walkers for each in circuits))
    patient_hours = sum(each.patient_hours for each in circuits)
    stays = [60 * hours for each in circuits for hours in each.stay_hours[each.first :].tolist()]
    coming = float(sum(each.attendance.sum() for each in circuits))
    each_minutes = ratio(60 * patient_hours, coming)
    return (
        Figure("mean_walk_km", tr("Average walk"), mean_walk, tr("km"), decimals=1, better="lower", main=True),
        Figure(
            "uncovered",
            tr("People left out"),
            ratio(missed, everyone),
            decimals=1,
            share=True,
            better="lower",
            main=True,
        ),
        Figure("unproductive", tr("Driving and setting up"), unproductive, share=True, better="lower", main=True),
        Figure("stops", tr("Stops"), len(stays), main=True),
        Figure("drive_km", tr("Driving"), sum(each.drive_km for each in circuits), tr("km"), better="lower", main=True),
        Figure(
            "drive_hours",
            tr("Driving time"),
            busy - stops * problem.setup_hours,
            tr("hours"),
            decimals=1,
            better="lower",
        ),
        Figure("patient_hours", tr("Time with patients"), patient_hours, tr("hours"), decimals=1, better="higher"),
        Figure("shortest_stay_minutes", tr("Shortest stay"), min(stays, default=0), tr("minutes"), better="higher"),
        Figure("attendance", tr("Patients to expect"), coming, better="higher"),
        Figure("minutes_a_patient", tr("Time for each patient"), each_minutes, tr("minutes"), decimals=1),
        Figure("people_covered", tr("People within the walking limit"), max(0, everyone - missed), better="higher"),
        Figure("villages_left_out", tr("Villages left out"), len(unserved), better="lower"),
        Figure("tours", tr("Tours to choose from"), sum(len(each.costs) for each in circuits)),
        Figure(
            "tours_within_levels",
            tr("Tours within your limits"),
            sum(int(within(c.costs, levels).sum()) for c in circuits),
        ),
    )


def _area_breaches(problem: ToursProblem, plan: ToursPlan) -> Iterator[Breach]:
    if len(plan.areas) > problem.units:
        yield Breach(
            tr("The plan needs {needed} units, and you have {units}.", needed=len(plan.areas), units=problem.units)
        )
    members = [village_numbers(problem, area) for area in plan.areas]
    uses = np.bincount(np.concatenate([np.zeros(0, dtype=np.int64), *members]), minlength=len(problem.people))
    if missing := np.flatnonzero(uses == 0).tolist():
        yield Breach(tr("No area holds {villages}.", villages=_names(problem, missing)), tuple(missing))
    if shared := np.flatnonzero(uses > 1).tolist():
        yield Breach(tr("More than one area holds {villages}.", villages=_names(problem, shared)))
    given = {villages.tobytes() for villages in problem.named_areas.values()}
    for area, villages in zip(plan.areas, members, strict=True):
        if not area.front:
            yield Breach(tr("{area} has no tour.", area=problem.area_name(area.name)), tuple(villages.tolist()))
        if given and villages.tobytes() not in given:
            name, column = problem.area_name(area.name), problem.parameters.area_column
            yield Breach(tr('{area} is not one of the areas in the column "{column}".', area=name, column=column))


def _stop_breaches(problem: ToursProblem, circuit: Circuit, label: str) -> Iterator[Breach]:
    depot, *stops = circuit.planned
    wanted = problem.number(circuit.area.depot)
    if (
        problem.depot is not None
        and problem.depot not in problem.must_not_be_depot
        and wanted not in problem.must_be_depot
    ):
        wanted = problem.depot
    if depot != wanted:
        start, due = problem.names[depot], problem.names[wanted]
        yield Breach(tr("{tour} starts at {start}, and its depot is {depot}.", tour=label, start=start, depot=due))
    if len({depot, *stops}) <= len(stops):
        twice = [stop for stop in dict.fromkeys(stops) if circuit.planned.count(stop) > 1]
        yield Breach(tr("{tour} stops more than once at {stops}.", tour=label, stops=_names(problem, twice)))
    own = {depot, *circuit.villages.tolist()}
    if outside := [stop for stop in stops if stop not in own]:
        yield Breach(tr("{tour} stops outside its villages, at {stops}.", tour=label, stops=_names(problem, outside)))
    for stop in dict.fromkeys(stops):
        if stop != depot and stop in problem.served:
            yield problem.served.needless_visit(stop, problem.names[stop])
    if barred := [stop for stop in stops if stop in own and stop != depot and not problem.can_stop[stop]]:
        yield Breach(tr("{tour} stops where the unit cannot, at {stops}.", tour=label, stops=_names(problem, barred)))


def _driving_breaches(problem: ToursProblem, circuit: Circuit, label: str) -> Iterator[Breach]:
    period = problem.parameters.period_hours
    if cut := [stop for stop in dict.fromkeys(circuit.planned) if stop not in circuit.stops]:
        message = trn(
            "{tour} is cut: the unit cannot drive to {count:,.0f} stop ({stops}).",
            "{tour} is cut: the unit cannot drive to {count:,.0f} stops ({stops}).",
            len(cut),
            tour=label,
            stops=_names(problem, cut),
        )
        yield Breach(message, _losers(problem, circuit, circuit.planned, circuit.stops))
    if circuit.busy_hours > period * _SLACK:
        kept = circuit.stops
        while kept and busy_hours(problem, kept) > period * _SLACK:
            kept = kept[:-1]
        yield Breach(
            tr(
                "{tour} takes {hours:,.1f} hours of driving and setting up, and there are {period:,g}. "
                "No time is left for {stops}.",
                tour=label,
                hours=circuit.busy_hours,
                period=period,
                stops=_names(problem, circuit.stops[len(kept) :]),
            ),
            _losers(problem, circuit, circuit.stops, kept),
        )
    elif (problem.parameters.days or problem.parameters.min_stay_minutes) and not fits(problem, circuit.stops):
        yield _overrun(problem, circuit)


def _overrun(problem: ToursProblem, circuit: Circuit) -> Breach:
    parameters, kept = problem.parameters, circuit.stops[:1]
    for stop in circuit.stops[1:]:
        kept += (stop,) if fits(problem, (*kept, stop)) else ()
    values = {
        "area": circuit.name,
        "minutes": parameters.min_stay_minutes,
        "hours": parameters.period_hours / (parameters.days or 1),
        "stops": _names(problem, [stop for stop in circuit.stops if stop not in kept] or kept),
    }
    message = tr(
        "{area}: with {minutes:,.0f} minutes for patients at each stop, {hours:,g} hours leave no time for {stops}.",
        **values,
    )
    if parameters.days:
        message = trn(
            "{area}: with {minutes:,.0f} minutes at each stop, a day of {hours:,.3g} hours leaves no time for {stops}.",
            "{area}: with {minutes:,.0f} minutes at each stop, {count:,.0f} days of {hours:,.3g} hours leave no time "
            "for {stops}.",
            parameters.days,
            **values,
        )
    return Breach(message, _losers(problem, circuit, circuit.stops, kept))


def _losers(problem: ToursProblem, circuit: Circuit, before: Sequence[int], after: Sequence[int]) -> tuple[int, ...]:
    """The villages that are within the walking limit of the stops `before`, and not of those `after`."""
    villages, limit = circuit.villages, problem.parameters.walk_km
    covered = walks_to(problem, villages, after)[2] if after else problem.facility_km[villages] <= limit
    lost = walks_to(problem, villages, before)[2] & ~covered & (problem.people[villages] > 0)
    return tuple(villages[lost].tolist())


def _lock_breaches(problem: ToursProblem, circuits: Sequence[Circuit]) -> Iterator[Breach]:
    stops = {stop for circuit in circuits for stop in circuit.planned}
    depots = {circuit.planned[0] for circuit in circuits}
    for role, present, required, barred in (
        (STOP, stops, problem.must_stop, problem.must_not_stop),
        (DEPOT, depots, problem.must_be_depot, problem.must_not_be_depot),
    ):
        missing, unwanted = sorted(set(required) - present), sorted(set(barred) & present)
        for what_if in (*what_ifs_on(role, missing), *what_ifs_on(role, unwanted, "must_not")):
            yield broken(problem.places, what_if)


def _names(problem: ToursProblem, places: Sequence[int]) -> str:
    return listed([problem.names[place] for place in places])
