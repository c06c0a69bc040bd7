"""What each field sheet says."""

from functools import partial

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block, Heading, Paragraph, Picture, calendar_grids, table_grid
from dashboard.exports.documents.letterhead import title_block
from dashboard.exports.maps.map_figure import sheet_map_figure
from dashboard.views.described_plan import DescribedPlan
from dashboard.views.fieldwork.changes import team_changes
from geodata.language.messages import join, tr
from geodata.region import Finding
from planning.contract.description import Sheet
from planning.runtime.cautions import caution_lines

_MOST_CAUTIONS = 2


def sheet_blocks(described: DescribedPlan, sheet: Sheet) -> list[Block]:
    above = join(" · ", [described.planner.title, tr("Field sheet"), described.name])
    period = "" if sheet.team is None else described.fieldwork.period
    blocks: list[Block] = [title_block(described, sheet.title, above, period), Paragraph(sheet.summary, "lead")]
    if described.evaluation.breaches:
        blocks.append(Paragraph(wording.doubt(described), "warning"))
    if sheet.team is not None:
        blocks += [Paragraph(words, "warning") for words in team_changes(described.fieldwork, sheet.team)]
    blocks += [Paragraph(words, "note") for words in caution_lines(_own_first(described, sheet), _MOST_CAUTIONS)]
    blocks.append(Picture(partial(sheet_map_figure(described, sheet).draw, size=7), sheet.title, 400, least=215))
    if sheet.calendar:
        blocks += [Heading(sheet.calendar.title, 2), *calendar_grids(sheet.calendar)]
    if len(sheet.itinerary.rows):
        blocks += [Heading(sheet.itinerary.title, 2), table_grid(sheet.itinerary)]
    return blocks


def _own_first(described: DescribedPlan, sheet: Sheet) -> list[Finding]:
    """A team most needs the findings about its own places."""
    places = [place for layer in sheet.layers for item in layer.items for place in item.places]
    own = {(x, y) for x, y in described.places.xy[places].tolist()}
    return sorted(described.cautions, key=lambda finding: own.isdisjoint(finding.points))
