"""The automatic method."""

from planning.doctors.limits import begin
from planning.doctors.plan import DoctorsPlan
from planning.doctors.problem import Problem
from planning.search import Search


def solve(problem: Problem, search: Search[DoctorsPlan]) -> None:
    begin(problem, search)
