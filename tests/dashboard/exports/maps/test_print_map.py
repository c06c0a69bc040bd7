import itertools
import math
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pypdf
import pytest
import shapely
from matplotlib.colors import to_rgb
from PIL import Image
from pyproj import Geod

from dashboard.exports import wording
from dashboard.exports.formats import export
from dashboard.exports.graphics import fonts
from dashboard.exports.graphics.canvas import A4, Box, Canvas
from dashboard.exports.maps.decorations import ScaleBar
from dashboard.exports.maps.drawing import draw_map
from dashboard.exports.maps.frame import Frame, Projection
from dashboard.exports.maps.labels import Space
from dashboard.exports.maps.layout import MapLayout
from dashboard.exports.maps.lines import routes_of
from dashboard.exports.maps.map_figure import MapFigure, Panel, map_figure_of
from dashboard.exports.subject import Subject
from dashboard.views import style
from dashboard.views.scene import Feature, plain_scene, scene_of
from geodata.geography import geography_of
from geodata.region import Places, Region
from planning.contract.description import Role
from tests.dashboard.exports.district import ACCENTED, ARABIC, CREDIT, DEVANAGARI, described_in
from tests.dashboard.exports.readers import pdf_pages

PAGE = Box(0, 0, *A4)


@pytest.fixture
def bundled_font_only(monkeypatch):
    """A computer with no font but matplotlib's own, which has accents and Arabic, and no Devanagari."""
    only = {"DejaVu Sans": fonts._installed()["DejaVu Sans"]}
    caches = [each for each in vars(fonts).values() if hasattr(each, "cache_clear")]
    monkeypatch.setattr(fonts, "_installed", lambda: only)
    for each in caches:
        each.cache_clear()
    yield
    for each in caches:
        each.cache_clear()


def test_the_map_has_its_title_legend_scale_north_credits_and_date(described, written):
    (page,) = pdf_pages(written(described, "map.pdf", kind="map"))
    figures = [figure.show() for figure in described.evaluation.figures if figure.main]
    legend = [words for _, words in map_figure_of(Subject(described)).panels[0].scene.legend]
    for words in (
        described.description.headline,
        *figures,
        *legend,
        " km ",
        " N ",
        CREDIT,
        wording.today(),
        "Hospital",
    ):
        assert words in page


@pytest.mark.parametrize(("size", "inches"), [("a4", (11.69, 8.27)), ("slide", (13.33, 7.5))])
def test_a_picture_is_300_dpi_and_has_the_screens_colours(district, written, size, inches):
    picture = Image.open(written(described_in(district, "clinics"), "map.png", size=size))
    assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    assert np.divide(picture.size, 300) == pytest.approx(inches, abs=0.01)
    counts = {colour: count for count, colour in picture.getcolors(2**24)}
    pixels = [counts.get(tuple(round(255 * part) for part in to_rgb(each)), 0) for each in style.GROUP_COLOURS[:3]]
    assert min(pixels[:2]) > 1500
    assert pixels[2] == 0  # there is no third clinic


def test_vector_maps_hold_no_pixels(district, written):
    described = described_in(district, "tours")
    drawing = ElementTree.parse(written(described, "map.svg")).getroot()
    assert drawing.get("width") == f"{A4[1]}pt"
    assert drawing.findall(".//{*}path") and not drawing.findall(".//{*}image")
    (page,) = pypdf.PdfReader(written(described, "slide.pdf", size="slide")).pages
    assert (page.mediabox.width, page.mediabox.height, len(page.images)) == (960, 540, 0)


def test_the_current_view_leaves_out_what_lies_beyond_it(district, written):
    subject = Subject(described_in(district, "doctors"), bounds=(29.99, 9.99, 30.04, 10.01))
    (page,) = pdf_pages(written(subject, "map.pdf", kind="map"))
    assert "Hospital" in page and "part of the area" in page
    assert page.count("Island") == page.count('("Island")') == 1  # only in the finding that it is cut off


def test_seasons_stand_side_by_side(district, written):
    (page,) = pdf_pages(written(Subject(described_in(district, "posts")).every_season, "map.pdf", kind="map"))
    assert "Summer" in page and "Winter" in page
    assert page.count("Island") == 3  # on each map, and in the finding that it is cut off


