"""The first half of a step: take villages out, and sometimes move a base or hand part of a route over."""

from planning.planners.doctors.month.patterns import WEEKS
from planning.planners.doctors.solver.search.layout import (
    BASE,
    COUNT,
    FIRST,
    MOST_STAYS,
    VILLAGE_SHIFT,
    Dice,
    Integers,
    Roads,
    below,
    chance,
    lay_out,
    put,
    shifted,
    take,
)
from planning.planners.doctors.solver.search.state import (
    COUNTERS,
    DOCTOR_OF,
    HALF_DAYS,
    OPEN_COUNT,
    REMOVED,
    REMOVED_COUNT,
    STAFF,
    Rules,
    State,
    excess,
    set_base,
    touch,
)
from planning.toolkit.compiled import inner

_MOST_REMOVED = 10
_MOST_SKIPPED = 0.6  # the share of near villages that are left in place
_FRESH_MOVES = 0.3  # the share of base moves in which any doctor comes, and leaves every village behind
_SEEKING, _SEEKING_TRIES = 0.15, 25  # the share of steps that look for a doctor with excess, and how long
_MOST_STRINGS, _LONGEST_STRING = 3, 6
_SINGLE_STRINGS, _OTHER_STRINGS = 0.8, 0.15  # the share of steps that cut strings: round a single visit, and otherwise
# Each other kind of step has the chances between the last of these numbers and its own. The rest only remove.
_EXCHANGES, _REARRANGEMENTS, _STRETCHES = 0.1, 0.18, 0.5


@inner
def ruin(roads: Roads, rules: Rules, state: State) -> None:
    rows, saved, marks, costs, _, random = state
    seed = rules.villages[below(random, len(rules.villages))]
    for _ in range(_SEEKING_TRIES if chance(random) < _SEEKING else 0):
        if excess(rules.places, rows, marks[DOCTOR_OF, seed], rules.pinned):
            break
        seed = rules.villages[below(random, len(rules.villages))]
    nearby = rules.near.shape[1]
    partner = rules.near[seed, int(chance(random) ** 2 * nearby)]
    doctor, other = marks[DOCTOR_OF, seed], marks[DOCTOR_OF, partner]
    if other < 0:  # it is in another part of the district
        partner, other = seed, doctor
    kind = chance(random)
    wanted = 1 + below(random, _MOST_REMOVED)
    if chance(random) < rules.base_moves:
        _move_base(roads, rules, state, seed, other)
        wanted = below(random, 2) * wanted
    elif chance(random) < (_SINGLE_STRINGS if rules.places[seed, HALF_DAYS] == 1 else _OTHER_STRINGS):
        _remove_strings(rules, state, seed)
        wanted = 0
    elif kind < _EXCHANGES and doctor != other:
        _exchange(rules, state, seed, partner)
        wanted = below(random, wanted + 1)
    elif kind < _REARRANGEMENTS:
        _rearrange(state, seed)
        wanted = below(random, wanted + 1)
    elif kind < _STRETCHES:
        for village in (seed, partner):
            holder = marks[DOCTOR_OF, village]
            if holder >= 0:
                touch(rows, saved, marks, costs, holder)
                first, length = _stretch(rows, holder, village, random)
                for _ in range(length):
                    _remove(rows, marks, holder, first)
        wanted = 0
    skip = chance(random) * _MOST_SKIPPED
    for rank in range(nearby):  # a village is its own nearest
        village = rules.near[seed, rank]
        holder = marks[DOCTOR_OF, village]
        if wanted == 0:
            break
        if holder >= 0 and (rank == 0 or chance(random) > skip):
            touch(rows, saved, marks, costs, holder)
            _remove(rows, marks, holder, _position(rows, holder, village))
            wanted -= 1


@inner
def _remove_strings(rules: Rules, state: State, seed: int) -> None:
    """Take a few stays in a row out of each of some weeks that pass near the seed."""
    rows, saved, marks, costs, _, random = state
    strings, cut = 1 + below(random, _MOST_STRINGS), 0  # the weeks cut so far, as bits that doctors may share
    for village in rules.near[seed]:
        doctor = marks[DOCTOR_OF, village]
        if doctor < 0:
            continue
        position = _position(rows, doctor, village)
        week = _some_week(rows[doctor, position], random)
        if cut & week << 4 * (doctor & 15):
            continue
        cut |= week << 4 * (doctor & 15)
        touch(rows, saved, marks, costs, doctor)
        length = 1 + below(random, _LONGEST_STRING)
        back = below(random, length)
        for earlier in range(position - 1, FIRST - 1, -1):
            if back and rows[doctor, earlier] & week:
                position, back = earlier, back - 1
        while length and position < FIRST + rows[doctor, COUNT]:
            if rows[doctor, position] & week:
                _remove(rows, marks, doctor, position)
                length -= 1
            else:
                position += 1
        strings -= 1
        if strings == 0:
            break


@inner
def _some_week(stay: int, random: Dice) -> int:
    """One of the stay's weeks, as a bit."""
    week = 1 << below(random, WEEKS)
    while not stay & week:
        week = shifted(week, 1)
    return week


@inner
def _position(rows: Integers, doctor: int, village: int) -> int:
    position = FIRST
    while rows[doctor, position] >> VILLAGE_SHIFT != village:
        position += 1
    return position


