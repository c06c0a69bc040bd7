"""A plan as the wall calendar that a manager keeps: a row for each doctor and week, a column for each half-day."""

import re

import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import in_every_language, join, tr, tr_later
from geodata.region import Places
from planning.contract.situation import find_place, unmistakable
from planning.planners.doctors.month.patterns import MONTH, WEEK, WEEKS
from planning.planners.doctors.month.time_names import HALF_DAYS, doctor_name
from planning.planners.doctors.plan import FREE, Doctor, DoctorsPlan, months_of
from planning.planners.doctors.problem import Problem

_DOCTOR, _BASE, _WEEK = tr_later("Doctor"), tr_later("Base"), tr_later("Week")
_EVERY_WEEK = tr_later("every week")
_ALL, _TO = tr_later("all"), tr_later("to")
ROWS_HELP = tr_later(
    "Give each doctor a row for each week, and write the village's name or id under each half-day. "
    'Week is 1 to 4, several such as "1 and 3", or empty for every week. An empty Doctor means the one above. '
    "A doctor with no Base starts from the nearest facility."
)


def to_rows(problem: Problem, plan: DoctorsPlan) -> pd.DataFrame:
    places = problem.places
    words = unmistakable(places, "villages") | unmistakable(places, "facilities") | {FREE: ""}
    rows = [
        (str(doctor_name(doctor)), words[month.base], at // WEEK + 1, *(words[v] for v in month.cells[at : at + WEEK]))
        for doctor, month in enumerate(months_of(places, plan))
        for at in range(0, MONTH, WEEK)
    ]
    return pd.DataFrame(rows, columns=list(map(str, (_DOCTOR, _BASE, _WEEK, *HALF_DAYS))))


def from_rows(problem: Problem, rows: pd.DataFrame) -> DoctorsPlan:
    months: dict[str, list[int]] = {}
    bases: dict[str, int] = {}
    faults: list[str] = []
    doctor = ""
    for number, row in zip(rows.index, rows.fillna("").to_dict("records"), strict=True):
        texts = {str(column): str(text).strip() for column, text in row.items()}
        if any(texts.values()):
            doctor = texts.get(str(_DOCTOR)) or doctor
            try:
                _read_row(problem.places, texts, tr("Row {row}", row=number), doctor, months, bases)
            except InputError as error:
                faults += error.faults
    if faults:
        raise InputError(*faults)
    ids, km, count = problem.places.ids, problem.travel.drive_km, len(problem.visits)
    doctors = []
    for doctor, cells in months.items():
        if visited := [village for village in cells if village != FREE]:
            base = bases.get(doctor, count + int(km[count:, visited].sum(axis=1).argmin()))
            keys = [None if village == FREE else ids[village] for village in cells]
            weeks = tuple(tuple(keys[at : at + WEEK]) for at in range(0, MONTH, WEEK))
            doctors.append(Doctor(base=ids[base], weeks=weeks))
    return DoctorsPlan(doctors=tuple(doctors))


def _read_row(
    places: Places, texts: dict[str, str], where: str, doctor: str, months: dict[str, list[int]], bases: dict[str, int]
) -> None:
    if not doctor:
        raise InputError(tr("{where} names no doctor. Write a name or a number under Doctor.", where=where))
    cells = months.setdefault(doctor, [FREE] * MONTH)
    if text := texts.get(str(_BASE)):
        base = find_place(places, "facilities", text, where)
        if bases.setdefault(doctor, base) != base:
            raise InputError(
                tr(
                    '{where} gives "{doctor}" a second base. Use one base for all of a doctor\'s weeks.',
                    where=where,
                    doctor=doctor,
                )
            )
    weeks = _weeks(texts.get(str(_WEEK), ""), where)
    for slot, half_day in enumerate(HALF_DAYS):
        if text := texts.get(str(half_day)):
            village = find_place(places, "villages", text, join(", ", [where, half_day]))
            for week in weeks:
                if cells[week * WEEK + slot] not in (FREE, village):
                    raise InputError(
                        tr(
                            '{where}: "{doctor}" has two villages on {half_day} of week {week}. Keep one.',
                            where=where,
                            doctor=doctor,
                            half_day=half_day,
                            week=week + 1,
                        )
                    )
                cells[week * WEEK + slot] = village


def _weeks(text: str, where: str) -> list[int]:
    if text.casefold() in ("", "every", *in_every_language(_ALL), *in_every_language(_EVERY_WEEK)):
        return list(range(WEEKS))
    to = "|".join(map(re.escape, ["-", "–", *in_every_language(_TO)]))
    spelt_out = re.sub(rf"([1-4])\s*(?:{to})\s*([1-4])", _spell_out, text.casefold().removesuffix(".0"))
    weeks = [int(number) - 1 for number in re.findall(r"\d{1,9}", spelt_out)]
    if not weeks or not all(0 <= week < WEEKS for week in weeks):
        raise InputError(
            tr(
                '{where}: the week cannot be "{text}". Use 1, 2, 3 or 4, or leave it empty for every week.',
                where=where,
                text=text,
            )
        )
    return weeks


def _spell_out(span: re.Match[str]) -> str:
    return " ".join(map(str, range(int(span[1]), int(span[2]) + 1)))
