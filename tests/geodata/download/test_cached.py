import geopandas as gpd
import shapely

from geodata.download.request import Download, Request, cached_downloads
from tests.openstreetmap import MockServer
from tests.power_cuts import each_damage, spoil


@each_damage
def test_a_damaged_download_is_fetched_again(damage, tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))
    request = Request((-15.7, 12.6, -15.4, 12.9))
    request.path.parent.mkdir(parents=True)
    gpd.GeoDataFrame(geometry=[shapely.LineString([(0, 0), (1, 1)])], crs=4326).to_file(request.path, layer="roads")
    with MockServer() as mock:
        for name, value in mock.environment.items():
            monkeypatch.setenv(name, value)
        assert Download(request).from_cache and cached_downloads() == [request.path]
        spoil(request.path, damage)
        again = Download(request)
        again.cancel()
    assert not again.from_cache and cached_downloads() == []
