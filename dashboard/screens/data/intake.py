"""Changes to the data. Each is a draft until all the files can be read, so a bad one never reaches the planners."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import streamlit as st

from dashboard.live_map.live import Click
from dashboard.views.scene import Bounds
from dashboard.workspace import state
from dashboard.workspace.workspace import Workspace
from geodata.check import check_data
from geodata.download.request import Download
from geodata.errors import InputError
from geodata.example import CREDIT as DISTRICT_CREDIT
from geodata.geography import Geography, geography_of
from geodata.language.messages import in_english, tr, tr_in
from geodata.load import read_region
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.columns import guess_columns
from geodata.reading.meaning.filters import wanted_rows
from geodata.reading.question import Question
from geodata.region import Finding
from geodata.settings import TravelSettings
from geodata.sources import TERRAIN_KINDS, DataSources, FileKind, FileOptions
from planning.access.homes import population_raster
from planning.planners.posts.bedouin import CREDIT as BEDOUIN_CREDIT

# Roads may arrive before the villages.
NOTHING = DataSources(villages=Path())
PART_OF: dict[FileKind, str] = {
    "villages": "villages",
    "population": "people",
    "facilities": "facilities",
    "roads": "roads",
    "travel": "travel",
    **dict.fromkeys(TERRAIN_KINDS, "ground"),
}
_MOST_UNDONE = 50
_OF_THE_OLD_VILLAGES = {"bounds": None, "default_population": None, "district": (), "only_area": None}


@dataclass
class Intake:
    """What the Data page remembers in one tab."""

    draft: DataSources | None = None
    base: DataSources | None = None  # the workspace's data when the draft was begun
    trouble: str = ""  # what last kept the draft from being read
    history: list[tuple[DataSources | None, Workspace]] = field(default_factory=list)
    edition: int = 0  # counts changes, so that uploaders and grids can start afresh
    part: str = "check"  # what stands beside the map
    finding: Finding | None = None  # the one that is singled out on the map
    clicked: Click | None = None
    view: Bounds | None = None  # where she has moved the map to
    focus: Bounds | None = None  # where the map opens, if not on everything
    download: Download | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """`geography` is None while the villages are missing, or while there is `trouble`."""

    sources: DataSources
    geography: Geography | None = None
    trouble: InputError | None = None


def intake() -> Intake:
    current: Intake = st.session_state.setdefault("data.intake", Intake())
    if current.base != state.workspace().data:  # such as after a project was opened
        current.draft = None
    return current


def part_words() -> dict[str, str]:
    """What can stand beside the map, in order."""
    return {
        "check": tr("Check"),
        "villages": tr("Villages"),
        "people": tr_in("narrow tab", "People"),
        "facilities": tr_in("narrow tab", "Facilities"),
        "roads": tr("Roads"),
        "travel": tr("Travel"),
        "ground": tr("Ground"),
    }


def sources() -> DataSources:
    """The data that the page is about: the draft if there is one."""
    return intake().draft or state.workspace().data


def files_of(data: DataSources) -> dict[FileKind, Path]:
    return {kind: path for kind, path in data.paths().items() if path != NOTHING.villages}


def is_example(data: DataSources) -> bool:
    return not {DISTRICT_CREDIT, BEDOUIN_CREDIT}.isdisjoint(data.credits)


def with_file(data: DataSources, kind: FileKind, path: Path) -> DataSources:
    """The sources with a new file. Her own files are never mixed with an example's."""
    if kind in ("villages", "facilities", "roads") and is_example(data):
        data = NOTHING
    old, changed = files_of(data).get(kind), data.with_file(kind, path)
    if old and old.name == path.name:
        # If it is the same file, corrected, her choices stay, and so do her edits where its ids are its own.
        kept = data.options_for(kind).model_dump(
            include={"layer", "crs", "columns", "keep", "leave_out", "household_size"}
        )
        with suppress(InputError):
            (before, _), (after, own_ids) = (_row_names(file, kind, FileOptions(**kept)) for file in (old, path))
            if 2 * len(before & after) >= len(before):
                edits = data.edits if own_ids else changed.edits
                matches = (data if own_ids or kind != "villages" else changed).population_matches
                answers = {"edits": edits, "population_matches": matches, "population_within": data.population_within}
                return changed.with_options(kind, **kept).model_copy(update=answers)
    if old and kind == "villages":
        return changed.with_file("population", None).model_copy(update=_OF_THE_OLD_VILLAGES)
    return changed


