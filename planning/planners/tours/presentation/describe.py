"""The picked tours, for people."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np
import pandas as pd

from geodata.language.messages import join, tr, trn
from geodata.wording import joined, limit_words, people_words, villages_words
from planning.contract.description import Description, Table, View
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.fronts.picks import PICKS, easings, named_picks, within
from planning.planners.tours.parameters import LEVEL_KEYS, USUAL_DAY_HOURS, ToursParameters
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.presentation.chart import LEFT_OUT, TIME, WALK, charted, choices, front_chart
from planning.planners.tours.presentation.itinerary import itinerary, layers, stops_words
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
        return Description(tr("The plan has no tours"), ())
    several, shown = len(circuits) > 1, charted(circuits, view)
    tables = [itinerary(problem, circuits), _picks_table(problem, circuits), _walks_table(problem, circuits)]
    tables += problem.served.tables()
    remedies = more_time(problem, circuits) if rushed(problem, circuits) else crowded(problem, circuits)[1]
    if problem.served.is_everybody:
        remedies = [remedy for remedy in problem.served.nobody_left()[1:] if isinstance(remedy, Remedy)]
    return Description(
        _headline(problem, circuits),
        layers(problem, circuits),
        groups=tuple(problem.area_name(area.name) for area in plan.areas),
        shading=problem.served.shading(),
        tables=(_areas_table(problem, circuits), *tables) if several else tuple(tables),
        charts=(front_chart(shown, problem.parameters.levels, named=several),),
        choices=choices(circuits, view),
        notes=(*problem.served.notes(), *_notes(problem, circuits), *_time_notes(problem, circuits)),
        warnings=tuple(_warnings(problem, circuits)),
        suggestions=tuple(remedies),
    )


def _headline(problem: ToursProblem, circuits: Sequence[Circuit]) -> str:
    everyone, stops = problem.people.sum(), stops_words(sum(circuit.visits for circuit in circuits))
    if problem.served.is_everybody:
        return problem.served.needless_headline
    if not everyone:
        if problem.places.population_unknown.any():
            return tr("No village has a known population, so no tour can be weighed against another")
        return tr("Nobody lives in these villages, so there is no one to visit")
    if short := rushed(problem, circuits):
        return rushed_headline(circuits, short)
    share = sum(problem.people[circuit.villages[circuit.covered]].sum() for circuit in circuits) / everyone
    percent = 100 if share > 1 - 1e-9 else min(99, round(100 * share))  # 100% must mean everybody
    values = {"stops": stops, "limit": limit_words(problem.parameters.walk_km, problem.travel), "share": percent / 100}
    is_partly_unknown = (problem.places.population_unknown & ~problem.served.flags).any()
    if problem.served and not is_partly_unknown:
        return trn(
            "{count:,.0f} unit with {stops} comes within {limit} of {share:.0%} of the people far from care",
            "{count:,.0f} units with {stops} come within {limit} of {share:.0%} of the people far from care",
            len(circuits),
            **values,
        )
    if problem.served:
        return trn(
            "{count:,.0f} unit with {stops} comes within {limit} of {share:.0%} of those counted far from care",
            "{count:,.0f} units with {stops} come within {limit} of {share:.0%} of those counted far from care",
            len(circuits),
            **values,
        )
    if is_partly_unknown:
        return trn(
            "A tour of {stops} brings care within {limit} of {share:.0%} of the people who are counted",
            "{count} units with {stops} bring care within {limit} of {share:.0%} of the people who are counted",
            len(circuits),
            **values,
        )
    return trn(
        "A tour of {stops} brings care within {limit} of {share:.0%} of the people",
        "{count} units with {stops} bring care within {limit} of {share:.0%} of the people",
        len(circuits),
        **values,
    )


def _areas_table(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    rows = []
    for circuit in circuits:
        people = problem.people[circuit.villages]
        rows.append(
            {
                tr("Area"): circuit.name,
                tr("Depot"): problem.names[circuit.stops[0]],
                tr("Villages"): int((~problem.served.flags[circuit.villages]).sum()),
                tr("People"): round(people.sum()),
                tr("Stops"): circuit.visits,
                tr("Driving (km)"): round(circuit.drive_km),
                str(TIME): round(100 * circuit.busy_hours / problem.parameters.period_hours, 1),
                str(WALK): round(circuit.mean_walk_km, 2),
                str(LEFT_OUT): round(100 * ratio(people[~circuit.covered].sum(), people.sum()), 1),
                tr("Patients to expect"): round(circuit.attendance.sum()),
            }
        )
    return Table(tr("Areas"), pd.DataFrame(rows))


def _picks_table(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    rows = []
    for circuit in circuits:
        for name, index in named_picks(circuit.costs, problem.parameters.levels).items():
            tour = circuit.area.front[index]
            rows.append(
                ({tr("Area"): circuit.name} if len(circuits) > 1 else {})
                | {
                    tr("Tour"): str(PICKS[name]),
                    tr("Stops"): len(tour.stops) - circuit.first,
                    str(TIME): round(100 * tour.unproductive, 1),
                    str(WALK): round(tour.mean_walk_km, 2),
                    str(LEFT_OUT): round(100 * tour.uncovered, 1),
                }
            )
    return Table(tr("Tours compared"), pd.DataFrame(rows))


def _walks_table(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    villages = np.concatenate([circuit.villages for circuit in circuits])
    km = np.concatenate([circuit.walk_km for circuit in circuits])
    areas = [circuit.name for circuit in circuits for _ in circuit.villages]
    goes_to = [place for circuit in circuits for place in circuit.goes_to.tolist()]
    columns = {
        tr("Village"): [problem.names[village] for village in villages.tolist()],
        **({tr("Area"): areas} if len(circuits) > 1 else {}),
        tr("People"): np.round(problem.people[villages]).astype(np.int64),
        tr("Nearest care"): [problem.names[place] if place >= 0 else tr("No path") for place in goes_to],
        tr("Walk (km)"): np.where(np.isfinite(km), np.round(km, 1), np.nan),
        tr("Within the limit"): np.where(
            np.concatenate([circuit.covered for circuit in circuits]), tr("Yes"), tr("No")
        ),
        tr("Patients to expect"): np.concatenate([circuit.attendance for circuit in circuits]).round(1),
    }
    return Table(tr("Who walks where"), pd.DataFrame(columns)[~problem.served.flags[villages]].reset_index(drop=True))


def _notes(problem: ToursProblem, circuits: Sequence[Circuit]) -> Iterator[str]:
    if problem.named_areas:
        yield tr('Each area in the column "{column}" has one unit.', column=problem.parameters.area_column)
    elif len(circuits) < problem.units:
        yield tr(
            "The roads and villages give work to {working} of the {units} units.",
            working=len(circuits),
            units=problem.units,
        )
    if len(circuits) > 1:
        yield tr("People are counted at the stops of their own area's unit only.")
    if barred := int((~problem.can_stop).sum()):
        yield tr('The column "can_stop" rules out a stop in {villages}.', villages=villages_words(barred))
    if problem.parameters.count_facilities and not len(problem.places.facilities):
        yield tr("No facilities are loaded, so only the units serve people.")
    if cut_off := round(sum(problem.people[circuit.villages].sum() - circuit.walkers for circuit in circuits)):
        yield tr(
            "The average walk leaves out {people} with no path to any possible stop.", people=people_words(cut_off)
        )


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
    if problem.served.is_everybody:
        yield problem.served.nobody_left()[0]
    if hurried := rushed(problem, circuits):
        yield rushed_warning(problem, circuits, hurried)
    elif crowding := crowded(problem, circuits)[0]:
        yield crowding
    if unknown := int((problem.places.population_unknown & ~problem.served.flags).sum()):
        yield tr(
            "The stops and the percentages take no account of {villages} of unknown population.",
            villages=villages_words(unknown),
        )
    if stuck := [each for each in circuits if len(each.villages) > 1 and not _has_road(problem, each)]:
        depots = joined([problem.names[each.stops[0]] for each in stuck], most=3)
        yield tr(
            "No vehicle can leave the depot at {depots}. Choose another depot, or check the roads there.", depots=depots
        )
    meets = {circuit: within(circuit.costs, levels) for circuit in circuits}
    if short := [circuit for circuit in circuits if not meets[circuit].any()]:
        ways = easings([circuit.costs for circuit in short], levels)
        # Easier limits would only make a tour with no time for patients look acceptable.
        ways = [] if hurried else [way for way in ways if way.get(0, 0) <= 1 - LEAST_SHARE]
        yield join(" ", [_limits_missed(short, named=len(circuits) > 1), _advice(ways) if ways else ""])
    if outside := [circuit for circuit in circuits if meets[circuit].any() and not meets[circuit][circuit.index]]:
        if len(circuits) > 1:
            yield tr("The tour that you picked for {areas} is outside your limits.", areas=_area_names(outside))
        else:
            yield tr("The tour that you picked is outside your limits.")


def _area_names(circuits: Sequence[Circuit]) -> str:
    return joined([circuit.name for circuit in circuits], most=4)


def _limits_missed(short: Sequence[Circuit], *, named: bool) -> str:
    if all(len(circuit.costs) == 1 for circuit in short):
        if named:
            return tr("The tour for {areas} does not meet all three limits.", areas=_area_names(short))
        return tr("The tour does not meet all three limits.")
    if named:
        return tr("No tour meets all three limits for {areas}, so the nearest are shown.", areas=_area_names(short))
    return tr("No tour meets all three limits, so the nearest are shown.")


def _advice(ways: Sequence[Mapping[int, float]]) -> str:
    """Any one of the ways will do, and each takes all of its changes."""
    each = [reduce(lambda others, last: joined([others, last]), map(_eased, way, way.values())) for way in ways]
    changes = reduce(lambda others, last: tr("{others}, or {last}", others=others, last=last), each)
    return tr("Ease {changes}.", changes=changes)


def _has_road(problem: ToursProblem, circuit: Circuit) -> bool:
    return bool(can_leave(problem.travel.hours, np.array(circuit.stops[:1]))[0])


def _eased(cost: int, value: float) -> str:
    setting = ToursParameters.settings()[LEVEL_KEYS[cost]]
    steps = 100 if setting.share else 10  # rounded up to a value that the slider has
    shown = setting.show_with_unit(math.ceil(value * steps - 1e-8) / steps)
    return tr('"{setting}" to {value}', setting=setting.label, value=shown)
