"""The plan as it stands in the plan file."""

from planning.contract.planner import PlanPart


class Day(PlanPart):
    """A loop (its depot, then the villages in order), a move to another depot, or neither: a day of rest."""

    route: tuple[str, ...] | None = None
    move: str | None = None


class Clinic(PlanPart):
    start: str
    days: tuple[Day, ...]


class ClinicsPlan(PlanPart):
    depots: tuple[str, ...]
    clinics: tuple[Clinic, ...]
