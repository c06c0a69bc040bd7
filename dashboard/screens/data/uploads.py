"""Where files come in: a box for each kind, and the examples."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePath

import streamlit as st

from dashboard.screens import text
from dashboard.screens.data import intake, openstreetmap
from dashboard.workspace import state
from dashboard.workspace.examples import bedouin_workspace, district_workspace
from dashboard.workspace.kept_files import keep_files
from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.formats.archives import zipped_geodatabase
from geodata.reading.formats.detection import DATA_SUFFIXES, PART_SUFFIXES, format_of, open_table
from geodata.reading.formats.layer_choice import is_named_for
from geodata.reading.formats.signatures import GEODATABASE_PART
from geodata.reading.question import Question
from geodata.reading.words import safe_name
from geodata.sources import PARTS, DataSources, FileKind, FileOptions
from geodata.wording import listed

_MAIN: dict[FileKind, str] = {"villages": "Villages", "facilities": "Health facilities", "roads": "Roads"}
_WITHOUT = {"villages": "(needed)", "facilities": "(optional)", "roads": "(optional)"}


def show_sidebar(reading: intake.Reading) -> None:
    files = intake.files_of(reading.sources)
    for kind, title in _MAIN.items():
        present = files[kind].name if kind in files else _WITHOUT[kind]
        present = "(the example's)" if kind in files and intake.is_example(reading.sources) else present
        st.html(f'<div class="slot"><b>{title}</b> <span class="aside">{text.escape(present)}</span></div>')
        uploader(kind, title)
        if kind not in files and (shared := _file_with(reading.sources, kind)):
            words = text.label(f"Take the {kind} from {shared.name}")
            st.button(words, icon=":material/layers:", width="stretch", on_click=_use, args=(kind, shared))
    openstreetmap.show_menu(reading)
    menu = st.popover(
        "Examples, or start afresh",
        icon=":material/restart_alt:",
        width="stretch",
        key="data.examples",
        on_change="rerun",
    )
    if menu.open:
        with menu:
            _examples()


def uploader(kind: FileKind, title: str) -> None:
    # It is emptied once its files are taken. Any name is let in, because the format is told from the content.
    key = f"data.upload.{kind}.{st.session_state.get(f'data.uploads.{kind}', 0)}"

    def uploaded() -> None:
        st.session_state[f"data.uploads.{kind}"] = st.session_state.get(f"data.uploads.{kind}", 0) + 1
        if files := st.session_state[key]:
            with state.reporting_faults():
                _take(kind, {safe_name(file.name): file.getvalue() for file in files})

    with st.container(key=f"upload-{kind}"):
        st.file_uploader(title, accept_multiple_files=True, label_visibility="collapsed", key=key, on_change=uploaded)


def _take(kind: FileKind, contents: Mapping[str, bytes]) -> None:
    try:
        contents = _with_geodatabase_zipped(contents)
        name = _main_file(list(contents))
        limits.check_size(name, sum(map(len, contents.values())), limits.MOST_FILE_BYTES)
        path = keep_files(contents) / name
        # A travel table can be far longer than other files, and has a reader of its own.
        if kind != "travel" and not (kind == "population" and format_of(path) == "raster"):
            with suppress(Question):
                open_table(path, kind, FileOptions())
    except InputError as error:
        raise InputError(*error.faults, "Your data and plans are as they were.") from error
    _use(kind, path)


def _use(kind: FileKind, path: Path) -> None:
    intake.change(lambda data: intake.with_file(data, kind, path))
    intake.intake().part = intake.PART_OF[kind]


def _with_geodatabase_zipped(contents: Mapping[str, bytes]) -> Mapping[str, bytes]:
    """A File Geodatabase is a folder, and a browser sends the files of a folder one by one."""
    if len(contents) == 1 or not any(map(GEODATABASE_PART.fullmatch, contents)):
        return contents
    return {"geodatabase.gdb.zip": zipped_geodatabase("geodatabase.gdb", contents)}


def _main_file(names: Sequence[str]) -> str:
    """The one data file among them. A shapefile comes with several others, such as indexes and styles."""
    data = [name for name in names if PurePath(name).suffix.lower() in (*DATA_SUFFIXES, ".zip", ".tif", ".tiff")]
    data = [name for name in data if PurePath(name).suffix.lower() in PARTS] or data
    parts = [name for name in names if PurePath(name).suffix.lower() in PART_SUFFIXES]
    if len(main := data or parts[:1] or names) > 1:
        raise InputError(f"These are several files: {listed(main, 5)}. Give one at a time, each in its own box.")
    return main[0]


def _file_with(data: DataSources, kind: FileKind) -> Path | None:
    """A file that is loaded already, and that also holds this kind."""
    for other, path in intake.files_of(data).items():
        if other in _MAIN:
            with suppress(InputError):
                raw = open_table(path, other, data.options_for(other))
                spare = (name for name in raw.layers if name != raw.layer)
                if format_of(path) == "osm" or any(is_named_for(name, kind) for name in spare):
                    return path
    return None


def _examples() -> None:
    text.say("Undo brings back what you have now.", "small")
    actions = {
        "Example: an invented district": lambda: intake.open_workspace(district_workspace),
        "Example: Bedouin groups (published data)": lambda: intake.open_workspace(bedouin_workspace),
        "Start afresh, with no files": lambda: intake.change(lambda _: intake.NOTHING),
    }

    def choose(words: str) -> None:
        st.session_state["data.examples"] = False
        actions[words]()

    for words in actions:
        st.button(words, width="stretch", on_click=choose, args=(words,))
