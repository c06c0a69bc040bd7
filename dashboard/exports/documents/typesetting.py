"""Blocks as strips of known height, which can be dealt onto pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from dashboard.exports.documents.blocks import Block, Figures, Grid, Heading, NewPage, Paragraph, Picture, Title
from dashboard.exports.documents.columns import PADDING, Fitted, fitted, indent
from dashboard.exports.documents.letterhead import draw_logo, logo_size
from dashboard.exports.graphics.canvas import LEADING, RULE, SOFT_INK, TINT, WHITE, Box, Canvas
from dashboard.exports.graphics.fonts import wrapped
from dashboard.exports.maps.print_map import draw_figures, figures_height
from dashboard.views.style import ACCENT, ALERT, INK

TABLE_SIZE = 8.0
SHORT_TABLE_ROWS = 14
_COLUMN_GAP = 14
_MOST_CELL_LINES = 30


@dataclass(frozen=True, eq=False)
class Strip:
    """`header` is repeated above it when it starts a page. `give` is how much of its height it can do without."""

    height: float
    paint: Callable[[Canvas, Box], object] | None = None
    keep_with_next: bool = False
    header: "Strip | None" = None
    give: float = 0
    new_page: bool = False


def strips_of(block: Block, width: float, table_size: float = TABLE_SIZE, *, folded: bool = False) -> list[Strip]:
    """With `folded`, a table runs down the left half of the page and then down the right."""
    match block:
        case Title():
            return _title(block, width)
        case Heading():
            before, size, colour = (13, 13, ACCENT) if block.level == 1 else (6, 10, INK)
            strips = [Strip(before), _text(block.text, width, size, colour, bold=True), Strip(4)]
            return [replace(strip, keep_with_next=True) for strip in strips]
        case Paragraph():
            return _paragraph(block, width) if block.text else []
        case Figures():
            height = figures_height(width, block.figures)
            return [Strip(3), Strip(height, lambda canvas, box: draw_figures(canvas, box, block.figures)), Strip(7)]
        case Picture():
            give = block.height - (block.least or block.height)
            return [Strip(4, None, True), Strip(block.height, block.draw, True, give=give), Strip(4, None, True)]
        case Grid() if folded and not block.calendar:
            return _folded(block, width, table_size)
        case Grid():
            return [strip for part in fitted(block, width, table_size) for strip in (*_rows(part), Strip(8))]
        case NewPage():
            return [Strip(0, new_page=True)]


def paginate(strips: Sequence[Strip], height: float) -> list[list[Strip]]:
    pages: list[list[Strip]] = [[]]
    for run in _runs(strips):
        left, need = height - sum(strip.height for strip in pages[-1]), sum(strip.height for strip in run)
        blank = not any(strip.paint for strip in run)
        if pages[-1] and (run[0].new_page or (need - sum(strip.give for strip in run) > left and not blank)):
            pages.append([run[0].header] if run[0].header else [])
            left = height
        if pages[-1] or not blank:
            pages[-1] += squeezed(run, left)
    return [page for page in pages if page]


def squeezed(strips: Sequence[Strip], height: float) -> list[Strip]:
    """The strips, with what can give shrunk just enough for them to fit."""
    over, give = sum(strip.height for strip in strips) - height, sum(strip.give for strip in strips)
    share = min(max(over / give, 0), 1) if give else 0
    return [replace(strip, height=strip.height - share * strip.give, give=0) for strip in strips]


def _runs(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    run = []
    for strip in strips:
        run.append(strip)
        if not strip.keep_with_next:
            yield run
            run = []
    yield from [run] if run else []


def _title(block: Title, width: float) -> list[Strip]:
    logo_width, logo_height = logo_size(block.logo)
    width -= logo_width + _COLUMN_GAP if block.logo else 0
    strips = [_text(block.owner, width, 9.5, INK), Strip(2)] if block.owner else []
    strips += [_text(block.above, width, 9.5, ACCENT, bold=True), Strip(2)]
    strips += [_text(block.text, width, 17, INK, bold=True), Strip(1)]
    strips += [_text(block.below, width, 9, SOFT_INK)] if block.below else []

    def paint(canvas: Canvas, box: Box) -> None:
        paint_strips(canvas, replace(box, width=width), strips)
        draw_logo(canvas, box, block.logo)

    height = max(sum(strip.height for strip in strips), logo_height)
    return [Strip(height, paint), Strip(14, lambda canvas, box: _rule(canvas, box, box.top + 5, ACCENT, 1.2))]


def _text(text: str, width: float, size: float, colour: str, *, bold: bool = False) -> Strip:
    height = len(wrapped(text, width, size, bold, most=40)) * size * LEADING
    return Strip(height, lambda canvas, box: canvas.paragraph(box, text, size, colour=colour, bold=bold, most=40))


def _rule(canvas: Canvas, box: Box, y: float, colour: str, width: float) -> None:
    canvas.line((box.left, y), (box.right, y), colour=colour, width=width)


def _paragraph(block: Paragraph, width: float) -> list[Strip]:
    size = {"lead": 10, "note": 7.5, "warning": 9, "large": 15}.get(block.tone, 9.5)
    left, pad = {"bullet": (11, 0), "warning": (9, 3.5)}.get(block.tone, (0, 0))
    text = _text(block.text, width - left - pad, size, SOFT_INK if block.tone == "note" else INK)

    def paint(canvas: Canvas, box: Box) -> None:
        if block.tone == "warning":
            canvas.rectangle(box, fill="#fcefed")
            canvas.rectangle(replace(box, width=2.2), fill=ALERT)
        elif block.tone == "bullet":
            canvas.text(box.left + 2, box.top + size * LEADING / 2, "•", size, colour=ACCENT)
        assert text.paint
        text.paint(canvas, box.inset(left=left, top=pad, right=pad))

    return [Strip(text.height + 2 * pad, paint), Strip({"bullet": 3, "note": 9, "large": 12}.get(block.tone, 5))]


def _rows(table: Fitted) -> list[Strip]:
    header, count = replace(_row(table, None), keep_with_next=True), len(table.grid.rows)
    # A short table stays in one piece, and a long one leaves no row alone at either end.
    together = range(count - 1) if count <= SHORT_TABLE_ROWS else (0, 1, count - 3, count - 2)
    return [header, *(replace(_row(table, row), header=header, keep_with_next=row in together) for row in range(count))]


def _row(table: Fitted, row: int | None) -> Strip:
    grid, size = table.grid, table.size
    cells, padding = grid.headers if row is None else grid.rows[row], 1.5 if grid.calendar else PADDING
    bolds = [row is None or (grid.calendar and column == 0) for column in range(len(cells))]
    lines = [
        wrapped(cell, table.widths[column] - 2 * padding - size * indent(grid, column), size, bold, _MOST_CELL_LINES)
        for column, (cell, bold) in enumerate(zip(cells, bolds, strict=True))
    ]
    pitch, margin = 1.18 * size, (0.55 if grid.calendar or row is None else 0.5 * size / TABLE_SIZE - 0.17) * size

    def paint(canvas: Canvas, box: Box) -> None:
        if row is None:
            canvas.rectangle(box, fill=TINT)
        for column, left in enumerate(accumulate(table.widths[:-1], initial=box.left)):
            cell = Box(left, box.top, table.widths[column], box.height)
            if row is not None and (fill := grid.fills.get((row, column))):
                canvas.rectangle(cell, fill=fill, colour=WHITE, width=0.8)
            top = box.top + margin
            if row is None or grid.calendar:
                top += (box.height - 2 * margin - pitch * len(lines[column])) / (2 if grid.calendar else 1)
            for number, line in enumerate(lines[column]):
                y, bold = top + (number + 0.5) * pitch, bolds[column]
                if grid.calendar and column:
                    canvas.text(cell.centre[0], y, line, size, bold=bold, align="centre")
                elif grid.flush_right[column]:
                    canvas.text(cell.right - padding, y, line, size, bold=bold, align="right")
                else:
                    canvas.text(cell.left + padding + size * indent(grid, column), y, line, size, bold=bold)
        _rule(canvas, box, box.bottom, *((SOFT_INK, 0.6) if row is None else (RULE, 0.35)))

    return Strip(2 * margin + pitch * max(map(len, lines)), paint)


def _folded(grid: Grid, width: float, size: float) -> list[Strip]:
    half = (width - _COLUMN_GAP) / 2
    parts = fitted(grid, half, size)
    if len(parts) > 1:
        return strips_of(grid, width, size)
    header, *rows = _rows(parts[0])
    middle = (len(rows) + 1) // 2
    sides = [header, *rows[:middle]], [header, *rows[middle:]]

    def paint(canvas: Canvas, box: Box) -> None:
        paint_strips(canvas, replace(box, width=half), sides[0])
        paint_strips(canvas, box.inset(left=half + _COLUMN_GAP), sides[1])

    return [Strip(max(sum(strip.height for strip in side) for side in sides), paint)]


def paint_strips(canvas: Canvas, box: Box, strips: Sequence[Strip]) -> None:
    top = box.top
    for strip in strips:
        if strip.paint:
            strip.paint(canvas, Box(box.left, top, box.width, strip.height))
        top += strip.height
