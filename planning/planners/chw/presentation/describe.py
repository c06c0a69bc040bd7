"""A plan for people: its headline, map layers, tables and field sheets."""

from collections.abc import Iterator

from geodata.language.messages import tr
from geodata.wording import joined, listed, people_words, villages_words
from planning.contract.currency import priced
from planning.contract.description import Choice, Description, Item, Layer, Role, Shading, Sheet, View
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.presentation import tables
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster
from planning.planners.chw.wording import days_words, supervisors_words, workers_words
from planning.planners.chw.workload import workload_of
from planning.toolkit.search import Remedy

EVERYONE = "all"


def describe(problem: ChwProblem, plan: ChwPlan, view: View) -> Description:
    roster = Roster.of(problem, plan)
    workloads = [workload_of(problem, supervisor) for supervisor in roster.supervisors]
    names = tables.supervisor_names(problem, roster)
    options: dict[str, str] = {
        EVERYONE: tr("All supervisors"),
        **{str(number): name for number, name in enumerate(names, start=1)},
    }
    value = view["supervisor"] if view.get("supervisor") in options else EVERYONE
    chosen = None if value == EVERYONE else int(value) - 1
    limit, unfunded = problem.facility_words, _is_unfunded(problem, roster)
    return Description(
        _headline(problem, roster),
        _layers(problem, roster, tables.visitors_of(roster), chosen),
        groups=tuple(tr("Supervisor {number}", number=name) for name in names),
        shading=Shading(
            (tr("Village far from a facility"),),
            tuple(0 if underserved else -1 for underserved in problem.underserved.tolist()),
            tr("Has care already")
            if problem.served
            else tr("Within {limit} of a facility, or empty", limit=limit)
            if problem.empty.any()
            else tr("Within {limit} of a facility", limit=limit),
        ),
        tables=(
            tables.workload_table(problem, roster, workloads),
            tables.days_table(problem, roster, list(range(len(names))) if chosen is None else [chosen]),
            tables.workers_table(problem, roster),
            tables.villages_table(problem, roster),
        ),
        charts=(tables.workload_chart(problem, roster, workloads, chosen),) if workloads else (),
        calendars=() if chosen is None else (tables.week_calendar(problem, roster, chosen),),
        choices=(Choice("supervisor", tr("Supervisor"), options, value),) if len(names) > 1 else (),
        notes=_notes(problem, roster),
        warnings=tuple(_warnings(problem, roster)),
        suggestions=(Remedy(label=tr("Try with no budget limit"), changes={"budget": None}),) if unfunded else (),
    )


def sheets(problem: ChwProblem, plan: ChwPlan, view: View) -> list[Sheet]:
    roster = Roster.of(problem, plan)
    visitors, result = tables.visitors_of(roster), []
    for number, supervisor in enumerate(roster.supervisors):
        work = workload_of(problem, supervisor)
        result.append(
            Sheet(
                tr(
                    "Supervisor {number}, based in {village}", number=number + 1, village=problem.names[supervisor.base]
                ),
                tr(
                    "Visits {workers} in {days} a week: {km:,.0f} km of riding and {hours:,.1f} hours in all.",
                    workers=workers_words(work.visits),
                    days=days_words(work.days),
                    km=work.km,
                    hours=work.hours,
                ),
                _layers(problem, roster, visitors, number),
                tables.itinerary(problem, supervisor),
                tables.week_calendar(problem, roster, number),
                team=number,
            )
        )
    return result


def _headline(problem: ChwProblem, roster: Roster) -> str:
    if not problem.underserved.any():
        if problem.served:
            return tr("Every village has care already: no workers are needed")
        if problem.empty.any():
            return tr("Nobody lives over {limit} from a facility: no workers are needed", limit=problem.facility_words)
        return tr("Every village is within {limit} of a facility: no workers are needed", limit=problem.facility_words)
    if not roster.workers:
        if problem.parameters.budget is None:
            return tr("No health workers: nobody is reached")
        return tr("No health workers: raise the budget")
    people, needy = roster.people(problem), problem.people[problem.underserved].sum()
    if problem.situation.places.population_unknown[list(roster.homes)].any():
        reached = villages_words(len(roster.homes))
    elif people >= needy - 1e-6:
        reached = people_words(people)
    else:
        reached = tr("{people:,.0f} of {needy:,.0f} people", people=people, needy=needy)
    return tr(
        "{workers} and {supervisors} reach {reached}",
        workers=workers_words(sum(roster.workers.values())),
        supervisors=supervisors_words(len(roster.supervisors)),
        reached=reached,
    )