def with_more_files(data: DataSources, kind: FileKind, paths: Sequence[Path]) -> DataSources:
    """The sources with more tiles or files of water. They come before the others, and replace any of their name."""
    names = {path.name for path in paths}
    if not data.paths_of(kind) or is_example(data):
        return data.with_file(kind, *paths)
    # A layer that was chosen in the old files is not in the new ones.
    others = tuple(path for path in data.paths_of(kind) if path.name not in names)
    return data.model_copy(update={kind: (*paths, *others)}).with_options(kind, layer="")


def _row_names(path: Path, kind: FileKind, options: FileOptions) -> tuple[set[str], bool]:
    """The names in a file, and whether it has ids. Raises InputError if the options do not fit it."""
    raw = open_table(path, kind, options)
    wanted_rows(raw, options)
    chosen = guess_columns(raw, kind, options).chosen
    return set(raw.columns.get(chosen.get("name", ""), [])), "id" in chosen


def change(make: Callable[[DataSources], DataSources]) -> None:
    """Turn the present sources into a draft, which `read` then tries."""
    with state.reporting_faults():
        if (draft := make(sources())) != sources():
            _remember()
            _put(draft, state.workspace())


def change_options(kind: FileKind, **changes: object) -> None:
    change(lambda data: data.with_options(kind, **changes))


def change_keys(**changes: object) -> None:
    change(lambda data: data.model_copy(update=changes))


def open_workspace(make: Callable[[], Workspace]) -> None:
    with state.reporting_faults():
        workspace = make()
        _remember()
        _put(None, workspace)
        intake().part = "check"


def undo() -> None:
    """Other villages bring back the settings that they had. With the same villages, later settings are kept."""
    if history := intake().history:
        (draft, then), now = history.pop(), state.workspace()
        _put(draft, now.with_data(then.data) if then.data.villages == now.data.villages else then)


def discard() -> None:
    _remember()
    _put(None, state.workspace())


def read() -> Reading:
    """Read the sources. A draft that can be planned becomes the workspace's data."""
    current, data = intake(), sources()
    if "villages" not in files_of(data) and population_raster(data) is None:
        return Reading(data)
    data = (workspace := _workspace_with(data)).data
    try:
        geography = geography_of(read_region(data), workspace.travel)
        check_data(geography)
    except InputError as trouble:
        if isinstance(trouble, Question) and in_english(trouble.text) != current.trouble:
            current.part = PART_OF["population" if trouble.topic == "population" else trouble.kind]
            current.trouble = in_english(trouble.text)
        return Reading(data, trouble=trouble)
    current.draft, current.trouble = None, ""
    state.set_workspace(workspace)
    return Reading(data, geography)


def use_for_access() -> None:
    """Take a draft that is too large to plan, and go to the one page that can use it."""
    _put(None, _workspace_with(sources()))
    state.tab().go_to = "access"


def _workspace_with(data: DataSources) -> Workspace:
    if "villages" not in files_of(data):
        data = data.model_copy(update={"villages": None})  # settlements are made from the raster
    workspace = state.workspace().with_data(data)
    is_her_first = is_example(state.workspace().data) and not is_example(data)
    return workspace.with_travel(TravelSettings()) if is_her_first else workspace


def _remember() -> None:
    current = intake()
    current.history = [*current.history[-_MOST_UNDONE:], (current.draft, state.workspace())]


def _put(draft: DataSources | None, workspace: Workspace) -> None:
    current = intake()
    state.set_workspace(workspace)
    current.draft, current.base, current.finding, current.clicked = draft, workspace.data, None, None
    current.focus = None
    current.edition += 1
