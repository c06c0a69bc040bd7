"""Where files come in: a box for each kind, and the examples."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Literal

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake, openstreetmap
from dashboard.workspace import state
from dashboard.workspace.examples import bedouin_workspace, district_workspace
from dashboard.workspace.kept_files import keep_files
from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.archives import zipped_geodatabase
from geodata.reading.formats.detection import DATA_SUFFIXES, PART_SUFFIXES, format_of, open_table
from geodata.reading.formats.layer_choice import is_named_for
from geodata.reading.formats.signatures import GEODATABASE_PART
from geodata.reading.question import Question
from geodata.reading.words import safe_name
from geodata.sources import MANY_FILE_KINDS, PARTS, RASTER_KINDS, WORLD_FILES, DataSources, Edits, FileKind, FileOptions
from geodata.wording import listed

_MAIN: dict[FileKind, str] = {
    "villages": tr_later("Villages"),
    "facilities": tr_later("Health facilities"),
    "roads": tr_later("Roads"),
}
_MAIN_SUFFIXES = (*DATA_SUFFIXES, ".zip", ".tif", ".tiff", ".hgt")
_SIDE_SUFFIXES = (*PART_SUFFIXES, *WORLD_FILES, ".aux.xml")
_WITHOUT = {"villages": tr_later("(needed)"), "facilities": tr_later("(optional)"), "roads": tr_later("(optional)")}


def show_sidebar(reading: intake.Reading) -> None:
    files = intake.files_of(reading.sources)
    for kind, title in _MAIN.items():
        present = files[kind].name if kind in files else _WITHOUT[kind]
        present = tr("(the example's)") if kind in files and intake.is_example(reading.sources) else present
        if kind == "villages" and reading.geography and kind not in files:
            present = tr("(from {file})", file=reading.sources.people_file.name)
        st.html(
            f'<div class="slot"><b>{text.escape(title)}</b> <span class="aside">{text.escape(present)}</span></div>'
        )
        uploader(kind, title)
        if kind not in files:
            offer_loaded_file(reading.sources, kind)
    openstreetmap.show_menu(reading)
    menu = st.popover(
        tr("Examples, or start afresh"),
        icon=":material/restart_alt:",
        width="stretch",
        key="data.examples",
        on_change="rerun",
    )
    if menu.open:
        with menu:
            _examples()


def offer_loaded_file(data: DataSources, kind: FileKind) -> None:
    """A button, if a file that is loaded already also holds this kind."""
    if shared := _file_with(data, kind):
        words = {
            "villages": tr("Take the villages from {file}", file=shared.name),
            "facilities": tr("Take the facilities from {file}", file=shared.name),
            "roads": tr("Take the roads from {file}", file=shared.name),
            "water": tr("Take the water from {file}", file=shared.name),
            "areas": tr("Take the boundaries from {file}", file=shared.name),
        }
        st.button(
            text.label(words[kind]),
            key=f"data.{kind}.loaded",
            icon=":material/layers:",
            width="stretch",
            on_click=_use,
            args=(kind, shared),
        )


def box_style() -> str:
    """The words that page.css puts in each box."""
    words = json.dumps(tr("or drop it here"), ensure_ascii=False)
    return f"<style>:root {{ --drop-words: {words}; }}</style>"


def uploader(kind: FileKind, title: str, width: int | Literal["stretch"] = "stretch") -> None:
    # It is emptied once its files are taken. Any name is let in, because the format is told from the content.
    key = f"data.upload.{kind}.{st.session_state.get(f'data.uploads.{kind}', 0)}"

    def uploaded() -> None:
        st.session_state[f"data.uploads.{kind}"] = st.session_state.get(f"data.uploads.{kind}", 0) + 1
        if files := st.session_state[key]:
            with state.reporting_faults():
                take = _take_several if kind in MANY_FILE_KINDS else _take
                take(kind, {safe_name(file.name): file.getvalue() for file in files})

    with st.container(key=f"upload-{kind}", width=width):
        st.file_uploader(
            str(title), accept_multiple_files=True, label_visibility="collapsed", key=key, on_change=uploaded
        )


def _take(kind: FileKind, contents: Mapping[str, bytes]) -> None:
    path = _kept(kind, contents)
    if kind == "villages" and format_of(path) == "raster":
        intake.change(lambda data: _with_people_alone(data, path))
        intake.intake().part = intake.PART_OF["population"]
    else:
        _use(kind, path)


def _take_several(kind: FileKind, contents: Mapping[str, bytes]) -> None:
    """Each is kept apart with its own side files, so that it can be removed alone."""
    contents = _with_geodatabase_zipped(contents)
    paths = []
    for name in _main_files(list(contents)):
        stem = PurePath(name).stem
        sides = [other for other in contents if other.startswith(f"{stem}.") and other.lower().endswith(_SIDE_SUFFIXES)]
        paths.append(_kept(kind, {other: contents[other] for other in (name, *sides)}))
    intake.change(lambda data: intake.with_more_files(data, kind, paths))


def _kept(kind: FileKind, contents: Mapping[str, bytes]) -> Path:
    try:
        contents = _with_geodatabase_zipped(contents)
        name = _main_file(list(contents))
        limits.check_size(name, sum(map(len, contents.values())), limits.MOST_FILE_BYTES)
        path = keep_files(contents) / name
        if kind in RASTER_KINDS:
            from geodata.reading.formats.gdal.rasters import open_raster

            with open_raster(path):
                pass
        # A travel table can be far longer than other files, and has a reader of its own.
        elif kind != "travel" and not (kind in ("villages", "population") and format_of(path) == "raster"):
            with suppress(Question):
                open_table(path, kind, FileOptions())
    except InputError as error:
        raise InputError(*error.faults, tr("Your data and plans are as they were.")) from error
    return path


def _with_people_alone(data: DataSources, raster: Path) -> DataSources:
    """A raster of people takes the place of the villages."""
    data = intake.NOTHING if intake.is_example(data) else data.with_file("villages", None)
    return data.with_file("population", raster).model_copy(update={"edits": Edits(facilities=data.edits.facilities)})


def _use(kind: FileKind, path: Path) -> None:
    intake.change(lambda data: intake.with_file(data, kind, path))
    intake.intake().part = intake.PART_OF[kind]


def _with_geodatabase_zipped(contents: Mapping[str, bytes]) -> Mapping[str, bytes]:
    """A File Geodatabase is a folder, and a browser sends the files of a folder one by one."""
    if len(contents) == 1 or not any(map(GEODATABASE_PART.fullmatch, contents)):
        return contents
    return {"geodatabase.gdb.zip": zipped_geodatabase("geodatabase.gdb", contents)}


def _main_files(names: Sequence[str]) -> Sequence[str]:
    """The data files among them. A shapefile comes with several others, such as indexes and styles."""
    data = [name for name in names if PurePath(name).suffix.lower() in _MAIN_SUFFIXES]
    stems = {PurePath(name).stem for name in data if PurePath(name).suffix.lower() in PARTS}
    data = [name for name in data if PurePath(name).suffix.lower() in PARTS or PurePath(name).stem not in stems]
    data = [name for name in data if not name.lower().endswith(".txt")] or data
    parts = [name for name in names if PurePath(name).suffix.lower() in PART_SUFFIXES]
    return data or parts[:1] or names


def _main_file(names: Sequence[str]) -> str:
    main = _main_files(names)
    if len(main := [name for name in main if PurePath(name).suffix.lower() in PARTS] or main) > 1:
        raise InputError(
            tr("These are several files: {files}. Give one at a time, each in its own box.", files=listed(main, 5))
        )
    return main[0]


def _file_with(data: DataSources, kind: FileKind) -> Path | None:
    """A file that is loaded already, and that also holds this kind."""
    for other, path in intake.files_of(data).items():
        if other in (*_MAIN, "water", "areas"):
            with suppress(InputError):
                raw = open_table(path, other, data.options_for(other))
                spare = (name for name in raw.layers if name != raw.layer)
                if format_of(path) == "osm" or any(is_named_for(name, kind) for name in spare):
                    return path
    return None


def _examples() -> None:
    text.say(tr("Undo brings back what you have now."), "small")
    actions = {
        "district": (tr("Example: an invented district"), lambda: intake.open_workspace(district_workspace)),
        "bedouin": (tr("Example: Bedouin groups (published data)"), lambda: intake.open_workspace(bedouin_workspace)),
        "nothing": (tr("Start afresh, with no files"), lambda: intake.change(lambda _: intake.NOTHING)),
    }

    def choose(action: Callable[[], None]) -> None:
        st.session_state["data.examples"] = False
        action()

    for name, (words, action) in actions.items():
        st.button(words, key=f"data.examples.{name}", width="stretch", on_click=choose, args=(action,))
