import pytest
from pyproj import Transformer

from tests.files import finding, question, read, write

HERE, MIRRORED = (45.3, 3.3), (3.3, 45.3)


def table(tmp_path, *spots, name="villages.csv", header="lon,lat"):
    rows = [f"P{n},9,{','.join(str(value + n / 100) for value in spot)}" for n, spot in enumerate(spots)]
    return write(tmp_path, "\n".join([f"name,population,{header}", *rows]), name)


def longitudes(region):
    return region.places.villages["x"].round().tolist()


@pytest.mark.parametrize(("wrong", "right"), [(20, 1), (1, 20), (6, 4), (5, 5)])
def test_the_other_layers_settle_the_order(tmp_path, wrong, right):
    path = table(tmp_path, *[MIRRORED] * wrong, *[HERE] * right)
    region = read(path, facilities=table(tmp_path, HERE, name="sites.csv"))
    assert set(longitudes(region)) <= {45, 46}
    assert finding(region, "swapped").people == 9 * wrong


@pytest.mark.parametrize(("most", "others"), [(12, 1), (6, 4), (5, 5)])
def test_without_other_layers_the_order_is_asked(tmp_path, most, others):
    path = table(tmp_path, *[MIRRORED] * most, *[HERE] * others)
    assert "swapped" not in [found.kind for found in read(path).findings]
    answers = [read(path, fix.changes) for fix in finding(read(path), "mixed order").fixes]
    assert [set(longitudes(region)) for region in answers] == [{3}, {45}, {3, 45}]
    assert not any(found.fixes for region in answers for found in region.findings)


def test_the_other_layers_settle_the_order_in_one_cell(tmp_path):
    path = write(tmp_path, "name,population,gps\nA,9,45.3 3.3\n")
    assert longitudes(read(path, facilities=table(tmp_path, HERE, name="sites.csv"))) == [45]


def test_the_other_layers_choose_between_two_pairs(tmp_path):
    path = table(tmp_path, (40.3, 3.3, *HERE), (40.3, 3.3, *HERE), header="old_lon,old_lat,new_lon,new_lat")
    assert longitudes(read(path, facilities=table(tmp_path, HERE, name="sites.csv"))) == [45, 45]


def test_of_two_pairs_the_one_that_reads_is_taken(tmp_path):
    text = "name;population;latitude_dms;longitude_dms;lat;lon\nA;9;12.42.18;015.33.00;12.705;15.55\n"
    assert read(write(tmp_path, text)).places.xy.tolist() == [[15.55, 12.705]]


@pytest.mark.parametrize(
    ("lon", "lat", "code"), [(-9.9, 6.1, 32629), (29.7, -1.5, 32736), (32.5, -0.2, 32636), (-1, 7, 3857), (-1, 7, 2136)]
)
def test_the_roads_suggest_the_system_of_the_villages(tmp_path, lon, lat, code):
    path = table(tmp_path, Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat), header="x,y")
    roads = write(tmp_path, f'class,wkt\nprimary,"LINESTRING ({lon} {lat + 0.01}, {lon + 0.1} {lat})"\n', "roads.csv")
    best = question(path, roads=roads).choices[0]
    assert read(path, best.changes).places.xy[0] == pytest.approx([lon, lat], abs=0.02)
