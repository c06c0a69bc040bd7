"""Check a deployment against the rules, and compute its figures."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from geodata.language.messages import tr, tr_later
from geodata.wording import limit_words, listed
from planning.contract.currency import priced
from planning.contract.description import View
from planning.contract.evaluation import Breach, Evaluation, Figure, Service, Unserved
from planning.contract.people import UNCOUNTED, inhabited
from planning.contract.what_ifs import broken
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import SLACK, Problem
from planning.planners.clinics.tally import Tally, Trip, tally_plan
from planning.planners.clinics.wording import days_words

NEAR_KM = 5  # the study's reasonable walk to a visited village
_PASSED_OVER = tr_later("It is within reach, but the days and the money go to other villages.")
_FAR_FROM_DEPOTS = tr_later("It is too far from the open depots. Another facility could serve it.")


def evaluate(problem: Problem, plan: ClinicsPlan, view: View) -> Evaluation:
    """The model of Santa González, Cherkesly, Crainic and Rancourt 2020 (CIRRELT-2020-39).

    Maximise, over the visited villages, coverage_benefit + weight × curve(consultations / population), such that:

    - there are at most `clinics` clinics, and on each of `days` days each makes one loop from the open depot where
      it stands, moves to another open depot, or rests;
    - a loop's driving, setting up and consultations fit the day, and so does a move;
    - every stop's share of the day's patients is at least one;
    - at least `rest_days` days lie between two visits to a village, with `repeat` also into the plan's next run;
    - depots, visited villages and kilometres together cost no more than the budget;
    - a village that has care already, such as one within `facility_km` of a facility, gets no visit;
    - every lock holds.

    Among plans of equal benefit the cheaper is better.
    """
    tally = tally_plan(problem, plan)
    coverage = problem.parameters.coverage_benefit * len(tally.visited)
    benefit = coverage + float(problem.care_points(tally.consultations).sum())
    served = np.where(tally.consultations > 0, tally.consultations, np.nan)
    return Evaluation(
        benefit,
        (*_figures(tally, benefit), *problem.served.figures()),
        Service(tr("Consultations"), "", "higher", served),
        (*_fleet_breaches(tally, plan), *_trip_breaches(tally), *_rest_breaches(tally), *_limit_breaches(tally)),
        unvisited(tally),
        tie_break=sum(tally.costs),
    )


def unvisited(tally: Tally) -> tuple[Unserved, ...]:
    """Every inhabited village that has neither a visit nor care already."""
    problem, impossible = tally.problem, out_of_reach(tally)
    from_open = np.asarray(problem.in_reach[np.isin(problem.depots, tally.depots)].any(axis=0))
    found = []
    for village in np.flatnonzero((tally.visits == 0) & inhabited(problem.places) & ~problem.served.flags).tolist():
        if village in impossible:
            found.append(Unserved(village, impossible[village]))
        elif problem.places.population_unknown[village]:
            found.append(Unserved(village, UNCOUNTED, passed_over=True))
        elif from_open[village]:
            found.append(Unserved(village, _PASSED_OVER, passed_over=True))
        else:
            found.append(Unserved(village, _FAR_FROM_DEPOTS, passed_over=True))
    return tuple(found)


def out_of_reach(tally: Tally) -> dict[int, str]:
    """The inhabited villages that get no visit whatever the fleet and the budget, and why."""
    problem, parameters, needed = tally.problem, tally.problem.parameters, tally.problem.day_needed
    reasons: dict[int, str] = {}

    @cache  # many villages need the same day
    def too_far(minutes: float) -> str:
        if math.isinf(minutes):
            return tr("No depot can reach it within a day: no open road leads there and back.")
        return tr(
            "No depot can reach it within a day: that takes a working day of {minutes:,.0f} minutes.", minutes=minutes
        )

    waiting = (tally.visits == 0) & (problem.places.population > 0) & ~problem.served.flags
    for village in np.flatnonzero(waiting & ~problem.servable).tolist():
        if problem.barred[village]:
            reasons[village] = tr("You chose to have no clinic stop here.")
        elif not problem.eligible[village]:
            reasons[village] = tr(
                'Its "{column}" is 0, so it gets no share of a day\'s patients.', column=parameters.split
            )
        else:
            reasons[village] = too_far(float(np.ceil(needed[village])))
    return reasons


def _figures(tally: Tally, benefit: float) -> tuple[Figure, ...]:
    problem, people = tally.problem, tally.problem.places.population
    once, twice, thrice = (float(tally.seen(times).sum()) for times in (1, 2, 3))
    in_visited = float(people[tally.visited].sum()) or 1
    unvisited = np.flatnonzero((tally.visits == 0) & inhabited(problem.places) & ~problem.served.flags)
    walks = tally.nearest_visited[1][unvisited]
    flat_km = problem.travel.flat_km[np.ix_(unvisited, tally.visited)].min(axis=1, initial=np.inf)
    possible_walks = walks[np.isfinite(walks)] if len(walks) else np.zeros(1)
    mean_km, longest_km = (possible_walks.mean(), possible_walks.max()) if len(possible_walks) else (np.nan, np.nan)
    loops = sum(bool(trip.stops) for trip in tally.trips)
    depots, villages, driving = tally.costs

    def share(key: str, label: str, value: float) -> Figure:
        return Figure(key, label, value, share=True, decimals=1, better="higher")

    return (
        Figure("villages_covered", tr("Villages visited"), len(tally.visited), better="higher", main=True),
        Figure("people_seen", tr("People seen"), once, better="higher", main=True),
        Figure("people_seen_twice", tr("Seen twice or more"), twice, better="higher", main=True),
        Figure("cost", tr("Cost"), depots + villages + driving, money=True, better="lower", main=True),
        Figure(
            "benefit", tr("Benefit"), benefit, tr("points"), decimals=int(benefit < 100), better="higher", main=True
        ),
        Figure("consultations", tr("Consultations"), float(tally.consultations.sum()), better="higher"),
        share("population_seen", tr("People seen, of the whole population"), once / (float(people.sum()) or 1)),
        share("seen_once", tr("Seen at least once, in visited villages"), once / in_visited),
        share("seen_twice", tr("Seen at least twice, in visited villages"), twice / in_visited),
        share("seen_three_times", tr("Seen at least three times, in visited villages"), thrice / in_visited),
        share("mean_seen_once", tr("Seen at least once, in the average visited village"), _mean_share(tally, 1)),
        share("mean_seen_twice", tr("Seen at least twice, in the average visited village"), _mean_share(tally, 2)),
        share(
            "mean_seen_three_times",
            tr("Seen at least three times, in the average visited village"),
            _mean_share(tally, 3),
        ),
        Figure("villages_not_visited", tr("Villages not visited"), len(walks), better="lower"),
        Figure(
            "people_not_visited",
            tr("People in villages not visited"),
            float(people[(tally.visits == 0) & ~problem.served.flags].sum()),
            better="lower",
        ),
        Figure("clusters_covered", tr("Clusters visited"), len(set(problem.cluster[tally.visited])), better="higher"),
        Figure("clusters", tr("Clusters of villages"), int(problem.cluster.max(initial=-1)) + 1),
        share(
            "unvisited_within_5_km",
            tr("Unvisited villages within {limit} of a visited one", limit=limit_words(NEAR_KM, problem.travel)),
            float((flat_km <= NEAR_KM).mean()) if len(walks) else 1,
        ),
        Figure(
            "unvisited_mean_km", tr("Mean walk to a visited village"), float(mean_km), "km", decimals=1, better="lower"
        ),
        Figure(
            "unvisited_max_km",
            tr("Longest walk to a visited village"),
            float(longest_km),
            "km",
            decimals=1,
            better="lower",
        ),
        Figure("depots", tr("Depots"), len(tally.depots)),
        Figure("clinics_used", tr("Clinics at work"), len({trip.clinic for trip in tally.trips})),
        Figure("clinic_days", tr("Clinic days in villages"), loops),
        Figure("moves", tr("Moves between depots"), len(tally.trips) - loops),
        Figure("km", tr("Driving"), tally.km, "km", better="lower"),
        Figure("depots_cost", tr("Cost of depots"), depots, money=True, better="lower"),
        Figure("villages_cost", tr("Cost of villages"), villages, money=True, better="lower"),
        Figure("driving_cost", tr("Cost of all driving"), driving, money=True, better="lower"),
    )


def _mean_share(tally: Tally, times: int) -> float:
    """The study's COV-1 and CNT-v, in which a hamlet counts as much as a town."""
    people = tally.problem.places.population
    villages = tally.visited[people[tally.visited] > 0]
    return float((tally.seen(times)[villages] / people[villages]).mean()) if len(villages) else 0


