"""Figures from Savaşer, S. (2017), Periodic location routing problem: an application of mobile health services in
rural areas, MSc thesis, Bilkent University. The thesis prints no distances, so the places here are invented."""

from collections import Counter

import pytest

from planning.planners.doctors.plan import DoctorsPlan, plan_of
from planning.planners.doctors.planner import PLANNER
from tests.planning.planners.doctors.brute_force import problem_of
from tests.situations import random_situation

SIZES = (12, 8, 4, 2, 1)
# Appendix A, by table and instance: the villages of each of SIZES, then the doctors and the bases.
APPENDIX = {
    "A.1": (
        (2, 4, 6, 0, 0, 2, 1), (4, 2, 3, 1, 2, 2, 1), (4, 2, 3, 1, 2, 2, 2), (5, 1, 2, 0, 4, 2, 1),
        (3, 3, 4, 2, 0, 2, 2), (7, 4, 1, 0, 0, 3, 1), (8, 2, 2, 0, 0, 3, 1), (3, 3, 3, 1, 2, 2, 1),
        (3, 3, 3, 1, 2, 2, 2), (7, 3, 1, 1, 0, 3, 2), (7, 3, 1, 1, 0, 3, 3), (4, 1, 2, 3, 2, 2, 1),
        (4, 1, 2, 3, 2, 2, 2), (7, 2, 1, 2, 0, 3, 2), (7, 2, 1, 2, 0, 3, 3), (1, 6, 3, 2, 0, 2, 1),
        (1, 6, 3, 2, 0, 2, 2), (1, 7, 1, 2, 1, 2, 1), (1, 7, 1, 2, 1, 2, 2), (0, 8, 2, 2, 0, 2, 1),
        (1, 5, 6, 0, 0, 2, 2), (0, 1, 7, 0, 4, 2, 1), (0, 1, 7, 0, 4, 2, 2), (0, 0, 8, 2, 2, 2, 1),
        (1, 1, 1, 6, 3, 1, 1), (0, 2, 2, 7, 1, 1, 1), (0, 2, 1, 8, 1, 1, 1), (1, 1, 2, 2, 6, 1, 1),
        (2, 0, 1, 2, 7, 1, 1), (1, 1, 2, 0, 8, 1, 1),
    ),
    "A.2": (
        (3, 5, 7, 5, 6, 3, 1), (3, 5, 7, 5, 6, 3, 2), (7, 6, 4, 3, 6, 4, 2), (7, 6, 4, 3, 6, 4, 3),
        (3, 4, 7, 7, 5, 3, 1), (3, 4, 7, 7, 5, 3, 2), (5, 7, 6, 4, 4, 4, 2), (6, 4, 6, 6, 4, 4, 2),
        (6, 4, 6, 6, 4, 4, 3), (8, 7, 4, 5, 2, 5, 3),
    ),
    "A.3": (
        (5, 8, 11, 11, 10, 5, 2), (5, 8, 11, 11, 10, 5, 3), (7, 11, 10, 11, 6, 6, 3), (7, 11, 10, 11, 6, 6, 4),
        (5, 12, 11, 11, 6, 6, 3), (5, 12, 11, 11, 6, 6, 4), (9, 12, 10, 8, 6, 7, 5), (3, 7, 13, 15, 7, 5, 3),
        (5, 12, 7, 11, 10, 6, 3), (5, 12, 7, 11, 10, 6, 4),
    ),
}  # fmt: skip
# The schedules, with the instance that each is for: a row for each doctor, with the village of each half-day by week.
SCHEDULES = {
    ("6.7", "A.1", 1): (
        ("5 5 11 11 10 10 3 3 6 6", "5 5 7 7 9 9 3 3 6 6",
         "5 5 11 11 10 10 3 3 6 6", "5 5 7 7 9 9 3 3 6 6"),
        ("1 1 1 4 4 2 2 2 8 8", "1 1 1 4 4 2 2 2 12 12",
         "1 1 1 4 4 2 2 2 8 8", "1 1 1 4 4 2 2 2 12 12"),
    ),
    ("6.8", "A.2", 2): (
        ("1 1 1 3 12 12 2 2 16 16", "1 1 1 8 8 15 2 2 16 16",
         "1 1 1 7 12 12 2 2 16 16", "1 1 1 8 8 15 2 2 16 16"),
        ("25 25 25 13 13 22 11 11 5 5", "25 25 25 21 21 20 11 11 5 5",
         "25 25 25 13 13 22 11 11 5 5", "25 25 25 21 21 20 11 11 5 5"),
        ("6 6 18 18 24 24 19 19 19 17", "10 10 23 23 24 24 19 19 19 4",
         "6 6 18 18 24 24 19 19 19 26", "10 10 9 14 24 24 19 19 19 4"),
    ),
    ("6.9", "A.3", 1): (
        ("31 31 31 12 11 21 24 24 35 35", "31 31 31 12 25 25 24 24 35 35",
         "31 31 31 12 1 21 24 24 35 35", "31 31 31 12 25 25 24 24 35 35"),
        ("44 44 44 41 40 3 3 32 26 29", "44 44 44 8 8 3 3 15 15 9",
         "44 44 44 18 18 3 3 32 7 29", "44 44 44 8 8 3 3 15 15 9"),
        ("23 23 23 42 43 45 45 13 38 38", "23 23 23 17 17 2 2 13 38 38",
         "23 23 23 42 43 45 45 13 38 38", "23 23 23 17 17 2 2 13 38 38"),
        ("27 27 27 37 37 39 39 6 6 28", "27 27 27 37 37 39 39 33 33 20",
         "27 27 27 37 37 39 39 34 34 28", "27 27 27 37 37 39 39 33 33 20"),
        ("14 14 14 30 4 4 36 36 5 16", "14 14 14 30 4 4 36 36 19 19",
         "14 14 14 30 4 4 36 36 5 16", "14 14 14 30 4 4 36 36 19 19"),
    ),
}  # fmt: skip

