"""A valid plan to start from, or else the limit at fault and how to ease it."""

import math
from dataclasses import replace

import numpy as np

from geodata.language.messages import tr
from geodata.wording import counted
from planning.contract.currency import priced
from planning.contract.what_ifs import cannot_hold, named, undo
from planning.planners.clinics.parameters import MOST_CLINICS
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import SLACK, Problem
from planning.planners.clinics.solver.cheapest import Cheapest, find_cheapest
from planning.planners.clinics.solver.routes import all_routes
from planning.toolkit.search import ImpossibleError, Remedy, Search

_LONGEST_DAY_MINUTES = 1440
Explanation = tuple[str, list[Remedy | None]]


def check_settings(problem: Problem) -> None:
    """Raise for the faults that show without any search."""
    parameters, places, count = problem.parameters, problem.places, problem.village_count
    if both := problem.what_ifs(np.flatnonzero(problem.required & problem.barred)[:1].tolist()):
        reason = f"The {named(places, both)} contradict each other."
        raise ImpossibleError(reason, *(undo(places, [what_if]) for what_if in both))
    if not len(problem.depots):
        barred = problem.what_ifs(range(count, len(places)))
        reason = f"The clinics need a depot, and every facility is ruled out by the {named(places, barred)}."
        raise ImpossibleError(reason, undo(places, barred))
    if empty := problem.what_ifs(np.flatnonzero(problem.required[:count] & ~problem.eligible).tolist()):
        why = "a stop there would see nobody, since the population or the share of the patients is 0"
        raise ImpossibleError(cannot_hold(places, empty, why), undo(places, empty))
    if not problem.most_visits:
        raise ImpossibleError(
            f"A plan that repeats every {counted(parameters.days, 'day')} cannot leave "
            f"{counted(parameters.rest_days, 'day')} between two visits to a village.",
            Remedy(label=f"Rest {counted(parameters.days - 1, 'day')}", changes={"rest_days": parameters.days - 1}),
        )


def offer_cheapest(problem: Problem, search: Search[ClinicsPlan]) -> None:
    """Offer a valid plan. If there is none, raise, or advise where that cannot be proven."""
    found, proven, is_least = find_cheapest(problem, search), False, False
    if not found.works(problem):
        routes = all_routes(problem, lambda: search.stopped)
        if routes is not None and routes.complete:  # a loop through other villages may do what a direct one cannot
            found = find_cheapest(problem, search, routes)
            proven = is_least = found.exact
        proven |= not problem.most_stops or problem.budget + SLACK < _least_fixed_cost(problem)
    if found.plan is not None and found.works(problem):
        search.offer(found.plan)
        if not problem.eligible.any():
            search.prove(0)
    elif proven or found.plan is not None or found.exact:
        reason, remedies = _explain(problem, search, found, is_least=is_least)
        if proven:
            raise ImpossibleError(reason, *filter(None, remedies))
        search.advise(
            f"No plan was found, though one may exist. The likely cause follows. {reason}", *filter(None, remedies)
        )


def _least_fixed_cost(problem: Problem) -> float:
    """Of one depot and one village, or of the locked ones."""
    kinds = problem.depots, np.flatnonzero(problem.eligible)
    costs = problem.fixed_cost
    return sum(float(max(costs[kind].min(), costs[kind][problem.required[kind]].sum())) for kind in kinds if len(kind))


def _explain(problem: Problem, search: Search[ClinicsPlan], found: Cheapest, *, is_least: bool) -> Explanation:
    missed = list(found.missed)
    if found.plan is not None and not missed:
        return _too_little_money(problem, search, _round_up(found.cost), is_least=is_least)
    far = [village for village in missed if not problem.servable[village]]
    reason, remedies = (
        _too_far(problem, search, far) if far or not missed else _too_few_clinics(problem, search, missed)
    )
    return reason, [*remedies, _undoing(problem, search, missed)]


