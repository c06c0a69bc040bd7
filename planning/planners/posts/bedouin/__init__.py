"""A published example: 17 Bedouin groups of the United Arab Emirates and Oman, and 10 candidate sites.

`villages.csv` and `facilities.csv` hold the figures of Tables 1 and 2 in Ndiaye and Alfares (2008). The authors
estimated the populations and the costs. Their coordinates belong to no map projection, and are taken as kilometres.
"""

from importlib.resources import files
from pathlib import Path

from geodata.errors import InputError
from geodata.files import replacing
from geodata.language.messages import tr
from planning.contract.scenario import Scenario, load_scenario
from planning.planners.posts.planner import PLANNER

CREDIT = "Data: Ndiaye and Alfares (2008), Computers & Operations Research 35, Tables 1 and 2"


def write_bedouin(folder: Path) -> Scenario:
    """Write the example's two tables and `posts.toml`, set as one of the runs in the study's Table 3."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(
            tr(
                "Cannot create {folder}: {cause}. Choose a folder that you can write to.",
                folder=str(folder),
                cause=fault.strerror,
            )
        ) from fault
    tables = {kind: folder.resolve() / f"{kind}.csv" for kind in ("villages", "facilities")}
    for path in tables.values():
        with replacing(path) as scratch:
            scratch.write_bytes(files(__name__).joinpath(path.name).read_bytes())
    content = {
        "planner": PLANNER.name,
        "data": {**tables, "crs": "plane", "credits": [CREDIT]},
        "travel": {"seasons": ["summer", "winter"]},
        "parameters": {"max_open": 4, "operated": {"summer": 3, "winter": 2}, "opening_costs": False},
    }
    Scenario.read(content).save(folder / "posts.toml")
    return load_scenario(folder / "posts.toml")
