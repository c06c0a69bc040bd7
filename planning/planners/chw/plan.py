"""The plan as it stands in a plan file, with villages by id."""

from pydantic import NonNegativeInt

from planning.contract.planner import PlanPart


class PlannedDay(PlanPart):
    """`route` starts at the base, and the way back is implied. A village with no visit is only passed through."""

    route: tuple[str, ...]
    visits: dict[str, NonNegativeInt]


class PlannedSupervisor(PlanPart):
    base: str
    days: tuple[PlannedDay, ...] = ()


class ChwPlan(PlanPart):
    """`chws` counts the workers who live in each village, and `assignment` gives each village its workers' home."""

    chws: dict[str, NonNegativeInt]
    assignment: dict[str, str]
    supervisors: tuple[PlannedSupervisor, ...]
