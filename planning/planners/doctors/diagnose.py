"""Limits and locks that allow no plan, and the nearest values that do."""

import math
from typing import Any

from geodata.language.messages import Message, join, tr, trn
from geodata.wording import joined, villages_words
from planning.contract.what_ifs import cannot_hold, the_what_ifs, undo, what_ifs_on
from planning.planners.doctors.month.patterns import MONTH
from planning.planners.doctors.month.time_names import doctors_words
from planning.planners.doctors.plan import DoctorsPlan, plan_of
from planning.planners.doctors.problem import BASE, Problem
from planning.planners.doctors.solver.bases import with_best_bases
from planning.toolkit.search import ImpossibleError, Remedy, Search


def begin(problem: Problem, search: Search[DoctorsPlan]) -> bool:
    """What every method does first: rule out impossible limits and offer a plain plan. False if nothing is left."""
    _check_locks(problem)
    _check_numbers(problem)
    search.offer(plan_of(problem.places, with_best_bases(problem, problem.packed)))
    if not len(problem.villages):
        search.prove(0)
    if search.best is None:
        reason, remedies = explain_no_plan(problem)
        doubt = tr("No plan was found in time, though one may exist. The likely cause follows.")
        search.advise(join(" ", [doubt, reason]), *remedies)
    return bool(len(problem.villages))


def explain_no_plan(problem: Problem) -> tuple[str, list[Remedy]]:
    """Why limits that pass the simple counts can still allow no plan."""
    parameters = problem.parameters
    if problem.limits_drives:
        return _short_drives(problem)
    if _evenness_in_doubt(problem, parameters.doctors) and problem.doctors >= problem.staffing.enough:
        return _uneven(problem)
    if problem.doctors < problem.staffing.enough and math.isfinite(problem.staffing.midday_hours):
        reason = tr(
            "The limit of {minutes:,.10g} minutes at midday leaves half-days unfilled. It works with {doctors}.",
            minutes=parameters.max_midday_minutes,
            doctors=doctors_words(problem.staffing.enough),
        )
        return reason, [_more_of_both(problem)]
    reason = tr(
        "Some places have no route between them, so more doctors or bases are needed, or a fuller travel table."
    )
    if problem.doctors < problem.staffing.enough or problem.most_bases < _bases_enough(problem):
        return reason, [_more_of_both(problem)]
    # With a doctor for each village, nobody drives from one village to another.
    changes = {"doctors": len(problem.villages), "bases": None, "even_workloads": False}
    return reason, [Remedy(label=tr("Allow as many doctors and bases as needed"), changes=changes)]


def _short_drives(problem: Problem) -> tuple[str, list[Remedy]]:
    reason = tr(
        "With no drive over {minutes:,.10g} minutes, these doctors and bases cannot visit every village.",
        minutes=problem.parameters.max_drive_minutes,
    )
    lift = Remedy(label=tr("Lift the limit on morning and evening drives"), changes={"max_drive_minutes": None})
    more = problem.doctors < problem.staffing.enough or problem.most_bases < _bases_enough(problem)
    if more:
        return reason, [_more_of_both(problem), lift]
    if problem.parameters.even_workloads:
        return reason, [Remedy(label=tr("Allow uneven workloads"), changes={"even_workloads": False}), lift]
    return reason, [lift]


def _evenness_in_doubt(problem: Problem, doctors: int | None) -> bool:
    """Whether even workloads are asked for, and the first plan for so many doctors does not have them."""
    if not problem.parameters.even_workloads:
        return False
    teams = problem.staffing.teams(doctors)
    months, ranges = problem.staffing.months(teams), problem.staffing.even_workloads(teams)
    even = all(ranges[month.base][0] <= month.half_days <= ranges[month.base][1] for month in months)
    return not even or len(months) != sum(teams)


def _uneven(problem: Problem) -> tuple[str, list[Remedy]]:
    bases_suffice = problem.most_bases >= _bases_enough(problem)
    uneven = Remedy(label=tr("Allow uneven workloads"), changes={"even_workloads": False})
    remedies = [uneven if bases_suffice else _more_of_both(problem)]
    if math.isinf(problem.staffing.midday_hours):
        return tr("Some places have no route between them, which stands in the way of even workloads."), remedies
    if len(problem.staffing.parts) == len(problem.staffing.areas) and bases_suffice:
        remedies.append(Remedy(label=tr("Lift the limit on the midday drive"), changes={"max_midday_minutes": None}))
    minutes = problem.parameters.max_midday_minutes
    reason = tr("The limit of {minutes:,.10g} minutes at midday stands in the way of even workloads.", minutes=minutes)
    return reason, remedies


