"""Write any export, chosen by the file's extension."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from dashboard.exports import wording
from dashboard.exports.subject import Subject
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import district_plan, step_named
from dashboard.views.fieldwork.budget import budget_summary, unset_prices
from dashboard.views.fieldwork.changes import calendar_notes
from dashboard.views.fieldwork.fieldwork import require_start
from dashboard.views.logo import logo_png
from dashboard.views.reach import CIRCLES, PATHS, REACH
from dashboard.views.scene import Bounds
from geodata.errors import InputError, suggest
from geodata.files import replacing
from geodata.language.messages import join, tr
from geodata.longitudes import beyond, unwrapped
from planning.contract.description import Choice, Role
from planning.contract.result import Result
from planning.contract.scenario import Scenario
from planning.district.chain import with_earlier_of
from planning.runtime.cautions import caution_lines

# What each extension can hold. The first is its usual content.
KINDS = {
    ".png": ("map",),
    ".svg": ("map",),
    ".pdf": ("report", "map", "sheets", "catchments", "notices"),
    ".docx": ("report", "notices"),
    ".html": ("map", "report"),
    ".xlsx": ("data", "microplan"),
    ".zip": ("data", "calendars"),
    ".ics": ("calendars",),
    **dict.fromkeys((".csv", ".gpkg", ".geojson", ".gpx", ".kml"), ("data",)),
}
_OF_PLANS = ("catchments", "notices", "microplan", "calendars")  # kinds that access today does not have
_OF_ANY = ("map", "report", "data")  # the only kinds that the whole district's plan has
SIZES = ("a4", "slide")
ON_THE_GLOBE = (".geojson", ".gpx", ".kml")  # these hold nothing but longitude and latitude
_drawing = threading.Lock()  # matplotlib's settings belong to the process, and each browser tab is a thread


def export_plan(
    scenario: Scenario,
    result: Result,
    path: str | Path,
    *,
    kind: str | None = None,
    size: str = "a4",
    table: str | None = None,
    view: Mapping[str, str] | None = None,
    bounds: Bounds | None = None,
    team: int | None = None,
    step: str | None = None,
) -> tuple[str, ...]:
    """Write a map, a report or the data of a plan, judged under `scenario`. Returns any warnings.

    Of a plan that builds on others, they show the whole district's plan, or only that of the planner `step`.
    What is for the field is always one step's, and by default the last.
    """
    if result.plan is None:
        raise InputError(
            join(" ", [tr("There is no plan to export. {quality}.", quality=result.quality), result.reason])
        )
    described = DescribedPlan(with_earlier_of(scenario, result), result)
    described = step_named(described, step) if step else described
    if view:
        described = replace(described, view=dict(view))
        _check_view(described)
    if scenario.builds_on and not step and checked_kind(Path(path), kind, size, table, team) in _OF_ANY:
        described = district_plan(described)
    if bounds:
        _check_bounds(described, bounds)
    checked_kind(Path(path), kind, size, table, team)
    if team is not None and not 1 <= team <= (teams := len(described.work.teams)):
        raise InputError(
            tr("There is no team {team}. The number of teams in this plan is {teams}.", team=team, teams=teams)
        )
    subject = Subject(described, bounds=bounds, team=None if team is None else team - 1)
    return export(subject, Path(path), kind=kind, size=size, table=table)


def export(
    subject: Subject,
    path: Path,
    *,
    kind: str | None = None,
    size: str = "a4",
    table: str | None = None,
    progress: Callable[[float], object] = lambda done: None,
) -> tuple[str, ...]:
    """Write the whole file or none of it, and return any warnings."""
    kind = checked_kind(path, kind, size, table)
    if kind in _OF_PLANS and not subject.described.is_plan:
        raise InputError(tr('Only a plan can be written as "{kind}". Export one from a planner.', kind=kind))
    if subject.described.places.plane and path.suffix.lower() in ON_THE_GLOBE:
        raise InputError(
            tr(
                "A {suffix} file needs longitude and latitude, and these places are kilometres on a plane. "
                "Export a .gpkg file instead.",
                suffix=path.suffix,
            )
        )
    plans = list(zip("AB", subject.plans, strict=False))
    said = [(letter, doubt) for letter, plan in plans if (doubt := wording.doubt(plan))]
    said += [(letter, words) for letter, plan in plans for words in plan.description.warnings]
    doubts = [
        tr("Plan {letter}: {words}", letter=letter, words=words) if subject.comparison else words
        for letter, words in said
    ]
    doubts += data_warnings(subject)
    if kind in (*_OF_PLANS, "sheets") and subject.described.is_plan:
        doubts += _field_warnings(subject.described, kind)
    with replacing(path) as scratch:
        if kind in ("data", "microplan", "calendars"):
            _write_data(subject, scratch, table) if kind == "data" else _write_microplan(subject, scratch, kind)
            return tuple(doubts)
        return (*doubts, *_draw(subject, scratch, kind, size, progress))


def data_warnings(subject: Subject) -> list[str]:
    return caution_lines([each for each in wording.findings(subject) if each.level == "attention"])


def check_settings(scenario: Scenario, kind: str) -> None:
    """What the export will need of the scenario, so that a mistake is reported before any solving."""
    logo_png(scenario.report)
    if kind == "calendars":
        require_start(scenario.calendar)


def _field_warnings(described: DescribedPlan, kind: str) -> list[str]:
    field = described.fieldwork
    warnings = [] if kind == "catchments" else list(calendar_notes(field))
    if kind in ("notices", "microplan") and field.work.teams and not field.schedule.dated:
        warnings.append(tr("The calendar has no first day, so days have numbers instead of dates."))
    if kind == "microplan":
        warnings += [budget_summary(field)] if field.budget.missing else []
        warnings += unset_prices(field)
    return warnings


def checked_kind(path: Path, kind: str | None, size: str, table: str | None, team: int | None = None) -> str:
    """What the file will hold. It needs no plan, so a mistake is reported before any solving."""
    suffix = path.suffix.lower()
    if suffix not in KINDS:
        raise InputError(
            tr(
                "Cannot tell what to write from the name {file}. End it with one of {endings}.",
                file=path.name,
                endings=", ".join(KINDS),
            )
        )
    if kind and kind not in KINDS[suffix]:
        fitting = ", ".join(each for each, kinds in KINDS.items() if kind in kinds)
        fix = tr("End the name with {endings}.", endings=fitting) if fitting else suggest(kind, KINDS[suffix])
        raise InputError(tr('A {suffix} file cannot hold "{kind}". {hint}', suffix=suffix, kind=kind, hint=fix))
    if size not in SIZES:
        raise InputError(tr('There is no map size "{size}". {hint}', size=size, hint=suggest(size, SIZES)))
    if table and suffix != ".csv":
        raise InputError(
            tr("Only a .csv file holds one chosen table. Leave the table out, or write {name}.csv.", name=path.stem)
        )
    if team is not None and suffix != ".ics" and kind != "sheets":
        raise InputError(tr("Only a .ics calendar or the field sheets can be for one team. Leave the team out."))
    # Reports and field sheets are always A4, so a slide can only be the map.
    return kind or ("map" if size == "slide" and suffix == ".pdf" else KINDS[suffix][0])


def _write_data(subject: Subject, path: Path, table: str | None) -> None:
    from dashboard.exports.data import gis, phones, spreadsheets

    writers: dict[str, Callable[[Subject, Path], None]] = {
        ".xlsx": spreadsheets.write_workbook,
        ".csv": lambda subject, path: spreadsheets.write_csv(subject, path, table),
        ".zip": spreadsheets.write_csv_archive,
        ".gpkg": gis.write_geopackage,
        ".geojson": gis.write_geojson,
        ".gpx": phones.write_gpx,
        ".kml": phones.write_kml,
    }
    writers[path.suffix.lower()](subject, path)


def _write_microplan(subject: Subject, path: Path, kind: str) -> None:
    if kind == "microplan":
        from dashboard.exports.microplan.workbook import write_microplan

        write_microplan(subject, path)
    else:
        from dashboard.exports.microplan.calendars import write_calendar, write_calendar_archive

        (write_calendar if path.suffix.lower() == ".ics" else write_calendar_archive)(subject, path)


def _draw(subject: Subject, path: Path, kind: str, size: str, progress: Callable[[float], object]) -> tuple[str, ...]:
    """Each writer is imported only when it is needed, because their libraries take seconds to load."""
    from dashboard.exports.graphics.canvas import print_settings
    from dashboard.exports.graphics.fonts import Fonts

    fonts, suffix = Fonts(), path.suffix.lower()
    with _drawing, print_settings():
        if suffix == ".html":
            from dashboard.exports.documents.web_page import write_page

            write_page(subject, path, fonts)
        elif suffix == ".docx":
            from dashboard.exports.documents.word import write_word, write_word_notices

            (write_word if kind == "report" else write_word_notices)(subject, path, fonts, progress)
        elif kind == "map":
            from dashboard.exports.maps.print_map import write_map

            write_map(subject, path, size, fonts)
        else:
            from dashboard.exports.documents import pdf

            handouts = {"sheets": pdf.write_sheets, "catchments": pdf.write_catchments, "notices": pdf.write_notices}
            handouts.get(kind, pdf.write_report)(subject, path, fonts, progress)
    return fonts.warnings


def _check_view(described: DescribedPlan) -> None:
    """A planner takes a value that it does not know for its default, which would hide a slip of the keyboard."""
    choices = {choice.key: choice for choice in described.description.choices}
    if any(layer.role is Role.RADIUS for layer in described.description.layers):
        choices[REACH] = Choice(
            REACH, "", {PATHS: PATHS, CIRCLES: CIRCLES}, CIRCLES if described.view.get(REACH) == CIRCLES else PATHS
        )
    for key, value in described.view.items():
        if key not in choices:
            raise InputError(tr('This plan has no view called "{key}". {hint}', key=key, hint=suggest(key, choices)))
        if value != choices[key].value:
            raise InputError(
                tr(
                    'The view "{key}" cannot be "{value}". {hint}',
                    key=key,
                    value=value,
                    hint=suggest(value, choices[key].options),
                )
            )


def _check_bounds(described: DescribedPlan, bounds: Bounds) -> None:
    places = described.places
    x, y = (places.xy if places.plane else unwrapped(places.xy)).T
    if (
        not (abs(sum(bounds)) < float("inf") and bounds[0] <= bounds[2])
        or beyond(places.xy, bounds, plane=places.plane).all()
    ):
        whole = " ".join(f"{edge:.3f}" for edge in (x.min(), y.min(), x.max(), y.max()))
        raise InputError(
            tr(
                "No place lies within those bounds. Give west, south, east and north; the area is {bounds}.",
                bounds=whole,
            )
        )
