import shutil
from pathlib import Path

from dashboard.live_map import served_files
from tests.regions import region, road


def test_files_that_were_cleared_away_are_written_again():
    area, folder = region([(0, 0), (1, 0)], road((0, 0), (1, 0))), Path(served_files._folder().name)
    links = served_files.script_links(area)
    shutil.rmtree(folder)
    assert served_files.script_links(area) == links
    assert all((folder / link.rpartition("/")[2]).stat().st_size for link in links[1:])
