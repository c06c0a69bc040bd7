"""Which of the computer's fonts draws each text, how wide it is, and what none of them can draw."""

import re
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.textpath import text_to_path

from dashboard.exports.text import clean
from geodata.language.messages import tr
from geodata.wording import joined, listed

_BUNDLED = "DejaVu Sans"  # comes with matplotlib
_PREFERRED = ("Arial", "Liberation Sans", "Noto Sans", _BUNDLED)  # the first two have the same widths
_UNSHAPED = re.compile(
    "[ -¬®-\\u02ff\\u2010-\\u2027\\u2030-\\u205e\\u2190-\\u25ff]*"
)  # Latin letters, punctuation and signs
_STAND_IN = "□"
_FIRST_OTHER_SCRIPT = "\u0530"  # after Latin, Greek and Cyrillic


class Fonts:
    """The lettering of one export. It remembers the texts that it could not draw."""

    def __init__(self) -> None:
        self._undrawable: dict[str, None] = {}

    def can_draw(self, text: str) -> bool:
        whole = _normal(text)
        if lacks_letters := _resolve(whole)[0] != whole:
            self._undrawable[whole] = None
        return not lacks_letters

    def set(self, text: str, size: float, bold: bool = False) -> tuple[str, FontProperties]:
        """The text as it can be drawn, and its font."""
        self.can_draw(text)
        drawable, families = _resolve(str(text))
        return drawable, _font(families, size, bold)

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self._undrawable:
            return ()
        texts = sorted(self._undrawable, key=len)
        lacking = (a for text in texts for a, b in zip(text, _resolve(text)[0], strict=True) if a != b)
        scripts = sorted({_script(letter).title() for letter in lacking if letter.isalpha()} - {""})
        fix = tr("a font for {scripts}", scripts=joined(scripts[:3])) if scripts else tr("a font that has them")
        return (
            tr(
                "No font on this computer has all the letters of {texts}. Maps show such a place's id, and other "
                "text shows {box} for each missing letter. Install {font} (the Noto fonts are free) and restart "
                "CareReach. Excel and the interactive map keep the names as they are.",
                texts=listed(texts),
                box=_STAND_IN,
                font=fix,
            ),
        )


def width_of(text: str, size: float, bold: bool = False) -> float:
    return _unit_width(str(text), bold) * size


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    """The text, cut with an ellipsis if it is too wide."""
    text = str(text)
    if width_of(text, size, bold) <= width:
        return text
    return text[: _fitting(text, width - size, size, bold)].rstrip() + "…"


def wrapped(text: str, width: float, size: float, bold: bool = False, most: int = 1000) -> list[str]:
    """The text in at most `most` lines. A word is broken only if it is wider than a line."""
    rest, lines = clean(text), list[str]()
    while len(lines) < most - 1 and width_of(rest[:400], size, bold) > width:
        end = _fitting(rest[:400], width, size, bold)
        space = rest.rfind(" ", 0, end + 1)
        end = space if space > 0 else end
        lines.append(rest[:end].rstrip())
        rest = rest[end:].lstrip()
    return [*lines, shortened(rest, width, size, bold)] if rest or not lines else lines


def _fitting(text: str, width: float, size: float, bold: bool) -> int:
    """How many letters fit, and at least one."""
    count = min(len(text), max(1, int(len(text) * width / max(width_of(text, size, bold), 1e-6))))
    while count < len(text) and width_of(text[: count + 1], size, bold) <= width:
        count += 1
    while count > 1 and width_of(text[:count], size, bold) > width:
        count -= 1
    return count


@lru_cache(maxsize=20_000)
def is_plain(text: str) -> bool:
    """Whether its letters simply follow each other, in the usual font."""
    return _UNSHAPED.fullmatch(text) is not None and _letters(_usual()).issuperset(map(ord, text))


@lru_cache(maxsize=20_000)
def _unit_width(text: str, bold: bool) -> float:
    drawable, families = _resolve(text)
    if is_plain(drawable):
        return sum(_advance(letter, bold) for letter in drawable)
    width, _, _ = text_to_path.get_text_width_height_descent(drawable, _font(families, 1, bold), ismath=False)
    return float(width)


@cache
def _advance(letter: str, bold: bool) -> float:
    face = font_manager.get_font(_font((_usual(),), 1, bold).get_file() or "")
    face.set_size(100, 72)
    return face.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 2**16 / 100


@lru_cache(maxsize=512)
def _font(families: tuple[str, ...], size: float, bold: bool) -> FontProperties:
    weight = 700 if bold and all(700 in _installed()[family] for family in families) else 400
    # Without its file, matplotlib would score every installed font again for each size.
    face = _installed()[families[0]][weight]
    file = font_manager.FontPath(face.fname, face.index) if len(families) == 1 else None
    return FontProperties(family=list(families), size=size, weight=weight, style="normal", fname=file)


@cache
def _usual() -> str:
    return next(family for family in _PREFERRED if family in _installed() and _letters(family))


@lru_cache(maxsize=20_000)
def _resolve(text: str) -> tuple[str, tuple[str, ...]]:
    """The text with a stand-in for each letter that no font has, and the families to try in order."""
    text, families, lacking = _normal(text), [_usual()], set[str]()
    if is_plain(text):
        return text, tuple(families)
    for letter in text:
        if any(ord(letter) in _letters(family) for family in families) or unicodedata.category(letter) == "Cf":
            continue
        # Joined scripts break where the font changes, so one family must draw all of a script's letters, and go first.
        joins = letter >= _FIRST_OTHER_SCRIPT and unicodedata.category(letter)[0] in "LM"
        kin = frozenset(other for other in text if joins and _script(other) == _script(letter))
        if family := _family_with(kin | {letter}) or _family_with(frozenset(letter)):
            families.insert(0 if joins else len(families), family)
        else:
            lacking.add(letter)
            families.append(_BUNDLED)
    return "".join(_STAND_IN if letter in lacking else letter for letter in text), tuple(dict.fromkeys(families))


def _normal(text: str) -> str:
    """Many fonts lack the narrow no-break space of French numbers, and all have the wider one."""
    return unicodedata.normalize("NFC", clean(text)).replace("\u202f", "\xa0")


def _script(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]


@lru_cache(maxsize=4096)
def _family_with(letters: frozenset[str]) -> str:
    script = _script(min(letters)).casefold()

    def rank(family: str) -> tuple[bool, bool, bool, int]:
        return script not in family.casefold(), family not in _PREFERRED, "Sans" not in family, len(family)

    codes = {ord(letter) for letter in letters}
    return next((family for family in sorted(_installed(), key=rank) if codes <= _letters(family)), "")


@cache
def _letters(family: str) -> frozenset[int]:
    entry = _installed()[family][400]
    try:
        return frozenset(FT2Font(entry.fname, face_index=entry.index).get_charmap())
    except (OSError, RuntimeError):  # removed or damaged since it was listed
        return frozenset()


@cache
def _installed() -> dict[str, dict[int | str, font_manager.FontEntry]]:
    """The upright faces of each family, by weight."""
    manager = font_manager.fontManager
    # Matplotlib lists fonts once for all time, so it would never see one installed on our advice.
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    families: dict[str, dict[int | str, font_manager.FontEntry]] = {}
    for entry in manager.ttflist:
        placeholder = "lastresort" in entry.name.replace(" ", "").casefold()  # has a box for every letter
        if entry.style == entry.stretch == "normal" and not placeholder and not entry.name.startswith(("cm", "STIX")):
            families.setdefault(entry.name, {}).setdefault(entry.weight, entry)
    return {name: faces for name, faces in families.items() if 400 in faces}
