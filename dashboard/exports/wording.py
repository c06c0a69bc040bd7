"""Sentences that several exports share: titles, what is proven, and where the data came from."""

import math
from dataclasses import replace
from datetime import date
from importlib.metadata import version

from dashboard.exports.subject import Subject
from dashboard.views.described_plan import DescribedPlan, season_words
from dashboard.views.district_plan import DistrictPlan
from dashboard.views.sensitivity import within_sentence
from geodata.language.messages import compose, join, tr, tr_later, trn
from geodata.region import Finding
from geodata.settings import ALL_SEASONS
from geodata.wording import season_name
from planning.contract.description import Choice
from planning.contract.evaluation import Figure
from planning.contract.result import ENTERED
from planning.district.chain import out_of_date
from planning.runtime.cautions import caution_lines, worst_first

_CHANGED = tr_later("Not proven for these data and settings")
_EVERYTHING = "all"  # the value of a choice that leaves nothing out


def title(subject: Subject) -> str:
    if subject.comparison:
        return tr("{title}: two plans compared", title=subject.comparison.title)
    return subject.described.description.headline


def subtitle(subject: Subject) -> str:
    part = tr("The map shows part of the area, and the figures are for all of it") if subject.bounds else ""
    if subject.comparison:
        return join(" ", [subject.comparison.summary, part])
    described = subject.described
    parts = [
        described.planner.title,
        described.name,
        *circumstances(described, every_option=subject.side_by_side),
        quality(described),
        described.not_reached,
    ]
    return join(" · ", [*parts, part])


def season(described: DescribedPlan) -> list[str]:
    """The season of the roads, unless there are none, or the plan has seasons of its own."""
    name = described.scenario.season_in_force
    if described.is_plan and (described.geography.basis != "roads" or described.planner.seasons(described.problem)):
        return []
    return [season_words(name) if name == ALL_SEASONS else tr("Season: {season}", season=season_name(name))]


def circumstances(described: DescribedPlan, *, every_option: bool = False) -> list[str]:
    """The season and the view, where they matter."""
    parts = season(described)
    for choice in described.description.choices:
        words = choice.options.get(choice.value, choice.value)
        if (
            choice.value != _EVERYTHING
            and not (every_option and choice.side_by_side)
            and _changes_map(described, choice)
        ):
            repeats = str(choice.label).casefold() in str(words).casefold()
            parts.append(words if repeats else tr("{plan}: {words}", plan=choice.label, words=words))
    return parts


def _changes_map(described: DescribedPlan, choice: Choice) -> bool:
    others = [value for value in choice.options if value != choice.value][:2]
    views = (replace(described, view={**described.view, choice.key: value}) for value in others)
    return choice.overrides or any(other.description.layers != described.description.layers for other in views)


def panel_caption(described: DescribedPlan) -> str:
    sentences = str(described.description.headline).rstrip("."), described.not_reached, quality(described)
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def main_figures(described: DescribedPlan) -> list[Figure]:
    return [figure for figure in described.evaluation.figures if figure.main]


def quality(described: DescribedPlan) -> str:
    """What is proven about the plan as it is shown. A proof for other data or settings is not repeated."""
    if described.is_whole and not doubt(described):
        return tr("Made in steps")
    if not described.is_plan:
        return str(described.quality).rstrip(".")
    return _CHANGED if not described.evaluation.breaches and _has_changed(described) else described.quality


def verdict(described: DescribedPlan) -> str:
    """`quality` as a sentence, or nothing where `doubt` speaks instead."""
    if not described.is_plan:
        return described.quality
    if doubt(described) or described.is_whole:
        return ""
    result = described.proven
    if result.method == ENTERED:
        return tr("The plan was entered from a spreadsheet.")
    if result.status == "optimal" and result.objective is None:
        return compose("{quality}.", quality=result.quality)
    if result.status == "optimal":
        return tr("The plan is proven to be the best possible.")
    if result.gap is None or result.gap >= 1:
        return tr("The plan is the best found so far.")
    return tr("The plan is proven to be {within}.", within=within_sentence(result.quality))


def doubt(described: DescribedPlan) -> str:
    """Why the plan cannot be taken as it was solved, or nothing if it can."""
    if not described.is_plan:
        return ""
    if stale := out_of_date(described.scenario):
        return stale
    if breaches := described.evaluation.breaches:
        return trn(
            "This plan breaks {count:,.0f} rule under these data and settings, so nothing is proven "
            "about it. Solve again for a plan that fits.",
            "This plan breaks {count:,.0f} rules under these data and settings, so nothing is proven "
            "about it. Solve again for a plan that fits.",
            len(breaches),
        )
    if _has_changed(described):
        return tr(
            "The data or the settings have changed since this plan was made. It still keeps every rule and its "
            "figures were worked out afresh, but a better plan may now exist. Solve again to find out."
        )
    return ""