def test_routes_keep_their_colours_and_differ_in_pattern_for_greyscale(district):
    described = described_in(district, "clinics")
    printed = map_figure_of(Subject(described)).panels[0].scene
    assert [f.symbol.colour for f in printed.features] == [f.symbol.colour for f in scene_of(described).features]
    looks = {feature.group: feature.symbol for feature in printed.features if feature.kind == Role.ROUTE}
    assert looks["Clinic 1"].dash != looks["Clinic 2"].dash
    assert {(symbol, name) for name, symbol in looks.items()} <= set(printed.legend)


def test_a_road_driven_there_and_back_is_drawn_once(district):
    scene = scene_of(described_in(district, "tours"))
    (route,) = (feature for feature in scene.features if feature.kind == Role.ROUTE)
    (lines,) = routes_of(scene, Projection(plane=True, meridian=0)).values()
    assert shapely.length(lines).sum() == pytest.approx(shapely.LineString(route.points).length / 2, rel=1e-3)


@pytest.mark.parametrize(("lon", "lat"), [(30, 0), (76, 34.5), (179.95, -17), (-70, 62)])
def test_the_scale_bar_is_as_long_as_it_says(lon, lat):
    lon2, lat2, _ = Geod(ellps="WGS84").fwd(lon, lat, 70, 20_000)
    ends, projection = np.array([[lon, lat], [lon2, lat2]]), Projection(plane=False, meridian=lon)
    frame = Frame.fitting(projection, PAGE, projection.extent(ends))
    bar = ScaleBar(frame, Space(PAGE), 7)
    assert math.dist(*frame.place(ends)) / bar.length * bar.km == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize(("seed", "count"), [(0, 1), (1, 40), (2, 400)])
def test_names_cover_neither_each_other_nor_a_stop(seed, count):
    random = np.random.default_rng(seed)
    x, y = np.linspace(0, 100, 5)[random.integers(5, size=count)] + random.normal(0, 4, (2, count))
    names = ["Mw" * length for length in random.integers(1, 7, count)]
    villages = pd.DataFrame({"id": map(str, range(count)), "name": names, "x": x, "y": y, "population": 100.0})
    places, look = Places(villages, villages[:0], plane=True), style.role_symbol(Role.STOP)
    stops = [Feature("stop", "Stop", look, places.xy[[place]], (place,)) for place in range(0, count, 3)]
    map_figure = MapFigure((Panel(plain_scene(geography_of(Region(places)), features=stops)),))
    layout = MapLayout(map_figure.panels[0].scene, Frame.fitting(map_figure.projection, PAGE, map_figure.extent, 20))
    boxes = draw_map(Canvas(A4, fonts.Fonts()), layout, 6.5, enlarge=True)
    labels = [shapely.box(box.left, box.top, box.right, box.bottom) for box in boxes]
    assert len(labels) >= min(count, 30)
    assert all(shapely.box(0, 0, *A4).contains(label) for label in labels)
    assert not any(one.intersects(other) for one, other in itertools.combinations(labels, 2))
    marks = shapely.MultiPoint([(mark.x, mark.y) for mark in layout.marks])
    assert not any(label.intersects(marks) for label in labels)


def test_a_name_that_no_font_has_gives_a_warning_and_its_id(district, tmp_path, bundled_font_only):
    *_, warning = export(Subject(described_in(district, "doctors")), tmp_path / "map.pdf", kind="map")
    assert DEVANAGARI in warning and "Devanagari" in warning
    assert ARABIC not in warning and ACCENTED not in warning
    (page,) = pdf_pages(tmp_path / "map.pdf")
    assert "005" in page and ACCENTED in page and "□" not in page


def test_arabic_letters_are_joined(bundled_font_only):
    word = ARABIC.split()[1]
    assert fonts.width_of(word, 10) < 0.8 * sum(fonts.width_of(letter, 10) for letter in word)


def test_an_accent_typed_after_its_letter_is_the_same_letter():
    lettering = fonts.Fonts()
    assert lettering.set("Ke\u0301dougou", 8)[0] == "Kédougou"
    assert lettering.warnings == ()
