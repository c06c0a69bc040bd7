import json
import tomllib

import pytest

from geodata.load import read_region
from geodata.reading.meaning.unwanted.values import gives_no_care, is_out_of_service
from geodata.reading.question import answered
from tests.files import CLEAN, finding, sources, write


def with_facilities(tmp_path, header, *rows):
    lines = [f"{header},lon,lat", *(f"{row},-15.5{number},12.7" for number, row in enumerate(rows))]
    return sources(write(tmp_path, CLEAN), facilities=write(tmp_path, "\n".join(lines), "sites.csv"))


def after_the_fix(data, kind="not in service"):
    (fix,) = finding(read_region(data), kind).fixes
    assert tomllib.loads(fix.advice.partition(", set ")[2]) == fix.changes
    region = read_region(answered(data, fix.kind, fix.changes))
    assert not any(found.fixes for found in region.findings)
    return list(region.places.facilities["name"])


@pytest.mark.parametrize(
    ("status", "out"),
    [
        *(
            (s, True)
            for s in ("Non-functional", "Nonfunctional", "non_operational", "Not in use", "Temporarily closed")
        ),
        *((s, True) for s in ("Pending Operation - Under Construction", "Planned", "Out of service", "Not yet open")),
        *((s, True) for s in ("Fermé", "Non fonctionnel", "Hors service", "En construction", "Cerrado", "No funciona")),
        *((s, True) for s in ("Fuera de servicio", "Desativado", "Não funcional", "Tidak aktif", "مغلق", "لا يعمل")),
        *((s, False) for s in ("Functional", "Partially functional", "Unknown", "Not known", "Pending licence", "")),
        *((s, False) for s in ("Fonctionnel", "En funcionamiento", "Ativo", "يعمل", "Open, ward under construction")),
    ],
)
def test_statuses(status, out):
    assert is_out_of_service(status) == out


def test_types():
    none = "pharmacy|Dental Clinic|Laboratoire|Farmacia|District Health Office|Bureau de la zone de santé|صيدلية"
    care = "Health Post|doctors|Clinic and Pharmacy|Training Hospital|Poste de santé|Puskesmas|Other|Doctor's office"
    assert [kind for kind in f"{none}|{care}".split("|") if gives_no_care(kind)] == none.split("|")


def test_nothing_is_left_out_until_the_one_fix_is_taken(tmp_path):
    rows = ["A,Health Post,Functional", "B,Clinic,Non-functional", "C,Clinic,Closed", "D,Pharmacy,Functional", "E,,"]
    data = with_facilities(tmp_path, "name,Facility Type,Operation status", *rows)
    region = read_region(data)
    assert list(region.places.facilities["type"]) == ["Health Post", "Clinic", "Clinic", "Pharmacy", ""]
    assert list(region.places.facilities["status"]) == ["Functional", "Non-functional", "Closed", "Functional", ""]
    assert all(word in finding(region, "not in service").message for word in ("Non-functional", "Closed", "Pharmacy"))
    assert after_the_fix(data) == ["A", "E"]


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Fonctionnel", "Oui", "Non"),
        ("Closed", "No", "Yes"),
        ("Deleted", "", "Deleted"),
        ("closedDate", "2999-01-01", "2020-01-01T00:00"),
        ("Estado", "Activo", "Cerrado"),
        ("operationa", "operational", "non_operational"),
        ("amenity,healthcare", "hospital,pharmacy", ",laboratory"),
        ("Tipo de unidade", "Posto de saúde", "Farmácia"),
    ],
)
def test_columns_of_every_kind(tmp_path, header, good, bad):
    assert after_the_fix(with_facilities(tmp_path, f"name,{header}", f"A,{good}", f"B,{bad}")) == ["A"]


def test_columns_about_other_things_are_no_status(tmp_path):
    header = "name,Estado,Fridge status,Open weekends,Owner,FACILITY_I"
    data = with_facilities(
        tmp_path,
        header,
        "A,Baja California,Non-functional,No,Church,7",
        "B,Sonora,Working,No,Ministry of Health,8",
        "C,Sonora,Working,No,Church,9",
    )
    assert not any(found.fixes for found in read_region(data).findings)


def test_a_name_counts_only_where_no_type_does(tmp_path):
    data = with_facilities(tmp_path, "name,type", "Lab Road,Clinic", "Veterinary centre,Medical", "Market Post,Medical")
    assert after_the_fix(data) == ["Lab Road", "Market Post"]


def test_the_status_column_can_be_corrected(tmp_path):
    data = with_facilities(tmp_path, "name,status,Remarks", "A,Closed,open", "B,Open,shut in May")
    assert after_the_fix(data.with_options("facilities", columns={"status": "Remarks"})) == ["A"]


def test_the_people_who_would_rely_on_them_are_counted(tmp_path):
    data = with_facilities(tmp_path, "name,status", "East,Closed", "West,Open")
    assert finding(read_region(data), "not in service").people == 480


def test_every_facility_may_be_left_out(tmp_path):
    assert after_the_fix(with_facilities(tmp_path, "name,status", "A,Closed")) == []


def test_a_dhis2_district_is_no_facility(tmp_path):
    point = {"type": "Point", "coordinates": [-15.5, 12.7]}
    outline = {"type": "Polygon", "coordinates": [[[-16, 12], [-15, 12], [-15, 13], [-16, 12]]]}
    features = [
        {"type": "Feature", "geometry": shape, "properties": {"name": name, "level": level, "parent": "x"}}
        for name, level, shape in (("Post", 4, point), ("Westmark", 2, outline), ("Hospital", 3, point))
    ]
    path = write(tmp_path, json.dumps({"features": features}), "units.geojson")
    assert after_the_fix(sources(write(tmp_path, CLEAN), facilities=path), "mixed levels") == ["Post", "Hospital"]
