"""A deployment in place numbers, as the solvers hand it to each other."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from planning.planners.clinics.plan import Clinic, ClinicsPlan, Day
from planning.planners.clinics.problem import SLACK, Floats, Integers, Problem
from planning.planners.clinics.tally import tally_plan

Loops = dict[tuple[int, int], tuple[int, ...]]  # stops by clinic and day


@dataclass(frozen=True, eq=False)
class Timetable:
    """`standing` is each clinic's depot on each morning, and after the last day. A change of depot is a move."""

    standing: Integers
    loops: Loops = field(default_factory=dict)

    @cached_property
    def fleet(self) -> bytes:
        """The same for all timetables whose clinics stand alike, in whatever order."""
        return b"".join(sorted(row.tobytes() for row in self.standing))

    def depots(self, problem: Problem) -> Integers:
        """Those in use, and those that a lock keeps open."""
        locked = problem.village_count + np.flatnonzero(problem.required[problem.village_count :])
        return np.union1d(self.standing, locked)

    def standing_cost(self, problem: Problem) -> float:
        """Of the depots and the moves. It is infinite if a move does not fit a day."""
        before, after = self.standing[:, :-1], self.standing[:, 1:]
        moves = move_costs(problem, before[before != after], after[before != after])
        return float(problem.fixed_cost[self.depots(problem)].sum() + moves.sum())

    def tidied(self) -> "Timetable":
        """Without moves that no loop follows or precedes, and with idle clinics at a depot that is in use anyway."""
        standing, worked = self.standing.copy(), _days_by_clinic(self.loops)
        for clinic, days in worked.items():
            standing[clinic, : days[0]] = standing[clinic, days[0]]
            standing[clinic, days[-1] :] = standing[clinic, days[-1]]
        if worked:
            standing[[clinic not in worked for clinic in range(len(standing))]] = standing[min(worked), 0]
        return Timetable(standing, self.loops)

    def to_plan(self, problem: Problem) -> ClinicsPlan:
        """Idle clinics are left out, and the others are numbered depot by depot."""
        ids, tidy = problem.places.ids, self.tidied()
        clinics = []
        for clinic in sorted(_days_by_clinic(self.loops), key=lambda clinic: (tidy.standing[clinic, 0], clinic)):
            standing, days = tidy.standing[clinic].tolist(), []
            for day in range(problem.parameters.days):
                if stops := self.loops.get((clinic, day)):
                    days.append(Day(route=tuple(ids[place] for place in (standing[day], *stops))))
                else:
                    days.append(Day(move=None if standing[day] == standing[day + 1] else ids[standing[day + 1]]))
            clinics.append(Clinic(start=ids[standing[0]], days=tuple(days)))
        return ClinicsPlan(depots=tuple(ids[depot] for depot in tidy.depots(problem)), clinics=tuple(clinics))


def move_costs(problem: Problem, origins: Integers, destinations: Integers) -> Floats:
    """What each move costs, and infinity where it does not fit a day."""
    km = problem.travel.drive_km[origins, destinations]
    fits = (60 * problem.travel.hours[origins, destinations] <= problem.parameters.day_minutes + SLACK) & (km < np.inf)
    return np.where(fits, np.where(fits, km, 0) * problem.parameters.cost_per_km, np.inf)


def stationed(problem: Problem, depots: Integers) -> Integers:
    """The `standing` of a fleet that never moves. Clinics beyond `depots` share those in turn."""
    parameters = problem.parameters
    return np.repeat(np.resize(depots, parameters.clinics)[:, None], parameters.days + 1, axis=1)


def apportion(shares: Floats) -> Integers:
    """Whole numbers with the same total, by the largest remainders."""
    whole = np.floor(shares + 1e-6).astype(np.int64)
    whole[np.argsort(whole - shares)[: round(shares.sum()) - whole.sum()]] += 1
    return whole


def timetable_of(problem: Problem, plan: ClinicsPlan) -> Timetable | None:
    """As much of any plan as suits this problem's fleet, days and locks. Its loops may still break other rules."""
    tally, parameters = tally_plan(problem, plan), problem.parameters
    kept = [clinic for clinic, start in enumerate(tally.starts) if not problem.barred[start]][: parameters.clinics]
    if not kept:
        return None
    standing, loops = stationed(problem, np.array(tally.starts)[kept]), Loops()
    for trip in tally.trips:
        if trip.clinic in kept and trip.day < parameters.days:
            clinic = kept.index(trip.clinic)
            if trip.stops:
                loops[clinic, trip.day] = tuple(stop for stop in trip.stops if problem.eligible[stop])
            elif not problem.barred[trip.end]:
                standing[clinic, trip.day + 1 :] = trip.end
    return Timetable(standing, {slot: stops for slot, stops in loops.items() if stops})


def _days_by_clinic(loops: Loops) -> dict[int, list[int]]:
    days: dict[int, list[int]] = {}
    for clinic, day in sorted(loops):
        days.setdefault(clinic, []).append(day)
    return days