@inner
def _stretch(rows: Integers, doctor: int, village: int, random: Dice) -> tuple[int, int]:
    """The first position and the length of a run of stays that takes in the village."""
    position, count = _position(rows, doctor, village), rows[doctor, COUNT]
    length = 1 + below(random, min(count, _MOST_REMOVED))
    return max(FIRST, min(position - below(random, length), FIRST + count - length)), length


@inner
def _remove(rows: Integers, marks: Integers, doctor: int, position: int) -> None:
    village = take(rows, doctor, position) >> VILLAGE_SHIFT
    marks[DOCTOR_OF, village] = -1
    marks[REMOVED, marks[COUNTERS, REMOVED_COUNT]] = village
    marks[COUNTERS, REMOVED_COUNT] += 1


@inner
def _exchange(rules: Rules, state: State, seed: int, partner: int) -> None:
    """Two doctors swap stretches of their months, which keeps a group of neighbouring villages together."""
    rows, saved, marks, costs, _, random = state
    spare, one, two = len(rows) - 1, marks[DOCTOR_OF, seed], marks[DOCTOR_OF, partner]
    first_one, length_one = _stretch(rows, one, seed, random)
    first_two, _ = _stretch(rows, two, partner, random)
    load = 0
    for position in range(first_one, first_one + length_one):
        load += rules.places[rows[one, position] >> VILLAGE_SHIFT, HALF_DAYS]
    length_two = 0
    while first_two + length_two < FIRST + rows[two, COUNT] and load > 0:
        load -= rules.places[rows[two, first_two + length_two] >> VILLAGE_SHIFT, HALF_DAYS]
        length_two += 1
    if max(rows[one, COUNT] + length_two, rows[two, COUNT] + length_one) >= MOST_STAYS:
        return
    touch(rows, saved, marks, costs, one)
    touch(rows, saved, marks, costs, two)
    for index in range(length_one):
        rows[spare, index] = take(rows, one, first_one)
    shift, step = below(random, WEEKS), below(random, 2)
    for index in range(length_two):
        stay = take(rows, two, first_two)
        put(rows, one, first_one + step * index, shifted(stay, shift))
        marks[DOCTOR_OF, stay >> VILLAGE_SHIFT] = one
    step = below(random, 2)
    for index in range(length_one):
        put(rows, two, first_two + step * index, shifted(rows[spare, index], -shift % WEEKS))
        marks[DOCTOR_OF, rows[spare, index] >> VILLAGE_SHIFT] = two


@inner
def _rearrange(state: State, seed: int) -> None:
    """Move a stretch of one month: reversed, to other weeks, or to another time of the week."""
    rows, saved, marks, costs, _, random = state
    spare, doctor = len(rows) - 1, marks[DOCTOR_OF, seed]
    touch(rows, saved, marks, costs, doctor)
    first, length = _stretch(rows, doctor, seed, random)
    for index in range(length):
        rows[spare, index] = take(rows, doctor, first)
    if below(random, 2):
        first = FIRST + below(random, rows[doctor, COUNT] + 1)
    shift, step = below(random, 2) * below(random, WEEKS), below(random, 2)
    for index in range(length):
        put(rows, doctor, first + step * index, shifted(rows[spare, index], shift))


@inner
def _move_base(roads: Roads, rules: Rules, state: State, seed: int, other: int) -> None:
    """Move a doctor to a base near the seed. If that makes too many bases, close one and rehouse its doctors."""
    rows, saved, marks, costs, scratch, random = state
    doctors = len(rows) - 1
    base = rules.near_bases[seed, int(chance(random) ** 2 * rules.near_bases.shape[1])]
    if below(random, 3) == 0:
        base = rows[other, BASE]
    doctor = marks[DOCTOR_OF, seed]
    afresh = chance(random) < _FRESH_MOVES
    if afresh:
        doctor = below(random, doctors)
    elif below(random, 2):  # a doctor with nothing to do, if one is at hand
        offset = below(random, doctors)
        for index in range(min(doctors, 50)):
            if rows[(offset + index) % doctors, COUNT] == 0:
                doctor = (offset + index) % doctors
    if doctor < rules.pinned:
        return
    closing = rows[doctor, BASE] if below(random, 2) else rows[below(random, doctors), BASE]
    for pinned in range(rules.pinned):
        if (
            rows[pinned, BASE] == closing
            and marks[STAFF, base] == 0
            and marks[COUNTERS, OPEN_COUNT] >= rules.most_bases
        ):
            return
    touch(rows, saved, marks, costs, doctor)
    set_base(rows, marks, doctor, base)
    while afresh and rows[doctor, COUNT]:
        _remove(rows, marks, doctor, FIRST + rows[doctor, COUNT] - 1)
    if marks[COUNTERS, OPEN_COUNT] <= rules.most_bases:
        return
    for doctor in range(doctors):
        if rows[doctor, BASE] == closing:
            touch(rows, saved, marks, costs, doctor)
            best, least_km = base, 1e300
            for trial in range(min(doctors, 8) + 1):
                choice = base if trial == 0 else rows[(doctor + trial) % doctors, BASE]
                if choice != closing:
                    rows[doctor, BASE] = choice
                    km = lay_out(roads, rows, doctor, scratch)
                    if km < least_km:
                        best, least_km = choice, km
            rows[doctor, BASE] = closing
            set_base(rows, marks, doctor, best)
