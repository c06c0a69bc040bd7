import pytest
import shapely
from lxml import html
from playwright.sync_api import expect

from dashboard.exports.documents import web_page
from dashboard.exports.subject import Subject
from dashboard.views.scene import scene_of
from tests.browser import User
from tests.dashboard.exports.district import MARKUP, VILLAGES, described_in


def test_the_page_has_the_figures_and_needs_no_other_file(described, written):
    page = html.parse(written(described, "plan.html")).getroot()
    assert page.findtext(".//h1") == described.description.headline
    assert all(address.startswith("data:") for address in page.xpath("//@src | //@href"))
    cells = [cell.text or "" for cell in page.iter("td")]
    assert all(cells[cells.index(figure.label) + 1] == figure.show() for figure in described.evaluation.figures)


def test_other_views_are_left_out_to_keep_the_file_small(district, written, monkeypatch):
    described = described_in(district, "doctors")
    whole = written(described, "plan.html").stat().st_size
    monkeypatch.setattr(web_page, "_MOST_BYTES", whole - 1000)
    assert written(described, "plan.html").stat().st_size < whole - 1000


def test_very_long_routes_lose_small_bends_but_not_their_course(district, monkeypatch):
    described = described_in(district, "tours")
    monkeypatch.setattr(web_page, "_MOST_ROUTE_POINTS", 10)
    exact, light = (
        shapely.LineString(max((feature.points for feature in scene.features), key=len))
        for scene in (scene_of(described), web_page._light_scene(described))
    )
    assert len(light.coords) < len(exact.coords)
    assert light.is_closed and light.hausdorff_distance(exact) < 0.0003


@pytest.mark.browser
def test_it_opens_offline_keeps_names_as_text_and_shows_one_day(district, written, browser):
    described = described_in(district, "clinics")
    user = User.at(browser, written(described, "plan.html").as_uri())
    page, chart = user.page, user.page.locator(".leaflet-container")
    expect(chart).to_have_attribute("data-features", str(len(scene_of(described).features)))
    assert chart.bounding_box()["y"] + chart.bounding_box()["height"] < 768
    chart.hover(position=page.evaluate("careReach.pixelOf(2)"))
    expect(page.locator(".hint")).to_contain_text(MARKUP)
    assert page.evaluate("careReach.base.names")[:6] == [row[0] for row in VILLAGES.values()]
    page.select_option("select", label="Day 2")
    expect(page.locator(".key")).to_contain_text("day 2")
    assert user.outside == user.errors == []


@pytest.mark.browser
def test_maps_side_by_side_move_together(district, written, browser):
    user = User.at(browser, written(Subject(described_in(district, "posts")).every_season, "plan.html").as_uri())
    zoom = user.page.evaluate("pageMaps[0].map.getZoom()")
    user.page.get_by_title("Zoom in").first.click()
    user.page.wait_for_function("zoom => pageMaps[1].map.getZoom() > zoom + 0.5", arg=zoom)
    assert user.outside == user.errors == []
