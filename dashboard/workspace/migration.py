"""The format of pins, tabs and project files, and how those of an earlier one come to mean the same today.

They are migrated as they are read. Their files stay as they were until the user changes something in them.
"""

from dashboard.workspace.workspace import Workspace
from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.load import read_region
from geodata.roads.closures import RoadIds, first_piece
from geodata.settings import TravelSettings
from geodata.sources import DataSources
from planning.contract.scenario import Scenario

FORMAT = 2


class LaterFormatError(InputError):
    """The file is sound, but this release cannot know what it means."""


def format_of(content: object) -> int:
    """The format that a file's JSON states. The tabs of format 1 state none."""
    if not isinstance(content, dict):
        raise TypeError("not a JSON object")
    stated = content.get("format", 1)
    if not isinstance(stated, int) or stated < 1:
        raise ValueError(f"not a format: {stated!r}")
    if stated > FORMAT:
        raise LaterFormatError(
            tr(
                "It has format {stated}, and this CareReach reads up to {latest}. Update CareReach.",
                stated=stated,
                latest=FORMAT,
            )
        )
    return stated


def migrated_workspace(workspace: Workspace, stored_format: int) -> Workspace:
    """Its paths must lead to its data files already."""
    if stored_format == FORMAT:
        return workspace
    return workspace.model_copy(update={"travel": _travel_from_format_1(workspace.travel, workspace.data)})


def migrated_scenario(scenario: Scenario, stored_format: int) -> Scenario:
    """A pin's scenario. Its paths must lead to its data files already."""
    if stored_format == FORMAT:
        return scenario
    return scenario.model_copy(update={"travel": _travel_from_format_1(scenario.travel, scenario.data)})


def _travel_from_format_1(travel: TravelSettings, data: DataSources) -> TravelSettings:
    """In format 1, each closed id stood for a single piece of road. Now an id that several pieces share closes all."""
    if not any(travel.closed.values()):
        return travel
    try:
        roads = read_region(data).roads
    except (InputError, OSError):
        roads = None
    # While the roads cannot be read, every id gets the form that means one piece whether or not it is repeated.
    one_piece = first_piece if roads is None else RoadIds(roads).as_one_piece
    return travel.changed(closed={season: list(map(one_piece, keys)) for season, keys in travel.closed.items()})
