"""A table gives the same villages however it was saved or typed, or else a message that names the cause."""

import csv
import io
import unicodedata

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geodata.errors import InputError
from geodata.load import read_region
from geodata.reading.question import answered
from tests.files import CLEAN, HEADER, VILLAGES, finding, question, read, rows, sources, write

BODY = CLEAN.removeprefix(HEADER)
FRENCH = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "DOS code page": CLEAN.encode("cp850"),
    "Mac code page": CLEAN.encode("mac_roman"),
    "one stray byte": CLEAN.encode().replace("é".encode(), b"\xe9"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "bars and spaces": CLEAN.replace(",", " | "),
    "declared separator": "sep=;\n" + FRENCH,
    "decimal commas": FRENCH,
    "thousands points": FRENCH.replace("1250", "1.250").replace("12400", "12.400"),
    "thousands spaces": FRENCH.replace("1250", "1\u202f250").replace("12400", "12 400"),
    "thousands commas": CLEAN.replace("1250", '"1,250"').replace("12400", '"12,400"'),
    "title rows": "Village list\nDistrict:,Sédhiou\n\n" + CLEAN,
    "empty rows and columns": CLEAN.replace("\n", ",\n,,,,,\n\n"),
    "HXL tags": HEADER + "#loc+code,#loc+name,#geo+lon,#geo+lat,#population\n" + BODY,
    "only HXL tags are known": "a,b,c,d,e\n#loc+code,#loc+name,#geo+lon,#geo+lat,#population\n" + BODY,
    "units": HEADER + ",,(deg),(deg),people\n" + BODY,
    "header over two rows": "id,name,Position,,population\n,,lon,lat,\n" + BODY,
    "totals": CLEAN + "TOTAL,,,,14130\n",
    "totals of every column": CLEAN + ",Total,-46.575,38.155,14130\n",
    "subtotals": CLEAN.replace("003", ",Sous-total,,,1730\n003"),
    "footnote": CLEAN + "Source: district census\n",
    "pasted twice": CLEAN.replace("003", HEADER + "003"),
    "commented header": "#" + CLEAN,
    "guarded zeros": CLEAN.replace("001", '="001"'),
    "French": "Code;Nom de la localité;LONGITUDE;LATITUDE;Nombre d'habitants\n" + FRENCH.split("\n", 1)[1],
    "Spanish": "Código,Nombre,Longitud,Latitud,Población total\n" + BODY,
    "Portuguese": "CÓDIGO,ALDEIA,Longitude,Latitude,POPULAÇÃO\n" + BODY,
    "cut off": "VILLAGE_CO,VILLAGE_NA,LONGITUD,LATITUD,TOT_POPULA\n" + BODY,
    "cut off at one letter": "FACILITY_C,FACILITY_N,LONGITUD,LATITUD,TOT_POPULA\n" + BODY,
    "form export": "villageId,villageName,_gps_longitude,_gps_latitude,pop2020\n" + BODY,
}


@pytest.mark.parametrize("name", SAME)
def test_reads_like_the_clean_file(tmp_path, name):
    assert rows(read(write(tmp_path, SAME[name]))) == VILLAGES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows of data"),
        (CLEAN.replace("São João", "São, João"), "row 3 has 6 values"),
        (CLEAN.replace("São João", '"São João'), "row 3 is never closed"),
        (CLEAN.replace("lat,", "height,"), r"no latitude \(lat\) column"),
        (CLEAN.replace("population", "cattle"), "no population column"),
        (CLEAN.replace("population", "pop_under5"), "no population column"),
        (CLEAN.replace("480", "about 500"), '"about 500" in row 3'),
        (CLEAN.replace("480", "-480"), '"-480" in row 3'),
        (CLEAN.replace("12.65", "212.65"), "latitude 212.65.* in row 3"),
        (BODY, "Column 1"),
        (b"%PDF-1.4", "not in a format"),
    ],
)
def test_a_fault_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, content))


def test_a_place_called_total_is_kept(tmp_path):
    assert rows(read(write(tmp_path, CLEAN + "004,Total,-15.5,12.75,90\n")))[-1] == ("004", "Total", -15.5, 12.75, 90)


def test_skipped_rows_are_reported(tmp_path):
    assert "of totals" in finding(read(write(tmp_path, SAME["totals"])), "skipped rows").message


def test_thousands_points_beside_decimal_points_are_asked_about(tmp_path):
    path = write(tmp_path, CLEAN.replace("1250", "1.250").replace("12400", "12.400"))
    asked = question(path)
    assert '"1.250" (row 2' in asked.text
    assert 'decimal = ","' in str(asked)
    assert rows(read_region(answered(sources(path), "villages", asked.choices[1].changes))) == VILLAGES


def test_another_script_is_asked_about(tmp_path):
    path = write(tmp_path, (HEADER + "1,Каракол,78.39,42.49,50\n").encode("cp1251"))
    (choice,) = [choice for choice in question(path).choices if "Каракол" in choice.label]
    assert rows(read(path, dict(choice.changes)))[0][1] == "Каракол"


def test_two_populations_are_asked_about(tmp_path):
    path = write(tmp_path, "name,lon,lat,pop_2010,pop_2020,pop_female\nA,1.5,2.5,10,20,9\n")
    assert [choice.label for choice in question(path).choices] == ["pop_2010", "pop_2020"]
    assert rows(read(path, {"columns": {"population": "POP_2020"}}))[0][4] == 20


def test_the_most_telling_columns_are_chosen(tmp_path):
    lines = ["STATE_ID,HAB_ID,FACILITY_I,district_name,FAC_DESC,lon,lat", "7,1,91,North,Clinic A,1.5,2.5"]
    path = write(tmp_path, "\n".join([*lines, "7,2,92,North,Clinic B,1.6,2.6"]), "facilities.csv")
    facilities = read(write(tmp_path, CLEAN), facilities=path).places.facilities
    assert facilities[["id", "name"]].to_numpy().tolist() == [["91", "Clinic A"], ["92", "Clinic B"]]


def test_planners_columns_get_their_exact_names(tmp_path):
    header = "id,lon,lat,population,Vulnérabilité,CAN STOP,Visitas,Grupo,ward_code,wells\n"
    villages = read(write(tmp_path, header + "a,1.5,2.5,9,0.5,Oui,2,01,007,3\nb,1.6,2.5,9,,non,1,02,008,4\n"))
    first = villages.places.villages.iloc[0]
    assert first[["vulnerability", "can_stop", "visits", "group", "ward_code", "wells"]].tolist() == [
        *(0.5, 1, 2),
        *("01", "007", 3),
    ]


NAMES = st.text(st.sampled_from(list("abcdefgh éñ,;|\"'<>{}$")), max_size=12).map(lambda text: f"K{text}k")


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    villages=st.lists(st.tuples(NAMES, st.integers(1, 9999), st.integers(0, 90_000)), min_size=1, max_size=6),
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    order=st.permutations(range(5)),
)
def test_any_dialect_round_trips(tmp_path_factory, villages, separator, decimal, encoding, ending, order):
    expected = [
        (f"{at:03}", name, round(30 + step / 1e4, 4), round(-2 - step / 1e4, 4), people)
        for at, (name, step, people) in enumerate(villages)
    ]
    text = io.StringIO()
    for row in [HEADER.strip().split(","), *expected]:
        cells = [str(cell).replace(".", decimal) for cell in row]
        csv.writer(text, delimiter=separator, lineterminator=ending).writerow([cells[at] for at in order])
    assert rows(read(write(tmp_path_factory.mktemp("dialect"), text.getvalue().encode(encoding)))) == expected
