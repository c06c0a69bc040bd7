"""What in the data bears on a plan. Every command, page and export gives them from here."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from geodata.language.messages import in_english, tr, trn
from geodata.region import Finding, Places
from geodata.travel.ferries import ferry_km
from geodata.wording import joined
from planning.contract.result import DataFinding, Result
from planning.contract.scenario import Scenario
from planning.contract.work import Work
from planning.runtime.loading import findings_for, geography_for, yardstick_for

_WHOLE_FILE_SHARE = 0.05  # of the people, that a finding is ranked as affecting if it names neither people nor places


def cautions_for(scenario: Scenario) -> tuple[Finding, ...]:
    return worst_first(findings_for(scenario), geography_for(scenario).region.places)


def worst_first(findings: Iterable[Finding], places: Places) -> tuple[Finding, ...]:
    """What needs the user, and then what was assumed about people, each by the number of people affected."""
    everyone = max(float(places.population.sum()), 1)

    def share(finding: Finding) -> float:
        if finding.people:
            return finding.people / everyone
        return len(finding.points) / max(len(places), 1) or _WHOLE_FILE_SHARE

    bearing = {
        in_english(finding.message): finding
        for finding in findings
        if finding.level == "attention" or (finding.level == "note" and finding.people > 0)
    }
    return tuple(
        sorted(
            bearing.values(),
            key=lambda finding: (finding.level != "attention", -share(finding)),
        )
    )


def caution_lines(
    cautions: Sequence[Finding], most: int | None = None, area: str = "", *, advice: bool = False
) -> list[str]:
    """A line for each of the first `most`, and one that counts the rest. `advice` adds what to put in a scenario."""
    lines = [_line(finding, area, advice=advice) for finding in cautions[:most]]
    if left := len(cautions) - len(lines):
        lines.append(
            trn(
                "The Data page and the report have {count:,.0f} more finding about the data.",
                "The Data page and the report have {count:,.0f} more findings about the data.",
                left,
            )
        )
    return lines


def _line(finding: Finding, area: str, *, advice: bool) -> str:
    words = {"area": area, "message": finding.with_advice if advice else finding.message}
    if finding.level == "attention":
        return tr("Check the data of {area}: {message}", **words) if area else tr("Check the data: {message}", **words)
    return tr("Note on {area}: {message}", **words) if area else tr("Note: {message}", **words)


def ferry_warnings(scenario: Scenario, *works: Work) -> tuple[str, ...]:
    """To a planner a ferry is one more road, which is always there to be driven."""
    days = (day for work in works for team in work.teams for day in team.days)
    trips = [trip for day in days for trip in pairwise([day.start, *(stop.place for stop in day.stops)])]
    geography = geography_for(scenario)
    km = ferry_km(geography, trips, scenario.season_in_force)
    if not km.any():
        return ()
    crossing = {frozenset(trip): trip for trip, afloat in zip(trips, km.tolist(), strict=True) if afloat}
    names = geography.region.places.names
    legs = [tr("from {start} to {end}", start=names[start], end=names[end]) for start, end in crossing.values()]
    return (
        tr(
            "The driving includes {km:,.1f} km by ferry, on the way {legs}. Timetables, waiting and fares are not "
            "counted. If the team cannot take a ferry, close it as you would a road.",
            km=float(km.sum()),
            legs=joined(legs, most=3),
        ),
    )


def with_cautions(result: Result, scenario: Scenario) -> Result:
    """The result as it is handed to a user or a program: with what they must know of the data and of the plan.

    Its figures gain the yardstick's, and it carries the plans that it builds on.
    """
    findings = tuple(
        DataFinding(kind=each.kind, level=each.level, message=each.message, people=each.people)
        for each in cautions_for(scenario)
    )
    if result.plan is None:
        return result.model_copy(update={"findings": findings})
    yardstick = yardstick_for(scenario, result)
    stage = yardstick.stage
    description = stage.planner.describe(stage.problem, stage.plan, {})
    return result.model_copy(
        update={
            "findings": findings,
            "warnings": (*description.warnings, *ferry_warnings(scenario, stage.work)),
            "suggestions": description.suggestions,
            "figures": result.figures | yardstick.values,
            "builds_on": tuple(each.result for each in stage.earlier),
        }
    )
