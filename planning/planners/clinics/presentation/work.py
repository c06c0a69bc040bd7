"""Each clinic's days on the clock."""

from collections import Counter
from dataclasses import replace

from geodata.language.messages import tr
from planning.contract.work import Charge, Period, Staff, Team, Transport, Work, WorkDay, stay, timed
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import Problem
from planning.planners.clinics.tally import Trip, tally_plan
from planning.toolkit.search import Remedy


def work(problem: Problem, plan: ClinicsPlan) -> Work:
    tally, limits = tally_plan(problem, plan), problem.parameters
    teams = tuple(
        Team(
            tr("Clinic {number}", number=clinic + 1),
            start,
            Staff.MOBILE_TEAM,
            Transport.VEHICLE,
            tuple(_day(problem, trip) for trip in tally.trips if trip.clinic == clinic),
        )
        for clinic, start in enumerate(tally.starts)
    )
    charges = tuple(
        Charge(label, count, each, Period.CYCLE)
        for label, places in ((tr("Depots"), list(tally.depots)), (tr("Arranging villages' visits"), tally.visited))
        for each, count in sorted(Counter(problem.fixed_cost[places].tolist()).items())
    )
    return Work(
        teams,
        max([limits.days, *(trip.day + 1 for trip in tally.trips)]),
        day_minutes=limits.day_minutes,
        rest_days=limits.rest_days,
        keeps_rest=None
        if limits.repeat
        else Remedy(label=tr("Keep rest days between repeats"), changes={"repeat": True}),
        charges=charges,
        cost_per_km=limits.cost_per_km,
        near_facility=problem.served.facilities,
    )


def _day(problem: Problem, trip: Trip) -> WorkDay:
    setup, each = problem.parameters.setup_minutes, problem.parameters.patient_minutes
    stays = [
        replace(stay(stop, setup + each * patients), villages=(stop,), setup_minutes=setup, patients=patients)
        for stop, patients in zip(trip.stops, trip.patients, strict=True)
    ]
    end = stay(trip.end) if trip.stops else replace(stay(trip.end), task=tr("Move to this depot"))
    return WorkDay(trip.day, trip.start, timed(problem.travel, trip.start, [*stays, end]))