def _check_locks(problem: Problem) -> None:
    places = problem.places
    if both := sorted(set(problem.required) & set(problem.forbidden)):
        bans = what_ifs_on(BASE, both, "must_not")
        reason = cannot_hold(places, what_ifs_on(BASE, both) + bans, tr("they contradict each other"))
        raise ImpossibleError(reason, undo(places, bans))
    if problem.forbidden and problem.unserved and len(problem.forbidden) == len(places.facilities):
        bans = what_ifs_on(BASE, problem.forbidden, "must_not")
        reason = cannot_hold(places, bans, tr("no hospital is left for doctors to start from"))
        raise ImpossibleError(reason, undo(places, bans))
    if cut_off := what_ifs_on(BASE, sorted(set(problem.required) - set(problem.bases.tolist()))):
        reason = cannot_hold(places, cut_off, tr("no village that is due a visit can be reached from there"))
        raise ImpossibleError(reason, undo(places, cut_off))
    for area in problem.staffing.areas:
        locked = what_ifs_on(BASE, area.required)
        if spare := locked[len(area.villages) :]:
            why = tr(
                "those hospitals reach only {villages}, and a village has one doctor",
                villages=villages_words(len(area.villages)),
            )
            raise ImpossibleError(cannot_hold(places, locked, why), undo(places, spare))


def _check_numbers(problem: Problem) -> None:
    areas, staffing = problem.staffing.areas, problem.staffing
    spare_locks = [base for area in areas for base in area.required[1:]]
    unlock = [undo(problem.places, what_ifs_on(BASE, spare_locks))] if spare_locks else []
    locked = tr(
        "more are needed for {what_ifs}", what_ifs=the_what_ifs(problem.places, what_ifs_on(BASE, problem.required))
    )
    if problem.limits_drives and len(areas) > 1 and min(problem.most_bases, problem.doctors) < len(areas):
        reason, remedies = _short_drives(problem)
        raise ImpossibleError(reason, *remedies)
    if problem.most_bases < len(areas) + len(spare_locks):
        cause = locked
        if len(areas) > 1:
            apart = tr("the villages lie in {areas} areas with no road between them", areas=len(areas))
            cause = tr("{others}, and {last}", others=apart, last=locked) if spare_locks else apart
        raise ImpossibleError(
            trn(
                "{count:,.0f} base hospital cannot be enough: {cause}.",
                "{count:,.0f} base hospitals cannot be enough: {cause}.",
                problem.most_bases,
                cause=cause,
            ),
            _more_of_both(problem),
            *(unlock if problem.most_bases >= len(staffing.parts) and problem.doctors >= staffing.enough else []),
        )
    if problem.doctors >= staffing.at_least:
        return
    half_days = int(problem.visits[problem.villages].sum())
    unlock_works = False
    if half_days > MONTH * problem.doctors:
        cause = tr(
            "the villages are due {half_days:,} half-days a month, and a doctor has {most}",
            half_days=half_days,
            most=MONTH,
        )
    elif any(len(area.required) > max(1, problem.doctors - len(areas) + 1) for area in areas):
        cause = locked
        unlock_works = problem.doctors >= staffing.unlocked_enough
    else:
        cause = _gaps(problem, half_days, spare_locks=bool(spare_locks))
    reason = trn(
        "{count:,.0f} doctor cannot be enough: {cause}.",
        "{count:,.0f} doctors cannot be enough: {cause}.",
        problem.doctors,
        cause=cause,
    )
    if staffing.at_least == staffing.enough:
        fewest = tr("The fewest that work is {doctors:,}.", doctors=staffing.enough)
    else:
        fewest = tr("It works with {doctors:,}.", doctors=staffing.enough)
    raise ImpossibleError(
        join(" ", [reason, fewest]),
        _more_of_both(problem),
        *(unlock if unlock_works else []),
    )


def _gaps(problem: Problem, half_days: int, *, spare_locks: bool) -> Message:
    """The rules that keep the half-days from being packed into the doctors' months."""
    rules, areas = [tr("the visiting patterns")], len(problem.staffing.areas)
    if math.isfinite(problem.staffing.midday_hours):
        rules.append(tr("the limit on the midday drive"))
    if areas > 1 and problem.limits_drives:
        rules.append(tr("the limit on morning and evening drives"))
    elif areas > 1:
        rules.append(tr("{areas} areas with no road between them", areas=areas))
    if spare_locks:
        rules.append(tr("the what-ifs on bases"))
    return tr(
        "the {half_days:,} half-days would fit, but {rules} leave gaps that no village can fill",
        half_days=half_days,
        rules=joined(rules),
    )


def _hospitals_words(count: int) -> str:
    return trn("{count:,.0f} base hospital", "{count:,.0f} base hospitals", count)


def _bases_enough(problem: Problem) -> int:
    return sum(len(part.bases) for part in problem.staffing.parts)


def _more_of_both(problem: Problem) -> Remedy:
    """Raise whichever of the two limits is short, so that one click is enough."""
    changes: dict[str, Any] = {}
    if problem.doctors < problem.staffing.enough:
        changes["doctors"] = problem.staffing.enough
    if problem.most_bases < _bases_enough(problem):
        changes["bases"] = _bases_enough(problem)
    words = {"doctors": doctors_words, "bases": _hospitals_words}
    numbers = joined([words[key](count) for key, count in changes.items()])
    if _evenness_in_doubt(problem, changes.get("doctors", problem.parameters.doctors)):
        label = tr("Use {resources}, and allow uneven workloads", resources=numbers)
        return Remedy(label=label, changes=changes | {"even_workloads": False})
    return Remedy(label=tr("Use {resources}", resources=numbers), changes=changes)
