"""The arrays that the compiled search works on."""

from typing import NamedTuple

from geodata.travel.tables import Matrix
from planning.planners.doctors.solver.search.layout import BASE, LOAD, OVERRUN, Dice, Integers, copy_row
from planning.toolkit.compiled import inner

# The columns of `Rules.places`.
HALF_DAYS, LEAST, MOST = range(3)
# The rows of `State.marks`: each village's doctor, the doctors at each base, the doctors that this step has changed,
# the villages that it has taken out, and when each doctor was last backed up and last tried.
DOCTOR_OF, STAFF, TOUCHED, REMOVED, SAVED_AT, TRIED_AT, COUNTERS = range(7)
MARKS = COUNTERS + 1
# The counters.
STEP, TRIAL, TOUCHED_COUNT, REMOVED_COUNT, OPEN_COUNT, COUNTER_COUNT = range(6)
# The rows of `State.costs`, by doctor. A weight is the price in km of a half-day of excess.
KM, SAVED_KM, WEIGHT = range(3)


class Rules(NamedTuple):
    """What stays fixed. The first `pinned` doctors keep their bases, which are the locked ones, and must work."""

    villages: Integers
    places: Integers  # a village's half-days, and the range of workloads at a base
    near: Integers  # by village, the nearest other villages
    near_bases: Integers
    shapes: Integers  # by whether split shapes are wanted and by half-days, ending in 0
    most_bases: int
    pinned: int
    plain: bool
    whole_days: bool
    base_moves: float = 0.0  # the share of steps that move a base


class State(NamedTuple):
    """`rows` has a row for each doctor and a spare one, and `saved` what they were before this step."""

    rows: Integers
    saved: Integers
    marks: Integers
    costs: Matrix
    scratch: Integers
    random: Dice


@inner
def unevenness(places: Integers, base: int, load: int, pinned: bool) -> int:
    """The half-days by which a workload is outside its range."""
    return int(max(0, load - places[base, MOST], max(places[base, LEAST], int(pinned)) - load))


@inner
def excess(places: Integers, rows: Integers, doctor: int, pinned: int) -> int:
    return int(rows[doctor, OVERRUN] + unevenness(places, rows[doctor, BASE], rows[doctor, LOAD], doctor < pinned))


@inner
def touch(rows: Integers, saved: Integers, marks: Integers, costs: Matrix, doctor: int) -> None:
    """Back a doctor up before this step's first change."""
    if marks[SAVED_AT, doctor] != marks[COUNTERS, STEP]:
        marks[SAVED_AT, doctor] = marks[COUNTERS, STEP]
        marks[TOUCHED, marks[COUNTERS, TOUCHED_COUNT]] = doctor
        marks[COUNTERS, TOUCHED_COUNT] += 1
        costs[SAVED_KM, doctor] = costs[KM, doctor]
        copy_row(rows, doctor, saved, doctor)


@inner
def set_base(rows: Integers, marks: Integers, doctor: int, base: int) -> None:
    old, rows[doctor, BASE] = rows[doctor, BASE], base
    marks[STAFF, old] -= 1
    marks[COUNTERS, OPEN_COUNT] += int(marks[STAFF, base] == 0) - int(marks[STAFF, old] == 0)
    marks[STAFF, base] += 1
