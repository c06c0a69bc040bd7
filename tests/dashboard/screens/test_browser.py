"""The dashboard in Chromium, with no internet."""

from contextlib import suppress

import psutil
import pytest
from playwright.sync_api import expect

from planning.contract.planner import PLANNER_NAMES, planner_named
from tests.browser import User, dashboard
from tests.districts import AWKWARD, MORE_AWKWARD, district

pytestmark = pytest.mark.browser
WALK = "Walking limit"


@pytest.fixture(scope="module")
def scenario_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("district")
    district(folder, villages=40).opened("chw").scenario("chw").save(folder / "chw.toml")
    return folder / "chw.toml"


@pytest.fixture(scope="module")
def server(scenario_file, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("home"), scenario_file) as running:
        yield running


@pytest.fixture
def user(browser, server):
    user = User.at(browser, server.url)
    user.planned()
    yield user
    expect(user.page.get_by_text("Something went wrong")).to_have_count(0)
    assert user.outside == [] and user.errors == []
    user.page.context.close()


def legend(user):
    return user.map().locator(".key")


def shows_once(user, words):
    """While the status line is redrawn, its old words stand beside the new ones for a moment."""
    expect(user.page.get_by_text(words).locator("visible=true")).to_have_count(1)


def test_every_planner_draws_its_plan_without_scrolling(user):
    for name in PLANNER_NAMES:
        user.go(planner_named(name).title)
        assert user.planned() and len(user.figures()) >= 4
        expect(user.map().locator(".leaflet-container")).not_to_have_attribute("data-features", "0")
        assert user.painted() > 0.01
        frame = user.page.locator("iframe").bounding_box()
        assert 750 <= frame["y"] + frame["height"] <= 768
        expect(user.page.locator(".st-key-bottom").get_by_role("tab").first).to_have_attribute("aria-selected", "true")


def test_a_drawn_road_is_listed_and_undone_on_the_full_screen_too(user):
    user.press("Full screen")
    expect(user.page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(user.slider(WALK)).to_be_attached()
    user.press("Draw a road")
    user.page.get_by_role("radio", name="Path", exact=True).click()
    expect(user.page.get_by_role("combobox", name="Class")).to_have_count(0)
    for name in (AWKWARD, MORE_AWKWARD[0]):
        user.click_place(name)
    user.map().get_by_role("button", name="Finish").click()
    expect(legend(user)).to_contain_text("What-if: built")
    user.press("Leave full screen")
    expect(user.page.locator(".st-key-panel")).to_contain_text("New path")
    user.page.locator(".st-key-panel").get_by_role("button", name="Undo").click()
    expect(legend(user)).not_to_contain_text("What-if: built")


def test_the_map_appears_after_a_failed_script_and_shows_the_plan_that_came_meanwhile(user):
    held = []
    user.page.route("**/component/*files/*.js", lambda route: route.abort(), times=1)
    user.page.reload(wait_until="commit")
    user.planned()
    assert user.errors == ["Event"]  # streamlit-folium does not catch the failure that was staged
    user.errors.clear()
    user.page.route("**/component/*files/*.js", lambda route: held.append(route), times=1)
    with user.page.expect_request("**/component/*files/*.js"):
        user.page.reload(wait_until="commit")  # the page would not count as loaded while a script is held
    user.slide(WALK, 2)
    user.idle()
    expect(user.page.locator("div:not(.old) > .figures .figure-value").first).to_be_visible()
    held[0].continue_()
    expect(legend(user)).to_contain_text("3.5 km")


def test_quick_moves_end_on_the_last_value_and_keep_the_view(user):
    zoom = user.on_map("() => careReach.map.setZoom(13, { animate: false }).getZoom()")
    user.slide(WALK, 5)
    user.slide(WALK, -4)
    expect(legend(user)).to_contain_text("3 km")
    user.planned()
    assert user.on_map("() => careReach.map.getZoom()") == zoom
    expect(user.page.get_by_text("Click a point to go to its plan")).to_be_visible()


def test_names_stay_text_and_a_what_if_can_be_undone(user):
    for name in (*MORE_AWKWARD, AWKWARD):
        user.click_place(name)
        expect(user.page.locator(".st-key-panel .say-title").first).to_have_text(name)
        expect(user.map().locator(".hint")).to_contain_text(name)
    user.page.get_by_role("radio", name="Must", exact=True).first.click()
    in_force = user.page.get_by_text(f"{AWKWARD} must have a health worker", exact=True)
    expect(in_force).to_be_visible()
    user.page.locator(".st-key-panel").get_by_role("button", name="Undo").click()
    expect(in_force).to_have_count(0)


def test_a_value_out_of_range_gets_a_message_and_the_plan_stays(user):
    user.page.get_by_text("More settings").click()
    user.type("Supervisor's working day", "99")
    expect(user.page.get_by_role("alert").filter(has_text="cannot be 99")).to_be_visible()
    assert user.planned()


def test_a_killed_worker_gets_a_message_and_the_page_carries_on(user, server):
    user.go("Doctor schedules")
    user.planned()
    user.press("s more")
    expect(user.page.get_by_role("status").filter(has_text="improving")).to_be_visible()
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error):
            child.kill()
    expect(user.page.get_by_text("stopped from outside")).to_be_visible()
    user.press("Try again")
    expect(user.page.get_by_text("stopped from outside")).to_have_count(0)
    assert user.planned()


