"""What all tabs share, and what a new one opens on. It imports no Streamlit, so that it can start before the server."""

import atexit
import importlib
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

from dashboard.workspace.examples import district_workspace
from dashboard.workspace.project import SUFFIX, Project
from dashboard.workspace.workspace import Workspace
from geodata.errors import InputError
from geodata.language.messages import (
    tr,
)
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import KnownPlans
from planning.runtime.loading import findings_for
from planning.runtime.pool import Pool
from planning.runtime.preparing import prepare_all

_COMPILE_AFTER_S = 15  # the first plan gets the computer first
_starting = threading.Lock()


def services() -> tuple[Pool, KnownPlans]:
    """The solver processes, and the plans found so far."""
    with _starting:
        return _services()


def first_workspace(path: str, known_plans: KnownPlans) -> Workspace:
    """The file named at launch, or else the example."""
    if not path:
        return district_workspace()
    if Path(path).suffix.lower() != SUFFIX:
        scenario = load_scenario(path)
        return Workspace(data=scenario.data).with_scenario(scenario)
    try:
        return Project.unpack(Path(path).read_bytes(), Path(path).name).install(known_plans)
    except OSError as fault:
        raise InputError(
            tr("Cannot read the project {path}: {reason}. Check its path.", path=path, reason=fault.strerror)
        ) from fault


def prepare_pages(workspace: Workspace) -> None:
    """Do what the first page would wait for, while the browser is still starting."""
    for name in PLANNER_NAMES:
        planner_named(name)
    importlib.import_module("folium.plugins")
    with suppress(InputError):  # the page reports it
        findings_for(workspace.scenario(workspace.planner))


@cache
def _services() -> tuple[Pool, KnownPlans]:
    pool = Pool()
    atexit.register(pool.close)
    compiler = threading.Timer(_COMPILE_AFTER_S, prepare_all)
    compiler.daemon = True
    compiler.start()
    return pool, KnownPlans()