def _layers(
    problem: ChwProblem, roster: Roster, visitors: dict[int, dict[int, list[int]]], chosen: int | None
) -> tuple[Layer, ...]:
    """The whole plan, or the part of it that the `chosen` supervisor looks after."""
    names, radius_km = problem.names, problem.parameters.radius_km
    shown = list(enumerate(roster.supervisors)) if chosen is None else [(chosen, roster.supervisors[chosen])]
    if chosen is None:
        groups = {home: next(iter(visitors[home]), None) for home in roster.workers}
    else:
        groups = {home: chosen for day in shown[0][1].days for home in day.visits if home in roster.workers}
    walks = [
        Item(
            (home, village),
            groups[home],
            note=tr("{village} is served from {home}", village=names[village], home=names[home]),
        )
        for village, home in roster.homes.items()
        if home in groups and home != village
    ]
    routes = [
        Item(
            (*day.route, day.route[0]),
            n,
            note=tr(
                "Supervisor {number}, day {day}: {route}", number=n + 1, day=d, route=tables.route_words(problem, day)
            ),
        )
        for n, supervisor in shown
        for d, day in enumerate(supervisor.days, start=1)
        if len(day.route) > 1
    ]
    living: dict[int, list[int]] = {}
    for number, supervisor in shown:
        living.setdefault(supervisor.base, []).append(number)

    def marker(village: int, group: int | None) -> Item:
        workers = roster.workers.get(village, 0)
        note = workers_words(workers)
        if numbers := [str(number + 1) for number in living.get(village, [])]:
            note = tr(
                "{workers}; home of supervisor {numbers}", workers=note, numbers=joined(numbers, most=len(numbers))
            )
        return Item((village,), group, str(workers) if workers < 1000 else "", note)

    circles = tuple(Item((home,), group) for home, group in groups.items())
    stops = tuple(marker(home, group) for home, group in groups.items() if home not in living)
    return (
        Layer(Role.RADIUS, tr("Walking limit, {limit}", limit=problem.radius_words), circles, radius_km),
        Layer(Role.ASSIGNMENT, tr("Served from"), tuple(walks)),
        Layer(Role.ROUTE, tr("Supervisor's daily round"), tuple(routes)),
        Layer(Role.STOP, tr("Health workers (how many)"), stops),
        Layer(Role.BASE, tr("Workers and a supervisor's base"), tuple(marker(v, who[0]) for v, who in living.items())),
    )


def _is_unfunded(problem: ChwProblem, roster: Roster) -> bool:
    return problem.parameters.budget is not None and bool(problem.underserved.any()) and not roster.workers


def _warnings(problem: ChwProblem, roster: Roster) -> Iterator[str]:
    if _is_unfunded(problem, roster):
        yield tr(
            "A budget of {budget} a week serves no village in this plan.",
            budget=priced(problem.parameters.budget or 0, ",.10g"),
        )
    if unknown := int(problem.situation.places.population_unknown[list(roster.homes)].sum()):
        yield tr(
            "The plan serves {villages} of unknown population, so it may need more workers.",
            villages=villages_words(unknown),
        )


def _notes(problem: ChwProblem, roster: Roster) -> tuple[str, ...]:
    notes: list[str] = []
    near = problem.facility_flat_km <= problem.parameters.facility_km
    if problem.served:
        notes.append(
            tr(
                "Earlier plans bring care to {villages} with {people}, so they get no workers.",
                villages=villages_words(len(problem.served)),
                people=people_words(problem.people[list(problem.served)].sum()),
            )
        )
    if problem.situation.places.facilities.empty and not problem.served:
        notes.append(tr("No facilities are loaded, so every village is planned for."))
    elif near.any():
        notes.append(
            tr(
                "No workers are planned within {limit} of a facility: that leaves out {villages} with {people}.",
                limit=problem.facility_words,
                villages=villages_words(int(near.sum())),
                people=people_words(problem.people[near].sum()),
            )
        )
    if empty := int(problem.empty.sum()):
        notes.append(
            tr("No workers are planned for {villages} with a population of 0.", villages=villages_words(empty))
        )
    if problem.travel.basis != "straight":
        notes.append(tr("Walks follow roads and paths, so a village inside a circle can still be too far."))
    serving = set(roster.homes.values())
    if idle := [problem.names[base] for base in roster.bases() if base not in serving and base in roster.workers]:
        notes.append(
            tr(
                "In {villages} a health worker is posted only so that a supervisor can live there.",
                villages=listed(idle),
            )
        )
    return tuple(notes)