def test_a_plan_can_be_tested_in_the_rains(user):
    user.page.get_by_role("button", name="Test this plan").click()
    user.page.get_by_text("Test this plan in the rains").click()
    user.page.keyboard.press("Escape")
    expect(user.page.locator(".headline")).to_contain_text("In the rains, this plan")
    user.press("Plan for all seasons")
    shows_once(user, "Against a plan for the dry season alone")


def test_a_plan_can_be_tested_with_more_people_and_then_made_for_them(user):
    user.page.get_by_role("button", name="Test this plan").click()
    user.page.get_by_text("Test this plan with 20% more people").click()
    user.page.keyboard.press("Escape")
    expect(user.page.locator(".headline")).to_contain_text("With 20% more people, this plan")
    user.press("Plan for 20% more people")
    expect(user.page.get_by_test_id("stSlider").filter(has_text="Plan for more people")).to_contain_text("+20%")
    expect(user.page.locator(".headline")).not_to_contain_text("With 20% more people")


def test_two_tabs_keep_their_own_settings_through_a_reload(user, browser, server):
    user.slide(WALK, 2)
    expect(legend(user)).to_contain_text("3.5 km")
    other = User.at(browser, server.url)
    expect(legend(other)).to_contain_text("2.5 km")
    other.page.context.close()
    user.page.reload()
    expect(legend(user)).to_contain_text("3.5 km")


def test_pin_compare_save_and_reopen_on_another_computer(user, browser, tmp_path):
    user.press("Pin")
    user.page.get_by_label("Name for this plan").fill(AWKWARD)
    user.press("Pin this plan")
    user.slide("People per worker", -2)
    expect(user.page.locator(".st-key-top .change").first).to_contain_text("▲")
    shows_once(user, f"against “{AWKWARD}”")
    user.planned()
    user.go("Compare")
    for number in (0, 1):
        expect(user.map(number).locator(".key")).to_contain_text(WALK)
    headline = user.page.locator(".line b").last.inner_text()
    user.page.get_by_role("combobox", name="Plan A").click()
    user.page.get_by_role("option", name="Latest plan").click()
    expect(user.page.locator(".headline")).to_contain_text("A and B are the same plan")
    user.press("Save or open a project")
    with user.page.expect_download() as download:
        user.press("Save project")
    download.value.save_as(project := tmp_path / "meeting.carereach")

    with dashboard(tmp_path / "elsewhere") as elsewhere:
        second = User.at(browser, elsewhere.url)
        assert second.planned() != headline
        second.press("Save or open a project")
        second.page.locator("input[type=file]").set_input_files(project)
        expect(second.page.locator(".headline")).to_have_text(headline)
        shows_once(second, f"against “{AWKWARD}”")
        second.page.context.close()