INSTANCES = [(table, number) for table, rows in APPENDIX.items() for number in range(1, len(rows) + 1)]


def problem_with(visits, **settings):
    return problem_of(random_situation(0, len(visits), 5, village_columns={"visits": visits}), **settings)


@pytest.mark.parametrize(("table", "number"), INSTANCES)
def test_the_doctors_needed_are_those_of_appendix_a(table, number):
    *counts, doctors, _ = APPENDIX[table][number - 1]
    visits = [size for size, count in zip(SIZES, counts, strict=True) for _ in range(count)]
    if table == "A.1" and number in (22, 23, 24):  # the thesis gives two doctors to visits that fit into one month
        assert sum(visits) <= 40
        doctors -= 1
    problem = problem_with(visits)
    assert problem.is_settled and problem.doctors == doctors
    assert not PLANNER.evaluate(problem, plan_of(problem.places, problem.packed), {}).breaches


@pytest.mark.parametrize(("name", "table", "number"), SCHEDULES)
def test_the_printed_schedules_keep_our_rules(name, table, number):
    *counts, doctors, bases = APPENDIX[table][number - 1]
    months = [
        [[f"V{village}" for village in week.split()] for week in month] for month in SCHEDULES[name, table, number]
    ]
    half_days = Counter(village for month in months for week in month for village in week)
    visits = [half_days[f"V{village + 1}"] for village in range(sum(counts))]
    if name == "6.9":  # as printed it lacks villages 10 and 22, and two others have their half-days
        assert not half_days["V10"] and not half_days["V22"]
        counts[3:] = counts[3] + 2, counts[4] - 4
    assert [visits.count(size) for size in SIZES] == counts

    def judged():
        plan = DoctorsPlan(doctors=[{"base": f"F{1 + n % bases}", "weeks": month} for n, month in enumerate(months)])
        return PLANNER.evaluate(problem_with(visits, bases=bases), plan, {})

    figures = {figure.key: figure.value for figure in judged().figures}
    assert not judged().breaches
    assert (figures["doctors"], figures["bases"], figures["busy"]) == (doctors, bases, 1)
    months[0][0].reverse()
    assert judged().breaches
