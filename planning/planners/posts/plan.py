"""A plan of posts, in the form of the plan file."""

from planning.contract.planner import PlanPart


class SeasonPlan(PlanPart):
    """The posts operated in one season, and the post of each place that is inhabited then."""

    operated: tuple[str, ...] = ()
    assignment: dict[str, str] = {}  # noqa: RUF012 (pydantic copies defaults)


class PostsPlan(PlanPart):
    """A post goes by its site's id, or by `village:ID` at a village that shares its id with a facility."""

    open: tuple[str, ...]
    seasons: dict[str, SeasonPlan]
