import numpy as np
import pytest

from geodata.errors import InputError
from geodata.example import example_sources, write_example
from geodata.geography import geography_of
from geodata.load import read_region


def contents(folder, **options):
    write_example(folder, villages=20, **options)
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_seed_gives_the_same_files(tmp_path):
    assert contents(tmp_path / "a") == contents(tmp_path / "b") != contents(tmp_path / "c", seed=9)


def test_the_district_poses_the_problems_it_should(tmp_path):
    region = read_region(write_example(tmp_path))
    geography, places = geography_of(region), region.places
    dry, rainy = geography.travel("dry").km, geography.travel("rainy").km
    assert (len(places.villages), len(places.facilities)) == (80, 6)
    assert len(set(places.ids)) == len(set(places.names)) == 86
    assert "Invented" in region.credits[0]
    assert set(geography.road_states().kinds) == {"main", "minor", "track", "path"}
    assert (dry[:80, 80:].min(axis=1) > 5).sum() > 50
    assert ((dry[:80, :80] <= 2.5).sum(axis=1) > 1).sum() > 40
    assert geography.road_states("rainy").closed.sum() == 1
    assert ((dry < 12) & (rainy > 30)).sum() > 50


def test_every_group_has_a_camp_in_each_season(tmp_path):
    write_example(tmp_path)
    region = read_region(example_sources(tmp_path, herders=True))
    assert region.places.villages.groupby("group")["season"].agg(tuple).tolist() == [("dry", "rainy")] * 14
    assert len(region.places.facilities) == 10
    assert np.isfinite(geography_of(region).travel("all").km).all()


@pytest.mark.parametrize(("villages", "seed"), [(5, 0), (12, 1), (50, 2), (50, 3), (400, 4)])
def test_every_village_can_be_driven_to_at_any_size(tmp_path, villages, seed):
    region = read_region(write_example(tmp_path, villages=villages, seed=seed))
    assert len(region.places.villages) == villages
    assert np.isfinite(geography_of(region).travel("rainy").hours).all()


def test_the_number_of_lines_can_be_set(tmp_path):
    assert len(read_region(write_example(tmp_path, villages=100, road_lines=300)).roads) == 300
    with pytest.raises(InputError, match="between"):
        write_example(tmp_path, villages=1)


def test_the_ground_fits_the_district_and_changes_no_other_file(tmp_path):
    flat, hilly = contents(tmp_path / "flat"), contents(tmp_path / "hilly", terrain=True)
    assert {name for name in flat if flat[name] != hilly[name]} == {"README.txt"}
    region = read_region(write_example(tmp_path, terrain=True))
    terrain, (river,) = region.terrain, region.terrain.water_of("river")
    heights = terrain.heights(region.places.xy)
    assert 400 < heights.min() < heights.max() - 150 < 1000
    crossing = region.roads[region.roads.intersects(river)]
    assert crossing[["structure", "closed_in"]].to_numpy().tolist() == [["bridge", ""], ["", "rainy"]]
    assert terrain.areas["level"].tolist() == [1] + [2] * 6
    assert not [finding for finding in region.findings if finding.level == "attention"]
