import random

import pytest

from geodata.geography import geography_of
from geodata.roads.classes import is_guessed, known_class, usual_speed_kmh
from geodata.settings import TravelSettings
from tests.regions import region, road

NAMES = {
    0: "Non-motorable track|Camino de herradura|Piste non carrossable|Trocha no carrozable|Track (not for vehicles)|"
    "Trilha|Chemin piétonnier|Unmotorable road|nonmotorable|Caminho de pé posto",
    10: "Ferry|Bac",
    15: "Jeepable trail|Estrada de terra batida|Primary dirt road|track_grade4|Piste rurale|Motorable track",
    25: "Un-paved|Not paved|Route non revêtue|Carretera sin pavimentar|Estrada não pavimentada|Rural highway|"
    "Route nationale non bitumée|Main village road|Camino vecinal|Route non classée|All-weather road",
    30: "Tertiary highway|Other District Road|Route départementale|Vía terciaria|Main district road",
    40: "Major District Road|Secondary highway|Route goudronnée|Estrada secundária",
    50: "State Highway|Route principale|primary_link",
    60: "Carretera nacional|Routes nationales|National Highway|Rodovia federal|Highway",
    80: "Autopista|Auto-estrada",
}


@pytest.mark.parametrize("kmh", NAMES)
def test_classes_are_read_by_meaning(kmh):
    names = NAMES[kmh].split("|")
    assert {name: usual_speed_kmh(name, "dry") for name in names} == dict.fromkeys(names, kmh)
    assert not any(map(is_guessed, names))


def test_a_misspelling_is_a_guess():
    assert (known_class("Teriary"), is_guessed("Teriary")) == (known_class("tertiary"), True)
    assert (known_class("Z9"), known_class("non-primary"), is_guessed("Z9")) == (None, None, True)


def test_case_and_separators_never_matter_and_rain_never_speeds_a_road():
    rng = random.Random(1)
    words = " ".join(NAMES.values()).replace("|", " ").split()
    for _ in range(200):
        chosen = rng.sample(words, 3)
        name = " ".join(chosen)
        assert known_class(name) == known_class("_".join(chosen).upper())
        assert usual_speed_kmh(name, "rainy") <= usual_speed_kmh(name, "dry")


def test_seasons_are_read_by_meaning():
    dry = (
        "non-monsoon|Nonmonsoon|pre-monsoon|post monsoon|hors saison des pluies|sin lluvias|sem chuva|no rain|rainless"
    )
    wet = "Saison des pluies|saison humide|época chuvosa|monzón|mousson|Long_rains|not dry|hivernage"
    assert {usual_speed_kmh("track", name) for name in dry.split("|")} == {15}
    assert {usual_speed_kmh("track", name) for name in wet.split("|")} == {8}


def test_a_file_closes_a_road_in_the_season_that_it_means():
    area = region([(0, 0), (1, 0)], road((0, 0), (1, 0), closed_in="rainy"))
    geography = geography_of(area, TravelSettings(seasons=["non-monsoon", "monsoon"]))
    assert [geography.road_states(season).closed[0] for season in geography.seasons] == [False, True]
