"""The report and the field sheets as PDF, with maps and charts as vectors."""

from collections.abc import Callable, Sequence
from pathlib import Path

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block, Title
from dashboard.exports.documents.report import Report
from dashboard.exports.documents.sheets import sheet_blocks
from dashboard.exports.documents.typesetting import TABLE_SIZE, Strip, paginate, paint_strips, squeezed, strips_of
from dashboard.exports.graphics.canvas import A4, RULE, SOFT_INK, Box, Canvas
from dashboard.exports.graphics.fonts import Fonts, width_of
from dashboard.exports.graphics.pdf_file import pdf_file
from dashboard.exports.microplan.catchments import catchment_pages
from dashboard.exports.microplan.notices import notices
from dashboard.exports.subject import Subject
from geodata.errors import InputError
from geodata.language.messages import join, tr

Progress = Callable[[float], object]
_Handout = tuple[str, list[list[Strip]]]  # its title and its pages
_NOTICE_TABLE_SIZE = 12
TEXT = Box(0, 0, *A4).inset(54, 50, 54, 58)
_SHEET = Box(0, 0, *A4).inset(40, 36, 40, 52)
# A table's type size and whether it is folded, from the most readable to the most compact.
_SHEET_STYLES = (
    (9.0, False),
    (TABLE_SIZE, False),
    (TABLE_SIZE, True),
    (7.0, False),
    (7.0, True),
)


def write_report(subject: Subject, path: Path, fonts: Fonts, progress: Progress) -> None:
    strips = [strip for block in Report(subject).blocks() for strip in strips_of(block, TEXT.width)]
    pages = paginate(strips, TEXT.height)
    foot = f"{subject.described.planner.title} · {wording.today()} · {wording.maker()}"
    with pdf_file(path, wording.title(subject)) as document:
        for number, page in enumerate(pages, start=1):
            document.savefig(
                _page(page, TEXT, fonts, foot, tr("Page {number} of {pages}", number=number, pages=len(pages))).page
            )
            progress(number / len(pages))


def write_sheets(subject: Subject, path: Path, fonts: Fonts, progress: Progress) -> None:
    described = subject.described
    sheets = [sheet for sheet in described.sheets() if subject.team in (None, sheet.team)]
    if not sheets:
        raise InputError(
            tr("This plan sends nobody into the field, so it has no field sheets. Export the report instead.")
        )
    pages = [(sheet.title, _sheet_pages(sheet_blocks(described, sheet))) for sheet in sheets]
    _write_handouts(subject, path, fonts, progress, tr("Field sheets"), pages)


def write_catchments(subject: Subject, path: Path, fonts: Fonts, progress: Progress) -> None:
    pages = [(_title(blocks), _sheet_pages(blocks)) for blocks in catchment_pages(subject.described)]
    _write_handouts(subject, path, fonts, progress, tr("Catchments"), pages)


def write_notices(subject: Subject, path: Path, fonts: Fonts, progress: Progress) -> None:
    pages = [(_title(blocks), _dealt(blocks, _NOTICE_TABLE_SIZE)) for blocks in notices(subject.described)]
    _write_handouts(subject, path, fonts, progress, tr("Notices to the villages"), pages)


def _write_handouts(
    subject: Subject, path: Path, fonts: Fonts, progress: Progress, what: str, handouts: Sequence[_Handout]
) -> None:
    """Each starts a page, and a page that it runs on to says whose it is."""
    foot = " ".join([*(f"{words}." for words in wording.season(subject.described)), wording.map_note(subject)])
    with pdf_file(path, tr("{plan}: {words}", plan=what, words=wording.title(subject))) as document:
        for number, (title, pages) in enumerate(handouts, start=1):
            for more, page in enumerate(pages):
                which = {"number": number, "sheets": len(handouts)}
                sheet = (
                    tr("Sheet {number} of {sheets}, continued", **which)
                    if more
                    else tr("Sheet {number} of {sheets}", **which)
                )
                corner = join(" · ", [wording.today(), sheet])
                canvas = _page(page, _SHEET, fonts, foot, corner)
                if more:
                    canvas.paragraph(_SHEET.inset(top=-16), title, 9, bold=True, most=1)
                document.savefig(canvas.page)
            progress(number / len(handouts))


def _title(blocks: Sequence[Block]) -> str:
    return next(block.text for block in blocks if isinstance(block, Title))


def _dealt(blocks: Sequence[Block], table_size: float) -> list[list[Strip]]:
    return paginate([strip for block in blocks for strip in strips_of(block, _SHEET.width, table_size)], _SHEET.height)


def _sheet_pages(blocks: Sequence[Block]) -> list[list[Strip]]:
    """One page if it can be read that way. No line of an itinerary is ever dropped."""
    for size, folded in _SHEET_STYLES:
        strips = [strip for block in blocks for strip in strips_of(block, _SHEET.width, size, folded=folded)]
        # Type shrinks a little before the map shrinks a lot.
        give = 0.6 if size >= TABLE_SIZE else 1
        if sum(strip.height - give * strip.give for strip in strips) <= _SHEET.height + 8:
            return [squeezed(strips, _SHEET.height + 8)]
    return _dealt(blocks, TABLE_SIZE)


def _page(strips: Sequence[Strip], box: Box, fonts: Fonts, foot: str, corner: str) -> Canvas:
    canvas = Canvas(A4, fonts)
    paint_strips(canvas, box, strips)
    top = canvas.box.bottom - 44
    canvas.line((box.left, top), (box.right, top), colour=RULE)
    canvas.paragraph(
        Box(box.left, top + 3, box.width - width_of(corner, 6.5) - 15, 0), foot, 6.5, colour=SOFT_INK, most=3
    )
    canvas.text(box.right, top + 7.3, corner, 6.5, colour=SOFT_INK, align="right")
    return canvas
