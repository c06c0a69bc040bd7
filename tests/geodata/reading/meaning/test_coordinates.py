import pytest
from pyproj import Transformer

from geodata.errors import InputError
from tests.files import CLEAN, HEADER, VILLAGES, finding, question, read, rows, write

UTM = Transformer.from_crs(4326, 32628, always_xy=True)


def table(header, spell):
    lines = [f"{key};{name};{people};{spell(lon, lat)}" for key, name, lon, lat, people in VILLAGES]
    return "\n".join([f"id;name;population;{header}", *lines])


def sexagesimal(value, form="{}°{}'{}\""):
    seconds = round(abs(value) * 3600)
    return form.format(seconds // 3600, seconds // 60 % 60, seconds % 60)


def utm(form):
    return lambda lon, lat: form.format(*UTM.transform(lon, lat))


FORMS = {
    "degrees, minutes, seconds": ("lon;lat", lambda lon, lat: f"{sexagesimal(lon)}W;{sexagesimal(lat)}N"),
    "letters show a swap": ("lon;lat", lambda lon, lat: f"{lat} N;{-lon} O"),
    "west in the header": ("Longitude (W);Latitude (N)", lambda lon, lat: f"{-lon};{lat}"),
    "parts in columns": (
        "lon_deg;lon_min;lon_sec;lon_dir;lat_deg;lat_min;lat_sec",
        lambda lon, lat: f"{sexagesimal(lon, '{};{};{}')};W;{sexagesimal(lat, '{};{};{}')}",
    ),
    "x and y": ("POINT_X;POINT_Y", lambda lon, lat: f"{lon};{lat}"),
    "one cell": ("Location", lambda lon, lat: f"{lat}, {lon}"),
    "one cell, decimal commas": ("GPS", lambda lon, lat: f"{lat} {lon}".replace(".", ",")),
    "one cell, order in the header": ("lon/lat", lambda lon, lat: f"({lon},{lat})"),
    "one cell with letters": ("Coordonnées", lambda lon, lat: f"{sexagesimal(lat)}N {sexagesimal(lon)}W"),
    "ODK geopoint": ("where_are_you", lambda lon, lat: f"{lat} {lon} 31.5 4.2"),
    "WKT": ("the_geom", lambda lon, lat: f"POINT Z ({lon} {lat} 3)"),
    "DHIS2 export": ("coordinates", lambda lon, lat: f"[{lon},{lat}]"),
    "UTM with a zone column": ("Easting;Northing;Zone", utm("{:.2f};{:.2f};28N")),
    "UTM in one cell": ("UTM", utm("28P {:.2f}mE {:.2f}mN")),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_places(tmp_path, name):
    assert rows(read(write(tmp_path, table(*FORMS[name])))) == VILLAGES


def test_utm_without_a_zone_is_asked_about(tmp_path):
    path = write(tmp_path, table("X;Y", utm("{:,.2f};{:,.2f}")))
    assert question(path).topic == "crs"
    assert rows(read(path, crs="EPSG:32628")) == VILLAGES
    with pytest.raises(InputError, match="cannot be degrees"):
        read(path, crs="EPSG:4326")
    with pytest.raises(InputError, match="not a known coordinate system"):
        read(path, crs="EPSG:1")


def test_the_villages_suggest_the_zone_of_the_facilities(tmp_path):
    facilities = write(tmp_path, table("X;Y", utm("{:.2f};{:.2f}")), "facilities.csv")
    asked = question(write(tmp_path, CLEAN), facilities=facilities)
    assert (asked.kind, asked.choices[0].changes) == ("facilities", {"crs": "EPSG:32628"})


def test_a_crs_for_other_files_leaves_degrees_alone(tmp_path):
    assert rows(read(write(tmp_path, CLEAN), crs="EPSG:32628")) == VILLAGES


def test_a_half_empty_pair_does_not_win_over_a_full_one(tmp_path):
    def spell(lon, lat):
        return utm("{:.2f};{:.2f};")(lon, lat) + ("-15.9;12.1" if lat == 12.8 else ";")

    path = write(tmp_path, table("X;Y;longitude;latitude", spell))
    assert "1 of 3 rows" in question(path).choices[1].label
    region = read(path, crs="EPSG:32628")
    assert rows(region) == VILLAGES
    assert finding(region, "two positions").level == "attention"


def test_two_full_pairs_that_differ_are_asked_about(tmp_path):
    path = write(tmp_path, table("old_lon;old_lat;new_lon;new_lat", lambda lon, lat: f"{lon + 1};{lat};{lon};{lat}"))
    assert len(question(path).choices) == 2
    assert rows(read(path, {"columns": {"lon": "new_lon", "lat": "new_lat"}})) == VILLAGES


def test_the_order_in_one_cell_is_stated_and_can_be_set(tmp_path):
    path = write(tmp_path, table("gps", lambda lon, lat: f"{lon}, {lat}"))
    assert "latitude first" in finding(read(path), "coordinate order").message
    assert rows(read(path, {"order": "lon,lat"})) == VILLAGES


def test_latitudes_beyond_the_pole_show_a_swap(tmp_path):
    region = read(write(tmp_path, HEADER + "1,A,16.5,104.5,9\n2,B,16.6,104.6,9\n"))
    assert rows(region)[0][2:4] == (104.5, 16.5)
    assert finding(region, "swapped").level == "repaired"


def test_one_swapped_row_joins_the_others_and_is_asked_about(tmp_path):
    region = read(write(tmp_path, CLEAN + "004,Backwards,12.7,-15.5,70\n"))
    assert rows(region)[3][2:4] == (-15.5, 12.7)
    assert "Backwards" in finding(region, "mixed order").message


@pytest.mark.parametrize("cells", [",", "0,0", "n/a,12.7"])
def test_a_row_without_a_position_is_counted(tmp_path, cells):
    region = read(write(tmp_path, CLEAN + f"004,Lost,{cells},70\n"))
    assert rows(region) == VILLAGES
    assert (finding(region, "no position").people, finding(region, "no position").level) == (70, "attention")


def test_kilometres_on_a_plane(tmp_path):
    path = write(tmp_path, "id,x,y,population\nA,0,0,5\nB,236,360,7\nC,410,12,7\n")
    assert question(path).choices[0].changes == {"crs": "plane"}
    region = read(path, crs="plane")
    assert region.places.plane
    assert region.places.xy.tolist() == [[0, 0], [236, 360], [410, 12]]