def proof(described: DescribedPlan) -> str:
    """What `quality` means, for a reader who has not met it before."""
    if not described.is_plan:
        return ""
    if reason := doubt(described):
        return reason
    if described.is_whole:
        return tr(
            "Each plan keeps its own rules, and the table of steps says how good it is. Another order or mix of "
            "plans may do better."
        )
    result = described.proven
    if result.status == "optimal" and result.objective is None:
        return tr("The search has shown that no other plan is better on one aim without being worse on another.")
    if result.status == "optimal":
        return tr("The search has shown that no plan that keeps the same rules is better, to within 0.01%.")
    if result.front_proof:
        return result.front_proof.explanation
    if result.gap is not None and result.gap < 1:
        return tr(
            "The search has shown that no plan that keeps the same rules can beat this one by more than that. This "
            "plan may well be the best already; a longer search may prove it so, or improve it."
        )
    return tr("This plan keeps every rule, but there is no proof of how near it is to the best possible.")


def reach(described: DescribedPlan) -> str:
    """Who is left out."""
    if not (described.is_plan or described.not_reached):
        return tr("Everybody has a route to care.")
    return (
        compose("{words}.", words=described.not_reached)
        if described.not_reached
        else tr("No village that needs this service is left out.")
    )


def cautions(subject: Subject, most: int | None = None) -> list[str]:
    """What in the data bears on the plan, or on either of two plans."""
    return caution_lines(findings(subject), most)


def findings(subject: Subject) -> tuple[Finding, ...]:
    return worst_first((each for plan in subject.plans for each in plan.cautions), subject.described.places)


def file_description(subject: Subject) -> str:
    """For a data file that has one place for words about the whole."""
    warnings = [
        words for plan in subject.plans for words in (reach(plan), doubt(plan), *plan.description.warnings) if words
    ]
    return join(" ", [*dict.fromkeys(warnings), *cautions(subject), credits(subject)])


def credits(subject: Subject) -> str:
    """The data's own credits, or else the names of its files."""
    given = [str(credit).rstrip(".") for described in subject.plans for credit in described.geography.region.credits]
    files = [path.name for described in subject.plans for path in described.scenario.data.paths_of()]
    return tr("Data: {sources}.", sources="; ".join(dict.fromkeys(given)) or ", ".join(dict.fromkeys(files)))


def distances(described: DescribedPlan) -> str:
    if not described.is_plan:
        return described.notes[0]
    detour = described.scenario.travel.detour
    return {
        "roads": tr("Distances follow the roads."),
        "table": tr("Distances come from a travel table."),
        "straight": tr("Distances are straight lines × {detour:g}.", detour=detour)
        if detour != 1
        else tr("Distances are straight lines."),
    }[described.geography.basis]


def map_note(subject: Subject) -> str:
    plane = tr("Positions are kilometres on a plane, not on a map, so north is unknown.")
    projection = plane if subject.described.places.plane else "Mercator, WGS\u00a084."
    return f"{credits(subject)} {distances(subject.described)} {projection}"


def today() -> str:
    return compose("{day:long}", day=date.today())


def maker() -> str:
    return f"CareReach {version('carereach')}"


def _has_changed(described: DescribedPlan) -> bool:
    result, scenario = described.result, described.scenario
    if out_of_date(scenario):
        return True
    if isinstance(described, DistrictPlan):
        return any(map(_has_changed, described.steps))
    now, settings = scenario.parameters.model_dump(mode="json"), scenario.parameters.settings()
    moved = [key for key, value in result.parameters.items() if key in now and now[key] != value]
    if any(settings[key].resolves for key in moved) or result.season not in ("", scenario.season_in_force):
        return True
    if "locks" in result.model_fields_set and set(result.locks) != set(scenario.locks):
        return True
    if moved:  # only how the plan is read, which moves its figures too
        return False
    evaluation = (
        described.planner.evaluate(described.problem, described.plan, {}) if described.view else described.evaluation
    )
    pairs = [(result.figures.get(figure.key), figure.value) for figure in evaluation.figures]
    return any(
        then is not None and value is not None and not math.isclose(then, value, rel_tol=1e-6, abs_tol=1e-6)
        for then, value in [*pairs, (result.objective, evaluation.objective)]
    )
