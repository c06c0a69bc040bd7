"""The map as a page of its own, on A4 or as a slide."""

from collections.abc import Sequence
from pathlib import Path

from dashboard.exports import wording
from dashboard.exports.documents.letterhead import draw_logo, logo_size
from dashboard.exports.graphics.canvas import A4, LEADING, RULE, SLIDE, SOFT_INK, Box, Canvas
from dashboard.exports.graphics.fonts import Fonts, shortened, width_of, wrapped
from dashboard.exports.graphics.pdf_file import pdf_file
from dashboard.exports.maps.decorations import TICK_ROOM
from dashboard.exports.maps.map_figure import MapFigure, map_figure_of
from dashboard.exports.subject import Subject
from dashboard.exports.text import clean
from dashboard.views.style import ACCENT, ALERT
from geodata.language.messages import join, tr, trn
from planning.contract.evaluation import Figure

_MOST_CAUTIONS = 3
_UPRIGHT_BELOW = 1.05  # a narrower area fills an upright page better


def write_map(subject: Subject, path: Path, size: str, fonts: Fonts) -> None:
    canvas, title = map_page(subject, size, fonts), clean(wording.title(subject))
    if path.suffix.lower() == ".png":
        path.write_bytes(canvas.png(title))
    elif path.suffix.lower() == ".pdf":
        with pdf_file(path, title) as document:
            document.savefig(canvas.page)
    else:
        canvas.page.savefig(path, metadata={"Title": title, "Creator": wording.maker()})


def map_page(subject: Subject, size: str, fonts: Fonts) -> Canvas:
    map_figure, slide = map_figure_of(subject), size == "slide"
    upright = not slide and len(map_figure.panels) == 1 and map_figure.shape < _UPRIGHT_BELOW
    canvas = Canvas(SLIDE if slide else A4 if upright else (A4[1], A4[0]), fonts)
    type_size = 8 if slide else 6.6
    page = canvas.box.grown(-24 if slide else -34)
    text = page.inset(left=TICK_ROOM)
    page = page.inset(top=_draw_heading(canvas, text, subject, type_size), bottom=_draw_foot(canvas, text, subject))
    figures = wording.main_figures(subject.described) if len(map_figure.panels) == 1 else []
    if upright or len(map_figure.panels) > 1:
        strip = draw_figures(canvas, page.inset(left=TICK_ROOM), figures) + 6 if figures else 0
        map_figure.draw(canvas, page.inset(top=strip), type_size)
    else:
        _draw_with_panel(canvas, page, map_figure, figures, type_size)
    return canvas


def draw_figures(canvas: Canvas, box: Box, figures: Sequence[Figure], size: float = 7.5) -> float:
    """The main figures in a row. Returns their height."""
    width = box.width / len(figures)
    large = min(1.9 * size, *((width - 14) / width_of(figure.show(), 1, bold=True) for figure in figures))
    height = figures_height(box.width, figures, size)
    for number, figure in enumerate(figures):
        cell = Box(box.left + number * width, box.top, width, height)
        canvas.line((cell.left + 0.5, cell.top + 2), (cell.left + 0.5, cell.bottom - 2), colour=RULE, width=1)
        canvas.text(cell.left + 7, cell.top + 1.2 * size, figure.show(), large, colour=ACCENT, bold=True)
        canvas.paragraph(cell.inset(left=7, top=2.3 * size, right=5), figure.label, size, colour=SOFT_INK, most=3)
    return height


def figures_height(width: float, figures: Sequence[Figure], size: float = 7.5) -> float:
    lines = max(len(wrapped(figure.label, width / len(figures) - 12, size, most=3)) for figure in figures)
    return size * (2.4 + lines * LEADING)


