"""The report as a Word file, in Word's own styles so that it can be edited and restyled."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path
from xml.sax.saxutils import escape

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Pt, RGBColor

from dashboard.exports import wording
from dashboard.exports.documents.blocks import Block, Figures, Grid, Heading, NewPage, Paragraph, Picture, Title
from dashboard.exports.documents.columns import PADDING, Fitted, fitted, indent
from dashboard.exports.documents.letterhead import logo_size
from dashboard.exports.documents.pdf import TEXT
from dashboard.exports.documents.report import Report
from dashboard.exports.documents.typesetting import SHORT_TABLE_ROWS, TABLE_SIZE, paginate, strips_of
from dashboard.exports.graphics.canvas import A4, RULE, SOFT_INK, TINT, Canvas
from dashboard.exports.graphics.fonts import Fonts
from dashboard.exports.microplan.notices import notices
from dashboard.exports.subject import Subject
from dashboard.exports.text import clean, language_tag
from dashboard.views.style import ACCENT, ALERT, INK
from geodata.language.messages import tr

_W = nsdecls("w")
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_RIGHT_TO_LEFT_RUN = re.compile(f"([{_RIGHT_TO_LEFT}]+(?:[ \u200c\u200d]+[{_RIGHT_TO_LEFT}]+)*)")
_TONES = {
    "plain": "Normal",
    "lead": "Lead",
    "note": "Caption",
    "bullet": "List Bullet",
    "warning": "Warning",
    "large": "Notice",
}
# Size, colour, bold, and the space before and after.
_STYLES = {
    "Normal": (9.5, INK, False, 0, 5),
    "Kicker": (9.5, ACCENT, True, 0, 2),
    "Title": (17, INK, True, 0, 2),
    "Subtitle": (9, SOFT_INK, False, 0, 10),
    "Heading 1": (13, ACCENT, True, 14, 5),
    "Heading 2": (10, INK, True, 9, 4),
    "Lead": (10, INK, False, 0, 5),
    "Notice": (15, INK, False, 0, 10),
    "Caption": (7.5, SOFT_INK, False, 2, 9),
    "List Bullet": (9.5, INK, False, 0, 3),
    "Warning": (9, ALERT, False, 0, 5),
    "Key Figure": (13, ACCENT, True, 3, 0),
    "Table Text": (TABLE_SIZE, INK, False, 2, 2),
    "Table Heading": (TABLE_SIZE, INK, True, 3, 3),
    "After Table": (3, INK, False, 0, 3),
    "Footer": (7, SOFT_INK, False, 0, 0),
}


def write_word(subject: Subject, path: Path, fonts: Fonts, progress: Callable[[float], object]) -> None:
    _write(subject, Report(subject).blocks(), path, fonts, progress)


def write_word_notices(subject: Subject, path: Path, fonts: Fonts, progress: Callable[[float], object]) -> None:
    blocks = [block for notice in notices(subject.described) for block in (NewPage(), *notice)]
    _write(subject, blocks[1:], path, fonts, progress)


def _write(
    subject: Subject, blocks: list[Block], path: Path, fonts: Fonts, progress: Callable[[float], object]
) -> None:
    document = _blank(subject)
    # A picture takes the height that it has in the PDF, less a little because Word sets text its own way.
    pages = paginate([strip for block in blocks for strip in strips_of(block, TEXT.width)], TEXT.height - 25)
    heights = {strip.paint: strip.height for page in pages for strip in page}
    for number, block in enumerate(blocks):
        if isinstance(block, Picture):
            _add_picture(document, block, heights[block.draw], fonts)
        else:
            _add(document, block, new_page=isinstance(blocks[number - 1], NewPage))
        progress((number + 1) / len(blocks))
    document.save(str(path))


def _blank(subject: Subject) -> Document:
    document = docx.Document()
    about = document.core_properties
    about.title, about.author, about.comments = clean(wording.title(subject))[:250], wording.maker(), ""
    about.last_modified_by, about.created, about.modified = "", datetime.now(UTC), datetime.now(UTC)
    about.language = language_tag()
    for language in document.styles.element.xpath("./w:docDefaults//w:lang"):
        language.set(qn("w:val"), language_tag())  # which dictionary checks the spelling
    for setting in document.settings.element.xpath(".//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")  # or Word opens it in compatibility mode
    for name, (size, colour, bold, before, after) in _STYLES.items():
        known = name in document.styles
        style = document.styles[name] if known else document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        for inherited in style.element.xpath("./w:rPr | ./w:pPr/w:pBdr | ./w:pPr/w:tabs | ./w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
        style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
        style.element.rPr.append(parse_xml(f'<w:szCs {_W} w:val="{round(2 * size)}"/>'))  # for Arabic and Devanagari
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.08
    section = document.sections[0]
    section.page_width, section.page_height = Pt(A4[0]), Pt(A4[1])
    section.left_margin = section.right_margin = Pt(TEXT.left)
    section.top_margin, section.bottom_margin, section.footer_distance = Pt(TEXT.top), Pt(A4[1] - TEXT.bottom), Pt(30)
    if logo := subject.described.logo:
        head, (width, height) = section.header.paragraphs[0], logo_size(logo)
        head.alignment, section.header_distance = WD_ALIGN_PARAGRAPH.RIGHT, Pt(18)
        head.add_run().add_picture(BytesIO(logo), width=Pt(0.65 * width), height=Pt(0.65 * height))
    foot = section.footer.paragraphs[0]
    foot.text = f"{subject.described.planner.title} · {wording.today()} · {wording.maker()}\t{tr('Page')} "
    foot.paragraph_format.tab_stops.add_tab_stop(Pt(TEXT.width), WD_TAB_ALIGNMENT.RIGHT)
    foot._p.append(parse_xml(f'<w:fldSimple {_W} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'))
    return document


def _add(document: Document, block: Block, *, new_page: bool) -> None:
    def write(text: str, style: str) -> None:
        nonlocal new_page
        paragraph = document.add_paragraph(style=style)
        paragraph._p.extend(parse_xml(f"<w:p {_W}>{_runs(text)}</w:p>"))
        paragraph.paragraph_format.page_break_before = new_page or None
        new_page = False

    match block:
        case Title():
            if block.owner:
                write(block.owner, "Normal")
            write(block.above, "Kicker")
            write(block.text, "Title")
            write(block.below, "Subtitle")
        case Heading():
            write(block.text, f"Heading {block.level}")
        case Paragraph() if block.text:
            write(block.text, _TONES[block.tone])
        case Figures():
            widths = [TEXT.width / len(block.figures)] * len(block.figures)
            values = "".join(_cell(each.show(), widths[0], "KeyFigure") for each in block.figures)
            labels = "".join(_cell(each.label, widths[0], "TableText") for each in block.figures)
            _add_table(
                document, f"<w:tr>{values}</w:tr><w:tr>{labels}</w:tr>", widths, ("left", "insideV"), PADDING * 2
            )
        case Grid():
            for table in fitted(block, TEXT.width - 6, TABLE_SIZE):
                rows = "".join(_row(table, row) for row in (None, *range(len(block.rows))))
                _add_table(document, rows, table.widths, ("bottom", "insideH"), 1 if block.calendar else PADDING - 1)


def _add_picture(document: Document, picture: Picture, height: float, fonts: Fonts) -> None:
    canvas = Canvas((TEXT.width, height), fonts)
    picture.draw(canvas, canvas.box.inset(right=1))
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.keep_with_next, paragraph.paragraph_format.line_spacing = True, 1
    shape = paragraph.add_run().add_picture(BytesIO(canvas.png()), width=Pt(TEXT.width))
    shape._inline.attrib.update({"distL": "0", "distR": "0"})  # or LibreOffice pushes it into the margin
    shape._inline.docPr.set("descr", clean(picture.description))


def _add_table(document: Document, rows: str, widths: list[float], ruled: tuple[str, ...], padding: float) -> None:
    """Written as XML, because python-docx takes a minute to fill a district's tables cell by cell."""
    borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{RULE[1:]}"/>' for side in ruled)
    margins = "".join(f'<w:{side} w:w="{round(20 * padding)}" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{round(20 * width)}"/>' for width in widths)
    table = (
        f'<w:tbl {_W}><w:tblPr><w:tblW w:w="{round(20 * sum(widths))}" w:type="dxa"/>'
        f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )
    document.add_paragraph(style="After Table")._p.addprevious(parse_xml(table))


