"""The report and the field sheets as PDF, with maps and charts as vectors."""

from collections.abc import Callable, Sequence
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block
from dashboard.exports.documents.report import Report
from dashboard.exports.documents.sheets import sheet_blocks
from dashboard.exports.documents.typesetting import TABLE_SIZE, Strip, paginate, paint_strips, squeezed, strips_of
from dashboard.exports.graphics.canvas import A4, RULE, SOFT_INK, Box, Canvas
from dashboard.exports.graphics.fonts import Fonts, width_of
from dashboard.exports.subject import Subject
from dashboard.exports.text import clean
from geodata.errors import InputError

Progress = Callable[[float], object]
TEXT = Box(0, 0, *A4).inset(54, 50, 54, 58)
_SHEET = Box(0, 0, *A4).inset(40, 36, 40, 52)
# A table's type size and whether it is folded, from the most readable to the most compact.
_SHEET_STYLES = (
    (9.0, False),
    (TABLE_SIZE, False),
    (TABLE_SIZE, True),
    (7.0, False),
    (7.0, True),
    (6.0, False),
    (6.0, True),
)


def write_report(subject: Subject, path: Path, fonts: Fonts, progress: Progress) -> None:
    strips = [strip for block in Report(subject).blocks() for strip in strips_of(block, TEXT.width)]
    pages = paginate(strips, TEXT.height)
    foot = f"{subject.described.planner.title} · {wording.today()} · {wording.maker()}"
    with _document(path, wording.title(subject)) as document:
        for number, page in enumerate(pages, start=1):
            document.savefig(_page(page, TEXT, fonts, foot, f"Page {number} of {len(pages)}").page)
            progress(number / len(pages))


def write_sheets(subject: Subject, path: Path, fonts: Fonts, progress: Progress) -> None:
    described = subject.described
    sheets = described.sheets()
    if not sheets:
        raise InputError("This plan sends nobody into the field, so it has no field sheets. Export the report instead.")
    season = wording.season(described)
    foot = " ".join([*(f"{words}." for words in season), wording.map_note(subject)])
    with _document(path, f"Field sheets: {described.description.headline}") as document:
        for number, sheet in enumerate(sheets, start=1):
            for more, page in enumerate(_sheet_pages(sheet_blocks(described, sheet))):
                corner = f"{wording.today()} · Sheet {number} of {len(sheets)}{', continued' if more else ''}"
                document.savefig(_page(page, _SHEET, fonts, foot, corner).page)
            progress(number / len(sheets))


def _sheet_pages(blocks: Sequence[Block]) -> list[list[Strip]]:
    """One page if it can be read that way. No line of an itinerary is ever dropped."""
    for size, folded in _SHEET_STYLES:
        strips = [strip for block in blocks for strip in strips_of(block, _SHEET.width, size, folded=folded)]
        # Type shrinks a little before the map shrinks a lot.
        give = 0.6 if size >= TABLE_SIZE else 1
        if sum(strip.height - give * strip.give for strip in strips) <= _SHEET.height + 8:
            return [squeezed(strips, _SHEET.height + 8)]
    return paginate([strip for block in blocks for strip in strips_of(block, _SHEET.width)], _SHEET.height)


def _document(path: Path, title: str) -> PdfPages:
    return PdfPages(path, metadata={"Title": clean(title), "Creator": wording.maker()})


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