def _too_little_money(problem: Problem, search: Search[ClinicsPlan], least: float, *, is_least: bool) -> Explanation:
    """Unless it `is_least`, a search that was cut short found that budget, and a smaller one might do."""
    remedies: list[Remedy | None] = [
        Remedy(label=tr("Raise the budget to {budget}", budget=priced(least, ",.10g")), changes={"budget": least})
    ]
    what = "one depot and one day's visit to one village"
    if locked := np.flatnonzero(problem.required).tolist():
        what = f"the cheapest plan that keeps the {named(problem.places, problem.what_ifs(locked))}"
        remedies.append(_undoing(problem, search, locked))
    enough = f"The least budget that was found to work is {priced(least, ',.10g')}."
    if is_least:
        enough = f"The least workable budget is {priced(least, ',.10g')}, which pays for {what}."
    return f"A budget of {priced(problem.budget, ',.10g')} is too small. {enough}", remedies


def _too_few_clinics(problem: Problem, search: Search[ClinicsPlan], missed: list[int]) -> Explanation:
    parameters = problem.parameters
    fleets = range(parameters.clinics + 1, min(parameters.clinics + len(missed), MOST_CLINICS) + 1)
    larger = (_changing(problem, search, f"Use {fleet} clinics", clinics=fleet) for fleet in fleets)
    why = (
        f"with {counted(parameters.clinics, 'clinic')} and {counted(parameters.days, 'day')}, "
        "the other stops that you asked for leave no room"
    )
    return cannot_hold(problem.places, problem.what_ifs(missed), why), [next(filter(None, larger), None)]


def _too_far(problem: Problem, search: Search[ClinicsPlan], far: list[int]) -> Explanation:
    """For the locked stops that are `far`, or without those for every village."""
    parameters, count = problem.parameters, problem.village_count
    needed = problem.day_needed[far].max() if far else problem.day_needed[problem.eligible].min()
    reason = "No clinic gets to a village"
    if far:
        reason = cannot_hold(problem.places, problem.what_ifs(far), "no clinic gets there").removesuffix(".")
    remedies = []
    if math.isinf(needed):
        reason += ", because no open road leads from a depot and back."
    else:
        day = math.ceil(needed - SLACK)
        reason += (
            f" and back within a working day of {parameters.day_minutes:,.10g} minutes. Consultations alone take "
            f"{problem.care_minutes:,.10g}, and with setting up and driving the day needs {day:,}."
        )
        if day <= _LONGEST_DAY_MINUTES:
            remedies.append(_changing(problem, search, f"Work {day:,} minutes a day", day_minutes=day))
        spare = parameters.day_minutes - (needed - problem.care_minutes)
        if parameters.patient_minutes and (patients := math.floor(spare / parameters.patient_minutes)) >= 1:
            label = f"See {counted(patients, 'patient')} a day"
            remedies.append(_changing(problem, search, label, patients_per_day=patients))
    if barred := (count + np.flatnonzero(problem.barred[count:])).tolist():
        reason += f" Depots are ruled out by the {named(problem.places, problem.what_ifs(barred))}."
        remedies.append(_undoing(problem, search, barred))
    return reason, remedies


def _undoing(problem: Problem, search: Search[ClinicsPlan], freed: list[int]) -> Remedy | None:
    """Without the locks on the places `freed`, if that gives a plan."""
    kept = ~np.isin(np.arange(len(problem.places)), freed)
    eased = replace(problem, required=problem.required & kept, barred=problem.barred & kept)
    return _tested(eased, search, undo(problem.places, problem.what_ifs(freed))) if freed else None


def _changing(problem: Problem, search: Search[ClinicsPlan], label: str, **changes: int) -> Remedy | None:
    eased = replace(problem, parameters=problem.parameters.changed(changes))
    return _tested(eased, search, Remedy(label=label, changes=changes))


def _tested(eased: Problem, search: Search[ClinicsPlan], remedy: Remedy) -> Remedy | None:
    """The remedy, with a larger budget if it needs one. None if the problem that it leads to has no plan."""
    found = find_cheapest(eased, search)
    if found.plan is None or found.missed:
        return None
    if found.works(eased):
        return remedy
    budget = _round_up(found.cost)
    label = f"{remedy.label}, with a budget of {priced(budget, ',.10g')}"
    return Remedy(label=label, changes={**remedy.changes, "budget": budget}, unlock=remedy.unlock)


def _round_up(cost: float) -> float:
    return math.ceil(cost - SLACK) if cost >= 100 else math.ceil(100 * (cost - SLACK / 2)) / 100
