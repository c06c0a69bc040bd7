import pytest

from geodata.check import check_region
from geodata.language.reader import reading_in
from geodata.load import read_region
from planning.contract.result import UnservedVillage
from planning.contract.situation import find_place
from tests.files import CLEAN, read, rows, sources, write


@pytest.mark.parametrize(
    "text",
    [
        "رمز القرية,اسم القرية,خط العرض,خط الطول,عدد السكان\nA1,بيرا,١٢٫٧٠٥,٣٢٫٥٥,١٢٥٠\n",
        "الكود,إسم القريه,دائرة العرض,الطول,إجمالي السكان\nA1,بيرا,\u200f12.705,٣٢°٣٣' شرق,١٬٢٥٠\n",
        "Kode Desa;Kecamatan;Nama Desa;Lintang;Bujur;Jumlah Penduduk\nA1;K;بيرا;12,705;32,55;1.250\n",
        "Village Number,Village,Name,lat,lon,population\nA1,بيرا,High School,12.705,32.55,1250\n",
    ],
)
def test_headers(tmp_path, text):
    assert rows(read(write(tmp_path, text))) == [("A1", "بيرا", 32.55, 12.705, 1250)]


def test_a_hamlets_name_comes_before_that_of_its_village(tmp_path):
    text = "village,name,lon,lat,population\nBira,Upper,1.5,2.5,9\nBira,Lower,1.6,2.5,9\n"
    assert read(write(tmp_path, text)).places.names == ["Upper", "Lower"]


def test_a_facility_number_is_an_id_and_a_phone_number_is_not(tmp_path):
    sites = write(
        tmp_path, "Phone Number,Facility Number,Facility Name,lon,lat\n555,100001-1,Post,-15.5,12.7\n", "f.csv"
    )
    assert read(write(tmp_path, CLEAN), facilities=sites).places.ids[-1] == "100001-1"


def test_unnamed_places_are_called_after_a_neighbour(tmp_path):
    villages = write(tmp_path, CLEAN + "n1,,-15.551,12.71,5\nn2,,-15.552,12.71,5\nn3,,-15.6,13.16,5\n")
    sites = write(tmp_path, "id,lon,lat\nw144754191,-15.42,12.65\nDepot,-15.5,12.6\n", "sites.csv")
    region = read_region(sources(villages, facilities=sites))
    assert region.places.ids[3:] == ["n1", "n2", "n3", "w144754191", "Depot"]
    assert region.places.names[3:] == [
        "Unnamed village near Sédhiou",
        "Unnamed village near Sédhiou (2)",
        "Unnamed village 40 km from N'Diaye",
        "Unnamed facility near São João",
        "Depot",
    ]
    with reading_in("fr"):
        french = region.places.names
    assert french[4:6] == ["Village sans nom près de Sédhiou (2)", "Village sans nom à 40 km de N'Diaye"]
    assert [find_place(region.places, "villages", name, "") for name in french[:6]] == list(range(6))
    assert UnservedVillage(id="n1", name=french[3]).model_dump(mode="json")["name"] == "Unnamed village near Sédhiou"
    assert "duplicates" not in [found.kind for found in check_region(region)]
