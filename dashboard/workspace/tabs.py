"""Each tab's workspace is written as it changes, so that a reload or a restart carries on from there."""

import json
import re
from contextlib import suppress
from pathlib import Path

from dashboard.workspace.migration import FORMAT, format_of, migrated_workspace
from dashboard.workspace.workspace import Workspace
from geodata.files import replacing, work_folder

_MOST_KEPT = 40


def save_tab(name: str, workspace: Workspace) -> None:
    _folder().mkdir(exist_ok=True)
    path = _folder() / f"{name}.json"
    if not path.exists():
        for old in _newest_first()[_MOST_KEPT:]:
            old.unlink(missing_ok=True)
    with replacing(path) as scratch:
        scratch.write_text(json.dumps({"format": FORMAT, **workspace.model_dump(mode="json")}), encoding="utf-8")


def load_tab(name: str) -> Workspace | None:
    with suppress(OSError, ValueError, TypeError):
        if re.fullmatch(r"[0-9a-f]{8}", name):
            content = json.loads((_folder() / f"{name}.json").read_bytes())
            stored_format = format_of(content)
            content.pop("format", None)
            return migrated_workspace(Workspace.model_validate(content), stored_format)
    return None


def last_other_work(present: Workspace) -> Workspace | None:
    """The latest workspace that is on other villages than the present one."""
    others = (load_tab(path.stem) for path in _newest_first())
    return next((other for other in others if other and other.data.villages != present.data.villages), None)


def _folder() -> Path:
    return work_folder() / "tabs"


def _newest_first() -> list[Path]:
    dated = []
    for path in _folder().glob("[0-9a-f]*.json"):
        with suppress(OSError):  # another tab has just removed it
            dated.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(dated, reverse=True)]