def _fleet_breaches(tally: Tally, plan: ClinicsPlan) -> Iterator[Breach]:
    parameters, labels = tally.problem.parameters, tally.problem.labels
    if len(plan.clinics) > parameters.clinics:
        yield Breach(
            tr(
                "The plan uses {count} clinics, and the fleet has {fleet}.",
                count=len(plan.clinics),
                fleet=parameters.clinics,
            )
        )
    for number, clinic in enumerate(plan.clinics, start=1):
        if len(clinic.days) != parameters.days:
            yield Breach(
                tr(
                    "Clinic {number} has a plan for {days}, not {wanted}.",
                    number=number,
                    days=days_words(len(clinic.days)),
                    wanted=parameters.days,
                )
            )
        for day, work in enumerate(clinic.days, start=1):
            if work.route is not None and work.move is not None:
                yield Breach(
                    tr(
                        "Clinic {number}, day {day}: a clinic cannot both visit villages and move.",
                        number=number,
                        day=day,
                    )
                )
            elif work.route is not None and len(work.route) < 2:
                yield Breach(tr("Clinic {number}, day {day}: the route has no village.", number=number, day=day))
    for depot in sorted({*tally.starts, *(trip.end for trip in tally.trips)} - set(tally.depots)):
        yield Breach(tr("Clinics use {facility}, which is not an open depot.", facility=labels[depot]))


