"""Each tab's workspace is written as it changes, so that a reload or a restart carries on from there."""

import json
import re
from contextlib import suppress
from pathlib import Path

from dashboard.workspace.damage import Damage, UnusableError, check_copies, needing_its_data, read_stored, written_at
from dashboard.workspace.kept_files import located_sources, portable_sources
from dashboard.workspace.migration import FORMAT, LaterFormatError, format_of, migrated_workspace
from dashboard.workspace.workspace import Workspace
from geodata.files import make_folder, replacing, work_folder
from geodata.language.messages import (
    join,
    tr,
)

_MOST_KEPT = 40


def save_tab(name: str, workspace: Workspace) -> None:
    path = make_folder(_folder()) / f"{name}.json"
    if not path.exists():
        for old in _newest_first()[_MOST_KEPT:]:
            with suppress(OSError):  # on Windows, another tab may be reading it
                old.unlink()
    content = {"format": FORMAT, **workspace.with_sources(portable_sources).model_dump(mode="json")}
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content), encoding="utf-8")


def load_tab(name: str) -> Workspace | None:
    """None if there is no such tab, or if it cannot be opened: see `damaged_tabs`."""
    opened = _open(path) if (path := _path_of(name)) else None
    return opened if isinstance(opened, Workspace) else None


def damaged_tabs(name: str) -> list[Damage]:
    """Those that she would miss: the one that she asked for, and any that are newer than the last good one."""
    asked = _open(path) if (path := _path_of(name)) else None
    found = [asked] if isinstance(asked, Damage) else []
    for opened in map(_open, _newest_first()):
        if isinstance(opened, Workspace):
            break
        if opened and opened not in found:
            found.append(opened)
    return found


def last_other_work(present: Workspace) -> Workspace | None:
    """The latest workspace that is on other villages than the present one."""
    others = (load_tab(path.stem) for path in _newest_first())
    return next((other for other in others if other and other.data.people_file != present.data.people_file), None)


def _open(path: Path) -> Workspace | Damage | None:
    try:
        content = read_stored(path)
        stored_format = format_of(content)
        content.pop("format", None)
        workspace = Workspace.model_validate(content).with_sources(located_sources)
        for planner in (workspace.planner, *workspace.setups):
            check_copies(workspace.data_for(planner))
        check_copies(workspace.data)
        with needing_its_data():
            return migrated_workspace(workspace, stored_format)
    except FileNotFoundError:
        return None
    except OSError as fault:
        return Damage(
            path,
            tr(
                "Cannot read the earlier work in {path}: {reason}. Reload the page to try again.",
                path=path,
                reason=fault.strerror,
            ),
        )
    except (LaterFormatError, UnusableError) as reason:
        return Damage(
            path,
            tr("The earlier work in {file} cannot be opened. {reason}", file=path.name, reason=join(" ", reason.args)),
            getattr(reason, "copy", None),
        )
    except (ValueError, TypeError, RecursionError):
        return Damage(
            path,
            tr(
                "The settings that you had on {time} are damaged, perhaps by a power cut. Open a saved "
                "project, or go back to a pinned plan's settings on the Compare page. Their file is {file}.",
                time=written_at(path),
                file=path.name,
            ),
        )


def _folder() -> Path:
    return work_folder() / "tabs"


def _path_of(name: str) -> Path | None:
    return _folder() / f"{name}.json" if re.fullmatch(r"[0-9a-f]{8}", name) else None


def _newest_first() -> list[Path]:
    dated = []
    for path in _folder().glob("[0-9a-f]*.json"):
        with suppress(OSError):  # another tab has just removed it
            dated.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(dated, reverse=True)]
