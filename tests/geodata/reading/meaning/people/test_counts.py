import pytest

from tests.files import finding, question, read, write


def villages(tmp_path, header, *rows):
    lines = [f"name;lon;lat;{header}", *(f"V{n};-15.5{n};12.7;{row}" for n, row in enumerate(rows))]
    return write(tmp_path, "\n".join(lines))


def people(path, options=None, **keys):
    return read(path, options, **keys).places.population.tolist()


def test_a_column_of_zeros_means_unknown(tmp_path):
    path = villages(tmp_path, "population", "0", "0")
    assert read(path).places.population_unknown.all()
    assert "unknown" in finding(read(path), "empty population").message
    assert people(path, default_population=50) == [50, 50]
    assert people(villages(tmp_path, "population;pop_2020", "0;7", "0;8")) == [7, 8]


def test_zeros_beside_figures_are_true_until_she_says_otherwise(tmp_path):
    path = villages(tmp_path, "population", "0", "0", "9")
    assert not read(path).places.population_unknown.any()
    (fix,) = finding(read(path), "mostly zero").fixes
    assert read(path, fix.changes).places.population_unknown.tolist() == [True, True, False]


@pytest.mark.parametrize("header", ["No. of households", "Nombre de ménages", "Hogares", "Jumlah KK", "عدد الأسر"])
def test_households_become_people(tmp_path, header):
    path = villages(tmp_path, header, "210", "55")
    assert question(path).topic == "household size"
    assert people(path, {"household_size": 5.4}) == [1134, 297]


def test_households_only_fill_the_gaps(tmp_path):
    assert people(villages(tmp_path, "population;HH", "900;210", ";55"), {"household_size": 5}) == [900, 275]


@pytest.mark.parametrize(
    "header",
    ["MALE;FEMALE;TOTAL", "Hommes;Femmes;Ensemble", "Hombres;Mujeres;Total", "TOT_M;TOT_F;TOT_P", "H;M;Both sexes",
     "Laki-laki;Perempuan;Jumlah", "ذكور;إناث;الإجمالي", "Homens;Mulheres;Notas"],
)  # fmt: skip
def test_males_and_females_add_up_to_the_population(tmp_path, header):
    assert people(villages(tmp_path, header, "600;650;1250", "160;180;340")) == [1250, 340]


@pytest.mark.parametrize(("header", "row"), [("Male;Female;Total", "6;7;90"), ("Male U5;Female U5;Total", "6;7;13")])
def test_a_total_of_something_else_is_asked_about(tmp_path, header, row):
    assert question(villages(tmp_path, header, row)).choices[0].label == "Total"