def _trip_breaches(tally: Tally) -> Iterator[Breach]:
    labels, limit = tally.problem.labels, tally.problem.parameters.day_minutes
    standing = list(tally.starts)
    for trip in tally.trips:
        if trip.start != standing[trip.clinic]:
            where = labels[standing[trip.clinic]]
            yield Breach(
                tr(
                    "{trip}: the route leaves from {start}, but the clinic is at {depot}.",
                    trip=trip.title,
                    start=labels[trip.start],
                    depot=where,
                )
            )
        if not trip.stops:
            standing[trip.clinic] = trip.end
        if not trip.passable or trip.minutes > limit + 2 * SLACK:
            if trip.stops:
                yield Breach(_trip_fault(tally.problem, trip), trip.stops)
            else:
                later = (other for other in tally.trips if other.clinic == trip.clinic and other.day > trip.day)
                stranded = tuple(sorted({stop for other in later for stop in other.stops}))
                yield Breach(_trip_fault(tally.problem, trip), stranded)
        for stop, patients in zip(trip.stops, trip.patients, strict=True):
            if patients <= 0:
                yield Breach(
                    tr("{trip}: the stop at {village} sees nobody.", trip=trip.title, village=labels[stop]), (stop,)
                )


def _trip_fault(problem: Problem, trip: Trip) -> str:
    """Of a loop or a move that is cut, or too long for the day."""
    labels = problem.labels
    end = listed([labels[stop] for stop in trip.stops]) if trip.stops else labels[trip.end]
    way = {"trip": trip.title, "start": labels[trip.start], "end": end}
    if not trip.passable:
        if trip.stops:
            return tr("{trip}: the route from {start} to {end} is cut: no open road leads all the way.", **way)
        return tr("{trip}: the move from {start} to {end} is cut: no open road leads all the way.", **way)
    times = {"minutes": math.ceil(trip.minutes), "limit": problem.parameters.day_minutes}
    if trip.stops:
        return tr(
            "{trip}: the route from {start} to {end} takes {minutes:,.0f} minutes, "
            "and the working day has {limit:,.10g}.",
            **way,
            **times,
        )
    return tr(
        "{trip}: the move from {start} to {end} takes {minutes:,.0f} minutes, and the working day has {limit:,.10g}.",
        **way,
        **times,
    )


def _rest_breaches(tally: Tally) -> Iterator[Breach]:
    parameters = tally.problem.parameters
    for village, days in tally.visit_days.items():
        for first, second in pairwise([*days, days[0] + parameters.days] if parameters.repeat else days):
            if second - first <= parameters.rest_days:
                values = {
                    "village": tally.problem.labels[village],
                    "first": first + 1,
                    "rest": days_words(parameters.rest_days),
                }
                if parameters.repeat and second >= parameters.days:
                    message = tr(
                        "{village} is visited on day {first} and again on day {second} of the next run, "
                        "but needs {rest} between visits.",
                        second=second - parameters.days + 1,
                        **values,
                    )
                else:
                    message = tr(
                        "{village} is visited on day {first} and again on day {second}, "
                        "but needs {rest} between visits.",
                        second=second + 1,
                        **values,
                    )
                yield Breach(message)


def _limit_breaches(tally: Tally) -> Iterator[Breach]:
    problem, cost = tally.problem, sum(tally.costs)
    if cost > problem.budget * (1 + 1e-12) + 10 * SLACK:
        yield Breach(
            tr(
                "The plan costs {cost}, and the budget is {budget}.",
                cost=priced(cost, ",.2f"),
                budget=priced(problem.budget, ",.10g"),
            )
        )
    for village in tally.visit_days:
        if village in problem.served:
            yield problem.served.needless_visit(village, problem.labels[village])
    used = np.zeros(len(problem.places), dtype=bool)
    used[[*tally.depots, *tally.visit_days]] = True
    against = np.flatnonzero(np.where(used, problem.barred, problem.required)).tolist()
    for role, place, rule in problem.what_ifs(against):
        if (rule == "must") != used[place]:
            yield broken(problem.places, (role, place, rule))
