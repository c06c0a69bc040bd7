"""What the controls of a planner's page do. Each changes the tab's workspace, from which the page is drawn again."""

from collections.abc import Mapping
from typing import Any

from dashboard.views.reach import REACH
from dashboard.workspace import state
from planning.contract.situation import Lock


def change_settings(planner: str, changes: Mapping[str, Any]) -> None:
    """She keeps her choices of view, but a point that she clicked on a chart belongs to the old plan."""
    with state.reporting_faults():
        workspace = state.workspace().with_settings(planner, changes)
        state.set_workspace(workspace.with_setup(planner, view=_view_without_clicks(planner)))


def set_view(planner: str, choices: Mapping[str, str], *, keep_clicked: bool = True) -> None:
    """The view holds her choices, and the points that she clicked on a chart."""
    view = state.workspace().setup(planner).view if keep_clicked else _view_without_clicks(planner)
    update_setup(planner, view=view | dict(choices))


def update_setup(planner: str, **changes: Any) -> None:
    state.set_workspace(state.workspace().with_setup(planner, **changes))


def add_lock(planner: str, lock: Lock) -> None:
    kept = [old for old in state.workspace().setup(planner).locks if (old.place, old.role) != (lock.place, lock.role)]
    update_setup(planner, locks=(*kept, lock))


def remove_locks(planner: str, *locks: Lock) -> None:
    update_setup(planner, locks=tuple(old for old in state.workspace().setup(planner).locks if old not in locks))


def set_season(season: str) -> None:
    for page_state in state.tab().page_states.values():
        page_state.test_season = ""
    state.set_workspace(state.workspace().model_copy(update={"season": season}))


def set_margin(margin: float) -> None:
    for page_state in state.tab().page_states.values():
        page_state.test_margin = 0
    state.set_workspace(state.workspace().model_copy(update={"population_margin": margin}))


def set_population(village: str, people: float | None) -> None:
    """None goes back to the figure in the file."""
    others = {key: value for key, value in state.workspace().populations.items() if key != village}
    populations = others if people is None else {**others, village: people}
    state.set_workspace(state.workspace().model_copy(update={"populations": populations}))


def _view_without_clicks(planner: str) -> dict[str, str]:
    described, view = state.tab().page_state(planner).described, state.workspace().setup(planner).view
    if described is None:
        return view
    return {key: view[key] for key in (REACH, *(choice.key for choice in described.description.choices)) if key in view}
