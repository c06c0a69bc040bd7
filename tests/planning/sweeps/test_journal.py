from pathlib import Path

from planning.contract.result import load_result
from planning.contract.scenario import load_scenario
from planning.runtime.known_plans import SolveRequest
from planning.sweeps.journal import Journal
from tests.power_cuts import each_damage, spoil

STORED = Path(__file__).parents[2] / "stored" / "format-1"


@each_damage
def test_a_damaged_journal_gives_only_whole_results_and_takes_more(tmp_path, damage):
    scenario, result = load_scenario(STORED / "chw.toml"), load_result(STORED / "chw.json")
    requests = [SolveRequest(scenario.changed({"radius_km": km})) for km in (1, 2)]
    for request in requests:
        Journal(path := tmp_path / "sweep.csv.resume").add(request, result)
    spoil(path, damage)
    assert Journal(path).get(requests[0]) == (None if damage in ("empty", "all zeros") else result)
    assert requests[1] not in Journal(path)
    Journal(path).add(requests[1], result)
    assert Journal(path).get(requests[1]) == result
