"""The two examples: the invented district, and the published table of Bedouin groups."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from dashboard.workspace.kept_files import keep_sources
from dashboard.workspace.workspace import Setup, Workspace
from geodata.example import example_sources, write_example
from planning.contract.planner import PLANNER_NAMES
from planning.planners.posts.bedouin import write_bedouin


def write_district(folder: Path) -> list[Path]:
    """Write the invented district's files and a scenario for each planner, and return the scenarios' paths."""
    workspace = _district(folder.resolve())
    paths = [folder / f"{planner}.toml" for planner in PLANNER_NAMES]
    for planner, path in zip(PLANNER_NAMES, paths, strict=True):
        workspace.opened(planner).scenario(planner).save(path)
    return paths


def district_workspace() -> Workspace:
    return _kept(_district)


def bedouin_workspace() -> Workspace:
    def bedouin(folder: Path) -> Workspace:
        scenario = write_bedouin(folder)
        setup = Setup(suggested=scenario.parameters.model_dump(mode="json"))
        return Workspace(data=scenario.data, planner=scenario.planner, setups={scenario.planner: setup})

    return _kept(bedouin)


def _district(folder: Path) -> Workspace:
    data = write_example(folder, terrain=True)
    return Workspace(data=data, setups={"posts": Setup(data=example_sources(folder, herders=True, terrain=True))})


def _kept(write: Callable[[Path], Workspace]) -> Workspace:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        return write(Path(folder)).with_sources(keep_sources)
