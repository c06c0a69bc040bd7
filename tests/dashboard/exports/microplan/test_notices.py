from dashboard.exports.documents.blocks import Grid, Paragraph
from dashboard.exports.microplan.notices import notices
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.villages import care_by_village, care_words
from tests.chains import planned, write_chain
from tests.dashboard.exports.district import ACCENTED, FORMULA, MARKUP, VILLAGES, described_in
from tests.dashboard.exports.readers import pdf_pages, word_paragraphs

START = {"calendar.start": "2027-03-01"}


def notice(described, village):
    blocks = next(blocks for blocks in notices(described) if blocks[0].text == village)
    words = " ".join(block.text for block in blocks if isinstance(block, Paragraph))
    return words, [row for block in blocks if isinstance(block, Grid) for row in block.rows]


def test_every_village_is_told_something(described):
    assert sorted(blocks[0].text for blocks in notices(described)) == sorted(row[0] for row in VILLAGES.values())
    assert all(notice(described, row[0])[0].strip() for row in VILLAGES.values())


def test_a_visit_is_announced_from_the_time_that_care_begins(district):
    described = described_in(district, "clinics", **START)
    _, ((day, hours, place, who),) = notice(described, FORMULA)
    arrives = described.work.teams[0].days[0].stops[0].arrive
    assert (day, place, who) == ("Monday, 1 March 2027", FORMULA, "Clinic 1")
    assert hours.startswith(f"08:{round(arrives) + 30}")


def test_people_are_told_where_to_go(district):
    assert f"Your health worker lives in {ACCENTED}" in notice(described_in(district, "chw"), MARKUP)[0]
    assert f"comes to {ACCENTED}. Go there" in notice(described_in(district, "tours"), FORMULA)[0]
    seasons = notice(described_in(district, "posts"), FORMULA)[0]
    assert "“summer”, go to the post at Hospital" in seasons and "“winter”, go to the post at @Post" in seasons
    assert "No visit" in (island := notice(described_in(district, "clinics"), "Island")[0]) and "No road" in island


def test_a_village_that_an_earlier_step_serves_is_sent_to_that_care(tmp_path):
    tours = DescribedPlan(*planned(write_chain(tmp_path)))
    words, _ = notice(tours, "Cc")
    assert "served by Bb (Seasonal posts): 3.0 km, about 35 min on foot" in words
    assert "No visit" not in words and "For care, go" not in words
    assert care_words(tours.fieldwork, 4, care_by_village(tours.fieldwork)[4]) == "In another plan: Dd (Health workers)"


def test_a_visit_that_a_holiday_cancels_is_announced_as_cancelled(district):
    described = described_in(district, "clinics", **START)
    assert "holiday" not in notice(described, FORMULA)[0]
    week = ",".join(f"2027-03-0{day}" for day in range(1, 6))
    words, rows = notice(described_in(district, "doctors", **START, holidays=week), FORMULA)
    assert "no visit on Mon 1 Mar 2027" in words and rows == []


def test_each_notice_and_each_catchment_has_a_page_of_its_own(district, written):
    described = described_in(district, "clinics", **START, **{"report.district": "Hills"})
    pages = pdf_pages(written(described, "notices.pdf", kind="notices"))
    assert len(pages) == len(VILLAGES) and all(page.startswith("Hills") for page in pages)
    assert word_paragraphs(written(described, "notices.docx", kind="notices")).count("Hills") == len(VILLAGES)
    post, hospital, neither = pdf_pages(written(described, "catchments.pdf", kind="catchments"))
    assert "@Post" in post and "1 village with 90 people" in hospital and "Island" in neither
