"""Why there is no plan, and the smallest change that gives one."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from geodata.language.messages import join, tr, trn
from geodata.wording import joined, listed
from planning.contract.currency import priced
from planning.contract.situation import Lock
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import LOCK_ROLES, ChwProblem, Numbers, prepare
from planning.planners.chw.solver.greedy import greedy_roster, is_complete, supervise
from planning.planners.chw.solver.groups import find_groups, find_ways
from planning.planners.chw.solver.proof.prover import MOST_VILLAGES
from planning.planners.chw.solver.proof.tree import Tree
from planning.planners.chw.solver.staffing import useful_workers
from planning.toolkit.easing import fewest_working, nearest_working
from planning.toolkit.search import ImpossibleError, Remedy, Search

TRIAL_SECONDS = 0.5


def check_possible(problem: ChwProblem) -> None:
    """Raise for the limits and locks that plainly allow no plan."""
    limits = problem.parameters
    if problem.underserved.any() and problem.visits_within() < 1:
        raise ImpossibleError(
            tr(
                "A visit of {visit:g} hours does not fit into a working day of {day:g} hours.",
                visit=limits.visit_hours,
                day=limits.day_hours,
            ),
            Remedy(
                label=tr("Shorten visits to {hours:g} hours", hours=limits.day_hours),
                changes={"visit_hours": limits.day_hours},
            ),
            Remedy(
                label=tr("Lengthen the day to {hours:g} hours", hours=limits.visit_hours),
                changes={"day_hours": limits.visit_hours},
            ),
        )
    if faults := list(_lock_faults(problem)):
        reasons = (
            tr('The what-if "{what_if}" cannot hold: {why}.', what_if=_phrase(problem, lock), why=why)
            for lock, why in faults
        )
        raise ImpossibleError(join(" ", reasons), _unlocking(problem, [lock for lock, _ in faults]))


def explain(problem: ChwProblem, search: Search[ChwPlan], villages: Numbers, *, is_proven: bool) -> None:
    """Raise for a group that has no plan, or leave advice if that is not proven. Every remedy has been tried."""
    deadline = time.monotonic() + search.seconds_left
    remedies = list(_remedies(problem, lambda: search.stopped or time.monotonic() > deadline))
    limits, causes = problem.parameters, list[str]()
    changed = {key for remedy in remedies for key in remedy.changes}
    if limits.max_supervisors_per_village and ("max_supervisors_per_village" in changed or not remedies):
        causes.append(
            trn(
                "at most {count:,.0f} supervisor may live in a village",
                "at most {count:,.0f} supervisors may live in a village",
                limits.max_supervisors_per_village,
            )
        )
    if "budget" in changed:
        causes.append(tr("the budget is {budget} a week", budget=priced(limits.budget or 0, ",.10g")))
    blamed = [lock for remedy in remedies for lock in remedy.unlock] or ([] if remedies else problem.situation.locks)
    causes += [_phrase(problem, lock) for lock in dict.fromkeys(blamed)]
    attempt = greedy_roster(problem, villages.tolist(), only=None if limits.budget is None else ())
    visits = attempt.visits()
    short = [problem.names[village] for village, count in attempt.workers.items() if visits[village] < count]
    reasons = [_no_plan(causes, is_proven=is_proven)]
    if short:  # another attempt might fall short elsewhere
        reasons.append(
            tr("In one attempt, the health workers in {villages} cannot all be visited.", villages=listed(short))
        )
    if is_proven:
        raise ImpossibleError(join(" ", reasons), *remedies)
    search.advise(join(" ", reasons), *remedies)


def _no_plan(causes: Sequence[str], *, is_proven: bool) -> str:
    if not causes:
        return (
            tr("There is no plan.") if is_proven else tr("No plan was found in time. It may be that there is no plan.")
        )
    words = joined(causes, most=len(causes))
    if is_proven:
        return tr("There is no plan while {causes}.", causes=words)
    return tr("No plan was found in time. It may be that there is no plan while {causes}.", causes=words)


def _lock_faults(problem: ChwProblem) -> Iterator[tuple[Lock, str]]:
    limits = problem.parameters
    for lock in problem.situation.locks:
        village = problem.situation.places.village_numbers[lock.place]
        if lock.rule == "must":
            if not problem.underserved[village]:
                yield (
                    lock,
                    tr("it is within {limit} of a facility, where no workers are posted", limit=problem.facility_words),
                )
            elif not (problem.may_base if lock.role == "base" else problem.may_work)[village]:
                yield lock, tr("another what-if forbids it")
        elif lock.role == "worker" and problem.underserved[village] and limits.budget is None:
            is_stranded = not problem.must_work[village] and not problem.possible_homes([village])[village]
            if is_stranded:
                yield (
                    lock,
                    tr("no village at least as large can serve it from within {limit}", limit=problem.radius_words),
                )


def _remedies(problem: ChwProblem, stop: Callable[[], bool]) -> Iterator[Remedy]:
    limits, locks = problem.parameters, problem.situation.locks

    def works(dropped: Sequence[Lock] = (), **changes: object) -> bool:
        situation = replace(problem.situation, locks=tuple(lock for lock in locks if lock not in dropped))
        return _has_plan(prepare(situation, limits.changed(changes)), stop)

    def least(key: str, too_low: int, enough: int) -> int:
        return nearest_working([(too_low, max(enough, too_low + 1))], lambda _, value: works((), **{key: value}), stop)[
            0
        ]

    limit = limits.max_supervisors_per_village
    if limit and works(max_supervisors_per_village=None):
        enough = greedy_roster(
            prepare(problem.situation, limits.changed({"max_supervisors_per_village": None})), _all(problem)
        )
        value = least("max_supervisors_per_village", limit, max(enough.bases().values()))
        yield Remedy(
            label=tr("Allow {count} supervisors in a village", count=value),
            changes={"max_supervisors_per_village": value},
        )
    if limits.budget is not None and locks:
        cost = math.ceil(greedy_roster(problem, _all(problem), only=()).cost(problem))
        if cost > limits.budget and works(budget=cost):
            value = least("budget", math.floor(limits.budget), cost)
            yield Remedy(
                label=tr("Raise the budget to {budget} a week", budget=priced(value, ",")), changes={"budget": value}
            )
    if locks and works(locks):
        if needed := fewest_working(locks, lambda fewer: not stop() and works(fewer)):
            yield _unlocking(problem, needed)
    elif locks and limit and not works(max_supervisors_per_village=None):
        label = tr("Undo the what-ifs, and lift the limit on supervisors in a village")
        yield Remedy(label=label, changes={"max_supervisors_per_village": None}, unlock=locks)


def _has_plan(problem: ChwProblem, stop: Callable[[], bool]) -> bool:
    """True only once a plan has been seen."""
    if any(_lock_faults(problem)):
        return False
    only = None if problem.parameters.budget is None else ()
    if is_complete(problem, greedy_roster(problem, _all(problem), only=only), _all(problem)):
        return True
    ways, deadline = find_ways(problem), time.monotonic() + TRIAL_SECONDS

    def out_of_time() -> bool:
        return stop() or time.monotonic() > deadline

    for villages in find_groups(ways):
        members = villages.tolist()
        if is_complete(problem, greedy_roster(problem, members, only=only), members):
            continue
        if len(villages) > MOST_VILLAGES or out_of_time():
            return False
        tree = Tree(ways, villages, useful_workers(problem, villages), out_of_time)
        for roster in tree.grow(lambda: math.inf, out_of_time):
            supervise(problem, roster)
            if is_complete(problem, roster, members):
                break
        else:
            return False
    return True


def _all(problem: ChwProblem) -> list[int]:
    return list(np.flatnonzero(problem.underserved).tolist())


def _phrase(problem: ChwProblem, lock: Lock) -> str:
    return LOCK_ROLES[lock.role].phrase(lock, problem.situation.places)


def _unlocking(problem: ChwProblem, locks: Sequence[Lock]) -> Remedy:
    if len(locks) == 1:
        label = tr("Undo the what-if: {what_if}", what_if=_phrase(problem, locks[0]))
    else:
        label = tr("Undo {count} what-ifs", count=len(locks))
    return Remedy(label=label, unlock=tuple(locks))
