"""What each field sheet says."""

from functools import partial

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block, Heading, Paragraph, Picture, Title, calendar_grids, table_grid
from dashboard.exports.maps.map_figure import sheet_map_figure
from dashboard.views.described_plan import DescribedPlan
from planning.contract.description import Sheet


def sheet_blocks(described: DescribedPlan, sheet: Sheet) -> list[Block]:
    above = " · ".join(filter(None, [described.planner.title, "Field sheet", described.name]))
    blocks: list[Block] = [Title(sheet.title, above), Paragraph(sheet.summary, "lead")]
    if described.evaluation.breaches:
        blocks.append(Paragraph(wording.doubt(described), "warning"))
    blocks.append(Picture(partial(sheet_map_figure(described, sheet).draw, size=7), sheet.title, 400, least=215))
    if sheet.calendar:
        blocks += [Heading(sheet.calendar.title, 2), *calendar_grids(sheet.calendar)]
    if len(sheet.itinerary.rows):
        blocks += [Heading(sheet.itinerary.title, 2), table_grid(sheet.itinerary)]
    return blocks
