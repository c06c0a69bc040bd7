"""A valid plan to start from, or else the limit at fault and how to ease it."""

import math
from dataclasses import replace

import numpy as np

from geodata.language.messages import join, tr, trn
from planning.contract.currency import priced
from planning.contract.what_ifs import cannot_hold, named, the_what_ifs, undo
from planning.planners.clinics.parameters import MOST_CLINICS
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import SLACK, Problem
from planning.planners.clinics.solver.cheapest import Cheapest, find_cheapest
from planning.planners.clinics.solver.routes import all_routes
from planning.planners.clinics.wording import clinics_words, days_words
from planning.toolkit.search import ImpossibleError, Remedy, Search

_LONGEST_DAY_MINUTES = 1440
Explanation = tuple[str, list[Remedy | None]]


def check_settings(problem: Problem) -> None:
    """Raise for the faults that show without any search."""
    parameters, places, count = problem.parameters, problem.places, problem.village_count
    if both := problem.what_ifs(np.flatnonzero(problem.required & problem.barred)[:1].tolist()):
        reason = tr("The {what_ifs} contradict each other.", what_ifs=named(places, both))
        raise ImpossibleError(reason, *(undo(places, [what_if]) for what_if in both))
    if not len(problem.depots):
        barred = problem.what_ifs(range(count, len(places)))
        reason = tr(
            "The clinics need a depot, and every facility is ruled out by {what_ifs}.",
            what_ifs=the_what_ifs(places, barred),
        )
        raise ImpossibleError(reason, undo(places, barred))
    if empty := problem.what_ifs(np.flatnonzero(problem.required[:count] & ~problem.eligible).tolist()):
        why = tr("a stop there would see nobody, since the population or the share of the patients is 0")
        raise ImpossibleError(cannot_hold(places, empty, why), undo(places, empty))
    if not problem.most_visits:
        raise ImpossibleError(
            trn(
                "A plan that repeats every {count:,.0f} day cannot leave {rest} between two visits to a village.",
                "A plan that repeats every {count:,.0f} days cannot leave {rest} between two visits to a village.",
                parameters.days,
                rest=days_words(parameters.rest_days),
            ),
            Remedy(
                label=trn("Rest {count:,.0f} day", "Rest {count:,.0f} days", parameters.days - 1),
                changes={"rest_days": parameters.days - 1},
            ),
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
            tr("No plan was found, though one may exist. The likely cause follows. {reason}", reason=reason),
            *filter(None, remedies),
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
    amount = priced(least, ",.10g")
    remedies: list[Remedy | None] = [
        Remedy(label=tr("Raise the budget to {budget}", budget=amount), changes={"budget": least})
    ]
    if locked := np.flatnonzero(problem.required).tolist():
        remedies.append(_undoing(problem, search, locked))
    if not is_least:
        enough = tr("The least budget that was found to work is {budget}.", budget=amount)
    elif locked:
        enough = tr(
            "The least workable budget is {budget}, which pays for the cheapest plan that keeps {what_ifs}.",
            budget=amount,
            what_ifs=the_what_ifs(problem.places, problem.what_ifs(locked)),
        )
    else:
        enough = tr(
            "The least workable budget is {budget}, which pays for one depot and one day's visit to one village.",
            budget=amount,
        )
    return join(
        " ", [tr("A budget of {budget} is too small.", budget=priced(problem.budget, ",.10g")), enough]
    ), remedies


def _too_few_clinics(problem: Problem, search: Search[ClinicsPlan], missed: list[int]) -> Explanation:
    parameters = problem.parameters
    fleets = range(parameters.clinics + 1, min(parameters.clinics + len(missed), MOST_CLINICS) + 1)
    larger = (_changing(problem, search, tr("Use {count} clinics", count=fleet), clinics=fleet) for fleet in fleets)
    why = tr(
        "with {clinics} and {days}, the other stops that you asked for leave no room",
        clinics=clinics_words(parameters.clinics),
        days=days_words(parameters.days),
    )
    return cannot_hold(problem.places, problem.what_ifs(missed), why), [next(filter(None, larger), None)]


def _too_far(problem: Problem, search: Search[ClinicsPlan], far: list[int]) -> Explanation:
    """For the locked stops that are `far`, or without those for every village."""
    parameters, count = problem.parameters, problem.village_count
    needed = problem.day_needed[far].max() if far else problem.day_needed[problem.eligible].min()
    reasons, remedies = [_out_of_reach(problem, far, has_road=math.isfinite(needed))], []
    if math.isfinite(needed):
        day = math.ceil(needed - SLACK)
        reasons.append(
            tr(
                "Consultations alone take {care:,.10g}, and with setting up and driving the day needs {day:,}.",
                care=problem.care_minutes,
                day=day,
            )
        )
        if day <= _LONGEST_DAY_MINUTES:
            label = tr("Work {minutes:,} minutes a day", minutes=day)
            remedies.append(_changing(problem, search, label, day_minutes=day))
        spare = parameters.day_minutes - (needed - problem.care_minutes)
        if parameters.patient_minutes and (patients := math.floor(spare / parameters.patient_minutes)) >= 1:
            label = trn("See {count:,.0f} patient a day", "See {count:,.0f} patients a day", patients)
            remedies.append(_changing(problem, search, label, patients_per_day=patients))
    if barred := (count + np.flatnonzero(problem.barred[count:])).tolist():
        what_ifs = the_what_ifs(problem.places, problem.what_ifs(barred))
        reasons.append(tr("Depots are ruled out by {what_ifs}.", what_ifs=what_ifs))
        remedies.append(_undoing(problem, search, barred))
    return join(" ", reasons), remedies


def _out_of_reach(problem: Problem, far: list[int], *, has_road: bool) -> str:
    minutes = problem.parameters.day_minutes
    if not far:
        if has_road:
            return tr(
                "No clinic gets to a village and back within a working day of {minutes:,.10g} minutes.", minutes=minutes
            )
        return tr("No clinic gets to a village, because no open road leads from a depot and back.")
    if has_road:
        why = tr("no clinic gets there and back within a working day of {minutes:,.10g} minutes", minutes=minutes)
    else:
        why = tr("no clinic gets there, because no open road leads from a depot and back")
    return cannot_hold(problem.places, problem.what_ifs(far), why)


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
    label = tr("{remedy}, with a budget of {budget}", remedy=remedy.label, budget=priced(budget, ",.10g"))
    return Remedy(label=label, changes={**remedy.changes, "budget": budget}, unlock=remedy.unlock)


def _round_up(cost: float) -> float:
    return math.ceil(cost - SLACK) if cost >= 100 else math.ceil(100 * (cost - SLACK / 2)) / 100