def _row(table: Fitted, row: int | None) -> str:
    grid, cells = table.grid, []
    for column, text in enumerate(grid.headers if row is None else grid.rows[row]):
        heading = row is None or (grid.calendar and column == 0)
        align = "center" if grid.calendar and column else "right" if grid.flush_right[column] else "left"
        keep = row is None or (len(grid.rows) <= SHORT_TABLE_ROWS and row < len(grid.rows) - 1)
        inset = f'<w:ind w:left="{round(20 * table.size * gap)}"/>' if (gap := indent(grid, column)) else ""
        layout = f'{"<w:keepNext/>" * keep}{inset}<w:jc w:val="{align}"/>'
        fill = TINT if row is None else grid.fills.get((row, column), "")
        size = 0 if table.size == TABLE_SIZE else table.size
        cells.append(_cell(text, table.widths[column], "TableHeading" if heading else "TableText", layout, fill, size))
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * (row is None)}</w:trPr>{''.join(cells)}</w:tr>"


def _cell(text: str, width: float, style: str, layout: str = "", fill: str = "", size: float = 0) -> str:
    shade = f'<w:shd w:val="clear" w:color="auto" w:fill="{fill[1:]}"/>' if fill else ""
    return (
        f'<w:tc><w:tcPr><w:tcW w:w="{round(20 * width)}" w:type="dxa"/>{shade}</w:tcPr>'
        f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{layout}</w:pPr>{_runs(text, size)}</w:p></w:tc>'
    )


def _runs(text: str, size: float = 0) -> str:
    """Word must be told which words run from right to left."""
    sized = f'<w:sz w:val="{int(2 * size)}"/><w:szCs w:val="{int(2 * size)}"/>' if size else ""
    return "".join(
        f'<w:r><w:rPr>{sized}{"<w:rtl/>" * (number % 2)}</w:rPr><w:t xml:space="preserve">{escape(part)}</w:t></w:r>'
        for number, part in enumerate(_RIGHT_TO_LEFT_RUN.split(clean(text)))
        if part
    )
