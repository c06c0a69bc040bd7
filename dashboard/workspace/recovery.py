"""After a power cut: rebuild what can be rebuilt, and find what cannot."""

from collections.abc import Sequence
from contextlib import suppress

from dashboard.workspace.damage import Damage
from dashboard.workspace.examples import bedouin_workspace, district_workspace
from dashboard.workspace.kept_files import keep_sources, kept_path
from dashboard.workspace.pins import damaged_pins
from dashboard.workspace.tabs import damaged_tabs
from dashboard.workspace.workspace import Workspace
from geodata.download.request import cached_downloads
from geodata.errors import InputError


def damaged_work(tab_name: str) -> list[Damage]:
    """The pins and tabs that cannot be opened, for a browser tab that asked for `tab_name`."""
    return [*damaged_tabs(tab_name), *damaged_pins()]


def rebuild_copies(damaged: Sequence[Damage], workspace: Workspace | None = None) -> None:
    """Copy again whatever still has an original: the examples, downloads, and the files of `workspace`."""
    if not (names := {each.copy.name for each in damaged if each.copy}):
        return
    with suppress(InputError):  # what is still damaged is reported
        district_workspace()
        bedouin_workspace()
        for download in cached_downloads():
            if download.name in names:
                kept_path(download)
        if workspace:
            workspace.with_sources(keep_sources)
