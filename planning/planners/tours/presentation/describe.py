"""The picked tours, for people."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from geodata.language.messages import tr, trn
from geodata.wording import counted, joined, limit_words, people_words
from planning.contract.description import Description, Table, View
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.fronts.picks import PICKS, easings, named_picks, within
from planning.planners.tours.parameters import LEVEL_KEYS, USUAL_DAY_HOURS, ToursParameters
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.presentation.chart import LEFT_OUT, TIME, WALK, charted, choices, front_chart
from planning.planners.tours.presentation.itinerary import itinerary, layers
from planning.planners.tours.presentation.patient_time import (
    LEAST_SHARE,
    crowded,
    more_time,
    rushed,
    rushed_headline,
    rushed_warning,
)
from planning.planners.tours.presentation.work import WEEK_DAYS
from planning.planners.tours.problem import ToursProblem
from planning.planners.tours.walks import can_leave, ratio
from planning.toolkit.search import Remedy


def describe(problem: ToursProblem, plan: ToursPlan, view: View) -> Description:
    circuits = circuits_in(problem, plan, view)
    if not circuits:
        return Description("The plan has no tours", ())
    several, shown = len(circuits) > 1, charted(circuits, view)
    tables = [itinerary(problem, circuits), _picks_table(problem, circuits), _walks_table(problem, circuits)]
    tables += problem.served.tables()
    remedies = more_time(problem, circuits) if rushed(problem, circuits) else crowded(problem, circuits)[1]
    if problem.served.is_everybody:
        remedies = [remedy for remedy in problem.served.nobody_left()[1:] if isinstance(remedy, Remedy)]
    return Description(
        _headline(problem, circuits),
        layers(problem, circuits),
        groups=tuple(area.name for area in plan.areas),
        shading=problem.served.shading(),
        tables=(_areas_table(problem, circuits), *tables) if several else tuple(tables),
        charts=(front_chart(shown, problem.parameters.levels, named=several),),
        choices=choices(circuits, view),
        notes=(*problem.served.notes(), *_notes(problem, circuits), *_time_notes(problem, circuits)),
        warnings=tuple(_warnings(problem, circuits)),
        suggestions=tuple(remedies),
    )


def _headline(problem: ToursProblem, circuits: Sequence[Circuit]) -> str:
    everyone, stops = problem.people.sum(), counted(sum(circuit.visits for circuit in circuits), "stop")
    if problem.served.is_everybody:
        return problem.served.needless_headline
    if not everyone:
        if problem.places.population_unknown.any():
            return "No village has a known population, so no tour can be weighed against another"
        return "Nobody lives in these villages, so there is no one to visit"
    if short := rushed(problem, circuits):
        return rushed_headline(circuits, short)
    share = sum(problem.people[circuit.villages[circuit.covered]].sum() for circuit in circuits) / everyone
    percent = 100 if share > 1 - 1e-9 else min(99, round(100 * share))  # 100% must mean everybody
    if problem.served:
        return trn(
            "{count:,.0f} unit with {stops} comes within {limit} of {share:.0%} of the people far from care",
            "{count:,.0f} units with {stops} come within {limit} of {share:.0%} of the people far from care",
            len(circuits),
            stops=stops,
            limit=limit_words(problem.parameters.walk_km, problem.travel),
            share=percent / 100,
        )
    who = f"{len(circuits)} units with {stops} bring" if len(circuits) > 1 else f"A tour of {stops} brings"
    whom = "the people who are counted" if problem.places.population_unknown.any() else "the people"
    return f"{who} care within {limit_words(problem.parameters.walk_km, problem.travel)} of {percent}% of {whom}"


def _areas_table(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    rows = []
    for circuit in circuits:
        people = problem.people[circuit.villages]
        rows.append(
            {
                "Area": circuit.area.name,
                "Depot": problem.names[circuit.stops[0]],
                "Villages": int((~problem.served.flags[circuit.villages]).sum()),
                "People": round(people.sum()),
                "Stops": circuit.visits,
                "Driving (km)": round(circuit.drive_km),
                TIME: round(100 * circuit.busy_hours / problem.parameters.period_hours, 1),
                WALK: round(circuit.mean_walk_km, 2),
                LEFT_OUT: round(100 * ratio(people[~circuit.covered].sum(), people.sum()), 1),
                tr("Patients to expect"): round(circuit.attendance.sum()),
            }
        )
    return Table("Areas", pd.DataFrame(rows))


def _picks_table(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    rows = []
    for circuit in circuits:
        for name, index in named_picks(circuit.costs, problem.parameters.levels).items():
            tour = circuit.area.front[index]
            rows.append(
                ({"Area": circuit.area.name} if len(circuits) > 1 else {})
                | {
                    "Tour": PICKS[name],
                    "Stops": len(tour.stops) - circuit.first,
                    TIME: round(100 * tour.unproductive, 1),
                    WALK: round(tour.mean_walk_km, 2),
                    LEFT_OUT: round(100 * tour.uncovered, 1),
                }
            )
    return Table("Tours compared", pd.DataFrame(rows))


def _walks_table(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    villages = np.concatenate([circuit.villages for circuit in circuits])
    km = np.concatenate([circuit.walk_km for circuit in circuits])
    areas = [circuit.area.name for circuit in circuits for _ in circuit.villages]
    goes_to = [place for circuit in circuits for place in circuit.goes_to.tolist()]
    columns = {
        "Village": [problem.names[village] for village in villages.tolist()],
        **({"Area": areas} if len(circuits) > 1 else {}),
        "People": np.round(problem.people[villages]).astype(np.int64),
        "Nearest care": [problem.names[place] if place >= 0 else "No path" for place in goes_to],
        "Walk (km)": np.where(np.isfinite(km), np.round(km, 1), np.nan),
        "Within the limit": np.where(np.concatenate([circuit.covered for circuit in circuits]), "Yes", "No"),
        tr("Patients to expect"): np.concatenate([circuit.attendance for circuit in circuits]).round(1),
    }
    return Table("Who walks where", pd.DataFrame(columns)[~problem.served.flags[villages]].reset_index(drop=True))


def _notes(problem: ToursProblem, circuits: Sequence[Circuit]) -> Iterator[str]:
    if problem.named_areas:
        yield f'Each area in the column "{problem.parameters.area_column}" has one unit.'
    elif len(circuits) < problem.units:
        yield f"The roads and villages give work to {len(circuits)} of the {problem.units} units."
    if len(circuits) > 1:
        yield "People are counted at the stops of their own area's unit only."
    if barred := int((~problem.can_stop).sum()):
        yield f'The column "can_stop" rules out a stop in {counted(barred, "village")}.'
    if problem.parameters.count_facilities and not len(problem.places.facilities):
        yield "No facilities are loaded, so only the units serve people."
    if cut_off := round(sum(problem.people[circuit.villages].sum() - circuit.walkers for circuit in circuits)):
        yield f"The average walk leaves out {people_words(cut_off)} with no path to any possible stop."


def _time_notes(problem: ToursProblem, circuits: Sequence[Circuit]) -> Iterator[str]:
    parameters = problem.parameters
    if not parameters.days:
        yield tr(
            "No working day is set, so the itinerary takes as many days of {hours:g} hours as it needs.",
            hours=USUAL_DAY_HOURS,
        )
    elif parameters.days > WEEK_DAYS and parameters.nights == "road":
        yield tr("The tour lasts over a week, and the team spends its days off on the road.")
    if parameters.days and (free := sum(max(0, parameters.days - len(each.timetable)) for each in circuits)):
        yield trn(
            "The tours leave {count:,.0f} working day free.", "The tours leave {count:,.0f} working days free.", free
        )
    yield tr(
        "Patients to expect are an estimate: {share:.1%} of a stop's own village, and half that from {walk} away.",
        share=parameters.attendance_share,
        walk=limit_words(parameters.attendance_half_km, problem.travel),
    )


def _warnings(problem: ToursProblem, circuits: Sequence[Circuit]) -> Iterator[str]:
    levels = problem.parameters.levels

    def where(some: Sequence[Circuit]) -> str:
        return f" for {joined([circuit.area.name for circuit in some], most=4)}" if len(circuits) > 1 else ""

    if problem.served.is_everybody:
        yield problem.served.nobody_left()[0]
    if hurried := rushed(problem, circuits):
        yield rushed_warning(problem, circuits, hurried)
    elif crowding := crowded(problem, circuits)[0]:
        yield crowding
    if unknown := int((problem.places.population_unknown & ~problem.served.flags).sum()):
        yield f"The stops and the percentages take no account of {counted(unknown, 'village')} of unknown population."
    if stuck := [each for each in circuits if len(each.villages) > 1 and not _has_road(problem, each)]:
        depots = joined([problem.names[each.stops[0]] for each in stuck], most=3)
        yield f"No vehicle can leave the depot at {depots}. Choose another depot, or check the roads there."
    meets = {circuit: within(circuit.costs, levels) for circuit in circuits}
    if short := [circuit for circuit in circuits if not meets[circuit].any()]:
        ways = easings([circuit.costs for circuit in short], levels)
        # Easier limits would only make a tour with no time for patients look acceptable.
        ways = [] if hurried else [way for way in ways if way.get(0, 0) <= 1 - LEAST_SHARE]
        advice = ", or ".join(" and ".join(_eased(*change) for change in way.items()) for way in ways)
        opening = "No tour meets all three limits{}, so the nearest are shown."
        if all(len(circuit.costs) == 1 for circuit in short):
            opening = "The tour{} does not meet all three limits."
        yield f"{opening.format(where(short))} Ease {advice}." if ways else opening.format(where(short))
    if outside := [circuit for circuit in circuits if meets[circuit].any() and not meets[circuit][circuit.index]]:
        yield f"The tour that you picked{where(outside)} is outside your limits."


def _has_road(problem: ToursProblem, circuit: Circuit) -> bool:
    return bool(can_leave(problem.travel.hours, np.array(circuit.stops[:1]))[0])


def _eased(cost: int, value: float) -> str:
    setting = ToursParameters.settings()[LEVEL_KEYS[cost]]
    steps = 100 if setting.share else 10  # rounded up to a value that the slider has
    shown = setting.show(math.ceil(value * steps - 1e-8) / steps)
    return f'"{setting.label}" to {shown}{"%" if setting.share else " " + setting.unit}'
