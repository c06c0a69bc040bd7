"""Plain text written straight into a PDF page.

Matplotlib shapes every text and loads each of its letters afresh, which was most of the time that a report took.
"""

from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.font_manager import FontProperties, get_font

# For each open document and font file: the font's name there, and the letters that will be embedded.
_fonts: WeakKeyDictionary[object, dict[object, tuple[bytes, set[str]]]] = WeakKeyDictionary()


def write_plain(
    renderer: RendererBase, pen: GraphicsContextBase, x: float, y: float, text: str, font: FontProperties
) -> bool:
    """Write a text that needs no shaping, in one font. Returns False if it has to be left to matplotlib."""
    page: Any = getattr(renderer, "_renderer", None)  # a PDF's renderer comes wrapped, and no other has a file
    document, file = getattr(page, "file", None), font.get_file()
    if document is None or file is None:
        return False
    fonts = _fonts.setdefault(document, {})
    if file not in fonts:
        fonts[file] = document.fontName(font).pdfRepr(), set()
    name, embedded = fonts[file]
    for letter in set(text) - embedded:
        if document._character_tracker.track(get_font(file), letter) != [(0, ord(letter))]:
            return False
        embedded.add(letter)
    page.check_gc(pen, pen.get_rgb())
    letters = text.encode("utf-16-be").hex().encode()
    document.write(b"BT %s %.2f Tf %.2f %.2f Td <%s> Tj ET\n" % (name, font.get_size_in_points(), x, y, letters))
    return True