def _draw_heading(canvas: Canvas, box: Box, subject: Subject, size: float) -> float:
    report, logo = subject.described.scenario.report, subject.described.logo
    draw_logo(canvas, box, logo)
    logo_width, logo_height = logo_size(logo)
    box = box.inset(right=logo_width + 12 if logo else 0)
    owner = join(" · ", [report.organisation, report.district])
    height = canvas.paragraph(box, owner, 1.4 * size, colour=ACCENT, bold=True, most=2) if owner else 0
    title = report.title or wording.title(subject)
    large = max(2 * size, min(2.6 * size, 0.99 * box.width / max(width_of(title, 1, bold=True), 1)))
    height += canvas.paragraph(box.inset(top=height), title, large, bold=True, most=2)
    if report.title:
        height += canvas.paragraph(box.inset(top=height), wording.title(subject), 1.7 * size, most=2)
    height += canvas.paragraph(box.inset(top=height), wording.subtitle(subject), 1.4 * size, colour=SOFT_INK, most=2)
    if not subject.comparison and (breaches := subject.described.evaluation.breaches):
        first = shortened(breaches[0].message, box.width - 85, 1.2 * size)
        if more := len(breaches) - 1:
            first = trn("{first} (and {count:,} more)", "{first} (and {count:,} more)", more, first=first)
        height += canvas.paragraph(box.inset(top=height), first, 1.2 * size, colour=ALERT, most=1)
    for warning in () if subject.comparison else subject.described.description.warnings:
        height += canvas.paragraph(box.inset(top=height), warning, 1.2 * size, colour=ALERT, most=2)
    return max(height, logo_height) + 8


def _draw_foot(canvas: Canvas, box: Box, subject: Subject) -> float:
    size, made = 6.5, f"{wording.today()} · {wording.maker()}"
    note, width = wording.map_note(subject), box.width - width_of(made, size) - 14
    height = len(wrapped(note, width, size, most=6)) * size * LEADING
    top = box.bottom - height
    canvas.line((box.left, top - 3), (box.right, top - 3), colour=RULE)
    canvas.paragraph(Box(box.left, top, width, height), note, size, colour=SOFT_INK, most=6)
    canvas.text(box.right, top + size * LEADING / 2, made, size, colour=SOFT_INK, align="right")
    if cautions := join(" ", wording.cautions(subject, _MOST_CAUTIONS)):
        above = len(wrapped(cautions, box.width, size, most=6)) * size * LEADING
        canvas.paragraph(Box(box.left, top - above - 6, box.width, above), cautions, size, most=6)
        height += above + 6
    return height + 9


def _draw_with_panel(canvas: Canvas, page: Box, map_figure: MapFigure, figures: Sequence[Figure], size: float) -> None:
    """The map, with the figures and the legend in a column on its right."""
    width = 24 * size
    layout = map_figure.draw_maps(canvas, page.inset(right=width + 14), size)
    panel = Box(page.right - width, page.top + 2, width, page.height - TICK_ROOM - 2)
    legend = map_figure.legend(width, size * 1.2)
    for room, smallest in ((panel.height - size * (4.3 * len(figures) + 3), size), (panel.height - 2 * size, 4)):
        while legend.height > room and legend.size > smallest:
            legend = map_figure.legend(width, legend.size * 0.95)
    top, legend_top = panel.top, panel.bottom - legend.height
    spare = legend_top - top - 4 * size
    for figure in figures:
        label = wrapped(figure.label, width, size * 1.15, most=2)
        if top + size * (2.4 + 1.15 * LEADING * len(label)) > legend_top - 3.2 * size:
            break
        canvas.text(panel.left, top + size, figure.show(), 2.05 * size, colour=ACCENT, bold=True)
        top += 2.1 * size
        top += canvas.paragraph(Box(panel.left, top, width, 0), figure.label, size * 1.15, colour=SOFT_INK, most=2)
        top += min(max((spare - 3.9 * size * len(figures)) / len(figures), 0.6 * size), 1.7 * size)
    canvas.line((panel.left, legend_top - 2.6 * size), (panel.right, legend_top - 2.6 * size), colour=RULE)
    canvas.text(panel.left, legend_top - 1.2 * size, tr("Legend"), size * 1.3, bold=True)
    legend.draw(canvas, panel.left, legend_top, layout)
