"""The cheapest plan that visits a village and keeps the locks, or else the limit at fault and how to ease it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pulp

from geodata.wording import counted
from planning.clinics.calendar_model import CalendarModel, StoppedError, variable_count
from planning.clinics.plan import ClinicsPlan
from planning.clinics.problem import SLACK, Problem
from planning.clinics.routes import Routes, all_routes, single_stops
from planning.clinics.tally import tally_plan
from planning.clinics.timetable import Timetable, stationed
from planning.search import ImpossibleError, Remedy, Search

_MOST_VARIABLES = 20_000
_LONGEST_DAY_MINUTES = 1440


@dataclass(frozen=True)
class Cheapest:
    """`missed` are the locked stops that it cannot fit in at any cost. `exact`: no plan over these routes is better."""

    plan: ClinicsPlan | None
    cost: float
    missed: tuple[int, ...]
    exact: bool


def check_settings(problem: Problem) -> None:
    """Raise for the faults that show without any search."""
    parameters, count = problem.parameters, problem.village_count
    if len(both := np.flatnonzero(problem.required & problem.barred)):
        locks = problem.locks_on([int(both[0])])
        remedies = (Remedy(label=f"Drop: {problem.phrase(lock)}", unlock=(lock,)) for lock in locks)
        raise ImpossibleError(f"Two locks disagree: {'; '.join(map(problem.phrase, locks))}.", *remedies)
    if not len(problem.depots):
        locks = problem.locks_on(range(count, len(problem.places)))
        raise ImpossibleError(
            f"The clinics need a depot, and every facility is ruled out: {'; '.join(map(problem.phrase, locks[:5]))}.",
            Remedy(label="Allow the depots again", unlock=locks),
        )
    if empty := np.flatnonzero(problem.required[:count] & ~problem.eligible).tolist():
        raise ImpossibleError(
            f"{_lock_words(problem, empty)}: a stop there would see nobody, since its population or its share of the "
            "patients is 0.",
            Remedy(label=_drop_words(empty), unlock=problem.locks_on(empty)),
        )
    if not problem.most_visits:
        raise ImpossibleError(
            f"A plan that repeats every {counted(parameters.days, 'day')} cannot leave "
            f"{counted(parameters.rest_days, 'day')} between two visits to a village.",
            Remedy(label=f"Rest {counted(parameters.days - 1, 'day')}", changes={"rest_days": parameters.days - 1}),
        )


def offer_cheapest(problem: Problem, search: Search[ClinicsPlan]) -> None:
    """Offer a valid plan. If there is none, raise, or advise where that cannot be proven."""
    found = _cheapest(problem, search)
    locked_depots = problem.fixed_cost[problem.depots][problem.required[problem.depots]].sum()
    proven = False
    if not _works(problem, found):
        routes = all_routes(problem, lambda: search.stopped)
        if routes is not None and routes.complete:  # a loop through other villages may do what a direct one cannot
            found = _cheapest(problem, search, routes)
            proven = found.exact
        proven |= not problem.most_stops or problem.budget < max(
            locked_depots, problem.fixed_cost[problem.depots].min()
        )
    if _works(problem, found):
        assert found.plan is not None
        search.offer(found.plan)
        if not problem.eligible.any():
            search.prove(0)
    elif proven or found.plan is not None or found.exact:
        reason, *remedies = _explain(problem, search, found)
        if proven:
            raise ImpossibleError(reason, *remedies)
        search.advise(reason, *remedies)


def _works(problem: Problem, found: Cheapest) -> bool:
    return found.plan is not None and not found.missed and found.cost <= problem.budget + SLACK


def _cheapest(problem: Problem, search: Search[ClinicsPlan], routes: Routes | None = None) -> Cheapest:
    """Whatever the budget. Without `routes`, it uses only loops that stop nowhere but where they must."""
    required = problem.required[: problem.village_count]
    timetables, exact = [], True
    if not problem.eligible.any():
        timetables.append(Timetable(np.zeros((0, 1), dtype=np.int64)))
    elif required.any():
        exact = _cover_locks(_needed_routes(problem, search, routes), search, timetables)
    elif len(routes := single_stops(problem, problem.eligible) if routes is None else routes):
        costs = np.where(problem.required, 0, problem.fixed_cost)[routes.depot]
        costs += routes.total(problem.fixed_cost[: problem.village_count]) + routes.km * problem.parameters.cost_per_km
        route = int(costs.argmin())
        timetables.append(Timetable(stationed(problem, routes.depot[[route]]), {(0, 0): routes.stops_of(route)}))
    if not timetables:
        return Cheapest(None, math.inf, tuple(np.flatnonzero(required).tolist()), exact)
    tally = tally_plan(problem, plan := timetables[-1].to_plan(problem))
    return Cheapest(plan, sum(tally.costs), tuple(np.flatnonzero(required & (tally.visits == 0)).tolist()), exact)


def _needed_routes(problem: Problem, search: Search[ClinicsPlan], routes: Routes | None) -> Routes:
    """Those through a locked stop, less the ones that are no shorter for passing through other villages."""
    required = problem.required[: problem.village_count]
    if routes is None:
        routes = all_routes(problem, lambda: search.stopped, required)
    if routes is None:
        routes = single_stops(problem, required)
    marks = np.random.default_rng(0).integers(1, 2**45, len(problem.places)).astype(np.float64)
    routes = routes.only(routes.total(required) > 0)
    alike = np.unique(routes.total(marks[: len(required)] * required) + marks[routes.depot], return_inverse=True)[1]
    direct = routes.total(~required) == 0
    direct_km = np.full(len(routes), np.inf)
    direct_km[alike[direct]] = routes.km[direct]
    return routes.only(direct | (routes.km < direct_km[alike] - 1e-6))


def _cover_locks(routes: Routes, search: Search[ClinicsPlan], timetables: list[Timetable]) -> bool:
    """Append ever better timetables: the most locked stops first, then the least cost. True if the last is the best."""
    problem, depots = routes.problem, routes.problem.depots
    if not len(routes):
        return True
    exact = variable_count(problem, len(routes)) <= _MOST_VARIABLES
    if not exact:  # the shortest routes of each length, and only their depots
        lengths = (routes.stops >= 0).sum(axis=1)
        order = np.argsort(routes.km)
        routes = routes.only(np.concatenate([order[lengths[order] == length][:150] for length in np.unique(lengths)]))
        depots = np.union1d(routes.depot, depots[problem.required[depots]])
    # A plan is owed even on a very short time limit, so this may run a little past it.
    seconds = max(2.0, search.seconds_left / 2)
    with suppress(StoppedError):
        model = CalendarModel(routes, lambda: search.stopped and search.seconds < search.time_limit, depots)
        locked = [covered for village, covered in model.covered.items() if problem.required[village]]
        days_km = problem.parameters.days * problem.travel.drive_km[np.ix_(depots, depots)].clip(max=1e4).max()
        most_cost = problem.fixed_cost[[*depots, *model.covered]].sum() + len(
            locked
        ) * problem.parameters.cost_per_km * (routes.km.max() + days_km)
        model.program.setObjective((most_cost + 1) * pulp.lpSum(locked) - model.cost)
        outcome = model.solve(seconds, lambda found: found.loops and timetables.append(found), gap=0)
        return exact and outcome.status == "optimal"
    return False


def _explain(problem: Problem, search: Search[ClinicsPlan], found: Cheapest) -> tuple[Any, ...]:
    """The reason, then the remedies."""
    parameters, count = problem.parameters, problem.village_count
    minutes = problem.day_needed
    tried: list[Remedy | None]
    if found.plan is not None and not found.missed:
        locked = np.flatnonzero(problem.required).tolist()
        least = _round_up(found.cost)
        what = "one depot and one day's visit to one village"
        if locked:
            what = (
                f"the cheapest plan that keeps the locks ({'; '.join(map(problem.phrase, problem.locks_on(locked)))})"
            )
        reason = (
            f"A budget of {problem.budget:,.10g} is too small. The least workable budget is {least:,.10g}, "
            f"which pays for {what}."
        )
        tried = [Remedy(label=f"Raise the budget to {least:,.10g}", changes={"budget": least})]
        tried += [_tested(problem, search, _drop_words(locked), {}, locked)] if locked else []
        return reason, *filter(None, tried)

    missed = list(found.missed)
    far = [village for village in missed if minutes[village] > parameters.day_minutes + SLACK]
    tried = [_tested(problem, search, _drop_words(missed), {}, missed)] if missed else []
    if missed and not far:
        reason = (
            f"{_lock_words(problem, missed)}: with {counted(parameters.clinics, 'clinic')} and "
            f"{counted(parameters.days, 'day')} there is no room for it beside the other locked stops."
        )
        for fleet in range(parameters.clinics + 1, parameters.clinics + len(missed) + 1):
            if remedy := _tested(problem, search, f"Use {fleet} clinics", {"clinics": fleet}):
                tried.insert(0, remedy)
                break
        return reason, *filter(None, tried)

    needed = minutes[far].max() if far else minutes[problem.eligible].min()
    reason = f"{_lock_words(problem, far)}: no depot can reach it" if far else "No depot can reach any village"
    if math.isinf(needed):
        reason += ", because no open road leads there and back."
    else:
        day = math.ceil(needed - SLACK)
        reason += (
            f" within a working day of {parameters.day_minutes:,.10g} minutes. Consultations alone take "
            f"{problem.care_minutes:,.10g}, and with setting up and driving the day needs {day:,}."
        )
        spare = parameters.day_minutes - (needed - problem.care_minutes)
        if parameters.patient_minutes and (patients := math.floor(spare / parameters.patient_minutes)) >= 1:
            label = f"See {counted(patients, 'patient')} a day"
            tried.insert(0, _tested(problem, search, label, {"patients_per_day": patients}))
        if day <= _LONGEST_DAY_MINUTES:
            tried.insert(0, _tested(problem, search, f"Work {day:,} minutes a day", {"day_minutes": day}))
    if barred := problem.locks_on((count + np.flatnonzero(problem.barred[count:])).tolist()):
        reason += f" Some depots are ruled out: {'; '.join(map(problem.phrase, barred))}."
        depots = [problem.places.facility_numbers[lock.place] for lock in barred]
        tried.append(_tested(problem, search, "Allow the depots again", {}, depots))
    return reason, *filter(None, tried)


def _tested(
    problem: Problem, search: Search[ClinicsPlan], label: str, changes: dict[str, Any], freed: Sequence[int] = ()
) -> Remedy | None:
    """The remedy, with a larger budget if it needs one. None if it gives no plan."""
    kept = ~np.isin(np.arange(len(problem.places)), freed)
    parameters = problem.parameters.changed(changes)
    eased = replace(problem, parameters=parameters, required=problem.required & kept, barred=problem.barred & kept)
    found = _cheapest(eased, search)
    if found.plan is None or found.missed:
        return None
    if not _works(eased, found):
        changes = {**changes, "budget": _round_up(found.cost)}
        label += f", with a budget of {changes['budget']:,.10g}"
    return Remedy(label=label, changes=changes, unlock=problem.locks_on(freed))


def _lock_words(problem: Problem, places: Sequence[int]) -> str:
    phrases = "; ".join(map(problem.phrase, problem.locks_on(places)))
    return f"{'This lock' if len(places) == 1 else 'These locks'} cannot hold ({phrases})"


def _drop_words(places: Sequence[int]) -> str:
    return "Drop this lock" if len(places) == 1 else f"Drop these {len(places)} locks"


def _round_up(cost: float) -> float:
    return math.ceil(cost - SLACK) if cost >= 100 else math.ceil(100 * (cost - SLACK / 2)) / 100
